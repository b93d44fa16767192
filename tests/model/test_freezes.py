"""Pins and freezes hold for every solver, and the check notices where they do not."""

import random

import pytest

from fjsp import (
    Breakdown,
    Budget,
    Entry,
    Job,
    Order,
    Replan,
    Result,
    Schedule,
    ScheduleError,
    Shop,
    make_problem,
    solve,
)


@pytest.mark.parametrize("count", [300, 500])
def test_no_work_overtakes_a_freeze_in_a_large_plant(count):
    rng, machines = random.Random(1), [f"M{m}" for m in range(8)]
    routes = [[{m: rng.randint(4, 16) for m in rng.sample(machines, 3)} for _ in range(4)] for _ in range(count)]
    jobs = {f"J{j}": Job(route, due=100 + 4 * j) for j, route in enumerate(routes)}
    shop = Shop(jobs | {"Frozen": Job([{"X": 10}], release=500)}, [*machines, "X", "Y"])
    rush = Order(60, {"Rush": Job([{"X": 10, "Y": 100}], due=80)})
    problem = make_problem(shop, solve(shop, "edd").schedule, [rush], freeze=480)
    entries = solve(problem, "memetic", Budget(20_000)).schedule.entries
    assert next(entry.job for entry in entries if entry.machine == "X") == "Frozen"
    assert all(entry.start >= 500 for entry in entries if entry.machine == "X")


def test_an_own_solver_is_held_to_the_freeze():
    shop = Shop({"A": [{"M": 2}], "B": [{"M": 2}]})
    plan = Schedule((Entry("A", 1, "M", 1, 3), Entry("B", 1, "M", 3, 5)))

    def swapping(problem, budget, seed):
        rows = Entry("B", 1, "M", 0, 2), Entry("A", 1, "M", 2, 4), *problem.backlog.fixed.entries
        return Result(Schedule(rows), 4, None, None, 0, None, None, 4)

    assert solve(make_problem(shop, plan, [Replan(0)]), swapping).reordered == 1
    with pytest.raises(ScheduleError, match="on M, B operation 1 goes ahead of A operation 1, which is frozen"):
        solve(make_problem(shop, plan, [Replan(0)], freeze=2), swapping)


@pytest.mark.parametrize("algorithm", ["right-shift", "memetic", "improved-ica", "edd"])
def test_a_pin_that_is_hard_to_keep_thaws_no_work_elsewhere(algorithm):
    # P's pin holds only if its first operation changes machine. That is no reason for Rush to pass Frozen on X.
    shop = Shop({"P": [{"M1": 2, "M2": 2}, {"M3": 1}], "Frozen": Job([{"X": 1}], release=4)})
    plan = Schedule((Entry("P", 1, "M1", 1, 3), Entry("P", 2, "M3", 3, 4, "pinned"), Entry("Frozen", 1, "X", 4, 5)))
    events = [Breakdown(0, "M1", 9), Order(0, {"Rush": Job([{"X": 1}], due=1)})]
    rows = solve(make_problem(shop, plan, events, freeze=5), algorithm, Budget(200)).schedule.operations
    assert (rows["P", 2].status, rows["Frozen", 1].start, rows["Rush", 1].start) == ("pinned", 4, 5)
