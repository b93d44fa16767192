"""A plan that starts from the floor's reports, under random failures."""

from dataclasses import replace

import pytest

from fjsp import (
    Budget,
    Closed,
    Failures,
    Finish,
    Job,
    Operation,
    Power,
    Progress,
    Shop,
    hedge,
    make_problem,
    reschedule,
    simulate,
    solve,
)
from fjsp.simulation.floor import Strategy
from fjsp.simulation.runs import floor_of
from fjsp.solvers.hedging.search import Hedging

LOT = Shop({"J": Job([{"N": 1}, {"M": 2}], quantity=5, per_piece=True, due=20)}, power={m: Power(2, 1) for m in "MN"})
FAILS_AT_15 = {"M": Failures(5, 1, 0, 0)}  # from 10 on


def floor_at_10(shop, *progress, failures=FAILS_AT_15):
    shop = replace(shop, progress=progress)
    return floor_of(shop, solve(make_problem(shop, now=10), "spt").schedule, failures, "pieces", 0)


@pytest.mark.parametrize("status", ["running", "open"])
def test_only_the_piece_under_way_is_lost_of_what_was_left(status):
    floor = floor_at_10(LOT, Progress("J", 1, "done"), Progress("J", 2, status, machine="M", done=1))
    quick, slow = floor.outcome(0), floor.history(0, Strategy())[0]
    assert (floor.is_compiled, quick.makespan, quick) == (True, 16 + 2 * 2, slow)  # two more are made by 15


def test_work_outside_its_routing_starts_again_inside_it():
    shop = Shop({"J": [{"N": 8}]}, ["M", "N"])
    floor = floor_at_10(shop, Progress("J", 1, "running", machine="M", remaining=7))
    assert (floor.is_compiled, floor.outcome(0).makespan) == (False, 15 + 8)


def test_running_work_does_not_wait_for_a_part_that_is_reported_as_open():
    shop = Shop({"part": [{"M": 4}], "whole": Job([{"M": 4}], needs="part")})
    floor = floor_at_10(shop, Progress("part", 1, "open"), Progress("whole", 1, "running", remaining=2))
    assert (floor.is_compiled, floor.outcome(0).makespan) == (False, 16 + 4)


def test_running_work_does_not_wait_again_for_what_came_before_it():
    shop = Shop({"J": [Operation({"N": 1}, wait=50), {"M": 4}]})
    floor = floor_at_10(shop, Progress("J", 1, "done", end=9), Progress("J", 2, "running", remaining=6))
    assert floor.outcome(0).makespan == floor.history(0, Strategy())[0].makespan == 16 + 4


def test_an_order_that_only_waits_is_still_late_after_a_failure():
    shop = Shop({"Dries": Job([Operation({"N": 1}, wait=3)], due=11), "Other": [{"M": 4}, {"M": 4}]})
    floor = floor_at_10(shop, Progress("Dries", 1, "done", end=9))
    assert floor.outcome(0).late_by == floor.history(0, Strategy())[0].late_by == {"Dries": 1}


def test_hedging_starts_from_the_reports():
    shop, failures = replace(LOT, progress=[Progress("J", 1, "done"), Progress("J", 2, "open", done=1)]), FAILS_AT_15
    found = hedge(shop, failures, budget=Budget(100), now=10)
    assert (found.result.makespan, set(found.runs.makespan)) == (18, {20})
    assert simulate(shop, found.result.schedule, failures, "spt", runs=1, workers=1).runs.makespan[0] == 20
    floor = floor_at_10(LOT, *shop.progress)
    search = Hedging(make_problem(shop, now=10), floor.draws.by_machine(range(1), 9), "pieces")
    expected = search.problem.objective.cost(20, floor.outcome(0).energy)
    assert search.solution(floor.plan).cost[0] + search.problem.prices.constant == pytest.approx(expected)


def by_both(floor):
    quick, slow = floor.outcome(0), floor.history(0, Strategy())[0]
    assert (floor.is_compiled, quick) == (True, slow)
    return quick


def test_the_last_wait_of_a_finished_order_may_set_the_makespan():
    shop = Shop({"Dries": [Operation({"N": 1}, wait=30)], "Other": [{"M": 4}]})
    assert by_both(floor_at_10(shop, Progress("Dries", 1, "done", end=9))).makespan == 39


def test_a_machine_that_has_worked_idles_while_it_waits():
    shop = Shop({"Old": [{"M": 1}], "New": Job([{"M": 1}], release=15.5)}, power={"M": Power(0, 1)})
    floor = floor_at_10(shop, Progress("Old", 1, "done", machine="M"))
    assert by_both(floor).energy == 15 - 10


def test_work_may_be_reported_as_begun_in_closed_hours():
    shop = Shop({"J": [{"M": 4}]}, closed=[Closed(9, 15.5)])
    assert by_both(floor_at_10(shop, Progress("J", 1, "running", start=10))).shift == 16 - 10


def test_a_lot_whose_end_is_reported_makes_its_pieces_at_that_pace():
    shop = Shop({"J": Job([{"M": 2}], quantity=5, per_piece=True)})
    plan = reschedule(shop, solve(shop, "spt").schedule, [Finish(1, "J", 7.5)], "right-shift")[0].result.schedule
    floor = floor_of(shop, plan, {"M": Failures(4.5, 1, 0, 0)}, "pieces", 0)
    assert by_both(floor).makespan == 6.5 + 2 * 2  # three pieces of 1.5 each are made by 5.5
