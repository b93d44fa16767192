"""Which operation to move. Most moves start on the critical path of a late job, or of the one that ends last."""

from typing import NamedTuple

from numpy.random import Generator

from fjsp.model.arrays import NONE, Ints, Records, empty_records, record_type
from fjsp.model.plant import QUEUED, STAFFED, Plant
from fjsp.solvers.compiled import index, inline, routine
from fjsp.solvers.core.chance import below
from fjsp.solvers.core.graph import Graph, last_on
from fjsp.solvers.core.moves import SOONER
from fjsp.solvers.core.rules import arrival
from fjsp.solvers.core.timing import held_up_by_worker

LINK = record_type("op", "blocker")  # `blocker` is the operation that has its machine or worker, or NONE
_TRIES = 20  # to draw a late job
_ON_TIME = 0.25  # the chance that one which is on time will do. It may be made to leave room


class Focus(NamedTuple):
    dated: Ints  # the operations that have a due date
    path: Records


def empty_focus(plant: Plant) -> Focus:
    return Focus(plant.operations["weight"].nonzero()[0], empty_records(len(plant.operations), LINK))


@inline
def pick(focus: Focus, length: int, way: int, rng: Generator) -> int:
    """An operation of the path to go sooner, or what blocks it to go later."""
    link = focus.path[index(below(rng, length))]
    return link.op if way == SOONER or link.blocker == NONE else link.blocker


@routine
def renew_path(
    plant: Plant, graph: Graph, nodes: Records, stakes: Records, focus: Focus, for_makespan: bool, rng: Generator
) -> int:
    """Draw a critical path, and keep those of its operations that can be helped. Returns their number."""
    none = len(graph.order)
    op = _last_to_end(plant, graph, nodes, rng) if for_makespan else _mostly_late(plant, nodes, stakes, focus, rng)
    length = 0
    while op != NONE:
        node = nodes[index(op)]
        operation = plant.operations[index(op)]
        before = graph.before[QUEUED, index(op)]
        arrives, predecessor = arrival(plant, nodes, op, node)
        ready = max(arrives, node.not_before, plant.machines[index(node.machine)].ready)
        free = nodes[index(before)].end + node.setup
        is_blocked = before != none and (free > ready or (free == ready and rng.random() < 0.5))
        if plant.workers and held_up_by_worker(plant, graph, nodes, op, ready):
            before, is_blocked = graph.before[STAFFED, index(op)], True
        if is_blocked or operation.stop_option - operation.first_option > 1:
            focus.path[length].op = op
            focus.path[length].blocker = before if is_blocked else NONE
            length += 1
        by_job = predecessor if arrives == ready else NONE
        op = before if is_blocked else by_job
    return length


@inline
def _mostly_late(plant: Plant, nodes: Records, stakes: Records, focus: Focus, rng: Generator) -> int:
    """The last operation of a job, or NONE."""
    for _ in range(_TRIES if len(focus.dated) else 0):
        op = focus.dated[below(rng, len(focus.dated))]
        if nodes[op].end > plant.operations[op].due or stakes[op].pull or rng.random() < _ON_TIME:
            return op
    return NONE


@inline
def _last_to_end(plant: Plant, graph: Graph, nodes: Records, rng: Generator) -> int:
    """Of several, any may be drawn."""
    machines = len(plant.machines)
    count = machines + len(graph.exits)
    offset = below(rng, count)
    found = NONE
    latest = -1
    for turn in range(count):
        at = (turn + offset) % count
        op = last_on(graph, at) if at < machines else graph.exits[at - machines]
        if op != len(graph.order) and nodes[op].end + nodes[op].tail > latest:
            found = op
            latest = nodes[op].end + nodes[op].tail
    return found
