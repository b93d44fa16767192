"""What is left to schedule after events, and what is fixed. This is the only place that knows kinds of event."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fjsp.model.errors import InputError, located, suggestion
from fjsp.model.events import Breakdown, Cancel, Event, Hold, Order
from fjsp.model.schedule import CANCELLED, DOWN, HELD, INTERRUPTED, KEPT, MARKS, ORDERED, Entry, Schedule
from fjsp.model.shop import Operation, Shop
from fjsp.model.time import NEVER, difference, text

POLICIES = ("restart", "resume")


class Pending(NamedTuple):
    """An operation to schedule, with its time on each machine that can still run it."""

    job: str
    operation: int
    times: Operation


@dataclass(frozen=True)
class Backlog:
    shop: Shop  # with the jobs ordered so far
    now: float
    fixed: Schedule
    pending: tuple[Pending, ...]  # job by job, in order
    old_plan: Schedule | None


def first_backlog(shop: Shop) -> Backlog:
    pending = (Pending(job, n, times) for job, ops in shop.jobs.items() for n, times in enumerate(ops, 1))
    return Backlog(shop, 0.0, Schedule(()), tuple(pending), None)


def backlog_after(shop: Shop, plan: Schedule, events: Sequence[Event], policy: str = "restart") -> Backlog:
    """The state of the shop just after `events`, which all happen at one time."""
    if policy not in POLICIES:
        raise InputError(f"unknown policy {policy!r}. {suggestion(policy, POLICIES)}")
    if len({event.time for event in events}) != 1:
        raise InputError("a problem takes the events of one moment; use `reschedule` for a sequence")
    now, (shop, marks) = events[0].time, check_events(shop, plan, events)
    work, remainders = _split(shop, plan, marks, now, policy)
    fixed = Schedule((*work, *marks))
    with located(events[-1].place):
        return Backlog(shop, now, fixed, _pending(shop, fixed, remainders), plan)


def check_events(shop: Shop, plan: Schedule, events: Sequence[Event]) -> tuple[Shop, list[Entry]]:
    """Refuse events that do not fit the shop or the plan. Returns the shop and the record that they lead to."""
    shop, marks, latest = shop.with_jobs(plan.ordered_jobs), plan.having(*MARKS), plan.now
    # Orders go first, so that a job can be held at the moment when it arrives.
    for event in sorted(events, key=lambda event: (event.time, not isinstance(event, Order))):
        with located(event.place):
            if event.time < latest:
                raise InputError(f"'{event}' is earlier than the plan's last event, at {text(latest)}")
            shop, marks = _record(event, shop, marks)
    return shop, marks


def is_recorded(event: Event, plan: Schedule) -> bool:
    """Whether the plan has handled this very event already."""
    marks = plan.having(*MARKS)
    for new in _marks_of(event):
        same = [mark for mark in marks if (*mark[:4], *mark[5:]) == (*new[:4], *new[5:])]
        # A revision ends the interval that it revises, so that interval's first `until` is no longer known.
        revised = {mark.start for mark in marks if (mark[:3], mark.status) == (new[:3], new.status)}
        if not any(mark.end == new.end or (mark.end in revised and mark.end > mark.start) for mark in same):
            return False
    return True


def _marks_of(event: Event) -> list[Entry]:
    now = event.time
    match event:
        case Breakdown():
            return [Entry("", 0, event.machine, now, event.until, DOWN)]
        case Hold():
            return [Entry(event.job, 0, "", now, event.until, HELD)]
        case Cancel():
            return [Entry(event.job, 0, "", now, now, CANCELLED)]
        case Order():
            jobs = event.jobs.items()
            return [Entry(j, n, "", now, now, ORDERED, t) for j, ops in jobs for n, t in enumerate(ops, 1)]


def _record(event: Event, shop: Shop, marks: list[Entry]) -> tuple[Shop, list[Entry]]:
    new = _marks_of(event)
    if isinstance(event, Order):
        for job in sorted(event.jobs.keys() & shop.jobs.keys()):
            raise InputError(f"the shop already has a job named {job}: give the new job another name")
        return shop.with_jobs(event.jobs), marks + new
    if isinstance(event, Breakdown):
        if event.machine not in shop.machines:
            raise InputError(f"unknown machine {event.machine!r}. {suggestion(event.machine, shop.machines)}")
    elif event.job not in shop.jobs:
        raise InputError(f"unknown job {event.job!r}. {suggestion(event.job, shop.jobs)}")
    elif any(mark.status == CANCELLED and mark.job == event.job for mark in marks):
        raise InputError(f"{event.job} is cancelled already")
    return shop, marks + new if isinstance(event, Cancel) else _revised(marks, new[0])


def _revised(marks: list[Entry], new: Entry) -> list[Entry]:
    """Add an interval. One still running for the same machine or job ends here, so both times stay on record."""
    running = [m for m in marks if (m[:3], m.status) == (new[:3], new.status) and m.end >= new.start]
    if new.start == new.end and not running:
        raise InputError(f"{new.machine or new.job} is not {new.status}, so 'until' must be after the event")
    others = [mark for mark in marks if mark not in running]
    return [*others, *(mark._replace(end=new.start) for mark in running if mark.start < new.start), new]


def _split(
    shop: Shop, plan: Schedule, marks: list[Entry], now: float, policy: str
) -> tuple[list[Entry], dict[tuple[str, int], Operation]]:
    """The work that is fixed at `now`, and the rest of each operation that must resume on its machine."""
    failing = {mark.machine for mark in marks if mark.status == DOWN and mark.start == now}
    work = plan.having(INTERRUPTED)
    remainders: dict[tuple[str, int], Operation] = {}
    for key, entry in plan.operations.items():
        length = difference(entry.end, entry.start)
        if entry.end <= now or (entry.start < now and entry.machine not in failing):
            work.append(entry._replace(status=KEPT))
        elif entry.start < now:
            work.append(entry._replace(end=now, status=INTERRUPTED))
            if policy == "resume":
                remainders[key] = {entry.machine: difference(entry.end, now)}
        elif length < shop.jobs[entry.job][entry.operation - 1][entry.machine]:
            remainders[key] = {entry.machine: length}
    return work, remainders


def _pending(shop: Shop, fixed: Schedule, remainders: dict[tuple[str, int], Operation]) -> tuple[Pending, ...]:
    lost = {entry.machine for entry in fixed.having(DOWN) if entry.end == NEVER}
    cancelled = {entry.job for entry in fixed.having(CANCELLED)}
    pending = []
    for job, number, times in first_backlog(shop).pending:
        if job in cancelled or (job, number) in fixed.operations:
            continue
        remainder = remainders.get((job, number))
        usable = {machine: time for machine, time in times.items() if machine not in lost}
        if not usable:
            raise InputError(
                f"{job} operation {number} can only run on {', '.join(times)}, which is never repaired. "
                "Give a repair time, or cancel the job"
            )
        pending.append(Pending(job, number, remainder if remainder and not lost & set(remainder) else usable))
    return tuple(pending)
