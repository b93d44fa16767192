import numpy as np
import pytest

from fjsp import Budget, make_problem, solve
from fjsp.solvers.memetic.graph import empty_graph, load
from fjsp.solvers.memetic.plant.breeder import PlantBreeder
from fjsp.solvers.memetic.plant.cut import Flows, cut_plant
from fjsp.solvers.memetic.plant.slabs import PlantSlabs
from fjsp.solvers.memetic.plant.times import empty_times, time_all
from fjsp.study.sources.plants import random_plant


@pytest.mark.parametrize("low", [0, 60, 140])
def test_a_slab_times_its_work_as_the_whole_plant_does(low):
    rng = np.random.default_rng(low)
    problem = make_problem(random_plant(200, 9, rng))
    breeder = PlantBreeder(problem, problem.plant)
    g, t, *_ = PlantSlabs(breeder, breeder.fresh(0, rng).member, True, (0, 1)).now
    slab = cut_plant(problem.tasks, problem.plant, g, t, Flows(*np.ones((2, 201))), g.order, low, low + 60, 1.0)
    graph, times = empty_graph(slab.tasks), empty_times(slab.tasks)
    load(slab.tasks, graph, slab.option, slab.order)
    time_all(slab.tasks, slab.plant, graph, times)
    assert graph.end[:60].tolist() == g.end[slab.ops[:60]].tolist()
    assert (graph.end[60:-1] <= g.end[slab.ops[60:]]).all()  # a gate does not wait for its job
    assert len(slab.pull) == len(set(g.machine[g.order[low + 60 :]]))


def test_a_large_plant_repeats_on_any_number_of_workers_and_cuts_the_due_date_rules_tardiness():
    problem = make_problem(random_plant(1_600, 24, np.random.default_rng(1)))
    one, three = (solve(problem, budget=Budget(30_000, workers=workers), seed=3) for workers in (1, 3))
    assert (one.schedule, one.evaluations) == (three.schedule, three.evaluations)
    assert one.tardiness < 0.7 * solve(problem, "edd").tardiness
