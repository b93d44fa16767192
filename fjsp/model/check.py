"""The independent check of a schedule. It shares no code with the solvers or with the handling of events."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from operator import attrgetter
from typing import NamedTuple

from fjsp.model.check_hours import OpenTimes
from fjsp.model.check_lengths import Lot, is_report_of, length_breaches
from fjsp.model.check_order import Order
from fjsp.model.check_plant import Breach, setup_breaches, start_breaches
from fjsp.model.check_progress import progress_faults
from fjsp.model.check_rows import row_fault
from fjsp.model.check_staff import Roster, clashes, duty_breaches
from fjsp.model.check_suppliers import each_alone
from fjsp.model.check_travel import travel_breaches
from fjsp.model.errors import ScheduleError, warn
from fjsp.model.jobs import Job
from fjsp.model.schedule import (
    CANCELLED,
    COMPLETE,
    DONE,
    DOWN,
    FINISHED,
    HELD,
    INTERRUPTED,
    KEPT,
    ON_MACHINE,
    ORDERED,
    PINNED,
    PLANNED,
    PROGRESS,
    SETUP,
    WORK,
    WORKED,
    Entry,
    Schedule,
)
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, ticks

# A plan may be older than the plant's tables. A repair mends what its future breaks of them, and its past stands.
FATAL, MENDABLE, PAST = "fatal", "mendable", "past"


class Fault(NamedTuple):
    text: str
    kind: str = FATAL
    moment: float = NEVER  # the last that it concerns, if it is about work that has begun


def faults(shop: Shop, schedule: Schedule, now: float | None = None) -> list[Fault]:
    """Only what lies before `now` is past. By default, that is the schedule's last event."""
    shop = shop.with_jobs(schedule.ordered_jobs)
    machines = set(shop.machines)
    if found := [Fault(fault) for entry in schedule.entries if (fault := row_fault(shop, machines, schedule, entry))]:
        return found
    hours, now = OpenTimes(shop), schedule.now if now is None else now
    roster = Roster(shop)
    found = [*_job_faults(shop, schedule, hours, now), *_machine_faults(shop, schedule, hours, roster, now)]
    found += _worker_faults(shop, schedule, hours, roster, now) if shop.workers else []
    # What had happened when the plan was carried over is accepted, even where it breaks a rule.
    return found if schedule.carried_at is None else [fault for fault in found if fault.moment > schedule.carried_at]


def faults_at(shop: Shop, schedule: Schedule, now: float | None = None) -> list[Fault]:
    """Also against the shop's progress, which is as of `now`, or else of the schedule's own moment."""
    if now is not None:
        begun = (
            row._replace(status=KEPT) if row.status in COMPLETE and row.start < now else row for row in schedule.entries
        )
        schedule = Schedule(tuple(begun))
    found = faults(shop, schedule, now)
    if not shop.progress or any(fault.kind == FATAL for fault in found):
        return found
    return found + list(map(Fault, progress_faults(shop, schedule, schedule.now if now is None else now)))


def check(shop: Shop, schedule: Schedule, *, now: float | None = None) -> None:
    """Raise `ScheduleError`, listing every fault, unless the shop can carry out the schedule."""
    refuse(faults_at(shop, schedule, now))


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
    fault = _about(entry, words, moment)
    return fault._replace(kind=PAST if fault.moment <= now else MENDABLE)


def _about(entry: Entry, words: str, moment: float) -> Fault:
    return Fault(words, FATAL, moment if entry.status in (KEPT, INTERRUPTED, FINISHED) else NEVER)


def _worker_faults(shop: Shop, schedule: Schedule, hours: OpenTimes, roster: Roster, now: float) -> Iterator[Fault]:
    """The staff may be newer than the plan, so none of these is fatal."""
    breaches = ((row, words, row.start) for row, words in duty_breaches(schedule, roster))
    marked = {row[:4] for row in schedule.having(WORKED)}  # a set-up that began before the start goes on from its mark
    for row, words, moment in (*breaches, *clashes(shop, schedule, hours, now)):
        is_set_up = row.status == SETUP and (row.start < now or row[:4] in marked or "left" in row.terms)
        has_begun = is_set_up or row.status in (KEPT, INTERRUPTED, DOWN)
        yield Fault(words, PAST if has_begun and moment <= now else MENDABLE, moment if has_begun else NEVER)


