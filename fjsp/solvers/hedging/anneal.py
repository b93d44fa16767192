"""The core's moves, each judged on as many scenarios as it takes to see that it fails."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fjsp.model.arrays import Floats, Ints, Prices, Records
from fjsp.model.plant import Plant
from fjsp.solvers.compiled import inline, leaf
from fjsp.solvers.core.chance import below
from fjsp.solvers.core.graph import Graph, copy, first_on
from fjsp.solvers.core.moves import LATER, SOONER, Mix, propose
from fjsp.solvers.core.steps import empty_steps, make, undo
from fjsp.solvers.core.timing import time_all
from fjsp.solvers.hedging.scenarios import Play, Scenarios, carry_out, empty_play

MIX = Mix(elsewhere=0.35, trade=0.4)
SWITCH_ON = 0.1  # the share of moves that change when a machine may start
FIRST_LOOK, DOUBT = 4, 1.0  # a move is dropped after 4, 8, 16… runs if it fails by this many standard errors


class Hedged(NamedTuple):
    """A solution, and its mean cost."""

    option: Ints
    order: Ints
    on: Ints  # by machine: it starts nothing sooner
    cost: Floats  # one value


class Desk(NamedTuple):
    on: Ints
    costs: Floats  # by run, of the present solution
    new_costs: Floats
    play: Play
    steps: Records


def empty_desk(plant: Plant, on: Ints, runs: int) -> Desk:
    return Desk(on.copy(), np.zeros(runs), np.zeros(runs), empty_play(plant), empty_steps(plant))


@leaf
def anneal(
    plant: Plant, prices: Prices, scenarios: Scenarios, graph: Graph, nodes: Records, desk: Desk, best: Hedged,
    proposals: int, temperature: float, grid: int, rng: Generator,
) -> None:  # fmt: skip
    """Go on from the graph and `desk.on`, and keep the best in `best`. Machines switch on at multiples of `grid`."""
    for turn in range(proposals + 1):  # the first only measures the start
        op = below(rng, len(graph.order))
        way = SOONER if rng.random() < 0.5 else LATER
        machine = nodes[op].machine
        was_on = desk.on[machine]
        count = 0
        if turn and rng.random() < SWITCH_ON:
            start = nodes[first_on(graph, machine)].start + way * int(nodes[op].duration * rng.random() ** 2)
            desk.on[machine] = max(0, start // grid + way) * grid
        elif turn:
            count = propose(plant, graph, nodes, desk.steps, op, way, MIX, rng)
            count = make(plant, graph, nodes, desk.steps, count)
            if count == 0:
                continue
        allowance = temperature * rng.standard_exponential() if turn else np.inf
        if _extra(plant, prices, scenarios, graph, nodes, desk, allowance) <= allowance:
            _accept(graph, nodes, desk, best)
        else:
            undo(plant, graph, nodes, desk.steps, count)
            desk.on[machine] = was_on


@inline
def _extra(
    plant: Plant, prices: Prices, scenarios: Scenarios, graph: Graph, nodes: Records, desk: Desk, allowance: float
) -> float:
    """How much more the candidate costs on average. Infinite once that is clearly above the allowance."""
    for op in range(len(graph.order)):
        nodes[op].not_before = desk.on[nodes[op].machine]
    time_all(plant, graph, nodes)
    for op in range(len(graph.order)):
        desk.play.nodes[op] = nodes[op]
    total = squares = 0.0
    look = FIRST_LOOK
    for run in range(len(desk.costs)):
        desk.new_costs[run] = carry_out(plant, prices, scenarios, run, graph, desk.play)
        more = desk.new_costs[run] - desk.costs[run]
        total += more
        squares += more * more
        if run + 1 == look:
            error = np.sqrt(max(0.0, squares - total * total / look) / (look * (look - 1)))
            if total / look - DOUBT * error > allowance:
                return np.inf
            look *= 2
    return total / len(desk.costs)


@inline
def _accept(graph: Graph, nodes: Records, desk: Desk, best: Hedged) -> None:
    cost = 0.0
    for run in range(len(desk.costs)):
        desk.costs[run] = desk.new_costs[run]
        cost += desk.costs[run] / len(desk.costs)
    if cost < best.cost[0]:
        best.cost[0] = cost
        for op in range(len(graph.order)):
            best.option[op] = nodes[op].option
        copy(graph.order, best.order)
        copy(desk.on, best.on)
