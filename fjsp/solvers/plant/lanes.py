"""Building a schedule in a plant: each operation takes the earliest gap that fits it and the set-ups on both sides."""

from typing import NamedTuple

import numpy as np

from fjsp.model.plant import Plant
from fjsp.model.problem import Timetable
from fjsp.model.tasks import NONE, Floats, Ints, Tasks
from fjsp.solvers.compiled import index, inline, kernel, leaf
from fjsp.solvers.plant.open_time import setup_between, start_and_end, work_before


class Lanes(NamedTuple):
    """Machine m holds the slots first[m]:stop[m], and new work goes no further ahead than low[m].

    Starts and ends count the machine's open time. The slot before its first says when the machine is free.
    """

    first: Ints
    stop: Ints
    low: Ints
    option: Ints
    start: Ints
    end: Ints
    done: Ints  # by operation: its end on the clock, or NONE until it is placed


def make_lanes(tasks: Tasks) -> Lanes:
    room = np.bincount(tasks.machine, minlength=len(tasks.machine_ready)) + 1
    first = np.cumsum(room) - room + 1
    option, start, end = np.zeros((3, room.sum()), np.int64)
    return Lanes(first, first.copy(), first.copy(), option, start, end, np.zeros_like(tasks.job))


@leaf
def clear(tasks: Tasks, plant: Plant, lanes: Lanes, table: Timetable) -> None:
    """Leave only the skeleton."""
    for machine, first in enumerate(lanes.first):
        lanes.stop[machine], lanes.low[machine], lanes.option[first - 1] = first, first, NONE
        lanes.end[first - 1] = work_before(plant, machine, tasks.machine_ready[machine])
    for op in range(len(lanes.done)):
        lanes.done[op] = NONE
    for row in range(len(plant.skeleton)):
        op, option = plant.skeleton[row, 0], plant.skeleton[row, 1]
        machine = tasks.machine[option]
        fill(
            tasks,
            plant,
            lanes,
            table,
            op,
            option,
            lanes.stop[machine],
            work_before(plant, machine, plant.skeleton[row, 2]),
        )
        if plant.frozen[op]:
            lanes.low[machine] = lanes.stop[machine]


@inline
def job_ready(tasks: Tasks, lanes: Lanes, op: int) -> int:
    job = tasks.job[op]
    return tasks.job_ready[job] if op == tasks.first_op[job] else max(tasks.job_ready[job], lanes.done[op - 1])


@inline
def find_slot(tasks: Tasks, plant: Plant, lanes: Lanes, option: int, ready: int) -> tuple[int, int]:
    """The earliest slot that fits, and the start there in open time."""
    machine, duration = tasks.machine[option], tasks.duration[option]
    earliest, slot, stop = work_before(plant, machine, ready), lanes.low[machine], lanes.stop[machine]
    high = stop
    while slot < high:
        middle = (slot + high) >> 1
        slot, high = (middle + 1, high) if lanes.start[index(middle)] < earliest + duration else (slot, middle)
    while slot < stop:
        if lanes.start[index(slot)] - lanes.end[index(slot - 1)] >= duration:
            start = max(earliest, lanes.end[slot - 1] + setup_between(tasks, plant, lanes.option[slot - 1], option))
            if start + duration + setup_between(tasks, plant, option, lanes.option[slot]) <= lanes.start[slot]:
                return slot, start
        slot += 1
    return slot, max(earliest, lanes.end[slot - 1] + setup_between(tasks, plant, lanes.option[slot - 1], option))


@leaf
def fill(
    tasks: Tasks, plant: Plant, lanes: Lanes, table: Timetable, op: int, option: int, slot: int, start: int
) -> None:
    machine, duration = tasks.machine[option], tasks.duration[option]
    for at in range(lanes.stop[machine], slot, -1):
        to, source = index(at), index(at - 1)
        lanes.option[to], lanes.start[to], lanes.end[to] = lanes.option[source], lanes.start[source], lanes.end[source]
    lanes.option[slot], lanes.start[slot], lanes.end[slot] = option, start, start + duration
    lanes.stop[machine] += 1
    table.option[op] = option
    table.start[op], lanes.done[op] = start_and_end(plant, machine, start, duration)


@leaf
def place(tasks: Tasks, plant: Plant, lanes: Lanes, table: Timetable, op: int, bias: Floats, greed: float) -> int:
    """No sooner than its start in `table`, on its option there. Returns the slot.

    For an option of NONE, it takes the one with the least end + bias + greed × the set-up before it.
    """
    ready, given = max(job_ready(tasks, lanes, op), table.start[op]), table.option[op]
    first, stop = (tasks.first_option[op], tasks.first_option[op + 1]) if given == NONE else (given, given + 1)
    least, best, best_slot, best_start = np.inf, first, 0, 0
    for option in range(first, stop):
        slot, start = find_slot(tasks, plant, lanes, option, ready)
        score = 0.0
        if stop > first + 1:
            score = start_and_end(plant, tasks.machine[option], start, tasks.duration[option])[1] + bias[option]
            score += greed * setup_between(tasks, plant, lanes.option[slot - 1], option)
        if score < least:
            least, best, best_slot, best_start = score, option, slot, start
    fill(tasks, plant, lanes, table, op, best, best_slot, best_start)
    return best_slot


@kernel
def _build(
    tasks: Tasks, plant: Plant, lanes: Lanes, order: Ints, table: Timetable, bias: Floats, greed: float, in_turn: bool
) -> None:
    clear(tasks, plant, lanes, table)
    for op in order:
        if lanes.done[op] == NONE:
            slot = place(tasks, plant, lanes, table, op, bias, greed)
            if in_turn:
                lanes.low[tasks.machine[table.option[op]]] = slot + 1


def build(
    tasks: Tasks,
    plant: Plant,
    order: Ints,
    option: Ints | int = NONE,
    earliest: Ints | int = 0,
    *,
    bias: Floats | None = None,
    greed: float = 0.0,
    in_turn: bool = False,
) -> Timetable:
    """Place these operations around the skeleton. With `in_turn`, none goes ahead of one placed before it."""
    table = Timetable(np.zeros_like(tasks.job) + option, np.zeros_like(tasks.job) + earliest)
    bias = np.zeros(len(tasks.machine)) if bias is None else bias
    _build(tasks, plant, make_lanes(tasks), order, table, bias, float(greed), in_turn)
    return table


def in_order(tasks: Tasks, keys: np.ndarray, ties: np.ndarray | None = None) -> Ints:
    """The operations by key, but none before an earlier one of its job."""
    rank = np.empty_like(tasks.job)
    rank[np.lexsort((keys,) if ties is None else (ties, keys))] = np.arange(len(rank))
    offset = tasks.job * len(rank)
    return np.argsort(np.maximum.accumulate(rank + offset) - offset, kind="stable")


def time_order(tasks: Tasks, table: Timetable) -> Ints:
    return in_order(tasks, table.start, tasks.duration[table.option] > 0)
