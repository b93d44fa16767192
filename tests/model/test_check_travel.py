"""The check of waits, travel and speeds at their edges: a start that is just in time, and one that is too soon."""

# ruff: noqa: E501 - a plan and its fault stand on one line
from dataclasses import replace

import pytest

from fjsp import Clock, Closed, Entry, Job, Operation, Schedule, ScheduleError, Shop, Travel
from fjsp.model.check import faults
from fjsp.model.check_repair import check_past
from fjsp.model.jobs import as_ordered
from tests.support import written

EITHER = {"M": 2, "N": 2}
WAYS = [Travel("M", "N", 4), Travel("N", "M", 1)]
WAITS = Shop({"A": [Operation(EITHER, wait=3), EITHER]})
TRAVELS = Shop({"A": [EITHER, EITHER]}, travel=WAYS)
BOTH = replace(WAITS, travel=WAYS)
LOOP = replace(WAITS, travel=[*WAYS, Travel("M", "M", 5)])
WAY_IN = Shop({"A": Job([EITHER], release=1)}, travel=[Travel("", "M", 3)])
DECIMAL = Shop({"A": [Operation({"M": 0}, wait=0.1), {"N": 1}]}, travel=[Travel("M", "N", 0.2)])
CUT = "A1 M 0 1 interrupted; - M 1 2 down;"
SOON = "A operation {} starts at {}, but needs {} after {} at {}".format
ENDS = "A operation 1 ends"


@pytest.mark.parametrize(
    ("shop", "rows", "found"),
    [
        (WAITS, "A1 M 0 2; A2 M 5 7", []),  # 2 + 3
        (WAITS, "A1 M 0 2; A2 M 4 6", [SOON(2, 4, "a wait of 3", ENDS, 2)]),
        (WAITS, "A1 M 0 2; A2 N 2 4", [SOON(2, 2, "a wait of 3", ENDS, 2)]),
        (WAITS, "A1 M 0 2; A2 N 1 3", ["A operation 2 starts at 1, before A operation 1 ends at 2"]),
        (TRAVELS, "A1 M 0 2; A2 N 6 8", []),  # 2 + 4
        (TRAVELS, "A1 M 0 2; A2 N 5 7", [SOON(2, 5, "4 of travel from M to N", ENDS, 2)]),
        (TRAVELS, "A1 N 0 2; A2 M 3 5", []),  # the way back takes 1
        (TRAVELS, "A1 M 0 2; A2 M 2 4", []),
        (BOTH, "A1 M 0 2; A2 N 9 11", []),  # 2 + 3 + 4
        (BOTH, "A1 M 0 2; A2 N 8.9999 10.9999", [SOON(2, 8.9999, "a wait of 3 and 4 of travel from M to N", ENDS, 2)]),
        (LOOP, "A1 M 0 2; A2 M 10 12", []),  # 2 + 3 + 5
        (LOOP, "A1 M 0 2; A2 M 9 11", [SOON(2, 9, "a wait of 3 and 5 of travel from M to M", ENDS, 2)]),
        (DECIMAL, "A1 M 0 0; A2 N 0.3 1.3", []),  # in floats, 0.1 + 0.2 is above 0.3
        (WAY_IN, "A1 M 4 6", []),  # 1 + 3
        (WAY_IN, "A1 N 1 3", []),
        (WAY_IN, "A1 M 3 5", [SOON(1, 3, "3 of travel to M", "its release", 1)]),
        (WAY_IN, "A1 M 0 2", ["A operation 1 starts at 0, before its release at 1"]),
        (WAY_IN, "A1 M 3 5 kept; A1 - 4 5 finished", [SOON(1, 3, "3 of travel to M", "its release", 1)]),
        (WAY_IN, "A - 0 0 cancelled", []),
        (WAY_IN, "A1 N 1 2 interrupted; - N 2 9 down; A1 M 2 4", []),  # it comes from N, and no longer from its release
        (BOTH, CUT + "A1 N 5 7; A2 M 11 13", []),  # 1 + 4 with no wait, and 7 + 3 + 1 from where it was finished
        (BOTH, CUT + "A1 N 4 6; A2 N 9 11", [SOON(1, 4, "4 of travel from M to N", "it is interrupted", 1)]),
        (LOOP, CUT + "A1 M 2 4; A2 M 12 14", []),  # it stays on M, though M has a way to itself
        (BOTH, "A1 M 0 2; A2 N 8 9 interrupted; - N 9 10 down; A2 N 10 12", [SOON(2, 8, "a wait of 3 and 4 of travel from M to N", ENDS, 2)]),
        (BOTH, "A1 M 0 2; A - 2 9 held; A2 N 9 11", []),  # it travels while on hold
        (replace(BOTH, closed=[Closed(2, 9)]), "A1 M 0 2; A2 N 9 11", []),  # and while the shop is closed
    ],
)  # fmt: skip
def test_a_part_is_worked_on_only_once_it_has_arrived(shop, rows, found):
    assert [fault.text for fault in faults(shop, written(rows))] == found


