"""Each machine's work list, for the page and the workbook: the open work, and the downtime that it has to go round."""

from collections.abc import Iterator
from typing import NamedTuple

from fjsp.io.plant.details import PART
from fjsp.model.open_work import once_for_a_plan, open_work, pieces_left, successors_in
from fjsp.model.prose import first_few
from fjsp.model.schedule import DOWN, KEPT, SETUP, Entry, Key, Schedule, by_machine
from fjsp.model.shop import Shop

RUNNING, SETUP_ONLY, CLOSED = "running", "set-up only", "closed"
_MOST_NEXT = 6


class Line(NamedTuple):
    """An operation with its set-up. A field that does not apply is None."""

    machine: str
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

    @property
    def begins(self) -> float:
        return self.start if self.setup is None else self.setup


@once_for_a_plan
def work_lists(shop: Shop, schedule: Schedule) -> dict[str, list[Line]]:
    """In order of time, for every machine. The shop must have the schedule's ordered jobs."""
    lists: dict[str, list[Line]] = {machine: [] for machine in shop.machines}
    for line in _lines(shop, schedule):
        lists[line.machine].append(line)
    now = schedule.now
    for machine, lines in lists.items():
        lines += list(_maintenance(shop, machine, now, max((line.end for line in lines), default=now)))
        lines.sort(key=lambda line: (line.begins, line.end))
    return lists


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
        yield Line(row.machine, row.start, row.end, SETUP_ONLY, job=row.job, operation=label)
    yield from (Line(row.machine, row.start, row.end, DOWN) for row in schedule.having(DOWN) if row.end > now)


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


def _maintenance(shop: Shop, machine: str, now: float, end: float) -> Iterator[Line]:
    """The closed times of this machine or its groups. Everyone knows of those for all."""
    for each in dict.fromkeys(shop.hours[machine].closed):
        if each.machine and each.end > now and each.start < end:
            yield Line(machine, each.start, each.end, CLOSED)
