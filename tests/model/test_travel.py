"""From the rows of the travel table to a time for each pair of machines."""

import pytest

from fjsp import InputError, InputWarning, Shop, Travel
from fjsp.model import limits

GROUPS = {"G": ["A", "B"], "H": ["C", "D"], "K": ["A", "C"]}


def travel_times(*rows):
    return Shop({"J": [{"A": 1}]}, groups=GROUPS, travel=rows).travel_times


def test_a_row_holds_one_way_and_a_blank_origin_is_the_release():
    assert travel_times(Travel("A", "B", 2), ("", "H", 3)) == {("A", "B"): 2, ("", "C"): 3, ("", "D"): 3}
    assert travel_times((None, "A", 1)) == {("", "A"): 1}


@pytest.mark.parametrize("order", [1, -1])
def test_two_machines_go_before_a_machine_and_a_group_and_that_before_two_groups(order):
    rows = [("G", "H", 9), ("A", "H", 5), ("A", "C", 1)][::order]
    assert travel_times(*rows) == {("A", "C"): 1, ("A", "D"): 5, ("B", "C"): 9, ("B", "D"): 9}


def test_a_time_of_0_overrules_a_groups():
    assert travel_times(("A", "H", 5), ("A", "C", 0)) == {("A", "D"): 5}


def test_a_part_that_stays_travels_only_if_a_row_names_its_machine_twice():
    assert travel_times(("G", "G", 2)) == {("A", "B"): 2, ("B", "A"): 2}
    assert travel_times(("A", "G", 2)) == {("A", "B"): 2}
    assert travel_times(("A", "A", 2)) == {("A", "A"): 2}


def test_rows_may_repeat_and_a_pairs_own_row_settles_a_dispute():
    assert travel_times(("A", "B", 2), ("A", "B", 2)) == {("A", "B"): 2}
    assert travel_times(("A", "H", 1), ("G", "C", 2), ("A", "C", 3)) == {("A", "C"): 3, ("A", "D"): 1, ("B", "C"): 2}


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([("A", "B", 1), ("A", "B", 2)], "from A to B has two different times"),
        ([("A", "H", 1), ("G", "C", 2)], "from A to C has two different times"),
        ([("", "G", 1), ("", "K", 2)], "from the release to A has two different times"),
        ([("A", "", 1)], "no machine to go to"),
        ([("A", "X", 1)], "travel: unknown machine 'X'"),
        ([("X", "A", 1)], "travel: unknown machine 'X'"),
        ([("A", "B", -1)], "a travel time: a time must be between 0 and"),
        ([("A", "B", float("inf"))], "a travel time: a time must be between 0 and"),
        ([("A", "B", float("nan"))], "a travel time: a time must be between 0 and"),
        ([("A", "B", "3")], "not a time"),
    ],
)
def test_bad_rows_are_refused(rows, cause):
    with pytest.raises(InputError, match=cause):
        travel_times(*rows)


def test_a_time_finer_than_the_resolution_is_rounded_with_a_warning():
    with pytest.warns(InputWarning, match="using 0.3333"):
        assert travel_times(("A", "B", 1 / 3)) == {("A", "B"): 0.3333}


def test_the_limit_counts_rows_and_the_pairs_that_groups_stand_for(monkeypatch):
    monkeypatch.setattr(limits, "TRAVEL", 4)
    assert len(travel_times(("G", "H", 1))) == 2 * 2
    with pytest.raises(InputError, match="groups counted by their machines"):
        travel_times(("G", "H", 1), ("A", "B", 1))
    with pytest.raises(InputError, match="travel times(?!, with groups)"):
        travel_times(*[("A", "B", 1)] * 5)
