"""What `solve` and `reschedule` write: the schedule, a summary, a chart and a report."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from fjsp.handout import FILES
from fjsp.handout.hedging import hedge_lines
from fjsp.handout.orders import (
    OrderState,
    headline,
    inside_margin,
    margin_words,
    order_lines,
    order_states,
    stranded_lines,
    unmoved_words,
)
from fjsp.handout.output import first_orders, write_summary
from fjsp.handout.plan_page import plan_page
from fjsp.handout.second_process import side_by_side
from fjsp.handout.words import event_words, indented, kilowatt_hours, news_lines, plan_lines, replan_line
from fjsp.io.schedule_files import write_checked
from fjsp.io.staging import staged
from fjsp.io.understood import Understood
from fjsp.model.measures import distance, makespan, reordered
from fjsp.model.news import News
from fjsp.model.open_work import stranded_orders
from fjsp.model.result import Result
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import difference
from fjsp.plots.gantt import checked_figure
from fjsp.plots.lanes import view
from fjsp.plots.style import png
from fjsp.solvers.planning import Repair

LARGE = 3_000  # operations, from which a second process saves more time than it takes
_FIGURES = ("makespan", "energy", "delay", "cost", "moved", "reordered", "shift", "tardiness", "late_jobs")


@dataclass(frozen=True)
class Handout:
    shop: Shop
    algorithm: str | None  # None for a plan that was taken up as it was
    seed: int | None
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
    def whole_shop(self) -> Shop:
        """With the jobs that came by an event."""
        return self.shop.with_jobs(self.result.schedule.ordered_jobs)

    @cached_property
    def orders(self) -> list[OrderState]:
        return order_states(self.whole_shop, self.result.schedule, self.before, self.news)

    @cached_property
    def news_lines(self) -> list[str]:
        return news_lines(self.shop, self.news, bool(self.repairs)) if self.news else []

    def summary(self) -> dict[str, Any]:
        """Delay and change are against the plan that came in. Cost, bounds and right-shift are the last search's."""
        result, results = self.result, [repair.result for repair in self.repairs] or [self.result]
        summary: dict[str, Any] = {"algorithm": self.algorithm, "seed": self.seed, **_figures(result)}
        if self.before and len(self.repairs) > 1:  # a single repair has measured itself against that plan
            summary["delay"] = difference(result.makespan, makespan(self.shop, self.before))
            summary["moved"], summary["shift"] = distance(self.before, result.schedule)
            summary["reordered"] = reordered(self.before, result.schedule, self.shop.suppliers)
        counts = [each.evaluations for each in results if each.evaluations is not None]
        replans = [_replan(repair, self.whole_shop) for repair in self.repairs]
        late = [state.summary(self.whole_shop) for state in self.orders if state.late_by > 0]
        stranded = stranded_orders(self.whole_shop, result.schedule)
        return summary | {
            "optimal": result.optimal,
            "lower_bound": result.makespan_bound,
            "cost_bound": result.cost_bound,
            "evaluations": sum(counts) if counts else None,
            "search_seconds": round(sum(each.search_seconds for each in results), 4),
            "interrupted": any(each.interrupted for each in results),
            "right_shift": replans[-1]["right_shift"] if replans else None,
            "replans": replans,
            "late_orders": late if self.orders else None,
            **({"cannot_end": stranded} if stranded else {}),
            "inside_margin": inside_margin(self.orders, self.margin) if self.margin else None,
            "energy_kwh": None if result.energy is None else kilowatt_hours(self.shop, result.energy),
            "changes": self.news and self.news.summary(),
            "failures": self.hedge,
        }

    def write(self, folder: Path, workers: int = 1) -> str:
        """Write all the files, or none. Returns a few lines for the terminal."""
        summary, shop = self.summary(), self.whole_shop
        hedged = hedge_lines(self.hedge, shop, self.result.interrupted) if self.hedge else []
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
        lines = [*indented(self.news_lines), *self._order_lines()]
        lines += first_orders(stranded_lines(shop, self.result.schedule))
        lines += [replan_line(shop, replan) for replan in summary["replans"]]
        return "\n".join([*lines, *plan_lines(shop, summary), *hedged, f"Open {folder / FILES[-1]}"])

    def _write_tables(self, table: Path, workbook: Path) -> None:
        write_checked(table, self.shop, self.result.schedule)
        write_checked(workbook, self.whole_shop, self.result.schedule, self.before)

    def _write_views(self, chart: Path, page: Path, summary: dict[str, Any], hedged: list[str]) -> None:
        shop, after, charts = self.whole_shop, self.result.schedule, self._charts
        is_live = shop.clock.start or after.carried_at is not None
        start = view(shop, list(charts.values())).opening if is_live else 0.0
        chart.write_bytes(png(checked_figure(shop, charts, start=start)))
        page.write_text(self.page(summary, hedged), encoding="utf-8")

    @property
    def _charts(self) -> dict[str, Schedule]:
        after = self.result.schedule
        return {"Before": self.before, "After": after} if self.before else {"Plan": after}

    def page(self, summary: dict[str, Any], hedged: list[str]) -> str:
        shop, charts = self.whole_shop, self._charts
        return plan_page(
            shop, charts, summary, self.orders, hedged, self.read, self.news_lines, self.margin, self._unmoved
        )

    @property
    def _unmoved(self) -> str:
        return unmoved_words(self.shop, self.orders, self.news)

    def _order_lines(self) -> list[str]:
        if not self.orders:
            return []
        late = [order_lines(self.whole_shop, state) for state in self.orders if state.why]
        tight = margin_words(self.shop, self.orders, self.margin)
        return [
            headline(self.whole_shop, self.orders, bool(self.repairs)),
            *first_orders(late),
            *filter(None, [self._unmoved, tight]),
        ]


def _figures(result: Result) -> dict[str, Any]:
    return {name: getattr(result, name) for name in _FIGURES}


def _replan(repair: Repair, shop: Shop) -> dict[str, Any]:
    result, shifted = repair.result, repair.right_shift
    gain = None
    if shifted:
        saved = None if shifted.energy is None else round(shifted.energy - (result.energy or 0), 6)
        gain = {"makespan": difference(shifted.makespan, result.makespan), "energy": saved}
        gain["cost"] = round(shifted.cost - result.cost, 12)
        gain["tardiness"] = None if shifted.tardiness is None else round(shifted.tardiness - (result.tardiness or 0), 8)
    happened = {"time": repair.time, "events": event_words(shop, repair)}
    happened["finishes"] = [report.summary() for report in repair.reports]
    return happened | _figures(result) | {"right_shift": _figures(shifted) if shifted else None, "gain": gain}
