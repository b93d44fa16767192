"""The shop: jobs, the machines that can run each operation, what the machines draw, and a real plant's rules."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import cast

from fjsp.model import changeovers, limits
from fjsp.model.assemblies import checked_links, parts_first
from fjsp.model.calendar import Calendar
from fjsp.model.changeovers import Changeover, Pairs
from fjsp.model.clock import Clock
from fjsp.model.errors import InputError, located, suggestion
from fjsp.model.groups import Groups, checked_groups, groups_by_machine, spread
from fjsp.model.hours import Closed, Hours, Shift, refuse_overlap
from fjsp.model.jobs import Job, Jobs, Operation, Times, families_in
from fjsp.model.names import check_name, natural_order
from fjsp.model.progress import Progress
from fjsp.model.time import RESOLUTION, checked_time, on_grid
from fjsp.model.travel import RELEASE, Travel, TravelTimes, between_machines, checked_travel


@dataclass(frozen=True)
class Power:
    """What a machine draws while it works, and while it waits between operations."""

    processing: float
    idle: float

    def __post_init__(self) -> None:
        for name, value in (("processing", self.processing), ("idle", self.idle)):
            if not isinstance(value, Real) or not 0 <= float(value) <= limits.POWER:
                raise InputError(f"{name} power must be between 0 and {limits.POWER:g}, not {value!r}")


_FILLED_IN = Power(0, 0)  # for a supplier. A copy of the shop knows by this very object that nobody stated it


@dataclass(frozen=True)
class Shop:
    """A flexible job shop, such as `Shop({"J1": [{"M1": 3, "M2": 4}, {"M2": 2}]})`.

    `machines` gives their order, and may name unused ones. Without `power`, no energy counts.
    `suppliers` are machines that run any number of operations at once. `speeds` divide the times on a machine.
    `progress` says how far the work is. `details` holds, by job, what else an order says, such as its "part".
    Jobs are put behind those that they need. One that the shop does not have may be needed only in a live plan.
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
    travel: Sequence[Travel] = ()
    suppliers: Sequence[str] = ()
    speeds: Mapping[str, float] = field(default_factory=dict)
    progress: Sequence[Progress] = ()
    details: Mapping[str, Mapping[str, object]] = field(default_factory=dict, compare=False, repr=False)
    power_unit: str | None = field(default=None, compare=False, repr=False)  # "W" or "kW", where it is known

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
        self._set(machines=tuple(order), jobs=parts_first(jobs))
        self._set(suppliers=self._checked_suppliers(), speeds=self._checked_speeds())
        if sum(max(op.values()) + op.wait for job in self.routes.values() for op in job) > limits.TIME:
            raise InputError(f"the operations' times add up to more than the limit of {limits.TIME:,.0f}")
        if self.power is not None:
            self._set(power=self._checked_power(self.power))
        self._set(progress=tuple(self.progress))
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

    def _refuse_unknown(self, table: str, names: Iterable[str]) -> None:
        known = (*self.machines, *self.groups)
        for name in sorted(set(names).difference(known), key=str):
            raise InputError(f"{table}: unknown machine {name!r}. {suggestion(str(name), known)}")

    def _checked_suppliers(self) -> tuple[str, ...]:
        if isinstance(self.suppliers, str):
            raise InputError("the suppliers need a list of machines")
        self._refuse_unknown("suppliers", given := list(self.suppliers))
        named = {machine for name in given for machine in self.members(name)}
        return tuple(machine for machine in self.machines if machine in named)

    def _checked_speeds(self) -> dict[str, float]:
        self._refuse_unknown("speeds", self.speeds)
        least, most = limits.SPEEDS
        for name, speed in self.speeds.items():
            if isinstance(speed, bool) or not isinstance(speed, Real) or not least <= float(speed) <= most:
                raise InputError(f"the speed of {name} must be between {least} and {most:,}, not {speed!r}")
        speeds = spread(self.speeds, self.groups)
        return {machine: float(speeds[machine]) for machine in self.machines if speeds.get(machine, 1) != 1}

    def _checked_power(self, given: Mapping[str, Power]) -> dict[str, Power]:
        """A supplier needs none, as it draws nothing from the shop."""
        stated = {name: power for name, power in given.items() if power is not _FILLED_IN}
        power = {**dict.fromkeys(self.suppliers, _FILLED_IN), **spread(stated, self.groups)}
        for machine in sorted(power.keys() - set(self.machines)):
            raise InputError(f"power is given for unknown machine {machine!r}. {suggestion(machine, self.machines)}")
        if missing := [machine for machine in self.machines if machine not in power]:
            raise InputError(f"no power is given for {', '.join(missing[:10])}")
        return {machine: power[machine] for machine in self.machines}

    def _check_tables(self) -> None:
        limits.within(len(self.shifts), limits.SHIFTS, "shifts")
        limits.within(len(self.closed), limits.CLOSED, "closed times")
        self._set(shifts=tuple(self.shifts), closed=tuple(self.closed), travel=checked_travel(self.travel))
        self._set(changeovers=changeovers.checked_changeovers(self.changeovers))
        for table in ("changeovers", "shifts", "closed"):
            self._refuse_unknown(table, {row.machine for row in getattr(self, table)} - {""})
        self._refuse_unknown("travel", {name for row in self.travel for name in row[:2]} - {RELEASE})
        for name in sorted({row.machine for row in self.changeovers if row.time}):
            if set(self.members(name)) <= set(self.suppliers):
                raise InputError(f"changeovers: {name} runs any number of operations at once, so it has no changeovers")
        if self.shifts and self.clock.start is None:
            raise InputError("shifts need the day and hour of time 0: give the shop a clock with a start")
        _ = self.calendars, self.changeover_times, self.travel_times  # each refuses rows that contradict one another

    @property
    def operation_count(self) -> int:
        return sum(map(len, self.jobs.values()))

    def _operations(self) -> Iterable[Times]:
        return (operation for operations in self.jobs.values() for operation in operations)

    @property
    def nominal_routes(self) -> Mapping[str, Job]:
        """`jobs`, under the type that they have once the shop is made. Files hold these."""
        return cast(Mapping[str, Job], self.jobs)

    @cached_property
    def routes(self) -> Mapping[str, Job]:
        """The jobs as the machines run them: each time is divided by its machine's speed."""
        if not self.speeds:
            return self.nominal_routes
        return {name: self._at_speed(name, job) for name, job in self.nominal_routes.items()}

    def _at_speed(self, name: str, job: Job) -> Job:
        def time_on(machine: str, time: float) -> float:
            return max(on_grid(time / self.speeds.get(machine, 1)), RESOLUTION if time else 0)

        with located(f"{name}, at the machines' speeds"):
            return job.with_operations(op.replace({m: time_on(m, time) for m, time in op.items()}) for op in job)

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
    def has_waits(self) -> bool:
        return any(op.wait for job in self.routes.values() for op in job)

    @cached_property
    def has_assemblies(self) -> bool:
        """Whether any job is no plain chain of operations, or needs another."""
        return any(op.after is not None or op.needs for job in self.nominal_routes.values() for op in job)

    def predecessors(self, key: tuple[str, int]) -> list[tuple[str, int]]:
        """The operations that one waits for: in its job, and the last ones of the shop's jobs that it needs."""
        jobs, (name, number) = self.nominal_routes, key
        parts = (part for part in jobs[name][number - 1].needs if part in jobs)
        return [
            *((name, n) for n in jobs[name].before(number)),
            *((part, n) for part in parts for n in jobs[part].lasts),
        ]

    @property
    def has_lags(self) -> bool:
        """Whether time must pass anywhere between two operations of a job, or before its first or after its last."""
        return self.has_waits or bool(self.travel_times)

    @cached_property
    def changeover_times(self) -> Mapping[str, Pairs]:
        """A supplier has none."""
        found = changeovers.by_machine(self.changeovers, self.machines, self.groups, families_in(self.routes))
        return found | dict.fromkeys(self.suppliers, {})

    @cached_property
    def travel_times(self) -> TravelTimes:
        """By pair of machines, with "" for a job's release. A pair that is missing takes no time."""
        return between_machines(self.travel, self.groups)

    @cached_property
    def hours(self) -> Mapping[str, Hours]:
        """A machine has its own shifts, or else its groups', or else those for all. Closed times and overtime add up.

        The rows for all machines are the shop's own hours, so they do not bind a supplier.
        """
        shifts: dict[str, list[Shift]] = {}
        overtime: dict[str, list[Shift]] = {}
        closed: dict[str, list[Closed]] = {}
        for shift in self.shifts:
            (overtime if shift.day else shifts).setdefault(shift.machine, []).append(shift)
        for each in self.closed:
            closed.setdefault(each.machine, []).append(each)
        member_of, hours = groups_by_machine(self.groups), {}
        for machine in self.machines:
            groups = member_of.get(machine, [])
            everyone = () if machine in self.suppliers else ("",)
            of_groups = {str(shift): shift for group in groups for shift in shifts.get(group, [])}
            of_all = [shift for name in everyone for shift in shifts.get(name, [])]
            own_shifts = shifts.get(machine) or of_groups.values() or of_all
            names = (*everyone, *groups, machine)
            own_overtime = [shift for name in names for shift in overtime.get(name, [])]
            own_closed = [each for name in names for each in closed.get(name, [])]
            hours[machine] = Hours((*own_shifts, *own_overtime), tuple(own_closed))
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

    def with_power(self, power: Mapping[str, Power], unit: str | None = None) -> "Shop":
        """As `replace`, but without checking every job again."""
        shop = copy(self)
        shop._set(power=self._checked_power(power), power_unit=unit)
        return shop

    def with_reports(
        self, progress: Iterable[Progress] | None = None, details: Mapping[str, Mapping[str, object]] | None = None
    ) -> "Shop":
        """As `replace`, but without checking every job again."""
        shop = copy(self)
        shop._set(progress=self.progress if progress is None else tuple(progress))
        shop._set(details=self.details if details is None else details)
        return shop

    def with_jobs(self, jobs: Jobs) -> "Shop":
        """This shop with more jobs. A job that it has already must have the same times and waits."""
        for job, operations in jobs.items():
            if job in self.jobs and not self._is_same_work(self.nominal_routes[job], operations):
                raise InputError(f"the shop already has a different job named {job}")
        new = {job: operations for job, operations in jobs.items() if job not in self.jobs}
        return replace(self, jobs={**self.jobs, **new}) if new else self

    def _is_same_work(self, own: Job, given: Sequence[Times]) -> bool:
        """A plain mapping says nothing of a wait."""
        if list(own) != [dict(spread(op, self.groups)) for op in given]:
            return False
        pairs = zip(own, given, strict=True)
        return all(ours.wait == on_grid(theirs.wait) for ours, theirs in pairs if isinstance(theirs, Operation))


_PLAIN = Operation({})


def _checked_job(name: str, operations: Sequence[Times], order: Mapping[str, int], groups: Groups) -> Job:
    check_name(name, "job")
    if not operations:
        raise InputError(f"job {name} has no operations")
    terms = operations.terms if isinstance(operations, Job) else Job.terms
    if terms.family is not None:
        check_name(terms.family, "family")
    steps = [_checked_operation(f"{name} operation {n}", op, order, groups) for n, op in enumerate(operations, 1)]
    return Job(checked_links(name, steps), *terms)


def _checked_operation(place: str, given: Times, order: Mapping[str, int], groups: Groups) -> Operation:
    if not given:
        raise InputError(f"{place}: no machine can run it")
    fields = given if isinstance(given, Operation) else _PLAIN
    times = given
    setup: float | Times = fields.setup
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
    if fields.family is not None:
        check_name(fields.family, "family")
    wait = fields.wait and checked_time(fields.wait, f"the wait after {place}")
    return fields.replace(checked, setup=setup, wait=wait)