@pytest.mark.parametrize(
    ("shop", "rows", "fault"),
    [
        (BOTH, CUT + "A2 N 2 4", "A operation 1 is missing"),
        (BOTH, "A1 M 0 2; A1 N 2 4; A2 N 7 9", "A operation 1 is scheduled 2 times"),
        (replace(TRAVELS, travel=WAY_IN.travel), "A2 M 0 2", "A operation 1 is missing"),
    ],
)
def test_no_travel_is_asked_between_rows_that_do_not_follow_each_other(shop, rows, fault):
    assert [each.text for each in faults(shop, written(rows))] == [fault]


def test_a_part_on_its_way_holds_no_machine_and_no_set_up():
    jobs = {"A": [Operation({"M": 2}, wait=3), Operation({"N": 2}, setup=2)], "B": [{"M": 7}], "C": [{"N": 7}]}
    plan = written("A1 M 0 2; B1 M 2 9; C1 N 0 7; A2 N 7 9 setup; A2 N 9 11")  # A is away from 2 to 2 + 3 + 4
    assert faults(Shop(jobs, travel=WAYS), plan) == []


@pytest.mark.parametrize(
    ("release", "start", "found"),
    [
        (0, 8, []),  # max(0, 5) + 3
        (0, 7, [SOON(1, 7, "3 of travel to M", "its order arrives", 5)]),
        (6, 9, []),  # max(6, 5) + 3
        (6, 8, [SOON(1, 8, "3 of travel to M", "its release", 6)]),
    ],
)
def test_an_ordered_job_sets_out_once_it_is_both_ordered_and_released(release, start, found):
    shop = Shop({"B": [{"N": 1}]}, ["M", "N"], travel=WAY_IN.travel)
    [times] = as_ordered(Job([{"M": 2}], release))
    rows = Entry("B", 1, "N", 0, 1), Entry("A", 1, "", 5, 5, "ordered", times), Entry("A", 1, "M", start, start + 2)
    assert [fault.text for fault in faults(shop, Schedule(rows))] == found


def test_it_sets_out_with_the_order_of_its_first_operation():
    ordered = [Entry("A", number, "", time, time, "ordered", {"M": 1}) for number, time in ((1, 4), (2, 6))]
    plan = Schedule((*written("B1 M 3 4; A1 M 7 8; A2 M 8 9").entries, *ordered))  # 4 + 3
    assert faults(Shop({"B": [{"M": 1}]}, travel=WAY_IN.travel), plan) == []


def test_an_ordered_job_brings_its_wait_to_a_shop_that_had_none():
    ordered = [Entry("A", n, "", 0, 0, "ordered", times) for n, times in enumerate(as_ordered(WAITS.routes["A"]), 1)]
    plan = Schedule((*written("B1 N 0 1; A1 M 0 2; A2 M 4 6").entries, *ordered))
    [fault] = faults(Shop({"B": [{"N": 1}]}, ["M", "N"]), plan)
    assert fault.text == SOON(2, 4, "a wait of 3", ENDS, 2)


def test_the_fault_speaks_by_the_clock():
    [fault] = faults(replace(BOTH, clock=Clock("2027-01-11 06:00", "h")), written("A1 M 0 2; A2 N 8 10"))
    needs = "a wait of 3 h and 4 h of travel from M to N"
    assert fault.text == SOON(2, "Mon 11 Jan 14:00", needs, ENDS, "Mon 11 Jan 08:00")


ONE = Shop({"A": [{"M": 4}]}, ["M", "N"])
FAST = replace(ONE, speeds={"M": 2})


@pytest.mark.parametrize(
    ("shop", "rows", "kind"),
    [
        (WAITS, "A1 M 0 2; A2 M 4 6", "mendable"),
        (WAITS, "A1 M 0 2 kept; A2 M 4 6; - - 3 3 replanned", "mendable"),
        (WAITS, "A1 M 0 2 kept; A2 M 4 6 kept; - - 5 5 replanned", "past"),  # it still runs, but its start is past
        (WAY_IN, "A1 M 3 5", "mendable"),
        (WAY_IN, "A1 M 3 5 kept", "past"),
        (TRAVELS, CUT + "A1 N 4 6; A2 N 6 8", "mendable"),
        # A row of another length
        (ONE, "A1 M 0 3", "fatal"),
        (FAST, "A1 M 0 3", "mendable"),
        (replace(ONE, suppliers=["N"]), "A1 M 0 3", "mendable"),
        (replace(ONE, travel=WAYS), "A1 M 0 3", "mendable"),
        (Shop({"A": [Operation({"M": 4}, wait=1)]}), "A1 M 0 3", "mendable"),
    ],
)
def test_a_plan_may_be_older_than_these_tables(shop, rows, kind):
    assert [fault.kind for fault in faults(shop, written(rows))] == [kind]


def test_a_length_is_the_time_divided_by_the_speed():
    assert faults(FAST, written("A1 M 0 2")) == []  # 4 / 2
    assert [fault.text for fault in faults(FAST, written("A1 M 0 4"))] == ["A operation 1 takes 2 on M, not 4"]


def test_running_work_follows_a_new_speed():
    nominal, at_speed = written("A1 M 0 4"), written("A1 M 0 2")
    check_past(FAST, nominal, at_speed, now=1)
    with pytest.raises(ScheduleError, match="no longer ends as planned"):
        check_past(FAST, at_speed, nominal, now=1)
