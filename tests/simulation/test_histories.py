"""The compiled right-shift, the repair-by-repair loop and `reschedule` must tell the same story."""

import warnings
from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given, reject
from hypothesis import strategies as st

import fjsp
from fjsp import Breakdown, Budget, Failures, InputError, Replan, reschedule, simulate, solve
from fjsp.model.attempts import POLICIES
from fjsp.model.check import faults
from fjsp.model.measures import makespan
from fjsp.simulation.floor import Strategy
from fjsp.simulation.runs import floor_of
from tests.plants import draw_event, draw_pins, plants, staffed_plants
from tests.simulation.lots import in_lots, reports, with_time
from tests.support import SMALL, SMALL_PLAN, shops, standin

# Fixed times fall on the very edges of rows, and on one another.
rates = st.builds(Failures, st.integers(8, 30), st.integers(0, 12), st.sampled_from([0, 1]), st.sampled_from([0, 1]))
policies = st.sampled_from(POLICIES)
EVERY = {"": Failures(30, 5)}


def events_of(history, after):
    rows = [row for row in history.having("down", "replanned") if row not in after.entries]
    return [Breakdown(row.start, row.machine, row.end) if row.machine else Replan(row.start) for row in rows]


def carried_over(data, shop, plan):
    """To some moment, with reports of some of its jobs."""
    now = plan.now + data.draw(st.sampled_from([0, 0.5, 2, 5, 9, 30]))
    shop = replace(shop, progress=data.draw(reports(shop, now)))
    try:
        with warnings.catch_warnings(action="ignore"):
            return shop, reschedule(shop, plan, [], "spt", policy=data.draw(policies), now=now)[0].result.schedule
    except InputError:  # the reports contradict each other
        reject()


def some_floor(data, shop):
    """Its plan may have a past of any events, and may be live."""
    plan = solve(shop, budget=Budget(50)).schedule
    try:
        for _ in range(data.draw(st.integers(0, 2))):
            with warnings.catch_warnings(action="ignore"):
                repairs = reschedule(shop, plan, [draw_event(data.draw, shop, plan)], "spt", policy=data.draw(policies))
            plan = repairs[-1].result.schedule if repairs else plan
        if data.draw(st.booleans()):
            shop, plan = carried_over(data, shop, plan)
        failures = data.draw(st.dictionaries(st.sampled_from(["", *shop.machines, *shop.workers]), rates, min_size=1))
        floor = floor_of(shop, plan, failures, data.draw(policies), data.draw(st.integers(0, 999)))
        if floor.shifter.outcome(floor.draws, 0).failures > 60:
            reject()
    except InputError as error:
        assert any(words in str(error) for words in ("never repaired", "has begun", "too frequent", "takes over"))
        reject()
    return floor


@pytest.mark.parametrize("some", [shops() | plants(4), staffed_plants(4)], ids=["machines", "workers"])
@given(data=st.data())
def test_the_compiled_right_shift_agrees_with_reschedule(some, data):
    shop = data.draw(in_lots(some.map(with_time)))
    floor = some_floor(data, shop)
    if not floor.is_compiled:
        reject()
    quick, (slow, history) = floor.outcome(0), floor.history(0, Strategy())
    assert quick._replace(energy=None) == slow._replace(energy=None)
    assert quick.energy == pytest.approx(slow.energy, abs=1e-6)
    if floor.plan.carried_at is None:  # a live plan is repaired once for all its events
        with warnings.catch_warnings(action="ignore"):  # of failures far past the plan's end
            repairs = reschedule(shop, floor.plan, events_of(history, floor.plan), "right-shift", policy=floor.policy)
        assert (repairs[-1].result.schedule if repairs else floor.plan) == history


@pytest.mark.parametrize(("event", "end"), [(fjsp.Hold(1, "J", 9), 9.5), (fjsp.Cancel(1, "J"), 0)])
def test_running_work_that_is_cut_off_obeys_its_jobs_hold_or_cancellation(event, end):
    shop = fjsp.Shop({"J": [{"M": 4}]})
    plan = reschedule(shop, solve(shop, "spt").schedule, [event], "right-shift")[0].result.schedule
    floor = floor_of(shop, plan, {"M": Failures(2.5, 1, 0, 0)}, "resume", 0)  # down in 3.5–4.5, 7–8, 10.5–11.5
    assert floor.outcome(0).makespan == floor.history(0, Strategy())[0].makespan == end


@given(
    st.data(),
    shops() | plants() | staffed_plants(),
    st.sampled_from(["right-shift", "fifo", "mwkr", "memetic", "improved-ga"]),
)
def test_every_history_passes_the_check_and_meets_the_same_failures(data, shop, algorithm):
    floor, trigger = some_floor(data, shop), data.draw(st.sampled_from(["event", "periodic", "both"]))
    floor = replace(floor, plan=draw_pins(data.draw, floor.plan))
    strategy = Strategy(
        fjsp.solvers.registry.find_solver(algorithm), trigger, 25, Budget(20), freeze=data.draw(st.sampled_from([0, 3]))
    )
    (outcome, history), (_, shifted) = floor.history(0, strategy), floor.history(0, Strategy())
    assert faults(shop, history) == []
    assert outcome.makespan == makespan(shop, history)
    end = min(history.makespan, shifted.makespan)
    met = [{row for row in each.having("down") if row.start < end} for each in (history, shifted)]
    assert met[0] == met[1]


