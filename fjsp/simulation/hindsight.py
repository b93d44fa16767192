"""The best plan that is found for a run whose failures are all known from the start."""

from dataclasses import replace

import numpy as np

from fjsp.campaign.records import Call, Record, digest
from fjsp.model.problem import Problem
from fjsp.model.result import Budget
from fjsp.simulation.floor import Floor, Strategy
from fjsp.simulation.outcome import Outcome
from fjsp.solvers.hedging.search import Hedging

RESTARTS = 3


def hindsight(problem: Problem, floor: Floor, run: int, evaluations: int) -> Outcome:
    """`problem` is the first plan's. The plan that is found is carried out like any other, and checked."""
    horizon, rng = floor.outcome(run).makespan, np.random.default_rng([floor.seed, run])
    depth = 2 * floor.depth_until(horizon)
    search = Hedging(problem, floor.draws.by_machine(range(run, run + 1), depth), floor.policy, hindsight=True)
    start, budget = search.solution(floor.plan, waits=False), Budget(max(1, evaluations // RESTARTS))
    best = min((search.improved(start, budget, rng)[0] for _ in range(RESTARTS)), key=lambda each: each.cost[0])
    return replace(floor, plan=search.plan(best)).history(run, Strategy())[0]


def hindsight_call(problem: Problem, floor: Floor, run: int, evaluations: int) -> Call:
    return Call(
        _hindsight, (problem, floor, run, evaluations), digest(floor.identity, problem.objective, run, evaluations)
    )


def _hindsight(problem: Problem, floor: Floor, run: int, evaluations: int) -> Record:
    return {"outcomes": [hindsight(problem, floor, run, evaluations)]}
