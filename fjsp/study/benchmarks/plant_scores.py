"""The plant benchmarks' runs, summed up against their targets."""

from collections.abc import Iterator

import pandas as pd

from fjsp.model.prose import Percent
from fjsp.study.benchmarks.plant import PLANTS, SETUPS, SMALL_PLANTS, TARDINESS
from fjsp.study.paper.tables import across

TARDINESS_TARGET, OPTIMUM_TARGET = 0.03, 0.95
Target = tuple[str, Percent, Percent, bool, str]  # the work, its target, the figure, whether it is met, and a rival's


def means(runs: pd.DataFrame, part: str, figure: str) -> pd.DataFrame:
    """A row for each case, and a column for each algorithm. It is empty where any run found no schedule."""
    runs = runs[runs["part"] == part]
    if runs.empty:
        return pd.DataFrame()
    table = across(
        runs.groupby(["case", "algorithm"], sort=False)[figure].agg(lambda values: values.mean(skipna=False))
    )
    for column in ("published", "best_known") if part == TARDINESS else ():
        table[column] = runs.groupby("case")[column].first()
    if part == SETUPS:
        table["optimal"] = runs[runs["algorithm"] == "exact"].set_index("case")["optimal"].astype(bool)
    return table.reset_index()


def beside(runs: pd.DataFrame, part: str, rival: str) -> pd.DataFrame:
    """Each memetic run, and whether it is no worse than the rival's best run: in tardiness, and then in cost."""
    runs = runs[runs["part"] == part].reindex(columns=["case", "algorithm", "tardiness", "cost", "optimal"])
    runs = runs.assign(tardiness=runs["tardiness"].fillna(0).mask(runs["cost"].isna(), float("inf")))
    best = runs[runs["algorithm"] == rival].sort_values(["tardiness", "cost"]).drop_duplicates("case")
    both = runs[runs["algorithm"] == "memetic"].merge(best, on="case", suffixes=("", "_rival"))
    less, same = both["tardiness"] < both["tardiness_rival"], both["tardiness"] == both["tardiness_rival"]
    return both.assign(less_late=less, no_worse=less | (same & (both["cost"] <= both["cost_rival"] + 1e-9)))


def plant_targets(runs: pd.DataFrame) -> Iterator[Target]:
    if len(table := means(runs, TARDINESS, "tardiness")):
        ours, theirs = (
            table[name].sum(skipna=False) / table["published"].sum() - 1 for name in ("memetic", "pyjobshop")
        )
        work = f"Weighted tardiness ({len(table)} instances): total above the published total"
        yield work, Percent(TARDINESS_TARGET), Percent(ours), bool(ours <= TARDINESS_TARGET), f"PyJobShop: {theirs:.2%}"
    for part, name, target in ((SETUPS, "Set-ups", 1.0), (SMALL_PLANTS, "Small plants", OPTIMUM_TARGET)):
        if len(pairs := beside(runs, part, "exact")):
            share, proven = pairs["no_worse"].mean(), pairs.drop_duplicates("case")["optimal_rival"].astype(bool)
            work = f"{name}: share of {len(pairs)} runs no worse than exact"
            yield (
                work,
                Percent(target),
                Percent(share),
                bool(share >= target),
                f"CP-SAT proved {proven.sum()} of {len(proven)} optimal",
            )
    if len(table := means(runs, PLANTS, "tardiness")):
        wins = beside(runs, PLANTS, "edd")["less_late"] & beside(runs, PLANTS, "pyjobshop")["less_late"]
        ratio, failed = (table["edd"] / table["memetic"]).median(), table["pyjobshop"].isna().sum()
        rival = f"The due-date rule has {ratio:.1f} times the tardiness at the median. PyJobShop: no plan for {failed}"
        work = f"Generated plants: share of {len(wins)} runs less late than both rivals"
        yield work, Percent(1), Percent(wins.mean()), bool(wins.all()), rival
