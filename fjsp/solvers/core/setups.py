"""The set-ups that setters make: in which places they are needed, and how late they can be."""

import numpy as np

from fjsp.model.arrays import FAR, NONE, Ints, Records
from fjsp.model.plant import PREPARED, QUEUED, Plant
from fjsp.solvers.compiled import inline, leaf
from fjsp.solvers.core.graph import Graph
from fjsp.solvers.core.open_time import open_time, start_at
from fjsp.solvers.core.rules import is_setup, setter_time, setters_of


def with_setups_in_place(plant: Plant, option: Ints, order: Ints) -> tuple[Ints, Ints]:
    """Only the needed ones have a setter, and each comes after the work before it. One that fits stays as it is."""
    if not plant.has_setters:
        return option, order
    option, keys = option.copy(), np.empty_like(order)
    keys[order] = 2 * np.arange(len(order))
    _put_in_place(plant, option, order, keys, np.full(len(plant.machines), NONE))
    return option, np.argsort(keys)


@leaf
def _put_in_place(plant: Plant, option: Ints, order: Ints, keys: Ints, last: Ints) -> None:
    """`last` is the latest work on each machine."""
    for op in order:
        if is_setup(plant, op):
            continue
        machine = plant.resources[QUEUED, option[op]]
        before = NONE if machine == NONE else last[machine]
        if plant.operations[op].role == PREPARED:
            first, stop = setters_of(plant, op, option[op])
            is_needed = setter_time(plant, NONE if before == NONE else option[before], option[op]) > 0
            is_between = keys[op - 1] < keys[op] and (before == NONE or keys[before] < keys[op - 1])
            if not (is_needed and is_between and first <= option[op - 1] < stop):
                keys[op - 1] = keys[op] - 1
            if not is_needed:
                option[op - 1] = plant.operations[op - 1].first_option
            elif not first <= option[op - 1] < stop:
                option[op - 1] = first + op % (stop - first)
        if machine != NONE:
            last[machine] = op


@inline
def put_off(plant: Plant, nodes: Records, op: int, until: int) -> None:
    """If this is a set-up, it ends as late as it can by then, and before its work."""
    if is_setup(plant, op) and nodes[op].end < min(until, nodes[op + 1].start):
        open_end = open_time(plant, nodes[op].calendar, min(until, nodes[op + 1].start))
        start_at(plant, nodes[op], open_end - nodes[op].duration)


@leaf
def set_up_late(plant: Plant, graph: Graph, nodes: Records) -> None:
    """That moves no work, and a machine that is set up later may be switched on later."""
    for worker in range(len(plant.machines), len(graph.first)):
        until = FAR
        for slot in range(graph.stop[worker] - 1, graph.first[worker] - 1, -1):
            put_off(plant, nodes, graph.queue[slot], until)
            until = nodes[graph.queue[slot]].start
