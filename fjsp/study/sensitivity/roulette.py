"""The test that needs no rival: ICA with the roulette step and without, under every reading."""

from functools import cached_property

import pandas as pd

from fjsp.solvers.paper.ica import READINGS
from fjsp.study.estimates import with_interval
from fjsp.study.paper.readings import choices
from fjsp.study.paper.setting import IMPROVED_ICA
from fjsp.study.protocol.entrants import PLAIN_ICA, all_readings, reading_of
from fjsp.study.protocol.evidence import Evidence
from fjsp.study.protocol.per_shop import over_shops, shop_means
from fjsp.study.protocol.sample import play


class Roulette:
    """On all the trial's cases, with one seed. More shops tell more than more seeds."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence = evidence

    @cached_property
    def runs(self) -> pd.DataFrame:
        study, cases = self.evidence.study, self.evidence.cases
        entrants = list(all_readings(study.ica, study.p.evaluations))
        return self.evidence.measured(play(study, "Roulette", cases, entrants, study.seeds(1)))

    @cached_property
    def _means(self) -> dict[str, pd.DataFrame]:
        return {reading: shop_means(runs) for reading, runs in self.runs.groupby("reading", sort=False)}

    @cached_property
    def _effects(self) -> pd.DataFrame:
        """A row for each shop, and a column for each reading."""
        return pd.DataFrame({name: means[PLAIN_ICA] - means[IMPROVED_ICA] for name, means in self._means.items()})

    def table(self) -> pd.DataFrame:
        """A row for each reading. The effect is plain ICA's excess less the improved ICA's, with its 95% interval."""
        registered = {reading_of(ica): name for name, ica in self.evidence.readings.items()}
        rows = [
            {
                "reading": reading,
                "registered_as": registered.get(reading),
                "shops": len(means),
                "excess_without": means[PLAIN_ICA].mean(),
                "excess_with": means[IMPROVED_ICA].mean(),
                **with_interval("effect", over_shops(self._effects[reading], self.evidence.cases)),
            }
            for reading, means in self._means.items()
        ]
        return pd.DataFrame(rows).sort_values("effect", ascending=False, kind="stable", ignore_index=True)

    def by_choice(self) -> pd.DataFrame:
        """For each open point: how much more the roulette gains under the choice that favours it. Largest first."""
        made, rows = pd.DataFrame(map(choices, self._effects), self._effects.columns), []
        for point, pair in READINGS.items():
            under = {choice: self._effects.loc[:, made[point] == choice].mean(axis=1) for choice in pair}
            other, favouring = sorted(pair, key=lambda choice: under[choice].mean())
            shift = over_shops(under[favouring] - under[other], self.evidence.cases)
            rows.append({"point": point, "choice": favouring, "in_place_of": other, **with_interval("effect", shift)})
        return pd.DataFrame(rows).sort_values("effect", ascending=False, kind="stable", ignore_index=True)
