"""What `front` writes: a table of the plans, a schedule for each, and a page that sets a few of them side by side."""

import re
from base64 import b64encode
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.ticker import FuncFormatter, MaxNLocator

from fjsp.handout import FRONT_FILES
from fjsp.handout.bundle import Handout
from fjsp.handout.orders import OrderState, order_states, unmoved_words
from fjsp.handout.words import energy_words, indented, kilowatt_hours, lateness, moved_to, news_lines
from fjsp.io.earlier import keeping_all
from fjsp.io.schedule_files import write_checked
from fjsp.io.staging import staged
from fjsp.io.tables.writing import write_csv
from fjsp.io.understood import Understood
from fjsp.model.clock import UNITS
from fjsp.model.problem import Problem
from fjsp.model.prose import upper_first
from fjsp.model.result import Result
from fjsp.model.shop import Shop
from fjsp.model.time import text
from fjsp.plots.frame import render
from fjsp.plots.fronts import draw_front
from fjsp.plots.style import look, new_figure, png
from fjsp.solvers.fronts.search import Front
from fjsp.solvers.planning import Occasion

SIDE_BY_SIDE = 4
_PLAN_FILE = re.compile(r"plan-[0-9]{2,}\.(csv|html)")
_COLUMNS = ("makespan", "energy", "tardiness", "late_jobs", "reordered", "moved", "shift")


class Choice(NamedTuple):
    number: int
    result: Result
    late: dict[str, OrderState]  # of the open orders


def plan_files(folder: Path) -> list[Path]:
    """Of an earlier front there."""
    return sorted(path for path in folder.glob("plan-*") if _PLAN_FILE.fullmatch(path.name))


def plan_file(number: int, kind: str = "csv") -> str:
    return f"plan-{number:02}.{kind}"


