"""A closer look at one shop, the stand-in or your own. One shop decides no claim."""

from collections.abc import Mapping
from functools import cached_property

import pandas as pd

from fjsp.campaign.records import Run
from fjsp.model.objective import Weights
from fjsp.model.result import Budget, Solver
from fjsp.model.schedule import Schedule
from fjsp.solvers.exact.solver import Exact
from fjsp.solvers.preparation import make_problem
from fjsp.study.paper import taguchi
from fjsp.study.paper.scenarios import losses
from fjsp.study.paper.setting import Study
from fjsp.study.paper.tables import cheapest, excess

HOME, SHOPS = "home shop", "other shops"


class HomeShop:
    """Its case is that of the paper's Table 7: the first machine lost."""

    def __init__(self, study: Study, plan: Schedule, solvers: Mapping[str, Solver]) -> None:
        self.study, self.solvers = study, solvers
        self.problems = study.repairs(plan, losses(study.shop, plan, study.p.lost)[:1])

    @cached_property
    def optimum(self) -> pd.DataFrame:
        return self.study.optima(self.problems)

    @cached_property
    def runs(self) -> pd.DataFrame:
        """They keep their convergence and diversity."""
        runs = self.study.repeat("Home shop", self.problems, self.solvers, detailed=True)
        best = cheapest(pd.concat([self.optimum, runs]))
        return runs.assign(shop=HOME, excess=excess(runs, best, self.study.p.weighting).round(10))


def with_home(runs: pd.DataFrame, home: pd.DataFrame) -> pd.DataFrame:
    """One table of both, whose first column tells them apart."""
    return pd.concat({SHOPS: runs, HOME: home}, names=["where"]).reset_index("where").reset_index(drop=True)


def factorial(study: Study) -> pd.DataFrame:
    return study.settings_runs("Factorial", taguchi.factorial(study.p.levels), study.seeds())


def weight_sweep(study: Study) -> pd.DataFrame:
    """The least-cost first plan as weight moves from time to energy, and between makespan and delay."""
    triples = [(0.7, 0.3, 0.0), (0.0, 0.3, 0.7), (0.3, 0.3, 0.4), (0.49, 0.02, 0.49)]
    triples += [(0.25, 0.5, 0.25), (0.15, 0.7, 0.15), (0.05, 0.9, 0.05), (0.01, 0.98, 0.01)]
    runs = (
        Run(
            make_problem(study.shop, weights=Weights(*triple)),
            Exact(),
            Budget(study.p.proof_effort),
            0,
            dict(zip(("makespan_weight", "energy_weight", "delay_weight"), triple, strict=True)),
        )
        for triple in sorted(triples, key=lambda triple: triple[1])
    )
    return study.campaign.run(runs, "Weights")
