"""The large shops' runs, summed up, and the schedules that beat a listed bound."""

from pathlib import Path

import pandas as pd

from fjsp.model.prose import counted, joined
from fjsp.model.schedule import Schedule
from fjsp.study.benchmarks.large import LARGE, LARGE_LONG, NADERI, STABILITY, STOPS
from fjsp.study.benchmarks.plant_scores import means

TITLES = {LARGE: "Large shops", LARGE_LONG: "Large shops", NADERI: "Naderi's shops"}


def large_gaps(runs: pd.DataFrame, part: str) -> pd.DataFrame:
    runs = runs[runs["part"] == part].dropna(axis=1, how="all")
    listed = {name: (name, "first") for name in ("half", "limit", "best_known", "optalcp") if name in runs}
    table = runs.groupby("case", sort=False).agg(**listed, memetic=("makespan", "mean")).reset_index()
    return table.assign(gap=table["memetic"] / table["best_known"] - 1)


def gap_sentence(table: pd.DataFrame, title: str, reference: str = "the best known makespan") -> str:
    """Of a table from `large_gaps`."""
    worst = table.loc[table["gap"].idxmax()]
    shops = f"{title} at {worst.limit:g} s ({counted(len(table), 'instance', 'instances')})"
    mean = f"the mean gap to {reference} is {table['gap'].mean():z.2%}"
    return f"{shops}: {mean}, and the largest is {worst.gap:z.2%}, on instance {worst.case}."


def large_words(runs: pd.DataFrame, part: str) -> str:
    table = large_gaps(runs, part)
    halves = joined(f"{gap:z.2%} where {half}" for half, gap in table.groupby("half")["gap"].mean().items())
    return f"{gap_sentence(table, TITLES[part])} The mean is {halves}. {optalcp_words(table)}".strip()


def optalcp_words(table: pd.DataFrame) -> str:
    """Empty for a set that lists no results of OptalCP."""
    if "optalcp" not in table:
        return ""
    gap, ahead = (table["optalcp"] / table["best_known"] - 1).mean(), (table["optalcp"] < table["memetic"]).sum()
    return f"OptalCP, as published at 600 s, has a mean gap of {gap:z.2%}, and is ahead on {ahead} of {len(table)}."


def stop_table(runs: pd.DataFrame) -> pd.DataFrame:
    """Gains are in makespan, over right-shift."""
    ends, shifts, places = (means(runs, STOPS, name).set_index("case") for name in ("makespan", "shift", "reordered"))
    columns = {
        "gain_at_stability_0": ends["right-shift"] - ends["memetic, stability 0"],
        "gain": ends["right-shift"] - ends["memetic"],
        "shift_of_right_shift": shifts["right-shift"],
        "shift": shifts["memetic"],
        "reordered_at_stability_0": places["memetic, stability 0"],
        "reordered": places["memetic"],
    }
    return pd.DataFrame(columns).reset_index()


def stop_words(runs: pd.DataFrame) -> str:
    total = stop_table(runs).sum(numeric_only=True)
    return (
        f"In all, the repairs at stability {STABILITY} gain {total['gain']:,.0f} and reorder "
        f"{total['reordered']:,.0f} operations. At stability 0 they gain {total['gain_at_stability_0']:,.0f} and "
        f"reorder {total['reordered_at_stability_0']:,.0f}. At {STABILITY} they shift starts by {total['shift']:,.0f}, "
        f"and right-shift does by {total['shift_of_right_shift']:,.0f}."
    )


def records(schedules: pd.DataFrame, folder: Path) -> dict[str, Schedule]:
    """By name: each instance's best new schedule, if it beats both the listed bound and the one in `folder`."""
    found: dict[str, Schedule] = {}
    for run in schedules[schedules["makespan"] < schedules["best_known"]].sort_values("makespan").itertuples():
        name = (run.case if "/" in run.case else f"{run.set}/{run.case}").replace("/", "_")
        path = folder / f"{name}.csv"
        if isinstance(run.schedule, Schedule) and not (
            path.exists() and pd.read_csv(path)["end"].max() <= run.makespan
        ):
            found.setdefault(name, run.schedule)
    return found
