"""The independent check of a schedule. It shares no code with the solvers or with the handling of events."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from fjsp.model import limits
from fjsp.model.check_hours import OpenTime, open_times
from fjsp.model.check_lengths import is_report_of, length_breaches
from fjsp.model.check_plant import setup_breaches, start_breaches
from fjsp.model.check_suppliers import each_alone
from fjsp.model.check_travel import travel_breaches
from fjsp.model.errors import ScheduleError, warn
from fjsp.model.schedule import (
    CANCELLED,
    COMPLETE,
    DOWN,
    FINISHED,
    HELD,
    INTERRUPTED,
    KEPT,
    ON_MACHINE,
    ORDERED,
    PINNED,
    PLANNED,
    REPLANNED,
    SETUP,
    STATUSES,
    WORK,
    Entry,
    Schedule,
)
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, text

# A plan may be older than the plant's tables. A repair mends what its future breaks of them, and its past stands.
FATAL, MENDABLE, PAST = "fatal", "mendable", "past"


class Fault(NamedTuple):
    text: str
    kind: str = FATAL


def faults(shop: Shop, schedule: Schedule, now: float | None = None) -> list[Fault]:
    """Only what lies before `now` is past. By default, that is the schedule's last event."""
    shop = shop.with_jobs(schedule.ordered_jobs)
    machines = set(shop.machines)
    if found := [Fault(fault) for entry in schedule.entries if (fault := _row_fault(shop, machines, entry))]:
        return found
    hours, now = open_times(shop), schedule.now if now is None else now
    return [*_job_faults(shop, schedule, hours, now), *_machine_faults(shop, schedule, hours, now)]


def check(shop: Shop, schedule: Schedule) -> None:
    """Raise `ScheduleError`, listing every fault, unless the shop can carry out the schedule."""
    refuse(faults(shop, schedule))


def refuse(found: Sequence[Fault]) -> None:
    """Raise `ScheduleError`, unless all the faults are past."""
    if any(fault.kind != PAST for fault in found):
        raise ScheduleError([fault.text for fault in found])


def check_repairable(shop: Shop, plan: Schedule, place: str | None = None) -> None:
    """Raise `ScheduleError` only if no repair can mend the plan. With its `place`, warn of what one would mend."""
    found = faults(shop, plan)
    if any(fault.kind == FATAL for fault in found):
        raise ScheduleError([fault.text for fault in found])
    if place and (mendable := [fault.text for fault in found if fault.kind == MENDABLE]):
        warn(
            f"{place}: the plan breaks the shop's rules in {len(found)} place(s). For one, {mendable[0]}. "
            "A repair keeps its past as it stands, and makes the rest feasible. `fjsp check` lists them all"
        )


def _breach(entry: Entry, words: str, moment: float, now: float) -> Fault:
    """`moment` is the last that the breach concerns: a row's start, or its end where its length is at fault."""
    return Fault(words, PAST if entry.status in (KEPT, INTERRUPTED) and moment <= now else MENDABLE)


def _row_fault(shop: Shop, machines: set[str], entry: Entry) -> str | None:
    job, number, machine, start, end, status, _ = entry
    if status not in STATUSES:
        return f"unknown status {status!r}"
    if not 0 <= start <= end:
        return f"{_name(entry)} runs from {text(start)} to {text(end)}"
    if end > limits.TIME and (status, end) != (DOWN, NEVER):
        return f"{_name(entry)} ends after the limit of {limits.TIME:,.0f}"
    if machine not in machines and status in ON_MACHINE:
        return f"{_name(entry)}: the shop has no machine {machine!r}"
    if status in (DOWN, REPLANNED):
        return None
    if (operations := shop.routes.get(job)) is None:
        return f"the shop has no job {job!r}"
    if status in WORK or status == SETUP:
        if not 1 <= number <= len(operations):
            return f"{job} has no operation {number}"
        if machine not in operations[number - 1]:
            return f"{_name(entry)} cannot run on {machine}"
    return None


