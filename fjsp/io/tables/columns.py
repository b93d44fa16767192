"""A sheet with its header found, and its cells read as numbers and times."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property

from fjsp.io.tables.sheet import NumberCell, Row, Sheet, column_letter
from fjsp.io.tables.words import HEADERS, fold, meaning
from fjsp.model import limits
from fjsp.model.errors import InputError, located, warn
from fjsp.model.time import RESOLUTION, is_rounded, on_grid, text

_PLAIN = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)(e[-+]?[0-9]+)?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(?P<group>[., '’])[0-9]{3}((?P=group)[0-9]{3})*(?P<part>[.,][0-9]+)?")
_EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}(?P<mark>[.,])[0-9]{3}")  # 1,234: a thousand, or a little over one?


def find_header(sheet: Sheet, needed: Sequence[str]) -> Row | None:
    return next((row for row in sheet.head if set(needed) <= {meaning(c, HEADERS) for c in row.cells}), None)


class Table:
    """The rows below the header that has the `needed` columns. What stands above it is a title."""

    def __init__(self, sheet: Sheet, needed: Sequence[str]) -> None:
        self.sheet, self.header = sheet, find_header(sheet, needed) or _refuse_header(sheet, needed)
        self.meanings = [meaning(cell, HEADERS) for cell in self.header.cells]
        self._times: dict[str, tuple[float, bool]] = {}
        self._rounded: list[str] = []
        self._rounded_count = 0

    def column(self, name: str) -> int:
        if self.meanings.count(name) > 1:
            second = self.meanings.index(name, self.meanings.index(name) + 1)
            raise InputError(f"{self.place(self.header, second)}: a second {name} column")
        return self.meanings.index(name)

    def place(self, row: Row, column: int | None = None) -> str:
        title = self.header.cell(column) if column is not None and row is not self.header else ""
        return self.sheet.place(row.number, column) + (f" ({title[:40]})" if title else "")

    def rows(self, used: Sequence[int], most: int, what: str) -> Iterator[Row]:
        """The data rows. Warns of titled columns that are not used, and refuses values in untitled ones."""
        with located(self.sheet.place()):
            limits.within(self.sheet.size - sum(r.number <= self.header.number for r in self.sheet.head), most, what)
        titles, wanted = self.header.cells, set(used)
        for column, title in enumerate(titles):
            if title and column not in wanted:
                warn(f"{self.sheet.place()}: column {column_letter(column)} ({title[:40]}) is not used")
        untitled = [column for column, title in enumerate(titles) if not title and column not in wanted]
        for row in self.sheet.rows():
            if row.number <= self.header.number or row.cells == titles:  # a header may repeat on each page
                continue
            if untitled or len(row.cells) > len(titles):
                self._refuse_strays(row, untitled)
            yield row

    def _refuse_strays(self, row: Row, untitled: list[int]) -> None:
        for column in (*untitled, *range(len(self.header.cells), len(row.cells))):
            if row.cell(column):
                hint = ". Is a decimal comma splitting a number?" if self.sheet.delimiter == "," else ""
                raise InputError(f"{self.place(row, column)}: {row.cell(column)[:40]!r} is under no header{hint}")

    @contextmanager
    def at(self, row: Row, column: int | None = None) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.place(row, column)}: {error}") from None

    def number(self, row: Row, column: int) -> float:
        with self.at(row, column):
            return self._parse(row.cell(column))

    def time(self, row: Row, column: int) -> float:
        cell = row.cell(column)
        if cell not in self._times:
            exact = self.number(row, column)
            with self.at(row, column):
                self._times[cell] = on_grid(exact), is_rounded(exact, on_grid(exact))
        time, rounded = self._times[cell]
        if rounded:
            self._rounded_count += 1
            self._rounded = self._rounded or [self.place(row, column), cell, text(time)]
        return time

    def report_rounding(self) -> None:
        if self._rounded:
            place, cell, time = self._rounded
            more = f", and {self._rounded_count - 1} more likewise" if self._rounded_count > 1 else ""
            warn(f"{place}: {cell} is finer than the resolution of {RESOLUTION}, and is rounded to {time}{more}")

    def _parse(self, cell: str) -> float:
        if isinstance(cell, NumberCell):
            return float(cell)
        value = fold(cell[:101])
        if either := _EITHER.fullmatch(value):
            return float(value.replace(either["mark"], "." if self._is_decimal(either["mark"], cell) else ""))
        if len(value) <= 100 and _PLAIN.fullmatch(value):
            return float(value.replace(",", "."))
        grouped = _GROUPED.fullmatch(value)
        if len(value) <= 100 and grouped and not (grouped["part"] or "").startswith(grouped["group"]):
            return float(value.replace(grouped["group"], "").replace(",", "."))
        if not cell:
            raise InputError("a number is missing")
        clock = re.search(r"[0-9]:[0-9]{2}", value)
        hint = ". Give times as plain numbers in one unit, such as minutes since the plan began" if clock else ""
        raise InputError(f"{cell[:100]!r} is not a number{hint}")

    def _is_decimal(self, mark: str, cell: str) -> bool:
        usual = "," if self.sheet.delimiter == ";" else "."
        if mark == "." and self.sheet.delimiter == ",":
            return self._decimal_marks != {","}
        if len(self._decimal_marks) == 1:
            return mark in self._decimal_marks
        if mark == usual and not self._decimal_marks:
            return True
        raise InputError(
            f"{cell!r} could be a decimal or a thousand. Write {cell}0 for the one, or {cell.replace(mark, '')}"
        )

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The marks that other cells show to be decimal."""
        labels = [c for c, name in enumerate(self.meanings) if name in ("job", "operation", "machine", "target")]
        rows = (row for row in self.sheet.rows() if row.number > self.header.number)
        cells = {c for row in rows for i, c in enumerate(row.cells) if i not in labels and type(c) is str}
        clear = [cell for cell in cells if len(cell) <= 100 and _PLAIN.fullmatch(cell) and not _EITHER.fullmatch(cell)]
        return {mark for mark in ".," if any(mark in cell for cell in clear)}


def _refuse_header(sheet: Sheet, needed: Sequence[str]) -> Row:
    if not sheet.head:
        raise InputError(f"{sheet.place()}: the table is empty")
    nearest = max(sheet.head, key=lambda row: len(set(needed) & {meaning(cell, HEADERS) for cell in row.cells}))
    missing = [name for name in needed if name not in {meaning(cell, HEADERS) for cell in nearest.cells}]
    raise InputError(
        f"{sheet.place(nearest.number)}: the header has no column {', '.join(missing)}. "
        f"It needs {', '.join(needed)}, and reads: {' | '.join(nearest.cells[:8])[:200]}"
    )
