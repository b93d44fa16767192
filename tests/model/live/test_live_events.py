"""Events in a live plan: late, lost, far off, and what they cost the jobs with no report."""

import warnings
from dataclasses import replace

import pytest

from fjsp import (
    Breakdown,
    Cancel,
    Changeover,
    Closed,
    Entry,
    Finish,
    Hold,
    InputError,
    InputWarning,
    Job,
    Order,
    Progress,
    Schedule,
    Shop,
)
from tests.model.live.examples import DEBURR, PLAN, after, lot, repaired, row, shop_of, to_come

pytestmark = pytest.mark.filterwarnings("error::fjsp.InputWarning")


def test_an_unreported_job_loses_the_time_of_a_breakdown_that_is_over():
    repair = repaired(shop_of(), 120, Breakdown(30, "L1", 55))
    plan = repair.result.schedule
    assert (row(plan, "A", 2)[2:], row(plan, "B", 2)) == ((135, "kept"), ("L1", 140, 240, "planned"))
    assert to_come(after(shop_of(), 120, Breakdown(30, "L1", 55), plan=plan)) == to_come(plan)  # and only once


@pytest.mark.parametrize(("policy", "left"), [("pieces", 80), ("restart", 100), ("resume", 75)])
def test_work_under_a_breakdown_that_goes_on_is_cut_by_the_policy(policy, left):
    assert row(after(shop_of(), 50, Breakdown(35, "L1", 60), policy=policy), "A", 2) == ("L1", 60, 60 + left, "planned")


def test_an_unreported_job_has_waited_for_its_hold_and_not_begun_after_its_cancellation():
    plan = after(shop_of(), 150, Hold(100, "B", 130))
    assert row(plan, "B", 2) == ("L1", 130, 230, "kept")
    assert ("B", 2) not in after(shop_of(), 150, Cancel(100, "B")).operations


def test_a_reported_end_holds_up_what_follows():
    plan = after(shop_of(), 150, Finish(100, "A", 140))
    assert (plan.done["A", 2].end, row(plan, "B", 2)) == (140, ("L1", 145, 245, "kept"))


def test_events_after_now_wait():
    with pytest.warns(InputWarning, match="1 event.* after now"):
        assert not after(shop_of(), 50, Breakdown(60, "L1", 70)).having("down")


def test_a_moment_far_past_the_plans_end_is_warned_of():
    with pytest.warns(InputWarning, match="--now is 496 h 25 min after the plan's end"):
        after(shop_of(), 30_000)
    with pytest.warns(InputWarning, match="lasts far past the plan's end"):
        after(shop_of(), 50, Breakdown(40, "Bench", 30_000))


def test_a_log_that_has_lost_an_event_is_warned_of_once_and_new_events_alone_are_not():
    first, second = Breakdown(21, "Saw", 22), Breakdown(23, "Bench", 24)
    plan = after(shop_of(), 32, first, second)
    after(shop_of(), 34, Breakdown(33, "Bench", 34), plan=plan)
    with pytest.warns(InputWarning, match="no longer have.*Saw down at Mon 15 Mar 06:21"):
        plan = after(shop_of(), 33, second, plan=plan)
    after(shop_of(), 34, second, plan=plan)


def test_an_order_that_came_by_an_event_stays_until_it_is_finished_and_does_not_come_again():
    rush, shop, plan = Order(20, {"R": lot(DEBURR)}), shop_of(B=lot(release=0)), PLAN
    seen = []
    for now in (30, 40, 60, 70, 80, 90):
        plan = after(shop, now, rush, plan=plan)
        seen.append(plan.operations["R", 1][3:5] if ("R", 1) in plan.operations else "R" in plan.ordered_jobs)
    assert seen == [(30, 50), (30, 50), (30, 50), True, False, False]


