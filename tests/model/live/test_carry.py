"""Carrying a plan over, on examples whose arithmetic can be done by hand. A piece takes 1 to saw and 10 to turn."""

import warnings
from dataclasses import replace

import pytest

from fjsp import (
    Breakdown,
    Cancel,
    Changeover,
    Clock,
    Closed,
    Entry,
    Failures,
    Finish,
    Hold,
    InputError,
    InputWarning,
    Job,
    Operation,
    Order,
    Progress,
    Schedule,
    ScheduleError,
    Shift,
    Shop,
    Travel,
    check,
    make_problem,
    reschedule,
    simulate,
    solve,
)

SAW, TURN = Operation({"Saw": 1}, label=10), Operation({"L1": 10, "L2": 10}, setup=5, label=20)
DEBURR = Operation({"Bench": 2}, label=15)
MACHINES = ["Saw", "L1", "L2", "Bench"]


def lot(*operations, quantity=10, **terms):
    return Job(operations or [SAW, TURN], quantity=quantity, per_piece=True, **terms)


def shop_of(*progress, **jobs):
    jobs = {name: job for name, job in ({"A": lot(), "B": lot()} | jobs).items() if job}
    return Shop(jobs, MACHINES, clock=Clock("2027-03-15 06:00"), progress=progress)


PLAN = Schedule(
    Entry(*row)
    for row in [
        ("A", 1, "Saw", 0, 10),
        ("A", 2, "L1", 5, 10, "setup"),
        ("A", 2, "L1", 10, 110),
        ("B", 1, "Saw", 10, 20),
        ("B", 2, "L1", 110, 115, "setup"),
        ("B", 2, "L1", 115, 215),
    ]
)


def repaired(shop, now, *events, plan=PLAN, **options):
    [repair] = reschedule(shop, plan, events, "right-shift", now=now, **options)
    check(shop, repair.result.schedule)
    return repair


def after(shop, now, *events, **options):
    return repaired(shop, now, *events, **options).result.schedule


def row(schedule, job, number):
    return schedule.operations[job, number][2:6]


@pytest.fixture
def live():
    """The plan, carried over at 5, so that it holds the routings' numbers."""
    return after(shop_of(), 5)


@pytest.fixture(autouse=True)
def no_other_warning():
    with warnings.catch_warnings(action="error", category=InputWarning):
        yield


@pytest.mark.parametrize(
    ("report", "end"),
    [
        ({"remaining": 7, "done": 2, "start": 30}, 57),
        ({"done": 2, "start": 30}, 130),
        ({"start": 30}, 130),
        ({"start": 45}, 145),
        ({}, 110),
    ],
)
def test_what_is_left_comes_from_remaining_else_done_else_start_else_the_plan(report, end):
    plan = after(shop_of(Progress("A", 20, "running", **report)), 50)
    assert row(plan, "A", 2) == ("L1", report.get("start", 10), end, "kept")
    assert row(plan, "B", 2) == ("L1", max(115, end + 5), max(115, end + 5) + 100, "planned")


def test_running_work_that_should_have_ended_is_warned_of():
    with pytest.warns(InputWarning, match="A operation 20 is reported running on L1, but should have ended"):
        plan = after(shop_of(Progress("A", 20, "running")), 150)
    assert (row(plan, "A", 2), row(plan, "B", 2)) == (("L1", 10, 150, "kept"), ("L1", 155, 255, "planned"))


def test_of_an_open_operation_only_the_rest_is_planned_and_with_a_set_up():
    plan = after(shop_of(Progress("A", 10, "done"), Progress("A", 20, "open", done=7)), 50)
    assert row(plan, "A", 2) == ("L1", 55, 85, "planned")


def test_a_job_with_a_row_is_as_the_table_says_whatever_the_plan():
    plan = after(shop_of(Progress("A", 10, "open"), Progress("B", 20, "done")), 50)
    assert (row(plan, "A", 1), plan.done_through("B")) == (("Saw", 50, 60, "planned"), 2)


def test_the_status_follows_from_the_other_columns():
    plan = after(shop_of(Progress("A", 10, done=10), Progress("A", 20, start=40), Progress("B", 10, end=45)), 50)
    assert (row(plan, "A", 2), plan.done["B"].end) == (("L1", 40, 140, "kept"), 45)


