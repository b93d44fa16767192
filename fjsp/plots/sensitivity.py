"""Figures with a row for each reading of the paper: the roulette's effect, and the lead on each rival."""

from collections.abc import Mapping, Sequence
from textwrap import fill

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fjsp.model.prose import points
from fjsp.plots.effects import draw_effect
from fjsp.plots.style import GREY, READING_NAMES, label, look, new_figure

_BAND = "#f3f4f6"


def roulette_figure(table: pd.DataFrame, titles: Sequence[str], subject: str) -> Figure:
    """A specification curve. `choices` holds each reading's choices in words, under `titles`."""
    with look([subject]):
        figure = new_figure(10, 5.6)
        words, effects, levels = figure.subplots(1, 3, sharey=True, width_ratios=(4.6, 4.4, 1.7))
        _columns(words, titles, list(table["choices"]))
        for lane, row in enumerate(table.itertuples()):
            draw_effect(effects, lane, row.effect, row.low, row.high)
        effects.axvline(0, color="black", linewidth=0.8)
        effects.set_title("What the roulette step gains", loc="center", fontsize=10, weight="bold")
        effects.set_xlabel("← it harms      Points, with 95% CI      it helps →")
        effects.margins(x=0.16)
        effects.spines["left"].set_visible(False)
        effects.tick_params(left=False)
        shares = [(f"{row.excess_without:z.0%}", f"{row.excess_with:z.0%}") for row in table.itertuples()]
        _columns(levels, ["Excess without", "Excess with"], shares)
        _mark_registered([words, effects, levels], table["registered_as"])
        note = f"Excess is how far a repair is above the best plan known. On {subject}."
        figure.supxlabel(note, x=0.99, ha="right", size=8.5, color=GREY)
    return figure


def rivals_figure(table: pd.DataFrame, titles: Sequence[str], registered: Mapping[str, str]) -> Figure:
    """A column for each version of a rival. `registered` names the trial's readings. The best reading comes first."""
    readings = table.drop_duplicates("reading").sort_values("excess", kind="stable")
    versions = list(table.groupby(["rival", "selection", "start"], sort=False))
    cells = [own.set_index("reading").loc[readings["reading"]] for _, own in versions]
    with look():
        figure = new_figure(11.4, 6)
        words, grid = figure.subplots(1, 2, sharey=True, width_ratios=(4.4, 7.2))
        effects = np.array([own["effect"] for own in cells]).T
        reach = 1.6 * np.nanmax(np.abs(effects), initial=0.01)  # so that black text stays legible
        grid.imshow(effects, cmap="RdBu", vmin=-reach, vmax=reach, aspect="auto")
        for column, own in enumerate(cells):
            for lane, cell in enumerate(own.itertuples()):
                size = points(cell.effect, signed=True)
                grid.text(column, lane, size if cell.low * cell.high > 0 else f"({size})", ha="center", va="center")
        names = [
            f"{label(rival).removeprefix('Improved ')}\n{selection}\n{start}"
            for (rival, selection, start), _ in versions
        ]
        grid.set_xticks(range(len(names)), names, fontsize=8)
        grid.tick_params(left=False, bottom=False, labelbottom=False, labeltop=True)
        grid.spines[:].set_visible(False)
        grid.axvline(len(names) / 2 - 0.5, color="white", linewidth=4)
        grid.set_xlabel("The improved ICA's lead, in points. In brackets where the 95% CI holds 0")
        _columns(words, titles, list(readings["choices"]))
        _mark_registered([words], readings["reading"].map(registered))
    return figure


def _columns(ax: Axes, titles: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """An axis that is only a table."""
    for column, title in enumerate(titles):
        ax.text(column, -0.7, fill(title, 10, break_long_words=False), ha="center", va="bottom", size=9, weight="bold")
        for lane, row in enumerate(rows):
            ax.text(column, lane, row[column], ha="center", va="center", size=9)
    ax.set(xlim=(-0.5, len(titles) - 0.5), ylim=(len(rows) - 0.5, -0.5), xticks=[], yticks=[])
    ax.spines[:].set_visible(False)


def _mark_registered(shaded: Sequence[Axes], names: pd.Series) -> None:
    for lane, name in enumerate(names):
        if pd.notna(name):
            for ax in shaded:
                ax.axhspan(lane - 0.5, lane + 0.5, color=_BAND, zorder=0)
            shaded[0].text(-0.55, lane, READING_NAMES[name], ha="right", va="center", size=9, style="italic")
