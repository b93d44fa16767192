"""The plant benchmarks' runs, summed up."""

import pandas as pd

from fjsp.model.prose import joined
from fjsp.study.benchmarks.plant import SETUPS, TARDINESS
from fjsp.study.paper.tables import across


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


def tardiness_words(runs: pd.DataFrame) -> str:
    table = means(runs, TARDINESS, "tardiness")
    totals = table.filter(["memetic", "pyjobshop", "published"]).sum(skipna=False).dropna()
    names = {"memetic": "for memetic", "pyjobshop": "for PyJobShop", "published": "as published"}
    parts = joined(f"{total:,.0f} {names[name]}" for name, total in totals.items())
    return f"Over Lawrence's shops, the weighted tardiness adds up to {parts}."
