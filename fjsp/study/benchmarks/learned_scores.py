"""The runs on the test sets of reinforcement learning, summed up."""

import pandas as pd

from fjsp.study.benchmarks.learned import LEARNED, PUBLISHED
from fjsp.study.benchmarks.tally import Tally

GAPS = {"memetic": "gap of memetic", "daniel": "gap of DANIEL", "song": "gap of Song et al."}


def learned_cases(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each instance, with memetic's mean makespan over its seeds beside the published ones."""
    listed = {name: (name, "first") for name in ("set", "limit", *PUBLISHED, "daniel_seconds")}
    return runs[runs["part"] == LEARNED].groupby("case", sort=False).agg(**listed, memetic=("makespan", "mean"))


def learned_table(runs: pd.DataFrame) -> pd.DataFrame:
    """Means by test set. A gap is to OR-Tools' makespan on the same instance."""
    cases = learned_cases(runs)
    sets = cases.assign(**{gap: cases[name] / cases["ortools"] - 1 for name, gap in GAPS.items()}).groupby(
        "set", sort=False
    )
    table = sets[["memetic", *PUBLISHED, *GAPS.values(), "daniel_seconds"]].mean()
    table = table.round(dict.fromkeys(["memetic", *PUBLISHED, "daniel_seconds"], 1))
    table.insert(0, "instances", sets.size())
    return table.reset_index(names="test_set").rename(columns=PUBLISHED | {"daniel_seconds": "seconds of DANIEL"})


def learned_words(runs: pd.DataFrame) -> str:
    cases = learned_cases(runs)
    sentences = [f"memetic has {cases['limit'].max():g} s for each shop."]
    for name, title in PUBLISHED.items():
        gap, tally = (cases["memetic"] / cases[name] - 1).mean(), Tally.of(cases["memetic"], cases[name])
        side = "longer" if gap > 0 else "shorter"
        sentences.append(f"Against {title} it is {tally}, and its makespan is {abs(gap):.1%} {side} on average.")
    return " ".join(sentences)
