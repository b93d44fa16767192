"""The old plan in the terms of today's tables, and how those tables differ from the ones that it was made for."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field

from fjsp.model.check import FATAL, faults
from fjsp.model.errors import InputError, ScheduleError
from fjsp.model.live.basis import Basis, routing_of
from fjsp.model.live.clocks import PastHours
from fjsp.model.live.matching import Places, Ran, by_machines, by_numbers
from fjsp.model.schedule import (
    CANCELLED,
    COMPLETE,
    DONE,
    ORDERED,
    PINNED,
    PLANNED,
    SETUP,
    TABLES,
    WORK,
    Entry,
    Schedule,
)
from fjsp.model.shop import Shop
from fjsp.model.time import from_ticks, ticks


@dataclass
class Told:
    plan: Schedule  # without the jobs and operations that are gone, and with today's numbers
    strays: list[Entry]  # the rows of work and set-ups that it has lost, as they were
    new: list[str] = field(default_factory=list)
    gone: list[str] = field(default_factory=list)
    rerouted: list[str] = field(default_factory=list)
    added: dict[str, list[int]] = field(default_factory=dict)  # by job: the operations that the plan lacks
    guessed: list[str] = field(default_factory=list)  # rerouted jobs that were matched by their machines


def as_told(
    shop: Shop, plan: Schedule, basis: Basis | None, hours: PastHours, now: float, reported: Container[str]
) -> Told:
    """`shop` has the jobs that came by events too."""
    by_job: dict[str, list[Entry]] = {}
    for row in plan.entries:
        by_job.setdefault(row.job, []).append(row)
    told, rows = Told(plan, []), [row for row in by_job.pop("", []) if row.status != TABLES]
    told.new = [job for job in shop.jobs if job not in by_job]
    for job, own in by_job.items():
        places: Places = {}
        if job not in shop.jobs:
            told.gone.append(job)
        else:
            places = _places(shop, Schedule(tuple(own)), job, basis, hours, now, job in reported, told)
            rows += _renumbered(own, places)
        told.strays += [row for row in own if row.status in (*WORK, SETUP, DONE) and row.operation not in places]
    told.plan = Schedule(tuple(rows))
    return told


def _places(
    shop: Shop,
    own: Schedule,
    job: str,
    basis: Basis | None,
    hours: PastHours,
    now: float,
    is_reported: bool,
    told: Told,
) -> Places:
    route, rows, done = shop.routes[job], own.operations.values(), own.done_through(job)
    routing = basis.routings.get(job) if basis else None
    places, is_cancelled = routing and by_numbers(route, routing), bool(own.having(CANCELLED))
    is_guessed = not places
    if not places:
        ran = {row.operation: Ran(row.machine, hours.between(row.machine, *map(ticks, row[3:5]))) for row in rows}
        places, other = by_machines(route, ran, done)
        begun = [row for row in rows if row.start < now]
        if not (is_reported or is_cancelled) and any(places.get(row[1]) != other.get(row[1]) for row in begun):
            raise InputError(
                f"{job} has another routing than in the plan, and it is unclear which of its operations have begun. "
                "Give it a row in the table of progress"
            )
        places = places if not is_cancelled else {n: n for n in range(1, len(route) + 1)}
    to_come = [row for row in rows if row.end > now]
    has_lost = any(row.operation not in places or row.machine not in route[places[row[1]] - 1] for row in to_come)
    was_planned = all(row.operation not in places for row in to_come) and is_reported  # an export drops finished work
    if not is_cancelled and (len(places) < len(route) or (has_lost and not was_planned)):
        told.rerouted.append(job)
        told.added[job] = sorted(set(range(1, len(route) + 1)) - set(places.values()))
        told.guessed += [job] * (is_guessed and (done > 0 or any(row.start < now for row in rows)))
    return places


def _renumbered(rows: list[Entry], places: Places) -> Iterator[Entry]:
    for row in rows:
        if row.status == DONE:
            yield row._replace(operation=max((new for old, new in places.items() if old <= row.operation), default=0))
        elif row.status == ORDERED or (not row.operation and row.status != TABLES):
            yield row
        elif row.operation in places:
            yield row._replace(operation=places[row.operation])


def resized(shop: Shop, basis: Basis, skipped: Container[str]) -> list[str]:
    """The jobs with another quantity, or another time for an operation that they still have."""
    found = []
    for job in (job for job in shop.jobs if job in basis.routings and job not in skipped):
        then, today = basis.routings[job], routing_of(shop, job)
        times = dict(zip(then.operations, then.times, strict=True))
        pairs = zip(today.operations, today.times, strict=True)
        differ = (abs(ticks(times.get(label, time)) - ticks(time)) > shop.clock.ticks(1) for label, time in pairs)
        found += [job] * (then.quantity != today.quantity or any(differ))
    return found


def check_in_itself(plan: Schedule, suppliers: Container[str]) -> None:
    """Whatever tables it was made for, a plan has each operation once, in order, and one at a time on a machine."""
    rows = sorted(plan.having(*COMPLETE), key=lambda row: row.operation)
    if not rows:
        return
    early, counted = min(0, *(ticks(row.start) for row in rows)), []
    jobs: dict[str, list[dict[str, float]]] = {}
    numbers: dict[str, dict[int, int]] = {}
    for row in rows:
        own = numbers.setdefault(row.job, {})
        is_next = row.operation % 5 == 0 and all(number % 5 == 0 for number in own)  # as in 10, 20, 30
        place = own.setdefault(row.operation, len(own) + 1 if is_next else row.operation - plan.done_through(row.job))
        start, end = (from_ticks(ticks(time) - early) for time in row[3:5])
        route = jobs.setdefault(row.job, [])
        route += [{row.machine: 0.0} for _ in range(min(place, len(rows) + 1) - len(route))]
        route[-1:] = [{row.machine: max(0.0, from_ticks(ticks(end) - ticks(start)))}]
        counted.append(Entry(row.job, place, row.machine, start, end, PINNED if row.status == PINNED else PLANNED))
    shop = Shop(jobs, suppliers=sorted({row.machine for row in rows if row.machine in suppliers}))
    if found := [fault.text for fault in faults(shop, Schedule(tuple(counted))) if fault.kind == FATAL]:
        raise ScheduleError(found)
