"""All runs of the trial, each measured against the best plan known for its case."""

from collections.abc import Mapping
from functools import cached_property

import pandas as pd

from fjsp.campaign.records import Run
from fjsp.model.errors import InputError
from fjsp.model.result import Budget, Solver
from fjsp.solvers.exact.solver import Exact
from fjsp.solvers.paper.ga import GA
from fjsp.solvers.paper.ica import ICA
from fjsp.study.paper.setting import IMPROVED_ICA, RIGHT_SHIFT, Study
from fjsp.study.paper.tables import cheapest, excess
from fjsp.study.protocol import entrants, strata
from fjsp.study.protocol.entrants import AS_WRITTEN, BEST_CASE, LONG, Readings, named, under
from fjsp.study.protocol.sample import InstanceSet, best_searches, play, right_shifts
from fjsp.study.protocol.tuning import Tuning

SIDE_RUNS = 2  # seeds on each case of the side studies


class Evidence:
    """`own` holds the reader's solvers by name. They join the ranking."""

    def __init__(self, study: Study, own: Mapping[str, Solver] | None = None, readings: Readings | None = None) -> None:
        self.study, self.p = study, study.p
        self.readings = readings or {AS_WRITTEN: study.ica_as_written, BEST_CASE: study.ica}
        self.contestants: dict[str, Solver] = entrants.icas(self.readings) | self.p.rivals
        roles = (entrants.PAPERS_SETTING, entrants.CHALLENGER)
        taken = {*self.contestants, RIGHT_SHIFT, *(under(role, reading) for role in roles for reading in self.readings)}
        for name in taken & set(own or ()):
            raise InputError(f"your solver needs another name than {name!r}")
        self.own = dict(own or {})

    @cached_property
    def sample(self) -> InstanceSet:
        p = self.p
        if p.benchmarks:
            return InstanceSet(self.study, "Instances", strata.public(p.benchmarks, p.instances, p.seed))
        return InstanceSet(self.study, "Shops", strata.generated("S", p.shops, p.seed))

    @property
    def subject(self) -> str:
        kind = "public instances with synthetic powers" if self.p.benchmarks else "generated shops"
        return f"{len(self.sample.subjects)} {kind}"

    @property
    def cases(self) -> pd.DataFrame:
        return self.sample.cases

    @cached_property
    def side_cases(self) -> pd.DataFrame:
        return self._first_cases(self.p.side_shops)

    def _first_cases(self, shops: int) -> pd.DataFrame:
        """One case of each of the first shops. Where a shop has several, the kinds take turns."""
        groups = [rows.index for _, rows in self.cases.groupby("shop", sort=False)][:shops]
        return self.cases.loc[[rows[turn % len(rows)] for turn, rows in enumerate(groups)]]

    @cached_property
    def tuning(self) -> Tuning:
        solvers: dict[str, ICA | GA] = {under(IMPROVED_ICA, reading): ica for reading, ica in self.readings.items()}
        sample = InstanceSet(self.study, "Tuning shops", strata.generated("T", self.p.tuning_shops, self.p.seed))
        return Tuning(sample, solvers | self.p.rivals)

    @cached_property
    def parts(self) -> dict[str, pd.DataFrame]:
        """The runs of each part. `excess` is how far each is above the best plan known."""
        return {name: self.measured(runs) for name, runs in self._runs.items()}

    def measured(self, runs: pd.DataFrame) -> pd.DataFrame:
        """Runs on the trial's cases, with their excess."""
        return runs.assign(excess=excess(runs, self.best, self.p.weighting).round(10))

    @cached_property
    def best(self) -> pd.DataFrame:
        """The best plan known for each case: the cheapest that any run of the trial found."""
        return cheapest(pd.concat(self._runs.values()))

    @cached_property
    def _runs(self) -> dict[str, pd.DataFrame]:
        references = self._references()  # first, as 09_what_helps may be running, and can reuse them
        return self._contests() | references

    def _contests(self) -> dict[str, pd.DataFrame]:
        study, budget, side = self.study, self.p.evaluations, self.side_cases
        seeds, few, tuning = study.seeds(self.p.shop_runs), study.seeds(SIDE_RUNS), self.tuning
        main = play(study, "Claims", self.cases, named(self.contestants | self.own, budget), seeds)
        shifts = right_shifts(study, self.cases)
        conditions = [
            play(study, "Conditions", side, list(entrants.conditions(tuning, budget)), few),
            play(study, LONG, side, named(tuning.solvers, 10 * budget, condition=LONG), few[:1]),
        ]
        return {
            "main": pd.concat([main, shifts], ignore_index=True),
            "settings": play(
                study, "Settings", self.cases, named(entrants.settings(self.readings, tuning), budget), seeds
            ),
            "readings": play(study, "Readings", side, list(entrants.all_readings(study.ica, budget)), few),
            "conditions": pd.concat(conditions, ignore_index=True),
        }

    def _references(self) -> dict[str, pd.DataFrame]:
        """memetic on every case, and CP-SAT on a few, to show how near the best known is to the optimum."""
        p, run = self.p, self.study.campaign.run
        proofs = (
            Run(case.problem, Exact(nearest=False), Budget(p.shop_proof_effort), 0, {"case": case.case})
            for case in self._first_cases(p.proof_shops).itertuples()
        )
        return {"memetic": best_searches(self.study, self.cases), "proofs": run(proofs, "Proofs")}

    @property
    def deciding_runs(self) -> pd.DataFrame:
        return pd.concat([self.parts["main"], self.parts["settings"]], ignore_index=True)
