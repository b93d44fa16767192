"""A shop's waits, speeds and suppliers, and what they do to the measures of a plan."""

from dataclasses import replace

import pytest

from fjsp import (
    Changeover,
    Clock,
    Closed,
    Entry,
    Failures,
    InputError,
    Job,
    Operation,
    Order,
    Power,
    Schedule,
    Shift,
    Shop,
)
from fjsp.model.failures import by_failing_machine
from fjsp.model.hours import Hours
from fjsp.model.jobs import as_ordered, from_ordered
from fjsp.model.measures import deliveries, energy, job_ends, makespan, tardiness
from tests.support import written

FULL = Operation({"M": 4}, setup=2, family="F", wait=3)
JOBS = {"A": [{"M": 4, "N": 4, "S": 4}]}


def test_a_replaced_operation_keeps_all_that_is_not_named():
    assert FULL.replace({"N": 1}) == Operation({"N": 1}, 2, "F", 3)
    assert FULL.replace(wait=0) == Operation({"M": 4}, 2, "F") != FULL
    assert FULL.replace(setup=0, family=None, wait=0) == Operation({"M": 4})


def test_neither_a_quantity_nor_a_speed_changes_a_wait_or_a_set_up():
    shop = Shop({"A": Job([FULL], due=9, quantity=5, per_piece=True)}, speeds={"M": 2})
    assert shop.routes["A"] == Job([FULL.replace({"M": 4 * 5 / 2})], due=9, quantity=5)


def test_an_orders_wait_survives_its_rows_in_a_schedule():
    job = Order(1, {"N": Job([FULL, {"M": 1}, Operation({"M": 1}, wait=0.5)], due=9)}).jobs["N"]
    again = from_ordered(as_ordered(job))
    assert (again, [operation.wait for operation in again]) == (job, [3, 0, 0.5])


def test_a_machines_speed_goes_before_its_groups_and_the_jobs_stay_nominal():
    shop = Shop(JOBS, groups={"G": ["M", "N", "S"]}, speeds={"G": 0.8, "N": 3, "S": 1})
    assert shop.routes["A"][0] == {"M": 5, "N": 1.3333, "S": 4}  # 4 / 0.8, and 4 / 3 on the grid
    assert (shop.jobs["A"][0], shop.speeds) == (JOBS["A"][0], {"M": 0.8, "N": 3})


def test_a_speed_is_applied_once_however_the_shop_is_copied():
    shop, more = Shop({"A": [{"M": 4}]}, speeds={"M": 2}), {"B": [{"M": 6}]}
    grown = shop.with_jobs(more).with_jobs(more)
    copies = replace(shop), replace(replace(shop)), shop.with_power({"M": Power(1, 1)}), grown
    assert [each.routes["A"][0] for each in copies] == [{"M": 2}] * 4
    assert (grown.routes["B"][0], replace(shop, speeds={}).routes["A"][0]) == ({"M": 3}, {"M": 4})


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"jobs": {"A": [Operation({"M": 1}, wait=-1)]}}, "the wait after A operation 1: a time must be between"),
        ({"jobs": {"A": [Operation({"M": 1}, wait="2")]}}, "not a time"),
        ({"jobs": {"A": [Operation({"M": 9e10}, wait=9e10)]}}, "add up to more than"),
        ({"jobs": {"A": [{"M": 4e10}, {"M": 4e10}]}, "speeds": {"M": 0.5}}, "add up to more than"),
        ({"speeds": {"X": 2}}, "speeds: unknown machine 'X'"),
        *(({"speeds": {"M": s}}, "the speed of M must be") for s in (0, -1, 1001, float("nan"), "2", True)),
        ({"speeds": {"G": 2, "H": 3}, "groups": {"G": ["M"], "H": ["M", "N"]}}, "M is in two groups"),
        ({"suppliers": "S"}, "need a list"),
        ({"suppliers": ["X"]}, "suppliers: unknown machine 'X'"),
        ({"suppliers": ["S"], "changeovers": [Changeover("F", "G", 1, "S")]}, "has no changeovers"),
        ({"suppliers": ["S"], "power": {"M": Power(1, 1)}}, "no power is given for N$"),
    ],
)
def test_bad_values_are_refused(fields, cause):
    with pytest.raises(InputError, match=cause):
        Shop(**{"jobs": JOBS} | fields)


def test_a_group_of_suppliers_stands_for_its_machines():
    assert Shop(JOBS, groups={"Out": ["S", "N"]}, suppliers=["Out", "S"]).suppliers == ("N", "S")


