"""A quick way through a worksheet that is written in the usual form. openpyxl still reads each distinct cell, once."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import fromstring  # a plain sheet declares no entities

from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils import column_index_from_string
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import SHEET_MAIN_NS

_ROOT = re.compile(
    rb'(?:<\?xml version="1.0"(?: encoding="(?i:utf-8)")?(?: standalone="\w+")? ?\?>\s*)?(<worksheet\s[^<>]*>)'
)
_ROW = re.compile(rb'<row r="([0-9]{1,7})"[^<>]*>')
_CELL = re.compile(rb'<c r="([A-Z]{1,3})[0-9]+"')
# A row or a cell that does not begin with its place, and comments or the like, which could hide one.
_ODD = (rb'<row(?! r="[0-9]{1,7}")', rb'<c(?! r="[A-Z]{1,3}[0-9]+")', rb"<!", rb"<\?", rb"xmlns")
_MOST_KNOWN = 100_000


def is_plain(xml: bytes) -> bool:
    root, (start, end) = _ROOT.match(xml), _data(xml)
    if not (root and f'xmlns="{SHEET_MAIN_NS}"'.encode() in root[1] and 0 < start < end):
        return False
    has_prefix = root[1].count(SHEET_MAIN_NS.encode()) > 1  # under which a cell could stand too
    return not has_prefix and not any(re.compile(pattern).search(xml, start, end) for pattern in _ODD)


def _data(xml: bytes) -> tuple[int, int]:
    return xml.find(b"<sheetData>"), xml.rfind(b"</sheetData>")


class PlainSheet:
    def __init__(self, worksheet: Any, text_of: Callable[[ReadOnlyCell], str]) -> None:
        book = worksheet.parent
        self.worksheet, self.text_of, self.root = worksheet, text_of, b""
        self.parser = WorkSheetParser(
            None, worksheet._shared_strings, True, book.epoch, book._date_formats, book._timedelta_formats
        )
        self._text = lru_cache(_MOST_KNOWN)(self._parse)

    def cells(self) -> Iterator[list[str]]:
        """Of every row from the first, as openpyxl gives them."""
        with self.worksheet._get_source() as source:
            xml = source.read()
        root, (start, end), expected = _ROOT.match(xml), _data(xml), 1
        assert root
        self.root = root[1]
        for row in _ROW.finditer(xml, start, end):
            number = int(row[1])
            if number >= expected:
                yield from ([] for _ in range(expected, number))
                yield [] if row[0].endswith(b"/>") else self._row(xml[row.end() : xml.index(b"</row>", row.end())])
                expected = number + 1

    def _row(self, xml: bytes) -> list[str]:
        parts = _CELL.split(xml)
        texts, columns = list(map(self._text, parts[2::2])), _columns(*parts[1::2])
        if columns is None:
            return texts
        by_column = dict(zip(columns, texts, strict=True))
        return [by_column.get(column, "") for column in range(columns[-1] + 1)]

    def _parse(self, rest: bytes) -> str:
        """`rest` is all of a cell that follows its place."""
        element = fromstring(self.root + b"<c" + rest + b"</worksheet>")[0]
        return self.text_of(ReadOnlyCell(self.worksheet, **self.parser.parse_cell(element)))


@lru_cache(maxsize=1_024)
def _columns(*letters: bytes) -> list[int] | None:
    """None for a row with no gap."""
    columns = [column_index_from_string(each.decode()) - 1 for each in letters]
    return None if columns == list(range(len(columns))) else columns
