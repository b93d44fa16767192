from dataclasses import replace

import pytest

import fjsp
from fjsp import Breakdown, Budget, Entry, InputError, Power, Result, Schedule, Shop, Weights, make_problem, solve
from fjsp.model.measures import distance, energy
from fjsp.model.objective import Objective, Scale
from tests.support import SMALL, SMALL_PLAN


def test_energy_is_processing_plus_idling_between_first_start_and_last_end():
    # M1 works 0–7 at 2. M2 works 2 + 3 at 3, and idles 2–4 at 0.5.
    assert energy(SMALL, SMALL_PLAN) == 7 * 2 + 5 * 3 + 2 * 0.5


def test_a_machine_draws_nothing_before_its_first_start_or_if_unused():
    shop = Shop({"J": [{"A": 2}]}, ("A", "B"), {"A": Power(3, 10), "B": Power(9, 9)})
    assert energy(shop, Schedule((Entry("J", 1, "A", 5, 7),))) == 2 * 3


def test_lost_work_is_busy_time_and_downtime_is_free():
    shop = Shop({"J": [{"A": 4}]}, power={"A": Power(3, 1)})
    rows = (Entry("J", 1, "A", 0, 1, "interrupted"), Entry("", 0, "A", 1, 6, "down"), Entry("J", 1, "A", 8, 12))
    # Busy 1 + 4 at 3. Down 1–6 at 0. Idle 6–8 at 1.
    assert energy(shop, Schedule(rows)) == 5 * 3 + 2 * 1


def test_a_shop_without_power_has_no_energy_and_its_cost_is_the_scaled_makespan():
    problem = make_problem(replace(SMALL, power=None))
    result, scale = Result.of(problem, SMALL_PLAN), problem.objective.makespan
    assert result.energy is None
    assert result.cost == pytest.approx((7 - scale.low) / (scale.high - scale.low))


def test_the_cost_is_seven_tenths_makespan_and_three_tenths_energy_unclipped():
    objective = Objective(Weights(), Scale(10, 20), Scale(100, 200), movable=0)
    assert objective.cost(15, 125) == pytest.approx(0.7 * 0.5 + 0.3 * 0.25)
    assert objective.cost(30, 100) == pytest.approx(0.7 * 2)


def test_stability_weighs_moves_and_shift_over_the_operations_that_could_move():
    objective = Objective(Weights(stability=0.5), Scale(10, 20), None, movable=4)
    assert objective.cost(10, None, moved=1, shift=5) == pytest.approx(0.5 * (1 + 5 / 10) / 4)


def test_an_empty_range_does_not_divide_by_zero():
    result = solve(Shop({"J": [{"A": 2}]}, power={"A": Power(1, 1)}), "improved-ica", Budget(300))
    assert (result.makespan, result.energy, result.cost) == (2, 2, 0)


def test_the_scale_starts_at_analytic_bounds_and_is_the_same_each_time():
    objective = make_problem(SMALL).objective
    assert objective.makespan.low == 4 + 3  # the longest job
    assert objective.energy.low == 4 * 2 + 3 * 3 + 2 * 3 + 3 * 2  # each operation where it needs least
    assert objective == make_problem(SMALL).objective


def test_delay_is_signed():
    slow = Schedule(tuple(entry._replace(start=entry.start + 9, end=entry.end + 9) for entry in SMALL_PLAN.entries))
    assert solve(make_problem(SMALL, slow, [Breakdown(0, "M2", 1)]), "exact").delay == 7 - 16


def test_distance_counts_changes_of_machine_and_adds_shifts_in_both_directions():
    rows = (Entry("J1", 1, "M1", 0, 4), Entry("J1", 2, "M2", 9, 12), Entry("J2", 1, "M2", 0, 2))
    assert distance(SMALL_PLAN, Schedule((*rows, Entry("J2", 2, "M2", 2, 8)))) == (1, 5 + 2)


@pytest.mark.parametrize("weights", [(-1, 1, 1), (0, 0, 0), (float("nan"), 1, 1), ("1", 1, 1)])
def test_bad_weights_are_refused(weights):
    with pytest.raises(InputError, match="weight"):
        Weights(*weights)


def test_a_long_wait_that_leaves_the_makespan_no_range_does_not_make_a_shift_dearer_than_all_else():
    jobs = {"A": [fjsp.Operation({"Booth": 10}, wait=600)], "B": [{"M": 60}], "C": [{"M": 60, "N": 60}]}
    shop = fjsp.Shop(jobs, power={"Booth": fjsp.Power(1, 0), "M": fjsp.Power(1, 0), "N": fjsp.Power(10, 0)})
    rows = [("A", 1, "Booth", 0, 10), ("B", 1, "M", 0, 60), ("C", 1, "M", 60, 120)]
    plan, weights = fjsp.Schedule(fjsp.Entry(*row) for row in rows), fjsp.Weights(stability=0.1)
    result = fjsp.solve(fjsp.make_problem(shop, plan, [fjsp.Breakdown(5, "M", 20)], weights=weights), "exact")
    # Both start 20 later, in units of a typical 60. On N, C would keep its start for ten times the energy.
    assert (result.energy, result.moved, result.cost) == (10 + 5 + 120, 0, pytest.approx(0.1 * (40 / 60) / 2))
