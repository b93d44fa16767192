"""Each rule that holds a repair to the plan before it, also for a repair that was made elsewhere."""

# ruff: noqa: E501 - a plan and its fault stand on one line
import pytest

from fjsp import Breakdown, Cancel, Closed, Finish, Operation, Replan, Result, ScheduleError, Shop, make_problem
from fjsp.model.check_repair import check_past, check_promises
from fjsp.model.submission import scored
from tests.support import written

EITHER = {"M": 2, "N": 2}
SHOP = Shop({"A": [EITHER, EITHER, EITHER], "B": [EITHER], "C": [EITHER]}, closed=[Closed(20, 30)])
PAIR = Shop({"A": [EITHER], "B": [EITHER]}, closed=[Closed(20, 30)])
CHANGED, ENDS = "{} operation {} changed before {}".format, "A operation 1 was under way at {} but no longer ends as planned".format  # fmt: skip
AHEAD = "on M, {} operation {} goes ahead of {} operation {}, which is frozen".format


def found_by(check, *arguments):
    try:
        check(*arguments)
    except ScheduleError as error:
        return list(dict.fromkeys(error.faults))
    return []


@pytest.mark.parametrize(
    ("before", "after", "now", "found"),
    [
        ("A1 M 0 2", "A1 M 0 3", 1, [ENDS(1)]),
        ("A1 M 0 1.5", "A1 M 0 2", 1, []),  # the tables ask for 2
        ("A1 M 0 1.5", "A1 M 0 1", 1, [ENDS(1)]),
        ("A1 M 0 4", "A1 M 0 3", 3, []),
        ("A1 M 0 2", "A1 M 0 1 interrupted", 3, [CHANGED("A", 1, 3)]),
        ("A1 M 18 20", "A1 M 18 21; A1 - 19 21 finished", 19, []),  # overtime
        ("A1 M 0 2; B1 N 0 2", "A1 M 0 3; B1 N 0 3; B1 - 1 3 finished", 1, [ENDS(1)]),
        # A1 runs on, so what follows it on M or in its job has not begun. A set-up elsewhere has, and so has other work.
        ("A1 M 0 2; B1 M 2 4; A2 N 2 4; C1 N 4 6", "A1 M 0 6; A1 - 5 6 finished", 5, []),
        ("A1 M 0 2; A2 N 1 2 setup", "A1 M 0 6; A1 - 5 6 finished", 5, [CHANGED("A", 2, 5)]),
        ("A1 M 0 2; B1 M 2 3 setup; B1 N 3 5", "A1 M 0 6; A1 - 5 6 finished", 5, [CHANGED("B", 1, 5)]),
        ("A1 M 0 0 setup; B1 M 0 0; A1 M 0 2", "A1 M 0 0 setup; B1 M 0 0; A1 M 0 6; A1 - 5 6 finished", 5, []),
    ],
)  # fmt: skip
def test_the_past_changes_only_as_reports_and_tables_say(before, after, now, found):
    assert found_by(check_past, SHOP, written(before), written(after), now) == found


@pytest.mark.parametrize(
    ("before", "after", "frozen", "gave_way", "found"),
    [
        ("A1 M 2 4 pinned", "A1 M 3 5", "", "", ["A operation 1 is pinned at 2"]),
        ("A1 M 2 4 pinned", "A1 N 2 4", "", "", ["A operation 1 is pinned on M, not N"]),
        ("A1 M 2 4", "A1 N 2 4", "A", "", ["A operation 1 is frozen on M, not N"]),
        ("A1 M 2 4", "", "A", "", ["A operation 1 is missing"]),
        ("A1 M 2 4; B1 M 4 6; C1 M 6 8", "A1 M 0 2; C1 M 2 4; B1 M 4 6", "ABC", "", [AHEAD("C", 1, "B", 1)]),
        ("A1 M 2 4; B1 M 4 6", "A1 M 0 2; C1 M 2 4; B1 M 4 6", "AB", "", [AHEAD("C", 1, "B", 1)]),
        ("B1 M 2 4; A1 M 4 6", "B1 M 0 2; C1 M 2 4; A1 M 4 6", "AB", "", [AHEAD("C", 1, "A", 1)]),
        ("A1 M 2 4; B1 M 4 4", "B1 M 0 0; A1 M 0 2", "AB", "", [AHEAD("B", 1, "A", 1)]),
        ("A1 M 2 4", "B1 M 0 0 kept; A1 M 0 2", "A", "", []),
        ("B1 M 0 2; A1 N 0 2; A2 M 4 6 pinned", "A1 M 0 2; A2 M 4 6; B1 M 6 8", "B", "", []),
        ("B1 M 0 2; A1 N 0 2 pinned; A2 M 4 6", "A1 N 0 2; A2 M 2 4; B1 M 4 6", "B", "", [AHEAD("A", 2, "B", 1)]),
        ("B1 M 0 2; A1 M 1 3 pinned", "A1 M 1 3; C1 M 3 5; B1 M 5 7", "B", "B", []),
        ("B1 M 0 2", "C1 M 0 2; B1 M 2 4", "B", "B", [AHEAD("C", 1, "B", 1)]),  # there is no pin to give way to
    ],
)  # fmt: skip
def test_pinned_and_frozen_work_stays(before, after, frozen, gave_way, found):
    before = written(before)
    pins = {row[:2]: row.start for row in before.having("pinned")}
    firsts = ([(job, 1) for job in jobs] for jobs in (frozen, gave_way))
    assert found_by(check_promises, SHOP, before, written(after), 0, pins, *firsts) == found


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("A1 M 0 2 kept; B1 M 4 6", None),
        ("A1 M 0 2 kept", "B operation 1 is missing"),
        ("A1 N 0 2 kept; B1 M 4 6", CHANGED("A", 1, 1)),
        ("A1 M 0 2 kept; B1 M 5 7", "B operation 1 is pinned at 4"),
        ("A1 M 0 2 kept; B1 M 4 5 kept; - - 9 9 replanned", "B operation 1 takes 2 of open time on M, not 1"),
    ],
)
def test_a_result_passes_every_part_of_the_check(rows, fault):
    problem = make_problem(PAIR, written("A1 M 0 2; B1 M 4 6 pinned"), [Replan(1)])
    assert found_by(Result.of, problem, written(rows)) == [fault] * bool(fault)


