"""The columns that report progress, in the `progress` table or in the shop."""

from collections import Counter
from collections.abc import Callable, Container, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from fjsp.io.plant.terms import left_out, pieces
from fjsp.io.plant.worker_cells import names_nobody
from fjsp.io.tables.columns import refuse_faulty
from fjsp.io.tables.dates import parse_moment
from fjsp.io.tables.moments import Moments
from fjsp.io.tables.progress_words import (
    DONE,
    END,
    IS_BEGUN,
    IS_DROPPED,
    LEFT,
    REMAINING,
    START,
    STATE_WORDS,
    STATUS,
    TICKS,
    letters,
    state_of,
)
from fjsp.io.tables.sheet import FaultyCell, Row
from fjsp.io.tables.units import is_duration
from fjsp.io.tables.words import fold, is_blank, is_infinite, is_number
from fjsp.model import limits
from fjsp.model.errors import InputError, located, nearest, warn
from fjsp.model.jobs import WORKER
from fjsp.model.progress import IS_DONE, IS_OPEN, IS_RUNNING, Progress
from fjsp.model.prose import first_few

Said = dict[str, Any]  # what a row reports, by field
_HOLDS = {
    STATUS: "statuses such as done, running or open",
    DONE: "numbers of pieces",
    LEFT: "numbers of pieces",
    REMAINING: "durations",
    START: "moments",
    END: "moments",
}


class Reports:
    """What a table's rows say, by row number. A column that holds other things is left out, unless it is `sure`."""

    def __init__(self, moments: Moments, rows: Sequence[Row], sure: Container[int]) -> None:
        self.moments, self.table, self.rows, self.sure = moments, moments.table, rows, sure
        self.said: dict[int, Said] = {row.number: {} for row in rows}

    def read(self, field: str, columns: Sequence[int], rows: Sequence[Row] | None = None) -> None:
        """A moment's day and its time of day may have a column each."""
        rows = self.rows if rows is None else rows
        if len(columns) > 1 + (field in (START, END)):
            self._refuse_second(field, columns[-1])
        if field == DONE and columns and self._are_ticks(columns[0]):
            self._read_ticks(columns[0])
        elif columns := [column for column in columns if self._fits(field, column, rows)]:
            refuse_faulty(self.table.sheet, rows, columns, self.table.header)
            if field in (START, END):
                self._read_moments(field, columns, rows)
            else:
                self._read_values(field, columns[0], rows)

    def read_workers(self, column: int) -> None:
        """As they are written. A name alone reports nothing, since it may only say whom the work is meant for."""
        for row in (row for row in self.rows if self.said[row.number]):
            if not (names_nobody(cell := row.cell(column)) or isinstance(cell, FaultyCell)):
                self.said[row.number][WORKER] = cell[: limits.NAME_LENGTH]

    def _read_values(self, field: str, column: int, rows: Sequence[Row]) -> None:
        value = self._reader(field)
        known: dict[tuple[type, str], object] = {}  # by cell. Durations keep their own, as a row may give their unit
        for row in rows:
            key = type(cell := row.cell(column)), cell
            if key not in known or field == REMAINING:
                known[key] = None if _is_empty(field, cell) else value(row, column)
            if known[key] is not None:
                self.said[row.number][field] = known[key]

    def _refuse_second(self, field: str, column: int) -> None:
        raise InputError(
            f"{self.table.place(self.table.header, column)}: a second column for the {field.replace('_', ' ')}. "
            f"Leave one out, as with {self.table.flag_to_ignore(column)}"
        )

    def _reader(self, field: str) -> Callable[[Row, int], object]:
        if field == STATUS:
            return self._status
        if field == REMAINING:
            return self.moments.durations.time
        return lambda row, column: pieces(self.table, row, column)

    def _fits(self, field: str, column: int, rows: Sequence[Row]) -> bool:
        """Mostly, by its cells or by its distinct words, so that a slip is reported as one."""
        counts = Counter([row.cell(column) for row in rows])
        cells = Counter({cell: count for cell, count in counts.items() if not _is_empty(field, cell)})
        fitting = [cell for cell in cells if self._is_of_its_kind(field, cell)]
        if column in self.sure or 2 * sum(map(cells.__getitem__, fitting)) > cells.total() or not cells:
            return True
        if 2 * len(fitting) > len(cells):
            return True
        cause = (
            f"it holds {first_few([cell[:30] for cell in cells if cell not in fitting], 3)}, and not {_HOLDS[field]}"
        )
        if field in (START, END) and self.moments.clock.start is None:
            cause += ". Dates need --start"
        left_out(self.table, column, InputError(f"{self.table.place(self.table.header, column)}: {cause}"), False)
        return False

    def _is_of_its_kind(self, field: str, cell: str) -> bool:
        if field == STATUS:
            return bool(state_of(cell) or get_close_matches(letters(cell), STATE_WORDS, 1, 0.88))
        if field in (DONE, LEFT):
            return is_number(cell.split()[0]) and "%" not in cell and ":" not in cell
        if field == REMAINING or self.moments.clock.start is None:
            return is_duration(cell)
        try:
            return is_duration(cell) or bool(parse_moment(cell, "dmy"))
        except InputError:
            return not isinstance(cell, FaultyCell)

    def _are_ticks(self, column: int) -> bool:
        cells = set(map(fold, {row.cell(column) for row in self.rows})) - {"", "-"}
        return bool(cells) and cells <= TICKS.keys()

    def _read_ticks(self, column: int) -> None:
        for row in self.rows:
            if state := TICKS.get(fold(row.cell(column))):
                self.said[row.number].setdefault(STATUS, state)

    def _status(self, row: Row, column: int) -> str:
        state, cell = state_of(row.cell(column)), row.cell(column)[:40]
        if state not in (None, IS_DROPPED):
            return state
        cause = f"unknown status {cell!r}.{nearest(cell, STATE_WORDS)} Write done, running or open"
        cause = f"work that is {cell!r} cannot be planned. Take it out of the tables" if state else cause
        ignore = self.table.flag_to_ignore(column)
        raise InputError(f"{self.table.place(row, column)}: {cause}. If the column is no progress, pass {ignore}")

    def _read_moments(self, field: str, columns: Sequence[int], rows: Sequence[Row]) -> None:
        moments = self.moments

        def has_days(column: int) -> bool:
            filled = (row for row in rows if not _is_empty(field, row.cell(column)))
            return any((written := moments.written(row, column)) is None or written.day for row in filled)

        day, *hours = sorted(columns, key=lambda column: not has_days(column))
        if hours and has_days(hours[0]):
            self._refuse_second(field, hours[0])
        for row in (row for row in rows if not _is_empty(field, row.cell(day))):
            time, written = moments.time(row, day), moments.written(row, day)
            if hours and not is_blank(row.cell(hours[0])):
                self.said[row.number][field] = moments.time(row, hours[0], day_of=time)
            elif written and written.seconds is None:
                moments.warn_once("day", row, day, f"a day with no time shows that there was a {field}, but not when")
                self.said[row.number][field] = None
            else:
                self.said[row.number][field] = time


