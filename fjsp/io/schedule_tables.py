"""A schedule as tables to write: its rows, the orders, each machine's and worker's list, and what changed."""

import json
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from functools import lru_cache, partial
from itertools import chain, product
from typing import Any

from fjsp.io.plant.details import PART
from fjsp.io.tables.clock_texts import remembering
from fjsp.io.tables.xlsx import MOST_CHARACTERS
from fjsp.io.work_lists import Line, filled, work_lists, worker_lists
from fjsp.model.clock import Clock
from fjsp.model.jobs import WORKER
from fjsp.model.lateness import why_late
from fjsp.model.measures import deliveries
from fjsp.model.open_work import finished_orders, stranded_orders
from fjsp.model.plan_changes import named_in, plan_changes
from fjsp.model.schedule import MARKS, Entry, Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER

LISTS = WORK_LISTS, WORKER_LISTS = "work lists", "worker lists"
Rows = list[Sequence[object]]
CONTINUED = "{} continued"  # the title of each further column that a long cell goes on in, before its number
_PIECE = re.compile(rf'.{{1,{MOST_CHARACTERS // 2 - 1}}}(?:$|,(?= "))')  # of JSON, up to the end of an item


def schedule_sheets(shop: Shop, schedule: Schedule, before: Schedule | None) -> dict[str, Rows]:
    clock = remembering(shop.clock)
    sheets = {"schedule": _in_pieces(schedule_rows(schedule, clock, clock.moment, shop.workers))}
    shop = shop.with_jobs(schedule.ordered_jobs)
    if (orders := _order_rows(shop, schedule))[1:]:
        sheets["orders"] = orders
    sheets[WORK_LISTS] = _work_rows(shop, work_lists(shop, schedule), "machine")
    if shop.workers:
        sheets[WORKER_LISTS] = _work_rows(shop, worker_lists(shop, schedule), WORKER)
    if before:
        sheets["changes"] = _change_rows(shop, before, schedule)
    return sheets


def schedule_rows(
    schedule: Schedule,
    clock: Clock | None = None,
    date: Callable[[float], object] | None = None,
    workers: Iterable[str] = (),
) -> Rows:
    """Only the columns that the schedule and the shop's `workers` need. Dates are text, unless `date` makes them."""
    dated, marks = clock and clock.start and (date or remembering(clock).stamp), schedule.having(*MARKS)
    crew = {*workers, *plan_workers(schedule)}
    has_terms = any(map(_terms, schedule.entries if crew else marks))
    extras = ["times"] * (has_terms or any(entry.times for entry in marks)) + ["terms"] * has_terms
    rows: Rows = [(*own_columns(bool(crew), bool(dated)), *extras)]
    for entry in schedule.entries:
        job, operation, machine, start, end, status, times = entry
        who = (None, machine) if machine in crew else (machine or None, *[entry.worker or None] * bool(crew))
        dates = (dated(start), dated(end)) if dated else ()
        details = [_json(times), _json(_terms(entry))][: len(extras)] if extras else ()
        rows.append((job or None, operation or None, *who, start, _finite(end), *dates, status, *details))
    return rows


def own_columns(has_workers: bool, is_dated: bool) -> list[str]:
    """Those that come before `times` and `terms`."""
    dates = ["start_at", "end_at"] * is_dated
    return ["job", "operation", "machine", *[WORKER] * has_workers, "start", "end", *dates, "status"]


def plan_workers(schedule: Schedule) -> list[str]:
    """Those who have rows, or times in an order that came by an event."""
    timed = (own for job in schedule.ordered_jobs.values() for op in job for own in op.workers.values())
    return list(filter(None, dict.fromkeys(chain((entry.worker for entry in schedule.entries), *timed))))


