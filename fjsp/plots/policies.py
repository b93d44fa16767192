"""Figures of the policies' runs."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter

from fjsp.plots.style import label, look, new_figure, palette

_MARKERS = {"event": "o", "periodic": "s", "both": "^"}


def _reach(row: pd.Series, name: str) -> list[list[float]]:
    return [[row[name] - row[f"{name}_low"]], [row[f"{name}_high"] - row[name]]]


def _trigger_keys() -> list[Line2D]:
    return [Line2D([], [], color="black", marker=marker, linestyle="", label=name) for name, marker in _MARKERS.items()]


def gain_figure(table: pd.DataFrame, gain: str = "gain") -> Figure:
    """A panel for each rate, and a point for each policy, with its intervals. `gain` names the column to draw."""
    colours = palette(table["algorithm"])
    with look(colours):
        figure = new_figure(10.5, 4.8)
        for ax, (rate, own) in zip(figure.subplots(1, 2, sharey=True), table.groupby("rate", sort=False), strict=True):
            for _, row in own.iterrows():
                errors = _reach(row, gain), _reach(row, "changes")
                style = {"color": colours[row.algorithm], "marker": _MARKERS[row.trigger], "elinewidth": 0.7}
                ax.errorbar(row.changes, row[gain], *errors, **style)
            ax.axhline(0, color="black", linewidth=0.8)
            ax.set(title=f"At the {rate} rate", xlabel="Changes to the work lists in a run")
            ax.yaxis.set_major_formatter(PercentFormatter(1, 0))
            ax.grid()
        figure.axes[0].set_ylabel("Gain over right-shift")
        keys = [Line2D([], [], color=colour, linewidth=5, label=label(name)) for name, colour in colours.items()]
        figure.legend(handles=keys + _trigger_keys(), loc="outside right upper")
    return figure


def distance_figure(table: pd.DataFrame) -> Figure:
    """A lane for each algorithm, and in it a point for each trigger."""
    colours = palette(table["algorithm"])
    with look(colours):
        figure = new_figure(10.5, 1.4 + 0.42 * len(colours))
        for ax, (rate, own) in zip(figure.subplots(1, 2, sharey=True), table.groupby("rate", sort=False), strict=True):
            for _, row in own.iterrows():
                place = list(colours).index(row.algorithm) + 0.25 * (list(_MARKERS).index(row.trigger) - 1)
                style = {"color": colours[row.algorithm], "marker": _MARKERS[row.trigger], "markersize": 5}
                ax.errorbar(row.distance, place, xerr=_reach(row, "distance"), **style)
            ax.set(title=f"At the {rate} rate", xlabel="Above the plan made with hindsight", xlim=(0, None))
            ax.xaxis.set_major_formatter(PercentFormatter(1, 0))
            ax.grid(axis="x")
        ax.set_yticks(np.arange(len(colours)), map(label, colours))
        ax.invert_yaxis()
        figure.legend(handles=_trigger_keys(), loc="outside right upper")
    return figure
