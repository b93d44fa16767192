"""Compare solvers, your own included, on the same problems, seeds and budget."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from fjsp.campaign.records import Run
from fjsp.campaign.runner import Campaign
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Solver
from fjsp.solvers.paper.search import PAPER_EVALUATIONS
from fjsp.solvers.registry import find_solver


def compare(
    problems: Mapping[str, Problem],
    solvers: Mapping[str, str | Solver],
    seeds: Iterable[int] = range(10),
    budget: Budget | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    store: str | Path | None = None,
) -> pd.DataFrame:
    """A row for each problem, solver and seed. With a `store` folder, a killed campaign resumes."""
    seeds, budget = [int(seed) for seed in seeds], budget or Budget(PAPER_EVALUATIONS)
    runs = (
        Run(problem, find_solver(solver), budget, seed, {"problem": name, "algorithm": algorithm})
        for name, problem in problems.items()
        for algorithm, solver in solvers.items()
        for seed in seeds
    )
    return Campaign(workers, scheduler, Path(store) if store else None).run(runs)
