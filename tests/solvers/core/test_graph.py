"""The core on what no shop's tables state yet: several predecessors, and a second resource beside the machine."""

from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numba
import numpy as np
import pytest

from fjsp import Breakdown, Weights, make_problem, solve
from fjsp.model.arrays import NONE
from fjsp.solvers.core.delays import delayed
from fjsp.solvers.core.graph import relocate
from fjsp.solvers.core.orders import depths, in_order, with_predecessors
from fjsp.solvers.core.price import figures_of
from fjsp.solvers.core.timelines import build
from fjsp.solvers.core.timing import solution_of, time_all
from fjsp.solvers.rules.dispatch import dispatch_by
from tests.support import generated, with_lags

MACHINES, WORKERS = 4, 2


@numba.njit
def moved(plant, graph, kind, op, resource, behind):
    return relocate(plant, graph, kind, op, resource, behind)


def assembled(seed, workers=True):
    """A plant with random arcs, in which some options also hold a worker. Then its prices, options and an order."""
    rng, shop = np.random.default_rng(seed), with_lags(generated(4, MACHINES, 3, seed), suppliers=["M4"])
    events = [Breakdown(0, "M1", 3)]
    problem = make_problem(shop, solve(shop, "spt").schedule, events, weights=Weights(stability=0.5))
    plant, size = problem.plant, len(problem.tasks.job)
    plant = plant.with_arcs(*np.nonzero(np.triu(rng.random((size, size)) < 0.2, 1)))
    if workers:
        worker = rng.choice([NONE, *range(MACHINES, MACHINES + WORKERS)], len(plant.options))
        plant = plant._replace(resources=np.stack([plant.resources[0], worker]))
    option = rng.integers(plant.operations["first_option"], plant.operations["stop_option"])
    return plant, problem.prices, option, in_order(plant, rng.random(size))


def queues_of(graph):
    return [graph.queue[first:stop].tolist() for first, stop in zip(graph.first, graph.stop, strict=True)]


def waited_for(plant, option, queues):
    """By operation: those that it follows, each with the time that must pass in between."""
    site, found = plant.options["site"][option], {op: [] for op in range(len(option))}
    for a, b in zip(*plant.arcs, strict=True):
        found[b].append((a, plant.operations["wait"][a] + plant.travel[site[a], site[b]]))
    for a, b in (pair for queue in queues for pair in pairwise(queue)):
        found[b].append((a, 0))
    return found


def earliest_starts(plant, option, queues):
    """Raises `CycleError` if the queues allow no schedule."""
    arcs, chosen, starts = waited_for(plant, option, queues), plant.options[option], {}
    for op in TopologicalSorter({op: [a for a, _ in before] for op, before in arcs.items()}).static_order():
        ends = [starts[a] + chosen["duration"][a] + lag for a, lag in arcs[op]]
        starts[op] = max(chosen["ready"][op], plant.machines["ready"][chosen["machine"][op]], *ends)
    return [starts[op] for op in range(len(option))]


def assert_feasible(plant, option, queues, starts):
    ends = starts + plant.options["duration"][option]
    arcs = waited_for(plant, option, queues)
    assert all(ends[a] + lag <= starts[op] for op, before in arcs.items() for a, lag in before)


@pytest.mark.parametrize("seed", range(12))
def test_a_move_on_any_resource_is_refused_only_for_a_cycle_and_is_timed_by_the_longest_paths(seed):
    (plant, _, option, order), rng = assembled(seed), np.random.default_rng(seed)
    graph, timing = solution_of(plant, option, order)
    size, refusals = len(option), 0
    for op, kind in rng.integers((size, 2), size=(60, 2)).tolist():
        resource, old = plant.resources[kind, option[op]], queues_of(graph)
        if resource == NONE:
            continue
        new = [[each for each in queue if (each, at) != (op, resource)] for at, queue in enumerate(old)]
        place = int(rng.integers(len(new[resource]) + 1))
        behind = new[resource][place - 1] if place else size
        new[resource].insert(place, op)
        try:
            expected = earliest_starts(plant, option, new)
        except CycleError:
            refusals += 1
            assert (moved(plant, graph, kind, op, resource, behind), queues_of(graph)) == (False, old)
            continue
        assert (moved(plant, graph, kind, op, resource, behind), queues_of(graph)) == (True, new)
        time_all(plant, graph, timing.nodes)
        assert timing.nodes["start"][:-1].tolist() == expected
    assert refusals


@pytest.mark.parametrize("seed", range(12))
def test_delays_keep_every_arc_and_the_makespan(seed):
    plant, prices, option, order = assembled(seed)
    solution = solution_of(plant, option, order)
    early, late = solution.timing.nodes, delayed(plant, prices, solution).nodes
    assert_feasible(plant, option, queues_of(solution.graph), late["start"][:-1])
    assert figures_of(plant, prices, late).makespan == figures_of(plant, prices, early).makespan
    assert (late["start"] > early["start"]).any()


@pytest.mark.parametrize("seed", range(6))
def test_a_schedule_is_built_and_dispatched_after_all_predecessors(seed):
    plant, _, _, order = assembled(seed, workers=False)
    for option, starts in (build(plant, order), dispatch_by(plant, order)):
        by_time = np.argsort(starts, kind="stable")
        queues = [by_time[plant.resources[0, option[by_time]] == machine] for machine in range(MACHINES)]
        assert_feasible(plant, option, queues, starts)


def test_orders_follow_every_arc():
    plant = assembled(0)[0].with_arcs(np.array([0, 1, 2, 0]), np.array([2, 2, 5, 7]))
    keys = -np.arange(len(plant.operations))
    assert in_order(plant, keys).tolist() == [11, 10, 9, 8, 6, 4, 3, 1, 0, 2, 5, 7]
    assert np.flatnonzero(with_predecessors(plant, keys == -5)).tolist() == [0, 1, 2, 5]
    assert depths(plant)[:8].tolist() == [0, 0, 1, 0, 0, 2, 0, 1]
