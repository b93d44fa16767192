"""The plant annealer's moves, each judged on as much of a sample as it takes to see that it fails."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fjsp.model.plant import Plant
from fjsp.model.problem import Prices
from fjsp.model.tasks import NONE, Floats, Ints, Tasks
from fjsp.solvers.compiled import inline, leaf
from fjsp.solvers.hedging.sample import Sample, carry_out
from fjsp.solvers.memetic.graph import Graph, copy
from fjsp.solvers.memetic.plant.moves import MOST_STEPS, make, propose, undo
from fjsp.solvers.memetic.plant.times import Times, time_all
from fjsp.solvers.paper.population import below

SWITCH_ON = 0.1  # the share of moves that change when a machine may start
FIRST_LOOK, DOUBT = 4, 1.0  # a move is dropped after 4, 8, 16… runs if it fails by this many standard errors


class Solution(NamedTuple):
    option: Ints
    order: Ints
    on: Ints  # by machine: it starts nothing sooner
    cost: Floats  # one value


class Scratch(NamedTuple):
    on: Ints
    costs: Floats  # by run: the present solution's, and the candidate's
    states: Ints
    times: Ints
    steps: Ints


def empty_scratch(tasks: Tasks, on: Ints, runs: int) -> Scratch:
    shapes = (len(on), 4), (2, len(tasks.job) + 1), (MOST_STEPS, 6)
    states, times, steps = (np.zeros(shape, np.int64) for shape in shapes)
    return Scratch(on.copy(), np.zeros((2, runs)), states, times, steps)


@inline
def _extra(
    tasks: Tasks, plant: Plant, prices: Prices, sample: Sample, g: Graph, t: Times, scratch: Scratch, allowed: float
) -> float:
    """How much more the candidate costs on average. Infinite once that is clearly above `allowed`."""
    for op in range(len(g.order)):
        t.wait[op] = scratch.on[g.machine[op]]
    time_all(tasks, plant, g, t)
    total, squares, look = 0.0, 0.0, FIRST_LOOK
    for run in range(len(sample.downs)):
        scratch.costs[1, run] = carry_out(tasks, plant, prices, sample, run, g, t, scratch.states, scratch.times)
        more = scratch.costs[1, run] - scratch.costs[0, run]
        total, squares = total + more, squares + more * more
        if run + 1 == look:
            if total / look - DOUBT * np.sqrt(max(0.0, squares - total * total / look) / (look * (look - 1))) > allowed:
                return np.inf
            look *= 2
    return total / len(sample.downs)


@leaf
def anneal(
    tasks: Tasks, plant: Plant, prices: Prices, sample: Sample, g: Graph, t: Times, scratch: Scratch, best: Solution,
    proposals: int, temperature: float, grid: int, rng: Generator,
) -> None:  # fmt: skip
    """Go on from `g` and `scratch.on`, and keep the best in `best`. Machines switch on at multiples of `grid`."""
    size, on = len(g.order), scratch.on
    for turn in range(proposals + 1):  # the first only measures the start
        op, way, count, machine, was = below(rng, size), 2 * below(rng, 2) - 1, 0, NONE, 0
        if turn and rng.random() < SWITCH_ON:
            machine = g.machine[op]
            start, was = t.start[g.queue[g.first[machine]]], on[machine]
            on[machine] = max(0, (start + way * int(g.time[op] * rng.random() ** 2)) // grid + way) * grid
        elif turn:
            count = propose(tasks, plant, g, t, scratch.steps, op, way, False, rng)
            count = make(tasks, plant, g, t, scratch.steps, count)
            if count == 0:
                continue
        allowed = temperature * rng.standard_exponential() if turn else np.inf
        if _extra(tasks, plant, prices, sample, g, t, scratch, allowed) > allowed:
            undo(tasks, plant, g, t, scratch.steps, count)
            if machine != NONE:
                on[machine] = was
            continue
        cost = 0.0
        for run in range(len(sample.downs)):
            scratch.costs[0, run] = scratch.costs[1, run]
            cost += scratch.costs[1, run] / len(sample.downs)
        if cost < best.cost[0]:
            best.cost[0] = cost
            copy(g.option, best.option)
            copy(g.order, best.order)
            copy(on, best.on)
