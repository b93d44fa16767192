"""The plans that the study's breakdowns hit.

A trial's cases must not change whenever `memetic` is improved. So the plans that it made for the default shops are
inputs, in `data/first_plans.csv`. For any other shop, weights or effort, `memetic` makes one.
"""

import csv
import hashlib
import json
from collections.abc import Sequence
from dataclasses import astuple
from functools import cache

from fjsp.campaign.records import Run
from fjsp.campaign.runner import Campaign
from fjsp.io.bundled import DATA
from fjsp.model.arrays import Timetable, ints
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Result
from fjsp.model.schedule import Schedule
from fjsp.solvers.memetic.solver import memetic

FIRST_PLANS = DATA / "first_plans.csv"


def moves_for(problem: Problem, each: int) -> Budget:
    return Budget(max(1, each * len(problem.tasks.job)))


def first_plans(campaign: Campaign, title: str, problems: Sequence[Problem], moves_each: int) -> list[Schedule]:
    stored = [_stored_plan(problem, moves_each) for problem in problems]
    missing = [problem for problem, plan in zip(problems, stored, strict=True) if plan is None]
    runs = [Run(problem, memetic, moves_for(problem, moves_each), 0, detailed=True) for problem in missing]
    made = iter(campaign.run(runs, title)["schedule"] if runs else ())
    return [plan or next(made) for plan in stored]


def plan_key(problem: Problem, moves_each: int) -> str:
    """A digest of all that the first plan of a paper's shop depends on."""
    shop, tasks, weights = problem.backlog.shop, problem.tasks, problem.objective.weights
    arrays = tasks.first_op, tasks.first_option, tasks.machine, tasks.duration, tasks.job_ready
    powers = [float(value) for power in (shop.power or {}).values() for value in astuple(power)]
    shares = [float(share) for share in (weights.makespan, weights.energy, weights.delay)]
    content = [[array.tolist() for array in arrays], tasks.step, powers, shares, moves_each]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:16]


def _stored_plan(problem: Problem, moves_each: int) -> Schedule | None:
    row = _stored().get(plan_key(problem, moves_each)) if problem.backlog.is_plain else None
    if row is None:
        return None
    choices, starts = (ints([int(word) for word in row[column].split()]) for column in ("choices", "starts"))
    timetable = Timetable(problem.tasks.first_option[:-1] + choices, starts)
    return Result.of(problem, problem.schedule(timetable)).schedule


@cache
def _stored() -> dict[str, dict[str, str]]:
    with FIRST_PLANS.open(encoding="utf-8", newline="") as file:
        return {row["key"]: row for row in csv.DictReader(file)}
