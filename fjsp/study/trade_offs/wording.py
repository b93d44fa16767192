"""The sentences of `10_trade_offs`, computed from its tables."""

from collections.abc import Mapping

import pandas as pd

from fjsp.model.prose import joined, rounded


def _with_unit(value: float, unit: str) -> str:
    return f"{rounded(value):g} {unit}".strip()


def price_of_time(points: pd.DataFrame, chosen: pd.Series, units: Mapping[str, str]) -> str:
    """Of one front, and the plan that the weights choose."""
    time, energy = units.get("makespan", ""), units.get("energy", "")
    if len(points) == 1:
        return "One plan has both the least makespan and the least energy, so the weights decide nothing."
    prices, each = points["energy_per_time"].dropna(), "each minute" if time == "min" else "each unit of time"
    least, most = _with_unit(prices.min(), ""), _with_unit(prices.max(), energy)
    words = f"Along the front, {each} that is gained costs from {least} to {most}."
    words += f" The weights choose a makespan of {_with_unit(chosen['makespan'], time)}"
    later = points[(points["makespan"] > chosen["makespan"]) & (points["energy"] < chosen["energy"])]
    if later.empty:
        return f"{words}, which has the least energy of all."
    wait, savings = later["makespan"] - chosen["makespan"], 1 - later["energy"] / chosen["energy"]
    words += f". Ending {_with_unit(wait.iloc[0], time)} later would save {savings.iloc[0]:.1%} of its energy"
    longest = f", and ending {_with_unit(wait.iloc[-1], time)} later would save {savings.iloc[-1]:.1%}"
    return words + longest * (len(later) > 1) + "."


def out_of_reach(front: pd.DataFrame) -> str:
    """Front by front, since two of them may share most of their points."""
    first, *others = (own for _, own in front.groupby("case", sort=False))
    counts = [f"{int((~own['reachable']).sum())} of {len(own)}" for own in others]
    kind = "proven" if front["proven"].all() else "unproven"
    words = f"Of the {len(first)} plans on the first {kind} front, no weights can reach {(~first['reachable']).sum()}."
    return words + (f" After the breakdowns it is {joined(counts)}." if others else "")


def where_they_land(landings: pd.DataFrame, algorithm: str, name: str) -> str:
    row = landings.set_index("algorithm").loc[algorithm]
    return (
        f"{name} ends on the front in {row['on_the_front']:.0f} of {row['runs']:.0f} runs. On average its plans use "
        f"{row['more_energy']:.1%} more energy than the front's plans that end no later."
    )
