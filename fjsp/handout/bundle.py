"""What `solve` and `reschedule` write: the schedule, a summary, a chart and a report."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from fjsp.handout import FILES
from fjsp.handout.hedging import hedge_lines
from fjsp.handout.orders import OrderState, headline, order_line, order_states
from fjsp.handout.output import first_orders, write_summary
from fjsp.handout.plan_page import plan_page
from fjsp.handout.second_process import side_by_side
from fjsp.io.schedule_files import write_checked
from fjsp.io.staging import staged
from fjsp.io.understood import Understood
from fjsp.model.clock import Clock
from fjsp.model.measures import distance, makespan, reordered
from fjsp.model.news import News
from fjsp.model.result import Result
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import difference, text
from fjsp.plots.gantt import checked_figure
from fjsp.plots.style import png
from fjsp.solvers.planning import Repair

LARGE = 3_000  # operations, from which a second process saves more time than it takes
_FIGURES = ("makespan", "energy", "delay", "cost", "moved", "reordered", "shift", "tardiness", "late_jobs")


@dataclass(frozen=True)
class Handout:
    shop: Shop
    algorithm: str
    seed: int
    result: Result
    repairs: Sequence[Repair] = ()
    hedge: dict[str, Any] | None = None  # the summary of a plan that expects failures
    read: Understood | None = None
    news: News | None = None  # where the plan was carried over, or made for a shop that is running
    margin: float = 0.0

    @property
    def before(self) -> Schedule | None:
        return self.repairs[0].before if self.repairs else None

    @cached_property
    def orders(self) -> list[OrderState]:
        return order_states(self.shop, self.result.schedule, self.before)

    def summary(self) -> dict[str, Any]:
        """Delay and change are against the plan that came in. Cost, bounds and right-shift are the last search's."""
        result, results = self.result, [repair.result for repair in self.repairs] or [self.result]
        summary: dict[str, Any] = {"algorithm": self.algorithm, "seed": self.seed, **_figures(result)}
        if self.before and len(self.repairs) > 1:  # a single repair has measured itself against that plan
            summary["delay"] = difference(result.makespan, makespan(self.shop, self.before))
            summary["moved"], summary["shift"] = distance(self.before, result.schedule)
            summary["reordered"] = reordered(self.before, result.schedule, self.shop.suppliers)
        counts = [each.evaluations for each in results if each.evaluations is not None]
        replans = [_replan(repair, self.shop.clock) for repair in self.repairs]
        return summary | {
            "optimal": result.optimal,
            "lower_bound": result.makespan_bound,
            "cost_bound": result.cost_bound,
            "evaluations": sum(counts) if counts else None,
            "search_seconds": round(sum(each.search_seconds for each in results), 4),
            "interrupted": any(each.interrupted for each in results),
            "right_shift": replans[-1]["right_shift"] if replans else None,
            "replans": replans,
            "late_orders": [state._asdict() for state in self.orders if state.late_by > 0] if self.orders else None,
            "failures": self.hedge,
        }

    def write(self, folder: Path, workers: int = 1) -> str:
        """Write all the files, or none. Returns a few lines for the terminal."""
        summary = self.summary()
        hedged = hedge_lines(self.hedge, self.shop.clock, self.result.interrupted) if self.hedge else []
        with staged(folder, last=FILES[1::-1]) as stage:  # a retry starts from the schedules
            table, workbook, figures, chart, page = (stage / name for name in FILES)
            write_summary(figures, summary)
            write_tables = partial(self._write_tables, table, workbook)
            write_views = partial(self._write_views, chart, page, summary, hedged)
            if workers > 1 and len(self.result.schedule.operations) >= LARGE:
                side_by_side(write_views, write_tables)
            else:
                write_tables()
                write_views()
        lines = [*self._order_lines(), *map(_replan_line, summary["replans"]), _last_line(summary, self.shop.clock)]
        return "\n".join([*lines, *hedged, f"Open {folder / FILES[-1]}"])

    def _write_tables(self, table: Path, workbook: Path) -> None:
        write_checked(table, self.shop, self.result.schedule)
        write_checked(workbook, self.shop, self.result.schedule, self.before)

    def _write_views(self, chart: Path, page: Path, summary: dict[str, Any], hedged: list[str]) -> None:
        after = self.result.schedule
        charts = {"Before": self.before, "After": after} if self.before else {"Plan": after}
        chart.write_bytes(png(checked_figure(self.shop, charts)))
        page.write_text(plan_page(self.shop, charts, summary, self.orders, hedged, self.read), encoding="utf-8")

    def _order_lines(self) -> list[str]:
        late = [order_line(self.shop, state) for state in self.orders if state.late_by > 0]
        return [headline(self.orders, bool(self.repairs)), *first_orders(late)] if self.orders else []


def _figures(result: Result) -> dict[str, Any]:
    return {name: getattr(result, name) for name in _FIGURES}


def _replan(repair: Repair, clock: Clock) -> dict[str, Any]:
    result, shifted = repair.result, repair.right_shift
    gain = None
    if shifted:
        saved = None if shifted.energy is None else round(shifted.energy - (result.energy or 0), 6)
        gain = {"makespan": difference(shifted.makespan, result.makespan), "energy": saved}
        gain["cost"] = round(shifted.cost - result.cost, 12)
        gain["tardiness"] = None if shifted.tardiness is None else round(shifted.tardiness - (result.tardiness or 0), 8)
    happened = {"time": repair.time, "events": repair.describe(clock)}
    happened["finishes"] = [report.summary() for report in repair.reports]
    return happened | _figures(result) | {"right_shift": _figures(shifted) if shifted else None, "gain": gain}


def _describe(figures: dict[str, Any]) -> str:
    names = ("tardiness", "makespan", "energy", "delay", "moved", "reordered", "shift", "cost")
    return ", ".join(f"{name} {text(figures[name])}" for name in names if figures.get(name) is not None)


def _replan_line(replan: dict[str, Any]) -> str:
    rival = f"gain over right-shift: {_describe(replan['gain'])}" if replan["gain"] else "right-shift is not possible"
    return f"{'; '.join(replan['events'])}: makespan {text(replan['makespan'])}, moved {replan['moved']} ({rival})"


def _last_line(summary: dict[str, Any], clock: Clock) -> str:
    proof = (
        f"Proven optimal{' if nothing fails' * bool(summary['failures'])}."
        if summary["optimal"]
        else f"No plan can end before {clock.text(summary['lower_bound'])}."
    )
    stopped = "Stopped early, with the best plan so far. " if summary["interrupted"] else ""
    ends = f" All work ends {clock.text(summary['makespan'])}." * bool(clock.start)
    return f"{stopped}Plan: {_describe(summary)}.{ends} {proof}"
