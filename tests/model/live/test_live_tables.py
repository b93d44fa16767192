"""A live plan under tables that have changed."""

from dataclasses import replace

import pytest

from fjsp import (
    Breakdown,
    Cancel,
    Changeover,
    Clock,
    Closed,
    Entry,
    InputError,
    InputWarning,
    Operation,
    Progress,
    Schedule,
    ScheduleError,
    Shift,
    Shop,
    Travel,
    check,
    make_problem,
    read_schedule,
    reschedule,
    solve,
    write_schedule,
)
from tests.model.live.examples import DEBURR, MACHINES, PLAN, SAW, TURN, after, lot, repaired, row, shop_of

pytestmark = pytest.mark.filterwarnings("error::fjsp.InputWarning")


@pytest.fixture
def live():
    """The plan, carried over at 5, so that it holds the routings' numbers."""
    return after(shop_of(), 5)


def test_a_new_order_travels_from_now():
    shop = replace(shop_of(C=lot(DEBURR)), travel=[Travel("", "Bench", 30)])
    assert row(after(shop, 50), "C", 1)[1] == 80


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
    with pytest.warns(InputWarning, match="finished operations are not planned again for the further pieces: A"):
        repair = repaired(shop_of(A=lot(quantity=15)), 50, plan=live)
    repaired(shop_of(Progress("A", 10, "done", done=15), A=lot(quantity=15)), 50, plan=live)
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


def test_an_order_that_was_cancelled_and_is_gone_is_no_loss():
    assert repaired(shop_of(B=None), 50, Cancel(40, "B")).news.changes == "1 cancelled and gone"


def test_the_wait_of_an_operation_that_the_export_has_dropped_still_holds():
    whole = shop_of(B=lot(SAW.replace(wait=300), TURN))
    plan = solve(make_problem(whole, now=0), "edd").schedule
    for now, reports in ((50, [Progress("B", 10, "done", end=40)]), (60, [])):
        plan = reschedule(shop := shop_of(*reports, B=lot(TURN)), plan, [], "edd", now=now)[0].result.schedule
        assert row(plan, "B", 1)[1] == 340
    early = Schedule(e._replace(start=e.start - 9, end=e.end - 9) if e[:2] == ("B", 1) else e for e in plan.entries)
    with pytest.raises(ScheduleError, match="needs a wait of 5 h"):
        check(shop, early)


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


def test_one_order_that_is_gone_is_a_question_only_if_nothing_else_is_the_same():
    with pytest.warns(InputWarning, match="no longer planned: B"):
        after(shop_of(B=None), 120)
    with pytest.raises(InputError, match="1 of the plan's 1 open orders"):
        after(shop_of(A=None, B=None, C=lot()), 120)


def test_a_plan_that_was_made_on_a_clock_needs_one(live):
    with pytest.raises(InputError, match="made on a clock, and there is none now"):
        after(replace(shop_of(), clock=Clock()), 50, plan=live)


def test_work_on_a_machine_that_has_left_the_tables_goes_on_elsewhere_with_its_pieces():
    turn = Operation({"L2": 10}, setup=5, label=20)
    shop = replace(shop_of(A=lot(SAW, turn), B=lot(SAW, turn)), machines=["Saw", "L2"])
    machine, start, end, _ = row(after(shop, 55), "A", 2)
    assert (machine, end - start) == ("L2", 60)


@pytest.mark.parametrize("holds_quantity", [False, True])
def test_a_larger_quantity_of_a_finished_order_is_warned_of(holds_quantity):
    plan = after(shop_of(), 120) if holds_quantity else PLAN
    with pytest.warns(InputWarning, match="not planned again for the further pieces: A"):
        after(shop_of(A=lot(quantity=40)), 130, plan=plan)


def test_another_time_on_the_planned_machine_is_a_change(live):
    assert repaired(replace(shop_of(), speeds={"L1": 0.5}), 8, plan=live).news.resized == ("A", "B")


@pytest.mark.parametrize("minutes", [(112, 113), (116, 117), (112, 116)])
def test_a_set_up_that_began_before_a_later_start_is_not_made_again(minutes):
    def shop(minute):
        """L1 is closed between the set-up for B and its work."""
        clock = Clock(f"2027-03-15 {6 + minute // 60:02}:{minute % 60:02}")
        return replace(shop_of(), clock=clock, closed=[Closed(max(0, 115 - minute), 120 - minute, "L1")])

    plan = after(shop(0), 0)
    for minute in minutes:
        plan = after(shop(minute), 0, plan=plan)
        assert [each.end + minute for each in plan.having("setup")] == [115] * (minute < 115)
        assert row(plan, "B", 2)[1] + minute == 120


