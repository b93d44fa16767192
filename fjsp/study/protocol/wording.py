"""The trial's results in words. Every sentence is computed, so it stays true when a parameter changes."""

import numpy as np
import pandas as pd

from fjsp.model.prose import counted, joined, upper_first
from fjsp.plots.style import READING_NAMES
from fjsp.solvers.paper.ica import ICA
from fjsp.study.estimates import lead_words
from fjsp.study.paper import taguchi
from fjsp.study.paper.setting import IMPROVED_ICA
from fjsp.study.protocol import summaries
from fjsp.study.protocol.decisions import CLAIMS, RIVALS, verdicts
from fjsp.study.protocol.entrants import AS_WRITTEN, BEST_CASE, EQUAL_ITERATIONS, EQUALLY_TUNED, reading_of, under
from fjsp.study.protocol.evidence import Evidence
from fjsp.study.protocol.per_shop import over_shops, shop_means
from fjsp.study.protocol.rules import FAILS, HOLDS, NEGLIGIBLE, UNCLEAR, WITHIN

_OPENINGS = {AS_WRITTEN: "As written", BEST_CASE: "In its best case"}
_VERBS = {
    HOLDS: ("is reproduced", "are reproduced"),
    FAILS: ("is not reproduced", "are not reproduced"),
    UNCLEAR: ("is unclear", "are unclear"),
}
PAPERS_CLAIMS = (1, 2, 3, 4)
STATEMENTS = {
    **{claim: f"{claim}. {CLAIMS[claim]}" for claim in PAPERS_CLAIMS},
    5: "Our check: the paper's 0.7 / 0.05 / 1 suits our shops best",
    6: "Our check: its repairs are within our limit",
}
REPRODUCED, NOT_REPRODUCED, NEAR_TIE = "reproduced", "not reproduced", "not reproduced: a near tie"
_CHECKED = {REPRODUCED: "met", NOT_REPRODUCED: "not met", NEAR_TIE: "not met: a near tie", UNCLEAR: UNCLEAR}
_WEAKEST_FIRST = [
    each for words in (NOT_REPRODUCED, NEAR_TIE, UNCLEAR, REPRODUCED) for each in (words, _CHECKED[words])
]
CAUTION = "None of this shows the paper's figures to be wrong: our shops and rivals are not the authors'."


def claim_table(evidence: Evidence, tests: pd.DataFrame) -> pd.DataFrame:
    """claims.csv, in the words that the trial registered. `verdict` is the generous reading's."""
    decided, rows = verdicts(tests), []
    for claim, statement in CLAIMS.items():
        own = tests[tests["claim"] == claim].groupby("reading", sort=False)
        words = " ".join(f"{_OPENINGS[reading]}: {_evidence(evidence, reading, group)}." for reading, group in own)
        rows.append((statement, decided.loc[claim, BEST_CASE], words, decided.loc[claim, AS_WRITTEN]))
    return pd.DataFrame(rows, columns=["claim", "verdict", "evidence", "as_written"])


def _evidence(evidence: Evidence, reading: str, tests: pd.DataFrame) -> str:
    claim, rows, ours = tests["claim"].iloc[0], [row for _, row in tests.iterrows()], under(IMPROVED_ICA, reading)
    if claim == 4:
        return "its SD is " + joined(f"{_sized(row, 'lower', 'higher')} than {row['against']}'s" for row in rows)
    if claim == 5:
        return f"{_sized(rows[0], 'better', 'worse')} than {taguchi.name(evidence.tuning.challenger(ours))}"
    if claim == 6:
        parts = (f"{r['effect']:z.1%}{_span(r['low'], r['high'])} after {r['against']}" for r in rows if r["shops"])
        overall = shop_means(evidence.parts["main"])[ours].mean()
        return (
            f"{overall:z.1%} above the best plan known: {joined(parts)} breakdowns, "
            f"where our limit is {evidence.p.good_within * 100:g}%"
        )
    return f"{_sized(rows[0], 'better', 'worse')} than {rows[0]['against']}"


def _sized(test: pd.Series, good: str, bad: str) -> str:
    sign = 1 if test["effect"] >= 0 else -1
    span = _span(*sorted((sign * test["low"], sign * test["high"])))
    return f"{abs(test['effect']):.1%}{span} {good if sign > 0 else bad}"


def _span(low: float, high: float) -> str:
    return "" if np.isnan(low) else f" ({low:z.1%} to {high:z.1%})"


def standing(verdict: str, effect: float, margin: float) -> str:
    """A stored verdict on one of the paper's claims, in prose. The rules can fail a claim by less than the margin."""
    if verdict == NEGLIGIBLE or (verdict == FAILS and abs(effect) < margin):
        return NEAR_TIE
    return {HOLDS: REPRODUCED, FAILS: NOT_REPRODUCED, UNCLEAR: UNCLEAR}[verdict]


def in_prose(tests: pd.DataFrame) -> pd.DataFrame:
    """The tests, with `outcome` in words. Tests 5 and 6 are checks of ours, so they are met or not."""

    def outcome(test: pd.Series) -> str:
        words = standing(test["verdict"], test["effect"] if test["test"] != WITHIN else np.inf, test["bound"])
        return words if test["claim"] in PAPERS_CLAIMS else _CHECKED[words]

    return tests.assign(outcome=tests.apply(outcome, axis=1))


