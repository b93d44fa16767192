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
    of use, or busy by the plan.
    """
    rows, down = plan.operations.values(), _out_of_use(shop, downtime, now)
    busy = {row.machine for row in rows if row.start < now < row.end and row.job not in reports}
    planned = {row[:2]: row.machine for row in rows if ticks(row.start) < down.get(row.machine, NEVER_TICKS)}

    def choices(job: str, number: int) -> list[str]:
        if machine := reports[job][number].machine:
            return [machine]
        own = planned.get((job, number))
        return sorted(
            shop.routes[job][number - 1], key=lambda machine: (machine != own, machine in down, machine in busy)
        )

    running = [(job, number) for job, own in reports.items() for number in own if own[number].status == IS_RUNNING]
    seats = _Seats({key: choices(*key) for key in running}, shop.suppliers)
    for key in sorted(
        running, key=lambda key: (len(seats.choices[key]) > 1, planned.get(key) != seats.choices[key][0])
    ):
        if not seats.seat(key, set()):
            _refuse(shop, reports, key, seats)
    for (job, number), machine in seats.machines.items():
        reports[job][number] = replace(reports[job][number], machine=machine)
    return [f"{name_of(shop, *key)} on {seats.machines[key]}" for key in running if len(seats.choices[key]) > 1]


def _out_of_use(shop: Shop, downtime: Mapping[str, Sequence[Block]], now: float) -> dict[str, int]:
    """The machines that are down or under maintenance, and since which tick."""
    closed = ((machine, each) for machine, hours in shop.hours.items() for each in hours.closed if each.machine)
    found = {machine: ticks(each.start) for machine, each in closed if each.start <= now < each.end}
    return found | {machine: own[-1].start for machine, own in downtime.items() if own[-1].end > ticks(now)}


class _Seats:
    """A matching of operations with machines. One that is seated moves on only to make room."""

    def __init__(self, choices: Mapping[Key, list[str]], suppliers: Container[str]) -> None:
        self.choices, self._suppliers = choices, suppliers
        self.machines: dict[Key, str] = {}
        self.taken: dict[str, Key] = {}

    def seat(self, key: Key, tried: set[str]) -> bool:
        for machine in sorted(self.choices[key], key=lambda machine: machine in self.taken):
            if machine in tried:
                continue
            tried.add(machine)
            if machine not in self.taken or self.seat(self.taken[machine], tried):
                self.machines[key] = machine
                if machine not in self._suppliers:
                    self.taken[machine] = key
                return True
        return False


def _refuse(shop: Shop, reports: Reports, key: Key, seats: _Seats) -> None:
    machines = seats.choices[key]
    job, number = seats.taken[machines[0]]
    with located(reports[key[0]][key[1]].place):
        raise InputError(
            f"{name_of(shop, *key)} is running on {' or '.join(machines[:5])}, but {machines[0]} has "
            f"{name_of(shop, job, number)}{where(reports[job][number])}. Report one of them as open. "
            "Its pieces done still count"
        )
