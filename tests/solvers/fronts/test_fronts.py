"""Fronts of both kinds, against brute force and against each other."""

import warnings
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st
from ortools.sat.python.cp_model import OPTIMAL, CpSolver

from fjsp import (
    Breakdown,
    Budget,
    Entry,
    InputError,
    InputWarning,
    Job,
    Power,
    Replan,
    Result,
    Schedule,
    Shop,
    Weights,
    front,
    make_problem,
    solve,
)
from fjsp.solvers.exact.formulation import Formulation
from fjsp.solvers.fronts import evolving, search
from fjsp.solvers.fronts.archive import Archive, Point
from fjsp.solvers.fronts.errands import EnergyErrands
from fjsp.solvers.fronts.trades import ChangesAndGain, TimeAndEnergy
from fjsp.solvers.memetic.annealing.cooling import Alarm
from fjsp.solvers.memetic.breeder import Breeder
from fjsp.study.sources.generate import stream
from fjsp.study.sources.plants import random_plant
from tests.plants import any_plants, draw_event, draw_pins
from tests.solvers.exact.brute_force import every_schedule
from tests.support import generated

BOTH = {"memetic": Budget(15_000), "exact": Budget(10_000)}
# The middle plan lies above the line between the other two, so no weights would choose it.
HOLLOW = Shop({"J": [{"A": 1, "B": 2, "C": 3}]}, power={"A": Power(12, 0), "B": Power(5, 0), "C": Power(1, 0)})


def small_shop(seed, dated=False):
    """With no idle power, the soonest starts hold the whole front."""
    rng = np.random.default_rng(seed)

    def among(low, high):
        return int(rng.integers(low, high))

    def job(size):
        steps = [{machine: among(1, 9) for machine in ("M", "MN", "MN")[among(0, 3)]} for _ in range(size)]
        return Job(steps, due=among(4, 18) if dated else None)

    jobs = {f"J{number}": job(size) for number, size in enumerate((2, 1, 1, 1))}
    return Shop(jobs, ["M", "N"], {"M": Power(among(1, 4), 0), "N": Power(among(5, 9), 0)})


def unbeaten(points):
    return sorted(a for a in set(points) if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in points))


@pytest.mark.parametrize("algorithm", BOTH)
def test_it_finds_the_plan_that_no_weights_reach(algorithm):
    found = front(HOLLOW, algorithm, BOTH[algorithm])
    assert (found.figures, found.points) == (("makespan", "energy"), [(1, 12), (2, 10), (3, 3)])
    assert found.proven == (algorithm == "exact")


