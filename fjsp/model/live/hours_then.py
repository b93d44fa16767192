"""Which machines and workers have other hours than the old plan was made for."""

from collections.abc import Sequence
from dataclasses import replace

from fjsp.model.attempts import Attempts
from fjsp.model.calendar import Calendar
from fjsp.model.clock import WEEK
from fjsp.model.live.basis import Basis, Opening
from fjsp.model.live.clocks import PastHours
from fjsp.model.live.handover import is_untimed, needed_by
from fjsp.model.news import News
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

    return [machine for machine in shop.hours if machine in basis.hours and differs(machine)]


def _rows_to_come(shop: Shop, plan: Schedule, now: float) -> list[Entry]:
    rows = (row for row in plan.operations.values() if row.end > now and row.operation > 0)
    # The length of a row whose worker is gone, or has no time for it any more, says nothing of the other tables.
    rows = (row for row in rows if not row.worker or (row.worker in shop.workers and not is_untimed(shop, row)))
    return [row for row in rows if row.machine in shop.routes[row.job][row.operation - 1]]


def rows_that_are_off(shop: Shop, plan: Schedule, attempts: Attempts, now: float) -> list[Entry]:
    """Those that have not ended, and are too long or too short by today's times."""
    return [row for row in _rows_to_come(shop, plan, now) if attempts.needed(row) != attempts.worked(row, row.end)]


def by_the_rows(shop: Shop, plan: Schedule, attempts: Attempts, now: float) -> tuple[list[str], list[str]]:
    """The machines and workers with other hours and the jobs with other times, for a plan that lacks its tables.

    Either makes a row too long or too short. It is the hours if the row starts while its machine is closed, or is
    right on the wall clock, or if only rows that span a night are off, and in several jobs.
    """
    rows = [row for row in _rows_to_come(shop, plan, now) if row.start >= 0]
    off = rows_that_are_off(shop, plan, attempts, now)
    plainly = [row for row in off if attempts.needed(row) == ticks(row.end) - ticks(row.start)]
    plainly += [row for row in rows if not _is_open(shop.calendar(row.machine, row.worker), row.start)]
    explained = {row[:2] for row in plainly}
    by_day = {row.job for row in off if row[:2] not in explained and not spans_a_night(shop, row.start, row.end)}
    calendars = {shop.calendars[_sets_the_hours(shop, row)] for row in plainly}
    calendars |= _of_several_jobs(shop, [row for row in off if row.job not in by_day])
    machines = [machine for machine, calendar in shop.calendars.items() if calendar in calendars]
    jobs = by_day | {row.job for row in off if _sets_the_hours(shop, row) not in machines}
    return machines, [job for job in shop.jobs if job in jobs]


def _is_open(calendar: Calendar, time: float) -> bool:
    return calendar.between(ticks(time), ticks(time) + 1) > 0


def _sets_the_hours(shop: Shop, row: Entry) -> str:
    """The row's worker, if the machine is open for some of its time in which they are not there. Else its machine."""
    span = ticks(row.start), max(ticks(row.start) + 1, ticks(row.end))
    is_less = row.worker and shop.calendar(row.machine, row.worker).between(*span) < shop.calendars[
        row.machine
    ].between(*span)
    return row.worker if is_less else row.machine


def _of_several_jobs(shop: Shop, rows: Sequence[Entry]) -> set[Calendar]:
    jobs: dict[Calendar, set[str]] = {}
    for row in rows:
        jobs.setdefault(shop.calendars[_sets_the_hours(shop, row)], set()).add(row.job)
    return {calendar for calendar, names in jobs.items() if len(names) > 1 and not calendar.is_always_open}


def left_by_the_rows(shop: Shop, plan: Schedule, attempts: Attempts, row: Entry, now: float) -> int | None:
    """The ticks that are left of running work, where the plan shows that though the old hours are not known.

    It does if the work was to end today, or if other work ran with no pause for as long as this has.
    """
    needed, calendar = needed_by(attempts, row), shop.calendar(row.machine, row.worker)
    if (left := ticks(row.end) - ticks(now)) <= needed and not spans_a_night(shop, now, row.end):
        return left
    rows = (each for each in plan.operations.values() if each.machine in shop.hours)
    beside = (each for each in rows if shop.calendar(each.machine, each.worker) is calendar)
    for other in (each for each in beside if each.start <= row.start and now <= each.end):
        if attempts.needed(other) == ticks(other.end) - ticks(other.start):
            return needed - (ticks(now) - ticks(row.start))
    return None


def hours_news(shop: Shop, news: News, names: Sequence[str]) -> News:
    """With those of these machines and workers as the ones that have other hours."""
    workers = tuple(name for name in names if name in shop.workers)
    return replace(news, other_hours=tuple(name for name in names if name not in workers), workers_hours=workers)


def spans_a_night(shop: Shop, start: float, end: float) -> bool:
    first, last = shop.clock.moment(start), shop.clock.moment(end)
    return bool(first and last and first.date() != last.date())
