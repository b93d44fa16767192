"""Figures of 05_claims: the factorial and the weights, and the verdicts of the small trial in `study.trial`."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from fjsp.plots.runs import with_unit
from fjsp.plots.style import BLUE, GREEN, GREY, ORANGE, RED, VERDICT_COLOURS, label, look, new_figure, palette


def verdict_figure(
    claims: pd.DataFrame, tests: pd.DataFrame, excess: pd.DataFrame, good: float, subject: str
) -> Figure:
    """Above, the deciding effect of claims 1 to 5. Below, the distance from the optimum that decides claim 6."""
    with look([*excess, subject]):
        figure = new_figure(10, 6.4)
        top, bottom = figure.subplots(2, height_ratios=(6, max(3.4, 0.8 * len(excess.columns))))
        _effects(top, claims, tests[tests["decides"]])
        _distances(bottom, excess, good)
        figure.set_layout_engine("constrained", hspace=0.06)
        verdict = claims["verdict"].iloc[5]
        bottom.set_title(f"6. {claims['claim'].iloc[5]}: {verdict}", color=VERDICT_COLOURS[verdict], weight="bold")
        figure.supxlabel(f"On {subject}.", x=0.99, ha="right", size=8.5, color=GREY)
    return figure


def _effects(ax: Axes, claims: pd.DataFrame, tests: pd.DataFrame) -> None:
    rows = tests.assign(against=tests["rival"].where(tests["claim"] == 4, "")).groupby(["claim", "against"], sort=False)
    names, inks = [], []
    for lane, ((claim, rival), group) in enumerate(rows):
        statement, verdict, main = claims["claim"][claim - 1], claims["verdict"][claim - 1], group.iloc[0]
        others = ax.scatter(group["effect"][1:], [lane + 0.28] * (len(group) - 1), 14, GREY, marker="|")
        ax.hlines(lane, main["low"], main["high"], color=VERDICT_COLOURS[verdict], linewidth=2.2)
        ax.scatter(main["effect"], lane, 42, VERDICT_COLOURS[verdict], zorder=3)
        names.append(f"{claim}. {statement}" + (f"\n(against {label(rival)})" if rival else ""))
        inks.append(VERDICT_COLOURS[verdict])
        ax.text(1.01, lane, verdict, transform=ax.get_yaxis_transform(), va="center", weight="bold", color=inks[-1])
    reach = 1.08 * np.nanmax([*np.abs(tests[["effect"]]).max(), *np.abs(rows[["low", "high"]].first()).max(), 1e-3])
    ax.axvline(0, color="black", linewidth=0.8)
    ax.set_yticks(range(len(names)), names)
    ax.set(xlim=(-reach, reach), ylim=(len(names) - 0.4, -0.6))
    ax.set_xlabel("← against the claim      Gain in cost (claim 4: in its SD)      for the claim →")
    key = ax.errorbar(np.nan, np.nan, xerr=1, fmt="o", color="black")
    keys = ["main reading, with 95% CI", "the seven other readings"]
    ax.legend([key, others], keys, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)


def _distances(ax: Axes, excess: pd.DataFrame, good: float) -> None:
    for lane, (name, colour) in enumerate(palette(excess).items()):
        values = excess[name].dropna()
        ax.scatter(values, lane + np.linspace(-0.2, 0.2, len(values)), 14, colour, alpha=0.8)
        ax.vlines(values.mean(), lane - 0.38, lane + 0.38, color="black")
    ax.axvspan(0, good, color=GREEN, alpha=0.1, linewidth=0)
    ax.set_yticks(range(len(excess.columns)), map(label, excess))
    ax.set(xlabel=f"Above the proven optimum. Dots: shops. Bars: means. Green: within {good:.0%}.")
    ax.set(xlim=(0, None), ylim=(len(excess.columns) - 0.4, -0.6))
    ax.xaxis.set_major_formatter(PercentFormatter(1))


def conditions_figure(ranking: pd.DataFrame) -> Figure:
    colours, conditions = palette(ranking["algorithm"]), list(ranking["condition"].unique())
    with look():
        figure = new_figure(10, 3.6)
        ax, width = figure.subplots(), 0.8 / len(colours)
        for index, (name, colour) in enumerate(colours.items()):
            costs = ranking[ranking["algorithm"] == name].set_index("condition").loc[conditions, "other_shops_cost"]
            bars = ax.bar(np.arange(len(conditions)) + index * width, costs, width, color=colour, label=label(name))
            ax.bar_label(bars, fmt="%.3f", fontsize=8)
        ax.set_xticks(np.arange(len(conditions)) + 0.4 - width / 2, [name.capitalize() for name in conditions])
        ax.set_ylabel("Mean cost over the shops")
        figure.legend(loc="outside upper right", ncols=len(colours))
    return figure


def interaction_figure(responses: pd.DataFrame) -> Figure:
    """Lines that are not parallel show an interaction."""
    panels = list(responses.groupby("competition"))
    with look():
        figure = new_figure(10, 3.4)
        for ax, (competition, panel) in zip(figure.subplots(1, len(panels), sharey=True), panels, strict=True):
            for colour, (level, line) in zip((BLUE, ORANGE, GREEN), panel.groupby("assimilation"), strict=True):
                line = line.sort_values("revolution")
                ax.plot(line["revolution"], line["mean_cost"], "o-", color=colour, label=f"assimilation {level:g}")
            ax.set(title=f"Competition {competition:g}", xlabel="Revolution", xticks=line["revolution"])
        figure.axes[0].set_ylabel("Mean cost")
        figure.legend(*ax.get_legend_handles_labels(), loc="outside upper right", ncols=3)
    return figure


def weights_figure(sweep: pd.DataFrame, units: Mapping[str, str]) -> Figure:
    with look():
        figure = new_figure(9, 3)
        for ax, name, colour in zip(figure.subplots(1, 2), ("makespan", "energy"), (BLUE, RED), strict=True):
            ax.plot(sweep["energy_weight"], sweep[name], "o-", color=colour)
            ax.set(xlabel="Weight of energy", ylabel=with_unit(name, units), xlim=(0, 1))
            ax.grid(axis="y")
    return figure
