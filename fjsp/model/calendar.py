"""Arithmetic on a machine's open time, in ticks. Work pauses while the machine is closed."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate

from fjsp.model import limits
from fjsp.model.clock import DAY, WEEK, Clock
from fjsp.model.errors import InputError
from fjsp.model.hours import Closed, Hours, refuse_overlap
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
        self._hold(_merged([*usual, *_without(overtime, own)]))

    def _hold(self, spans: list[Span]) -> None:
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
        return end - start if self.is_always_open else self.worked(end) - self.worked(start)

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


class InCommon(Calendar):
    """The time in which two calendars are both open. With no `weekly_work`, long work there would never end."""

    def __init__(self, first: Calendar, second: Calendar) -> None:
        self.is_always_open = False
        self.settled, self.week = max(first.settled, second.settled), min(first.week, second.week)
        end = self.settled + self.week
        _refuse_far_closure(end, self.week)
        theirs = list(second.spans(0, end))
        closed = zip([0, *(closes for _, closes in theirs)], [*(opens for opens, _ in theirs), end], strict=True)
        self._hold(_merged(_without(list(first.spans(0, end)), [(a, b) for a, b in closed if a < b])))

    def moment(self, worked: int) -> int:
        if not self.weekly_work:
            raise InputError("work has begun on a machine with a worker who has no weekly hours in common with it")
        return super().moment(worked)


def in_common(first: Calendar, second: Calendar) -> Calendar:
    """The first itself, if the second is open whenever it is."""
    if second.is_always_open or second is first:
        return first
    if first.is_always_open:
        return second
    both = InCommon(first, second)
    end = both.settled + both.week
    return first if both.worked(end) == first.worked(end) else both


class Calendars(dict[str, Calendar]):
    """By machine or worker. Those under the same rows share one."""

    def __init__(self, hours: Mapping[str, Hours], clock: Clock) -> None:
        self._spans = 0
        self._in_common: dict[tuple[Calendar, Calendar], Calendar] = {}
        shared: dict[Hours, Calendar] = {}
        for each in dict.fromkeys(hours.values()):
            refuse_overlap(each.shifts)
            shared[each] = self._counted(Calendar(each, clock))
        super().__init__({name: shared[each] for name, each in hours.items()})

    def in_common(self, machine: str, worker: str) -> Calendar:
        """A worker who has left the tables has no hours of their own."""
        pair = self[machine], self.get(worker, self[machine])
        if pair not in self._in_common:
            both = in_common(*pair)
            self._in_common[pair] = both if both in pair else self._counted(both)
        return self._in_common[pair]

    def _counted(self, calendar: Calendar) -> Calendar:
        self._spans += len(calendar.opens)
        limits.within(self._spans, limits.OPEN_SPANS, "spans of open time")
        return calendar


def _refuse_far_closure(end: int, week: int) -> None:
    if end // week > limits.CLOSED_WEEKS:
        raise InputError(
            f"beside shifts, a closed time or overtime must end within {limits.CLOSED_WEEKS:,} weeks of the start"
        )


def _weekly(hours: Hours, clock: Clock, end: int) -> list[Span]:
    if not hours.weekly or clock.start is None:
        return [(0, end)]
    start, week = clock.start, clock.ticks(WEEK)
    into_week = start.weekday() * DAY + 3600 * start.hour + 60 * start.minute + start.second
    pattern = _merged(
        (clock.ticks(a - into_week), clock.ticks(b - into_week)) for s in hours.shifts for a, b in s.spans
    )
    _refuse_far_closure(end, week)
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
