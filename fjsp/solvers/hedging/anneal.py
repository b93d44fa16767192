"""The core's moves, each judged on as many scenarios as it takes to see that it fails."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fjsp.model.arrays import Floats, Ints, Prices, Records
from fjsp.model.plant import Plant
from fjsp.solvers.compiled import inline, leaf, routine
from fjsp.solvers.core.chance import below
from fjsp.solvers.core.graph import Graph, copy, first_on
from fjsp.solvers.core.moves import LATER, SOONER, Mix, propose
from fjsp.solvers.core.rules import is_setup
from fjsp.solvers.core.seats import take_steps_back
from fjsp.solvers.core.setups import set_up_late
from fjsp.solvers.core.staffed_moves import make_staffed_move
from fjsp.solvers.core.steps import empty_steps, make, undo
from fjsp.solvers.core.timing import time_all
from fjsp.solvers.hedging.scenarios import Play, Scenarios, carry_out, empty_play
from fjsp.solvers.hedging.staffed_scenarios import carry_out_staffed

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
        work = op + 1 if is_setup(plant, op) else op  # a set-up that is not needed is on no real machine
        machine = nodes[work].machine
        was_on = desk.on[machine]
        count = 0
        if turn and rng.random() < SWITCH_ON:
            start = nodes[first_on(graph, machine)].start + way * int(nodes[work].duration * rng.random() ** 2)
            desk.on[machine] = max(0, start // grid + way) * grid
        elif turn:
            count = _make_a_move(plant, graph, nodes, desk.steps, op, way, rng)
            if count == 0:
                continue
        allowance = temperature * rng.standard_exponential() if turn else np.inf
        if _extra(plant, prices, scenarios, graph, nodes, desk, allowance) <= allowance:
            _accept(graph, nodes, desk, best)
            continue
        if plant.workers:
            take_steps_back(plant, graph, nodes, desk.steps, count, 0)
        else:
            undo(plant, graph, nodes, desk.steps, count)
        desk.on[machine] = was_on


@inline
def _make_a_move(plant: Plant, graph: Graph, nodes: Records, steps: Records, op: int, way: int, rng: Generator) -> int:
    if plant.workers:
        return make_staffed_move(plant, graph, nodes, steps, op, way, MIX, rng)
    return make(plant, graph, nodes, steps, propose(plant, graph, nodes, steps, op, way, MIX, rng))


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
    if plant.workers:
        _await_planned_setups(plant, graph, desk.play.nodes)
    total = squares = 0.0
    look = FIRST_LOOK
    for run in range(len(desk.costs)):
        if plant.workers:
            desk.new_costs[run] = carry_out_staffed(plant, prices, scenarios, run, graph, desk.play)
        else:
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


@routine
def _await_planned_setups(plant: Plant, graph: Graph, nodes: Records) -> None:
    """The plan that is handed out has them as late as they can be."""
    set_up_late(plant, graph, nodes)
    for op in range(len(graph.order)):
        if is_setup(plant, op):
            nodes[op].not_before = nodes[op].start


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
