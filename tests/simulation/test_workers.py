"""Absences, and breakdowns in a shop with workers."""

from dataclasses import replace

import pytest

from fjsp import (
    Breakdown,
    Budget,
    Clock,
    Entry,
    Failures,
    InputError,
    Job,
    Operation,
    Power,
    Progress,
    Schedule,
    Shift,
    Shop,
    Staff,
    Weights,
    hedge,
    make_problem,
    reschedule,
    simulate,
    solve,
)
from fjsp.model.attempts import POLICIES
from fjsp.simulation.candidates import _padded
from fjsp.simulation.floor import Strategy
from fjsp.simulation.hindsight import hindsight
from fjsp.simulation.runs import floor_of
from fjsp.solvers.hedging.search import Hedging

MONDAY = Clock("2027-01-11 00:00", "h")
RUN = Shop({"J": [{"M": 10}]}, power={"M": Power(2, 1)}, staff=[Staff("W1")])
DAYS = replace(RUN, shifts=[Shift("Mon-Fri", "08:00", "16:00", "W1")], clock=MONDAY)
SET_UP = Shop({"J": [Operation({"M": 1}, setup=4)]}, staff=[Staff("Setter", only="setup")])


def every(up, down):
    return Failures(up, down, 0, 0)


def floor_for(shop, failures, policy="restart", plan=None):
    return floor_of(shop, plan or solve(shop, "spt").schedule, failures, policy, 0)


def by_both(floor):
    quick, slow = floor.outcome(0), floor.history(0, Strategy())[0]
    assert (floor.is_compiled, quick) == (True, slow)
    return quick


@pytest.mark.parametrize("policy", POLICIES)
def test_an_absence_scraps_nothing_and_the_machine_idles(policy):
    outcome = by_both(floor_for(RUN, {"W1": every(4, 3)}, policy))  # away in 4–7 and 11–14
    assert (outcome.makespan, outcome.energy, outcome.failures) == (16, 2 * 10 + 6, 2)


def test_a_row_for_all_machines_makes_nobody_absent():
    floor = floor_for(RUN, {"": every(4, 3)}, "resume")
    assert {row.machine for row in floor.history(0, Strategy())[1].having("down")} == {"M"}
    assert by_both(floor).energy == 2 * 10


def test_absences_run_on_the_clock_and_one_at_night_stops_nothing():
    # The work runs on Monday from 8 to 16, and on Tuesday from 8 to 10.
    floor = floor_for(DAYS, {"W1": every(18, 4)})
    assert (floor.draws.downs(0, 2)[0] / 1e4).tolist() == [[18, 22], [40, 44]]
    assert by_both(floor).makespan == 24 + 10
    assert by_both(floor_for(DAYS, {"W1": every(20, 13)})).makespan == 24 + 11


def test_an_absence_at_night_does_not_shield_paused_work_from_a_breakdown():
    # The worker is off from 16 to 32, and absent in 18–22. M is open all night, and fails in 24–25.
    floor = floor_for(DAYS, {"W1": every(18, 4), "M": every(24, 1)})
    downs = floor.draws.downs(0, floor.draws.usual_depth)
    downs[:, 1:] += 10**9
    floor.draws.downs = lambda run, depth: downs
    search = Hedging(
        make_problem(DAYS, weights=Weights(1, 0, 0)), floor.draws.by_machine(range(1), len(downs[0])), "restart"
    )
    by_hedging = search.solution(floor.plan).cost[0] / search.prices.makespan / 10_000
    assert by_both(floor).makespan == round(by_hedging, 6) == 48 + 10


def test_absences_begin_at_the_plans_moment_or_at_the_workers_return():
    plan = reschedule(DAYS, solve(DAYS, "spt").schedule, [Breakdown(9, "W1", 33)], "right-shift")[0].result.schedule
    floor = floor_for(DAYS, {"W1": every(6, 4), "M": every(3, 1)}, "resume", plan)
    assert (floor.draws.downs(0, 1)[:, 0, 0] / 1e4).tolist() == [9 + 3, 33 + 6]
    assert by_both(floor).failures > 2


