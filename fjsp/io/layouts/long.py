"""The long layout: a row for each operation on each of its machines."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from fjsp.io.layouts.cannot_run import Placeholders
from fjsp.io.layouts.grid import Grid, determines
from fjsp.io.layouts.jobs import JobRows
from fjsp.io.layouts.list_cells import SURE
from fjsp.io.layouts.options import Layout
from fjsp.io.layouts.steps import Option, machine_of
from fjsp.io.layouts.workers import workers_in
from fjsp.io.plant.worker_cells import WorkerCells
from fjsp.io.tables.progress_words import progress_role
from fjsp.io.tables.sheet import Row
from fjsp.io.tables.titles import IGNORE, MACHINE, OPERATION, TIME, link_of
from fjsp.io.tables.words import Names, fold
from fjsp.model import limits
from fjsp.model.errors import InputError
from fjsp.model.names import check_name
from fjsp.model.shop import Shop

_NO_NAME = {"-", "--", "—", "–", "n/a", "nan"}
Choices = Callable[[Row], Iterable[tuple[str, float | None]]]  # a row's machines, each with its time


def recognises(grid: Grid) -> bool:
    return MACHINE in grid.keys and grid.machine_cells.evidence != SURE


def parse(grid: Grid) -> Shop:
    def choices(row: Row) -> Iterable[tuple[str, float | None]]:
        return [(row.cell(grid.keys[MACHINE]), grid.options.cannot_run.time(grid.durations, row, grid.keys[TIME]))]

    return gather(grid, choices)


def gather(grid: Grid, choices: Choices) -> Shop:
    workers = workers_in(grid)
    _check_columns(grid)
    table, jobs, machines = grid.table, JobRows(grid, repeats=True), Names("machine")
    placeholders, options = Placeholders(table, grid.options.cannot_run), 0
    for row, times in jobs.each():
        crew = workers.of(row) if workers else ()
        for name, time in choices(row):
            machine = machines.get(name)
            if machine is None or machine in times or options >= limits.OPTIONS:
                with table.at(row, grid.keys[MACHINE]):
                    limits.within(options + 1, limits.OPTIONS, "machine options")
                    machine = _new_machine(name, machines, times, bool(crew))
            own = _options(workers, row, machine, times) if workers else (machine,)
            if time is not None:
                times.update(dict.fromkeys(own, time))
                options += len(own)
                placeholders.first_seen.setdefault(time, (row, grid.keys[TIME]))
    steps = [step.times for operations in jobs.operations.values() for step in operations.values()]
    placeholders.counts.update(time for times in steps for time in times.values())
    placeholders.refuse(real={time for times in steps if len(set(times.values())) == 1 for time in times.values()})
    return jobs.shop(machines.in_natural_order())


def _options(workers: WorkerCells, row: Row, machine: str, times: Mapping[Option, float]) -> Sequence[Option]:
    pairs = [(machine, worker) for worker in workers.of(row)]
    for _, worker in (pair for pair in pairs if pair in times):
        place = workers.table.place(row, workers.column)
        raise InputError(f"{place}: this operation has a time for {worker} on {machine} already")
    if not pairs and machine in map(machine_of, times):
        place = workers.table.place(row, workers.column)
        raise InputError(f"{place}: the worker is missing, and this operation has times by worker on {machine}")
    return pairs or [machine]


def _new_machine(name: str, machines: Names, times: Mapping[Option, float], has_worker: bool) -> str:
    if machines.get(name) in times:
        hint = ", in a row with no worker" * has_worker
        raise InputError(f"this operation has a time on {machines.get(name)} already{hint}")
    if not name or fold(name) in _NO_NAME:
        raise InputError("the machine is missing")
    check_name(name, "machine")
    limits.within(len(machines) + 1, limits.MACHINES, "machines")
    return machines.add(name)


def _check_columns(grid: Grid) -> None:
    for column in grid.spare if OPERATION not in grid.keys else ():
        title = grid.table.header.cell(column)
        is_known = grid.titles[column] or progress_role(title) or link_of(title)
        if not is_known and not determines(grid.jobs, grid.filled_down(column)):
            grid.ask(
                column,
                "no title names the operation, and this column differs within a job. If it is the operation, pass "
                f"{grid.flag(OPERATION, column)}. To go by the order of the rows, pass {grid.flag(IGNORE, column)}",
            )
    grid.use([grid.keys[TIME]])


LAYOUT = Layout("long", "a long table, with one machine in each row", recognises, parse)
