"""The gaps on the two-stage shops and on those with travel. Neither set has a target."""

import pandas as pd

from fjsp.model.prose import counted
from fjsp.study.benchmarks.hard import TRAVEL, TWO_STAGE
from fjsp.study.benchmarks.large_scores import large_gaps

TITLES = {TWO_STAGE: "Two-stage job shops", TRAVEL: "Shops with travel"}
_REFERENCES = {TWO_STAGE: "the best known makespan", TRAVEL: "the proven optimum"}


def hard_gaps(runs: pd.DataFrame, part: str) -> pd.DataFrame:
    table = large_gaps(runs, part)
    return table.rename(columns={"best_known": "optimum"}) if part == TRAVEL else table


def gap_words(runs: pd.DataFrame, part: str) -> str:
    table = hard_gaps(runs, part)
    worst = table.loc[table["gap"].idxmax()]
    shops = f"{TITLES[part]} at {worst.limit:g} s ({counted(len(table), 'instance', 'instances')})"
    mean = f"the mean gap to {_REFERENCES[part]} is {table['gap'].mean():.2%}"
    return f"{shops}: {mean}, and the largest is {worst.gap:.2%}, on {worst.case}."
