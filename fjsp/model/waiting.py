"""What a job's open work waits for. Waits count in the open time of the machine that the part stands at."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from fjsp.model.arrivals import Whereabouts
from fjsp.model.booked import Booked
from fjsp.model.schedule import DOWN, HELD, KEPT, PINNED, SETUP, WORK, Entry, Schedule, by_machine
from fjsp.model.shop import Shop
from fjsp.model.time import from_ticks, ticks

MACHINE, BREAKDOWN, HOLD, OWN_SETUP, PIN, TURN = "machine", "breakdown", "hold", "setup", "pin", "turn"
_WORDS = {
    MACHINE: "{}, which has other work",
    BREAKDOWN: "the repair of {}",
    HOLD: "the end of its hold",
    OWN_SETUP: "its set-up on {}",
    PIN: "its pinned start on {}",
    TURN: "its turn on {}, which is idle meanwhile",
}


class Wait(NamedTuple):
    kind: str
    machine: str  # "" for a hold
    length: float

    def describe(self, shop: Shop) -> str:
        machines = [self.machine] if self.machine else shop.machines
        closes = not all(shop.calendars[machine].is_always_open for machine in machines)
        length = shop.clock.length(self.length) + " of open time" * closes
        return f"It waits most for {_WORDS[self.kind].format(self.machine)}: {length}."


class Queues:
    """What stands in a part's way from the schedule's moment on."""

    def __init__(self, shop: Shop, schedule: Schedule) -> None:
        self.shop, self.now = shop, ticks(now := schedule.now)
        coming = Schedule(tuple(row for row in schedule.entries if row.end > now))
        in_house = (row for row in coming.having(*WORK, SETUP) if row.machine not in shop.suppliers)
        self.busy, self.down = self._booked(by_machine(in_house)), self._booked(by_machine(coming.having(DOWN)))
        self.holds = {row.job: ticks(row.end) for row in coming.having(HELD)}
        self.setups = {row[:3]: row for row in coming.having(SETUP)}

    def _booked(self, rows: Mapping[str, list[Entry]]) -> dict[str, Booked]:
        return {machine: Booked(calendar, rows.get(machine, [])) for machine, calendar in self.shop.calendars.items()}

    def longest_wait(self, part: Whereabouts, route: Sequence[Entry]) -> Wait | None:
        """Of a part that goes on through these rows. Its waits for one cause add up."""
        waits = dict[tuple[str, str], int]()
        for row in route:
            ready = max(self.now, part.arrival(self.shop, row.machine))
            if row.status != KEPT and ready < ticks(row.start):
                for kind, length in self._before(row, ready):
                    if length > 0:
                        cause = kind, "" if kind == HOLD else row.machine
                        waits[cause] = waits.get(cause, 0) + length
            wait = self.shop.routes[row.job][row.operation - 1].wait
            part = Whereabouts(row.machine, ticks(row.end) + ticks(wait))
        longest = max(waits, key=waits.__getitem__, default=None)
        return longest and Wait(*longest, from_ticks(waits[longest]))

    def _before(self, row: Entry, ready: int) -> Iterator[tuple[str, int]]:
        """Each moment between `ready` and the row's start has one cause, and a hold goes before the others."""
        worked, setup = self.shop.calendars[row.machine].worked, self.setups.get(row[:3])
        free, start = worked(ready), worked(ticks(row.start))
        if row.job in self.holds:
            arrived, free = free, min(start, max(free, worked(self.holds[row.job])))
            yield HOLD, free - arrived
        own = max(0, worked(ticks(setup.end)) - max(free, worked(ticks(setup.start)))) if setup else 0
        down, taken = self.down[row.machine].between(free, start), max(own, self.busy[row.machine].between(free, start))
        yield BREAKDOWN, down
        yield MACHINE, taken - own
        yield OWN_SETUP, own
        yield PIN if row.status == PINNED else TURN, start - free - down - taken
