"""A schedule: the work, and a record of every event so far. It is all that the next rescheduling needs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

from fjsp.model.jobs import WORKER, Job, Ordered, Times, from_ordered

PLANNED, PINNED, KEPT, INTERRUPTED, SETUP = "planned", "pinned", "kept", "interrupted", "setup"
DOWN, HELD, CANCELLED, ORDERED = "down", "held", "cancelled", "ordered"
FINISHED, REPLANNED = "finished", "replanned"
DONE, PROGRESS, WORKED, TABLES = "done", "progress", "worked", "tables"
COMPLETE = (PLANNED, PINNED, KEPT)  # rows that finish an operation
WORK = (*COMPLETE, INTERRUPTED)  # rows in which a machine works
ON_MACHINE = (*WORK, SETUP, DOWN)  # rows that take up a machine
EVENT_MARKS = (DOWN, HELD, CANCELLED, ORDERED, FINISHED, REPLANNED)  # rows that record an event
STATE_MARKS = (DONE, PROGRESS, WORKED, TABLES)  # rows that say how things stood, in place of the history
MARKS = (*EVENT_MARKS, *STATE_MARKS)
STATUSES = (*WORK, SETUP, *MARKS)
Key = tuple[str, int]  # a job, and the number of one of its operations


class Entry(NamedTuple):
    """One row. A field that does not apply is "" or 0, and a machine never repaired has an infinite end.

    An absence is a `down` row with the worker in place of the machine.
    """

    job: str
    operation: int  # counted from 1
    machine: str
    start: float
    end: float
    status: str = PLANNED
    # For an ordered operation, its time on each eligible machine. For a reported end, the open time that was left.
    times: Times | None = None

    @property
    def terms(self) -> Mapping[str, Any]:
        return getattr(self.times, "terms", {})

    @property
    def since(self) -> float:
        """When an event's mark began. Its row starts at 0 if that was before the start."""
        return self.terms.get("since", self.start)

    @property
    def worker(self) -> str:
        """Who runs this work, or makes this set-up. It is a term, so that a row stays a tuple of seven."""
        return self.terms.get(WORKER, "") if self.times is not None else ""

    def with_worker(self, worker: str) -> "Entry":
        if worker == self.worker:
            return self
        terms = {
            name: value for name, value in (dict(self.terms) | {WORKER: worker}).items() if name != WORKER or value
        }
        return self._replace(times=Ordered(self.times or {}, terms) if self.times or terms else None)

    def with_terms(self, **terms: object) -> "Entry":
        return self._replace(times=Ordered(self.times or {}, {**self.terms, **terms}))

    @property
    def name(self) -> str:
        return f"{self.job} operation {self.operation}"


class Tally(NamedTuple):
    """A `progress` row: how far an operation was at a moment. Its attempts before then no longer matter."""

    job: str
    operation: int
    time: float
    done: float = 0.0  # the pieces that are finished
    machine: str = ""  # where they were made, if that is known
    left: float | None = None  # the open time that is left on that machine, where it is not that of the other pieces
    lot: float | None = None  # the time of those other pieces there, by the tables of that moment
    is_running: bool = False
    is_reported: bool = False  # by the floor, and not worked out from the plan
    began: float | None = None  # when the running attempt did, if that was before the start
    since: float | None = None  # the reported start, if what is left was worked out from that
    worker: str = ""  # whose times `left` and `lot` are
    stays: bool = False  # on its machine, as it only paused for an absence

    @classmethod
    def of(cls, row: Entry) -> "Tally":
        return cls(row.job, row.operation, row.start, **row.terms)

    @property
    def row(self) -> Entry:
        terms = {name: value for name, value in self._asdict().items() if name in self._field_defaults}
        given = {name: value for name, value in terms.items() if value != self._field_defaults[name]}
        return Entry(self.job, self.operation, "", self.time, self.time, PROGRESS, Ordered({}, given))

    def covers(self, attempt: Entry) -> bool:
        """Whether this is the attempt that was running then."""
        is_there = self.is_running and attempt.machine == self.machine and attempt.status in (KEPT, INTERRUPTED)
        return is_there and attempt.start <= self.time <= attempt.end


