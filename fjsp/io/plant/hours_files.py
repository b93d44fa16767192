"""The tables of shifts and of closed times."""

from contextlib import suppress
from dataclasses import replace

from fjsp.io.plant.machine_files import RowMachines
from fjsp.io.tables.columns import Table
from fjsp.io.tables.dates import Timing, parse_moment
from fjsp.io.tables.moments import Moments
from fjsp.io.tables.plant_words import NEEDED, WORDS
from fjsp.io.tables.sheet import Row, Sheet
from fjsp.io.tables.words import fold, is_blank
from fjsp.model import limits
from fjsp.model.clock import DAYS
from fjsp.model.errors import InputError, located, warn
from fjsp.model.hours import Closed, Shift, refuse_overlap, weekdays
from fjsp.model.shop import Shop

_LONGEST_SHIFT = 18  # hours. Longer ones get a warning, but for a whole day


def with_shifts(shop: Shop, sheet: Sheet, timing: Timing) -> Shop:
    table, (days, start, end), rows, machines = _open(shop, sheet, "shifts", timing, limits.SHIFTS)
    if rows and timing.clock.start is None:
        return _without(shop, sheet, f"{sheet.place()}: shifts need the moment of time 0. Give --start and --unit")
    shifts: dict[str, list[Shift]] = {}
    moments, overtime = Moments(table), []
    for row in rows:
        when = _days(moments, row, days)
        hours, machine = [_time_of_day(table, row, column) for column in (start, end)], machines.of(row)
        with table.at(row):
            shift = Shift(when, hours[0], hours[1], machine)
            _question_length(shift, table.place(row, end))
            if shift.day:
                overtime.append(shift)
                continue
            shifts.setdefault(machine, []).append(shift)
            limits.within(len(shifts[machine]), 200, "shifts for one machine")
            refuse_overlap(tuple(shifts[machine]))
    with located(sheet.place()):
        return replace(shop, shifts=[*(shift for own in shifts.values() for shift in own), *overtime])


def _days(moments: Moments, row: Row, column: int) -> str:
    """Days of the week as they are written, or a date as ISO 8601 writes it."""
    table, cell = moments.table, row.cell(column)
    with suppress(InputError):
        weekdays(cell)
        return str(cell)
    written = moments.written(row, column)
    if written is None or written.day is None:
        with table.at(row, column):
            weekdays(cell)
        return str(cell)
    moments.time(row, column)  # which questions a date that is years away
    with table.at(row, column):
        if written.seconds:
            raise InputError("give the day alone. Its hours stand in from and until")
        if (named := fold(cell)[:3].title()) in DAYS and named != DAYS[written.day.weekday()]:
            raise InputError(f"{written.day.date()} is a {DAYS[written.day.weekday()]}, and no {named}")
    return written.day.date().isoformat()


def with_closed(shop: Shop, sheet: Sheet, timing: Timing) -> Shop:
    table, (start, end), rows, machines = _open(shop, sheet, "closed", timing, limits.CLOSED)
    moments, closed = Moments(table), []
    try:
        for row in rows if timing.clock.start is None else ():
            moments.written(row, start)
    except InputError as error:
        return _without(shop, sheet, str(error))
    for row in rows:
        first, last = _span(moments, row, start, end, bool(shop.workers))
        if last <= first:
            raise InputError(f"{table.place(row, end)}: it must be after {row.cell(start)}")
        machine = machines.of(row)
        closed += [Closed(max(0.0, first), last, machine)] if last > 0 else []
    moments.durations.report_rounding()
    with located(sheet.place()):
        return replace(shop, closed=closed)


def _open(
    shop: Shop, sheet: Sheet, kind: str, timing: Timing, most: int
) -> tuple[Table, list[int], list[Row], RowMachines]:
    table = Table(sheet, NEEDED[kind], timing, WORDS[kind])
    columns, machines = [table.column(name) for name in NEEDED[kind]], RowMachines(table, shop)
    machines.take_workers(rows := list(table.data(most, f"rows of {kind}")))
    machines.refuse_untitled(rows, columns)
    table.labels = machines.columns
    table.check_use(rows, columns + machines.columns)
    return table, columns, rows, machines


def _question_length(shift: Shift, place: str) -> None:
    """8:00 to 4:30 is more often an afternoon's end on a 12-hour clock than a night's."""
    start, end = (int(time[:2]) + int(time[3:5]) / 60 for time in (shift.start, shift.end))
    hours = (end - start) % 24
    afternoon = end < start < end + 12 and start < 13 and end >= 1
    if afternoon or _LONGEST_SHIFT <= hours < 23.5:
        offer = f" If it ends at {int(end) + 12}{shift.end[2:]}, write that" * afternoon
        warn(f"{place}: the shift {shift} lasts {hours:.3g} hours.{offer}".removesuffix("."))


def _without(shop: Shop, sheet: Sheet, cause: str) -> Shop:
    """A file that was asked for must be used. A workbook runs without the sheet."""
    if sheet.name is None:
        raise InputError(cause)
    warn(f"{cause}. The sheet is not used")
    return shop


def _time_of_day(table: Table, row: Row, column: int) -> str:
    cell = row.cell(column)
    with table.at(row, column):
        written = parse_moment(f"{cell}:00" if cell.isdigit() and len(cell) < 3 else cell, None)
        if written is None or written.day or written.seconds is None:
            raise InputError(f"{cell[:40]!r} is no time of day such as 06:00")
    minutes, seconds = divmod(round(written.seconds), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + f":{seconds:02}" * bool(seconds)


def _span(moments: Moments, row: Row, start: int, end: int, has_workers: bool) -> tuple[float, float]:
    """Days with no time are closed in whole. With no end, that is the one day."""
    first, written = moments.time(row, start), moments.written(row, start)
    if is_blank(row.cell(end)):
        if written is None or written.seconds is not None:
            raise InputError(
                f"{moments.table.place(row, end)}: with no end, the machine{' or worker' * has_workers} has no open "
                "time left. Give one. For a machine that is lost for good, add a breakdown"
                + ", and for a worker an absence"
                * has_workers
            )
        return first, moments.time(row, start, end_of_day=True)
    until = moments.written(row, end)
    whole_day = until is not None and until.seconds is None
    if whole_day and until != written:
        moments.warn_once("whole", row, end, "a day with no time is closed in whole. Else add a time, such as 00:00")
    return first, moments.time(row, end, end_of_day=whole_day, day_of=first)
