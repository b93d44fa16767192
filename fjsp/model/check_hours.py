"""The check's own count of open time. It reads the shop's tables, and uses no solver's arithmetic."""

from bisect import bisect_right
from itertools import accumulate

from fjsp.model.clock import DAY, WEEK, Clock
from fjsp.model.hours import Hours
from fjsp.model.shop import Shop
from fjsp.model.time import ticks

Reading = tuple[int, bool]  # the open ticks before a moment, and whether the machine is open then


class OpenTime:
    """Counts a machine's open ticks: what its shifts cover, less what they cover of the closed times."""

    def __init__(self, hours: Hours, clock: Clock) -> None:
        self.has_hours, self._week, self._shifts = any(hours), clock.ticks(WEEK), []
        if clock.start:
            since_monday = clock.start - clock.start.replace(hour=0, minute=0, second=0)
            offset = clock.start.weekday() * DAY + since_monday.total_seconds()
            spans = (span for shift in hours.shifts for span in shift.spans)
            self._shifts = sorted((clock.ticks(a - offset), clock.ticks(b - offset)) for a, b in spans)
        self._opens = [start for start, _ in self._shifts]
        self._covered = [0, *accumulate(b - a for a, b in self._shifts)]
        self._closes, self._reopens, latest = [], [], 0
        for start, end in sorted((ticks(each.start), ticks(each.end)) for each in hours.closed):
            self._closes.append(max(start, latest))
            self._reopens.append(latest := max(end, latest))
        closed = zip(self._closes, self._reopens, strict=True)
        self._lost = [0, *accumulate(self._in_shifts(b)[0] - self._in_shifts(a)[0] for a, b in closed)]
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
            count = bisect_right(self._closes, tick)
            is_closed = count > 0 and tick < self._reopens[count - 1]
            covered, in_shift = self._in_shifts(self._reopens[count - 1] if is_closed else tick)
            reading = self._known[time] = covered - self._lost[count], in_shift and not is_closed
        return reading

    def between(self, start: float, end: float) -> int:
        return self._at(end)[0] - self._at(start)[0] if self.has_hours else ticks(end) - ticks(start)

    def is_open(self, time: float) -> bool:
        return not self.has_hours or self._at(time)[1]


def open_times(shop: Shop) -> dict[str, OpenTime]:
    shared = {hours: OpenTime(hours, shop.clock) for hours in set(shop.hours.values())}
    return {machine: shared[hours] for machine, hours in shop.hours.items()}
