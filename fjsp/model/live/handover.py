"""What is left of work that another worker takes over, or that pauses for want of one."""

from fjsp.model.attempts import Attempts, keeps_pieces, lot_ticks, pieces_done, tally_of
from fjsp.model.schedule import Entry, Tally
from fjsp.model.shop import Shop
from fjsp.model.time import ticks


def is_untimed(shop: Shop, row: Entry) -> bool:
    """Whether its time depends on the worker, and today's tables have none for the row's."""
    if not shop.workers:
        return False
    times = shop.routes[row.job][row.operation - 1].workers.get(row.machine)
    return times is not None and row.worker not in times


def needed_by(attempts: Attempts, row: Entry) -> int:
    """The open ticks that an attempt takes its own worker. If the tables no longer say, its length does."""
    return attempts.worked(row, row.end) if is_untimed(attempts.shop, row) else attempts.needed(row)


def share_for(attempts: Attempts, row: Entry, left: int, worker: str) -> int:
    """The row's worker had some ticks `left`. This one has the same share of their own time."""
    shop, key = attempts.shop, row[:2]
    own, theirs = (lot_ticks(shop, key, row.machine, attempts.done(key), each) for each in (row.worker, worker))
    if is_untimed(shop, row):
        own, tally = attempts.worked(row, row.end), attempts.tallies.get(key)
        if tally and tally.machine == row.machine:
            own -= attempts.worked(row, tally.time) if tally.covers(row) else 0
            own = round(own * ticks(tally.lot) / ticks(tally.left)) if tally.lot and tally.left else own
    return round(left * theirs / own) if own and own != theirs else left


def paused(attempts: Attempts, tally: Tally, left: int, keeps_time: bool = True) -> Tally:
    """With the ticks that its worker has `left`. The finished pieces follow from those, where the policy keeps them."""
    shop, key, done = attempts.shop, tally[:2], tally.done
    left, lot = max(0, left), lot_ticks(shop, key, tally.machine, done, tally.worker)
    if keeps_pieces(shop, key, attempts.policy):
        done = pieces_done(shop.routes[tally.job].quantity, done, max(lot, left), left)
    return tally_of(shop, key, tally.time, done, tally.machine, left if keeps_time else None, tally.worker)
