"""A shop as a table: wide, with a column for each machine, or long, with a row for each option."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fjsp.io.kinds import COLUMNS
from fjsp.io.operations import in_order, parse_label
from fjsp.io.sheets import Row, Sheet
from fjsp.io.sizes import refuse_many_operations, refuse_many_options
from fjsp.io.table import Table
from fjsp.io.words import HEADERS, Names, fold, is_blank, meaning
from fjsp.model import limits
from fjsp.model.errors import InputError, located, warn
from fjsp.model.shop import Shop, check_name
from fjsp.model.time import text

REAL = "none"  # as a value of `cannot_run`: every number is a real time
_PLACEHOLDER = re.compile(r"99+|1000+")
_PLACEHOLDER_RATIO = 5  # how far above all other times such a number must be to look like a placeholder


@dataclass(frozen=True)
class CannotRun:
    """What else, beside a blank or a dash, says that a machine cannot run an operation."""

    values: frozenset[float | str] = frozenset()

    @classmethod
    def of(cls, given: Sequence[float | str] | float | str | None) -> "CannotRun":
        values: set[float | str] = set()
        for value in [given] if isinstance(given, str | int | float) else given or ():
            try:
                values.add(float(value))
            except ValueError:
                values.add(fold(str(value)))
        return cls(frozenset(values))

    def time(self, table: Table, row: Row, column: int) -> float | None:
        cell = row.cell(column)
        if not cell or is_blank(cell) or fold(cell) in self.values:
            return None
        return None if self.values and table.number(row, column) in self.values else table.time(row, column)


class _Jobs:
    """Collects operations. A row without a job's name belongs to the job above."""

    def __init__(self, table: Table) -> None:
        self.table, self.columns = table, (table.column("job"), table.column("operation"))
        self.operations: dict[str, dict[str, tuple[Row, dict[str, float]]]] = {}
        self._names, self._job, self._label, self._count = Names("job"), "", "", 0
        self._last: tuple[tuple[str, str], Row, dict[str, float]] | None = None

    def add(self, row: Row, repeats: bool) -> dict[str, float]:
        """The times of the row's operation. With `repeats`, several rows may give them."""
        job_column, label_column = self.columns
        name, label = cells = row.cell(job_column), row.cell(label_column)
        if repeats and self._last and cells in (self._last[0], ("", "")):
            return self._last[2]
        with self.table.at(row, job_column):
            self._job = self._names.add(name) if name else self._job
            if not self._job:
                raise InputError("the job's name is missing")
            check_name(self._job, "job")
        with self.table.at(row, label_column):
            operations, label = self.operations.setdefault(self._job, {}), parse_label(label)
            if label in operations and not (repeats and (name or label == self._label)):
                raise InputError(f"{self._job} has this operation already, in row {operations[label][0].number}")
            self._count += label not in operations
            limits.within(self._count, limits.OPERATIONS, "operations")
        self._label, self._last = label, (cells, *operations.setdefault(label, (Row(row.number, []), {})))
        return self._last[2]

    def shop(self, machines: Sequence[str]) -> Shop:
        table, jobs = self.table, {}
        for job, operations in self.operations.items():
            for row, times in operations.values():
                if not times:
                    raise InputError(f"{table.place(row)}: no machine can run this operation of {job}")
            places = {label: table.place(row, self.columns[1]) for label, (row, _) in operations.items()}
            jobs[job] = [operations[label][1] for label in in_order(job, places)]
        with located(table.sheet.place()):
            shop = Shop(jobs, machines)
        table.report_rounding()
        return shop


def parse_shop(sheet: Sheet, cannot_run: CannotRun) -> Shop:
    table = Table(sheet, COLUMNS["shop"])
    if {"start", "end"} <= set(table.meanings):
        raise InputError(f"{table.place(table.header)}: this is a schedule, not a shop")
    two_rows = _join_header_rows(table)
    if not two_rows and {"machine", "time"} & set(table.meanings):
        return _long(Table(sheet, (*COLUMNS["shop"], "machine", "time")), cannot_run)
    return _wide(table, cannot_run)


