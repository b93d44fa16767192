import _thread
import threading
from concurrent.futures import wait
from dataclasses import replace

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from fjsp import Breakdown, Budget, Entry, Job, Power, Schedule, Shop, Weights, check, make_problem, read_shop, solve
from fjsp.model.arrays import Timetable
from fjsp.solvers.core.orders import in_order
from fjsp.solvers.core.timing import solution_of
from fjsp.solvers.memetic.members import Judge
from fjsp.solvers.optimality import standing
from fjsp.study.sources.generate import breakdown_in
from tests.support import INSTANCES, generated, needs_shared, standin, with_lags


def repair_problem(shop, weights=None):
    plan = solve(shop, budget=Budget(20_000)).schedule
    return make_problem(shop, plan, [breakdown_in(plan, 0.3, 0.2, np.random.default_rng(0))], weights=weights)


@pytest.mark.parametrize("power", [True, False])
def test_an_evaluation_budget_repeats_exactly_on_any_number_of_workers(power):
    problem = repair_problem(generated(10, 5, 5, power=power))
    results = [solve(problem, "memetic", Budget(30_000, workers=workers), 7) for workers in (1, 2, 5)]
    assert len({(result.schedule, result.evaluations) for result in results}) == 1
    assert results[0].evaluations <= 30_000


def test_it_finds_the_stand_ins_proven_optimum():
    result = solve(standin(), budget=Budget(200_000, workers=2))
    assert (result.makespan, result.energy, result.makespan_bound, result.optimal) == (26, 575, 24, False)


@needs_shared
@pytest.mark.parametrize(("name", "optimum"), [("mk03", 204), ("mk08", 523)])
def test_it_stops_once_it_meets_the_lower_bound(name, optimum):
    result = solve(read_shop(INSTANCES / "brandimarte" / f"{name}.txt"), budget=Budget(10**7, workers=2))
    assert (result.makespan, result.makespan_bound, result.optimal) == (optimum, optimum, True)
    assert result.evaluations < 10**6


@pytest.mark.parametrize(
    ("algorithm", "waiter", "jobs"),
    [("memetic", "evolution", 20), ("memetic", "slabs.sweep", 100), ("exact", "search", 20)],
)
def test_ctrl_c_returns_the_best_schedule_so_far(algorithm, waiter, jobs, monkeypatch):
    def wait_and_press(*arguments):
        if not pressed.is_set():
            pressed.set()
            _thread.interrupt_main()
        return wait(*arguments)

    pressed, shop = threading.Event(), generated(jobs, 10, 10)
    monkeypatch.setattr(f"fjsp.solvers.{algorithm}.{waiter}.wait", wait_and_press)
    result = solve(shop, algorithm, Budget(seconds=60, workers=2))
    assert result.interrupted
    check(shop, result.schedule)


@pytest.mark.parametrize("algorithm", ["memetic", "exact"])
def test_of_equal_plans_the_nearest_wins_so_a_harmless_breakdown_changes_nothing(algorithm):
    shop = Shop({"Long": [{"A": 20}], "J": [{"B": 2, "C": 1}, {"B": 2, "C": 1}]}, ("A", "B", "C", "D"))
    plan = Schedule((Entry("Long", 1, "A", 0, 20), Entry("J", 1, "B", 5, 7), Entry("J", 2, "B", 11, 13)))
    result = solve(make_problem(shop, plan, [Breakdown(1, "D", 3)]), algorithm, Budget(5000))
    assert (result.moved, result.shift) == (0, 0)


def test_it_moves_as_few_operations_as_the_exact_solver_at_the_same_cost():
    problem = repair_problem(replace(standin(), power=None))
    ours, best = solve(problem, budget=Budget(300_000, workers=2)), solve(problem, "exact", Budget(10**5))
    assert ours.rank[:2] == best.rank[:2]


def test_a_weight_on_stability_trades_makespan_for_fewer_changes():
    free, steady = (solve(repair_problem(standin(), Weights(stability=w)), budget=Budget(50_000)) for w in (0, 5))
    assert steady.moved < free.moved
    assert steady.makespan >= free.makespan


@given(st.integers(0, 10**6), st.sampled_from([Weights(), Weights(0.02, 1, 0), Weights(0, 1, 0)]), st.booleans())
def test_the_timing_pass_solves_its_linear_programme(seed, weights, has_lags):
    shop, rng = generated(5, 6, 3, seed), np.random.default_rng(seed)
    problem = make_problem(with_lags(shop) if has_lags else shop, weights=weights)
    plant, prices, size = problem.plant, problem.prices, shop.operation_count
    option = rng.integers(plant.operations["first_option"], plant.operations["stop_option"])
    graph, timing = solution = solution_of(plant, option, in_order(plant, rng.random(size)))
    nodes, before, after = timing.nodes, graph.before[0], graph.after[0]
    # The variables are the starts and then the makespan, which stands where "no operation" does.
    unit, costs = np.eye(size + 1), prices.makespan * np.eye(size + 1)[size]
    arcs = [(op, after[op], 0) for op in range(size)] + [(op, size, nodes["tail"][op]) for op in range(size)]
    arcs += [(a, b, nodes["wait"][a] + plant.travel[*nodes["site"][[a, b]]]) for a, b in zip(*plant.arcs, strict=True)]
    for op in range(size):
        costs[op] += prices.idle[nodes["machine"][op]] * (int(after[op] == size) - int(before[op] == size))
    rows, limits = [unit[a] - unit[b] for a, b, _ in arcs], [-nodes["duration"][a] - lag for a, _, lag in arcs]
    best = linprog(costs / costs.max(), rows, limits, bounds=[(ready, None) for ready in nodes["ready"]])
    _, expected = standing(problem, Timetable(option, best.x[:size].round().astype(np.int64)))
    assert Judge(problem).with_best_starts(solution).cost == pytest.approx(expected)


def test_times_at_the_limit_do_not_overflow():
    shop = Shop({"A": [{"X": 3e10, "Y": 2.9e10}, {"X": 0.0001}], "B": [{"Y": 3e10}, {"X": 3e10}]})
    for algorithm in ("memetic", "improved-ica", "exact"):
        assert solve(shop, algorithm, Budget(500)).makespan in (6e10, 60_000_000_000.0001)  # costs cannot tell


@pytest.mark.parametrize("whole", [Weights(1, 0, 0, 0), Weights(0, 1, 0, 1), Weights(1, 0, 0, 1, 2)])
def test_whole_weights_need_no_second_compilation(whole):
    shop = Shop({"A": Job([{"X": 2}], due=1)}, power={"X": Power(2, 1)})
    usual, other = (make_problem(shop, weights=weights) for weights in (Weights(), whole))
    assert numba.typeof((other.prices, other.lateness)) == numba.typeof((usual.prices, usual.lateness))
