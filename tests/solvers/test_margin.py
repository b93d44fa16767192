"""The aims with a margin: tardiness, then how far orders end inside their margins, then the cost."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

import fjsp
from fjsp import (
    Budget,
    Failures,
    InputError,
    Job,
    Power,
    Replan,
    Result,
    Shop,
    Weights,
    make_problem,
    reschedule,
    solve,
)
from fjsp.model.measures import deliveries, energy, job_ends, makespan, tardiness
from fjsp.solvers.margin import margin_rank
from fjsp.solvers.registry import ALGORITHMS
from tests.plants import any_plants, draw_event, draw_pins
from tests.solvers.exact.brute_force import soonest_schedules

# M idles until Long comes to it at 20, so it saves energy if Short waits until it is due.
WAITING = Shop(
    {"Short": Job([{"M": 2}], due=15), "Long": [{"N": 20}, {"M": 1}]}, power={"M": Power(1, 1), "N": Power(1, 0)}
)
# With the dates 4 sooner, Heavy would go first and make Tight late.
RIVALS = Shop({"Tight": Job([{"M": 3}], due=3), "Heavy": Job([{"M": 2}], due=6, weight=9)})
BRIEF = Budget(400)


def with_margin(shop, margin=4, **weights):
    return make_problem(shop, weights=Weights(margin=margin, **weights))


def aims(problem, schedule):
    shop = problem.backlog.shop
    cost = round(problem.objective.cost(makespan(shop, schedule), energy(shop, schedule)), 9)
    return tardiness(deliveries(shop, schedule)), *margin_rank(problem, schedule, cost)


def small_problem(seed):
    """With no idle power, some optimum starts all work as soon as it can."""
    rng = np.random.default_rng(seed)

    def among(low, high):
        return int(rng.integers(low, high))

    def job(size):
        steps = [{machine: among(1, 9) for machine in ("M", "N", "MN")[among(0, 3)]} for _ in range(size)]
        return Job(steps, among(0, 3), among(6, 20), among(1, 4))

    jobs = {f"J{number}": job(size) for number, size in enumerate((2, 1, 1, 1))}
    return with_margin(Shop(jobs, ["M", "N"], {machine: Power(among(1, 9), 0) for machine in "MN"}), among(2, 8))


@pytest.mark.parametrize("algorithm", ["memetic", "exact"])
@pytest.mark.parametrize(("margin", "end"), [(0, 15), (4, 11), (4.25, 10.75), (99, 2)])
def test_energy_is_saved_only_outside_the_margin(algorithm, margin, end):
    result = solve(with_margin(WAITING, margin), algorithm, BRIEF)
    assert (job_ends(WAITING, result.schedule)["Short"], result.tardiness, result.late_jobs) == (end, 0, 0)
    assert result.cost == Result.of(make_problem(WAITING), result.schedule).cost


@pytest.mark.parametrize("algorithm", sorted(ALGORITHMS.keys() - {"right-shift", "spt"}))
def test_a_margin_adds_no_tardiness(algorithm):
    assert solve(with_margin(RIVALS), algorithm, BRIEF).tardiness == 0


def test_small_plants_get_the_optimum_and_no_false_proof():
    proofs = 0
    for problem in map(small_problem, range(12)):
        best = min(aims(problem, schedule) for schedule in soonest_schedules(problem))
        found = solve(problem, budget=Budget(2000)), solve(problem, "exact", Budget(5000))
        assert [aims(problem, each.schedule) for each in found] == [best, best]
        proofs += found[1].optimal
    assert 6 < proofs < 12


def test_a_proof_for_other_dates_is_none_for_the_true_ones():
    result = solve(with_margin(RIVALS), "exact", BRIEF)
    assert (result.optimal, result.cost_bound) == (False, 0)
    assert solve(with_margin(WAITING), "exact", BRIEF).optimal
    assert solve(with_margin(WAITING, tardiness=1), "exact", BRIEF).optimal is False


def test_where_tardiness_has_a_weight_the_margin_has_the_same():
    ends = [job_ends(WAITING, solve(with_margin(WAITING, tardiness=w), "exact", BRIEF).schedule) for w in (9, 1e-4)]
    assert [each["Short"] for each in ends] == [11, 20]
    problem = with_margin(RIVALS, tardiness=1)
    result = solve(problem, budget=BRIEF)
    assert (result.tardiness, result.rank) == (0, Result.of(problem, result.schedule).rank)


def recording(calls, fails_at=None, **claims):
    def mine(problem, budget, seed):
        calls.append((problem.backlog.shop.routes["Tight"].due, budget.evaluations))
        if len(calls) == fails_at:
            raise KeyboardInterrupt
        return replace(solve(problem, budget=budget), **claims)

    return mine


def test_your_own_solver_sees_other_dates_and_shares_the_budget():
    calls = []
    result = solve(with_margin(RIVALS), recording(calls, evaluations=None), BRIEF)
    assert (calls, result.tardiness) == ([(-1, 200), (3, 200)], 0)


def test_without_a_margin_or_due_dates_there_is_one_search():
    undated, calls = Shop({"Tight": [{"M": 1}]}), []
    for problem in (with_margin(RIVALS, 0), with_margin(undated), with_margin(RIVALS, tardiness=0)):
        solve(problem, recording(calls), BRIEF)
    assert calls == [(3, 400), (None, 400), (3, 400)]


@pytest.mark.parametrize(("how", "searches"), [({"fails_at": 2}, 2), ({"interrupted": True}, 1)])
def test_ctrl_c_returns_the_best_so_far(how, searches):
    calls = []
    result = solve(with_margin(RIVALS), recording(calls, **how), BRIEF)
    assert (result.interrupted, len(calls), result.tardiness) == (True, searches, 2)
    with pytest.raises(KeyboardInterrupt):
        solve(with_margin(RIVALS), recording([], fails_at=1), BRIEF)


def test_the_stages_share_a_solvers_default_budget():
    assert solve(with_margin(RIVALS), "improved-ga").evaluations == 5100


def test_the_search_for_tardiness_leaves_the_rest_of_its_budget_once_all_is_on_time():
    problem = replace(make_problem(WAITING), until_on_time=True)
    assert solve(problem, budget=BRIEF).evaluations == 0 < solve(make_problem(WAITING), budget=BRIEF).evaluations


@settings(max_examples=settings().max_examples // 2)
@given(st.data(), any_plants(), st.sampled_from([0.3, 5, 24]), st.sampled_from([1, 30, 200]), st.sampled_from([0, 3]))
def test_a_repair_is_never_worse_than_right_shift(data, shop, margin, evaluations, freeze):
    plan, weights = draw_pins(data.draw, solve(shop, budget=Budget(30)).schedule), Weights(stability=0.1, margin=margin)
    try:
        with warnings.catch_warnings(action="ignore"):
            problem = make_problem(shop, plan, [draw_event(data.draw, shop, plan)], weights=weights, freeze=freeze)
        shifted = solve(problem, "right-shift")
    except InputError:
        reject()
    found = solve(problem, budget=Budget(evaluations))
    ranks = [
        (each.tardiness or 0, *margin_rank(problem, each.schedule, round(each.cost, 9))) for each in (found, shifted)
    ]
    assert ranks[0] <= ranks[1]
    assert found.evaluations <= evaluations
    anew = Result.of(problem, found.schedule)
    assert (found.rank, found.late_jobs, found.makespan_bound) == (anew.rank, anew.late_jobs, anew.makespan_bound)


def test_a_replan_changes_the_plan_only_for_a_gain():
    weights, waits = Weights(stability=0.1, margin=4), solve(WAITING, budget=BRIEF).schedule
    [repair] = reschedule(WAITING, waits, [Replan(1)], budget=BRIEF, weights=weights)
    assert job_ends(WAITING, repair.result.schedule)["Short"] == 11
    [again] = reschedule(WAITING, repair.result.schedule, [Replan(2)], budget=BRIEF, weights=weights)
    assert (again.result.moved, again.result.shift) == (0, 0)


def test_right_shift_stands_if_the_budget_ends_with_a_tardier_plan():
    plan = solve(RIVALS, "edd").schedule
    assert reschedule(RIVALS, plan, [Replan(0)], "exact", Budget(1), weights=Weights(margin=4))[0].result.tardiness == 0


def test_a_delay_into_a_margin_is_taken_back_but_right_shift_only_shifts():
    waits = solve(WAITING, budget=BRIEF).schedule
    stubborn = solve(with_margin(WAITING), lambda problem, budget, seed: Result.of(problem, waits))
    [shifted] = reschedule(WAITING, waits, [Replan(1)], "right-shift", weights=Weights(margin=4))
    assert [job_ends(WAITING, each.schedule)["Short"] for each in (stubborn, shifted.result)] == [11, 15]


def test_a_pin_holds_where_the_margin_needs_a_finer_step():
    shop = Shop({"Pinned": Job([{"M": 2}], release=3), "Due": Job([{"M": 4}], due=9)})
    plan = fjsp.Schedule([fjsp.Entry("Pinned", 1, "M", 3, 5, "pinned"), fjsp.Entry("Due", 1, "M", 5, 9)])
    [repair] = reschedule(shop, plan, [Replan(0)], "improved-ga", BRIEF, weights=Weights(margin=0.25))
    assert job_ends(shop, repair.result.schedule) == {"Pinned": 5, "Due": 9}


def test_hedging_and_the_simulations_replans_keep_the_margin():
    failures, weights = {"N": Failures(1000, 1)}, Weights(margin=4)
    plan = fjsp.hedge(WAITING, failures, budget=Budget(2000), weights=weights).result.schedule
    assert job_ends(WAITING, plan)["Short"] == 11
    options = {"runs": 1, "trigger": "periodic", "period": 5, "weights": weights, "workers": 1}
    history = fjsp.simulate(WAITING, plan, failures, "memetic", BRIEF, **options).history(1)
    assert job_ends(WAITING, history)["Short"] == 11


@pytest.mark.parametrize("margin", [-1, "1d", float("nan")])
def test_a_margin_is_a_time(margin):
    with pytest.raises(InputError, match="the margin: "):
        Weights(margin=margin)
