"""What depends on our choices, in words. Every sentence is computed, so it stays true when a parameter changes."""

import pandas as pd

from fjsp.model.objective import Weights
from fjsp.model.prose import joined, points
from fjsp.plots.style import label
from fjsp.study.estimates import in_points
from fjsp.study.paper.readings import CELLS, CLAUSES, choices
from fjsp.study.protocol import wording as trial
from fjsp.study.protocol.entrants import reading_of
from fjsp.study.protocol.evidence import Evidence
from fjsp.study.sensitivity.rivals import GA, GASA, Rivals, papers_distances

_RIVALS = {"gasa": "GASA", "ga": "the GA"}
_SETTINGS = {"selection": "{} selection", "start": "a {} start"}


def answer(evidence: Evidence, tests: pd.DataFrame, roulette: pd.DataFrame, rivals: Rivals) -> str:
    """What was reproduced, and what that depends on."""
    return " ".join((trial.tally(evidence, tests), roulette_words(roulette), ranking_words(rivals), trial.CAUTION))


def roulette_words(table: pd.DataFrame) -> str:
    """A reading counts where its interval excludes 0."""
    groups = {"helps": table[table["low"] > 0], "harms": table[table["high"] < 0]}
    parts = [
        f"{verb} under {len(rows)}, by up to {in_points(rows['effect'].abs().max())}"
        for verb, rows in groups.items()
        if len(rows)
    ]
    outcome = ", and ".join(parts) or "has a clear effect under none"
    return f"The paper's text can be read in {len(table)} ways, and the roulette step {outcome}."


def choice_words(table: pd.DataFrame, by_choice: pd.DataFrame) -> str:
    """Which choices decide the roulette's sign."""
    clear = by_choice[by_choice["low"] > 0]
    if clear.empty:
        return "None of the four choices is shown to change the roulette step's effect."
    shifts = [f"{in_points(row.effect)} more where {CLAUSES[row.choice]}" for row in clear.itertuples()]
    words = f"Over all readings, the roulette step gains {'; '.join(shifts)}."
    for verb, rows in (("helps", table[table["low"] > 0]), ("harms", table[table["high"] < 0])):
        if len(rows) > 1 and (shared := _shared(pd.DataFrame(map(choices, rows["reading"])))):
            words += f" It {verb} only where {joined(CLAUSES[choice] for choice in shared.values())}."
    return words


def _shared(table: pd.DataFrame) -> dict[str, str]:
    """The columns in which all rows agree."""
    return {name: values.iloc[0] for name, values in table.items() if values.nunique() == 1}


def ranking_words(rivals: Rivals) -> str:
    own = rivals.table[rivals.table["reading"] == reading_of(rivals.evidence.study.ica)]
    wins, losses = (own["low"] > 0).sum(), (own["high"] < 0).sum()
    opening = "The ranking depends on how we rebuilt the two rivals" if wins and losses else "We rebuilt the two rivals"
    return (
        f"{opening}: of {len(own)} versions of them, the improved ICA beats {wins or 'none'} and loses to "
        f"{losses or 'none'}, under {trial.generous(rivals.evidence)} and with a machine lost at time 0."
    )


def order_words(rivals: Rivals) -> str:
    """Whether any combination gives the order of Table 6."""
    orders, paper = rivals.orders, papers_distances(rivals.evidence.p.weighting)
    leads, found = orders[orders["ica_leads_both"]], orders[orders["papers_order"]]
    undecided = (~orders["papers_order"] & ~orders["order_ruled_out"]).sum()
    return (
        f"In the paper's Table 6, GASA is {paper[GASA]:.1%} above the improved ICA, and the improved GA "
        f"{paper[GA]:.1%}. We have {len(orders)} combinations of a reading, a GASA and a GA. The improved ICA beats "
        f"both rivals in {_how_many(leads)}. The paper's whole order, with the GA last, is shown in {_how_many(found)}"
        + (f", and left open in {undecided}{' more' * bool(len(found))}." if undecided else ".")
    )


def _how_many(orders: pd.DataFrame) -> str:
    """With what their rivals have in common."""
    if orders.empty:
        return "none"
    shared = _shared(orders)
    has = {
        name: [
            words.format(shared[column]) for key, words in _SETTINGS.items() if (column := f"{rival}_{key}") in shared
        ]
        for rival, name in _RIVALS.items()
    }
    if has["GASA"] and has["GASA"] == has["the GA"]:
        return f"{len(orders)}, where both have {joined(has['GASA'])}"
    parts = [f"{name} has {joined(settings)}" for name, settings in has.items() if settings]
    return f"{len(orders)}, where {', and '.join(parts)}" if parts else str(len(orders))


def table_6_words(runs: pd.DataFrame) -> str:
    """The order of the paper's three algorithms in these runs, beside their order in its Table 6."""
    paper = list(papers_distances(Weights()).sort_values().index)
    costs = runs.groupby("algorithm")["cost"].mean()[paper]
    ours = list(costs.sort_values(kind="stable").index)
    words = f"From best to worst, the paper's Table 6 has {joined(map(label, paper))}."
    if costs.round(9).nunique() < len(costs):
        return f"{words} Here some of them tie in mean cost."
    if ours == paper:
        return f"{words} Their mean costs here are in the same order."
    return (
        f"{words} By mean cost, ours are {joined(map(label, ours))}. That order depends on how we rebuilt the rivals."
    )


def with_choices(table: pd.DataFrame) -> pd.DataFrame:
    """For a figure: `choices` holds the reading's four choices in words."""
    return table.assign(choices=[tuple(CELLS[each] for each in choices(name).values()) for name in table["reading"]])


def precision_words(table: pd.DataFrame) -> str:
    reach = (table["high"] - table["effect"]).max()
    shops = table["shops"].iloc[0]
    if pd.isna(reach):
        return f"{shops} shop(s) are too few for an interval."
    runs = f"Each algorithm has one run on each breakdown of {shops} shops."
    return f"{runs} The widest interval is ±{points(reach)} points."