def _name(entry: Entry) -> str:
    return entry.name if entry.status in WORK else f"the {entry.status} row of {entry.job or entry.machine}"


def _job_faults(shop: Shop, schedule: Schedule, hours: Mapping[str, OpenTime], now: float) -> Iterator[Fault]:
    work = _grouped(schedule.having(*WORK), "job")
    marks = _grouped(schedule.having(HELD, CANCELLED, ORDERED, FINISHED), "job")
    for job in shop.routes:
        work[job].sort(key=attrgetter("operation", "start", "end"))
        yield from _operation_faults(shop, job, work[job], marks[job], hours, now)
        yield from _timing_faults(shop, work[job], marks[job], now)


def _grouped(entries: Iterable[Entry], field: str) -> defaultdict[object, list[Entry]]:
    groups, key = defaultdict(list), attrgetter(field)
    for entry in entries:
        groups[key(entry)].append(entry)
    return groups


def _operation_faults(
    shop: Shop, job: str, work: Sequence[Entry], marks: Sequence[Entry], hours: Mapping[str, OpenTime], now: float
) -> Iterator[Fault]:
    """Each of a job's operations is done once, and takes its time."""
    operations, attempts = shop.routes[job], _grouped(work, "operation")
    needed = len(operations)
    if any(mark.status == CANCELLED for mark in marks):
        needed = work[-1].operation - 1 if work else 0
    reports = [mark for mark in marks if mark.status == FINISHED]
    for number, times in enumerate(operations, 1):
        if words := _attempt_fault(job, number, attempts[number], needed=number <= needed):
            yield Fault(words)
        for entry, words in length_breaches(attempts[number], times, reports, hours):
            yield _breach(entry, words, entry.end, now) if _may_be_outdated(shop, entry, hours) else Fault(words)


def _timing_faults(shop: Shop, work: Sequence[Entry], marks: Sequence[Entry], now: float) -> Iterator[Fault]:
    """Each of a job's attempts waits for the one before it, for its part, and for what the job's events ask."""
    when = shop.clock.text
    for first, second in pairwise(work):
        if second.start < first.end:
            words = f"{second.name} starts at {when(second.start)}, before {first.name} ends at {when(first.end)}"
            yield _clash(first, second, words)
    if shop.has_lags:
        for entry, words in travel_breaches(shop, work, marks):
            yield _breach(entry, words, entry.start, now)
    for mark in marks:
        yield from map(Fault, _mark_faults(mark, work, marks, when))
        if mark.status == HELD:
            yield from _slipped_in(work, {mark.start: mark.end}, f"{mark.job} is put on hold", when)


def _may_be_outdated(shop: Shop, entry: Entry, hours: Mapping[str, OpenTime]) -> bool:
    """A plant's times, speeds, quantities and hours change. In the paper's shop, a wrong length means a wrong plan."""
    is_plant = shop.clock.start is not None or shop.has_due_dates or shop.has_setups or hours[entry.machine].has_hours
    is_plant = is_plant or any((shop.speeds, shop.has_waits, shop.travel_times, shop.suppliers))
    return is_plant or entry.status == PINNED or shop.routes[entry.job].quantity != 1


def _clash(first: Entry, second: Entry, words: str) -> Fault:
    """A repair makes room for a row that was moved and pinned."""
    statuses = {first.status, second.status}
    return Fault(words, MENDABLE if PINNED in statuses and statuses <= {PINNED, PLANNED, SETUP} else FATAL)


def _attempt_fault(job: str, number: int, attempts: Sequence[Entry], needed: bool) -> str | None:
    complete = [entry for entry in attempts if entry.status in COMPLETE]
    if len(complete) > 1:
        return f"{job} operation {number} is scheduled {len(complete)} times"
    if complete and attempts[-1] is not complete[0]:
        return f"{job} operation {number} is attempted again after it has finished"
    if needed and not complete:
        return f"{job} operation {number} is missing"
    return None


