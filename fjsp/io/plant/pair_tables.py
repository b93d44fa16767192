"""A table of times from one name to another, as changeovers and travel are: a row for each pair, or a matrix."""

import re
from collections.abc import Iterator, Sequence

from fjsp.io.tables.columns import Table
from fjsp.io.tables.dates import Timing
from fjsp.io.tables.durations import Durations
from fjsp.io.tables.plant_words import NEEDED, WORDS, matrix_corner, matrix_header
from fjsp.io.tables.sheet import Row, Sheet
from fjsp.io.tables.titles import MACHINE, SETUP
from fjsp.io.tables.units import is_duration
from fjsp.io.tables.vocabulary import find_header
from fjsp.io.tables.words import HEADERS, fold, is_blank, meaning
from fjsp.model import limits
from fjsp.model.errors import InputError

_FORBIDDEN = {"x", "×", "inf", "infinity", "∞", "n/a", "n.a.", "na", "no", "forbidden"}
# By table: what one time is called, the most that it may hold, and the kind of time that a caption may speak of.
_KINDS = {"changeovers": ("changeover", limits.CHANGEOVERS, SETUP), "travel": ("travel", limits.TRAVEL, "travel")}
Cell = tuple[Row, int]
Key = tuple[str, ...]


def text_of(cell: Cell) -> str:
    return cell[0].cell(cell[1])


def is_forbidden(cell: Cell) -> bool:
    return fold(text_of(cell)) in _FORBIDDEN


class PairTable:
    def __init__(self, sheet: Sheet, kind: str, timing: Timing) -> None:
        matrix = None if find_header(sheet, NEEDED[kind], WORDS[kind]) else matrix_header(sheet, kind)
        self.table = table = Table(sheet, matrix or NEEDED[kind], timing, WORDS[kind])
        self.durations, self.machine_columns = Durations(table), table.columns(MACHINE)
        self._noun, most, self._kind_of_time = _KINDS[kind]
        self._seen: dict[Key, tuple[float, Row]] = {}
        self.corner: int | None = None  # of a matrix
        if matrix:
            self.corner = corner = max(matrix_corner(matrix, kind), int(0 in self.machine_columns))
            self.machine_columns = [column for column in self.machine_columns if column < corner]
            self.name_columns = [corner]
            self.time_columns = [column for column in range(corner + 1, len(matrix.cells)) if matrix.cell(column)]
            if kind == "travel":  # its names are machines, so a column of remarks can be told from them
                self.time_columns = [
                    c for c in self.time_columns if not _is_remarks(sheet, matrix, c)
                ] or self.time_columns
            self.durations.units.titles = dict.fromkeys(self.time_columns, _unit_title(matrix.cell(corner)))
        else:
            before, after, time = map(table.column, NEEDED[kind])
            self.name_columns, self.time_columns = [before, after], [time]
        table.labels = [*self.name_columns, *self.machine_columns]
        self.rows = list(table.data(most // len(self.time_columns), f"rows of {kind}" if matrix else kind))

    def use(self) -> None:
        """Find the times' unit, and warn of other columns."""
        kinds = dict.fromkeys(self.time_columns, self._kind_of_time)
        if self.corner is None:
            self.durations.use(self.rows, [*self.table.labels, *kinds], kinds)
        else:
            roles = {self.corner: "from"} | dict.fromkeys(kinds, f"{self._noun} to")
            self.durations.use(self.rows, [*range(self.corner + 1), *kinds], kinds, roles)

    def cells(self) -> Iterator[Sequence[Cell]]:
        """From, to and time. A matrix has the first down its side, unless its corner reads "to \\ from"."""
        if self.corner is None:
            yield from ([(row, column) for column in (*self.name_columns, *self.time_columns)] for row in self.rows)
            return
        header = self.table.header
        is_turned = fold(header.cell(self.corner)).startswith("to")
        for row in self.rows:
            for column in self.time_columns:
                down, across, time = (row, self.corner), (header, column), (row, column)
                if not is_blank(text_of(time)) or is_forbidden(time):
                    yield (across, down, time) if is_turned else (down, across, time)

    def add(self, key: Key, cell: Cell) -> None:
        time = self.durations.time(*cell)
        known, first = self._seen.setdefault(key, (time, cell[0]))
        if known != time:
            raise InputError(f"{self.table.place(*cell)}: row {first.number} gives this {self._noun} another time")

    def times(self) -> dict[Key, float]:
        """All that were added."""
        self.durations.report_rounding()
        return {key: time for key, (time, _) in self._seen.items()}


def _is_remarks(sheet: Sheet, header: Row, column: int) -> bool:
    cells = (row.cell(column) for row in sheet.head if row.number > header.number)
    return meaning(header.cell(column), HEADERS) == "aside" and not any(map(is_duration, cells))


def _unit_title(corner: str) -> str:
    """Without the words of a corner such as "from / to"."""
    return re.sub(r"(?i)\b(from|to)\b|[/\\↓→]", " ", corner)
