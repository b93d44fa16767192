"""The check's own count of open time. It reads the shop's tables, and uses no solver's arithmetic."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from datetime import timedelta
from itertools import accumulate, pairwise

from fjsp.model.clock import DAY, WEEK, Clock
from fjsp.model.hours import Hours
from fjsp.model.schedule import Entry
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, from_ticks, ticks

Reading = tuple[int, bool]  # the open ticks before a moment, and whether the machine is open then


class OpenTime:
    """Counts a machine's open ticks: what its shifts cover, corrected for closed times and overtime."""

    def __init__(self, hours: Hours, clock: Clock) -> None:
        self.has_hours, self._week, self._shifts = any(hours), clock.ticks(WEEK), []
        if clock.start:
            since_monday = clock.start - clock.start.replace(hour=0, minute=0, second=0)
            offset = clock.start.weekday() * DAY + since_monday.total_seconds()
            spans = (span for shift in hours.shifts for span in shift.spans)
            self._shifts = sorted((clock.ticks(a - offset), clock.ticks(b - offset)) for a, b in spans)
        self._opens = [start for start, _ in self._shifts]
        self._covered = [0, *accumulate(b - a for a, b in self._shifts)]
        self._exceptions = list(_exceptions(hours, clock)) if self.has_hours else []
        self._starts = [start for start, _, _ in self._exceptions]
        gains = (
            is_open * (b - a) - self._in_shifts(b)[0] + self._in_shifts(a)[0] for a, b, is_open in self._exceptions
        )
        self._gained = [0, *accumulate(gains)]
        self._known: dict[float, Reading] = {}  # one row's end is mostly the next one's start

    def _in_shifts(self, tick: int) -> Reading:
        """By the shifts alone, counted from the first of the week in which time 0 lies."""
        if not self._shifts:
            return tick, True
        weeks = (tick - self._opens[0]) // self._week
        tick -= weeks * self._week
        count = bisect_right(self._opens, tick)
        covered, left = weeks * self._covered[-1] + self._covered[count], self._shifts[count - 1][1] - tick
        return (covered - left, True) if left > 0 else (covered, False)

    def _at(self, time: float) -> Reading:
        if (reading := self._known.get(time)) is None:
            tick = ticks(time)
            count = bisect_right(self._starts, tick)
            _, end, is_open = self._exceptions[count - 1] if count else (tick, tick, False)
            covered, in_shift = self._in_shifts(max(tick, end))
            covered += self._gained[count]
            reading = (covered - is_open * (end - tick), is_open) if tick < end else (covered, in_shift)
            self._known[time] = reading
        return reading

    def between(self, start: float, end: float) -> int:
        return self._at(end)[0] - self._at(start)[0] if self.has_hours else ticks(end) - ticks(start)

    def is_open(self, time: float) -> bool:
        return not self.has_hours or self._at(time)[1]

    def is_open_during(self, down: Entry) -> bool:
        """A failure or an absence that comes and goes in closed hours is in no row's way."""
        return down.end == NEVER or self.is_open(down.start) or self.between(down.start, down.end) > 0

    def edges(self, start: float, end: float) -> list[float]:
        """All moments between the two at which it may open or close."""
        low, high = ticks(start), ticks(end)
        near = self._exceptions[max(0, bisect_right(self._starts, low) - 1) : bisect_right(self._starts, high)]
        found = [edge for exception in near for edge in exception[:2]]
        if self._shifts:
            first, last = ((tick - self._opens[0]) // self._week for tick in (low, high))
            weeks = range(first * self._week, last * self._week + 1, self._week)
            found += [week + edge for week in weeks for shift in self._shifts for edge in shift]
        return [from_ticks(edge) for edge in found if low < edge < high]


def _exceptions(hours: Hours, clock: Clock) -> Iterator[tuple[int, int, bool]]:
    """The stretches in which the weekly shifts have no say, in order, and whether the machine is open in them."""
    rows = [(ticks(each.start), ticks(each.end), "own" if each.machine else "holiday") for each in hours.closed]
    for shift in hours.shifts:
        if shift.day and clock.start:
            opens, closes = (ticks(clock.time(shift.day + timedelta(seconds=each))) for each in shift.seconds)
            rows.append((opens, closes, "overtime"))
    edges = sorted(edge for start, end, kind in rows for edge in ((start, 1, kind), (end, -1, kind)))
    holding: Counter[str] = Counter()
    for (start, change, kind), (end, _, _) in pairwise(edges):
        holding[kind] += change
        if start < end and holding.total():
            yield start, end, holding["overtime"] > 0 and not holding["own"]


class OpenTimes(dict[str, OpenTime]):
    """By machine or worker."""

    def __init__(self, shop: Shop) -> None:
        shared = {hours: OpenTime(hours, shop.clock) for hours in set(shop.hours.values())}
        super().__init__({name: shared[hours] for name, hours in shop.hours.items()})

    def of(self, row: Entry) -> "OpenTime | BothOpen":
        """In which this work or set-up goes on."""
        machine = self[row.machine]
        worker = self.get(row.worker, machine)
        return BothOpen(machine, worker) if worker is not machine and worker.has_hours else machine

    def had(self, row: Entry, until: float | None = None) -> int:
        """The open ticks from the row's start to its end, or to another moment."""
        return self.of(row).between(row.start, row.end if until is None else until)


class BothOpen:
    """Counts the machine's open ticks in those stretches in which the worker is there."""

    has_hours = True

    def __init__(self, machine: OpenTime, worker: OpenTime) -> None:
        self._machine, self._worker = machine, worker

    def between(self, start: float, end: float) -> int:
        if end < start:
            return -self.between(end, start)
        stretches = pairwise(sorted({start, end, *self._worker.edges(start, end)}))
        return sum(self._machine.between(a, b) for a, b in stretches if self._worker.is_open(a))

    def is_open(self, time: float) -> bool:
        return self._machine.is_open(time) and self._worker.is_open(time)
