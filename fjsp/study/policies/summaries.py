"""From runs to paired estimates. The shop is the unit, and every policy meets the same failures in it."""

import pandas as pd
import scipy

from fjsp.campaign.estimates import Estimate, controlled, estimate
from fjsp.simulation.floor import EVENT
from fjsp.study.policies.experiment import HINDSIGHT
from fjsp.study.setting import RIGHT_SHIFT

POLICY = ["rate", "algorithm", "trigger"]
POWER = 0.9


def by_shop(runs: pd.DataFrame, rate: str, algorithm: str, trigger: str = EVENT, column: str = "gain") -> pd.Series:
    own = runs[(runs["rate"] == rate) & (runs["algorithm"] == algorithm) & (runs["trigger"] == trigger)]
    return own.groupby("shop")[column].mean()


def mean_of(runs: pd.DataFrame, rate: str, algorithm: str, trigger: str = EVENT, column: str = "gain") -> Estimate:
    """Over shops, and corrected for how lucky their runs were."""
    return controlled(*(by_shop(runs, rate, algorithm, trigger, name) for name in (column, "bad_luck")))


def shared_alpha(runs: pd.DataFrame) -> float:
    """0.05, shared among all policies at both rates, as the advice picks among them."""
    return 0.05 / runs[~runs["algorithm"].isin([RIGHT_SHIFT, HINDSIGHT])].groupby(POLICY).ngroups


def _with_interval(name: str, found: Estimate) -> dict[str, float]:
    return dict(zip((name, f"{name}_low", f"{name}_high"), (found.mean, *found.interval()), strict=True))


def policy_table(runs: pd.DataFrame) -> pd.DataFrame:
    """`changes` is the operations that change their place in a work list, over a whole run."""
    rows = runs.loc[runs["algorithm"] != HINDSIGHT, POLICY].drop_duplicates().to_dict("records")
    for row in rows:
        rate, algorithm, trigger = (row[key] for key in POLICY)
        for name, column in (("gain", "gain"), ("changes", "reordered"), ("distance", "excess")):
            row |= _with_interval(name, mean_of(runs, rate, algorithm, trigger, column))
    return pd.DataFrame(rows)


def setting_table(runs: pd.DataFrame) -> pd.DataFrame:
    """What the failures do to a plan that is only shifted."""
    shifts = runs[runs["algorithm"] == RIGHT_SHIFT]
    longer = shifts["delay"] / (shifts["makespan"] - shifts["delay"])
    means = shifts.assign(longer=longer).groupby("rate", sort=False)[["operations", "failures", "longer"]].mean()
    return means.rename(columns={"failures": "failures_in_a_run", "longer": "makespan_grows_by"}).reset_index()


def hedge_table(hedges: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "rate": rate,
            **_with_interval("gain", estimate(own["gain"])),
            **_with_interval("premium", estimate(own["premium"])),
        }
        for rate, own in hedges.groupby("rate", sort=False)
    )


def detectable(found: Estimate, alpha: float) -> float:
    """The least true effect that an interval with this error shows with a chance of `POWER`."""
    return found.error * float(scipy.special.stdtrit(found.df, 1 - alpha / 2) + scipy.special.ndtri(POWER))
