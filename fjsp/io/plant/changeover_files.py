"""The changeovers table: a row for each pair of families, or a from–to matrix."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from fjsp.io.plant.machine_files import RowMachines
from fjsp.io.tables.columns import Table
from fjsp.io.tables.dates import Timing
from fjsp.io.tables.durations import Durations
from fjsp.io.tables.plant_words import NEEDED, WORDS, matrix_corner, matrix_header
from fjsp.io.tables.sheet import Row, Sheet
from fjsp.io.tables.titles import SETUP
from fjsp.io.tables.vocabulary import find_header
from fjsp.io.tables.words import Names, fold, is_blank
from fjsp.model import limits
from fjsp.model.changeovers import ANY, FIRST, Changeover
from fjsp.model.errors import InputError, located, nearest, warn
from fjsp.model.jobs import Job, families_in
from fjsp.model.names import check_name
from fjsp.model.prose import first_few
from fjsp.model.shop import Shop

_FORBIDDEN = {"x", "×", "inf", "infinity", "∞", "n/a", "n.a.", "na", "no", "forbidden"}
_WILDCARDS = {ANY, "any", "all", "other", "others"}
_Cell = tuple[Row, int]


def families_of(shop: Shop) -> Names:
    named = (family for row in shop.changeovers for family in row[:2] if family)
    return Names("family", [*families_in(shop.routes), *named])


def with_changeovers(shop: Shop, sheet: Sheet, timing: Timing) -> Shop:
    words, families = WORDS["changeovers"], families_of(shop)
    matrix = None if find_header(sheet, NEEDED["changeovers"], words) else matrix_header(sheet)
    table = Table(sheet, matrix or NEEDED["changeovers"], timing, words)
    used, machines, durations = len(families), RowMachines(table, shop), Durations(table)
    seen: dict[tuple[str, str, str], tuple[float, Row]] = {}
    for before, after, (row, column) in (_matrix if matrix else _pairs)(durations, machines):
        key = _family(table, families, before, FIRST), _family(table, families, after), machines.of(row)
        if fold(row.cell(column)) in _FORBIDDEN:
            if key[0] == key[1] != ANY:  # a matrix's diagonal is often crossed out
                continue
            raise InputError(
                f"{table.place(row, column)}: {row.cell(column)!r} says that {key[1]} is not allowed after "
                f"{key[0] or 'the start'}, and a sequence cannot be forbidden. Give the time that it would take, or 0"
            )
        time, first = seen.setdefault(key, (durations.time(row, column), row))
        if time != durations.time(row, column):
            raise InputError(f"{table.place(row, column)}: row {first.number} gives this changeover another time")
    durations.report_rounding()
    if unused := list(families)[used:]:
        offer = nearest(unused[0], list(families)[:used])
        warn(f"{sheet.place()}: no job of the shop has the family {first_few(unused, 8)}.{offer}".removesuffix("."))
    with located(sheet.place()):
        shop = replace(
            shop, changeovers=[Changeover(a, b, time, machine) for (a, b, machine), (time, _) in seen.items()]
        )
    report_unnamed_families(shop, shop.routes, sheet.place())
    return shop


def report_unnamed_families(shop: Shop, jobs: Mapping[str, Job], place: str) -> None:
    """Such a family needs no changeover before it or after it, which a slip in its name would hide."""
    named = dict.fromkeys(family for row in shop.changeovers for family in row[:2] if family)
    families = dict.fromkeys(families_in(jobs))
    if named and ANY not in named and (lacking := [family for family in families if family not in named]):
        warn(
            f"{place}: no changeover names the family {first_few(lacking, 8)}, so it takes none."
            f"{nearest(lacking[0], named)}".removesuffix(".")
        )


def _family(table: Table, families: Names, cell: _Cell, blank: str | None = None) -> str:
    name = cell[0].cell(cell[1])
    if known := families.get(name):
        return known
    if fold(name) in _WILDCARDS:
        return ANY
    if name in ("", "-") and blank is not None:
        return blank
    with table.at(*cell):
        check_name(name, "family")
    return families.add(name)


def _pairs(durations: Durations, machines: RowMachines) -> Iterator[tuple[_Cell, _Cell, _Cell]]:
    table = durations.table
    before, after, time = columns = [table.column(name) for name in NEEDED["changeovers"]]
    table.labels = [before, after, *machines.columns]
    rows = list(table.data(limits.CHANGEOVERS, "changeovers"))
    machines.refuse_untitled(rows, columns)
    durations.use(rows, columns + machines.columns, {time: SETUP})
    for row in rows:
        yield (row, before), (row, after), (row, time)


def _matrix(durations: Durations, machines: RowMachines) -> Iterator[tuple[_Cell, _Cell, _Cell]]:
    """Rows are the families before, and columns those after, unless the corner reads "to \\ from"."""
    table, header = durations.table, durations.table.header
    corner = max([matrix_corner(header), *(column + 1 for column in machines.columns if column == 0)])
    columns = [column for column in range(corner + 1, len(header.cells)) if header.cell(column)]
    machines.columns = [column for column in machines.columns if column < corner]
    table.labels, title = [corner], fold(header.cell(corner))
    rows = list(table.data(limits.CHANGEOVERS // len(columns), "rows of changeovers"))
    _refuse_one_machines_matrix(table, machines, corner)
    durations.units.titles = dict.fromkeys(columns, _unit_title(header.cell(corner)))
    durations.use(rows, [*range(corner + 1), *columns], dict.fromkeys(columns, SETUP), dict.fromkeys(columns, "to"))
    for row in rows:
        for column in (c for c in columns if not is_blank(row.cell(c)) or fold(row.cell(c)) in _FORBIDDEN):
            down, across = (row, corner), (header, column)
            yield (across, down, (row, column)) if title.startswith("to") else (down, across, (row, column))


def _unit_title(corner: str) -> str:
    """Without the words of a corner such as "from / to"."""
    return re.sub(r"(?i)\b(from|to)\b|[/\\↓→]", " ", corner)


def _refuse_one_machines_matrix(table: Table, machines: RowMachines, corner: int) -> None:
    """A matrix with no column of machines is for all, which a machine's name above it would gainsay."""
    above = [
        (row, column)
        for row in table.sheet.head
        if row.number < table.header.number
        for column in range(len(row.cells))
    ]
    for row, column in (
        [*above, (table.header, corner)] if not machines.columns and len(machines.shop.machines) > 1 else ()
    ):
        if name := _machine_in(row.cell(column), machines.names):
            raise InputError(
                f"{table.sheet.place(row.number, column)}: the matrix may be for {name} alone. If so, give it a first "
                "column titled machine, with that name in each row. If it is for all machines, take the name away"
            )


def _machine_in(caption: str, names: Names) -> str | None:
    """As in "Changeovers for Mill". A number on its own is too common to count."""
    words = re.sub(r"[,:;()]", " ", f" {fold(caption)} ")
    return names.get(caption) or next(
        (name for name in names if not name.isdecimal() and f" {fold(name)} " in words), None
    )
