"""The shops, their failures, the policies, and all their runs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from fjsp.campaign.records import Call
from fjsp.model.attempts import RESTART, RESUME
from fjsp.model.errors import InputError
from fjsp.model.failures import Failures
from fjsp.model.objective import Weights
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Solver
from fjsp.model.schedule import Schedule
from fjsp.model.time import NEVER, on_grid
from fjsp.simulation.floor import EVENT, TRIGGERS, Floor, Strategy
from fjsp.simulation.hedge import hedge_call
from fjsp.simulation.hindsight import hindsight_call
from fjsp.simulation.results import outcome_table
from fjsp.simulation.runs import calls, outcomes_of
from fjsp.solvers.memetic.solver import memetic
from fjsp.solvers.preparation import make_problem
from fjsp.solvers.rules.dispatch import Rule
from fjsp.study.paper.setting import IMPROVED_ICA, RIGHT_SHIFT, Study
from fjsp.study.paper.tables import cheapest, excess
from fjsp.study.protocol import strata
from fjsp.study.sources.first_plans import first_plans
from fjsp.study.sources.generate import stream

MEMETIC, STABLE, HINDSIGHT = "memetic", "memetic-stable", "hindsight"
RULES, RATES = ("spt", "mwkr", "fifo", "edd"), ("low", "high")
UNEVENNESS = 3  # a machine's rate of failure is up to this factor above or below the shop's typical one
HEDGE_RUNS, USUAL_RUNS = 150, 150
GAIN = "relative_gain"  # the column of what a run saves, as a share of right-shift's makespan and energy


class Case(NamedTuple):
    labels: dict[str, object]
    problem: Problem  # of the first plan
    floor: Floor


class _Group(NamedTuple):
    """One algorithm's runs on one case."""

    case: Case
    algorithm: str
    triggers: list[str]
    calls: list[Call]


