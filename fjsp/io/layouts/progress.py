"""Progress that stands in the shop's own table, as it does in an export."""

from collections.abc import Mapping, Sequence

from fjsp.io.layouts.grid import Grid
from fjsp.io.layouts.options import Lot
from fjsp.io.layouts.steps import Option, Step, Steps, machine_of
from fjsp.io.plant.progress_columns import Reports, Said, progress_of, report_begun
from fjsp.io.plant.terms import left_out
from fjsp.io.tables.moments import Moments
from fjsp.io.tables.progress_words import (
    ACTUAL_END,
    ACTUAL_MACHINE,
    ACTUAL_START,
    ACTUAL_WORKER,
    BARE_TITLES,
    DONE,
    END,
    IS_BEGUN,
    LEFT,
    REMAINING,
    START,
    STATUS,
    letters,
)
from fjsp.io.tables.titles import IGNORE, MACHINE
from fjsp.io.tables.units import split_title
from fjsp.io.tables.words import is_blank, is_number
from fjsp.model.errors import InputError, warn
from fjsp.model.jobs import WORKER
from fjsp.model.progress import IS_DONE, IS_OPEN, IS_RUNNING, Progress


def progress_in(grid: Grid, steps: Steps, lots: Sequence[Lot]) -> list[Progress]:
    """Its machines are as they are written, since only the plant's tables know the groups."""
    if not grid.progress:
        return []
    if any(lot.job != lot.routing for lot in lots):
        for column in sorted(column for columns in grid.progress.values() for column in columns):
            _leave_out(grid, column, "orders share these routings, so their progress needs a table 'progress'")
        return []
    reports, found = _reports(grid, steps, lots), []
    for job, _, quantity in lots:
        for number, step in enumerate(steps[job], 1):
            for row, said in _of_one_operation(step, reports.said).items():
                found.append(progress_of(job, step.label or str(number), said, quantity, grid.table.sheet.place(row)))
    return found


def _leave_out(grid: Grid, column: int, cause: str) -> None:
    left_out(grid.table, column, InputError(f"{grid.table.place(grid.table.header, column)}: {cause}"), strict=False)


def _reports(grid: Grid, steps: Steps, lots: Sequence[Lot]) -> Reports:
    reports = Reports(Moments(grid.table, grid.durations, may_be_a_plan=False), grid.rows, grid.given)
    has_lots = any((lot.quantity or 1) > 1 for lot in lots)
    for field in (STATUS, DONE, LEFT, REMAINING):
        reports.read(field, [c for c in grid.progress.get(field, ()) if not _is_in_doubt(grid, field, c, has_lots)])
    _question_status(grid, steps, reports)
    for field, actual, states in ((START, ACTUAL_START, (IS_RUNNING, IS_DONE)), (END, ACTUAL_END, (IS_DONE,))):
        if actual in grid.progress:
            reports.read(field, grid.progress[actual])
        elif not any(STATUS in said for said in reports.said.values()):
            for column in grid.progress.get(field, ()):
                _leave_out(grid, column, "with no operation's status, its dates may be planned ones")
        else:  # the other rows' dates are planned
            rows = [row for row in grid.rows if reports.said[row.number].get(STATUS) in states]
            reports.read(field, grid.progress.get(field, ()), rows)
    for column in grid.progress.get(ACTUAL_MACHINE, ()):
        for row in (row for row in grid.rows if not is_blank(row.cell(column))):
            reports.said[row.number].setdefault(MACHINE, str(row.cell(column)))
    for column in grid.progress.get(ACTUAL_WORKER, ())[:1]:
        reports.read_workers(column)
    report_begun(reports)
    return reports


def _is_in_doubt(grid: Grid, field: str, column: int, has_lots: bool) -> bool:
    """A bare "Remaining" may count time or pieces, and a bare "Done" pieces or a share."""
    title = grid.table.header.cell(column)
    if column in grid.given or letters(title) not in BARE_TITLES.get(field, ()) or split_title(title)[1]:
        return False
    numbers = {abs(float(cell.replace(",", "."))) for cell in set(grid.cells(column)) if is_number(cell)} - {0}
    if field == REMAINING and numbers:
        options = f"{grid.flag(REMAINING, column)} for time, or {grid.flag(LEFT, column)} for pieces"
        _leave_out(grid, column, f"it may count time or pieces. Pass {options}")
        return True
    if field == DONE and numbers and max(numbers) <= 1 and (has_lots or numbers != {1}):
        _leave_out(grid, column, f"it may count pieces, or be a share. For pieces, pass {grid.flag(DONE, column)}")
        return True
    return False


def _question_status(grid: Grid, steps: Steps, reports: Reports) -> None:
    """A status that is the same on all rows of each job may be the order's."""
    if STATUS not in grid.progress or (column := grid.progress[STATUS][0]) in grid.given:
        return
    rows = {job: [reports.said[row.number] for step in own for row, _ in step.rows] for job, own in steps.items()}
    states = {job: {said.get(STATUS) for said in own} for job, own in rows.items()}
    of_several = {state for job, own in states.items() if len(steps[job]) > 1 for state in own}
    if any(len(own) > 1 for own in states.values()):
        return
    cause = f"{grid.table.place(grid.table.header, column)}: it is the same for all operations of each job"
    if of_several & {IS_RUNNING, IS_BEGUN}:
        for said in (said for said in reports.said.values() if said.get(STATUS) != IS_DONE):
            said.pop(STATUS, None)
        warn(
            f"{cause}, so it is taken for the order's, and only finished orders count. It does not show which "
            f"operation is running. If it is each operation's, pass {grid.flag(STATUS, column)}"
        )
    elif IS_OPEN in of_several and grid.progress.keys() <= {STATUS, START, END}:
        warn(f"{cause}, and is taken as each operation's. If it is the order's, pass {grid.flag(IGNORE, column)}")


def _of_one_operation(step: Step, said: Mapping[int, Said]) -> dict[int, Said]:
    """By row. Where just one of its alternatives' rows carries the progress, that shows the machine and the worker."""
    machines, first = {row.number: own for row, own in step.rows}, said[step.row.number]
    if all(said[row] == first for row in machines):
        return {step.row.number: first} if first else {}
    news = {row: _news(said[row]) for row in machines if said[row]}
    most = max(news.values(), key=len, default=set())
    fullest = [row for row in news if news[row] == most]
    rivals = [row for row in news if not news[row] <= most]

    def with_machine(row: int) -> Said:
        is_shown = len(machines) > 1 and news[row] and (row in rivals or not fullest[1:])
        return (_shown_by(machines[row]) if is_shown else {}) | said[row]

    return {row: with_machine(row) for row in sorted([*fullest[:1], *rivals])}


def _shown_by(options: Sequence[Option]) -> Said:
    """What all of a row's options have in common."""
    found = {MACHINE: set(map(machine_of, options)), WORKER: {each[1] for each in options if isinstance(each, tuple)}}
    return {field: min(names) for field, names in found.items() if len(names) == 1}


def _news(said: Said) -> set[tuple[str, object]]:
    """What shows that work has begun. An amount that remains may stand beside any alternative."""
    news = {(field, value) for field, value in said.items() if field not in (LEFT, REMAINING)}
    return news - {(STATUS, IS_OPEN), (DONE, 0)}
