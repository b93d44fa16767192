"""The runs on public instances and on breakdowns, summed up."""

import pandas as pd

from fjsp.model.prose import joined
from fjsp.study.benchmarks.suite import CHECKPOINTS, MAKESPAN, REPAIRS, SETS
from fjsp.study.paper.tables import across


def conditions(runs: pd.DataFrame) -> str:
    seeds = runs[runs["algorithm"] == "memetic"].groupby("part", sort=False)["seed"].nunique()
    counts = (f"{count} on {joined(own.index)}" for count, own in seeds.groupby(seeds, sort=False))
    return f"Each run has {runs['threads'].max():g} threads, on one machine. Seeds of memetic: {'; '.join(counts)}."


def absent(part: str) -> str:
    return f"The set {part} has no runs here. Name it in the parameter sets to make them."


def by_instance(runs: pd.DataFrame) -> pd.DataFrame:
    runs = gaps(runs)
    means = across(runs.groupby(["instance", "best_known", "algorithm"], sort=False)["makespan"].mean())
    best = runs[runs["algorithm"] == "memetic"].groupby("instance", sort=False)["makespan"].min()
    table = means.filter(["memetic", "pyjobshop"]).round(1).reset_index()
    return table.assign(best_of_memetic=table["instance"].map(best))


def gaps(runs: pd.DataFrame) -> pd.DataFrame:
    """The makespan runs, each with its gap to the best known. A run with no schedule has none."""
    runs = runs[runs["part"] == MAKESPAN]
    return runs.assign(gap=runs["makespan"] / runs["best_known"] - 1, instance=runs["case"].str.split("/", n=1).str[-1])


def gap_summary(runs: pd.DataFrame) -> pd.DataFrame:
    """The mean over instances of the mean over seeds, where there is a schedule."""
    runs = gaps(runs)
    means = runs.groupby(["set", "algorithm", "case"], sort=False)["gap"].mean().groupby(level=[0, 1], sort=False)
    counts = runs.groupby(["set", "algorithm"], sort=False)["gap"]
    columns = {"instances": means.size(), "runs": counts.size(), "no_schedule": counts.size() - counts.count()}
    return pd.DataFrame(columns | {"gap": means.mean()}).reset_index().sort_values("set", key=_set_order, kind="stable")


def _set_order(sets: pd.Series) -> pd.Series:
    return sets.map({name: index for index, name in enumerate(SETS.values())})


def gaps_over_time(runs: pd.DataFrame) -> pd.DataFrame:
    runs, columns = gaps(runs), {f"makespan_at_{share:g}": share for share in CHECKPOINTS} | {"makespan": 1.0}
    reached = [name for name in columns if name in runs]  # a moment before any run's first schedule has no column
    long = runs.melt(["set", "algorithm", "best_known", "limit"], reached, "moment", "reached")
    long = long.assign(
        seconds=long["moment"].map(columns) * long["limit"], gap=long["reached"] / long["best_known"] - 1
    )
    return long.groupby(["set", "algorithm", "seconds"])["gap"].mean().dropna().reset_index()


def against_exact(runs: pd.DataFrame, part: str) -> pd.DataFrame:
    """Each memetic run of a part, beside `exact` on the same case."""
    runs, keys = runs[runs["part"] == part], ["case", "limit"] if part == REPAIRS else ["case"]
    exact = runs.loc[runs["algorithm"] == "exact", [*keys, "cost", "optimal"]]
    both = runs[runs["algorithm"] == "memetic"].merge(exact, on=keys, suffixes=("", "_exact"))
    return both.assign(
        no_worse=both["cost"] <= both["cost_exact"] + 1e-9, better=both["cost"] < both["cost_exact"] - 1e-9
    )
