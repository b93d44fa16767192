"""From the paper's two strings to an active schedule and its cost."""

from typing import NamedTuple

import numpy as np

from fjsp.model.problem import Prices, Timetable
from fjsp.model.tasks import NONE, Floats, Ints, Tasks
from fjsp.solvers.compiled import inline, kernel, leaf

FAR = 2**61


class Gaps(NamedTuple):
    """Each machine's free intervals in order of time. The last is endless."""

    first: Ints  # by machine: where its gaps begin in `opens` and `closes`
    last: Ints
    shortest: Ints  # by machine: a gap shorter than this fits nothing, and is not kept
    opens: Ints
    closes: Ints


@kernel
def make_gaps(tasks: Tasks) -> Gaps:
    machines = len(tasks.machine_ready)
    room, shortest = np.ones(machines, np.int64), np.full(machines, FAR, np.int64)
    for option in range(len(tasks.machine)):
        machine = tasks.machine[option]
        room[machine] += 1
        shortest[machine] = min(shortest[machine], tasks.duration[option])
    first, size = np.empty(machines, np.int64), 0
    for machine in range(machines):
        first[machine] = size
        size += room[machine]
    return Gaps(first, room, shortest, np.empty(size, np.int64), np.empty(size, np.int64))


@leaf
def clear_gaps(tasks: Tasks, gaps: Gaps) -> None:
    for machine in range(len(gaps.first)):
        at = gaps.last[machine] = gaps.first[machine]
        gaps.opens[at], gaps.closes[at] = tasks.machine_ready[machine], FAR


@inline
def find_gap(gaps: Gaps, machine: int, ready: int, duration: int) -> int:
    """The earliest gap on the machine that fits."""
    at, high = gaps.first[machine], gaps.last[machine]
    while high - at > 8:
        middle = (at + high) >> 1
        if gaps.closes[middle] < ready + duration:
            at = middle + 1
        else:
            high = middle
    while max(gaps.opens[at], ready) + duration > gaps.closes[at]:
        at += 1
    return at


@inline
def fill_gap(gaps: Gaps, machine: int, at: int, start: int, end: int) -> None:
    opens, closes, last = gaps.opens, gaps.closes, gaps.last[machine]
    before, after = start - opens[at] >= gaps.shortest[machine], closes[at] - end >= gaps.shortest[machine]
    if before and after:
        for index in range(last, at - 1, -1):
            opens[index + 1], closes[index + 1] = opens[index], closes[index]
        closes[at], opens[at + 1] = start, end
        gaps.last[machine] = last + 1
    elif before:
        closes[at] = start
    elif after:
        opens[at] = end
    else:
        for index in range(at, last):
            opens[index], closes[index] = opens[index + 1], closes[index + 1]
        gaps.last[machine] = last - 1


@leaf
def _place(tasks: Tasks, gaps: Gaps, genes: Ints, sequence: Ints, table: Timetable, jobs: Ints) -> None:
    """Give each operation, in the order of the sequence, the earliest gap on its machine that fits."""
    clear_gaps(tasks, gaps)
    for job in range(len(tasks.job_ready)):
        jobs[job, 0], jobs[job, 1] = tasks.first_op[job], tasks.job_ready[job]
    for job in sequence:
        op, ready = jobs[job, 0], jobs[job, 1]
        option = tasks.first_option[op] + genes[op]
        machine, duration = tasks.machine[option], tasks.duration[option]
        at = find_gap(gaps, machine, ready, duration)
        start = max(gaps.opens[at], ready)
        fill_gap(gaps, machine, at, start, start + duration)
        table.option[op], table.start[op] = option, start
        jobs[job, 0], jobs[job, 1] = op + 1, start + duration


@leaf
def _price(tasks: Tasks, prices: Prices, table: Timetable, spans: Ints) -> tuple[float, int]:
    for machine in range(len(spans)):
        spans[machine, 0], spans[machine, 1], spans[machine, 2] = FAR, 0, 0
    cost, makespan, shift = prices.constant, tasks.floor, 0.0
    for op in range(len(table.option)):
        option, start = table.option[op], table.start[op]
        machine, duration = tasks.machine[option], tasks.duration[option]
        spans[machine, 0] = min(spans[machine, 0], start)
        spans[machine, 1] = max(spans[machine, 1], start + duration)
        spans[machine, 2] += duration
        cost += prices.option[option]
        if tasks.old_machine[op] != NONE:
            shift += abs(start - tasks.old_start[op])
    for machine in range(len(spans)):
        on, off, busy = spans[machine, 0], spans[machine, 1], spans[machine, 2]
        if on != FAR:
            if tasks.idled[machine] != NONE:
                on = tasks.machine_ready[machine] - tasks.idled[machine]
            cost += prices.idle[machine] * (off - on - busy)
            makespan = max(makespan, off)
    return cost + prices.makespan * makespan + prices.shift * shift, makespan


@kernel
def price(tasks: Tasks, prices: Prices, table: Timetable) -> tuple[float, int]:
    """The cost and makespan of a timetable."""
    return _price(tasks, prices, table, np.empty((len(tasks.machine_ready), 3), np.int64))


@kernel
def decode(tasks: Tasks, genes: Ints, sequence: Ints) -> Timetable:
    table = Timetable(np.empty(len(genes), np.int64), np.empty(len(genes), np.int64))
    _place(tasks, make_gaps(tasks), genes, sequence, table, np.empty((len(tasks.job_ready), 2), np.int64))
    return table


@kernel
def evaluate(tasks: Tasks, prices: Prices, genes: Ints, sequences: Ints) -> tuple[Floats, Ints]:
    """The cost and makespan of every member of a population."""
    count, size = genes.shape
    costs, makespans = np.empty(count, np.float64), np.empty(count, np.int64)
    table, gaps = Timetable(np.empty(size, np.int64), np.empty(size, np.int64)), make_gaps(tasks)
    jobs = np.empty((len(tasks.job_ready), 2), np.int64)
    spans = np.empty((len(tasks.machine_ready), 3), np.int64)
    for member in range(count):
        _place(tasks, gaps, genes[member], sequences[member], table, jobs)
        costs[member], makespans[member] = _price(tasks, prices, table, spans)
    return costs, makespans


@kernel
def encodes(tasks: Tasks, genes: Ints, sequences: Ints) -> bool:
    """Whether every gene is an eligible machine, and every job appears once for each of its operations."""
    jobs = len(tasks.job_ready)
    left = np.empty(jobs, np.int64)
    for member in range(len(genes)):
        for job in range(jobs):
            left[job] = tasks.first_op[job + 1] - tasks.first_op[job]
        for op, job in enumerate(sequences[member]):
            if not (0 <= job < jobs and left[job] > 0):
                return False
            if not 0 <= genes[member, op] < tasks.first_option[op + 1] - tasks.first_option[op]:
                return False
            left[job] -= 1
    return True
