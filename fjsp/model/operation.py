"""An operation: the plain dict of times that a shop may be given, with named fields beside it."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from fjsp.model.errors import InputError

Times = Mapping[str, float]  # an operation's time on each eligible machine
_DESCRIBING = ("label", "name", "per_piece")


class Operation(dict[str, float]):
    """The time on each eligible machine or group, such as `Operation({"M1": 3, "M2": 4}, setup=2)`.

    Where the time depends on who runs it, a machine has one for each worker: `{"M1": {"Ann": 3, "Bob": 4}}`. Those
    are then in `workers`, and the machine's own is the shortest.
    `setup` comes before the operation whatever ran before, and may differ by machine. `family` overrules the job's.
    `wait` must pass after it, on the clock, before the job goes on or ends.
    `after` has the places, counted from 1, of the operations of its job that must end first. With None, that is the
    one before. `needs` names the jobs that must be complete first.
    `label` and `name` are the routing's own number and words for it. `per_piece` says that its times, which are for
    the whole quantity, grow with that quantity. These three describe the work, so they do not count in comparisons.
    """

    setup: float | dict[str, float] = 0.0
    family: str | None = None
    wait: float = 0.0
    after: tuple[int, ...] | None = None
    needs: tuple[str, ...] = ()
    workers: Mapping[str, Times] = {}  # by machine
    label: str | None = None  # None: its place in the job
    name: str | None = None
    per_piece: bool = False

    def __init__(
        self,
        times: Mapping[str, float | Times],
        setup: float | Times = 0.0,
        family: str | None = None,
        wait: float = 0.0,
        *,
        after: Iterable[int] | None = None,
        needs: Iterable[str] | str = (),
        workers: Mapping[str, Times] | None = None,
        label: int | str | None = None,
        name: str | None = None,
        per_piece: bool = False,
    ) -> None:
        super().__init__(times)  # type: ignore[arg-type]
        if workers or dict in map(type, self.values()):
            self._add_workers({m: own for m, own in times.items() if isinstance(own, dict)} | dict(workers or {}))
        if setup:  # set only where they differ from the class's, which keeps a plain shop small
            self.setup = dict(setup) if isinstance(setup, Mapping) else setup
        if family is not None:
            self.family = family
        if wait:
            self.wait = wait
        if after is not None:
            self.after = tuple(after)
        if needs:
            self.needs = (needs,) if isinstance(needs, str) else tuple(needs)
        if label is not None:
            self.label = str(label)
        if name is not None:
            self.name = name
        if per_piece:
            self.per_piece = True

    def _add_workers(self, workers: Mapping[str, Times]) -> None:
        try:
            self.workers = {machine: dict(times) for machine, times in workers.items()}
            self.update({machine: min(times.values()) for machine, times in self.workers.items()})
        except (TypeError, ValueError):
            raise InputError("times by worker need a number for each worker, as in {'M1': {'Ann': 3}}") from None

    def replace(self, times: Times | None = None, **fields: Any) -> "Operation":
        """A copy with other times or fields. It keeps all the rest, so no caller needs to know every field.

        The workers' times on a machine change in step with its own.
        """
        if self.workers and times is not None and "workers" not in fields:
            fields["workers"] = {m: _in_step(own, times[m]) for m, own in self.workers.items() if m in times}
        return Operation(self if times is None else times, **(vars(self) | fields))

    def retimed(self, time: Callable[[str, float], float]) -> "Operation":
        """A copy in which each time, also a worker's, is this function of its machine and itself."""
        workers = {m: {worker: time(m, each) for worker, each in own.items()} for m, own in self.workers.items()}
        return self.replace({machine: time(machine, each) for machine, each in self.items()}, workers=workers)

    def time_on(self, machine: str, worker: str = "") -> float:
        """The machine's own, unless the worker has one."""
        return self.workers[machine].get(worker, self[machine]) if machine in self.workers else self[machine]

    @classmethod
    def of(cls, times: Times) -> "Operation":
        return times if isinstance(times, Operation) else cls(times)

    def setup_on(self, machine: str) -> float:
        return self.setup.get(machine, 0.0) if isinstance(self.setup, dict) else self.setup

    @property
    def rules(self) -> dict[str, Any]:
        """The fields that are given, without those that only describe it."""
        return {name: value for name, value in vars(self).items() if name not in _DESCRIBING}

    def __eq__(self, other: object) -> bool:
        """A plain mapping says nothing of the fields, so only its times count."""
        return super().__eq__(other) is True and (not isinstance(other, Operation) or self.rules == other.rules)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __repr__(self) -> str:
        return with_fields("Operation", super().__repr__(), vars(self))


def _in_step(times: Times, shortest: float | Times) -> Times:
    if isinstance(shortest, Mapping):
        return shortest
    old = min(times.values())
    return {worker: round(time * shortest / old if old else time + shortest, 4) for worker, time in times.items()}


def with_fields(name: str, plain: str, fields: Mapping[str, object]) -> str:
    return f"{name}({plain}, {', '.join(f'{key}={value!r}' for key, value in fields.items())})" if fields else plain
