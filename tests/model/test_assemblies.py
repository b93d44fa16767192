"""A frame whose two sides are made at once and then welded, and a cart that needs the frame. All times are by hand."""

from dataclasses import replace

import pytest

from fjsp import (
    Cancel,
    Clock,
    Entry,
    Finish,
    Hold,
    InputError,
    InputWarning,
    Job,
    Operation,
    Order,
    Progress,
    Replan,
    Schedule,
    ScheduleError,
    Shop,
    Travel,
    check,
    make_problem,
    read_schedule,
    reschedule,
    solve,
    write_schedule,
)
from fjsp.model.measures import job_ends

pytestmark = pytest.mark.filterwarnings("error::fjsp.InputWarning")
FRAME = Job([{"Saw": 4}, Operation({"Mill": 6}, after=()), Operation({"Weld": 3}, after=(1, 2))])
CART = Job([{"Saw": 2}, Operation({"Bench": 5}, needs="Frame")], due=12)
SHOP = Shop({"Cart": CART, "Frame": FRAME}, clock=Clock("2027-03-15 06:00", "h"))
ROWS = [("Frame", 1, "Saw", 0, 4), ("Frame", 2, "Mill", 0, 6), ("Frame", 3, "Weld", 6, 9)]
PLAN = Schedule(Entry(*row) for row in [*ROWS, ("Cart", 1, "Saw", 4, 6), ("Cart", 2, "Bench", 9, 14)])


def moved(plan, job, number, by):
    return Schedule(
        e._replace(start=e.start + by, end=e.end + by) if e[:2] == (job, number) else e for e in plan.entries
    )


def shifted(shop, *events, plan=PLAN, **options):
    schedule = reschedule(shop, plan, events, "right-shift", **options)[-1].result.schedule
    check(shop, schedule)
    return schedule


def times(plan, job, number):
    return plan.operations[job, number][3:5]


def test_a_job_stands_behind_its_parts_and_the_usual_link_is_none():
    assert list(SHOP.jobs) == ["Frame", "Cart"]
    assert not Shop({"A": [Operation({"M": 1}, after=()), Operation({"M": 1}, after=[1])]}).has_assemblies
    assert [op.needs for op in Job(FRAME, needs="Tube")] == [("Tube",), ("Tube",), ()]


@pytest.mark.parametrize(
    ("jobs", "words"),
    [
        ({"A": Job([{"M": 1}], needs="B"), "B": Job([{"M": 1}], needs="A")}, "the jobs .* circle: A → B → A"),
        ({"A": Job([{"M": 1}], needs="A")}, "circle: A → A"),
        ({"A": [Operation({"M": 1}, after=[2]), {"M": 1}]}, "the operations of A .* circle: 1 → 2 → 1"),
        ({"A": [Operation({"M": 1}, after=[2]), Operation({"M": 1}, after=())]}, "list that one first"),
        ({"A": [Operation({"M": 1}, after=[10])]}, "takes places from 1 to 1, not 10"),
        ({"A": Job([{"M": 1}], needs="Frme"), "Frame": FRAME}, "needs the unknown job 'Frme'. Did you mean 'Frame'"),
    ],
)
def test_links_that_cannot_be_are_refused(jobs, words):
    with pytest.raises(InputError, match=words):
        make_problem(Shop(jobs))


@pytest.mark.parametrize(
    ("job", "number", "by", "words"),
    [
        ("Frame", 3, -1, "Frame operation 3 starts .* before Frame operation 2 ends"),
        ("Cart", 2, -1, "Cart operation 2 starts .* before Frame operation 3 ends"),
    ],
)
def test_the_check_holds_each_link_and_no_other(job, number, by, words):
    check(SHOP, PLAN)
    with pytest.raises(ScheduleError, match=words):
        check(SHOP, moved(PLAN, job, number, by))


@pytest.mark.parametrize(
    ("way", "start"),
    [(("Saw", "Weld", 5), 9), (("", "Mill", 2), 8), (("Weld", "Bench", 1), 6), (("Saw", "Mill", 9), 6)],
)
def test_travel_counts_from_each_predecessor(way, start):
    shop = replace(SHOP, travel=[Travel(*way)])
    if way[:2] != ("Saw", "Mill"):  # no part goes that way
        with pytest.raises(ScheduleError, match="of travel"):
            check(shop, PLAN)
    assert times(shifted(shop, Replan(0)), "Frame", 3)[0] == start


def test_a_job_ends_with_the_last_of_its_branches_and_their_waits():
    shop = Shop({"A": Job([Operation({"Saw": 4}, wait=5), Operation({"Mill": 6}, after=())], due=7)})
    result = solve(shop, "exact")
    assert (job_ends(shop, result.schedule), result.tardiness, result.makespan) == ({"A": 9}, 2, 9)
    assert (len(result.schedule.entries), result.makespan_bound) == (2, 9)


