"""The rarer ways in which work and set-ups change hands."""

from dataclasses import replace

import pytest

from fjsp import (
    Breakdown,
    Changeover,
    Clock,
    InputWarning,
    Operation,
    Progress,
    Replan,
    Schedule,
    Shift,
    Staff,
    check,
    make_problem,
    solve,
)
from fjsp.model.check import faults
from fjsp.model.live.basis import checksum
from fjsp.model.plant_rows import staffed_setups
from tests.model.live.examples import to_come
from tests.model.live.staffed import (
    PLAN,
    SETTER,
    SETUPS,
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

NEVER_MEET = [Shift("Mon-Fri", "06:00", "14:00", "L1"), Shift("Mon-Fri", "14:00", "22:00", "W1")]
AT_A_QUARTER_PAST = Clock("2027-03-15 06:15")


def test_the_check_takes_the_share_of_a_worker_who_has_no_time_any_more():
    slow = plan_of(*SETUPS, ("A", "W1", "L1", 10, 210), ("B", "W2", "L2", 30, 80))
    plan = after(timed(W1=200, W2=100), None, Breakdown(160, "W1"), plan=slow)
    assert not [fault for fault in faults(timed(W2=100), plan) if fault.kind != "past"]


def test_work_with_no_report_or_worker_does_not_take_the_worker_of_reported_work():
    plan = after(shop_of(Progress("B", 1, "running", worker="W1")), 50, plan=UNSTAFFED)
    assert work(plan, "A") == [("W2", 10, 110, "kept")]


def test_a_worker_who_is_only_assumed_has_done_the_plans_work_until_then():
    shop = shop_of(Progress("A", 1, "running", start=10), staff=[SETTER, W2])
    plan = after(shop, 90, plan=SIDE_BY_SIDE)
    assert (work(plan, "A"), work(plan, "B")) == ([("W2", 80, 110, "kept")], [("W2", 30, 80, "kept")])
    assert to_come(after(shop, 90, plan=plan)) == to_come(plan)


def test_work_that_runs_early_does_not_get_the_plans_worker_before_that_ones_shift():
    shop = shop_of(Progress("B", 1, "running"), Progress("A", 1, "open"), shifts=[Shift("Mon", "07:50", "14:00", "W1")])
    assert after(shop, 50).operations["B", 1].worker == "W2"


def test_work_that_paused_between_two_pieces_stays_on_its_machine():
    job = [Operation({"L1": 100, "L2": 100}, setup=10)]
    shop = shop_of(Progress("A", 1, "running", worker="W1", remaining=100), jobs={**SHOP.jobs, "A": job})
    with pytest.warns(InputWarning, match="W1 is absent"):
        assert list(make_problem(shop, PLAN, [Breakdown(20, "W1", 90)], now=20).backlog.pending[0].times) == ["L1"]


def test_paused_work_starts_anew_if_its_machine_has_left():
    plan = after(shop_of(staff=[SETTER, W1]), 50, Breakdown(40, "W1", 90))
    moved = shop_of(jobs={**SHOP.jobs, "A": [{"L2": 100}]}, machines=["L2"], staff=[SETTER, W1])
    assert make_problem(moved, plan, now=60).backlog.pending[0].times == Operation({"L2": {"W1": 100}})


def test_the_log_may_name_a_worker_who_has_left():
    assert repaired(shop_of(staff=[SETTER, W2]), 50, Breakdown(40, "W1", 90)).news.gone_workers == ("W1",)


def test_work_ends_as_planned_if_the_hours_of_its_worker_have_left_with_them():
    plan = plan_of(*SETUPS, ("A", "W1", "L1", 10, 130), ("B", "W2", "L2", 30, 80))  # with a break of 20 by now
    assert work(after(shop_of(staff=[SETTER, W2]), 100, plan=plan), "A")[-1] == ("W2", 100, 130, "planned")


def test_an_event_finds_running_work_whose_worker_no_longer_meets_its_machine():
    shop = shop_of(shifts=NEVER_MEET, jobs={"A": [{"L1": 500}]})
    plan = after(shop, None, Replan(50), plan=plan_of(("A", "W1", "L1", 10, 1470)))
    assert work(plan, "A") == [("W1", 10, 50, "interrupted"), ("W2", 50, 1470, "planned")]


def test_an_event_finds_running_work_whose_worker_has_no_time_for_it_any_more():
    assert after(timed(W2=20), None, Replan(60)).operations["A", 1].end == 60 + 20 / 2


def test_an_event_finds_a_worker_gone_whose_work_has_not_begun():
    plan = after(shop_of(staff=[SETTER, W1]), None, Replan(5), plan=SIDE_BY_SIDE)
    assert plan.carried_at == 5 and plan.operations["B", 1].worker == "W1"


def test_a_job_that_is_gone_leaves_its_machine_in_its_family():
    plan = after(shop_of(jobs={"B": SHOP.jobs["B"]}), 120)
    assert [(row.machine, row.terms["family"]) for row in plan.having("worked")] == [("L1", "A")]


def test_a_setters_set_up_is_made_again_after_a_breakdown():
    assert after(SHOP, 45, Breakdown(15, "L2", 20), plan=SIDE_BY_SIDE).operations["B", 1].end == 20 + 20 + 50


def test_a_late_part_of_a_paused_set_up_ends_now():
    first, rest = plan_of(("B", "Setter", "L2", 10, 20, "setup"), ("B", "Setter", "L2", 50, 60, "setup")).entries
    others = plan_of(SETUPS[0], ("A", "W1", "L1", 10, 110), ("B", "W2", "L2", 60, 110)).entries
    plan = after(SHOP, 22, Breakdown(10, "Setter", 15), plan=Schedule([first.with_terms(left=10), rest, *others]))
    [part, last] = setups(plan, "B")
    assert (part, last[2] - last[1]) == (("Setter", 15, 22), 20 - 7)


def test_a_set_up_pauses_if_its_setter_has_running_work():
    plan = plan_of(("A", "W1", "L1", 10, 110), ("B", "W1", "L2", 10, 30, "setup"), ("B", "W1", "L2", 110, 160))
    assert setups(after(shop_of(staff=[Staff("W1")]), 15, plan=plan), "B") == [("W1", 10, 15), ("W1", 110, 125)]


def test_a_set_up_goes_on_by_itself_once_its_machine_needs_no_setter():
    assert setups(after(shop_of(staff=[W1, W2]), 15, plan=SIDE_BY_SIDE), "B") == [("", 10, 30)]


def test_a_set_up_from_before_the_start_keeps_a_setter_who_has_other_duties_now():
    staff = [Staff("Setter", "L1", "setup"), Staff("Second", only="setup"), W1, W2]
    plan = after(shop_of(clock=AT_A_QUARTER_PAST, staff=staff), 0, plan=after(SHOP, 0, plan=SIDE_BY_SIDE))
    assert setups(plan, "B") == [("Setter", 0, 15)]


def test_a_changeover_that_pauses_at_the_start_keeps_its_rest():
    shop = shop_of(jobs={**SHOP.jobs, "B": [{"L2": 50}]}, changeovers=[Changeover("", "B", 20, "L2")])
    later = replace(shop, clock=AT_A_QUARTER_PAST)
    marked = after(later, 0, plan=after(shop, 0, plan=SIDE_BY_SIDE))
    others = replace(later, staff=[Staff("Second", only="setup"), W1, W2])
    plan = solve(make_problem(others, marked, now=0), "edd").schedule
    check(others, plan)
    assert setups(plan, "B") == [("", 0, 0), ("Second", 0, 15)]


def test_a_paused_set_up_is_not_one_that_is_still_to_begin():
    [row] = plan_of(("B", "Setter", "L2", 0, 0, "setup")).entries
    assert staffed_setups(Schedule([row.with_terms(left=15)]), 0) == {}


def test_another_worker_makes_a_report_new():
    one, other = (shop_of(Progress("A", 1, "running", worker=worker)) for worker in ("W1", "W2"))
    assert checksum(one) != checksum(other)


def test_an_absence_that_a_report_has_counted_is_not_charged_on_a_later_run():
    shop = shop_of(jobs={**SHOP.jobs, "A": [*SHOP.jobs["A"], {"L1": 5}]})
    plan = after(replace(shop, progress=[Progress("A", 1, "running", remaining=60)]), 50)
    with pytest.warns(InputWarning, match="entered late"):
        plan = after(shop, 112, absence := Breakdown(20, "W1", 40), plan=plan)
    assert to_come(after(shop, 112, absence, plan=plan)) == to_come(plan)
