"""Orders of the operations in which none comes before one that it waits for."""

import numpy as np

from fjsp.model.arrays import Ints, Records, Timetable
from fjsp.model.plant import Plant
from fjsp.solvers.compiled import kernel, leaf
from fjsp.solvers.core.timing import Sequencing, Solution, solution_of


def in_order(plant: Plant, *keys: np.ndarray) -> Ints:
    """By the first key, and ties by the next. An operation that would come too soon waits for its predecessors."""
    return _after_predecessors(plant.operations, plant.predecessors, np.lexsort(keys[::-1]))


@kernel
def _after_predecessors(operations: Records, predecessors: Ints, order: Ints) -> Ints:
    """Each takes the last rank among it and all that it waits for. Those of one rank go by their numbers."""
    rank, places = np.zeros(len(order), np.int64), np.zeros(len(order) + 1, np.int64)
    for place, op in enumerate(order):
        rank[op] = place
    for op, operation in enumerate(operations):
        for arc in range(operation.first_predecessor, operation.stop_predecessor):
            rank[op] = max(rank[op], rank[predecessors[arc]])
        places[rank[op] + 1] += 1
    for place in range(len(order)):
        places[place + 1] += places[place]
    mended = np.zeros(len(order), np.int64)
    for op in range(len(order)):
        mended[places[rank[op]]] = op
        places[rank[op]] += 1
    return mended


def time_order(plant: Plant, table: Timetable) -> Ints:
    """Work of no time goes before other work that starts at the same moment."""
    return in_order(plant, table.start, plant.takes_time(table.option))


def sequencing_of(plant: Plant, table: Timetable) -> Sequencing:
    return Sequencing(table.option, time_order(plant, table))


def soonest_of(plant: Plant, table: Timetable) -> Solution:
    """With the same options and orders, and nothing that waits but for a pin."""
    return solution_of(plant, *sequencing_of(plant, table), plant.operations["pin"])


def as_timed(plant: Plant, table: Timetable) -> Solution:
    """With the same options and orders, and nothing sooner than in the timetable."""
    return solution_of(plant, *sequencing_of(plant, table), table.start)


def with_predecessors(plant: Plant, chosen: np.ndarray) -> np.ndarray:
    """The chosen operations, and all that they wait for in their jobs."""
    return soon_enough(plant, -chosen.astype(np.int64), np.zeros(len(chosen), np.int64)) < 0


def depths(plant: Plant) -> Ints:
    """For each operation, the most arcs on a path that leads to it."""
    return heads(plant, np.ones(len(plant.operations), np.int64))


def heads(plant: Plant, times: Ints, ready: Ints | int = 0) -> Ints:
    """The earliest starts, if operations took these times and none waited for a machine."""
    starts = np.zeros(len(times), np.int64) + ready
    _raise_along(*plant.arcs, starts, times[plant.predecessors])
    return starts


def soon_enough(plant: Plant, starts: Ints, times: Ints) -> Ints:
    """These starts, each brought forward as far as those that wait for it need."""
    sources, targets = (ends[::-1].copy() for ends in plant.arcs)
    leads = -starts
    _raise_along(targets, sources, leads, times[sources])
    return -leads


@leaf
def _raise_along(sources: Ints, targets: Ints, values: Ints, rises: Ints) -> None:
    """Arc by arc, a target's value becomes at least its source's + the arc's rise."""
    for arc in range(len(sources)):
        values[targets[arc]] = max(values[targets[arc]], values[sources[arc]] + rises[arc])
