"""The machines table, with groups, suppliers and speeds, and the machine that a row of any other table is for."""

import re
from collections.abc import Container, Sequence
from dataclasses import replace
from difflib import get_close_matches

from fjsp.io.plant.machine_traits import read_speeds, read_suppliers
from fjsp.io.tables.columns import Table
from fjsp.io.tables.legend import flag
from fjsp.io.tables.plant_words import CAPACITY, NEEDED, SPEED, WORDS, is_work_centre, machines_header, names_groups
from fjsp.io.tables.sheet import Row, Sheet, column_letter
from fjsp.io.tables.titles import IGNORE, MACHINE
from fjsp.io.tables.words import HEADERS, Names, fold, is_number, meaning
from fjsp.model import limits
from fjsp.model.errors import InputError, located, nearest, warn
from fjsp.model.groups import Groups, spread
from fjsp.model.jobs import WORKER
from fjsp.model.names import check_name
from fjsp.model.prose import first_few
from fjsp.model.shop import Shop

_ALL = ("", "-", "*", "all")
_BETWEEN_NAMES = "[,;/+&|、，；]"


def with_machines(shop: Shop, sheet: Sheet, is_given: bool) -> Shop:
    """Unless the table `is_given`, it is just a sheet of that name, which may be there for another purpose."""
    table = Table(sheet, machines_header(sheet) or NEEDED["machines"], words=WORDS["machines"])
    names, (machine_at, group_at) = Names("machine", shop.machines), _machine_and_group(table)
    powers = [c for c, cell in enumerate(table.header.cells) if (meaning(cell, HEADERS) or "").endswith("power")]
    roles = dict.fromkeys(powers, "power") | ({} if group_at is None else {group_at: "group"})
    rows = list(table.data(10 * limits.MACHINES, "rows of machines"))
    traits = [*table.columns(CAPACITY), *table.columns(SPEED)]
    table.check_use(rows, [machine_at, *roles], quiet=traits, roles=roles | {c: str(table.meanings[c]) for c in traits})
    groups: dict[str, list[str]] = {}
    named: list[tuple[str, Row]] = []
    for row in rows:
        with table.at(row, machine_at):
            check_name(row.cell(machine_at), "machine")
        named.append((machine := names.add(row.cell(machine_at)), row))
        if row.cell(group_at) not in ("", "-"):
            groups.setdefault(names.add(row.cell(group_at)), []).append(machine)
    strict, on_clock = is_given and group_at is None, shop.clock.start is not None
    unlimited = read_suppliers(table, named, strict, on_clock) or {}
    speeds = read_speeds(table, named, strict, on_clock) or {}
    listed = [machine for machine, _ in named]
    if group_at is None:
        order = _with_exceptions(shop, sheet, [m for m in listed if unlimited.get(m) or speeds.get(m, 1) != 1])
    else:
        _report_lacking(shop, sheet, listed, groups)
        order = [*listed, *names]
    with located(sheet.place()):
        suppliers = [machine for machine, is_one in spread(unlimited, groups).items() if is_one]
        return replace(shop, machines=list(dict.fromkeys(order)), groups=groups, suppliers=suppliers, speeds=speeds)


def _report_lacking(shop: Shop, sheet: Sheet, listed: Sequence[str], groups: Groups) -> None:
    known = {*listed, *groups}
    if lacking := [machine for machine in shop.machines if listed and machine not in known]:
        offer = nearest(lacking[0], [*groups, *listed])
        warn(f"{sheet.place()}: it lacks {first_few(lacking, 8)}, which the shop uses as a machine of its own.{offer}")


def _with_exceptions(shop: Shop, sheet: Sheet, unusual: Sequence[str]) -> list[str]:
    """A table with no groups needs rows only for the `unusual` machines, so a slip in a name shows as a new one."""
    if new := [machine for machine in unusual if machine not in shop.machines]:
        offer = nearest(new[0], shop.machines)
        warn(f"{sheet.place()}: no operation of the shop runs on {first_few(new, 8)}.{offer}".removesuffix("."))
    return [*shop.machines, *new]


def _machine_and_group(table: Table) -> tuple[int, int | None]:
    if "group" in table.meanings:
        return table.column(MACHINE), table.column("group")
    if not names_groups(table.header, table.meanings):
        return table.column(MACHINE), None
    centres = [column for column in table.columns(MACHINE) if is_work_centre(table.header.cell(column))]
    machines = [column for column in table.columns(MACHINE) if column not in centres]
    if not machines:
        raise InputError(f"{table.place(table.header)}: the header has no column group. It needs machine, group")
    return machines[0], centres[0]


