"""The cost and tardiness of a timetable in a plant."""

import numpy as np

from fjsp.model.plant import Plant
from fjsp.model.problem import Prices, Problem, Timetable
from fjsp.model.tasks import NONE, Ints, Tasks
from fjsp.solvers.compiled import inline, kernel, leaf
from fjsp.solvers.paper.decoder import price
from fjsp.solvers.paper.gaps import FAR
from fjsp.solvers.plant.open_time import start_and_end, work_before


@inline
def switched_on(tasks: Tasks, plant: Plant, option: int, start: int) -> int:
    """In open time: when a machine is on from, given the option and start of its first operation."""
    machine = tasks.machine[option]
    if tasks.idled[machine] == NONE:
        return work_before(plant, machine, start) - plant.first_setup[option]
    return work_before(plant, machine, tasks.machine_ready[machine]) - tasks.idled[machine]


@leaf
def measure(
    tasks: Tasks, plant: Plant, prices: Prices, table: Timetable, ends: Ints, spans: Ints
) -> tuple[float, int, float]:
    """The cost without tardiness, the makespan, and Σ weight × steps late. `spans` is scratch, by machine."""
    for machine in range(len(spans)):
        spans[machine, 0], spans[machine, 1], spans[machine, 2], spans[machine, 3] = FAR, 0, 0, NONE
    cost, makespan, late = prices.constant, tasks.floor, 0.0
    for op, option in enumerate(table.option):
        machine, start, duration = tasks.machine[option], table.start[op], tasks.duration[option]
        if 2 * start + (duration > 0) < spans[machine, 0]:
            spans[machine, 0], spans[machine, 3] = 2 * start + (duration > 0), op
        spans[machine, 1], makespan = max(spans[machine, 1], ends[op]), max(makespan, ends[op])
        spans[machine, 2] += duration
        late += plant.weight[op] * max(0, ends[op] - plant.due[op])
        cost += prices.option[option] + prices.shift * abs(start - tasks.old_start[op]) * (
            tasks.old_machine[op] != NONE
        )
    for machine in range(len(spans)):
        first = spans[machine, 3]
        if first != NONE and prices.idle[machine]:
            on = switched_on(tasks, plant, table.option[first], table.start[first])
            cost += prices.idle[machine] * (work_before(plant, machine, spans[machine, 1]) - on - spans[machine, 2])
    return cost + prices.makespan * makespan, makespan, late


@kernel
def ends_of(tasks: Tasks, plant: Plant, table: Timetable) -> Ints:
    ends = np.empty(len(table.option), np.int64)
    for op, option in enumerate(table.option):
        machine = tasks.machine[option]
        ends[op] = start_and_end(plant, machine, work_before(plant, machine, table.start[op]), tasks.duration[option])[
            1
        ]
    return ends


def plant_price(
    tasks: Tasks, plant: Plant, prices: Prices, table: Timetable, ends: Ints | None = None
) -> tuple[float, int, float]:
    spans = np.empty((len(tasks.machine_ready), 4), np.int64)
    return measure(tasks, plant, prices, table, ends_of(tasks, plant, table) if ends is None else ends, spans)


def standing(problem: Problem, table: Timetable, ends: Ints | None = None) -> tuple[float, float]:
    """How far a tardiness that comes first is above its bound, and the cost. Lower is better, in any shop."""
    if problem.plant is None:
        return 0.0, price(problem.tasks, problem.prices, table)[0]
    lateness, (cost, _, late) = problem.lateness, plant_price(problem.tasks, problem.plant, problem.prices, table, ends)
    late -= lateness.least
    return (late, cost) if lateness.comes_first else (0.0, cost + lateness.price * late)
