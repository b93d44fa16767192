"""The disjunctive graph of a solution: the order of work on each resource, beside the arcs of the jobs."""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import NONE, Ints
from fjsp.model.plant import QUEUED, SETTING_UP, Plant
from fjsp.solvers.compiled import index, inline, kernel, leaf


class Graph(NamedTuple):
    """The number of operations stands for "no operation", and arrays by operation have a place for it."""

    order: Ints  # the operations in a topological order
    rank: Ints  # the inverse of `order`
    queue: Ints  # resource r serves queue[first[r]:stop[r]], and has "no operation" on both sides
    first: Ints
    stop: Ints
    # By kind of resource and operation: the resource that it holds or NONE, its place in `queue`, and its neighbours.
    resource: Ints
    slot: Ints
    before: Ints
    after: Ints
    exits: Ints  # the operations that may set the makespan without being the last on a machine
    reached: Ints  # scratch, all 0 between calls
    spare: Ints  # scratch


@kernel
def room_on_resources(plant: Plant) -> Ints:
    """The most operations that each can have."""
    count = len(plant.machines) + plant.workers
    for resource in plant.resources.flat:
        count = max(count, int(resource) + 1)
    room = np.zeros(count, np.int64)
    for resource in plant.resources.flat:
        if resource != NONE:
            room[resource] = min(room[resource] + 1, len(plant.operations))
    return room


@kernel
def empty_graph(plant: Plant) -> Graph:
    size = len(plant.operations)
    room = room_on_resources(plant)
    first, stop = np.zeros(len(room), np.int64), np.zeros(len(room), np.int64)
    slots = 1
    for resource in range(len(room)):
        first[resource] = stop[resource] = slots
        slots += room[resource] + 1
    links = np.full((4, len(plant.resources), size + 1), size, np.int64)
    order, queue = np.zeros(size, np.int64), np.full(slots, size, np.int64)
    rank, reached, spare = np.zeros(size + 1, np.int64), np.zeros(size + 1, np.int64), np.zeros(size + 1, np.int64)
    return Graph(order, rank, queue, first, stop, links[0], links[1], links[2], links[3], _exits(plant), reached, spare)


@kernel
def _exits(plant: Plant) -> Ints:
    exits, count = np.zeros(len(plant.operations), np.int64), 0
    for op, operation in enumerate(plant.operations):
        is_exit = False
        for option in range(operation.first_option, operation.stop_option):
            choice = plant.options[option]
            is_exit |= choice.tail > plant.machines[choice.machine].tail or plant.resources[QUEUED, option] == NONE
        exits[count] = op
        count += is_exit and operation.role != SETTING_UP
    return exits[:count]


@leaf
def load(plant: Plant, graph: Graph, option: Ints, order: Ints) -> None:
    """Each resource serves its operations as they come in `order`."""
    none = len(order)
    for resource in range(len(graph.first)):
        graph.stop[resource] = graph.first[resource]
    for rank in range(none):
        op = order[rank]
        graph.order[rank] = op
        graph.rank[op] = rank
        for kind in range(len(plant.resources)):
            resource = plant.resources[kind, option[op]]
            graph.resource[kind, op] = resource
            if resource == NONE:
                _link(graph, kind, none, op, none)
                continue
            slot = graph.stop[resource]
            graph.stop[resource] = slot + 1
            graph.queue[slot] = op
            graph.slot[kind, op] = slot
            _link(graph, kind, graph.queue[slot - 1], op, none)
    for resource in range(len(graph.first)):
        graph.queue[graph.stop[resource]] = none


@inline
def first_on(graph: Graph, resource: int) -> int:
    return graph.queue[index(graph.first[index(resource)])]


@inline
def last_on(graph: Graph, resource: int) -> int:
    return graph.queue[index(graph.stop[index(resource)] - 1)]


@inline
def next_after(graph: Graph, kind: int, resource: int, behind: int) -> int:
    """The operation that follows the place just behind another, or that is first."""
    if resource == NONE:
        return len(graph.order)
    return first_on(graph, resource) if behind == len(graph.order) else graph.after[kind, index(behind)]


