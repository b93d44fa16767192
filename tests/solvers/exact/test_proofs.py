"""A proof or a bound is true, or is not claimed. Each condition of a proof has a test that fails without it."""

import math
from dataclasses import replace

import pytest
from ortools.sat.python import cp_model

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
from fjsp.solvers.exact.formulation import Formulation
from fjsp.solvers.exact.solver import Exact
from fjsp.solvers.exact.whole_cost import Term, WholeCost
from fjsp.solvers.rules.right_shift import shifted
from tests.solvers.exact.brute_force import extreme_problem, false_claims
from tests.support import ROOT, generated

CASES = ROOT / "tests" / "cases" / "answers"


def exact(problem):
    return solve(problem, "exact", Budget(300))


def at_the_limits(name):
    return make_problem(read_shop(CASES / "exact-at-the-limits" / f"{name}.csv"))


def formulation_of(shop):
    problem = make_problem(shop)
    return Formulation(problem, shifted(problem), 1.0)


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


def test_so_it_does_where_that_gains_tardiness_alone():
    jobs = {"A": Job([{"M": 0}], due=0, family="F"), "B": Job([{"M": 0}], due=0), "C": [{"N": 600}]}
    result = exact(Shop(jobs, changeovers=[Changeover("", "F", 120)]))
    assert (result.optimal, result.tardiness) == (True, 0.0001)


@pytest.mark.parametrize("is_blurred", [False, True], ids=["plain", "though floats show no gain"])
def test_a_start_stays_near_its_old_one_on_the_last_tick_before_closing(monkeypatch, is_blurred):
    if is_blurred:
        monkeypatch.setattr("fjsp.solvers.exact.solver._rank", lambda problem, table: (0, 1e12))
    shop = Shop({"A": [{"M": 1}], "B": [{"N": 30}]}, ["M", "N", "X"], closed=[Closed(4, 20, "M")])
    plan = Schedule((Entry("A", 1, "M", 5, 6), Entry("B", 1, "N", 0, 30)))
    result = exact(make_problem(shop, plan, [Breakdown(0, "X", 1)], weights=Weights(stability=1)))
    assert (result.optimal, result.schedule.operations["A", 1].start) == (True, 3.9999)


def test_work_of_no_time_waits_for_the_last_tick_before_closing_to_save_idling():
    jobs = {"A": [{"M": 0}, {"N": 6}], "B": Job([{"M": 1}], release=10)}
    power = {"M": Power(1, 1), "N": Power(0, 0)}
    result = exact(Shop(jobs, power=power, closed=[Closed(4, 10, "M")]))
    assert (result.optimal, result.energy) == (True, 1.0001)


def test_a_plan_in_whole_steps_stays_where_ticks_gain_nothing(monkeypatch, unproven):
    shop = replace(generated(3, 3, 3), closed=[Closed(100, 101)])
    problem = make_problem(shop, solve(shop, "spt").schedule, [Breakdown(1, "M1", 5)], weights=Weights(stability=0.1))
    result = exact(problem)
    unproven(lambda form, model: form.tasks.step == 1)
    assert exact(problem).optimal is False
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


def test_nor_on_a_cut_horizon_with_a_vast_tardiness(monkeypatch):
    jobs = {"A": Job([{"M": 300.0001}], due=0, weight=1e6), "B": Job([{"M": 2}], due=0, weight=0.0001)}
    shop = Shop(jobs | {"C": [{"M": 1, "N": 9_000}]}, closed=[Closed(1, 2)])
    assert exact(shop).optimal
    monkeypatch.setattr(plant_formulation, "_ROOMY_CHOICES", 0)
    assert claims(exact(shop)) == (False, 0)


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


@pytest.mark.parametrize("with_travel", [False, True], ids=["plain", "with travel"])
@pytest.mark.parametrize("algorithm", ["exact", "memetic"])
def test_no_schedule_refutes_a_claim_on_tiny_shops_with_extreme_values(algorithm, with_travel):
    problems = {seed: extreme_problem(seed, with_travel) for seed in range(60)}
    results = {seed: solve(problem, algorithm, Budget(300)) for seed, problem in problems.items()}
    refuted = {seed: found for seed in problems if (found := false_claims(problems[seed], results[seed]))}
    assert refuted == {}
    assert sum(result.optimal for result in results.values()) >= {"exact": 30, "memetic": 10}[algorithm]


