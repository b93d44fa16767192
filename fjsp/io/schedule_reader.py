"""The rows of a schedule's table, read as entries."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain
from typing import Any, cast

from fjsp.io.layouts.labels import parse_label
from fjsp.io.plan_clock import clock_shown
from fjsp.io.schedule_tables import CONTINUED, own_columns
from fjsp.io.schedule_workers import PlanWorkers
from fjsp.io.tables.clock_texts import remembering
from fjsp.io.tables.columns import Table
from fjsp.io.tables.kinds import COLUMNS
from fjsp.io.tables.moments import Moments
from fjsp.io.tables.sheet import Row
from fjsp.io.tables.words import Names, fold, is_blank, is_number
from fjsp.io.tables.writing import unguard
from fjsp.model import limits
from fjsp.model.clock import Clock
from fjsp.model.errors import InputError, suggestion, warn
from fjsp.model.jobs import WORKER, Ordered, Times, from_ordered
from fjsp.model.schedule import (
    DONE,
    DOWN,
    FINISHED,
    MARKS,
    ON_MACHINE,
    ORDERED,
    PINNED,
    PLANNED,
    PROGRESS,
    REPLANNED,
    SETUP,
    STATUSES,
    TABLES,
    WORK,
    WORKED,
    Entry,
)
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, on_grid, text, ticks

_OF_AN_EVENT: dict[str, type] = {"since": float, "unlisted": bool}
_TERMS: dict[str, dict[str, type]] = {
    PROGRESS: dict.fromkeys(("done", "left", "lot", "since", "began"), float)
    | {"machine": str, "is_running": bool, "is_reported": bool, WORKER: str, "stays": bool},
    SETUP: {"left": float},
    WORKED: {"family": str, "before": str},
    DONE: {"wait": float},
}
_SAMPLE = 60  # rows that show the clock
_OF_WORK = frozenset((*WORK, SETUP))
_WITH_A_WORKER = (*WORK, SETUP, PROGRESS, DONE, WORKED, FINISHED)
_TIME = r"[0-9]{1,10}(?:\.(?:[0-9]{1,2}|[0-9]{4}))?"  # with three decimals, the point could part thousands
_OWN_NUMBERS = re.compile(rf"[1-9][0-9]{{0,5}} {_TIME} {_TIME}")


class ScheduleReader:
    def __init__(self, table: Table, shop: Shop) -> None:
        self.table, self.moments, self.jobs = table, Moments(table), Names("job", shop.jobs)
        self.machines = Names("machine", (*shop.machines, *shop.groups))
        names = (*COLUMNS["schedule"], "start_at", "end_at", "status", "times", "terms")
        self.columns = {name: table.column(name) for name in names if name in table.meanings}
        continued = tuple(map(CONTINUED.format, ("times", "terms")))
        self.columns |= {title: at for at, title in enumerate(table.header.cells) if title.startswith(continued)}
        self._clock = remembering(table.timing.clock)
        self.workers = PlanWorkers(table, shop.workers)
        self._own_columns = own_columns(bool(shop.workers), bool(self._clock.start))
        self._is_own_header = _has_own_header(table, self._own_columns)
        self._outdated = False
        self._has_read_work = False  # the first such row goes the long way, which notes the columns' units
        self._plain_jobs = {job for job in shop.jobs if unguard(job) == job}
        self._plain_machines = {machine for machine in shop.machines if unguard(machine) == machine}
        self._plain_workers = {worker for worker in (*shop.workers, "") if unguard(worker) == worker}
        table.labels = [self.columns["job"], self.columns["machine"]]
        if "start_at" in self.columns and shop.clock.start is None:
            warn(f"{table.sheet.place()}: the plan was made on a clock, and there is none now. Give --start and --unit")

    def used_columns(self, rows: Sequence[Row], outdated: bool = False) -> list[int]:
        """That of the workers counts if there are any, be it only in an order, or in an outdated plan's own tables."""
        for row in rows if self.workers.column is not None and "terms" in self.columns else ():
            if self.status(row) in (ORDERED, *[TABLES] * outdated):
                self._learn_workers(self._json(row, "terms"))
        is_used = self.workers.column is not None and self.workers.names
        return [*self.columns.values(), *([cast(int, self.workers.column)] if is_used else [])]

    def _learn_workers(self, terms: Any) -> None:
        """Any fault in a row's terms is left to their reading."""
        with suppress(AttributeError, TypeError):
            for worker in chain(terms.get("staff", ()), *terms.get("operation_workers", {}).values()):
                self.workers.names.add(worker)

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
        """Those of the jobs that came by events and, in an outdated plan, of all that has gone."""
        for row in rows:
            if self.status(row) == ORDERED:
                self.jobs.add(self.name(row, "job"))
            if self.status(row) in (ORDERED, *[TABLES] * outdated):
                self._learn_workers(self._json(row, "terms"))
        if outdated and self.workers.column is not None:
            self.workers.learn_gone(rows, [row for row in rows if self.status(row) in (PLANNED, PINNED)])
        self._outdated = outdated
        for kind, names in (("job", self.jobs), ("machine", self.machines)) if outdated else ():
            for name in dict.fromkeys(self.name(row, kind) for row in rows):
                if name and not (names.get(name) or (kind == "machine" and self.workers.names.get(name))):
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
        job, number, machine, *rest = row.cells[: len(self._own_columns)]
        worker = rest.pop(0) if WORKER in self._own_columns else ""
        start, end, *dates, status = rest
        are_known = status in _OF_WORK and job in self._plain_jobs and machine in self._plain_machines
        if worker not in self._plain_workers or (status == SETUP and row.cell(self.columns.get("terms"))):
            return None
        if self.workers.names and self.workers.column is not None and row.cell(self.workers.column) != worker:
            return None
        if not (are_known and _OWN_NUMBERS.fullmatch(f"{number} {start} {end}")):
            return None
        first, last = float(start), float(end)
        if dates and not (self._is_beside(dates[0], first) and self._is_beside(dates[1], last)):
            return None
        return Entry(job, int(number), machine, first, last, status).with_worker(worker)

    def _is_beside(self, cell: str, time: float) -> bool:
        return cell.startswith(self._clock.stamp(time) or "\0")

    def _in_any_form(self, row: Row) -> Entry:
        table, columns, status = self.table, self.columns, self.status(row)
        with table.at(row, columns["job"]):
            has_none = status in (DOWN, REPLANNED) or (status in (TABLES, WORKED) and not row.cell(columns["job"]))
            job = "" if has_none else self.jobs.find(self.name(row, "job"))
        with table.at(row, columns["operation"]):
            cell = row.cell(columns["operation"])
            label = (
                parse_label(cell)
                if status in (*WORK, SETUP, ORDERED, PROGRESS)
                or (status in (FINISHED, DONE, WORKED) and not is_blank(cell))
                else "0"
            )
        absent = self._absent(row) if status == DOWN else ""
        with table.at(row, columns["machine"]):
            has_one = status in (*ON_MACHINE, WORKED) or (status == DONE and row.cell(columns["machine"]))
            machine = absent or (self.machines.find(self.name(row, "machine")) if has_one else "")
        endless = status == DOWN and is_blank(row.cell(columns["end"])) and is_blank(row.cell(columns.get("end_at")))
        start, end = self._time(row, "start", status), NEVER if endless else self._time(row, "end", status)
        has_times = status == ORDERED or (status == FINISHED and row.cell(columns.get("times")))
        times = self._times(row) if has_times else self._state(row, status) if status in (*MARKS, SETUP) else None
        entry = Entry(job, _number(job, label), machine, start, end, status, times)
        return entry.with_worker(self.workers.of(row) or entry.worker) if status in _WITH_A_WORKER else entry

    def _absent(self, row: Row) -> str:
        """The worker of a `down` row, who may also stand in place of its machine."""
        machine, worker = self.name(row, "machine"), self.workers.cell(row)
        if not machine and worker:
            if not (self.workers.names or self._outdated):
                place = self.table.place(row, self.workers.column)
                raise InputError(
                    f"{place}: {worker[:60]} is absent, but the shop has no workers. Give its table 'staff'"
                )
            return self.workers.of(row) or worker
        if self.workers.names and worker and worker != self.workers.names.get(machine):
            raise InputError(f"{self.table.place(row)}: it names both {machine} and {worker}. Give each a `down` row")
        return self.workers.names.get(machine) or ""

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
            [operation] = job = from_ordered([Ordered(times, terms)])
            Shop({"the order": job.with_operations([operation.replace(after=None)])})  # its job's other rows may follow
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


def _number(job: str, label: str) -> int:
    """In a plan typed by hand, O23 is the third operation of job 2."""
    digits, own = label.lstrip("o"), "".join(filter(str.isdigit, job))
    joined = label.startswith("o") and digits.startswith(own) and digits != own
    return int(digits.removeprefix(own) if joined else digits)
