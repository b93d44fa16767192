import pytest

from fjsp import Breakdown, Budget, Cancel, Entry, Hold, InputError, InputWarning, Order, reschedule
from tests.support import SMALL, SMALL_PLAN


def after(*events, plan=SMALL_PLAN, algorithm="right-shift", **options):
    return reschedule(SMALL, plan, events, algorithm, Budget(2000), **options)[-1].result.schedule


def rows(schedule, job):
    return [entry[1:6] for entry in schedule.entries if entry.job == job and entry.machine]


def test_the_cut_operation_restarts_in_full_and_work_elsewhere_finishes():
    repaired = after(Breakdown(1, "M1", 3))
    assert rows(repaired, "J1") == [
        (1, "M1", 0, 1, "interrupted"),
        (1, "M1", 3, 7, "planned"),
        (2, "M2", 7, 10, "planned"),
    ]
    assert rows(repaired, "J2") == [(1, "M2", 0, 2, "kept"), (2, "M1", 7, 10, "planned")]


def test_resume_finishes_the_remainder_on_the_same_machine_and_later_events_remember_it():
    first = after(Breakdown(1, "M1", 3), policy="resume")
    assert rows(first, "J1")[1] == (1, "M1", 3, 3 + 3, "planned")
    assert rows(after(Breakdown(2, "M1", 5), plan=first), "J1")[1] == (1, "M1", 5, 5 + 3, "planned")
    twice = after(Breakdown(4, "M1", 6), plan=first, policy="resume")
    assert rows(twice, "J1")[2] == (1, "M1", 6, 6 + 2, "planned")


def test_resume_starts_again_elsewhere_when_the_machine_is_never_repaired():
    assert rows(after(Breakdown(1, "M1"), algorithm="exact", policy="resume"), "J1")[1][1] == "M2"


def test_an_operation_that_ends_at_the_failure_is_finished_and_one_that_starts_then_has_not_begun():
    repaired = after(Breakdown(4, "M1", 5))
    assert rows(repaired, "J1")[0] == (1, "M1", 0, 4, "kept")
    assert rows(repaired, "J2")[1:] == [(2, "M1", 5, 8, "planned")]


def test_a_lost_machine_that_an_operation_needs_names_that_operation():
    with pytest.raises(InputError, match="J1 operation 2 can only run on M2"):
        after(Breakdown(1, "M2"), algorithm="memetic")


def test_right_shift_says_why_it_cannot_replace_a_lost_machine():
    with pytest.raises(InputError, match="not possible: J1 operation 1 is planned on M1"):
        after(Breakdown(1, "M1"))
    assert reschedule(SMALL, SMALL_PLAN, [Breakdown(1, "M1")], "exact")[0].right_shift is None


def test_two_machines_can_be_down_at_once_and_the_plan_remembers_the_first():
    repaired = after(Breakdown(3, "M2", 20), plan=after(Breakdown(1, "M1", 10)), algorithm="exact")
    assert min(entry.start for entry in repaired.having("planned") if entry.machine == "M1") == 10
    assert rows(repaired, "J1")[-1] == (2, "M2", 20, 23, "planned")


@pytest.mark.parametrize(("until", "restart"), [(4, 4), (30, 30), (2, 2)])
def test_a_repair_time_can_be_revised_either_way(until, restart):
    repaired = after(Breakdown(1, "M1", 10), Breakdown(2, "M1", until), algorithm="exact")
    assert [entry[3:5] for entry in repaired.having("down")] == [(1, 2), (2, until)]
    assert all(entry.start >= restart for entry in repaired.having("planned") if entry.machine == "M1")
    assert (repaired.makespan < 14) == (until < 10)


def test_an_event_after_the_end_changes_no_work_and_is_remembered():
    repaired = after(Breakdown(50, "M1", 60), algorithm="memetic")
    assert [entry[:5] for entry in repaired.having("kept")] == [entry[:5] for entry in SMALL_PLAN.entries]
    assert rows(after(Order(55, {"N": [{"M1": 2}]}), plan=repaired), "N") == [(1, "M1", 60, 62, "planned")]


def test_a_hold_lets_the_running_operation_finish_and_outlasts_other_events():
    repaired = after(Breakdown(5, "M1", 6), plan=after(Hold(1, "J1", 9)), algorithm="memetic")
    assert rows(repaired, "J1") == [(1, "M1", 0, 4, "kept"), (2, "M2", 9, 12, "planned")]


def test_cancel_drops_only_what_has_not_begun():
    repaired = after(Cancel(1, "J1"))
    assert rows(repaired, "J1") == [(1, "M1", 0, 4, "kept")]
    assert Entry("J1", 0, "", 1, 1, "cancelled") in repaired.entries


def test_each_event_is_handled_knowing_only_the_past():
    events = [Breakdown(1, "M1", 3), Order(2, {"N": [{"M1": 2, "M2": 1}]}), Breakdown(5, "M2", 9)]
    plan = SMALL_PLAN
    for repair in reschedule(SMALL, plan, events, budget=Budget(2000)):
        plan = after(*repair.events, plan=plan, algorithm="memetic")
        assert plan == repair.result.schedule


def test_events_that_the_plan_knows_are_skipped_so_one_list_can_grow_all_day():
    events = [Breakdown(1, "M1", 3), Breakdown(2, "M1", 4), Order(2, {"N": [{"M1": 2}]}), Cancel(3, "J2")]
    with pytest.warns(InputWarning, match="3 event"):
        assert after(*events, plan=after(*events[:3])) == after(*events)


@pytest.mark.parametrize(
    ("events", "cause"),
    [
        ([Breakdown(1, "M3", 2)], "unknown machine 'M3'"),
        ([Hold(1, "J3", 2)], "unknown job 'J3'"),
        ([Order(1, {"J1": [{"M1": 1}]})], "already has a job named J1"),
        ([Order(1, {"N": [{"M9": 1}]})], "unknown machine 'M9'"),
        ([Cancel(1, "J1"), Hold(2, "J1", 3)], "cancelled already"),
        ([Breakdown(1, "M1", 1)], "must be after the event"),
        ([Breakdown(1, "M1", 1e11)], "could end after the limit"),
    ],
)
def test_an_event_that_does_not_fit_is_refused(events, cause):
    with pytest.raises(InputError, match=cause):
        after(*events)


def test_an_event_before_the_plans_last_takes_effect_for_what_is_left_of_it():
    with pytest.warns(UserWarning, match="entered late.*M2 down 2–5. The plan was at 3 already"):
        plan = after(Breakdown(2, "M2", 5), plan=after(Breakdown(3, "M1", 4)))
    assert plan.now == 3
    assert all(row.start >= 5 or row.end <= 2 for row in plan.operations.values() if row.machine == "M2")