def at_minute(shop, minute):
    return replace(shop, clock=Clock(f"2027-03-15 {6 + minute // 60:02}:{minute % 60:02}"))


def test_a_machine_stays_set_up_for_cut_work_through_a_breakdown_that_spans_a_later_start():
    plan = after(shop_of(), 30, Breakdown(30, "L1", 70), policy="resume")
    for _ in range(2):
        plan = after(at_minute(shop_of(), 40), 1, plan=plan, policy="resume")
        assert row(plan, "A", 2)[:3] == ("L1", 30, 110)


@pytest.mark.parametrize("minutes", [[112], [111, 112]])
def test_a_set_up_across_a_later_start_is_made_again_with_its_changeover_if_a_breakdown_cuts_it(minutes, tmp_path):
    shop = replace(shop_of(), changeovers=[Changeover("A", "B", 20, "L1")])
    plan = after(shop, 0)
    for minute in minutes:
        write_schedule(tmp_path / "plan.csv", at_minute(shop, minute), after(at_minute(shop, minute), 0, plan=plan))
        plan = read_schedule(tmp_path / "plan.csv", at_minute(shop, minute))
    plan = after(at_minute(shop, 112), 1, Breakdown(1, "L1", 10), plan=plan)
    assert [each[3:5] for each in plan.having("setup")] == [(10, 35)]


def test_a_set_up_that_was_cut_short_before_a_later_start_is_still_to_be_made():
    plan = reschedule(shop_of(), PLAN, [Breakdown(112, "L1", 130)], "right-shift")[0].result.schedule
    earlier = Schedule(each._replace(start=each.start - 120, end=each.end - 120) for each in plan.entries)
    assert [each[3:5] for each in after(at_minute(shop_of(), 120), 0, plan=earlier).having("setup")] == [(10, 15)]


def test_a_set_up_that_ends_at_a_later_start_serves_work_of_no_time():
    shop = shop_of(A=lot(Operation({"L1": 0}, setup=3)), B=None)
    plan = after(shop, 0, plan=Schedule([Entry("A", 1, "L1", 0, 3, "setup"), Entry("A", 1, "L1", 3, 3)]))
    for minute in (1, 3):
        plan = after(at_minute(shop, minute), 0, plan=plan)
    assert (row(plan, "A", 1)[:3], plan.having("setup")) == (("L1", 0, 0), [])


def test_the_rows_of_a_live_plan_can_stand_in_a_set():
    plan = after(shop_of(), 40, plan=after(shop_of(), 30, Breakdown(30, "L1", 70)))
    assert set(plan.having("down", "tables")) >= set(plan.having("down")) != set()


def test_a_job_with_several_last_operations_was_to_end_after_the_longest_wait():
    shop = Shop({"A": [Operation({"L1": 10}, wait=50), Operation({"L2": 20}, wait=5, after=())]})
    plan = Schedule([Entry("A", 1, "L1", 0, 10), Entry("A", 2, "L2", 0, 20)])
    assert repaired(shop, 1, plan=plan).news.planned_ends == {"A": 10 + 50}


@pytest.mark.parametrize("other", [40, 0])
def test_each_first_operation_of_a_job_was_on_its_way_before_a_later_start(other):
    def starting(time):
        job = [Operation({"L1": 10}), Operation({"L2": 20}, after=())]
        return Shop({"A": job}, travel=[Travel("", "L2", 30)], clock=Clock(f"2027-03-15 {time}"))

    plan = after(
        starting("06:00"), 0, plan=Schedule([Entry("A", 1, "L1", other, other + 10), Entry("A", 2, "L2", 30, 50)])
    )
    assert after(starting("06:20"), 0, plan=plan).operations["A", 2].start == 30 - 20


def test_a_report_of_one_first_operation_leaves_the_other_on_its_way():
    def starting(time):
        job = [Operation({"L1": 10}), Operation({"L2": 20}, after=())]
        return Shop({"A": job}, travel=[Travel("", "L2", 30)], clock=Clock(f"2027-03-15 {time}"))

    shop = replace(starting("06:20"), progress=[Progress("A", 1, "done")])
    plan = after(starting("06:00"), 0, plan=Schedule([Entry("A", 1, "L1", 0, 10), Entry("A", 2, "L2", 30, 50)]))
    for _ in range(2):
        plan = after(shop, 0, plan=plan)
        assert plan.operations["A", 2].start == 30 - 20
