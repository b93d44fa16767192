"""A plan as one self-contained page: the orders, charts to zoom and search, what moved, and the work lists."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from fjsp.handout.chart import LANE, Drawing
from fjsp.handout.orders import OrderState, headline
from fjsp.io.schedule_tables import change_rows
from fjsp.io.understood import Understood
from fjsp.model.clock import UNITS
from fjsp.model.schedule import MARKS, Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import text
from fjsp.plots.frame import render
from fjsp.plots.lanes import horizon
from fjsp.plots.style import JOB_COLOURS
from fjsp.plots.time_axis import STEPS, axis_ticks, closed_spans

MOST_CHANGES = 500  # the workbook lists them all
_OPEN_LISTS = 600  # operations up to which the work lists start unfolded
_TICKS = 9


def plan_page(
    shop: Shop,
    charts: Mapping[str, Schedule],
    summary: dict[str, Any],
    orders: Sequence[OrderState] = (),
    hedged: Sequence[str] = (),
    read: Understood | None = None,
) -> str:
    """`charts` holds the plan, or the plans before and after. `hedged` says how it fares under failures."""
    before, after = next(iter(charts.values())), list(charts.values())[-1]
    shop, end = shop.with_jobs(after.ordered_jobs), horizon(shop, list(charts.values()))
    drawing, now = Drawing(shop, end), after.now
    clock, changes = drawing.clock, change_rows(before, after)[1:] if before is not after else []
    drawn = {title: drawing.chart(schedule) for title, schedule in charts.items()}
    start = clock.start and clock.moment(2 * end) and (clock.start - datetime(1970, 1, 1)).total_seconds()
    closed = {machine: drawing.closed(spans) for machine, spans in closed_spans(shop, end).items()}
    return render(
        "fjsp.handout",
        "plan.html",
        shop=shop,
        summary=summary,
        before=before if len(charts) > 1 else None,
        orders=orders,
        hedged=hedged,
        read=read,
        headline=headline(orders, len(charts) > 1),
        charts=drawn,
        lags=set().union(*(chart.lags for chart in drawn.values())),
        lane_height=LANE,
        closed=closed,
        statuses={entry.status for schedule in charts.values() for entry in schedule.entries},
        now_at=drawing.place(now, end)[0] if after.having(*MARKS) and now < end else None,
        axis={"end": end, "start": start, "unit": UNITS[clock.unit or "min"], "steps": STEPS},
        ticks=[(drawing.place(tick, tick)[0], label) for tick, label in axis_ticks(clock, end, _TICKS)],
        colours=JOB_COLOURS,
        changes=changes[:MOST_CHANGES],
        change_count=len(changes),
        lists=drawing.work_lists(after),
        unfolded=len(after.operations) <= _OPEN_LISTS,
        number=_number,
        when=clock.text,
        deadline=clock.deadline,
        length=lambda value: "–" if value is None else clock.length(value),
    )


def _number(value: float | None) -> str:
    return "–" if value is None else text(value)
