"""The check's own count of open time. It reads the shop's tables, and uses no solver's arithmetic."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from datetime import timedelta
from itertools import accumulate, pairwise

from fjsp.model.clock import DAY, WEEK, Clock
from fjsp.model.hours import Hours
from fjsp.model.shop import Shop
from fjsp.model.time import ticks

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
        self._exceptions = list(_exceptions(hours, clock))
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


def open_times(shop: Shop) -> dict[str, OpenTime]:
    shared = {hours: OpenTime(hours, shop.clock) for hours in set(shop.hours.values())}
    return {machine: shared[hours] for machine, hours in shop.hours.items()}
