"""A proof or a bound is true, or is not claimed. Each condition of a proof has a test that fails without it."""

from dataclasses import replace

import pytest

from fjsp import (
    Breakdown,
    Budget,
    Changeover,
    Closed,
    Entry,
    Job,
    Power,
    Schedule,
    Shop,
    Weights,
    make_problem,
    read_shop,
    solve,
)
from fjsp.solvers.exact import plant_formulation, search
from tests.solvers.exact.brute_force import extreme_problem, false_claims, true_rank
from tests.support import ROOT, generated

CASES = ROOT / "tests" / "cases" / "answers"


def exact(problem):
    return solve(problem, "exact", Budget(300))


def at_the_limits(name):
    return make_problem(read_shop(CASES / "exact-at-the-limits" / f"{name}.csv"))


def claims(result):
    return result.optimal, result.cost_bound


@pytest.fixture
def unproven(monkeypatch):
    """Let the searches that `chosen(form, model)` picks end as if their budget had, just before the proof."""

    def unproven(chosen):
        def cut_short(self, form, model=None, **options):
            outcome = run(self, form, model, **options)
            return outcome._replace(optimal=False) if chosen(form, model) else outcome

        monkeypatch.setattr(search.Search, "run", cut_short)

    run = search.Search.run
    return unproven


@pytest.mark.parametrize(("name", "tardiness"), [("false-optimal", 620_266.7086), ("hang", 0.30596455)])
def test_extreme_weights_get_the_true_optimum(name, tardiness):
    result = exact(problem := at_the_limits(name))
    assert (result.optimal, result.tardiness, false_claims(problem, result)) == (True, tardiness, [])


def test_a_tardiness_past_64_bits_gets_a_good_plan_and_no_proof():
    result = exact(problem := at_the_limits("typeerror"))
    assert claims(result) == (False, 0)
    assert false_claims(problem, replace(result, optimal=True)) == []


def test_work_of_no_time_waits_one_tick_and_not_one_step():
    case = CASES / "proof-with-zero-lengths"
    result = exact(read_shop(case / "shop.csv", changeovers=case / "changeovers.csv", cannot_run="none"))
    assert (result.optimal, result.tardiness, result.makespan_bound) == (True, 0.0001, 0)


def test_a_search_in_whole_steps_bounds_nothing_where_ticks_matter(unproven):
    shop = Shop({"A": Job([{"M": 0}], family="F"), "B": Job([{"M": 0}])}, changeovers=[Changeover("", "F", 120)])
    unproven(lambda form, model: form.tasks.step > 1)
    result = exact(shop)
    assert (*claims(result), result.makespan_bound) == (False, 0, 0)


def test_a_start_stays_near_its_old_one_on_the_last_tick_before_closing():
    shop = Shop({"A": [{"M": 1}], "B": [{"N": 30}]}, ["M", "N", "X"], closed=[Closed(4, 20, "M")])
    plan = Schedule((Entry("A", 1, "M", 5, 6), Entry("B", 1, "N", 0, 30)))
    result = exact(make_problem(shop, plan, [Breakdown(0, "X", 1)], weights=Weights(stability=1)))
    assert (result.optimal, result.schedule.operations["A", 1].start) == (True, 3.9999)


def test_work_of_no_time_waits_for_the_last_tick_before_closing_to_save_idling():
    jobs = {"A": [{"M": 0}, {"N": 6}], "B": Job([{"M": 1}], release=10)}
    power = {"M": Power(1, 1), "N": Power(0, 0)}
    result = exact(Shop(jobs, power=power, closed=[Closed(4, 10, "M")]))
    assert (result.optimal, result.energy) == (True, 1.0001)


def test_a_plan_in_whole_steps_stays_where_ticks_gain_nothing(monkeypatch):
    shop = replace(generated(3, 3, 3), closed=[Closed(100, 101)])
    problem = make_problem(shop, solve(shop, "spt").schedule, [Breakdown(1, "M1", 5)], weights=Weights(stability=0.1))
    result = exact(problem)
    monkeypatch.setattr("fjsp.solvers.exact.solver.needs_ticks", lambda problem: False)
    assert (result.optimal, result.schedule) == (True, exact(problem).schedule)


def late_shop(**tables):
    """Some job must be late, and the order that is least so is not the one of least makespan."""
    jobs = {"A": Job([{"M": 3}], due=3), "B": Job([{"M": 2}], due=3), "C": Job([{"M": 1}, {"N": 4}], due=50)}
    return Shop(jobs | {"D": [{"M": 2}]}, **tables)


def test_there_is_no_proof_while_the_tardiness_is_unproven(unproven):
    assert exact(late_shop()).optimal
    unproven(lambda form, model: form.for_tardiness)
    result = exact(late_shop())
    assert (claims(result), result.tardiness) == ((False, 0), 2)


