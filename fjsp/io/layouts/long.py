"""The long layout: a row for each operation on each of its machines."""

from fjsp.io.layouts.jobs import JobRows
from fjsp.io.layouts.marks import CannotRun
from fjsp.io.layouts.sizes import refuse_many_operations
from fjsp.io.tables.columns import Table
from fjsp.io.tables.words import Names
from fjsp.model import limits
from fjsp.model.errors import InputError
from fjsp.model.shop import Shop, check_name


def parse_long(table: Table, cannot_run: CannotRun) -> Shop:
    jobs, machines = JobRows(table), Names("machine")
    refuse_many_operations(table.sheet, jobs.columns, table.header.number)
    machine_column, time_column = table.column("machine"), table.column("time")
    for row in table.rows([*jobs.columns, machine_column, time_column], limits.OPTIONS, "machine options"):
        times, time = jobs.add(row, repeats=True), cannot_run.time(table, row, time_column)
        machine = machines.get(row.cell(machine_column))
        if machine is None or machine in times:
            with table.at(row, machine_column):
                if machine:
                    raise InputError(f"this operation has a time on {machine} already")
                check_name(machine := machines.add(row.cell(machine_column)), "machine")
                limits.within(len(machines), limits.MACHINES, "machines")
        if time is not None:
            times[machine] = time
    return jobs.shop(machines.in_natural_order())