def test_an_open_operation_before_one_that_runs_is_done_and_that_is_said():
    with pytest.warns(InputWarning, match="reported open, but taken as done.*A operation 10"):
        assert after(shop_of(Progress("A", 10, "open"), Progress("A", 20, "running")), 50).done_through("A") == 1


def test_work_outside_its_routing_and_its_hours_is_accepted():
    shop = replace(
        shop_of(Progress("A", 20, "running", machine="Bench", start=-30, done=6)),
        shifts=[Shift("Mon", "06:30", "14:00", "Bench")],
    )
    assert row(after(shop, 20), "A", 2) == ("Bench", 0, 70, "kept")


@pytest.mark.parametrize(
    ("reports", "words"),
    [
        ([("A", 20, "running", {"machine": "L1"}), ("B", 20, "running", {"machine": "L1"})], "L1 has A operation 20"),
        ([("A", 10, "running", {}), ("B", 10, "running", {})], "Saw has A operation 10"),
        (
            [("A", 10, "running", {}), ("A", 20, "done", {})],
            "A operation 10 is not finished, but A operation 20 is done",
        ),
        ([("A", 10, "open", {"done": 4}), ("A", 20, "running", {})], "A operation 10 is not finished"),
        ([("A", 10, "done", {}), ("A", 10, "open", {})], "A operation 10 has another report"),
        ([("A", 10, "done", {"end": 60})], "ends at Mon 15 Mar 07:00, after the moment of this plan"),
        ([("A", 20, "running", {"start": 60})], "starts at Mon 15 Mar 07:00, after the moment"),
        ([("A", 20, "running", {"end": 40})], "is running, but has ended"),
        ([("A", 30, "running", {})], "A has no operation 30. Its routing has 10, 20"),
        ([("Z", 10, "running", {})], "unknown job 'Z'"),
        ([("A", 10, "running", {"machine": "Sav"})], "unknown machine 'Sav'"),
    ],
)
def test_reports_that_contradict_each_other_or_the_tables_are_refused(reports, words):
    with pytest.raises(InputError, match=words):
        after(shop_of(*(Progress(*report[:3], **report[3]) for report in reports)), 50)


def test_pieces_beyond_the_quantity_are_warned_of_and_pieces_of_no_quantity_refused():
    with pytest.warns(InputWarning, match="12 pieces done, of 10"):
        assert after(shop_of(Progress("A", 20, "open", done=12)), 50).done_through("A") == 2
    with pytest.raises(InputError, match="A has no quantity"):
        after(shop_of(Progress("A", 20, "open", done=12), A=lot(quantity=1)), 50)


def test_running_work_with_no_machine_gets_one_of_its_own_and_that_is_said():
    shop = shop_of(Progress("A", 20, "running", done=5), Progress("B", 20, "running", done=1))
    repair = repaired(shop, 50)
    assert [row(repair.result.schedule, job, 2)[0] for job in "AB"] == ["L1", "L2"]
    assert any("A operation 20 on L1, B operation 20 on L2" in note for note in repair.news.notes)


def test_running_work_on_a_machine_that_is_down_waits_with_its_pieces():
    with pytest.warns(InputWarning, match="reported running, but L1 is down"):
        plan = after(shop_of(Progress("A", 20, "running", done=3)), 50, Breakdown(45, "L1", 80))
    assert row(plan, "A", 2) == ("L1", 80, 150, "planned")


def test_the_wait_after_reported_work_counts_from_its_end():
    shop = shop_of(Progress("B", 10, "done", end=48), B=lot(SAW.replace(wait=100), TURN))
    assert row(after(shop, 50), "B", 2)[1] == 148


def test_a_part_travels_from_where_it_really_was():
    shop = replace(shop_of(Progress("B", 10, "done", machine="Bench", end=48)), travel=[Travel("Bench", "L1", 200)])
    assert row(plan := after(shop, 50), "B", 2)[1] == 248
    early = Schedule(e._replace(start=e.start - 9, end=e.end - 9) if e[:2] == ("B", 2) else e for e in plan.entries)
    with pytest.raises(ScheduleError, match="travel from Bench to L1"):
        check(shop, early)


def test_a_new_order_travels_from_now():
    shop = replace(shop_of(C=lot(DEBURR)), travel=[Travel("", "Bench", 30)])
    assert row(after(shop, 50), "C", 1)[1] == 80


