"""The sheets of an .xlsx workbook, as text."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, time
from functools import cache, partial
from itertools import chain, repeat
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import is_datetime
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils import range_boundaries
from openpyxl.worksheet._read_only import ReadOnlyWorksheet

from fjsp.io.tables.escapes import shared_strings, stored_text
from fjsp.io.tables.plain_sheets import PlainSheet, is_plain
from fjsp.io.tables.sheet import DateCell, FaultyCell, Row, Sheet, cell_text, column_letter, distinct_operations
from fjsp.model import limits
from fjsp.model.errors import InputError, located
from fjsp.model.prose import first_few

_HIDDEN = re.compile(rb"(<(?:\w+:)?(row|col)\s[^<>]*?hidden=[\"'](?:1|true)[^<>]*>)")
_STALE = re.compile(rb"fullCalcOnLoad=[\"'](1|true)")
_MERGE = re.compile(rb"<(?:\w+:)?mergeCell\s[^>]*?ref=[\"']([A-Z]+[0-9]+:[A-Z]+[0-9]+)")
_FILLED_ROW = re.compile(rb"</(?:\w+:)?(?:v|is)>\s*</(?:\w+:)?c>\s*(?:<[^<>]*/>\s*)*</(?:\w+:)?row>")
# Built in for East Asian and Thai dates and times (ECMA-376, 18.8.30). A file does not spell them out.
_LOCAL_DATE_FORMATS = {*range(27, 37), *range(50, 59), *range(71, 82)}
_DAY_ZERO = {1900: datetime(1899, 12, 31), 1904: datetime(1904, 1, 1)}  # by the year that a workbook counts from
_FORMULA = re.compile(rb"</(?:\w+:)?f>")


def read_sheets(data: bytes, file: str) -> list[Sheet]:
    with _reading(file):
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
            raise InputError(f"the workbook unpacks to more than the limit of {limits.UNPACKED_BYTES // 10**6} MB")
        book = cache(partial(_worksheets, data))
        parts = [name for name in archive.namelist() if name.endswith("workbook.xml")]
        sheets, is_stale = [], any(_STALE.search(archive.read(name)) for name in parts)
        for worksheet in book(True).values():
            xml = archive.read(worksheet._worksheet_path)
            # Read-only mode reports neither merged cells nor formulas that were never calculated.
            merges = [range_boundaries(found.decode()) for found in _MERGE.findall(xml)] if b"mergeCell" in xml else []
            formulas = book(False)[worksheet.title] if b"f>" in xml and _FORMULA.search(xml) else None
            limits.within(sum((c - a + 1) * (d - b + 1) for a, b, c, d in merges), limits.CELLS, "merged cells")
            rows = partial(_rows, file, _cell_reader(worksheet, xml, formulas, is_stale), merges)
            size = len(_FILLED_ROW.findall(xml))
            operations = partial(_count_operations, archive, worksheet._worksheet_path)
            options = partial(_count_options, xml.count(b"</v>") - xml.count(b' t="s'), size)
            sheets.append(sheet := Sheet(file, worksheet.title, rows, size, operations, options))
            sheet.is_hidden, sheet.hidden_parts = worksheet.sheet_state != "visible", _hidden_parts(xml)
        return sheets


def _cell_reader(worksheet: Any, xml: bytes, formulas: Any, is_stale: bool) -> Callable[[], Iterator[list[str]]]:
    if formulas is None and is_plain(xml):
        return PlainSheet(worksheet, partial(_checked, is_formula=False, is_stale=is_stale)).cells
    styles = (f"s={quote}{style}{quote}" for style in worksheet.parent._date_formats for quote in "\"'")
    has_dates = any(style.encode() in xml for style in styles)
    return partial(_cells, worksheet, formulas, b't="e"' in xml or b"t='e'" in xml, has_dates, is_stale)


class _Unsized(ReadOnlyWorksheet):
    def _get_size(self) -> None:
        """Some programs state a wrong size. Where none is stated, openpyxl parses the whole sheet in search of it."""


def _worksheets(data: bytes, values: bool) -> dict[str, _Unsized]:
    """The steps of openpyxl's `load_workbook` that cells need. Without `values`, cells give their formulas."""
    reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=values)
    reader.read_manifest()
    reader.shared_strings = shared_strings(reader)
    reader.read_workbook()
    apply_stylesheet(reader.archive, reader.wb)  # a date is a number in a date's style
    styles = reader.wb._cell_styles
    reader.wb._date_formats |= {at for at, style in enumerate(styles) if style.numFmtId in _LOCAL_DATE_FORMATS}
    sheets = {}
    for sheet, part in reader.parser.find_sheets():
        if "chartsheet" not in part.Type:
            sheets[sheet.name] = _Unsized(reader.wb, sheet.name, part.target, reader.shared_strings)
            sheets[sheet.name].sheet_state = sheet.state
    return sheets