class RowMachines:
    """Which machine or group each row of a table is for or, once it may `take_workers`, which worker."""

    def __init__(self, table: Table, shop: Shop) -> None:
        self.table, self.shop, self.names = table, shop, Names("machine", (*shop.machines, *shop.groups))
        self.columns = table.columns(MACHINE)
        self._worker_column: int | None = None

    def take_workers(self, rows: Sequence[Row]) -> None:
        """They stand where machines do, or in a column of their own. That may also be a note beside the machine."""
        shop, table = self.shop, self.table
        if not shop.workers:
            return
        self.names = Names("machine or worker", (*self.names, *shop.workers))
        titled, for_all = table.columns(WORKER), [row for row in rows if not self._filled(row)]
        known = [column for column in titled if any(self.names.get(row.cell(column)) for row in rows)]
        for column in (known or [column for column in titled if any(row.cell(column) for row in for_all)])[:1]:
            self.columns, self._worker_column = [*self.columns, column], column

    def _filled(self, row: Row) -> list[int]:
        return [c for c in self.columns if self.names.get(row.cell(c)) or fold(row.cell(c)) not in _ALL]

    def listed(self, row: Row) -> list[str]:
        """As `of`, but a cell may list several."""
        for column in (column for column in self._filled(row) if not self.names.get(row.cell(column))):
            cell = row.cell(column).strip("[]")
            parts = [part.strip() for part in re.split(_BETWEEN_NAMES, cell) if part.strip()]
            parts = cell.split() if all(map(self.names.get, cell.split())) else parts
            if parts[1:] and any(map(self.names.get, parts)):
                cells = ([*row.cells[:column], part, *row.cells[column + 1 :]] for part in parts)
                return [self.of(Row(row.number, each)) for each in cells]
        return [self.of(row)]

    def of(self, row: Row) -> str:
        """ "" is all. A row may name a machine beside its work centre, or by both its id and its name."""
        if not (filled := self._filled(row)):
            return ""
        found = {name: set(self.shop.members(name)) for c in filled if (name := self.names.get(row.cell(c)))}
        finest = min(found, key=lambda name: len(found[name]), default=None)
        unknown = [column for column in filled if not self.names.get(row.cell(column))]
        is_wider = finest in self.shop.groups or self._worker_column in filled  # which a slip must not make a row
        if finest is None or (unknown and is_wider):
            try:
                return self.names.find(row.cell(unknown[0]))
            except InputError as error:
                hint = "A machine with no work needs a row in the table 'machines'"
                hint += ", and a worker one in 'staff'" * (self.names.kind != MACHINE)
                raise InputError(f"{self.table.place(row, unknown[0])}: {error} {hint}") from None
        if others := [name for name in found if not found[finest] <= found[name]]:
            raise InputError(f"{self.table.place(row)}: it names both {finest} and {others[0]}. Give each a row")
        return finest

    def refuse_untitled(self, rows: Sequence[Row], used: Container[int]) -> None:
        """With no column of machines, every row is for all. That must not be for want of a known title."""
        table = self.table
        spare = (c for c, role in enumerate(table.meanings) if c not in used and role != IGNORE and not self.columns)
        for column in spare:
            cells = {cell for row in rows if (cell := row.cell(column))}
            names = [cell for cell in sorted(cells) if self._may_name_machines(cell, len(cells))]
            if any(not is_number(name) for name in names) or (names and len(names) == len(cells)):
                title, kind = table.header.cell(column) or column_letter(column), table.words.table
                raise InputError(
                    f"{table.place(table.header, column)}: no title names the machine, but this column holds "
                    f"{names[0]!r}. If it is the machine, pass {flag(f'{kind}.{MACHINE}', title)}. "
                    f"If each row is for all machines, pass {flag(f'{kind}.{IGNORE}', title)}"
                )

    def _may_name_machines(self, cell: str, count: int) -> bool:
        """It is a name or a list of names or, among few cells, nearly a name."""
        if all(self.names.get(part.strip()) for part in re.split(_BETWEEN_NAMES, cell)) or self.names.get(cell):
            return True
        return (
            count <= len(self.names) and cell[:1].isalpha() and bool(get_close_matches(cell, list(self.names), 1, 0.85))
        )
