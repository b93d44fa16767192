"""Warnings where overtime does not do what it seems to, or where weekly shifts look like overtime."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from fjsp.model.clock import DAYS
from fjsp.model.errors import warn
from fjsp.model.hours import Hours, Shift, weekdays
from fjsp.model.prose import first_few
from fjsp.model.shop import Shop
from fjsp.model.time import ticks

_FEW_DAYS = 2
_IN_VAIN = "adds nothing for {}, as a machine with no weekly shifts is always open"
_ON_A_HOLIDAY = "opens {} during a closed time that is for all machines"
_NO_SETTER = "has nobody to set up {}. Give a worker that overtime too, if it needs a set-up"
_NO_OPERATOR = "has nobody to run {}. Give a worker that overtime too"
_IN_MAINTENANCE = "meets a closed time of {}, which stays closed then"


def report_overtime(shop: Shop, place: str, now: datetime | None = None) -> None:
    """Overtime that is over by `now` no longer matters."""
    over = ticks(shop.clock.time(now)) if now and shop.clock.start else 0
    found: dict[tuple[Shift, str], list[str]] = {}
    workers = set(shop.workers)
    doubts = {hours: _doubts(shop, hours) for hours in set(shop.hours.values())}
    for machine, hours in shop.hours.items():
        for shift, words in (*doubts[hours], *_unstaffed(shop, machine)):
            if shift.machine or machine not in workers:  # what is for all is meant for the machines
                found.setdefault((shift, words), []).append(machine)
    for (shift, words), machines in found.items():
        if shift.opening(shop.clock)[1] > over:
            warn(f"{place}: the overtime {shift} {words.format(first_few(machines, 8))}")
    _report_weekly_overtime(shop, place)


def _doubts(shop: Shop, hours: Hours) -> list[tuple[Shift, str]]:
    doubts = []
    for shift in hours.overtime:
        opens, closes = shift.opening(shop.clock)
        met = [each for each in hours.closed if ticks(each.start) < closes and opens < ticks(each.end)]
        words = [_IN_MAINTENANCE if each.machine else _ON_A_HOLIDAY for each in met]
        words += [_IN_VAIN] * (closes > 0 and not (hours.weekly or met))
        doubts += [(shift, each) for each in words]
    return list(dict.fromkeys(doubts))


def _unstaffed(shop: Shop, machine: str) -> Iterator[tuple[Shift, str]]:
    for shift in shop.hours[machine].overtime if machine in shop.crews else ():
        opens, closes = (max(0, time) for time in shift.opening(shop.clock))
        for words, workers in zip((_NO_SETTER, _NO_OPERATOR), shop.crews[machine], strict=True):
            hours = [shop.calendar(machine, worker) for worker in ("", *workers)]
            is_open, *are_there = (each.worked(closes) > each.worked(opens) for each in hours)
            if is_open and workers and not any(are_there):
                yield shift, words


def _report_weekly_overtime(shop: Shop, place: str) -> None:
    """A machine's own rows replace those for all or for its group, so one more Saturday closes its week."""
    weekly: dict[str, list[Shift]] = {}
    for shift in (shift for shift in shop.shifts if not shift.day):
        weekly.setdefault(shift.machine, []).append(shift)
    days = {name: {day for shift in shifts for day in weekdays(shift.days)} for name, shifts in weekly.items()}
    for name in (name for name in weekly if name and not set(shop.members(name)) <= set(shop.suppliers)):
        of_groups = [days[group] for group, members in shop.groups.items() if name in members and group in days]
        usual = set().union(*of_groups) or days.get("", set())
        lost = sorted(usual - days[name])
        has_few_days = len(days[name]) <= _FEW_DAYS < len(lost) and name not in shop.workers  # who may work part-time
        if lost and (not usual & days[name] or has_few_days):
            warn(
                f"{place}: the rows of {name} replace the usual hours, so it is closed on "
                f"{', '.join(DAYS[day] for day in lost)}. For overtime, give a date in place of the day, as in "
                f"{_as_dated(shop, weekly[name][0])}. For more hours each week, repeat the usual rows for {name}"
            )


def _as_dated(shop: Shop, shift: Shift) -> str:
    start = shop.clock.start
    day = start and start + timedelta(min((day - start.weekday()) % 7 for day in weekdays(shift.days)))
    return f"'{shift.machine}, {day:%Y-%m-%d}, {shift.start}, {shift.end}'"