def test_there_is_none_while_the_cost_is_unproven_but_there_is_a_bound(unproven):
    unproven(lambda form, model: not form.for_tardiness)
    result = exact(late_shop())
    assert (result.optimal, result.cost_bound) == (False, pytest.approx(result.cost))
    assert result.cost > 0


@pytest.mark.parametrize("tardiness", [None, 1], ids=["while seeking the least tardiness", "while seeking the cost"])
def test_there_is_none_on_a_cut_horizon(monkeypatch, tardiness):
    shop = late_shop(closed=[Closed(1, 2), Closed(40, 41)])
    shop = replace(shop, jobs={**shop.jobs, "E": [{"M": 1, "N": 90}]})  # so that all work in a row is long
    problem = make_problem(shop, weights=Weights(tardiness=tardiness and 1e6))
    assert exact(problem).optimal
    monkeypatch.setattr(plant_formulation, "_ROOMY_CHOICES", 0)
    assert claims(exact(problem)) == (False, 0)


def test_there_is_none_where_nothing_bounds_the_horizon():
    shop = Shop(
        {"A": [{"M": 1}, {"N": 1}, {"M": 1}]}, power=dict.fromkeys("MN", Power(1, 1)), closed=[Closed(50, 60, "M")]
    )
    # With no price on the makespan, A could wait until M closes, and so save M's idling.
    assert claims(exact(make_problem(shop, weights=Weights(0, 1, 0)))) == (False, 0)


def test_a_bound_on_the_cost_is_none_on_the_makespan_where_more_counts():
    shop = Shop({"A": [{"Fast": 1, "Slow": 9}]}, power={"Fast": Power(100, 0), "Slow": Power(0, 0)})
    dated = Shop({"A": Job([{"M": 1}, {"N": 5}], due=50), "B": Job([{"M": 3}], due=3)})
    results = exact(make_problem(shop, weights=Weights(0.1, 1, 0))), exact(dated)
    assert [(each.optimal, each.makespan, each.makespan_bound) for each in results] == [(True, 9, 1), (True, 9, 6)]


def test_a_creeping_search_ends_by_the_clock(monkeypatch):
    for name, value in {
        "FEW_OPERATIONS": 0,
        "GRACE_SECONDS": 0,
        "SECONDS_PER_EFFORT": 0,
        "SECONDS_PER_VARIABLE": 0,
    }.items():
        monkeypatch.setattr(search, name, value)
    assert exact(at_the_limits("hang")).optimal is False
    assert exact(generated(3, 3, 3)).optimal  # on a coarse grid no clock counts


@pytest.mark.parametrize("algorithm", ["exact", "memetic"])
def test_no_schedule_refutes_a_claim_on_tiny_shops_with_extreme_values(algorithm):
    problems = {seed: extreme_problem(seed) for seed in range(60)}
    results = {seed: solve(problem, algorithm, Budget(300)) for seed, problem in problems.items()}
    refuted = {seed: found for seed in problems if (found := false_claims(problems[seed], results[seed]))}
    assert refuted == {}
    assert sum(result.optimal for result in results.values()) >= {"exact": 30, "memetic": 10}[algorithm]


SWAP = {"A": [{"M": 5}, {"N": 1}], "B": [{"M": 1}, {"N": 5}]}  # B first ends at 7, and A first at 11
UNNOTICED = {
    "makespan": (SWAP, Power(1, 0), Weights(1e-13, 1, 0)),
    "energy": ({"A": [{"M": 1, "N": 2}], "B": [{"M": 1}], "C": [{"X": 9}]}, Power(1, 0), Weights(1, 1e-13, 0)),
    "idling": ({"A": [{"M": 1}], "B": [{"X": 8}, {"M": 1}]}, Power(0, 1), Weights(1, 1e-13, 0)),
    "tardiness": ({"A": [{"M": 5}], "B": Job([{"M": 1}], due=1)}, Power(1, 0), Weights(tardiness=1e-13)),
}


@pytest.mark.parametrize(("jobs", "power", "weights"), UNNOTICED.values(), ids=UNNOTICED)
def test_memetic_claims_no_optimum_that_only_a_tiny_weight_hides(jobs, power, weights):
    shop = Shop(jobs, ["M", "N", "X"], dict.fromkeys("MNX", power))
    problem = make_problem(shop, weights=weights)
    result, best = solve(problem, budget=Budget(1)), solve(make_problem(shop, weights=Weights(tardiness=1)), "exact")
    assert not result.optimal or true_rank(problem, result.schedule) == true_rank(problem, best.schedule)
