"""Fronts as staircases."""

from collections.abc import Mapping, Sequence

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fjsp.plots.style import BLUE, RED, label, look, new_figure, palette

Points = Sequence[tuple[float, float]]


def draw_front(ax: Axes, points: Points, names: Mapping[int, str] | None = None, **style: object) -> None:
    """All that lies above and to the right of the stairs is beaten. `names` label some points, by their place."""
    ax.step(*zip(*points, strict=True), where="post", **{"color": BLUE, "marker": "o", "markersize": 4, **style})  # type: ignore[arg-type]
    for place, name in (names or {}).items():
        ax.annotate(name, points[place], (5, 5), textcoords="offset points")
    ax.margins(0.06, 0.1)
    ax.grid(True)


def fronts_figure(
    fronts: pd.DataFrame, chosen: pd.DataFrame, units: Mapping[str, str], runs: pd.DataFrame | None = None
) -> Figure:
    """A panel for each case, with the plan that the weights choose, and with any runs."""
    cases = list(fronts["case"].unique())
    columns = min(2, len(cases))
    rows = -(-len(cases) // columns)
    x, y = (name.capitalize() + f" ({units.get(name)})" * (name in units) for name in ("makespan", "energy"))
    with look(cases):
        figure = new_figure(9.5, 0.9 + 3.1 * rows)
        for at, case in enumerate(cases, 1):
            ax = figure.add_subplot(rows, columns, at, title=case, xlabel=x, ylabel=y)
            _draw_case(ax, *(table[table["case"] == case] for table in (fronts, chosen)))
            if runs is not None:
                _draw_runs(ax, runs[runs["case"] == case], palette(runs["algorithm"]))
        keys = {name: key for ax in figure.axes for key, name in zip(*ax.get_legend_handles_labels(), strict=True)}
        figure.legend(keys.values(), keys, loc="outside lower center", ncols=min(4, len(keys)))
    return figure


def _draw_case(ax: Axes, front: pd.DataFrame, chosen: pd.DataFrame) -> None:
    draw_front(ax, front[["makespan", "energy"]].to_numpy().tolist(), color="black", linewidth=1, label="The front")
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True))
    hidden = front[~front["reachable"]]
    ax.scatter(
        hidden["makespan"], hidden["energy"], 34, "white", edgecolors="black", zorder=3, label="No weights reach it"
    )
    ax.scatter(
        chosen["makespan"], chosen["energy"], 190, "none", edgecolors=RED, linewidths=2, label="The weights' choice"
    )


def _draw_runs(ax: Axes, runs: pd.DataFrame, colours: Mapping[str, str]) -> None:
    for name, own in runs.groupby("algorithm", sort=False):
        ax.scatter(
            own["makespan"],
            own["energy"],
            26,
            colours[name],
            marker="D",
            alpha=0.7,
            linewidths=0,
            zorder=4,
            label=label(name),
        )
