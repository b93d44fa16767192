"""The gaps on the two-stage shops and on those with travel."""

import pandas as pd

from fjsp.study.benchmarks.hard import TRAVEL, TWO_STAGE
from fjsp.study.benchmarks.large_scores import gap_sentence, large_gaps

TITLES = {TWO_STAGE: "Two-stage job shops", TRAVEL: "Shops with travel"}
_REFERENCES = {TWO_STAGE: "the best known makespan", TRAVEL: "the proven optimum"}


def hard_gaps(runs: pd.DataFrame, part: str) -> pd.DataFrame:
    table = large_gaps(runs, part)
    return table.rename(columns={"best_known": "optimum"}) if part == TRAVEL else table


def gap_words(runs: pd.DataFrame, part: str) -> str:
    return gap_sentence(large_gaps(runs, part), TITLES[part], _REFERENCES[part])