def _job_faults(shop: Shop, schedule: Schedule, hours: OpenTimes, now: float) -> Iterator[Fault]:
    work = _grouped(schedule.having(*WORK), "job")
    marks = _grouped(schedule.having(HELD, CANCELLED, ORDERED, FINISHED, DONE, PROGRESS), "job")
    for rows in work.values():
        rows.sort(key=attrgetter("operation", "start", "end"))
    order = Order(shop, schedule, work)
    for job in shop.routes:
        yield from _operation_faults(shop, schedule, order, job, work[job], marks[job], hours, now)
        yield from _timing_faults(shop, order, work[job], marks[job], now)


def _grouped(entries: Iterable[Entry], field: str) -> defaultdict[object, list[Entry]]:
    groups, key = defaultdict(list), attrgetter(field)
    for entry in entries:
        groups[key(entry)].append(entry)
    return groups


def _operation_faults(
    shop: Shop,
    schedule: Schedule,
    order: Order,
    job: str,
    work: Sequence[Entry],
    marks: Sequence[Entry],
    hours: OpenTimes,
    now: float,
) -> Iterator[Fault]:
    """Each of a job's operations is done once, and takes its time."""
    operations = shop.routes[job]
    if not marks and _all_as_routed(operations, work, hours):
        return
    attempts = _grouped(work, "operation")
    reports = [mark for mark in marks if mark.status == FINISHED]
    done, tallies = schedule.done_in(job, operations), schedule.tallies
    for number, times in enumerate(operations, 1):
        if number in done and attempts[number]:
            yield Fault(f"{job} operation {number} is done already, and is scheduled again")
        if words := _attempt_fault(
            job, number, attempts[number], needed=number not in done and order.is_needed((job, number))
        ):
            yield Fault(words)
        lot = Lot(times, operations.quantity, reports, tallies.get((job, number)))
        for entry, words in length_breaches(attempts[number], lot, hours):
            is_outdated = may_have_changed(shop, entry) or schedule.carried_at is not None
            yield _breach(entry, words, entry.end, now) if is_outdated else _about(entry, words, entry.end)


def _all_as_routed(operations: Job, work: Sequence[Entry], hours: OpenTimes) -> bool:
    """Whether each has one attempt, which takes the routing's time. Most jobs are so, and need no closer look."""
    if len(work) != len(operations):
        return False
    for number, (times, row) in enumerate(zip(operations, work, strict=True), 1):
        is_plain = row.operation == number and row.status in COMPLETE and row.machine in times and not times.workers
        if not (is_plain and hours.had(row) == ticks(times[row.machine])):
            return False
    return True


def _timing_faults(
    shop: Shop, order: Order, work: Sequence[Entry], marks: Sequence[Entry], now: float
) -> Iterator[Fault]:
    """Each of a job's attempts waits for those before it, for its parts, and for what the job's events ask."""
    when = shop.clock.text
    for first, second in order.pairs(work):
        if second.start < first.end and first.status != DONE:
            words = f"{second.name} starts at {when(second.start)}, before {first.name} ends at {when(first.end)}"
            is_in_turn = first[:2] == second[:2] or _is_plain_link(shop, first, second)
            yield _clash(first, second, words) if is_in_turn else _breach(second, words, second.start, now)
    if shop.has_lags or any(mark.status == DONE and mark.terms for mark in marks):
        for entry, words in travel_breaches(shop, order, work, marks):
            yield _breach(entry, words, entry.start, now)
    for mark in marks:
        yield from (_about(row, words, row.start) for row, words in _mark_faults(mark, work, marks, when))
        if mark.status == HELD:
            yield from _slipped_in(work, {mark.start: mark.end}, f"{mark.job} is put on hold", when)


def _is_plain_link(shop: Shop, first: Entry, second: Entry) -> bool:
    """Any other may be newer than the plan, which a repair then mends."""
    return first.job == second.job and shop.routes[first.job].is_chain


def may_have_changed(shop: Shop, entry: Entry) -> bool:
    """A plant's times, speeds, quantities and hours change. In the paper's shop, a wrong length means a wrong plan."""
    is_plant = shop.clock.start is not None or shop.has_due_dates or shop.has_setups or any(shop.hours[entry.machine])
    is_plant = is_plant or any((shop.speeds, shop.has_waits, shop.travel_times, shop.suppliers, shop.workers))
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
) -> Iterator[Breach]:
    if mark.status == FINISHED and not any(is_report_of(mark, entry) for entry in work):
        yield mark, f"{mark.job} has an end reported at {when(mark.start)}, when none of its operations is running"
    for entry in work:
        begins_after = entry.start >= mark.start and entry.end > mark.start
        if begins_after and entry.start == mark.start:  # it may have counted as done in no time, until it was reported
            begins_after = not any(each.status == FINISHED and is_report_of(each, entry) for each in marks)
        if mark.status == ORDERED and entry.operation == mark.operation and entry.start < mark.start:
            yield entry, f"{entry.name} starts before its order arrives at {when(mark.start)}"
        elif mark.status == HELD and begins_after and entry.start < mark.end:
            yield entry, f"{entry.name} starts at {when(entry.start)}, while on hold until {when(mark.end)}"
        elif mark.status == CANCELLED and begins_after:
            yield entry, f"{entry.name} starts after the job was cancelled at {when(mark.start)}"


