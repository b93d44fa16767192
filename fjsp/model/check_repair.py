"""The part of the check that holds a repair against the plan before it: its past, its pins and its frozen work."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from operator import attrgetter

from fjsp.model.check_hours import OpenTimes
from fjsp.model.check_lengths import Lot, allowed_lengths, is_report_of
from fjsp.model.errors import ScheduleError
from fjsp.model.schedule import (
    FINISHED,
    INTERRUPTED,
    KEPT,
    PINNED,
    PLANNED,
    SETUP,
    WORK,
    Entry,
    Key,
    Schedule,
)
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, text

Start = tuple[str, int, str, float]  # a row's job, operation, machine and start


def check_past(shop: Shop, before: Schedule, after: Schedule, now: float) -> None:
    """Raise `ScheduleError` unless both schedules did the same work up to `now`, but for ends reported then."""
    reported = _reported(after, now)
    old_rows = _without_waiting(shop, before, reported) if reported else before.entries

    def past(rows: Iterable[Entry]) -> set[tuple[str, int, str, float, float, str]]:
        return {
            (*row[:4], now if row.end > now or row[:4] in reported else row.end, row.worker)
            for row in rows
            if row.start < now and (row.status in WORK or row.status == SETUP)
        }

    changed = sorted(past(old_rows) ^ past(after.entries))
    found = [f"{job} operation {number} changed before {text(now)}" for job, number, *_ in changed]
    hours = OpenTimes(shop)
    for key, new in after.operations.items():
        if new.start >= now:
            continue
        old = before.operations.get(key, new)
        ends_otherwise = new.end != old.end and new[:4] not in reported
        if ends_otherwise and not _follows_the_tables(shop, hours, after, old, new):
            found.append(f"{new.name} was under way at {text(now)} but no longer ends as planned")
    if found:
        raise ScheduleError(found)


def check_state(fixed: Schedule, after: Schedule, now: float) -> None:
    """As `check_past`, for a plan that was carried over, whose `fixed` rows take the place of the old plan's past."""
    past = {row[:6] for row in after.entries if row.start < now or row.status not in (PLANNED, PINNED, SETUP)}
    own = {row[:6] for row in fixed.entries}
    if changed := sorted((past - own) | (own - {row[:6] for row in after.entries})):
        raise ScheduleError([f"the {row[5]} row of {row[0] or row[2]} changed before {text(now)}" for row in changed])


def _reported(after: Schedule, now: float) -> set[Start]:
    """The attempts whose real end was reported at this moment."""
    marks = [mark for mark in after.having(FINISHED) if mark.start == now]
    work = after.having(*WORK) if marks else []
    return {row[:4] for mark in marks for row in work if row.job == mark.job and is_report_of(mark, row)}


def _without_waiting(shop: Shop, before: Schedule, reported: set[Start]) -> list[Entry]:
    """What waits for work that still runs, for its machine, worker or part, has not begun. Nor has what waits for that.

    At a supplier, each operation has a queue of its own.
    """
    order = {job: index for index, job in enumerate(shop.jobs)}
    rows = before.having(*WORK, SETUP)
    rows.sort(key=lambda row: (row.start, row.end, order[row.job], row.operation))
    queues, waiting, others = set[object](), set[Key](), []
    for row in rows:
        is_work = row.status != SETUP
        queue = row[:3] if row.machine in shop.suppliers else row.machine
        held = {queue, row.worker} - {""}
        waits = bool(held & queues) or (is_work and not waiting.isdisjoint([row[:2], *shop.predecessors(row[:2])]))
        if not waits:
            others.append(row)
        if waits or (is_work and row[:4] in reported):
            queues |= held
            waiting.update([row[:2]] * is_work)
    return others


def _follows_the_tables(shop: Shop, hours: OpenTimes, after: Schedule, old: Entry, new: Entry) -> bool:
    """Work under way gets another end only where the tables no longer allow the old one, and is then done in full."""
    job = shop.routes[new.job]
    earlier = sorted((row for row in after.having(INTERRUPTED) if row[:2] == new[:2]), key=lambda row: row.start)
    reports = [mark for mark in after.having(FINISHED) if mark.job == new.job]
    lot = Lot(job[new.operation - 1], job.quantity, reports, after.tallies.get(new[:2]))
    allowed = allowed_lengths([*earlier, new], lot, hours)
    return hours.had(old) not in allowed and hours.had(new) >= min(allowed)


