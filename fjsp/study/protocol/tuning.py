"""Equal tuning: each algorithm gets the paper's L9 procedure on three parameters, on shops of its own."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import product
from typing import Any

import pandas as pd

from fjsp.solvers.paper.ga import GA
from fjsp.solvers.paper.gasa import GASA
from fjsp.solvers.paper.ica import ICA
from fjsp.study.paper import taguchi
from fjsp.study.paper.tables import cheapest, excess
from fjsp.study.protocol.sample import Entrant, InstanceSet, play

# As for ICA, the levels stand around the default.
_RIVALS = {"crossover": (0.6, 0.8, 1.0), "mutation": (0.05, 0.1, 0.2)}
_LEVELS: dict[type, taguchi.Levels] = {GA: _RIVALS | {"tournament": (2, 3, 5)}, GASA: _RIVALS | {"moves": (1, 2, 4)}}
Setting = dict[str, Any]


class Tuning:
    def __init__(self, sample: InstanceSet, solvers: Mapping[str, ICA | GA]) -> None:
        study, self.solvers = sample.study, solvers
        self.levels = {name: _LEVELS.get(type(solver), study.p.levels) for name, solver in solvers.items()}
        entrants = [
            Entrant({"algorithm": name, **row}, replace(solver, **row), study.p.evaluations)
            for name, solver in solvers.items()
            for row in taguchi.l9(self.levels[name]).drop(columns="row").to_dict("records")
        ]
        runs = play(study, "Tuning", sample.cases, entrants, study.seeds(1))
        self.runs = runs.assign(excess=excess(runs, cheapest(runs), study.p.weighting))

    def ranked(self, name: str) -> list[Setting]:
        """All 27 settings, by the sum of their levels' main effects on the excess. The best comes first."""
        runs, levels = self.runs[self.runs["algorithm"] == name], self.levels[name]
        effects = {factor: runs.groupby(factor)["excess"].mean() for factor in levels}
        settings = [dict(zip(levels, chosen, strict=True)) for chosen in product(*levels.values())]
        return sorted(settings, key=lambda setting: round(sum(effects[f][level] for f, level in setting.items()), 10))

    def tuned(self, name: str) -> ICA | GA:
        return replace(self.solvers[name], **self.ranked(name)[0])

    def challenger(self, name: str) -> Setting:
        """The best setting of an ICA other than the paper's."""
        return next(setting for setting in self.ranked(name) if setting != taguchi.PAPER_LEVELS)

    def table(self) -> pd.DataFrame:
        rows = [
            (name, ", ".join(f"{f} {level:g}" for f, level in self.ranked(name)[0].items())) for name in self.solvers
        ]
        return pd.DataFrame(rows, columns=["algorithm", "tuned_setting"])
