"""The independent check of a schedule. It shares no code with the solvers or with the handling of events."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from fjsp.model import limits
from fjsp.model.check_lengths import is_report_of, length_breaches
from fjsp.model.check_plant import OpenTime, open_times, setup_breaches, start_breaches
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
    by_machine,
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
    if entry.status not in STATUSES:
        return f"unknown status {entry.status!r}"
    name = entry.name if entry.status in WORK else f"the {entry.status} row of {entry.job or entry.machine}"
    if not 0 <= entry.start <= entry.end:
        return f"{name} runs from {text(entry.start)} to {text(entry.end)}"
    if entry.end > limits.TIME and (entry.status, entry.end) != (DOWN, NEVER):
        return f"{name} ends after the limit of {limits.TIME:,.0f}"
    if entry.status in ON_MACHINE and entry.machine not in machines:
        return f"{name}: the shop has no machine {entry.machine!r}"
    if entry.status not in (DOWN, REPLANNED) and entry.job not in shop.jobs:
        return f"the shop has no job {entry.job!r}"
    if entry.status in (*WORK, SETUP):
        if not 1 <= entry.operation <= len(shop.jobs[entry.job]):
            return f"{entry.job} has no operation {entry.operation}"
        if entry.machine not in shop.jobs[entry.job][entry.operation - 1]:
            return f"{name} cannot run on {entry.machine}"
    return None


def _job_faults(shop: Shop, schedule: Schedule, hours: Mapping[str, OpenTime], now: float) -> Iterator[Fault]:
    attempts: dict[tuple[str, int], list[Entry]] = defaultdict(list)
    records: dict[str, list[Entry]] = defaultdict(list)
    for entry in sorted(schedule.having(*WORK), key=lambda e: (e.start, e.end)):
        attempts[entry.job, entry.operation].append(entry)
    for entry in schedule.having(HELD, CANCELLED, ORDERED, FINISHED):
        records[entry.job].append(entry)
    when = shop.clock.text
    for job, operations in shop.routes.items():
        numbers = range(1, len(operations) + 1)
        work = [entry for number in numbers for entry in attempts[job, number]]
        cancelled = any(record.status == CANCELLED for record in records[job])
        needed = work[-1].operation - 1 if cancelled and work else 0 if cancelled else len(operations)
        reports = [record for record in records[job] if record.status == FINISHED]
        for number, times in zip(numbers, operations, strict=True):
            yield from map(Fault, _attempt_faults(job, number, attempts[job, number], needed=number <= needed))
            for entry, words in length_breaches(attempts[job, number], times, reports, hours):
                yield _breach(entry, words, entry.end, now) if _may_be_outdated(shop, entry, hours) else Fault(words)
        for first, second in pairwise(work):
            if second.start < first.end:
                words = f"{second.name} starts at {when(second.start)}, before {first.name} ends at {when(first.end)}"
                yield _clash(first, second, words)
        if shop.has_waits or shop.travel_times:
            for entry, words in travel_breaches(shop, work, records[job]):
                yield _breach(entry, words, entry.start, now)
        for record in records[job]:
            yield from map(Fault, _record_faults(record, work, when))
            if record.status == HELD:
                yield from _slipped_in(work, {record.start: record.end}, f"{job} is put on hold", when)


def _may_be_outdated(shop: Shop, entry: Entry, hours: Mapping[str, OpenTime]) -> bool:
    """A plant's times, speeds, quantities and hours change. In the paper's shop, a wrong length means a wrong plan."""
    is_plant = shop.clock.start is not None or shop.has_due_dates or shop.has_setups or hours[entry.machine].has_hours
    is_plant = is_plant or any((shop.speeds, shop.has_waits, shop.travel_times, shop.suppliers))
    return is_plant or entry.status == PINNED or shop.routes[entry.job].quantity != 1


def _clash(first: Entry, second: Entry, words: str) -> Fault:
    """A repair makes room for a row that was moved and pinned."""
    statuses = {first.status, second.status}
    return Fault(words, MENDABLE if PINNED in statuses and statuses <= {PINNED, PLANNED, SETUP} else FATAL)


def _attempt_faults(job: str, number: int, attempts: Sequence[Entry], needed: bool) -> Iterator[str]:
    complete = [entry for entry in attempts if entry.status in COMPLETE]
    if len(complete) > 1:
        yield f"{job} operation {number} is scheduled {len(complete)} times"
    elif complete and attempts[-1] is not complete[0]:
        yield f"{job} operation {number} is attempted again after it has finished"
    elif needed and not complete:
        yield f"{job} operation {number} is missing"


def _record_faults(record: Entry, work: Sequence[Entry], when: Callable[[float], str]) -> Iterator[str]:
    if record.status == FINISHED and not any(is_report_of(record, entry) for entry in work):
        yield f"{record.job} has an end reported at {when(record.start)}, when none of its operations is running"
    for entry in work:
        begins_after = entry.start >= record.start and entry.end > record.start
        if record.status == ORDERED and entry.operation == record.operation and entry.start < record.start:
            yield f"{entry.name} starts before its order arrives at {when(record.start)}"
        elif record.status == HELD and begins_after and entry.start < record.end:
            yield f"{entry.name} starts at {when(entry.start)}, while on hold until {when(record.end)}"
        elif record.status == CANCELLED and begins_after:
            yield f"{entry.name} starts after the job was cancelled at {when(record.start)}"


def _slipped_in(
    rows: Sequence[Entry], stops: Mapping[float, float], cause: str, when: Callable[[float], str]
) -> Iterator[Fault]:
    """Work of no time overlaps nothing. Unless it was done when a stop began, it still waits for that stop's end."""
    for row in rows:
        if row.status == PLANNED and row.end == row.start < stops.get(row.start, 0):
            yield Fault(f"{row.name} is planned for {when(row.start)}, when {cause}", MENDABLE)


def _machine_faults(shop: Shop, schedule: Schedule, hours: Mapping[str, OpenTime], now: float) -> Iterator[Fault]:
    order = {job: index for index, job in enumerate(shop.jobs)}  # decides between rows of no time at one moment
    entries = sorted(schedule.having(*ON_MACHINE), key=lambda entry: (order.get(entry.job, -1), entry.operation))
    for machine, rows in by_machine(entries).items():
        if machine in shop.suppliers:
            found = (fault for own in each_alone(rows) for fault in _queue_faults(shop, own, hours[machine], now))
            yield from dict.fromkeys(found)  # downtime stands in many queues, and its overlaps count once
        else:
            yield from _queue_faults(shop, rows, hours[machine], now)


def _queue_faults(shop: Shop, rows: Sequence[Entry], hours: OpenTime, now: float) -> Iterator[Fault]:
    """Of rows that take their machine one at a time, in order of time."""
    machine, when = rows[0].machine, shop.clock.text
    failures = {entry.start: entry.end for entry in rows if entry.status == DOWN}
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
