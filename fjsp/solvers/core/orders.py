"""Orders of the operations in which none comes before one that it waits for."""

import numpy as np

from fjsp.model.arrays import Ints, Timetable
from fjsp.model.plant import Plant
from fjsp.solvers.compiled import leaf
from fjsp.solvers.core.timing import Sequencing


def in_order(plant: Plant, *keys: np.ndarray) -> Ints:
    """By the first key, and ties by the next. An operation that would come too soon waits for its predecessors."""
    rank = np.empty(len(plant.operations), np.int64)
    rank[np.lexsort(keys[::-1])] = np.arange(len(rank))
    _raise_along(*plant.arcs, rank, 0)
    return np.argsort(rank, kind="stable")


def time_order(plant: Plant, table: Timetable) -> Ints:
    """Work of no time goes before other work that starts at the same moment."""
    return in_order(plant, table.start, plant.options["duration"][table.option] > 0)


def sequencing_of(plant: Plant, table: Timetable) -> Sequencing:
    return Sequencing(table.option, time_order(plant, table))


def with_predecessors(plant: Plant, chosen: np.ndarray) -> np.ndarray:
    """The chosen operations, and all that they wait for in their jobs."""
    sources, targets = plant.arcs
    flags = chosen.astype(np.int64)
    _raise_along(targets[::-1].copy(), sources[::-1].copy(), flags, 0)
    return flags > 0


def depths(plant: Plant) -> Ints:
    """For each operation, the most arcs on a path that leads to it."""
    depth = np.zeros(len(plant.operations), np.int64)
    _raise_along(*plant.arcs, depth, 1)
    return depth


@leaf
def _raise_along(sources: Ints, targets: Ints, values: Ints, rise: int) -> None:
    """Arc by arc, a target's value becomes at least its source's + `rise`."""
    for arc in range(len(sources)):
        values[targets[arc]] = max(values[targets[arc]], values[sources[arc]] + rise)
