"""Workers in every solver: one thing at a time, setters for the set-up alone, hours in common, and absences."""

from dataclasses import replace

import pytest

from fjsp import (
    Breakdown,
    Budget,
    Changeover,
    Closed,
    Entry,
    InputError,
    InputWarning,
    Job,
    Operation,
    Power,
    Replan,
    Result,
    Schedule,
    Shop,
    Staff,
    Weights,
    make_problem,
    reschedule,
    solve,
)
from fjsp.model.errors import ScheduleError
from fjsp.model.submission import scored
from fjsp.solvers.exact.pyjobshop import PyJobShop
from fjsp.solvers.registry import ALGORITHMS

BRIEF = Budget(400)
EVERY = sorted(ALGORITHMS.keys() - {"right-shift"})
TWO_MACHINES = Shop({"P": [{"M": 4}], "Q": [{"N": 3}]}, staff=[Staff("W")])
SET_UP = Shop(
    {"P": [Operation({"M": 5}, setup=2)], "Q": [Operation({"N": 5}, setup=2)]}, staff=[Staff("S", only="setup")]
)


def rows(schedule, *statuses):
    return sorted((*row[:1], *row[2:5], row.worker) for row in schedule.having(*statuses))


def plan_of(*work):
    return Schedule(tuple(Entry(job, 1, *row).with_worker(worker) for job, worker, *row in work))


def repaired(shop, plan, event, algorithm="memetic", **options):
    return reschedule(shop, plan, [event], algorithm, BRIEF, **options)[0].result


@pytest.mark.parametrize("algorithm", EVERY)
def test_a_worker_does_one_thing_at_a_time(algorithm):
    assert solve(TWO_MACHINES, algorithm, BRIEF).makespan == 4 + 3


@pytest.mark.parametrize("algorithm", EVERY)
def test_a_setter_is_needed_for_the_set_up_alone(algorithm):
    result = solve(SET_UP, algorithm, BRIEF)
    assert sorted(row[2:] for row in rows(result.schedule, "setup")) == [(0, 2, "S"), (2, 4, "S")]
    assert sorted(row[2:] for row in rows(result.schedule, "planned")) == [(2, 7, ""), (4, 9, "")]


def test_the_bound_on_tardiness_counts_the_workers_hours():
    shop = Shop({"P": Job([{"M": {"Quick": 1, "Slow": 6}}], due=0)}, closed=[Closed(0, 4, "Quick")])
    assert make_problem(shop).objective.tardiness.low == 4 + 1


def test_the_bound_counts_the_workers_load():
    result = solve(TWO_MACHINES, budget=BRIEF)
    assert (result.makespan_bound, result.optimal) == (7, True)


@pytest.mark.parametrize("algorithm", ["memetic", "exact", "edd"])
def test_a_set_up_may_end_long_before_its_part_comes(algorithm):
    shop = replace(SET_UP, jobs={name: Job(job, release=10) for name, job in SET_UP.jobs.items()})
    result = solve(shop, algorithm, BRIEF)
    assert sorted(row[2:4] for row in rows(result.schedule, "setup")) == [(6, 8), (8, 10)]
    assert result.makespan == 15


@pytest.mark.parametrize("algorithm", ["memetic", "exact"])
@pytest.mark.parametrize("idle", [(1, 5), (5, 1)])
def test_the_machine_that_is_dearer_to_keep_on_is_set_up_last(algorithm, idle):
    jobs = {name: Job(job, release=10) for name, job in SET_UP.jobs.items()}
    shop = replace(SET_UP, jobs=jobs, power={"M": Power(0, idle[0]), "N": Power(0, idle[1])})
    assert solve(make_problem(shop, weights=Weights(1, 0.01, 0)), algorithm, BRIEF).energy == 4 * 1 + 2 * 5


@pytest.mark.parametrize("algorithm", ["memetic", "exact"])
def test_the_order_on_a_machine_spares_the_setter(algorithm):
    jobs = {name: Job([{"M": 1}], family=name[0]) for name in ("F1", "G1", "F2", "G2")}
    changeovers = [Changeover("F", "G", 5), Changeover("G", "F", 9)]
    result = solve(Shop(jobs, changeovers=changeovers, staff=SET_UP.staff), algorithm, BRIEF)
    assert [row[1:] for row in rows(result.schedule, "setup")] == [("M", 2, 7, "S")]


@pytest.mark.parametrize("algorithm", ["memetic", "exact", "improved-ica"])
def test_the_quick_worker_goes_where_that_saves_most(algorithm):
    shop = Shop({"P": [{"M": {"Quick": 2, "Slow": 9}}], "Q": [{"N": {"Quick": 3, "Slow": 4}}]})
    assert rows(solve(shop, algorithm, BRIEF).schedule, "planned") == [
        ("P", "M", 0, 2, "Quick"),
        ("Q", "N", 0, 4, "Slow"),
    ]


@pytest.mark.parametrize("algorithm", ["memetic", "exact", "edd", "gasa"])
def test_work_pauses_while_its_machine_or_its_worker_is_closed_and_the_machine_idles(algorithm):
    closed = [Closed(1, 3, "M"), Closed(2, 6, "W")]
    shop = Shop({"P": Job([{"M": 2}], due=0)}, staff=[Staff("W")], closed=closed, power={"M": Power(10, 1)})
    result = solve(shop, algorithm, BRIEF)
    assert (rows(result.schedule, "planned"), result.energy) == ([("P", "M", 0, 7, "W")], 10 * 2 + (6 - 3))


