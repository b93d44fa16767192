"""Simulated annealing in a plant. Most moves start on the path that holds up a late job, or the last one."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fjsp.model.plant import Plant
from fjsp.model.problem import Lateness, Prices
from fjsp.model.tasks import NONE, Floats, Ints, Tasks
from fjsp.solvers.compiled import index, inline, leaf
from fjsp.solvers.memetic.graph import Graph, copy, last_end
from fjsp.solvers.memetic.plant.delays import delay
from fjsp.solvers.memetic.plant.moves import MOST_STEPS, OP, OPTION, critical_path, make, mark_steps, propose, undo
from fjsp.solvers.memetic.plant.times import Stakes, Times, close_log, empty_stakes, follow, weigh
from fjsp.solvers.paper.population import below
from fjsp.solvers.plant.open_time import work_before
from fjsp.solvers.plant.pricing import switched_on


class Course(NamedTuple):
    """One stretch of annealing."""

    proposals: int
    hot: float
    cold: float
    per_setup: float  # a price for each step of set-up, which only guides the search
    hope: float  # the most that a move is expected to save in idling and shifts, or by a night's luck
    on_path: float  # the share of moves that start on a critical path
    delays: bool  # whether each move is priced with its best delays, which takes a pass over all operations
    until_on_time: bool  # whether to stop at the least possible tardiness


class Notes(NamedTuple):
    """The best solution met, and scratch."""

    option: Ints
    order: Ints
    wait: Ints
    loose: Ints  # see `delay`. Row 0 is the current solution's, and row 1 the best one's
    path: Ints
    steps: Ints
    delays: Ints
    dated: Ints  # the operations that have a due date
    spans: Ints  # by machine: the first option, its start, and the last end that the open time on was counted for
    busy: Ints  # by machine
    stakes: Stakes


def empty_notes(tasks: Tasks, plant: Plant) -> Notes:
    def zeros(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    size, machines = len(tasks.job), len(tasks.machine_ready)
    best = zeros(size), zeros(size), zeros(size), zeros(2, machines + 1)
    scratch = zeros(size), zeros(MOST_STEPS, 6), zeros(4, size + 1), np.flatnonzero(plant.weight)
    return Notes(*best, *scratch, zeros(machines, 4) - 1, zeros(machines), empty_stakes(tasks))


@inline
def _idling(tasks: Tasks, plant: Plant, idle: Floats, g: Graph, t: Times, notes: Notes) -> float:
    cost, spans = 0.0, notes.spans
    for machine in range(len(idle)):
        if idle[machine] and g.stop[machine] > g.first[machine]:
            first, end = g.queue[g.first[machine]], g.end[g.queue[g.stop[machine] - 1]]
            option, start = g.option[first], t.start[first]
            if (spans[machine, 0] != option) | (spans[machine, 1] != start) | (spans[machine, 2] != end):
                spans[machine, 0], spans[machine, 1], spans[machine, 2] = option, start, end
                spans[machine, 3] = work_before(plant, machine, end) - switched_on(tasks, plant, option, start)
            cost += idle[machine] * (spans[machine, 3] - notes.busy[machine])
    return cost


@inline
def _rebook(tasks: Tasks, prices: Prices, g: Graph, notes: Notes, count: int, sign: int) -> float:
    """Book the steps' work to their new machines, or back. Returns how much dearer their options are."""
    extra = 0.0
    for row in range(count):
        old, new = notes.steps[row, OPTION], g.option[notes.steps[row, OP]]
        notes.busy[tasks.machine[old]] -= sign * tasks.duration[old]
        notes.busy[tasks.machine[new]] += sign * tasks.duration[new]
        extra += prices.option[new] - prices.option[old]
    return extra


@inline
def _changes(
    tasks: Tasks, plant: Plant, g: Graph, t: Times, pull: Floats, count: int, homing: bool
) -> tuple[float, int]:
    """From the log: how much the tardiness and the shift of starts grew. A missed pin makes the first infinite."""
    late, shift = 0.0, 0
    for row in range(count):
        op = index(t.log[row, 0])
        late += plant.weight[op] * (max(g.end[op], plant.due[op]) - max(t.log[row, 2], plant.due[op]))
        late += pull[op] * t.moved[op]
    for row in range(count if homing or len(plant.skeleton) else 0):
        op = index(t.log[row, 0])
        if plant.pin[op] != NONE and t.start[op] != plant.pin[op]:
            return np.inf, 0
        if tasks.old_machine[op] != NONE:
            shift += abs(t.start[op] - tasks.old_start[op]) - abs(t.log[row, 1] - tasks.old_start[op])
    return late, shift


@inline
def _culprit(plant: Plant, g: Graph, notes: Notes, for_makespan: bool, rng: Generator) -> int:
    """The last operation of a job that is mostly late, the last of all, or NONE."""
    for _ in range(0 if for_makespan or not len(notes.dated) else 20):
        op = notes.dated[below(rng, len(notes.dated))]
        # One that is on time may be made to leave room.
        if g.end[op] > plant.due[op] or notes.stakes.pull[op] or rng.random() < 0.25:
            return op
    op, offset = NONE, below(rng, len(g.stop))
    for at in range(len(g.stop) if for_makespan else 0):
        last = g.queue[g.stop[(at + offset) % len(g.stop)] - 1]
        if last != len(g.order) and (op == NONE or g.end[last] > g.end[op]):
            op = last
    return op


