"""A long shop's column of workers, with which each row is a pair of a machine and a worker."""

from fjsp.io.layouts.grid import Grid
from fjsp.io.plant.worker_cells import WorkerCells, names_nobody
from fjsp.io.tables.progress_words import (
    ACTUAL_END,
    ACTUAL_START,
    ACTUAL_WORKER,
    DONE,
    STATUS,
    progress_role,
    state_of,
)
from fjsp.io.tables.sheet import Row
from fjsp.io.tables.titles import IGNORE, MACHINE, OPERATION
from fjsp.io.tables.words import Names, fold, is_blank
from fjsp.io.tables.worker_words import surest, worker_title
from fjsp.model.errors import warn
from fjsp.model.jobs import WORKER
from fjsp.model.progress import IS_OPEN


def workers_in(grid: Grid) -> WorkerCells | None:
    """Exports had such columns before they meant anything here. So one that is in doubt is left out, with a warning."""
    table, named = grid.table, [column for column, role in grid.given.items() if role == WORKER]
    if named[1:]:
        grid.ask(named[1], "--column gives two columns for the worker")
    titled = [column for column in grid.spare if worker_title(table.header.cell(column))]
    column = surest(table.header.cells, named or titled)
    if column is None or not (cells := WorkerCells(table, column, grid.rows, Names(WORKER))).filled:
        return None
    is_meant = bool(named) or _has_rivals(grid, column)
    remedy = f"If each row's worker must run it, pass {grid.flag(WORKER, column)}"
    if cause := cells.doubt({fold(cell) for cell in set(grid.cells(grid.keys[MACHINE]))}, is_meant):
        if is_meant:
            grid.ask(column, cause)
    elif not named and _only_begun_work_has_one(grid, column):
        cause = "only work that has begun has a name in it"
        remedy += f". If it says who did the work, pass {grid.flag(ACTUAL_WORKER, column)}"
    elif cells.title.is_loose and not is_meant:
        cause = "it may only note who does the work"
    if cause:
        grid.left_out[column] = f"{cause}. {remedy}"
        return None
    grid.worker_column = column
    _report_blanks(grid, column)
    return cells


def _has_rivals(grid: Grid, column: int) -> bool:
    """Whether rows of one operation and machine differ in their worker, which makes sense in no other way."""
    if OPERATION not in grid.keys:
        return False
    seen: dict[tuple[str, str, str], str] = {}
    places = zip(grid.jobs, grid.filled_down(grid.keys[OPERATION]), grid.filled_down(grid.keys[MACHINE]), strict=True)
    return any(seen.setdefault(place, cell) != cell for place, cell in zip(places, grid.cells(column), strict=True))


def _only_begun_work_has_one(grid: Grid, column: int) -> bool:
    roles = {each: progress_role(grid.table.header.cell(each)) for each in grid.spare} | grid.given
    reporting = {each: role for each, role in roles.items() if role in (STATUS, DONE, ACTUAL_START, ACTUAL_END)}

    def has_begun(row: Row) -> bool:
        return any(_shows_a_start(role, row.cell(each)) for each, role in reporting.items())

    filled = [row for row in grid.rows if not names_nobody(row.cell(column))]
    return len(filled) < len(grid.rows) and all(map(has_begun, filled))


def _shows_a_start(role: str, cell: str) -> bool:
    if role == STATUS:
        return state_of(cell) not in (None, IS_OPEN)
    return not is_blank(cell) and bool(cell.strip("0.,-/: "))


def _report_blanks(grid: Grid, column: int) -> None:
    """A machine that never has a worker runs alone. Where it mostly has one, a blank may be an oversight."""
    machines = grid.filled_down(grid.keys[MACHINE])
    pairs = [(machine, row, names_nobody(row.cell(column))) for machine, row in zip(machines, grid.rows, strict=True)]
    manned = {machine for machine, _, is_empty in pairs if not is_empty}
    if blank := [row for machine, row, _ in pairs if machine in manned and not row.cell(column)]:
        warn(
            f"{grid.table.place(blank[0], column)}: it is blank in {len(blank)} row(s) of machines that have workers "
            "in other rows. That work needs nobody, or one of the machine's staff. Write - if that is meant. "
            f"If the column is only a note, pass {grid.flag(IGNORE, column)}"
        )
