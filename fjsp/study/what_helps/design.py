"""The five additions, the factorial design over them, and its runs."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import pandas as pd

from fjsp.model.result import Solver
from fjsp.solvers.memetic.solver import memetic
from fjsp.solvers.paper.hybrids import HybridGA, HybridICA
from fjsp.study.paper.setting import IMPROVED_ICA, Study
from fjsp.study.paper.tables import cheapest, excess
from fjsp.study.parameters import Parameters
from fjsp.study.protocol import strata
from fjsp.study.protocol.entrants import named
from fjsp.study.protocol.sample import Entrant, InstanceSet, best_searches, play, right_shifts

# By their columns in the runs.
ADDITIONS = {
    "roulette": "the roulette",
    "revolution": "stronger revolution",
    "heuristic": "a heuristic start",
    "old_plan": "starting from the old plan",
    "local_search": "a short local search",
}
BASES = ("ICA", "GA")
# The combinations that the package offers by name.
OFFERED = {
    "hybrid-ica": ("ICA", tuple(ADDITIONS)),
    "hybrid-ga": ("GA", ("heuristic", "old_plan", "local_search")),
}
GROUPS = ("machine lost", "early breakdown", "late breakdown")
MEMETIC = "memetic"
FINALISTS = 5


def with_additions(base: str, added: Collection[str], p: Parameters) -> HybridICA | HybridGA:
    """With none, ICA has no roulette and revolts by colony, and the GA has tournaments and its own mutation."""
    shared: dict[str, Any] = {
        "start": "heuristic" if "heuristic" in added else "random",
        "old_plan": "old_plan" in added,
        "local_search": "local_search" in added,
    }
    if base == "ICA":
        revolts_by = "gene" if "revolution" in added else "colony"
        return replace(HybridICA(**vars(p.ica)), roulette="roulette" in added, revolution_reading=revolts_by, **shared)
    selection = "roulette" if "roulette" in added else "tournament"
    revolution = p.revolution if "revolution" in added else None
    return replace(HybridGA(**vars(p.rivals["improved-ga"])), selection=selection, revolution=revolution, **shared)


def combinations(half: int) -> pd.DataFrame:
    """A row for each of 16 combinations, with 1 for an addition that it has. The halves 0 and 1 make all 32.

    In either half, each addition and each pair can be told from all the others (resolution V).
    """
    from pyDOE2 import fracfact  # slow to import

    design = fracfact("a b c d -abcd" if half else "a b c d abcd")
    return pd.DataFrame(design > 0, columns=list(ADDITIONS)).astype(int)


def added_in(row: Mapping[str, object]) -> tuple[str, ...]:
    return tuple(name for name in ADDITIONS if row[name])


def even_sample(study: Study, title: str, prefix: str, count: int) -> pd.DataFrame:
    """Cases drawn as the trial's are, less its extra shops of the paper's protocol. So 45 hold each stratum once."""
    drawn = strata.generated(prefix, 2 * count + 1, study.p.seed)
    subjects = [subject for index, subject in enumerate(drawn) if index % strata.PAPERS_SHARE][:count]
    cases = InstanceSet(study, title, subjects).cases
    lost, early, late = GROUPS
    by_timing = cases["timing"].map({strata.EARLY: early, strata.LATE: late})
    return cases.assign(breakdowns=by_timing.mask(cases["kind"] == strata.LOST, lost))


def measured(study: Study, cases: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """With each run's group of breakdowns, and its excess over the best plan that it or any other search found."""
    best = cheapest(pd.concat([runs, best_searches(study, cases)]))
    groups = runs["case"].map(cases.set_index("case")["breakdowns"])
    return runs.assign(breakdowns=groups, excess=excess(runs, best, study.p.weighting).round(10))


class Factorial:
    """The shops take the two halves in turn, so of 90, each stratum meets every combination once."""

    def __init__(self, study: Study) -> None:
        self.study, self.p = study, study.p

    @cached_property
    def cases(self) -> pd.DataFrame:
        return even_sample(self.study, "Shops", "S", self.p.factorial_shops)

    @cached_property
    def runs(self) -> pd.DataFrame:
        halves = []
        for half in range(min(2, len(self.cases))):
            rows = [{"algorithm": base, **row} for base in BASES for row in combinations(half).to_dict("records")]
            halves.append(self._played(f"Factorial, half {half + 1}", self.cases[half::2], rows))
        return measured(self.study, self.cases, pd.concat(halves, ignore_index=True))

    def _played(self, title: str, cases: pd.DataFrame, rows: list[dict[str, Any]]) -> pd.DataFrame:
        p = self.p
        entrants = [Entrant(row, with_additions(row["algorithm"], added_in(row), p), p.evaluations) for row in rows]
        return play(self.study, title, cases, entrants, self.study.seeds(1))

    @cached_property
    def _final(self) -> pd.DataFrame:
        """The halves meet different shops, so each algorithm's leading combinations are compared on them all."""
        leaders = _ranked(self.runs).groupby("algorithm", sort=False).head(FINALISTS).drop(columns="excess")
        return _ranked(measured(self.study, self.cases, self._played("Final", self.cases, leaders.to_dict("records"))))

    def ranking(self) -> pd.DataFrame:
        """Each combination's mean excess on its half of the shops, and the leaders' on all."""
        return _ranked(self.runs).merge(self._final.rename(columns={"excess": "excess_on_all_shops"}), "left")

    def best(self) -> dict[str, tuple[str, ...]]:
        return {row["algorithm"]: added_in(row) for row in self._final.drop_duplicates("algorithm").to_dict("records")}


def _ranked(runs: pd.DataFrame) -> pd.DataFrame:
    means = runs.groupby(["algorithm", *ADDITIONS], sort=False)["excess"].mean().reset_index()
    return means.sort_values(["algorithm", "excess"], ascending=[False, True], kind="stable", ignore_index=True)


class Confirmation:
    """The best combinations on shops that had no part in picking them, beside what they came from."""

    def __init__(self, study: Study, best: Mapping[str, tuple[str, ...]]) -> None:
        self.study, self.p, self.best = study, study.p, best
        offered = {combination: name for name, combination in OFFERED.items()}
        self.names = {base: offered.get((base, added), f"Best {base} found") for base, added in best.items()}

    @cached_property
    def cases(self) -> pd.DataFrame:
        return even_sample(self.study, "Fresh shops", "F", self.p.fresh_shops)

    @cached_property
    def runs(self) -> pd.DataFrame:
        study, p = self.study, self.p
        picked = {self.names[base]: with_additions(base, added, p) for base, added in self.best.items()}
        solvers: dict[str, Solver] = {IMPROVED_ICA: p.ica, "improved-ga": p.rivals["improved-ga"], **picked}
        entrants = named(solvers | {MEMETIC: memetic}, p.evaluations)
        searches = play(study, "Confirmation", self.cases, entrants, study.seeds(1))
        return measured(study, self.cases, pd.concat([right_shifts(study, self.cases), searches], ignore_index=True))
