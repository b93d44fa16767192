"""The machines table, which puts machines into groups, and gives their order."""

from dataclasses import replace

from fjsp.io.tables.columns import Table
from fjsp.io.tables.plant_words import NEEDED, WORDS
from fjsp.io.tables.sheet import Row, Sheet
from fjsp.io.tables.words import HEADERS, Names, fold, meaning
from fjsp.model import limits
from fjsp.model.errors import located
from fjsp.model.names import check_name
from fjsp.model.shop import Shop


def with_groups(shop: Shop, sheet: Sheet) -> Shop:
    table, names = Table(sheet, NEEDED["machines"], words=WORDS["machines"]), Names("machine", shop.machines)
    columns = table.column("machine"), table.column("group")
    powers = [c for c, cell in enumerate(table.header.cells) if (meaning(cell, HEADERS) or "").endswith("power")]
    groups: dict[str, list[str]] = {}
    listed: list[str] = []
    for row in table.rows([*columns, *powers], 10 * limits.MACHINES, "rows of machines"):
        machine, group = (row.cell(column) for column in columns)
        with table.at(row, columns[0]):
            check_name(machine, "machine")
        listed.append(machine := names.add(machine))
        if group not in ("", "-"):
            groups.setdefault(names.add(group), []).append(machine)
    with located(sheet.place()):
        return replace(shop, machines=list(dict.fromkeys([*listed, *names])), groups=groups)


def machine_in(table: Table, row: Row, machines: Names) -> str:
    """The machine or group of a row, or "" for all."""
    column = table.meanings.index("machine") if "machine" in table.meanings else None
    name = row.cell(column)
    if not machines.get(name) and fold(name) in ("", "-", "*", "all"):
        return ""
    with table.at(row, column):
        return machines.find(name)
