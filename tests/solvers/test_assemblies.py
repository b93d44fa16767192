"""Each solver on small assemblies whose right plans are known."""

import numpy as np
import pytest

from fjsp import (
    Breakdown,
    Budget,
    Cancel,
    Changeover,
    Entry,
    Failures,
    InputWarning,
    Job,
    Operation,
    Schedule,
    Shop,
    Weights,
    hedge,
    make_problem,
    solve,
)
from fjsp.model.schedule import by_machine
from fjsp.simulation.floor import Strategy
from fjsp.simulation.runs import floor_of
from fjsp.solvers.exact.grid import needs_ticks
from fjsp.solvers.exact.plant_formulation import PlantFormulation
from fjsp.solvers.exact.pyjobshop import PyJobShop
from fjsp.solvers.paper.population import Population
from fjsp.solvers.paper.search import Search
from fjsp.solvers.rules.dispatch import Rule

NESTED = {"bolt": [{"M": 1}], "frame": Job([{"N": 1}], needs="bolt")}
FORKED = Job([Operation({"M": 2}, wait=5), Operation({"N": 3}, after=())], due=4)


def queue(result, machine="M"):
    return [row.job for row in by_machine(result.schedule.operations.values())[machine]]


def test_edd_gives_a_part_the_due_date_of_the_assembly_at_the_top():
    shop = Shop({"other": Job([{"M": 1}], due=9), **NESTED, "bike": Job([{"N": 1}], due=3, needs="frame")})
    assert queue(solve(shop, "edd")) == ["bolt", "other"]


def test_edd_gives_a_part_the_promised_end_of_its_assembly():
    shop = Shop({"other": [{"M": 1}], **NESTED})
    assert queue(solve(shop, Rule("edd", (("other", 5), ("bolt", 9), ("frame", 2))))) == ["bolt", "other"]


def test_mwkr_counts_the_assembly_as_work_left_in_its_part():
    assert queue(solve(Shop({"other": [{"M": 1.5}], **NESTED}), "mwkr")) == ["bolt", "other"]


@pytest.mark.parametrize("now", [None, 7])
def test_under_fifo_an_assembly_waits_from_when_its_last_part_comes(now):
    """The slow part starts first and comes at 6, after the other job."""
    jobs = {"X": [{"M": 10}], "slow": [{"N": 6}], "quick": [{"K": 1}]}
    shop = Shop({**jobs, "whole": Job([{"M": 1}], needs=["slow", "quick"]), "other": Job([{"M": 1}], release=4)})
    rows = ("X", 1, "M", 0, 10), ("slow", 1, "N", 0, 6), ("quick", 1, "K", 0, 1), ("whole", 1, "M", 10, 11)
    plan = Schedule(Entry(*row) for row in (*rows, ("other", 1, "M", 11, 12)))
    problem = make_problem(shop, plan, [Breakdown(now, "K", 8)]) if now else make_problem(shop)
    assert queue(solve(problem, "fifo")) == ["X", "other", "whole"]


def test_a_sequence_that_names_an_assembly_first_brings_its_parts_forward():
    shop = Shop({"other": [{"M": 5}], **NESTED, "bike": Job([{"N": 1}], needs=["frame", "bolt"])})
    search = Search(make_problem(shop), Budget(1), 0)
    search.evaluate(Population(np.zeros((1, 4), int), np.array([[3, 0, 2, 1]])))
    starts = {row.job: row.start for row in search.result().schedule.entries}
    assert starts == {"bolt": 0, "frame": 1, "bike": 2, "other": 1}


def test_a_timetable_survives_its_schedule_where_a_dated_job_has_two_ends():
    problem = make_problem(Shop({"forked": FORKED, "next": Job([{"M": 1}], needs="forked")}))
    table = Rule("edd").timetable(problem)
    assert table.start.tolist() == [0, 0, 7, 7]
    assert np.array_equal(problem.timetable(problem.schedule(table)), table)


