"""Rows of text cells, whatever file they came from."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import timedelta
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from fjsp.io.tables.legend import Legend
from fjsp.io.tables.words import tidy
from fjsp.model.errors import warn

HEAD_ROWS = 50  # a header must be among the first rows that are not empty


class NumberCell(str):
    """The text of a workbook cell that holds a number, whose decimal point is therefore beyond doubt."""


class DateCell(str):
    """The text of a workbook cell that shows a day, and no time."""


class FaultyCell(str):
    """A workbook cell that holds no value. Its text says why."""


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def with_cell(self, column: int, cell: str) -> "Row":
        """With that cell alone, such as a part of what stood there."""
        return Row(self.number, [""] * column + [cell])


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
    holds_records: bool = False  # of JSON, where the first row holds the keys
    is_hidden: bool = False
    hidden_parts: str = ""  # rows and columns, in words
    legend: Legend = field(default_factory=Legend)
    headers: dict[object, Row | None] = field(default_factory=dict, compare=False, repr=False)  # those looked for
    kinds: dict[object, str | None] = field(default_factory=dict, compare=False, repr=False)  # the same, for its kind

    @cached_property
    def head(self) -> list[Row]:
        return list(islice(self.rows(), HEAD_ROWS))

    def place(self, row: int | None = None, column: int | None = None) -> str:
        if self.holds_records:
            return self.file + (f", record {row - 1}" if row and row > 1 else "")
        parts = [self.file, f"sheet {self.name!r}" if self.name else ""]
        parts += [f"row {row}" if row else "", "" if column is None else f"column {column_letter(column)}"]
        return ", ".join(part for part in parts if part)

    def warn_of_hidden(self) -> None:
        if self.is_hidden:
            warn(f"{self.place()}: the sheet is hidden, and is read all the same")
        if self.hidden_parts:
            warn(f"{self.place()}: hidden {self.hidden_parts} are read too. Delete them to leave them out")


def cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return NumberCell(int(value) if value.is_integer() and abs(value) < 1e15 else f"{value:.15g}")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds()), 3), 60)
        return f"{'-' * (value.days < 0)}{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(
            ".000"
        )
    return tidy(str(value))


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
