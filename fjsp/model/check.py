"""The independent check of a schedule. It shares no code with the solvers or with the handling of events."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from fjsp.model import limits
from fjsp.model.errors import ScheduleError
from fjsp.model.schedule import (
    CANCELLED,
    COMPLETE,
    DOWN,
    HELD,
    INTERRUPTED,
    ORDERED,
    STATUSES,
    WORK,
    Entry,
    Schedule,
    by_machine,
)
from fjsp.model.shop import Operation, Shop
from fjsp.model.time import NEVER, from_ticks, text, ticks


def check(shop: Shop, schedule: Schedule) -> None:
    """Raise `ScheduleError`, listing every fault, unless the shop can carry out the schedule."""
    shop = shop.with_jobs(schedule.ordered_jobs)
    machines = set(shop.machines)
    faults = [fault for entry in schedule.entries if (fault := _row_fault(shop, machines, entry))]
    faults = faults or [*_job_faults(shop, schedule), *_machine_faults(schedule)]
    if faults:
        raise ScheduleError(faults)


def check_past(before: Schedule, after: Schedule, now: float) -> None:
    """Raise `ScheduleError` unless both schedules did the same work up to `now`."""

    def past(schedule: Schedule) -> set[tuple[str, int, str, float, float]]:
        return {(*e[:4], min(e.end, now)) for e in schedule.having(*WORK) if e.start < now}

    changed = sorted(past(before) ^ past(after))
    faults = [f"{job} operation {number} changed before {text(now)}" for job, number, *_ in changed]
    for key, entry in after.operations.items():
        old = before.operations.get(key)
        if old and entry.start < now and entry.end != old.end:
            faults.append(f"{entry.name} was under way at {text(now)} but no longer ends as planned")
    if faults:
        raise ScheduleError(faults)


def _row_fault(shop: Shop, machines: set[str], entry: Entry) -> str | None:
    if entry.status not in STATUSES:
        return f"unknown status {entry.status!r}"
    name = entry.name if entry.status in WORK else f"the {entry.status} row of {entry.job or entry.machine}"
    if not 0 <= entry.start <= entry.end:
        return f"{name} runs from {text(entry.start)} to {text(entry.end)}"
    if entry.end > limits.TIME and (entry.status, entry.end) != (DOWN, NEVER):
        return f"{name} ends after the limit of {limits.TIME:,.0f}"
    if entry.status in (*WORK, DOWN) and entry.machine not in machines:
        return f"{name}: the shop has no machine {entry.machine!r}"
    if entry.status != DOWN and entry.job not in shop.jobs:
        return f"the shop has no job {entry.job!r}"
    if entry.status in WORK:
        if not 1 <= entry.operation <= len(shop.jobs[entry.job]):
            return f"{entry.job} has no operation {entry.operation}"
        if entry.machine not in shop.jobs[entry.job][entry.operation - 1]:
            return f"{name} cannot run on {entry.machine}"
    return None


def _job_faults(shop: Shop, schedule: Schedule) -> Iterator[str]:
    attempts: dict[tuple[str, int], list[Entry]] = defaultdict(list)
    marks: dict[str, list[Entry]] = defaultdict(list)
    for entry in sorted(schedule.having(*WORK), key=lambda e: (e.start, e.end)):
        attempts[entry.job, entry.operation].append(entry)
    for entry in schedule.having(HELD, CANCELLED, ORDERED):
        marks[entry.job].append(entry)
    for job, operations in shop.jobs.items():
        numbers = range(1, len(operations) + 1)
        work = [entry for number in numbers for entry in attempts[job, number]]
        cancelled = any(mark.status == CANCELLED for mark in marks[job])
        needed = work[-1].operation - 1 if cancelled and work else 0 if cancelled else len(operations)
        for number, times in zip(numbers, operations, strict=True):
            yield from _operation_faults(job, number, times, attempts[job, number], needed=number <= needed)
        for first, second in pairwise(work):
            if second.start < first.end:
                yield f"{second.name} starts at {text(second.start)}, before {first.name} ends at {text(first.end)}"
        for mark in marks[job]:
            yield from _mark_faults(mark, work)


def _operation_faults(
    job: str, number: int, times: Operation, attempts: Sequence[Entry], needed: bool
) -> Iterator[str]:
    complete = [entry for entry in attempts if entry.status in COMPLETE]
    if len(complete) > 1:
        yield f"{job} operation {number} is scheduled {len(complete)} times"
    elif complete and attempts[-1] is not complete[0]:
        yield f"{job} operation {number} is attempted again after it has finished"
    elif complete:
        yield from _length_faults(attempts, times[complete[0].machine])
    elif needed:
        yield f"{job} operation {number} is missing"
    for entry in attempts:
        if entry.status == INTERRUPTED and ticks(entry.end) - ticks(entry.start) >= ticks(times[entry.machine]):
            yield f"{entry.name} is marked interrupted but ran in full"


def _length_faults(attempts: Sequence[Entry], time: float) -> Iterator[str]:
    """The last attempt takes the full time, or what the attempts just before it on that machine left."""
    last, done = attempts[-1], 0
    for entry in reversed(attempts):
        done += ticks(entry.end) - ticks(entry.start)
        if entry.machine != last.machine:
            break
        if done == ticks(time):
            return
    length = from_ticks(ticks(last.end) - ticks(last.start))
    yield f"{last.name} takes {text(time)} on {last.machine}, not {text(length)}"


def _mark_faults(mark: Entry, work: Sequence[Entry]) -> Iterator[str]:
    for entry in work:
        begins_after = entry.start >= mark.start and entry.end > mark.start
        if mark.status == ORDERED and entry.operation == mark.operation and entry.start < mark.start:
            yield f"{entry.name} starts before its order arrives at {text(mark.start)}"
        elif mark.status == HELD and begins_after and entry.start < mark.end:
            yield f"{entry.name} starts at {text(entry.start)}, while on hold until {text(mark.end)}"
        elif mark.status == CANCELLED and begins_after:
            yield f"{entry.name} starts after the job was cancelled at {text(mark.start)}"


def _machine_faults(schedule: Schedule) -> Iterator[str]:
    for machine, rows in by_machine(schedule.having(*WORK, DOWN)).items():
        failures = {entry.start for entry in rows if entry.status == DOWN}
        latest = rows[0]
        for entry in rows[1:]:
            if entry.start < latest.end:
                yield f"on {machine}, {_describe(entry)} overlaps {_describe(latest)}"
            if entry.end > latest.end:
                latest = entry
        for entry in rows:
            if entry.status == INTERRUPTED and entry.end not in failures:
                yield f"{entry.name} is interrupted at {text(entry.end)}, but {machine} does not fail then"


def _describe(entry: Entry) -> str:
    span = f"from {text(entry.start)}" if entry.end == NEVER else f"{text(entry.start)}–{text(entry.end)}"
    return f"{'downtime' if entry.status == DOWN else entry.name} ({span})"
