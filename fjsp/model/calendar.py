"""Arithmetic on a machine's open time, in ticks. Work pauses while the machine is closed."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate

from fjsp.model import limits
from fjsp.model.clock import DAY, WEEK, Clock
from fjsp.model.errors import InputError
from fjsp.model.hours import Closed, Hours
from fjsp.model.time import NEVER_TICKS, ticks

Span = tuple[int, int]


class Calendar:
    """The open spans up to one week past the last closed time or overtime. From `settled` on, that week repeats."""

    def __init__(self, hours: Hours, clock: Clock) -> None:
        closed, own = _closed(hours.closed), _closed(each for each in hours.closed if each.machine)
        self.is_always_open = not (hours.weekly or closed)
        openings = (shift.opening(clock) for shift in hours.overtime if not self.is_always_open)
        overtime = _merged((max(start, 0), end) for start, end in openings if end > 0)
        self.settled = max((end for _, end in (*closed, *overtime)), default=0)
        self.week = clock.ticks(WEEK) if hours.weekly else NEVER_TICKS  # no time reaches a second such week
        usual = _without(_weekly(hours, clock, self.settled + self.week), closed)
        spans = _merged([*usual, *_without(overtime, own)])
        self.opens, self.closes = [a for a, _ in spans], [b for _, b in spans]
        self._before = [0, *accumulate(b - a for a, b in spans)]
        self._settled_work = self._within(self.settled)
        self.weekly_work = self._before[-1] - self._settled_work

    def _within(self, time: int) -> int:
        at = bisect_right(self.opens, time) - 1
        return 0 if at < 0 else self._before[at] + min(time, self.closes[at]) - self.opens[at]

    def worked(self, time: int) -> int:
        """The open time before `time`."""
        if self.is_always_open:
            return time
        weeks = max(0, (time - self.settled) // self.week)
        return self._within(time - weeks * self.week) + weeks * self.weekly_work

    def moment(self, worked: int) -> int:
        """The open moment that has this much open time before it."""
        if self.is_always_open:
            return worked
        weeks = max(0, (worked - self._settled_work) // self.weekly_work)
        worked -= weeks * self.weekly_work
        at = bisect_right(self._before, worked) - 1
        return self.opens[at] + worked - self._before[at] + weeks * self.week

    def between(self, start: int, end: int) -> int:
        return self.worked(end) - self.worked(start)

    def end(self, start: int, length: int) -> int:
        """When work ends that starts as soon as the machine is open."""
        worked = self.worked(start)
        return self.moment(worked + length - 1) + 1 if length else self.moment(worked)

    def spans(self, start: int, end: int) -> Iterator[Span]:
        """The open spans between two times."""
        while (start := self.moment(self.worked(start))) < end:
            shift = max(0, (start - self.settled) // self.week) * self.week
            close = min(end, self.closes[bisect_right(self.opens, start - shift) - 1] + shift)
            yield start, close
            start = close


def _weekly(hours: Hours, clock: Clock, end: int) -> list[Span]:
    if not hours.weekly or clock.start is None:
        return [(0, end)]
    start, week = clock.start, clock.ticks(WEEK)
    into_week = start.weekday() * DAY + 3600 * start.hour + 60 * start.minute + start.second
    pattern = _merged(
        (clock.ticks(a - into_week), clock.ticks(b - into_week)) for s in hours.shifts for a, b in s.spans
    )
    if end // week > limits.CLOSED_WEEKS:
        raise InputError(
            f"beside shifts, a closed time or overtime must end within {limits.CLOSED_WEEKS:,} weeks of the start"
        )
    spans = ((a + n * week, b + n * week) for n in range(end // week + 2) for a, b in pattern)
    return _merged((max(a, 0), min(b, end)) for a, b in spans if b > 0 and a < end)


def _closed(rows: Iterable[Closed]) -> list[Span]:
    return _merged((ticks(each.start), ticks(each.end)) for each in rows)


def _merged(spans: Iterable[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged


def _without(spans: list[Span], closed: list[Span]) -> Iterator[Span]:
    ends = [end for _, end in closed]
    for start, end in spans:
        at = bisect_right(ends, start)
        while at < len(closed) and closed[at][0] < end:
            if closed[at][0] > start:
                yield start, closed[at][0]
            start, at = closed[at][1], at + 1
        if start < end:
            yield start, end
