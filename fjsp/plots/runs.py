"""Figures of repeated runs: main effects, convergence, spread and energy."""

from collections.abc import Mapping, Sequence
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fjsp.plots.style import BLUE, GREY, ORANGE, RED, label, look, new_figure, palette


def main_effects_figure(responses: pd.DataFrame, paper: Mapping[str, float]) -> Figure:
    """A column for each factor: the mean cost above, and the signal-to-noise ratio below."""
    import seaborn as sns  # slow to import

    titles = {"mean_cost": "Mean cost\n(lower is better)", "signal_to_noise": "Signal-to-noise, dB\n(higher is better)"}
    with look():
        figure = new_figure(9.5, 5)
        axes = figure.subplots(2, len(paper), sharey="row", sharex="col")
        for row, (response, title) in zip(axes, titles.items(), strict=True):
            for ax, (factor, level) in zip(row, paper.items(), strict=True):
                sns.lineplot(responses, x=factor, y=response, marker="o", errorbar=None, color=BLUE, ax=ax)
                mean = ax.axhline(responses[response].mean(), color=GREY, linestyle=":")
                chosen = ax.axvline(level, color=RED, linestyle="--", linewidth=1)
                ax.set(xlabel=factor.capitalize(), ylabel=title, xticks=sorted(set(responses[factor])))
        keys = ["mean at this level", "mean of all rows", "the paper's level"]
        figure.legend([axes[0, 0].lines[0], mean, chosen], keys, loc="outside upper right", ncols=3)
    return figure


def draw_courses(ax: Axes, courses: pd.DataFrame, title: str, optimum: pd.Series | None = None) -> None:
    """Each algorithm's mean over its runs, with a band from the lowest run to the highest."""
    for name, colour in (colours := palette(courses["algorithm"])).items():
        values = courses[courses["algorithm"] == name].groupby("evaluations")["value"].agg(["mean", "min", "max"])
        ax.plot(values.index, values["mean"], color=colour, label=label(name, colours))
        ax.fill_between(values.index, values["min"], values["max"], color=colour, alpha=0.13, linewidth=0)
    if optimum is not None:
        ax.axhline(optimum["cost"], color="black", linestyle="--", linewidth=1, label=_exact_label(optimum))
    ax.set(xlabel="Schedules evaluated", ylabel=title)
    ax.set_ylim(bottom=0)
    ax.grid(axis="y")
    if ax.get_legend_handles_labels()[0]:
        ax.legend()


def convergence_figure(costs: pd.DataFrame, optimum: pd.Series, diversity: pd.DataFrame | None = None) -> Figure:
    with look(costs["algorithm"].unique()):
        figure = new_figure(7.5 if diversity is None else 10.5, 3.8)
        axes = figure.subplots(1, 1 if diversity is None else 2, squeeze=False)[0]
        draw_courses(axes[-1], costs, "Best cost so far", optimum)
        if diversity is not None:
            draw_courses(axes[0], diversity, "Share of genes in which\ntwo members differ")
        figure.suptitle("Lines are means over runs. Bands span the runs.", x=0.99, ha="right", size=9, color=GREY)
    return figure


def spread_figure(runs: pd.DataFrame, columns: Sequence[str], optimum: pd.Series, units: Mapping[str, str]) -> Figure:
    """Every run as a dot, and each algorithm's mean as a bar."""
    colours = palette(runs["algorithm"])
    with look(colours):
        figure = new_figure(3.5 * len(columns), 3.8)
        for ax, column in zip(figure.subplots(1, len(columns), squeeze=False)[0], columns, strict=True):
            for position, (name, colour) in enumerate(colours.items()):
                values = runs.loc[runs["algorithm"] == name, column]
                ax.scatter(position + np.linspace(-0.25, 0.25, len(values)), values, s=16, color=colour, alpha=0.8)
                mean = ax.hlines(values.mean(), position - 0.35, position + 0.35, color="black")
            best = ax.axhline(optimum[column], color=GREY, linestyle="--", linewidth=1)
            names = [fill(label(name, colours), 9) for name in colours]
            ax.set_xticks(range(len(colours)), names, fontsize=min(9, 38 / len(colours)))
            ax.set_ylabel(with_unit(column, units))
        figure.legend([mean, best], ["mean of the runs", _exact_label(optimum)], loc="outside upper right", ncols=2)
    return figure


def energy_figure(energy: pd.DataFrame, units: Mapping[str, str]) -> Figure:
    """For each plan, a bar for each machine, split into processing and idling."""
    plans = energy["plan"].unique()
    with look([*energy["machine"], *plans]):
        figure = new_figure(10, 1.4 + 0.24 * min(energy["machine"].nunique(), 60))
        axes = figure.subplots(1, len(plans), sharex=True, sharey=True, squeeze=False)[0]
        for ax, plan in zip(axes, plans, strict=True):
            part = energy[energy["plan"] == plan]
            lanes, every = np.arange(len(part)), -(-len(part) // 60)
            bars = [
                ax.barh(lanes, part["processing"], color=BLUE),
                ax.barh(lanes, part["idle"], left=part["processing"], color=ORANGE),
            ]
            ax.set_yticks(lanes[::every], part["machine"][::every])
            ax.set(title=label(plan), xlabel=with_unit("energy", units), ylim=(len(part) - 0.4, -0.6))
        figure.legend(bars, ["processing", "idle"], loc="outside upper right", ncols=2)
    return figure


def trade_off_figure(options: pd.DataFrame, shifted: tuple[float, float | None] | None) -> Figure:
    """Each numbered option by makespan and energy, coloured by the operations that it moves."""
    height = "energy" if options["energy"].notna().all() else "moved"
    with look():
        figure = new_figure(8, 4.4)
        ax = figure.subplots()
        most = max(1, options["moved"].max())
        shades: dict[str, Any] = {"cmap": "YlGnBu", "vmin": 0, "vmax": most, "edgecolors": "black"}
        dots = ax.scatter(options["makespan"], options[height], 90, options["moved"], **shades)
        for number, x, y in options[["option", "makespan", height]].itertuples(index=False):
            side = 13 if number % 2 else -13  # neighbours in the table are often neighbours here
            ax.annotate(number, (x, y), (side, 0), textcoords="offset points", ha="center", va="center")
        if shifted:
            ax.scatter(shifted[0], shifted[1] or 0, 150, "none", marker="s", edgecolors=RED, label="Right-shift")
            ax.legend(loc="lower right", bbox_to_anchor=(1, 1))
        title = "Operations that change machine"
        figure.colorbar(dots, label=title, ticks=np.unique(np.linspace(0, most, 6).round()))
        ax.set(xlabel="Makespan", ylabel="Energy" if height == "energy" else title)
        ax.margins(0.12)
        ax.grid()
    return figure


def with_unit(name: str, units: Mapping[str, str]) -> str:
    return f"{name.capitalize()} ({units[name]})" if name in units else name.capitalize()


def _exact_label(optimum: pd.Series) -> str:
    return "Least-cost plan (proven)" if optimum["optimal"] else "CP-SAT's best, unproven"
