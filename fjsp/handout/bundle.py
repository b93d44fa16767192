"""What `solve` and `reschedule` write: the schedule, a summary, a chart and a report."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fjsp.handout.plan_page import plan_page
from fjsp.io.schedule_files import write_schedule
from fjsp.io.staging import staged
from fjsp.model.measures import distance
from fjsp.model.result import Result
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import difference, text
from fjsp.plots.gantt import gantt_figure
from fjsp.plots.style import png
from fjsp.solvers.planning import Repair

FILES = ("schedule.csv", "schedule.xlsx", "summary.json", "gantt.png", "report.html")
_FIGURES = ("makespan", "energy", "delay", "cost", "moved", "shift")


@dataclass(frozen=True)
class Handout:
    shop: Shop
    algorithm: str
    seed: int
    result: Result
    repairs: Sequence[Repair] = ()

    @property
    def before(self) -> Schedule | None:
        return self.repairs[0].before if self.repairs else None

    def summary(self) -> dict[str, Any]:
        """Delay and change are against the plan that came in. Cost, bounds and right-shift are the last search's."""
        result, results = self.result, [repair.result for repair in self.repairs] or [self.result]
        summary: dict[str, Any] = {"algorithm": self.algorithm, "seed": self.seed, **_figures(result)}
        if self.before:
            summary["delay"] = difference(result.makespan, self.before.makespan)
            summary["moved"], summary["shift"] = distance(self.before, result.schedule)
        counts = [each.evaluations for each in results if each.evaluations is not None]
        replans = [_replan(repair) for repair in self.repairs]
        return summary | {
            "optimal": result.optimal,
            "lower_bound": result.makespan_bound,
            "cost_bound": result.cost_bound,
            "evaluations": sum(counts) if counts else None,
            "search_seconds": round(sum(each.search_seconds for each in results), 4),
            "interrupted": any(each.interrupted for each in results),
            "right_shift": replans[-1]["right_shift"] if replans else None,
            "replans": replans,
        }

    def write(self, folder: Path) -> str:
        """Write all the files, or none. Returns a few lines for the terminal."""
        after, summary = self.result.schedule, self.summary()
        charts = {"Before": self.before, "After": after} if self.before else {"Plan": after}
        with staged(folder, last=FILES[1::-1]) as stage:  # a retry starts from the schedules
            table, workbook, figures, chart, page = (stage / name for name in FILES)
            write_schedule(table, self.shop, after)
            write_schedule(workbook, self.shop, after, self.before)
            figures.write_text(json.dumps(summary, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
            chart.write_bytes(png(gantt_figure(self.shop, charts)))
            page.write_text(plan_page(self.shop, charts, summary), encoding="utf-8")
        return "\n".join([*map(_replan_line, summary["replans"]), _last_line(summary), f"Open {folder / FILES[-1]}"])


def _figures(result: Result) -> dict[str, Any]:
    return {name: getattr(result, name) for name in _FIGURES}


def _replan(repair: Repair) -> dict[str, Any]:
    result, shifted = repair.result, repair.right_shift
    gain = None
    if shifted:
        saved = None if shifted.energy is None else round(shifted.energy - (result.energy or 0), 6)
        gain = {"makespan": difference(shifted.makespan, result.makespan), "energy": saved}
        gain["cost"] = round(shifted.cost - result.cost, 12)
    happened = {"time": repair.events[0].time, "events": [str(event) for event in repair.events]}
    return happened | _figures(result) | {"right_shift": _figures(shifted) if shifted else None, "gain": gain}


def _describe(figures: dict[str, Any]) -> str:
    names = ("makespan", "energy", "delay", "moved", "shift", "cost")
    return ", ".join(f"{name} {text(figures[name])}" for name in names if figures.get(name) is not None)


def _replan_line(replan: dict[str, Any]) -> str:
    rival = f"gain over right-shift: {_describe(replan['gain'])}" if replan["gain"] else "right-shift is not possible"
    return f"{'; '.join(replan['events'])}: makespan {text(replan['makespan'])}, moved {replan['moved']} ({rival})"


def _last_line(summary: dict[str, Any]) -> str:
    proof = "Proven optimal." if summary["optimal"] else f"No plan can end before {text(summary['lower_bound'])}."
    stopped = "Stopped early, with the best plan so far. " if summary["interrupted"] else ""
    return f"{stopped}Plan: {_describe(summary)}. {proof}"
