"""A column of workers: whether it holds names at all, and the names in each cell."""

import re
from collections.abc import Container, Sequence

from fjsp.io.tables.columns import ERROR_VALUES, Table
from fjsp.io.tables.progress_words import TICKS
from fjsp.io.tables.sheet import DateCell, FaultyCell, Row
from fjsp.io.tables.units import is_duration
from fjsp.io.tables.words import Names, fold, is_number, word_set
from fjsp.io.tables.worker_words import WorkerTitle, worker_title
from fjsp.model import limits
from fjsp.model.errors import InputError, warn
from fjsp.model.names import check_name
from fjsp.model.prose import first_few

_NOBODY = word_set("- -- — – / * ? n/a null none nobody any anyone all tbd tba unassigned unmanned 无") | {""}
_EITHER = re.compile(r"[;|、；]|\sor\s")
_PERHAPS_EITHER = re.compile("[,，/]")  # "Smith, Ann" is one name
_TOGETHER = re.compile(r"[+&]|\sand\s")
_CODE = re.compile(r"[^\W\d_]+[ _-]?[0-9]+")
_ID_DIGITS = 3  # a shorter number may count heads


def names_nobody(cell: str) -> bool:
    """Na and Nan are names, unlike the marks of R and pandas."""
    return fold(cell) in _NOBODY or cell in ("NA", "NaN", "nan")


class WorkerCells:
    def __init__(self, table: Table, column: int, rows: Sequence[Row], names: Names) -> None:
        """The `names` gain those that are read."""
        self.table, self.column, self.names = table, column, names
        self.title = worker_title(table.header.cell(column)) or WorkerTitle()
        self.filled = [cell for cell in dict.fromkeys(row.cell(column) for row in rows) if not names_nobody(cell)]
        self._alone = {fold(part) for cell in (*self.filled, *names) for part in _EITHER.split(cell)}
        self._read: dict[str, list[str]] = {}
        self._spellings: dict[str, str] = {}  # by their letters and digits
        self._has_warned = False

    def doubt(self, machines: Container[str], takes_numbers: bool = False) -> str | None:
        """Why the cells may be no workers. `machines` has the folded names of machines and groups."""
        if odd := [cell for cell in self.filled if fold(cell) in machines and not is_number(cell)]:
            return f"{odd[0][:40]!r} is a machine, and no worker"
        odd = [cell[:30] for cell in self.filled if not self._is_a_name(cell, takes_numbers)]
        if odd and 2 * len(odd) >= len(self.filled):
            return f"it holds {first_few(odd, 3)}, which may be no names of workers"
        odd = [cell for cell in self.filled if fold(cell) in machines]
        return f"{odd[0]} is both a machine and a worker. Rename one, as in W{odd[0]}" if odd else None

    def _is_a_name(self, cell: str, takes_numbers: bool) -> bool:
        if cell.isdecimal():
            return takes_numbers or self.title.is_id or len(cell) >= _ID_DIGITS
        is_a_value = isinstance(cell, DateCell | FaultyCell) or is_duration(cell) or not re.search(r"[^\W\d]|;", cell)
        return not (is_a_value or fold(cell) in TICKS)

    def of(self, row: Row) -> list[str]:
        """Any one of these will do."""
        if (cell := row.cell(self.column)) not in self._read:
            with self.table.at(row, self.column):
                if isinstance(cell, FaultyCell) or cell in ERROR_VALUES:
                    raise InputError(f"it holds {cell}")
                parts = [] if names_nobody(cell) else [str(cell)] if self.names.get(cell) else self._parts(row, cell)
                for name in parts:
                    self._question(row, name)
                self._read[cell] = list(dict.fromkeys(map(self.names.add, parts)))
                limits.within(len(self.names), limits.CREW, "workers")
        return self._read[cell]

    def _question(self, row: Row, name: str) -> None:
        """A stray mark, or a second spelling, would be planned as one more person."""
        check_name(name, "worker")
        if not (letters := re.sub(r"[\W_]", "", fold(name))):
            raise InputError(f"{name[:40]!r} is no name of a worker")
        if fold(other := self._spellings.setdefault(letters, name)) != fold(name):
            warn(f"{self.table.place(row, self.column)}: {name!r} and {other!r} are taken for two workers")

    def _parts(self, row: Row, cell: str) -> list[str]:
        found = []
        for name in _split(_EITHER, cell[1:-1] if cell[0] + cell[-1] == "[]" else cell):
            if self._are_names(_split(_TOGETHER, name)):
                raise InputError(
                    f"{name[:60]!r} asks for several workers at once, but work takes one. "
                    "If any of them will do, put semicolons between them"
                )
            found += parts if self._are_names(parts := _split(_PERHAPS_EITHER, name)) else [name]
            if found[-1] == name and (parts[1:] or _TOGETHER.search(name)) and not self._has_warned:
                self._has_warned = True
                place = self.table.place(row, self.column)
                warn(f"{place}: {name[:60]!r} is taken for one worker. For a choice of several, use semicolons")
        return found

    def _are_names(self, parts: list[str]) -> bool:
        return len(parts) > 1 and (any(fold(part) in self._alone for part in parts) or all(map(_CODE.fullmatch, parts)))


def _split(separator: re.Pattern[str], text: str) -> list[str]:
    return [part.strip() for part in separator.split(text) if part.strip()]
