"""What the tabu search foresees of a move, where operations have several arcs, against the graph itself."""

import numba
import numpy as np
import pytest

from benchmarks.every_rule import with_assemblies
from fjsp import Operation, Shop, make_problem
from fjsp.model.plant import QUEUED
from fjsp.solvers.core.orders import sequencing_of
from fjsp.solvers.core.timing import solution_of
from fjsp.solvers.memetic.tabu.moves import with_lags
from fjsp.solvers.memetic.tabu.paths import empty_paths, measure
from fjsp.solvers.memetic.tabu.places import may_follow, may_precede
from fjsp.solvers.memetic.tabu.search import _last_to_come
from fjsp.solvers.rules.dispatch import by_due_date
from tests.support import generated


@numba.njit
def foreseen(plant, graph, paths, op, site, rng):
    measure(plant, graph, paths)
    others = range(len(graph.order))
    follows = [may_follow(graph, paths, op, other) for other in others]
    precedes = [may_precede(graph, paths, op, other) for other in others]
    return follows, precedes, with_lags(paths, op, site), _last_to_come(paths, op, rng)


def dispatched(shop):
    problem = make_problem(shop)
    plant, start = problem.plant, sequencing_of(problem.plant, by_due_date(problem))
    return plant, solution_of(plant, *start).graph, empty_paths(plant, start.option)


@pytest.mark.parametrize("seed", range(3))
def test_no_place_that_it_allows_closes_a_cycle(seed):
    plant, graph, paths = dispatched(with_assemblies(generated(8, 5, 5, seed, power=False), seed))
    (sources, targets), size = plant.arcs, len(graph.order)
    leads_to = np.eye(size + 1, size, dtype=bool)
    for op in graph.order[::-1]:
        leads_to[op] |= leads_to[[*targets[sources == op], graph.after[QUEUED, op]]].any(axis=0)
    for op in range(size):
        follows, precedes, *_ = foreseen(plant, graph, paths, op, 0, np.random.default_rng(0))
        assert not leads_to[targets[sources == op]][:, follows].any()
        assert not leads_to[:size, sources[targets == op]][precedes].any()
        assert follows[op] and precedes[op]


def test_at_another_site_another_part_may_come_last_and_another_branch_be_longest():
    parts = [{"A": 5}, Operation({"B": 1}, after=())]
    job = [*parts, Operation({"Near": 1, "Far": 9}, after=[1, 2]), {"A": 5}, Operation({"B": 1}, after=[3])]
    plant, graph, paths = dispatched(Shop({"J": job}, travel=[("B", "Far", 20), ("Far", "B", 30)]))
    sites, rng = plant.options["site"][2:4], np.random.default_rng(0)
    assert sorted(foreseen(plant, graph, paths, 2, site, rng)[2] for site in sites) == [(5, 5), (21, 31)]


def test_a_critical_path_leads_through_any_of_the_parts_that_come_last():
    parts = [Operation({machine: time}, after=()) for machine, time in (("A", 5), ("B", 4), ("C", 5))]
    state, rng = dispatched(Shop({"J": [*parts, Operation({"D": 1}, after=[1, 2, 3])]})), np.random.default_rng(0)
    assert {foreseen(*state, 3, 0, rng)[3] for _ in range(20)} == {0, 2}
