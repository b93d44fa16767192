"""The changeovers table: a row for each pair of families, or a from–to matrix."""

import re
from collections.abc import Mapping
from dataclasses import replace

from fjsp.io.plant.machine_files import RowMachines
from fjsp.io.plant.pair_tables import Cell, PairTable, is_forbidden, text_of
from fjsp.io.tables.columns import Table
from fjsp.io.tables.dates import Timing
from fjsp.io.tables.sheet import Sheet
from fjsp.io.tables.words import Names, fold
from fjsp.model.changeovers import ANY, FIRST, Changeover
from fjsp.model.errors import InputError, located, nearest, warn
from fjsp.model.jobs import Job, families_in
from fjsp.model.names import check_name
from fjsp.model.prose import first_few
from fjsp.model.shop import Shop

_WILDCARDS = {ANY, "any", "all", "other", "others"}


def families_of(shop: Shop) -> Names:
    named = (family for row in shop.changeovers for family in row[:2] if family)
    return Names("family", [*families_in(shop.routes), *named])


def with_changeovers(shop: Shop, sheet: Sheet, timing: Timing) -> Shop:
    pairs, families = PairTable(sheet, "changeovers", timing), families_of(shop)
    table, used, machines = pairs.table, len(families), RowMachines(pairs.table, shop)
    machines.columns = pairs.machine_columns
    if pairs.corner is None:
        machines.refuse_untitled(pairs.rows, [*pairs.name_columns, *pairs.time_columns])
    else:
        _refuse_one_machines_matrix(table, machines, pairs.corner)
    pairs.use()
    for before, after, time in pairs.cells():
        key = _family(table, families, before, FIRST), _family(table, families, after), machines.of(time[0])
        if not is_forbidden(time):
            pairs.add(key, time)
        elif not key[0] == key[1] != ANY:  # a matrix's diagonal is often crossed out
            raise InputError(
                f"{table.place(*time)}: {text_of(time)!r} says that {key[1]} is not allowed after "
                f"{key[0] or 'the start'}, and a sequence cannot be forbidden. Give the time that it would take, or 0"
            )
    rows = [Changeover(before, after, time, machine) for (before, after, machine), time in pairs.times().items()]
    unused, named = list(families)[used:], {family for row in rows for family in row[:2]}
    if unnamed := [family for family in list(families)[:used] if unused and family not in named]:  # else it is no slip
        offer = nearest(unused[0], unnamed)
        warn(f"{sheet.place()}: no job of the shop has the family {first_few(unused, 8)}.{offer}".removesuffix("."))
    with located(sheet.place()):
        shop = replace(shop, changeovers=rows)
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


def _family(table: Table, families: Names, cell: Cell, blank: str | None = None) -> str:
    name = text_of(cell)
    if known := families.get(name):
        return known
    if fold(name) in _WILDCARDS:
        return ANY
    if name in ("", "-") and blank is not None:
        return blank
    with table.at(*cell):
        check_name(name, "family")
    return families.add(name)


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
