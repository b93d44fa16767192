"""For speed, the tabu search keeps times of its own. They must be the core's."""

import numpy as np
import pytest

from benchmarks.every_rule import with_assemblies, with_few_operators
from fjsp import Breakdown, make_problem, solve
from fjsp.solvers.core.graph import empty_graph, load
from fjsp.solvers.core.orders import sequencing_of
from fjsp.solvers.core.timing import Sequencing, solution_of
from fjsp.solvers.memetic.slabs.slabs import State
from fjsp.solvers.memetic.slabs.tails import tails_of
from fjsp.solvers.memetic.tabu.lifted import empty_lifted
from fjsp.solvers.memetic.tabu.paths import empty_paths
from fjsp.solvers.memetic.tabu.search import Desk, Tenure, _search, _search_staffed
from fjsp.solvers.rules.dispatch import by_due_date
from tests.support import generated, with_lags


@pytest.mark.parametrize("seed", range(36))
def test_after_many_moves_its_heads_and_tails_are_the_cores(seed):
    shop = generated(8, 5, 5, seed, power=False)
    shop = with_assemblies(shop, seed) if 8 <= seed < 30 else shop
    shop = with_few_operators(shop, seed) if seed >= 24 else shop
    shop = with_lags(shop) if seed % 4 else shop
    problem = make_problem(shop, solve(shop, "spt").schedule, [Breakdown(3 * (seed % 8), "M1", 40)])
    plant, start = problem.plant, sequencing_of(problem.plant, by_due_date(problem))
    graph, paths, size = empty_graph(plant), empty_paths(plant, start.option), len(start.order)
    load(plant, graph, *start)
    option, order, tabu, path, stop = np.zeros((5, size), np.int64)
    arguments = (
        np.zeros(len(plant.options)),
        Desk(Sequencing(option, order), tabu, path, empty_lifted(paths)),
        300,
        0,
        Tenure(),
        stop,
    )
    search = _search_staffed if plant.workers else _search
    assert search(plant, problem.prices, graph, paths, *arguments, np.random.default_rng(seed)) == 300
    solution = solution_of(plant, paths.option[:-1], graph.order)
    assert paths.end.tolist() == solution.timing.nodes["end"].tolist()
    assert paths.tail.tolist() == tails_of(plant, State(solution, solution.timing.nodes, 0, 0))[0].tolist()
    sources, targets = plant.arcs
    assert (graph.rank[sources] < graph.rank[targets]).all()
    assert (paths.option[:-1] != start.option).any()
