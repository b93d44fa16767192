"""The failures table: each machine's mean time between failures, and its mean time to repair."""

import math
from collections.abc import Mapping
from pathlib import Path

from fjsp.io.layouts.options import Columns, ReadOptions
from fjsp.io.plant.machine_files import RowMachines
from fjsp.io.tables.columns import Table
from fjsp.io.tables.dates import Timing
from fjsp.io.tables.durations import Durations
from fjsp.io.tables.kinds import require_sheet
from fjsp.io.tables.legend import Legend
from fjsp.io.tables.plant_words import NEEDED, WORDS, failures_header
from fjsp.io.tables.sheet import Row
from fjsp.io.tables.source import Source, open_source
from fjsp.io.tables.words import fold, is_blank
from fjsp.model import limits
from fjsp.model.errors import InputError, located, warn
from fjsp.model.failures import Failures, by_failing_machine
from fjsp.model.prose import first_few
from fjsp.model.shop import Shop

_MEANS, _VARIATIONS = ("mtbf", "mttr"), ("mtbf_cv", "mttr_cv")
_UNKNOWN = ("", "n/a", "n.a.", "na", "nan", "null")  # which is not the same as never


def read_failures(
    path: str | Path, shop: Shop, *, encoding: str | None = None, column: Columns = None
) -> dict[str, Failures]:
    """By machine or worker, in the unit of the shop's clock. One with no row, or `-` as its `mtbf`, never fails."""
    return failures_in(open_source(path, encoding, Legend(ReadOptions.of(column=column).named)), shop)


def failures_in(source: Source, shop: Shop) -> dict[str, Failures]:
    sheet = require_sheet(source, "failures")
    table = Table(
        sheet, (shop.workers and failures_header(sheet)) or NEEDED["failures"], Timing(shop.clock), WORDS["failures"]
    )
    columns = {name: table.column(name) for name in (*_MEANS, *_VARIATIONS) if name in table.meanings}
    machines, durations, given = RowMachines(table, shop), Durations(table), {}
    rows = list(table.data(2 * limits.MACHINES + limits.CREW, "rows of failures"))
    machines.take_workers(rows)
    table.labels = machines.columns
    durations.use(rows, [*machines.columns, *columns.values()], {columns[name]: name for name in _MEANS})
    _check_units(durations, [columns[name] for name in _MEANS])
    for row in rows:
        if (machine := machines.of(row)) in given:
            raise InputError(
                f"{table.place(row, next(iter(machines.columns), None))}: a second row for {machine or 'all machines'}"
            )
        given[machine] = _failures(durations, row, columns)
    durations.report_rounding()
    with located(sheet.place()):
        if not (found := by_failing_machine(shop, given)):
            raise InputError("no machine fails: give at least one its mtbf and mttr")
    if odd := [machine for machine, each in found.items() if each.mttr > each.mtbf]:
        out = " or ".join(dict.fromkeys("absent" if name in shop.workers else "down" for name in odd))
        warn(
            f"{sheet.place()}: {first_few(odd, 5)} would be {out} more than half of the time. Are the columns swapped?"
        )
    return found


def _failures(durations: Durations, row: Row, columns: dict[str, int]) -> Failures:
    table = durations.table
    mtbf, mttr = (fold(row.cell(columns[name])) for name in ("mtbf", "mttr"))
    if mtbf in _UNKNOWN and (mtbf or mttr):
        raise InputError(f"{table.place(row, columns['mtbf'])}: it has no value. Write - if the machine never fails")
    if is_blank(mtbf) or mtbf == "never":
        return Failures(math.inf, 0)
    means = [durations.time(row, columns[name]) for name in _MEANS]
    spreads = {name: table.number(row, columns[name]) for name in _VARIATIONS if row.cell(columns.get(name))}
    with table.at(row):
        return Failures(*means, **spreads)


def _check_units(durations: Durations, columns: list[int]) -> None:
    """Failures are often counted in hours, beside a shop in minutes. So a unit is never passed over."""
    table = durations.table
    for column in columns:
        unit, place = durations.units.of_column(column), table.place(table.header, column)
        if unit.unknown:
            durations.units.ask(column, f"the unit {unit.unknown!r} is not understood")
        if (unit.time or column in durations.units.beside) and durations.unit is None:
            raise InputError(
                f"{place}: these times {f'are in {unit.time}' if unit.time else 'have units'}, "
                "but the unit of the shop's times is not known. "
                "Give it with --unit, or take the unit out of the title if the two are the same"
            )


def describe_failures(failures: Mapping[str, Failures], shop: Shop) -> str:
    machine, worst = min(failures.items(), key=lambda item: item[1].availability)
    mtbf, mttr = (shop.clock.length(time) for time in (worst.mtbf, worst.mttr))
    absent = len(failures.keys() & set(shop.workers))
    workers = f", and absences for {absent} of {len(shop.workers)} workers" * bool(absent)
    return (
        f"Read failures for {len(failures) - absent} of {len(shop.machines)} machines{workers}. "
        f"The least available is {machine}, with mtbf {mtbf} and mttr {mttr}."
    )
