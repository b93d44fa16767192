"""`memetic` with workers: what its kernels keep up to date, and what its own moves gain."""

import numba
import numpy as np
import pytest

from benchmarks.every_rule import with_assemblies, with_few_operators, with_lags, with_workers
from fjsp import Budget, Shop, make_problem, solve
from fjsp.solvers.core.orders import sequencing_of
from fjsp.solvers.core.timelines import build
from fjsp.solvers.core.timing import Sequencing, solution_of
from fjsp.solvers.memetic import solver
from fjsp.solvers.memetic.annealing.anneal import anneal, empty_desk
from fjsp.solvers.memetic.annealing.focus import empty_focus, renew_path
from fjsp.solvers.memetic.annealing.stakes import empty_stakes
from fjsp.solvers.memetic.breeder import Breeder
from fjsp.solvers.memetic.slabs.by_tails import ByTails
from fjsp.solvers.memetic.slabs.tails import tails_of, with_tails
from fjsp.solvers.memetic.tabu.search import tabu_search
from fjsp.study.sources.plants import random_plant
from tests.support import generated

GO_ON = np.zeros(1, np.int64)


def staffed_plant(operations, seed):
    rng = np.random.default_rng(seed)
    return with_lags(with_workers(with_assemblies(random_plant(operations, 6, rng), rng), rng), rng)


def few_operators(seed, jobs=10):
    return with_few_operators(generated(jobs, 5, 6, seed, power=False), seed)


@numba.njit
def drawn_path(plant, graph, nodes, stakes, focus, for_makespan, rng):
    return renew_path(plant, graph, nodes, stakes, focus, for_makespan, rng)


def makespan_of(plant, sequencing):
    nodes = solution_of(plant, *sequencing).timing.nodes
    return max(plant.fixed_end, (nodes["end"] + nodes["tail"]).max())


@pytest.mark.parametrize("seed", range(4))
def test_after_annealing_each_set_up_is_in_place_and_all_times_are_those_of_a_fresh_timing(seed):
    problem, rng = make_problem(staffed_plant(60, seed)), np.random.default_rng(seed)
    breeder, plant = Breeder(problem), problem.plant
    start = sequencing_of(plant, breeder.quick_start(rng).timetable)
    graph, timing = solution_of(plant, *start)
    aim, course = breeder.courses.for_tardiness(500, True, rng)
    anneal(
        plant,
        aim.prices,
        aim.lateness,
        graph,
        timing,
        empty_desk(plant),
        course._replace(until_on_time=False),
        GO_ON,
        rng,
    )
    option = timing.nodes["option"][:-1]
    fresh = solution_of(plant, option, graph.order)
    fields = ["option", "start", "end", "open_end", "duration", "setup"]
    assert timing.nodes[fields].tolist() == fresh.timing.nodes[fields].tolist()
    assert graph.before[:, :-1].tolist() == fresh.graph.before[:, :-1].tolist()
    assert np.count_nonzero(option != start.option) > 20


def test_a_critical_path_leads_through_a_worker():
    plant = make_problem(Shop({"P": [{"M": {"W": 4}}], "Q": [{"N": {"W": 3}}]})).plant
    graph, timing = solution_of(plant, np.arange(2), np.arange(2))
    focus = empty_focus(plant)
    length = drawn_path(plant, graph, timing.nodes, empty_stakes(plant), focus, True, np.random.default_rng(0))
    assert focus.path[:length].tolist() == [(1, 0)]


def test_the_tabu_search_changes_a_workers_order_alone():
    problem = make_problem(Shop({"P": [{"M": {"W": 4}}], "Q": [{"N": {"W": 1}}, {"O": 4}]}))
    start, rng = Sequencing(np.arange(3), np.arange(3)), np.random.default_rng(0)
    best, moves = tabu_search(problem.plant, problem.prices, start, np.zeros(3), 9, 5, GO_ON, rng)
    assert (makespan_of(problem.plant, start), makespan_of(problem.plant, best), moves) == (9, 5, 1)


@pytest.mark.parametrize("seed", range(3))
def test_it_meets_the_optimum_where_workers_are_few(seed):
    problem = make_problem(few_operators(seed, jobs=3))
    optimum = solve(problem, "exact", Budget(10**5))
    assert (solve(problem, budget=Budget(5_000)).makespan, True) == (optimum.makespan, optimum.optimal)


@pytest.mark.parametrize("seed", range(3))
def test_a_slab_with_its_tails_has_the_makespan_of_the_whole(seed):
    problem, rng = make_problem(few_operators(seed)), np.random.default_rng(seed)
    breeder, plant = Breeder(problem), problem.plant
    slabs = ByTails(breeder, breeder.aims.cost(), breeder.quick_start(rng))
    tails, whole = tails_of(plant, slabs.now)
    for low in range(0, 45, 3):
        slab = with_tails(plant, slabs.now, slabs.order, tails, low, low + 4)
        assert makespan_of(slab.plant, (slab.option, slab.order)) == whole


def test_slabs_beat_their_start_in_a_plant_with_every_rule(monkeypatch):
    monkeypatch.setattr(solver, "LARGE_PLANT", 0)
    problem = make_problem(staffed_plant(300, 0))
    start, found = (solve(problem, budget=Budget(moves)).tardiness for moves in (1, 10_000))
    assert found < start


def test_work_in_a_gap_has_the_next_set_up_booked_anew():
    problem = make_problem(staffed_plant(80, 1))
    plant, rng = problem.plant, np.random.default_rng(0)
    for _ in range(20):
        table = build(plant, sequencing_of(plant, Breeder(problem).starts.by_due_date(rng)).order)
        assert (
            solution_of(plant, *sequencing_of(plant, table), table.start).timetable.start.tolist()
            == table.start.tolist()
        )
