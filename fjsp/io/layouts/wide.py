"""The wide layout: a row for each operation, and a column for each machine."""

import re
from collections.abc import Iterator
from itertools import compress

from fjsp.io.layouts.cannot_run import Placeholders
from fjsp.io.layouts.grid import Grid
from fjsp.io.layouts.jobs import JobRows
from fjsp.io.layouts.machine_columns import machine_columns
from fjsp.io.layouts.options import Layout
from fjsp.io.tables.titles import MACHINE
from fjsp.io.tables.units import OTHER_TIMES, split_title
from fjsp.model import limits
from fjsp.model.errors import warn
from fjsp.model.shop import Shop


def recognises(grid: Grid) -> bool:
    return MACHINE not in grid.keys and not grid.one_row_a_job


def parse(grid: Grid) -> Shop:
    machines, jobs = machine_columns(grid), JobRows(grid, repeats=False)
    for found, (_, times) in zip(list(times_by_row(grid, machines)), jobs.each(), strict=True):
        times.update(found)
    return jobs.shop(list(machines.values()))


def use_columns(grid: Grid, machines: dict[int, str]) -> None:
    grid.durations.units.titles = _unit_titles(machines)
    grid.use(list(machines))


def times_by_row(grid: Grid, machines: dict[int, str]) -> Iterator[dict[str, float]]:
    use_columns(grid, machines)
    units = grid.durations.units
    are_alike = len(set(map(units.of_column, machines))) == 1 and not units.beside and units.base is None
    table, cannot_run = grid.table, grid.options.cannot_run
    placeholders = Placeholders(table, cannot_run)
    known: dict[str, float | None] = {"": None}
    options = 0
    for row in grid.rows:
        times = {}
        for column, cell in compress(enumerate(row.cells), row.cells):
            if column in machines:
                if cell not in known or not (are_alike and cell.isdigit()):
                    known[cell] = cannot_run.time(grid.durations, row, column)
                if (time := known[cell]) is not None:
                    times[machines[column]] = time
                    placeholders.first_seen.setdefault(time, (row, column))
        placeholders.counts.update(times.values())
        options += len(times)
        with table.at(row):
            limits.within(options, limits.OPTIONS, "machine options")
        yield times
    placeholders.refuse()
    last = max(machines)
    if short := [row.number for row in grid.rows if table.sheet.delimiter and len(row.cells) <= last]:
        warn(  # a cell left out in the middle would slide the row's times onto the wrong machines
            f"{table.sheet.place(short[0])}: fewer cells than the header, as in {len(short)} row(s) in all. "
            "The last machines are taken as unable to run those operations"
        )


def _unit_titles(machines: dict[int, str]) -> dict[int, str]:
    """Of a machine's name, only what is surely a unit. "Lathe (S)" is a name, unless all machines end so."""
    ends = {column: re.sub(r".*(?=[(\[][^(\[]*[)\]]$)|.*", "", name, count=1) for column, name in machines.items()}
    all_alike, titles = len(machines) > 1 and len(set(ends.values())) == 1, {}
    for column, name in machines.items():
        unit = split_title(ends[column])[1]
        is_name = (len(ends[column]) == 3 and ends[column].isupper() and not all_alike) or (
            unit.unknown and unit.unknown not in OTHER_TIMES
        )
        titles[column] = name if split_title(name)[1].pieces else "" if is_name else ends[column]
    return titles


LAYOUT = Layout("wide", "a wide table", recognises, parse)
