"""The part of the check for a plant's rules. It reads the shop's own tables, and uses no solver's arithmetic."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

from fjsp.model.clock import DAY, WEEK, Clock
from fjsp.model.hours import Hours
from fjsp.model.schedule import DOWN, SETUP, WORK, Entry
from fjsp.model.shop import Shop
from fjsp.model.time import from_ticks, ticks

Breach = tuple[Entry, str]  # the row at fault, and why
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


def start_breaches(shop: Shop, rows: Sequence[Entry], hours: OpenTime) -> Iterator[Breach]:
    when = shop.clock.text
    for row in (row for row in rows if row.status in WORK):
        if row.start < (release := shop.routes[row.job].release):
            yield row, f"{row.name} starts at {when(row.start)}, before its release at {when(release)}"
        if not hours.is_open(row.start):
            yield row, f"{row.name} starts at {when(row.start)}, while {row.machine} is closed"


def setup_breaches(shop: Shop, rows: Sequence[Entry], hours: OpenTime) -> Iterator[Breach]:
    """Of one machine's rows, in order of time. Enough open time before an operation will do for a `setup` row."""
    family, ready_for, free = "", None, 0.0
    for row in rows:
        if row.status == DOWN:
            free = row.end
            continue
        key = row.job, row.operation
        if key == ready_for:
            free = row.end
            continue
        after = shop.family(*key)
        needed = ticks(shop.changeover_times[row.machine].get((family, after), 0))
        needed += ticks(shop.routes[row.job][row.operation - 1].setup_on(row.machine))
        if row.status == SETUP:
            if hours.between(row.start, row.end) < needed:
                ready_for = None  # it was cut short
                continue
        elif needed and (had := hours.between(min(free, row.start), row.start)) < needed:
            long, short = (shop.clock.length(from_ticks(count)) for count in (needed, had))
            yield row, f"{row.name} needs a set-up of {long} on {row.machine}, but has {short}"
        family, ready_for, free = after, key, row.end
