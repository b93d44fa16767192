from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fjsp import (
    Breakdown,
    Clock,
    Entry,
    Finish,
    Hold,
    InputError,
    Job,
    Operation,
    Replan,
    Schedule,
    Shift,
    Shop,
    Travel,
    reschedule,
    solve,
)
from fjsp.model.lateness import ALONE, why_late
from fjsp.model.measures import deliveries, job_ends
from fjsp.model.schedule import Tally
from tests.plants import draw_event, plants

FEWER = settings(max_examples=settings().max_examples // 3)
DAYS = {"clock": Clock("2027-01-08 14:00", "h"), "shifts": [Shift("Mon-Fri", "08:00", "16:00")]}  # from a Friday


def why(shop, *rows):
    found = why_late(shop, Schedule(Entry(*row) for row in rows))
    return {job: (each.cause, each.soonest, each.wait) for job, each in found.items()}


def after(shop, rows, *events, **options):
    plan = Schedule(Entry(*row) for row in rows)
    return reschedule(shop, plan, events, "right-shift", **options)[-1].result.schedule.entries


def test_alone_counts_the_release_the_hours_the_waits_and_the_travel():
    # Saw Fri 15–16 and Mon 08–09 (67), a wait of 2 and travel of 1, Mill 12–15, and a last wait of 4: 77.
    job = Job([Operation({"Saw": 2}, wait=2), Operation({"Mill": 3}, wait=4)], release=1, due=76)
    shop = Shop({"A": job}, travel=[Travel("Saw", "Mill", 1)], **DAYS)
    [reason] = why_late(shop, solve(shop, "edd").schedule).values()
    assert reason.describe(shop) == "It could not be on time even alone: it cannot end before Mon 11 Jan 19:00."


def test_waits_for_one_machine_add_up_and_count_in_open_time():
    shop = Shop({"A": Job([{"Saw": 1}, {"Mill": 1}], due=2), "B": [{"Saw": 4}], "C": [{"Mill": 8}]}, **DAYS)
    rows = ("B", 1, "Saw", 0, 68), ("A", 1, "Saw", 68, 69), ("C", 1, "Mill", 0, 72), ("A", 2, "Mill", 72, 73)
    [reason] = why_late(shop, Schedule(Entry(*row) for row in rows)).values()
    assert reason.describe(shop) == "It waits most for Saw, which has other work: 4 h of open time."
    twice = Shop({"A": Job([{"M": 1}, {"N": 1}, {"M": 1}], due=3), "B": [{"M": 2}, {"N": 3}], "C": [{"M": 6}]})
    rows = ("B", 1, "M", 0, 2), ("B", 2, "N", 2, 5), ("C", 1, "M", 3, 9)
    own = ("A", 1, "M", 2, 3), ("A", 2, "N", 5, 6), ("A", 3, "M", 9, 10)
    assert why(twice, *rows, *own) == {"A": ("machine", 3, ("machine", "M", 2 + 3))}


@pytest.mark.parametrize(
    ("events", "wait"),
    [
        ([Breakdown(1, "M", 9)], ("breakdown", "M", 7)),
        ([Hold(1, "A", 9)], ("hold", "", 7)),
        ([Breakdown(1, "M", 9), Hold(1, "A", 4)], ("breakdown", "M", 5)),
    ],
)
def test_a_breakdown_or_a_hold_is_named_and_is_not_the_orders_own_fault(events, wait):
    shop = Shop({"A": Job([{"Saw": 2}, {"M": 3}], due=5)})
    assert why(shop, *after(shop, [("A", 1, "Saw", 0, 2), ("A", 2, "M", 2, 5)], *events)) == {"A": (wait[0], 5, wait)}


def test_another_late_orders_running_work_does_not_count_against_it():
    shop = Shop({"A": Job([{"M": 2}], due=4), "B": Job([{"M": 9}], due=1)})
    rows = after(shop, [("B", 1, "M", 0, 9), ("A", 1, "M", 9, 11)], Replan(2))
    assert why(shop, *rows) == {"A": ("machine", 4, ("machine", "M", 7)), "B": (ALONE, 9, None)}


def test_a_set_up_a_pin_an_idle_machine_and_a_slow_one_are_not_blamed_on_other_work():
    shop = Shop({"A": Job([Operation({"M": 2}, setup=3)], due=4)})
    assert why(shop, ("A", 1, "M", 0, 3, "setup"), ("A", 1, "M", 3, 5))["A"][2] == ("setup", "M", 3)
    shop = Shop({"A": Job([{"M": 2, "Slow": 9}], due=4)})
    assert why(shop, ("A", 1, "M", 3, 5, "pinned"))["A"][2] == ("pin", "M", 3)
    assert why(shop, ("A", 1, "M", 3, 5))["A"][2] == ("turn", "M", 3)
    assert why(shop, ("A", 1, "Slow", 1, 10))["A"][:2] == ("route", 2)
    lost = ("", 0, "M", 0, float("inf"), "down")
    assert why(shop, ("A", 1, "Slow", 0, 9), lost) == {"A": (ALONE, 9, None)}


def test_only_the_pieces_that_are_left_count_on_any_machine():
    shop = Shop({"A": Job([{"Saw": 1}, {"M": 1, "Slow": 3}], due=15, quantity=10, per_piece=True)})
    rows = ("A", 1, "Saw", -9, -2, "done"), Tally("A", 2, 10, done=6).row, ("A", 2, "Slow", 10, 22)
    assert why(shop, *rows) == {"A": ("route", 10 + 4, None)}


def test_work_that_runs_on_in_closed_hours_ends_as_reported():
    shop = Shop({"A": Job([{"M": 2}, {"Oven": 1}], due=4)}, suppliers=["Oven"], **DAYS)
    rows = after(shop, [("A", 1, "M", 0, 2), ("A", 2, "Oven", 2, 3)], Finish(2, "A", 4, 1))
    assert why(shop, *rows) == {"A": (ALONE, 5, None)}


def test_a_finished_order_needs_no_reason_but_one_in_its_last_wait_has_one():
    shop = Shop({"A": Job([{"M": 2}], due=1), "B": Job([Operation({"M": 1}, wait=9)], due=1)})
    assert why(shop, *after(shop, [("A", 1, "M", 0, 2), ("B", 1, "M", 2, 3)], Replan(5))) == {"B": (ALONE, 12, None)}


BIKE = {"Bike": Job([{"Saw": 1}, Operation({"Bench": 2}, needs=["Wheel", "Bell"])], due=6), "Bell": [{"N": 1}]}
BELL_AND_FRAME = ("Bell", 1, "N", 0, 1), ("Bike", 1, "Saw", 0, 1)


def test_an_order_names_the_part_that_comes_last():
    shop = Shop(BIKE | {"Wheel": [{"M": 3}], "X": [{"M": 4}]})
    rows = *BELL_AND_FRAME, ("X", 1, "M", 0, 4), ("Wheel", 1, "M", 4, 7), ("Bike", 2, "Bench", 7, 9)
    [reason] = why_late(shop, Schedule(Entry(*row) for row in rows)).values()
    assert (reason.soonest, reason.describe(shop)) == (3 + 2, "It waits most for its part Wheel: 6.")
    assert reason.wait.summary() == {"kind": "part", "machine": "", "length": 6, "part": "Wheel"}
    assert why(shop, *after(shop, rows, Hold(2, "Bike", 8)))["Bike"][2] == ("hold", "", 6)


def test_alone_counts_the_parts_and_names_the_slow_one():
    shop = Shop(BIKE | {"Wheel": Job([{"M": 3}], needs="Rim"), "Rim": [{"M": 4}]})
    rows = *BELL_AND_FRAME, ("Rim", 1, "M", 0, 4), ("Wheel", 1, "M", 4, 7), ("Bike", 2, "Bench", 7, 9)
    assert why(shop, *rows) == {"Bike": (ALONE, 9, ("part", "Wheel", 6))}


def test_only_the_branch_that_ends_last_is_blamed():
    job = Job([{"M": 1}, Operation({"N": 6}, after=()), Operation({"M": 1}, after=(1, 2))], due=7)
    shop = Shop({"A": job, "B": [{"M": 5}], "C": [{"N": 2}]})
    rows = ("B", 1, "M", 0, 5), ("A", 1, "M", 5, 6), ("C", 1, "N", 0, 2), ("A", 2, "N", 2, 8), ("A", 3, "M", 8, 9)
    assert why(shop, *rows) == {"A": ("machine", 7, ("machine", "N", 2))}


@FEWER
@given(plants(), st.data())
def test_no_repair_ends_an_order_before_its_soonest_and_each_wait_is_there(shop, data):
    plans, policy = [solve(shop, "edd").schedule], data.draw(st.sampled_from(["pieces", "restart", "resume"]))
    for _ in range(data.draw(st.integers(0, 2))):
        event, old = draw_event(data.draw, shop, plans[0]), plans[0]
        terms = {"policy": policy, "now": data.draw(st.sampled_from([None, event.time, event.time + 2]))}
        try:
            found = [reschedule(shop, old, [event], name, **terms) for name in ("edd", "spt", "mwkr")]
        except InputError:
            break
        plans = [repairs[-1].result.schedule for repairs in found if repairs] or plans
    plan = plans[0]
    shop = shop.with_jobs(plan.ordered_jobs)
    reasons = why_late(shop, plan)
    assert {d.job for d in deliveries(shop, plan) if d.end > max(d.due, plan.now)} <= reasons.keys()
    for job, reason in reasons.items():
        assert all(reason.soonest <= job_ends(shop, other)[job] for other in plans)
        assert reason.soonest <= reason.on_its_route <= job_ends(shop, plan)[job]
        assert reason.wait or reason.on_its_route > reason.due
        if reason.wait and reason.wait.kind in ("machine", "breakdown", "hold"):
            assert reason.wait.length <= counted_wait(shop, plan, job, *reason.wait[:2])


def counted_wait(shop, plan, job, kind, machine):
    """The open time from now on in which the cause holds, and the job is not worked on and has work to come there."""
    causes = {
        "machine": [r for r in plan.having("planned", "kept", "setup") if r.machine == machine],
        "breakdown": [r for r in plan.having("down") if r.machine == machine],
        "hold": [r for r in plan.having("held") if r.job == job],
    }[kind]
    total = 0
    for row in (row for row in plan.operations.values() if row.job == job):
        before = (plan.operations.get((job, number)) for number in shop.routes[job].before(row.operation))
        left = max([plan.now, *(each.end for each in before if each)])
        spans = (
            (max(left, cause.start), min(row.start, cause.end)) for cause in causes if machine in ("", row.machine)
        )
        total += sum(shop.calendars[row.machine].between(round(a * 1e4), round(b * 1e4)) for a, b in spans if a < b)
    return total / 1e4


@FEWER
@given(plants())
def test_the_soonest_end_is_that_of_the_best_plan_for_the_order_alone(shop):
    jobs = {
        name: Job((op.replace(setup=0, after=None, needs=()) for op in job), job.release, -1)
        for name, job in shop.jobs.items()
    }
    shop = replace(shop, jobs=jobs, changeovers=(), power=None)
    name, reason = next(iter(why_late(shop, solve(shop, "spt").schedule).items()))
    assert reason.soonest == min(ends_alone(shop, shop.routes[name], "", jobs[name].release))


def ends_alone(shop, operations, origin, time):
    """On every choice of machines."""
    if not operations:
        yield time
    for machine, length in operations[0].items() if operations else ():
        arrival = time + shop.travel_times.get((origin, machine), 0)
        end = shop.calendars[machine].end(round(arrival * 1e4), round(length * 1e4)) / 1e4
        yield from ends_alone(shop, operations[1:], machine, round(end + operations[0].wait, 4))
