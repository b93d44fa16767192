"""The sentences of 09_what_helps, each computed from the runs."""

import pandas as pd

from fjsp.model.prose import joined, points, upper_first
from fjsp.study.estimates import in_points, lead_words
from fjsp.study.paper.setting import IMPROVED_ICA
from fjsp.study.protocol.per_shop import shop_means
from fjsp.study.what_helps.design import ADDITIONS, GROUPS, MEMETIC, OFFERED, Confirmation
from fjsp.study.what_helps.effects import ALL, lead

_BASES = {"ICA": ("ICA", IMPROVED_ICA, "the improved ICA"), "GA": ("the GA", "improved-ga", "the improved GA")}
_AFTER = dict(zip(GROUPS, ("where a machine is lost", "after an early breakdown", "after a late one"), strict=True))


def _main(effects: pd.DataFrame, base: str, group: str = ALL) -> pd.DataFrame:
    own = effects[(effects["algorithm"] == base) & (effects["breakdowns"] == group) & (effects["kind"] == "main")]
    return own.sort_values("effect", ascending=False, kind="stable")


def _sizes(rows: pd.DataFrame) -> str:
    return joined(f"{row.addition} ({in_points(row.effect)})" for row in rows.itertuples())


def effect_words(effects: pd.DataFrame, base: str) -> str:
    own, name = _main(effects, base), _BASES[base][0]
    helps, harms = own[own["low"] > 0], own[own["high"] < 0]
    rest = own.drop(helps.index).drop(harms.index)
    words = f"{upper_first(name)} gains from {_sizes(helps)}." if len(helps) else f"Nothing is shown to help {name}."
    words += f" It loses by {_sizes(harms)}." * bool(len(harms))
    return words + f" No effect is shown for {joined(rest['addition'])}." * bool(len(rest))


def timing_words(effects: pd.DataFrame) -> str:
    main = effects[(effects["kind"] == "main") & (effects["breakdowns"] != ALL)]
    largest = main.groupby("breakdowns", sort=False)["effect"].max()
    parts = (f"{points(size)} points {_AFTER[group]}" for group, size in largest.items())
    return f"The most that one addition saves is {joined(parts)}."


def pair_words(effects: pd.DataFrame) -> str:
    pairs = effects[(effects["kind"] == "pair") & (effects["breakdowns"] == ALL)]
    if (clear := pairs[pairs["low"] * pairs["high"] > 0]).empty:
        return "No addition is shown to depend on another."
    row = clear.loc[clear["effect"].abs().idxmax()]
    first, second = row["addition"].split(" × ")
    return (
        f"The effects do not simply add up. The strongest link is between {first} and {second}: in "
        f"{_BASES[row['algorithm']][0]}, each saves {in_points(row['effect'])} "
        f"{'more' if row['effect'] > 0 else 'less'} when the other is there."
    )


def power_words(effects: pd.DataFrame) -> str:
    main = effects[(effects["kind"] == "main") & (effects["breakdowns"] == ALL)]
    shops, least = main["shops"].iloc[0], main["detectable"]
    if least.isna().any():
        return f"{shops} shop(s) are too few for an interval."
    return (
        f"The least effect that {shops} shops show with a chance of 90% is {points(least.min())} to "
        f"{points(least.max())} points, by addition."
    )


def _added(names: tuple[str, ...]) -> str:
    if len(names) in (0, len(ADDITIONS)):
        return "all five additions" if names else "no addition"
    return joined(ADDITIONS[name] for name in names)


def pick_words(confirmation: Confirmation) -> str:
    sentences = []
    for base, added in confirmation.best.items():
        name = confirmation.names[base]
        offer = f"It is offered as {name}" if name in OFFERED else f"That differs from hybrid-{base.lower()}"
        sentences.append(f"The best {base} has {_added(added)}. {offer}.")
    return " ".join(sentences)


def _against(confirmation: Confirmation, leader: str, follower: str, name: str) -> str:
    found = lead(confirmation.runs, confirmation.cases, leader, follower)
    return lead_words(name, found.mean, *found.interval())


def confirmation_words(confirmation: Confirmation) -> str:
    names, parts = confirmation.names, []
    for base, (_, origin, origins_name) in _BASES.items():
        parts.append(f"the best {base} is {_against(confirmation, names[base], origin, origins_name)}")
    return (
        f"On {len(confirmation.cases)} fresh shops, {', and '.join(parts)}. "
        f"The best ICA is {_against(confirmation, names['ICA'], names['GA'], 'the best GA')}, "
        f"and {_against(confirmation, names['ICA'], MEMETIC, MEMETIC)}."
    )


def answer(effects: pd.DataFrame, confirmation: Confirmation) -> str:
    """What makes a repair good."""
    own, means = _main(effects, "ICA"), shop_means(confirmation.runs).mean()
    helps = own[own["low"] > 0]
    most = f"What helps ICA most is {_sizes(helps.head(2))}." if len(helps) else "Nothing is shown to help ICA."
    return (
        f"{most} On fresh shops, the improved ICA's repairs are {means[IMPROVED_ICA]:z.1%} above the best plan known, "
        f"and {means[confirmation.names['ICA']]:z.1%} in its best combination of five additions. "
        f"Those of memetic, this project's solver, are {means[MEMETIC]:z.1%} above."
    )
