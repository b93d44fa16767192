"""Where each job's part is after the fixed work, and when it can be at the next machine."""

from typing import NamedTuple

from fjsp.model.schedule import INTERRUPTED, ORDERED, WORK, Entry, Schedule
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
    for job, row in fixed.done.items():
        wait = shop.routes[job][row.operation - 1].wait if row.operation else row.terms.get("wait", 0)
        leaves = ticks(row.end) + ticks(wait)
        found[job] = (
            Whereabouts(row.machine, leaves)
            if row.machine
            else Whereabouts(RELEASE, max(leaves, found[job].leaves or leaves))
        )
    for row in sorted([*fixed.having(*WORK), *_paused(fixed)], key=lambda row: (row.operation, row.start, row.end)):
        is_cut_off = row.status == INTERRUPTED
        wait = 0 if is_cut_off else shop.routes[row.job][row.operation - 1].wait
        found[row.job] = Whereabouts(row.machine, ticks(row.end) + ticks(wait), is_cut_off)
    return found


def _paused(fixed: Schedule) -> list[Entry]:
    """A job's next operation whose pieces were made on a known machine, in no row, counts as cut off there."""
    tallies = [tally for key, tally in fixed.tallies.items() if tally.machine and key not in fixed.operations]
    attempted = {row[:2] for row in fixed.having(INTERRUPTED)} if tallies else set()
    return [
        Entry(*tally[:2], tally.machine, tally.time, tally.time, INTERRUPTED)
        for tally in tallies
        if tally[:2] not in attempted and tally.operation == fixed.done_through(tally.job) + 1
    ]
