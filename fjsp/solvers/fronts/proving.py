"""A front by `exact`. The least value within a bound falls as the bound rises, so halving finds where it does."""

import heapq

from fjsp.solvers.fronts.archive import is_below
from fjsp.solvers.fronts.ends import Ends
from fjsp.solvers.fronts.trades import TimeAndEnergy

SHARE = 0.4  # of what is left of the budget, for one search at most
_FEW = 8  # bounds, which are tried from the highest down


def prove(ends: Ends) -> bool:
    """Fill in `ends.archive`, the widest stretch first. Returns whether it is the whole front."""
    trade, archive, purse = ends.trade, ends.archive, ends.purse
    if isinstance(trade, TimeAndEnergy):
        proven = ends.search(trade.quickest, None, SHARE)
        loosest = trade.thriftiest
    else:
        proven = archive.points[0].bounded == trade.least
        loosest = trade.problem
    low = archive.points[0].bounded
    for problem in (trade.within(low), loosest):
        proven &= not purse.is_empty and ends.search(problem, archive.within(low), SHARE)
    stretches = [(0.0, low, archive.points[-1].bounded)]  # the bounds between these two are still to be tried
    while stretches and not purse.is_empty:
        _, low, high = heapq.heappop(stretches)
        high = min(high, archive.within(high).bounded)
        if high - low <= 1 or not is_below(archive.within(high).value, archive.within(low).value):
            continue
        middle = high - 1 if high - low <= _FEW else (low + high) // 2
        proven &= ends.search(trade.within(middle), archive.within(middle), SHARE)
        for first, last in ((low, middle), (middle, high)):
            area = (last - first) * (archive.within(first).value - archive.within(last).value)
            heapq.heappush(stretches, (-area, first, last))
    return proven and not stretches
