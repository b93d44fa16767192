"""A sheet with its header found, and its cells read as numbers and times."""

import re
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property

from fjsp.io.tables.dates import SECONDS, Timing, duration_seconds, unit_in
from fjsp.io.tables.sheet import FaultyCell, NumberCell, Row, Sheet, column_letter
from fjsp.io.tables.words import HEADERS, fold, is_number, meaning
from fjsp.model import limits
from fjsp.model.errors import InputError, located, warn
from fjsp.model.time import RESOLUTION, is_rounded, on_grid, text

_PLAIN = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)(e[-+]?[0-9]+)?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(?P<group>[., '’])[0-9]{3}((?P=group)[0-9]{3})*(?P<part>[.,][0-9]+)?")
_EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}(?P<mark>[.,])[0-9]{3}")  # 1,234: a thousand, or a little over one?
ERROR_VALUES = {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"}  # as a spreadsheet exports them
_COMMENT = re.compile(f"(?!{'|'.join(map(re.escape, sorted(ERROR_VALUES)))})#")


def refuse_faulty(sheet: Sheet, rows: Iterable[Row], columns: Container[int] | None, header: Row | None = None) -> None:
    for row in rows if sheet.name else ():
        for column, cell in enumerate(row.cells) if FaultyCell in set(map(type, row.cells)) else ():
            if isinstance(cell, FaultyCell) and (columns is None or column in columns):
                title = f" ({header.cell(column)[:40]})" if header and row is not header else ""
                raise InputError(f"{sheet.place(row.number, column)}{title}: it holds {cell}")


def find_header(sheet: Sheet, needed: Sequence[str], words: dict[str, str] = HEADERS) -> Row | None:
    return next((row for row in sheet.head if set(needed) <= {meaning(c, words) for c in row.cells}), None)


class Table:
    """The rows below a header. What stands above it is a title."""

    def __init__(
        self, sheet: Sheet, header: Sequence[str] | Row, timing: Timing | None = None, words: dict[str, str] = HEADERS
    ) -> None:
        """`header` is the row itself, or the columns that it must have."""
        self.sheet, self.timing, self._words = sheet, timing or Timing(), words
        self.header = (
            header
            if isinstance(header, Row)
            else find_header(sheet, header, words) or _refuse_header(sheet, header, words)
        )
        self.unit = self.timing.clock.unit  # times under a title that states another are converted to it
        self.column_units: dict[int, str | None] = {}
        self.as_written: dict[int, str | None] = {}  # columns that are neither converted nor rounded, with their units
        self._took_minutes = False
        self.units: Row | None = None
        self.labels: list[int] = []  # further columns whose cells are names, whatever they look like
        self._times: dict[tuple[str, str | None], tuple[float, bool]] = {}
        self._rounded: list[str] = []
        self._rounded_count = 0

    @property
    def meanings(self) -> list[str | None]:
        return [meaning(cell, self._words) for cell in self.header.cells]

    def column(self, name: str) -> int:
        if self.meanings.count(name) > 1:
            second = self.meanings.index(name, self.meanings.index(name) + 1)
            raise InputError(f"{self.place(self.header, second)}: a second {name} column")
        return self.meanings.index(name)

    def place(self, row: Row, column: int | None = None) -> str:
        title = self.header.cell(column) if column is not None and row is not self.header else ""
        return self.sheet.place(row.number, column) + (f" ({title[:40]})" if title else "")

    def rows(self, used: Sequence[int], most: int, what: str) -> list[Row]:
        """The data rows, of which these columns are read."""
        self.check_use(rows := list(self.data(most, what)), used)
        return rows

    def data(self, most: int, what: str) -> Iterator[Row]:
        """The rows below the header, without comments. A header may repeat on each page."""
        with located(self.sheet.place()):
            limits.within(self.sheet.size - sum(r.number <= self.header.number for r in self.sheet.head), most, what)
        self.sheet.warn_of_hidden()
        shared: dict[str, str] = {}  # a large table has few distinct cells
        for row in self.sheet.rows():
            comment = self.sheet.delimiter and _COMMENT.match(row.cells[0]) and not any(map(is_number, row.cells))
            if row.number > self.header.number and row.cells != self.header.cells and not comment:
                if self.sheet.delimiter:  # its cells are all plain text
                    yield Row(row.number, list(map(shared.setdefault, row.cells, row.cells)))
                else:
                    yield Row(row.number, [shared.setdefault(c, c) if type(c) is str else c for c in row.cells])

    def check_use(self, rows: Sequence[Row], used: Sequence[int], quiet: Container[int] = ()) -> None:
        """Warns of titled columns that are not used. Refuses values in untitled ones, and used cells with no value."""
        titles, wanted = self.header.cells, set(used)
        for column, title in enumerate(titles):
            if title and column not in wanted and column not in quiet:
                warn(f"{self.sheet.place()}: column {column_letter(column)} ({title[:40]}) is not used")
        refuse_faulty(self.sheet, [self.header, *rows], wanted, self.header)
        untitled = [c for c, title in enumerate(titles) if not title and c not in wanted and c not in quiet]
        if untitled[:1] == [0] and [row.cell(0) for row in rows] == list(map(str, range(len(rows)))):
            del untitled[0]  # the index that pandas writes
        for row in rows:
            if untitled or len(row.cells) > len(titles):
                self._refuse_strays(row, untitled)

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

    def unit_of(self, column: int) -> str | None:
        """As its title or the row of units states it."""
        if column not in self.column_units:
            below = self.units and unit_in(f"({self.units.cell(column).strip('()[]')})")
            self.column_units[column] = below or unit_in(self.header.cell(column))
        return self.column_units[column]

    def factor(self, unit: str | None) -> float:
        return SECONDS[unit] / SECONDS[self.unit] if unit and self.unit else 1

    def _amount(self, row: Row, column: int, unit: str | None) -> float:
        """A plain number, or h:mm in this unit."""
        if (seconds := duration_seconds(row.cell(column))) is None:
            return self.number(row, column)
        if not (unit or self._took_minutes):
            self._took_minutes = True
            warn(f"{self.place(row, column)}: {row.cell(column)} is read in minutes. For another unit, pass --unit")
        return seconds / SECONDS[unit or "min"]

    def time(self, row: Row, column: int, signed: bool = False) -> float:
        """A duration, or a number of time units since the start."""
        if column in self.as_written:
            exact = self._amount(row, column, self.as_written[column])
            with self.at(row, column):
                on_grid(exact)
            return exact
        cell, unit = row.cell(column), self.unit_of(column) or self.unit
        if signed and cell.startswith("-") and self.number(row, column) < 0:
            return -self.time(Row(row.number, [""] * column + [type(cell)(cell[1:])]), column)
        if (cell, unit) not in self._times:
            exact = self._amount(row, column, unit) * self.factor(unit)
            with self.at(row, column):
                self._times[cell, unit] = on_grid(exact), is_rounded(exact, on_grid(exact)) and ":" not in cell
        time, rounded = self._times[cell, unit]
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
        if isinstance(cell, FaultyCell):
            raise InputError(f"it holds {cell}")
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
        hint = ". Give a duration as a plain number or as h:mm" if clock else ""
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
        labels += self.labels
        rows = (row for row in self.sheet.rows() if row.number > self.header.number)
        cells = {c for row in rows for i, c in enumerate(row.cells) if i not in labels and type(c) is str}
        clear = [cell for cell in cells if len(cell) <= 100 and _PLAIN.fullmatch(cell) and not _EITHER.fullmatch(cell)]
        return {mark for mark in ".," if any(mark in cell for cell in clear)}


def _refuse_header(sheet: Sheet, needed: Sequence[str], words: dict[str, str]) -> Row:
    if not sheet.head:
        raise InputError(f"{sheet.place()}: the table is empty")
    nearest = max(sheet.head, key=lambda row: len(set(needed) & {meaning(cell, words) for cell in row.cells}))
    missing = [name for name in needed if name not in {meaning(cell, words) for cell in nearest.cells}]
    raise InputError(
        f"{sheet.place(nearest.number)}: the header has no column {', '.join(missing)}. "
        f"It needs {', '.join(needed)}, and reads: {' | '.join(nearest.cells[:8])[:200]}"
    )
