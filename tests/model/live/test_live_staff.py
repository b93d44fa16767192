"""A plan that was made for another staff."""

import pytest

from fjsp import (
    Breakdown,
    Clock,
    Closed,
    Finish,
    Operation,
    Progress,
    Replan,
    Schedule,
    Shift,
    Staff,
    read_schedule,
    write_schedule,
)
from tests.model.live.staffed import (
    PLAN,
    SETTER,
    SHOP,
    SIDE_BY_SIDE,
    UNSTAFFED,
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

NO_STAFF = shop_of(staff=())


@pytest.fixture(params=["first", "live"])
def made_for(request):
    """A plan as `solve` writes it, or one that holds its tables."""
    return lambda shop, plan: plan if request.param == "first" else after(shop, 0, plan=plan)


@pytest.mark.parametrize("moment", [(50,), (None, Replan(50))])
def test_running_work_of_a_plan_from_before_the_staff_gets_workers(made_for, moment):
    repair = repaired(SHOP, *moment, plan=made_for(NO_STAFF, UNSTAFFED))
    plan = repair.result.schedule
    assert (work(plan, "A"), work(plan, "B")) == ([("W1", 10, 110, "kept")], [("W2", 30, 80, "kept")])
    assert repair.news.new_workers[-2:] == ("W1", "W2")


def test_what_such_a_plan_runs_beyond_its_workers_pauses():
    repair = repaired(shop_of(staff=[SETTER, W1]), 50, plan=UNSTAFFED)
    assert work(repair.result.schedule, "B") == [("", 30, 50, "interrupted"), ("W1", 110, 140, "planned")]
    assert any("without a worker now" in note and "B operation 1" in note for note in repair.news.notes)


def test_such_work_does_not_wait_for_a_worker_who_is_away():
    plan = after(shop_of(closed=[Closed(0, 900, "W2")]), 50, plan=UNSTAFFED)
    assert work(plan, "B")[-1] == ("W1", 110, 140, "planned")


def test_a_reported_end_holds_for_the_worker_who_gets_the_work():
    plan = after(
        timed(W1=100, W2=300, staff=[SETTER, W1, W2]), 20, Finish(20, "A", 70), Breakdown(15, "W1", 500), plan=UNSTAFFED
    )
    assert work(plan, "A") == [("W2", 10, 70, "kept")]


def test_a_setter_takes_over_the_rest_of_a_set_up_from_before_the_staff():
    assert setups(after(SHOP, 15, plan=UNSTAFFED), "B") == [("", 10, 15), ("Setter", 15, 30)]


def test_another_takes_over_from_a_worker_who_has_left_with_the_same_share_to_go(made_for):
    slow = plan_of(
        ("A", "Setter", "L1", 0, 10, "setup"),
        ("A", "W1", "L1", 10, 210),
        ("B", "Setter", "L2", 10, 30, "setup"),
        ("B", "W2", "L2", 30, 80),
    )
    old = made_for(timed(W1=200, W2=100), slow)
    repair = repaired(timed(W2=100, staff=[SETTER, W2]), 160, plan=old)
    assert work(repair.result.schedule, "A") == [("", 10, 160, "interrupted"), ("W2", 160, 160 + 100 / 4, "planned")]
    assert repair.news.named == ["1 worker gone: W1"]


def test_the_share_of_paused_work_outlasts_its_workers_time():
    slow = plan_of(
        ("A", "Setter", "L1", 0, 10, "setup"),
        ("A", "W1", "L1", 10, 210),
        ("B", "Setter", "L2", 10, 30, "setup"),
        ("B", "W2", "L2", 30, 80),
    )
    old = after(timed(W1=200, W2=100), None, Breakdown(160, "W1"), plan=slow)
    plan = after(timed(W2=100, staff=[SETTER, W2]), 170, Breakdown(160, "W1"), plan=old)
    assert plan.operations["A", 1].end == 160 + 100 / 4
    assert not plan.having("down")


def test_a_worker_who_has_left_is_noticed_with_no_moment_given():
    assert repaired(shop_of(staff=[SETTER, W2]), None, Replan(150)).news.changes == "1 worker gone"


def test_a_set_up_whose_setter_has_left_is_taken_over():
    plan = after(shop_of(staff=[Staff("Second", only="setup"), W1, W2]), 15, plan=SIDE_BY_SIDE)
    assert setups(plan, "B") == [("", 10, 15), ("Second", 15, 30)]


def test_a_worker_with_other_duties_finishes_what_is_running_and_gets_no_more(made_for):
    repair = repaired(shop_of(staff=[SETTER, Staff("W1", "L1", "setup"), W2]), 50, plan=made_for(SHOP, PLAN))
    plan = repair.result.schedule
    assert (work(plan, "A"), work(plan, "B")) == ([("W1", 10, 110, "kept")], [("W2", 110, 160, "planned")])
    assert repair.news.named == ["1 worker with other duties: W1"]


def test_a_new_worker_is_named_once():
    shop = shop_of(staff=[*SHOP.staff, Staff("W3")])
    repair = repaired(shop, 50, plan=after(SHOP, 0))
    assert (repair.news.changes, repair.news.summary()["new_workers"]) == ("1 new worker", ("W3",))
    again = repaired(shop, 60, plan=repair.result.schedule).news
    assert not again.changes and "new_workers" not in again.summary()


def test_a_workers_other_hours_hold_from_now_on():
    shop = shop_of(shifts=[Shift("Mon-Fri", "06:30", "07:00", "W1"), Shift("Mon-Fri", "07:20", "14:00", "W1")])
    repair = repaired(shop, 50, plan=after(SHOP, 0))
    assert work(repair.result.schedule, "A") == [("W1", 10, 110 + 20, "kept")]
    assert repair.news.named == ["1 worker with other hours: W1"]


def test_the_rows_of_a_first_plan_show_a_workers_other_hours():
    repair = repaired(shop_of(closed=[Closed(60, 80, "W1")]), 50)
    assert (repair.news.named, repair.result.schedule.operations["A", 1].end) == (
        ["1 worker with other hours: W1"],
        130,
    )


def test_work_pauses_if_its_worker_no_longer_has_hours_in_common_with_its_machine():
    shifts = [Shift("Mon-Fri", "06:00", "14:00", "L1"), Shift("Mon-Fri", "14:00", "22:00", "W1")]
    plan = after(shop_of(shifts=shifts), 50, plan=after(SHOP, 0))
    assert work(plan, "A") == [("W1", 10, 50, "interrupted"), ("W2", 50, 110, "planned")]


def test_another_time_for_a_worker_is_news_and_running_work_follows_it():
    repair = repaired(timed(W1=120, W2=90), 50, plan=after(timed(W1=100, W2=90), 0))
    assert (repair.news.resized, repair.result.schedule.operations["A", 1].end) == (("A",), 130)


def test_workers_rows_times_and_absences_follow_another_start_and_unit():
    old = after(timed(W1=100, W2=90), 5, Breakdown(5, "W2", 150))
    jobs = {"A": [Operation({"L1": {"W1": 6000, "W2": 5400}}, setup=600)], "B": [Operation({"L2": 3000}, setup=1200)]}
    repair = repaired(shop_of(jobs=jobs, clock=Clock("2027-03-15 07:00", "s")), 0, plan=old)
    plan = repair.result.schedule
    assert (work(plan, "A"), work(plan, "B")) == ([("W1", 0, 3000, "kept")], [("W1", 3000, 6000, "planned")])
    assert [row[2:5] for row in plan.having("down")] == [("W2", 0, 5400)] and not repair.news.changes


def test_with_the_staff_removed_work_goes_on_without_workers_or_their_hours(tmp_path):
    shop, path = shop_of(closed=[Closed(20, 40, "W1")]), tmp_path / "plan.csv"
    write_schedule(path, shop, after(shop, 0))
    repair = repaired(NO_STAFF, 50, plan=read_schedule(path, NO_STAFF, outdated=True))
    assert work(repair.result.schedule, "A") == [("", 10, 110 + 20, "kept")]
    assert repair.news.named == ["3 workers gone: Setter, W1, W2"]
    assert not any(row.worker for row in (*repair.result.schedule.entries, *repair.before.entries))


def test_a_report_goes_on_with_another_when_the_plans_worker_has_left():
    plan = after(shop_of(Progress("A", 1, "running"), staff=[SETTER, W2]), 50)
    assert work(plan, "A") == [("W2", 10, 110, "kept")]


def test_an_absence_outside_a_workers_old_hours_costs_nothing_under_the_new_ones():
    shop = shop_of(closed=[Closed(20, 40, "W1")])
    plan = after(SHOP, 50, absence := Breakdown(25, "W1", 30), plan=after(shop, 0))
    assert [each.operations["A", 1].end for each in (plan, after(SHOP, 50, absence, plan=plan))] == [130, 130]


def test_the_rest_of_a_set_up_does_not_overlap_a_setters_late_part_of_it():
    shop = shop_of(staff=[Staff("Setter", "L2"), W1, W2])
    rows = [row for row in SIDE_BY_SIDE.entries if row[:2] != ("A", 1) or row.status != "setup"]
    first, rest = plan_of(("A", "Setter", "L1", 0, 2, "setup"), ("A", "", "L1", 2, 10, "setup")).entries
    plan = after(shop, 9, Breakdown(0, "Setter", 3), plan=Schedule([first.with_terms(left=8), rest, *rows]))
    assert setups(plan, "A") == [("Setter", 3, 5), ("", 9, 17)]
