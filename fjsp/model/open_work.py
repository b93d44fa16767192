"""What is still to do in a schedule, at its own moment."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import TypeVar

from fjsp.model.measures import Delivery
from fjsp.model.schedule import CANCELLED, KEPT, Entry, Key, Schedule
from fjsp.model.shop import Shop

Answer = TypeVar("Answer")


def once_for_a_plan(find: Callable[[Shop, Schedule], Answer]) -> Callable[[Shop, Schedule], Answer]:
    """A plan's page and workbook ask the same of it, so the last answer is kept. Callers must not change it."""
    last: tuple[Shop, Schedule, Answer] | None = None

    @wraps(find)
    def answer(shop: Shop, schedule: Schedule) -> Answer:
        nonlocal last
        if not ((known := last) and known[0] is shop and known[1] is schedule):
            known = last = shop, schedule, find(shop, schedule)
        return known[2]

    return answer


def open_work(schedule: Schedule) -> list[Entry]:
    """The row of each operation that is running or is to come."""
    now = schedule.now
    return [row for row in schedule.operations.values() if row.status != KEPT or row.end > now]


def finished_orders(schedule: Schedule, delivered: list[Delivery]) -> set[str]:
    """No plan can change when these end. One that is in its last wait is not yet finished."""
    now, under_way = schedule.now, {row.job for row in open_work(schedule)}
    return {each.job for each in delivered if each.end <= now and each.job not in under_way}


def with_parts(shop: Shop, jobs: Iterable[str]) -> set[str]:
    """These jobs, and all of the shop's that they need, directly or not."""
    found = set(jobs)
    for name, job in reversed(list(shop.nominal_routes.items())) if shop.has_assemblies else ():
        if name in found:
            found.update(part for part in job.needs if part in shop.jobs)
    return found


def stranded_orders(shop: Shop, schedule: Schedule) -> dict[str, str]:
    """The jobs that cannot end though they are not cancelled, each with a cancelled part that it needs."""
    if not shop.has_assemblies:
        return {}
    cancelled, causes = {row.job for row in schedule.having(CANCELLED)}, dict[str, str]()
    for name, job in shop.nominal_routes.items() if cancelled else ():
        lasts = ((name, number) for number in job.lasts)
        cause = name if name in cancelled else next(filter(None, map(causes.get, job.needs)), None)
        if cause and not all(map(schedule.finishing, lasts)):
            causes[name] = cause
    return {name: cause for name, cause in causes.items() if name not in cancelled}


def successors_in(shop: Shop) -> Callable[[Key], list[Key]]:
    """Finds the operations that wait for one, in its job or in those that need its job."""
    routes, found = shop.nominal_routes, dict[Key, list[Key]]()
    if not shop.has_assemblies:
        return lambda key: [(key[0], key[1] + 1)] if key[1] < len(routes[key[0]]) else []
    for key in ((name, number) for name, job in routes.items() for number in range(1, len(job) + 1)):
        for before in shop.predecessors(key):
            found.setdefault(before, []).append(key)
    return lambda key: found.get(key, [])


def pieces_left(shop: Shop, schedule: Schedule, row: Entry) -> float:
    tally = schedule.tallies.get(row[:2])
    return max(0.0, shop.nominal_routes[row.job].quantity - (tally.done if tally else 0))
