"""What waits for what, in arrays that are quicker to pass over than the plant's records."""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import Ints
from fjsp.model.plant import Plant
from fjsp.solvers.compiled import index, inline


class Arcs(NamedTuple):
    first_predecessor: Ints  # by operation, and one more for the end of the last one's
    first_successor: Ints
    predecessors: Ints
    successors: Ints
    joins: np.ndarray  # by operation: whether it has several predecessors
    forks: np.ndarray
    travel: Ints


def arcs_of(plant: Plant) -> Arcs:
    inward = np.append(0, plant.operations["stop_predecessor"])
    outward = np.append(0, plant.operations["stop_successor"])
    joins, forks = np.diff(inward) > 1, np.diff(outward) > 1
    return Arcs(inward, outward, plant.predecessors, plant.successors, joins, forks, plant.travel)


def has_branches(arcs: Arcs) -> bool:
    return bool(arcs.joins.any() or arcs.forks.any())


@inline
def arcs_into(arcs: Arcs, op: int) -> range:
    return range(arcs.first_predecessor[index(op)], arcs.first_predecessor[index(op + 1)])


@inline
def arcs_out_of(arcs: Arcs, op: int) -> range:
    return range(arcs.first_successor[index(op)], arcs.first_successor[index(op + 1)])
