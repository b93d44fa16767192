"""Sheets that hold orders beside the shop, and whether anything plans them."""

from collections.abc import Iterable

from fjsp.io.layouts.header import titled_header
from fjsp.io.layouts.options import ReadOptions
from fjsp.io.tables.kinds import is_order, kind_of
from fjsp.io.tables.sheet import Sheet
from fjsp.io.tables.source import Source
from fjsp.io.tables.titles import JOB, title_of
from fjsp.io.tables.words import Names, fold
from fjsp.model.errors import warn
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