def test_triggers_share_their_common_repairs_and_end_as_each_would_alone():
    def counted(problem, budget, seed):
        replans.append(problem)
        return solve(problem, "mwkr")

    shop, replans = standin(), []
    floor = floor_of(shop, solve(shop, "spt").schedule, {"": Failures(100, 5)}, "restart", 0)
    strategies = [Strategy(counted, trigger, 4) for trigger in ("event", "periodic", "both")]
    together = [floor.outcomes(run, strategies) for run in range(6)]
    assert len(replans) < sum(outcome.replans for outcomes in together for outcome in outcomes)
    assert together == [[floor.outcome(run, each) for each in strategies] for run in range(6)]


@pytest.mark.parametrize("algorithm", ["spt", "improved-ica", "memetic"])
def test_a_history_is_what_reschedule_makes_of_its_events(algorithm):
    shop, budget = standin(), Budget(300)
    plan = solve(shop, "mwkr").schedule
    found = simulate(shop, plan, EVERY, algorithm, budget, 7, runs=2, trigger="both", period=9, workers=1)
    repairs = reschedule(shop, plan, events_of(found.history(2), plan), algorithm, budget, 7)
    assert repairs[-1].result.schedule == found.history(2)
    row = found.runs.iloc[1]
    assert row.makespan == repairs[-1].result.makespan
    assert row.reordered == sum(repair.result.reordered for repair in repairs) > 0


def test_a_policy_sees_only_the_past_and_replans_when_its_trigger_says():
    seen = []

    def watcher(problem, budget, seed):
        seen.append(problem.backlog.now)
        assert all(row.start <= problem.backlog.now for row in problem.backlog.fixed.entries)
        return solve(problem, "right-shift")

    def replans(**options):
        seen.clear()
        found = simulate(
            SMALL, SMALL_PLAN, {"M1": Failures(3, 1, 0, 0)}, watcher, runs=1, policy="resume", workers=1, **options
        )
        assert found.runs.replans[0] == len(seen)
        return list(seen)

    # M1 is down in 3–4 and 7–8, so its work ends at 9, and the last of it starts at 8.
    assert replans() == [3, 7]
    assert replans(trigger="periodic", period=2.5) == [2.5, 5, 7.5]
    assert replans(trigger="both", period=3) == [3, 7]  # nothing is left to plan at 6


def test_runs_repeat_on_any_workers_and_resume_from_their_store(tmp_path, capsys):
    shop = standin()
    plan = solve(shop, "mwkr").schedule
    first = simulate(shop, plan, EVERY, "memetic", Budget(100), runs=3, workers=2, store=tmp_path)
    again = simulate(shop, plan, EVERY, "memetic", Budget(100), runs=5, workers=1, store=tmp_path)
    assert "Policy: 5 runs, 3 reused" in capsys.readouterr().err
    fresh = simulate(shop, plan, EVERY, "memetic", Budget(100), runs=5, workers=1)
    pd.testing.assert_frame_equal(again.runs, fresh.runs)
    pd.testing.assert_frame_equal(first.runs, fresh.runs.head(3))
    for change in ({"seed": 1}, {"policy": "resume"}, {"trigger": "both"}, {"weights": fjsp.Weights(stability=1)}):
        simulate(shop, plan, EVERY, "memetic", Budget(100), runs=1, workers=1, store=tmp_path, **change)
        assert "Policy: 1 run, 0 reused" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"runs": 0}, "runs must be a whole number"),
        ({"trigger": "periodc"}, "Did you mean 'periodic'"),
        ({"period": 3}, "a period needs the trigger"),
        ({"trigger": "both", "period": 0}, "would replan over"),
        ({"failures": {"M9": Failures(1, 1)}}, "unknown machine 'M9'"),
        ({"failures": {"M1": (5, 1)}}, r"must be Failures\(mtbf, mttr\)"),
        ({"plan": fjsp.Schedule(SMALL_PLAN.entries[1:])}, "J1 operation 1 is missing"),
    ],
)
def test_bad_arguments_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        simulate(**{"shop": SMALL, "plan": SMALL_PLAN, "failures": EVERY} | options)


def test_an_end_that_is_reported_for_closed_hours_stands_in_the_compiled_run():
    shop = fjsp.Shop({"J": [{"M": 4}]}, closed=[fjsp.Closed(5, 20)])
    plan = reschedule(shop, solve(shop, "spt").schedule, [fjsp.Finish(1, "J", 7)], "right-shift")[0].result.schedule
    floor = floor_of(shop, plan, {"M": Failures(99, 1, 0, 0)}, "resume", 0)
    assert (floor.is_compiled, floor.outcome(0).makespan) == (True, 7)


def test_a_failure_cuts_off_a_set_up_whose_job_was_cancelled():
    jobs = {"Gone": [fjsp.Operation({"M": 1}, setup=4)], "Other": [{"N": 9}]}
    shop = fjsp.Shop(jobs, power={"M": fjsp.Power(0, 1), "N": fjsp.Power(0, 0)})
    plan = reschedule(shop, solve(shop, "spt").schedule, [fjsp.Cancel(1, "Gone")], "right-shift")[0].result.schedule
    floor = floor_of(shop, plan, {"M": Failures(2, 50, 0, 0)}, "restart", 0)
    assert floor.outcome(0).energy == 3  # it fails at 3, an hour before the set-up would have ended


def test_a_set_up_under_way_for_work_that_no_longer_comes_next_is_simulated_repair_by_repair():
    shop = fjsp.Shop({"Long": [fjsp.Operation({"M": 9}, setup=4)]})
    rush = fjsp.Order(1, {"Short": [{"M": 1}]})
    plan = reschedule(shop, solve(shop, "spt").schedule, [rush], "spt")[0].result.schedule
    assert plan.operations["Short", 1].start == 4
    assert not floor_of(shop, plan, {"M": Failures(2, 1, 0, 0)}, "restart", 0).is_compiled
