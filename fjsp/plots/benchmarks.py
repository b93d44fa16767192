"""Figures of the solver's benchmarks."""

import numpy as np
import pandas as pd
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

from fjsp.plots.style import GREY, PURPLE, RED, label, look, new_figure, palette

_GAP_TICKS = (0, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2)


def gap_figure(gaps: pd.DataFrame) -> Figure:
    """Each instance's mean gap, with a line from its best seed to its worst."""
    instances, colours = list(gaps["instance"].unique()), palette(gaps["algorithm"])
    with look(instances):
        figure = new_figure(9.5, 1.3 + 0.24 * min(len(instances), 150))
        ax = figure.subplots()
        for (name, colour), marker in zip(colours.items(), "oDs^v<>", strict=False):
            runs = gaps[gaps["algorithm"] == name].groupby("instance")["gap"]
            values = runs.agg(["mean", "min", "max", "count", "size"]).reindex(instances)
            lanes = np.arange(len(instances), dtype=float) + (-0.15 if name == "memetic" else 0.15)
            ax.hlines(lanes, values["min"], values["max"], color=colour, linewidth=1)
            ax.scatter(values["mean"], lanes, 24, colour, marker=marker, label=label(name), zorder=3)
            for lane, (found, tried) in zip(lanes, values[["count", "size"]].to_numpy(), strict=True):
                if found < tried:
                    note = f"no schedule in {tried - found:.0f} of {tried:.0f}"
                    ax.text(1.005, lane, note, transform=ax.get_yaxis_transform(), va="center", color=colour, size=8)
        ax.set_yticks(range(len(instances)), instances, fontsize=8.5)
        ax.set(
            ylim=(len(instances) - 0.4, -0.6), xlabel="Gap to the best known makespan (linear to 1%, then logarithmic)"
        )
        ax.set_xscale("symlog", linthresh=0.01, linscale=0.6)
        _percent_ticks(ax.xaxis, gaps["gap"])
        ax.grid()
        figure.legend(loc="outside upper right", ncols=len(colours))
    return figure


def anytime_figure(course: pd.DataFrame, sets: list[str]) -> Figure:
    """memetic's mean gap as its time passes, beside each rival's at the limit."""
    with look():
        figure = new_figure(10.5, 3.9)
        keys = {}
        for ax, name in zip(figure.subplots(1, len(sets), sharey=True, squeeze=False)[0], sets, strict=True):
            for algorithm, colour in palette(course["algorithm"]).items():
                line = course[(course["set"] == name) & (course["algorithm"] == algorithm)]
                style = "o-" if len(line) > 1 else "D"
                if len(line):
                    [keys[label(algorithm)]] = ax.plot(line["seconds"], line["gap"], style, color=colour)
            ax.set(title=name, xlabel="Seconds", xscale="log")
            ax.set_yscale("symlog", linthresh=0.01, linscale=0.6)
            ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            ax.grid()
        _percent_ticks(figure.axes[0].yaxis, course["gap"])
        figure.axes[0].set_ylabel("Mean gap to the best known")
        figure.legend(keys.values(), keys, loc="outside upper right", ncols=len(keys))
    return figure


def repair_figure(pairs: pd.DataFrame) -> Figure:
    """A dot for each run of memetic. Below the diagonal, memetic is cheaper."""
    limits, most = list(pairs.groupby("limit")), 1.05 * pairs[["cost", "cost_exact"]].max(axis=None) or 1
    with look():
        figure = new_figure(4.6 * len(limits), 4.4)
        for ax, (limit, cases) in zip(figure.subplots(1, len(limits), squeeze=False)[0], limits, strict=True):
            ax.plot([0, most], [0, most], color=GREY, linewidth=1, label="equal cost")
            for keep, colour, name in ((True, PURPLE, "memetic is no worse"), (False, RED, "memetic is worse")):
                part = cases[cases["no_worse"] == keep]
                ax.scatter(part["cost_exact"], part["cost"], 22, colour, label=f"{name} ({len(part)})", zorder=3)
            ax.set(
                title=f"{limit:g} s",
                xlabel="Cost by CP-SAT (exact)",
                ylabel="Cost by memetic",
                xlim=(0, most),
                ylim=(0, most),
            )
            ax.legend(loc="upper left")
    return figure


def _percent_ticks(axis: Axis, gaps: pd.Series) -> None:
    low, high = min(0, gaps.min()) - 0.001, max(0.011, 1.3 * gaps.max())
    axis.set_ticks([tick for tick in (-0.005, *_GAP_TICKS) if low <= tick <= high])
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{100 * value:g}%"))
    axis.set_minor_locator(NullLocator())
    axis.set_view_interval(low, high, ignore=True)
