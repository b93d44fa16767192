"""What all benchmarks share: timed runs that go one at a time, each with all its threads."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import pandas as pd

from fjsp.campaign.records import Run
from fjsp.model.errors import InputError, warn
from fjsp.model.problem import Problem
from fjsp.model.prose import joined
from fjsp.model.result import Budget, Solver
from fjsp.study.paper.setting import Study
from fjsp.study.sources.instances import fetch

FETCHED = Path(".instances")


class Timed:
    def __init__(self, study: Study) -> None:
        self.study, self.p = study, study.p
        self.serial = replace(study.campaign, workers=1, scheduler=None)

    @cached_property
    def folder(self) -> Path:
        return Path(self.p.benchmarks) if self.p.benchmarks else fetch(FETCHED)

    def listed(self, name: str) -> tuple[Path, pd.DataFrame] | None:
        """A set's own folder and its bounds.csv, if it has one. None, with a warning, where the set is absent."""
        folder = Path(self.p.benchmarks or "", name)
        if not (self.p.benchmarks and folder.is_dir()):
            warn(f"the set {name} is left out, as the parameter 'benchmarks' gives no folder {name}/")
            return None
        bounds = folder / "bounds.csv"
        return folder, pd.read_csv(bounds, index_col="file") if bounds.exists() else pd.DataFrame()

    def listed_with(self, name: str, *columns: str) -> tuple[Path, pd.DataFrame] | None:
        if not (found := self.listed(name)):
            return None
        folder, bounds = found
        needed = bounds.reindex(columns=list(columns))
        if needed.empty or needed.isna().any(axis=None):
            raise InputError(f"{folder / 'bounds.csv'}: it must list each file with its {joined(columns)}")
        return found

    @property
    def rival_seeds(self) -> range:
        return range(self.p.seed, self.p.seed + self.p.rival_runs)

    def timed(
        self,
        problems: Mapping[str, Problem],
        name: str,
        solver: Solver,
        seconds: float,
        seeds: Iterable[int],
        threads: int | None = None,
    ) -> Iterator[Run]:
        threads = threads or self.p.threads
        for seed in seeds:
            for case, problem in problems.items():
                labels = {"case": case, "algorithm": name, "limit": seconds, "threads": threads}
                yield Run(
                    problem,
                    solver,
                    Budget(seconds=seconds, workers=threads),
                    seed,
                    labels,
                    name.startswith(("memetic", "right")),
                )
