"""Sheets that hold orders beside the shop, and whether anything plans them."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from fjsp.io.layouts.header import titled_header
from fjsp.io.layouts.options import ReadOptions
from fjsp.io.tables.kinds import TITLES, is_order, kind_of
from fjsp.io.tables.sheet import Sheet
from fjsp.io.tables.source import Source, open_source, sheet_named
from fjsp.io.tables.titles import JOB, MACHINE, title_of
from fjsp.io.tables.vocabulary import find_header
from fjsp.io.tables.words import EVENTS, Names, fold, meaning
from fjsp.model.errors import InputError, warn
from fjsp.model.prose import first_few


def report_unplanned(source: Source, planned: Iterable[str], options: ReadOptions, events_follow: bool) -> None:
    """A sheet that looks like a shop is planned only if it is the shop, or if an event in use orders it."""
    unread = [sheet for sheet in source.sheets if sheet.name and sheet.place() not in sheet.legend.read]
    known = Names("job", planned if unread else ())
    for sheet in unread if not source.chosen else ():
        is_named = is_order(source, sheet)
        if (is_named and events_follow) or not (is_named or kind_of(sheet) == "shop"):
            continue
        if jobs := [job for job in _jobs_in(sheet, options) if not known.get(job)]:
            remedy = "An event orders it, and only `reschedule` with those events plans it"
            remedy = remedy if is_named else "To plan it, add an 'order' event that names the sheet, or move its rows"
            warn(f"{sheet.place()}: its order {first_few(jobs, 5)} is not planned. {remedy}")


def jobs_beyond(
    source: Source, later: Sequence[str | Path | None], options: ReadOptions, encoding: str | None
) -> list[str]:
    """Those that events order or that a plan has, at a glance. Any fault is left to the full reading."""
    found: list[str] = []
    with warnings.catch_warnings(action="ignore"):
        for each in [source, *filter(None, (_opened(file, encoding) for file in later if file))]:
            for sheet in each.sheets:
                orders = _orders_of(each, sheet, encoding) if kind_of(sheet) == "events" else []
                for table in [sheet] if kind_of(sheet) == "schedule" else orders:
                    found += _jobs_in(table, options)
    return found


def _opened(file: str | Path, encoding: str | None) -> Source | None:
    with suppress(InputError, OSError):
        return open_source(file, encoding)
    return None


def _orders_of(source: Source, events: Sheet, encoding: str | None) -> Iterator[Sheet]:
    header = find_header(events, ("time", "event"), TITLES["events"])
    roles = TITLES["events"].roles(events, header) if header else []
    targets = [column for column, role in enumerate(roles) if role in ("target", JOB, MACHINE)]
    rows = (row for row in events.rows() if roles and meaning(row.cell(roles.index("event")), EVENTS) == "order")
    for target in dict.fromkeys(cell for row in rows for cell in map(row.cell, targets) if cell):
        if sheet := sheet_named(source.sheets, target):
            yield sheet
        elif order := _opened(source.path.parent / target, encoding):
            yield from [order.chosen] if order.chosen else order.sheets


def _jobs_in(sheet: Sheet, options: ReadOptions) -> list[str]:
    header = titled_header(sheet)
    if header is None:
        return []
    named = {fold(title) for role, title in options.columns if role == JOB}
    titled = [
        (title, column) for column, title in enumerate(map(title_of, header.cells)) if title and title.role == JOB
    ]
    columns = [c for c, cell in enumerate(header.cells) if fold(cell) in named] or [c for _, c in sorted(titled)] or [0]
    cells = (row.cell(columns[0]) for row in sheet.rows() if row.number > header.number)
    return list(dict.fromkeys(filter(None, cells)))
