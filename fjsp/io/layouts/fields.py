"""A shop's further columns: its jobs' terms, its set-ups, families and waits, and times that are for one piece."""

from collections.abc import Mapping, Sequence
from typing import Any

from fjsp.io.layouts.grid import Grid
from fjsp.io.layouts.options import Lot
from fjsp.io.layouts.steps import Option, Step, by_machine, machine_of, name_of
from fjsp.io.plant.terms import column_values, left_out
from fjsp.io.tables.column_units import UnitError
from fjsp.io.tables.durations import Stated
from fjsp.io.tables.moments import Moments
from fjsp.io.tables.sheet import Row
from fjsp.io.tables.titles import FAMILY, JOB, QUANTITY, SETUP, WAIT
from fjsp.io.tables.units import is_duration
from fjsp.io.tables.words import is_blank
from fjsp.model import limits
from fjsp.model.errors import InputError, located, warn
from fjsp.model.jobs import Job, Operation
from fjsp.model.prose import first_few
from fjsp.model.time import on_grid


def full_jobs(grid: Grid, steps: Mapping[str, Sequence[Step]]) -> tuple[dict[str, Job], list[Lot]]:
    """A job for each of the shop's routings or, where orders share them, for each order."""
    table, fields, moments = grid.table, grid.fields, Moments(grid.table, grid.durations)
    strict = {name: bool(table.timing.clock.start or column in grid.given) for name, column in fields.items()}
    values = {
        name: column_values(moments, name, column, grid.rows, strict[name], named=column in grid.given)
        for name, column in fields.items()
        if name != WAIT
    }
    setups, by_row = values.pop(SETUP, {}), values.pop(FAMILY, {})
    rows = {job: [row for step in job_steps for row, _ in step.rows] for job, job_steps in steps.items()}
    terms = {name: _one_each(grid, name, found, rows, strict[name]) for name, found in values.items()}
    families = _one_each(grid, FAMILY, by_row, _rows_by_step(steps), strict[FAMILY]) if by_row else {}
    waits = _waits(grid, moments, steps) if WAIT in fields else {}
    lots, jobs = _lots(grid, steps, terms.get(QUANTITY, {})), {}
    for job, routing, quantity in lots:
        own = [families.get((routing, n)) for n in range(1, len(steps[routing]) + 1)]
        shared = own[0] if set(own[1:]) <= {None} or len(set(own)) == 1 else None  # it may stand on the first row alone
        operations = [
            Operation(
                by_machine(_scaled(grid, step, quantity or 1)),
                setup=_setup(grid, step, setups),
                family=None if shared else own[number - 1],
                wait=waits.get((routing, number), 0.0),
                label=step.label,
                name=name_of(step, grid.name_column),
                per_piece=grid.durations.has_stated and all(map(_is_per_piece, step.times.values())),
            )
            for number, step in enumerate(steps[routing], 1)
        ]
        its_terms: dict[str, Any] = {name: found[routing] for name, found in terms.items() if routing in found}
        its_terms[FAMILY] = shared
        if job != routing:  # an order of a product, whose family that is unless a table gives another
            its_terms |= {QUANTITY: quantity or 1, FAMILY: shared or routing}
        jobs[job] = Job(operations, **its_terms)
    return jobs, lots


def _is_per_piece(time: float) -> bool:
    return isinstance(time, Stated) and time.per_piece


def _rows_by_step(steps: Mapping[str, Sequence[Step]]) -> dict[tuple[str, int], list[Row]]:
    return {(job, n): [row for row, _ in step.rows] for job in steps for n, step in enumerate(steps[job], 1)}


