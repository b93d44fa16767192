"""What can happen to a shop while it works."""

from copy import copy
from dataclasses import dataclass, field
from numbers import Integral
from typing import Self

from fjsp.model.clock import Clock
from fjsp.model.errors import InputError
from fjsp.model.jobs import Jobs
from fjsp.model.schedule import Entry
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, checked_time, text


@dataclass(frozen=True)
class _Event:
    time: float
    # Where the event was read, for messages.
    place: str = field(default="", kw_only=True, compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "time", checked_time(self.time, "the event's time"))

    def __str__(self) -> str:
        return self.describe(Clock())

    def describe(self, clock: Clock) -> str:
        raise NotImplementedError

    def describe_in(self, shop: Shop) -> str:
        """Only the shop knows whether a name is a machine's or a worker's."""
        return self.describe(shop.clock)

    def changed(self, **fields: object) -> Self:
        """A copy whose fields are not checked, so that its times may lie before the start."""
        event = copy(self)
        vars(event).update(fields)
        return event

    def _set_until(self, until: float | None) -> None:
        until = NEVER if until is None or until == NEVER else checked_time(until, "until")
        if until < self.time:
            raise InputError(
                f"until ({text(until)}) is before the event ({text(self.time)}): give a time, not a length"
            )
        object.__setattr__(self, "until", until)


@dataclass(frozen=True)
class Breakdown(_Event):
    """A machine stops until it is repaired, or a worker is absent until then. For one that is down, it revises that."""

    machine: str
    until: float = NEVER

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set_until(self.until)

    def describe(self, clock: Clock) -> str:
        if self.until == NEVER:
            return f"{self.machine} lost at {clock.text(self.time)}"
        return f"{self.machine} down {clock.span(self.time, self.until)}"

    def describe_in(self, shop: Shop) -> str:
        if self.machine in shop.workers:
            return absence(shop.clock, self.machine, self.time, self.until)
        return self.describe(shop.clock)


def absence(clock: Clock, worker: str, start: float, end: float) -> str:
    if end == NEVER:
        return f"{worker} absent from {clock.text(start)}, with no return"
    return f"{worker} absent {clock.span(start, end)}"


@dataclass(frozen=True)
class Order(_Event):
    """New jobs arrive."""

    jobs: Jobs

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "jobs", Shop(self.jobs).jobs)

    def describe(self, clock: Clock) -> str:
        names = ", ".join(self.jobs) if len(self.jobs) <= 3 else f"{len(self.jobs)} jobs"
        return f"{names} ordered at {clock.text(self.time)}"


@dataclass(frozen=True)
class Hold(_Event):
    """A job starts no operation before `until`. For a job on hold, this revises the time."""

    job: str
    until: float

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set_until(self.until)
        if self.until == NEVER:
            raise InputError("a hold needs an 'until' time. To drop the job, use 'cancel'")

    def describe(self, clock: Clock) -> str:
        return f"{self.job} on hold {clock.span(self.time, self.until)}"


@dataclass(frozen=True)
class Cancel(_Event):
    """A job's operations that have not begun are dropped."""

    job: str

    def describe(self, clock: Clock) -> str:
        return f"{self.job} cancelled at {clock.text(self.time)}"


@dataclass(frozen=True)
class Finish(_Event):
    """A job's operation really ends at `until`, which is later or sooner than planned.

    `operation`, counted from 1, or `machine` says which. With neither, it is the last that has begun by the plan.
    """

    job: str
    until: float
    operation: int | None = None
    machine: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set_until(self.until)
        if self.until == NEVER:
            raise InputError("a finish needs an 'until' time. For 'finished now', repeat the event's time")
        if self.operation is not None and not (isinstance(self.operation, Integral) and self.operation >= 1):
            raise InputError(f"a finish counts its operation from 1, as the schedule does, not {self.operation!r}")

    def may_mean(self, row: Entry) -> bool:
        return row.job == self.job and self.operation in (None, row.operation) and self.machine in (None, row.machine)

    @property
    def subject(self) -> str:
        name = f"{self.job} operation {self.operation}" if self.operation else f"{self.job}'s operation"
        return f"{name} on {self.machine}" if self.machine else name

    def describe(self, clock: Clock) -> str:
        if self.until == self.time:
            return f"{self.subject} finished at {clock.text(self.time)}"
        return f"{self.subject} runs on {clock.span(self.time, self.until)}"


@dataclass(frozen=True)
class Replan(_Event):
    """Nothing happened on the floor, but all that has not begun is planned anew."""

    def describe(self, clock: Clock) -> str:
        return f"replanned at {clock.text(self.time)}"


Event = Breakdown | Order | Hold | Cancel | Finish | Replan
