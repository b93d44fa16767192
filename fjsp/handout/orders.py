"""Which orders are late, by how much and why, and which of them were on time in the plan before."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from fjsp.io.earlier import EARLIER
from fjsp.model.lateness import Why, why_late
from fjsp.model.measures import deliveries
from fjsp.model.news import News
from fjsp.model.open_work import finished_orders, stranded_orders
from fjsp.model.prose import first_few, joined
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import difference

_MOST_NAMES = 8


class OrderState(NamedTuple):
    job: str
    due: float
    end: float
    weight: float
    late_by: float  # negative for an order that is early
    was_late_by: float | None  # in the plan before. None if that did not say when it ends
    newly_late: bool
    finished: bool
    is_new: bool  # the plan before had nothing of it
    why: Why | None  # of a late order that is not finished

    def summary(self, shop: Shop) -> dict[str, Any]:
        figures = {name: value for name, value in self._asdict().items() if name not in ("is_new", "why")}
        if not (why := self.why):
            return figures | {"why": None}
        reason = {"cause": why.cause, "soonest_end": why.soonest, "waits_for": why.wait and why.wait.summary()}
        return figures | {"why": reason | {"text": why.describe(shop)}}


def order_states(shop: Shop, after: Schedule, before: Schedule | None, news: News | None = None) -> list[OrderState]:
    """Those that became late come first, then the latest, and last those that are finished."""
    was = {each.job: each.lateness for each in deliveries(shop, before)} if before else {}
    known = {*(job for job, _ in before.operations), *before.done_numbers} if before else set()
    delivered, states = deliveries(shop, after), []
    if news and news.planned_ends:  # `before` lacks what the start or the routings have left behind
        ends = news.planned_ends
        was = {each.job: difference(ends[each.job], each.due) for each in delivered if each.job in ends}
        known = set(ends)
    finished, why = finished_orders(after, delivered), why_late(shop, after)
    for each in delivered:
        job, is_new = each.job, before is not None and each.job not in known
        newly_late = each.lateness > 0 and (is_new or (job in was and was[job] <= 0))
        states.append(OrderState(*each, each.lateness, was.get(job), newly_late, job in finished, is_new, why.get(job)))
    return sorted(states, key=lambda state: (state.finished, not state.newly_late, -state.late_by))


def headline(shop: Shop, every: Sequence[OrderState], is_repair: bool) -> str:
    """A live plan has no rows for some finished orders, so it must not speak of all."""
    states = [state for state in every if not state.finished]
    late, newly = sum(state.late_by > 0 for state in states), sum(state.newly_late for state in states)
    saved = sum((state.was_late_by or 0) > 0 >= state.late_by for state in states)
    missed = sum(state.finished and state.late_by > 0 for state in every)
    dated = sum(job.due is not None for job in shop.nominal_routes.values())
    orders = "open order" if len(states) < dated else "order"
    words = f"{late} of {len(states)} {orders}s with a due date {'is' if late == 1 else 'are'} late."
    words = words if late else f"No {orders} is late, of {len(states)} with a due date."
    words = words if states else "Every order with a due date is finished."
    if is_repair and late:
        words += f" {newly or 'None'} of them became late through what happened."
    words += f" {saved} that {'was' if saved == 1 else 'were'} late will now be on time." * bool(saved)
    return words + f" {missed} finished order{' was' if missed == 1 else 's were'} late." * bool(missed)


def unmoved_words(shop: Shop, states: Iterable[OrderState], news: News | None) -> str:
    """Where an order has become late or later, and rows of progress that were left as they were may be the cause."""
    is_worse = any(not state.finished and state.late_by > max(0, state.was_late_by or 0) for state in states)
    if not (news and news.unmoved and is_worse):
        return ""
    since, jobs = shop.clock.text(news.unmoved.since), first_few(news.unmoved.jobs, _MOST_NAMES)
    return (
        f"Check the progress before you trust this lateness. It is the same as at {since} for {jobs}, "
        "so none of that work counts as done since then, and other orders wait for it. "
        f"If work went on, bring those rows up to date or delete them, and run again with the plan of {since} "
        f"as --plan. Once replaced, it is in {EARLIER}/."
    )


def order_lines(shop: Shop, state: OrderState) -> str:
    """Of a late order that is not finished."""
    assert state.why
    clock, was = shop.clock, state.was_late_by
    change = "" if was is None or was == state.late_by else f" (before: {clock.length(was)})"
    change = (" (a new order)" if state.is_new else " (NEWLY LATE)") if state.newly_late else change
    dates = f"Due {clock.deadline(state.due)}, ends {clock.text(state.end)}"
    return f"  {state.job}: {clock.length(state.late_by)} late{change}. {dates}\n    {state.why.describe(shop)}"


def stranded_lines(shop: Shop, schedule: Schedule) -> list[str]:
    """An order with no end is neither late nor on time, so no other line has it."""
    by_part: dict[str, list[str]] = {}
    for job, part in stranded_orders(shop, schedule).items():
        by_part.setdefault(part, []).append(job)
    return [f"{joined(jobs)} cannot end, as the part {part} is cancelled." for part, jobs in by_part.items()]


def inside_margin(states: Sequence[OrderState], margin: float) -> list[str]:
    """The open orders that are on time with less than the margin to spare, the tightest first."""
    return [state.job for state in states if not state.finished and -margin < state.late_by <= 0]


def margin_words(shop: Shop, states: Sequence[OrderState], margin: float) -> str:
    if not (margin and any(not state.finished and state.late_by <= 0 for state in states)):
        return ""
    jobs, length = inside_margin(states, margin), shop.clock.length(margin)
    if not jobs:
        return f"Every order that is on time has the margin of {length} to spare."
    orders = "orders are on time, but end" if jobs[1:] else "order is on time, but ends"
    return f"{len(jobs)} {orders} inside the margin of {length}: {first_few(jobs, _MOST_NAMES)}"