@pytest.mark.parametrize("with_travel", [False, True], ids=["alone", "with travel"])
def test_nor_on_tiny_assemblies(with_travel):
    problems = {seed: extreme_problem(seed, with_travel, with_assemblies=True) for seed in range(40)}
    results = {seed: exact(problem) for seed, problem in problems.items()}
    assert {seed: found for seed in problems if (found := false_claims(problems[seed], results[seed]))} == {}
    assert sum(results[seed].optimal for seed in problems if problems[seed].backlog.shop.has_assemblies) >= 15


@pytest.mark.parametrize("seed", [105, 135, 153, 161, 244, 264, 412, 798])
def test_nor_on_those_that_need_the_rarer_guards(seed):
    """A bound less its rounding (105), a magnified search (153), no presolve (161, 244), and a horizon that holds."""
    problem = extreme_problem(seed)
    assert false_claims(problem, exact(problem)) == []


LONG_JOBS = {
    "one long overdue": {"H": Job([{"N": 1e9}], due=0, weight=1e6)},
    "two in a queue": dict.fromkeys("HI", Job([{"N": 1_000}], due=1_000, weight=1e6)),
}


@pytest.mark.parametrize("heavy", LONG_JOBS.values(), ids=LONG_JOBS)
@pytest.mark.parametrize("algorithm", ["exact", "memetic"])
def test_one_tick_of_a_light_job_counts_beside_a_tardiness_that_no_float_holds(heavy, algorithm):
    light = {"A": Job([{"M": 0.0002}], due=0, weight=0.0001), "B": Job([{"M": 0.0001}], due=0.0001, weight=0.0002)}
    problem = make_problem(Shop(light | heavy))
    result = solve(problem, algorithm, Budget(300))
    assert false_claims(problem, result) == []
    assert result.optimal is (algorithm == "exact")


def test_the_cost_is_still_lowered_at_a_tardiness_past_64_bits():
    jobs = dict(at_the_limits("typeerror").backlog.shop.routes)
    jobs["J0"] = Job([*jobs["J0"], {"N": 9e9}], due=jobs["J0"].due)  # for the makespan, it would go first
    power = {"M": Power(0, 0), "N": Power(0, 0), "Dear": Power(1, 0), "Free": Power(0, 0)}
    result = exact(Shop(jobs | {"Z": [{"Dear": 1, "Free": 2}]}, power=power))
    assert (result.energy, result.schedule.operations["J3", 1].start) == (0, 0)


def test_the_horizon_ends_at_the_limit_on_times():
    jobs = {f"J{number}": Job([{f"M{number}": 0.0001}], due=1) for number in range(80)} | {"Long": [{"M0": 9e10}]}
    shop = Shop(jobs, power={f"M{number}": Power(0, 0) for number in range(80)})
    assert exact(make_problem(shop, weights=Weights(0, 1, 0))).tardiness == 0


SWAP = {"A": [{"M": 5}, {"N": 1}], "B": [{"M": 1}, {"N": 5}]}  # B first ends at 7, and A first at 11


def test_a_price_that_is_lost_in_the_last_digits_of_the_cost_allows_no_proof():
    shop = Shop(SWAP, power=dict.fromkeys("MN", Power(1, 0)))
    result = exact(make_problem(shop, weights=Weights(1e-20, 1, 0)))
    assert (result.optimal, result.makespan) == (False, 7)


def test_a_large_energy_that_no_plan_changes_still_allows_one():
    result = exact(Shop(SWAP, power={"M": Power(75_000.5, 0), "N": Power(120_000, 0)}))
    assert (result.optimal, result.makespan) == (True, 7)


