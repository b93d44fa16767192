"""The brute force that proofs are held against: it finds optima worked out by hand, and agrees with the check."""

from dataclasses import replace

import pytest

from fjsp import Breakdown, Closed, Hold, Job, Operation, Order, Replan, Shop, Travel, make_problem
from fjsp.model.check import faults
from fjsp.model.measures import makespan
from fjsp.model.time import RESOLUTION, difference
from tests.solvers.exact.brute_force import extreme_problem, soonest_schedules
from tests.support import written

COOLING = Shop({"A": [Operation({"M": 2}, wait=3), {"M": 4, "N": 1}]})
MOVING = Shop({"A": [Operation({"M": 4, "N": 4}, wait=1)]}, travel=[Travel("M", "N", 3), Travel("M", "M", 9)])
OUTSIDE = Shop({"A": [Operation({"S": 4}, setup=2)], "B": [Operation({"S": 4}, setup=3)]}, suppliers=["S"])
BOTH_OUT = "A1 S 0 2 setup; A1 S 2 6; B1 S 0 3 setup; B1 S 3 7"
WAY_IN = Shop({"A": [{"M": 1}]}, ["M", "N"], travel=[Travel("", "N", 3)])


@pytest.mark.parametrize(
    ("shop", "plan", "event", "least"),
    [
        (COOLING, "", None, 2 + 3 + 1),
        (replace(COOLING, travel=[Travel("M", "N", 5)]), "", None, 2 + 3 + 4),  # N would end at 2 + 3 + 5 + 1
        (replace(COOLING, travel=[Travel("M", "N", 5), Travel("M", "M", 3)]), "", None, 2 + 3 + 5 + 1),
        (replace(COOLING, speeds={"M": 0.5}), "", None, 2 / 0.5 + 3 + 1),
        (replace(COOLING, closed=[Closed(2, 4)]), "", None, 2 + 3 + 1),
        (Shop({"A": [{"M": 2}], "B": [Operation({"M": 1}, wait=5)]}), "", None, 1 + 5),  # B goes first
        (Shop({"A": Job([Operation({"M": 1}, setup=2)], release=1)}, travel=[Travel("", "M", 3)]), "", None, 1 + 3 + 1),
        (OUTSIDE, "", None, 3 + 4),
        (COOLING, "A1 M 0 2; A2 N 5 6", Hold(3, "A", 4), 2 + 3 + 1),
        (MOVING, "A1 M 0 4", Breakdown(1, "M", 2), 2 + 4 + 1),  # it stays
        (MOVING, "A1 M 0 4", Breakdown(1, "M", 8), 1 + 3 + 4 + 1),  # it goes to N
        (OUTSIDE, BOTH_OUT, Breakdown(2.5, "S", 5), 5 + 3 + 4),  # B's set-up is lost
        (OUTSIDE, BOTH_OUT, Breakdown(4, "S", 5), 5 + 4),  # both stay
        (OUTSIDE, BOTH_OUT, Replan(2.5), 3 + 4),
        (WAY_IN, "A1 M 0 1", Order(5, {"B": [{"N": 1}]}), 5 + 3 + 1),
    ],
)
def test_it_finds_the_least_makespan(shop, plan, event, least):
    problem = make_problem(shop, written(plan), [event]) if event else make_problem(shop)
    schedules = list(soonest_schedules(problem))
    assert [fault for schedule in schedules for fault in faults(shop, schedule)] == []
    assert min(makespan(shop, schedule) for schedule in schedules) == least


@pytest.mark.parametrize("seed", range(30))
def test_the_check_accepts_its_schedules_and_no_start_a_tick_sooner(seed):
    problem = extreme_problem(seed, with_travel=True)
    shop, now = problem.backlog.shop, problem.backlog.now
    for schedule in soonest_schedules(problem):
        assert faults(shop, schedule) == []
    # With set-ups, a row may stand a tick later for the sake of its order.
    for row in schedule.having("planned") if not shop.has_setups else ():
        if now < row.start < row.end:
            sooner = row._replace(start=difference(row.start, RESOLUTION), end=difference(row.end, RESOLUTION))
            assert faults(shop, replace(schedule, entries=[sooner if e is row else e for e in schedule.entries]))
