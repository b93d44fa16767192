"""From runs to one number for each shop, which is the unit of analysis, and from those to an estimate."""

import numpy as np
import pandas as pd
import scipy

from fjsp.study.estimates import Estimate, estimate
from fjsp.study.paper.tables import across


def shop_means(runs: pd.DataFrame, column: str = "excess") -> pd.DataFrame:
    """A row for each shop, and a column for each algorithm. A run with no schedule leaves its shop with no mean."""
    means = runs.groupby(["shop", "algorithm"], sort=False)[column].mean()
    gaps = runs[column].isna().groupby([runs["shop"], runs["algorithm"]], sort=False).any()
    return across(means.mask(gaps))


def shop_spreads(runs: pd.DataFrame) -> pd.DataFrame:
    """The standard deviation of the excess between seeds. That of a few runs is too small, by the factor c₄."""
    seeds = runs.groupby(["shop", "case", "algorithm"], sort=False)["excess"].agg(["std", "size"])
    half = np.maximum(seeds["size"] - 1, 1) / 2
    return shop_means((seeds["std"] * half**0.5 / scipy.special.poch(half, 0.5)).rename("excess").reset_index())


def over_shops(values: pd.Series, cases: pd.DataFrame) -> Estimate:
    """The mean of one value for each shop, within the strata of the design."""
    return estimate(values, cases.drop_duplicates("shop").set_index("shop")["stratum"].reindex(values.index))


def runs_of(runs: pd.DataFrame, cases: pd.DataFrame) -> pd.DataFrame:
    return runs[runs["case"].isin(cases["case"])]