def _mark_faults(
    mark: Entry, work: Sequence[Entry], marks: Sequence[Entry], when: Callable[[float], str]
) -> Iterator[str]:
    if mark.status == FINISHED and not any(is_report_of(mark, entry) for entry in work):
        yield f"{mark.job} has an end reported at {when(mark.start)}, when none of its operations is running"
    for entry in work:
        begins_after = entry.start >= mark.start and entry.end > mark.start
        if begins_after and entry.start == mark.start:  # it may have counted as done in no time, until it was reported
            begins_after = not any(each.status == FINISHED and is_report_of(each, entry) for each in marks)
        if mark.status == ORDERED and entry.operation == mark.operation and entry.start < mark.start:
            yield f"{entry.name} starts before its order arrives at {when(mark.start)}"
        elif mark.status == HELD and begins_after and entry.start < mark.end:
            yield f"{entry.name} starts at {when(entry.start)}, while on hold until {when(mark.end)}"
        elif mark.status == CANCELLED and begins_after:
            yield f"{entry.name} starts after the job was cancelled at {when(mark.start)}"


def _slipped_in(
    rows: Sequence[Entry], stops: Mapping[float, float], cause: str, when: Callable[[float], str]
) -> Iterator[Fault]:
    """Work of no time overlaps nothing. Unless it was done when a stop began, it still waits for that stop's end."""
    for row in rows:
        if row.status == PLANNED and row.end == row.start < stops.get(row.start, 0):
            yield Fault(f"{row.name} is planned for {when(row.start)}, when {cause}", MENDABLE)


def _machine_faults(shop: Shop, schedule: Schedule, hours: Mapping[str, OpenTime], now: float) -> Iterator[Fault]:
    order = {job: index for index, job in enumerate(shop.jobs)}  # decides between rows of no time at one moment

    def place(entry: Entry) -> tuple[float, float, int, int]:
        return entry.start, entry.end, order.get(entry.job, -1), entry.operation

    queues = [sorted(rows, key=place) for rows in _grouped(schedule.having(*ON_MACHINE), "machine").values()]
    for rows in sorted(queues, key=lambda rows: place(rows[0])):
        machine = rows[0].machine
        if machine in shop.suppliers:
            found = (fault for own in each_alone(rows) for fault in _queue_faults(shop, own, hours[machine], now))
            yield from dict.fromkeys(found)  # downtime stands in many queues, and its overlaps count once
        else:
            yield from _queue_faults(shop, rows, hours[machine], now)


def _queue_faults(shop: Shop, rows: Sequence[Entry], hours: OpenTime, now: float) -> Iterator[Fault]:
    """Of rows that take their machine one at a time, in order of time."""
    machine, when = rows[0].machine, shop.clock.text
    failures = {entry.start: entry.end for entry in rows if entry.status == DOWN}
    if failures:
        yield from _slipped_in(rows, failures, f"{machine} fails", when)
    latest = rows[0]
    for entry in rows[1:]:
        if entry.start < latest.end:
            yield _clash(entry, latest, f"on {machine}, {_describe(shop, entry)} overlaps {_describe(shop, latest)}")
        if entry.end > latest.end:
            latest = entry
    for entry in rows:
        if entry.status == INTERRUPTED and entry.end not in failures:
            yield Fault(f"{entry.name} is interrupted at {when(entry.end)}, but {machine} does not fail then")
    setups = setup_breaches(shop, rows, hours) if shop.has_setups else ()
    for entry, words in (*start_breaches(shop, rows, hours), *setups):
        yield _breach(entry, words, entry.start, now)


def _describe(shop: Shop, entry: Entry) -> str:
    clock, name = shop.clock, {DOWN: "downtime", SETUP: f"the set-up for {entry.name}"}.get(entry.status, entry.name)
    return f"{name} ({f'from {clock.text(entry.start)}' if entry.end == NEVER else clock.span(entry.start, entry.end)})"