@pytest.mark.parametrize(
    ("event", "rows", "found"),
    [
        (Replan(3), "A1 M 0 2; B1 M 3 4 setup; B1 M 4 6", []),
        (Replan(3), "A1 M 0 2; B1 N 3 5", []),
        (Replan(3), "A1 M 0 2; B1 M 2 3 setup; B1 M 3 5", ["the setup row of B, 2–3, comes from neither the plan nor the events"]),
        (Replan(2), "A1 M 0 1; B1 M 4 6", ["the past is not kept: A operation 1 ran on M, 0–2"]),
        (Cancel(3, "B"), "A1 M 0 2; B1 M 4 6", ["B operation 1 is no part of this repair"]),
        (Breakdown(3, "M"), "A1 M 0 2; B1 M 4 6", ["B operation 1 cannot run on M now, but only on N"]),
        (Finish(1, "A", 3), "A1 M 0 3; B1 M 4 6; A - 1 3 finished", []),
    ],
)  # fmt: skip
def test_a_repair_from_elsewhere_has_just_these_faults(event, rows, found):
    shop = Shop({"A": [EITHER], "B": [Operation(EITHER, setup={"M": 1})]})
    problem = make_problem(shop, written("A1 M 0 2; B1 M 3 4 setup; B1 M 4 6"), [event])
    assert found_by(scored, problem, written(rows)) == found


ANYWHERE = {"S": 2, "M": 2}
WITH_SUPPLIER = Shop({"A": [ANYWHERE, ANYWHERE], "B": [ANYWHERE], "C": [ANYWHERE]}, suppliers=["S"])


@pytest.mark.parametrize(
    ("before", "found"),
    [
        ("A1 S 0 2; B1 S 2 4", [CHANGED("B", 1, 5)]),
        ("A1 S 0 2; A2 S 2 4", []),
        ("A1 S 0 2; A2 S 2 3 setup; A2 S 3 5", [CHANGED("A", 2, 5)]),  # its set-up needs no part
        ("A1 S 0 2; A2 S 2 4; B1 S 4 6", [CHANGED("B", 1, 5)]),
        ("A1 S 0 2; A2 M 2 4; B1 M 4 6", []),  # at M, B does wait for A
        ("A1 S 0 2; A2 S 2 3 interrupted; A2 S 4 5 setup", []),
    ],
)
def test_only_its_own_job_waits_for_work_that_runs_late_at_a_supplier(before, found):
    """At 5, A's first operation is reported to run until 6. The repair drops every other row."""
    assert found_by(check_past, WITH_SUPPLIER, written(before), written("A1 S 0 6; A1 - 5 6 finished"), 5) == found


@pytest.mark.parametrize(
    ("after", "found"),
    [
        ("C1 S 0 2; B1 S 1 3; A1 S 2 4", []),
        ("A1 M 2 4; B1 S 4 6", ["A operation 1 is frozen on S, not M"]),
    ],
)
def test_frozen_work_keeps_its_supplier_but_has_no_order(after, found):
    before, frozen = written("A1 S 2 4; B1 S 4 6; C1 S 6 8"), [("A", 1), ("B", 1)]
    assert found_by(check_promises, WITH_SUPPLIER, before, written(after), 0, {}, frozen) == found
