"""Tables that show where the effects come from. None of them decides a claim, so intervals are plain 95% ones."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fjsp.study.paper.setting import IMPROVED_ICA, RIGHT_SHIFT
from fjsp.study.paper.tables import across
from fjsp.study.protocol.decisions import RIVALS, deciding_tests
from fjsp.study.protocol.entrants import PLAIN_ICA
from fjsp.study.protocol.evidence import SIDE_RUNS, Evidence
from fjsp.study.protocol.per_shop import over_shops, runs_of, shop_means, shop_spreads
from fjsp.study.protocol.strata import FLEXIBILITIES, KINDS

_EQUAL = 1e-9  # in cost


def shop_table(evidence: Evidence) -> pd.DataFrame:
    """Each case, with the best plan known for it."""
    described = evidence.cases.drop(columns=["problem", "stratum", "size"])
    return described.merge(evidence.best[["case", "makespan", "energy", "cost"]], on="case", how="left")


def ranking(evidence: Evidence) -> pd.DataFrame:
    """Each algorithm's excess over all shops. Right-shift cannot answer them all, so it has its own table."""
    runs = evidence.parts["main"]
    means = shop_means(runs[runs["algorithm"] != RIGHT_SHIFT])
    estimates = {name: over_shops(means[name], evidence.cases) for name in means}
    rows = [(name, each.mean, *each.interval()) for name, each in estimates.items()]
    table = pd.DataFrame(rows, columns=["algorithm", "excess", "low", "high"])
    return table.sort_values("excess", kind="stable", ignore_index=True)


def by_stratum(evidence: Evidence) -> pd.DataFrame:
    """Mean excess. An algorithm with no schedule for some case of a group has no mean there."""
    runs = evidence.parts["main"]
    means = shop_means(runs.assign(shop=runs["case"]))
    rows = [
        {"shops": name, "cases": len(cases), **means.loc[cases["case"]].mean(skipna=False)}
        for name, cases in _groups(evidence.cases)
        if len(cases)
    ]
    return pd.DataFrame(rows)


def _groups(cases: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    yield "the paper's protocol", cases[cases["papers_protocol"]]
    yield from cases.sort_values("jobs", kind="stable").groupby("size", sort=False)
    yield from ((f"{name} flexibility", cases[cases["flexibility"] == name]) for name in FLEXIBILITIES)
    yield from ((kind, cases[cases["kind"] == kind]) for kind in KINDS)


def papers_protocol(evidence: Evidence) -> pd.DataFrame:
    """The deciding effects again, on the shops of the paper's own kind alone."""
    cases = evidence.cases[evidence.cases["papers_protocol"]]
    rows = [
        (reading, test.claim, test.against, test.estimate.mean, *test.estimate.interval())
        for reading in (evidence.readings if len(cases) else ())
        for test in deciding_tests(runs_of(evidence.deciding_runs, cases), cases, reading)
        if test.estimate.n
    ]
    return pd.DataFrame(rows, columns=["reading", "claim", "against", "effect", "low", "high"])


def behind_right_shift(evidence: Evidence) -> pd.DataFrame:
    """A row for each run that right-shift can be set against, with whether the run costs more."""
    runs = evidence.parts["main"].merge(evidence.cases[["case", "kind"]], on="case")
    shifted = runs[runs["algorithm"] == RIGHT_SHIFT].set_index("case")["cost"]
    runs = runs[(runs["algorithm"] != RIGHT_SHIFT) & runs["case"].isin(shifted.index)]
    return runs.assign(worse=~(runs["cost"] <= runs["case"].map(shifted) + _EQUAL))


def right_shift_table(evidence: Evidence) -> pd.DataFrame:
    """The share of runs that cost more than right-shift."""
    shares = across(behind_right_shift(evidence).groupby(["kind", "algorithm"], sort=False)["worse"].mean())
    return shares.loc[[kind for kind in KINDS if kind in shares.index]].reset_index(names="breakdown")


def tied_cases(evidence: Evidence) -> int:
    runs = evidence.parts["main"]
    costs = runs[runs["algorithm"].isin(evidence.contestants)].groupby("case")["cost"]
    return int((costs.max() - costs.min() <= _EQUAL).sum())


def proofs(evidence: Evidence) -> pd.DataFrame:
    """The cases that CP-SAT proved, and whether the other solvers had found that optimum too."""
    others = pd.concat(runs for name, runs in evidence.parts.items() if name != "proofs").groupby("case")["cost"].min()
    proven = evidence.parts["proofs"].query("optimal == True")
    return proven.assign(matched=proven["case"].map(others) <= proven["cost"] + _EQUAL)


def reading_table(evidence: Evidence) -> pd.DataFrame:
    """The effects of claims 1 to 4 under every reading, and the excess that claim 6 rests on."""
    cases, main, rows = evidence.side_cases, evidence.parts["main"], []
    rivals = runs_of(main[main["algorithm"].isin(RIVALS) & (main["seed"] < evidence.p.seed + SIDE_RUNS)], cases)
    for reading, own in evidence.parts["readings"].groupby("reading", sort=False):
        means, spreads = shop_means(runs := pd.concat([own, rivals])), shop_spreads(runs)
        row = {"reading": reading, "excess": means[IMPROVED_ICA].mean()}
        for name, rival in {"plain_ICA": PLAIN_ICA, "GASA": "gasa", "improved_GA": "improved-ga"}.items():
            lead = over_shops(means[rival] - means[IMPROVED_ICA], cases)
            row |= {f"lead_on_{name}": lead.mean, f"{name}_margin_of_error": lead.interval()[1] - lead.mean}
        rows.append(row | {"lead_in_SD": spreads[list(RIVALS)].mean().min() - spreads[IMPROVED_ICA].mean()})
    return pd.DataFrame(rows)


def condition_table(evidence: Evidence) -> pd.DataFrame:
    """Each algorithm's excess under each condition, and the generous ICA's lead on it."""
    rows = []
    for condition, runs in evidence.parts["conditions"].groupby("condition", sort=False):
        means, spent = shop_means(runs), runs.groupby("algorithm")["evaluations"].mean()
        for name in means:
            lead = over_shops(means[name] - means[IMPROVED_ICA], evidence.side_cases)
            figures = (np.nan,) * 3 if name == IMPROVED_ICA else (lead.mean, *lead.interval())
            rows.append((condition, name, round(spent[name]), means[name].mean(), *figures))
    return pd.DataFrame(rows, columns=["condition", "algorithm", "evaluations", "excess", "effect", "low", "high"])
