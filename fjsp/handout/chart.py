"""The page's chart as HTML. A template would take several times as long over a large plan's rows."""

from functools import cache
from typing import NamedTuple

from markupsafe import Markup, escape

from fjsp.io.tables.clock_texts import remembering
from fjsp.model.events import absence
from fjsp.model.measures import deliveries
from fjsp.model.schedule import DOWN, PINNED, PLANNED, SETUP, Entry, Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, difference
from fjsp.plots.lanes import WAIT, Lag, View, depth, lags, lane_rows, tiers
from fjsp.plots.style import JOB_COLOURS
from fjsp.plots.time_axis import pauses

LANE = 28  # pixels, as in the style sheet
_MOST_HEIGHT, _LEAST_STEP = 8 * LANE, 9  # a supplier's tiers get thinner before its lane grows past that height


class Lane(NamedTuple):
    bars: Markup
    height: int
    step: int | None  # the height of a tier, where there are several


class DueDate(NamedTuple):
    left: str
    look: str
    job: int  # its place among the jobs
    detail: str


class Chart(NamedTuple):
    lanes: dict[str, Lane]  # by machine, and then by worker
    due_dates: list[DueDate]
    lags: set[str]  # the kinds that it shows


class Drawing:
    """Users' text is the names of jobs, operations, machines and workers. Each reaches the HTML through `_safe`."""

    def __init__(self, shop: Shop, view: View) -> None:
        self.start, _, self.end = view
        self.shop, self.jobs = shop, {job: index for index, job in enumerate(shop.jobs)}
        self.workers = set(shop.workers)
        self.clock = remembering(shop.clock)
        self._safe = cache(lambda name: str(escape(name)))

    def place(self, start: float, end: float) -> tuple[str, str]:
        """The left edge and the width, in percent."""
        start, scale = max(start, self.start), 100 / (self.end - self.start)
        return f"{scale * (start - self.start):.4f}", f"{scale * (min(end, self.end) - start):.4f}"

    def _shows(self, span: Entry | Lag) -> bool:
        return span.start < self.end and (span.end > self.start or span.start >= self.start)

    def _label(self, entry: Entry) -> str:
        return self._safe(self.shop.nominal_routes[entry.job].label(entry.operation))

    def closed(self, spans: list[tuple[float, float]]) -> Markup:
        return Markup("".join('<b style="left:{}%;width:{}%"></b>'.format(*self.place(*span)) for span in spans))

    def chart(self, schedule: Schedule) -> Chart:
        stacked, beside, lanes = tiers(self.shop, schedule), dict[str, list[Lag]](), {}
        for lag in lags(self.shop, schedule):
            beside.setdefault(lag.beside.machine, []).append(lag)
        for name, rows in lane_rows(self.shop, schedule).items():
            shown = list(filter(self._shows, rows))
            lanes[name] = self._lane(name, shown, beside.get(name, []), stacked.get(name, {}), depth(stacked, name))
        return Chart(lanes, self._due_dates(schedule), {lag.kind for own in beside.values() for lag in own})

    def _lane(
        self, name: str, rows: list[Entry], beside: list[Lag], tier_of: dict[tuple[str, int], int], count: int
    ) -> Lane:
        def style(entry: Entry) -> str:
            return f";--tier:{tier_of[entry[:2]]}" if count > 1 and entry.job else ""

        notes: dict[tuple[object, ...], str] = {}
        for lag in beside:
            notes[lag.beside[:6]] = f"{notes.get(lag.beside[:6], '')}. {self._lag_words(lag)}"
        parts = [self._bar(name, entry, style(entry), notes.get(entry[:6], "") if notes else "") for entry in rows]
        parts += [self._line(lag, style(lag.beside)) for lag in beside if self._shows(lag)]
        if self.workers and count == 1:  # a veil would hide the other tiers too
            parts.append(self.closed(pauses(self.shop, name, rows, self.end, self.start)))
        step = min(LANE, max(_LEAST_STEP, _MOST_HEIGHT // count))
        return Lane(Markup("".join(parts)), count * step, step if count > 1 else None)

    def _bar(self, lane: str, entry: Entry, style: str, note: str) -> str:
        name, _, machine, start, end, status, _ = entry
        left, width = self.place(start, end)
        machine, style = self._safe(machine), f"left:{left}%;width:{width}%{style}"
        span = f"from {self.clock.text(start)}, never repaired" if end == NEVER else self.clock.span(start, end)
        if status == DOWN:
            title = absence(self.clock, machine, start, end) if lane in self.workers else f"{machine} down {span}"
            return f'<i class="{DOWN}" style="{style}" title="{title}"></i>'
        job, name, operation = self.jobs[name], self._safe(name), self._label(entry)
        worker = f" by {self._safe(entry.worker)}" if entry.worker else ""
        work = f"{name} operation {operation} on {machine}{worker}, {span}"
        if status == SETUP:
            return f'<i class="{SETUP}" data-job="{job}" style="{style}" title="Set-up for {work}"></i>'
        look = _colour(job) if status == PLANNED else f"{_colour(job)} {PINNED}" if status == PINNED else status
        title, where = f"{work}, {status}{note}", f" on {machine}" * (lane in self.workers)
        return f'<i class="{look}" data-job="{job}" style="{style}" title="{title}">{name}·{operation}{where}</i>'

    def _line(self, lag: Lag, style: str) -> str:
        job, (left, width) = self.jobs[lag.beside.job], self.place(lag.start, lag.end)
        title = f"{self._safe(lag.beside.job)} operation {self._label(lag.beside)}. {self._lag_words(lag)}"
        style = f"left:{left}%;width:{width}%{style}"
        return f'<s class="{lag.kind} {_colour(job)}" data-job="{job}" style="{style}" title="{title}"></s>'

    def _lag_words(self, lag: Lag) -> str:
        length = self.clock.length(difference(lag.end, lag.start))
        if lag.kind == WAIT:
            return f"Then a wait of {length}, until {self.clock.text(lag.end)}"
        if not lag.origin:
            return f"Before it, travel of {length} from its release"
        return f"Then travel of {length} to {self._safe(lag.destination)}"

    def _due_dates(self, schedule: Schedule) -> list[DueDate]:
        """One outside the chart stands at its edge."""
        due_dates = []
        for each in (each for each in deliveries(self.shop, schedule) if each.end >= self.start):
            time, lateness = min(max(each.due, self.start), self.end), each.lateness
            state = f"{self.clock.length(lateness)} late" if lateness > 0 else "on time"
            detail = f"{each.job} is due {self.clock.deadline(each.due)}, and is {state}"
            due_dates.append(DueDate(self.place(time, time)[0], "late" * (lateness > 0), self.jobs[each.job], detail))
        return due_dates


def _colour(job: int) -> str:
    return f"c{job % len(JOB_COLOURS)}"
