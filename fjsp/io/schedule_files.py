"""Schedule files: CSV, and a workbook that also holds the work lists."""

import json
import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any, cast

from fjsp.io.layouts.labels import parse_label
from fjsp.io.layouts.options import Columns, ReadOptions
from fjsp.io.plan_clock import clock_shown
from fjsp.io.schedule_tables import CONTINUED, WORK_LISTS, schedule_rows, schedule_sheets
from fjsp.io.staging import replacing
from fjsp.io.tables.clock_texts import remembering
from fjsp.io.tables.columns import Table
from fjsp.io.tables.dates import Timing
from fjsp.io.tables.kinds import COLUMNS, TITLES, require_sheet
from fjsp.io.tables.legend import Legend
from fjsp.io.tables.moments import Moments
from fjsp.io.tables.sheet import Row
from fjsp.io.tables.source import open_source
from fjsp.io.tables.words import Names, fold, is_blank, is_number
from fjsp.io.tables.writing import unguard, write_csv
from fjsp.io.tables.xlsx import write_xlsx
from fjsp.model import limits
from fjsp.model.check import check_repairable
from fjsp.model.clock import Clock
from fjsp.model.errors import InputError, located, suggestion, warn
from fjsp.model.jobs import Ordered, Times, from_ordered
from fjsp.model.live.basis import basis_of
from fjsp.model.live.clocks import on_clock
from fjsp.model.prose import first_few
from fjsp.model.schedule import (
    DONE,
    DOWN,
    FINISHED,
    MARKS,
    ON_MACHINE,
    ORDERED,
    PLANNED,
    PROGRESS,
    REPLANNED,
    SETUP,
    STATUSES,
    TABLES,
    WORK,
    WORKED,
    Entry,
    Schedule,
)
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, on_grid, text, ticks

_MOST_ROWS = 3 * limits.OPERATIONS + 3 * limits.EVENTS + 2 * limits.JOBS
_OF_AN_EVENT: dict[str, type] = {"since": float, "unlisted": bool}
_TERMS: dict[str, dict[str, type]] = {
    PROGRESS: {"done": float, "machine": str, "left": float, "lot": float, "is_running": bool, "is_reported": bool},
    WORKED: {"family": str},
}
_SAMPLE = 60  # rows that show the clock
_START = re.compile(r'\{"start": "([^"]+)"')
_OF_WORK = frozenset((*WORK, SETUP))
_TIME = r"[0-9]{1,10}(?:\.(?:[0-9]{1,2}|[0-9]{4}))?"  # with three decimals, the point could part thousands
_OWN_NUMBERS = re.compile(rf"[1-9][0-9]{{0,5}} {_TIME} {_TIME}")


def read_schedule(
    path: str | Path,
    shop: Shop,
    *,
    encoding: str | None = None,
    dates: str | None = None,
    column: Columns = None,
    outdated: bool = False,
) -> Schedule:
    """Read a schedule of this shop, and check it. Breaches of a plant's rules, which a repair mends, get a warning.

    An `outdated` one may be for other orders and another start. It is put on the shop's clock, for `reschedule`.
    """
    schedule = parse_schedule(path, shop, encoding, dates, Legend(ReadOptions.of(column=column).named), outdated)
    if not outdated:
        with located(str(path)):
            check_repairable(shop, schedule, str(path))
    return schedule


def parse_schedule(
    path: str | Path,
    shop: Shop,
    encoding: str | None = None,
    dates: str | None = None,
    legend: Legend | None = None,
    outdated: bool = False,
) -> Schedule:
    sheet = require_sheet(open_source(path, encoding, legend), "schedule")

    def reader_on(clock: Clock) -> _Reader:
        return _Reader(Table(sheet, COLUMNS["schedule"], Timing(clock, dates), TITLES["schedule"]), shop)

    reader = reader_on(shop.clock)
    rows = list(reader.table.rows(list(reader.columns.values()), _MOST_ROWS, "rows"))
    clock = reader.clock_of(rows) if outdated else shop.clock
    reader = reader if clock == shop.clock else reader_on(clock)
    reader.learn_names(rows, outdated)
    entries = _on_machines(list(map(reader.entry, rows)), shop, sheet.place())
    reader.moments.durations.report_rounding()
    schedule = Schedule(_counted_from_one(entries, shop))
    with located(sheet.place()):
        basis_of(schedule)
        return on_clock(schedule, clock, shop.clock)