def test_the_mean_time_under_absences():
    ends = simulate(RUN, solve(RUN, "spt").schedule, {"W1": Failures(8, 3)}, runs=4_000, workers=1).runs.makespan
    assert abs(ends.mean() - 10 * (1 + 3 / 8)) < 4 * ends.sem() < 0.4


def test_a_breakdown_at_the_moment_of_an_absence_still_scraps_the_work():
    shop = replace(RUN, jobs={"J": [{"M": 3}, {"M": 4}]})
    assert by_both(floor_for(shop, {"W1": every(5, 1), "M": every(5, 1)})).makespan == 6 + 4


def test_work_starts_again_with_its_own_workers_time():
    shop = Shop({"J": [{"M": 1}, {"M": {"W1": 2, "W2": 5}}]})
    plan = Schedule([Entry("J", 1, "M", 0, 1), Entry("J", 2, "M", 1, 6).with_worker("W2")])
    assert by_both(floor_for(shop, {"M": every(5.5, 1)}, plan=plan)).makespan == 6.5 + 5
    with pytest.raises(InputError, match="J operation 2 needs 5 on M"):
        simulate(shop, plan, {"M": every(4, 1)})


def test_a_set_up_goes_on_after_an_absence_and_starts_again_after_a_breakdown():
    assert by_both(floor_for(SET_UP, {"Setter": every(3, 2)})).makespan == 5 + 1 + 1
    # The plan has the last hour of the set-up in 5–6. From 3 on, the machine is up for 2.5 hours: too few for all four.
    plan = reschedule(SET_UP, solve(SET_UP, "spt").schedule, [Breakdown(3, "Setter", 5)], "spt")[0].result.schedule
    with pytest.raises(InputError, match="too frequent"):
        simulate(SET_UP, plan, {"M": every(2.5, 1)})


def test_a_breakdown_holds_up_another_machine_through_their_worker():
    shop = Shop({"A": [{"M1": 4}], "B": [{"M2": 5}]}, staff=[Staff("W1")])
    assert by_both(floor_for(shop, {"M1": every(3, 20)}, "resume")).makespan == 23 + 1 + 5


@pytest.mark.parametrize("algorithm", ["spt", "improved-ica", "memetic", "exact"])
def test_a_policy_lets_another_worker_take_over(algorithm):
    shop = Shop({"J": [{"M": {"W1": 10, "W2": 20}}]})
    found = simulate(shop, solve(shop, "spt").schedule, {"W1": every(6, 50)}, algorithm, Budget(300), runs=1, workers=1)
    assert (found.right_shift.makespan[0], found.runs.makespan[0], found.runs.moved[0]) == (60, 6 + 0.4 * 20, 1)


def test_work_that_could_not_start_again_with_its_workers_goes_repair_by_repair():
    shop = Shop({"J": [Operation({"M": 4, "N": 6}, setup={"M": 1})]}, staff=[Staff("Setter", "M", "setup")])
    plan = reschedule(shop, solve(shop, "spt").schedule, [Breakdown(2, "Setter")], "right-shift")[0].result.schedule
    floor = floor_for(shop, {"M": every(1, 1)}, "resume", plan)
    assert (plan.operations["J", 1].machine, floor.is_compiled, floor.outcome(0).makespan) == ("M", False, 3 + 6)


def test_messages_speak_of_workers():
    plan = solve(RUN, "spt").schedule
    with pytest.raises(InputError, match="unknown machine or worker 'W11'. Did you mean 'W1'"):
        simulate(RUN, plan, {"W11": every(1, 1)})
    with pytest.raises(InputError, match="W1 is absent most often"):
        simulate(RUN, plan, {"W1": every(0.0001, 0.0001)})


