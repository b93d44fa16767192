"""Each rule of the check at its edge: the one fault that a schedule has, or that it has none."""

# ruff: noqa: E501 - a plan and its fault stand on one line
import warnings

import pytest

from fjsp import Clock, Closed, Entry, InputWarning, Job, Operation, Schedule, ScheduleError, Shop
from fjsp.model.check import check_repairable, faults
from tests.support import written

ONE = Shop({"A": [{"M": 4}]})
TWO = Shop({"A": [{"M": 4}], "B": [{"M": 2}]})
INSTANT = Shop({"A": [{"M": 0}]})
SET_UP = Shop({"A": [Operation({"M": 4}, setup=2)]})
BOTH_SET_UP = Shop({"A": [Operation({"M": 4}, setup=2)], "B": [Operation({"M": 2}, setup=2)]})


@pytest.mark.parametrize(
    ("shop", "rows", "found"),
    [
        (ONE, "A1 M 99999999996 1e11", []),
        (ONE, "A1 M 99999999997 100000000001", ["A operation 1 ends after the limit of 100,000,000,000"]),
        (ONE, "A1 M 0 4; - X 5 6 down", ["the down row of X: the shop has no machine 'X'"]),
        (ONE, "A1 M 0 4; A - 6 5 held", ["the held row of A runs from 6 to 5"]),
        (ONE, "A1 M 0 4; A1 M 4 5 interrupted; - M 5 6 down", ["A operation 1 is attempted again after it has finished"]),
        (ONE, "A1 M 0 4 interrupted; - M 4 5 down; A1 M 5 9", ["A operation 1 is marked interrupted but ran in full"]),
        (ONE, "A1 M 0 3; A1 M 4 8", ["A operation 1 is scheduled 2 times"]),
        (ONE, "A1 M 0 4 kept; A - 2 9 held", []),
        (ONE, "A1 M 2 6; A - 2 2 cancelled", ["A operation 1 starts after the job was cancelled at 2"]),
        (INSTANT, "A1 M 2 2 kept; A - 2 2 cancelled", []),
        (INSTANT, "A1 M 2 2; - M 2 5 down", ["A operation 1 is planned for 2, when M fails"]),
        (INSTANT, "A1 M 2 2; A - 2 5 held", ["A operation 1 is planned for 2, when A is put on hold"]),
        (INSTANT, "A1 M 2 2 kept; - M 2 5 down; A - 2 5 held", []),
        (INSTANT, "A1 M 2 2; - M 2 2 down", []),
        (ONE, "A1 M 2 6; A - 2 5 held", ["A operation 1 starts at 2, while on hold until 5"]),
        (ONE, "A1 M 0 4 kept; A1 - 2 6 finished", ["A operation 1 takes 6 on M, not 4"]),
        (ONE, "A1 M 0 6 kept; A1 - 1 6 finished; A1 - 2 7 finished", ["A operation 1 takes 7 on M, not 6"]),
        (ONE, "A1 M 0 4 kept; A2 - 2 4 finished", ["A has an end reported at 2, when none of its operations is running"]),
        (ONE, "A1 M 2 6; A1 - 2 6 finished", ["A has an end reported at 2, when none of its operations is running"]),
        (TWO, "A1 M 0 4; B1 M 2 4; - M 3 5 down", ["on M, B operation 1 (2–4) overlaps A operation 1 (0–4)", "on M, downtime (3–5) overlaps A operation 1 (0–4)"]),
        (SET_UP, "- M 0 3 down; A1 M 2 4 setup; A1 M 4 8", ["on M, the set-up for A operation 1 (2–4) overlaps downtime (0–3)"]),
        (SET_UP, "A1 M 0 2 setup; - M 1 3 down; A1 M 3 7", ["on M, downtime (1–3) overlaps the set-up for A operation 1 (0–2)"]),
        (SET_UP, "- M 0 3 down; A1 M 4 8", ["A operation 1 needs a set-up of 2 on M, but has 1"]),
        (SET_UP, "A1 M 0 2 setup; - M 2 3 down; A1 M 3 7", []),
        (SET_UP, "A1 M 0 1 setup; - M 1 3 down; A1 M 3 7", ["A operation 1 needs a set-up of 2 on M, but has 0"]),
        (SET_UP, "A1 M 0 2 setup; A1 M 2 3 setup; A1 M 3 7", []),
        (BOTH_SET_UP, "A1 M 0 2 setup; B1 M 2 3 setup; A1 M 3 7; B1 M 9 11", ["A operation 1 needs a set-up of 2 on M, but has 1"]),
    ],
)  # fmt: skip
def test_a_schedule_has_just_these_faults(shop, rows, found):
    assert [fault.text for fault in faults(shop, written(rows))] == found


def test_each_ordered_operation_waits_for_its_own_row():
    ordered = [Entry("N", number, "", time, time, "ordered", {"M": 1}) for number, time in ((1, 4), (2, 5))]
    assert faults(ONE, Schedule((*written("A1 M 0 4; N1 M 4 5; N2 M 5 6").entries, *ordered))) == []


@pytest.mark.parametrize(
    ("shop", "rows", "kind"),
    [
        (ONE, "A1 M 0 3", "fatal"),
        (ONE, "A1 M 0 3 pinned", "mendable"),
        (Shop({"A": Job([{"M": 4}], quantity=2)}), "A1 M 0 3", "mendable"),
        (Shop({"A": Job([{"M": 4}], due=9)}), "A1 M 0 3", "mendable"),
        (Shop(ONE.jobs, closed=[Closed(8, 9)]), "A1 M 0 3", "mendable"),
        (Shop(ONE.jobs, clock=Clock("2027-01-11", "h")), "A1 M 0 3", "mendable"),
        (SET_UP, "A1 M 2 5", "mendable"),
        (SET_UP, "A1 M 2 5 kept; - - 4 4 replanned", "mendable"),
        (SET_UP, "A1 M 2 5 kept; - - 5 5 replanned", "past"),
        (TWO, "A1 M 0 4; B1 M 3 5", "fatal"),
        (TWO, "A1 M 0 4; B1 M 3 5 pinned", "mendable"),
        (TWO, "A1 M 0 4 kept; B1 M 3 5 pinned", "fatal"),
    ],
)
def test_a_fault_is_fatal_mendable_or_past(shop, rows, kind):
    assert [fault.kind for fault in faults(shop, written(rows))] == [kind]


def test_a_plan_is_refused_only_if_no_repair_can_mend_it():
    with pytest.raises(ScheduleError, match="overlaps"):
        check_repairable(TWO, written("A1 M 0 4; B1 M 3 5"))
    mendable = written("A1 M 0 4; B1 M 3 5 pinned")
    with warnings.catch_warnings(action="error"):
        check_repairable(TWO, mendable)
    with pytest.warns(InputWarning, match="plan.csv: the plan breaks the shop's rules in 1 place"):
        check_repairable(TWO, mendable, "plan.csv")