def start_of(path: str | Path, encoding: str | None) -> datetime | None:
    """Of the clock of a plan that was carried over. Any fault in the file is left to its reader."""
    with suppress(InputError, OSError, ValueError), warnings.catch_warnings(action="ignore"):
        sheet = require_sheet(open_source(path, encoding), "schedule")
        if "terms" in sheet.head[0].cells:
            found = (_START.match(cell) for row in sheet.rows() if TABLES in row.cells for cell in row.cells)
            return next((datetime.fromisoformat(start[1]) for start in found if start), None)
    return None


class _Reader:
    def __init__(self, table: Table, shop: Shop) -> None:
        self.table, self.moments, self.jobs = table, Moments(table), Names("job", shop.jobs)
        self.machines = Names("machine", (*shop.machines, *shop.groups))
        names = (*COLUMNS["schedule"], "start_at", "end_at", "status", "times", "terms")
        self.columns = {name: table.column(name) for name in names if name in table.meanings}
        continued = tuple(map(CONTINUED.format, ("times", "terms")))
        self.columns |= {title: at for at, title in enumerate(table.header.cells) if title.startswith(continued)}
        self._clock = remembering(table.timing.clock)
        self._own_columns = [*COLUMNS["schedule"], *("start_at", "end_at") * bool(self._clock.start), "status"]
        self._is_own_header = _has_own_header(table, self._own_columns)
        self._has_read_work = False  # the first such row goes the long way, which notes the columns' units
        self._plain_jobs = {job for job in shop.jobs if unguard(job) == job}
        self._plain_machines = {machine for machine in shop.machines if unguard(machine) == machine}
        table.labels = [self.columns["job"], self.columns["machine"]]
        if "start_at" in self.columns and shop.clock.start is None:
            warn(f"{table.sheet.place()}: the plan was made on a clock, and there is none now. Give --start and --unit")

    def clock_of(self, rows: Sequence[Row]) -> Clock:
        """The one that it was written on."""
        today, columns = self.table.timing.clock, self.columns
        for row in rows if "terms" in columns else ():
            if self.status(row) == TABLES and isinstance(terms := self._json(row, "terms"), dict) and "unit" in terms:
                with self.table.at(row, columns["terms"]):
                    return Clock(terms.get("start"), terms["unit"])
        pairs = []
        for row in rows[:: 1 + len(rows) // _SAMPLE] if today.start else ():
            for number, date in ((columns[name], columns.get(f"{name}_at")) for name in ("start", "end")):
                if date is not None and row.cell(date) and is_number(row.cell(number)):
                    pairs.append((self.moments.time(row, number), self.moments.time(row, date)))
        return clock_shown(today, pairs)

    def learn_names(self, rows: Sequence[Row], outdated: bool) -> None:
        """Those of the jobs that came by events and, in an outdated plan, of the jobs and machines that have gone."""
        for row in rows:
            if self.status(row) == ORDERED:
                self.jobs.add(self.name(row, "job"))
        for kind, names in (("job", self.jobs), ("machine", self.machines)) if outdated else ():
            for name in dict.fromkeys(self.name(row, kind) for row in rows):
                if name and not names.get(name):
                    names.add(name)

    def name(self, row: Row, column: str) -> str:
        cell = row.cell(self.columns[column])
        return unguard(cell) if self.table.sheet.delimiter else cell

    def status(self, row: Row) -> str:
        status = fold(row.cell(self.columns["status"])) if "status" in self.columns else PLANNED
        if status not in STATUSES:
            place = self.table.place(row, self.columns["status"])
            raise InputError(f"{place}: unknown status {status[:40]!r}. {suggestion(status, STATUSES)}")
        return status

    def entry(self, row: Row) -> Entry:
        entry = self._as_written(row) or self._in_any_form(row)
        self._has_read_work = self._has_read_work or entry.status in _OF_WORK
        return entry

    def _as_written(self, row: Row) -> Entry | None:
        """The quick way, for a row of work that stands just as `write_schedule` left it."""
        if not (self._is_own_header and self._has_read_work) or len(row.cells) < len(self._own_columns):
            return None
        job, number, machine, start, end, *dates, status = row.cells[: len(self._own_columns)]
        are_known = status in _OF_WORK and job in self._plain_jobs and machine in self._plain_machines
        if not (are_known and _OWN_NUMBERS.fullmatch(f"{number} {start} {end}")):
            return None
        first, last = float(start), float(end)
        if dates and not (self._is_beside(dates[0], first) and self._is_beside(dates[1], last)):
            return None
        return Entry(job, int(number), machine, first, last, status)

    def _is_beside(self, cell: str, time: float) -> bool:
        return cell.startswith(self._clock.stamp(time) or "\0")

    def _in_any_form(self, row: Row) -> Entry:
        table, columns, status = self.table, self.columns, self.status(row)
        with table.at(row, columns["job"]):
            has_none = status in (DOWN, REPLANNED, WORKED) or (status == TABLES and not row.cell(columns["job"]))
            job = "" if has_none else self.jobs.find(self.name(row, "job"))
        with table.at(row, columns["operation"]):
            cell = row.cell(columns["operation"])
            label = (
                parse_label(cell)
                if status in (*WORK, SETUP, ORDERED, PROGRESS) or (status in (FINISHED, DONE) and not is_blank(cell))
                else "0"
            )
        with table.at(row, columns["machine"]):
            has_one = status in (*ON_MACHINE, WORKED) or (status == DONE and row.cell(columns["machine"]))
            machine = self.machines.find(self.name(row, "machine")) if has_one else ""
        endless = status == DOWN and is_blank(row.cell(columns["end"])) and is_blank(row.cell(columns.get("end_at")))
        start, end = self._time(row, "start", status), NEVER if endless else self._time(row, "end", status)
        has_times = status == ORDERED or (status == FINISHED and row.cell(columns.get("times")))
        times = self._times(row) if has_times else self._state(row, status) if status in MARKS else None
        return Entry(job, _number(job, label), machine, start, end, status, times)

    def _time(self, row: Row, name: str, status: str) -> float:
        """The number counts. The date beside it must agree, or else the clock or one of the cells was changed."""
        table, column, beside = self.table, self.columns[name], self.columns.get(f"{name}_at")
        clock, cell = self._clock, row.cell(beside)
        if clock.start is None:
            is_plain = ":" not in row.cell(column)
            return (
                self.moments.durations.time(row, column, status == DONE) if is_plain else self.moments.time(row, column)
            )
        time = self.moments.time(row, beside if beside is not None and cell and not row.cell(column) else column)
        differs = cell and not cell.startswith(clock.stamp(time) or "\0")
        if (
            beside is not None
            and differs
            and abs(ticks(self.moments.time(row, beside)) - ticks(time)) > clock.ticks(60)
        ):
            raise InputError(
                f"{table.place(row, beside)}: it reads {cell}, but {name} {text(time)} is {clock.stamp(time)}. "
                "Give the --start and --unit that the plan was made with. To move the row, clear one of the two cells"
            )
        return time

    def _json(self, row: Row, name: str) -> Any:
        pieces = (row.cell(column) for title, column in self.columns.items() if title.startswith(name))
        try:
            return json.loads(" ".join(filter(None, pieces)) or "{}")
        except (ValueError, RecursionError):
            return None

    def _state(self, row: Row, status: str) -> Times | None:
        """The terms of a mark that has no times."""
        terms = self._json(row, "terms")
        with self.table.at(row, self.columns.get("terms")):
            kinds = _TERMS.get(status, _OF_AN_EVENT)
            fits = isinstance(terms, dict) and (status != WORKED or "family" in terms)
            if not fits or not all(_is_a(kinds.get(name), value) for name, value in terms.items() if status != TABLES):
                raise InputError(f"these are not the terms of a `{status}` row. Take the plan as it was written")
        if terms.get("machine"):
            terms["machine"] = self.machines.get(terms["machine"]) or terms["machine"]
        return Ordered({}, terms) if terms or status in (PROGRESS, TABLES) else None

    def _times(self, row: Row) -> Times:
        times, terms = self._json(row, "times"), self._json(row, "terms")
        with self.table.at(row, self.columns.get("times")):
            if not times or not isinstance(times, dict):
                raise InputError('an ordered operation needs its times, written like {"M1": 3, "M2": 4}')
            times = {self.machines.find(machine): on_grid(time) for machine, time in times.items()}
        with self.table.at(row, self.columns.get("terms")):
            if not isinstance(terms, dict):
                raise InputError('an order\'s terms are written like {"due": 30, "weight": 2}')
            Shop({"the order": from_ordered([Ordered(times, terms)])})
        return Ordered(times, terms)


def _is_a(kind: type | None, value: object) -> bool:
    if kind is float:
        return type(value) in (int, float) and abs(cast(float, value)) <= max(limits.TIME, limits.QUANTITY)
    return type(value) is kind


def _has_own_header(table: Table, columns: list[str]) -> bool:
    """With no caption, sheet name or option that could give the times another unit, and no decimal comma."""
    sheet, count = table.sheet, len(columns)
    is_bare = table.header.number == 1 and not sheet.legend.named and sheet.name in (None, "schedule")
    return is_bare and sheet.delimiter in (None, ",") and table.header.cells[:count] == columns


def _on_machines(entries: list[Entry], shop: Shop, place: str) -> list[Entry]:
    """A plan that took a group for one machine has its work on the group's first, and its downtime on all."""
    if named := sorted({entry.machine for entry in entries} & shop.groups.keys()):
        warn(f"{place}: work on the group {first_few(named, 5)} is taken to be on its first machine")
    machines = (shop.members(entry.machine)[: None if entry.status == DOWN else 1] for entry in entries)
    return [e._replace(machine=m) for e, own in zip(entries, machines, strict=True) for m in own] if named else entries


def _counted_from_one(entries: list[Entry], shop: Shop) -> tuple[Entry, ...]:
    """A plan from elsewhere may count operations from 0, or 10, 20, 30 as its routings do."""
    if any(entry.status == TABLES for entry in entries):
        return tuple(entries)
    numbers: dict[str, set[int]] = {}
    for entry in entries:
        if entry.status in WORK:
            numbers.setdefault(entry.job, set()).add(entry.operation)
    places: dict[tuple[str, int], int] = {}
    from_zero = all(0 in found for found in numbers.values())
    for job, found in numbers.items():
        if len(found) == len(shop.jobs.get(job, ())) and all(number % 5 == 0 for number in found):
            places |= {(job, number): place for place, number in enumerate(sorted(found), 1)}
        elif from_zero:
            places |= {(job, number): number + 1 for number in found}

    def counted(entry: Entry) -> Entry:
        names_one = entry.status in (*WORK, SETUP) or (entry.status == FINISHED and entry.operation > 0)
        return entry._replace(operation=places[entry[:2]]) if names_one and entry[:2] in places else entry

    return tuple(map(counted, entries))


def _number(job: str, label: str) -> int:
    """In a plan typed by hand, O23 is the third operation of job 2."""
    digits, own = label.lstrip("o"), "".join(filter(str.isdigit, job))
    joined = label.startswith("o") and digits.startswith(own) and digits != own
    return int(digits.removeprefix(own) if joined else digits)


def write_schedule(path: str | Path, shop: Shop, schedule: Schedule, before: Schedule | None = None) -> None:
    """Check the schedule, and write it as CSV or xlsx. With `before`, a workbook also lists what changed."""
    check_repairable(shop, schedule, str(path))
    with replacing(Path(path)) as scratch:
        write_checked(scratch, shop, schedule, before)


def write_checked(path: Path, shop: Shop, schedule: Schedule, before: Schedule | None = None) -> None:
    """A schedule that has passed the check already."""
    if path.suffix.lower() == ".xlsx":
        write_xlsx(path, schedule_sheets(shop, schedule, before), paged=WORK_LISTS)
    else:
        write_csv(path, schedule_rows(schedule, shop.clock))