def test_a_magnified_search_that_is_cut_short_proves_nothing(unproven):
    assert exact(problem := extreme_problem(153)).optimal
    unproven(lambda form, model: model is not None)
    assert exact(problem).optimal is False
    case = ROOT / "tests" / "cases" / "exact-with-decimals"
    shop = read_shop(case / "shop.csv", case / "power.csv")
    assert exact(make_problem(shop, weights=Weights(math.pi, math.e, 0))).optimal is False


def test_magnifying_finds_a_solution_that_rounding_made_look_dearer():
    model, first, second = cp_model.CpModel(), cp_model.CpSolver(), cp_model.CpSolver()
    one, three = model.new_bool_var(""), model.new_int_var(0, 3, "")
    model.add(3 * one + three == 3)
    cost = WholeCost([Term(0.6, one, 1), Term(0.4, three, 3)], scale=1)  # 0.6 counts as 1, and 3 × 0.4 as 0
    model.minimize(cost.expression)
    first.solve(model)
    cost.magnified(model, first)
    second.solve(model)
    assert cost.saving(first, second) == pytest.approx(0.6)


def test_an_optimum_is_not_traded_for_a_nearer_plan_that_only_rounds_to_its_cost():
    power = {"M": Power(0, 0), "N": Power(0, 0), "X": Power(1, 0), "Y": Power(0, 0)}
    shop = Shop(SWAP | {"C": [{"X": 1, "Y": 1}]}, power=power)
    rows = ("A", 1, "M", 0, 5), ("A", 2, "N", 5, 6), ("B", 1, "M", 5, 6), ("B", 2, "N", 6, 11), ("C", 1, "Y", 0, 1)
    plan = Schedule(tuple(Entry(*row) for row in rows))
    result = exact(make_problem(shop, plan, [Breakdown(0, "X", 1)], weights=Weights(1e-20, 1, 0)))
    assert (result.optimal, result.makespan) == (True, 7)


def test_it_is_traded_for_a_nearer_one_of_equal_cost():
    shop = replace(generated(4, 3, 3), power=None)
    problem = make_problem(shop, solve(shop, "spt").schedule, [Breakdown(1, "M1", 5)])
    near, first = exact(problem), solve(problem, Exact(nearest=False), Budget(300))
    assert (near.cost, (near.moved, near.shift) < (first.moved, first.shift)) == (first.cost, True)


def test_a_bound_leaves_room_for_the_digits_that_a_late_start_takes(unproven):
    unproven(lambda form, model: True)
    result = exact(Shop({name: Job([{"M": 2, "N": 2}], release=1e10) for name in "ABC"} | {"D": [{"X": 1}]}))
    assert result.cost - 1e-3 < result.cost_bound < result.cost - 1e-6


def test_a_search_that_its_budget_ends_has_no_proof_and_a_bound_below_its_cost():
    result = solve(generated(8, 5, 5), "exact", Budget(10))
    assert (result.optimal, len(result.history) > 1, result.cost_bound < 0.999 * result.cost) == (False, True, True)


def test_the_first_plan_is_returned_if_cp_sat_wrongly_finds_none(monkeypatch):
    def slipping(solver, *given):
        run(solver, cp_model.CpModel())
        return cp_model.INFEASIBLE

    run = cp_model.CpSolver.solve
    monkeypatch.setattr(cp_model.CpSolver, "solve", slipping)
    result = exact(Shop(SWAP))
    assert (*claims(result), result.makespan) == (False, 0, 11)
    assert not search.Search(Budget(300), 0, 0.0).run(formulation_of(Shop(SWAP))).found


def test_a_gap_of_one_is_a_gap_though_no_float_shows_it():
    form, model = formulation_of(Shop(SWAP)), cp_model.CpModel()
    vast, small = model.new_int_var(1, 2, ""), model.new_int_var(0, 1, "")
    model.add_hint(vast, 1)
    model.add_hint(small, 1)
    model.minimize(2**59 * vast + small)
    form.model, form.passes_floats = model, True
    outcome = search.Search(Budget(300), 0, 0.0).run(form)
    assert (outcome.optimal, outcome.solver.value(small)) == (True, 0)
