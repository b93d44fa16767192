"""Waits, travel, suppliers and speeds where a wrong detail would still give a feasible plan, or a rare one."""

import pytest

from fjsp import (
    Breakdown,
    Budget,
    Entry,
    Failures,
    Finish,
    InputError,
    Job,
    Operation,
    Power,
    Replan,
    Schedule,
    Shop,
    Weights,
    make_problem,
    reschedule,
    solve,
)
from fjsp.simulation.candidates import _padded
from fjsp.simulation.runs import floor_of
from fjsp.solvers.exact.pyjobshop import PyJobShop


def repaired(shop, rows, *events, algorithm="exact", **options):
    return reschedule(shop, Schedule(Entry(*row) for row in rows), events, algorithm, **options)[-1].result


def test_work_that_is_cut_off_starts_again_with_neither_its_wait_nor_a_way_to_its_own_machine():
    shop = Shop({"J": [Operation({"M": 4}, wait=20)]}, travel=[("M", "M", 30)])
    assert repaired(shop, [("J", 1, "M", 0, 4)], Breakdown(1, "M", 2)).makespan == 2 + 4 + 20


def test_a_supplier_is_enough_to_make_a_plant():
    shop = Shop({name: [{"Out": 5}] for name in "AB"}, suppliers=["Out"])
    assert [solve(shop, name, Budget(50)).makespan for name in ("exact", "memetic", "ica")] == [5, 5, 5]


def test_a_suppliers_idle_power_is_no_reason_to_avoid_it():
    jobs = {"A": [{"Out": 1}, {"M": 50}, {"Out": 1, "Dear": 1}]}
    shop = Shop(jobs, power={"Out": Power(1, 100), "M": Power(0, 0), "Dear": Power(2, 0)}, suppliers=["Out"])
    assert solve(shop, budget=Budget(500)).energy == 2


def test_the_wait_that_ends_a_job_decides_which_goes_first():
    jobs = {"Quick": Job([{"M": 2}], due=4), "Drying": Job([Operation({"M": 3}, wait=10)], due=14, weight=2)}
    result = solve(Shop(jobs), "exact")
    assert (result.schedule.operations["Drying", 1].start, result.tardiness) == (0, 1)


def test_a_set_up_under_way_at_a_supplier_holds_up_its_own_operation_alone():
    shop = Shop({"A": [Operation({"Out": 1}, setup=6)], "B": Job([{"Out": 1}], release=3)}, suppliers=["Out"])
    rows = [("A", 1, "Out", 0, 6, "setup"), ("A", 1, "Out", 6, 7), ("B", 1, "Out", 9, 10)]
    operations = repaired(shop, rows, Replan(2), algorithm="spt").schedule.operations
    assert (operations["A", 1].start, operations["B", 1].start) == (6, 3)


def test_frozen_work_at_a_supplier_gives_way_to_nothing():
    shop = Shop({"Frozen": [{"M": 4}, {"Out": 1}], "Thawed": [{"Out": 1}]}, suppliers=["Out"])
    rows = [("Frozen", 1, "M", 1, 5), ("Frozen", 2, "Out", 5, 6), ("Thawed", 1, "Out", 7, 8)]
    events = [Breakdown(0, "M", 5)]  # which delays the frozen work past the other
    problem = make_problem(shop, Schedule(Entry(*row) for row in rows), events, freeze=6)
    assert (problem.backlog.frozen, problem.backlog.gave_way) == ((("Frozen", 1), ("Frozen", 2)), ())


def test_work_of_no_time_has_not_begun_if_its_part_is_reported_too_late_for_it():
    shop = Shop({"J": [Operation({"M": 2}, wait=3), {"N": 0}]})
    rows = [("J", 1, "M", 0, 2, "kept"), ("J", 2, "N", 5, 5, "kept")]
    assert repaired(shop, rows, Finish(5, "J", 5, 1)).makespan == 5 + 3


def test_exact_looks_far_enough_for_a_plan_that_travels_to_save_energy():
    jobs = {"J": [{"M": 1}, {"Near": 1, "Far": 1}]}
    power = {"M": Power(0, 0), "Near": Power(9, 0), "Far": Power(1, 0)}
    shop = Shop(jobs, ("M", "Near", "Far"), power, travel=[("M", "Far", 100)])
    result = solve(make_problem(shop, weights=Weights(0, 1, 0)), "exact")
    assert (result.energy, result.optimal) == (1, True)


def test_travel_that_could_pass_the_limit_of_time_is_refused():
    shop = Shop({"J": [{"M": 1, "N": 1}] * 3}, travel=[("M", "N", 9e10), ("N", "M", 9e10)])
    with pytest.raises(InputError, match="could end after the limit"):
        make_problem(shop)


def test_the_shop_that_hedging_pads_has_its_speeds_once():
    shop = Shop({"J": [Operation({"M": 8}, wait=3)]}, speeds={"M": 0.5})
    floor = floor_of(shop, solve(shop, "spt").schedule, {"M": Failures(4, 1)}, "resume", 0)
    assert _padded(floor).routes["J"][0] == Operation({"M": 8 / 0.5 * 5 / 4}, wait=3)


def test_the_rival_is_not_run_on_rules_that_its_model_lacks():
    with pytest.raises(InputError, match="without waits, travel, suppliers or setters"):
        solve(Shop({"J": [Operation({"M": 1}, wait=1)]}), PyJobShop("any"), Budget(seconds=1))
