"""The one problem that every solver solves."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fjsp.model.arrays import NONE, Floats, Ints, Lateness, Prices, Tasks, Timetable, ints
from fjsp.model.arrivals import Parts
from fjsp.model.backlog import Backlog
from fjsp.model.jobs import JOIN
from fjsp.model.measures import deliveries, energy, tardiness
from fjsp.model.objective import Objective
from fjsp.model.plant import STAFFED, Plant
from fjsp.model.plant_rows import in_plant, staffed_setups
from fjsp.model.schedule import MARKS, PLANNED, SETUP, Entry, Key, Schedule
from fjsp.model.tasks import owners
from fjsp.model.time import TICKS, from_ticks, ticks

_FIRST = 100  # in the sum of the weights. The scaled terms of a schedule worth having are near 1 or below


@dataclass(frozen=True, eq=False)
class Problem:
    """The remaining operations, when jobs and machines are free, what is fixed, and the cost to minimise."""

    backlog: Backlog
    tasks: Tasks
    objective: Objective
    plant: Plant
    # With pins or frozen work: the old plan, delayed, and made to keep them. Or else a plan for a search to go on from.
    old_timetable: Timetable | None = None
    until_on_time: bool = False  # a search may stop once the tardiness meets its bound
    # For a front, and heeded by `exact` alone, which then needs an `old_timetable` that obeys them.
    most_changes: int | None = None  # to the work lists
    on_steps: bool = False  # no start between two steps is wanted

    @property
    def tardiness_unit(self) -> float:
        """The tardiness of one unit of weight for one step."""
        return self.tasks.step * self.plant.weight_unit / TICKS**2

    @cached_property
    def prices(self) -> Prices:
        """The objective in linear form."""
        objective, tasks = self.objective, self.tasks
        step, makespan = tasks.step / TICKS, objective.makespan
        per_time = objective.makespan_weight / makespan.width
        per_energy, least_energy = 0.0, 0.0
        if objective.energy:
            per_energy, least_energy = objective.weights.energy / objective.energy.width, objective.energy.low
        use = energy_prices(self.backlog, tasks)
        return Prices(
            constant=per_time * (self.backlog.now - makespan.low) + per_energy * (use.constant - least_energy),
            makespan=per_time * step,
            option=per_energy * use.option + objective.per_move * self.is_move,
            idle=per_energy * use.idle,
            shift=objective.per_move * step / objective.shift_unit,
        )

    @cached_property
    def lateness(self) -> Lateness:
        objective, weights = self.objective, self.objective.weights
        if not objective.tardiness:
            return Lateness(0.0, 0.0, False)
        unit = self.tardiness_unit
        fixed = tardiness(deliveries(self.backlog.shop, self.backlog.fixed))
        least = float(round((objective.tardiness.low - fixed) / unit))
        if weights.tardiness is None:
            others = objective.makespan_weight + weights.energy + weights.stability
            return Lateness(_FIRST * float(others), least, True)  # for a whole number, the kernels would compile anew
        return Lateness(weights.tardiness * unit / objective.tardiness.width, least, False)

    @property
    def is_real(self) -> np.ndarray:
        """For each option, whether it is work on a machine of the shop: no set-up, and not where a job's ends join."""
        return (self.tasks.machine < len(self.backlog.shop.machines)) & self.plant.is_work[owners(self.tasks)]

    @cached_property
    def is_move(self) -> Floats:
        """For each option, 1 if taking it moves the operation to another machine or from one worker to another."""
        moves, plant = is_move(self.tasks), self.plant
        if not plant.workers:
            return moves
        had_one = [bool(row and row.worker) for row in map(self._old_rows.get, (key for key, _ in self._places))]
        owner, worker = owners(self.tasks), plant.resources[STAFFED]
        changes = (worker != NONE) & (worker != plant.operations["old_worker"][owner])
        return np.maximum(moves, changes & (np.array(had_one, bool) & plant.is_work)[owner])

    @property
    def _old_rows(self) -> Mapping[Key, Entry]:
        return self.backlog.old_plan.operations if self.backlog.old_plan else {}

    @property
    def size(self) -> int:
        """The operations to schedule, without their set-ups."""
        return len(self.backlog.joined.pending)

    @property
    def bound(self) -> int:
        """The lower bound on the makespan, in steps."""
        return max(0, ticks(self.objective.makespan.low) - ticks(self.backlog.now)) // self.tasks.step

    def schedule(self, timetable: Timetable) -> Schedule:
        """The whole schedule, the fixed part included."""
        tasks, shop = self.tasks, self.backlog.joined.shop
        starts = ticks(self.backlog.now) + timetable.start * tasks.step
        ends = starts + tasks.duration[timetable.option] * tasks.step
        machines, workers = tasks.machine[timetable.option].tolist(), self._workers[timetable.option].tolist()
        rows = zip(self._places, machines, workers, (starts / TICKS).tolist(), (ends / TICKS).tolist(), strict=True)
        planned, real = [], len(self.backlog.shop.machines)
        for (key, status), machine, worker, start, end in rows:
            if machine < real:
                row = Entry(*key, shop.machines[machine], start, end, status)
                planned.append(row if worker == NONE else row.with_worker(shop.workers[worker]))
        return self.with_work(planned)

    def timetable(self, schedule: Schedule) -> Timetable:
        """The other way. The schedule's starts must lie on the steps."""
        shop, tasks, now = self.backlog.joined.shop, self.tasks, self.backlog.now
        parts, setups = Parts(shop, schedule), staffed_setups(schedule, now)
        unneeded = Entry("", 0, "", now, now)
        rows = [
            setups.get(key, unneeded) if status == SETUP else schedule.operations.get(key) or _joining(parts, key)
            for key, status in self._places
        ]
        machines, workers = ({name: at for at, name in enumerate(names)} for names in (shop.machines, shop.workers))
        machine = ints([machines.get(row.machine, len(machines)) for row in rows])
        worker, owner = ints([workers.get(row.worker, NONE) for row in rows]), owners(tasks)
        option = np.flatnonzero((tasks.machine == machine[owner]) & (self._workers == worker[owner]))
        if len(option) != len(rows):
            row = rows[int(np.setdiff1d(owner, owner[option])[0])]
            raise ValueError(f"operation {row.operation} of {row.job} has no option for its row on {row.machine}")
        return Timetable(option, (ints([ticks(row.start) for row in rows]) - ticks(now)) // tasks.step)

    @cached_property
    def _places(self) -> list[tuple[Key, str]]:
        """For each operation of the arrays: its key, and its row's status."""
        statuses = (PLANNED if is_work else SETUP for is_work in self.plant.is_work.tolist())
        return list(zip(keys_of(self.backlog, self.plant), statuses, strict=True))

    @cached_property
    def _workers(self) -> Ints:
        """For each option, its worker's number in the shop, or NONE."""
        held = self.plant.resources[-1] - len(self.plant.machines)
        return np.maximum(held, NONE)

    def with_work(self, planned: list[Entry]) -> Schedule:
        """The same, from a row for each pending operation that ends as if its machine never closed."""
        if not self.backlog.is_plain:
            planned = in_plant(self.backlog, planned)
        fixed, order = self.backlog.fixed.entries, {job: index for index, job in enumerate(self.backlog.shop.jobs)}
        work = [entry for entry in fixed if entry.status not in MARKS] + planned
        work.sort(key=lambda entry: (order[entry.job], entry.operation, entry.start))
        return Schedule((*work, *(entry for entry in fixed if entry.status in MARKS)))


def _joining(parts: Parts, key: Key) -> Entry:
    """The row that no schedule has: a job's several last operations join once they and their waits are over."""
    time = from_ticks(parts.arrival(key, JOIN))
    return Entry(*key, JOIN, time, time)


def keys_of(backlog: Backlog, plant: Plant) -> list[Key]:
    """For each operation of the arrays. A set-up has that of its work."""
    pending = backlog.joined.pending
    return [pending[at][:2] for at in plant.for_each_operation(np.arange(len(pending))).tolist()]


def is_move(tasks: Tasks) -> Floats:
    """For each option, 1 if taking it moves the operation to another machine."""
    old = tasks.old_machine[owners(tasks)]
    return ((old != NONE) & (old != tasks.machine)).astype(np.float64)


def energy_prices(backlog: Backlog, tasks: Tasks) -> Prices:
    """Prices whose cost is the energy of the whole schedule. All 0 without power data."""
    shop, step = backlog.joined.shop, tasks.step / TICKS
    processing, idle = np.zeros((2, len(tasks.machine_ready)))
    for number, (name, power) in enumerate((shop.power or {}).items()):
        processing[number] = power.processing * step
        idle[number] = 0.0 if name in shop.suppliers else power.idle * step
    used = energy(backlog.shop, backlog.fixed) or 0.0
    return Prices(used, 0.0, processing[tasks.machine] * tasks.duration, idle, 0.0)
