"""How much of a machine's open time some rows take, between any two moments."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate

from fjsp.model.calendar import Calendar
from fjsp.model.schedule import Entry
from fjsp.model.time import ticks


class Booked:
    """Of rows in order of time that do not overlap in open hours. Moments count ticks of open time."""

    def __init__(self, calendar: Calendar, rows: Iterable[Entry]) -> None:
        spans = [(calendar.worked(ticks(row.start)), calendar.worked(ticks(row.end))) for row in rows]
        self._starts = [start for start, end in spans if start < end]
        self._ends = [end for start, end in spans if start < end]
        self._before = [0, *accumulate(end - start for start, end in spans if start < end)]

    def _until(self, worked: int) -> int:
        at = bisect_right(self._starts, worked) - 1
        return 0 if at < 0 else self._before[at] + min(worked, self._ends[at]) - self._starts[at]

    def between(self, start: int, end: int) -> int:
        return self._until(end) - self._until(start) if self._starts else 0
