"""Shops with their plans and breakdowns, and runs on them."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from fjsp.campaign.records import Run
from fjsp.model.result import Budget, Solver
from fjsp.solvers.memetic.solver import memetic
from fjsp.solvers.preparation import make_problem
from fjsp.study.paper.setting import Study
from fjsp.study.protocol.strata import PAPERS_PROTOCOL, Subject, breakdown, timing
from fjsp.study.sources.first_plans import first_plans, moves_for
from fjsp.study.sources.generate import stream

PLAN_MOVES = 200  # for each operation. memetic makes the first plans, so that no contestant's habits shape them


class Entrant(NamedTuple):
    """A solver as it takes part: `labels` are the first columns of its rows."""

    labels: dict[str, object]
    solver: Solver
    evaluations: int


class InstanceSet:
    def __init__(self, study: Study, title: str, subjects: Sequence[Subject]) -> None:
        self.study, self.title, self.subjects = study, title, subjects

    @cached_property
    def cases(self) -> pd.DataFrame:
        """A row for each breakdown, with the problem of repairing it."""
        p, rows = self.study.p, []
        firsts = [make_problem(subject.shop, weights=p.weighting) for subject in self.subjects]
        plans = first_plans(self.study.campaign, f"{self.title}: first plans", firsts, PLAN_MOVES)
        for (name, shop, kinds, stratum), plan in zip(self.subjects, plans, strict=True):
            for kind in kinds:
                failure = breakdown(shop, plan, kind, stream(p.seed, name + kind))
                rows.append(
                    {
                        "case": f"{name}: {kind}",
                        "shop": name,
                        "jobs": len(shop.jobs),
                        "machines": len(shop.machines),
                        "operations": shop.operation_count,
                        "size": "{} × {}".format(*stratum.size) if stratum else None,
                        "flexibility": stratum.flexibility if stratum else None,
                        "kind": kind,
                        "timing": timing(kind),
                        "papers_protocol": stratum == PAPERS_PROTOCOL,
                        "stratum": str(stratum),
                        "breakdown": str(failure),
                        "problem": make_problem(shop, plan, [failure], weights=p.weighting, policy=p.policy),
                    }
                )
        return pd.DataFrame(rows)


def play(
    study: Study, title: str, cases: pd.DataFrame, entrants: Sequence[Entrant], seeds: Iterable[int]
) -> pd.DataFrame:
    """Every entrant on every case, with the same seeds."""
    seeds = list(seeds)
    runs = (
        Run(case.problem, solver, Budget(evaluations), seed, {"shop": case.shop, "case": case.case, **labels})
        for case in cases.itertuples()
        for labels, solver, evaluations in entrants
        for seed in seeds
    )
    return study.campaign.run(runs, title)


def best_searches(study: Study, cases: pd.DataFrame) -> pd.DataFrame:
    """memetic's long search of each case, for the best plan known."""
    runs = (
        Run(case.problem, memetic, moves_for(case.problem, study.p.reference_moves), 0, {"case": case.case})
        for case in cases.itertuples()
    )
    return study.campaign.run(runs, "Best plans")


def right_shifts(study: Study, cases: pd.DataFrame) -> pd.DataFrame:
    shifts = study.right_shifts(dict(zip(cases["case"], cases["problem"], strict=True)))
    return shifts.assign(shop=shifts["case"].map(cases.set_index("case")["shop"]))
