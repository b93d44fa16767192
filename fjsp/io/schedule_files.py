"""Schedule files: CSV, and a workbook that also holds the work lists."""

import json
from collections.abc import Sequence
from pathlib import Path

from fjsp.io.layouts.labels import parse_label
from fjsp.io.staging import replacing
from fjsp.io.tables.columns import Table
from fjsp.io.tables.kinds import COLUMNS, require_sheet
from fjsp.io.tables.sheet import Row
from fjsp.io.tables.source import open_source
from fjsp.io.tables.words import Names, fold, is_blank
from fjsp.io.tables.writing import unguard, write_csv, write_xlsx
from fjsp.model import limits
from fjsp.model.check import check
from fjsp.model.errors import InputError, located, suggestion
from fjsp.model.measures import changes
from fjsp.model.schedule import DOWN, ORDERED, PLANNED, STATUSES, WORK, Entry, Schedule, by_machine
from fjsp.model.shop import Operation, Shop
from fjsp.model.time import NEVER, difference, on_grid

_MOST_ROWS = 2 * limits.OPERATIONS + 2 * limits.EVENTS


def read_schedule(path: str | Path, shop: Shop, *, encoding: str | None = None) -> Schedule:
    """Read a schedule of this shop, and check that it is feasible."""
    schedule = parse_schedule(path, shop, encoding)
    with located(str(path)):
        check(shop, schedule)
    return schedule


def parse_schedule(path: str | Path, shop: Shop, encoding: str | None = None) -> Schedule:
    reader = _Reader(Table(require_sheet(open_source(path, encoding), "schedule"), COLUMNS["schedule"]), shop)
    rows = list(reader.table.rows(list(reader.columns.values()), _MOST_ROWS, "rows"))
    for row in rows:
        if reader.status(row) == ORDERED:
            reader.jobs.add(reader.name(row, "job"))
    schedule = Schedule(_counted_from_one(list(map(reader.entry, rows)), shop))
    reader.table.report_rounding()
    return schedule


class _Reader:
    def __init__(self, table: Table, shop: Shop) -> None:
        self.table, self.jobs, self.machines = table, Names("job", shop.jobs), Names("machine", shop.machines)
        names = (*COLUMNS["schedule"], "status", "times")
        self.columns = {name: table.column(name) for name in names if name in table.meanings}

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
        table, columns, status = self.table, self.columns, self.status(row)
        with table.at(row, columns["job"]):
            job = "" if status == DOWN else self.jobs.find(self.name(row, "job"))
        with table.at(row, columns["operation"]):
            label = parse_label(row.cell(columns["operation"])) if status in (*WORK, ORDERED) else "0"
        with table.at(row, columns["machine"]):
            machine = self.machines.find(self.name(row, "machine")) if status in (*WORK, DOWN) else ""
        endless = status == DOWN and is_blank(row.cell(columns["end"]))
        start, end = table.time(row, columns["start"]), NEVER if endless else table.time(row, columns["end"])
        times = self._times(row) if status == ORDERED else None
        return Entry(job, _number(job, label), machine, start, end, status, times)

    def _times(self, row: Row) -> Operation:
        column = self.columns.get("times")
        with self.table.at(row, column):
            try:
                times = json.loads(row.cell(column)) if column is not None else None
            except (ValueError, RecursionError):
                times = None
            if not times or not isinstance(times, dict):
                raise InputError('an ordered operation needs its times, written like {"M1": 3, "M2": 4}')
            return {self.machines.find(machine): on_grid(time) for machine, time in times.items()}


def _counted_from_one(entries: list[Entry], shop: Shop) -> tuple[Entry, ...]:
    """A plan from elsewhere may count operations from 0, or 10, 20, 30 as its routings do."""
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
    return tuple(
        entry._replace(operation=places[entry[:2]]) if entry.status in WORK and entry[:2] in places else entry
        for entry in entries
    )


def _number(job: str, label: str) -> int:
    """In a plan typed by hand, O23 is the third operation of job 2."""
    digits, own = label.lstrip("o"), "".join(filter(str.isdigit, job))
    joined = label.startswith("o") and digits.startswith(own) and digits != own
    return int(digits.removeprefix(own) if joined else digits)


def write_schedule(path: str | Path, shop: Shop, schedule: Schedule, before: Schedule | None = None) -> None:
    """Check the schedule, and write it as CSV or xlsx. With `before`, a workbook also lists what changed."""
    check(shop, schedule)
    with replacing(Path(path)) as scratch:
        if scratch.suffix.lower() != ".xlsx":
            write_csv(scratch, schedule_rows(schedule))
            return
        sheets = {"schedule": schedule_rows(schedule), "work lists": _work_rows(shop, schedule)}
        write_xlsx(scratch, sheets | ({"changes": change_rows(before, schedule)} if before else {}))


def schedule_rows(schedule: Schedule) -> list[Sequence[object]]:
    width = 7 if schedule.having(ORDERED) else 6
    rows: list[Sequence[object]] = [Entry._fields[:width]]
    for job, operation, machine, start, end, status, times in schedule.entries:
        options = json.dumps(times, ensure_ascii=False) if times else None
        rows.append((job or None, operation or None, machine or None, start, _finite(end), status, options)[:width])
    return rows


def _work_rows(shop: Shop, schedule: Schedule) -> list[Sequence[object]]:
    lists = by_machine(schedule.having(*WORK, DOWN))
    entries = (entry for machine in shop.machines for entry in lists.get(machine, []))
    rows = ((e.machine, e.start, _finite(e.end), e.job or None, e.operation or None, e.status) for e in entries)
    return [("machine", "start", "end", "job", "operation", "status"), *rows]


def change_rows(before: Schedule, after: Schedule) -> list[Sequence[object]]:
    """Changes of machine first, and then by the size of the shift."""
    pairs = sorted(changes(before, after), key=lambda p: (p[0].machine == p[1].machine, -abs(p[1].start - p[0].start)))
    rows = (
        (b.job, b.operation, a.machine, b.machine, a.start, b.start, difference(b.start, a.start)) for a, b in pairs
    )
    return [("job", "operation", "old machine", "new machine", "old start", "new start", "shift"), *rows]


def _finite(time: float) -> float | None:
    return None if time == NEVER else time
