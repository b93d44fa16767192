"""What the paper's experiments share: the shop, the algorithms, the seeds and the first plan."""

import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from fjsp.campaign.records import Run
from fjsp.campaign.runner import Campaign
from fjsp.io.bundled import DATA, STANDIN_POWER, STANDIN_SHOP
from fjsp.io.shop_files import Reading, read_in_full, read_shop
from fjsp.model.errors import warn
from fjsp.model.events import Breakdown
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Solver
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.solvers.exact.solver import Exact
from fjsp.solvers.memetic.solver import memetic
from fjsp.solvers.paper.ica import AS_WRITTEN, ICA
from fjsp.solvers.preparation import make_problem
from fjsp.solvers.redating import without_due_dates
from fjsp.solvers.rules.right_shift import obstacle, right_shift
from fjsp.study.paper import taguchi
from fjsp.study.paper.tables import measured_in
from fjsp.study.parameters import Parameters

IMPROVED_ICA, ICA_AS_WRITTEN, RIGHT_SHIFT = "improved-ica", "improved-ica-as-written", "right-shift"
Problems = Mapping[str, Problem]


class Study:
    def __init__(self, parameters: Parameters) -> None:
        self.p = p = parameters
        self.campaign = Campaign(p.workers, p.scheduler, Path(p.out, ".runs"), p.reuse)

    @cached_property
    def shop(self) -> Shop:
        """The study is about the paper's cost alone, so due dates are left out."""
        p = self.p
        if not p.shop:
            return read_shop(STANDIN_SHOP, p.power or STANDIN_POWER, encoding=p.encoding)
        shop = self.read(p.shop, p.power)
        if shop.has_due_dates:
            warn(f"{p.shop}: the study compares makespan and energy, so due dates are not used. 07_your_shop uses them")
            return without_due_dates(shop)
        return shop

    def read(self, path: str, power: str | None = None) -> Shop:
        reading = self.reading(path, power)
        reading.report_unknown_jobs()
        return reading.shop

    def reading(self, path: str, power: str | None = None) -> Reading:
        """The user's shop. The terminal says what was understood."""
        reading = read_in_full(path, power, self.p.reading_options, self.p.encoding)
        print(reading.line, file=sys.stderr, flush=True)
        return reading

    @property
    def is_standin(self) -> bool:
        return self.p.shop is None

    @property
    def label(self) -> str:
        shop = f"the shop in {Path(self.p.shop).name}" if self.p.shop else "the synthetic stand-in"
        return f"{shop} with the powers in {Path(self.p.power).name}" if self.p.power else shop

    @property
    def time_unit(self) -> str:
        return "min" if self.is_standin else ""

    @property
    def units(self) -> dict[str, str]:
        return {"makespan": "min", "delay": "min", "energy": "J"} if self.is_standin else {}

    @property
    def objectives(self) -> list[str]:
        return ["makespan", "energy", "delay"] if self.shop.power else ["makespan", "delay"]

    @property
    def measure(self) -> str:
        return measured_in(self.p.weighting, bool(self.shop.power))

    @cached_property
    def problem(self) -> Problem:
        """The first plan's."""
        return make_problem(self.shop, weights=self.p.weighting)

    def seeds(self, count: int | None = None, after: int = 0) -> range:
        return range(self.p.seed + after, self.p.seed + after + (count or self.p.runs))

    def repeat(
        self,
        title: str,
        problems: Problems,
        solvers: Mapping[str, Solver],
        seeds: Iterable[int] | None = None,
        evaluations: int | None = None,
        detailed: bool = False,
    ) -> pd.DataFrame:
        """A row for each case, algorithm and seed, all at one budget."""
        budget, seeds = Budget(evaluations or self.p.evaluations), list(seeds or self.seeds())
        runs = (
            Run(problem, solver, budget, seed, {"case": case, "algorithm": name}, detailed)
            for case, problem in problems.items()
            for name, solver in solvers.items()
            for seed in seeds
        )
        return self.campaign.run(runs, title)

    def settings_runs(self, title: str, settings: pd.DataFrame, seeds: Iterable[int]) -> pd.DataFrame:
        """The improved ICA's first plans, at each row's levels."""
        budget, factors = Budget(self.p.evaluations), list(self.p.levels)
        runs = (
            Run(self.problem, adjusted(self.p.ica, {name: row[name] for name in factors}), budget, seed, row)
            for row in settings.to_dict("records")
            for seed in seeds
        )
        return self.campaign.run(runs, title)

    @cached_property
    def ica(self) -> ICA:
        """The improved ICA, at the given settings or else, with `tuned`, at the L9 array's best levels."""
        if not self.p.tuned:
            return self.p.ica
        runs = self.settings_runs("Tuning", taguchi.l9(self.p.levels), self.seeds(self.p.tuning_runs))
        return adjusted(self.p.ica, taguchi.best_levels(runs))

    @property
    def ica_as_written(self) -> ICA:
        return adjusted(self.ica, AS_WRITTEN)

    @property
    def contestants(self) -> dict[str, Solver]:
        """The paper's three, with the improved ICA under both the conventional and the generous reading."""
        return {**self.p.rivals, ICA_AS_WRITTEN: self.ica_as_written, IMPROVED_ICA: self.ica}

    @property
    def algorithms(self) -> dict[str, Solver]:
        """The paper's three, in the order of its Table 6."""
        return {**self.p.rivals, IMPROVED_ICA: self.ica}

    def first_plans(self, count: int | None = None) -> pd.DataFrame:
        solvers = {IMPROVED_ICA: self.ica}
        return self.repeat("First plans", {"first plan": self.problem}, solvers, self.seeds(count), detailed=True)

    def plan_to_repair(self, count: int | None = None) -> pd.Series:
        """The run that made it: CP-SAT's proof, or the best plan found if there is none, or the improved ICA's best."""
        problems = {"first plan": self.problem}
        if self.p.repaired_plan == IMPROVED_ICA:
            return best_runs(self.first_plans(count)).iloc[0]
        plans = self.optima(problems)
        if not plans["optimal"].all():
            plans = pd.concat([plans, self.references(problems, 1), self.first_plans(count)], ignore_index=True)
        return plans.loc[plans["cost"].idxmin()]

    def repairs(self, plan: Schedule, breakdowns: Iterable[Breakdown]) -> dict[str, Problem]:
        """Each breakdown on its own, against the same plan."""
        weights, policy = self.p.weighting, self.p.policy
        return {str(e): make_problem(self.shop, plan, [e], weights=weights, policy=policy) for e in breakdowns}

    def optima(self, problems: Problems, effort: int | None = None) -> pd.DataFrame:
        solvers = {"exact": Exact(nearest=False)}
        return self.repeat("Optima", problems, solvers, [0], effort or self.p.proof_effort, detailed=True)

    def right_shifts(self, problems: Problems) -> pd.DataFrame:
        """Where it is possible: it cannot replace a machine that is lost for good."""
        runs = (
            Run(problem, right_shift, Budget(), 0, {"case": case, "algorithm": RIGHT_SHIFT})
            for case, problem in problems.items()
            if not obstacle(problem)
        )
        shifts = replace(self.campaign, workers=1, scheduler=None).run(runs, "Right-shift")
        return shifts if len(shifts) else pd.DataFrame({"case": [], "algorithm": []}, dtype=str)

    def references(self, problems: Problems, count: int | None = None) -> pd.DataFrame:
        """`memetic`, which is beyond the paper and has its own budget."""
        solvers, seeds = {"memetic": memetic}, self.seeds(count)
        if not problems:
            return pd.DataFrame()
        return self.repeat("memetic", problems, solvers, seeds, self.p.memetic_evaluations, detailed=True)


def adjusted(ica: ICA, settings: Mapping[str, Any]) -> ICA:
    return replace(ica, **settings)


def best_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """The cheapest run of each case and algorithm. Of equals, the first."""
    return runs.loc[runs.groupby(["case", "algorithm"], sort=False)["cost"].idxmin()].reset_index(drop=True)


def best_plan(runs: pd.DataFrame) -> Schedule:
    return runs.loc[runs["cost"].idxmin(), "schedule"]


def paper_results(experiment: str) -> pd.DataFrame:
    """The figures that the paper published, for its own plant."""
    table = pd.read_csv(DATA / "paper_results.csv")
    return table[table["experiment"] == experiment].drop(columns="experiment").reset_index(drop=True)
