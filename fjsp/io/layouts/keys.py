"""Which columns hold the job, the operation, the machine and the time: by the user's word, titles and contents."""

import csv
from contextlib import suppress

from fjsp.io.layouts.grid import Grid, determines
from fjsp.io.layouts.header import column_named, shop_table, without_totals
from fjsp.io.layouts.labels import is_label, parse_label, split_labels
from fjsp.io.layouts.options import ReadOptions
from fjsp.io.layouts.proposals import refuse_missing
from fjsp.io.tables.sheet import Sheet
from fjsp.io.tables.titles import FALLBACK, JOB, MACHINE, OPERATION, ORDER, TIME, is_product, may_be_operation
from fjsp.io.tables.words import HEADERS, meaning
from fjsp.model import limits
from fjsp.model.errors import InputError, located, warn

_BY_MACHINE = ("wide", "flow", "parallel")  # the layouts with a column for each machine


def read_grid(sheet: Sheet, options: ReadOptions) -> Grid:
    grid = Grid(shop_table(sheet, options), options)
    for role, title in options.columns:
        column = column_named(grid.table, role, title)
        if grid.given.setdefault(column, role) != role:
            raise InputError(f"--column gives {title!r} two roles: {grid.given[column]} and {role}")
        is_key = role in (JOB, OPERATION, MACHINE, TIME) and not (role == MACHINE and options.layout in _BY_MACHINE)
        if is_key and grid.keys.setdefault(role, column) != column:
            raise InputError(f"--column gives two columns for the {role}. For a column a machine, add --layout wide")
    found = {role: _candidates(grid, role) for role in (JOB, OPERATION, MACHINE, TIME)}
    if options.layout in _BY_MACHINE:
        found[MACHINE] = found[TIME] = []
    words = {meaning(cell, HEADERS) for cell in grid.table.header.cells}
    if {"start", "end"} <= words and not (found[TIME] or options.layout or (grid.has_a_status and not found[MACHINE])):
        grid.ask(None, "this is a schedule, not a shop. If Start and End are machines, pass --layout wide")
    _load_rows(grid, {role: columns[0] for role, columns in found.items() if columns})
    if found[MACHINE] and found[TIME]:
        grid.keys |= {MACHINE: _machine(grid, found[MACHINE]), TIME: _time(grid, found[TIME])}
    _job_and_operation(grid, found[JOB], found[OPERATION])
    if not grid.has_jobs:
        refuse_missing(grid, JOB)
    if options.layout in ("long", "lists") or grid.keys.keys() & {MACHINE, TIME}:
        for role in (role for role in (MACHINE, TIME) if not found[role]):
            refuse_missing(grid, role)
    return grid


def _candidates(grid: Grid, role: str) -> list[int]:
    """The surest title first, and an id before a name."""
    if role in grid.keys:
        return [grid.keys[role]]
    titled = {column: title for column, title in enumerate(grid.titles) if title and column not in grid.given}
    return sorted((column for column, title in titled.items() if title.role == role), key=titled.__getitem__)


def _rank(grid: Grid, column: int) -> int:
    title = grid.titles[column]
    return title.rank if title and column not in grid.given else 0


def _load_rows(grid: Grid, likely: dict[str, int]) -> None:
    """Quick counts come first, so that a shop past the limits is refused before it is read in full."""
    table, sheet = grid.table, grid.table.sheet
    long = MACHINE in likely and TIME in likely
    others = [column for column in grid.spare if column not in likely.values()]
    steps = (
        [likely[OPERATION]] if OPERATION in likely else [c for c in others if may_be_operation(table.header.cell(c))]
    )
    alternatives = long and steps
    with located(sheet.place()), suppress(csv.Error):
        if alternatives and limits.OPERATIONS < sheet.size <= limits.OPTIONS:
            count = sheet.count_operations(likely.get(JOB, steps[0]), steps[0], table.header.number)
            limits.within(count, limits.OPERATIONS, "operations")
        if not long and sheet.size * len(others) > limits.OPTIONS and not grid.options.cannot_run.has_numbers:
            limits.within(sheet.count_options(others[0], others[-1]), limits.OPTIONS, "machine options")
    most = (limits.OPTIONS, "machine options") if alternatives else (limits.OPERATIONS, "operations")
    keys = [likely[role] for role in ((OPERATION, MACHINE) if long else (OPERATION,)) if role in likely]
    grid.rows = without_totals(table, list(table.data(*most)), [likely.get(JOB, 0)], keys)
    if not grid.rows:
        raise InputError(f"{sheet.place()}: the shop has no jobs")


def _finest(grid: Grid, columns: list[int]) -> int | None:
    """The first that tells apart all that the others do, as an id does beside a name."""
    values = {column: grid.filled_down(column) for column in columns}
    return next((c for c in columns if all(determines(values[c], other) for other in values.values())), None)


