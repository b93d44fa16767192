"""Reports and absences in a shop with workers."""

from dataclasses import replace

import pytest

from fjsp import (
    Breakdown,
    Clock,
    Closed,
    Finish,
    InputError,
    InputWarning,
    Job,
    Operation,
    Progress,
    Schedule,
    ScheduleError,
    Staff,
    check,
    make_problem,
    solve,
)
from tests.model.live.examples import to_come
from tests.model.live.staffed import (
    PLAN,
    SETTER,
    SHOP,
    SIDE_BY_SIDE,
    W1,
    W2,
    after,
    plan_of,
    repaired,
    setups,
    shop_of,
    timed,
    work,
)

ALONE = [SETTER, W1]


def running(job, **fields):
    return Progress(job, 1, "running", **fields)


def test_with_no_report_each_keeps_the_worker_and_the_setter_of_the_plan():
    plan = after(SHOP, 20)
    assert (work(plan, "A"), work(plan, "B")) == ([("W1", 10, 110, "kept")], [("W1", 110, 160, "planned")])
    assert setups(plan, "B") == [("Setter", 10, 30)]


def test_a_set_up_that_has_not_begun_keeps_its_setter():
    shop = shop_of(staff=[Staff("Second", only="setup"), SETTER, W1, W2])
    assert setups(after(shop, 5, plan=SIDE_BY_SIDE), "B") == [("Setter", 10, 30)]


def test_running_work_keeps_the_plans_worker_whose_next_work_waits():
    plan = after(shop_of(running("A", remaining=90)), 50)
    assert (work(plan, "A"), work(plan, "B")) == ([("W1", 10, 140, "kept")], [("W1", 140, 190, "planned")])


def test_what_is_left_counts_in_the_reported_workers_time_and_hours():
    shop = replace(
        timed(running("A", worker="W2", start=10), W1=100, W2=200), closed=[Closed(20, 30, "W2"), Closed(60, 65, "W2")]
    )
    assert work(after(shop, 50), "A") == [("W2", 10, 10 + 200 + 10 + 5, "kept")]


def test_another_worker_than_planned_has_the_same_share_of_their_own_time_left():
    plan = after(timed(running("A", worker="W2"), W1=100, W2=200), 60)
    assert work(plan, "A") == [("W2", 10, 60 + 200 / 2, "kept")]


def test_pieces_are_left_at_the_workers_own_pace():
    job = Job([Operation({"L1": {"W1": 10, "W2": 20}})], quantity=10, per_piece=True)
    shop = shop_of(running("A", worker="W2", done=7), jobs={**SHOP.jobs, "A": job})
    assert after(shop, 50).operations["A", 1].end == 50 + 3 * 20


def test_open_work_with_some_workers_whole_time_left_has_not_begun():
    assert not after(timed(Progress("A", 1, "open", machine="L1", remaining=200), W1=100, W2=200), 5).tallies


def test_what_remains_of_open_work_is_in_the_time_of_the_plans_worker():
    shop = timed(Progress("A", 1, "open", remaining=30), W1=100, W2=200)
    assert make_problem(shop, PLAN, now=50).backlog.pending[0].times == Operation({"L1": {"W1": 30, "W2": 60}})


def test_work_that_runs_early_gets_a_worker_who_is_free_unless_the_plan_has_one_for_it():
    shop = shop_of(running("A"), running("B", remaining=40))
    repair = repaired(shop, 50)
    assert [repair.result.schedule.operations[job, 1].worker for job in "AB"] == ["W1", "W2"]
    assert "Running with no worker reported, and taken to be run: B operation 1 by W2." in repair.news.notes


def test_a_first_plan_seats_the_workers_so_that_all_running_work_has_one():
    shop = shop_of(running("A", remaining=5), running("B", remaining=5), staff=[W1, Staff("W2", "L1", "run")])
    plan = solve(make_problem(shop, now=50), "edd").schedule
    assert [plan.operations[job, 1].worker for job in "AB"] == ["W2", "W1"]


def test_a_worker_who_is_at_work_goes_before_one_who_is_not():
    shop = shop_of(running("A", remaining=5), closed=[Closed(0, 500, "W1")])
    assert work(solve(make_problem(shop, now=50), "edd").schedule, "A") == [("W2", 0, 55, "kept")]


