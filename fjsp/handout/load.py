"""Each machine's and worker's work and set-ups against the hours that are open and not down, from now on."""

from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from fjsp.model.booked import Booked
from fjsp.model.calendar import Calendar
from fjsp.model.clock import Clock
from fjsp.model.schedule import DOWN, SETUP, WORK, Entry, Schedule, by_machine, by_worker
from fjsp.model.shop import Shop
from fjsp.model.time import from_ticks, ticks

_MOST_PERIODS = 28


class Load(NamedTuple):
    work: float
    setups: float
    down: float  # or absent
    available: float  # open, and not down

    @property
    def share(self) -> float | None:
        return (self.work + self.setups) / self.available if self.available else None


class Loads(NamedTuple):
    periods: list[str]  # their titles. There are none without a clock
    rows: dict[str, list[Load]]  # by machine and then by worker: the whole, and then each period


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
    spans = [whole, *(period[1:] for period in periods)]
    coming = ([row for row in schedule.having(*kind) if row.end > now] for kind in (WORK, [SETUP], [DOWN]))
    kinds = [by_machine(rows) | by_worker(rows) for rows in coming]

    def of(name: str) -> list[Load]:
        booked = zip(spans, *(_booked(shop, rows.get(name, []), spans) for rows in kinds), strict=True)
        return [
            Load(*map(from_ticks, (work, setups, down, shop.calendars[name].between(*span) - down)))
            for span, work, setups, down in booked
        ]

    return Loads([period[0] for period in periods], {name: of(name) for name in (*machines, *shop.workers)})


def _booked(shop: Shop, rows: list[Entry], spans: list[tuple[int, int]]) -> list[int]:
    """The ticks that the rows take of each span. A row counts only while both its machine and its worker are open."""
    alike: dict[Calendar, list[Entry]] = {}
    for row in rows:
        alike.setdefault(shop.calendar(row.machine, row.worker), []).append(row)
    booked = [(Booked(calendar, own).between, calendar.worked) for calendar, own in alike.items()]
    return [sum(between(worked(start), worked(end)) for between, worked in booked) for start, end in spans]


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
