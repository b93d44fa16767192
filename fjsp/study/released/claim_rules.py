"""The rules of the small trial in `trial`."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from fjsp.study.protocol.rules import ALPHA, FAILS, HOLDS, UNCLEAR
from fjsp.study.released.statistics import Effect, holm

FOR, AGAINST, NEITHER = "for", "against", "neither"


def with_outcomes(tests: pd.DataFrame) -> pd.DataFrame:
    """A test counts if its p, Holm-corrected within its reading, is below α and its interval excludes 0."""
    corrected = tests.groupby("reading", sort=False)["p"].transform(holm)
    significant = corrected < ALPHA
    outcome = np.select([significant & (tests["low"] > 0), significant & (tests["high"] < 0)], [FOR, AGAINST], NEITHER)
    return tests.assign(p_holm=corrected, outcome=outcome)


def under_one_reading(tests: pd.DataFrame) -> str:
    """The deciding tests must all be for the claim, or one be against it, and the others must not say otherwise."""
    deciding, others = (_joint(tests.loc[tests["decides"] == flag, "outcome"]) for flag in (True, False))
    if deciding == FOR and others != AGAINST:
        return HOLDS
    return FAILS if deciding == AGAINST and others != FOR else UNCLEAR


def _joint(outcomes: Iterable[str]) -> str:
    found = set(outcomes)
    return AGAINST if AGAINST in found else FOR if found == {FOR} else NEITHER


def within(excess: Effect, limit: float) -> str:
    """Whether the whole interval lies below the limit, or above it."""
    return HOLDS if excess.high <= limit else FAILS if excess.low > limit else UNCLEAR


def over_readings(main: str, others: Iterable[str]) -> str:
    """The main reading's verdict stands unless another reading gives the opposite."""
    return UNCLEAR if {HOLDS, FAILS} <= {main, *others} else main
