"""The part of the check for workers: who does each row, that they are there, and that they do one thing at a time."""

from collections.abc import Iterator, Sequence

from fjsp.model.check_hours import OpenTimes
from fjsp.model.check_plant import Breach
from fjsp.model.schedule import DOWN, PLANNED, SETUP, WORK, Entry, Schedule
from fjsp.model.shop import Shop
from fjsp.model.staff import RUNNING, SETTING_UP
from fjsp.model.time import NEVER


class Roster:
    """Reads the shop's `staff` anew, row by row."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._staff: dict[str, dict[str, set[str]]] = {}
        for row in shop.staff:
            machines = shop.members(row.machine) if row.machine else set(shop.machines) - set(shop.suppliers)
            for machine in machines:
                duties = self._staff.setdefault(machine, {SETTING_UP: set(), RUNNING: set()})
                for duty in [row.only] if row.only else duties:
                    duties[duty].add(row.worker)

    def may(self, duty: str, row: Entry) -> set[str]:
        """Who may do that for the row's operation on its machine. Empty if it needs nobody."""
        with_times = set(self._shop.routes[row.job][row.operation - 1].workers.get(row.machine, ()))
        if row.machine not in self._staff or (duty == RUNNING and with_times):
            return with_times
        return self._staff[row.machine][duty]

    def has_setter(self, row: Entry) -> bool:
        return bool(self.may(SETTING_UP, row))


def duty_breaches(schedule: Schedule, roster: Roster) -> Iterator[Breach]:
    for row in schedule.having(*WORK, SETUP):
        duty, verb = (SETTING_UP, "set up") if row.status == SETUP else (RUNNING, "run")
        able = roster.may(duty, row)
        if row.worker and row.worker not in able:
            yield row, f"{row.worker} does not {verb} {row.machine} for {row.name}"
        elif able and not row.worker:
            yield row, f"{row.name} needs a worker to {verb} {row.machine}, such as {min(able)}"


def clashes(shop: Shop, schedule: Schedule, hours: OpenTimes, now: float) -> Iterator[tuple[Entry, str, float]]:
    """Each with the row that comes later, and the last moment that it concerns.

    An earlier absence that stopped no work lay outside the worker's hours as they were then.
    """
    days: dict[str, list[Entry]] = {worker: [] for worker in shop.workers}
    for row in schedule.having(*WORK, SETUP, DOWN):
        days.get(row.machine if row.status == DOWN else row.worker, []).append(row)
    for worker, rows in days.items():
        rows.sort(key=lambda row: (row.start, row.end))
        yield from _slipped_in(shop, worker, rows)
        latest = None
        for row in (row for row in rows if row.status != DOWN or hours[worker].is_open_during(row)):
            if latest and row.start < latest.end and (row.status, latest.status) != (DOWN, DOWN):
                words = f"for {worker}, {_describe(shop, row)} overlaps {_describe(shop, latest)}"
                yield row, words, min(row.end, latest.end) if row.status == DOWN and row.start >= now else row.start
            if latest is None or row.end > latest.end:
                latest = row


def _slipped_in(shop: Shop, worker: str, rows: Sequence[Entry]) -> Iterator[tuple[Entry, str, float]]:
    """Work of no time overlaps nothing, but waits for the end of an absence that begins at its moment."""
    absences = {row.start for row in rows if row.status == DOWN and row.end > row.start}
    for row in rows if absences else ():
        if row.status == PLANNED and row.start == row.end and row.start in absences:
            yield row, f"{row.name} is planned for {shop.clock.text(row.start)}, when {worker} leaves", NEVER


def _describe(shop: Shop, row: Entry) -> str:
    when = f"from {shop.clock.text(row.start)}" if row.end == NEVER else shop.clock.span(row.start, row.end)
    if row.status == DOWN:
        return f"an absence ({when})"
    return f"{'the set-up for ' * (row.status == SETUP)}{row.name} on {row.machine} ({when})"
