"""What the floor's reports mean, and the check against them."""

from dataclasses import replace

import pytest

from fjsp import (
    Breakdown,
    Changeover,
    Closed,
    Entry,
    Failures,
    Finish,
    InputError,
    InputWarning,
    Operation,
    Progress,
    Schedule,
    ScheduleError,
    Shift,
    Shop,
    Staff,
    Travel,
    check,
    reschedule,
    simulate,
    solve,
)
from tests.model.live.examples import PLAN, SAW, TURN, after, lot, repaired, row, shop_of

pytestmark = pytest.mark.filterwarnings("error::fjsp.InputWarning")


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
    assert (row(plan, "A", 1), plan.done_numbers["B"]) == (("Saw", 50, 60, "planned"), [2])


def test_the_status_follows_from_the_other_columns():
    plan = after(shop_of(Progress("A", 10, done=10), Progress("A", 20, start=40), Progress("B", 10, end=45)), 50)
    assert (row(plan, "A", 2), plan.done["B", 1].end) == (("L1", 40, 140, "kept"), 45)


def test_an_open_operation_before_one_that_runs_is_done_and_that_is_said():
    with pytest.warns(InputWarning, match="reported open, but taken as done.*A operation 10"):
        assert after(shop_of(Progress("A", 10, "open"), Progress("A", 20, "running")), 50).done_numbers["A"] == [1]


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
        assert after(shop_of(Progress("A", 20, "open", done=12)), 50).done_numbers["A"] == [2]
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


def test_work_that_was_to_start_on_a_machine_that_is_down_runs_on_another():
    shop = shop_of(Progress("A", 20, "running", done=2))
    assert row(after(shop, 50, Breakdown(2, "L1", 80)), "A", 2)[::2] == ("L2", 130)


def test_work_that_runs_elsewhere_has_taken_only_the_room_that_its_pieces_need():
    plan = after(shop_of(Progress("A", 20, "running", machine="Saw", done=9)), 150)
    assert (row(plan, "A", 2), row(plan, "B", 1)) == (("Saw", 60, 160, "kept"), ("Saw", 10, 20, "kept"))


def test_work_that_runs_since_just_now_is_not_ahead_of_frozen_work():
    shop = shop_of(Progress("C", 20, "running", machine="L1", done=0), Progress("A", 10, "done"), C=lot())
    assert row(after(shop, 50, freeze=500), "C", 2) == ("L1", 50, 150, "kept")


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


def test_a_report_on_a_name_that_two_operations_have_is_a_question():
    twice = lot(SAW.replace(name="Cut"), TURN.replace(name="Cut"))
    with pytest.raises(InputError, match="A has several operations 'cut'"):
        after(shop_of(Progress("A", "cut", "done"), A=twice), 50)


def test_running_work_makes_room_for_work_that_has_fewer_machines():
    def on(*machines):
        return lot(Operation(dict.fromkeys(machines, 1)))

    reports = [Progress(job, 1, "running", done=1) for job in "ABC"]
    shop = shop_of(*reports, A=on("Saw", "L2"), B=on("L1", "Bench"), C=on("Saw", "L1"))
    assert len({each.machine for each in solve(shop, "edd").schedule.having("kept")}) == 3


def test_a_report_cannot_end_before_it_starts():
    with pytest.raises(InputError, match="A operation 10 ends before it starts"):
        Progress("A", 10, start=5, end=4)


def test_open_work_with_no_time_remaining_is_planned_in_full():
    assert row(after(shop_of(Progress("A", 10, "open", remaining=0)), 50), "A", 1) == ("Saw", 50, 60, "planned")


def test_the_work_before_one_with_pieces_done_is_done_unless_a_row_says_otherwise():
    pieces = Progress("B", 20, "open", done=4)
    assert ("B", 1) not in after(shop_of(pieces), 50).operations
    assert row(after(shop_of(Progress("B", 10, "open", done=6), pieces), 50), "B", 1) == ("Saw", 50, 54, "planned")


