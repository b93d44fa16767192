"""Which machine each running operation is on, where its report does not say."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace

from fjsp.model.errors import InputError, located
from fjsp.model.live.reports import Reports, name_of, where
from fjsp.model.live.standing import Block
from fjsp.model.progress import IS_RUNNING
from fjsp.model.schedule import Key, Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER_TICKS, ticks


def running_machines(
    shop: Shop, reports: Reports, plan: Schedule, downtime: Mapping[str, Sequence[Block]], now: float
) -> list[str]:
    """Gives each running report a machine of its own, and returns the operations for which that is an assumption.

    It is the planned one, unless that was out of use before the work was to start. Others come last if they are out
    of use, or busy by the plan. Before all that come those which the reported worker runs.
    """
    rows, down = plan.operations.values(), _out_of_use(shop, downtime, now)
    busy = {row.machine for row in rows if row.start < now < row.end and row.job not in reports}
    planned = {row[:2]: row.machine for row in rows if ticks(row.start) < down.get(row.machine, NEVER_TICKS)}

    def choices(job: str, number: int) -> list[str]:
        if machine := reports[job][number].machine:
            return [machine]
        own, worker = planned.get((job, number)), reports[job][number].worker

        def rank(machine: str) -> tuple[bool, ...]:
            is_foreign = bool(worker) and worker not in shop.crew((job, number), machine).operators
            return is_foreign, machine != own, machine in down, machine in busy

        return sorted(shop.routes[job][number - 1], key=rank)

    running = [(job, number) for job, own in reports.items() for number in own if own[number].status == IS_RUNNING]
    seats = Seats({key: choices(*key) for key in running}, shop.suppliers)
    for key in sorted(
        running, key=lambda key: (len(seats.choices[key]) > 1, planned.get(key) != seats.choices[key][0])
    ):
        if not seats.seat(key, set()):
            _refuse(shop, reports, key, seats)
    for (job, number), machine in seats.places.items():
        reports[job][number] = replace(reports[job][number], machine=machine)
    return [f"{name_of(shop, *key)} on {seats.places[key]}" for key in running if len(seats.choices[key]) > 1]


def _out_of_use(shop: Shop, downtime: Mapping[str, Sequence[Block]], now: float) -> dict[str, int]:
    """The machines that are down or under maintenance, and since which tick."""
    closed = ((machine, each) for machine, hours in shop.hours.items() for each in hours.closed if each.machine)
    found = {machine: ticks(each.start) for machine, each in closed if each.start <= now < each.end}
    return found | {machine: own[-1].start for machine, own in downtime.items() if own[-1].end > ticks(now)}


class Seats:
    """A matching of operations with machines, or with workers. One that is seated moves on only to make room."""

    def __init__(self, choices: Mapping[Key, list[str]], suppliers: Container[str] = ()) -> None:
        self.choices, self._suppliers = choices, suppliers
        self.places: dict[Key, str] = {}
        self.taken: dict[str, Key] = {}

    def seat(self, key: Key, tried: set[str]) -> bool:
        for place in sorted(self.choices[key], key=lambda place: place in self.taken):
            if place in tried:
                continue
            tried.add(place)
            if place not in self.taken or self.seat(self.taken[place], tried):
                self.places[key] = place
                if place not in self._suppliers:
                    self.taken[place] = key
                return True
        return False


def _refuse(shop: Shop, reports: Reports, key: Key, seats: Seats) -> None:
    machines = seats.choices[key]
    job, number = seats.taken[machines[0]]
    with located(reports[key[0]][key[1]].place):
        raise InputError(
            f"{name_of(shop, *key)} is running on {' or '.join(machines[:5])}, but {machines[0]} has "
            f"{name_of(shop, job, number)}{where(reports[job][number])}. Report one of them as open. "
            "Its pieces done still count"
        )
