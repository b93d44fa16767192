import pytest

from fjsp import Breakdown, InputError, make_problem, solve
from tests.support import SMALL, SMALL_PLAN


def test_every_operation_keeps_its_machine_and_order_and_only_waits():
    result = solve(make_problem(SMALL, SMALL_PLAN, [Breakdown(1, "M1", 3)]), "right-shift")
    # J1's first operation starts again at 3, so both second operations wait until 7.
    assert [entry[2:5] for entry in result.schedule.having("planned")] == [("M1", 3, 7), ("M2", 7, 10), ("M1", 7, 10)]


def test_it_cannot_replace_a_lost_machine():
    with pytest.raises(InputError, match="planned on M1, which is never repaired"):
        solve(make_problem(SMALL, SMALL_PLAN, [Breakdown(1, "M1")]), "right-shift")
