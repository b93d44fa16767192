"""From the paper's two strings to an active schedule and its cost."""

import numpy as np

from fjsp.model.arrays import FAR, NONE, Floats, Ints, Prices, Tasks, Timetable
from fjsp.solvers.compiled import index, kernel, leaf
from fjsp.solvers.paper.gaps import Gaps, clear_gaps, fill_gap, find_gap, make_gaps
from fjsp.solvers.paper.kit import Kit
from fjsp.solvers.paper.population import Population, Strings

COST, MAKESPAN = 0, 1  # the rows of an array of scores, which has a column for each member. Makespans count steps
_SLOTS = 256  # one for each value of a digest's top byte


@leaf
def _place(
    tasks: Tasks, gaps: Gaps, genes: Strings, sequence: Strings, table: Timetable, jobs: Ints, steps: Ints
) -> int:
    """Give each operation, in the order of the sequence, the earliest gap on its machine that fits. Returns C.

    Looking everything up first leaves the second loop, whose branches are hard to predict, little to wait for.
    """
    for job in range(len(jobs)):
        jobs[job] = tasks.first_op[job]
    for position in range(len(sequence)):
        op = index(jobs[sequence[position]])
        jobs[sequence[position]] += 1
        table.option[op] = option = tasks.first_option[op] + genes[op]
        steps[index(3 * position)] = tasks.machine[index(option)]
        steps[index(3 * position + 1)], steps[index(3 * position + 2)] = tasks.duration[index(option)], op
    clear_gaps(tasks, gaps)
    for job in range(len(jobs)):
        jobs[job] = tasks.job_ready[job]
    for position in range(len(sequence)):
        machine, duration, job = (steps[index(3 * position)], steps[index(3 * position + 1)], sequence[position])
        at = find_gap(gaps, machine, jobs[job], duration)
        table.start[index(steps[index(3 * position + 2)])] = start = max(gaps.edges[index(at)], jobs[job])
        jobs[job] = start + duration
        fill_gap(gaps, machine, at, start, start + duration)
    makespan = tasks.fixed_end
    for end in jobs:
        makespan = max(makespan, end)
    return makespan


@leaf
def _any(values: Floats) -> bool:
    found = False
    for value in values:
        found |= value != 0
    return found


@leaf
def _price(tasks: Tasks, prices: Prices, table: Timetable, spans: Ints) -> tuple[float, int]:
    for machine in range(len(spans)):
        spans[machine, 0], spans[machine, 1], spans[machine, 2] = FAR, 0, 0
    cost, makespan = prices.constant, tasks.fixed_end
    for op in range(len(table.option)):
        option, start = index(table.option[op]), table.start[op]
        machine, duration = index(tasks.machine[option]), tasks.duration[option]
        spans[machine, 0] = min(spans[machine, 0], start)
        spans[machine, 1] = max(spans[machine, 1], start + duration)
        spans[machine, 2] += duration
        cost += prices.option[option]
    for op in range(len(table.option) if prices.shift else 0):
        if tasks.old_machine[op] != NONE:
            cost += prices.shift * abs(table.start[op] - tasks.old_start[op])
    for machine in range(len(spans)):
        on, off, busy = spans[machine, 0], spans[machine, 1], spans[machine, 2]
        if on != FAR:
            if tasks.idled[machine] != NONE:
                on = tasks.machine_ready[machine] - tasks.idled[machine]
            cost += prices.idle[machine] * (off - on - busy)
            makespan = max(makespan, off)
    return cost + prices.makespan * makespan, makespan


@kernel
def decode(tasks: Tasks, genes: Strings, sequence: Strings) -> Timetable:
    table = Timetable(np.empty(len(genes), np.int64), np.empty(len(genes), np.int64))
    jobs, steps = np.empty(len(tasks.job_ready), np.int64), np.empty(3 * len(genes), np.int64)
    _place(tasks, make_gaps(tasks), genes, sequence, table, jobs, steps)
    return table


@leaf
def _twin(genes: Strings, sequences: Strings, member: int, seen: Ints) -> int:
    """An earlier member with the same strings, if `seen` still holds it. A converged population is mostly copies."""
    size, digest = genes.shape[1], np.uint32(0)
    for at in range(size):
        weight = np.uint32(np.uint32(at * at + 1) * np.uint32(2654435761))
        digest = np.uint32(digest + np.uint32(genes[member, at] + 41 * sequences[member, at]) * weight)
    slot = digest >> 24
    other, seen[slot] = seen[slot], member
    for at in range(size if other != NONE else 0):
        if genes[member, at] != genes[other, at] or sequences[member, at] != sequences[other, at]:
            return member
    return member if other == NONE else other


def evaluate(kit: Kit, members: Population) -> Floats:
    """The scores of a whole population."""
    scores = np.empty((2, len(members)))
    evaluate_rows(kit, members.genes, members.sequences, 0, len(members), scores)
    return scores


@kernel
def evaluate_rows(kit: Kit, genes: Strings, sequences: Strings, first: int, stop: int, scores: Floats) -> int:
    """Fill in the scores of these members. Returns the first of the cheapest."""
    tasks, prices, size, best = kit.tasks, kit.prices, genes.shape[1], first
    table, gaps = Timetable(np.empty(size, np.int64), np.empty(size, np.int64)), make_gaps(tasks)
    jobs, steps = np.empty(len(tasks.job_ready), np.int64), np.empty(3 * size, np.int64)
    spans, seen = np.empty((len(tasks.machine_ready), 3), np.int64), np.full(_SLOTS, NONE, np.int64)
    makespan_alone = not (prices.shift or _any(prices.idle) or _any(prices.option))
    for member in range(first, stop):
        twin = _twin(genes, sequences, member, seen)
        if twin != member:
            scores[COST, member], scores[MAKESPAN, member] = scores[COST, twin], scores[MAKESPAN, twin]
            continue
        makespan = _place(tasks, gaps, genes[member], sequences[member], table, jobs, steps)
        cost = (
            prices.constant + prices.makespan * makespan if makespan_alone else _price(tasks, prices, table, spans)[0]
        )
        scores[COST, member] = np.rint(cost * 1e12) / 1e12  # so that float noise breaks no tie
        scores[MAKESPAN, member] = makespan
        best = member if scores[COST, member] < scores[COST, best] else best
    return best


@kernel
def encodes(tasks: Tasks, genes: Strings, sequences: Strings) -> bool:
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
