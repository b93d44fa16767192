"""What is still to do in a schedule, at its own moment."""

from fjsp.model.measures import Delivery
from fjsp.model.schedule import KEPT, Entry, Schedule
from fjsp.model.shop import Shop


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