def test_an_unreported_job_loses_the_time_of_a_breakdown_that_is_over():
    repair = repaired(shop_of(), 120, Breakdown(30, "L1", 55))
    plan = repair.result.schedule
    assert (row(plan, "A", 2)[2:], row(plan, "B", 2)) == ((135, "kept"), ("L1", 140, 240, "planned"))
    assert to_come(after(shop_of(), 120, Breakdown(30, "L1", 55), plan=plan)) == to_come(plan)  # and only once


def to_come(plan):
    return {key: each[2:5] for key, each in plan.operations.items() if each.end > plan.now}


@pytest.mark.parametrize(("policy", "left"), [("pieces", 80), ("restart", 100), ("resume", 75)])
def test_work_under_a_breakdown_that_goes_on_is_cut_by_the_policy(policy, left):
    assert row(after(shop_of(), 50, Breakdown(35, "L1", 60), policy=policy), "A", 2) == ("L1", 60, 60 + left, "planned")


def test_an_unreported_job_has_waited_for_its_hold_and_not_begun_after_its_cancellation():
    plan = after(shop_of(), 150, Hold(100, "B", 130))
    assert row(plan, "B", 2) == ("L1", 130, 230, "kept")
    assert ("B", 2) not in after(shop_of(), 150, Cancel(100, "B")).operations


def test_a_reported_end_holds_up_what_follows():
    plan = after(shop_of(), 150, Finish(100, "A", 140))
    assert (plan.done["A"].end, row(plan, "B", 2)) == (140, ("L1", 145, 245, "kept"))


def test_events_after_now_wait():
    with pytest.warns(InputWarning, match="1 event.* after now"):
        assert not after(shop_of(), 50, Breakdown(60, "L1", 70)).having("down")


def test_a_moment_far_past_the_plans_end_is_warned_of():
    with pytest.warns(InputWarning, match="--now is 496 h 25 min after the plan's end"):
        after(shop_of(), 30_000)
    with pytest.warns(InputWarning, match="lasts far past the plan's end"):
        after(shop_of(), 50, Breakdown(40, "Bench", 30_000))


def test_a_log_that_has_lost_an_event_is_warned_of_once_and_new_events_alone_are_not():
    first, second = Breakdown(6, "Saw", 7), Breakdown(8, "Bench", 9)
    plan = after(shop_of(), 12, first, second)
    after(shop_of(), 14, Breakdown(13, "Bench", 14), plan=plan)
    with pytest.warns(InputWarning, match="no longer have.*Saw down at Mon 15 Mar 06:06"):
        plan = after(shop_of(), 13, second, plan=plan)
    after(shop_of(), 14, second, plan=plan)


@pytest.mark.parametrize("holds_numbers", [False, True])
def test_operations_are_matched_though_one_was_put_between_them(live, holds_numbers):
    repair = repaired(shop_of(B=lot(SAW, DEBURR, TURN)), 50, plan=live if holds_numbers else PLAN)
    plan = repair.result.schedule
    assert [row(plan, "B", n) for n in (1, 2, 3)] == [
        ("Saw", 10, 20, "kept"),
        ("Bench", 50, 70, "planned"),
        ("L1", 115, 215, "planned"),
    ]
    assert repair.news.changes == "1 rerouted"


def test_an_operation_that_was_put_before_running_work_is_not_planned_and_that_is_said(live):
    with pytest.warns(InputWarning, match="not planned, since later work has begun: A operation 15"):
        assert row(after(shop_of(A=lot(SAW, DEBURR, TURN)), 50, plan=live), "A", 3) == ("L1", 10, 110, "kept")


def test_a_match_that_can_be_made_in_two_ways_is_a_question():
    shop = shop_of(B=lot(SAW.replace(label=3), SAW.replace(label=4), TURN))
    with pytest.raises(InputError, match="B has another routing than in the plan, and it is unclear"):
        after(shop, 50)


def test_an_export_that_drops_finished_operations_reroutes_nothing(live):
    repair = repaired(shop_of(A=lot(TURN), B=lot(TURN)), 50, plan=live)
    assert (row(repair.result.schedule, "A", 1), repair.news.changes) == (("L1", 10, 110, "kept"), "")


def test_what_is_left_of_running_work_follows_its_quantity(live):
    live = after(shop_of(), 30, plan=live)
    repair = repaired(shop_of(A=lot(quantity=15)), 50, plan=live)
    assert (row(repair.result.schedule, "A", 2)[2], repair.news.resized) == (160, ("A",))


