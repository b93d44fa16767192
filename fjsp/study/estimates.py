"""Whether one algorithm leads beyond chance. Notebooks also take `estimate` from here."""

from itertools import combinations

import pandas as pd

from fjsp.campaign.estimates import Estimate, estimate

__all__ = ["Estimate", "clear_leader", "estimate"]


def clear_leader(runs: pd.DataFrame, column: str, variance: bool = False) -> str | None:
    """The algorithm whose mean, or variance, is below each other's beyond chance. Runs pair up by their seed.

    The leader is picked after looking, so α = 0.05 is shared among all pairs.
    """
    values = runs.pivot(index="seed", columns="algorithm", values=column)
    if variance:
        values = (values - values.mean()) ** 2
    leader, alpha = values.mean().idxmin(), 0.05 / len(list(combinations(values, 2)))
    leads = (estimate(values[other] - values[leader]).interval(alpha)[0] for other in values if other != leader)
    return str(leader) if all(lead > 0 for lead in leads) else None
