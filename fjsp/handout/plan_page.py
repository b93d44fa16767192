"""A plan as one self-contained page: the orders, charts to zoom and search, the load, what moved, the work lists."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import partial
from typing import Any

from markupsafe import Markup

from fjsp.handout.chart import LANE, Drawing
from fjsp.handout.lists import breakable, page_lists, page_worker_lists
from fjsp.handout.load import loads
from fjsp.handout.orders import OrderState, headline, inside_margin, margin_words, stranded_lines
from fjsp.handout.words import energy_words, happened, moved_to
from fjsp.io.plant.details import PART
from fjsp.io.understood import Understood
from fjsp.model.clock import UNITS, Clock
from fjsp.model.plan_changes import named_in, plan_changes
from fjsp.model.schedule import MARKS, Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import text
from fjsp.plots.frame import render
from fjsp.plots.lanes import View, down_words, view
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
    news: Sequence[str] = (),
    margin: float = 0.0,
    unmoved: str = "",
) -> str:
    """`charts` holds the plan, or the plans before and after. `hedged` says how it fares under failures."""
    before, after = next(iter(charts.values())), list(charts.values())[-1]
    shop = shop.with_jobs(after.ordered_jobs)
    start, _, end = shown = view(shop, list(charts.values()))
    earlier = before if len(charts) > 1 else None
    drawing, now, lists = Drawing(shop, shown), after.now, page_lists(shop, after, earlier)
    clock, changes = drawing.clock, plan_changes(shop, before, after) if before is not after else []
    drawn = {title: drawing.chart(schedule) for title, schedule in charts.items()}
    closed = {machine: drawing.closed(spans) for machine, spans in closed_spans(shop, end, start).items()}
    return render(
        "fjsp.handout",
        "plan.html",
        shop=shop,
        summary=summary,
        before=earlier,
        orders=orders,
        hedged=hedged,
        read=read,
        news=news,
        unmoved=unmoved,
        margin=margin_words(shop, orders, margin),
        tight=set(inside_margin(orders, margin)),
        parts={job: own[PART] for job, own in shop.details.items() if PART in own},
        headline=headline(shop, orders, len(charts) > 1),
        stranded=stranded_lines(shop, after),
        needs=_needs(shop, drawing.jobs),
        charts=drawn,
        lags=set().union(*(chart.lags for chart in drawn.values())),
        lane_height=LANE,
        closed=closed,
        down_words=down_words(shop, charts.values()),
        moved_to=moved_to(shop),
        statuses={entry.status for schedule in charts.values() for entry in schedule.entries},
        now_at=drawing.place(now, end)[0] if after.having(*MARKS) and now < end else None,
        now=now,
        axis=_axis(clock, shown),
        ticks=[(drawing.place(tick, tick)[0], label) for tick, label in axis_ticks(clock, end, _TICKS, start)],
        colours=JOB_COLOURS,
        changes=changes[:MOST_CHANGES],
        changed=named_in(changes[:MOST_CHANGES]),
        change_count=len(changes),
        load=loads(shop, after),
        lists=lists,
        worker_lists=page_worker_lists(shop, after, earlier),
        unfolded=lists.size <= _OPEN_LISTS,
        is_large=len(after.operations) > _OPEN_LISTS,
        happened=partial(happened, shop),
        energy=lambda value: "–" if value is None else energy_words(shop, value),
        number=_number,
        name=lambda given: Markup(breakable(str(given))),
        when=clock.text,
        deadline=clock.deadline,
        length=lambda value: "–" if value is None else clock.length(value),
    )


def _needs(shop: Shop, places: Mapping[str, int]) -> dict[int, list[int]]:
    """For the page's script: the parts of each job that has any, all by their places."""
    jobs = shop.nominal_routes.items() if shop.has_assemblies else ()
    return {places[name]: parts for name, job in jobs if (parts := [places[p] for p in job.needs if p in places])}


def _axis(clock: Clock, shown: View) -> dict[str, Any]:
    """For the page's script. `epoch` is time 0 in its seconds, and `opening` the zoom at which it opens."""
    start, opening, end = shown
    epoch = clock.start and clock.moment(2 * end) and (clock.start - datetime(1970, 1, 1)).total_seconds()
    ends = {"start": start, "end": end, "opening": (end - start) / (end - opening)}
    return ends | {"epoch": epoch, "unit": UNITS[clock.unit or "min"], "steps": STEPS}


def _number(value: float | None) -> str:
    return "–" if value is None else text(value)
