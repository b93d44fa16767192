"""Starts and ends on the disjunctive graph of a plant. A change is followed only as far as it moves anything."""

from typing import NamedTuple

import numpy as np

from fjsp.model.plant import Plant
from fjsp.model.tasks import NONE, Floats, Ints, Tasks
from fjsp.solvers.compiled import index, inline, leaf, lowest_bit
from fjsp.solvers.memetic.graph import Graph
from fjsp.solvers.paper.gaps import FAR
from fjsp.solvers.plant.open_time import setup_between, timed, work_before


class Times(NamedTuple):
    """Beside a `Graph`, whose `end` it keeps up to date, and whose tails are not used. Arrays are by operation."""

    start: Ints
    work: Ints  # its end, in its machine's open time
    setup: Ints  # before it, after the operation that it follows now
    wait: Ints  # it starts no sooner: its pin, or a time that the search chose
    opens: Ints  # the open span in which it last started
    closes: Ints
    offset: Ints  # inside that span, clock time less open time
    stale: Ints  # a bit for each rank whose operation must be timed anew
    log: Ints  # rows of an operation, and the start, end and work that it had
    moved: Ints  # how much later it ends, in open time, while a move is tried


class Stakes(NamedTuple):
    """What a delay of each operation costs. They only foretell a move's failure, so they may be a little old."""

    cause: Ints  # the operation that it waits for
    rate: Floats  # for each step: the prices of all the late ends that wait for it
    slack: Ints  # in open time, until some end begins to cost more
    beyond: Floats  # the price of that end
    pull: Floats  # in a slab: the tardiness outside for each step of open time by which it ends later