def test_where_two_ends_join_is_no_work_of_no_time():
    problem = make_problem(Shop({"A": FORKED, "B": FORKED}, changeovers=[Changeover("A", "B", 1)]))
    assert (problem.objective.typical_time, needs_ticks(problem)) == (2.5, False)


def test_an_assemblys_due_date_bounds_the_horizon_of_its_undated_parts():
    problem = make_problem(Shop({"part": [{"M": 20}], "whole": Job([{"N": 1}], due=21, needs="part")}))
    assert PlantFormulation(problem, Rule("edd").timetable(problem), 0.0, for_tardiness=True).horizon == 22


def test_exact_counts_no_wait_before_work_that_a_cancellation_has_dropped():
    whole = [Operation({"M": 1}, wait=50), Operation({"M": 1}, needs="part")]
    shop = Shop({"part": [{"N": 1}], "whole": whole, "other": [{"M": 1}, {"N": 5}]})
    with pytest.warns(InputWarning, match="holds up whole"):
        problem = make_problem(shop, solve(shop, "mwkr").schedule, [Cancel(0, "part")])
    result = solve(problem, "exact", Budget(300))
    assert (result.optimal, result.makespan, result.makespan_bound) == (True, 6, 6)


@pytest.mark.parametrize("due", [None, 3])
def test_pyjobshop_gets_the_same_arcs(due):
    pytest.importorskip("pyjobshop")
    part = Job([{"M": 2}, Operation({"N": 3}, after=())], due=due)
    shop = Shop({"part": part, "whole": Job([{"M": 1}], due=due, needs="part")})
    result = solve(shop, PyJobShop(), Budget(seconds=10, workers=1))
    assert (result.makespan, result.tardiness, result.optimal) == (4, due and 1, None if due else True)


@pytest.mark.parametrize("algorithm", ["exact", "memetic"])
def test_a_margin_holds_for_each_end_of_a_job(algorithm):
    forked = Job([{"M": 2}, Operation({"N": 1}, after=())], due=6)
    shop = Shop({"other": [{"M": 3}, {"K": 9}], "forked": forked})
    problems = (make_problem(shop, weights=Weights(margin=margin)) for margin in (0, 3))
    plain, early = (solve(problem, algorithm, Budget(2000)) for problem in problems)
    assert (queue(plain), queue(early)) == (["other", "forked"], ["forked", "other"])


@pytest.mark.parametrize(("machine", "late_by"), [("M", 7), ("N", 3)])
def test_under_failures_a_job_ends_with_the_latest_of_its_ends_and_their_waits(machine, late_by):
    """The machine is down in 1.5–5.5. M's work then ends at 6 and its wait at 11. N's ends at 7, as M's wait does."""
    shop = Shop({"forked": FORKED})
    floor = floor_of(shop, solve(shop, "spt").schedule, {machine: Failures(1.5, 4, 0, 0)}, "resume", 0)
    assert floor.is_compiled
    assert floor.outcome(0) == floor.history(0, Strategy())[0]
    assert floor.outcome(0).late_by == {"forked": late_by}


def test_the_wait_after_an_end_that_is_past_still_counts_under_failures():
    shop = Shop({"forked": Job(FORKED)})
    plan = solve(make_problem(shop, solve(shop, "spt").schedule, [Breakdown(2.5, "M", 3)]), "right-shift").schedule
    floor = floor_of(shop, plan, {"N": Failures(99, 1, 0, 0)}, "resume", 0)
    assert (floor.is_compiled, floor.outcome(0).makespan) == (True, 7)


def test_hedging_takes_a_dated_job_with_two_ends():
    shop = Shop({"forked": FORKED, "next": Job([{"M": 1, "N": 1}], needs="forked")})
    found = hedge(shop, {"M": Failures(9, 2)}, "edd", Budget(50))
    assert (found.result.makespan, found.runs["tardiness"].min()) == (8, 3)