def _terms(entry: Entry) -> dict[str, Any]:
    """The worker has a column."""
    return {name: value for name, value in entry.terms.items() if name != WORKER}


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
    """Those that cannot end first, then the latest, and those that are finished below all others."""
    clock, delivered = remembering(shop.clock), deliveries(shop, schedule)
    finished, why = finished_orders(schedule, delivered), why_late(shop, schedule)
    delivered.sort(key=lambda each: (each.job in finished, -each.lateness))
    stranded, routes = stranded_orders(shop, schedule), shop.nominal_routes
    jobs, no_ends = [*stranded, *(each.job for each in delivered)], [None] * len(stranded)
    columns: dict[str, Sequence[object]] = {
        "job": jobs,
        "due": [None if routes[job].due is None else _due(clock, routes[job].due) for job in jobs],
        "end": [*no_ends, *(_shown(clock, each.end) for each in delivered)],
        _in_unit(clock, "late by"): [*no_ends, *(max(0, each.lateness) for each in delivered)],
        "weight": [routes[job].weight for job in jobs],
    }
    if finished:
        columns["status"] = ["finished" if job in finished else "open" for job in jobs]
    words = {job: each.describe(shop) for job, each in why.items()}
    words |= {job: f"It cannot end, as the part {part} is cancelled." for job, part in stranded.items()}
    reasons = {"why": list(map(words.get, jobs))} if words else {}
    return _table(columns | _details(shop, jobs, [*columns, *reasons]) | reasons)


def _work_rows(shop: Shop, lists: Mapping[str, list[Line]], owner: str) -> Rows:
    """The `owner` of the lists has the first column, by which they are printed."""
    clock, lines = remembering(shop.clock), list(chain.from_iterable(lists.values()))
    when = partial(_shown, clock)
    shown: dict[str, tuple[str, Callable[[Any], object] | None]] = {
        owner: (owner, None),
        "task": ("task", None),
        "machine": ("machine", None),
        "setter": ("setter", None),
        "worker": ("worker", None),
        "setup": ("set-up from", when),
        "start": ("start", when),
        "end": ("end", when),
        "job": ("job", None),
        "part": (PART, _cell),
        "operation": ("operation", _number),
        "name": ("name", None),
        "quantity": ("quantity", None),
        "lot": ("left of", None),
        "due": ("due", partial(_due, clock)),
        "next": ("next", None),
        "wait": (_in_unit(clock, "then wait"), None),
        "status": ("status", None),
    }
    used = filled(lines) | {owner, "machine", "start", "end", "job", "operation", "status"}
    columns: dict[str, Sequence[object]] = {}
    for field, (title, show) in shown.items():
        if field in used:
            at = Line._fields.index(field)
            columns[title] = [show(line[at]) if show and line[at] is not None else line[at] for line in lines]
    return _table(columns | _details(shop, [line.job or "" for line in lines], list(columns), but=PART))


def _details(shop: Shop, jobs: list[str], taken: list[str], but: str = "") -> dict[str, Sequence[object]]:
    """The orders' other columns. One that has the title of another column says whose it is."""
    known = {job: shop.details[job] for job in jobs if job in shop.details}
    columns: dict[str, Sequence[object]] = {}
    for title in dict.fromkeys(title for own in known.values() for title in own if title != but):
        cells, name = {job: _cell(own.get(title)) for job, own in known.items()}, title
        while name.casefold() in map(str.casefold, (*taken, *columns)):
            name += " (order)"
        columns[name] = list(map(cells.get, jobs))
    return columns


def _table(columns: Mapping[str, Sequence[object]]) -> Rows:
    return [tuple(columns), *zip(*columns.values(), strict=True)]


def _change_rows(shop: Shop, before: Schedule, after: Schedule) -> Rows:
    clock, found = remembering(shop.clock), plan_changes(shop, before, after)
    columns: dict[str, Sequence[object]] = {
        "job": [each.job for each in found],
        "operation": [_number(each.operation) for each in found],
    }
    for field, age in product([*named_in(found), "start"], ("old", "new")):
        values = (getattr(each, f"{age}_{field}") for each in found)
        columns[f"{age} {field}"] = [_shown(clock, value) if field == "start" else value or None for value in values]
    return _table(columns | {_in_unit(clock, "shift"): [each.shift for each in found]})


def _cell(value: object) -> object:
    """What a workbook cannot hold becomes text."""
    is_number = type(value) is int or (isinstance(value, float) and math.isfinite(value))
    return value if value is None or is_number or isinstance(value, date) else str(value)


@lru_cache(2**12)
def _number(label: str) -> object:
    """20 is a number, and 0020 stays as it is written."""
    return int(label) if re.fullmatch("[1-9][0-9]{0,8}", label) else label


def _in_unit(clock: Clock, title: str) -> str:
    return f"{title} ({clock.unit})" if clock.unit else title


def _due(clock: Clock, time: float) -> object:
    return clock.due_day(time) or _shown(clock, time)


def _finite(time: float) -> float | None:
    return None if time == NEVER else time


def _shown(clock: Clock, time: float) -> object:
    return clock.moment(time) or _finite(time)
