"""A row for each operation, with a list of machines, and one time or a list of times."""

import re
from collections.abc import Iterable

from fjsp.io.layouts.grid import Grid
from fjsp.io.layouts.list_cells import NONE, is_bracketed, list_evidence, split_list, split_times
from fjsp.io.layouts.long import gather
from fjsp.io.layouts.options import MACHINE, TIME, Layout
from fjsp.io.layouts.proposals import refuse_missing
from fjsp.io.tables.sheet import NumberCell, Row
from fjsp.model.errors import InputError
from fjsp.model.shop import Shop

_TWO_WAYS = re.compile(r"[0-9]+,[0-9]+")  # two times, or one with a decimal comma


def recognises(grid: Grid) -> bool:
    return grid.has_jobs and MACHINE in grid.keys and list_evidence(grid) != NONE


def parse(grid: Grid) -> Shop:
    if MACHINE not in grid.keys:
        refuse_missing(grid, MACHINE)
    table, column, commas = grid.table, grid.keys[TIME], _meanings_of_commas(grid)

    def choices(row: Row) -> Iterable[tuple[str, float | None]]:
        machines, cell = split_list(row.cell(grid.keys[MACHINE])), row.cell(column)
        parts = [cell] if isinstance(cell, NumberCell) else split_times(cell) or [""]
        with table.at(row, column):
            if _TWO_WAYS.fullmatch(cell) and commas != {"list"}:
                if len(machines) == 2 and (commas != {"decimal"} or grid.options.layout):
                    if not grid.options.layout:
                        first, second = parts
                        raise InputError(
                            f"{cell!r} could be two times or a decimal. For a time on each machine, pass "
                            f"--layout lists. For one time, write {first}.{second}"
                        )
                else:
                    parts = [cell]
            if len(parts) not in (1, len(machines)):
                raise InputError(f"{len(parts)} times for {len(machines)} machine(s)")
        pieces = (Row(row.number, [""] * column + [part]) for part in parts)
        times = [grid.options.cannot_run.time(table, piece, column) for piece in pieces]
        return zip(machines or [""], times * (len(machines) if len(times) == 1 else 1) or [None], strict=False)

    return gather(grid, choices)


def _meanings_of_commas(grid: Grid) -> set[str]:
    """What the table's other cells, and its separator, show a comma between digits to be."""
    found = set()
    for machine, time in set(zip(grid.cells(grid.keys[MACHINE]), grid.cells(grid.keys[TIME]), strict=True)):
        count = len(split_list(machine))
        if _TWO_WAYS.fullmatch(time) and count != 2:
            found.add("decimal")
        elif not is_bracketed(time) and ("." in time or (count > 2 and time.count(",") == count - 1)):
            found.add("list")
    return found or ({"list"} if grid.table.sheet.delimiter != ";" else set())


LAYOUT = Layout("lists", "a table with a list of machines in each row", recognises, parse)
