"""Estimates in words, and whether one algorithm leads beyond chance. Notebooks also take `estimate` from here."""

from itertools import combinations

import numpy as np
import pandas as pd

from fjsp.campaign.estimates import Estimate, estimate
from fjsp.model.prose import points

__all__ = ["Estimate", "clear_leader", "estimate"]


def directed(found: Estimate, above: str = "above", below: str = "below") -> str:
    """As in "2.0% (95% CI 1.0% to 3.0%) below", so that no sentence says "−2.0% above"."""
    if round(found.mean, 3) < 0:
        return f"{found._replace(mean=-found.mean).in_percent()} {below}"
    return f"{found.in_percent()} {above}"


def in_points(effect: float, low: float = np.nan, high: float = np.nan) -> str:
    """The size of a difference in excess, with its interval if it has one. The sentence gives its direction."""
    if effect < 0:
        return in_points(-effect, -high, -low)
    return f"{points(effect)} points" + ("" if np.isnan(low) else f" ({points(low)} to {points(high)})")


def lead_words(name: str, effect: float, low: float, high: float, interval: bool = True) -> str:
    """A lead on `name`. One whose interval holds 0 is not stated as a lead."""
    if not low * high > 0:
        return f"not clearly different from {name}"
    size = in_points(effect, low, high) if interval else in_points(effect)
    return f"{size} {'ahead of' if effect > 0 else 'behind'} {name}"


def with_interval(name: str, found: Estimate) -> dict[str, float]:
    """A table's three columns. An `effect` has plain `low` and `high`."""
    low, high = ("low", "high") if name == "effect" else (f"{name}_low", f"{name}_high")
    return dict(zip((name, low, high), (found.mean, *found.interval()), strict=True))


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
