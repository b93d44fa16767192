"""Any file of tables as sheets of text cells. All reading of CSV and xlsx passes through here."""

import re
from pathlib import Path
from typing import NamedTuple

from fjsp.io.tables.delimited import text_sheet
from fjsp.io.tables.encoding import decode, read_bytes
from fjsp.io.tables.legend import Legend
from fjsp.io.tables.records import is_json, records_sheet
from fjsp.io.tables.sheet import Sheet
from fjsp.io.tables.words import tidy
from fjsp.model.errors import InputError


class Source(NamedTuple):
    """An opened file. `text` is None for a workbook and for JSON."""

    path: Path
    text: str | None
    sheets: list[Sheet]
    chosen: Sheet | None  # the sheet that the user named, as in book.xlsx#Sheet

    @property
    def is_workbook(self) -> bool:
        return self.text is None and not any(sheet.holds_records for sheet in self.sheets)


def split_sheet(location: str | Path) -> tuple[Path, str | None]:
    named = re.fullmatch(r"(.+\.xls[xm])#(.+)", str(location), re.IGNORECASE)
    return (Path(named[1]).expanduser(), named[2]) if named else (Path(location).expanduser(), None)


def open_source(location: str | Path, encoding: str | None = None, legend: Legend | None = None) -> Source:
    """`legend` is that of the shop that the file belongs to."""
    source, legend = _open(location, encoding), legend or Legend()
    for sheet in source.sheets:
        sheet.legend = legend
    return source


def _open(location: str | Path, encoding: str | None) -> Source:
    path, wanted = split_sheet(location)
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an old .xls or a password-protected workbook. Save it as a plain .xlsx")
    if not data.startswith(b"PK\x03\x04"):
        text = decode(data, str(path), encoding)
        if not text.strip():
            raise InputError(f"{path}: the file is empty")
        if is_json(text, path.suffix.lower()):
            return Source(path, None, [sheet := records_sheet(text, str(path))], sheet)
        sheet = text_sheet(text, str(path))
        return Source(path, text, [sheet], sheet)
    from fjsp.io.tables.workbook import read_sheets  # openpyxl is slow to import

    sheets = read_sheets(data, str(path))
    chosen = sheet_named(sheets, wanted) if wanted else None
    if wanted and not chosen:
        raise InputError(f"{path}: no sheet {wanted!r}. It has: {', '.join(str(sheet.name) for sheet in sheets)}")
    return Source(path, None, sheets, chosen)


def sheet_named(sheets: list[Sheet], name: str) -> Sheet | None:
    return next((s for s in sheets if s.name and tidy(s.name).casefold() == tidy(name).casefold()), None)
