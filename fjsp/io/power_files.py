"""The power table: a row for each machine or, as papers print it, a column for each."""

from collections.abc import Iterator, Sequence

from fjsp.io.plant.power_units import IDLE, PROCESSING, Cell, Powers, unit_columns
from fjsp.io.tables.columns import Table, refuse_faulty
from fjsp.io.tables.kinds import COLUMNS, TITLES
from fjsp.io.tables.plant_words import WORDS, plant_kind
from fjsp.io.tables.sheet import Row, Sheet
from fjsp.io.tables.vocabulary import find_header
from fjsp.io.tables.words import HEADERS, Names, is_blank, meaning
from fjsp.model import limits
from fjsp.model.errors import InputError, located, warn
from fjsp.model.groups import spread
from fjsp.model.prose import first_few
from fjsp.model.shop import Power, Shop


def with_power(shop: Shop, sheet: Sheet) -> Shop:
    across = not find_header(sheet, COLUMNS["power"][1:], TITLES["power"]) and _labelled(sheet, "processing_power")
    table = Table(sheet, ("processing_power",) if across else COLUMNS["power"], words=TITLES["power"])
    names, power = Names("machine", (*shop.machines, *shop.groups)), {}
    rows = list(_across(table) if across else _down(table))
    powers = Powers(table, [cell for _, *cells in rows for cell in cells])
    for (row, column), processing, idle in rows:
        with table.at(row, column):
            machine = names.find(row.cell(column))
            if machine in power:
                raise InputError(f"{machine} has its power already")
        if _is_outside(shop, machine) and all(is_blank(row.cell(column)) for row, column in (processing, idle)):
            continue
        watts = powers.value(PROCESSING, *processing), powers.value(IDLE, *idle)
        with table.at(*(idle if 0 <= watts[0] <= limits.POWER else processing)):
            power[machine] = Power(*watts)
    with located(sheet.place()):
        given = {*spread(power, shop.groups), *shop.suppliers}
        of_the_table = shop.machines if shop.groups else shop.speeds  # which the machines table may have added
        if spare := _unused(shop, [machine for machine in of_the_table if machine not in given]):
            warn(f"{sheet.place()}: gives no power for the unused {first_few(spare, 8)}, which draw nothing")
        power |= dict.fromkeys(spare, Power(0, 0))
        return shop.with_power(power, powers.unit)


def _is_outside(shop: Shop, name: str) -> bool:
    return all(machine in shop.suppliers for machine in shop.members(name))


def _unused(shop: Shop, machines: Sequence[str]) -> list[str]:
    operations = (operation for job in shop.nominal_routes.values() for operation in job) if machines else ()
    used = {machine for operation in operations for machine in operation}
    return [machine for machine in machines if machine not in used]


def _down(table: Table) -> Iterator[tuple[Cell, Cell, Cell]]:
    machine, processing, idle = columns = [table.column(name) for name in COLUMNS["power"]]
    if plant_kind(table.sheet) == "machines" and table.sheet.place() in table.sheet.legend.read:
        rows = table.data(10 * limits.MACHINES, "machines")  # its own reader has seen to all the columns
    else:
        rows = iter(table.rows(columns + _machines_columns(table) + unit_columns(table), limits.MACHINES, "machines"))
    for row in rows:
        yield (row, machine), (row, processing), (row, idle)


def _machines_columns(table: Table) -> list[int]:
    """A sheet of machines may hold their powers too."""
    roles = WORDS["machines"].roles(table.sheet, table.header) if plant_kind(table.sheet) == "machines" else []
    return [column for column, role in enumerate(roles) if role in ("machine", "group")]


def _labelled(sheet: Sheet, label: str) -> Row | None:
    return next((row for row in sheet.head if meaning(next(filter(None, row.cells)), HEADERS) == label), None)


def _across(table: Table) -> Iterator[tuple[Cell, Cell, Cell]]:
    sheet, label = table.sheet, table.column("processing_power")
    processing, idle = table.header, _labelled(sheet, "idle_power")
    above = [row for row in sheet.head if idle and row.number < min(processing.number, idle.number)]
    if idle is None or not above:
        raise InputError(f"{sheet.place()}: power needs a row of machines, then processing_power and idle_power")
    table.header = above[-1]
    sheet.warn_of_hidden()
    refuse_faulty(sheet, (table.header, processing, idle), None)
    for row in sheet.head:
        if row.number > table.header.number and row not in (processing, idle):
            raise InputError(f"{table.place(row)}: neither processing_power nor idle_power")
    for column in range(label + 1, max(len(row.cells) for row in (table.header, processing, idle))):
        if table.header.cell(column) or processing.cell(column) or idle.cell(column):
            yield (table.header, column), (processing, column), (idle, column)
