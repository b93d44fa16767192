"""The wide layout: a row for each operation, and a column for each machine."""

from collections import Counter
from collections.abc import Iterator

from fjsp.io.layouts.jobs import JobRows
from fjsp.io.layouts.marks import REAL, CannotRun, placeholder
from fjsp.io.layouts.sizes import refuse_many_options
from fjsp.io.tables.columns import Table
from fjsp.io.tables.sheet import Row
from fjsp.io.tables.words import Names
from fjsp.model import limits
from fjsp.model.errors import InputError, warn
from fjsp.model.shop import Shop, check_name
from fjsp.model.time import text


def parse_wide(table: Table, cannot_run: CannotRun) -> Shop:
    jobs, machines = JobRows(table), dict(_machine_columns(table))
    if cannot_run.values <= {REAL}:  # else some numbers are no options
        refuse_many_options(table.sheet, list(machines))
    first_seen: dict[float, tuple[Row, int]] = {}
    counts: Counter[float] = Counter()
    known: dict[str, float | None] = {"": None}
    options, last, short = 0, max(machines), []
    for row in table.rows([*jobs.columns, *machines], limits.OPERATIONS, "operations"):
        times = jobs.add(row, repeats=False)
        if table.sheet.delimiter and len(row.cells) <= last:
            short.append(row.number)
        for column, cell in enumerate(row.cells):
            if cell and column in machines:
                if cell not in known or not cell.isdigit():
                    known[cell] = cannot_run.time(table, row, column)
                if (time := known[cell]) is not None:
                    times[machines[column]] = time
                    first_seen.setdefault(time, (row, column))
        counts.update(times.values())
        options += len(times)
        with table.at(row):
            limits.within(options, limits.OPTIONS, "machine options")
    if REAL not in cannot_run.values and (suspect := placeholder(counts)) is not None:
        raise InputError(
            f"{table.place(*first_seen[suspect])}: {text(suspect)} stands in {counts[suspect]} cell(s) and looks "
            f"like a mark for 'this machine cannot run it'. If it is, pass --cannot-run {text(suspect)}. "
            f"If the numbers are real times, pass --cannot-run {REAL}"
        )
    if short:  # a cell left out in the middle would slide the row's times onto the wrong machines
        warn(
            f"{table.sheet.place(short[0])}: fewer cells than the header, as in {len(short)} row(s) in all. "
            "The last machines are taken as unable to run those operations"
        )
    return jobs.shop(list(machines.values()))


def _machine_columns(table: Table) -> Iterator[tuple[int, str]]:
    """Those after job and operation, as what stands before is usually a row number. If none follow, those before."""
    keys, names, seen = (table.column("job"), table.column("operation")), table.header.cells, Names("machine")
    titled = [c for c, name in enumerate(names) if name and c not in keys and table.meanings[c] != "aside"]
    if not titled:
        raise InputError(f"{table.place(table.header)}: the header names no machine")
    for column in [column for column in titled if column > max(keys)] or titled:
        with table.at(table.header, column):
            if seen.get(names[column]):
                raise InputError(f"a second column for machine {names[column]}")
            check_name(names[column], "machine")
            limits.within(len(seen) + 1, limits.MACHINES, "machines")
        yield column, seen.add(names[column])
