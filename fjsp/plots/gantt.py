"""Gantt charts: colour by job, kept work in white, downtime hatched."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from fjsp.model.check import check_repairable
from fjsp.model.measures import deliveries
from fjsp.model.schedule import DOWN, INTERRUPTED, KEPT, MARKS, PINNED, PLANNED, SETUP, WORK, Entry, Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import from_ticks, ticks
from fjsp.plots.style import GREY, JOB_COLOURS, RED, as_text, look, new_figure
from fjsp.plots.time_axis import axis_ticks, closed_spans

_WIDTH = 10.5  # inches
_MOST_LABELS, _MOST_LANE_NAMES = 600, 100
_STYLES: dict[str, tuple[str, dict[str, Any]]] = {
    KEPT: ("kept", {"facecolor": "white", "edgecolor": "#374151"}),
    INTERRUPTED: ("interrupted attempt", {"facecolor": "#fee2e2", "edgecolor": RED, "hatch": "xxx"}),
    DOWN: ("machine down", {"facecolor": "#e5e7eb", "edgecolor": GREY, "hatch": "///"}),
    SETUP: ("set-up", {"facecolor": "#4b5563", "edgecolor": "none"}),
}
_CLOSED: dict[str, Any] = {"facecolor": "#d6dbe3", "edgecolor": "none", "alpha": 0.85}
_DUE = {"due": (GREY, False), "due, and missed": ("#dc2626", True)}


def job_colours(shop: Shop) -> dict[str, str]:
    return {job: JOB_COLOURS[index % len(JOB_COLOURS)] for index, job in enumerate(shop.jobs)}


def bar_label(entry: Entry) -> str:
    """As in the paper, 402 is job 4's second operation."""
    numbered = re.fullmatch(r"J?([0-9]+)", entry.job) and entry.operation < 100
    return f"{entry.job.removeprefix('J')}{entry.operation:02}" if numbered else f"{entry.job}·{entry.operation}"


def horizon(schedules: Sequence[Schedule]) -> float:
    """A time axis that holds all work, and the last event unless that is long after."""
    end = max((entry.end for schedule in schedules for entry in schedule.having(*WORK)), default=0.0)
    return 1.03 * max(end, *(schedule.now for schedule in schedules if schedule.now < 2 * end), 0.0) or 1.0


def gantt(shop: Shop, schedule: Schedule, ax: Axes, end: float | None = None) -> None:
    """Check the schedule, and draw it from time 0 to `end`."""
    check_repairable(shop, schedule)
    _draw(shop.with_jobs(schedule.ordered_jobs), schedule, ax, end or horizon([schedule]))


