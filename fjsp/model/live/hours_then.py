"""Which machines have other hours than the old plan was made for."""

from collections.abc import Sequence

from fjsp.model.attempts import Attempts
from fjsp.model.calendar import Calendar
from fjsp.model.clock import WEEK
from fjsp.model.live.basis import Basis, Opening
from fjsp.model.live.clocks import PastHours
from fjsp.model.schedule import Entry, Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import ticks

_WEEKS_AHEAD = 8


def with_other_hours(shop: Shop, basis: Basis, past: PastHours, now: float) -> list[str]:
    """From now on. Rows that differ may still give the same hours, as when yesterday's overtime is deleted."""
    start = ticks(now)
    end = start + _WEEKS_AHEAD * shop.clock.ticks(WEEK)

    def differs(machine: str) -> bool:
        if basis.hours[machine] == Opening.of(shop.hours[machine], now):
            return False
        spans = list(shop.calendars[machine].spans(start, end))
        are_open = all(past.between(machine, a, b) == b - a for a, b in spans)
        return not are_open or past.between(machine, start, end) != sum(b - a for a, b in spans)

    return [machine for machine in shop.machines if machine in basis.hours and differs(machine)]


def _rows_to_come(shop: Shop, plan: Schedule, now: float) -> list[Entry]:
    rows = (row for row in plan.operations.values() if row.end > now and row.operation > 0)
    return [row for row in rows if row.machine in shop.routes[row.job][row.operation - 1]]


def rows_that_are_off(shop: Shop, plan: Schedule, attempts: Attempts, now: float) -> list[Entry]:
    """Those that have not ended, and are too long or too short by today's times."""
    return [row for row in _rows_to_come(shop, plan, now) if attempts.needed(row) != attempts.worked(row, row.end)]


def by_the_rows(shop: Shop, plan: Schedule, attempts: Attempts, now: float) -> tuple[list[str], list[str]]:
    """The machines with other hours and the jobs with other times, for a plan that does not hold its tables.

    Either makes a row too long or too short. It is the hours if the row starts while its machine is closed, or is
    right on the wall clock, or if only rows that span a night are off, and in several jobs.
    """
    rows = [row for row in _rows_to_come(shop, plan, now) if row.start >= 0]
    off = rows_that_are_off(shop, plan, attempts, now)
    plainly = [row for row in off if attempts.needed(row) == ticks(row.end) - ticks(row.start)]
    plainly += [row for row in rows if not shop.calendars[row.machine].between(ticks(row.start), ticks(row.start) + 1)]
    explained = {row[:2] for row in plainly}
    by_day = {row.job for row in off if row[:2] not in explained and not spans_a_night(shop, row.start, row.end)}
    calendars = {shop.calendars[row.machine] for row in plainly}
    calendars |= _of_several_jobs(shop, [row for row in off if row.job not in by_day])
    machines = [machine for machine, calendar in shop.calendars.items() if calendar in calendars]
    jobs = by_day | {row.job for row in off if row.machine not in machines}
    return machines, [job for job in shop.jobs if job in jobs]


def _of_several_jobs(shop: Shop, rows: Sequence[Entry]) -> set[Calendar]:
    jobs: dict[Calendar, set[str]] = {}
    for row in rows:
        jobs.setdefault(shop.calendars[row.machine], set()).add(row.job)
    return {calendar for calendar, names in jobs.items() if len(names) > 1 and not calendar.is_always_open}


def left_by_the_rows(shop: Shop, plan: Schedule, attempts: Attempts, row: Entry, now: float) -> int | None:
    """The ticks that are left of running work, where the plan shows that though the old hours are not known.

    It does if the work was to end today, or if other work ran with no pause for as long as this has.
    """
    needed, calendar = attempts.needed(row), shop.calendars[row.machine]
    if (left := ticks(row.end) - ticks(now)) <= needed and not spans_a_night(shop, now, row.end):
        return left
    beside = (each for each in plan.operations.values() if shop.calendars.get(each.machine) is calendar)
    for other in (each for each in beside if each.start <= row.start and now <= each.end):
        if attempts.needed(other) == ticks(other.end) - ticks(other.start):
            return needed - (ticks(now) - ticks(row.start))
    return None


def spans_a_night(shop: Shop, start: float, end: float) -> bool:
    first, last = shop.clock.moment(start), shop.clock.moment(end)
    return bool(first and last and first.date() != last.date())
