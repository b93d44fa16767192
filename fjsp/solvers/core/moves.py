"""The moves of annealing: an operation to another place, or two that trade machines. Each may drag its job along."""

from typing import NamedTuple

from numpy.random import Generator

from fjsp.model.arrays import NONE, Records
from fjsp.model.plant import QUEUED, Plant
from fjsp.solvers.compiled import index, inline, routine
from fjsp.solvers.core.chance import below
from fjsp.solvers.core.graph import Graph
from fjsp.solvers.core.open_time import moment, open_time
from fjsp.solvers.core.rules import arrival
from fjsp.solvers.core.steps import prepend

SOONER, LATER = -1, 1
TO_FAMILY = 0.15  # the chance of seeking work of the same family
_FAMILY_REACH = 30  # slots
_MOST_DRAGGED = 4  # operations of one job


class Mix(NamedTuple):
    """The chances of the kinds of move."""

    elsewhere: float  # to another machine
    trade: float  # there, with an operation that comes here in return
    drag: float = 0.0  # with the operations of its job that would be in the way
    home: float = 0.0  # to its place in the old plan


@inline
def propose(
    plant: Plant, graph: Graph, nodes: Records, steps: Records, op: int, way: int, mix: Mix, rng: Generator
) -> int:
    """Move `op` that way, or to another machine. Returns the number of steps."""
    own_machine = nodes[index(op)].machine
    option, slot = _destination(plant, graph, nodes, op, way, mix, rng)
    partner = in_return = NONE
    if plant.options[index(option)].machine != own_machine and rng.random() < mix.trade:
        partner = graph.queue[index(slot - below(rng, 2))]
        in_return = NONE if partner == len(graph.order) else option_on(plant, partner, own_machine, NONE)
    behind = graph.queue[index(slot - 1)]
    left_behind = graph.before[QUEUED, index(op)]
    count = 0
    if in_return != NONE:
        count = prepend(steps, count, partner, in_return, left_behind)
    count = prepend(steps, count, op, option, behind)
    if not mix.drag or rng.random() >= mix.drag:
        return count
    if in_return != NONE:
        count = _drag(plant, graph, nodes, steps, count, partner, in_return, left_behind)
        behind = graph.before[QUEUED, index(partner)]  # it takes the partner's place
    return _drag(plant, graph, nodes, steps, count, op, option, behind)


