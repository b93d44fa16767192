"""A row for each operation, with a list of machines, and one time or a list of times."""

import re
from collections.abc import Iterable

from fjsp.io.layouts.grid import Grid
from fjsp.io.layouts.list_cells import NONE, MachineCells, is_bracketed, split_times
from fjsp.io.layouts.long import gather
from fjsp.io.layouts.options import Layout
from fjsp.io.tables.sheet import NumberCell, Row
from fjsp.io.tables.titles import MACHINE, TIME
from fjsp.model.errors import InputError
from fjsp.model.shop import Shop

_TWO_WAYS = re.compile(r"[0-9]+,[0-9]+")  # two times, or one with a decimal comma
_LIST, _DECIMAL = "list", "decimal"


def recognises(grid: Grid) -> bool:
    return MACHINE in grid.keys and grid.machine_cells.evidence != NONE


def parse(grid: Grid) -> Shop:
    cells, column = grid.machine_cells, grid.keys[TIME]
    comma = _meaning_of_a_comma(grid, cells)

    def choices(row: Row) -> Iterable[tuple[str, float | None]]:
        machines = cells.machines(row.cell(grid.keys[MACHINE])) or [""]
        with grid.table.at(row, column):
            parts = _times(row.cell(column), len(machines), comma)
        pieces = (_with_part(row, column, part) for part in parts)
        return zip(machines, (grid.options.cannot_run.time(grid.durations, p, column) for p in pieces), strict=True)

    return gather(grid, choices)


def _with_part(row: Row, column: int, part: str) -> Row:
    """The rest of the row stays, as it may give the unit."""
    return Row(row.number, [*row.cells[:column], *[""] * (column - len(row.cells)), part, *row.cells[column + 1 :]])


def _times(cell: str, count: int, comma: str | None) -> list[str]:
    """One for each of `count` machines."""
    parts: list[str] = [cell] if isinstance(cell, NumberCell) else split_times(cell) or [""]
    if _TWO_WAYS.fullmatch(cell) and (count != 2 or comma == _DECIMAL):
        parts = [cell]
    elif _TWO_WAYS.fullmatch(cell) and comma is None:
        raise InputError(
            f"{cell!r} could be two times or a decimal. For a time on each machine, pass --layout lists. "
            f"For one time, write {'.'.join(parts)}"
        )
    if len(parts) not in (1, count):
        raise InputError(f"{len(parts)} times for {count} machine(s)")
    return parts * (count // len(parts))


def _meaning_of_a_comma(grid: Grid, cells: MachineCells) -> str | None:
    """Between the digits of a time for two machines: by the user's word, the table's other cells, or its separator."""
    found = set()
    for machine, time in cells.pairs:
        count = len(cells.machines(machine))
        if _TWO_WAYS.fullmatch(time) and count != 2:
            found.add(_DECIMAL)
        elif not is_bracketed(time) and ("." in time or (count > 2 and time.count(",") == count - 1)):
            found.add(_LIST)
    if grid.options.layout or found == {_LIST} or not (found or grid.table.sheet.delimiter == ";"):
        return _LIST
    # One stray "7,9" beside a single machine may be a slip. Semicolons between the cells make it a decimal.
    return _DECIMAL if found == {_DECIMAL} and grid.table.sheet.delimiter == ";" else None


LAYOUT = Layout("lists", "a table with a list of machines in each row", recognises, parse)
