"""Checks an old plan in itself, since the tables that it was made for are gone."""

from fjsp.model.check import FATAL, faults
from fjsp.model.errors import ScheduleError
from fjsp.model.jobs import Operation
from fjsp.model.schedule import COMPLETE, PINNED, PLANNED, Entry, Key, Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import difference


def check_in_itself(plan: Schedule, today: Shop) -> None:
    """It has each operation once, and one at a time on a machine. A job that is still the same chain keeps its order.

    That is the check of a shop in which each operation has just the machine and the time of its row.
    """
    rows = sorted(plan.having(*COMPLETE), key=lambda row: row.operation)
    counts, earliest = {row.job: row.operation for row in rows}, min([0.0, *(row.start for row in rows)])
    chains = {job for job, route in today.nominal_routes.items() if route.is_chain and counts.get(job) == len(route)}
    jobs: dict[str, list[Operation]] = {}
    places: dict[Key, int] = {}
    counted = []
    for row in rows:
        route, is_chain = jobs.setdefault(row.job, []), row.job in chains and row.job not in plan.done_numbers
        place = places.setdefault(row[:2], row.operation if is_chain else len(route) + 1)
        operation = Operation({row.machine: max(0.0, difference(row.end, row.start))}, after=None if is_chain else ())
        route += [operation] * (place - len(route))
        times = difference(row.start, earliest), difference(row.end, earliest)
        counted.append(Entry(row.job, place, row.machine, *times, PINNED if row.status == PINNED else PLANNED))
    if counted:
        shop = Shop(jobs, suppliers=sorted({row.machine for row in rows if row.machine in today.suppliers}))
        if found := [fault.text for fault in faults(shop, Schedule(tuple(counted))) if fault.kind == FATAL]:
            raise ScheduleError(found)
