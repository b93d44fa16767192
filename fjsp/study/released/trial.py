"""The small trial that readers' copies of the first 05_claims run. The study's own is in `protocol`.

Such a copy states its design and rules in prose, so this module, `claims` and `claim_rules` keep to them.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd

from fjsp.campaign.records import Run
from fjsp.io.shop_files import read_shop
from fjsp.model.errors import InputError
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Solver
from fjsp.model.shop import Shop
from fjsp.solvers.exact.solver import Exact
from fjsp.solvers.memetic.solver import memetic
from fjsp.solvers.paper import ica as readings
from fjsp.solvers.paper.ga import GA
from fjsp.solvers.paper.ica import ICA
from fjsp.solvers.preparation import make_problem
from fjsp.study.paper import taguchi
from fjsp.study.paper.scenarios import losses
from fjsp.study.paper.setting import IMPROVED_ICA, Study, adjusted, best_plan
from fjsp.study.paper.tables import excess
from fjsp.study.protocol import home
from fjsp.study.protocol.home import HOME, SHOPS
from fjsp.study.sources.generate import BREAKDOWNS, breakdown_in, random_shop, stream, with_synthetic_power
from fjsp.study.sources.instances import find_instances

SIZES = ((6, 5), (8, 8), (10, 6), (12, 8), (15, 10))  # jobs and machines
FLEXIBILITIES = (0.25, 0.5, 0.75, 1.0)  # the largest share of machines that can run an operation
PUBLIC = ("mk0[1-9]", "mk10", "k[1-4]", "kacem*")
PLAN_MOVES = 20_000  # memetic makes the other shops' first plans, so that no contestant's habits shape them
SCREENING_RUNS = 3
NO_READING = "any"
READINGS = {point: choices for point, choices in readings.READINGS.items() if point != "scaling_reading"}
_Labelled = list[tuple[dict[str, object], Solver]]


def reading_of(ica: ICA) -> str:
    return ", ".join(getattr(ica, point) for point in READINGS)


class Trial:
    """The home shop has one case, the first machine lost. Each other shop has four breakdowns."""

    def __init__(self, study: Study, own: Mapping[str, Solver] | None = None) -> None:
        self.study, self.p, self.own = study, study.p, dict(own or {})
        variants = (adjusted(study.ica, dict(zip(READINGS, c, strict=True))) for c in product(*READINGS.values()))
        self.main = reading_of(study.ica)
        self.readings = {self.main: study.ica} | {reading_of(variant): variant for variant in variants}
        self.contestants: dict[str, ICA | GA] = {"ica": replace(study.ica, roulette=False), IMPROVED_ICA: study.ica}
        self.contestants |= self.p.rivals
        for name in self.own.keys() & self.contestants.keys():
            raise InputError(f"your solver needs another name than {name!r}")

    @cached_property
    def shops(self) -> dict[str, Shop]:
        if self.p.benchmarks:
            files = find_instances(self.p.benchmarks, self.p.instances or PUBLIC)
            return {name: with_synthetic_power(read_shop(path), self._rng(name)) for name, path in files.items()}
        shops = {}
        for index in range(self.p.shops):
            (jobs, machines), flexibility = (SIZES[index % len(SIZES)], FLEXIBILITIES[index % len(FLEXIBILITIES)])
            most, name = max(2, round(flexibility * machines)), f"G{index + 1:02}"
            rng = self._rng(name)
            shops[name] = with_synthetic_power(
                random_shop(jobs, machines, (3, 4), (most // 2, most), (3, 12), rng), rng
            )
        return shops

    @property
    def subject(self) -> str:
        kind = "public instances with synthetic powers" if self.p.benchmarks else "generated shops"
        return f"{len(self.shops)} {kind}, and {self.study.label}"

    def _rng(self, name: str) -> np.random.Generator:
        return stream(self.p.seed, name)

    @cached_property
    def cases(self) -> pd.DataFrame:
        study, weights = self.study, self.p.weighting
        plan = best_plan(study.first_plans(self.p.plan_runs))
        [(event, problem)] = study.repairs(plan, losses(study.shop, plan, self.p.lost)[:1]).items()
        rows = [(HOME, HOME, HOME, "machine lost", event, problem)]
        firsts = {name: make_problem(shop, weights=weights) for name, shop in self.shops.items()}
        plans = study.repeat("Other shops' plans", firsts, {"memetic": memetic}, [0], PLAN_MOVES, detailed=True)
        for (name, shop), plan in zip(self.shops.items(), plans["schedule"], strict=True):
            for kind, (when, length) in BREAKDOWNS.items():
                failure = breakdown_in(plan, when, length, self._rng(name + kind))
                problem = make_problem(shop, plan, [failure], weights=weights, policy=self.p.policy)
                rows.append((f"{name}: {kind}", SHOPS, name, kind, str(failure), problem))
        return pd.DataFrame(rows, columns=["case", "where", "shop", "kind", "breakdown", "problem"])

    @property
    def hardest(self) -> pd.DataFrame:
        """Each shop's first case, which leaves the most to reschedule."""
        return self.cases.drop_duplicates("shop")

    def shop_table(self) -> pd.DataFrame:
        rows = []
        for name, shop in self.shops.items():
            eligible = np.mean([len(times) for job in shop.jobs.values() for times in job])
            rows.append((name, len(shop.jobs), len(shop.machines), shop.operation_count, round(eligible, 1)))
        return pd.DataFrame(rows, columns=["shop", "jobs", "machines", "operations", "eligible_machines"])

    def _run(
        self,
        title: str,
        cases: pd.DataFrame,
        solvers: _Labelled,
        counts: tuple[int, int],
        times: int = 1,
        after: int = 0,
    ) -> pd.DataFrame:
        """`counts` gives the seeds on the home shop, and on each case of the others."""
        budget = Budget(times * self.p.evaluations)
        runs = (
            Run(
                case.problem,
                solver,
                budget,
                seed,
                {"where": case.where, "shop": case.shop, "case": case.case, **labels},
            )
            for case in cases.itertuples()
            for labels, solver in solvers
            for seed in self.study.seeds(counts[case.where == SHOPS], after)
        )
        return self.study.campaign.run(runs, title)

    @cached_property
    def optima(self) -> pd.DataFrame:
        efforts = {HOME: self.p.proof_effort, SHOPS: self.p.shop_proof_effort}
        runs = (
            Run(
                case.problem,
                Exact(nearest=False),
                Budget(efforts[case.where]),
                0,
                {"case": case.case, "breakdown": case.breakdown},
            )
            for case in self.cases.itertuples()
        )
        return self.study.campaign.run(runs, "Optima")

    @cached_property
    def runs(self) -> pd.DataFrame:
        """Every case by both ICAs under each reading, by the rivals, and by your own solvers."""
        solvers: _Labelled = []
        for reading, ica in self.readings.items():
            solvers.append(({"algorithm": "ica", "reading": reading}, replace(ica, roulette=False)))
            solvers.append(({"algorithm": IMPROVED_ICA, "reading": reading}, ica))
        solvers += [({"algorithm": name, "reading": NO_READING}, s) for name, s in (self.p.rivals | self.own).items()]
        runs = self._run("Claims", self.cases, solvers, (self.p.runs, self.p.shop_runs))
        proven = self.optima[self.optima["optimal"].astype(bool)]
        return runs.assign(excess=excess(runs, proven, self.p.weighting))

    def under(self, reading: str) -> pd.DataFrame:
        return self.runs[self.runs["reading"].isin([reading, NO_READING])]

    @cached_property
    def factorial(self) -> pd.DataFrame:
        return home.factorial(self.study)

    @cached_property
    def challenges(self) -> pd.DataFrame:
        """Under each reading, the paper's setting against the best other one, on fresh seeds."""
        problem, budget, runs = self.study.problem, Budget(self.p.evaluations), []
        fresh = self.study.seeds(after=max(self.p.runs, SCREENING_RUNS))
        for reading, challenger in self._challengers(problem, budget).items():
            for role, levels in {"paper": taguchi.PAPER_LEVELS, "challenger": challenger}.items():
                solver, labels = (
                    adjusted(self.readings[reading], levels),
                    {"reading": reading, "role": role, **levels},
                )
                runs += [Run(problem, solver, budget, seed, labels) for seed in fresh]
        return self.study.campaign.run(runs, "Settings on fresh seeds")

    def _challengers(self, problem: Problem, budget: Budget) -> dict[str, dict[str, float]]:
        """From the factorial under the main reading, and from a short L9 under the others."""
        rows = taguchi.l9(self.p.levels)[taguchi.FACTORS].to_dict("records")
        runs = (
            Run(problem, adjusted(ica, row), budget, seed, {"reading": reading, **row})
            for reading, ica in list(self.readings.items())[1:]
            for row in rows
            for seed in self.study.seeds(SCREENING_RUNS)
        )
        screened = pd.concat([self.factorial.assign(reading=self.main), self.study.campaign.run(runs, "Screening")])
        others = screened[(screened[taguchi.FACTORS] != pd.Series(taguchi.PAPER_LEVELS)).any(axis=1)]
        means = others.groupby(["reading", *taguchi.FACTORS], sort=False)["cost"].mean()
        return {r: dict(zip(taguchi.FACTORS, map(float, means[r].idxmin()), strict=True)) for r in self.readings}

    @cached_property
    def conditions(self) -> pd.DataFrame:
        """The four algorithms on each shop's hardest case: from equal starts, and at ten times the budget."""
        counts, parts = (self.p.runs, self.p.shop_runs), []
        plans = {"as published": (None, 1), "random start": ("random", 1), "heuristic start": ("heuristic", 1)}
        for condition, (start, times) in (plans | {"10 × budget": (None, 10)}).items():
            solvers: _Labelled = [
                ({"condition": condition, "algorithm": name}, replace(solver, start=start or solver.start))
                for name, solver in self.contestants.items()
            ]
            seeds = counts if times == 1 else (-(-counts[0] // 6), -(-counts[1] // 2))
            parts.append(self._run(condition.capitalize(), self.hardest, solvers, seeds, times))
        return pd.concat(parts, ignore_index=True)

    def courses(self) -> pd.DataFrame:
        """Runs on the home shop that keep their convergence and diversity."""
        problems, seeds = {HOME: self.cases["problem"].iloc[0]}, self.study.seeds(min(10, self.p.runs))
        return self.study.repeat("Diversity", problems, self.contestants, seeds, detailed=True)

    def weight_sweep(self) -> pd.DataFrame:
        return home.weight_sweep(self.study)
