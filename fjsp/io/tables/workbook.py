"""The sheets of an .xlsx workbook, as text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from itertools import repeat
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils import range_boundaries
from openpyxl.worksheet._read_only import ReadOnlyWorksheet

from fjsp.io.tables.sheet import NumberCell, Row, Sheet, column_letter, distinct_operations
from fjsp.io.tables.words import tidy
from fjsp.model import limits
from fjsp.model.errors import InputError, located

UNCALCULATED = "a formula with no saved result (open the workbook in a spreadsheet and save it)"
_MERGE = re.compile(rb"<(?:\w+:)?mergeCell\s[^>]*?ref=[\"']([A-Z]+[0-9]+:[A-Z]+[0-9]+)")
_FILLED_ROW = re.compile(rb"</(?:\w+:)?(?:v|is)>\s*</(?:\w+:)?c>\s*(?:<[^<>]*/>\s*)*</(?:\w+:)?row>")
_FORMULA = re.compile(rb"</(?:\w+:)?f>")


def read_sheets(data: bytes, file: str) -> list[Sheet]:
    with _reading(file):
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
            raise InputError(f"the workbook unpacks to more than the limit of {limits.UNPACKED_BYTES // 10**6} MB")
        book = cache(partial(_worksheets, data))
        sheets = []
        for worksheet in book(True).values():
            xml = archive.read(worksheet._worksheet_path)
            # Read-only mode reports neither merged cells nor formulas that were never calculated.
            merges = [range_boundaries(found.decode()) for found in _MERGE.findall(xml)] if b"mergeCell" in xml else []
            formulas = book(False)[worksheet.title] if b"f>" in xml and _FORMULA.search(xml) else None
            limits.within(sum((c - a + 1) * (d - b + 1) for a, b, c, d in merges), limits.CELLS, "merged cells")
            rows = partial(_rows, file, worksheet, formulas, merges)
            size = len(_FILLED_ROW.findall(xml))
            operations = partial(_count_operations, archive, worksheet._worksheet_path)
            options = partial(_count_options, xml.count(b"</v>") - xml.count(b' t="s'), size)
            sheets.append(Sheet(file, worksheet.title, rows, size, operations, options))
        return sheets


class _Unsized(ReadOnlyWorksheet):
    def _get_size(self) -> None:
        """Some programs state a wrong size. Where none is stated, openpyxl parses the whole sheet in search of it."""


def _worksheets(data: bytes, values: bool) -> dict[str, _Unsized]:
    """The steps of openpyxl's `load_workbook` that cells need. Without `values`, cells give their formulas."""
    reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=values)
    reader.read_manifest()
    reader.read_strings()
    reader.read_workbook()
    apply_stylesheet(reader.archive, reader.wb)  # a date is a number in a date's style
    return {
        sheet.name: _Unsized(reader.wb, sheet.name, part.target, reader.shared_strings)
        for sheet, part in reader.parser.find_sheets()
        if "chartsheet" not in part.Type
    }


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


def _rows(file: str, worksheet: Any, formulas: Any, merges: list[tuple[int, int, int, int]]) -> Iterator[Row]:
    starting: dict[int, list[tuple[int, int, int]]] = {}
    for left, top, right, bottom in merges:
        starting.setdefault(top, []).append((left - 1, right, bottom))
    spans: list[tuple[int, int, int, str]] = []
    cell_count = 0
    with _reading(file):
        for number, cells in enumerate(_cells(worksheet, formulas), 1):
            cell_count += len(cells) + 1
            limits.within(cell_count, limits.CELLS, "cells")
            if not any(cells):
                if number not in starting:
                    continue
                cells = []
            spans = [span for span in spans if span[2] >= number]
            spans += [(*merge, Row(number, cells).cell(merge[0])) for merge in starting.get(number, [])]
            for left, right, _, text in spans:  # each merged cell holds the value
                cells += [""] * (right - len(cells))
                cells[left:right] = [text] * (right - left)
            if any(cells):
                yield Row(number, cells)


def _cells(worksheet: Any, formulas: Any) -> Iterator[list[str]]:
    if formulas is None:
        yield from ([_text(value) for value in row] for row in worksheet.iter_rows(values_only=True))
        return
    for row, sources in zip(worksheet.iter_rows(), formulas.iter_rows(values_only=True), strict=False):
        pairs = zip(row, sources or repeat(None), strict=False)
        yield [UNCALCULATED if c.value is None and s and c.data_type == "n" else _text(c.value) for c, s in pairs]


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return NumberCell(int(value) if value.is_integer() and abs(value) < 1e15 else f"{value:.15g}")
    return tidy(str(value))