def test_an_absence_scraps_nothing_and_another_worker_takes_over():
    shop = Shop({"P": [{"M": {"A": 10, "B": 20}}]})
    plan, absence = plan_of(("P", "A", "M", 0, 10)), Breakdown(6, "A", 30)
    taken_over, shifted = (repaired(shop, plan, absence, each, policy="restart") for each in ("memetic", "right-shift"))
    assert (rows(taken_over.schedule, "planned"), taken_over.moved) == ([("P", "M", 6, 6 + 0.4 * 20, "B")], 1)
    assert (rows(shifted.schedule, "planned"), shifted.moved) == ([("P", "M", 30, 34, "A")], 0)


def test_a_set_up_goes_on_where_an_absence_stopped_it():
    shop = Shop({"P": [Operation({"M": 1}, setup=5)]}, staff=[Staff("S", only="setup"), Staff("T", only="setup")])
    plan = plan_of(("P", "S", "M", 0, 5, "setup"), ("P", "", "M", 5, 6))
    assert rows(repaired(shop, plan, Breakdown(3, "S")).schedule, "setup") == [
        ("P", "M", 0, 3, "S"),
        ("P", "M", 3, 5, "T"),
    ]


def test_right_shift_keeps_the_machine_of_a_worker_who_never_returns():
    shop = Shop({"P": [{"M": 5, "N": 1}]}, staff=[Staff("A"), Staff("B")])
    result = repaired(shop, plan_of(("P", "A", "M", 2, 7)), Breakdown(1, "A"), "right-shift")
    assert rows(result.schedule, "planned") == [("P", "M", 2, 7, "B")]


def test_right_shift_says_that_a_machine_has_lost_its_workers():
    shop = Shop({"P": [{"M": 5, "N": 1}]}, staff=[Staff("A", "M")])
    with pytest.raises(InputError, match="planned on M, which has nobody left for it"):
        repaired(shop, plan_of(("P", "A", "M", 2, 7)), Breakdown(1, "A"), "right-shift")


def test_work_that_nobody_can_take_over_is_refused():
    with pytest.raises(InputError, match="P operation 1 can only run on M, where nobody takes over from W"):
        repaired(TWO_MACHINES, plan_of(("P", "W", "M", 3, 7), ("Q", "W", "N", 0, 3)), Breakdown(3, "W"))


@pytest.mark.parametrize("algorithm", ["memetic", "exact", "edd", "gasa"])
def test_frozen_work_keeps_its_place_in_its_workers_day(algorithm):
    shop = replace(TWO_MACHINES, jobs={"P": Job([{"M": 4}], due=9), "Q": Job([{"N": 3}], due=4)})
    plan = plan_of(("P", "W", "M", 1, 5), ("Q", "W", "N", 5, 8))
    assert repaired(shop, plan, Replan(0), algorithm, freeze=2).tardiness >= 4 + 3 - 4
    assert repaired(shop, plan, Replan(0), algorithm).tardiness == 0


def test_a_pin_keeps_its_time_with_another_worker_if_its_own_is_absent():
    shop = Shop({"P": [{"M": {"A": 2, "B": 1, "C": 9}}], "Q": [{"N": {"B": 6}}]})
    plan = plan_of(("P", "A", "M", 4, 6, "pinned"), ("Q", "B", "N", 0, 6))
    assert rows(repaired(shop, plan, Breakdown(1, "A", 20)).schedule, "pinned") == [("P", "M", 4, 13, "C")]


def test_a_pin_is_released_if_its_setter_cannot_be_done_in_time():
    plan = plan_of(("P", "S", "M", 2, 4, "setup"), ("P", "", "M", 4, 9, "pinned"))
    with pytest.warns(InputWarning, match="the pin of P operation 1 at 4 is released"):
        result = repaired(replace(SET_UP, jobs={"P": SET_UP.jobs["P"]}, machines=["M"]), plan, Breakdown(1, "S", 3))
    assert rows(result.schedule, "planned") == [("P", "M", 5, 10, "")]


@pytest.mark.parametrize(("stability", "worker"), [(0, "Quick"), (100, "Slow")])
def test_a_change_of_worker_has_the_price_of_a_move(stability, worker):
    shop, plan = Shop({"P": [{"M": {"Quick": 9, "Slow": 10}}]}), plan_of(("P", "Slow", "M", 1, 11))
    for algorithm in ("memetic", "exact"):
        result = repaired(shop, plan, Replan(1), algorithm, weights=Weights(stability=stability))
        assert result.schedule.operations["P", 1].worker == worker


def test_a_timetable_and_its_schedule_are_each_others_inverse():
    shop = replace(SET_UP, jobs={**SET_UP.jobs, "R": [{"M": {"A": 2, "B": 1}}]})
    problem = make_problem(shop)
    result = solve(problem, budget=BRIEF)
    assert problem.schedule(problem.timetable(result.schedule)) == result.schedule
    assert scored(problem, result.schedule).rank == result.rank


def test_a_solver_that_knows_no_workers_is_refused():
    def mine(problem, budget, seed):
        return Result.of(problem, problem.with_work([Entry("P", 1, "M", 0, 4), Entry("Q", 1, "N", 0, 3)]))

    with pytest.raises(ScheduleError, match="P operation 1 needs a worker to run M"):
        solve(TWO_MACHINES, mine)


def test_pyjobshop_has_operators_and_refuses_setters():
    pytest.importorskip("pyjobshop")
    assert solve(TWO_MACHINES, PyJobShop(), Budget(seconds=5)).makespan == 7
    with pytest.raises(InputError, match="without waits, travel, suppliers or setters"):
        solve(SET_UP, PyJobShop(), Budget(seconds=5))