@pytest.mark.parametrize(
    "shop",
    [
        Shop({"J": [{"M": {"Quick": 10, "Sure": 14}}]}),
        Shop({"J": [{"M": 10}]}, staff=[Staff("Quick"), Staff("Sure")]),
        Shop({"J": [Operation({"M": 1}, setup=9)]}, staff=[Staff(name, only="setup") for name in ("Quick", "Sure")]),
    ],
    ids=["times by worker", "operators", "setters"],
)
def test_a_hedged_plan_does_without_the_worker_who_is_often_absent(shop):
    found = hedge(shop, {"Quick": Failures(10, 10)}, "spt", Budget(200))
    workers = [{row.worker for row in each.schedule.entries} - {""} for each in (found.ordinary, found.result)]
    assert (workers, found.summary()["gains"]) == ([{"Quick"}, {"Sure"}], True)
    assert set(found.runs.makespan) == {found.result.makespan}


def test_the_padded_shop_stretches_each_workers_time_by_breakdowns_and_absences():
    shop = Shop({"J": [{"M": {"W1": 10, "W2": 20}, "N": 4}]}, staff=[Staff("W1", "N"), Staff("W2", "N")])
    [operation] = _padded(floor_for(shop, {"M": Failures(10, 5), "W1": Failures(4, 1)}, "resume")).routes["J"]
    assert operation.workers == {"M": {"W1": 10 * 1.5 * 1.25, "W2": 20 * 1.5}, "N": {"W1": 4 * 1.25, "W2": 4}}


@pytest.mark.parametrize(
    ("failures", "end"),
    [({"Setter": every(5, 2)}, 12), ({"M2": every(7, 1)}, 8 + 4 + 1)],
    ids=["paused", "cut off"],
)
def test_the_search_sees_what_happens_to_a_set_up(failures, end):
    # The setter sets up M1 in 0–4 and M2 in 5–9, just in time for a part that comes at 9.
    jobs = {"A": [Operation({"M1": 1}, setup=4)], "B": Job([Operation({"M2": 1}, setup=4)], release=9)}
    shop = Shop(jobs | {"Early": [{"M2": 1}]}, staff=[Staff("Setter", only="setup")])
    floor = floor_for(shop, failures)
    search = Hedging(make_problem(shop), floor.draws.by_machine(range(1), 9), "restart")
    start = search.solution(floor.plan)
    assert search.plan(start) == floor.plan
    assert by_both(floor).makespan == end == pytest.approx(start.cost[0] / search.prices.makespan / 1e4)


def test_hindsight_gives_the_work_to_the_worker_who_stays():
    shop = Shop({"J": [{"M": {"W1": 10, "W2": 14}}]}, power={"M": Power(1, 0)})
    floor = floor_for(shop, {"W1": every(5, 50), "M": every(13.5, 1)}, "resume")
    assert hindsight(make_problem(shop), floor, 0, 300).makespan == 15


def test_saved_runs_tell_shops_apart_by_their_staff_and_their_workers_times():
    plan = Schedule([Entry("J", 1, "M", 0, 10).with_worker("W1")])
    shops = [replace(RUN, staff=[Staff("W1"), Staff("W2", only=duty)]) for duty in ("run", "setup")]
    shops += [replace(RUN, jobs={"J": [{"M": {"W1": 10, "W2": time}}]}) for time in (11, 12)]
    floors = [floor_for(shop, {}, plan=plan) for shop in shops]
    floors += [floor_for(shops[0], {}, plan=Schedule([plan.entries[0].with_worker("W2")]))]
    assert len({floor.identity for floor in floors}) == 5


@pytest.mark.filterwarnings("ignore::fjsp.InputWarning")
def test_a_machine_whose_work_pauses_at_the_plans_moment_draws_nothing_while_it_is_down():
    jobs = {"A": Job([{"M": 10}], due=1), "B": Job([{"N": 10}], due=99)}
    shop = Shop(jobs, power={"M": Power(0, 0), "N": Power(0, 1)}, staff=[Staff("W")])
    running = replace(shop, progress=[Progress(job, 1, "running", remaining=10) for job in jobs])
    plan = reschedule(running, solve(shop, "edd").schedule, [], "edd", now=0)[-1].result.schedule
    assert plan.operations["B", 1][3:5] == (10, 20)  # N is on from 0, and waits for W
    # It is down from 6 to 9, and from 15 to 18. So it idles for 7.
    found = simulate(running, plan, {"N": Failures(6, 3, 0, 0)}, runs=1, policy="resume")
    assert found.runs.energy[0] == 7
