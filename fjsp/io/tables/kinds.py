"""Which sheet of a workbook holds which table."""

from fjsp.io.tables.columns import find_header
from fjsp.io.tables.sheet import Sheet
from fjsp.io.tables.source import Source
from fjsp.io.tables.words import HEADERS, SHEETS, fold, meaning
from fjsp.model.errors import InputError, warn

COLUMNS = {
    "schedule": ("job", "operation", "machine", "start", "end"),
    "shop": ("job", "operation"),
    "power": ("machine", "processing_power", "idle_power"),
    "events": ("time", "event", "target", "until"),
}


def kind_of(sheet: Sheet) -> str | None:
    """By its name if that says, and else by its header."""
    named = meaning(sheet.name or "", SHEETS)
    found = next((kind for kind, needed in COLUMNS.items() if find_header(sheet, needed)), None)
    first_cells = {meaning(next(filter(None, row.cells)), HEADERS) for row in sheet.head}
    return named or found or ("power" if {"processing_power", "idle_power"} <= first_cells else None)


def find_sheet(source: Source, kind: str) -> Sheet | None:
    """The one sheet of a workbook that holds this kind of table, if there is one."""
    named = [sheet for sheet in source.sheets if meaning(sheet.name or "", SHEETS) == kind]
    sheets = named or [sheet for sheet in source.sheets if kind_of(sheet) == kind]
    if kind == "shop" and len(sheets) > 1:
        sheets = [sheet for sheet in sheets if fold(sheet.name or "") not in _event_words(source)]
    if len(sheets) > 1:
        raise InputError(
            f"{source.path}: sheets {', '.join(repr(sheet.name) for sheet in sheets)} could each be the {kind}. "
            f"Rename one to {kind!r}, or give it as {source.path.name}#{sheets[0].name}"
        )
    return sheets[0] if sheets else None


def require_sheet(source: Source, kind: str) -> Sheet:
    if sheet := source.chosen or find_sheet(source, kind):
        return sheet
    filled = [sheet for sheet in source.sheets if sheet.head]
    if len(filled) == 1 and not kind_of(filled[0]):
        return filled[0]  # its reader will say what the header lacks
    raise InputError(f"{source.path}: no sheet is named {kind!r} or has the columns {', '.join(COLUMNS[kind])}")


def report_unread(source: Source, shop: Sheet) -> None:
    for sheet in source.sheets:
        if sheet is not shop and sheet.head and not kind_of(sheet):
            warn(f"{sheet.place()}: not read, as it is no shop, power or events table that can be recognised")


def _event_words(source: Source) -> set[str]:
    """An order's table looks like a shop, but an event names it."""
    events = [sheet for sheet in source.sheets if kind_of(sheet) == "events"]
    return {fold(cell) for sheet in events for row in sheet.rows() for cell in row.cells}
