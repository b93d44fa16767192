"""Figures that explain the paper's method on a small example."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import PercentFormatter

from fjsp.model.schedule import Entry
from fjsp.model.shop import Shop
from fjsp.plots.gantt import job_colours
from fjsp.plots.style import BLUE, GREY, JOB_COLOURS, ORANGE, RED, look, new_figure

_EDGE, _PALE = "#374151", "#f3f4f6"


def flow_figure(steps: Sequence[str], back: tuple[int, int, str], marked: int | None = None) -> Figure:
    """Boxes from left to right. `back` is an arrow from one step to an earlier one, with its words."""
    with look(steps):
        figure = new_figure(10.5, 1.7)
        ax = figure.subplots()
        for at, step in enumerate(steps):
            fill, edge = ("#fde8d7", RED) if at == marked else (_PALE, _EDGE)
            ax.add_patch(Rectangle((at - 0.42, -0.5), 0.84, 1, facecolor=fill, edgecolor=edge))
            ax.text(at, 0, step, ha="center", va="center", fontsize=9)
            if at:
                ax.annotate("", (at - 0.42, 0), (at - 0.58, 0), arrowprops={"arrowstyle": "->", "shrinkA": 0})
        start, end, words = back
        ax.plot([start, start, end], [-0.5, -0.85, -0.85], color="black", linewidth=1)
        ax.annotate("", (end, -0.5), (end, -0.85), arrowprops={"arrowstyle": "->", "shrinkA": 0})
        ax.text((start + end) / 2, -0.92, words, ha="center", va="top", fontsize=9)
        ax.set(xlim=(-0.5, len(steps) - 0.5), ylim=(-1.2, 0.55))
        ax.axis("off")
    return figure


def strings_figure(strings: pd.DataFrame) -> Figure:
    """Each member's two strings. In the last of several, what differs from the one before is marked."""
    members, size = list(strings.groupby("member", sort=False)), strings["position"].max() + 1
    font = min(10.0, 80 / size)
    with look(strings["meaning"]):
        figure = new_figure(10.5, 0.45 + 1.05 * len(members))
        ax = figure.subplots()
        for lane, (title, member) in enumerate(members):
            before = members[lane - 1 if lane == len(members) - 1 else lane][1]["number"]
            for cell, was in zip(member.itertuples(), before, strict=True):
                ordering, changed = cell.string == "sequence", cell.number != was
                x = cell.position + ordering * (size + 0.6)
                fill = JOB_COLOURS[(cell.number - 1) % len(JOB_COLOURS)] if ordering else _PALE
                edge = {"edgecolor": RED if changed else _EDGE, "linewidth": 2.6 if changed else 0.8}
                ax.add_patch(Rectangle((x, lane), 1, 0.45, facecolor=fill, zorder=1 + changed, **edge))  # type: ignore[arg-type]
                ax.text(x + 0.5, lane + 0.24, cell.number, ha="center", va="center", fontsize=1.2 * font)
                ax.text(x + 0.5, lane + 0.51, cell.meaning, ha="center", va="top", fontsize=0.85 * font, color=_EDGE)
            ax.text(-0.2, lane + 0.24, str(title), ha="right", va="center")
        ax.text(0, -0.1, "Machines: an index for each operation", weight="bold")
        ax.text(size + 0.6, -0.1, "Sequence: job numbers", weight="bold")
        ax.set(xlim=(-0.1, 2 * size + 0.7), ylim=(len(members) - 0.05, -0.35))
        ax.axis("off")
    return figure


def decoding_figure(shop: Shop, placements: Mapping[str, Entry]) -> Figure:
    """A small chart after each placement, with the new operation outlined. A step reads like "1. O21 on M1"."""
    lanes, colours, entries = (
        {m: lane for lane, m in enumerate(shop.machines)},
        job_colours(shop),
        [*placements.values()],
    )
    rows = -(-len(entries) // 3)
    with look([*placements, *shop.jobs, *shop.machines]):
        figure = new_figure(10.5, 0.3 + rows * (0.7 + 0.27 * len(lanes)))
        axes = figure.subplots(rows, 3, squeeze=False, sharey=True).ravel()
        for count, (ax, title) in enumerate(zip(axes, placements, strict=False), 1):
            for step, entry in list(placements.items())[:count]:
                edge, width = (RED, 2.4) if entry is entries[count - 1] else (_EDGE, 0.6)
                lane, length = lanes[entry.machine], entry.end - entry.start
                ax.barh(lane, length, 0.76, entry.start, color=colours[entry.job], edgecolor=edge, linewidth=width)
                name = step.split()[1]
                ax.text(entry.start + length / 2, lane, name, ha="center", va="center", fontsize=8, clip_on=True)
            ax.set_yticks(range(len(lanes)), lanes)
            ax.set(title=title, xlim=(0, 1.03 * max(e.end for e in entries) or 1), ylim=(len(lanes) - 0.4, -0.6))
            ax.grid(axis="x")
        for ax in axes[len(entries) :]:
            ax.axis("off")
        figure.supxlabel("Time", fontsize=10)
    return figure


def roulette_figure(pool: pd.DataFrame) -> Figure:
    """Each member's share of the wheel, and how often it was drawn."""
    with look():
        figure = new_figure(10.5, 3.2)
        ax = figure.subplots()
        for (when, part), colour in zip(pool.groupby("when", sort=False), (BLUE, ORANGE), strict=True):
            bars = ax.bar(part.index, part["chance"], color=colour, label=f"{when} assimilation and revolution")
            ax.bar_label(bars, [f"drawn {count}×" if count else "" for count in part["drawn"]], fontsize=9)
        names = [f"{row.member}\ncost {row.cost:.3f}" for row in pool.itertuples()]
        ax.set_xticks(pool.index, names, fontsize=min(9, 110 / len(pool)))
        ax.set(ylabel="Share of the wheel")
        ax.margins(y=0.12)
        ax.yaxis.set_major_formatter(PercentFormatter(1))
        figure.legend(loc="outside upper right", ncols=2)
    return figure


def empires_figure(sizes: pd.DataFrame) -> Figure:
    with look():
        figure = new_figure(10.5, 3)
        ax = figure.subplots()
        ax.stackplot(sizes.index, np.array(sizes).T, labels=sizes, colors=JOB_COLOURS, step="post", edgecolor=GREY)
        ax.set(xlabel="Iteration", ylabel="Countries", xlim=(0, max(1, len(sizes) - 1)), ylim=(0, sizes.iloc[0].sum()))
        ax.locator_params(integer=True)
        figure.legend(loc="outside right upper", ncols=-(-len(sizes.columns) // 12))
    return figure
