"""What a plan has done by a given moment: its fixed rows, the rest of cut work, and how machines are set up."""

from collections.abc import Container, Iterable, Sequence
from functools import partial, reduce
from itertools import takewhile
from typing import NamedTuple

from fjsp.model.changeovers import FIRST
from fjsp.model.jobs import Times
from fjsp.model.schedule import DOWN, FINISHED, INTERRUPTED, KEPT, SETUP, WORK, Entry, Key, Schedule, by_machine
from fjsp.model.shop import Shop
from fjsp.model.time import from_ticks, ticks


class Tooling(NamedTuple):
    """The family that a machine is set up for, and the operation that needs no further set-up on it."""

    family: str = FIRST
    operation: Key | None = None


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
    if tooling.operation == key:
        return 0
    changeover = shop.changeover_times[machine].get((tooling.family, shop.family(*key)), 0)
    return ticks(changeover) + ticks(shop.routes[key[0]][key[1] - 1].setup_on(machine))


def open_ticks(shop: Shop, entry: Entry) -> int:
    return shop.calendars[entry.machine].between(ticks(entry.start), ticks(entry.end))


def tooling_after(shop: Shop, tooling: Tooling, row: Entry) -> Tooling:
    """A set-up that was cut short counts for nothing."""
    done = row.status != SETUP or open_ticks(shop, row) >= setup_ticks(shop, row.machine, tooling, row[:2])
    return Tooling(shop.family(*row[:2]), row[:2]) if done else Tooling(tooling.family)


def toolings(shop: Shop, fixed: Schedule) -> dict[Station, Tooling]:
    """A machine keeps its set-up through a breakdown."""
    order = {job: index for index, job in enumerate(shop.jobs)}
    in_order = sorted(fixed.having(*WORK, SETUP), key=lambda entry: (order[entry.job], entry.operation))
    after = partial(tooling_after, shop)
    return {station: reduce(after, rows, Tooling()) for station, rows in by_station(shop, in_order).items()}


def latest_report(attempt: Entry, finishes: Iterable[Entry]) -> Entry | None:
    """Of these `finished` rows, the last that was given while this attempt ran."""
    own = [mark for mark in finishes if mark.job == attempt.job and attempt.start < mark.start <= attempt.end]
    return max(reversed(own), key=lambda mark: mark.start, default=None)


def split(
    shop: Shop, plan: Schedule, marks: list[Entry], now: float, policy: str, not_begun: Container[Key] = ()
) -> tuple[list[Entry], dict[Key, Times]]:
    """The rows that are fixed at `now`, and the rest of each operation that must resume on its machine."""
    failing = {mark.machine for mark in marks if mark.status == DOWN and mark.start == now}
    finishes = [mark for mark in marks if mark.status == FINISHED]
    # Work of no time at this very moment counts as done, unless something must still come before it.
    waits = shop.has_setups or any(mark.start == now for mark in finishes)
    rows = plan.having(INTERRUPTED)
    remainders: dict[Key, Times] = {}
    cut: dict[Key, list[Entry]] = {}
    for entry in sorted(rows, key=lambda entry: entry.start):
        cut.setdefault(entry[:2], []).append(entry)

    def needed(entry: Entry) -> int:
        return _needed(shop, entry, cut.get(entry[:2], []), finishes, policy)

    for key, entry in plan.operations.items():
        begun = entry.start < now or (entry.end <= now and (entry.status == KEPT or not waits))
        if not begun or key in not_begun:
            if key in cut and (left := needed(entry)) != _full_ticks(shop, entry):
                remainders[key] = {entry.machine: from_ticks(left)}
        elif entry.end <= now:
            rows.append(entry._replace(status=KEPT))
        elif (running := _retimed(shop, entry, needed(entry), now)).end == now or entry.machine not in failing:
            rows.append(running._replace(status=KEPT))
        else:
            rows.append(attempt := entry._replace(end=now, status=INTERRUPTED))
            if policy == "resume":
                remainders[key] = {entry.machine: from_ticks(needed(entry) - open_ticks(shop, attempt))}
    return [*rows, *_begun_setups(shop, plan, rows, now, failing)], remainders


def _begun_setups(shop: Shop, plan: Schedule, work: list[Entry], now: float, failing: set[str]) -> list[Entry]:
    """One that is under way ends where its machine fails. Otherwise it is finished, however long that takes now."""
    begun = [row for row in plan.having(SETUP) if row.start < now]
    over = [row for row in begun if row.end <= now]
    running = [row for row in begun if row.end > now]
    states = toolings(shop, Schedule((*work, *over))) if running else {}

    def finished(row: Entry) -> Entry:
        needed = setup_ticks(shop, row.machine, states.get(station_of(shop, row), Tooling()), row[:2])
        return _retimed(shop, row, max(needed, open_ticks(shop, row)), now)

    return [*over, *(row._replace(end=now) if row.machine in failing else finished(row) for row in running)]


def _retimed(shop: Shop, running: Entry, needed: int, now: float) -> Entry:
    """The plan may be older than the hours and the times. What it says of the time before `now` stands."""
    if open_ticks(shop, running) == needed:
        return running
    end = shop.calendars[running.machine].end(ticks(running.start), needed)
    return running._replace(end=max(now, from_ticks(end)))


def _full_ticks(shop: Shop, entry: Entry) -> int:
    return ticks(shop.routes[entry.job][entry.operation - 1][entry.machine])


def _reported_ticks(shop: Shop, attempt: Entry, finishes: Sequence[Entry]) -> int | None:
    """The open time that the attempt takes by its latest report, if it has one."""
    mark = latest_report(attempt, finishes)
    if mark is None:
        return None
    if not mark.times:
        return open_ticks(shop, attempt._replace(end=mark.end))
    return open_ticks(shop, attempt._replace(end=mark.start)) + ticks(sum(mark.times.values()))


def _needed(shop: Shop, entry: Entry, earlier: Sequence[Entry], finishes: Sequence[Entry], policy: str) -> int:
    """The open time that this attempt takes: as reported, or what the attempts that it resumes left, or in full.

    Its length shows which. Where that fits neither, the plan was made under other tables, and the policy decides.
    """
    if (reported := _reported_ticks(shop, entry, finishes)) is not None:
        return reported
    full, length, done = _full_ticks(shop, entry), open_ticks(shop, entry), 0
    by_tables, by_reports = [full], []
    for attempt in takewhile(lambda attempt: attempt.machine == entry.machine, reversed(earlier)):
        done += open_ticks(shop, attempt)
        by_tables.append(full - done)
        if (reported := _reported_ticks(shop, attempt, finishes)) is not None:
            by_reports.append(reported - done)
    if length in (*by_tables, *by_reports):
        return length
    left = by_reports[0] if by_reports else by_tables[-1]
    return left if policy == "resume" and left > 0 else full
