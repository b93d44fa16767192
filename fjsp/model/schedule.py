"""A schedule: the work, and a record of every event so far. It is all that the next rescheduling needs."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from fjsp.model.jobs import Job, Times, from_ordered

PLANNED, PINNED, KEPT, INTERRUPTED, SETUP = "planned", "pinned", "kept", "interrupted", "setup"
DOWN, HELD, CANCELLED, ORDERED = "down", "held", "cancelled", "ordered"
FINISHED, REPLANNED = "finished", "replanned"
COMPLETE = (PLANNED, PINNED, KEPT)  # rows that finish an operation
WORK = (*COMPLETE, INTERRUPTED)  # rows in which a machine works
ON_MACHINE = (*WORK, SETUP, DOWN)  # rows that take up a machine
MARKS = (DOWN, HELD, CANCELLED, ORDERED, FINISHED, REPLANNED)  # rows that record an event
STATUSES = (*WORK, SETUP, *MARKS)
Key = tuple[str, int]  # a job, and the number of one of its operations


class Entry(NamedTuple):
    """One row. A field that does not apply is "" or 0, and a machine never repaired has an infinite end."""

    job: str
    operation: int  # counted from 1
    machine: str
    start: float
    end: float
    status: str = PLANNED
    # For an ordered operation, its time on each eligible machine. For a reported end, the open time that was left.
    times: Times | None = None

    @property
    def name(self) -> str:
        return f"{self.job} operation {self.operation}"


@dataclass(frozen=True)
class Schedule:
    entries: tuple[Entry, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "entries", tuple(self.entries))

    def having(self, *statuses: str) -> list[Entry]:
        return [entry for entry in self.entries if entry.status in statuses]

    @cached_property
    def operations(self) -> dict[Key, Entry]:
        """The row that finishes each operation, by job and operation number."""
        return {(entry.job, entry.operation): entry for entry in self.having(*COMPLETE)}

    @property
    def makespan(self) -> float:
        return max((entry.end for entry in self.operations.values()), default=0.0)

    @property
    def now(self) -> float:
        """The time of the last event that the schedule knows."""
        return max((entry.start for entry in self.having(*MARKS, KEPT)), default=0.0)

    @property
    def ordered_jobs(self) -> dict[str, Job]:
        jobs: dict[str, list[Times]] = {}
        for entry in sorted(self.having(ORDERED), key=lambda entry: (entry.start, entry.operation)):
            jobs.setdefault(entry.job, []).append(entry.times or {})
        return {name: from_ordered(rows) for name, rows in jobs.items()}


def by_machine(entries: Iterable[Entry]) -> dict[str, list[Entry]]:
    """Each machine's rows in order of time."""
    rows: dict[str, list[Entry]] = {}
    for entry in sorted(entries, key=attrgetter("start", "end")):
        rows.setdefault(entry.machine, []).append(entry)
    return rows
