"""Which orders are late, by how much, and which of them were on time in the plan before."""

from collections.abc import Sequence
from typing import NamedTuple

from fjsp.model.measures import deliveries
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop


class OrderState(NamedTuple):
    job: str
    due: float
    end: float
    weight: float
    late_by: float  # negative for an order that is early
    was_late_by: float | None  # in the plan before. None if it was not in it
    newly_late: bool


def order_states(shop: Shop, after: Schedule, before: Schedule | None) -> list[OrderState]:
    """Those that became late come first, and then the latest."""
    was = {each.job: each.lateness for each in deliveries(shop, before)} if before else {}
    states = [
        OrderState(*each, each.lateness, was.get(each.job), bool(before) and each.lateness > 0 >= was.get(each.job, 0))
        for each in deliveries(shop, after)
    ]
    return sorted(states, key=lambda state: (not state.newly_late, -state.late_by))


def headline(states: Sequence[OrderState], is_repair: bool) -> str:
    late, newly = sum(state.late_by > 0 for state in states), sum(state.newly_late for state in states)
    saved = sum((state.was_late_by or 0) > 0 >= state.late_by for state in states)
    words = f"{late} of {len(states)} orders with a due date {'is' if late == 1 else 'are'} late."
    words = words if late else f"No order is late, of {len(states)} with a due date."
    if is_repair and late:
        words += f" {newly or 'None'} of them became late through what happened."
    return words + f" {saved} that {'was' if saved == 1 else 'were'} late will now be on time." * bool(saved)


def order_line(shop: Shop, state: OrderState) -> str:
    clock, was = shop.clock, state.was_late_by
    change = "" if was is None or was == state.late_by else f" (before: {clock.length(was)})"
    change = (" (a new order)" if was is None else " (NEWLY LATE)") if state.newly_late else change
    dates = f"Due {clock.deadline(state.due)}, ends {clock.text(state.end)}"
    return f"  {state.job}: {clock.length(state.late_by)} late{change}. {dates}"
