"""From an estimate to a verdict. Each rule reads one interval, so a reader can check it by eye.

An effect is positive where it favours the claim. The deciding tests of a reading share α = 0.05 equally (Bonferroni),
so with 95% confidence all their intervals hold at once.
"""

from collections.abc import Iterable

import numpy as np

from fjsp.study.estimates import Estimate

HOLDS, FAILS, NEGLIGIBLE, UNCLEAR = VERDICTS = ("holds", "fails", "negligible", "unclear")
BEATS, NO_WORSE, WITHIN = "superiority", "non-inferiority", "limit"  # the kinds of test
ALPHA = 0.05
FEWEST_SHOPS = 10  # below this, Student's interval cannot be trusted on such skewed values


def interval(estimate: Estimate, alpha: float) -> tuple[float, float]:
    return estimate.interval(alpha) if estimate.n >= FEWEST_SHOPS else (np.nan, np.nan)


def verdict(kind: str, low: float, high: float, bound: float) -> str:
    """`bound` is the smallest effect of interest or, for a limit, the most that is good."""
    if kind == WITHIN:
        return HOLDS if high < bound else FAILS if low > bound else UNCLEAR
    if kind == NO_WORSE:
        return HOLDS if low > -bound else FAILS if high < 0 else UNCLEAR
    if -bound < low and high < bound:  # the two one-sided tests of equivalence
        return NEGLIGIBLE
    return HOLDS if low > 0 else FAILS if high < 0 else UNCLEAR


def p_values(kind: str, estimate: Estimate, bound: float) -> tuple[float, float]:
    """For a difference (from 0, or from a limit), and for staying inside the bound. Both match two-sided intervals."""
    centre = bound if kind == WITHIN else 0.0
    difference = 2 * min(estimate.p_above(centre), estimate.p_below(centre))
    above, below = estimate.p_above(-bound), estimate.p_below(bound)
    return difference, 2 * {WITHIN: below, NO_WORSE: above, BEATS: max(above, below)}[kind]


def joint(verdicts: Iterable[str]) -> str:
    """A claim with several tests is as strong as the weakest."""
    found = set(verdicts)
    return next(verdict for verdict in (FAILS, UNCLEAR, NEGLIGIBLE, HOLDS) if verdict in found)