@dataclass(frozen=True)
class Choices:
    shop: Shop
    problem: Problem
    front: Front
    algorithm: str
    seed: int
    take_command: str  # that hands out the first plan
    occasion: Occasion | None = None  # of a repair
    read: Understood | None = None

    @property
    def is_repair(self) -> bool:
        return self.front.figures[0] == "reordered"

    @cached_property
    def shown(self) -> list[Choice]:
        """The two ends, and those that add most to the area that the chosen ones beat."""
        points, backlog = np.array(self.front.points, float), self.problem.backlog
        places = sorted({0, len(points) - 1})
        while len(places) < min(SIDE_BY_SIDE, len(points)):
            right = np.searchsorted(places, np.arange(len(points))).clip(1)
            before, after = points[places][right - 1], points[places][right]
            gains = (after[:, 0] - points[:, 0]) * (before[:, 1] - points[:, 1])
            places = sorted([*places, int(gains.argmax())])
        results = {place + 1: self.front.results[place] for place in places}
        states = (
            order_states(backlog.shop, each.schedule, backlog.old_plan, backlog.news) for each in results.values()
        )
        late = ({each.job: each for each in orders if each.late_by > 0 and not each.finished} for orders in states)
        return list(map(Choice, results, results.values(), late))

    @property
    def late_orders(self) -> list[str]:
        """In any of the plans that are shown."""
        return list(dict.fromkeys(job for choice in self.shown for job in choice.late))

    @cached_property
    def columns(self) -> list[str]:
        others = (name for name in _COLUMNS if getattr(self.front.results[0], name) is not None)
        return list(dict.fromkeys([*self.front.figures, *others]))

    def write(self, folder: Path) -> str:
        """Write all the files, or none. Plans of an earlier front are kept. Returns a few lines for the terminal."""
        results, old = self.front.results, plan_files(folder)
        names = [plan_file(number) for number in range(1, len(results) + 1)]
        rows = [
            [*(getattr(each, name) for name in self.columns), file] for each, file in zip(results, names, strict=True)
        ]
        with keeping_all(folder, [*old, folder / FRONT_FILES[0]]) as kept, staged(folder, last=FRONT_FILES) as stage:
            for result, name in zip(results, names, strict=True):
                write_checked(stage / name, self.shop, result.schedule)
            for choice in self.shown:
                names.append(plan_file(choice.number, "html"))
                (stage / names[-1]).write_text(self._plans_page(choice.result), encoding="utf-8")
            write_csv(stage / FRONT_FILES[0], [[*self.columns, "schedule"], *rows])
            (stage / FRONT_FILES[1]).write_text(self._page(), encoding="utf-8")
        for path in (path for path in old if path.name not in names):
            path.unlink()
        lines = [f"  {plan_file(each.number)}: {self._line(each)}" for each in self.shown]
        earlier = [f"The front before is kept in {kept}"] * bool(old)
        take = [*filter(None, [self.unmoved]), f"To hand one out, run this with its number: {self.take_command}"]
        lines = [*indented(self.news), self.headline, *lines, self.claim, *take, *earlier]
        return "\n".join([*lines, f"Open {folder / FRONT_FILES[1]}"])

    @property
    def unmoved(self) -> str:
        late = (state for choice in self.shown for state in choice.late.values())
        return unmoved_words(self.shop, late, self.problem.backlog.news)

    @property
    def news(self) -> list[str]:
        news = self.problem.backlog.news
        return news_lines(self.shop, news, self.is_repair) if news else []

    @property
    def headline(self) -> str:
        count, (first, second) = len(self.front.results), map(self._name, self.front.figures)
        if count == 1:
            return f"One plan is best in both {first} and {second}, so there is nothing to trade."
        kind = "repairs, from the calmest to the best," if self.is_repair else "plans"
        dated = " All have the least lateness that was found." * (self.shop.has_due_dates and not self.is_repair)
        return f"{count} {kind} trade {first} against {second}.{dated}"

    @property
    def claim(self) -> str:
        stopped = "Stopped early. " * self.front.interrupted
        return stopped + (
            "The front is proven." if self.front.proven else "The front is not proven: better plans may exist."
        )

    def title(self, figure: str) -> str:
        titles = {
            "late_jobs": "Late orders",
            "moved": f"Changed {moved_to(self.shop)}",
            "shift": "Total shift of starts",
        }
        titles |= {"makespan": "All work ends"} if self.shop.clock.start else {}
        return titles.get(figure) or upper_first(self._name(figure))

    def value(self, result: Result, figure: str) -> str:
        value, clock = getattr(result, figure), self.shop.clock
        if figure == "energy":
            return energy_words(self.shop, value)
        return {"makespan": clock.text, "tardiness": clock.length, "shift": clock.length}.get(figure, text)(value)

    def _name(self, figure: str) -> str:
        names = {"reordered": "changes to the work lists", "tardiness": lateness(self.shop)}
        return names.get(figure, "the end of work" if figure == "makespan" and self.shop.clock.start else figure)

    def _line(self, choice: Choice) -> str:
        figures = [*self.front.figures, *["late_jobs"] * self.shop.has_due_dates]
        return ", ".join(f"{self.title(name).lower()} {self.value(choice.result, name)}" for name in figures)

    def _plans_page(self, result: Result) -> str:
        """The usual page, with its work lists. Changes count from the plan that the floor was told."""
        repairs, news = [self.occasion.answered(result)] if self.occasion else [], self.problem.backlog.news
        handout = Handout(self.shop, self.algorithm, self.seed, result, repairs, read=self.read, news=news)
        return handout.page(handout.summary(), [])

    def _page(self) -> str:
        chart = b64encode(self._chart()).decode()
        values = {"choices": self, "clock": self.shop.clock, "read": self.read}
        return render("fjsp.handout", "front.html", **values, chart=chart, file=plan_file)

    def _chart(self) -> bytes:
        (first, second), clock = self.front.figures, self.shop.clock
        scale, unit = 1.0, ""
        if second == "energy" and (known := kilowatt_hours(self.shop, 1.0)):
            scale, unit = known, " (kWh)"
        elif second == "tardiness" and clock.unit:
            scale, unit = UNITS[clock.unit] / UNITS["h"], " (h)"
        with look():
            figure = new_figure(9.3, 3.6)
            ax = figure.subplots()
            points = [(x, y * scale) for x, y in self.front.points]
            draw_front(ax, points, {each.number - 1: f"Plan {each.number}" for each in self.shown})
            ax.set(xlabel=self.title(first), ylabel=self.title(second) + unit)
            ax.ticklabel_format(axis="y", useOffset=False)
            ax.xaxis.set_major_locator(MaxNLocator(6, integer=self.is_repair or bool(clock.start)))
            if first == "makespan":
                ax.xaxis.set_major_formatter(FuncFormatter(lambda time, _: clock.text(round(time, 4))))
        return png(figure)
