"""Each machine's and worker's list, for the page and the workbook: the open work, and the stops that it goes round."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fjsp.io.plant.details import PART
from fjsp.model.open_work import once_for_a_plan, open_work, pieces_left, successors_in
from fjsp.model.prose import first_few
from fjsp.model.schedule import DOWN, KEPT, PLANNED, SETUP, Entry, Key, Schedule, by_machine
from fjsp.model.shop import Shop

RUNNING, SETUP_ONLY, CLOSED = "running", "set-up only", "closed"
ABSENT, LEAVE = "absent", "on leave"
SET_UP, RUN = "set up", "run"
_MOST_NEXT = 6


class Line(NamedTuple):
    """An operation with its set-up or, in a worker's list, one of the two. A field that does not apply is None."""

    machine: str | None
    start: float
    end: float
    status: str
    setup: float | None = None  # when it begins
    job: str | None = None
    part: object = None
    operation: str | None = None  # the routing's own number
    name: str | None = None
    quantity: float | None = None  # the pieces that are left to make
    lot: float | None = None  # all the pieces, where some are done
    due: float | None = None
    next: str | None = None
    wait: float | None = None
    worker: str | None = None  # who runs it, or whose list it is in
    setter: str | None = None
    task: str | None = None  # in a worker's list
    key: Key | None = None

    @property
    def begins(self) -> float:
        return self.start if self.setup is None else self.setup


@once_for_a_plan
def work_lists(shop: Shop, schedule: Schedule) -> dict[str, list[Line]]:
    """In order of time, for every machine. The shop must have the schedule's ordered jobs."""
    return _lists(shop, schedule, shop.machines, ((line.machine, line) for line in _lines(shop, schedule)))


@once_for_a_plan
def worker_lists(shop: Shop, schedule: Schedule) -> dict[str, list[Line]]:
    """The same for every worker. A set-up has a line of its own, since other tasks may come before its run."""
    tasks = _tasks(shop, schedule) if shop.workers else ()
    return _lists(shop, schedule, shop.workers, ((line.worker, line) for line in tasks))


def _lists(
    shop: Shop, schedule: Schedule, names: Iterable[str], work: Iterable[tuple[str | None, Line]]
) -> dict[str, list[Line]]:
    """With the stops of each. Work of a worker who has left the tables is in no worker's list."""
    lists: dict[str, list[Line]] = {name: [] for name in names}
    now = schedule.now
    downs = ((row.machine, _stop(shop, *row[2:5], DOWN)) for row in schedule.having(DOWN) if row.end > now)
    for name, line in (*work, *downs):
        lists.get(name or "", []).append(line)
    for name, lines in lists.items():
        lines += list(_maintenance(shop, name, now, max((line.end for line in lines), default=now)))
        lines.sort(key=lambda line: (line.begins, line.end))
    return lists


def _stop(shop: Shop, name: str, start: float, end: float, status: str) -> Line:
    if name in shop.workers:
        return Line(None, start, end, ABSENT if status == DOWN else LEAVE, worker=name)
    return Line(name, start, end, status)


def filled(lines: list[Line]) -> set[str]:
    """The fields that any of the lines has."""
    return {field for at, field in enumerate(Line._fields) if any(line[at] is not None for line in lines)}


def _lines(shop: Shop, schedule: Schedule) -> Iterator[Line]:
    now = schedule.now
    coming = sorted((row for row in schedule.having(SETUP) if row.end > now), key=lambda row: row.start)
    setups, shared = {row[:3]: row for row in coming}, set()
    successors = successors_in(shop)
    counts = any(job.quantity != 1 for job in shop.nominal_routes.values())
    for machine, rows in by_machine(open_work(schedule)).items():
        free = 0.0
        for row in rows:
            setup = setups.get(row[:3])
            setup = setup if setup and (free <= setup.end or machine in shop.suppliers) else None
            shared.add(setup)
            free = row.end
            yield _line(shop, schedule, row, setup, counts, successors(row[:2]))
    for row in (row for row in coming if row not in shared):  # it was under way when its work had to give way
        label = shop.nominal_routes[row.job].label(row.operation)
        yield Line(*row[2:5], SETUP_ONLY, job=row.job, operation=label, setter=row.worker or None, key=row[:2])


def _tasks(shop: Shop, schedule: Schedule) -> Iterator[Line]:
    now = schedule.now
    setups = {(row[:2], row.machine, row.start): row for row in schedule.having(SETUP)}
    for line in (line for lines in work_lists(shop, schedule).values() for line in lines):
        task = line._replace(setup=None, setter=None)
        if line.setter and line.key and line.machine:
            start, end = setups[line.key, line.machine, line.begins][3:5]
            status = line.status if line.status == SETUP_ONLY else RUNNING if start < now else PLANNED
            yield task._replace(
                start=start, end=end, status=status, next=None, wait=None, worker=line.setter, task=SET_UP
            )
        if line.worker:
            yield task._replace(task=RUN)


def _line(shop: Shop, schedule: Schedule, row: Entry, setup: Entry | None, counts: bool, successors: list[Key]) -> Line:
    job = shop.nominal_routes[row.job]
    operation, left = job[row.operation - 1], pieces_left(shop, schedule, row)
    return Line(
        row.machine,
        row.start,
        row.end,
        RUNNING if row.status == KEPT else row.status,
        setup.start if setup else None,
        row.job,
        shop.details.get(row.job, {}).get(PART),
        job.label(row.operation),
        operation.name,
        left if counts or left != 1 else None,
        job.quantity if left != job.quantity else None,
        job.due,
        _next(shop, schedule, row, successors),
        operation.wait or None,
        row.worker or None,
        (setup and setup.worker) or None,
        key=row[:2],
    )


def _next(shop: Shop, schedule: Schedule, row: Entry, successors: list[Key]) -> str:
    """Where the part goes from here, such as "Bench for Bike" if another job needs it."""
    rows = list(filter(None, map(schedule.operations.get, successors)))
    if rows:
        places = (each.machine if each.job == row.job else f"{each.machine} for {each.job}" for each in rows)
        return first_few(list(dict.fromkeys(places)), _MOST_NEXT)
    lasts = shop.nominal_routes[row.job].lasts
    if row.operation not in lasts:
        return "cancelled"
    return "complete" if len(lasts) == 1 else "end of its branch"


def _maintenance(shop: Shop, name: str, now: float, end: float) -> Iterator[Line]:
    """The closed times of this machine or its groups, or this worker's leave. Everyone knows of those for all."""
    for each in dict.fromkeys(shop.hours[name].closed):
        if each.machine and each.end > now and each.start < end:
            yield _stop(shop, name, each.start, each.end, CLOSED)
