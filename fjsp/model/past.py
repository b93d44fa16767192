"""What a plan has done by a given moment: its fixed rows, the rest of cut work, and how machines are set up."""

from collections.abc import Container, Iterable
from functools import partial, reduce
from typing import NamedTuple

from fjsp.model.attempts import Attempts
from fjsp.model.changeovers import FIRST
from fjsp.model.jobs import Times
from fjsp.model.schedule import DOWN, FINISHED, INTERRUPTED, KEPT, SETUP, WORK, WORKED, Entry, Key, Schedule, by_machine
from fjsp.model.shop import Shop
from fjsp.model.time import from_ticks, ticks


class Tooling(NamedTuple):
    """The family that a machine is set up for, and the operation whose set-up is made, or is paused."""

    family: str = FIRST
    operation: Key | None = None
    left: int = 0  # ticks of that set-up


class Station(NamedTuple):
    """Where work runs one piece after another: a machine or, at a supplier, a place for one operation alone."""

    machine: str
    operation: Key | None

    @classmethod
    def of(cls, shop: Shop, machine: str, key: Key) -> "Station":
        return cls(machine, key if machine in shop.suppliers else None)


def station_of(shop: Shop, row: Entry) -> Station:
    return Station.of(shop, row.machine, row[:2])


def by_station(shop: Shop, entries: Iterable[Entry]) -> dict[Station, list[Entry]]:
    """Each station's rows in order of time."""
    found: dict[Station, list[Entry]] = {}
    for machine, rows in by_machine(entries).items():
        if machine in shop.suppliers:
            for row in rows:
                found.setdefault(station_of(shop, row), []).append(row)
        else:
            found[Station(machine, None)] = rows
    return found


def setup_ticks(shop: Shop, machine: str, tooling: Tooling, key: Key) -> int:
    if tooling.operation == key and not tooling.left:
        return 0
    changeover = shop.changeover_times[machine].get((tooling.family, shop.family(*key)), 0)
    whole = ticks(changeover) + ticks(shop.routes[key[0]][key[1] - 1].setup_on(machine))
    return min(whole, tooling.left) if tooling.operation == key else whole


def open_ticks(shop: Shop, entry: Entry) -> int:
    return shop.calendar(entry.machine, entry.worker).between(ticks(entry.start), ticks(entry.end))


def tooling_after(shop: Shop, tooling: Tooling, row: Entry) -> Tooling:
    """A set-up that was cut short counts for nothing, unless it only paused for an absence."""
    if row.status == WORKED:
        return Tooling(row.terms["family"], row[:2] if row.job else None)
    if row.status == SETUP and (left := ticks(row.terms.get("left", 0))):
        return Tooling(tooling.family, row[:2], left)
    done = row.status != SETUP or open_ticks(shop, row) >= setup_ticks(shop, row.machine, tooling, row[:2])
    return Tooling(shop.family(*row[:2]), row[:2]) if done else Tooling(tooling.family)


def toolings(shop: Shop, fixed: Schedule) -> dict[Station, Tooling]:
    """A machine keeps its set-up through a breakdown."""
    order = {job: index for index, job in enumerate(shop.jobs)}
    rows = sorted(fixed.having(*WORK, SETUP), key=lambda entry: (order.get(entry.job, -1), entry.operation))
    in_order = [*fixed.having(WORKED), *rows]  # a mark is older than work of no time at the same moment
    after = partial(tooling_after, shop)
    return {station: reduce(after, rows, Tooling()) for station, rows in by_station(shop, in_order).items()}


def stops_work(shop: Shop, down: Entry) -> bool:
    """A failure that comes and goes while its machine is closed does not, nor an absence outside the worker's hours."""
    start = ticks(down.start)
    return shop.calendars[down.machine].between(start, max(start + 1, ticks(down.end))) > 0


def split(
    shop: Shop, plan: Schedule, marks: list[Entry], now: float, policy: str, not_begun: Container[Key] = ()
) -> tuple[list[Entry], list[Entry], dict[Key, Times]]:
    """The rows that are fixed at `now`, the tallies of lots cut off now, and the times of work that can resume."""
    failing = {m.machine for m in marks if m.status == DOWN and m.start == now and stops_work(shop, m)}
    # Work of no time at this very moment counts as done, unless something must still come before it.
    waits = shop.has_setups or any(mark.status == FINISHED and mark.start == now for mark in marks)
    attempts, rows, tallies = Attempts(shop, plan, marks, policy), plan.having(INTERRUPTED), []
    remainders: dict[Key, Times] = {}
    for key, entry in plan.operations.items():
        begun = entry.start < now or entry.status == KEPT or (entry.end <= now and not waits)
        if not begun or key in not_begun:
            if times := attempts.remainder(entry):
                remainders[key] = times
            continue
        needed = attempts.needed(entry) if entry.end > now else 0
        running = _retimed(shop, entry, needed, now) if entry.end > now else entry
        if running.end <= now or failing.isdisjoint((entry.machine, entry.worker)):
            rows.append(running._replace(status=KEPT))
            continue
        rows.append(entry._replace(end=now, status=INTERRUPTED))
        by_absence = entry.machine not in failing
        tally, left = attempts.cut_off(entry, now, needed, needed - attempts.worked(entry, now), by_absence)
        tallies += [tally.row] if tally else []
        if left is not None:
            known = tally or plan.tallies.get(key)
            remainders[key] = attempts.with_credit(key, known, entry.machine, left, worker=entry.worker)
    return [*rows, *begun_setups(shop, plan, rows, now, failing)], tallies, remainders


def set_up_for(plan: Schedule) -> set[tuple[str, int, str]]:
    """The operations, each with its machine, whose set-up began before the start."""
    return {row[:3] for row in plan.having(WORKED) if row.job}


def has_begun(setup: Entry, now: float, ready: Container[tuple[str, int, str]]) -> bool:
    return setup.start < now or (setup.start == now and (setup[:3] in ready or is_paused(setup)))


def is_paused(setup: Entry) -> bool:
    return "left" in setup.terms


def begun_setups(shop: Shop, plan: Schedule, work: list[Entry], now: float, failing: set[str]) -> list[Entry]:
    """One that is under way is finished, however long it takes, unless its machine fails or its worker leaves."""
    ready = set_up_for(plan)
    begun = [row for row in plan.having(SETUP) if has_begun(row, now, ready)]
    over = [row for row in begun if row.end <= now]
    running = [row for row in begun if row.end > now]
    states = toolings(shop, Schedule((*work, *over, *plan.having(WORKED)))) if running else {}

    def finished(row: Entry) -> Entry:
        needed = setup_ticks(shop, row.machine, states.get(station_of(shop, row), Tooling()), row[:2])
        return _retimed(shop, row, max(needed, open_ticks(shop, row)), now)

    def stopped(row: Entry) -> Entry:
        left = open_ticks(shop, finished(row)._replace(start=now)) if row.machine not in failing else 0
        return row._replace(end=now).with_terms(left=from_ticks(left)) if left else row._replace(end=now)

    return [
        *over,
        *(finished(row) if failing.isdisjoint((row.machine, row.worker)) else stopped(row) for row in running),
    ]


def _retimed(shop: Shop, running: Entry, needed: int, now: float) -> Entry:
    """The plan may be older than the hours and the times. What it says of the time before `now` stands."""
    if open_ticks(shop, running) == needed:
        return running
    end = shop.calendar(running.machine, running.worker).end(ticks(running.start), needed)
    return running._replace(end=max(now, from_ticks(end)))
