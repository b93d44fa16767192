"""A plan as one self-contained page: the orders, charts to zoom and search, what moved, and the work lists."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import cache
from typing import Any, NamedTuple

from fjsp.handout.orders import OrderState, headline
from fjsp.io.schedule_tables import change_rows
from fjsp.io.understood import Understood
from fjsp.model.clock import UNITS
from fjsp.model.measures import deliveries
from fjsp.model.schedule import DOWN, MARKS, ON_MACHINE, PINNED, PLANNED, SETUP, Entry, Schedule, by_machine
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, text
from fjsp.plots.frame import render
from fjsp.plots.gantt import horizon
from fjsp.plots.style import JOB_COLOURS
from fjsp.plots.time_axis import STEPS, axis_ticks, closed_spans

MOST_CHANGES = 500  # the workbook lists them all
_OPEN_LISTS = 600  # operations up to which the work lists start unfolded
_TICKS = 9


class Bar(NamedTuple):
    left: str
    width: str
    look: str
    job: int | str  # its place among the jobs, or ""
    label: str
    detail: str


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
    shop, end = shop.with_jobs(after.ordered_jobs), horizon(list(charts.values()))
    drawing, clock, changes = _Drawing(shop, end), shop.clock, change_rows(before, after)[1:]
    start = clock.start and clock.moment(2 * end) and (clock.start - datetime(1970, 1, 1)).total_seconds()
    closed = {m: [drawing.place(*span) for span in spans] for m, spans in closed_spans(shop, end).items()}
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
        charts={title: (drawing.lanes(schedule), drawing.due_dates(schedule)) for title, schedule in charts.items()},
        closed=closed,
        statuses={entry.status for schedule in charts.values() for entry in schedule.entries},
        now=after.now,
        now_at=drawing.place(after.now, end)[0] if after.having(*MARKS) and after.now < end else None,
        axis={"end": end, "start": start, "unit": UNITS[clock.unit or "min"], "steps": STEPS},
        ticks=[(drawing.place(tick, tick)[0], label) for tick, label in axis_ticks(clock, end, _TICKS)],
        colours=JOB_COLOURS,
        changes=changes[:MOST_CHANGES],
        change_count=len(changes),
        lists=by_machine(after.having(*ON_MACHINE)),
        unfolded=len(after.operations) <= _OPEN_LISTS,
        number=_number,
        when=cache(clock.text),
        length=lambda value: "–" if value is None else clock.length(value),
    )


class _Drawing:
    def __init__(self, shop: Shop, end: float) -> None:
        self.shop, self.end, self.jobs = shop, end, {job: index for index, job in enumerate(shop.jobs)}

    def place(self, start: float, end: float) -> tuple[str, str]:
        """The left edge and the width, in percent."""
        return f"{100 * start / self.end:.4f}", f"{100 * (min(end, self.end) - start) / self.end:.4f}"

    def lanes(self, schedule: Schedule) -> dict[str, list[Bar]]:
        rows = by_machine(entry for entry in schedule.having(*ON_MACHINE) if entry.start < self.end)
        return {machine: [self._bar(entry) for entry in rows.get(machine, [])] for machine in self.shop.machines}

    def due_dates(self, schedule: Schedule) -> list[Bar]:
        """One outside the chart stands at its edge."""
        marks = []
        for each in deliveries(self.shop, schedule):
            clock, time = self.shop.clock, min(max(each.due, 0), self.end)
            state = f"{clock.length(each.lateness)} late" if each.lateness > 0 else "on time"
            detail = f"{each.job} is due {clock.deadline(each.due)}, and is {state}"
            marks.append(Bar(*self.place(time, time), "late" * (each.lateness > 0), self.jobs[each.job], "", detail))
        return marks

    def _bar(self, entry: Entry) -> Bar:
        clock, place = self.shop.clock, self.place(entry.start, entry.end)
        span = f"from {clock.text(entry.start)}, never repaired" if entry.end == NEVER else clock.span(*entry[3:5])
        if entry.status == DOWN:
            return Bar(*place, DOWN, "", "", f"{entry.machine} down {span}")
        job = self.jobs[entry.job]
        if entry.status == SETUP:
            return Bar(*place, SETUP, job, "", f"Set-up for {entry.name} on {entry.machine}, {span}")
        colour = f"c{job % len(JOB_COLOURS)}"
        look = {PLANNED: colour, PINNED: f"{colour} {PINNED}"}.get(entry.status, entry.status)
        return Bar(
            *place,
            look,
            job,
            f"{entry.job}·{entry.operation}",
            f"{entry.name} on {entry.machine}, {span}, {entry.status}",
        )


def _number(value: float | None) -> str:
    return "–" if value is None else text(value)
