"""The shop: jobs, the machines that can run each operation, what the machines draw, and a real plant's rules."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import cast

from fjsp.model import changeovers, limits
from fjsp.model.calendar import Calendar
from fjsp.model.changeovers import Changeover, Pairs
from fjsp.model.clock import Clock
from fjsp.model.errors import InputError, located, suggestion
from fjsp.model.groups import Groups, checked_groups, groups_by_machine, spread
from fjsp.model.hours import Closed, Hours, Shift, refuse_overlap
from fjsp.model.jobs import Job, Jobs, Operation, Times, families_in
from fjsp.model.names import check_name, natural_order
from fjsp.model.time import checked_time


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

    `machines` gives their order, and may name unused ones. Without `power`, no energy counts.
    With all the named fields at their defaults, and plain jobs, it is the paper's shop.
    """

    jobs: Jobs
    machines: Sequence[str] = ()
    power: Mapping[str, Power] | None = None
    _: KW_ONLY
    changeovers: Sequence[Changeover] = ()
    shifts: Sequence[Shift] = ()
    closed: Sequence[Closed] = ()
    groups: Groups = field(default_factory=dict)
    clock: Clock = Clock()

    def __post_init__(self) -> None:
        if not self.jobs:
            raise InputError("the shop has no jobs")
        limits.within(len(self.jobs), limits.JOBS, "jobs")
        limits.within(self.operation_count, limits.OPERATIONS, "operations")
        self._set(groups=checked_groups(self.groups))
        sizes = (sum(len(self.members(name)) for name in op) if self.groups else len(op) for op in self._operations())
        limits.within(sum(sizes), limits.OPTIONS, "machine options")
        order = {machine: index for index, machine in enumerate(self._all_machines())}
        jobs = {name: _checked_job(name, job, order, self.groups) for name, job in self.jobs.items()}
        self._set(machines=tuple(order), jobs=jobs)
        if sum(max(operation.values()) for operation in self._operations()) > limits.TIME:
            raise InputError(f"the operations' times add up to more than the limit of {limits.TIME:,.0f}")
        if self.power is not None:
            self._set(power=_checked_power(spread(self.power, self.groups), self.machines))
        self._check_tables()

    def _set(self, **values: object) -> None:
        vars(self).update(values)

    def _all_machines(self) -> list[str]:
        used = {machine for operation in self._operations() for machine in operation}
        grouped = [machine for members in self.groups.values() for machine in members]
        for machine in (*used, *self.machines, *grouped):
            check_name(machine, "machine")
        if len(set(self.machines)) < len(self.machines):
            raise InputError("a machine is listed twice")
        given = [machine for name in self.machines for machine in self.members(name)]
        machines = list(dict.fromkeys([*given, *grouped]))
        machines = machines if given else sorted({*grouped, *used} - self.groups.keys(), key=natural_order)
        limits.within(len(machines), limits.MACHINES, "machines")
        return machines

    def _check_tables(self) -> None:
        limits.within(len(self.shifts), limits.SHIFTS, "shifts")
        limits.within(len(self.closed), limits.CLOSED, "closed times")
        self._set(shifts=tuple(self.shifts), closed=tuple(self.closed))
        self._set(changeovers=changeovers.checked_changeovers(self.changeovers))
        known = (*self.machines, *self.groups)
        for table in ("changeovers", "shifts", "closed"):
            for name in sorted({row.machine for row in getattr(self, table)} - {"", *known}):
                raise InputError(f"{table}: unknown machine {name!r}. {suggestion(name, known)}")
        if self.shifts and self.clock.start is None:
            raise InputError("shifts need the day and hour of time 0: give the shop a clock with a start")
        _ = self.calendars, self.changeover_times  # each refuses rows that contradict one another

    @property
    def operation_count(self) -> int:
        return sum(map(len, self.jobs.values()))

    def _operations(self) -> Iterable[Times]:
        return (operation for operations in self.jobs.values() for operation in operations)

    @property
    def routes(self) -> Mapping[str, Job]:
        """`jobs`, under the type that they have once the shop is made."""
        return cast(Mapping[str, Job], self.jobs)

    def members(self, name: str) -> Sequence[str]:
        """The machines of a group, or the one machine of this name."""
        return self.groups.get(name, (name,))

    def family(self, job: str, operation: int) -> str:
        return self.routes[job][operation - 1].family or self.routes[job].family or job

    @cached_property
    def has_due_dates(self) -> bool:
        return any(job.due is not None for job in self.routes.values())

    @cached_property
    def has_setups(self) -> bool:
        return any(row.time for row in self.changeovers) or any(op.setup for job in self.routes.values() for op in job)

    @cached_property
    def changeover_times(self) -> Mapping[str, Pairs]:
        return changeovers.by_machine(self.changeovers, self.machines, self.groups, families_in(self.routes))

    @cached_property
    def hours(self) -> Mapping[str, Hours]:
        """A machine has its own shifts, or else its groups', or else those for all. Closed times add up."""
        shifts: dict[str, list[Shift]] = {}
        closed: dict[str, list[Closed]] = {}
        for shift in self.shifts:
            shifts.setdefault(shift.machine, []).append(shift)
        for each in self.closed:
            closed.setdefault(each.machine, []).append(each)
        member_of, hours = groups_by_machine(self.groups), {}
        for machine in self.machines:
            groups = member_of.get(machine, [])
            of_groups = {str(shift): shift for group in groups for shift in shifts.get(group, [])}
            own = shifts.get(machine) or of_groups.values() or shifts.get("", [])
            hours[machine] = Hours(
                tuple(own), tuple(c for name in ("", *groups, machine) for c in closed.get(name, []))
            )
        return hours

    @cached_property
    def calendars(self) -> Mapping[str, Calendar]:
        """Machines under the same rows share one."""
        shared: dict[Hours, Calendar] = {}
        spans = 0
        for hours in dict.fromkeys(self.hours.values()):
            refuse_overlap(hours.shifts)
            shared[hours] = Calendar(hours, self.clock)
            limits.within(spans := spans + len(shared[hours].opens), limits.OPEN_SPANS, "spans of open time")
        return {machine: shared[hours] for machine, hours in self.hours.items()}

    def with_power(self, power: Mapping[str, Power]) -> "Shop":
        """As `replace`, but without checking every job again."""
        shop = copy(self)
        shop._set(power=_checked_power(spread(power, self.groups), self.machines))
        return shop

    def with_jobs(self, jobs: Jobs) -> "Shop":
        """This shop with more jobs. A job that it has already must have the same times."""
        for job, operations in jobs.items():
            if job in self.jobs and list(self.jobs[job]) != [dict(spread(op, self.groups)) for op in operations]:
                raise InputError(f"the shop already has a different job named {job}")
        new = {job: operations for job, operations in jobs.items() if job not in self.jobs}
        return replace(self, jobs={**self.jobs, **new}) if new else self


