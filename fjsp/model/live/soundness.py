"""Checks an old plan in itself, since the tables that it was made for are gone."""

from collections.abc import Container

from fjsp.model.check import FATAL, faults
from fjsp.model.errors import ScheduleError
from fjsp.model.schedule import COMPLETE, PINNED, PLANNED, Entry, Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import difference


def check_in_itself(plan: Schedule, suppliers: Container[str]) -> None:
    """It has each operation once, in order, and one at a time on a machine.

    That is the check of a shop in which each operation has just the machine and the time of its row.
    """
    rows = _counted(plan)
    jobs: dict[str, list[dict[str, float]]] = {}
    for row in rows:
        route = jobs.setdefault(row.job, [])
        route += [{row.machine: 0.0}] * (min(row.operation, len(rows) + 1) - len(route))
        route[-1:] = [{row.machine: max(0.0, difference(row.end, row.start))}]
    if rows:
        shop = Shop(jobs, suppliers=sorted({row.machine for row in rows if row.machine in suppliers}))
        if found := [fault.text for fault in faults(shop, Schedule(tuple(rows))) if fault.kind == FATAL]:
            raise ScheduleError(found)


def _counted(plan: Schedule) -> list[Entry]:
    """Its rows of work from time 0, and each job's from operation 1. A plan from elsewhere may count 10, 20, 30."""
    rows = sorted(plan.having(*COMPLETE), key=lambda row: row.operation)
    earliest, counted = min([0.0, *(row.start for row in rows)]), []
    places: dict[str, dict[int, int]] = {}
    for row in rows:
        own, done = places.setdefault(row.job, {}), plan.done_through(row.job)
        in_tens = not done and all(number % 5 == 0 for number in (*own, row.operation))
        place = own.setdefault(row.operation, len(own) + 1 if in_tens else row.operation - done)
        times = difference(row.start, earliest), difference(row.end, earliest)
        counted.append(Entry(row.job, place, row.machine, *times, PINNED if row.status == PINNED else PLANNED))
    return counted
