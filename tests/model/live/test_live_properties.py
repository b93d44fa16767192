"""What must hold of a plan that is carried over, in any plant and whatever the floor and the tables do."""

from dataclasses import replace
from datetime import timedelta

import pytest
from hypothesis import assume, given, reject
from hypothesis import strategies as st

from fjsp import (
    Breakdown,
    Budget,
    Clock,
    Closed,
    InputError,
    Job,
    Progress,
    Replan,
    ScheduleError,
    Weights,
    check,
    make_problem,
    read_schedule,
    reschedule,
    solve,
    write_schedule,
)
from fjsp.model.check import faults
from fjsp.model.dependents import stopped_jobs
from tests.plants import (
    SOME_TIME,
    draw_event,
    draw_job,
    draw_other_staff,
    draw_other_tables,
    draw_pins,
    hours,
    plants,
    staffed_plants,
)
from tests.support import pick

pytestmark = pytest.mark.filterwarnings("ignore::fjsp.InputWarning")
policies = st.sampled_from(["pieces", "restart", "resume"])
QUESTIONS = (
    "never repaired",
    "has begun",
    "is running on",
    "unclear which",
    "is not running",
    "not down",
    "do not wait for each other",
    "not held",
    "nobody takes over",
    "hours in common",
    "one thing at a time",
    "unknown machine",  # an absence of a worker who has left, and who had no row
)


def answered(shop, plan, events, algorithm="edd", **options):
    """Where the input is a fair question, the example is dropped."""
    try:
        repairs = reschedule(shop, plan, events, algorithm, Budget(60), drop_missing=True, **options)
    except InputError as error:
        assert not isinstance(error, ScheduleError) and any(words in str(error) for words in QUESTIONS), error
        reject()
    assume(repairs)
    return repairs[-1]


def any_plants():
    return (plants(4) | staffed_plants(4)).map(numbered)


def to_come(schedule, now):
    """Each open operation's machine, worker and end, and its start unless it is running."""
    return {
        key: ((row.machine, row.worker), max(now, row.start), row.end)
        for key, row in schedule.operations.items()
        if row.end > now
    }


def later(draw, plan):
    edges = sorted({plan.now, *(time for row in plan.entries for time in row[3:5] if plan.now <= time < 1e9)})
    return pick(draw, edges[:8]) + pick(draw, [0, 0.5, 1])


def numbered(shop):
    """With routings in tens, and lots of several pieces."""
    jobs = {
        name: Job(
            (op.replace(label=10 * number) for number, op in enumerate(job, 1)),
            *job.terms._replace(quantity=2 * job.quantity),
        )
        for name, job in shop.nominal_routes.items()
    }
    return replace(shop, jobs=jobs)


@st.composite
def with_other_orders(draw, shop, day):
    jobs = dict(shop.nominal_routes)
    name, change = draw(st.sampled_from(sorted(jobs))), draw(st.integers(0, 5))
    if change == 0:
        jobs[f"D{day}"] = draw_job(draw, shop.machines)
    elif change == 1 and len(jobs) > 1:
        del jobs[name]
    elif change == 2 and jobs[name].is_chain:
        at, extra = draw(st.integers(0, len(jobs[name]))), draw_job(draw, shop.machines)[0].replace(label=f"{day}5")
        jobs[name] = jobs[name].with_operations([*jobs[name][:at], extra, *jobs[name][at:]])
    elif change == 3 and jobs[name].is_chain and len(jobs[name]) > 1:
        at = draw(st.integers(0, len(jobs[name]) - 1))
        jobs[name] = jobs[name].with_operations([*jobs[name][:at], *jobs[name][at + 1 :]])
    return replace(shop, jobs=jobs)


@st.composite
def reports(draw, shop, now):
    """Each job's are consistent in themselves. They need have nothing to do with the plan, or with the rules."""
    found, workers = [], [None, None, *shop.workers]
    machines = [*[None] * len(shop.machines), *shop.machines]

    def earlier():
        return now - draw(hours) if draw(st.booleans()) else None

    for name, job in shop.routes.items():
        if draw(st.booleans()) or len({job.label(n + 1) for n in range(len(job))}) < len(job):
            continue
        through = draw(st.integers(0, len(job)))
        if through:
            how = {"machine": pick(draw, machines), "worker": pick(draw, workers), "end": earlier()}
            found += [Progress(name, job.label(through), "done", **how)]
        if through < len(job):
            done = pick(draw, range(int(job.quantity))) if draw(st.booleans()) else None
            status, remaining = pick(draw, ["running", "open"]), draw(SOME_TIME) if draw(st.booleans()) else None
            how_far = {"machine": pick(draw, machines), "start": earlier(), "done": done, "remaining": remaining}
            found += [Progress(name, job.label(through + 1), status, worker=pick(draw, workers), **how_far)]
    return found


def started_later(shop, by):
    clock = Clock(shop.clock.start + timedelta(hours=by), "h")
    jobs = {
        name: Job(job, max(0, job.release - by), None if job.due is None else job.due - by, *job.terms[2:])
        for name, job in shop.nominal_routes.items()
    }
    closed = [Closed(max(0, each.start - by), each.end - by, each.machine) for each in shop.closed if each.end > by]
    return replace(shop, clock=clock, jobs=jobs, closed=closed)


