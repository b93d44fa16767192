"""Work and set-ups that are under way when the tables change. Only what lies before the event is past."""

from dataclasses import replace

import pytest

from fjsp import (
    Breakdown,
    Cancel,
    Clock,
    Closed,
    Entry,
    Failures,
    Finish,
    Job,
    Operation,
    Power,
    Replan,
    Schedule,
    Shift,
    Shop,
    read_schedule,
    reschedule,
    simulate,
    write_schedule,
)
from fjsp.model.check import faults
from fjsp.model.measures import energy

CLOCK = Clock("2027-01-11 08:00", "h")
PLAN = Schedule((Entry("A", 1, "M", 0, 10), Entry("B", 1, "M", 10, 11)))


def mill(time=10, quantity=1, **tables):
    return Shop({"A": Job([{"M": time}], quantity=quantity, per_piece=True), "B": [{"M": 1}]}, clock=CLOCK, **tables)


def after(shop, plan, *events, **options):
    return reschedule(shop, plan, events, "right-shift", **options)[-1].result.schedule


def spans(schedule, job):
    return [row[3:6] for row in schedule.entries if row.job == job and row.machine]


@pytest.mark.parametrize(
    ("shop", "end"),
    [
        (mill(closed=[Closed(4, 8)]), 14),
        (mill(closed=[Closed(1, 3)]), 12),
        (mill(shifts=[Shift("Mon-Fri", "08:00", "16:00")]), 24 + 2),
        (mill(quantity=2), 20),
        (mill(time=13), 13),
        (mill(time=5), 5),
    ],
)
def test_running_work_follows_the_tables_and_so_do_later_repairs(shop, end):
    first = after(shop, PLAN, Replan(2))
    assert (spans(first, "A"), faults(shop, first)) == ([(0, end, "kept")], [])
    assert first.operations["B", 1].start == max(10, end)
    assert spans(after(shop, first, Replan(3)), "A") == [(0, end, "kept")]


def test_work_that_an_earlier_repair_kept_follows_a_later_change_and_its_withdrawal():
    kept, closed = after(mill(), PLAN, Replan(1)), mill(closed=[Closed(4, 8)])
    assert [fault.kind for fault in faults(closed, kept)] == ["mendable"]
    paused = after(closed, kept, Replan(2))
    assert (spans(paused, "A"), spans(after(mill(), paused, Replan(3)), "A")) == ([(0, 14, "kept")], [(0, 10, "kept")])


def test_work_that_ended_before_the_event_stands():
    shop = mill(closed=[Closed(4, 8)])
    repaired = after(shop, PLAN, Replan(10))
    assert (spans(repaired, "A"), [fault.kind for fault in faults(shop, repaired)]) == ([(0, 10, "kept")], ["past"])


@pytest.mark.parametrize("event", [Replan(6), Breakdown(6, "M", 7)])
def test_work_that_needs_less_than_it_has_had_ends_at_the_event(event):
    assert spans(after(mill(time=5), PLAN, event), "A") == [(0, 6, "kept")]


@pytest.mark.parametrize(("policy", "last"), [("resume", (2, 2 + 9 + 4)), ("restart", (2, 2 + 10 + 4))])
@pytest.mark.parametrize("now", [1.5, 3])
def test_resumed_work_keeps_what_it_has_done(policy, last, now):
    cut = after(mill(), PLAN, Breakdown(1, "M", 2), policy=policy)
    assert spans(after(mill(closed=[Closed(4, 8)]), cut, Replan(now), policy=policy), "A")[-1][:2] == last


def test_a_reported_end_moves_for_a_later_closure_only(tmp_path):
    closed = mill(closed=[Closed(4, 8)])
    assert spans(after(closed, PLAN, Finish(1, "A", 12), Replan(2)), "A") == [(0, 12, "kept")]
    write_schedule(tmp_path / "plan.csv", mill(), after(mill(), PLAN, Finish(1, "A", 12)))
    reported = read_schedule(tmp_path / "plan.csv", mill())
    assert spans(after(closed, reported, Replan(2)), "A") == [(0, 12 + 4, "kept")]


def test_a_report_in_an_older_file_keeps_its_end():
    rows = Entry("A", 1, "M", 0, 12, "kept"), Entry("B", 1, "M", 12, 13), Entry("A", 0, "", 1, 12, "finished")
    assert spans(after(mill(), Schedule(rows), Replan(2)), "A") == [(0, 12, "kept")]


@pytest.mark.parametrize(("setup", "closed", "ready"), [(4, [Closed(2, 5)], 7), (6, [], 6)])
def test_a_set_up_under_way_follows_the_tables_and_is_not_done_twice(setup, closed, ready):
    plan = Schedule((Entry("A", 1, "M", 0, 4, "setup"), Entry("A", 1, "M", 4, 5)))
    shop = Shop({"A": [Operation({"M": 1}, setup)]}, closed=closed)
    assert spans(after(shop, plan, Replan(1)), "A") == [(0, ready, "setup"), (ready, ready + 1, "planned")]


@pytest.mark.parametrize(
    ("closed", "rows", "idle"),
    [
        ([], [Entry("A", 1, "M", 5, 6)], 3),
        ([Closed(3, 5)], [Entry("A", 1, "M", 5, 6)], 3),
        ([], [Entry("A", 1, "M", 4, 5, "setup"), Entry("A", 1, "M", 5, 6)], 3),
        ([], [Entry("A", 1, "M", 1, 4, "setup"), Entry("A", 1, "M", 5, 6)], 4),
        ([], [Entry("A", 1, "M", 1, 2, "kept")], 1),  # a past that had no time for it
    ],
)
def test_the_first_set_up_draws_power_with_or_without_its_row(closed, rows, idle):
    shop = Shop({"A": [Operation({"M": 1}, setup=3)]}, power={"M": Power(10, 1)}, closed=closed)
    assert energy(shop, Schedule(rows)) == 10 + idle


def test_a_cancelled_order_is_late_in_no_repair_and_no_simulated_run():
    shop = replace(mill(), jobs={"A": Job([{"M": 10}], due=5), "B": Job([{"M": 1}], due=10)})
    [repair] = reschedule(shop, PLAN, [Cancel(2, "A")], "edd")
    assert (repair.result.tardiness, repair.result.late_jobs, repair.right_shift.tardiness) == (1, 1, 1)
    rare = {"M": Failures(1e6, 1)}
    for plan in (repair.result.schedule, after(shop, repair.result.schedule, Replan(10))):  # in Python, and compiled
        runs = simulate(shop, plan, rare, runs=2, workers=1).runs
        assert (runs.tardiness.tolist(), runs.late_jobs.tolist()) == ([1, 1], [1, 1])
