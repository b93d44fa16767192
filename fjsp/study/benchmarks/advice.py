"""What to pick for which shop, as far as the runs show it. A kind of shop without runs gets no advice."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import pandas as pd

from fjsp.model.prose import joined
from fjsp.study.benchmarks.large import LARGE
from fjsp.study.benchmarks.large_scores import large_gaps, optalcp_words
from fjsp.study.benchmarks.learned import LEARNED, PUBLISHED
from fjsp.study.benchmarks.learned_scores import learned_cases
from fjsp.study.benchmarks.plant import MEDIUM_PLANTS, PLANTS, SETUPS, SMALL_PLANTS, TARDINESS
from fjsp.study.benchmarks.plant_scores import beside, means
from fjsp.study.benchmarks.scores import gaps
from fjsp.study.benchmarks.suite import MAKESPAN, REPAIRS, STANDIN
from fjsp.study.benchmarks.tally import Tally

_RIVALS = {"pyjobshop": "PyJobShop", "exact": "exact", "edd": "edd"}
_SMALL = {STANDIN: "cases on the stand-in", SMALL_PLANTS: "plants of 8 to 14 operations"}
# The sets on which rivals ran beside memetic: the shop that each stands for, and the figure that counts there.
_CONTESTS = {
    MAKESPAN: ("A classic shop, planned for makespan", "makespan"),
    REPAIRS: ("A repair after a breakdown, with energy", "cost"),
    TARDINESS: ("A job shop with due dates", "tardiness"),
    SETUPS: ("A shop with set-ups", "makespan"),
    MEDIUM_PLANTS: ("A plant with shifts, changeovers and due dates, of {} operations", "tardiness"),
    PLANTS: ("A plant with shifts, changeovers and due dates, of {} operations", "tardiness"),
}


class Advice(NamedTuple):
    your_shop: str
    pick: str
    why: str

    def __str__(self) -> str:
        return f"{self.your_shop}: pick {self.pick}. {self.why}"


def advice(runs: pd.DataFrame) -> list[Advice]:
    contests = (row for part in _CONTESTS for row in _contest(runs, part))
    return [*_proofs(runs), *contests, *_large(runs), *_learned(runs)]


def _pick(tallies: Mapping[str, Tally]) -> str:
    """The rival that leads memetic by the most cases. If none leads: memetic, and those that are level with it."""
    leads = {name: tally.behind - tally.ahead for name, tally in tallies.items()} | {"memetic": 0}
    return " or ".join(name for name, lead in reversed(leads.items()) if lead == max(leads.values()))


def _standing(tallies: Mapping[str, Tally]) -> str:
    return " ".join(f"Against {name}, memetic is {tally}." for name, tally in tallies.items())


def _proofs(runs: pd.DataFrame) -> Iterator[Advice]:
    """`exact`, if it proves every small case."""
    pairs = {name: both for part, name in _SMALL.items() if len(both := beside(runs, part, "exact"))}
    if not pairs:
        return
    proven = {name: both.drop_duplicates("case")["optimal_rival"].eq(True) for name, both in pairs.items()}
    counts = joined(f"{flags.sum()} of {len(flags)} {name}" for name, flags in proven.items())
    slowest = runs.loc[runs["part"].isin(_SMALL) & (runs["algorithm"] == "exact"), "search_seconds"].max()
    matched = pd.concat(both["no_worse"] for both in pairs.values())
    why = f"exact proves the optimum of {counts}, and takes {slowest:.1f} s at most."
    why += f" memetic does as well in {matched.sum()} of {len(matched)} runs."
    pick = "exact" if all(flags.all() for flags in proven.values()) else "exact, with a longer limit"
    yield Advice("A small shop, where you want a proof", pick, why)


def _contest(runs: pd.DataFrame, part: str) -> Iterator[Advice]:
    """At memetic's longest limit. A rival's runs at a shorter one do not count."""
    (shop, figure), own = _CONTESTS[part], runs[runs["part"] == part]
    limit = own.loc[own["algorithm"] == "memetic", "limit"].max()
    own = own[own["limit"] >= limit]
    table = means(own, part, figure)
    rivals = [name for name in _RIVALS if name in table]
    if not rivals:
        return
    tallies = {_RIVALS[name]: Tally.of(table["memetic"], table[name]) for name in rivals}
    limits = own.groupby("algorithm")["limit"].max()
    longer = "".join(f", and {limits[name]:g} s for {_RIVALS[name]}" for name in rivals if limits[name] > limit)
    why = f"By {figure}, at {limit:g} s{longer}. {_standing(tallies)}"
    for name in rivals:
        if failed := table[name].isna().sum():
            why += f" {_RIVALS[name]} found no plan on {failed}."
    if part == MAKESPAN:
        why += _mean_gaps(own)
    sizes = " to ".join(case.split()[0] for case in table["case"].iloc[[0, -1]])
    yield Advice(shop.format(sizes), _pick(tallies), why)


def _mean_gaps(runs: pd.DataFrame) -> str:
    by_case = gaps(runs).groupby(["algorithm", "case"])["gap"].mean()
    found = by_case.groupby("algorithm").mean().filter(["memetic", *_RIVALS]).dropna()
    parts = joined(f"{gap:z.2%} for {_RIVALS.get(name, name)}" for name, gap in found.items())
    return f" Where there is a plan, the mean gap to the best known is {parts}."


def _large(runs: pd.DataFrame) -> Iterator[Advice]:
    if LARGE in set(runs["part"]):
        table = large_gaps(runs, LARGE)
        why = f"No rival ran here. At {table['limit'].max():g} s, memetic's mean gap to the best known makespan is"
        why += f" {table['gap'].mean():z.2%}. {optalcp_words(table)}"
        yield Advice("A classic shop of thousands of operations", "memetic", why.strip())


def _learned(runs: pd.DataFrame) -> Iterator[Advice]:
    if LEARNED in set(runs["part"]):
        cases = learned_cases(runs)
        tallies = {PUBLISHED[name]: Tally.of(cases["memetic"], cases[name]) for name in ("daniel", "song")}
        why = f"By makespan, at {cases['limit'].max():g} s, beside results from other machines. {_standing(tallies)}"
        yield Advice("A shop for which you would train a policy by reinforcement learning", _pick(tallies), why)
