"""The one problem that every solver solves."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fjsp.model.arrays import NONE, Floats, Lateness, Prices, Tasks, Timetable, ints
from fjsp.model.arrivals import Parts
from fjsp.model.backlog import Backlog
from fjsp.model.jobs import JOIN
from fjsp.model.measures import deliveries, energy, tardiness
from fjsp.model.objective import Objective
from fjsp.model.plant import Plant
from fjsp.model.plant_rows import in_plant
from fjsp.model.schedule import MARKS, Entry, Key, Schedule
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
            option=per_energy * use.option + objective.per_move * is_move(tasks),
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
            return Lateness(_FIRST * (objective.makespan_weight + weights.energy + weights.stability), least, True)
        return Lateness(weights.tardiness * unit / objective.tardiness.width, least, False)

    @property
    def is_real(self) -> np.ndarray:
        """For each option, whether it is on a machine of the shop, and not where a job's last operations join."""
        return self.tasks.machine < len(self.backlog.shop.machines)

    @property
    def bound(self) -> int:
        """The lower bound on the makespan, in steps."""
        return max(0, ticks(self.objective.makespan.low) - ticks(self.backlog.now)) // self.tasks.step

    def schedule(self, timetable: Timetable) -> Schedule:
        """The whole schedule, the fixed part included."""
        tasks, shop = self.tasks, self.backlog.joined.shop
        starts = ticks(self.backlog.now) + timetable.start * tasks.step
        ends = starts + tasks.duration[timetable.option] * tasks.step
        rows = zip(tasks.machine[timetable.option].tolist(), starts.tolist(), ends.tolist(), strict=True)
        planned = [
            Entry(op.job, op.operation, shop.machines[machine], from_ticks(start), from_ticks(end))
            for op, (machine, start, end) in zip(self.backlog.joined.pending, rows, strict=True)
            if JOIN not in op.times
        ]
        return self.with_work(planned)

    def timetable(self, schedule: Schedule) -> Timetable:
        """The other way. The schedule's starts must lie on the steps."""
        pending, tasks = self.backlog.joined.pending, self.tasks
        parts = Parts(self.backlog.joined.shop, schedule)
        rows = [_joining(parts, op[:2]) if JOIN in op.times else schedule.operations[op[:2]] for op in pending]
        genes = ints([list(op.times).index(row.machine) for op, row in zip(pending, rows, strict=True)])
        starts = ints([ticks(row.start) for row in rows]) - ticks(self.backlog.now)
        return Timetable(tasks.first_option[:-1] + genes, starts // tasks.step)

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


def is_move(tasks: Tasks) -> Floats:
    """For each option, 1 if taking it moves the operation to another machine."""
    old = tasks.old_machine[owners(tasks)]
    return ((old != NONE) & (old != tasks.machine)).astype(np.float64)


def energy_prices(backlog: Backlog, tasks: Tasks) -> Prices:
    """Prices whose cost is the energy of the whole schedule. All 0 without power data."""
    shop, step = backlog.joined.shop, tasks.step / TICKS
    processing, idle = np.zeros((2, len(shop.machines)))
    if shop.power:
        processing = np.array([power.processing for power in shop.power.values()]) * step
        idle = np.array([0.0 if name in shop.suppliers else power.idle for name, power in shop.power.items()]) * step
    used = energy(backlog.shop, backlog.fixed) or 0.0
    return Prices(used, 0.0, processing[tasks.machine] * tasks.duration, idle, 0.0)
