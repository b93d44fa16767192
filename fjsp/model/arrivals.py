"""Where the parts for each operation are after the fixed work, and when they can be at a machine."""

from typing import NamedTuple

from fjsp.model.schedule import INTERRUPTED, ORDERED, Entry, Key, Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import ticks
from fjsp.model.travel import RELEASE


class Whereabouts(NamedTuple):
    machine: str  # the last that it was on, or RELEASE
    leaves: int  # in ticks: from when it may go on
    is_cut_off: bool = False  # then it is still in that machine, and needs no travel to start there again

    def arrival(self, shop: Shop, machine: str) -> int:
        if self.is_cut_off and machine == self.machine:
            return self.leaves
        return self.leaves + ticks(shop.travel_times.get((self.machine, machine), 0))


class Parts:
    def __init__(self, shop: Shop, fixed: Schedule) -> None:
        self.shop, self._fixed = shop, fixed
        self._ordered = {row.job: row.start for row in fixed.having(ORDERED)}
        self._cut_off = {row[:2]: row for row in sorted(fixed.having(INTERRUPTED), key=lambda row: row[3:5])}

    def of(self, key: Key) -> list[Whereabouts]:
        """What an operation that has not begun takes from fixed work, or from its job's release."""
        shop, fixed, (job, number) = self.shop, self._fixed, key
        if cut := self._cut_off.get(key):
            return [Whereabouts(cut.machine, ticks(cut.end), is_cut_off=True)]
        before = shop.predecessors(key)
        tally = fixed.tallies.get(key)
        if tally and tally.machine and all(map(self._is_done, before)):  # its pieces were made there, in no row
            return [Whereabouts(tally.machine, ticks(tally.time), is_cut_off=True)]
        rows = filter(None, map(fixed.finishing, before))
        parts = [self.leaving(row) for row in rows]
        return parts if shop.routes[job].before(number) else [*parts, self._at_first(job)]

    def arrival(self, key: Key, machine: str) -> int:
        return max((part.arrival(self.shop, machine) for part in self.of(key)), default=0)

    def leaving(self, row: Entry) -> Whereabouts:
        """After a row that finishes its operation."""
        wait = self.shop.routes[row.job][row.operation - 1].wait if row.operation else row.terms.get("wait", 0)
        return Whereabouts(row.machine, ticks(row.end) + ticks(wait))

    def _is_done(self, key: Key) -> bool:
        return key[1] in self._fixed.done_in(key[0], self.shop.routes[key[0]])

    def _at_first(self, job: str) -> Whereabouts:
        """A `done` row with no operation says where a job comes from."""
        released = ticks(max(self.shop.routes[job].release, self._ordered.get(job, 0.0)))
        origin = self._fixed.done.get((job, 0))
        if origin is None:
            return Whereabouts(RELEASE, released)
        part = self.leaving(origin)
        return part if origin.machine else Whereabouts(RELEASE, max(released or part.leaves, part.leaves))
