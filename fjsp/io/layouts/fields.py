"""A shop's further columns: its jobs' terms, its set-ups and families, and times that are for one piece."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from fjsp.io.layouts.grid import Grid
from fjsp.io.plant.terms import column_values, left_out
from fjsp.io.tables.plant_words import FAMILY, QUANTITY, SETUP
from fjsp.io.tables.sheet import Row
from fjsp.io.tables.words import fold
from fjsp.model.errors import InputError, warn
from fjsp.model.jobs import Job, Operation
from fjsp.model.time import on_grid

_PER_PIECE = re.compile(r"(/\s*|per[\s_-]*)(pc|pcs|piece|part|unit|item|ea|件)|单件")


class Step(NamedTuple):
    """An operation as the table gives it."""

    row: Row  # its first
    times: dict[str, float]
    rows: list[tuple[Row, list[str]]]  # all of them, each with its machines. Only in a table with further columns


def prepare_times(grid: Grid, columns: Sequence[int]) -> None:
    """Times that will be multiplied are read as they stand, and rounded afterwards."""
    table = grid.table
    stated = next(filter(None, map(table.unit_of, columns)), None)
    table.unit = table.unit or stated
    grid.time_columns, grid.stated_unit = list(columns), stated
    if table.factor(stated) != 1 or any(_is_per_piece(grid, column) for column in columns):
        table.as_written = dict.fromkeys(columns, stated or table.unit)


def _is_per_piece(grid: Grid, column: int) -> bool:
    table = grid.table
    return bool(
        _PER_PIECE.search(fold(f"{table.header.cell(column)} {table.units.cell(column) if table.units else ''}"))
    )


def full_jobs(grid: Grid, steps: Mapping[str, Sequence[Step]]) -> dict[str, Job]:
    table, fields = grid.table, grid.fields
    strict = {name: bool(table.timing.clock.start or column in grid.given) for name, column in fields.items()}
    values = {name: column_values(table, name, column, grid.rows, strict[name]) for name, column in fields.items()}
    setups, by_row = values.pop(SETUP, {}), values.pop(FAMILY, {})
    rows = {job: [row for step in job_steps for row, _ in step.rows] for job, job_steps in steps.items()}
    terms = {name: _one_each(grid, name, found, rows, strict[name]) for name, found in values.items()}
    by_step = {(j, n): [row for row, _ in step.rows] for j in steps if by_row for n, step in enumerate(steps[j], 1)}
    families = _one_each(grid, FAMILY, by_row, by_step, strict[FAMILY]) if by_row else {}
    quantities = terms.get(QUANTITY, {}) | {j: q for j in steps if (q := grid.options.quantities.get(fold(j)))}
    factors, jobs = _factors(grid, bool(quantities)), {}
    for job, job_steps in steps.items():
        own = [families.get((job, n)) for n in range(1, len(job_steps) + 1)]
        shared = own[0] if set(own[1:]) <= {None} or len(set(own)) == 1 else None  # it may stand on the first row alone
        operations = [
            Operation(
                _scaled(grid, step, factors, quantities.get(job, 1)), _setup(step, setups), None if shared else family
            )
            for step, family in zip(job_steps, own, strict=True)
        ]
        jobs[job] = Job(
            operations, family=shared, **{name: found[job] for name, found in terms.items() if job in found}
        )
    return jobs


def _one_each(grid: Grid, field: str, values: dict[int, Any], rows: Mapping[Any, list[Row]], strict: bool) -> dict:
    found: dict[Any, Any] = {}
    for owner, own_rows in rows.items():
        filled = [row for row in own_rows if row.number in values]
        for row in filled:
            if str(found.setdefault(owner, values[row.number])).casefold() != str(values[row.number]).casefold():
                name = owner if isinstance(owner, str) else "{} operation {}".format(*owner)
                place = grid.table.place(row, grid.fields[field])
                return left_out(InputError(f"{place}: {name} has another {field} in row {filled[0].number}"), strict)
    return found


def _factors(grid: Grid, has_quantities: bool) -> dict[str | None, bool]:
    """Whether a time is for one piece: by machine where each has a column, and under None for all others."""
    table, columns = grid.table, grid.time_columns
    per_piece = [column for column in columns if _is_per_piece(grid, column)]
    if per_piece and not has_quantities:
        warn(f"{table.place(table.header, per_piece[0])}: times are for one piece, and no quantity multiplies them")
    elif has_quantities and not per_piece:
        warn(
            f"{table.place(table.header, columns[0])}: times are not multiplied by the quantity. "
            "If they are for one piece, say so in the title, as 'time per piece' does"
        )
    return {table.header.cell(column): column in per_piece for column in columns} | {None: bool(per_piece)}


def _scaled(grid: Grid, step: Step, per_piece: dict[str | None, bool], quantity: float) -> dict[str, float]:
    if not grid.table.as_written:
        return step.times
    factor = grid.table.factor(grid.stated_unit)
    with grid.table.at(step.row):
        return {
            m: on_grid(t * factor * (quantity if per_piece.get(m, per_piece[None]) else 1))
            for m, t in step.times.items()
        }


def _setup(step: Step, setups: dict[int, float]) -> float | dict[str, float]:
    """One value holds for the whole operation. Of several, each is for the machines of its row."""
    given = {machine: setups[row.number] for row, machines in step.rows if row.number in setups for machine in machines}
    return given if len(set(given.values())) > 1 else max(given.values(), default=0.0)
