"""The trial's results in words. Every sentence is computed, so it stays true when a parameter changes."""

import numpy as np
import pandas as pd

from fjsp.model.prose import counted, joined, upper_first
from fjsp.study import taguchi
from fjsp.study.protocol import summaries
from fjsp.study.protocol.decisions import CLAIMS, RIVALS, verdicts
from fjsp.study.protocol.entrants import AS_WRITTEN, BEST_CASE, EQUAL_ITERATIONS, EQUALLY_TUNED, under
from fjsp.study.protocol.evidence import Evidence
from fjsp.study.protocol.per_shop import over_shops, shop_means
from fjsp.study.protocol.rules import FAILS, HOLDS, NEGLIGIBLE, UNCLEAR, VERDICTS
from fjsp.study.setting import IMPROVED_ICA

_OPENINGS = {AS_WRITTEN: "As written", BEST_CASE: "In its best case"}
_VERBS = {
    HOLDS: ("holds", "hold"),
    FAILS: ("fails", "fail"),
    NEGLIGIBLE: ("has a negligible effect", "have a negligible effect"),
    UNCLEAR: ("is unclear", "are unclear"),
}


def claim_table(evidence: Evidence, tests: pd.DataFrame) -> pd.DataFrame:
    """`verdict` is the best case's."""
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


def answer(evidence: Evidence, tests: pd.DataFrame) -> str:
    """Three sentences: what the method is, how it does as written, and how it does in its best case."""
    decided, margin = verdicts(tests), evidence.p.smallest_effect
    written, best = (_standing(tests[tests["reading"] == reading], margin) for reading in (AS_WRITTEN, BEST_CASE))
    return (
        "The paper adds a roulette step to an evolutionary search, ICA, and claims that it then repairs a shop's plan "
        "better than two genetic algorithms, GASA and an improved GA. "
        f"Run as written on {evidence.subject}, its repairs are {written}; of its six claims, "
        f"{_tally(decided[AS_WRITTEN])}. "
        f"In its best case, a kinder reading of the text, they are {best}; {_tally(decided[BEST_CASE])}."
    )


def _standing(tests: pd.DataFrame, margin: float) -> str:
    def against(test: pd.Series) -> str:
        if test["verdict"] == NEGLIGIBLE:
            return f"within {margin * 100:g}% of {test['against']}'s"
        if test["verdict"] == UNCLEAR:
            return f"not clearly different from {test['against']}'s"
        return f"{abs(test['effect']):.1%} {'better' if test['effect'] > 0 else 'worse'} than {test['against']}'s"

    return joined(against(test) for _, test in tests[tests["claim"] <= 3].iterrows())


def _tally(decided: pd.Series) -> str:
    counts = decided.value_counts()
    if len(counts) == 1:
        return f"all {_VERBS[counts.index[0]][1]}"
    return joined(counted(counts[verdict], *_VERBS[verdict]) for verdict in VERDICTS if verdict in counts)


def right_shift_words(evidence: Evidence) -> str:
    runs, parts = summaries.behind_right_shift(evidence), []
    runs = runs[runs["kind"] == "early, short"]
    if runs.empty:
        return "No shop had an early, short breakdown to set the searches against right-shift."
    shares = shop_means(runs.assign(worse=runs["worse"].astype(float)), "worse")
    for reading, name in {AS_WRITTEN: "as written", BEST_CASE: "in its best case"}.items():
        share = over_shops(shares[under(IMPROVED_ICA, reading)], evidence.cases)
        low, high = np.clip(share.interval(), 0, 1)
        parts.append(
            f"{share.mean:.0%} of its runs {name}" + (f" (95% CI {low:.0%} to {high:.0%})" if low < high else "")
        )
    return f"After an early, short breakdown, simply delaying the old plan beats the improved ICA in {joined(parts)}."


def fairness_words(conditions: pd.DataFrame) -> str:
    """The best case against each rival."""
    openings = {
        EQUAL_ITERATIONS: "at equal iterations, the best case is",
        EQUALLY_TUNED: "with all three tuned equally, it is",
        "heuristic start": "when all get the GA's heuristic start, it is",
    }
    rows, sentences = conditions.set_index(["condition", "algorithm"]), []
    for condition, opening in openings.items():
        parts = (_against(rows.loc[condition, rival], name) for rival, name in RIVALS.items())
        sentences.append(f"{upper_first(opening)} {joined(parts)}.")
    return " ".join(sentences)


def reading_words(reading: str, leads: pd.DataFrame) -> str:
    """`leads` is the follow-up's table, whose first row is against the best case."""
    if leads.empty or not leads["low"].iloc[0] > 0:
        return f"The kindest of the other readings, {reading!r}, is not shown to do better than the best case."
    best_case, *rivals = (_against(lead, lead["against"]) for _, lead in leads.iterrows())
    return (
        f"One reading is kinder still. Under {reading!r}, on breakdowns that had no part in picking it, the improved "
        f"ICA is {best_case}. It is then {joined(rivals)}. This was no part of the protocol."
    )


def _against(lead: pd.Series, name: str) -> str:
    """A difference whose interval holds 0 is not stated as one."""
    clear = lead["low"] * lead["high"] > 0
    return f"{_sized(lead, 'better', 'worse')} than {name}" if clear else f"not clearly different from {name}"


def proof_words(evidence: Evidence) -> str:
    proven = summaries.proofs(evidence)
    return (
        f"CP-SAT tried {len(evidence.parts['proofs'])} of the cases and proved the optimum of {len(proven)}. "
        f"In {proven['matched'].sum()} of those, the other solvers had found that optimum too. "
        "Where the best plan known is not optimal, every distance is understated, which favours the paper."
    )