def test_other_hours_hold_from_now_on():
    short, long = ([Shift("Mon-Fri", "06:00", until)] for until in ("07:00", "22:00"))
    plan = solve(make_problem(replace(shop_of(B=None), shifts=short), now=0), "edd").schedule
    repair = repaired(replace(shop_of(B=None), shifts=long), 24 * 60, plan=plan)
    assert row(repair.result.schedule, "A", 2)[2] == 24 * 60 + 50  # it had 50 of its 100 minutes on Monday
    assert repair.news.other_hours == tuple(MACHINES)


def test_an_order_that_is_gone_unfinished_is_named():
    with pytest.warns(InputWarning, match="gone from the tables, and so no longer planned: B"):
        assert repaired(shop_of(B=None), 50).news.changes == "1 gone unfinished"


def test_when_most_open_orders_are_gone_it_asks():
    other = shop_of(A=None, B=None, C=lot())
    with pytest.raises(InputError, match="2 of the plan's 2 open orders are not in the tables.*--drop-missing"):
        after(other, 50)
    with pytest.warns(InputWarning, match="no longer planned: A, B"):
        assert set(after(other, 50, drop_missing=True).operations) == {("C", 1), ("C", 2)}
    assert repaired(other, 300).news.changes == "1 new order, 2 finished and gone"


@pytest.mark.parametrize("holds_families", [False, True])
@pytest.mark.parametrize("before", ["steel", "*"])
def test_a_machine_keeps_the_family_of_an_order_that_has_left(holds_families, before):
    def shop(**jobs):
        return replace(shop_of(**jobs), changeovers=[Changeover(before, "brass", 30, "L1")])

    turn = Operation({"L1": 10})
    jobs = {"A": lot(turn, family="steel"), "B": lot(turn, family="brass", release=200)}
    plan = solve(make_problem(shop(**jobs), now=0 if holds_families else None), "fifo").schedule
    plan = after(shop(A=None, B=jobs["B"]), 150, plan=plan)
    assert [each[3:5] for each in plan.having("setup")] == [(170, 200)]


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


def test_progress_that_is_the_same_as_at_the_last_run_is_warned_of():
    shop = shop_of(Progress("A", 20, "running", done=5))
    with pytest.warns(InputWarning, match="the progress is the same as at Mon 15 Mar 06:50"):
        after(shop, 120, plan=after(shop, 50))


def test_running_work_keeps_what_the_last_run_worked_out_from_its_start():
    shop = shop_of(Progress("A", 20, "running", start=10))
    plan = after(replace(shop, closed=[Closed(20, 40)]), 50)
    assert row(after(shop, 120, plan=plan), "A", 2)[2] == 130  # though the closed time has left the table


def test_work_that_is_reported_for_an_order_that_is_gone_is_warned_of():
    with pytest.warns(InputWarning, match="work on B is reported, but is not planned"):
        after(shop_of(Progress("B", 20, "running"), B=None), 300)


def test_an_order_that_was_cancelled_and_is_gone_is_no_loss():
    assert repaired(shop_of(B=None), 50, Cancel(40, "B")).news.changes == "1 cancelled and gone"


def test_work_that_was_to_start_on_a_machine_that_is_down_runs_on_another():
    shop = shop_of(Progress("A", 20, "running", done=2))
    assert row(after(shop, 50, Breakdown(2, "L1", 80)), "A", 2)[::2] == ("L2", 130)


def test_work_that_runs_elsewhere_has_taken_only_the_room_that_its_pieces_need():
    plan = after(shop_of(Progress("A", 20, "running", machine="Saw", done=9)), 150)
    assert (row(plan, "A", 2), row(plan, "B", 1)) == (("Saw", 60, 160, "kept"), ("Saw", 10, 20, "kept"))


def test_work_that_runs_since_just_now_is_not_ahead_of_frozen_work():
    shop = shop_of(Progress("C", 20, "running", machine="L1", done=0), Progress("A", 10, "done"), C=lot())
    assert row(after(shop, 50, freeze=500), "C", 2) == ("L1", 50, 150, "kept")


def test_the_wait_of_an_operation_that_the_export_has_dropped_still_holds():
    whole = shop_of(B=lot(SAW.replace(wait=300), TURN))
    plan = solve(make_problem(whole, now=0), "edd").schedule
    for now, reports in ((50, [Progress("B", 10, "done", end=40)]), (60, [])):
        plan = reschedule(shop := shop_of(*reports, B=lot(TURN)), plan, [], "edd", now=now)[0].result.schedule
        assert row(plan, "B", 1)[1] == 340
    early = Schedule(e._replace(start=e.start - 9, end=e.end - 9) if e[:2] == ("B", 1) else e for e in plan.entries)
    with pytest.raises(ScheduleError, match="needs a wait of 5 h"):
        check(shop, early)


