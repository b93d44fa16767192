"""The shop: jobs, the machines that can run each operation, and what the machines draw."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real

from fjsp.model import limits
from fjsp.model.errors import InputError, suggestion
from fjsp.model.time import checked_time

Operation = Mapping[str, float]  # the time on each eligible machine
Jobs = Mapping[str, Sequence[Operation]]

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Power:
    """What a machine draws while it works, and while it waits between operations."""

    processing: float
    idle: float

    def __post_init__(self) -> None:
        for name, value in (("processing", self.processing), ("idle", self.idle)):
            if not isinstance(value, Real) or not 0 <= float(value) <= limits.POWER:
                raise InputError(f"{name} power must be between 0 and {limits.POWER:g}, not {value!r}")


@dataclass(frozen=True)
class Shop:
    """A flexible job shop, such as `Shop({"J1": [{"M1": 3, "M2": 4}, {"M2": 2}]})`.

    `machines` gives their order, and may name unused ones. Without `power`, only makespan counts.
    """

    jobs: Jobs
    machines: Sequence[str] = ()
    power: Mapping[str, Power] | None = None

    def __post_init__(self) -> None:
        if not self.jobs:
            raise InputError("the shop has no jobs")
        limits.within(len(self.jobs), limits.JOBS, "jobs")
        limits.within(self.operation_count, limits.OPERATIONS, "operations")
        limits.within(sum(map(len, self._operations())), limits.OPTIONS, "machine options")
        used = {machine for operation in self._operations() for machine in operation}
        for machine in (*used, *self.machines):
            check_name(machine, "machine")
        machines = tuple(self.machines) or tuple(sorted(used, key=natural_order))
        limits.within(len(machines), limits.MACHINES, "machines")
        order = {machine: index for index, machine in enumerate(machines)}
        if len(order) < len(machines):
            raise InputError("a machine is listed twice")
        object.__setattr__(self, "machines", machines)
        object.__setattr__(self, "jobs", {job: _checked_job(job, ops, order) for job, ops in self.jobs.items()})
        if sum(max(operation.values()) for operation in self._operations()) > limits.TIME:
            raise InputError(f"the operations' times add up to more than the limit of {limits.TIME:,.0f}")
        if self.power is not None:
            object.__setattr__(self, "power", _checked_power(self.power, machines))

    @property
    def operation_count(self) -> int:
        return sum(map(len, self.jobs.values()))

    def _operations(self) -> Iterable[Operation]:
        return (operation for operations in self.jobs.values() for operation in operations)

    def with_jobs(self, jobs: Jobs) -> "Shop":
        """This shop with more jobs. A job that it has already must be the same."""
        for job, operations in jobs.items():
            if job in self.jobs and list(self.jobs[job]) != list(operations):
                raise InputError(f"the shop already has a different job named {job}")
        return self if jobs.keys() <= self.jobs.keys() else replace(self, jobs={**self.jobs, **jobs})


def natural_order(name: str) -> list[tuple[int, str]]:
    """A sort key that puts M2 before M10."""
    parts = re.split(r"([0-9]+)", name)
    return [(int(part), part) if index % 2 else (0, part) for index, part in enumerate(parts)]


def check_name(name: str, kind: str) -> None:
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"a {kind} needs a name in text, not {name!r}")
    if len(name) > limits.NAME_LENGTH:
        raise InputError(f"the {kind} name {name[:20]!r}… is longer than {limits.NAME_LENGTH} characters")
    if _UNPRINTABLE.search(name):
        raise InputError(f"the {kind} name {name!r} holds a control character")


def _checked_job(job: str, operations: Sequence[Operation], order: Mapping[str, int]) -> tuple[Operation, ...]:
    check_name(job, "job")
    if not operations:
        raise InputError(f"job {job} has no operations")
    checked = []
    for number, times in enumerate(operations, 1):
        place = f"{job} operation {number}"
        if not times:
            raise InputError(f"{place}: no machine can run it")
        for machine in times.keys() - order.keys():
            raise InputError(f"{place}: unknown machine {machine!r}. {suggestion(machine, order)}")
        checked.append({m: checked_time(times[m], place) for m in sorted(times, key=order.__getitem__)})
    return tuple(checked)


def _checked_power(power: Mapping[str, Power], machines: Sequence[str]) -> dict[str, Power]:
    for machine in sorted(power.keys() - set(machines)):
        raise InputError(f"power is given for unknown machine {machine!r}. {suggestion(machine, machines)}")
    if missing := [machine for machine in machines if machine not in power]:
        raise InputError(f"no power is given for {', '.join(missing[:10])}")
    return {machine: power[machine] for machine in machines}