def _draw(shop: Shop, schedule: Schedule, ax: Axes, end: float) -> None:
    lanes, colours = {machine: lane for lane, machine in enumerate(shop.machines)}, job_colours(shop)
    jobs = {job: number for number, job in enumerate(colours)}
    line = 0.6 if len(schedule.entries) <= 2_000 else 0.0
    with look([*shop.jobs, *shop.machines]):
        planned = schedule.having(PLANNED, PINNED)
        fills, lines = (
            to_rgba_array(list(colours.values()))[[jobs[e.job] for e in planned]],
            [2 if e.status == PINNED else line for e in planned],
        )
        _bars(ax, planned, lanes, end, facecolor=fills, edgecolor="#374151", linewidth=lines if any(lines) else 0)
        for status, (_, style) in _STYLES.items():
            if status != SETUP or shop.has_setups:
                _bars(ax, schedule.having(status), lanes, end, linewidth=max(line, 0.2), **style)
        _plant(ax, shop, schedule, lanes, end)
        _labels(ax, shop, schedule, lanes, end)
        if schedule.having(*MARKS):
            ax.axvline(schedule.now, color=RED, linestyle="--", linewidth=1)
        named = shop.machines[:: -(-len(lanes) // _MOST_LANE_NAMES)]
        size = 10 if len(lanes) <= 30 else 7
        for sharer in ax.get_shared_y_axes().get_siblings(ax):  # they show the same names
            sharer.set_yticks([lanes[m] for m in named], [_short(m) for m in named], fontsize=size, **as_text())
        ax.set(xlim=(0, end), ylim=(len(lanes) - 0.4, -1.2 if shop.has_due_dates else -0.6), ylabel="Machine")
        ax.grid(axis="x")


def gantt_figure(shop: Shop, schedules: Mapping[str, Schedule], unit: str = "") -> Figure:
    """Titled charts, one above the other, on one time axis."""
    for schedule in schedules.values():
        check_repairable(shop, schedule)
    return checked_figure(shop, schedules, unit)


def checked_figure(shop: Shop, schedules: Mapping[str, Schedule], unit: str = "") -> Figure:
    """Of schedules that have passed the check already."""
    for schedule in schedules.values():
        shop = shop.with_jobs(schedule.ordered_jobs)
    machines, end = len(shop.machines), horizon(list(schedules.values()))
    with look([*shop.jobs, *shop.machines, *schedules]):
        height = max(1.2, min(0.28 * machines, 6 + 0.05 * min(machines, _MOST_LANE_NAMES))) + 0.45
        figure = new_figure(_WIDTH, height * len(schedules) + 0.9)
        axes = figure.subplots(len(schedules), sharex=True, squeeze=False)[:, 0]
        for ax, (title, schedule) in zip(axes, schedules.items(), strict=True):
            _draw(shop, schedule, ax, end)
            ax.set_title(title)
        axes[-1].set_xlabel(f"From {shop.clock.stamp(0)}" if shop.clock.start else f"Time ({unit})" if unit else "Time")
        _legend(figure, shop, list(schedules.values()))
    return figure


def _plant(ax: Axes, shop: Shop, schedule: Schedule, lanes: dict[str, int], end: float) -> None:
    """Closed hours veil the work that pauses in them. Due dates stand above the first machine."""
    closed = [Entry("", 0, machine, *span) for machine, spans in closed_spans(shop, end).items() for span in spans]
    if closed:
        _bars(ax, closed, lanes, end, 0.5, **_CLOSED)
    delivered = deliveries(shop, schedule)
    for colour, late in _DUE.values() if delivered else ():
        dates = [min(max(each.due, 0), end) for each in delivered if (each.lateness > 0) == late]
        ax.plot(dates, [-0.85] * len(dates), "v", color=colour, markersize=5, clip_on=False, in_layout=False)
    if shop.clock.start:
        found = axis_ticks(shop.clock, end, 12)
        ax.set_xticks([time for time, _ in found], [label for _, label in found], fontsize=8.5)


def _bars(ax: Axes, entries: list[Entry], lanes: dict[str, int], end: float, half: float = 0.38, **style: Any) -> None:
    sides = ((entry.start, min(entry.end, end), lanes[entry.machine]) for entry in entries if entry.start <= end)
    a, b, y = np.array(list(sides), float).reshape(-1, 3).T
    boxes: Any = np.array([(a, y - half), (b, y - half), (b, y + half), (a, y + half)]).transpose(2, 0, 1)
    ax.add_collection(PolyCollection(boxes, **style), autolim=False)


def _labels(ax: Axes, shop: Shop, schedule: Schedule, lanes: dict[str, int], end: float) -> None:
    """Only labels that fit their bar. A long name falls back to its first word, or to the operation's number."""
    if len(schedule.operations) > _MOST_LABELS or len(lanes) > 40:
        return
    letters = 135 / end  # that fit in one unit of time
    words = Counter(job.split()[0] for job in shop.jobs)
    for entry in schedule.operations.values():
        spans = islice(shop.calendars[entry.machine].spans(ticks(entry.start), ticks(entry.end)), 20)
        _, start, stop = max(((b - a, from_ticks(a), from_ticks(b)) for a, b in spans), default=(0, 0, 0))
        room, word = (stop - start) * letters, entry.job.split()[0]
        shorter = word if word != entry.job and words[word] == 1 else str(entry.operation)
        label = next((t for t in (bar_label(entry), shorter) if _width(t) <= room), None)
        if label and (label != str(entry.operation) or not bar_label(entry).isdigit()):
            middle = (start + stop) / 2
            ax.text(middle, lanes[entry.machine], label, ha="center", va="center", fontsize=7.5, in_layout=False)


def _legend(figure: Figure, shop: Shop, schedules: list[Schedule]) -> None:
    colours = job_colours(shop) if len(shop.jobs) <= len(JOB_COLOURS) else {}
    keys: list[tuple[str, Artist]] = [
        (_short(job), Patch(facecolor=colour, edgecolor="#374151", linewidth=0.6)) for job, colour in colours.items()
    ]
    keys += [(name, Patch(**style)) for s, (name, style) in _STYLES.items() if any(p.having(s) for p in schedules)]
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
