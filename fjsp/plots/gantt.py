"""Gantt charts: colour by job, kept work in white, downtime hatched, waits and travel as lines.

The workers' lanes stand below the machines'.
"""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import accumulate, islice
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from fjsp.model.check import check_repairable
from fjsp.model.measures import deliveries
from fjsp.model.schedule import DOWN, INTERRUPTED, KEPT, MARKS, PINNED, PLANNED, SETUP, Entry, Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import from_ticks, ticks
from fjsp.plots.lanes import TRAVEL, WAIT, Lag, depth, down_words, horizon, lags, lane_rows, tiers
from fjsp.plots.style import GREY, JOB_COLOURS, RED, as_text, look, new_figure
from fjsp.plots.time_axis import axis_ticks, closed_spans, pauses

_WIDTH = 10.5  # inches
_MOST_LABELS, _MOST_LANE_NAMES = 600, 100
_STYLES: dict[str, tuple[str, dict[str, Any]]] = {
    KEPT: ("kept", {"facecolor": "white", "edgecolor": "#374151"}),
    INTERRUPTED: ("interrupted attempt", {"facecolor": "#fee2e2", "edgecolor": RED, "hatch": "xxx"}),
    DOWN: ("down", {"facecolor": "#e5e7eb", "edgecolor": GREY, "hatch": "///"}),
    SETUP: ("set-up", {"facecolor": "#4b5563", "edgecolor": "none"}),
}
_CLOSED: dict[str, Any] = {"facecolor": "#d6dbe3", "edgecolor": "none", "alpha": 0.85}
_LAGS: dict[str, Any] = {WAIT: "-", TRAVEL: (0, (1, 0.8))}
_TIER, _MOST_HEIGHT, _LEAST_LABELLED = 0.75, 6, 0.55  # in lanes
_GAP = 0.5  # in lanes, between the machines and the workers
_DUE = {"due": (GREY, False), "due, and missed": ("#dc2626", True)}


def job_colours(shop: Shop) -> dict[str, str]:
    return {job: JOB_COLOURS[index % len(JOB_COLOURS)] for index, job in enumerate(shop.jobs)}


def bar_label(entry: Entry, own: str = "") -> str:
    """As in the paper, 402 is job 4's second operation, unless the routing has its `own` number for it."""
    if own not in ("", str(entry.operation)):
        return f"{entry.job}·{own}"
    numbered = re.fullmatch(r"J?([0-9]+)", entry.job) and entry.operation < 100
    return f"{entry.job.removeprefix('J')}{entry.operation:02}" if numbered else f"{entry.job}·{entry.operation}"


class _Lanes:
    """A lane is 1 high, and the first has its middle at 0. A supplier's grows with its tiers, which share it."""

    def __init__(self, shop: Shop, schedule: Schedule) -> None:
        self.tiers = tiers(shop, schedule)
        self.depths = {machine: depth(self.tiers, machine) for machine in (*shop.machines, *shop.workers)}
        self.heights = {machine: min(max(1, _TIER * count), _MOST_HEIGHT) for machine, count in self.depths.items()}
        bottoms = accumulate(self.heights.values())
        self.middles = {m: bottom - (self.heights[m] + 1) / 2 for m, bottom in zip(self.heights, bottoms, strict=True)}
        self.middles |= {worker: self.middles[worker] + _GAP for worker in shop.workers}
        self.height = sum(self.heights.values()) + _GAP * bool(shop.workers)

    def place(self, entry: Entry) -> tuple[float, float]:
        """The middle and the height of its tier. Downtime and closed hours take the whole lane."""
        machine = entry.machine
        middle, height = self.middles[machine], self.heights[machine]
        if machine not in self.tiers or not entry.job:
            return middle, height
        step = height / self.depths[machine]
        return middle - height / 2 + (self.tiers[machine][entry[:2]] + 0.5) * step, step


def _in_lanes(shop: Shop, schedule: Schedule) -> Schedule:
    """The rows to draw, each with its lane in place of its machine."""
    machines, rows = set(shop.machines), lane_rows(shop, schedule) if shop.workers else {}
    of_workers = (row._replace(machine=worker) for worker in shop.workers for row in rows[worker])
    return Schedule((*(row for row in schedule.entries if row.machine in machines), *of_workers))


def gantt(shop: Shop, schedule: Schedule, ax: Axes, end: float | None = None) -> None:
    """Check the schedule, and draw it from time 0 to `end`."""
    check_repairable(shop, schedule)
    _draw(shop.with_jobs(schedule.ordered_jobs), schedule, ax, end or horizon(shop, [schedule]))


