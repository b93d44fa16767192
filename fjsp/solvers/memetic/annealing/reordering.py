"""How many operations have another place in a work list than in the old plan, as `measures.reordered` counts them."""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import NONE, Ints, Records
from fjsp.model.plant import PREPARED, QUEUED, STAFFED, Plant
from fjsp.solvers.compiled import index, inline, leaf, routine
from fjsp.solvers.core.graph import Graph, copy


class Calm(NamedTuple):
    """A price on such changes."""

    each: float = 0.0
    allowed: int = 0
    beyond: float = 0.0  # for each one more than is allowed


class Places(NamedTuple):
    """By machine: how many of its operations had a place, and have lost it."""

    lost: Ints
    tried: Ints  # the same, after the move that is being tried
    rising: Ints  # scratch


def empty_places(plant: Plant) -> Places:
    lost, tried = np.zeros((2, len(plant.machines)), np.int64)
    return Places(lost, tried, np.zeros(len(plant.operations), np.int64))


@leaf
def count_changes(plant: Plant, graph: Graph, nodes: Records, places: Places) -> int:
    total = 0
    for machine in range(len(plant.machines)):
        places.lost[machine] = _lost_on(plant, graph, nodes, places.rising, machine)
        total += places.lost[machine]
    return total


@routine
def dearer_by_changes(
    plant: Plant, graph: Graph, nodes: Records, places: Places, calm: Calm, steps: Records, count: int
) -> float:
    """After these steps were made. If they stay, `places.tried` is to replace `places.lost`."""
    copy(places.lost, places.tried)
    for row in range(count):
        for option in (steps[row].option, steps[row].old_option):
            places.tried[plant.options[index(option)].machine] = NONE
    before = after = 0
    for machine in range(len(plant.machines)):
        if places.tried[machine] == NONE:
            places.tried[machine] = _lost_on(plant, graph, nodes, places.rising, machine)
        before += places.lost[machine]
        after += places.tried[machine]
    return calm.each * (after - before) + calm.beyond * (max(after, calm.allowed) - max(before, calm.allowed))


@inline
def _lost_on(plant: Plant, graph: Graph, nodes: Records, rising: Ints, machine: int) -> int:
    """All but the longest run that is still in the old order. At a supplier, work has no order."""
    had = kept = 0
    for slot in range(graph.first[machine], graph.stop[machine]):
        op = graph.queue[index(slot)]
        had += plant.operations[index(op)].old_machine != NONE
        if _stays(plant, graph, nodes, op):
            kept = _extend(rising, kept, plant.operations[index(op)].old_start)
    if graph.first[machine] < graph.stop[machine]:
        return had - kept
    for op in graph.exits:
        if nodes[index(op)].machine == machine and graph.resource[QUEUED, index(op)] == NONE:
            had += plant.operations[index(op)].old_machine != NONE
            kept += _stays(plant, graph, nodes, op)
    return had - kept


@inline
def _stays(plant: Plant, graph: Graph, nodes: Records, op: int) -> bool:
    """On its machine, with its operator and its setter."""
    operation = plant.operations[index(op)]
    if operation.old_machine != nodes[index(op)].machine:
        return False
    if not plant.workers:
        return True
    return _has_its_worker(plant, graph, op) and (operation.role != PREPARED or _has_its_worker(plant, graph, op - 1))


@inline
def _has_its_worker(plant: Plant, graph: Graph, op: int) -> bool:
    old, new = plant.operations[index(op)].old_worker, graph.resource[STAFFED, index(op)]
    return old in (NONE, new) or new == NONE


@inline
def _extend(rising: Ints, length: int, start: int) -> int:
    """`rising[n]` is the least start in which a run of n + 1 can end. Returns the longest run's length."""
    at = length
    while at and rising[index(at - 1)] > start:
        at -= 1
    rising[index(at)] = start
    return max(length, at + 1)
