"""Effects in points, each with its interval."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fjsp.model.prose import points, upper_first
from fjsp.plots.style import BLUE, GREY, RED, label, look, new_figure


def draw_effect(ax: Axes, lane: float, effect: float, low: float, high: float) -> None:
    """Blue where it clearly helps, red where it clearly harms, and else grey. Its size stands beside it."""
    ink = BLUE if low > 0 else RED if high < 0 else GREY
    ax.hlines(lane, 100 * low, 100 * high, color=ink, linewidth=2)
    ax.plot(100 * effect, lane, "o", color=ink, markersize=5)
    side, end = (1, np.fmax(effect, high)) if effect >= 0 else (-1, np.fmin(effect, low))
    ax.annotate(
        points(effect, signed=True),
        (100 * end, lane),
        (4 * side, 0),
        textcoords="offset points",
        ha="left" if side > 0 else "right",
        va="center",
        color=ink,
        size=8.5,
    )


def additions_figure(effects: pd.DataFrame) -> Figure:
    """A row of panels for each algorithm, a column for each group of breakdowns, and a lane for each addition."""
    algorithms, groups, names = (list(effects[name].unique()) for name in ("algorithm", "breakdowns", "addition"))
    with look():
        figure = new_figure(10.5, 0.9 + 2.1 * len(algorithms))
        axes = figure.subplots(len(algorithms), len(groups), sharex=True, sharey=True, squeeze=False)
        for row in effects.itertuples():
            ax = axes[algorithms.index(row.algorithm), groups.index(row.breakdowns)]
            draw_effect(ax, names.index(row.addition), row.effect, row.low, row.high)
            ax.set_title(f"{label(row.algorithm)}, {row.breakdowns}", size=10)
        for ax in axes.flat:
            ax.axvline(0, color="black", linewidth=0.8)
            ax.margins(x=0.22)
        ax.set_yticks(range(len(names)), map(upper_first, names))
        ax.set_ylim(len(names) - 0.5, -0.5)
        figure.supxlabel("← it harms      Points of excess saved, with 95% CI      it helps →", size=10)
    return figure
