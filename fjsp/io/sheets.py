"""Any file of tables as sheets of text cells. All reading of CSV and xlsx passes through here."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from fjsp.io.encoding import decode, read_bytes
from fjsp.io.words import HEADERS, meaning, tidy
from fjsp.model import limits
from fjsp.model.errors import InputError

HEAD_ROWS = 50  # a header must be among the first rows that are not empty
_DELIMITERS = ",;\t|，"


class NumberCell(str):
    """The text of a workbook cell that holds a number, whose decimal point is therefore beyond doubt."""


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass
class Sheet:
    file: str
    name: str | None  # None for a text file
    rows: Callable[[], Iterator[Row]]  # those that are not empty
    size: int  # their number, known before they are parsed
    delimiter: str | None = None
    # For quick tests of size, with nothing tidied.
    raw: Callable[[], Iterator[list[str]]] = lambda: iter(())  # a text file's cells
    numbers: int = 0  # a workbook's count of numeric cells
    pairs: Callable[[int, int, int], Iterable[tuple[object, object]]] = lambda *_: ()  # two columns, below a row

    @cached_property
    def head(self) -> list[Row]:
        return list(islice(self.rows(), HEAD_ROWS))

    def place(self, row: int | None = None, column: int | None = None) -> str:
        parts = [self.file, f"sheet {self.name!r}" if self.name else ""]
        parts += [f"row {row}" if row else "", "" if column is None else f"column {column_letter(column)}"]
        return ", ".join(part for part in parts if part)


class Source(NamedTuple):
    """An opened file. `text` is None for a workbook."""

    path: Path
    text: str | None
    sheets: list[Sheet]
    chosen: Sheet | None  # the sheet that the user named, as in book.xlsx#Sheet


def column_letter(column: int) -> str:
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def split_sheet(location: str | Path) -> tuple[Path, str | None]:
    named = re.fullmatch(r"(.+\.xls[xm])#(.+)", str(location), re.IGNORECASE)
    return (Path(named[1]).expanduser(), named[2]) if named else (Path(location).expanduser(), None)


def open_source(location: str | Path, encoding: str | None = None) -> Source:
    path, wanted = split_sheet(location)
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an old .xls or a password-protected workbook. Save it as a plain .xlsx")
    if not data.startswith(b"PK\x03\x04"):
        text = decode(data, str(path), encoding)
        if not text.strip():
            raise InputError(f"{path}: the file is empty")
        sheet = _text_sheet(text, str(path))
        return Source(path, text, [sheet], sheet)
    from fjsp.io.workbook import read_sheets  # openpyxl is slow to import

    sheets = read_sheets(data, str(path))
    chosen = sheet_named(sheets, wanted) if wanted else None
    if wanted and not chosen:
        raise InputError(f"{path}: no sheet {wanted!r}. It has: {', '.join(str(sheet.name) for sheet in sheets)}")
    return Source(path, None, sheets, chosen)


def sheet_named(sheets: list[Sheet], name: str) -> Sheet | None:
    return next((s for s in sheets if s.name and tidy(s.name).casefold() == tidy(name).casefold()), None)


def _text_sheet(text: str, file: str) -> Sheet:
    delimiter = max(_DELIMITERS, key=lambda candidate: _header_words(text[:200_000], candidate))

    def raw() -> Iterator[list[str]]:
        return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)

    def pairs(first: int, second: int, below: int) -> Iterator[tuple[str, str]]:
        last = max(first, second)
        return ((cells[first], cells[second]) for cells in islice(raw(), below, None) if len(cells) > last)

    def rows() -> Iterator[Row]:
        number = 0
        try:
            for number, cells in enumerate(raw(), 1):
                cells = [cell if cell.isalnum() or not cell else tidy(cell) for cell in cells]
                if any(cells):
                    yield Row(number, cells)
        except csv.Error as error:
            raise InputError(f"{file}, row {number + 1}: {error}. Is a quotation mark left open?") from None

    if text.count(delimiter) > limits.CELLS or max(text.count("\n"), text.count("\r")) > 2 * limits.OPTIONS:
        raise InputError(f"{file}: too many rows or cells: the limits are {limits.OPTIONS:,} and {limits.CELLS:,}")
    _, filled = re.subn(r'[^\s,;|"][^\r\n]*', "", text)
    return Sheet(file, None, rows, filled, delimiter, raw, pairs=pairs)


def _header_words(text: str, delimiter: str) -> tuple[int, int]:
    """The right delimiter is the one that shows the most header words in a row, and then the most cells."""
    lines = islice((line for line in text.splitlines() if line.strip(" ,;\t")), HEAD_ROWS)
    rows = (line.split(delimiter, 3_000) for line in lines)
    return max(
        ((sum(bool(meaning(c.strip(' "'), HEADERS)) for c in row[:12]), len(row)) for row in rows), default=(0, 0)
    )
