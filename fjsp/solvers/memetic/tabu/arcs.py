"""What waits for what, in arrays that are quicker to pass over than the plant's records."""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import Ints
from fjsp.model.plant import Plant
from fjsp.solvers.compiled import index, inline, kernel


class Arcs(NamedTuple):
    first_predecessor: Ints  # by operation, and one more for the end of the last one's
    first_successor: Ints
    predecessors: Ints
    successors: Ints
    joins: np.ndarray  # by operation: whether it has several predecessors
    forks: np.ndarray
    travel: Ints


@kernel
def arcs_of(plant: Plant) -> Arcs:
    size = len(plant.operations)
    inward, outward = np.zeros(size + 1, np.int64), np.zeros(size + 1, np.int64)
    joins, forks = np.zeros(size, np.bool_), np.zeros(size, np.bool_)
    for op, operation in enumerate(plant.operations):
        inward[op + 1] = operation.stop_predecessor
        outward[op + 1] = operation.stop_successor
        joins[op] = inward[op + 1] - inward[op] > 1
        forks[op] = outward[op + 1] - outward[op] > 1
    return Arcs(inward, outward, plant.predecessors, plant.successors, joins, forks, plant.travel)


@inline
def arcs_into(arcs: Arcs, op: int) -> range:
    return range(arcs.first_predecessor[index(op)], arcs.first_predecessor[index(op + 1)])


@inline
def arcs_out_of(arcs: Arcs, op: int) -> range:
    return range(arcs.first_successor[index(op)], arcs.first_successor[index(op + 1)])