def test_the_changeovers_for_all_or_for_its_group_are_not_a_suppliers():
    rows = [Changeover("", "A", 1), Changeover("A", "B", 2, "G")]
    times = Shop(JOBS, groups={"G": ["M", "S"]}, suppliers=["S"], changeovers=rows).changeover_times
    assert (times["M"], times["S"]) == ({("", "A"): 1, ("A", "B"): 2}, {})


def test_a_supplier_keeps_its_own_hours_or_none():
    days, holiday = Shift("Mon-Fri", "06:00", "14:00"), Closed(5, 9)
    own = Hours((Shift("Sat", "08:00", "12:00", "Out"),), (Closed(1, 2, "N"),))
    tables = {"shifts": [days, *own.shifts], "closed": [holiday, *own.closed], "clock": Clock("2027-01-11", "h")}
    shop = Shop(JOBS, groups={"Out": ["N"]}, suppliers=["N", "S"], **tables)
    assert shop.hours == {"M": Hours((days,), (holiday,)), "N": own, "S": Hours()}


def test_a_supplier_draws_no_power_unless_it_is_given_some_and_never_idles():
    shop = Shop({name: [{"S": 2, "M": 2}] for name in "ABC"}, power={"M": Power(1, 1)}, suppliers=["S"])
    plan = written("A1 S 0 2; B1 S 1 3; C1 S 8 10")
    assert energy(shop, plan) == 0
    assert energy(shop.with_power({"M": Power(1, 1), "S": Power(5, 100)}), plan) == 5 * (2 + 2 + 2)


def test_a_supplier_fails_only_if_it_is_named():
    shop, often, rarely = Shop(JOBS, groups={"Out": ["N"]}, suppliers=["N", "S"]), Failures(5, 1), Failures(50, 1)
    assert by_failing_machine(shop, {"": often}) == {"M": often}
    assert by_failing_machine(shop, {"": often, "Out": rarely, "S": often}) == {"M": often, "N": rarely, "S": often}


COOLING = Shop({"A": Job([Operation({"M": 2}, wait=1), Operation({"M": 2}, wait=6)], due=9, weight=3), "B": [{"M": 2}]})
PLAN = "A1 M 0 2; A2 M 3 5; B1 M 5 7"


def test_a_job_and_the_makespan_end_with_the_last_wait():
    plan = written(PLAN)
    assert job_ends(COOLING, plan) == {"A": 5 + 6, "B": 7}
    assert (makespan(COOLING, plan), tardiness(deliveries(COOLING, plan))) == (11, 3 * (11 - 9))
    assert makespan(COOLING, written("A1 M 0 2; A2 M 3 5; B1 M 10 12")) == 12


def test_that_wait_runs_on_the_clock_and_draws_no_power():
    shop = replace(COOLING, closed=[Closed(7, 20)], power={"M": Power(0, 1)})
    assert (makespan(shop, written(PLAN)), energy(shop, written(PLAN))) == (11, 1)  # M idles from 2 to 3


def test_nobody_waits_for_a_cancelled_job():
    assert makespan(COOLING, written(f"{PLAN}; A - 4 4 cancelled")) == 7


def test_an_ordered_job_ends_with_its_wait_too():
    [times] = as_ordered(Job([FULL]))
    plan = Schedule((Entry("B", 1, "M", 0, 2), Entry("N", 1, "", 1, 1, "ordered", times), Entry("N", 1, "M", 4, 8)))
    assert makespan(Shop({"B": [{"M": 2}]}), plan) == 8 + 3


def test_a_machine_that_is_no_longer_a_supplier_needs_its_power():
    shop = Shop({"A": [{"M": 4}, {"Oven": 2}]}, power={"M": Power(2, 1)}, suppliers=["Oven"])
    assert replace(shop).power["Oven"] == Power(0, 0)
    with pytest.raises(InputError, match="no power is given for Oven"):
        replace(shop, suppliers=[])
    stated = shop.with_power({"M": Power(2, 1), "Oven": Power(0, 0)})
    assert replace(stated, suppliers=[]).power["Oven"] == Power(0, 0)


def test_a_job_with_another_wait_is_another_job():
    shop = Shop({"A": [Operation({"M": 4}, wait=2)]})
    assert shop.with_jobs({"A": [Operation({"M": 4}, wait=2)]}) is shop
    assert shop.with_jobs({"A": [{"M": 4}]}) is shop  # a plain mapping says nothing of a wait
    with pytest.raises(InputError, match="already has a different job named A"):
        shop.with_jobs({"A": [Operation({"M": 4}, wait=3)]})
