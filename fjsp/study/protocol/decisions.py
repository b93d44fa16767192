"""The six claims, and the eight tests that decide them under a reading."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from fjsp.study.estimates import Estimate
from fjsp.study.paper.setting import IMPROVED_ICA
from fjsp.study.paper.tables import across
from fjsp.study.protocol import rules
from fjsp.study.protocol.entrants import CHALLENGER, PAPERS_SETTING, PLAIN_ICA, under
from fjsp.study.protocol.per_shop import over_shops, runs_of, shop_means, shop_spreads
from fjsp.study.protocol.rules import BEATS, NO_WORSE, WITHIN
from fjsp.study.protocol.strata import EARLY, LATE

CLAIMS = {
    1: "The roulette step improves ICA",
    2: "The improved ICA beats GASA",
    3: "The improved ICA beats the improved GA",
    4: "The improved ICA has the least variance",
    5: "0.7 / 0.05 / 1 is the best setting",
    6: "The improved ICA's repairs are good",
}
RIVALS = {"gasa": "GASA", "improved-ga": "the improved GA"}


class Test(NamedTuple):
    claim: int
    against: str  # the rival or, for claim 6, the breakdowns
    kind: str
    estimate: Estimate


def deciding_tests(runs: pd.DataFrame, cases: pd.DataFrame, reading: str) -> Iterator[Test]:
    """An effect is the rival's value minus the improved ICA's. For claim 6 it is the improved ICA's own excess."""
    means, spreads, ours = shop_means(runs), shop_spreads(runs), under(IMPROVED_ICA, reading)
    yield Test(1, "plain ICA", BEATS, over_shops(means[under(PLAIN_ICA, reading)] - means[ours], cases))
    for claim, (rival, name) in enumerate(RIVALS.items(), 2):
        yield Test(claim, name, BEATS, over_shops(means[rival] - means[ours], cases))
    for rival, name in RIVALS.items():
        yield Test(4, name, BEATS, over_shops(spreads[rival] - spreads[ours], cases))
    lead = means[under(CHALLENGER, reading)] - means[under(PAPERS_SETTING, reading)]
    yield Test(5, "the best other setting", NO_WORSE, over_shops(lead, cases))
    for timing in (EARLY, LATE):
        own = runs_of(runs[runs["algorithm"] == ours], cases[cases["timing"] == timing])
        yield Test(6, timing, WITHIN, over_shops(own.groupby("shop", sort=False)["excess"].mean(), cases))


def decide(
    runs: pd.DataFrame, cases: pd.DataFrame, readings: Iterable[str], margin: float, good: float
) -> pd.DataFrame:
    """A row for each reading and test. Intervals and p are corrected for the reading's deciding tests."""
    rows = []
    for reading in readings:
        tests = list(deciding_tests(runs, cases, reading))
        for claim, against, kind, estimate in tests:
            bound, (low, high) = good if kind == WITHIN else margin, rules.interval(estimate, rules.ALPHA / len(tests))
            p = np.minimum(1, len(tests) * np.array(rules.p_values(kind, estimate, bound))) + 0 * low
            figures = (estimate.n, estimate.mean, low, high, estimate.error * estimate.n**0.5, bound, *p)
            rows.append((reading, claim, against, kind, *figures, rules.verdict(kind, low, high, bound)))
    columns = ["reading", "claim", "against", "test", "shops", "effect", "low", "high", "sd", "bound"]
    return pd.DataFrame(rows, columns=[*columns, "p_difference", "p_within_bound", "verdict"])


def verdicts(tests: pd.DataFrame) -> pd.DataFrame:
    """A row for each claim, and a column for each reading."""
    return across(tests.groupby(["claim", "reading"], sort=False)["verdict"].agg(rules.joint))
