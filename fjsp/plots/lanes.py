"""Where a chart puts things: a supplier's work in tiers, and the waits and travel between a job's bars.

A lane is the strip of a Gantt chart that belongs to one machine or worker. A supplier runs several operations at
once, so its lane is divided into tiers, one above the other.
"""

from collections.abc import Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from fjsp.model.measures import makespan
from fjsp.model.open_work import successors_in
from fjsp.model.schedule import (
    CANCELLED,
    DOWN,
    INTERRUPTED,
    ON_MACHINE,
    ORDERED,
    SETUP,
    WORK,
    Entry,
    Key,
    Schedule,
    by_machine,
    by_worker,
)
from fjsp.model.shop import Shop
from fjsp.model.time import from_ticks, ticks
from fjsp.model.travel import RELEASE

WAIT, TRAVEL = "wait", "travel"
_LEAD = 0.06  # of the time ahead: how much of the past a chart opens on
Tiers = dict[str, dict[tuple[str, int], int]]  # by supplier, and then by job and operation


class Lag(NamedTuple):
    """Time that a part needs away from any machine. Travel is shown as early as it can be."""

    kind: str
    beside: Entry  # the work that it follows or, from a job's release, leads to
    start: float
    end: float
    origin: str = ""
    destination: str = ""


class View(NamedTuple):
    """A planner's chart runs from `start` to `end`, and opens on the part from `opening`."""

    start: float
    opening: float
    end: float


def horizon(shop: Shop, schedules: Sequence[Schedule], start: float = 0.0) -> float:
    """A time axis that holds all work and waits, and the last event unless that is long after."""
    ends = [entry.end for schedule in schedules for entry in schedule.having(*WORK)]
    end = max(0.0, *ends, *(makespan(shop, schedule) for schedule in schedules), start)
    last = max([end, *(now for schedule in schedules if (now := schedule.now) < 2 * end)])
    return start + (1.03 * (last - start) or 1.0)


def view(shop: Shop, schedules: Sequence[Schedule]) -> View:
    """It opens just before the last plan's moment. A plan has no history from before it was carried over."""
    now, carried_at = schedules[-1].now, schedules[-1].carried_at
    ahead = max(makespan(shop, schedule) for schedule in schedules) - now
    opening = max(0.0, now - _LEAD * ahead) if ahead > 0 else carried_at or 0.0
    return View(min(opening, carried_at or 0.0), opening, horizon(shop, schedules, opening))


def lane_rows(shop: Shop, schedule: Schedule) -> dict[str, list[Entry]]:
    """In order of time, by machine and then by worker. Work with a worker stands in both lanes."""
    rows = schedule.having(*ON_MACHINE)
    found = by_machine(rows)  # with the absences
    for worker, tasks in by_worker(rows).items():
        found[worker] = sorted([*found.get(worker, []), *tasks], key=lambda row: row[3:5])
    return {lane: found.get(lane, []) for lane in (*shop.machines, *shop.workers)}


def down_words(shop: Shop, schedules: Iterable[Schedule]) -> str:
    """For a chart's key, as downtime and absences look alike."""
    names = {row.machine for schedule in schedules for row in schedule.having(DOWN)}
    kinds = {"machine down": shop.machines, "worker absent": shop.workers}
    return " or ".join(words for words, own in kinds.items() if not names.isdisjoint(own))


def tiers(shop: Shop, schedule: Schedule) -> Tiers:
    """Counted from 0. An operation keeps one tier from its set-up to its end, and takes the first that is free."""
    spans: dict[str, dict[tuple[str, int], tuple[float, float]]] = {machine: {} for machine in shop.suppliers}
    for entry in schedule.having(*WORK, SETUP) if spans else ():
        if (own := spans.get(entry.machine)) is not None:
            start, end = own.get(entry[:2], entry[3:5])
            own[entry[:2]] = min(start, entry.start), max(end, entry.end)
    return {machine: _stacked(own) for machine, own in spans.items()}


def _stacked(spans: dict[tuple[str, int], tuple[float, float]]) -> dict[tuple[str, int], int]:
    taken: list[tuple[float, int]] = []
    free: list[int] = []
    found = {}
    for key, (start, end) in sorted(spans.items(), key=lambda item: item[1]):
        while taken and taken[0][0] <= start:
            heappush(free, heappop(taken)[1])
        found[key] = heappop(free) if free else len(taken)
        heappush(taken, (end, found[key]))
    return found


def depth(stacked: Tiers, machine: str) -> int:
    """The tiers of a machine's lane."""
    return 1 + max(stacked.get(machine, {}).values(), default=0)


def lags(shop: Shop, schedule: Schedule) -> list[Lag]:
    """The shop must have the schedule's ordered jobs."""
    if not shop.has_lags:
        return []
    arrivals = {row.job: row.start for row in schedule.having(ORDERED)}
    cancelled = {row.job for row in schedule.having(CANCELLED)}
    attempts: dict[Key, list[Entry]] = {}
    for row in sorted(schedule.having(*WORK), key=lambda row: (row.operation, row.start, row.end)):
        attempts.setdefault(row[:2], []).append(row)
    successors, found = successors_in(shop), list[Lag]()
    for key, rows in attempts.items():
        job = shop.nominal_routes[key[0]]
        if not job.before(key[1]) and key not in schedule.tallies:  # else the part has left its release
            found += _travel(shop, rows[0], max(job.release, arrivals.get(key[0], 0.0)), RELEASE, rows[0].machine)
        for row, following in pairwise(rows):
            found += _after(shop, row, [following.machine])
        machines = [attempts[each][0].machine for each in successors(key) if each in attempts]
        if machines or key[0] not in cancelled:
            found += _after(shop, rows[-1], machines)
    return found


def _after(shop: Shop, row: Entry, machines: Sequence[str]) -> Iterator[Lag]:
    wait = 0.0 if row.status == INTERRUPTED else shop.nominal_routes[row.job][row.operation - 1].wait
    ready = _later(row.end, wait)
    if wait:
        yield Lag(WAIT, row, row.end, ready)
    for machine in dict.fromkeys(machines):
        yield from _travel(shop, row, ready, row.machine, machine)


def _travel(shop: Shop, beside: Entry, start: float, origin: str, destination: str) -> Iterator[Lag]:
    if time := shop.travel_times.get((origin, destination)):
        yield Lag(TRAVEL, beside, start, _later(start, time), origin, destination)


def _later(moment: float, duration: float) -> float:
    return from_ticks(ticks(moment) + ticks(duration))
