"""A plan as one self-contained page: charts with details on hover, what moved, and the work lists."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from fjsp.io.schedule_files import change_rows
from fjsp.model.schedule import DOWN, WORK, Entry, Schedule, by_machine
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, text
from fjsp.plots.frame import render
from fjsp.plots.gantt import horizon
from fjsp.plots.style import JOB_COLOURS

MOST_CHANGES = 500  # the workbook lists them all
_OPEN_LISTS = 600  # operations up to which the work lists start unfolded
_PIXELS_A_BAR, _PAGE_PIXELS, _MOST_PIXELS = 60, 900, 60_000


class Bar(NamedTuple):
    left: str
    width: str
    look: str
    label: str
    detail: str


def plan_page(shop: Shop, charts: Mapping[str, Schedule], summary: dict[str, Any]) -> str:
    """`charts` holds the plan, or the plans before and after."""
    from matplotlib.ticker import MaxNLocator

    before, after = next(iter(charts.values())), list(charts.values())[-1]
    shop, end = shop.with_jobs(after.ordered_jobs), horizon(list(charts.values()))
    colours = {job: index % len(JOB_COLOURS) for index, job in enumerate(shop.jobs)}
    lists = by_machine(after.having(*WORK, DOWN))
    pixels = min(_MOST_PIXELS, _PIXELS_A_BAR * max(map(len, lists.values()), default=0))
    ticks = MaxNLocator(max(pixels, _PAGE_PIXELS) // 90, steps=[1, 2, 5, 10]).tick_values(0, end)
    changes = change_rows(before, after)[1:]
    return render(
        "fjsp.handout",
        "plan.html",
        shop=shop,
        summary=summary,
        before=before if len(charts) > 1 else None,
        charts={title: _lanes(shop, schedule, end, colours) for title, schedule in charts.items()},
        pixels=pixels if pixels > _PAGE_PIXELS else 0,
        ticks=[(_percent(tick, end), text(tick)) for tick in ticks if 0 <= tick < 0.98 * end],
        colours=JOB_COLOURS,
        changes=changes[:MOST_CHANGES],
        change_count=len(changes),
        lists=lists,
        unfolded=len(after.operations) <= _OPEN_LISTS,
        number=_number,
    )


def _lanes(shop: Shop, schedule: Schedule, end: float, colours: dict[str, int]) -> dict[str, list[Bar]]:
    rows = by_machine(entry for entry in schedule.having(*WORK, DOWN) if entry.start < end)
    return {machine: [_bar(entry, end, colours) for entry in rows.get(machine, [])] for machine in shop.machines}


def _bar(entry: Entry, end: float, colours: dict[str, int]) -> Bar:
    span = (
        f"from {text(entry.start)}, never repaired" if entry.end == NEVER else f"{text(entry.start)}–{text(entry.end)}"
    )
    left, width = _percent(entry.start, end), _percent(min(entry.end, end) - entry.start, end)
    if entry.status == DOWN:
        return Bar(left, width, DOWN, "", f"{entry.machine} down {span}")
    look = f"c{colours[entry.job]}" if entry.status == "planned" else entry.status
    detail = f"{entry.name} on {entry.machine}, {span}, {entry.status}"
    return Bar(left, width, look, f"{entry.job}·{entry.operation}", detail)


def _percent(time: float, end: float) -> str:
    return f"{100 * time / end:.3f}"


def _number(value: float | None) -> str:
    return "–" if value is None else "never" if value == NEVER else text(value)