def test_work_that_was_put_aside_has_left_its_family_on_the_machine():
    reports = Progress("A", 20, "done", machine="L1", end=40), Progress("B", 10, "done")
    shop = shop_of(*reports, Progress("B", 20, "open", machine="L1", start=45, done=1))
    shop = replace(shop, changeovers=[Changeover("A", "B", 30)])
    assert row(after(shop, 60), "B", 2) == ("L1", 115, 205, "planned")
    assert [each[3:5] for each in after(shop, 60).having("setup")] == [(110, 115)]


def test_a_set_up_that_is_taken_from_the_plan_is_said():
    repair = repaired(shop_of(Progress("B", 10, "done")), 112)
    assert "Taken to be set up as planned: L1 for B operation 20." in repair.news.notes


def test_a_simulation_starts_from_the_reports():
    shop = shop_of(Progress("A", 20, "running", done=1))
    simulation = simulate(shop, PLAN, {"Bench": Failures(1e9, 1)}, runs=2, workers=1, now=50)
    assert set(simulation.runs.makespan) == {50 + 90 + 5 + 100}


def test_a_pin_whose_time_has_passed_or_whose_machine_is_gone_is_released():
    pinned = Schedule(
        e._replace(status="pinned") if e[:2] == ("B", 2) and e.status == "planned" else e for e in PLAN.entries
    )
    with pytest.warns(InputWarning, match="pin of B operation 20 .* its time has passed"):
        after(shop_of(Progress("B", 10, "done")), 120, plan=pinned)
    with pytest.warns(InputWarning, match="pin of B operation 2 .* its routing has changed"):
        after(shop_of(B=lot(SAW, Operation({"L2": 10}, label=20))), 50, plan=pinned)


@pytest.mark.parametrize(
    ("change", "words"),
    [({"start": 100}, "overlaps A operation 2"), ({"start": 15, "machine": "L2"}, "before B operation 1 ends")],
)
def test_a_plan_that_is_wrong_in_itself_is_still_refused(change, words):
    wrong = Schedule(e._replace(**change) if e == PLAN.operations["B", 2] else e for e in PLAN.entries)
    with pytest.raises(ScheduleError, match=words):
        after(shop_of(), 50, plan=wrong)


@pytest.mark.parametrize(
    ("report", "words"),
    [
        (Progress("B", 20, "done"), "B operation 2 is done, but"),
        (Progress("B", 10, "open"), "B operation 1 is open at Mon 15 Mar 06:50, but"),
        (Progress("B", 20, "running"), "B operation 2 is running, but"),
        (Progress("A", 20, "running", done=9), "A operation 2 has 10 left on L1, not 60"),
        (Progress("A", 20, "running", remaining=5), "A operation 2 has 5 left on L1, not 60"),
    ],
)
def test_the_check_holds_a_plan_against_the_reports(report, words):
    check(shop_of(Progress("A", 20, "running", done=4)), PLAN, now=50)
    with pytest.raises(ScheduleError, match=words):
        check(shop_of(report), PLAN, now=50)


def test_the_check_refuses_work_that_is_done_twice_or_marked_done_by_hand():
    plan = after(shop_of(Progress("A", 10, "done"), Progress("A", 20, "open")), 50)
    with pytest.raises(ScheduleError, match="A operation 1 is not finished, but the schedule has it done"):
        check(shop_of(Progress("A", 10, "open")), plan)
    with pytest.raises(ScheduleError, match="A operation 1 is done already, and is scheduled again"):
        check(shop_of(), Schedule((*plan.entries, Entry("A", 1, "Saw", 50, 60))))
    with pytest.raises(ScheduleError, match="marked done in the schedule"):
        check(shop_of(), Schedule((PLAN.entries[0]._replace(status="done"), *PLAN.entries[1:])))


def test_a_solver_cannot_change_what_was_reported():
    def forgetful(problem, budget, seed):
        result = solve(problem, "edd")
        return replace(result, schedule=Schedule(row for row in result.schedule.entries if row.status != "worked"))

    with pytest.raises(ScheduleError, match="the worked row of Saw changed"):
        reschedule(shop_of(Progress("B", 10, "done")), PLAN, [], forgetful, now=50)
