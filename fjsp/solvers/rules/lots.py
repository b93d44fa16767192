"""What a breakdown leaves of a lot under the policy `pieces`, compiled. It rounds as `model/attempts.py` does."""

import numpy as np

from fjsp.model.arrays import Record, record_type
from fjsp.solvers.compiled import inline

LOT = record_type(
    "whole",  # the open time of all its pieces
    quantity=np.float64,
    done=np.float64,
    keeps=np.int64,  # 1 if finished pieces stay finished
)
_NOISE = 1e-9  # of floats, in pieces


@inline
def time_left(lot: Record) -> int:
    """Of a new attempt."""
    if lot.done == 0:
        return lot.whole
    return int(np.rint(lot.whole * max(0.0, lot.quantity - lot.done) / lot.quantity))


@inline
def count_pieces(lot: Record, needed: int, left: int) -> None:
    """The pieces that were not done took `needed` ticks, of which some are `left`."""
    if lot.keeps and needed:
        lot.done += np.floor(max(0.0, (lot.quantity - lot.done) * (needed - left) / needed) + _NOISE)