def test_running_work_holds_up_only_what_waits_for_it():
    plan = moved(moved(PLAN, "Frame", 1, 2), "Cart", 1, 2)
    assert times(shifted(SHOP, Replan(1), plan=plan), "Frame", 1) == (2, 6)


def test_a_late_part_undoes_the_assembly_and_a_finish_must_name_its_branch():
    plan = shifted(SHOP, Finish(10, "Frame", 11, operation=2))
    assert (times(plan, "Frame", 1), times(plan, "Frame", 3), times(plan, "Cart", 2)) == ((0, 4), (11, 14), (14, 19))
    with pytest.raises(InputError, match="do not wait for each other, and both have begun"):
        shifted(SHOP, Finish(3, "Frame", 7))


def test_a_hold_says_which_jobs_it_holds_up():
    with pytest.warns(InputWarning, match="'Frame on hold .*' holds up Cart$"):
        assert times(shifted(SHOP, Hold(5, "Frame", 8)), "Cart", 2) == (11, 16)
    shifted(SHOP, Hold(7, "Frame", 8))  # its last operation has begun


@pytest.mark.parametrize("now", [None, 2])
def test_work_that_needs_a_cancelled_job_is_not_planned_and_that_is_said(now):
    with pytest.warns(InputWarning, match="holds up Cart, whose work that needs it is not planned"):
        plan = shifted(SHOP, Cancel(1, "Frame"), now=now)
    assert set(plan.operations) == {("Frame", 1), ("Frame", 2), ("Cart", 1)}
    [later] = reschedule(SHOP, plan, [Replan(3)], "right-shift")
    assert not (later.news and later.news.changes)
    with pytest.raises(ScheduleError, match="Frame operation 3 is missing"):
        check(SHOP, Schedule((*plan.entries, Entry("Cart", 2, "Bench", 9, 14))))


def test_an_order_may_need_the_shops_jobs_and_the_schedule_keeps_its_links(tmp_path):
    trailer = Job([{"Mill": 1}, Operation({"Saw": 1}, after=()), Operation({"Weld": 1}, after=(1, 2), needs="Cart")])
    plan = shifted(SHOP, Order(1, {"Trailer": trailer}))
    assert times(plan, "Trailer", 3) == (14, 15)
    write_schedule(path := tmp_path / "plan.csv", SHOP, plan)
    assert read_schedule(path, SHOP).ordered_jobs["Trailer"] == trailer


def test_frozen_work_thaws_with_the_part_that_it_waits_for():
    with pytest.warns(InputWarning, match="holds up"):
        problem = make_problem(SHOP, PLAN, [Hold(1, "Frame", 30)], freeze=20)
    assert problem.backlog.frozen == (("Cart", 1),)


def reported(*progress):
    return replace(SHOP, progress=progress)


def test_each_branch_has_its_own_progress():
    plan = shifted(reported(Progress("Frame", 2, "done"), Progress("Frame", 1, "running", remaining=3)), now=7)
    assert (set(plan.done), times(plan, "Frame", 1)[1], times(plan, "Frame", 3)) == ({("Frame", 2)}, 10, (10, 13))
    both = reported(Progress("Frame", 1, "running", remaining=1), Progress("Frame", 2, "running", remaining=2))
    assert times(shifted(both, now=5), "Frame", 3) == (7, 10)


def test_all_branches_before_running_work_are_done():
    plan = shifted(reported(Progress("Frame", 3, "running", remaining=1)), now=7)
    assert set(plan.done) == {("Frame", 1), ("Frame", 2)}


def test_an_assembly_with_no_report_has_not_begun_without_its_part():
    plan = shifted(reported(Progress("Frame", 3, "running", remaining=2)), now=12)
    assert times(plan, "Cart", 2) == (14, 19)


def test_a_part_with_no_report_is_complete_once_its_assembly_runs():
    [repair] = reschedule(reported(Progress("Cart", 2, "running", remaining=2)), PLAN, [], "right-shift", now=5)
    assert set(repair.result.schedule.operations) == {("Cart", 2)}
    assert "Complete, since work that needs it has begun: Frame." in repair.news.notes


def test_a_part_that_has_left_the_tables_counts_as_complete():
    alone = replace(SHOP, jobs={"Cart": CART})
    plan = shifted(alone, plan=moved(PLAN, "Cart", 2, 5), now=10)
    assert times(shifted(alone, plan=plan, now=11), "Cart", 2) == (14, 19)
    with pytest.warns(InputWarning, match="the job 'Frame' is needed, but is not in the tables"):
        make_problem(alone, now=0)