def _join_header_rows(table: Table) -> bool:
    """Papers print "Processing time" across the top, and the machines' names in a second row."""
    below = next((row for row in table.sheet.head if row.number > table.header.number), None)
    keys = (table.column("job"), table.column("operation"))
    if below is None or any(below.cell(key) not in ("", table.header.cell(key)) for key in keys):
        return False
    width = max(len(below.cells), len(table.header.cells))
    cells = [below.cell(column) or table.header.cell(column) for column in range(width)]
    table.header, table.meanings = Row(below.number, cells), [meaning(cell, HEADERS) for cell in cells]
    return True


def _long(table: Table, cannot_run: CannotRun) -> Shop:
    jobs, machines = _Jobs(table), Names("machine")
    refuse_many_operations(table.sheet, jobs.columns, table.header.number)
    machine_column, time_column = table.column("machine"), table.column("time")
    for row in table.rows([*jobs.columns, machine_column, time_column], limits.OPTIONS, "machine options"):
        times, time = jobs.add(row, repeats=True), cannot_run.time(table, row, time_column)
        machine = machines.get(row.cell(machine_column))
        if machine is None or machine in times:
            with table.at(row, machine_column):
                if machine:
                    raise InputError(f"this operation has a time on {machine} already")
                check_name(machine := machines.add(row.cell(machine_column)), "machine")
                limits.within(len(machines), limits.MACHINES, "machines")
        if time is not None:
            times[machine] = time
    return jobs.shop(machines.in_natural_order())


def _wide(table: Table, cannot_run: CannotRun) -> Shop:
    jobs, machines = _Jobs(table), dict(_machine_columns(table))
    if cannot_run.values <= {REAL}:  # else some numbers are no options
        refuse_many_options(table.sheet, list(machines))
    first_seen: dict[float, tuple[Row, int]] = {}
    counts: Counter[float] = Counter()
    known: dict[str, float | None] = {"": None}
    options, last, short = 0, max(machines), []
    for row in table.rows([*jobs.columns, *machines], limits.OPERATIONS, "operations"):
        times = jobs.add(row, repeats=False)
        if table.sheet.delimiter and len(row.cells) <= last:
            short.append(row.number)
        for column, cell in enumerate(row.cells):
            if cell and column in machines:
                if cell not in known or not cell.isdigit():
                    known[cell] = cannot_run.time(table, row, column)
                if (time := known[cell]) is not None:
                    times[machines[column]] = time
                    first_seen.setdefault(time, (row, column))
        counts.update(times.values())
        options += len(times)
        with table.at(row):
            limits.within(options, limits.OPTIONS, "machine options")
    if REAL not in cannot_run.values and (suspect := _placeholder(counts)) is not None:
        raise InputError(
            f"{table.place(*first_seen[suspect])}: {text(suspect)} stands in {counts[suspect]} cell(s) and looks "
            f"like a mark for 'this machine cannot run it'. If it is, pass --cannot-run {text(suspect)}. "
            f"If the numbers are real times, pass --cannot-run {REAL}"
        )
    if short:  # a cell left out in the middle would slide the row's times onto the wrong machines
        warn(
            f"{table.sheet.place(short[0])}: fewer cells than the header, as in {len(short)} row(s) in all. "
            "The last machines are taken as unable to run those operations"
        )
    return jobs.shop(list(machines.values()))


def _machine_columns(table: Table) -> Iterator[tuple[int, str]]:
    """Those after job and operation, as what stands before is usually a row number. If none follow, those before."""
    keys, names, seen = (table.column("job"), table.column("operation")), table.header.cells, Names("machine")
    titled = [c for c, name in enumerate(names) if name and c not in keys and table.meanings[c] != "aside"]
    if not titled:
        raise InputError(f"{table.place(table.header)}: the header names no machine")
    for column in [column for column in titled if column > max(keys)] or titled:
        with table.at(table.header, column):
            if seen.get(names[column]):
                raise InputError(f"a second column for machine {names[column]}")
            check_name(names[column], "machine")
            limits.within(len(seen) + 1, limits.MACHINES, "machines")
        yield column, seen.add(names[column])


def _placeholder(counts: Counter[float]) -> float | None:
    """A 0, or a number like 9999 that dwarfs the other times."""
    if 0 in counts:
        return 0
    round_ones = [time for time in counts if _PLACEHOLDER.fullmatch(text(time))]
    others = max((time for time in counts if time not in round_ones), default=None)
    return next((time for time in round_ones if others and time >= _PLACEHOLDER_RATIO * others), None)
