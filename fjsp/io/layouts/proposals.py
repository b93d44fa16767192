"""For a table whose titles do not say enough: the options that its contents suggest."""

from typing import NoReturn

from fjsp.io.layouts.grid import Grid
from fjsp.io.layouts.labels import is_label
from fjsp.io.tables.titles import JOB, MACHINE, OPERATION, TIME


def counts_within_jobs(grid: Grid, column: int, jobs: list[str], repeats: bool = False) -> bool:
    """Whether the column numbers each job's rows: it starts alike in all, and rises by equal steps.

    With `repeats`, a number may stand in several rows, as it does in a long table.
    """
    runs: dict[str, list[int]] = {}
    for job, cell in zip(jobs, grid.cells(column), strict=True):
        if not (cell.isascii() and cell.isdigit() and len(cell) < 10):
            return False
        runs.setdefault(job, []).append(int(cell))
    steps = {after - before for run in runs.values() for before, after in zip(run, run[1:], strict=False)}
    steps -= {0} if repeats else set()
    return len(steps) == 1 and {run[0] for run in runs.values()} in ({0}, steps) and steps <= {1, 5, 10, 100}


def as_long_table(grid: Grid) -> str:
    """The options that would read the table with a row for each operation on a machine, or "" if none would."""
    roles = dict(grid.keys)
    for column, title in enumerate(grid.titles):
        if title and title.role in (JOB, OPERATION, MACHINE, TIME) and column not in grid.given:
            roles.setdefault(title.role, column)
    known, guessed = set(roles.values()), {}
    left = [c for c in range(len(grid.titles)) if c not in (*known, *grid.given) and not grid.titles[c]]
    if JOB not in roles and not grid.labels and left:
        guessed[JOB] = left.pop(0)
    jobs = grid.filled_down((roles | guessed).get(JOB, 0))
    steps = [
        c
        for c in left
        if counts_within_jobs(grid, c, jobs, repeats=True)
        or all(is_label(x) and not x.isdigit() for x in grid.cells(c))
    ]
    if OPERATION not in roles and steps:
        left.remove(guessed.setdefault(OPERATION, steps[0]))
    full = [column for column in left if not grid.has_blanks(column)]
    numbers = [column for column in full if grid.is_numeric(column)]
    if TIME not in roles and numbers:
        full.remove(time := numbers[-1])
        rest = {TIME: time}
    else:
        rest = {}
    if MACHINE not in roles and full:
        rest = {MACHINE: next((column for column in full if column not in numbers), full[0])} | rest
    if {MACHINE, TIME} <= {*roles, *rest} and (len(numbers) <= 2 or len(full) > len(numbers) - 1 or MACHINE in roles):
        guessed |= rest
    return " ".join(grid.flag(role, column) for role, column in guessed.items())


def refuse_missing(grid: Grid, role: str) -> NoReturn:
    proposal = as_long_table(grid)
    remedy = (
        f"From the contents, this may fit: {proposal}"
        if f" {role}=" in proposal
        else f"Name it with --column {role}=TITLE"
    )
    titles = " | ".join(grid.table.header.cells[:8])[:200]
    grid.ask(None, f"the header has no column {role} by a known title, and reads: {titles}. {remedy}")
