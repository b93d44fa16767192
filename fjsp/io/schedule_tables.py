"""A schedule as tables to write: its rows, the orders, each machine's work list, and what changed."""

import json
import re
from collections.abc import Callable, Sequence

from fjsp.io.tables.clock_texts import remembering
from fjsp.io.tables.xlsx import MOST_CHARACTERS
from fjsp.model.clock import Clock
from fjsp.model.measures import changes, deliveries
from fjsp.model.schedule import COMPLETE, MARKS, ON_MACHINE, Entry, Schedule, by_machine
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, difference

WORK_LISTS = "work lists"
Rows = list[Sequence[object]]
CONTINUED = "{} continued"  # the title of each further column that a long cell goes on in, before its number
_PIECE = re.compile(rf'.{{1,{MOST_CHARACTERS // 2 - 1}}}(?:$|,(?= "))')  # of JSON, up to the end of an item


def schedule_sheets(shop: Shop, schedule: Schedule, before: Schedule | None) -> dict[str, Rows]:
    clock = remembering(shop.clock)
    sheets = {"schedule": _in_pieces(schedule_rows(schedule, clock, clock.moment))}
    if orders := _order_rows(shop, schedule):
        sheets["orders"] = [("job", "due", "end", "late by", "weight"), *orders]
    sheets[WORK_LISTS] = _work_rows(shop, schedule)
    if before:
        header, *rows = change_rows(before, schedule)
        sheets["changes"] = [header, *((*r[:4], _shown(clock, r[4]), _shown(clock, r[5]), r[6]) for r in rows)]
    return sheets


def schedule_rows(
    schedule: Schedule, clock: Clock | None = None, date: Callable[[float], object] | None = None
) -> Rows:
    """Only the columns that the schedule needs. Dates are text, unless `date` makes them."""
    dated, marks = clock and clock.start and (date or remembering(clock).stamp), schedule.having(*MARKS)
    has_terms = any(entry.terms for entry in marks)
    extras = ["times"] * (has_terms or any(entry.times for entry in marks)) + ["terms"] * has_terms
    rows: Rows = [
        ("job", "operation", "machine", "start", "end", *("start_at", "end_at") * bool(dated), "status", *extras)
    ]
    for job, operation, machine, start, end, status, times in schedule.entries:
        dates = (dated(start), dated(end)) if dated else ()
        details = [_json(times), _json(getattr(times, "terms", None))][: len(extras)] if extras else ()
        rows.append((job or None, operation or None, machine or None, start, _finite(end), *dates, status, *details))
    return rows


def _json(value: object) -> str | None:
    return json.dumps(value, ensure_ascii=False) if value else None


def _in_pieces(rows: Rows) -> Rows:
    """An order's `times` or `terms` may be too long for a workbook's cell. They then go on in further columns."""
    for title in (title for title in ("times", "terms") if title in rows[0]):
        at = rows[0].index(title)
        pieces = [_PIECE.findall(str(row[at] or "")) for row in rows]
        width = max(map(len, pieces))
        pieces[0] += [f"{CONTINUED.format(title)} {number}" for number in range(1, width)]
        filled = (own + [None] * (width - len(own)) for own in pieces)
        rows = [(*row[:at], *own, *row[at + 1 :]) for row, own in zip(rows, filled, strict=True)]
    return rows


def _order_rows(shop: Shop, schedule: Schedule) -> Rows:
    clock, latest_first = shop.clock, sorted(deliveries(shop, schedule), key=lambda each: -each.lateness)
    return [(d.job, _shown(clock, d.due), _shown(clock, d.end), max(0, d.lateness), d.weight) for d in latest_first]


def _work_rows(shop: Shop, schedule: Schedule) -> Rows:
    shop = shop.with_jobs(schedule.ordered_jobs)
    clock, lists = remembering(shop.clock), by_machine(schedule.having(*ON_MACHINE))
    entries = [entry for machine in shop.machines for entry in lists.get(machine, [])]
    rows = (
        (e.machine, _shown(clock, e.start), _shown(clock, e.end), e.job or None, e.operation or None, e.status)
        for e in entries
    )
    header = ("machine", "start", "end", "job", "operation", "status")
    if not shop.has_waits:
        return [header, *rows]
    waits = (wait_after(shop, entry) or None for entry in entries)
    title = f"then wait ({clock.unit})" if clock.unit else "then wait"
    return [(*header, title), *((*row, wait) for row, wait in zip(rows, waits, strict=True))]


def wait_after(shop: Shop, entry: Entry) -> float:
    """Only a row that finishes its operation has one."""
    return shop.nominal_routes[entry.job][entry.operation - 1].wait if entry.status in COMPLETE else 0.0


def change_rows(before: Schedule, after: Schedule) -> list[tuple]:
    """Changes of machine first, and then by the size of the shift."""
    pairs = sorted(changes(before, after), key=lambda p: (p[0].machine == p[1].machine, -abs(p[1].start - p[0].start)))
    rows = (
        (b.job, b.operation, a.machine, b.machine, a.start, b.start, difference(b.start, a.start)) for a, b in pairs
    )
    return [("job", "operation", "old machine", "new machine", "old start", "new start", "shift"), *rows]


def _finite(time: float) -> float | None:
    return None if time == NEVER else time


def _shown(clock: Clock, time: float) -> object:
    return clock.moment(time) or _finite(time)
