"""Effects with 95% bootstrap intervals, and their tests. All come from SciPy and statsmodels.

An effect is the rival's value minus the favourite's, so it is positive where the favourite is lower.
"""

import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy  # loads scipy.stats, which is slow, on first use
from numpy.typing import ArrayLike

RESAMPLES = 2_000
_FEWEST = 3  # with fewer observations there is no interval, and no test


class Effect(NamedTuple):
    effect: float
    low: float
    high: float
    p: float
    n: int

    def support(self, name: str = "p") -> str:
        """The interval and the test, in words."""
        if np.isnan(self.low):
            return "too few to test"
        p = "< 0.001" if self.p < 0.001 else f"= {self.p:.2g}"
        return f"95% CI {self.low:z.4f} to {self.high:z.4f}, {name} {p}"


def paired(favourite: ArrayLike, rival: ArrayLike) -> Effect:
    """The mean difference, and Wilcoxon's signed-rank test."""
    differences = np.round(np.asarray(rival, float) - np.asarray(favourite, float), 12)
    return _effect(_mean, [differences], lambda: scipy.stats.wilcoxon(differences).pvalue if differences.any() else 1.0)


def independent(favourite: ArrayLike, rival: ArrayLike) -> Effect:
    """The difference of means, and the Mann–Whitney test."""
    samples = [np.asarray(favourite, float), np.asarray(rival, float)]
    return _effect(
        lambda a, b, axis: _mean(b, axis) - _mean(a, axis), samples, lambda: scipy.stats.mannwhitneyu(*samples).pvalue
    )


def spread(favourite: ArrayLike, rival: ArrayLike) -> Effect:
    """The difference of standard deviations, and the Brown–Forsythe test, which does not assume normality."""
    samples = [np.asarray(favourite, float), np.asarray(rival, float)]

    def difference(a: np.ndarray, b: np.ndarray, axis: int) -> np.ndarray:
        return b.std(axis, ddof=1) - a.std(axis, ddof=1)

    return _effect(difference, samples, lambda: scipy.stats.levene(*samples, center="median").pvalue)


def mean(values: ArrayLike) -> Effect:
    """A mean and its interval, with no test."""
    return _effect(_mean, [np.asarray(values, float)], lambda: np.nan)


def holm(p_values: ArrayLike) -> np.ndarray:
    from statsmodels.stats.multitest import multipletests  # slow to import

    return multipletests(np.nan_to_num(np.asarray(p_values, float), nan=1.0), method="holm")[1]


def _mean(values: np.ndarray, axis: int) -> np.ndarray:
    return values.mean(axis)


def _effect(statistic: Callable[..., np.ndarray], samples: list[np.ndarray], test: Callable[[], float]) -> Effect:
    size = min(map(len, samples))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # constant or empty samples give NaN, which decides nothing
        effect = float(statistic(*samples, axis=-1))
        if size < _FEWEST:
            return Effect(effect, np.nan, np.nan, np.nan, size)
        rng = np.random.default_rng(0)
        interval = scipy.stats.bootstrap(samples, statistic, n_resamples=RESAMPLES, method="percentile", rng=rng)
        low, high = interval.confidence_interval
        return Effect(effect, float(low), float(high), float(test()), size)
