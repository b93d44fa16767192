"""The columns that give a job's terms, in the shop, in an order, or in the `jobs` table."""

import re
from collections.abc import Sequence
from typing import Any

from fjsp.io.tables.column_units import UnitError
from fjsp.io.tables.columns import Table
from fjsp.io.tables.moments import Moments
from fjsp.io.tables.sheet import FaultyCell, Row
from fjsp.io.tables.titles import DUE, FAMILY, QUANTITY, RELEASE, SETUP, WAIT, WEIGHT
from fjsp.io.tables.units import PIECES, is_mass
from fjsp.io.tables.words import Names, fold, is_blank, is_infinite, is_number
from fjsp.model.errors import InputError, warn
from fjsp.model.jobs import Job, Jobs
from fjsp.model.names import check_name

_IN_THOUSANDS = re.compile(r"[(\[].*(000|thousand|\bk\b|千|万).*[)\]]")


def column_values(
    moments: Moments, field: str, column: int, rows: Sequence[Row], strict: bool, named: bool = False
) -> dict[int, Any]:
    """By row number, where the cell is filled. Unless `strict`, a column that cannot be read is left out.

    Such a column may mean something else, and a file that holds one must go on working. The user has `named` it or not.
    """
    table, values = moments.table, {}
    if field == WEIGHT and not named and _holds_masses(table, column, rows):
        fault = InputError(f"{table.place(table.header, column)}: a mass says nothing of an order's priority")
        return left_out(table, column, fault, strict=False)
    if field == QUANTITY and _IN_THOUSANDS.search(fold(table.header.cell(column))):
        raise UnitError(f"{table.place(table.header, column)}: its title scales the quantities. Give them in pieces")
    known: dict[tuple[type, str], Any] = {}  # by cell. Durations keep their own, as a row may give their unit
    try:
        for row in rows:
            cell = row.cell(column)
            if (key := (type(cell), cell)) in known:
                values[row.number] = known[key]
            elif cell not in ("", "-") and (
                field == FAMILY or not is_blank(cell) or (field == WAIT and is_infinite(cell))
            ):
                values[row.number] = _value(moments, field, row, column)
                if field not in (SETUP, WAIT) and not (field in (RELEASE, DUE) and is_number(cell)):
                    known[key] = values[row.number]
    except InputError as error:
        return left_out(table, column, error, strict or isinstance(error, UnitError))
    return values


def left_out(table: Table, column: int, error: InputError, strict: bool) -> dict[Any, Any]:
    if strict:
        raise error
    warn(f"{error}. The column is not used")
    table.note_unused(column)
    return {}


def _holds_masses(table: Table, column: int, rows: Sequence[Row]) -> bool:
    """By its title, the row of units, its cells, or the cells beside them."""
    titles = [table.header.cell(column), table.units.cell(column) if table.units else ""]
    beside = {cell for row in rows if (cell := row.cell(column + 1)).isalpha()}
    cells = {row.cell(column) for row in rows}
    return any(map(is_mass, [*titles, *cells])) or (any(len(cell) > 1 for cell in beside) and all(map(is_mass, beside)))


def _value(moments: Moments, field: str, row: Row, column: int) -> Any:
    table, cell = moments.table, row.cell(column)
    if field in (RELEASE, DUE):
        time = moments.time(row, column, end_of_day=field == DUE)
        return time if field == DUE else max(0.0, time)
    if field in (SETUP, WAIT):
        return moments.durations.time(row, column)
    number = pieces if field == QUANTITY else Table.number
    value: Any = str(cell) if field == FAMILY else number(table, row, column)
    with table.at(row, column):
        if isinstance(cell, FaultyCell):
            raise InputError(f"it holds {cell}")
        check_name(value, field) if field == FAMILY else Job((), **{field: value})
    return value


def pieces(table: Table, row: Row, column: int) -> float:
    """Such as 40, or "40 pcs"."""
    count, _, word = row.cell(column).rpartition(" ")
    return table.number(row.with_cell(column, count) if count and fold(word).rstrip(".") in PIECES else row, column)


def spelled_alike(jobs: Jobs, families: Names) -> dict[str, Job]:
    """Each family in its first spelling."""

    def spelled(family: str | None) -> str | None:
        return family and families.add(family)

    def respelled(job: Job) -> Job:
        job = job if spelled(job.family) == job.family else Job(job, *job.terms._replace(family=spelled(job.family)))
        if not any(op.family for op in job):
            return job
        return job.with_operations(op.replace(family=spelled(op.family)) for op in job)

    return {name: respelled(Job.of(job)) for name, job in jobs.items()}
