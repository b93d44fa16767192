"""A front of makespan against energy in a large shop, where short searches of the whole gain nothing.

A few searches by slabs take their place. Each goes on from the best point within a looser bound than the last.
"""

from fjsp.solvers.fronts.ends import Ends
from fjsp.solvers.fronts.trades import TimeAndEnergy

FOR_THE_END = 0.45  # of the budget
PLACES = (0.0, 0.1, 0.35, 1.0)  # of the bounds, as shares of the front's width
LEAST_WIDTH = 0.3  # of the least makespan that was found
LEAST_PENALTY = 0.1  # for a step past the bound, in the mean energy of a step of the plan


def sweep(trade: TimeAndEnergy, ends: Ends) -> None:
    """Spend the whole budget on `ends.archive`."""
    archive = ends.archive
    ends.search(trade.quickest, None, FOR_THE_END)
    for done, place in enumerate(PLACES):
        if ends.purse.is_empty:
            return
        first, last = archive.points[0], archive.points[-1]
        bound = first.bounded + round(place * max(last.bounded - first.bounded, LEAST_WIDTH * first.bounded))
        per_step = max(2 * archive.lure(bound), LEAST_PENALTY * first.value / max(1, first.bounded))
        ends.search(trade.within(bound, per_step or None), archive.within(bound), 1 / (len(PLACES) - done))
