"""The tests and words of the small trial in `trial`."""

from collections.abc import Iterator

import pandas as pd

from fjsp.model.prose import joined
from fjsp.study.paper import taguchi
from fjsp.study.paper.setting import IMPROVED_ICA
from fjsp.study.paper.tables import across
from fjsp.study.protocol.decisions import CLAIMS
from fjsp.study.released import statistics
from fjsp.study.released.claim_rules import (
    FAILS,
    HOLDS,
    UNCLEAR,
    over_readings,
    under_one_reading,
    with_outcomes,
    within,
)
from fjsp.study.released.statistics import Effect
from fjsp.study.released.trial import HOME, SHOPS, Trial

OPPONENTS = {1: "ica", 2: "gasa", 3: "improved-ga"}
_NAMES = {"ica": "plain ICA", "gasa": "GASA", "improved-ga": "the improved GA"}
_Test = tuple[int, str, str, str, bool, Effect]  # claim, where, rival, measure, whether it decides, effect


def shop_means(runs: pd.DataFrame, column: str = "cost") -> pd.DataFrame:
    """A row for each of the other shops, and a column for each algorithm: the shop is the unit of analysis."""
    return across(runs[runs["where"] == SHOPS].groupby(["shop", "algorithm"], sort=False)[column].mean())


def shop_spreads(runs: pd.DataFrame) -> pd.DataFrame:
    """The standard deviation of cost between seeds, pooled over each shop's cases."""
    variances = runs.groupby(["where", "shop", "case", "algorithm"], sort=False)["cost"].var()
    return shop_means(variances.reset_index()) ** 0.5


def run_tests(runs: pd.DataFrame) -> Iterator[_Test]:
    """Claims 1 to 4, from the runs of one reading."""
    home = dict(list(runs[runs["where"] == HOME].groupby("algorithm")))
    means, spreads, ours = shop_means(runs), shop_spreads(runs), home[IMPROVED_ICA]
    for claim, rival in OPPONENTS.items():
        yield claim, SHOPS, rival, "mean cost", True, statistics.paired(means[IMPROVED_ICA], means[rival])
        yield (claim, HOME, rival, "mean cost", False, statistics.independent(ours["cost"], home[rival]["cost"]))
    for rival in ("gasa", "improved-ga"):
        yield 4, SHOPS, rival, "SD of cost", True, statistics.paired(spreads[IMPROVED_ICA], spreads[rival])
        for name in ("makespan", "energy") if ours["energy"].notna().all() else ("makespan",):
            yield 4, HOME, rival, f"SD of {name}", False, statistics.spread(ours[name], home[rival][name])


def setting_test(challenge: pd.DataFrame) -> _Test:
    paper, challenger = (challenge[challenge["role"] == role] for role in ("paper", "challenger"))
    effect = statistics.independent(paper["cost"], challenger["cost"])
    return 5, HOME, taguchi.name(challenger.iloc[0]), "mean cost", True, effect


def all_tests(trial: Trial) -> pd.DataFrame:
    rows = []
    for reading in trial.readings:
        challenge = trial.challenges[trial.challenges["reading"] == reading]
        rows += [
            (reading, *test[:-1], *test[-1]) for test in (*run_tests(trial.under(reading)), setting_test(challenge))
        ]
    columns = ["reading", "claim", "where", "rival", "measure", "decides", *Effect._fields]
    return with_outcomes(pd.DataFrame(rows, columns=columns))


def mean_excess(runs: pd.DataFrame, algorithm: str = IMPROVED_ICA) -> Effect:
    """Over the shops that have a case with a proven optimum."""
    return statistics.mean(shop_means(runs, "excess")[algorithm].dropna())


def by_reading(trial: Trial, tests: pd.DataFrame) -> pd.DataFrame:
    """A verdict for each reading and claim. The main reading comes first."""
    verdicts = {key: under_one_reading(group) for key, group in tests.groupby(["reading", "claim"], sort=False)}
    for reading in trial.readings:
        verdicts[reading, 6] = within(mean_excess(trial.under(reading)), trial.p.good_within)
    return pd.Series(verdicts).unstack().loc[list(trial.readings)].rename_axis("reading")


