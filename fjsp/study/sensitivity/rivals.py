"""Every reading of ICA against every version of our rivals, under the protocol of the paper's Table 6."""

from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

import pandas as pd

from fjsp.model.objective import Weights
from fjsp.solvers.paper.ga import SELECTIONS
from fjsp.solvers.paper.population import STARTS
from fjsp.study.estimates import Estimate, with_interval
from fjsp.study.paper.setting import IMPROVED_ICA, paper_results
from fjsp.study.paper.tables import excess
from fjsp.study.protocol.decisions import RIVALS
from fjsp.study.protocol.entrants import reading_of, variants
from fjsp.study.protocol.evidence import Evidence
from fjsp.study.protocol.per_shop import over_shops, shop_means
from fjsp.study.protocol.sample import Entrant, play
from fjsp.study.protocol.strata import LOST

GASA, GA = RIVALS


class Version(NamedTuple):
    rival: str
    selection: str
    start: str

    def __str__(self) -> str:
        return ", ".join(self)


VERSIONS = [Version(*each) for each in product(RIVALS, SELECTIONS, STARTS)]


class Rivals:
    """An `effect` is the rival's excess less the improved ICA's. A `distance` is the rival's excess over the improved
    ICA's own plans, as Table 6 allows it to be worked out. Both are positive where the improved ICA is ahead.
    """

    def __init__(self, evidence: Evidence) -> None:
        self.evidence, cases = evidence, evidence.cases
        # Public instances have no shop of the paper's size, so there every loss of a machine counts.
        self.cases = cases[cases["papers_protocol"] if cases["papers_protocol"].any() else cases["kind"] == LOST]
        self.readings = [reading_of(ica) for ica in variants(evidence.study.ica)]
        self.registered_readings = {reading_of(ica): name for name, ica in evidence.readings.items()}
        self.registered = [Version(name, ga.selection, ga.start) for name, ga in evidence.p.rivals.items()]

    @cached_property
    def runs(self) -> pd.DataFrame:
        """`variant` is an ICA's reading, or a rival's version."""
        study, p = self.evidence.study, self.evidence.p
        entrants = [
            Entrant({"algorithm": IMPROVED_ICA, "variant": reading_of(ica)}, ica, p.evaluations)
            for ica in variants(study.ica)
        ]
        for version in VERSIONS:
            solver = replace(p.rivals[version.rival], selection=version.selection, start=version.start)
            entrants.append(Entrant({"algorithm": version.rival, "variant": str(version)}, solver, p.evaluations))
        return self.evidence.measured(play(study, "Rivals", self.cases, entrants, study.seeds(1)))

    @cached_property
    def _by_shop(self) -> dict[str, pd.DataFrame]:
        """For each figure: a row for each shop, and a column for each variant."""
        runs = self.runs.assign(algorithm=self.runs["variant"])
        return {name: shop_means(runs, name) for name in ("excess", "makespan", "energy")}

    def _lead(self, leader: object, follower: object) -> Estimate:
        means = self._by_shop["excess"]
        return over_shops(means[str(follower)] - means[str(leader)], self.cases)

    def _distance(self, reading: str, version: Version) -> Estimate:
        def plans(variant: str) -> pd.DataFrame:
            figures = pd.DataFrame({name: self._by_shop[name][variant] for name in ("makespan", "energy")})
            return figures.assign(case=figures.index)

        return over_shops(excess(plans(str(version)), plans(reading), self.evidence.p.weighting), self.cases)

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each reading and version, with 95% intervals."""
        means = self._by_shop["excess"]
        return pd.DataFrame(
            {
                "reading": reading,
                **version._asdict(),
                "shops": len(means),
                "excess": means[reading].mean(),
                "rival_excess": means[str(version)].mean(),
                **with_interval("effect", self._lead(reading, version)),
                **with_interval("distance", self._distance(reading, version)),
            }
            for reading, version in product(self.readings, VERSIONS)
        )

    @cached_property
    def orders(self) -> pd.DataFrame:
        """A row for each reading, GASA and GA. The paper's order, ICA, GASA, GA, counts if both steps are clear."""
        against, rows = self.table.set_index(["reading", *Version._fields]).to_dict("index"), []
        pairs = list(product(*([each for each in VERSIONS if each.rival == rival] for rival in (GASA, GA))))
        gasa_leads = {(gasa, ga): self._lead(gasa, ga).interval() for gasa, ga in pairs}
        for reading, (gasa, ga) in product(self.readings, pairs):
            first, second = against[reading, *gasa], against[reading, *ga]
            rows.append(
                {
                    "reading": reading,
                    "gasa_selection": gasa.selection,
                    "gasa_start": gasa.start,
                    "ga_selection": ga.selection,
                    "ga_start": ga.start,
                    "gasa_distance": first["distance"],
                    "ga_distance": second["distance"],
                    "ica_leads_both": first["low"] > 0 and second["low"] > 0,
                    "papers_order": first["low"] > 0 and gasa_leads[gasa, ga][0] > 0,
                    "order_ruled_out": first["high"] < 0 or second["high"] < 0 or gasa_leads[gasa, ga][1] < 0,
                }
            )
        return pd.DataFrame(rows)

    def beside_table_6(self) -> pd.DataFrame:
        """Each rival's distance in the paper, and that of each version under the two registered readings."""
        paper = papers_distances(self.evidence.p.weighting)
        distances = self.table.set_index(["reading", *Version._fields])["distance"]
        ours = {name: reading_of(ica) for name, ica in self.evidence.readings.items()}
        return pd.DataFrame(
            {
                **version._asdict(),
                "in_the_trial": version in self.registered,
                "table_6": paper[version.rival],
                **{name: distances[reading, *version] for name, reading in ours.items()},
            }
            for version in VERSIONS
        )


def papers_distances(weights: Weights) -> pd.Series:
    """How far each algorithm of Table 6 is above the improved ICA, on average over its three cases."""
    table = paper_results("table 6")
    above = excess(table, table[table["algorithm"] == IMPROVED_ICA], weights)
    return above.groupby(table["algorithm"], sort=False).mean()