class Experiment:
    """`own` holds the reader's solvers by name. Each joins under every trigger."""

    def __init__(self, study: Study, own: Mapping[str, Solver] | None = None) -> None:
        self.study, self.p, self.own = study, study.p, dict(own or {})
        self.weights = Weights(*self.p.weights)
        for name in self.own.keys() & {*RULES, IMPROVED_ICA, MEMETIC, STABLE, RIGHT_SHIFT, HINDSIGHT}:
            raise InputError(f"your solver needs another name than {name!r}")

    @cached_property
    def cases(self) -> list[Case]:
        """Each shop at each rate. Its failures are scaled to the length of its plan."""
        p, subjects, cases = self.p, strata.generated("P", self.p.policy_shops, self.p.seed), []
        problems = [make_problem(subject.shop, weights=self.weights) for subject in subjects]
        plans = first_plans(self.study.campaign, "Policies: first plans", problems, p.reference_moves)
        for (name, shop, _, stratum), problem, plan in zip(subjects, problems, plans, strict=True):
            rng = stream(p.seed, f"{name} failures")
            factors, seed = UNEVENNESS ** rng.uniform(-1, 1, len(shop.machines)), int(rng.integers(2**32))
            shares = dict(zip(shop.machines, (factors / factors.mean()).tolist(), strict=True))
            for rate, count in zip(RATES, p.failure_rates, strict=True):
                repair = on_grid(p.repair_share * plan.makespan)
                failures = {m: Failures(on_grid(plan.makespan / (count * s)), repair) for m, s in shares.items()}
                labels = {"shop": name, "flexibility": stratum and stratum.flexibility, "rate": rate}
                cases.append(
                    Case(
                        labels | {"operations": shop.operation_count},
                        problem,
                        Floor(shop, plan, failures, p.policy, seed),
                    )
                )
        return cases

    def strategies(self, plan: Schedule) -> dict[tuple[str, str], Strategy]:
        """By algorithm and trigger. The shops have no due dates, so EDD takes the ends that the first plan promised."""
        p, promised = self.p, tuple({row.job: row.end for row in plan.operations.values()}.items())
        solvers: dict[str, Solver] = {name: Rule(name, promised if name == "edd" else ()) for name in RULES}
        solvers = {**solvers, IMPROVED_ICA: p.ica, MEMETIC: memetic, STABLE: memetic, **self.own}
        found, period = {(RIGHT_SHIFT, EVENT): Strategy()}, p.replan_period * plan.makespan
        for name, solver in solvers.items():
            weights = Weights(*p.weights, p.policy_stability) if name == STABLE else self.weights
            budget = Budget(p.policy_moves if solver is memetic else p.evaluations)
            for trigger in TRIGGERS:
                found[name, trigger] = Strategy(
                    solver, trigger, NEVER if trigger == EVENT else on_grid(period), budget, weights
                )
        return found

    @cached_property
    def runs(self) -> pd.DataFrame:
        """`excess` is over the best plan known in hindsight, and `gain` is right-shift's excess less the run's."""
        runs = self._played("Policies", self.cases, TRIGGERS, with_hindsight=True)
        runs["excess"] = excess(runs, cheapest(runs), self.weights).round(10)
        shifted = runs[runs["algorithm"] == RIGHT_SHIFT].set_index("case")["excess"]
        runs["gain"] = (runs["case"].map(shifted) - runs["excess"]).round(10)
        return self._against_right_shift(runs)

    @cached_property
    def runs_by_policy(self) -> dict[str, pd.DataFrame]:
        """By what becomes of cut-off work. Under the policy that was not asked for, all replan at each failure."""
        other = RESTART if self.p.policy == RESUME else RESUME  # no shop here is per piece, so `pieces` restarts
        cases = [case._replace(floor=replace(case.floor, policy=other)) for case in self.cases]
        runs = self._against_right_shift(self._played(f"Policies, under {other}", cases, [EVENT]))
        return {self.p.policy: self.runs, other: runs}

    def _played(
        self, title: str, cases: Sequence[Case], triggers: Sequence[str], with_hindsight: bool = False
    ) -> pd.DataFrame:
        count, groups = self.p.policy_runs, []
        for case in cases:
            by_algorithm: dict[str, dict[str, Strategy]] = {}
            for (algorithm, trigger), strategy in self.strategies(case.floor.plan).items():
                if trigger in triggers:
                    by_algorithm.setdefault(algorithm, {})[trigger] = strategy
            for algorithm, own in by_algorithm.items():
                groups.append(_Group(case, algorithm, list(own), list(calls(case.floor, list(own.values()), count))))
            if with_hindsight:
                looks = [hindsight_call(case.problem, case.floor, run, self.p.hindsight_moves) for run in range(count)]
                groups.append(_Group(case, HINDSIGHT, [EVENT], looks))
        records = iter(self.study.campaign.records((call for group in groups for call in group.calls), title))
        rows, outcomes = [], []
        for (labels, problem, _), algorithm, played, work in groups:
            found = outcomes_of(list(islice(records, len(work))))
            for place, trigger in enumerate(played):
                for run, outcome in enumerate(found[place :: len(played)], 1):
                    cost = problem.objective.cost(outcome.makespan, outcome.energy)
                    rows.append({**labels, "run": run, "algorithm": algorithm, "trigger": trigger, "cost": cost})
                    outcomes.append(outcome)
        runs = pd.DataFrame(rows).join(outcome_table(outcomes).drop(columns=["run", "tardiness", "late_jobs"]))
        runs = runs.merge(pd.concat(map(self._luck, cases)), "left")
        return runs.assign(case=runs.groupby(["shop", "rate", "run"]).ngroup())

    def _against_right_shift(self, runs: pd.DataFrame) -> pd.DataFrame:
        above = excess(runs, runs[runs["algorithm"] == RIGHT_SHIFT], self.weights).round(10)
        return runs.assign(**{GAIN: 0 - above}).drop(columns="case")

    def _luck(self, case: Case) -> pd.DataFrame:
        """How much later right-shift ends in each run than in many others, as a share of the plan. Its mean is 0."""
        count, floor = self.p.policy_runs, case.floor
        ends = np.array([floor.outcome(run).makespan for run in range(count + USUAL_RUNS)]) / floor.plan.makespan
        luck = (ends[:count] - ends[count:].mean()).round(10)
        return pd.DataFrame({**case.labels, "run": range(1, count + 1), "bad_luck": luck})

    @cached_property
    def hedges(self) -> pd.DataFrame:
        """On the first shops: the plan that expects failures. `gain` and `premium` are against the ordinary one."""
        cases, p = self.cases[: len(RATES) * self.p.hedge_shops], self.p
        work = (hedge_call(case.problem, case.floor, p.hedge_moves, HEDGE_RUNS) for case in cases)
        figures = pd.DataFrame(self.study.campaign.records(work, "Plans that expect failures"))
        table = pd.DataFrame([case.labels for case in cases]).join(figures)

        def above(suffix: str) -> pd.Series:
            plans = (
                pd.DataFrame({name: table[f"{plan}{name}{suffix}"] for name in ("makespan", "energy")}).assign(
                    case=table.index
                )
                for plan in ("", "ordinary_")
            )
            return excess(next(plans), next(plans), self.weights).round(10)

        return table.assign(gain=0 - above(""), premium=above("_without_failures"))
