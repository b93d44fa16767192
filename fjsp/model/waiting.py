"""What a job's open work waits for. Waits count in the open time of the machine that the part stands at."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from operator import itemgetter
from typing import NamedTuple

from fjsp.model.arrivals import Parts
from fjsp.model.booked import Booked
from fjsp.model.jobs import WORKER
from fjsp.model.schedule import DONE, DOWN, HELD, KEPT, PINNED, SETUP, WORK, Entry, Key, Schedule, by_machine
from fjsp.model.shop import Shop
from fjsp.model.stoppages import ABSENCE, BUSY_WORKER, OFF_SHIFT, WORKER_CAUSES, Stoppages
from fjsp.model.time import from_ticks, ticks

MACHINE, BREAKDOWN, HOLD, OWN_SETUP, PIN, TURN = "machine", "breakdown", "hold", "setup", "pin", "turn"
PART = "part"
_WORDS = {
    PART: "its part {}",
    MACHINE: "{}, which has other work",
    BREAKDOWN: "the repair of {}",
    HOLD: "the end of its hold",
    OWN_SETUP: "its set-up on {}",
    PIN: "its pinned start on {}",
    TURN: "its turn on {}, which is idle meanwhile",
    BUSY_WORKER: "{}, who has other work",
    ABSENCE: "{}, who is absent",
    OFF_SHIFT: "{}, who is off shift",
}
_NAMED = {PART: PART} | dict.fromkeys(WORKER_CAUSES, WORKER)  # what the name is of, if not of a machine


class Wait(NamedTuple):
    kind: str
    name: str  # of the machine, the worker, or the job that is the part. "" for a hold
    length: float

    def summary(self) -> dict[str, object]:
        machine, other = ("", {_NAMED[self.kind]: self.name}) if self.kind in _NAMED else (self.name, {})
        return {"kind": self.kind, "machine": machine, "length": self.length} | other

    def describe(self, shop: Shop) -> str:
        machines = [self.name] if self.name and self.kind not in _NAMED else shop.machines
        closes = not all(shop.calendars[machine].is_always_open for machine in machines)
        length = shop.clock.length(self.length) + " of open time" * closes
        has_leave = self.kind == OFF_SHIFT and any(each.machine for each in shop.hours[self.name].closed)
        return f"It waits most for {_WORDS[self.kind].format(self.name)}{' or on leave' * has_leave}: {length}."


class Queues:
    """What stands in a part's way from the schedule's moment on."""

    def __init__(self, shop: Shop, schedule: Schedule) -> None:
        self.shop, self.now = shop, ticks(now := schedule.now)
        self.schedule, self.parts = schedule, Parts(shop, schedule)
        coming = Schedule(tuple(row for row in schedule.entries if row.end > now))
        in_house = (row for row in coming.having(*WORK, SETUP) if row.machine not in shop.suppliers)
        self.busy, self.down = self._booked(by_machine(in_house)), self._booked(by_machine(coming.having(DOWN)))
        self.holds = {row.job: ticks(row.end) for row in coming.having(HELD)}
        self.setups = {row[:3]: row for row in coming.having(SETUP)}
        self.stoppages = Stoppages(shop, coming)

    def _booked(self, rows: Mapping[str, list[Entry]]) -> dict[str, Booked]:
        return {machine: Booked(self.shop.calendars[machine], rows.get(machine, [])) for machine in self.shop.machines}

    def longest_wait(self, job: str) -> Wait | None:
        """On the way that decides when the job ends. Its waits for one cause add up."""
        waits = Counter[tuple[str, str]]()
        for kind, name, length in reversed(list(self._waits(job))):
            waits[kind, name] += length
        return next((Wait(*cause, from_ticks(length)) for cause, length in (+waits).most_common(1)), None)

    def _waits(self, job: str) -> Iterator[tuple[str, str, int]]:
        """Back from its end, each time to the operation that arrives last. Before a wait for a part, none matters."""
        lasts = self._rows((job, number) for number in self.shop.routes[job].lasts)
        row = max(lasts, key=lambda last: self.parts.leaving(last).leaves, default=None)
        while row and row.status != DONE:
            if row.worker and (pause := self.stoppages.paused(row, self.now)):
                yield OFF_SHIFT, row.worker, pause
            if row.status == KEPT:
                return
            ready, machine = max(self.now, self.parts.arrival(row[:2], row.machine)), row.machine
            open_time = self.shop.calendars[machine].between
            before = self._rows(self.shop.predecessors(row[:2]))
            arrivals = [(self.parts.leaving(each).arrival(self.shop, machine), each) for each in before]
            own = max((each for each in arrivals if each[1].job == job), key=itemgetter(0), default=(0, None))
            part = max((each for each in arrivals if each[1].job != job), key=itemgetter(0), default=(0, None))
            without = max(self.now, own[0], ticks(self.shop.routes[job].release))
            if part[1] and without < ready == part[0] <= self.holds.get(job, 0):
                ready = without  # its hold outlasts the wait for the part
            if ready < ticks(row.start):
                yield from (wait for wait in reversed(list(self._before(row, ready))) if wait[2] > 0)
            if part[1] and without < ready == part[0] and (length := open_time(without, ready)):
                yield PART, part[1].job, length
                return
            row = own[1]

    def _rows(self, keys: Iterable[Key]) -> list[Entry]:
        return list(filter(None, map(self.schedule.finishing, keys)))

    def _before(self, row: Entry, ready: int) -> Iterator[tuple[str, str, int]]:
        """Each moment between `ready` and the row's start has one cause, and a hold goes before the others.

        A worker is the cause only while the machine could work.
        """
        machine, setup = row.machine, self.setups.get(row[:3])
        worked = self.shop.calendars[machine].worked
        free, start = worked(ready), worked(ticks(row.start))
        if row.job in self.holds:
            ready = min(ticks(row.start), max(ready, self.holds[row.job]))
            arrived, free = free, worked(ready)
            yield HOLD, "", free - arrived
        own = max(0, worked(ticks(setup.end)) - max(free, worked(ticks(setup.start)))) if setup else 0
        down, taken = self.down[machine].between(free, start), max(own, self.busy[machine].between(free, start))
        pause = self.stoppages.paused(setup, ready) if setup else 0
        for_workers = list(self.stoppages.before(row, setup, ready))
        idle = start - free - down - taken - sum(length for _, _, length in for_workers)
        yield BREAKDOWN, machine, down
        yield MACHINE, machine, taken - own
        yield from for_workers
        yield OFF_SHIFT, setup.worker if setup else "", pause
        yield OWN_SETUP, machine, own - pause
        yield PIN if row.status == PINNED else TURN, machine, idle