@dataclass(frozen=True)
class Schedule:
    entries: tuple[Entry, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "entries", tuple(self.entries))

    def having(self, *statuses: str) -> list[Entry]:
        if self._statuses.isdisjoint(statuses):
            return []
        return [entry for entry in self.entries if entry.status in statuses]

    @cached_property
    def _statuses(self) -> set[str]:
        return {entry.status for entry in self.entries}

    @cached_property
    def operations(self) -> dict[Key, Entry]:
        """The row that finishes each operation, by job and operation number."""
        return {(entry.job, entry.operation): entry for entry in self.having(*COMPLETE)}

    @cached_property
    def places(self) -> dict[Key, int]:
        """Of those rows, each in the order of its machine's work."""
        queues = by_machine(self.operations.values()).values()
        return {entry[:2]: place for queue in queues for place, entry in enumerate(queue)}

    @cached_property
    def makespan(self) -> float:
        return max((entry.end for entry in self.operations.values()), default=0.0)

    @cached_property
    def now(self) -> float:
        """The time of the last event that the schedule knows."""
        return max([0.0, *(entry.start for entry in self.having(*MARKS, KEPT))])

    @property
    def last(self) -> float:
        """The same, but negative on a clock that starts later. With no event, it is the start of the plan's clock."""
        first = min([0.0, *(entry.start for entry in self.entries)])
        return max((entry.start for entry in self.having(*MARKS, KEPT)), default=first)

    @cached_property
    def carried_at(self) -> float | None:
        """When the plan was last carried over to new tables and reports. What lies before then stands as it is."""
        return max((entry.start for entry in self.having(TABLES)), default=None)

    @cached_property
    def done(self) -> dict[Key, Entry]:
        """The `done` rows. Each finishes its operation and all before that in its job, which have no other rows."""
        return {entry[:2]: entry for entry in self.having(DONE)}

    @cached_property
    def done_numbers(self) -> dict[str, list[int]]:
        """The operations of those rows, by job."""
        found: dict[str, list[int]] = {}
        for job, number in self.done:
            found.setdefault(job, []).append(number)
        return found

    def finishing(self, key: Key) -> Entry | None:
        """The row that finishes an operation: that of its work, or else its `done` row."""
        return self.operations.get(key) or self.done.get(key)

    def done_in(self, name: str, job: Job) -> set[int]:
        """All operations of a job that those rows finish."""
        return job.with_all_before(self.done_numbers[name]) if name in self.done_numbers else set()

    @cached_property
    def tallies(self) -> dict[Key, Tally]:
        """Each operation's latest."""
        return {row[:2]: Tally.of(row) for row in sorted(self.having(PROGRESS), key=attrgetter("start"))}

    @property
    def ordered_jobs(self) -> dict[str, Job]:
        jobs: dict[str, list[Times]] = {}
        for entry in sorted(self.having(ORDERED), key=lambda entry: (entry.start, entry.operation)):
            jobs.setdefault(entry.job, []).append(entry.times or {})
        return {name: from_ordered(rows) for name, rows in jobs.items()}


def by_worker(entries: Iterable[Entry]) -> dict[str, list[Entry]]:
    """Each worker's work and set-ups, in order of time."""
    rows: dict[str, list[Entry]] = {}
    tasks = (entry for entry in entries if entry.worker and entry.status not in MARKS)
    for entry in sorted(tasks, key=attrgetter("start", "end")):
        rows.setdefault(entry.worker, []).append(entry)
    return rows


def by_machine(entries: Iterable[Entry]) -> dict[str, list[Entry]]:
    """Each machine's rows in order of time."""
    rows: dict[str, list[Entry]] = {}
    for entry in sorted(entries, key=attrgetter("start", "end")):
        rows.setdefault(entry.machine, []).append(entry)
    return rows
