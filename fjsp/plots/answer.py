"""Figures of the deciding trial."""

from collections.abc import Sequence
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from fjsp.model.prose import points
from fjsp.plots.style import GREEN, GREY, READING_NAMES, VERDICT_COLOURS, label, look, new_figure, palette

_READINGS = {"as written": (-0.17, "white"), "best case": (0.17, None)}  # the place in a lane, and the marker's fill
_LINEAR = 2  # margins. Beyond that, the axis of effects is logarithmic


def answer_figure(claims: Sequence[str], tests: pd.DataFrame, subject: str) -> Figure:
    """Each deciding test's interval beside its bound: tests 1 to 5 above, and test 6 below.

    Where the tests have an `outcome`, it stands for the stored verdict, and `claims` are numbered already.
    """
    if "outcome" not in tests:
        claims = [f"{number}. {claim}" for number, claim in enumerate(claims, 1)]
        tests = tests.assign(outcome=tests["verdict"])
    effects, distances = tests[tests["test"] != "limit"], tests[tests["test"] == "limit"]
    margin, limit = effects["bound"].iloc[0], distances["bound"].iloc[0]
    with look([subject]):
        figure = new_figure(10.5, 6.2)
        top, bottom = figure.subplots(2, height_ratios=(6, 2))
        _lanes(top, claims, effects, "against {}")
        top.axvspan(-margin, margin, color=GREY, alpha=0.14, linewidth=0)
        top.axvline(0, color="black", linewidth=0.8)
        _effect_axis(top, effects, margin)
        _lanes(bottom, claims, distances, "after {} breakdowns")
        bottom.axvspan(0, limit, color=GREEN, alpha=0.14, linewidth=0)
        bottom.set_xlabel(f"Above the best plan known. Green: our limit of {limit * 100:g}%")
        bottom.set_xlim(left=min(0, distances["effect"].min()))
        bottom.xaxis.set_major_formatter(PercentFormatter(1, 0))
        keys = [top.errorbar(np.nan, np.nan, xerr=1, fmt="o", color="black", mfc=f) for _, f in _READINGS.values()]
        top.legend(
            keys, map(READING_NAMES.get, _READINGS), loc="lower left", bbox_to_anchor=(0, 1), ncols=2, fontsize=10
        )
        note = f"On {subject}. A reading's intervals hold together at 95%."
        figure.supxlabel(note, x=0.99, ha="right", size=8.5, color=GREY)
    return figure


def _lanes(ax: Axes, claims: Sequence[str], tests: pd.DataFrame, detail: str) -> None:
    names, counts = [], tests.groupby("claim")["against"].nunique()
    for lane, ((claim, against), pair) in enumerate(tests.groupby(["claim", "against"], sort=False)):
        names.append(fill(claims[claim - 1], 44) + f"\n{detail.format(against)}" * int(counts[claim] > 1))
        for test in pair.dropna(subset="effect").itertuples():
            (offset, face), ink = _READINGS[test.reading], VERDICT_COLOURS[test.verdict]
            ax.hlines(lane + offset, test.low, test.high, color=ink, linewidth=2)
            ax.plot(test.effect, lane + offset, "o", color=ink, mfc=face, markersize=6, mew=1.4)
            size = f"{test.effect:z.1%}" if test.test == "limit" else points(test.effect, signed=True)
            where: dict[str, Any] = {"transform": ax.get_yaxis_transform(), "va": "center", "color": ink, "fontsize": 9}
            ax.text(1.11, lane + offset, size, ha="right", **where)
            ax.text(1.125, lane + offset, test.outcome, **where)
        ax.axhline(lane + 0.5, color="#e5e7eb", linewidth=0.6)
    ax.set_yticks(range(len(names)), names)
    ax.set_ylim(len(names) - 0.5, -0.5)


def _effect_axis(ax: Axes, tests: pd.DataFrame, margin: float) -> None:
    """Effects of 30% and of 0.3% must both be legible."""
    values = tests[["effect", "low", "high"]].to_numpy()
    left, right = (1.25 * max(_LINEAR * margin, np.nanmax(sign * values, initial=0)) for sign in (-1, 1))
    ax.set_xscale("symlog", linthresh=_LINEAR * margin, linscale=0.8)
    sizes = [margin * step for step in (1, 2, 5, 10, 20, 50, 100, 500)]
    ticks = [tick for tick in (0, *sizes, *(-size for size in sizes)) if -left <= tick <= right]
    ax.set_xticks(ticks, [f"{tick * 100:g}".replace("-", "−") for tick in ticks])
    ax.minorticks_off()
    ax.set_xlim(-left, right)
    key = f"Grey: within ±{margin * 100:g}. Logarithmic beyond ±{sizes[1] * 100:g}"
    ax.set_xlabel(f"← against the claim    Points    for it →\n{key}")


def excess_figure(table: pd.DataFrame, by: str, digits: int = 0) -> Figure:
    """A group of bars for each value of `by`, with each algorithm's mean excess."""
    colours, groups = palette(table["algorithm"]), list(table[by].unique())
    with look(colours):
        figure = new_figure(10.5, 3.8)
        ax, width = figure.subplots(), 0.84 / len(colours)
        for index, (name, colour) in enumerate(colours.items()):
            values = table[table["algorithm"] == name].set_index(by)["excess"].reindex(groups)
            bars = ax.bar(
                np.arange(len(groups)) + index * width, values, width, color=colour, label=label(name, colours)
            )
            ax.bar_label(
                bars, ["" if np.isnan(value) else f"{100 * value:z.{digits}f}" for value in values], fontsize=8
            )
        ax.set_xticks(np.arange(len(groups)) + 0.42 - width / 2, groups)
        ax.set_ylabel("Above the best plan known")
        ax.yaxis.set_major_formatter(PercentFormatter(1, 0))
        figure.legend(loc="outside upper right", ncols=4)
    return figure
