"""The kindest of the other readings, tried again on the cases that did not pick it.

Only copies of an earlier 05_claims use it. `study.sensitivity` tries every reading on every case.
"""

from functools import cached_property

import pandas as pd

from fjsp.solvers.paper.ica import READINGS
from fjsp.study.paper.setting import IMPROVED_ICA, adjusted
from fjsp.study.protocol import rules
from fjsp.study.protocol.decisions import RIVALS
from fjsp.study.protocol.entrants import PLAIN_ICA, named, plain, reading_of
from fjsp.study.protocol.evidence import Evidence
from fjsp.study.protocol.per_shop import over_shops, runs_of, shop_means
from fjsp.study.protocol.sample import play

_OTHER = "other reading"


class FollowUp:
    def __init__(self, evidence: Evidence) -> None:
        self.evidence, runs = evidence, evidence.parts["readings"]
        others = runs[(runs["algorithm"] == IMPROVED_ICA) & (runs["reading"] != reading_of(evidence.study.ica))]
        self.reading = str(others.groupby("reading", sort=False)["excess"].mean().idxmin())
        self.cases = evidence.cases.drop(evidence.side_cases.index)

    @cached_property
    def runs(self) -> pd.DataFrame:
        study, p = self.evidence.study, self.evidence.p
        ica = adjusted(study.ica, dict(zip(READINGS, self.reading.split(", "), strict=True)))
        entrants = named({_OTHER: ica, PLAIN_ICA: plain(ica)}, p.evaluations, reading=self.reading)
        runs = play(study, "Follow-up", self.cases, entrants, study.seeds(p.shop_runs))
        return self.evidence.measured(runs)

    def table(self) -> pd.DataFrame:
        """Its lead on the generous reading, on plain ICA under its own, and on the rivals. The four share α."""
        main, rows = runs_of(self.evidence.parts["main"], self.cases), []
        rivals = {IMPROVED_ICA: "the generous reading", PLAIN_ICA: "plain ICA", **RIVALS}
        if len(self.cases):
            means = shop_means(pd.concat([self.runs, main[main["algorithm"].isin([IMPROVED_ICA, *RIVALS])]]))
            for rival, name in rivals.items():
                lead = over_shops(means[rival] - means[_OTHER], self.cases)
                rows.append((name, lead.n, lead.mean, *rules.interval(lead, rules.ALPHA / len(rivals))))
        return pd.DataFrame(rows, columns=["against", "shops", "effect", "low", "high"])