def _is_empty(field: str, cell: str) -> bool:
    """An export may write no date as 00.00.0000."""
    is_none = is_blank(cell) and not is_infinite(cell)
    return is_none or (field in (START, END) and len(cell) >= 8 and not cell.strip("0.-/: "))


def progress_of(job: str, operation: str, said: Mapping[str, Any], quantity: float | None, place: str) -> Progress:
    """A moment that is None is known only by its day."""
    fields = dict(said)
    status, left = fields.pop(STATUS, None), fields.pop(LEFT, None)
    if status == IS_BEGUN:  # its moments are those of the part that is done
        status = IS_OPEN
    elif status is None and fields.get(END, 0) is None:
        status = IS_DONE
    elif status is None and fields.get(START, 0) is None and END not in fields:
        status = IS_RUNNING
    with located(place):
        if left is not None and DONE not in fields and status != IS_DONE:
            fields[DONE] = _done(job, left, quantity)
        return Progress(job, operation, status, **fields, place=place)


def _done(job: str, left: float, quantity: float | None) -> float:
    if quantity is None:
        raise InputError(f"the quantity of {job} is not known, so the pieces that remain do not show how many are done")
    if not 0 <= left <= quantity:
        raise InputError(f"{left:g} pieces remain, but the quantity of {job} is {quantity:g}")
    return quantity - left


def report_begun(reports: Reports) -> None:
    """Of work that has begun, with no word of how far it is."""
    unmeasured = (n for n, said in reports.said.items() if said.keys().isdisjoint((DONE, LEFT, REMAINING)))
    if rows := [number for number in unmeasured if reports.said[number].get(STATUS) == IS_BEGUN]:
        warn(
            f"{reports.table.sheet.place(rows[0])}: work that is paused, partly confirmed or being set up is open, and "
            f"with no pieces done all of it is planned, as in {len(rows)} row(s) in all"
        )
