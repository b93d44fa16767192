"""The failures table: each machine's mean time between failures, and its mean time to repair."""

import math
import re
from collections.abc import Mapping
from pathlib import Path

from fjsp.io.plant.machine_files import machine_in
from fjsp.io.tables.columns import Table
from fjsp.io.tables.dates import Timing, unit_in
from fjsp.io.tables.kinds import require_sheet
from fjsp.io.tables.plant_words import NEEDED, WORDS
from fjsp.io.tables.sheet import Row
from fjsp.io.tables.source import open_source
from fjsp.io.tables.words import Names, fold, is_blank
from fjsp.model import limits
from fjsp.model.errors import InputError, located, warn
from fjsp.model.failures import Failures, by_failing_machine
from fjsp.model.prose import first_few
from fjsp.model.shop import Shop

_VARIATIONS = ("mtbf_cv", "mttr_cv")
_UNKNOWN = ("", "n/a", "n.a.", "na", "nan", "null")  # which is not the same as never
_HAS_UNIT = re.compile(r"[(\[/]|(h|hours|min|days)$")


def read_failures(path: str | Path, shop: Shop, *, encoding: str | None = None) -> dict[str, Failures]:
    """By machine, in the unit of the shop's clock. A machine that has no row, or `-` as its `mtbf`, never fails."""
    sheet = require_sheet(open_source(path, encoding), "failures")
    table = Table(sheet, NEEDED["failures"], Timing(shop.clock), WORDS["failures"])
    columns = {name: table.column(name) for name in (*NEEDED["failures"], *_VARIATIONS) if name in table.meanings}
    _check_units(table, columns["mtbf"], columns["mttr"])
    names, given = Names("machine", (*shop.machines, *shop.groups)), {}
    for row in table.rows(list(columns.values()), 2 * limits.MACHINES, "rows of failures"):
        if (machine := machine_in(table, row, names)) in given:
            raise InputError(f"{table.place(row, columns['machine'])}: a second row for {machine or 'all machines'}")
        given[machine] = _failures(table, row, columns)
    table.report_rounding()
    with located(sheet.place()):
        if not (found := by_failing_machine(shop, given)):
            raise InputError("no machine fails: give at least one its mtbf and mttr")
    if odd := [machine for machine, each in found.items() if each.mttr > each.mtbf]:
        warn(f"{sheet.place()}: {first_few(odd, 5)} would be down more than half of the time. Are the columns swapped?")
    return found


def _failures(table: Table, row: Row, columns: dict[str, int]) -> Failures:
    mtbf, mttr = (fold(row.cell(columns[name])) for name in ("mtbf", "mttr"))
    if mtbf in _UNKNOWN and (mtbf or mttr):
        raise InputError(f"{table.place(row, columns['mtbf'])}: it has no value. Write - if the machine never fails")
    if is_blank(mtbf) or mtbf == "never":
        return Failures(math.inf, 0)
    means = [table.time(row, columns[name]) for name in ("mtbf", "mttr")]
    spreads = {name: table.number(row, columns[name]) for name in _VARIATIONS if row.cell(columns.get(name))}
    with table.at(row):
        return Failures(*means, **spreads)


def _check_units(table: Table, *columns: int) -> None:
    """Failures are often counted in hours, beside a shop in minutes. So a title's unit is never passed over."""
    for column in columns:
        title, place = fold(table.header.cell(column)), table.place(table.header, column)
        table.column_units[column] = unit = unit_in(title)
        if unit is None and _HAS_UNIT.search(title):
            raise InputError(f"{place}: the unit in {title[:40]!r} is not known. Write it as (s), (min), (h) or (days)")
        if unit and table.unit is None:
            raise InputError(
                f"{place}: these times are in {unit}, but the unit of the shop's times is not known. "
                "Give it with --unit, or take the unit out of the title if the two are the same"
            )


def describe_failures(failures: Mapping[str, Failures], shop: Shop) -> str:
    machine, worst = min(failures.items(), key=lambda item: item[1].availability)
    mtbf, mttr = (shop.clock.length(time) for time in (worst.mtbf, worst.mttr))
    return (
        f"Read failures for {len(failures)} of {len(shop.machines)} machines. "
        f"The least available is {machine}, with mtbf {mtbf} and mttr {mttr}."
    )