def test_an_order_that_came_by_an_event_may_turn_up_in_the_tables():
    rush = Order(20, {"R": lot(DEBURR)})
    repair = repaired(shop_of(R=lot(DEBURR, quantity=20)), 40, rush, plan=after(shop_of(), 30, rush))
    plan = repair.result.schedule
    assert not repair.before.ordered_jobs
    assert (row(plan, "R", 1), plan.ordered_jobs) == (("Bench", 30, 70, "kept"), {})
    assert not after(shop_of(), 100, rush, plan=plan).ordered_jobs


@pytest.mark.parametrize(
    ("event", "words"),
    [
        (Breakdown(40, "L2", 40), "L2 is not down"),
        (Order(40, {"B": lot()}), "already has a job named B"),
        (Hold(40, "Z", 60), "unknown job 'Z'"),
        (Breakdown(40, "L3", 60), "unknown machine 'L3'"),
    ],
)
def test_a_new_event_that_does_not_fit_is_refused(event, words):
    with pytest.raises(InputError, match=words):
        after(shop_of(), 50, event)


@pytest.mark.parametrize("event", [Finish(30, "A", 200, operation=2), Breakdown(20, "L1", 40)])
def test_a_late_event_does_not_overrule_what_was_reported_after_it(event):
    plan = after(shop_of(Progress("A", 20, "running", done=3)), 50)
    with warnings.catch_warnings(action="ignore"):
        assert row(after(shop_of(), 60, event, plan=plan), "A", 2)[2] == 120


def test_a_set_up_that_a_breakdown_met_is_made_again():
    assert row(after(shop_of(), 114, Breakdown(111, "L1", 112)), "B", 2)[1] == 119


def test_a_breakdown_that_is_entered_late_may_reach_back_over_the_set_up_of_reported_work():
    plan = after(shop_of(Progress("A", 20, "running", start=10)), 10)
    with pytest.warns(InputWarning, match="entered late"):
        assert row(after(shop_of(), 10, Breakdown(7, "L1", 30), plan=plan), "A", 2)[1] >= 30


def test_a_failure_in_closed_hours_stops_work_once_those_hours_are_open():
    def closed(start):
        return replace(shop_of(), closed=[Closed(start, 90, "L1")])

    plan = after(closed(60), 70, Breakdown(50, "L1", 80), plan=after(closed(40), 0))
    assert row(plan, "A", 2) == ("L1", 90, 90 + 70, "planned")


def test_a_breakdown_that_is_entered_late_may_reach_back_over_work_that_was_taken_to_end():
    with pytest.warns(InputWarning):
        plan = after(shop_of(Progress("A", 10, "running", start=0), B=None), 12, drop_missing=True)
        plan = after(shop_of(B=None), 12, Breakdown(5, "Saw", 30), plan=plan)
    assert row(plan, "A", 1) == ("Saw", 0, 12, "kept")


def test_a_machine_stays_set_up_for_an_order_that_was_cancelled():
    jobs = {"A": Job([{"M": 5}], release=20, family="red"), "B": Job([{"M": 5}], release=30, family="blue")}
    shop = Shop(jobs, changeovers=[Changeover("", "red", 10), Changeover("red", "blue", 1), Changeover("", "blue", 40)])
    rows = [Entry("A", 1, "M", 0, 10, "setup"), Entry("A", 1, "M", 20, 25), Entry("B", 1, "M", 29, 30, "setup")]
    plan = Schedule([*rows, Entry("B", 1, "M", 30, 35)])
    for now in (15, 15, 16):
        plan = after(shop, now, Cancel(15, "A"), plan=plan)
        assert plan.operations["B", 1].start == 30


def test_a_cancelled_part_is_not_missed_by_work_that_is_reported_done_without_it():
    shop = shop_of(Progress("A", 10, "open"), Progress("B", 10, "done"), B=lot(needs="A"))
    with pytest.warns(InputWarning, match="holds up B"):
        assert ("A", 1) not in after(shop, 30, Cancel(25, "A")).operations
