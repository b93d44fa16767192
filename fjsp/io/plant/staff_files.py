"""The staff table: who sets up and who runs each machine."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches

from fjsp.io.plant.machine_files import RowMachines
from fjsp.io.plant.terms import left_out
from fjsp.io.plant.worker_cells import WorkerCells
from fjsp.io.tables.columns import Table
from fjsp.io.tables.plant_words import NEEDED, WORDS
from fjsp.io.tables.sheet import Row, Sheet
from fjsp.io.tables.words import Names, bare, fold
from fjsp.io.tables.worker_words import DUTY, duties_of, surest
from fjsp.model import limits
from fjsp.model.errors import InputError, located, nearest, warn
from fjsp.model.jobs import WORKER
from fjsp.model.shop import Shop
from fjsp.model.staff import DUTIES, Staff


def with_staff(shop: Shop, sheet: Sheet, is_given: bool) -> Shop:
    """Unless the table `is_given`, it is just a sheet of that name, which may be there for another purpose."""
    table = Table(sheet, NEEDED["staff"], words=WORDS["staff"])
    rows, machines = list(table.data(limits.STAFF, "rows of staff")), RowMachines(table, shop)
    worker_at = surest(table.header.cells, table.columns(WORKER)) or 0
    workers = WorkerCells(table, worker_at, rows, Names(WORKER, shop.workers))
    duty_at = min(table.columns(DUTY), key=lambda column: not _is_titled_for(table, column), default=None)
    is_meant = is_given or _is_titled_for(table, duty_at) or any(each.table == "staff" for each in sheet.legend.named)
    may_be_a_slip = False
    try:
        if cause := workers.doubt(set(map(fold, machines.names)), is_meant and not workers.title.is_plural):
            raise InputError(f"{table.place(table.header, worker_at)}: {cause}")
        if not is_meant and rows and not _mostly_names_machines(machines, rows):
            raise InputError(f"{sheet.place()}: most of its rows name no machine of the shop")
        may_be_a_slip = not workers.title.is_loose
        table.check_use(rows, [worker_at, *machines.columns, *([] if duty_at is None else [duty_at])])
        staff = _staff(rows, workers, machines, {} if duty_at is None else _duties(table, rows, duty_at))
    except InputError as error:
        if is_meant or may_be_a_slip:
            raise
        remedy = "If it says who works the machines, title its columns worker, machine and for"
        warn(f"{str(error).removesuffix('.')}. The sheet is not used. {remedy}")
        sheet.legend.read.pop(sheet.place(), None)
        return shop
    _report_blanks(machines, rows)
    _report_slips(sheet, shop.workers, list(dict.fromkeys(each.worker for each in staff)))
    with located(sheet.place()):
        return replace(shop, staff=staff)


def _is_titled_for(table: Table, column: int | None) -> bool:
    return bare(table.header.cell(column)) == DUTY


def _staff(rows: Sequence[Row], workers: WorkerCells, machines: RowMachines, duties: Mapping[int, str]) -> list[Staff]:
    table, staff = workers.table, dict[Staff, None]()
    for row in rows:
        if not (names := workers.of(row)):
            place = table.place(row, workers.column)
            raise InputError(f"{place}: the worker is missing. A machine that needs nobody needs no row")
        for machine in machines.listed(row):
            staff |= dict.fromkeys(Staff(name, machine, duties.get(row.number)) for name in names)
            with table.at(row):
                limits.within(len(staff), limits.STAFF, "rows of staff")
    return list(staff)


def _mostly_names_machines(machines: RowMachines, rows: Sequence[Row]) -> bool:
    """Mostly, so that a slip is reported as one."""
    known = 0
    for row in (row for row in rows if any(map(row.cell, machines.columns))):
        with suppress(InputError):
            known += bool(machines.listed(row))
    return 2 * known > len(rows)


def _duties(table: Table, rows: Sequence[Row], column: int) -> dict[int, str]:
    """By row, where it is one of the two. A column such as "Role" may hold other things."""
    found = {row.number: duties_of(row.cell(column)) for row in rows}
    if unknown := [row for row in rows if found[row.number] is None]:
        cell = unknown[0].cell(column)[:40]
        fault = InputError(
            f"{table.place(unknown[0], column)}: a worker cannot be for {cell!r}.{nearest(cell, DUTIES)} "
            "Write setup or run, or leave it blank for both"
        )
        is_a_slip = 2 * len(unknown) < sum(bool(row.cell(column)) for row in rows)
        return left_out(table, column, fault, _is_titled_for(table, column) or is_a_slip)
    return {number: min(duties) for number, duties in found.items() if duties and len(duties) == 1}


def _report_blanks(machines: RowMachines, rows: Sequence[Row]) -> None:
    """A blank could also stand for the machine above, or for none."""
    blank = [row for row in rows if all(row.cell(column) in ("", "-") for column in machines.columns)]
    if 0 < len(blank) < len(rows):
        warn(
            f"{machines.table.place(blank[0], machines.columns[0])}: with no machine, the row is for all of them, "
            "so each machine needs a worker. Write 'all' if that is meant"
        )


def _report_slips(sheet: Sheet, timed: Sequence[str], listed: Sequence[str]) -> None:
    """Two spellings of one worker would be planned as two people."""
    others = {fold(name): name for name in listed if name not in timed}
    for name in (name for name in timed if name not in listed):
        for close in get_close_matches(fold(name), others, 1, 0.8):
            if re.sub("[0-9]", "", close) != re.sub("[0-9]", "", fold(name)):
                warn(f"{sheet.place()}: its {others[close]!r} and the shop's {name!r} are taken for two workers")
                return