def _either(grid: Grid, role: str, columns: list[int]) -> int:
    flags = " or ".join(grid.flag(role, column) for column in columns)
    grid.ask(columns[1], f"more than one column could be the {role}. Say which: {flags}")


def _machine(grid: Grid, columns: list[int]) -> int:
    rivals = [column for column in columns if _rank(grid, column) == _rank(grid, columns[0])]
    finest = _finest(grid, rivals) if rivals[1:] else rivals[0]
    return _either(grid, MACHINE, rivals) if finest is None else finest


def _time(grid: Grid, columns: list[int]) -> int:
    rivals = [column for column in columns if _rank(grid, column) == _rank(grid, columns[0])]
    return _either(grid, TIME, rivals) if rivals[1:] else rivals[0]


def _job_and_operation(grid: Grid, jobs: list[int], operations: list[int]) -> None:
    long = MACHINE in grid.keys
    if not long:  # a doubtful title over a column with gaps, after the first, is a machine's
        jobs = jobs[:1] + [c for c in jobs[1:] if _rank(grid, c) == 0 or not grid.has_blanks(c)]
        operations = [c for c in operations if _rank(grid, c) == 0 or not grid.has_blanks(c)]
    if not jobs:
        _without_job_title(grid, operations)
        return
    if not operations:
        names = grid.filled_down(jobs[0])
        operations = [
            c
            for c in jobs[1:]
            if may_be_operation(grid.table.header.cell(c)) and not determines(names, grid.filled_down(c))
        ]
        operations += [c for c in jobs[1:] if not operations and _rank(grid, c) == FALLBACK]
    grid.keys[JOB] = jobs[0]
    if operations:
        grid.keys[OPERATION] = _operation(grid, operations)
    if rivals := [column for column in jobs[1:] if column not in operations and _rank(grid, column) < FALLBACK]:
        grid.keys[JOB] = _job(grid, jobs[0], rivals)


def _job(grid: Grid, first: int, rivals: list[int]) -> int:
    """One part may be made in many orders, and then the order is the job. "Job" itself is never overruled."""
    if _rank(grid, first) == 0:
        names = grid.filled_down(first)
        steps = grid.filled_down(grid.keys[OPERATION]) if OPERATION in grid.keys else names
        rows = list(zip(names, steps, strict=True))
        mixed = [column for column in rivals if not determines(rows, grid.filled_down(column))]
        return _either(grid, JOB, [first, *mixed]) if mixed else first
    finest = _finest(grid, [first, *rivals])
    if finest is None or (finest != first and len(set(grid.filled_down(finest))) == len(grid.rows)):
        return _either(grid, JOB, [first, *rivals])
    orders = [c for c in rivals if _rank(grid, c) == ORDER and _finest(grid, [c, finest]) == c]
    if orders and is_product(grid.table.header.cell(finest)):
        warn(
            f"{grid.table.place(grid.table.header, finest)}: jobs are named by their part, as long as no two orders "
            f"share one. For names that stay the same from day to day, pass {grid.flag(JOB, orders[0])}"
        )
    return finest


def _operation(grid: Grid, columns: list[int]) -> int:
    """Numbers go before names. Two columns of numbers must agree on the order."""
    if len(columns) == 1:
        return columns[0]
    jobs = grid.filled_down(grid.keys[JOB])
    values = {column: grid.filled_down(column) for column in columns}
    if MACHINE not in grid.keys:  # a doubtful title beside a sure one may be a machine's
        columns = [column for column in columns if _rank(grid, column) <= max(1, _rank(grid, columns[0]))]
    numbered = [c for c in columns if all(map(is_label, set(values[c]))) and not determines(jobs, values[c])]

    def order(column: int) -> list[int]:
        numbers = [int(parse_label(cell).lstrip("o")) for cell in values[column]]
        return sorted(range(len(jobs)), key=lambda row: (jobs[row], numbers[row]))

    if any(order(column) != order(numbered[0]) for column in numbered[1:]):
        return _either(grid, OPERATION, numbered)
    return (numbered or columns)[0]


def _without_job_title(grid: Grid, operations: list[int]) -> None:
    """Labels such as O11 hold the job too. Else an untitled first column, or one of distinct names, is the job."""
    column = (operations or [c for c in range(len(grid.titles)) if not grid.is_numeric(c)] or [0])[0]
    if column in grid.keys.values() and OPERATION not in grid.keys:
        return
    with located(grid.table.sheet.place(None, column)):
        grid.labels = split_labels(grid.filled_down(column))
    if grid.labels:
        grid.keys[OPERATION] = column
        return
    if operations:
        grid.keys[OPERATION] = column
    if 0 not in (*grid.keys.values(), *grid.given) and not (grid.titles[0] and _rank(grid, 0) == 0):
        untitled, names = not grid.table.header.cell(0), not grid.is_numeric(0)
        distinct = len(set(grid.cells(0))) == len(grid.rows)
        if (untitled and (names or not grid.keys)) or (names and distinct and not grid.keys):
            grid.keys[JOB] = 0
