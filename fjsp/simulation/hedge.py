"""A first plan that expects failures, judged beside the ordinary one on failures that the search never saw."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd

from fjsp.campaign.estimates import estimate
from fjsp.campaign.records import Call, Record, digest
from fjsp.model.backlog import checked_policy
from fjsp.model.errors import InputError
from fjsp.model.failures import Failures, by_failing_machine
from fjsp.model.objective import Weights
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Result, Solver
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.simulation.candidates import candidates
from fjsp.simulation.draws import CHOOSING
from fjsp.simulation.floor import Floor
from fjsp.simulation.results import mean_and_interval, outcome_table
from fjsp.simulation.runs import QUICK_RUNS, floor_of
from fjsp.solvers.hedging.search import compile_kernels
from fjsp.solvers.margin import margin_rank
from fjsp.solvers.planning import solve
from fjsp.solvers.preparation import make_problem
from fjsp.solvers.registry import DEFAULT

FEWEST_RUNS = 30
_SAMPLE_EFFORT = 20_000_000  # larger shops get fewer runs
_COMPARED = ("cost", "makespan", "energy", "tardiness")


@dataclass(frozen=True, eq=False)
class Hedge:
    """Each table has a row for each run, on the same fresh failures under right-shift.

    The ordinary plan's is all NaN if its work cannot end.
    """

    result: Result
    ordinary: Result
    runs: pd.DataFrame
    ordinary_runs: pd.DataFrame

    @property
    def is_ordinary(self) -> bool:
        return self.result.schedule == self.ordinary.schedule

    @property
    def aim(self) -> str:
        """The figure that decides."""
        is_late = self.result.tardiness_first and (self.runs["tardiness"] != self.ordinary_runs["tardiness"]).any()
        return "tardiness" if is_late else "cost"

    def summary(self) -> dict[str, Any]:
        """`gains` is true only if the 95% interval of the paired gain lies above 0, or only this plan can end."""
        gain = self.ordinary_runs - self.runs
        summary: dict[str, Any] = {"runs": len(gain), "is_ordinary": self.is_ordinary, "aim": self.aim}
        summary["gains"] = bool(gain["cost"].isna().all() or estimate(gain[self.aim]).interval()[0] > 0)
        for name, table in (("plan", self.runs), ("ordinary", self.ordinary_runs), ("gain", gain)):
            summary[name] = {k: v for figure in _COMPARED for k, v in mean_and_interval(figure, table[figure]).items()}
        for name, result in (("plan", self.result), ("ordinary", self.ordinary)):
            summary[name] |= {f"{figure}_without_failures": getattr(result, figure) for figure in _COMPARED}
        return summary


def hedge(
    shop: Shop,
    failures: Mapping[str, Failures],
    algorithm: str | Solver = DEFAULT,
    budget: Budget | None = None,
    seed: int = 0,
    *,
    weights: Weights | None = None,
    policy: str = "pieces",
    now: float | None = None,
) -> Hedge:
    """Look for the least mean cost under right-shift. The ordinary plan and that search each get the budget."""
    problem = make_problem(shop, weights=weights, policy=checked_policy(policy), now=now)
    return hedge_of(problem, failures, algorithm, budget or Budget(), seed, policy)


def hedge_of(
    problem: Problem, failures: Mapping[str, Failures], algorithm: str | Solver, budget: Budget, seed: int, policy: str
) -> Hedge:
    if not problem.backlog.pending:
        raise InputError("all work is done or running, so there is no plan to choose. Leave out the failures")
    failures = by_failing_machine(problem.backlog.shop, failures)
    ordinary = solve(problem, algorithm, budget, seed)
    floor = floor_of(problem.backlog.shop, ordinary.schedule, failures, policy, seed)
    return hedged(problem, floor, ordinary, algorithm, budget)


def hedged(
    problem: Problem, floor: Floor, ordinary: Result, algorithm: str | Solver, budget: Budget, runs: int = QUICK_RUNS
) -> Hedge:
    """`floor` holds the ordinary plan. The candidates are chosen among on a second sample, and judged on a third."""
    runs = int(np.clip(_SAMPLE_EFFORT // floor.effort, min(runs, FEWEST_RUNS), runs))
    before, result = _if_it_ends(problem, floor, runs), ordinary
    if not ordinary.interrupted:
        compile_kernels()
        started, horizon = perf_counter(), 3 * ordinary.makespan if before is None else before["makespan"].max()
        plans, made, interrupted = candidates(problem, floor, algorithm, budget, float(horizon))
        plans, seconds = [floor.plan, *plans], perf_counter() - started

        def rank(plan: Schedule) -> tuple[float, ...]:
            table = _if_it_ends(problem, replace(floor, plan=plan, sample=CHOOSING), runs)
            if table is None:
                return np.inf, np.inf
            late = table["tardiness"].mean() if ordinary.tardiness_first else 0.0
            return late, *margin_rank(problem, plan, table["cost"].mean())

        best = min((plan for at, plan in enumerate(plans) if plan not in plans[:at]), key=rank)
        result = replace(
            ordinary if best is floor.plan else Result.of(problem, best),
            evaluations=(ordinary.evaluations or 0) + made,
            search_seconds=ordinary.search_seconds + seconds,
            interrupted=interrupted,
        )
    if before is not None and result.schedule is floor.plan:
        return Hedge(result, ordinary, before, before)
    after = _sampled(problem, replace(floor, plan=result.schedule), runs)
    return Hedge(result, ordinary, after, after * np.nan if before is None else before)


def _if_it_ends(problem: Problem, floor: Floor, runs: int) -> pd.DataFrame | None:
    with suppress(InputError):
        return _sampled(problem, floor, runs)
    return None


def hedge_call(problem: Problem, floor: Floor, evaluations: int, runs: int) -> Call:
    """Its record has the mean figures of both plans, and their figures without failures."""
    return Call(
        _hedge, (problem, floor, evaluations, runs), digest(floor.identity, problem.objective, evaluations, runs)
    )


def _hedge(problem: Problem, floor: Floor, evaluations: int, runs: int) -> Record:
    found = hedged(problem, floor, Result.of(problem, floor.plan), DEFAULT, Budget(evaluations), runs)
    if found.result.interrupted:
        raise KeyboardInterrupt
    record: Record = {}
    for prefix, table, result in (("", found.runs, found.result), ("ordinary_", found.ordinary_runs, found.ordinary)):
        for name in ("cost", "makespan", "energy"):
            record |= {f"{prefix}{name}": table[name].mean(), f"{prefix}{name}_without_failures": getattr(result, name)}
    return record


def _sampled(problem: Problem, floor: Floor, runs: int) -> pd.DataFrame:
    outcomes, cost = [floor.outcome(run) for run in range(runs)], problem.objective.cost
    return outcome_table(outcomes).assign(cost=[cost(o.makespan, o.energy, late=o.tardiness or 0) for o in outcomes])
