"""The large shops' runs, summed up against their targets, and the schedules that beat a listed bound."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from fjsp.model.prose import Percent
from fjsp.model.schedule import Schedule
from fjsp.study.benchmarks.large import LARGE, LARGE_LONG, NADERI, STOPS
from fjsp.study.benchmarks.plant_scores import Target, means

GAP_TARGETS = {LARGE: 0.025, LARGE_LONG: 0.012, NADERI: 0.0}
WORST_NADERI, MOST_SHIFT, LEAST_GAIN = 0.007, 1.2, 0.9


def large_gaps(runs: pd.DataFrame, part: str) -> pd.DataFrame:
    runs = runs[runs["part"] == part].dropna(axis=1, how="all")
    listed = {name: (name, "first") for name in ("half", "limit", "best_known", "optalcp") if name in runs}
    table = runs.groupby("case", sort=False).agg(**listed, memetic=("makespan", "mean")).reset_index()
    return table.assign(gap=table["memetic"] / table["best_known"] - 1)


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


def large_targets(runs: pd.DataFrame) -> Iterator[Target]:
    parts = set(runs["part"])
    for part, target in (item for item in GAP_TARGETS.items() if item[0] in parts):
        table = large_gaps(runs, part)
        name, gap = f"{'Naderi' if part == NADERI else 'Large shops'} at {table['limit'][0]:g} s", table["gap"].mean()
        words = "; ".join(
            f"{half}: {own:.2%}" for half, own in table.groupby("half")["gap"].mean().items()
        ).capitalize()
        if "optalcp" in table:
            words += f". OptalCP at 600 s: {(table['optalcp'] / table['best_known'] - 1).mean():.2%}"
        yield f"{name} ({len(table)} instances): mean gap", Percent(target), Percent(gap), bool(gap <= target), words
        if part == NADERI:
            worst = table.loc[table["gap"].idxmax()]
            yield (
                f"{name}: largest gap",
                Percent(WORST_NADERI),
                Percent(worst.gap),
                bool(worst.gap <= WORST_NADERI),
                f"On {worst.case}",
            )
    if STOPS in parts:
        table = stop_table(runs)
        total, ratios = table.sum(numeric_only=True), table["shift"] / table["shift_of_right_shift"]
        shift, gain = total["shift"] / total["shift_of_right_shift"], total["gain"] / total["gain_at_stability_0"]
        work, words = (
            f"Short stops ({len(table)} cases) at stability 0.1",
            f"Single cases: up to {ratios.max():.1f} times",
        )
        yield (
            f"{work}: total shift beside right-shift's",
            Percent(MOST_SHIFT),
            Percent(shift),
            bool(shift <= MOST_SHIFT),
            words,
        )
        words = (
            f"{total['reordered']:.0f} operations change their place, against {total['reordered_at_stability_0']:.0f}"
        )
        yield (
            f"{work}: share of stability 0's gain",
            Percent(LEAST_GAIN),
            Percent(gain),
            bool(gain >= LEAST_GAIN),
            words,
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
