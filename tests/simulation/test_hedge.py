from itertools import groupby

import pytest

from fjsp import Budget, Closed, Failures, Job, Shop, check, hedge, make_problem, simulate, solve
from fjsp.simulation.draws import Draws
from fjsp.simulation.floor import Floor
from fjsp.simulation.hindsight import hindsight
from fjsp.simulation.runs import floor_of
from tests.support import SMALL, SMALL_PLAN, generated, standin


def test_it_takes_the_slower_machine_where_the_quick_one_is_unreliable():
    # Under restart, the quick machine takes (10 + 10)·(e − 1) = 34.4 on average.
    shop = Shop({"J": [{"Quick": 10, "Sure": 14}]})
    found = hedge(shop, {"Quick": Failures(10, 10)}, budget=Budget(200))
    summary = found.summary()
    assert (found.result.makespan, found.ordinary.makespan, summary["gains"]) == (14, 10, True)
    assert summary["plan"]["makespan_mean"] == 14
    assert summary["ordinary"]["makespan_mean"] == pytest.approx(34.4, rel=0.1)


def test_with_no_better_plan_it_says_so():
    found = hedge(Shop({"J": [{"Quick": 10, "Sure": 14}]}), {"Quick": Failures(500, 1)}, budget=Budget(200))
    assert (found.is_ordinary, found.summary()["gains"], found.result.makespan) == (True, False, 10)


def test_an_order_gets_the_slack_that_its_machine_needs():
    # Both orders are on time either way round, but A has none to spare if it goes second.
    shop = Shop({"B": Job([{"M": 5}], due=100), "A": Job([{"M": 5}], due=10)})
    found = hedge(shop, {"M": Failures(20, 3)}, "spt", Budget(300), policy="resume")
    assert [result.schedule.operations["A", 1].start for result in (found.ordinary, found.result)] == [5, 0]
    assert (found.aim, found.summary()["gains"]) == ("tardiness", True)


def test_it_repeats_on_any_workers_and_is_judged_on_the_failures_that_simulate_draws():
    shop, failures = standin(), {"M1": Failures(15, 8), "M2": Failures(20, 8), "": Failures(200, 3)}
    one, two = (hedge(shop, failures, budget=Budget(4_000, workers=workers), seed=2) for workers in (1, 2))
    assert one.result.schedule == two.result.schedule
    assert one.summary()["gains"]
    check(shop, one.result.schedule)
    assert simulate(shop, one.result.schedule, failures, seed=2).runs.makespan.tolist() == one.runs.makespan.tolist()


def test_it_searches_chooses_and_is_judged_on_three_samples_that_share_no_failure(monkeypatch):
    searched, played = [], []
    by_machine, outcome = Draws.by_machine, Floor.outcome

    def first_failure(draws):
        return int(draws.downs(0, 1)[0, 0, 0])

    def searching(draws, runs, depth):
        searched.append(first_failure(draws))
        return by_machine(draws, runs, depth)

    def playing(floor, run):
        played.append(first_failure(floor.draws))
        return outcome(floor, run)

    monkeypatch.setattr(Draws, "by_machine", searching)
    monkeypatch.setattr(Floor, "outcome", playing)
    found = hedge(Shop({"J": [{"Quick": 10, "Sure": 14}]}), {"Quick": Failures(10, 10)}, budget=Budget(200))
    assert not found.is_ordinary
    ordinary, chosen_on, hedged = (sample for sample, _ in groupby(played))
    assert ordinary == hedged
    assert len({*searched, chosen_on, hedged}) == 3


@pytest.mark.parametrize("seed", range(4))
def test_hindsight_meets_the_proven_optimum_where_failures_are_closed_hours(seed, monkeypatch):
    monkeypatch.setattr("fjsp.simulation.hindsight.RESTARTS", 40)  # on the hardest shop, one start in six gets there
    shop = generated(4, 3, 2, seed, power=False)
    problem = make_problem(shop)
    floor = floor_of(shop, solve(problem, "mwkr").schedule, {"": Failures(15, 6)}, "resume", seed)
    downs = zip(shop.machines, floor.draws.downs(0, 12) / 1e4, strict=True)
    closed = [Closed(*row, machine) for machine, rows in downs for row in rows.tolist()]
    optimum = solve(Shop(shop.jobs, closed=closed), "exact")
    assert optimum.optimal
    assert hindsight(problem, floor, 0, 400_000).makespan == optimum.makespan


def test_hindsight_loses_no_work():
    # M1 is down in 4.5–5.5. Right-shift loses the half minute of J2 before that, and hindsight waits.
    floor = floor_of(SMALL, SMALL_PLAN, {"M1": Failures(4.5, 1, 0, 0)}, "restart", 0)
    found, shifted = hindsight(make_problem(SMALL), floor, 0, 2_000), floor.outcome(0)
    assert (shifted.makespan, shifted.energy) == (8.5, 2 * 7.5 + 3 * 5 + 0.5 * 2)
    assert (found.makespan, found.energy) == (8.5, 2 * 7 + 0.5 + 3 * 5)
