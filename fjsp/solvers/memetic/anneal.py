"""Simulated annealing on the whole cost, with moves of any operation, on or off the critical path."""

import numpy as np
from numpy.random import Generator

from fjsp.model.problem import Prices
from fjsp.model.tasks import NONE, Ints, Tasks
from fjsp.solvers.compiled import inline, leaf
from fjsp.solvers.memetic.graph import (
    Graph,
    cannot_reach,
    copy,
    last_end,
    load,
    move,
    update_ends,
    update_tails,
    window,
)
from fjsp.solvers.memetic.timing import latest_starts, settle_starts
from fjsp.solvers.paper.population import below

PROPOSALS_PER_MOVE = 8  # most proposals fail a quick estimate, so this many take about one tabu move's time


@inline
def _propose(tasks: Tasks, g: Graph, op: int, option: int, rng: Generator) -> tuple[int, int]:
    """A random place for `op`: the operation to go behind, or NONE, and an estimate of the path through it."""
    machine, in_job, next_in_job = tasks.machine[option], g.job_before[op], g.job_after[op]
    job_ready, rest = max(g.end[in_job], tasks.job_ready[tasks.job[op]]), g.tail[next_in_job]
    rest = max(rest, g.job_tail[op], g.machine_tail[machine])
    low, high = window(g, machine, job_ready, rest)
    slot = low + below(rng, high - low + 1)
    if rng.random() < 0.2:  # just outside the window: no better for the makespan, but it may close a gap
        slot = max(low - 1, g.first[machine]) if rng.random() < 0.5 else min(high + 1, g.stop[machine])
    behind, ahead = g.queue[slot - 1], g.queue[slot]
    if op in (behind, ahead) or not (cannot_reach(g, next_in_job, behind) and cannot_reach(g, ahead, in_job)):
        return NONE, 0
    head, tail = g.end[behind], g.tail[ahead]
    if machine == g.machine[op]:  # the operations that it passes may gain its time
        head, tail = (head - g.time[op], tail) if slot > g.slot[op] else (head, tail - g.time[op])
    return behind, max(job_ready, tasks.machine_ready[machine], head) + tasks.duration[option] + max(rest, tail)


@inline
def _idling(tasks: Tasks, prices: Prices, g: Graph, busy: Ints) -> float:
    """The cost of idling on machines that were on already. Starting early is best for these."""
    cost = 0.0
    for machine in range(len(busy)):
        if tasks.idled[machine] != NONE and g.stop[machine] > g.first[machine]:
            on = tasks.machine_ready[machine] - tasks.idled[machine]
            cost += prices.idle[machine] * (g.end[g.queue[g.stop[machine] - 1]] - on - busy[machine])
    return cost


@inline
def _timing(tasks: Tasks, prices: Prices, g: Graph, busy: Ints, makespan: int, latest: Ints, ends: Ints) -> float:
    """The cost of idling on the other machines, and of shifted starts, with delays that make nothing end later."""
    cost, timed = 0.0, False
    for machine in range(len(busy)):
        if tasks.idled[machine] == NONE and prices.idle[machine] > 0 and g.stop[machine] > g.first[machine]:
            if not timed:
                latest_starts(prices, g, g.end, makespan, latest)
                timed = True
            span = g.end[g.queue[g.stop[machine] - 1]] - latest[g.queue[g.first[machine]]]
            cost += prices.idle[machine] * (span - busy[machine])
    if prices.shift > 0:
        if not timed:
            latest_starts(prices, g, g.end, makespan, latest)
        cost += prices.shift * settle_starts(tasks, prices, g, latest, ends)
    return cost


@inline
def _move(tasks: Tasks, g: Graph, busy: Ints, op: int, option: int, behind: int) -> tuple[int, int]:
    busy[g.machine[op]] -= g.time[op]
    busy[tasks.machine[option]] += tasks.duration[option]
    return move(tasks, g, op, option, behind)


@leaf
def _anneal(
    tasks: Tasks, prices: Prices, g: Graph, notes: Ints, busy: Ints, proposals: int, hot: float, cold: float,
    stop: Ints, rng: Generator,
) -> int:  # fmt: skip
    saved, latest, ends, best_option, best_order = notes[0], notes[1], notes[2], notes[3], notes[4]
    size, dearest_idle = len(g.order), 0.0
    for op in range(size):
        busy[g.machine[op]] += g.time[op]
    for idle in prices.idle:
        dearest_idle = max(dearest_idle, idle)
    makespan, spent = max(last_end(g), tasks.floor), 0.0
    waste = _idling(tasks, prices, g, busy) + _timing(tasks, prices, g, busy, makespan, latest, ends)
    best = cost = prices.makespan * makespan + waste
    copy(g.option, best_option)
    copy(g.order, best_order)
    copy(g.end, saved)
    temperature, cooling, made = hot, (cold / hot) ** (1 / max(proposals, 1)), 0
    while made < proposals and not stop[0]:
        made, temperature = made + 1, temperature * cooling
        op = below(rng, size)
        own, was_behind, time = g.option[op], g.before[op], g.time[op]
        option = tasks.first_option[op] + below(rng, tasks.first_option[op + 1] - tasks.first_option[op])
        extra, allowed = prices.option[option] - prices.option[own], temperature * rng.standard_exponential()
        gain = min(waste, 2 * dearest_idle * max(time, tasks.duration[option])) if prices.shift == 0 else waste
        critical = g.end[op] + g.tail[op] - time == makespan
        if extra - gain - critical * prices.makespan * time > allowed:
            continue
        behind, longest = _propose(tasks, g, op, option, rng)
        growth = max(longest - makespan, -time * critical)
        if behind == NONE or extra - gain + prices.makespan * growth > allowed:
            continue
        low, high = _move(tasks, g, busy, op, option, behind)
        update_ends(g, low)
        new_makespan = max(last_end(g), tasks.floor)
        base, new_waste = prices.makespan * new_makespan + spent + extra, _idling(tasks, prices, g, busy)
        if base + new_waste <= cost + allowed:
            new_waste += _timing(tasks, prices, g, busy, new_makespan, latest, ends)
        if base + new_waste > cost + allowed:
            _move(tasks, g, busy, op, own, was_behind)
            copy(saved, g.end)
            continue
        update_tails(g, high)
        copy(g.end, saved)
        cost, makespan, spent, waste = base + new_waste, new_makespan, spent + extra, new_waste
        if cost < best - 1e-14:
            best = cost
            copy(g.option, best_option)
            copy(g.order, best_order)
    load(tasks, g, best_option, best_order[:size])
    return made


def anneal(
    tasks: Tasks, prices: Prices, g: Graph, moves: int, hot: float, cold: float, stop: Ints, rng: Generator
) -> int:
    """Cool from `hot` to `cold`, leave the best solution met in `g`, and return the effort in tabu moves."""
    notes, busy = np.zeros((5, len(g.order) + 1), np.int64), np.zeros(len(g.first), np.int64)
    made = _anneal(tasks, prices, g, notes, busy, moves * PROPOSALS_PER_MOVE, hot, cold, stop, rng)
    return made // PROPOSALS_PER_MOVE
