"""Which layout a shop's table has."""

from fjsp.io.layouts.long import parse_long
from fjsp.io.layouts.marks import CannotRun
from fjsp.io.layouts.wide import parse_wide
from fjsp.io.tables.columns import Table
from fjsp.io.tables.kinds import COLUMNS
from fjsp.io.tables.sheet import Row, Sheet
from fjsp.io.tables.words import HEADERS, meaning
from fjsp.model.errors import InputError
from fjsp.model.shop import Shop


def parse_shop(sheet: Sheet, cannot_run: CannotRun) -> Shop:
    table = Table(sheet, COLUMNS["shop"])
    if {"start", "end"} <= set(table.meanings):
        raise InputError(f"{table.place(table.header)}: this is a schedule, not a shop")
    two_rows = _join_header_rows(table)
    if not two_rows and {"machine", "time"} & set(table.meanings):
        return parse_long(Table(sheet, (*COLUMNS["shop"], "machine", "time")), cannot_run)
    return parse_wide(table, cannot_run)


def _join_header_rows(table: Table) -> bool:
    """Papers print "Processing time" across the top, and the machines' names in a second row."""
    below = next((row for row in table.sheet.head if row.number > table.header.number), None)
    keys = (table.column("job"), table.column("operation"))
    if below is None or any(below.cell(key) not in ("", table.header.cell(key)) for key in keys):
        return False
    width = max(len(below.cells), len(table.header.cells))
    cells = [below.cell(column) or table.header.cell(column) for column in range(width)]
    table.header, table.meanings = Row(below.number, cells), [meaning(cell, HEADERS) for cell in cells]
    return True
