"""What a breakdown costs running work: ten pieces of an hour each on L1, and two hours each on L2."""

import pytest

from fjsp import Breakdown, Clock, Entry, Job, Schedule, ScheduleError, Shift, Shop, check, make_problem, reschedule

SHOP = Shop(
    {"A": Job([{"L1": 1, "L2": 2}], quantity=10, per_piece=True)},
    shifts=[Shift("Mon-Fri", "06:00", "14:00")],
    clock=Clock("2027-03-15 06:00", "h"),
)
PLAN = Schedule((Entry("A", 1, "L1", 0, 26),))


@pytest.mark.parametrize(
    ("policy", "time", "left"),
    [
        ("pieces", 3.5, {"L1": 7, "L2": 14}),
        ("restart", 3.5, {"L1": 10, "L2": 20}),
        ("resume", 3.5, {"L1": 6.5}),
        ("pieces", 12, {"L1": 2, "L2": 4}),
        ("restart", 12, {"L1": 2, "L2": 20}),  # L1 is closed then
    ],
)
def test_what_is_left_on_each_machine(policy, time, left):
    [pending] = make_problem(SHOP, PLAN, [Breakdown(time, "L1", 25)], policy=policy).backlog.pending
    assert pending.times == left


def test_pieces_add_up_over_breakdowns():
    plan = reschedule(SHOP, PLAN, [Breakdown(3.5, "L1", 4), Breakdown(6.5, "L1", 7)], "right-shift")[-1].result.schedule
    assert (plan.tallies["A", 1].done, plan.operations["A", 1][3:5]) == (5, (7, 28))
    short = Schedule(row._replace(end=27) if row.status == "planned" else row for row in plan.entries)
    with pytest.raises(ScheduleError, match="takes 5 of open time on L1, not 4"):
        check(SHOP, short)


def test_a_failure_that_comes_and_goes_in_the_night_cuts_nothing():
    [repair] = reschedule(SHOP, PLAN, [Breakdown(12, "L1", 13)], "right-shift", policy="restart")
    assert repair.result.schedule.operations["A", 1][3:6] == (0, 26, "kept")
    longer = Schedule(row._replace(end=25) if row.status == "down" else row for row in repair.result.schedule.entries)
    with pytest.raises(ScheduleError, match="downtime .* overlaps"):
        check(SHOP, longer)