def _checked_job(name: str, operations: Sequence[Times], order: Mapping[str, int], groups: Groups) -> Job:
    check_name(name, "job")
    if not operations:
        raise InputError(f"job {name} has no operations")
    terms = operations.terms if isinstance(operations, Job) else Job.terms
    if terms.family is not None:
        check_name(terms.family, "family")
    steps = [_checked_operation(f"{name} operation {n}", op, order, groups) for n, op in enumerate(operations, 1)]
    return Job(steps, *terms)


def _checked_operation(place: str, given: Times, order: Mapping[str, int], groups: Groups) -> Operation:
    if not given:
        raise InputError(f"{place}: no machine can run it")
    times, (setup, family) = given, (given.setup, given.family) if isinstance(given, Operation) else (0.0, None)
    if groups:
        with located(place):
            times, setup = spread(times, groups), spread(setup, groups) if isinstance(setup, Mapping) else setup
    for machine in times.keys() - order.keys():
        raise InputError(f"{place}: unknown machine {machine!r}. {suggestion(machine, order)}")
    checked = {m: checked_time(times[m], place) for m in sorted(times, key=order.__getitem__)}
    if isinstance(setup, Mapping):
        for machine in sorted(setup.keys() - times.keys()):
            raise InputError(f"{place}: it has a set-up on {machine!r}, which cannot run it")
        setup = {machine: checked_time(setup.get(machine, 0), place) for machine in checked}
        setup = setup if len(set(setup.values())) > 1 else max(setup.values())
    elif setup:
        setup = checked_time(setup, place)
    if family is not None:
        check_name(family, "family")
    return Operation(checked, setup, family)


def _checked_power(power: Mapping[str, Power], machines: Sequence[str]) -> dict[str, Power]:
    for machine in sorted(power.keys() - set(machines)):
        raise InputError(f"power is given for unknown machine {machine!r}. {suggestion(machine, machines)}")
    if missing := [machine for machine in machines if machine not in power]:
        raise InputError(f"no power is given for {', '.join(missing[:10])}")
    return {machine: power[machine] for machine in machines}
