"""Each machine's work and set-ups against the hours that it is open and not down, from now on."""

from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from fjsp.model.booked import Booked
from fjsp.model.clock import Clock
from fjsp.model.schedule import DOWN, SETUP, WORK, Schedule, by_machine
from fjsp.model.shop import Shop
from fjsp.model.time import from_ticks, ticks

_MOST_PERIODS = 28


class Load(NamedTuple):
    work: float
    setups: float
    down: float
    available: float  # open, and not down

    @property
    def share(self) -> float | None:
        return (self.work + self.setups) / self.available if self.available else None


class Loads(NamedTuple):
    periods: list[str]  # their titles. There are none without a clock
    machines: dict[str, list[Load]]  # the whole, and then each period


def loads(shop: Shop, schedule: Schedule) -> Loads:
    """A supplier has no limit, and so no load. A day on which every machine is closed is left out."""
    now, end = schedule.now, schedule.makespan
    machines = [machine for machine in shop.machines if machine not in shop.suppliers]
    if end <= now:
        return Loads([], {})
    calendars = {shop.calendars[machine] for machine in machines}
    periods = _periods(shop.clock, now, end)
    whole = ticks(now), periods[-1][2] if periods else ticks(end)
    periods = [period for period in periods if any(calendar.between(*period[1:]) for calendar in calendars)]
    kinds = [by_machine(row for row in schedule.having(*kind) if row.end > now) for kind in (WORK, [SETUP], [DOWN])]

    def of(machine: str) -> list[Load]:
        calendar, found = shop.calendars[machine], []
        booked = [Booked(calendar, rows.get(machine, [])) for rows in kinds]
        for span in (whole, *(period[1:] for period in periods)):
            first, last = map(calendar.worked, span)
            work, setups, down = (each.between(first, last) for each in booked)
            found.append(Load(*map(from_ticks, (work, setups, down, last - first - down))))
        return found

    return Loads([period[0] for period in periods], {machine: of(machine) for machine in machines})


def _periods(clock: Clock, now: float, end: float) -> list[tuple[str, int, int]]:
    """Days or, where those are too many, weeks from a Monday. Each has its title, and its start and end in ticks."""
    first, last = clock.moment(now), clock.moment(end)
    if not (first and last and clock.moment(2 * end)):
        return []
    day = datetime(first.year, first.month, first.day)
    step = timedelta(days=1)
    if last - day > _MOST_PERIODS * step:
        day -= first.weekday() * step
        step = timedelta(weeks=-((day - last) // timedelta(weeks=_MOST_PERIODS)))
    edges = [day + number * step for number in range(1 - (day - last) // step)]
    titles = [clock.day(edge) if step.days == 1 else f"From {clock.day(max(edge, first))}" for edge in edges]
    spans = pairwise(ticks(max(now, clock.time(edge))) for edge in edges)
    return [(title, *span) for title, span in zip(titles, spans, strict=False)]