def test_the_reported_worker_shows_which_machine_it_is_on():
    shop = shop_of(
        running("A", worker="W2"), jobs={"A": [{"L1": 9, "L2": 9}]}, staff=[Staff("W1", "L1"), Staff("W2", "L2")]
    )
    assert solve(make_problem(shop, now=5), "edd").schedule.operations["A", 1].machine == "L2"


def test_one_worker_cannot_be_reported_on_two_things():
    shop = shop_of(running("A", worker="W1", place="row 2"), running("B", worker="W1", place="row 3"))
    with pytest.raises(
        InputError, match=r"row 3: B operation 1 is running with W1, but W1 has A operation 1 \(row 2\)"
    ):
        after(shop, 50)


def test_an_unknown_worker_is_refused_unless_the_work_is_done():
    with pytest.raises(InputError, match="unknown worker 'W9'"):
        after(shop_of(running("A", worker="W9")), 50)
    assert work(after(shop_of(Progress("A", 1, "done", worker="W9", end=40)), 50), "B") == [("W1", 110, 160, "planned")]


def test_with_more_running_work_than_operators_the_rest_waits_and_loses_nothing():
    shop = shop_of(running("A"), running("B", start=35), staff=ALONE)
    with pytest.warns(InputWarning, match="B operation 1 is reported running, but all who could run it are absent or"):
        plan = after(shop, 50)
        assert work(plan, "B")[-1] == ("W1", 110, 110 + 50 - 15, "planned")
        assert to_come(after(shop, 60, plan=plan)) == to_come(plan)


def test_a_worker_who_is_reported_on_a_machine_that_needs_none_stays_free():
    shop = shop_of(running("B", worker="W1", remaining=5), staff=[SETTER, Staff("W1", "L1", "run")])
    repair = repaired(shop, 50)
    assert work(repair.result.schedule, "A") == [("W1", 10, 110, "kept")]
    assert any("needs no operator" in note for note in repair.news.notes)


def test_a_job_with_no_report_pauses_when_its_worker_goes_to_reported_work():
    plan = after(shop_of(running("B", worker="W1", start=40)), 50)
    assert work(plan, "A") == [("W1", 10, 40, "interrupted"), ("W1", 90, 90 + 70, "planned")]


def test_a_job_with_no_report_loses_the_time_in_which_its_worker_did_reported_work():
    plan = after(shop_of(Progress("B", 1, "done", worker="W1", start=40, end=55)), 60)
    assert plan.operations["A", 1].end == 110 + 15


def test_what_follows_late_work_for_its_worker_has_not_begun():
    plan = after(SHOP, 120, Breakdown(20, "L1", 50))
    assert (work(plan, "A")[-1][2], work(plan, "B")) == (140, [("W1", 140, 190, "planned")])
    assert setups(plan, "B") == [("Setter", 10, 30)]


def test_a_reported_end_counts_in_the_workers_hours():
    plan = after(shop_of(closed=[Closed(120, 130, "W1")]), 60, Finish(50, "A", 140))
    assert work(plan, "A") == [("W1", 10, 140, "kept")]


def test_an_absence_that_is_over_has_cost_running_work_its_time():
    assert after(SHOP, 60, Breakdown(20, "W1", 45)).operations["A", 1].end == 110 + 25
    assert after(shop_of(running("A", start=10)), 60, Breakdown(20, "W1", 45)).operations["A", 1].end == 110 + 25


def test_a_stop_of_both_the_machine_and_the_worker_counts_once():
    plan = after(shop_of(running("A", start=10)), 60, Breakdown(20, "W1", 45), Breakdown(30, "L1", 50))
    assert plan.operations["A", 1].end == 110 + 30


@pytest.mark.parametrize("policy", ["pieces", "restart", "resume"])
def test_an_absence_that_is_entered_late_scraps_nothing_and_another_takes_over(policy):
    shop = timed(W1=100, W2=200)
    plan = after(shop, 50)
    with pytest.warns(InputWarning, match="entered late"):
        plan = after(shop, 60, Breakdown(40, "W1"), plan=plan, policy=policy)
    assert work(plan, "A") == [("W1", 10, 40, "interrupted"), ("W2", 60, 60 + 0.7 * 200, "planned")]
    assert to_come(after(shop, 60, Breakdown(40, "W1"), plan=plan, policy=policy)) == to_come(plan)


