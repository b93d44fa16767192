"""Schedule files: CSV, and a workbook that also holds the work lists."""

import re
import warnings
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from fjsp.io.layouts.options import Columns, ReadOptions
from fjsp.io.schedule_reader import ScheduleReader
from fjsp.io.schedule_tables import LISTS, schedule_rows, schedule_sheets
from fjsp.io.staging import replacing
from fjsp.io.tables.columns import Table
from fjsp.io.tables.dates import Timing
from fjsp.io.tables.kinds import COLUMNS, TITLES, require_sheet
from fjsp.io.tables.legend import Legend
from fjsp.io.tables.source import open_source
from fjsp.io.tables.writing import write_csv
from fjsp.io.tables.xlsx import write_xlsx
from fjsp.model import limits
from fjsp.model.check import check_repairable
from fjsp.model.clock import Clock
from fjsp.model.errors import InputError, located, warn
from fjsp.model.live.basis import basis_of
from fjsp.model.live.clocks import on_clock
from fjsp.model.prose import first_few
from fjsp.model.schedule import (
    DOWN,
    FINISHED,
    SETUP,
    TABLES,
    WORK,
    Entry,
    Schedule,
)
from fjsp.model.shop import Shop

_MOST_ROWS = 3 * limits.OPERATIONS + 3 * limits.EVENTS + 2 * limits.JOBS
_START = re.compile(r'\{"start": "([^"]+)"')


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

    def reader_on(clock: Clock) -> ScheduleReader:
        return ScheduleReader(Table(sheet, COLUMNS["schedule"], Timing(clock, dates), TITLES["schedule"]), shop)

    reader = reader_on(shop.clock)
    rows = list(reader.table.data(_MOST_ROWS, "rows"))
    reader.table.check_use(rows, reader.used_columns(rows, outdated))
    if outdated and not rows:  # or else every job would look new
        raise InputError(f"{sheet.place()}: the plan has no rows. To plan from nothing, use `solve`")
    clock = reader.clock_of(rows) if outdated else shop.clock
    reader = reader if clock == shop.clock else reader_on(clock)
    reader.learn_names(rows, outdated)
    entries = _on_machines(list(map(reader.entry, rows)), shop, sheet.place())
    reader.moments.durations.report_rounding()
    schedule = Schedule(_counted_from_one(entries, shop))
    with located(sheet.place()):
        basis_of(schedule)
        return on_clock(schedule, clock, shop.clock)


def has_dates(path: str | Path, encoding: str | None) -> bool:
    with warnings.catch_warnings(action="ignore"):
        head = require_sheet(open_source(path, encoding), "schedule").head
    return any(":" in cell and "{" not in cell for row in head for cell in row.cells)


def start_of(path: str | Path, encoding: str | None) -> datetime | None:
    """Of the clock of a plan that was carried over. Any fault in the file is left to its reader."""
    with suppress(InputError, OSError, ValueError), warnings.catch_warnings(action="ignore"):
        sheet = require_sheet(open_source(path, encoding), "schedule")
        if "terms" in sheet.head[0].cells:
            found = (_START.match(cell) for row in sheet.rows() if TABLES in row.cells for cell in row.cells)
            return next((datetime.fromisoformat(start[1]) for start in found if start), None)
    return None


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


def write_schedule(path: str | Path, shop: Shop, schedule: Schedule, before: Schedule | None = None) -> None:
    """Check the schedule, and write it as CSV or xlsx. With `before`, a workbook also lists what changed."""
    check_repairable(shop, schedule, str(path))
    with replacing(Path(path)) as scratch:
        write_checked(scratch, shop, schedule, before)


def write_checked(path: Path, shop: Shop, schedule: Schedule, before: Schedule | None = None) -> None:
    """A schedule that has passed the check already."""
    if path.suffix.lower() == ".xlsx":
        write_xlsx(path, schedule_sheets(shop, schedule, before), paged=LISTS)
    else:
        write_csv(path, schedule_rows(schedule, shop.clock, workers=shop.workers))
