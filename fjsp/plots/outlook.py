"""When the work ends, over many runs of failures."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from fjsp.model.clock import Clock
from fjsp.plots.style import BLUE, GREY, label, look, new_figure
from fjsp.plots.time_axis import axis_ticks

_SHOWN = 0.99  # of the runs. The last few would take most of the width


def end_figure(ends: Mapping[str, pd.Series], planned: float, clock: Clock) -> Figure:
    """For each algorithm, the share of the runs that have ended by each time. The last one stands out."""
    right = 1.03 * max(planned, *(values.quantile(_SHOWN) for values in ends.values())) or 1.0
    left = max(0.0, min(0.8 * right, min(planned, *map(min, ends.values())) - 0.1 * right))
    with look(ends):
        figure = new_figure(9.3, 3.4)
        ax = figure.subplots()
        for (name, values), colour in zip(ends.items(), (GREY, BLUE)[-len(ends) :], strict=True):
            times, shares = np.sort(values), np.arange(len(values) + 1) / len(values)
            ax.step([0, *times, max(right, times[-1])], [*shares, 1], where="post", color=colour, label=label(name))
        ax.axvline(planned, color="black", linewidth=1, linestyle="--", label="The plan's end")
        ticks = dict(axis_ticks(clock, right, round(8 * right / (right - left))))
        ax.set_xticks(list(ticks), list(ticks.values()))
        ax.set(xlim=(left, right), ylim=(0, 1.02), ylabel="Runs that have ended", xlabel="" if clock.start else "Time")
        ax.yaxis.set_major_formatter(PercentFormatter(1, 0))
        ax.grid()
        ax.legend(loc="lower right")
    return figure
