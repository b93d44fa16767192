"""`memetic` where operations wait for several others, within a job and across jobs."""

import numpy as np
import pytest

from benchmarks.every_rule import with_assemblies
from fjsp import Budget, Job, Operation, Shop, make_problem, solve
from fjsp.solvers.core.orders import heads, soon_enough
from fjsp.solvers.core.timing import solution_of
from fjsp.solvers.memetic import solver
from fjsp.solvers.memetic.breeder import Breeder
from fjsp.solvers.memetic.slabs.pulls import Flows, with_pulls
from fjsp.solvers.memetic.slabs.tails import slab_bound
from fjsp.study.sources.plants import random_plant
from tests.support import generated

DIAMOND = [{"A": 1}, {"B": 5}, Operation({"C": 3}, after=[1]), Operation({"A": 2}, after=[2, 3])]


def test_heads_and_the_bound_of_a_slab_follow_the_longest_path():
    plant = make_problem(Shop({"P": DIAMOND, "Q": Job([{"B": 4}], needs="P")})).plant
    times = plant.options["duration"].copy()
    assert heads(plant, times).tolist() == [0, 1, 1, 6, 8]
    assert soon_enough(plant, np.array([50, 50, 5, 50, 20]), times).tolist() == [4, 13, 5, 18, 20]
    assert slab_bound(plant) == 12


def test_a_first_plan_makes_a_part_as_soon_as_its_assembly_needs_it():
    others = {f"J{number}": Job([{"A": 5}], due=100 + number) for number in range(6)}
    shop = Shop({**others, "part": [{"A": 5}], "whole": Job([{"B": 5}], due=10, weight=9, needs="part")})
    breeder = Breeder(make_problem(shop))
    assert [breeder.quick_start(np.random.default_rng(seed)).late for seed in range(20)] == [0] * 20


def test_where_all_are_late_a_first_plan_counts_the_work_of_an_assemblys_parts():
    parts = {"part": [{"A": 50}], "inner": Job([{"A": 1}], needs="part")}
    shop = Shop({**parts, "whole": Job([{"A": 1}], due=0, needs="inner"), "single": Job([{"A": 10}], due=0)})
    starts = Breeder(make_problem(shop)).starts
    turns = starts._turns_by_ratio(np.array([50, 1, 1, 10]), np.array([0, 0, 1.0, 1.0]), np.random.default_rng(0))
    assert turns.tolist() == [1, 1, 0.5, 0]


@pytest.mark.parametrize(("own", "due"), [(3, 3), (30, 8)])
def test_in_a_slab_a_dated_part_answers_to_its_own_date_and_to_its_assembly(own, due):
    shop = Shop({"part": Job([{"A": 1}], due=own), "other": [{"B": 8}], "whole": Job([{"B": 1}], needs="part")})
    plant, order = make_problem(shop).plant, np.arange(3)
    slab, _ = with_pulls(plant, solution_of(plant, order, order), Flows(*np.zeros((3, 4))), order, 0, 1, 5.0, 2.0)
    assert slab.plant.operations[["due", "weight"]][0].tolist() == (due, 7.0)


def test_assemblies_are_not_ordered_as_the_jobs_of_a_flow_shop():
    chain = [{"A": 2}, {"B": 3}, {"C": 1}]
    shops = [Shop({"P": chain, "Q": Job(chain, needs=needs)}) for needs in ((), "P")]
    assert [Breeder(make_problem(shop)).starts.flows for shop in shops] == [True, False]


@pytest.mark.parametrize("seed", range(3))
def test_it_beats_the_most_work_left_by_a_population_and_by_slabs(seed, monkeypatch):
    problem = make_problem(with_assemblies(generated(30, 6, 6, seed, power=False), seed))
    whole = solve(problem, budget=Budget(3_000)).makespan
    monkeypatch.setattr(solver, "LARGE", 0)
    assert max(whole, solve(problem, budget=Budget(3_000)).makespan) < 0.9 * solve(problem, "mwkr").makespan


@pytest.mark.parametrize("large", [0, 1_000])
def test_it_cuts_the_due_date_rules_tardiness_by_slabs_and_by_a_population(large, monkeypatch):
    monkeypatch.setattr(solver, "LARGE_PLANT", large)
    problem = make_problem(with_assemblies(random_plant(300, 9, np.random.default_rng(1))))
    least = problem.objective.tardiness.low
    assert solve(problem, budget=Budget(10_000)).tardiness - least < 0.7 * (solve(problem, "edd").tardiness - least)