def test_a_breakdown_scraps_nothing_of_work_that_had_paused_for_an_absence():
    plan = after(SHOP, 60, Breakdown(20, "W1", 45), Breakdown(30, "L1", 70), policy="restart")
    assert work(plan, "A")[-1] == ("W1", 70, 70 + 90, "planned")


def test_paused_work_stays_on_its_machine_from_run_to_run():
    shop = shop_of(jobs={**SHOP.jobs, "A": [Operation({"L1": 100, "L2": 1}, setup=10)]}, staff=ALONE)
    plan = after(shop, 50, Breakdown(40, "W1", 90))
    [rest, _] = make_problem(shop, plan, now=60).backlog.pending
    assert rest.times == Operation({"L1": {"W1": 70}})


def test_work_that_is_reported_running_with_an_absent_worker_pauses():
    shop = shop_of(running("A", worker="W1", start=10), staff=ALONE)
    with pytest.warns(InputWarning, match="reported running, but W1 is absent"):
        plan = after(shop, 50, Breakdown(40, "W1", 90))
    assert work(plan, "A")[-1] == ("W1", 90, 90 + 70, "planned")


def test_work_that_is_reported_running_while_the_plans_worker_is_absent_has_been_taken_over():
    plan = after(shop_of(running("A", remaining=30)), 50, Breakdown(40, "W1", 90))
    assert work(plan, "A") == [("W2", 10, 80, "kept")]


def test_an_absence_pauses_a_set_up_and_only_its_rest_is_made():
    plan = after(SHOP, 25, Breakdown(15, "Setter", 200))
    assert setups(plan, "B") == [("Setter", 10, 15), ("Setter", 200, 215)]
    assert setups(after(SHOP, 40, plan=plan), "B") == setups(plan, "B")


def test_a_set_up_goes_on_when_its_setter_is_back_and_delays_its_work():
    plan = after(SHOP, 35, Breakdown(15, "Setter", 25), plan=SIDE_BY_SIDE)
    assert (setups(plan, "B"), work(plan, "B")) == (
        [("Setter", 10, 15), ("Setter", 25, 40)],
        [("W2", 40, 90, "planned")],
    )


def test_a_late_set_up_delays_the_setters_next_one():
    plan = after(SHOP, 25, Breakdown(2, "Setter", 7), plan=SIDE_BY_SIDE)
    assert (setups(plan, "B"), plan.operations["A", 1].end) == ([("Setter", 15, 35)], 115)


def test_a_set_up_stands_while_its_work_waits_for_an_absent_operator():
    plan = after(shop_of(staff=ALONE), 130, Breakdown(110, "W1", 140))
    assert (setups(plan, "B"), work(plan, "B")) == ([("Setter", 10, 30)], [("W1", 140, 190, "planned")])


@pytest.mark.parametrize("absence", [0, 3])
def test_a_paused_set_up_and_its_absence_follow_the_clock(absence):
    def starting(time):
        return shop_of(clock=Clock(f"2027-03-15 {time}"))

    plan = after(starting("06:15"), 0, plan=after(SHOP, 0, plan=SIDE_BY_SIDE))  # 5 of its 20 minutes are made
    plan = after(starting("06:15"), 5, Breakdown(absence, "Setter", 200), plan=plan)
    for _ in range(2):
        plan = after(starting("06:45"), 0, plan=plan)
        assert setups(plan, "B")[-1] == ("Setter", 170, 170 + 15 - absence)


def test_a_first_plan_heeds_the_absences_that_are_in_force():
    plan = solve(make_problem(SHOP, None, [Breakdown(0, "W1"), Breakdown(5, "W2", 90)], now=20), "edd").schedule
    assert {row.worker for row in plan.operations.values()} == {"W2"}
    assert min(row.start for row in plan.operations.values()) == 90


def test_an_open_ended_absence_ends_with_a_later_event():
    plan = after(SHOP, 5, Breakdown(5, "W1"))
    plan = after(SHOP, 8, Breakdown(5, "W1"), Breakdown(8, "W1", 8), plan=plan)
    assert [row[2:5] for row in plan.having("down")][0] == ("W1", 5, 8)
    assert "W1" in make_problem(SHOP, plan, now=9).backlog.pending[0].times.workers["L1"]


