"""Means with their standard errors, and Student's intervals and tests on those very means."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy  # loads scipy.special on first use
from numpy.typing import ArrayLike

POWER = 0.9
FEWEST = 3  # with fewer values there is no interval
_FEWEST_CONTROLLED = 20  # with fewer, a regression's slope is more noise than help


class Estimate(NamedTuple):
    mean: float
    error: float
    df: float
    n: int

    def interval(self, alpha: float = 0.05) -> tuple[float, float]:
        reach = self.error * float(scipy.special.stdtrit(self.df, 1 - alpha / 2))
        return self.mean - reach, self.mean + reach

    def p_above(self, value: float) -> float:
        """The one-sided p of the test that the true mean is above `value`."""
        if self.error == 0:
            return float(self.mean <= value)
        return float(scipy.special.stdtr(self.df, (value - self.mean) / self.error))

    def p_below(self, value: float) -> float:
        return self._replace(mean=-self.mean).p_above(-value)

    @property
    def is_clear(self) -> bool:
        """Whether the 95% interval excludes 0."""
        low, high = self.interval()
        return low * high > 0

    def in_percent(self) -> str:
        low, high = self.interval()
        return f"{self.mean:z.1%}" + ("" if np.isnan(low) else f" (95% CI {low:z.1%} to {high:z.1%})")


def estimate(values: ArrayLike, strata: ArrayLike | None = None) -> Estimate:
    """The plain mean. A design fixes the size of each stratum, so only the variance within strata is error:

    error² = Σ n_h·s_h² / n², with Satterthwaite's degrees of freedom. If a stratum has one value, all count as one.
    """
    sample = pd.Series(np.round(np.asarray(values, float), 12))
    if len(sample) < FEWEST or sample.isna().any():
        return Estimate(float(sample.mean(skipna=False)), np.nan, np.nan, len(sample))
    groups = sample.groupby(np.zeros(len(sample)) if strata is None else np.asarray(strata))
    if groups.size().min() < 2:
        return estimate(values)
    parts = groups.size() * groups.var()
    df = parts.sum() ** 2 / (parts**2 / (groups.size() - 1)).sum() if parts.any() else len(sample) - 1
    return Estimate(float(sample.mean()), float(parts.sum() ** 0.5 / len(sample)), float(df), len(sample))


def controlled(values: ArrayLike, control: ArrayLike) -> Estimate:
    """The mean, less the part that a control with a true mean of 0 explains: the regression's intercept.

    Its error is the sandwich estimate HC3, as the values spread more where the control is large.
    """
    y, x = np.asarray(values, float), np.asarray(control, float)
    if len(y) < _FEWEST_CONTROLLED or np.isnan(y).any() or np.ptp(y) == 0 or len(np.unique(x)) < FEWEST:
        return estimate(y)
    design = np.column_stack([np.ones(len(x)), x])
    solver = np.linalg.pinv(design)
    hat = design @ solver
    residuals = (y - hat @ y) / (1 - hat.diagonal())
    return Estimate(round(float(solver[0] @ y), 12), float(np.linalg.norm(solver[0] * residuals)), len(y) - 2, len(y))


def detectable(found: Estimate, alpha: float = 0.05) -> float:
    """The least true effect that an interval with this error shows with a chance of `POWER`."""
    return found.error * float(scipy.special.stdtrit(found.df, 1 - alpha / 2) + scipy.special.ndtri(POWER))


def share_interval(hits: int, count: int) -> tuple[float, float]:
    """Wilson's 95% interval, which keeps its width where all runs agree."""
    z2 = float(scipy.special.ndtri(0.975)) ** 2
    middle, reach = hits + z2 / 2, (z2 * (hits * (count - hits) / count + z2 / 4)) ** 0.5
    return round((middle - reach) / (count + z2), 6) + 0.0, round((middle + reach) / (count + z2), 6)
