"""The annealer times and prices only what a move changes. It must agree with the core's whole timing and price."""

import numba
import numpy as np
import pytest

from fjsp import Breakdown, Budget, Clock, Job, Operation, Shift, Shop, Weights, make_problem, solve
from fjsp.solvers.core.delays import delayed
from fjsp.solvers.core.moves import LATER, Mix, propose
from fjsp.solvers.core.orders import sequencing_of
from fjsp.solvers.core.price import figures_of
from fjsp.solvers.core.steps import empty_steps, make
from fjsp.solvers.core.timing import solution_of
from fjsp.solvers.fronts.trades import TimeAndEnergy
from fjsp.solvers.memetic.annealing.anneal import Course, anneal, empty_desk
from fjsp.solvers.memetic.annealing.trial import AS_TIMED, DELAYED, SWITCHED_ON_LATE, felt_lateness
from fjsp.solvers.rules.dispatch import by_due_date
from fjsp.study.sources.plants import random_plant
from tests.support import generated, with_lags

EVERY_MOVE = Mix(elsewhere=0.4, trade=0.5, drag=0.5, home=0.2)
RUNNING = np.zeros(1, np.int64)


def repair_of(shop, weights):
    return make_problem(shop, solve(shop, "edd").schedule, [Breakdown(0, "M1", 30)], weights=weights)


def annealer(problem, pricing, heat):
    plant, rng = problem.plant, np.random.default_rng(0)
    solution, desk = solution_of(plant, *sequencing_of(plant, by_due_date(problem))), empty_desk(plant)

    def run(proposals):
        course = Course(proposals, heat, heat, 1.0, 0.5, EVERY_MOVE, pricing=pricing)
        anneal(plant, problem.prices, problem.lateness, *solution, desk, course, RUNNING, rng)

    return solution, run


@pytest.mark.parametrize("seed", range(3))
def test_after_many_moves_the_times_are_those_of_a_fresh_timing(seed):
    shop = with_lags(random_plant(60, 6, np.random.default_rng(seed)), suppliers=["M6"])
    problem = repair_of(shop, Weights(stability=0.3, tardiness=1))
    (graph, timing), run = annealer(problem, AS_TIMED, 0.01)
    nodes = timing.nodes[:-1]
    before = nodes["start"].copy()
    run(20_000)
    fresh = solution_of(problem.plant, nodes["option"].copy(), graph.order, nodes["not_before"]).timing.nodes[:-1]
    fields = ["start", "end", "open_end", "setup"]
    assert nodes[fields].tolist() == fresh[fields].tolist()
    assert (nodes["start"] != before).mean() > 0.3


@pytest.mark.parametrize(
    ("has_hours", "stability", "pricing"),
    [(True, 0.3, AS_TIMED), (True, 0.3, DELAYED), (False, 0.3, DELAYED), (False, 0, SWITCHED_ON_LATE)],
)
def test_without_heat_no_move_raises_the_whole_price(has_hours, stability, pricing):
    plant = with_lags(random_plant(40, 6, np.random.default_rng(1)), suppliers=["M6"])
    problem = repair_of(plant if has_hours else with_lags(generated(8, 6, 5)), Weights(0.3, 0.3, 0.4, stability, 1))
    solution, run = annealer(problem, pricing, 1e-15)
    costs = []
    for _ in range(1_000):
        nodes = solution.timing.nodes if pricing == AS_TIMED else delayed(problem.plant, problem.prices, solution).nodes
        costs.append(figures_of(problem.plant, problem.prices, nodes).standing(problem.lateness)[1])
        run(1)
    assert np.diff(costs).max() < 1e-12
    assert (np.diff(costs) < -1e-9).sum() > 3


@pytest.mark.parametrize("pricing", [SWITCHED_ON_LATE, DELAYED])
def test_pruning_drops_no_move_that_would_have_stayed(pricing):
    problem = TimeAndEnergy(make_problem(generated(5, 4, 3))).within(70, per_step=5.0)
    plant, table, changed = problem.plant, by_due_date(problem), 0

    def after_one_move(seed, prunes):
        solution, rng = solution_of(plant, *sequencing_of(plant, table)), np.random.default_rng(seed)
        course = Course(1, 0.003, 0.003, 1.0, 0.0, Mix(0.9, 0.0), pricing=pricing, is_thorough=True, prunes=prunes)
        anneal(plant, problem.prices, problem.lateness, *solution, empty_desk(plant), course, RUNNING, rng)
        return solution.timetable

    for seed in range(1_500):
        pruned, plain = after_one_move(seed, True), after_one_move(seed, False)
        assert np.array_equal(pruned, plain)
        changed, table = changed + (plain.option != table.option).any(), plain
    assert changed > 30