@inline
def relocate(plant: Plant, graph: Graph, kind: int, op: int, resource: int, behind: int) -> bool:
    """Put `op` on the resource, behind another operation or first. False, with no change, if that makes a cycle."""
    was_before = graph.before[kind, op]
    was_after = graph.after[kind, op]
    ahead = next_after(graph, kind, resource, behind)
    if ahead == op:
        return True
    _join(graph, kind, was_before, was_after)
    _link(graph, kind, behind, op, ahead)
    if not _mend_order(plant, graph, behind, op, ahead):
        _join(graph, kind, behind, ahead)
        _link(graph, kind, was_before, op, was_after)
        return False
    _requeue(graph, kind, op, resource, behind)
    return True


@inline
def _join(graph: Graph, kind: int, first: int, second: int) -> None:
    graph.after[kind, index(first)] = second
    graph.before[kind, index(second)] = first


@inline
def _link(graph: Graph, kind: int, behind: int, op: int, ahead: int) -> None:
    _join(graph, kind, behind, op)
    _join(graph, kind, op, ahead)


@inline
def _requeue(graph: Graph, kind: int, op: int, resource: int, behind: int) -> None:
    old_resource = graph.resource[kind, op]
    hole = graph.slot[kind, op]
    graph.resource[kind, op] = resource
    if old_resource != resource and old_resource != NONE:
        _slide(graph, kind, hole, graph.stop[old_resource])
        graph.stop[old_resource] -= 1
    if resource == NONE:
        return
    slot = graph.first[resource] if behind == len(graph.order) else graph.slot[kind, behind] + 1
    if old_resource != resource:
        graph.stop[resource] += 1
        hole = graph.stop[resource]
    elif slot > hole:
        slot -= 1
    _slide(graph, kind, hole, slot)
    graph.queue[slot] = op
    graph.slot[kind, op] = slot


@inline
def _slide(graph: Graph, kind: int, hole: int, place: int) -> None:
    """Shift the slots in between, so that the hole in a queue comes to stand at `place`."""
    way = 1 if place > hole else -1
    while hole != place:
        op = graph.queue[index(hole + way)]
        graph.queue[index(hole)] = op
        graph.slot[kind, index(op)] = hole
        hole += way


@inline
def _mend_order(plant: Plant, graph: Graph, behind: int, op: int, ahead: int) -> bool:
    """At most one of the two new arcs points backwards. All that its target leads to goes behind its source.

    Returns False if that includes the source itself.
    """
    none = len(graph.order)
    if behind != none and graph.rank[behind] > graph.rank[op]:
        source, target = behind, op
    elif ahead != none and graph.rank[ahead] < graph.rank[op]:
        source, target = op, ahead
    else:
        return True
    low, high = graph.rank[target], graph.rank[source]
    count = 0
    for rank in range(low, high + 1):
        each = graph.order[index(rank)]
        if each == target or _follows_reached(plant, graph, each):
            graph.reached[index(each)] = 1
            graph.spare[index(count)] = each
            count += 1
    is_acyclic = not graph.reached[source]
    if is_acyclic:
        _put_reached_last(graph, low, high, count)
    for at in range(count):
        graph.reached[index(graph.spare[at])] = 0
    return is_acyclic


@inline
def _follows_reached(plant: Plant, graph: Graph, op: int) -> bool:
    operation = plant.operations[index(op)]
    reached = 0
    for arc in range(operation.first_predecessor, operation.stop_predecessor):
        reached |= graph.reached[index(plant.predecessors[index(arc)])]
    for kind in range(len(graph.before)):
        reached |= graph.reached[index(graph.before[kind, index(op)])]
    return reached != 0


@inline
def _put_reached_last(graph: Graph, low: int, high: int, count: int) -> None:
    place = low
    for rank in range(low, high + 1):
        op = graph.order[index(rank)]
        if not graph.reached[index(op)]:
            graph.order[index(place)] = op
            graph.rank[index(op)] = place
            place += 1
    for at in range(count):
        op = graph.spare[at]
        graph.order[index(place + at)] = op
        graph.rank[index(op)] = place + at


@inline
def copy(source: Ints, target: Ints) -> None:
    for at in range(min(len(source), len(target))):
        target[at] = source[at]