def _count_options(numbers: int, rows: int, first: int, last: int) -> int:
    """All numeric cells, less a job and an operation in each row."""
    return numbers - 2 * rows


def _count_operations(archive: zipfile.ZipFile, part: str, first: int, second: int, below: int) -> int:
    """From two columns as they stand in the XML, which is many times quicker to search than to parse."""
    xml = archive.read(part)
    cell = '<c r="{}([0-9]+)"[^<>]*>(?:<v>|<is><t[^<>]*>)([^<]*)'
    firsts, seconds = (re.findall(cell.format(column_letter(column)).encode(), xml) for column in (first, second))
    by_row = dict(firsts)
    return distinct_operations((by_row.get(row, b""), value) for row, value in seconds if int(row) > below)


@contextmanager
def _reading(file: str) -> Iterator[None]:
    with located(file):
        try:
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, which are not read
            yield
        except InputError:
            raise
        except Exception as error:  # a damaged file raises any of a dozen kinds, from zipfile, XML or openpyxl
            raise InputError(f"not a readable .xlsx workbook ({type(error).__name__}: {error})") from None


def _rows(
    file: str, source: Callable[[], Iterator[list[str]]], merges: list[tuple[int, int, int, int]]
) -> Iterator[Row]:
    starting: dict[int, list[tuple[int, int, int]]] = {}
    for left, top, right, bottom in merges:
        starting.setdefault(top, []).append((left - 1, right, bottom))
    spans: list[tuple[int, int, int, str]] = []
    cell_count = 0
    with _reading(file):
        for number, cells in enumerate(source(), 1):
            cell_count += len(cells) + 1
            limits.within(cell_count, limits.CELLS, "cells")
            if not any(cells):
                if number not in starting:
                    continue
                cells = []
            if merges:
                spans = [span for span in spans if span[2] >= number]
                spans += [(*merge, Row(number, cells).cell(merge[0])) for merge in starting.get(number, [])]
            for left, right, _, text in spans:  # each merged cell holds the value
                cells += [""] * (right - len(cells))
                cells[left:right] = [text] * (right - left)
            if any(cells):
                yield Row(number, cells)


def _cells(worksheet: Any, formulas: Any, has_errors: bool, has_dates: bool, is_stale: bool) -> Iterator[list[str]]:
    if formulas is None and not has_errors and not has_dates:
        yield from ([stored_text(value) for value in row] for row in worksheet.iter_rows(values_only=True))
        return
    sources = formulas.iter_rows() if formulas else repeat(())
    for row, written in zip(worksheet.iter_rows(), sources, strict=False):
        kinds = chain((cell.data_type for cell in written), repeat(""))
        yield [_checked(cell, kind == "f", is_stale) for cell, kind in zip(row, kinds, strict=False)]


def _checked(cell: Any, is_formula: bool, is_stale: bool) -> str:
    """Programs that calculate nothing save a formula with no result, or with 0 and a request to recalculate."""
    if cell.data_type == "e":
        return FaultyCell(f"the error {cell.value}")
    if isinstance(cell.value, str):
        return stored_text(cell.value)
    if is_formula and cell.data_type == "n" and (cell.value is None or (is_stale and cell.value == 0)):
        return FaultyCell(
            "a formula with no saved result (open the workbook in a spreadsheet, recalculate and save it)"
        )
    if not isinstance(cell.value, datetime):
        return cell_text(cell.value)
    first_year = 1904 if cell.parent.parent.epoch.year == 1904 else 1900
    if cell.value.year == first_year:  # a duration of a day or more, in the format h:mm
        return cell_text(cell.value - _DAY_ZERO[first_year])
    shows_a_time = is_datetime(cell.number_format.lower()) in ("time", "datetime")
    return (DateCell if cell.value.time() == time() and not shows_a_time else str)(cell.value)


def _hidden_parts(xml: bytes) -> str:
    def attribute(tag: bytes, name: str) -> int:
        found = re.search(rf"\s{name}=[\"']([0-9]{{1,7}})".encode(), tag)
        return int(found[1]) if found else 1

    tags = _HIDDEN.findall(xml) if b"hidden=" in xml else []
    rows = [str(attribute(tag, "r")) for tag, kind in tags if kind == b"row"]
    spans = [(attribute(tag, "min"), attribute(tag, "max")) for tag, kind in tags if kind == b"col"]
    columns = [column_letter(a - 1) + f"–{column_letter(b - 1)}" * (b > a) for a, b in spans]
    parts = {"rows": rows, "columns": columns}.items()
    return " and ".join(f"{kind} ({first_few(found, 8)})" for kind, found in parts if found)
