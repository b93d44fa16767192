"""A first plan that expects failures, judged beside the ordinary one on failures that the search never saw."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, replace
from threading import Event
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd

from fjsp.campaign.estimates import estimate
from fjsp.campaign.records import Call, Record, digest
from fjsp.model.errors import InputError
from fjsp.model.failures import Failures
from fjsp.model.jobs import Job, Operation
from fjsp.model.objective import Weights
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Result, Solver
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import on_grid
from fjsp.simulation.draws import CHOOSING, SEARCHING
from fjsp.simulation.floor import Floor
from fjsp.simulation.runs import QUICK_RUNS, floor_of, mean_and_interval, outcome_table
from fjsp.solvers.hedging.search import Hedging, compile_kernels
from fjsp.solvers.memetic.run import POLL_SECONDS
from fjsp.solvers.memetic.solver import DEFAULT_SECONDS
from fjsp.solvers.planning import solve
from fjsp.solvers.preparation import make_problem
from fjsp.solvers.registry import DEFAULT

PADDED = 0.3  # of the second search's budget, for a plan of the shop with its mean times under failures
MOST_STRETCH = 20  # of an operation's time, in that shop
SEARCH_RUNS, FEWEST_RUNS = 256, 30
_SAMPLE_EFFORT, _SAMPLE_CELLS = 20_000_000, 5_000_000  # larger shops get fewer runs
_COMPARED = ("cost", "makespan", "energy", "tardiness")


@dataclass(frozen=True, eq=False)
class Hedge:
    """Each table has a row for each run, on the same fresh failures under right-shift."""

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
        """`gains` is true only if the 95% interval of the paired gain lies above 0."""
        gain = self.ordinary_runs - self.runs
        summary: dict[str, Any] = {"runs": len(gain), "is_ordinary": self.is_ordinary, "aim": self.aim}
        summary["gains"] = bool(estimate(gain[self.aim]).interval()[0] > 0)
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
    policy: str = "restart",
) -> Hedge:
    """Look for the least mean cost under right-shift. The ordinary plan and that search each get the budget."""
    problem, budget = make_problem(shop, weights=weights), budget or Budget()
    floor_of(shop, solve(problem, "edd").schedule, failures, policy, seed).draws  # noqa: B018 (refuses before the wait)
    ordinary = solve(problem, algorithm, budget, seed)
    return hedged(problem, floor_of(shop, ordinary.schedule, failures, policy, seed), ordinary, algorithm, budget)


def hedged(
    problem: Problem, floor: Floor, ordinary: Result, algorithm: str | Solver, budget: Budget, runs: int = QUICK_RUNS
) -> Hedge:
    """`floor` holds the ordinary plan. The candidates are chosen among on a second sample, and judged on a third."""
    runs = int(np.clip(_SAMPLE_EFFORT // floor.effort, min(runs, FEWEST_RUNS), runs))
    before, result = _sampled(problem, floor, runs), ordinary
    if not ordinary.interrupted:
        compile_kernels()
        started = perf_counter()
        plans, made, interrupted = _candidates(problem, floor, algorithm, budget, float(before["makespan"].max()))
        seconds, first = perf_counter() - started, ordinary.tardiness_first

        def rank(plan: Schedule) -> tuple[float, float]:
            with suppress(InputError):  # its work may be unable to end
                table = _sampled(problem, replace(floor, plan=plan, sample=CHOOSING), runs)
                return table["tardiness"].mean() if first else 0.0, table["cost"].mean()
            return np.inf, np.inf

        best = min(dict.fromkeys([floor.plan, *plans]), key=rank)
        result = replace(
            ordinary if best is floor.plan else Result.of(problem, best),
            evaluations=(ordinary.evaluations or 0) + made,
            search_seconds=ordinary.search_seconds + seconds,
            interrupted=interrupted,
        )
    is_new = result.schedule is not floor.plan
    return Hedge(
        result, ordinary, _sampled(problem, replace(floor, plan=result.schedule), runs) if is_new else before, before
    )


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


def _candidates(
    problem: Problem, floor: Floor, algorithm: str | Solver, budget: Budget, horizon: float
) -> tuple[list[Schedule], int, bool]:
    """The padded plan, and what annealing makes of it and of the ordinary one. Also the effort, and any Ctrl-C."""
    budget, draws = budget.or_default(seconds=DEFAULT_SECONDS), replace(floor, sample=SEARCHING).draws
    padded = solve(
        make_problem(_padded(floor), weights=problem.objective.weights), algorithm, _part(budget, PADDED), floor.seed
    )
    depth = int(draws.usual_depth * max(1.0, horizon / max(floor.plan.makespan, 1e-4)))
    runs = int(np.clip(_SAMPLE_CELLS // (depth * len(floor.shop.machines)), 1, SEARCH_RUNS))
    search = Hedging(problem, draws.by_machine(range(runs), depth), floor.policy)
    starts, stop = [search.solution(floor.plan), search.solution(padded.schedule, waits=False)], Event()
    share = _part(budget, (1 - PADDED) / 2)
    if budget.workers > 1 and share.seconds:
        share = replace(share, seconds=2 * share.seconds)
    with ThreadPoolExecutor(min(2, budget.workers)) as threads:
        rngs = np.random.default_rng(floor.seed).spawn(0 if padded.interrupted else 2)
        jobs = [threads.submit(search.improved, s, share, rng, stop) for s, rng in zip(starts, rngs, strict=False)]
        try:
            while wait(jobs, POLL_SECONDS).not_done:
                pass
        except KeyboardInterrupt:
            stop.set()
    found = [job.result() for job in jobs]
    plans = [search.plan(solution) for solution in (starts[1], *(solution for solution, _ in found))]
    return plans, (padded.evaluations or 0) + sum(made for _, made in found), padded.interrupted or stop.is_set()


def _part(budget: Budget, share: float) -> Budget:
    evaluations = budget.evaluations and max(1, int(share * budget.evaluations))
    return Budget(evaluations, budget.seconds and share * budget.seconds, budget.workers)


def _padded(floor: Floor) -> Shop:
    def time(machine: str, length: float) -> float:
        each = floor.failures.get(machine)
        return on_grid(min(each.mean_time(length, floor.policy), MOST_STRETCH * length)) if each else length

    def steps(job: Job) -> list[Operation]:
        return [Operation({m: time(m, length) for m, length in op.items()}, op.setup, op.family) for op in job]

    return replace(floor.shop, jobs={name: Job(steps(job), *job.terms) for name, job in floor.shop.routes.items()})
