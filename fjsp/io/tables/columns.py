"""A sheet with its header found, its rows, and its cells read as numbers."""

import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property

from fjsp.io.tables.dates import Timing
from fjsp.io.tables.legend import NOT_USED, SHOP, Column, flag
from fjsp.io.tables.numbers import decimal_separators, parse_number
from fjsp.io.tables.sheet import FaultyCell, Row, Sheet, column_letter
from fjsp.io.tables.titles import IGNORE, MACHINE, UNIT
from fjsp.io.tables.vocabulary import SURE, Roles, Vocabulary, columns_named, find_header
from fjsp.io.tables.words import is_number, meaning
from fjsp.model import limits
from fjsp.model.errors import InputError, located, suggestion, warn

ERROR_VALUES = {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"}  # as a spreadsheet exports them
_NAMING = ("job", "operation", "machine", "target", "worker")
_COMMENT = re.compile(f"(?!{'|'.join(map(re.escape, sorted(ERROR_VALUES)))})#")


def refuse_faulty(sheet: Sheet, rows: Iterable[Row], columns: Container[int] | None, header: Row | None = None) -> None:
    for row in rows if sheet.name else ():
        for column, cell in enumerate(row.cells) if FaultyCell in set(map(type, row.cells)) else ():
            if isinstance(cell, FaultyCell) and (columns is None or column in columns):
                title = f" ({header.cell(column)[:40]})" if header and row is not header else ""
                raise InputError(f"{sheet.place(row.number, column)}{title}: it holds {cell}")


class Table:
    """The rows below a header. What stands above it is a caption."""

    def __init__(
        self, sheet: Sheet, header: tuple[str, ...] | Row, timing: Timing | None = None, words: Vocabulary = SURE
    ) -> None:
        """`header` is the row itself, or the columns that it must have."""
        self.sheet, self.timing, self.words = sheet, timing or Timing(), words
        if not isinstance(header, Row):
            header = find_header(sheet, header, words) or _refuse_header(sheet, header, words)
        self.header = header
        self.first_row = header.number  # the header may take in the rows below it
        self.spanning: dict[int, str] = {}  # by column: the title above a second row of titles
        self.units: Row | None = None
        self.labels: list[int] = []  # further columns whose cells are names, whatever they look like
        for named in (each for each in sheet.legend.named if each.table and each.table == words.table):
            if words.takes(named) and not columns_named(header, named):
                known = suggestion(named.title, filter(None, header.cells))
                raise InputError(f"{self.place(header)}: no column is titled {named.title!r}. {known}")

    @cached_property
    def meanings(self) -> Roles:
        return self.words.roles(self.sheet, self.header)

    def column(self, name: str) -> int:
        """The one column with this role. Of several machines' columns, the one with the surest title."""
        columns = self.columns(name)
        sure = [column for column in columns if meaning(self.header.cell(column), self.words.words) == name]
        if len(rivals := sure if name == MACHINE else columns) > 1:
            options = (flag(f"{self.words.table}.{name}", column_letter(column)) for column in rivals[:2])
            remedy = f". Say which: {' or '.join(options)}" * bool(self.words.table)
            raise InputError(f"{self.place(self.header, rivals[1])}: a second {name} column{remedy}")
        return (sure or columns)[0]

    def columns(self, name: str) -> list[int]:
        return [column for column, role in enumerate(self.meanings) if role == name]

    def spare(self, used: Container[int]) -> dict[int, str | None]:
        """The columns that may hold units, with their roles."""
        return {c: role for c, role in enumerate(self.meanings) if c not in used and role in (None, UNIT)}

    def flag_to_ignore(self, column: int) -> str:
        return flag(f"{self.words.table or SHOP}.{IGNORE}", self.header.cell(column))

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

    def check_use(
        self,
        rows: Sequence[Row],
        used: Sequence[int],
        quiet: Container[int] = (),
        roles: Mapping[int, str] | None = None,
    ) -> None:
        """Warns of titled columns that are not used. Refuses values in untitled ones, and used cells with no value.

        `roles` says what columns are read as, where their titles do not.
        """
        titles, wanted, roles = self.header.cells, set(used), roles or {}
        read = self.sheet.legend.read[self.sheet.place()] = {}
        for column, title in enumerate(titles):
            role = roles.get(column) or (self.meanings[column] if column in wanted else None)
            if title:
                read[column] = Column(str(title), role or NOT_USED)
            if title and column not in wanted and column not in quiet and self.meanings[column] != IGNORE:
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
            return parse_number(row.cell(column), self.sheet.delimiter, lambda: self._decimal_separators)

    def note_unit(self, column: int, unit: str) -> None:
        """For the account of what was understood."""
        if (read := self.sheet.legend.read.get(self.sheet.place(), {}).get(column)) and unit not in read.units:
            read.units.append(unit)

    def note_unused(self, column: int) -> None:
        self.sheet.legend.read[self.sheet.place()][column] = Column(str(self.header.cell(column)), NOT_USED)

    @cached_property
    def _decimal_separators(self) -> set[str]:
        labels = [c for c, name in enumerate(self.meanings) if name in _NAMING]
        labels += self.labels
        rows = (row for row in self.sheet.rows() if row.number > self.header.number)
        cells = {c for row in rows for i, c in enumerate(row.cells) if i not in labels and type(c) is str}
        return decimal_separators(cells)


def _refuse_header(sheet: Sheet, needed: Sequence[str], words: Vocabulary) -> Row:
    if not sheet.head:
        raise InputError(f"{sheet.place()}: the table is empty")
    nearest = max(sheet.head, key=lambda row: len(set(needed) & set(words.roles(sheet, row))))
    missing = [name for name in needed if name not in words.roles(sheet, nearest)]
    remedy = f". To name a column, pass --column {words.table}.{missing[0]}=TITLE" if words.table else ""
    raise InputError(
        f"{sheet.place(nearest.number)}: the header has no column {', '.join(missing)}. "
        f"It needs {', '.join(needed)}, and reads: {' | '.join(nearest.cells[:8])[:200]}{remedy}"
    )
