"""What is still to do in a schedule, at its own moment."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from fjsp.model.measures import Delivery
from fjsp.model.schedule import KEPT, Entry, Schedule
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


def pieces_left(shop: Shop, schedule: Schedule, row: Entry) -> float:
    tally = schedule.tallies.get(row[:2])
    return max(0.0, shop.nominal_routes[row.job].quantity - (tally.done if tally else 0))