def check_promises(
    shop: Shop,
    before: Schedule,
    after: Schedule,
    now: float,
    pins: Mapping[Key, float],
    frozen: Collection[Key],
    gave_way: Collection[Key] = (),
) -> None:
    """Raise `ScheduleError` unless pinned and frozen work stays. What `gave_way` to a pin keeps only its machine."""
    found = []
    for key in dict.fromkeys([*pins, *frozen]):
        old, new = before.operations[key], after.operations.get(key)
        if new is None:
            found.append(f"{old.name} is missing")
        elif new.machine != old.machine:
            found.append(f"{new.name} is {'pinned' if key in pins else 'frozen'} on {old.machine}, not {new.machine}")
        elif key in pins and new.start != pins[key]:
            found.append(f"{new.name} is pinned at {shop.clock.text(pins[key])}")
    if in_place := set(frozen).difference(gave_way if pins else ()):
        for holder in ("machine", "worker") if shop.workers else ("machine",):
            found += _overtakings(shop, before, after, now, pins, in_place, attrgetter(holder))
    if found:
        raise ScheduleError(found)


def check_workers_kept(promised: Mapping[Key, str], after: Schedule) -> None:
    """Raise `ScheduleError` unless this pinned and frozen work has these workers."""
    rows = ((after.operations[key], worker) for key, worker in promised.items())
    if found := [f"{row.name} must stay with {worker}" for row, worker in rows if row.worker != worker]:
        raise ScheduleError(found)


def _with_all_before(shop: Shop, keys: Iterable[Key]) -> set[Key]:
    found, waiting = set(), list(keys)
    while waiting:
        if (key := waiting.pop()) not in found:
            found.add(key)
            waiting += shop.predecessors(key)
    return found


def _overtakings(
    shop: Shop,
    before: Schedule,
    after: Schedule,
    now: float,
    pins: Collection[Key],
    frozen: set[Key],
    holder: Callable[[Entry], str],
) -> Iterator[str]:
    """A pin and the earlier work of its job may go first. A pin may have been moved, so its job has no old order.

    Work at a supplier has no order there. `holder` gives a row's machine, or its worker.
    """
    urgent, with_pin = _with_all_before(shop, pins), {row.job for row in before.having(PINNED)}
    for name, job in shop.routes.items() if shop.has_assemblies else ():
        with_pin.update([name] * (not with_pin.isdisjoint(job.needs)))
    with_pin.update(job for job, _ in _with_all_before(shop, [row[:2] for row in before.having(PINNED)]))
    exempt = urgent | {key for key in frozen if key[0] in with_pin}

    places = {key: before.operations[key].start for key in frozen}

    def place(row: Entry) -> float:
        return places.get(row[:2], NEVER)

    # Only work that starts no later than some frozen work on its machine can be ahead of any.
    last: dict[str, float] = {}
    for row in filter(None, map(after.operations.get, frozen)):
        last[holder(row)] = max(row.start, last.get(holder(row), now))
    near = ((key, row) for key, row in after.operations.items() if now <= row.start <= last.get(holder(row), -1))
    # Work of no time that was done at this very moment is ahead of nothing.
    to_come = (row for key, row in near if (row.end > now or key in frozen) and key not in exempt)
    to_come = (row for row in to_come if row.status != KEPT or row[:2] in frozen)  # reported running, since just now
    queues: dict[str, list[Entry]] = {}
    for row in sorted(to_come, key=lambda row: (row.start, row.end, place(row))):
        queues.setdefault(holder(row), []).append(row)
    for name, queue in queues.items():
        if not name or name in shop.suppliers:
            continue
        ahead = queue[0]
        for row in queue:
            if place(row) < place(ahead):
                where = f"for {name}" if name in shop.workers else f"on {name}"
                yield f"{where}, {ahead.name} goes ahead of {row.name}, which is frozen"
            ahead = max(ahead, row, key=place)