@given(st.data(), any_plants(), policies)
def test_with_no_deviation_carrying_over_is_a_replan_and_changes_nothing(data, shop, policy):
    plan = solve(shop, "edd").schedule
    for _ in range(data.draw(st.integers(0, 2))):
        plan = answered(shop, plan, [draw_event(data.draw, shop, plan)], policy=policy).result.schedule
    whole = plan
    for _ in range(3):
        now = max(later(data.draw, whole), plan.now)
        whole = answered(shop, whole, [Replan(now + 0.25)], "right-shift", policy=policy).result.schedule
        plan = answered(shop, plan, [], "right-shift", policy=policy, now=now + 0.25).result.schedule
        assert to_come(plan, now + 0.25) == to_come(whole, now + 0.25)


@given(st.data(), staffed_plants(4).map(numbered), policies)
def test_an_absence_leaves_the_same_work_whether_or_not_the_plan_is_carried_over(data, shop, policy):
    plan = solve(shop, "edd").schedule
    for _ in range(2):
        now = later(data.draw, plan) + 0.25
        absence = Breakdown(now, data.draw(st.sampled_from(shop.workers)), now + data.draw(SOME_TIME))
        whole = answered(shop, plan, [absence], "right-shift", policy=policy).result.schedule
        carried = answered(shop, plan, [absence], "right-shift", policy=policy, now=now).result.schedule
        assert to_come(carried, now) == to_come(whole, now)
        plan = whole


@given(st.data(), any_plants())
def test_a_start_that_rolls_forward_changes_nothing(data, shop):
    first = plan = answered(shop, solve(shop, "edd").schedule, [], "right-shift", now=0).result.schedule
    for now in sorted(data.draw(st.sets(st.integers(1, 30), min_size=1, max_size=3))):
        plan = answered(started_later(shop, now), plan, [], "right-shift", now=0).result.schedule
        ends = {key: (machine, end + now) for key, (machine, _, end) in to_come(plan, 0).items()}
        assert ends == {key: (machine, end) for key, (machine, _, end) in to_come(first, now).items()}


@given(st.data(), any_plants())
def test_with_stability_the_work_lists_change_only_for_a_gain(data, shop):
    weights = Weights(stability=0.1)
    plan = solve(make_problem(shop, weights=weights), budget=Budget(200)).schedule
    for _ in range(2):
        now = later(data.draw, plan)
        repair = answered(shop, plan, [], "memetic", now=now, weights=weights)
        new, same = repair.result, repair.right_shift
        assert to_come(same.schedule, now) == to_come(plan, now)
        assert new.rank[:-2] < same.rank[:-2] or to_come(new.schedule, now) == to_come(plan, now)
        plan = new.schedule


@given(st.data(), any_plants(), policies, st.sampled_from(["memetic", "edd", "improved-ica", "exact"]))
def test_any_mornings_give_a_plan_that_passes_the_check_and_reads_back(tmp_path_factory, data, shop, policy, algorithm):
    plan, path = solve(shop, "edd").schedule, tmp_path_factory.mktemp("live") / "schedule.csv"
    for day in range(3):
        write_schedule(path, replace(shop, progress=()), plan := draw_pins(data.draw, plan))
        events = [draw_event(data.draw, shop, plan) for _ in range(data.draw(st.integers(0, 1)))]
        now, by = max([later(data.draw, plan), *(each.time for each in events)]), 0
        if events and not hasattr(events[0], "operation") and data.draw(st.booleans()):
            events = [events[0].changed(time=max(0, events[0].time - data.draw(hours)))]
        if not events and data.draw(st.booleans()):
            shop = started_later(shop, by := int(now))
        shop = data.draw(with_other_orders(shop, day))
        shop = draw_other_tables(data.draw, shop) if data.draw(st.booleans()) else shop
        shop = draw_other_staff(data.draw, shop)
        shop = replace(shop, progress=data.draw(st.just([]) | reports(shop, now - by)))
        options = {"policy": policy, "now": now - by, "freeze": data.draw(st.sampled_from([0, 3]))}
        repair = answered(shop, read_schedule(path, shop, outdated=True), events, algorithm, **options)
        plan = repair.result.schedule
        check(shop, plan)
        assert faults(shop, plan) == []
        whole = shop.with_jobs(plan.ordered_jobs)
        for job in whole.jobs.keys() - stopped_jobs(whole, plan):
            numbers = [row.operation for row in plan.operations.values() if row.job == job]
            assert sorted([*numbers, *plan.done_in(job, whole.routes[job])]) == list(range(1, len(whole.jobs[job]) + 1))
        write_schedule(path, shop, plan)
        assert read_schedule(path, shop) == plan
        again = answered(shop, plan, events, "right-shift" if repair.right_shift else "edd", **options)
        assert not replace(again.news, finished=(), cancelled=()).changes
        assert not repair.right_shift or to_come(again.result.schedule, now - by) == to_come(plan, now - by)
