"""From the runs to effects and their intervals. The shop is the unit."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from fjsp.campaign.estimates import FEWEST, Estimate, detectable
from fjsp.study.estimates import with_interval
from fjsp.study.protocol.per_shop import over_shops, shop_means
from fjsp.study.what_helps.design import ADDITIONS, GROUPS

ALL = "all breakdowns"


def _groups(runs: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    yield ALL, runs
    yield from ((name, own) for name in GROUPS if len(own := runs[runs["breakdowns"] == name]))


def effect_table(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each algorithm, group of breakdowns, and addition or pair of additions.

    An addition's effect is the excess that it saves, on average over all combinations of the others. A pair's is how
    much more one of the two saves when the other is there, so it is negative where they do the same job.
    `detectable` is the least true effect that the interval shows with a chance of 90%.
    """
    rows = []
    for algorithm, own in runs.groupby("algorithm", sort=False):
        for group, part in _groups(own):
            for term, found in _regression(part).items():
                labels = {"algorithm": algorithm, "breakdowns": group, "addition": _named(term)}
                kind = "main" if len(term) == 1 else "pair"
                figures = {"shops": found.n, **with_interval("effect", found), "detectable": detectable(found)}
                rows.append({**labels, "kind": kind, **figures})
    # The last digits depend on the processor's linear algebra.
    return pd.DataFrame(rows).round(8).map(lambda value: value + 0.0 if isinstance(value, float) else value)


def _named(term: tuple[str, ...]) -> str:
    return " × ".join(ADDITIONS[name] for name in term)


def _regression(runs: pd.DataFrame) -> dict[tuple[str, ...], Estimate]:
    """Least squares on levels of ±½, so that a coefficient is the whole effect. Errors are clustered by shop."""
    from statsmodels.regression.linear_model import OLS  # slow to import

    terms = [term for size in (1, 2) for term in combinations(ADDITIONS, size)]
    levels = runs[list(ADDITIONS)] - 0.5
    design = np.column_stack([levels[list(term)].prod(axis=1) for term in terms])
    saved = runs.groupby("shop")["excess"].transform("mean") - runs["excess"]
    model, (shops, names) = OLS(saved.to_numpy(), design), pd.factorize(runs["shop"])
    if len(names) < FEWEST:
        means, errors = model.fit().params, np.full(len(terms), np.nan)
    else:
        fit = model.fit(cov_type="cluster", cov_kwds={"groups": shops})
        means, errors = fit.params, fit.bse
    estimates = (Estimate(mean, error, len(names) - 1, len(names)) for mean, error in zip(means, errors, strict=True))
    return dict(zip(terms, estimates, strict=True))


def excess_table(runs: pd.DataFrame, cases: pd.DataFrame) -> pd.DataFrame:
    """Each algorithm's mean excess in each group. Right-shift has none in a group with a case that it cannot repair."""
    means = shop_means(runs)
    return pd.DataFrame(
        {
            "breakdowns": group,
            "algorithm": name,
            "shops": len(own),
            **with_interval("excess", over_shops(means.loc[own["shop"], name], own)),
        }
        for group, own in _groups(cases)
        for name in means
    )


def lead(runs: pd.DataFrame, cases: pd.DataFrame, leader: str, follower: str) -> Estimate:
    means = shop_means(runs)
    return over_shops(means[follower] - means[leader], cases)
