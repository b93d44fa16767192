"""Rows of text cells, whatever file they came from."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

HEAD_ROWS = 50  # a header must be among the first rows that are not empty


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
    # Quick counts with nothing tidied, one for each limit on a shop.
    count_operations: Callable[[int, int, int], int]  # given the columns of job and operation, and the header's row
    count_options: Callable[[int, int], int]  # the numbers from one column to another
    delimiter: str | None = None

    @cached_property
    def head(self) -> list[Row]:
        return list(islice(self.rows(), HEAD_ROWS))

    def place(self, row: int | None = None, column: int | None = None) -> str:
        parts = [self.file, f"sheet {self.name!r}" if self.name else ""]
        parts += [f"row {row}" if row else "", "" if column is None else f"column {column_letter(column)}"]
        return ", ".join(part for part in parts if part)


def column_letter(column: int) -> str:
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def distinct_operations(pairs: Iterable[tuple[object, object]]) -> int:
    """Of pairs of a job and an operation, where a blank job is the one above."""
    job, operations = None, set()
    for name, label in pairs:
        job = name or job
        if label:
            operations.add((job, label))
    return len(operations)