def verdict_table(trial: Trial, tests: pd.DataFrame) -> pd.DataFrame:
    verdicts, rows = by_reading(trial, tests), []
    for claim, statement in CLAIMS.items():
        counts = verdicts[claim].value_counts()
        tally = ", ".join(f"{verdict} in {counts[verdict]}" for verdict in (HOLDS, FAILS, UNCLEAR) if verdict in counts)
        own = tests[(tests["claim"] == claim) & (tests["reading"] == trial.main) & tests["decides"]]
        evidence = _excess_words(trial) if claim == 6 else " ".join(_words(test) for _, test in own.iterrows())
        verdict = over_readings(verdicts[claim].iloc[0], verdicts[claim])
        rows.append((statement, verdict, f"{evidence} Of the 8 readings: {tally}."))
    return pd.DataFrame(rows, columns=["claim", "verdict", "evidence"])


def headline(trial: Trial, tests: pd.DataFrame) -> str:
    """The verdicts in a sentence, and the claims that lean one way whatever the reading."""
    readings = by_reading(trial, tests)
    verdicts = [over_readings(readings[claim].iloc[0], readings[claim]) for claim in CLAIMS]
    leaning = [claim for claim in CLAIMS if HOLDS not in set(readings[claim]) and FAILS in set(readings[claim])]
    return summed_up(verdicts, leaning)


def summed_up(verdicts: list[str], leaning: list[int]) -> str:
    def counted(verdict: str, one: str, many: str) -> str:
        count = verdicts.count(verdict)
        return f"{count or 'none'} {many if count > 1 else one}"

    words = (
        f"Of the six claims, {counted(HOLDS, 'holds', 'hold')}, {counted(FAILS, 'fails', 'fail')} "
        f"and {counted(UNCLEAR, 'is', 'are')} unclear."
    )
    if not leaning:
        return words
    subject, s = (f"Claims {joined(map(str, leaning))}", "") if leaning[1:] else (f"Claim {leaning[0]}", "s")
    return f"{words} {subject} fail{s} under at least one of the paper's eight readings, and hold{s} under none."


def _words(test: pd.Series) -> str:
    sign, side = (1, "lower") if test["effect"] >= 0 else (-1, "higher")
    low, high = sorted((sign * test["low"], sign * test["high"]))
    rival = f"with {_NAMES[test['rival']]}" if test["rival"] in _NAMES else f"at {test['rival']}"
    sample = f"{test['n']} {'shops' if test['where'] == SHOPS else 'fresh seeds'}"
    support = f"{Effect(test['effect'], low, high, test['p_holm'], test['n']).support('Holm p')}, {sample}"
    measure = test["measure"][0].upper() + test["measure"][1:]
    return f"{measure} is {abs(test['effect']):.4f} {side} than {rival} ({support})."


def _excess_words(trial: Trial) -> str:
    excess = mean_excess(trial.under(trial.main))
    if excess.n == 0:
        return "No optimum was proven."
    interval = f"95% CI {excess.low:.1%} to {excess.high:.1%}, " if pd.notna(excess.low) else ""
    return (
        f"They are {excess.effect:.1%} above the proven optimum ({interval}{excess.n} shops), "
        f"where good means within {trial.p.good_within:.0%}."
    )


def ranking(runs: pd.DataFrame) -> pd.DataFrame:
    """Each algorithm over the other shops, with its cost relative to the improved ICA's."""
    means, rows = shop_means(runs), []
    ranks = means.round(10).rank(axis=1).mean()
    for name in means:
        difference = statistics.paired(means[IMPROVED_ICA], means[name])
        home = runs.loc[(runs["where"] == HOME) & (runs["algorithm"] == name), "cost"].mean()
        rows.append((name, home, means[name].mean(), ranks[name], *difference[:3]))
    columns = ["algorithm", "home_shop_cost", "other_shops_cost", "mean_rank", "difference", "low", "high"]
    return pd.DataFrame(rows, columns=columns)


def ranking_by(runs: pd.DataFrame, column: str) -> pd.DataFrame:
    parts = {value: ranking(group) for value, group in runs.groupby(column, sort=False)}
    return pd.concat(parts, names=[column]).reset_index(column).reset_index(drop=True)


def reading_table(trial: Trial, tests: pd.DataFrame) -> pd.DataFrame:
    costs = {reading: shop_means(trial.under(reading)).mean()[["ica", IMPROVED_ICA]] for reading in trial.readings}
    verdicts = by_reading(trial, tests).add_prefix("claim_")
    return pd.DataFrame(costs).T.join(verdicts).reset_index(names="reading")


def excess_by_kind(trial: Trial) -> pd.DataFrame:
    runs = trial.under(trial.main)
    cases = runs[runs["algorithm"] == IMPROVED_ICA].groupby("case", sort=False)["excess"].mean()
    kinds = cases.groupby(trial.cases.set_index("case")["kind"].rename("breakdown"), sort=False)
    return kinds.agg(cases="size", proven="count", above_the_optimum="mean").reset_index()
