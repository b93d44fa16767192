"""Where each job's part is after the fixed work, and when it can be at the next machine."""

from typing import NamedTuple

from fjsp.model.schedule import INTERRUPTED, ORDERED, WORK, Schedule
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


def whereabouts(shop: Shop, fixed: Schedule) -> dict[str, Whereabouts]:
    found = {name: Whereabouts(RELEASE, ticks(job.release)) for name, job in shop.routes.items()}
    for order in fixed.having(ORDERED):
        found[order.job] = Whereabouts(RELEASE, max(found[order.job].leaves, ticks(order.start)))
    for row in sorted(fixed.having(*WORK), key=lambda row: (row.operation, row.start, row.end)):
        is_cut_off = row.status == INTERRUPTED
        wait = 0 if is_cut_off else shop.routes[row.job][row.operation - 1].wait
        found[row.job] = Whereabouts(row.machine, ticks(row.end) + ticks(wait), is_cut_off)
    return found
