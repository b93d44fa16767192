"""A CSV file, with any usual separator, as a sheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

from fjsp.io.tables.sheet import HEAD_ROWS, Row, Sheet, distinct_operations
from fjsp.io.tables.words import HEADERS, meaning, tidy
from fjsp.model import limits
from fjsp.model.errors import InputError

_DELIMITERS = ",;\t|，"
_LONGEST_CELL = limits.MACHINES * (2 * limits.NAME_LENGTH + 50)  # an order's `times`, with every machine in it
_LONGEST_NOTE = 131_072  # a longer cell with a line break has swallowed the rows after it
_OPEN_QUOTE = "Is a quotation mark left open?"


def text_sheet(text: str, file: str) -> Sheet:
    delimiter = max(_DELIMITERS, key=lambda candidate: _header_words(text[:200_000], candidate))
    csv.field_size_limit(max(csv.field_size_limit(), min(len(text), _LONGEST_CELL)))

    def raw() -> Iterator[list[str]]:
        return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)

    def count_operations(job: int, operation: int, below: int) -> int:
        last = max(job, operation)
        return distinct_operations((row[job], row[operation]) for row in islice(raw(), below, None) if len(row) > last)

    def count_options(first: int, last: int) -> int:
        cells = Counter(chain.from_iterable(row[first : last + 1] for row in raw()))
        return sum(count for cell, count in cells.items() if cell[:1].isdigit())

    def rows() -> Iterator[Row]:
        number = 0
        try:
            for number, cells in enumerate(raw(), 1):
                joined = "".join(cells)
                if len(joined) > _LONGEST_NOTE and any(map(_is_runaway, cells)):
                    raise InputError(f"{file}, row {number}: a cell runs on over many lines. {_OPEN_QUOTE}")
                if not joined.replace(".", "").replace("-", "").isalnum():  # most rows need no tidying
                    cells = [cell if cell.isalnum() or not cell else tidy(cell) for cell in cells]
                if any(cells):
                    yield Row(number, cells)
        except csv.Error as error:
            raise InputError(f"{file}, row {number + 1}: {error}. {_OPEN_QUOTE}") from None

    if text.count(delimiter) > limits.CELLS or max(text.count("\n"), text.count("\r")) > 2 * limits.OPTIONS:
        raise InputError(f"{file}: too many rows or cells: the limits are {limits.OPTIONS:,} and {limits.CELLS:,}")
    _, filled = re.subn(r'[^\s,;|"][^\r\n]*', "", text)
    return Sheet(file, None, rows, filled, count_operations, count_options, delimiter)


def _is_runaway(cell: str) -> bool:
    return len(cell) > _LONGEST_NOTE and ("\n" in cell or "\r" in cell)


def _header_words(text: str, delimiter: str) -> tuple[int, int, int]:
    """The right delimiter shows the most header words in a row. Else it parts the most rows, and the most cells."""
    lines = islice((line for line in text.splitlines() if line.strip(" ,;\t")), HEAD_ROWS)
    rows = [line.split(delimiter, 3_000) for line in lines]
    words = max((sum(bool(meaning(cell.strip(' "'), HEADERS)) for cell in row[:12]) for row in rows), default=0)
    return words * (words > 1), sum(len(row) > 1 for row in rows), max(map(len, rows), default=0)
