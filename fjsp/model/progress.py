"""What the floor reports of its operations."""

from dataclasses import KW_ONLY, dataclass, field
from numbers import Real

from fjsp.model import limits
from fjsp.model.errors import InputError, suggestion
from fjsp.model.names import check_name
from fjsp.model.time import checked_time

STATES = IS_DONE, IS_RUNNING, IS_OPEN = "done", "running", "open"


@dataclass(frozen=True)
class Progress:
    """How far one operation is, such as `Progress("A", 20, "running", machine="L2", done=30)`.

    `operation` is the routing's own number or name. `start` and `end` are when it really ran, and may be negative.
    `done` counts the pieces that are finished, and `remaining` is the open time that is left.
    `worker` is who really ran it, or runs it.
    """

    job: str
    operation: int | str
    status: str | None = None  # None: as the other fields imply
    _: KW_ONLY
    machine: str | None = None
    worker: str | None = None
    start: float | None = None
    end: float | None = None
    done: float | None = None
    remaining: float | None = None
    place: str = field(default="", compare=False, repr=False)  # where it was read, for messages

    def __post_init__(self) -> None:
        check_name(self.job, "job")
        if self.worker is not None:
            check_name(self.worker, "worker")
        if self.status not in (None, *STATES):
            raise InputError(f"unknown status {self.status!r}. {suggestion(str(self.status), STATES)}")
        for name in ("start", "end"):
            if (time := getattr(self, name)) is not None:
                sign = -1 if isinstance(time, Real) and float(time) < 0 else 1
                object.__setattr__(self, name, sign * checked_time(sign * time, f"the {name}"))
        if self.remaining is not None:
            object.__setattr__(self, "remaining", checked_time(self.remaining, "the time that remains"))
        is_count = isinstance(self.done, Real) and not isinstance(self.done, bool)
        if self.done is not None and not (is_count and 0 <= self.done <= limits.QUANTITY):
            raise InputError(f"the pieces done must be between 0 and {limits.QUANTITY:,.0f}, not {self.done!r}")
        if self.start is not None and self.end is not None and self.end < self.start:
            raise InputError(f"{self.job} operation {self.operation} ends before it starts")