@numba.njit
def felt(plant, end, ramp):
    return felt_lateness(plant, len(plant.operations) - 1, end, ramp)


@pytest.mark.parametrize("job", [[{"M": 1}], [{"M": 1}, Operation({"M": 1}, after=())]])
def test_a_weekend_after_the_due_date_is_felt_by_degrees(job):
    hours = {"shifts": [Shift("Mon-Fri", "06:00", "14:00")], "clock": Clock("2027-01-08 06:00", "h")}
    plant = make_problem(Shop({"J": Job(job, due=8)}, **hours)).plant  # due as Friday closes, 64 h before Monday
    assert [felt(plant, end, 4.0) for end in (8, 73, 74, 76, 77)] == [0, 1 + 16, 2 + 32, 4 + 64, 5 + 64]
    assert felt(plant, 73, 0.0) == 65
    assert felt(plant, 72, 4.0) == 16  # work of no time as Monday opens is late by closed hours alone


def test_a_search_ends_where_the_annealer_takes_a_late_job_for_on_time(monkeypatch):
    monkeypatch.setattr("fjsp.solvers.memetic.annealing.cooling.anneal", stopping_at_once)
    shop = Shop({name: Job([{"M": 2}], due=2) for name in "AB"})
    assert solve(shop, budget=Budget(40)).tardiness == 2


def stopping_at_once(plant, prices, lateness, graph, timing, desk, course, stop, rng):
    return anneal(plant, prices, lateness, graph, timing, desk, course._replace(proposals=0), stop, rng)


def test_a_move_that_changes_only_the_way_to_the_next_machine_still_retimes_the_rest_of_its_job():
    shop = Shop({"J": Job([{"Far": 2, "Near": 2}, {"Last": 1}], due=0)}, travel=[("Far", "Last", 5)])
    (_, timing), run = annealer(make_problem(shop), AS_TIMED, 1e-15)
    assert timing.nodes["end"][:2].tolist() == [2, 8]
    run(50)
    assert timing.nodes["end"][:2].tolist() == [2, 3]


@numba.njit
def made(plant, graph, nodes, steps):
    return make(plant, graph, nodes, steps, 2)


def test_a_step_is_dropped_if_the_operation_to_go_behind_has_left_that_machine():
    plant = make_problem(Shop({"A": [{"M": 1, "N": 1}], "B": [{"M": 1}], "C": [{"M": 1}]})).plant
    (graph, timing), steps = solution_of(plant, np.array([0, 2, 3]), np.arange(3)), empty_steps(plant)
    steps[["op", "option", "behind"]][:2] = [(0, 1, 3), (2, 3, 0)]  # A goes to N, and then C behind A on M
    assert (made(plant, graph, timing.nodes, steps), graph.before[0, :3].tolist()) == (1, [3, 3, 1])


@numba.njit
def proposed(plant, graph, nodes, steps, mix, rng):
    return propose(plant, graph, nodes, steps, 0, LATER, mix, rng)


@pytest.mark.parametrize(("drag", "expected"), [(0.0, [(0, 2)]), (1.0, [(1, 3), (0, 2)])])
def test_a_move_drags_the_rest_of_its_job_out_of_the_way(drag, expected):
    plant = make_problem(Shop({"A": [{"M": 1}, {"N": 1}], "B": [{"M": 9}], "C": [{"N": 5}]})).plant
    graph, timing = solution_of(plant, np.arange(4), np.arange(4))
    steps = empty_steps(plant)
    count = proposed(plant, graph, timing.nodes, steps, Mix(0.0, 0.0, drag), np.random.default_rng(0))
    assert steps[["op", "behind"]][:count].tolist() == expected  # behind B, A ends at 10, so C goes first on N


def test_of_several_successors_a_move_drags_the_one_that_starts_first():
    fork = [{"M": 1}, {"O": 1}, Operation({"N": 1}, after=[1])]
    plant = make_problem(Shop({"A": fork, "B": [{"M": 9}], "C": [{"N": 5}], "D": [{"O": 20}]})).plant
    graph, timing = solution_of(plant, np.arange(6), np.array([5, 0, 1, 2, 3, 4]))
    steps = empty_steps(plant)
    count = proposed(plant, graph, timing.nodes, steps, Mix(0.0, 0.0, 1.0), np.random.default_rng(0))
    assert steps[["op", "behind"]][:count].tolist() == [(2, 4), (0, 3)]
