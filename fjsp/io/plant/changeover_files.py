"""The changeovers table: a row for each pair of families, or a from–to matrix."""

from collections.abc import Iterator
from dataclasses import replace

from fjsp.io.plant.machine_files import machine_in
from fjsp.io.tables.columns import Table, find_header
from fjsp.io.tables.dates import Timing, unit_in
from fjsp.io.tables.plant_words import NEEDED, WORDS, matrix_corner, matrix_header
from fjsp.io.tables.sheet import Row, Sheet
from fjsp.io.tables.words import Names, fold, is_blank
from fjsp.model import limits
from fjsp.model.changeovers import FIRST, Changeover
from fjsp.model.errors import InputError, located, warn
from fjsp.model.names import check_name
from fjsp.model.prose import first_few
from fjsp.model.shop import Shop

_Cell = tuple[Row, int]


def families_of(shop: Shop) -> Names:
    names = [shop.family(job, number) for job, steps in shop.jobs.items() for number in range(1, len(steps) + 1)]
    return Names("family", [*names, *(family for row in shop.changeovers for family in row[:2] if family)])


def with_changeovers(shop: Shop, sheet: Sheet, timing: Timing) -> Shop:
    words, families = WORDS["changeovers"], families_of(shop)
    matrix = None if find_header(sheet, NEEDED["changeovers"], words) else matrix_header(sheet)
    table = Table(sheet, matrix or NEEDED["changeovers"], timing, words)
    used, machines = len(families), Names("machine", (*shop.machines, *shop.groups))
    seen: dict[tuple[str, str, str], tuple[float, Row]] = {}
    for before, after, (row, column) in _matrix(table) if matrix else _pairs(table):
        key = _family(table, families, before, FIRST), _family(table, families, after), machine_in(table, row, machines)
        time, first = seen.setdefault(key, (table.time(row, column), row))
        if time != table.time(row, column):
            raise InputError(f"{table.place(row, column)}: row {first.number} gives this changeover another time")
    table.report_rounding()
    if unused := list(families)[used:]:
        warn(f"{sheet.place()}: no job of the shop has the family {first_few(unused, 8)}")
    with located(sheet.place()):
        return replace(
            shop, changeovers=[Changeover(a, b, time, machine) for (a, b, machine), (time, _) in seen.items()]
        )


def _family(table: Table, families: Names, cell: _Cell, blank: str | None = None) -> str:
    name = cell[0].cell(cell[1])
    if known := families.get(name):
        return known
    if name in ("", "-") and blank is not None:
        return blank
    with table.at(*cell):
        check_name(name, "family")
    return families.add(name)


def _pairs(table: Table) -> Iterator[tuple[_Cell, _Cell, _Cell]]:
    before, after, time = columns = [table.column(name) for name in NEEDED["changeovers"]]
    table.labels = [before, after]
    columns += [table.column("machine")] if "machine" in table.meanings else []
    for row in table.rows(columns, limits.CHANGEOVERS, "changeovers"):
        yield (row, before), (row, after), (row, time)


def _matrix(table: Table) -> Iterator[tuple[_Cell, _Cell, _Cell]]:
    """Rows are the families before, and columns those after, unless the corner reads "to \\ from"."""
    header, corner = table.header, matrix_corner(table.header)
    columns = [column for column in range(corner + 1, len(header.cells)) if header.cell(column)]
    table.labels, title = [corner], fold(header.cell(corner))
    table.column_units = dict.fromkeys(columns, unit_in(header.cell(corner)))
    for row in table.rows([*range(corner + 1), *columns], limits.CHANGEOVERS // len(columns), "rows of changeovers"):
        for column in (column for column in columns if not is_blank(row.cell(column))):
            down, across = (row, corner), (header, column)
            yield (across, down, (row, column)) if title.startswith("to") else (down, across, (row, column))