def empty_times(tasks: Tasks) -> Times:
    size = len(tasks.job) + 1
    arrays = {name: np.zeros(size, np.int64) for name in Times._fields}
    return Times(**arrays)._replace(stale=np.zeros(size // 64 + 1, np.int64), log=np.zeros((size, 4), np.int64))


def empty_stakes(tasks: Tasks) -> Stakes:
    size = len(tasks.job) + 1
    return Stakes(np.full(size, size - 1), np.zeros(size), np.full(size, FAR), np.zeros(size), np.zeros(size))


@inline
def earliest(tasks: Tasks, plant: Plant, g: Graph, t: Times, op: int, ready: int, free: int) -> tuple[int, int, int]:
    """The start, end and work, given when the job is ready, and the work of the operation before it."""
    machine, time, opens, closes, offset = g.machine[op], g.time[op], t.opens[op], t.closes[op], t.offset[op]
    if g.before[op] == len(g.order):
        free = work_before(plant, machine, tasks.machine_ready[machine])
    work = free + t.setup[op]
    start = max(ready, work + offset)
    if (work + offset >= opens or ready >= opens) and start + time < closes:
        return start, start + time, start + time - offset
    work = max(work, work_before(plant, machine, ready))
    start, end, t.opens[op], t.closes[op] = timed(plant.hours, plant.spans, machine, work, time)
    t.offset[op] = start - work
    return start, end, work + time


@inline
def renew_setup(tasks: Tasks, plant: Plant, g: Graph, t: Times, op: int) -> int:
    """After its place changed. Returns how much longer the set-up is."""
    none, old = len(g.order), t.setup[op]
    if op != none:
        t.setup[op] = setup_between(
            tasks, plant, NONE if g.before[op] == none else g.option[g.before[op]], g.option[op]
        )
    return t.setup[op] - old


@inline
def mark(g: Graph, t: Times, op: int) -> None:
    rank = index(g.rank[index(op)])
    t.stale[rank >> index(6)] |= np.int64(op != len(g.order)) << np.int64(rank & index(63))


@inline
def follow(
    tasks: Tasks, plant: Plant, g: Graph, t: Times, stakes: Stakes, low: int, high: int, most: float
) -> tuple[int, bool]:
    """Time the operations marked between two ranks, and all that they move. Returns the log's rows, and success.

    A late job ends no sooner than its old critical path now takes. It gives up once those paths cost over `most`.
    """
    count, least, past = 0, 0.0, False
    for word in range(low >> 6, len(t.stale)):
        while t.stale[index(word)]:
            bits = t.stale[index(word)]
            t.stale[index(word)], rank = bits & (bits - 1), 64 * word + lowest_bit(bits)
            op = index(g.order[index(rank)])
            if rank > high and not past:
                past = True
                for row in range(count):
                    each = index(t.log[row, 0])
                    least += stakes.rate[each] * (t.moved[each] - t.moved[index(stakes.cause[each])])
            ready = max(g.release[op], t.wait[op], g.end[index(g.job_before[op])])
            start, end, work = earliest(tasks, plant, g, t, op, ready, t.work[index(g.before[op])])
            later = work - t.work[op]
            if past:
                least += stakes.rate[op] * (later - t.moved[index(stakes.cause[op])])
                if max(least, min(least, 0.0) + stakes.beyond[op] * (later - stakes.slack[op])) > most:
                    for rest in range(word, len(t.stale)):
                        t.stale[rest] = 0
                    return count, False
            if (start != t.start[op]) | (end != g.end[op]) | (rank <= high):
                row = index(count)
                t.log[row, 0], t.log[row, 1], t.log[row, 2], t.log[row, 3] = op, t.start[op], g.end[op], t.work[op]
                t.start[op], g.end[op], t.work[op], t.moved[op], count = start, end, work, later, count + 1
                mark(g, t, g.job_after[op] if later or start != t.log[row, 1] else len(g.order))
                mark(g, t, g.after[op] if later else len(g.order))
    return count, True


@inline
def close_log(g: Graph, t: Times, count: int, take_back: bool) -> None:
    for row in range(count):
        op = index(t.log[row, 0])
        t.moved[op] = 0
        if take_back:
            t.start[op], g.end[op], t.work[op] = t.log[row, 1], t.log[row, 2], t.log[row, 3]


@leaf
def time_all(tasks: Tasks, plant: Plant, g: Graph, t: Times) -> None:
    for op in g.order:
        t.closes[op] = 0
        renew_setup(tasks, plant, g, t, op)
        ready = max(g.release[op], t.wait[op], g.end[g.job_before[op]])
        t.start[op], g.end[op], t.work[op] = earliest(tasks, plant, g, t, op, ready, t.work[g.before[op]])


@inline
def weigh(plant: Plant, g: Graph, t: Times, stakes: Stakes, per_late: float, per_step: float, makespan: int) -> None:
    """Renew the stakes, from the last operation back."""
    none, cause, rates, slacks, beyonds = len(g.order), stakes.cause, stakes.rate, stakes.slack, stakes.beyond
    for rank in range(none - 1, -1, -1):
        op = index(g.order[index(rank)])
        in_job, after, before = index(g.job_after[op]), index(g.after[op]), index(g.before[op])
        rate = rates[in_job] * (cause[in_job] == op) + rates[after] * ((cause[after] == op) & (after != in_job))
        slack, beyond = slacks[after] + t.work[after] - g.time[after] - t.setup[after] - t.work[op], beyonds[after]
        by_job = slacks[in_job] + t.start[in_job] - g.end[op]
        if by_job < slack:
            slack, beyond = by_job, beyonds[in_job]
        if in_job == none:
            if per_step and makespan - g.end[op] < slack:
                slack, beyond = makespan - g.end[op], per_step
            if plant.weight[op] and plant.due[op] - g.end[op] < slack:
                slack, beyond = max(0, plant.due[op] - g.end[op]), per_late * plant.weight[op]
            rate += per_late * (plant.weight[op] * (g.end[op] > plant.due[op]) + stakes.pull[op])
            if g.end[op] == makespan and per_step > 0:
                rate, makespan = rate + per_step, makespan + 1  # one path carries the makespan's price
        rates[op], slacks[op], beyonds[op] = rate, slack, beyond
        is_queued = (before != none) & (t.work[op] - g.time[op] - t.setup[op] == t.work[before])
        job_before = g.job_before[op]
        cause[op] = (
            g.before[op] if is_queued else job_before if g.end[job_before] >= max(g.release[op], t.wait[op]) else none
        )
