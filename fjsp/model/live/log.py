"""The events, held against those that the plan has handled: which are new, late, gone or far off."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence

from fjsp.model.clock import DAY
from fjsp.model.errors import located, warn
from fjsp.model.events import Breakdown, Cancel, Event, Finish, Hold, Order, Replan
from fjsp.model.prose import first_few
from fjsp.model.record import marks_of, nothing_to_end
from fjsp.model.schedule import CANCELLED, DOWN, FINISHED, HELD, ORDERED, REPLANNED, Entry, Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, difference, from_ticks

# From a test that an earlier plan must pass, to the words that say how to take that plan up.
WayBack = Callable[[Callable[[Schedule], bool]], str]
Record = tuple[str, str, float]  # of an event: its mark's status, its target and its time
_STATUS = {Breakdown: DOWN, Hold: HELD, Cancel: CANCELLED, Order: ORDERED, Finish: FINISHED, Replan: REPLANNED}
_FAR_DAYS = 5  # more than a long weekend


def any_earlier_plan(_: Callable[[Schedule], bool]) -> str:
    return "repair the plan from before it"


def target_of(event: Event) -> str:
    """Its machine, worker or job. An order and a replan have none."""
    return event.machine if isinstance(event, Breakdown) else getattr(event, "job", "")


def event_key(event: Event) -> Record:
    return _STATUS[type(event)], target_of(event), event.time


def mark_key(mark: Entry) -> Record:
    return mark.status, "" if mark.status == ORDERED else mark.job or mark.machine, mark.since


def logged(events: Iterable[Event]) -> set[Record]:
    return set(map(event_key, events))


def with_orders_parted(plan: Schedule, events: Sequence[Event], gone: Container[str] = ()) -> list[Event]:
    """A sheet that several events order has grown: each job comes with the first of them that the plan has not seen.

    Jobs that are `gone` have come and left.
    """
    arrivals, now = {row.job: row.since for row in plan.having(ORDERED)}, plan.now
    times: dict[frozenset[str], list[float]] = {}  # by sheet
    for order in (event for event in events if isinstance(event, Order)):
        times.setdefault(frozenset(order.jobs), []).append(order.time)

    def comes(job: str, order: Order) -> bool:
        own = times[frozenset(order.jobs)]
        if arrivals.get(job) in own or (job in gone and own[0] <= now):
            return order.time == arrivals.get(job, own[0])
        return order.time == own[-1] or (order.time >= now and order.time not in arrivals.values())

    def parted(order: Order) -> Order:
        return order.changed(jobs={job: route for job, route in order.jobs.items() if comes(job, order)})

    found = (parted(event) if isinstance(event, Order) else event for event in events)
    return [event for event in found if not isinstance(event, Order) or event.jobs]


def intervals(shop: Shop, marks: Iterable[Entry], events: Iterable[Event], late: float) -> list[Entry]:
    """The downtimes and holds of the plan and of the events. Each ends where the next of its machine or job begins.

    An event takes the place of a mark with the same start. Before `late`, it may end what is no longer on record.
    """
    found = {mark_key(mark): (mark._replace(start=mark.since), "") for mark in marks if mark.status in (DOWN, HELD)}
    for event in (event for event in events if isinstance(event, Breakdown | Hold)):
        if event_key(event) not in found or not _is_revised(found[event_key(event)][0], event, found):
            found[event_key(event)] = marks_of(event)[0], event.place
    rows: list[Entry] = []
    for key in sorted(found):
        (row, place), before = found[key], rows[-1] if rows else None
        if before and mark_key(before)[:2] == key[:2] and before.end >= row.start:
            rows[-1] = before._replace(end=row.start)
        elif row.start == row.end > late:
            with located(place):
                raise nothing_to_end(shop, row)
        rows.append(row)
    return rows


def _is_revised(mark: Entry, event: Event, found: Iterable[Record]) -> bool:
    """Whether a later event has cut it short, which the log need no longer have."""
    return mark.end > mark.start and (*event_key(event)[:2], mark.end) in found


def warn_of_lost_events(shop: Shop, plan: Schedule, events: Sequence[Event], way_back: WayBack) -> None:
    """Of a log that has lost or changed an event. A file with only new events is no such log."""
    marks = [mark for mark in plan.having(DOWN, HELD, CANCELLED, ORDERED, FINISHED) if not mark.terms.get("unlisted")]
    marks = [mark for mark in marks if mark.job in ("", *shop.jobs) or mark.status == ORDERED]
    recorded, listed = set(map(mark_key, marks)), logged(events)
    has_handled = bool(listed & {*recorded, *map(mark_key, plan.having(REPLANNED))})
    new = listed - recorded
    lost = {
        key: mark
        for mark in marks
        if (key := mark_key(mark)) not in listed
        and (has_handled or any(_may_correct(other, key, plan.now) for other in new))
    }
    if lost:
        first = min(lost, key=lambda key: key[2])
        words = first_few([_describe(shop, mark) for mark in lost.values()], 5)
        remedy = way_back(lambda earlier: first not in map(mark_key, earlier.entries))
        warn(
            f"the plan has handled what the events no longer have, or have changed: {words}. That stays in the plan. "
            f"To take it back, {remedy}"
        )


def _may_correct(new: Record, old: Record, now: float) -> bool:
    """One of the same kind that is at the same moment, or for the same target and earlier."""
    return new[0] == old[0] and (new[2] == old[2] or (new[1] == old[1] and new[2] < min(old[2], now)))


def _describe(shop: Shop, mark: Entry) -> str:
    what = {DOWN: "down", HELD: "on hold", FINISHED: "with its end reported"}.get(mark.status, mark.status)
    what = "absent" if mark.machine in shop.workers else what
    return f"{mark.job or mark.machine} {what} at {shop.clock.text(mark.since)}"


def far_off(shop: Shop, plan: Schedule, events: Sequence[Event], now: float | None) -> Iterator[str]:
    """Moments that are further past the plan's end than the plan is long. A slip in a month makes such a one."""
    clock, end = shop.clock, max([plan.last, *(row.end for row in plan.operations.values())])
    reach = max(difference(end, plan.last), from_ticks(clock.ticks(_FAR_DAYS * DAY)) if clock.start else 2 * end)
    far = [(f"'{event.describe_in(shop)}'", event.time) for event in events] + ([] if now is None else [("--now", now)])
    for name, time in [each for each in far if each[1] > end + reach and plan.operations][:1]:
        yield (
            f"{name} is {clock.length(difference(time, end))} after the plan's end at {clock.text(end)}, so all of "
            "the plan counts as done, unless a report says otherwise. Is the date right? If not, correct it, and "
            "repair the plan that came in, which is kept"
        )
    for event in events if clock.start and plan.operations else ():
        if event.time <= end + reach < getattr(event, "until", NEVER) < NEVER:
            yield f"'{event.describe_in(shop)}' lasts far past the plan's end at {clock.text(end)}. Is the date right?"