def outcome_table(tests: pd.DataFrame) -> pd.DataFrame:
    """A row for each claim and check, and its outcome under each reading. Of two tests, the weaker counts."""
    rows = []
    for claim, own in in_prose(tests).groupby("claim"):
        outcomes = {
            READING_NAMES[reading]: min(group["outcome"], key=_WEAKEST_FIRST.index)
            for reading, group in own.groupby("reading", sort=False)
        }
        rows.append({"claim": STATEMENTS[claim], **outcomes})
    return pd.DataFrame(rows)


def generous(evidence: Evidence) -> str:
    """The reader's parameters may have replaced that reading."""
    return "the generous reading" if reading_of(evidence.study.ica) == reading_of(ICA()) else "your reading"


def _named(evidence: Evidence) -> dict[str, str]:
    return {AS_WRITTEN: "the conventional reading", BEST_CASE: generous(evidence)}


def tally(evidence: Evidence, tests: pd.DataFrame) -> str:
    """How many of the paper's four claims were reproduced."""
    decided = verdicts(tests).loc[list(PAPERS_CLAIMS)]
    opening = f"On {evidence.subject},"
    if decided.isin([FAILS, NEGLIGIBLE]).all(axis=None):
        return f"{opening} the paper's four claims were not reproduced under the two readings that we tested first."
    if (decided == UNCLEAR).all(axis=None):
        return f"{opening} the runs cannot decide any of the paper's four claims."

    def under_reading(reading: str, name: str) -> str:
        counts = decided[reading].replace(NEGLIGIBLE, FAILS).value_counts()
        return f"under {name} {joined(counted(counts[v], *_VERBS[v]) for v in _VERBS if v in counts)}"

    return (
        f"{opening} of the paper's four claims, {'; '.join(under_reading(*pair) for pair in _named(evidence).items())}."
    )


def trial_words(evidence: Evidence, tests: pd.DataFrame) -> str:
    """The sizes behind claims 1 to 3."""
    means, sentences = shop_means(evidence.parts["main"]).mean(), []
    for reading, name in _named(evidence).items():
        own = tests[(tests["reading"] == reading) & (tests["claim"] <= 3)]
        leads = joined(_against(test, test["against"], interval=False) for _, test in own.iterrows())
        above = means[under(IMPROVED_ICA, reading)]
        sentences.append(f"Under {name}, the improved ICA ends {above:z.1%} above the best plan known: {leads}.")
    return " ".join(sentences)


def answer(evidence: Evidence, tests: pd.DataFrame) -> str:
    """The trial alone, as copies of an earlier 05_claims open with it."""
    return f"The paper adds a roulette step to ICA. {tally(evidence, tests)} {trial_words(evidence, tests)} {CAUTION}"


def right_shift_words(evidence: Evidence) -> str:
    runs, parts = summaries.behind_right_shift(evidence), []
    runs = runs[runs["kind"] == "early, short"]
    if runs.empty:
        return "No shop had an early, short breakdown to set the searches against right-shift."
    shares = shop_means(runs.assign(worse=runs["worse"].astype(float)), "worse")
    for reading, name in _named(evidence).items():
        share = over_shops(shares[under(IMPROVED_ICA, reading)], evidence.cases)
        low, high = np.clip(share.interval(), 0, 1)
        span = f" (95% CI {low:.0%} to {high:.0%})" if low < high else ""
        parts.append(f"{share.mean:.0%} of its runs under {name}{span}")
    return f"After an early, short breakdown, simply delaying the old plan beats the improved ICA in {joined(parts)}."


def fairness_words(conditions: pd.DataFrame) -> str:
    """The generous ICA against each rival."""
    openings = {
        EQUAL_ITERATIONS: "at equal iterations, the improved ICA is",
        EQUALLY_TUNED: "with all three tuned equally, it is",
        "heuristic start": "when all get the GA's heuristic start, it is",
    }
    rows, sentences = conditions.set_index(["condition", "algorithm"]), []
    for condition, opening in openings.items():
        parts = (_against(rows.loc[condition, rival], name) for rival, name in RIVALS.items())
        sentences.append(f"{upper_first(opening)} {joined(parts)}.")
    return " ".join(sentences)


def reading_words(reading: str, leads: pd.DataFrame) -> str:
    """`leads` is the follow-up's table, whose first row is against the generous reading."""
    if leads.empty or not leads["low"].iloc[0] > 0:
        return f"The kindest of the other readings, {reading!r}, is not shown to do better than the generous one."
    first, *rivals = (_against(lead, lead["against"]) for _, lead in leads.iterrows())
    return (
        f"One reading is kinder still. Under {reading!r}, on breakdowns that had no part in picking it, the improved "
        f"ICA is {first}. It is then {joined(rivals)}. This was no part of the protocol."
    )


def _against(lead: pd.Series, name: str, interval: bool = True) -> str:
    return lead_words(name, lead["effect"], lead["low"], lead["high"], interval)


def proof_words(evidence: Evidence) -> str:
    proven = summaries.proofs(evidence)
    return (
        f"CP-SAT tried {len(evidence.parts['proofs'])} of the cases and proved the optimum of {len(proven)}. "
        f"In {proven['matched'].sum()} of those, the other solvers had found that optimum too. "
        "Where the best plan known is not optimal, every distance is understated, which favours the paper."
    )
