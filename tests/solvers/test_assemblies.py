"""Each solver on small assemblies whose right plans are known."""

import numpy as np
import pytest

from fjsp import Breakdown, Budget, Entry, Job, Operation, Schedule, Shop, make_problem, solve
from fjsp.model.schedule import by_machine
from fjsp.solvers.paper.population import Population
from fjsp.solvers.paper.search import Search
from fjsp.solvers.rules.dispatch import Rule

NESTED = {"bolt": [{"M": 1}], "frame": Job([{"N": 1}], needs="bolt")}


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
    forked = Job([Operation({"M": 2}, wait=5), Operation({"N": 3}, after=())], due=4)
    problem = make_problem(Shop({"forked": forked, "next": Job([{"M": 1}], needs="forked")}))
    table = Rule("edd").timetable(problem)
    assert table.start.tolist() == [0, 0, 7, 7]
    assert np.array_equal(problem.timetable(problem.schedule(table)), table)