@leaf
def _keep(g: Graph, t: Times, notes: Notes) -> None:
    copy(g.option, notes.option)
    copy(g.order, notes.order)
    copy(t.wait, notes.wait)
    copy(notes.loose[0], notes.loose[1])


@leaf
def anneal(
    tasks: Tasks, plant: Plant, prices: Prices, lateness: Lateness, g: Graph, t: Times, notes: Notes, course: Course,
    stop: Ints, rng: Generator,
) -> int:  # fmt: skip
    """Leave the last solution in `g` and the best in `notes`. Returns the proposals made."""
    size, homing, loose, pays_idling = len(g.order), prices.shift > 0, notes.loose[0], False
    late, shift = -lateness.least, 0
    for machine in range(len(notes.busy)):
        notes.busy[machine], pays_idling = 0, pays_idling | (prices.idle[machine] > 0)
    for op in range(size):
        notes.busy[g.machine[op]] += g.time[op]
        late += plant.weight[op] * max(0, g.end[op] - plant.due[op])
        shift += abs(t.start[op] - tasks.old_start[op]) * (tasks.old_machine[op] != NONE)
    waste = _idling(tasks, plant, prices.idle, g, t, notes) + prices.shift * shift
    if course.delays:
        waste = delay(tasks, plant, prices, g, t, loose, notes.delays)
    spent, cost = 0.0, prices.makespan * max(last_end(g), tasks.floor) + waste  # both without the tardiness
    first = 1e30 if lateness.comes_first else lateness.price  # what tardiness counts in the choice of the best
    best_late, best_cost, kept_at = late, cost, 0
    _keep(g, t, notes)
    temperature, cooling = course.hot, (course.cold / course.hot) ** (1 / max(course.proposals, 1))
    made = length = uses = 0
    unweighed = size
    while made < course.proposals and not stop[0] and not (course.until_on_time and late <= 0):
        made, temperature = made + 1, temperature * cooling
        if unweighed >= size // 2 and not course.delays:
            weigh(plant, g, t, notes.stakes, lateness.price, prices.makespan, max(last_end(g), tasks.floor))
            unweighed = 0
        op, way, count, flag = below(rng, size), 2 * below(rng, 2) - 1, 0, NONE
        if rng.random() < course.on_path:
            if uses <= 0:
                for_makespan = prices.makespan > 0 and (late <= 0 or rng.random() < 0.5)
                culprit = _culprit(plant, g, notes, for_makespan, rng)
                length = critical_path(tasks, g, t, culprit, notes.path, rng) if culprit != NONE else 0
                uses = 1 + length // 4
            uses -= 1
            if length:
                op = notes.path[below(rng, length)]
                if op < 0:  # it goes sooner, or what blocks it goes later
                    op = ~op if way < 0 or g.before[~op] == size else g.before[~op]
        if course.delays and rng.random() < 0.05:
            flag = below(rng, len(loose))
            loose[flag] ^= 1
        else:
            count = make(
                tasks, plant, g, t, notes.steps, propose(tasks, plant, g, t, notes.steps, op, way, homing, rng)
            )
            if count == 0:
                continue
        for row in range(count if homing and not course.delays else 0):
            op = notes.steps[row, OP]
            t.wait[op] = max(plant.pin[op], tasks.old_start[op] if rng.random() < 0.5 else 0)
        new_spent = spent + _rebook(tasks, prices, g, notes, count, 1)
        longer, low, high = mark_steps(tasks, plant, g, t, notes.steps, count)
        new_spent, heat = new_spent + course.per_setup * longer, temperature * rng.standard_exponential()
        most = np.inf if course.delays else heat + spent - new_spent + course.hope
        changed, whole = follow(tasks, plant, g, t, notes.stakes, low, high, most)
        later, shifted = _changes(tasks, plant, g, t, notes.stakes.pull, changed, homing) if whole else (np.inf, 0)
        allowed = cost + heat - (lateness.price * later if later < np.inf else later)
        new_cost = new_spent + (prices.makespan * max(last_end(g), tasks.floor) if prices.makespan else 0.0)
        if new_cost <= allowed and course.delays:
            new_cost += delay(tasks, plant, prices, g, t, loose, notes.delays)
        elif new_cost <= allowed:
            new_cost += prices.shift * (shift + shifted)
            new_cost += _idling(tasks, plant, prices.idle, g, t, notes) if pays_idling else 0.0
        if new_cost > allowed:
            close_log(g, t, changed, True)
            _rebook(tasks, prices, g, notes, count, -1)
            undo(tasks, plant, g, t, notes.steps, count)
            if flag != NONE:
                loose[flag] ^= 1
            continue
        close_log(g, t, changed, False)
        unweighed += changed
        cost, spent, late, shift = new_cost, new_spent, late + later, shift + shifted
        # Keeping a solution takes a pass over all operations, so in a large shop not every best one is kept.
        if first * (late - best_late) + cost < best_cost - 1e-14 and made - kept_at > size // 100:
            best_late, best_cost, kept_at = late, cost, made
            _keep(g, t, notes)
    if first * (late - best_late) + cost < best_cost - 1e-14:
        _keep(g, t, notes)
    return made
