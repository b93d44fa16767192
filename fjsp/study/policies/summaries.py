"""From runs to paired estimates. The shop is the unit, and every policy meets the same failures in it."""

from collections.abc import Mapping

import pandas as pd

from fjsp.campaign.estimates import Estimate, controlled, estimate
from fjsp.simulation.floor import EVENT
from fjsp.study.estimates import with_interval
from fjsp.study.paper.setting import RIGHT_SHIFT
from fjsp.study.policies.experiment import GAIN, HINDSIGHT

POLICY = ["rate", "algorithm", "trigger"]


def by_shop(runs: pd.DataFrame, rate: str, algorithm: str, trigger: str = EVENT, column: str = GAIN) -> pd.Series:
    own = runs[(runs["rate"] == rate) & (runs["algorithm"] == algorithm) & (runs["trigger"] == trigger)]
    return own.groupby("shop")[column].mean()


def mean_of(runs: pd.DataFrame, rate: str, algorithm: str, trigger: str = EVENT, column: str = GAIN) -> Estimate:
    """Over shops, and corrected for how lucky their runs were."""
    return controlled(*(by_shop(runs, rate, algorithm, trigger, name) for name in (column, "bad_luck")))


def shared_alpha(runs: pd.DataFrame) -> float:
    """0.05, shared among all policies at both rates, as the advice picks among them."""
    return 0.05 / runs[~runs["algorithm"].isin([RIGHT_SHIFT, HINDSIGHT])].groupby(POLICY).ngroups


def policy_table(runs: pd.DataFrame) -> pd.DataFrame:
    """`gain` is in points of excess. `changes` counts the operations that change their place in a work list."""
    rows = runs.loc[runs["algorithm"] != HINDSIGHT, POLICY].drop_duplicates().to_dict("records")
    for row in rows:
        rate, algorithm, trigger = (row[key] for key in POLICY)
        for name, column in (("gain", "gain"), ("changes", "reordered"), ("distance", "excess")):
            row |= with_interval(name, mean_of(runs, rate, algorithm, trigger, column))
    return pd.DataFrame(rows)


def gain_table(runs: pd.DataFrame) -> pd.DataFrame:
    """Each policy's gain as a share of right-shift's figures. The median is over runs, and not corrected for luck."""
    rows, own = [], runs[runs["algorithm"] != HINDSIGHT]
    for (rate, algorithm, trigger), part in own.groupby(POLICY, sort=False):
        shifts = own[(own["rate"] == rate) & (own["algorithm"] == RIGHT_SHIFT)]
        rows.append(
            {
                "rate": rate,
                "algorithm": algorithm,
                "trigger": trigger,
                **with_interval(GAIN, mean_of(runs, rate, algorithm, trigger)),
                "median": part[GAIN].median(),
                "runs_without_a_failure": (shifts["failures"] == 0).mean(),
                **with_interval("changes", mean_of(runs, rate, algorithm, trigger, "reordered")),
            }
        )
    return pd.DataFrame(rows)


def gains_by_policy(runs: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """`runs` is by the policy for cut-off work."""
    tables = pd.concat({policy: gain_table(own) for policy, own in runs.items()}, names=["cut_off_work"])
    return tables.reset_index("cut_off_work").reset_index(drop=True)


def setting_table(runs: pd.DataFrame) -> pd.DataFrame:
    """What the failures do to a plan that is only shifted."""
    shifts = runs[runs["algorithm"] == RIGHT_SHIFT]
    longer = shifts["delay"] / (shifts["makespan"] - shifts["delay"])
    figures = {
        "operations": shifts["operations"],
        "failures_in_a_run": shifts["failures"],
        "runs_without_a_failure": shifts["failures"] == 0,
        "makespan_grows_by": longer,
    }
    return pd.DataFrame(figures).groupby(shifts["rate"], sort=False).mean().reset_index()


def hedge_table(hedges: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "rate": rate,
            **with_interval("gain", estimate(own["gain"])),
            **with_interval("premium", estimate(own["premium"])),
        }
        for rate, own in hedges.groupby("rate", sort=False)
    )
