"""How a schedule records events. This is the only place that knows their kinds."""

from collections.abc import Sequence

from fjsp.model.attempts import latest_report
from fjsp.model.errors import InputError, located, suggestion
from fjsp.model.events import Breakdown, Cancel, Event, Finish, Hold, Order, Replan
from fjsp.model.jobs import Job, Jobs, Times, as_ordered
from fjsp.model.routing import on_machines
from fjsp.model.schedule import CANCELLED, DOWN, FINISHED, HELD, MARKS, ORDERED, REPLANNED, WORK, Entry, Schedule
from fjsp.model.shop import Shop


def check_events(shop: Shop, plan: Schedule, events: Sequence[Event]) -> tuple[Shop, list[Entry]]:
    """Refuse events that do not fit the shop or the plan. Returns the shop and the record that they lead to."""
    shop, marks, latest = shop.with_jobs(plan.ordered_jobs), plan.having(*MARKS), plan.now
    # Orders go first, so that a job can be held at the moment when it arrives.
    for event in sorted(events, key=lambda event: (event.time, not isinstance(event, Order))):
        with located(event.place):
            if event.time < latest:
                raise InputError(
                    f"'{event.describe_in(shop)}' is earlier than the plan's last event, at {shop.clock.text(latest)}"
                )
            shop, marks = _record(event, shop, marks)
    return shop, marks


def is_recorded(event: Event, plan: Schedule) -> bool:
    """Whether the plan has handled this very event already."""
    if isinstance(event, Finish):
        return any(_records(mark, event, plan) for mark in plan.having(FINISHED))
    marks = plan.having(*MARKS)
    for new in marks_of(event):
        same = [mark for mark in marks if (*mark[:4], *mark[5:]) == (*new[:4], *new[5:])]
        # A revision ends the interval that it revises, so that interval's first `until` is no longer known.
        revised = {mark.start for mark in marks if (mark[:3], mark.status) == (new[:3], new.status)}
        if not any(mark.end == new.end or (mark.end in revised and mark.end > mark.start) for mark in same):
            return False
    return True


def _records(mark: Entry, event: Finish, plan: Schedule) -> bool:
    if (mark.job, mark.start, mark.end) != (event.job, event.time, event.until):
        return False
    rows = (row for row in plan.having(*WORK) if latest_report(row, [mark]))
    return any(map(event.may_mean, rows))


def with_orders_as_stated(shop: Shop, plan: Schedule, events: Sequence[Event]) -> Schedule:
    """Where an order that the plan has handled now states other terms, such as a due date, the plan takes them."""
    stated = {(name, e.time): Job.of(job) for e in events if isinstance(e, Order) for name, job in e.jobs.items()}
    recorded, arrivals = plan.ordered_jobs, {(row.job, row.since) for row in plan.having(ORDERED)}
    rows: dict[tuple[str, int], Times] = {}
    for name, time in stated.keys() & arrivals:
        job, old = stated[name, time], recorded[name]
        times, old_times = ([dict(on_machines(op, shop.groups)) for op in each] for each in (job, old))
        alike = list(map(set, times)) == list(map(set, old_times))
        if job != old and alike and (times == old_times or job.quantity != old.quantity):
            rows |= {(name, number): row for number, row in enumerate(as_ordered(job), 1)}

    def restated(row: Entry) -> Entry:
        new = row._replace(times=rows[row[:2]])
        return new if row.since == row.start else new.with_terms(since=row.since)

    entries = (restated(row) if row.status == ORDERED and row[:2] in rows else row for row in plan.entries)
    return Schedule(tuple(entries)) if rows else plan


def marks_of(event: Event) -> list[Entry]:
    now = event.time
    match event:
        case Breakdown():
            return [Entry("", 0, event.machine, now, event.until, DOWN)]
        case Hold():
            return [Entry(event.job, 0, "", now, event.until, HELD)]
        case Cancel():
            return [Entry(event.job, 0, "", now, now, CANCELLED)]
        case Finish():
            return []  # its row follows once its operation is found
        case Replan():
            return [Entry("", 0, "", now, now, REPLANNED)]
        case Order():
            return _ordered_rows(event.jobs, now)


def _ordered_rows(jobs: Jobs, now: float) -> list[Entry]:
    rows = {name: as_ordered(Job.of(job)) for name, job in jobs.items()}
    return [Entry(name, n, "", now, now, ORDERED, times) for name in rows for n, times in enumerate(rows[name], 1)]


def _record(event: Event, shop: Shop, marks: list[Entry]) -> tuple[Shop, list[Entry]]:
    new = marks_of(event)
    if isinstance(event, Order):
        for job in sorted(event.jobs.keys() & shop.jobs.keys()):
            raise InputError(f"the shop already has a job named {job}: give the new job another name")
        return shop.with_jobs(event.jobs), marks + new
    if isinstance(event, Replan):
        return shop, marks if new[0] in marks else marks + new
    known = (*shop.machines, *shop.workers) if isinstance(event, Breakdown) else shop.machines
    if isinstance(event, Breakdown | Finish) and event.machine is not None and event.machine not in known:
        kind = "machine or worker" if len(known) > len(shop.machines) else "machine"
        raise InputError(f"unknown {kind} {event.machine!r}. {suggestion(event.machine, known)}")
    if isinstance(event, Breakdown):
        return shop, _revised(shop, marks, new[0])
    if event.job not in shop.jobs:
        raise InputError(f"unknown job {event.job!r}. {suggestion(event.job, shop.jobs)}")
    if not isinstance(event, Finish) and any(mark.status == CANCELLED and mark.job == event.job for mark in marks):
        raise InputError(f"{event.job} is cancelled already")
    return shop, marks + new if isinstance(event, Cancel | Finish) else _revised(shop, marks, new[0])


def nothing_to_end(shop: Shop, mark: Entry) -> InputError:
    """For a downtime, an absence or a hold of no length, which can only end one that is running."""
    state = "absent" if mark.machine in shop.workers else mark.status
    return InputError(f"{mark.machine or mark.job} is not {state}, so 'until' must be after the event")


def _revised(shop: Shop, marks: list[Entry], new: Entry) -> list[Entry]:
    """Add an interval. One still running for the same machine or job ends here, so both times stay on record."""
    running = [m for m in marks if (m[:3], m.status) == (new[:3], new.status) and m.end >= new.start]
    if new.start == new.end and not running:
        raise nothing_to_end(shop, new)
    others = [mark for mark in marks if mark not in running]
    return [*others, *(mark._replace(end=new.start) for mark in running if mark.start < new.start), new]