def test_pieces_that_were_reported_count_when_the_work_is_taken_up_again():
    plan = after(shop_of(Progress("A", 20, "open", done=7)), 50)
    repair = repaired(shop_of(Progress("A", 20, "running", start=60), Progress("B", 10, "done", done=8)), 70, plan=plan)
    assert row(repair.result.schedule, "A", 2) == ("L1", 60, 90, "kept")
    assert [note.split(": ")[-1] for note in repair.news.notes[-2:]] == ["B operation 10.", "A operation 20."]


def test_the_delay_is_against_the_end_that_the_floor_was_told():
    shop = shop_of(Progress("A", 20, "done"), Progress("B", 20, "running", remaining=15))
    assert repaired(shop, 150).result.delay == 165 - 215


def test_work_that_the_plan_had_finished_and_no_report_confirms_is_named_as_planned_again():
    notes = repaired(shop_of(Progress("A", 20, "open"), Progress("B", 10, "open")), 30).news.notes
    assert "Finished by the plan, but not reported as done, and so planned again: A operation 10." in notes
    assert not any("planned again" in note for note in repaired(shop_of(Progress("A", 20, "open")), 5).news.notes)


def test_open_work_with_its_full_time_left_on_one_of_its_machines_has_not_begun():
    turn = Operation({"L1": 10, "L2": 6}, setup=5, label=20)
    reports = Progress("A", 10, "done"), Progress("A", 20, "open", remaining=60)
    plan = after(shop_of(*reports, A=lot(SAW, turn)), 10)
    assert (row(plan, "A", 2)[:3], plan.tallies.get(("A", 2))) == (("L1", 10, 110), None)


def test_finished_work_keeps_its_start_when_the_hours_before_its_reported_end_change():
    shop = replace(shop_of(Progress("B", 10, "done", end=22)), closed=[Closed(13, 20, "Saw")])
    plan = after(shop_of(), 0)
    first = after(shop, 30, plan=plan)
    assert after(shop, 30, plan=first) == first


def test_finished_work_on_an_unknown_machine_holds_up_nothing():
    shop = shop_of(Progress("C", 20, "done", start=20, end=40), C=lot())
    assert row(after(shop, 50), "A", 2) == ("L1", 10, 110, "kept")


def test_work_with_no_open_time_left_makes_way_for_reported_work():
    def closed(*progress):
        return replace(shop_of(*progress), closed=[Closed(50, 90, "L1")])

    plan = after(closed(), 60, Finish(60, "A", 80))
    plan = after(closed(Progress("B", 20, "running", machine="L1", start=65)), 70, plan=plan)
    assert plan.done["A", 2].end == 50


def test_work_of_no_time_that_was_reported_outside_its_routing_stands_at_a_second_run():
    shop = Shop({"A": [{"M1": 0}, {"M1": 5}]}, ["M1", "M2"])
    plan = Schedule([Entry("A", 1, "M1", 3, 3), Entry("A", 2, "M1", 3, 8)])
    with pytest.warns(InputWarning, match="should have ended"):
        plan = after(replace(shop, progress=[Progress("A", 1, "running", machine="M2")]), 1, plan=plan)
    assert after(shop, 1, plan=plan).operations["A", 1][2:5] == ("M2", 1, 1)


def test_a_set_up_at_a_supplier_stands_once_though_its_work_has_paused_and_goes_on():
    shop = Shop({"A": [Operation({"S": 10}, setup=2)]}, suppliers=["S"], staff=[Staff("W", "S", "run")])
    plan = reschedule(shop, solve(shop, "spt").schedule, [Breakdown(4, "W", 5)], "right-shift")
    plan = plan[0].result.schedule
    assert [row[3:5] for row in after(shop, 7, plan=plan).having("setup")] == [(0, 2)]
