import pytest

from fjsp import Entry, InputError, InputWarning, Power, Schedule, ScheduleError, Shop, check
from fjsp.model.check_repair import check_past
from tests.support import SMALL, SMALL_PLAN

ROWS = SMALL_PLAN.entries


def changed(index, **fields):
    return (*ROWS[:index], ROWS[index]._replace(**fields), *ROWS[index + 1 :])


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        (ROWS[:-1], "J2 operation 2 is missing"),
        ((*ROWS, ROWS[3]._replace(start=7, end=10)), "scheduled 2 times"),
        (changed(1, start=3, end=6), "before J1 operation 1 ends at 4"),
        (changed(3, start=3, end=6), r"on M1, J2 operation 2 \(3–6\) overlaps J1 operation 1"),
        (changed(1, machine="M1", start=7, end=10), "cannot run on M1"),
        (changed(1, end=6), "takes 3 on M2, not 2"),
        (changed(1, end=7.0001), "not 3.0001"),
        (changed(0, start=-1, end=3), "runs from -1"),
        (changed(0, start=float("nan")), "runs from nan"),
        (changed(0, job="J7"), "no job 'J7'"),
        (changed(0, operation=3), "no operation 3"),
        (changed(0, status="over"), "unknown status"),
        ((*ROWS, Entry("", 0, "M2", 6, float("inf"), "down")), "downtime .from 6. overlaps"),
        ((*ROWS, Entry("J1", 0, "", 1, 5, "held")), "while on hold until 5"),
        ((*ROWS, Entry("J1", 0, "", 1, 1, "cancelled")), "after the job was cancelled"),
        ((*ROWS, Entry("J2", 2, "M2", 2, 3, "interrupted")), "M2 does not fail then"),
        ((*ROWS, Entry("N", 1, "", 8, 8, "ordered", {"M1": 1}), Entry("N", 1, "M1", 7, 8)), "before its order"),
    ],
)
def test_each_kind_of_fault_is_named(rows, fault):
    check(SMALL, SMALL_PLAN)
    with pytest.raises(ScheduleError, match=fault):
        check(SMALL, Schedule(rows))


def test_a_remainder_counts_only_on_the_machine_that_began_it():
    shop = Shop({"J": [{"A": 4, "B": 4}]})
    begun = (Entry("J", 1, "A", 0, 1, "interrupted"), Entry("", 0, "A", 1, 2, "down"))
    check(shop, Schedule((*begun, Entry("J", 1, "A", 2, 5))))
    with pytest.raises(ScheduleError, match="takes 4 on B, not 3"):
        check(shop, Schedule((*begun, Entry("J", 1, "B", 2, 5))))


def test_a_changed_past_is_caught():
    later = Schedule(changed(2, start=1, end=3))
    check_past(SMALL, SMALL_PLAN, later, now=0)
    with pytest.raises(ScheduleError, match="J2 operation 1 changed before 1"):
        check_past(SMALL, SMALL_PLAN, later, now=1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (({},), "no jobs"),
        (({"J": []},), "no operations"),
        (({"J": [{}]},), "J operation 1: no machine"),
        (({"J": [{"A": -1}]},), "between 0 and"),
        (({"J": [{"A": float("inf")}]},), "between 0 and"),
        (({"J": [{"A": "3"}]},), "not a time"),
        (({"J": [{"A": 9e10}, {"A": 9e10}]},), "add up to more than"),
        (({"J": [{"A": 1}]}, ["B"]), "unknown machine 'A'"),
        (({"J\0": [{"A": 1}]},), "control character"),
        (({"J": [{"A": 1, "B": 1}]}, (), {"A": Power(1, 1)}), "no power is given for B"),
    ],
)
def test_a_shop_refuses_bad_values_when_made(arguments, cause):
    with pytest.raises(InputError, match=cause):
        Shop(*arguments)


def test_a_time_finer_than_the_resolution_is_rounded_with_a_warning():
    with pytest.warns(InputWarning, match="using 0.3333"):
        assert Shop({"J": [{"A": 1 / 3}]}).jobs["J"][0] == {"A": 0.3333}
