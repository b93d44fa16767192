"""What a plan has done by a given moment: its fixed rows, the rest of cut work, and how machines are set up."""

from collections.abc import Sequence
from typing import NamedTuple

from fjsp.model.changeovers import FIRST
from fjsp.model.errors import InputError
from fjsp.model.jobs import Times
from fjsp.model.schedule import (
    DOWN,
    FINISHED,
    INTERRUPTED,
    KEPT,
    ON_MACHINE,
    SETUP,
    WORK,
    Entry,
    Schedule,
    by_machine,
)
from fjsp.model.shop import Shop
from fjsp.model.time import from_ticks, ticks

Key = tuple[str, int]  # a job, and the number of one of its operations


class Tooling(NamedTuple):
    """The family that a machine is set up for, and the operation that needs no further set-up on it."""

    family: str = FIRST
    operation: Key | None = None


def setup_ticks(shop: Shop, machine: str, tooling: Tooling, key: Key) -> int:
    if tooling.operation == key:
        return 0
    changeover = shop.changeover_times[machine].get((tooling.family, shop.family(*key)), 0)
    return ticks(changeover) + ticks(shop.routes[key[0]][key[1] - 1].setup_on(machine))


def open_ticks(shop: Shop, entry: Entry) -> int:
    return shop.calendars[entry.machine].between(ticks(entry.start), ticks(entry.end))


def toolings(shop: Shop, fixed: Schedule) -> dict[str, Tooling]:
    """A machine keeps its set-up through a breakdown. A set-up that was cut short counts for nothing."""
    order, found = {job: index for index, job in enumerate(shop.jobs)}, {}
    in_order = sorted(fixed.having(*WORK, SETUP), key=lambda entry: (order[entry.job], entry.operation))
    for machine, rows in by_machine(in_order).items():
        tooling = Tooling()
        for row in rows:
            done = row.status != SETUP or open_ticks(shop, row) >= setup_ticks(shop, machine, tooling, row[:2])
            tooling = Tooling(shop.family(*row[:2]), row[:2]) if done else Tooling(tooling.family)
        found[machine] = tooling
    return found


def with_real_end(shop: Shop, plan: Schedule, job: str, now: float, until: float) -> Schedule:
    """The job's last operation to have begun ends at `until`. What the plan has done since must allow that."""
    begun = [entry for entry in plan.having(*WORK) if entry.job == job and entry.start < now]
    running, when = max(begun, key=lambda entry: (entry.operation, entry.start), default=None), shop.clock.text
    if running is None or running.status == INTERRUPTED:
        raise InputError(f"by the plan, no operation of {job} is running at {when(now)}. To delay a job, add a 'hold'")
    for other in plan.having(*ON_MACHINE):
        follows = other.machine == running.machine or (other.job == job and other.status in WORK)
        began = other.start < now or (other.status == KEPT and until > now)
        if follows and began and other is not running and other.start >= running.end and other[3:5] != running[3:5]:
            what = {DOWN: "a breakdown", SETUP: f"the set-up for {other.name}"}.get(other.status, other.name)
            raise InputError(
                f"by the plan, {running.name} ended at {when(running.end)}, and {what} has begun on {other.machine} "
                f"since. If it ran late, give the event a time no later than {when(other.start)}"
            )
    return Schedule(tuple(entry._replace(end=until) if entry is running else entry for entry in plan.entries))


def split(
    shop: Shop, plan: Schedule, marks: list[Entry], now: float, policy: str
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
    for key, entry in plan.operations.items():
        begun = entry.start < now or (entry.end <= now and (entry.status == KEPT or not waits))
        if begun and (entry.end <= now or entry.machine not in failing):
            rows.append(entry._replace(status=KEPT))
        elif begun:
            rows.append(attempt := entry._replace(end=now, status=INTERRUPTED))
            left = _needed(shop, entry, cut.get(key, []), finishes) - open_ticks(shop, attempt)
            if policy == "resume" and left >= 0:
                remainders[key] = {entry.machine: from_ticks(left)}
        elif key in cut and (left := _needed(shop, entry, cut[key], finishes)) != _full_ticks(shop, entry):
            remainders[key] = {entry.machine: from_ticks(left)}
    setups = [entry for entry in plan.having(SETUP) if entry.start < now]
    rows += [entry._replace(end=min(entry.end, now)) if entry.machine in failing else entry for entry in setups]
    return rows, remainders


def _full_ticks(shop: Shop, entry: Entry) -> int:
    return ticks(shop.jobs[entry.job][entry.operation - 1][entry.machine])


def _needed(shop: Shop, entry: Entry, earlier: Sequence[Entry], finishes: Sequence[Entry]) -> int:
    """The open time that this attempt takes: its own length if it resumes others or was reported, and else in full.

    The two differ where the plan was made under other tables.
    """
    length = done = open_ticks(shop, entry)
    reports = [mark for mark in finishes if mark.job == entry.job]
    if any(entry.start < mark.start <= entry.end for mark in reports):
        return length
    for attempt in reversed(earlier):
        if attempt.machine != entry.machine:
            break
        done += open_ticks(shop, attempt)
        ends = [mark.end for mark in reports if attempt.start < mark.start <= attempt.end]
        if done in (_full_ticks(shop, entry), *(open_ticks(shop, attempt._replace(end=end)) for end in ends)):
            return length
    return _full_ticks(shop, entry)
