"""The shop: jobs, the machines that can run each operation, what the machines draw, and a real plant's rules."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import cast

from fjsp.model import changeovers, limits
from fjsp.model.assemblies import parts_first
from fjsp.model.calendar import Calendar, Calendars
from fjsp.model.changeovers import Changeover, Pairs
from fjsp.model.clock import Clock
from fjsp.model.errors import InputError, located, suggestion
from fjsp.model.groups import Groups, checked_groups, spread
from fjsp.model.hours import Closed, Hours, Shift, hours_of
from fjsp.model.jobs import Job, Jobs, Operation, Times, families_in
from fjsp.model.names import check_name, natural_order
from fjsp.model.power import Power, checked_power
from fjsp.model.progress import Progress
from fjsp.model.routing import checked_job, on_machines
from fjsp.model.staff import Crew, Staff, checked_staff, crews_of
from fjsp.model.time import RESOLUTION, on_grid
from fjsp.model.travel import RELEASE, Travel, TravelTimes, between_machines, checked_travel


@dataclass(frozen=True)
class Shop:
    """A flexible job shop, such as `Shop({"J1": [{"M1": 3, "M2": 4}, {"M2": 2}]})`.

    `machines` gives their order, and may name unused ones. Without `power`, no energy counts.
    `suppliers` are machines that run any number of operations at once. `speeds` divide the times on a machine.
    `staff` says who sets up and who runs the machines. A worker may have `shifts` and `closed` times of their own.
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
    staff: Sequence[Staff] = ()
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
        jobs = {name: checked_job(name, job, order, self.groups) for name, job in self.jobs.items()}
        self._set(machines=tuple(order), jobs=parts_first(jobs))
        self._set(suppliers=self._checked_suppliers(), speeds=self._checked_speeds())
        if sum(max(op.values()) + op.wait for job in self.routes.values() for op in job) > limits.TIME:
            raise InputError(f"the operations' times add up to more than the limit of {limits.TIME:,.0f}")
        if self.power is not None:
            self._set(power=checked_power(self.power, self.machines, self.groups, self.suppliers))
        self._set(progress=tuple(self.progress))
        self._set(staff=checked_staff(self.staff))
        self._check_tables()
        if self.workers:
            self._check_workers()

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

    def _refuse_unknown(self, table: str, names: Iterable[str], workers: Sequence[str] = ()) -> None:
        known, kind = (*self.machines, *self.groups, *workers), "machine or worker" if workers else "machine"
        for name in sorted(set(names).difference(known), key=str):
            raise InputError(f"{table}: unknown {kind} {name!r}. {suggestion(str(name), known)}")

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

    def _check_tables(self) -> None:
        limits.within(len(self.shifts), limits.SHIFTS, "shifts")
        limits.within(len(self.closed), limits.CLOSED, "closed times")
        self._set(shifts=tuple(self.shifts), closed=tuple(self.closed), travel=checked_travel(self.travel))
        self._set(changeovers=changeovers.checked_changeovers(self.changeovers))
        for table, workers in (("changeovers", ()), ("staff", ()), ("shifts", self.workers), ("closed", self.workers)):
            self._refuse_unknown(table, {row.machine for row in getattr(self, table)} - {""}, workers)
        self._refuse_unknown("travel", {name for row in self.travel for name in row[:2]} - {RELEASE})
        for name in sorted({row.machine for row in self.changeovers if row.time}):
            if set(self.members(name)) <= set(self.suppliers):
                raise InputError(f"changeovers: {name} runs any number of operations at once, so it has no changeovers")
        if self.shifts and self.clock.start is None:
            raise InputError("shifts need the day and hour of time 0: give the shop a clock with a start")
        _ = self.calendars, self.changeover_times, self.travel_times  # each refuses rows that contradict one another

    def _check_workers(self) -> None:
        limits.within(len(self.workers), limits.CREW, "workers")
        for worker in self.workers:
            check_name(worker, "worker")
        for name in sorted(set(self.workers) & {*self.machines, *self.groups}):
            raise InputError(
                f"{name} is both a worker and a {'group' if name in self.groups else 'machine'}. Rename one"
            )
        for machine, crew in self.crews.items():
            for duty, workers in (("sets up", crew.setters * self.has_setups), ("runs", crew.operators)):
                if workers and not any(self.calendar(machine, worker).weekly_work for worker in workers):
                    raise InputError(f"staff: nobody who {duty} {machine} has any weekly hours in common with it")
        options = 0
        for name, job in self.nominal_routes.items():
            for number, operation in enumerate(job, 1):
                options += self._options_of((name, number), operation)
        limits.within(options, limits.OPTIONS, "options of machine and worker")

    def _options_of(self, key: tuple[str, int], operation: Operation) -> int:
        place, crews = f"{key[0]} operation {key[1]}", {machine: self.crew(key, machine) for machine in operation}
        for machine in self.suppliers:
            if machine in crews and crews[machine].setters and operation.setup_on(machine):
                raise InputError(
                    f"{place}: {machine} runs any number of operations at once, so no worker can make its set-ups. "
                    "Give its staff the duty 'run', or add the set-up to the time"
                )
        runs = sum(len(crew.operators) or 1 for crew in crews.values())
        setups = sum(len(crew.setters) for crew in crews.values()) * self.has_setups
        with located(place):
            limits.within(max(runs, setups), limits.PAIRS, "pairs of machine and worker")
        return runs + setups

    @cached_property
    def workers(self) -> tuple[str, ...]:
        """Those of `staff`, and then those who only have times of their own."""
        operations = (op for job in self.nominal_routes.values() for op in job if op.workers)
        timed = {worker for op in operations for times in op.workers.values() for worker in times}
        return tuple(dict.fromkeys([*(row.worker for row in self.staff), *sorted(timed, key=_by_name)]))

    @cached_property
    def crews(self) -> Mapping[str, Crew]:
        """Of the machines that `staff` names."""
        return crews_of(self.staff, self.groups, [name for name in self.machines if name not in self.suppliers])

    def crew(self, key: tuple[str, int], machine: str) -> Crew:
        """For one operation. Workers with times for it run it, and also set up a machine that has no staff."""
        named, staff = tuple(self.nominal_routes[key[0]][key[1] - 1].workers.get(machine, ())), self.crews.get(machine)
        return Crew(named, named) if staff is None else Crew(staff.setters, named or staff.operators)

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
            return job.with_operations(op.retimed(time_on) for op in job)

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
        """By machine, and then by worker."""
        return hours_of((*self.machines, *self.workers), self.shifts, self.closed, self.groups, self.suppliers)

    @cached_property
    def calendars(self) -> Calendars:
        """By machine, and then by worker."""
        return Calendars(self.hours, self.clock)

    def calendar(self, machine: str, worker: str = "") -> Calendar:
        """When work can go on: while the machine is open, and its worker is there."""
        return self.calendars.in_common(machine, worker) if worker else self.calendars[machine]

    def with_power(self, power: Mapping[str, Power], unit: str | None = None) -> "Shop":
        """As `replace`, but without checking every job again."""
        shop = copy(self)
        shop._set(power=checked_power(power, self.machines, self.groups, self.suppliers), power_unit=unit)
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
        if list(own) != [dict(on_machines(Operation.of(op), self.groups)) for op in given]:
            return False
        pairs = zip(own, given, strict=True)
        return all(ours.wait == on_grid(theirs.wait) for ours, theirs in pairs if isinstance(theirs, Operation))


def _by_name(worker: object) -> list[tuple[int, str]]:
    """One that is no text is refused later."""
    return natural_order(str(worker))
