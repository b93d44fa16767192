import numpy as np
import pytest

from benchmarks.every_rule import with_workers
from fjsp import Budget, make_problem, solve
from fjsp.solvers.core.timing import solution_of
from fjsp.solvers.memetic.breeder import Breeder
from fjsp.solvers.memetic.slabs.by_prices import ByPrices
from fjsp.solvers.memetic.slabs.pulls import Flows, with_pulls
from fjsp.study.sources.plants import random_plant
from tests.support import with_lags


@pytest.mark.parametrize("low", [0, 60, 140])
def test_a_slab_times_its_work_as_the_whole_plant_does(low):
    rng = np.random.default_rng(low)
    problem = make_problem(with_lags(random_plant(200, 9, rng), suppliers=["M9"]))
    breeder = Breeder(problem)
    graph, timing = solution = ByPrices(breeder, breeder.aims.tardiness(1, 1), breeder.quick_start(rng)).now.solution
    slab, pull = with_pulls(problem.plant, solution, Flows(*np.ones((3, 201))), graph.order, low, low + 60, 1.0, 1.0)
    ends, whole = solution_of(slab.plant, slab.option, slab.order).timing.nodes["end"], timing.nodes["end"]
    assert ends[:60].tolist() == whole[slab.ops[:60]].tolist()
    assert (ends[60:-1] <= whole[slab.ops[60:]]).all()  # a guest does not wait for its job
    assert len(pull) == len(set(timing.nodes["machine"][graph.order[low + 60 :]]) - {8})


def test_a_slab_times_its_work_as_the_whole_does_wherever_it_parts_a_set_up_from_its_work():
    rng = np.random.default_rng(0)
    problem = make_problem(with_workers(random_plant(100, 6, rng), rng))
    breeder, count = Breeder(problem), len(problem.plant.operations)
    graph, timing = solution = ByPrices(breeder, breeder.aims.tardiness(1, 1), breeder.quick_start(rng)).now.solution
    for low in range(count - 30):
        slab, _ = with_pulls(problem.plant, solution, Flows(*np.ones((3, count + 1))), graph.order, low, low + 30, 1, 1)
        ends, whole = solution_of(slab.plant, slab.option, slab.order).timing.nodes["end"], timing.nodes["end"]
        assert ends[:30].tolist() == whole[slab.ops[:30]].tolist()
        assert (ends[30:-1] <= whole[slab.ops[30:]]).all()


def test_a_large_plant_repeats_on_any_number_of_workers_and_cuts_the_due_date_rules_tardiness():
    problem = make_problem(random_plant(1_600, 24, np.random.default_rng(1)))
    one, three = (solve(problem, budget=Budget(30_000, workers=workers), seed=3) for workers in (1, 3))
    assert (one.schedule, one.evaluations) == (three.schedule, three.evaluations)
    assert one.tardiness < 0.7 * solve(problem, "edd").tardiness
