"""The L9 design over ICA's three tuned parameters, and the full factorial that it samples."""

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np
import pandas as pd

from fjsp.model.objective import Weights
from fjsp.model.prose import counted
from fjsp.study.estimates import Estimate, directed, estimate
from fjsp.study.paper.tables import cheapest, excess

FACTORS = ["assimilation", "revolution", "competition"]
PAPER_LEVELS = {"assimilation": 0.7, "revolution": 0.05, "competition": 1.0}
Levels = Mapping[str, Sequence[float]]


def l9(levels: Levels) -> pd.DataFrame:
    from pyDOE2 import gsd  # slow to import, like statsmodels below

    array = gsd([3, 3, 3], 3)
    columns = {factor: np.array(levels[factor])[array[:, index]] for index, factor in enumerate(levels)}
    return pd.DataFrame({"row": range(1, 10), **columns})


def factorial(levels: Levels) -> pd.DataFrame:
    return pd.DataFrame(product(*(levels[factor] for factor in FACTORS)), columns=FACTORS)


def responses(runs: pd.DataFrame) -> pd.DataFrame:
    """Each setting's mean cost, and its smaller-is-better signal-to-noise ratio, −10·log₁₀(mean cost²)."""
    costs = runs.groupby(FACTORS, sort=False)["cost"]
    ratio = costs.agg(lambda cost: -10 * np.log10(max((cost**2).mean(), 1e-24)))
    return pd.DataFrame({"mean_cost": costs.mean(), "sd": costs.std(), "signal_to_noise": ratio}).reset_index()


def main_effects(runs: pd.DataFrame) -> pd.DataFrame:
    long = responses(runs).melt(["mean_cost", "signal_to_noise"], FACTORS, "factor", "level")
    effects = long.groupby(["factor", "level"]).mean().loc[FACTORS]
    return effects.reset_index()


def best_levels(runs: pd.DataFrame, by: str = "mean_cost") -> dict[str, float]:
    effects = main_effects(runs).sort_values(by, ascending=by == "mean_cost", kind="stable")
    best = effects.groupby("factor")["level"].first()
    return {factor: float(best[factor]) for factor in FACTORS}


def anova(runs: pd.DataFrame, interactions: bool = False) -> pd.DataFrame:
    """Each term's share of the variance in cost, and its F test. Tests are empty where the cost never varies."""
    from statsmodels.formula.api import ols
    from statsmodels.stats.anova import anova_lm

    formula = "cost ~ " + (" * " if interactions else " + ").join(f"C({factor})" for factor in FACTORS)
    fit = ols(formula, runs[["cost", *FACTORS]]).fit()
    with np.errstate(all="ignore"):  # the design is balanced, so the order of terms does not matter
        table = anova_lm(fit).rename(columns={"PR(>F)": "p"})
        table["share_of_variance"] = table["sum_sq"] / table["sum_sq"].sum()
    if fit.df_resid == 0 or runs["cost"].nunique() == 1:
        table[["F", "p", "share_of_variance"]] = np.nan
    terms = table.index.str.replace(r"C\((\w+)\)", r"\1", regex=True).str.replace(":", " × ").str.lower()
    # The last digits depend on the processor's linear algebra.
    figures = table[["df", "share_of_variance", "F", "p"]].map(lambda value: float(f"{value:.5g}"))
    return figures.set_axis(terms).reset_index(names="term")


def gain(runs: pd.DataFrame, weights: Weights) -> Estimate:
    """Of the setting "tuned" over the setting "paper", seed by seed, in weighted makespan and energy."""
    runs = runs.assign(case="first plan")
    above = runs.assign(excess=excess(runs, cheapest(runs), weights)).pivot(index="seed", columns="setting")["excess"]
    return estimate(above["paper"] - above["tuned"])


def confirmation_words(picked: Mapping[str, float], found: Estimate, measure: str) -> str:
    """`found` is the pick's gain over the paper's setting."""
    if picked == PAPER_LEVELS:
        return f"The array picks {name(picked)}, as it does in the paper."
    outcome = ("is better" if found.mean > 0 else "is worse") if found.is_clear else "cannot be told from it"
    return (
        f"Against the paper's {name(PAPER_LEVELS)} on {counted(found.n, 'fresh seed', 'fresh seeds')}, the array's "
        f"pick of {name(picked)} {outcome}: its plans are {directed(found, 'lower', 'higher')} in {measure}."
    )


def name(levels: Mapping[str, float]) -> str:
    return " / ".join(f"{levels[factor]:g}" for factor in FACTORS)


def place(settings: pd.DataFrame, levels: Mapping[str, float]) -> str:
    """A setting's rank by mean cost, in words."""
    ranks = settings["mean_cost"].rank(method="min")[(settings[FACTORS] == pd.Series(levels)).all(axis=1)]
    return f"{ranks.iloc[0]:.0f} of {len(settings)}" if len(ranks) else "nowhere, as it is not on this grid"