def _slipped_in(
    rows: Sequence[Entry], stops: Mapping[float, float], cause: str, when: Callable[[float], str]
) -> Iterator[Fault]:
    """Work of no time overlaps nothing. Unless it was done when a stop began, it still waits for that stop's end."""
    for row in rows:
        if row.status == PLANNED and row.end == row.start < stops.get(row.start, 0):
            yield Fault(f"{row.name} is planned for {when(row.start)}, when {cause}", MENDABLE)


def _machine_faults(shop: Shop, schedule: Schedule, hours: OpenTimes, roster: Roster, now: float) -> Iterator[Fault]:
    order = {job: index for index, job in enumerate(shop.jobs)}  # decides between rows of no time at one moment

    def place(entry: Entry) -> tuple[float, float, int, int]:
        return entry.start, entry.end, -1 if entry.status == WORKED else order.get(entry.job, -1), entry.operation

    stops = {(row.machine, row.start) for row in schedule.having(DOWN)}
    queues = [sorted(rows, key=place) for rows in _grouped(schedule.having(*ON_MACHINE, WORKED), "machine").values()]
    for rows in sorted(queues, key=lambda rows: place(rows[0])):
        machine = rows[0].machine
        if machine in shop.suppliers:
            found = (fault for own in each_alone(rows) for fault in _queue_faults(shop, own, hours, roster, stops, now))
            yield from dict.fromkeys(found)  # downtime stands in many queues, and its overlaps count once
        else:
            yield from _queue_faults(shop, rows, hours, roster, stops, now)


def _queue_faults(
    shop: Shop, rows: Sequence[Entry], hours: OpenTimes, roster: Roster, stops: Container[tuple[str, float]], now: float
) -> Iterator[Fault]:
    """Of rows that take their machine one at a time, in order of time. `stops` are when failures and absences begin."""
    machine, when = rows[0].machine, shop.clock.text
    failures = {entry.start: entry.end for entry in rows if entry.status == DOWN}
    if failures:
        yield from _slipped_in(rows, failures, f"{machine} fails", when)
        rows = [row for row in rows if row.status != DOWN or hours[machine].is_open_during(row)]
    yield from _overlaps(shop, [row for row in rows if row.status != WORKED])
    for entry in rows:
        if entry.status == INTERRUPTED and entry.end not in failures and (entry.worker, entry.end) not in stops:
            words = f"{entry.name} is interrupted at {when(entry.end)}, but {machine} does not fail then"
            yield _about(entry, words, entry.end)
        elif entry.status == SETUP and entry.terms.get("left") and (entry.worker, entry.end) not in stops:
            words = f"the set-up for {entry.name} is paused at {when(entry.end)}, but its worker does not leave then"
            yield Fault(words, FATAL, entry.end)
    setups = setup_breaches(shop, rows, hours, roster.has_setter) if shop.has_setups else ()
    for entry, words in (*start_breaches(shop, rows, hours), *setups):
        is_over = entry.status == SETUP and entry.end <= now
        yield Fault(words, PAST, entry.end) if is_over else _breach(entry, words, entry.start, now)


def _overlaps(shop: Shop, rows: Sequence[Entry]) -> Iterator[Fault]:
    """Downtime that was in closed hours may be in open ones by now, so an overlap with it ends when it does.

    Downtime that is entered late may reach back over work or a set-up that has ended, and that overlap is over too.
    """
    latest = None
    for entry in rows:
        if latest and entry.start < latest.end:
            words = f"on {entry.machine}, {_describe(shop, entry)} overlaps {_describe(shop, latest)}"
            moment = entry.end if entry.status == DOWN else NEVER
            if DOWN in (statuses := {entry.status, latest.status}) and statuses & {KEPT, INTERRUPTED, SETUP}:
                moment = min(entry.end, latest.end)
            yield _clash(entry, latest, words)._replace(moment=moment)
        if latest is None or entry.end > latest.end:
            latest = entry


def _describe(shop: Shop, entry: Entry) -> str:
    clock, name = shop.clock, {DOWN: "downtime", SETUP: f"the set-up for {entry.name}"}.get(entry.status, entry.name)
    return f"{name} ({f'from {clock.text(entry.start)}' if entry.end == NEVER else clock.span(entry.start, entry.end)})"