def _waits(grid: Grid, moments: Moments, steps: Mapping[str, Sequence[Step]]) -> dict[tuple[str, int], float]:
    """By routing and operation. A column that holds mostly other things is left out, also on a clock."""
    column = grid.fields[WAIT]
    filled = [cell for cell in grid.cells(column) if not is_blank(cell)]
    is_meant = 2 * sum(map(is_duration, filled)) > len(filled)
    is_named = column in grid.given
    strict = is_named or (is_meant and grid.table.timing.clock.start is not None)
    try:
        by_row = column_values(moments, WAIT, column, grid.rows, strict)
    except UnitError as error:
        is_sure = is_meant and column not in grid.durations.units.unsure
        return left_out(grid.table, column, error, is_named or is_sure)
    return _one_each(grid, WAIT, by_row, _rows_by_step(steps), is_named)


def _lots(grid: Grid, steps: Mapping[str, Sequence[Step]], quantities: Mapping[str, float]) -> list[Lot]:
    """`quantities` stand in the shop itself, and those of the `jobs` table go before them."""
    orders, title = grid.options.orders, grid.table.header.cell(grid.keys.get(JOB))
    lots = orders(list(steps), title) if orders else [Lot(name, name, None) for name in steps]
    lots = [lot._replace(quantity=lot.quantity or quantities.get(lot.routing)) for lot in lots]
    with located(grid.table.sheet.place()):
        limits.within(sum(len(steps[lot.routing]) for lot in lots), limits.OPERATIONS, "operations")
    _report_quantities(grid, steps, lots)
    return lots


def _report_quantities(grid: Grid, steps: Mapping[str, Sequence[Step]], lots: Sequence[Lot]) -> None:
    """Of times for one piece that no quantity multiplies, and of quantities that multiply no time."""
    place, by_the_piece = grid.table.place(grid.table.header, grid.time_columns[0]), set()
    for routing, own in steps.items() if grid.durations.has_stated else ():
        if any(_is_per_piece(time) for step in own for time in step.times.values()):
            by_the_piece.add(routing)
    has_quantities = any(lot.quantity for lot in lots)
    if by_the_piece and not has_quantities:
        warn(f"{place}: times are for one piece, and no quantity multiplies them")
    elif lacking := [lot.job for lot in lots if lot.routing in by_the_piece and not lot.quantity]:
        warn(f"{place}: times are for one piece, but there is no quantity for {first_few(lacking, 8)}. One is planned")
    elif has_quantities and not by_the_piece:
        warn(
            f"{place}: times are not multiplied by the quantity. "
            "If they are for one piece, say so in the title, as 'time per piece' does"
        )


def _one_each(grid: Grid, field: str, values: dict[int, Any], rows: Mapping[Any, list[Row]], strict: bool) -> dict:
    found: dict[Any, Any] = {}
    for owner, own_rows in rows.items():
        filled = [row for row in own_rows if row.number in values]
        for row in filled:
            if str(found.setdefault(owner, values[row.number])).casefold() != str(values[row.number]).casefold():
                name = owner if isinstance(owner, str) else "{} operation {}".format(*owner)
                place = grid.table.place(row, grid.fields[field])
                fault = InputError(f"{place}: {name} has another {field} in row {filled[0].number}")
                return left_out(grid.table, grid.fields[field], fault, strict)
    return found


def _scaled(grid: Grid, step: Step, quantity: float) -> dict[Option, float]:
    """Times that are converted or multiplied are rounded only now."""
    if not grid.durations.has_stated:
        return step.times
    with grid.table.at(step.row):
        return {
            machine: on_grid(time.exact * (quantity if time.per_piece else 1)) if isinstance(time, Stated) else time
            for machine, time in step.times.items()
        }


def _setup(grid: Grid, step: Step, setups: dict[int, float]) -> float | dict[str, float]:
    """One value holds for the whole operation. Of several, each is for the machines of its row."""
    given: dict[str, float] = {}
    for row, options in (each for each in step.rows if each[0].number in setups):
        for machine in map(machine_of, options):
            if given.setdefault(machine, setups[row.number]) != setups[row.number]:
                raise InputError(
                    f"{grid.table.place(row, grid.fields[SETUP])}: an earlier row has another set-up for this "
                    f"operation on {machine}. A set-up takes every worker equally long, so give one time"
                )
    return given if len(set(given.values())) > 1 else max(given.values(), default=0.0)
