"""When a machine is open and free for an operation, and stands still for want of that operation's worker."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

from fjsp.model.calendar import Span
from fjsp.model.schedule import DOWN, PINNED, SETUP, WORK, Entry, Schedule, by_machine, by_worker
from fjsp.model.shop import Shop
from fjsp.model.time import ticks

WORKER_CAUSES = ABSENCE, OFF_SHIFT, BUSY_WORKER = "absence", "shift", "worker"
Stoppage = tuple[str, str, int]  # the cause, the worker, and the ticks of the machine's open time


class _Taken:
    """Of rows in order of their starts. Moments are ticks on the clock, as a machine and its worker differ in hours."""

    def __init__(self, rows: Iterable[Entry]) -> None:
        self._starts, self._ends = list[int](), list[int]()
        for start, end in ((ticks(row.start), ticks(row.end)) for row in rows if row.start < row.end):
            if self._ends and start <= self._ends[-1]:
                self._ends[-1] = max(self._ends[-1], end)
            else:
                self._starts.append(start)
                self._ends.append(end)

    def gaps(self, start: int, end: int) -> Iterator[Span]:
        at = bisect_right(self._ends, start)
        while at < len(self._ends) and self._starts[at] < end:
            if start < self._starts[at]:
                yield start, self._starts[at]
            start, at = self._ends[at], at + 1
        if start < end:
            yield start, end


class Stoppages:
    """Of the rows that have not ended."""

    def __init__(self, shop: Shop, coming: Schedule) -> None:
        self.shop, self._coming = shop, coming

    @cached_property
    def _blocked(self) -> dict[str, _Taken]:
        """A machine by its work and downtime, and a worker by absences."""
        in_house = (row for row in self._coming.having(*WORK, SETUP) if row.machine not in self.shop.suppliers)
        rows = by_machine([*in_house, *self._coming.having(DOWN)])
        return {name: _Taken(rows.get(name, [])) for name in self.shop.calendars}

    @cached_property
    def _busy(self) -> dict[str, _Taken]:
        tasks = by_worker(self._coming.entries)
        return {worker: _Taken(tasks.get(worker, [])) for worker in self.shop.workers}

    def paused(self, row: Entry, since: int) -> int:
        """The ticks within a row, from `since` on, in which its machine is open and its worker is not there."""
        span = max(since, ticks(row.start)), max(since, ticks(row.end))
        return self.shop.calendar(row.machine).between(*span) - self.shop.calendar(row.machine, row.worker).between(
            *span
        )

    def before(self, row: Entry, setup: Entry | None, since: int) -> Iterator[Stoppage]:
        """From `since` to the row's start, outside its set-up. Each moment has at most one cause.

        If the machine stands ready before the work starts, a sooner set-up would not help, so the operator comes first.
        """
        if row.status == PINNED or not (row.worker or (setup and setup.worker)):
            return
        calendar, start = self.shop.calendar(row.machine), ticks(row.start)
        stretches = [(since, start, [row.worker])]
        if setup:
            begins, ends = ticks(setup.start), ticks(setup.end)
            both = [row.worker, setup.worker] if calendar.between(ends, start) else [setup.worker, row.worker]
            stretches = [(since, begins, both), (max(since, ends), start, [row.worker])]
        for first, last, workers in stretches:
            idle = _within(self._blocked[row.machine].gaps(first, last), calendar.spans)
            for worker in filter(self._busy.__contains__, dict.fromkeys(workers)):
                clear = self._blocked[worker].gaps, self.shop.calendars[worker].spans, self._busy[worker].gaps
                for cause, spans in zip(WORKER_CAUSES, clear, strict=True):
                    left = _within(idle, spans)
                    yield cause, worker, _length(idle) - _length(left)
                    idle = left


def _within(spans: Iterable[Span], parts_of: Callable[[int, int], Iterable[Span]]) -> list[Span]:
    return [part for span in spans for part in parts_of(*span)]


def _length(spans: list[Span]) -> int:
    return sum(end - start for start, end in spans)
