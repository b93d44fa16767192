"""Steps in a shop with workers. Each changes one operation's place in one queue, and is logged to be taken back.

A function takes the number of steps in the log, and returns the new number. It is the same if the step was refused.
"""

from fjsp.model.arrays import NONE, Records
from fjsp.model.plant import BACK, FRONT, QUEUED, STAFFED, Plant
from fjsp.solvers.compiled import index, inline, routine
from fjsp.solvers.core.graph import Graph, relocate
from fjsp.solvers.core.rules import assign, is_setup


@routine
def put(
    plant: Plant, graph: Graph, nodes: Records, steps: Records, count: int,
    op: int, option: int, kind: int, resource: int, behind: int,
) -> int:  # fmt: skip
    """Give the operation that option, and that place on a resource or NONE. A cycle is refused."""
    step = steps[index(count)]
    step.op = op
    step.option = option
    step.kind = kind
    step.old_option = nodes[index(op)].option
    step.old_resource = graph.resource[kind, index(op)]
    step.old_behind = graph.before[kind, index(op)]
    step.old_ahead = graph.after[kind, index(op)]
    step.old_not_before = nodes[index(op)].not_before
    if not relocate(plant, graph, kind, op, resource, behind):
        return count
    step.ahead = graph.after[kind, index(op)]
    _reassign(plant, nodes, op, option)
    return count + 1


@routine
def take_steps_back(plant: Plant, graph: Graph, nodes: Records, steps: Records, count: int, down_to: int) -> int:
    for row in range(count - 1, down_to - 1, -1):
        step = steps[index(row)]
        relocate(plant, graph, step.kind, step.op, step.old_resource, step.old_behind)
        _reassign(plant, nodes, step.op, step.old_option)
        nodes[index(step.op)].not_before = step.old_not_before
    return down_to


@inline
def _reassign(plant: Plant, nodes: Records, op: int, option: int) -> None:
    """A set-up keeps its length until that is renewed, which tells how much longer it is."""
    length = nodes[index(op)].duration
    assign(plant, nodes, op, option)
    if is_setup(plant, op):
        nodes[index(op)].duration = length


@inline
def unseat(plant: Plant, graph: Graph, nodes: Records, steps: Records, count: int, op: int) -> int:
    """Out of its worker's queue."""
    if graph.resource[STAFFED, index(op)] == NONE:
        return count
    return put(plant, graph, nodes, steps, count, op, nodes[index(op)].option, STAFFED, NONE, len(graph.order))


@routine
def seat(
    plant: Plant, graph: Graph, nodes: Records, steps: Records, count: int, op: int, option: int, slot: int
) -> int:
    """Into the queue of the option's worker: at that slot or, if that makes a cycle, at the place of its rank."""
    worker = plant.resources[STAFFED, index(option)]
    for _ in range(2):
        behind = graph.queue[index(slot - 1)]
        if not passes_frozen_work(plant, graph, STAFFED, op, behind, graph.queue[index(slot)]):
            made = put(plant, graph, nodes, steps, count, op, option, STAFFED, worker, behind)
            if made > count:
                return made
        slot = _slot_by_rank(graph, worker, slot, graph.rank[index(op)])
    return count


@inline
def _slot_by_rank(graph: Graph, worker: int, slot: int, rank: int) -> int:
    while slot > graph.first[index(worker)] and graph.rank[index(graph.queue[index(slot - 1)])] > rank:
        slot -= 1
    while slot < graph.stop[index(worker)] and graph.rank[index(graph.queue[index(slot)])] < rank:
        slot += 1
    return slot


@inline
def passes_frozen_work(plant: Plant, graph: Graph, kind: int, op: int, behind: int, ahead: int) -> bool:
    """If `op` stood between these two. Set-ups are not frozen, and one may go ahead of frozen work."""
    none = len(graph.order)
    ahead = work_from(plant, graph, kind, ahead)
    if ahead != none and plant.operations[index(ahead)].frozen & FRONT and not is_setup(plant, op):
        return True
    return behind != none and plant.operations[index(behind)].frozen & BACK != 0


@inline
def work_from(plant: Plant, graph: Graph, kind: int, op: int) -> int:
    """This operation or, if it is a set-up, the next in that queue that is none."""
    while is_setup(plant, op):
        op = graph.after[kind, index(op)]
    return op


@inline
def work_before(plant: Plant, graph: Graph, op: int) -> int:
    """On its machine."""
    before = graph.before[QUEUED, index(op)]
    return graph.before[QUEUED, index(before)] if is_setup(plant, before) else before