@pytest.mark.parametrize("dated", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_makespan_against_energy_is_that_of_brute_force_at_the_least_tardiness(seed, dated):
    problem = make_problem(small_shop(seed, dated))
    every = [Result.of(problem, schedule) for schedule in every_schedule(problem)]
    least = min(each.tardiness or 0 for each in every)
    expected = unbeaten([(each.makespan, each.energy) for each in every if (each.tardiness or 0) == least])
    for algorithm, budget in BOTH.items():
        found = front(problem, algorithm, budget)
        assert (found.points, {each.tardiness or 0 for each in found.results}) == (expected, {least})


@pytest.mark.parametrize("dated", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_changes_against_their_gain_are_those_of_brute_force(seed, dated):
    shop = small_shop(seed, dated)
    problem = make_problem(shop, solve(shop, "spt").schedule, [Breakdown(0, "M", 9)])
    every = [Result.of(problem, schedule) for schedule in every_schedule(problem)]
    expected = unbeaten([(each.reordered, each.tardiness if dated else each.cost) for each in every])
    for algorithm, budget in BOTH.items():
        found = front(problem, algorithm, budget)
        assert (found.figures[1], found.points) == ("tardiness" if dated else "cost", expected)
    assert found.proven


def test_a_later_end_may_save_idle_energy():
    # B's two operations can run back to back only if the first, and with it the job's end on C, waits.
    jobs = {"P": [{"B": 1}, {"C": 3}], "Q": [{"A": 3}, {"B": 1}]}
    shop = Shop(jobs, power={"A": Power(0, 0), "B": Power(0, 1), "C": Power(0, 0)})
    for algorithm, budget in BOTH.items():
        assert front(shop, algorithm, budget).points == [(4, 2), (5, 1), (6, 0)]


def some_repair(data, shop):
    plan = draw_pins(data.draw, solve(shop, "edd").schedule)
    try:
        with warnings.catch_warnings(action="ignore"):
            return make_problem(
                shop, plan, [draw_event(data.draw, shop, plan)], freeze=data.draw(st.sampled_from([0, 3]))
            )
    except InputError:
        reject()


@given(st.data(), any_plants(4))
def test_the_compiled_count_of_changes_is_the_measured_one(data, shop):
    problem = some_repair(data, shop)
    if not problem.backlog.pending or (problem.tasks.duration[problem.is_real] == 0).any():
        reject()  # a schedule orders work of no time by its jobs
    table = Breeder(problem).fresh(20, np.random.default_rng(0)).member.timetable
    assert ChangesAndGain(problem).point(table).bounded == Result.of(problem, problem.schedule(table)).reordered


@settings(max_examples=settings().max_examples // 4)
@given(st.data(), any_plants(), st.sampled_from(["energy", "changes"]))
def test_in_any_plant_memetic_beats_no_proven_front(data, shop, of):
    problem = some_repair(data, shop)
    if of == "energy" and not shop.power:
        reject()
    found, exact = (front(problem, name, Budget(n), of=of) for name, n in (("memetic", 1_500), ("exact", 200)))
    assert all(a[0] < b[0] and a[1] > b[1] for each in (found, exact) for a, b in pairwise(each.points))
    if exact.proven and (of == "changes" or found.results[0].tardiness == exact.results[0].tardiness):
        assert all(any(x <= a and y <= b + 1e-9 for x, y in exact.points) for a, b in found.points)


def test_an_evaluation_budget_repeats_on_any_number_of_cores():
    shop = small_shop(1)
    first, second = (front(shop, budget=Budget(3_000, workers=cores), seed=4) for cores in (1, 2))
    assert [each.schedule for each in first.results] == [each.schedule for each in second.results]
    assert first.evaluations == second.evaluations <= 3_000


def test_the_archive_keeps_what_nothing_beats_at_the_least_tardiness():
    archive = Archive(Point(5, 1, 1.0, (0,), "late"))
    for point in [
        (0, 4, 4.0, 1),
        (0, 2, 9.0, 0),
        (0, 3, 9.0, 0),
        (0, 6, 3.0, 0),
        (0, 5, 3.0, 0),
        (0, 4, 4.0, 0),
        (1, 0, 0.0, 0),
    ]:
        archive.add(Point(*point[:3], point[3:], None))
    assert [point[1:4] for point in archive.points] == [(2, 9.0, (0,)), (4, 4.0, (0,)), (5, 3.0, (0,))]
    assert ([archive.within(bound).bounded for bound in (0, 3, 9)], archive.slope(4)) == ([2, 2, 5], 2.0)


def test_a_long_front_is_thinned_and_then_not_called_proven(monkeypatch):
    monkeypatch.setattr(search, "MOST_ROWS", 2)
    monkeypatch.setattr(search, "LEAST_PLANS", 2)
    found = front(HOLLOW, "exact")
    assert (found.points, found.proven) == ([(1, 12), (3, 3)], False)


def test_a_search_that_runs_out_of_time_proves_nothing():
    assert not front(small_shop(0), "exact", Budget(seconds=1e-6)).proven


def test_ctrl_c_returns_the_front_so_far(monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(evolving, "wait", interrupted)
    found = front(HOLLOW, budget=Budget(seconds=200))
    assert (found.interrupted, found.points[0], found.points[-1]) == (True, (1, 12), (3, 3))


def test_with_nothing_left_to_plan_the_front_is_the_past():
    problem = make_problem(HOLLOW, solve(HOLLOW, "spt").schedule, [Replan(0.5)])
    assert front(problem, of="energy").points == [(1, 12)]


def test_a_margin_is_said_to_be_unused():
    with pytest.warns(InputWarning, match="a front uses no margin"):
        front(make_problem(HOLLOW, weights=Weights(margin=1)), budget=Budget(10))


@pytest.mark.parametrize(
    ("shop", "options", "message"),
    [
        (Shop({"J": [{"M": 1}]}), {}, "needs each machine's power"),
        (HOLLOW, {"of": "changes"}, "needs a plan to change"),
        (HOLLOW, {"of": "energi"}, "Did you mean 'energy'"),
        (HOLLOW, {"algorithm": "gasa"}, "by memetic or exact, not by 'gasa'"),
        (HOLLOW, {"seed": -1}, "the seed must be"),
    ],
)
def test_what_has_no_front_is_refused(shop, options, message):
    with pytest.raises(InputError, match=message):
        front(shop, **options)


def test_a_large_shop_gets_whole_searches_under_ever_looser_bounds(monkeypatch):
    monkeypatch.setattr("fjsp.solvers.memetic.solver.LARGE", 0)
    monkeypatch.setattr(search, "evolve", lambda *_: None)
    # Each of 40 jobs is quick on A, and takes half the energy on B. So each step that the end may wait saves some.
    shop = Shop({f"J{n}": [{"A": 1, "B": 2}] for n in range(40)}, power={"A": Power(4, 0), "B": Power(1, 0)})
    found = front(shop, budget=Budget(8_000))
    assert found.points == [(makespan, 160 - 2 * (makespan // 2)) for makespan in (27, 32, 46, 80)]
    assert found.evaluations <= 8_000


def test_in_a_plant_that_stays_late_short_searches_still_save_energy():
    plant = random_plant(60, 6, stream(1, "large plant 60"))
    jobs = {
        name: Job(job, *job.terms._replace(due=job.due and job.due // 2)) for name, job in plant.nominal_routes.items()
    }
    problem = make_problem(replace(plant, jobs=jobs))
    trade, rng = TimeAndEnergy(problem), np.random.default_rng(0)
    archive = Archive(first := trade.point(Breeder(problem).fresh(3_000, rng).member.timetable))
    assert first.late > problem.lateness.least
    errands = EnergyErrands(trade, Alarm())
    points = [point for _ in range(8) for point in errands.next(archive, rng)(500, rng).points]
    assert min(point.value for point in points if point.late <= first.late) < 0.99 * first.value


def test_a_long_repair_has_choices_of_a_few_changes():
    shop = generated(40, 10, 15, power=False)
    plan = solve(shop, budget=Budget(2_000)).schedule
    found = front(make_problem(shop, plan, [Breakdown(20, "M1", 80)]), budget=Budget(25_000))
    changes = [each.reordered for each in found.results]
    assert sum(0 < count <= 10 for count in changes) >= 2 and changes[-1] > 30


def test_under_a_bound_on_changes_cp_sat_starts_from_the_plan_that_it_is_given():
    shop = generated(4, 3, 3, power=False)
    problem = make_problem(shop, solve(shop, "spt").schedule, [Breakdown(0, "M1", 30)])
    repair = solve(problem, budget=Budget(2_000))
    assert repair.reordered > repair.moved > 0
    bounded = replace(problem, most_changes=repair.reordered)
    model = Formulation(bounded, problem.timetable(repair.schedule), repair.cost).model
    assert len(model.proto.solution_hint.vars) == len(model.proto.variables)
    solver = CpSolver()
    solver.parameters.fix_variables_to_their_hinted_value = True
    assert solver.solve(model) == OPTIMAL


def test_a_row_with_no_option_has_no_timetable():
    with pytest.raises(ValueError, match="operation 1 of J has no option for its row on Z"):
        make_problem(HOLLOW).timetable(Schedule([Entry("J", 1, "Z", 0, 1)]))
