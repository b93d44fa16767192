"""A table's cells read as moments: plain numbers or, with a clock, dates and times."""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from functools import cached_property

from fjsp.io.tables.columns import Table
from fjsp.io.tables.dates import Written, order_shown, parse_moment
from fjsp.io.tables.durations import Durations
from fjsp.io.tables.sheet import DateCell, Row
from fjsp.io.tables.words import is_number
from fjsp.model.clock import UNITS
from fjsp.model.errors import InputError, warn
from fjsp.model.time import from_ticks, on_grid

_SERIAL_ZERO = datetime(1899, 12, 30)  # from which a spreadsheet counts days
_FAR, _STEP = timedelta(731), timedelta(400)
_LONG_NUMBER = re.compile(r"(?!9+$|10+$)[0-9]{7,}")  # a date or a timestamp, and no round figure for "never"
_JOINED_DATES = ("%d%m%Y", "%m%d%Y", "%y%m%d", "%d%m%y", "%m%d%y")


class Moments:
    def __init__(self, table: Table, durations: Durations | None = None, may_be_a_plan: bool = True) -> None:
        """A plan's own starts and ends are what they are. Other moments are questioned where they look like a slip."""
        self._of_a_plan = ("start", "end") if may_be_a_plan else ()
        self.table, self.clock, self.durations = table, table.timing.clock, durations or Durations(table)
        self._warned: set[tuple[str, int]] = set()
        self._span: tuple[datetime, datetime] | None = None

    def written(self, row: Row, column: int) -> Written | None:
        """None for a plain number."""
        cell = row.cell(column)
        if is_number(cell) and not (len(cell) == 8 and cell.isdigit() and self._has_only_dates(column)):
            return None
        with self.table.at(row, column):
            order = self.table.timing.order or (self._order if self.clock.start else order_shown(cell) or "dmy")
            written = parse_moment(cell, order)
            if written and self.clock.start is None:
                raise InputError(
                    f"{cell[:40]!r} is a date or a time of day. Give the moment of time 0 with --start and --unit, "
                    "or give times as plain numbers"
                )
        return written and written._replace(seconds=None) if isinstance(cell, DateCell) else written

    def time(self, row: Row, column: int, *, end_of_day: bool = False, day_of: float | None = None) -> float:
        """It is negative before the start. A bare time of day is taken only with `day_of`, on that time's day."""
        written, start = self.written(row, column), self.clock.start
        if written is None or start is None:
            self._refuse_serial(row, column)
            time = self.durations.time(row, column, signed=True)
            self._refuse_far_number(row, column, time)
            return time
        day, seconds = written
        with self.table.at(row, column):
            if day is None and day_of is None:
                raise InputError(f"{row.cell(column)!r} needs its date, as in {self.clock.stamp(0)}")
            day = day or (self.clock.moment(day_of or 0) or start).replace(hour=0, minute=0, second=0)
            seconds = 86_400 * end_of_day if seconds is None else seconds
            time = from_ticks(self.clock.ticks((day - start).total_seconds() + seconds))
            on_grid(abs(time))
        self._refuse_far_date(row, column, day)
        self.table.note_unit(column, "dates")
        if end_of_day and written.seconds == 0:
            self.warn_once("midnight", row, column, "00:00 is the start of that day. For its end, leave out the time")
        return time

    def warn_once(self, kind: str, row: Row, column: int, message: str) -> None:
        if (kind, column) not in self._warned:
            self._warned.add((kind, column))
            warn(f"{self.table.place(row, column)}: {message}")

    def _is_questioned(self, column: int) -> bool:
        of_a_plan = self.table.meanings[column] in (*self._of_a_plan, "start_at", "end_at")
        return self.clock.start is not None and not (of_a_plan or self.table.timing.allows_far)

    def _refuse_far_date(self, row: Row, column: int, day: datetime) -> None:
        """Unless other dates lead up to it, as in a list of many years' holidays."""
        start, cell = self.clock.start, row.cell(column)
        if start is None or abs(day - start) <= _FAR or not self._is_questioned(column):
            return
        first, last = self._unbroken_span(start)
        if not first <= day <= last:
            order = ", or --dates ymd if the year comes first" * bool(re.match(r"\d\d\W\w+\W\d\d\b", cell))
            raise InputError(
                f"{self.table.place(row, column)}: {cell[:40]!r} is read as {day.date()}, which is years from the "
                f"start on {start.date()}. Correct it. Pass --dates far if it is meant{order}"
            )

    def _unbroken_span(self, start: datetime) -> tuple[datetime, datetime]:
        """Around the start: as far as the table's dates follow one another by at most about a year."""
        if self._span is None:
            days, order = {start}, self.table.timing.order or self._order
            for cell in self._cells:
                with suppress(InputError):
                    days |= {written.day} if (written := parse_moment(cell, order)) and written.day else set()
            first = last = start
            for day in sorted(days, key=lambda day: abs(day - start)):
                if first - _STEP <= day <= last + _STEP:
                    first, last = min(first, day), max(last, day)
            self._span = first, last
        return self._span

    def _refuse_far_number(self, row: Row, column: int, time: float) -> None:
        """Such as 15012027, or 270115, which are dates with no separators."""
        cell, start = row.cell(column), self.clock.start
        if start is None or not self._is_questioned(column) or len(cell) < 5:
            return
        is_far = abs(time) * UNITS[self.clock.unit or "min"] > _FAR.total_seconds()
        if (is_far and _LONG_NUMBER.fullmatch(cell)) or column in self._columns_like_dates:
            raise InputError(
                f"{self.table.place(row, column)}: {cell} could be a date, or the time {self.clock.stamp(time)}. "
                "Write a date like 2027-01-08. Pass --dates far if the time is meant"
            )

    @cached_property
    def _columns_like_dates(self) -> set[int]:
        """Those whose numbers could all be dates near the start, in one order and with no separators."""
        start = self.clock.start or _SERIAL_ZERO

        def is_near(cell: str, pattern: str) -> bool:
            size = 8 if "%Y" in pattern else 6
            with suppress(ValueError):
                fits = cell.isdigit() and size - 1 <= len(cell) <= size
                return fits and abs(datetime.strptime(cell.zfill(size), pattern) - start) <= _STEP
            return False

        return {
            column
            for column, cells in self._numbers.items()
            if any(all(is_near(cell, pattern) for cell in cells) for pattern in _JOINED_DATES)
        }

    def _refuse_serial(self, row: Row, column: int) -> None:
        cell, of_a_plan = row.cell(column), self.table.meanings[column] in self._of_a_plan
        if self.clock.start and not of_a_plan and is_number(cell) and column in self._serial_columns:
            number = float(cell.replace(",", "."))
            raise InputError(
                f"{self.table.place(row, column)}: {cell} could be a spreadsheet's number for the date "
                f"{_SERIAL_ZERO + timedelta(number):%Y-%m-%d}, or the time {self.clock.stamp(number)}. Write a date"
            )

    @cached_property
    def _numbers(self) -> dict[int, set[str]]:
        found: dict[int, set[str]] = {}
        for row in self.table.sheet.rows():
            for column, cell in enumerate(row.cells if row.number > self.table.header.number else ()):
                if is_number(cell):
                    found.setdefault(column, set()).add(cell)
        return found

    @cached_property
    def _serial_columns(self) -> set[int]:
        """Those whose numbers are all what a spreadsheet stores for dates near the start."""
        days = ((self.clock.start or _SERIAL_ZERO) - _SERIAL_ZERO).days
        near = range(days - 400, days + 800)
        return {c for c, cells in self._numbers.items() if all(float(x.replace(",", ".")) // 1 in near for x in cells)}

    @cached_property
    def _compact_columns(self) -> set[int]:
        def is_date(cell: str) -> bool:
            return (
                len(cell) == 8 and "20000101" <= cell < "21" and "01" <= cell[4:6] <= "12" and "01" <= cell[6:] <= "31"
            )

        return {column for column, cells in self._numbers.items() if all(map(is_date, cells))}

    def _has_only_dates(self, column: int) -> bool:
        """Such as 20270108. With no clock, an event's or a closure's number is a time, as it always is in a plan."""
        times = self._of_a_plan if self.clock.start else ("start", "end", "time", "from", "until")
        return self.table.meanings[column] not in times and column in self._compact_columns

    @cached_property
    def _cells(self) -> list[str]:
        """All that could be dates."""
        table = self.table
        rows = (row for row in table.sheet.rows() if row.number > table.header.number)
        cells = {cell for row in rows for column, cell in enumerate(row.cells) if column not in table.labels}
        return sorted(cell for cell in cells if len(cell) > 5)

    @cached_property
    def _order(self) -> str | None:
        """The order of day and month that the table's other cells show."""
        shown = {order: cell for cell in self._cells if (order := order_shown(cell))}
        if len(shown) > 1:
            raise InputError(f"the table has both the day first and the month first, in {' and '.join(shown.values())}")
        return next(iter(shown), None)