def test_an_open_ended_absence_of_the_only_operator_is_refused():
    with pytest.raises(InputError, match="nobody takes over from W1"):
        after(shop_of(staff=ALONE), 50, Breakdown(40, "W1"))


def test_an_absence_that_has_left_the_log_is_named():
    stays, goes = Breakdown(2, "W2", 500), Breakdown(5, "W1", 500)
    with pytest.warns(InputWarning, match="no longer have, or have changed: W1 absent at"):
        after(SHOP, 8, stays, plan=after(SHOP, 5, stays, goes))


def test_an_absence_of_nobody_known_is_refused():
    with pytest.raises(InputError, match="unknown machine or worker 'W9'"):
        after(SHOP, 8, Breakdown(5, "W9", 9))


PINNED = Schedule(
    row._replace(status="pinned") if row[:2] == ("B", 1) and row.start == 110 else row for row in PLAN.entries
)


def test_a_pin_keeps_its_time_and_its_worker_unless_that_one_is_absent_or_gone():
    assert work(after(SHOP, 5, plan=PINNED), "B") == [("W1", 110, 160, "pinned")]
    assert work(after(SHOP, 5, Breakdown(5, "W1", 500), plan=PINNED), "B") == [("W2", 110, 160, "pinned")]
    assert work(after(shop_of(staff=[SETTER, W2]), 5, plan=PINNED), "B") == [("W2", 110, 160, "pinned")]


def test_frozen_work_keeps_its_worker_though_another_is_free():
    def planned(freeze):
        return work(solve(make_problem(SHOP, PLAN, now=50, freeze=freeze), "edd").schedule, "B")

    assert (planned(100), planned(0)) == ([("W1", 110, 160, "planned")], [("W2", 50, 100, "planned")])


def test_the_check_holds_running_work_to_its_reported_worker():
    with pytest.raises(ScheduleError, match="A operation 1 is running with W2, but the schedule has it with W1"):
        check(shop_of(running("A", worker="W2")), PLAN, now=50)


def test_a_plan_that_has_a_worker_on_two_things_is_mended():
    plan = plan_of(("A", "W1", "L1", 10, 110), ("B", "W1", "L2", 30, 80))
    assert work(after(SHOP, 50, plan=plan), "B")[-1] == ("W1", 110, 140, "planned")


def test_a_breakdown_that_is_entered_late_may_reach_back_over_paused_work():
    plan = after(shop_of(staff=ALONE), 50, Breakdown(40, "W1", 90))
    with pytest.warns(InputWarning, match="entered late"):
        plan = after(shop_of(staff=ALONE), 60, Breakdown(30, "L1", 100), plan=plan)
    assert work(plan, "A") == [("W1", 10, 40, "interrupted"), ("W1", 100, 170, "planned")]


def test_a_set_up_elsewhere_pauses_with_the_work_that_its_absent_worker_is_reported_on():
    shop = shop_of(running("A", machine="L2", worker="W1"), staff=[Staff("W1")])
    plan = plan_of(("A", "W1", "L1", 0, 10, "setup"), ("A", "W1", "L1", 10, 110), ("B", "W1", "L2", 130, 180))
    with pytest.warns(InputWarning, match="W1 is absent"):
        assert setups(after(shop, 5, Breakdown(5, "W1", 20), plan=plan), "A")[0] == ("W1", 0, 5)


def test_work_that_is_reported_between_a_set_up_and_its_operation_undoes_the_set_up():
    jobs = {**SHOP.jobs, "C": [{"L2": 10}]}
    plan = after(shop_of(Progress("C", 1, "done", start=95, end=105), jobs=jobs), 120)
    assert work(plan, "B")[-1][1:] == (120 + 20, 190, "planned")


def test_work_that_pauses_on_another_machine_than_planned_goes_on_there_and_loses_its_pin():
    shop = shop_of(running("B", machine="L1", worker="W1", remaining=7), staff=ALONE)
    with pytest.warns(InputWarning) as warnings:
        plan = after(shop, 0, Breakdown(0, "W1", 20), plan=PINNED)
    assert plan.operations["B", 1][2:6] == ("L1", 20, 27, "planned")
    assert any("is released: it has begun on another machine" in str(each.message) for each in warnings)