def _draw(shop: Shop, schedule: Schedule, ax: Axes, end: float, start: float = 0.0) -> None:
    lanes, colours = _Lanes(shop, schedule), job_colours(shop)
    jobs = {job: number for number, job in enumerate(colours)}
    drawn = _in_lanes(shop, schedule)
    line = 0.6 if max(len(schedule.entries), len(drawn.entries)) <= 2_000 else 0.0
    with look(_names(shop)):
        planned = drawn.having(PLANNED, PINNED)
        fills, lines = (
            to_rgba_array(list(colours.values()))[[jobs[e.job] for e in planned]],
            [2 if e.status == PINNED else line for e in planned],
        )
        _bars(ax, planned, lanes, end, facecolor=fills, edgecolor="#374151", linewidth=lines if any(lines) else 0)
        for status, (_, style) in _STYLES.items():
            if status != SETUP or shop.has_setups:
                _bars(ax, drawn.having(status), lanes, end, linewidth=max(line, 0.2), **style)
        for machine in (machine for machine in shop.suppliers if lanes.depths[machine] > 1):  # to show one lane
            middle, half = lanes.middles[machine], lanes.heights[machine] / 2
            ax.axhspan(middle - half, middle + half, color="#fdf8ec", linewidth=0, zorder=0)
        _plant(ax, shop, schedule, lanes, start, end)
        _lags(ax, lags(shop, schedule), lanes, colours, 1.8 if line else 0.4)
        _labels(ax, shop, schedule, lanes, start, end)
        if schedule.having(*MARKS):
            ax.axvline(schedule.now, color=RED, linestyle="--", linewidth=1)
        if shop.workers:
            ax.axhline(lanes.middles[shop.workers[0]] - (1 + _GAP) / 2, color="#374151", linewidth=0.8)
        named = list(lanes.middles)[:: -(-len(lanes.middles) // _MOST_LANE_NAMES)]
        size = 10 if lanes.height <= 30 else 7
        for sharer in ax.get_shared_y_axes().get_siblings(ax):  # they show the same names
            sharer.set_yticks([lanes.middles[m] for m in named], [_short(m) for m in named], fontsize=size, **as_text())
        ax.set(xlim=(start, end), ylim=(lanes.height - 0.4, -1.2 if shop.has_due_dates else -0.6))
        ax.set_ylabel("Machine or worker" if shop.workers else "Machine")
        ax.grid(axis="x")


def gantt_figure(shop: Shop, schedules: Mapping[str, Schedule], unit: str = "") -> Figure:
    """Titled charts, one above the other, on one time axis."""
    for schedule in schedules.values():
        check_repairable(shop, schedule)
    return checked_figure(shop, schedules, unit)


def checked_figure(shop: Shop, schedules: Mapping[str, Schedule], unit: str = "", start: float = 0.0) -> Figure:
    """Of schedules that have passed the check already, from `start` on."""
    for schedule in schedules.values():
        shop = shop.with_jobs(schedule.ordered_jobs)
    end = horizon(shop, list(schedules.values()), start)
    lanes = max(_Lanes(shop, each).height for each in schedules.values())
    with look([*_names(shop), *schedules]):
        height = max(1.2, min(0.28 * lanes, 6 + 0.05 * min(lanes, _MOST_LANE_NAMES))) + 0.45
        figure = new_figure(_WIDTH, height * len(schedules) + 0.9)
        axes = figure.subplots(len(schedules), sharex=True, squeeze=False)[:, 0]
        for ax, (title, schedule) in zip(axes, schedules.items(), strict=True):
            _draw(shop, schedule, ax, end, start)
            ax.set_title(title)
        dated = f"From {shop.clock.stamp(start)}" if shop.clock.start else ""
        axes[-1].set_xlabel(dated or (f"Time ({unit})" if unit else "Time"))
        _legend(figure, shop, list(schedules.values()))
    return figure


def _names(shop: Shop) -> list[str]:
    return [
        *shop.jobs,
        *shop.machines,
        *shop.workers,
        *{op.label or "" for job in shop.nominal_routes.values() for op in job},
    ]


def _plant(ax: Axes, shop: Shop, schedule: Schedule, lanes: _Lanes, start: float, end: float) -> None:
    """Closed hours veil the work that pauses in them. Due dates stand above the first machine."""
    closed = [Entry("", 0, m, *span) for m, spans in closed_spans(shop, end, start).items() for span in spans]
    for lane, rows in lane_rows(shop, schedule).items() if shop.workers else ():
        if lanes.depths[lane] == 1:  # a veil would hide the other tiers too
            closed += [Entry("", 0, lane, *span) for span in pauses(shop, lane, rows, end, start)]
    if closed:
        _bars(ax, closed, lanes, end, 0.5, **_CLOSED)
    delivered = [each for each in deliveries(shop, schedule) if each.end >= start]
    for colour, late in _DUE.values() if delivered else ():
        dates = [min(max(each.due, start), end) for each in delivered if (each.lateness > 0) == late]
        ax.plot(dates, [-0.85] * len(dates), "v", color=colour, markersize=5, clip_on=False, in_layout=False)
    if shop.clock.start:
        found = axis_ticks(shop.clock, end, 12, start)
        ax.set_xticks([time for time, _ in found], [label for _, label in found], fontsize=8.5)


def _bars(ax: Axes, entries: list[Entry], lanes: _Lanes, end: float, half: float = 0.38, **style: Any) -> None:
    shown = [entry for entry in entries if entry.start <= end]
    a, b = np.array([entry.start for entry in shown]), np.minimum([entry.end for entry in shown], end)
    y, height = np.array(list(map(lanes.place, shown)), float).reshape(-1, 2).T
    reach = half * height + (0.5 - half) * np.maximum(height - 1, 0)  # a tall lane has the same margin
    boxes: Any = np.array([(a, y - reach), (b, y - reach), (b, y + reach), (a, y + reach)]).transpose(2, 0, 1)
    ax.add_collection(PolyCollection(boxes, **style), autolim=False)


def _lags(ax: Axes, found: list[Lag], lanes: _Lanes, colours: dict[str, str], width: float) -> None:
    """In the gap below the bars, so that they hide no work. Darker than the job's bars, as thin lines look pale."""
    for kind, dashes in _LAGS.items():
        if own := [lag for lag in found if lag.kind == kind]:
            levels = (y + 0.47 * height for y, height in (lanes.place(lag.beside) for lag in own))
            lines = [[(lag.start, y), (lag.end, y)] for lag, y in zip(own, levels, strict=True)]
            shades = to_rgba_array([colours[lag.beside.job] for lag in own]) * (0.8, 0.8, 0.8, 1)
            drawn = LineCollection(lines, colors=shades, linewidths=width, linestyles=[dashes], label=kind)
            ax.add_collection(drawn, autolim=False)


def _labels(ax: Axes, shop: Shop, schedule: Schedule, lanes: _Lanes, first: float, end: float) -> None:
    """Only labels that fit their bar. A long name falls back to its first word, or to the operation's number."""
    shown = [entry for entry in schedule.operations.values() if entry.end >= first]
    if len(shown) > _MOST_LABELS or lanes.height > 40:
        return
    letters = 135 / (end - first)  # that fit in one unit of time
    words = Counter(job.split()[0] for job in shop.jobs)
    for entry, lane in ((e, lane) for e in shown for lane in (e.machine, e.worker) if lane in lanes.middles):
        level, height = lanes.place(entry._replace(machine=lane))
        if height < _LEAST_LABELLED:
            continue
        calendar = shop.calendar(entry.machine, entry.worker)
        spans = islice(calendar.spans(ticks(max(first, entry.start)), ticks(entry.end)), 20)
        _, start, stop = max(((b - a, from_ticks(a), from_ticks(b)) for a, b in spans), default=(0, 0, 0))
        room, word = (stop - start) * letters, entry.job.split()[0]
        own = shop.nominal_routes[entry.job].label(entry.operation)
        whole, shorter = bar_label(entry, own), word if word != entry.job and words[word] == 1 else own
        label = next((t for t in (whole, shorter) if _width(t) <= room), None)
        if label and (label != own or not whole.isdigit()):
            middle = (start + stop) / 2
            ax.text(middle, level, label, ha="center", va="center", fontsize=7.5, in_layout=False)


def _legend(figure: Figure, shop: Shop, schedules: list[Schedule]) -> None:
    colours = job_colours(shop) if len(shop.jobs) <= len(JOB_COLOURS) else {}
    keys: list[tuple[str, Artist]] = [
        (_short(job), Patch(facecolor=colour, edgecolor="#374151", linewidth=0.6)) for job, colour in colours.items()
    ]
    styles = _STYLES | {DOWN: (down_words(shop, schedules), _STYLES[DOWN][1])}
    keys += [
        (name, Patch(**style)) for s, (name, style) in styles.items() if name and any(p.having(s) for p in schedules)
    ]
    drawn = {collection.get_label() for ax in figure.axes for collection in ax.collections}
    keys += [
        (kind, Line2D([], [], color=GREY, linewidth=1.8, linestyle=_LAGS[kind])) for kind in _LAGS if kind in drawn
    ]
    keys += [("closed", Patch(**_CLOSED))] * bool(shop.shifts or shop.closed)
    keys += [(n, Line2D([], [], color=c, marker="v", linestyle="")) for n, (c, _) in _DUE.items() if shop.has_due_dates]
    if keys:
        names, patches = zip(*keys, strict=True)
        columns = len(keys) if sum(_width(name) + 6 for name in names) < 135 else 125 // (max(map(_width, names)) + 6)
        figure.legend(patches, names, loc="outside lower center", ncols=columns, columnspacing=1, handlelength=1.4)


def _width(label: str) -> int:
    return sum(2 if ord(character) >= 0x1100 else 1 for character in label)


def _short(name: str) -> str:
    return name if len(name) <= 28 else f"{name[:16]}…{name[-10:]}"