@inline
def _destination(
    plant: Plant, graph: Graph, nodes: Records, op: int, way: int, mix: Mix, rng: Generator
) -> tuple[int, int]:
    """An option, and a slot on its machine."""
    node = nodes[index(op)]
    operation = plant.operations[index(op)]
    others = operation.stop_option - operation.first_option - 1
    option = node.option
    if mix.home and operation.old_machine != NONE and rng.random() < mix.home:
        option = option_on(plant, op, operation.old_machine, option)
        slot = slot_at(graph, nodes, plant.options[option].machine, operation.old_start + node.duration // 2)
    elif others and rng.random() < mix.elsewhere:
        option = operation.first_option + below(rng, others)
        option += 1 if option >= node.option else 0
        slot = _slot_elsewhere(plant, graph, nodes, op, option, way, rng)
    else:
        slot = graph.slot[QUEUED, index(op)] + (1 if way == LATER else 0) + way * distance(rng)
    machine = plant.options[index(option)].machine
    slot = min(max(slot, graph.first[index(machine)]), graph.stop[index(machine)])
    if plant.options[index(option)].column and rng.random() < TO_FAMILY:
        slot = _beside_family(plant, graph, nodes, op, option, slot, way)
    return option, slot


@inline
def option_on(plant: Plant, op: int, machine: int, otherwise: int) -> int:
    operation = plant.operations[index(op)]
    for option in range(operation.first_option, operation.stop_option):
        if plant.options[index(option)].machine == machine:
            return option
    return otherwise


@inline
def distance(rng: Generator) -> int:
    """Mostly 1, and now and then far."""
    return int(0.4 + 0.6 / (0.02 + 0.98 * rng.random()) + 1e-9)


@inline
def slot_at(graph: Graph, nodes: Records, resource: int, time: int) -> int:
    """The first slot whose operation is not half done by then."""
    low = graph.first[index(resource)]
    high = graph.stop[index(resource)]
    while low < high:
        middle = (low + high) >> 1
        node = nodes[index(graph.queue[index(middle)])]
        if node.start + node.end < 2 * time:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def _slot_elsewhere(plant: Plant, graph: Graph, nodes: Records, op: int, option: int, way: int, rng: Generator) -> int:
    """At a time between when the part can be there and when the operation ends now, and mostly near the second."""
    choice = plant.options[index(option)]
    end = nodes[index(op)].end
    ready = arrival(plant, nodes, op, choice)[0]
    slot = slot_at(graph, nodes, choice.machine, end - int(rng.random() ** 2 * (end - ready)))
    return slot + way * distance(rng) if rng.random() < 0.3 else slot


@inline
def _beside_family(plant: Plant, graph: Graph, nodes: Records, op: int, option: int, slot: int, way: int) -> int:
    """The nearest slot, that way, beside an operation of the same family."""
    family = plant.options[index(option)].column
    at = slot if way == LATER else slot - 1
    for _ in range(_FAMILY_REACH):
        other = graph.queue[index(at)]
        if other == len(graph.order):
            break
        if other != op and plant.options[index(nodes[index(other)].option)].column == family:
            return at if way == LATER else at + 1
        at += way
    return slot


@routine
def _drag(
    plant: Plant, graph: Graph, nodes: Records, steps: Records, count: int, op: int, option: int, behind: int
) -> int:
    """Add the steps that let an operation start as soon as its new place is free, and hold up no other machine."""
    choice = plant.options[option]
    open_start = nodes[behind].open_end
    if choice.machine == nodes[op].machine and nodes[behind].end > nodes[op].end:
        open_start -= nodes[op].duration
    most = count + _MOST_DRAGGED
    start = moment(plant, choice.machine, max(0, open_start)).time
    end = moment(plant, choice.machine, max(0, open_start) + choice.duration).time
    count = _pull_sooner(plant, graph, nodes, steps, count, most, op, start)
    return _push_later(plant, graph, nodes, steps, count, most, op, end)


@inline
def _pull_sooner(
    plant: Plant, graph: Graph, nodes: Records, steps: Records, count: int, most: int, op: int, start: int
) -> int:
    """The operations that `op` waits for go ahead in their queues, so that it may start then."""
    while count < most:
        op = arrival(plant, nodes, op, nodes[op])[1]
        if op == NONE or nodes[op].end + nodes[op].wait <= start:
            break
        node = nodes[op]
        open_end = open_time(plant, node.machine, max(0, start - node.wait))
        start = moment(plant, node.machine, max(0, open_end - node.duration)).time
        slot = slot_at(graph, nodes, node.machine, start)
        if graph.resource[QUEUED, op] != NONE and slot < graph.slot[QUEUED, op]:
            count = prepend(steps, count, op, node.option, graph.queue[slot - 1])
    return count


@inline
def _next_to_start(plant: Plant, nodes: Records, op: int) -> int:
    """Of the operation's successors."""
    operation = plant.operations[op]
    soonest = plant.successors[operation.first_successor]
    for arc in range(operation.first_successor + 1, operation.stop_successor):
        if nodes[plant.successors[arc]].start < nodes[soonest].start:
            soonest = plant.successors[arc]
    return soonest


@inline
def _push_later(
    plant: Plant, graph: Graph, nodes: Records, steps: Records, count: int, most: int, op: int, end: int
) -> int:
    """The operations that wait for `op`, which is to end then, let the others in their queues go first."""
    while count < most and plant.operations[op].first_successor < plant.operations[op].stop_successor:
        arrives = end + nodes[op].wait
        op = _next_to_start(plant, nodes, op)
        node = nodes[op]
        if arrives <= node.start:
            break
        end = moment(plant, node.machine, open_time(plant, node.machine, arrives) + node.duration).time
        slot = slot_at(graph, nodes, node.machine, arrives)
        if graph.resource[QUEUED, op] != NONE and slot > graph.slot[QUEUED, op] + 1:
            count = prepend(steps, count, op, node.option, graph.queue[slot - 1])
    return count
