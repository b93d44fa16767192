"""What is at stake if an operation ends later. It foretells most moves' failure long before they are timed in full.

A stake only ever drops a move, and never prices one, so it may be a little old.
"""

import numpy as np

from fjsp.model.arrays import FAR, NONE, Record, Records, empty_records, record_type
from fjsp.model.plant import QUEUED, STAFFED, Plant
from fjsp.solvers.compiled import index, inline, routine
from fjsp.solvers.core.graph import Graph, next_after
from fjsp.solvers.core.open_time import end_from, open_start_of, open_time
from fjsp.solvers.core.rules import arrival, lag
from fjsp.solvers.core.timing import held_up_by_worker, machine_free, setup_after

STAKE = record_type(
    "cause",  # the operation that holds it up
    "slack",  # in open time, until some end begins to cost more
    "growth",  # how much later it ends, in open time, while a move is tried
    rate=np.float64,  # for each step: the prices of all the late ends that it holds up
    beyond=np.float64,  # the price of the end that its slack leads to
    pull=np.float64,  # in a slab: the tardiness outside for each step of open time by which it ends later
)


def empty_stakes(plant: Plant) -> Records:
    size = len(plant.operations)
    stakes = empty_records(size + 1, STAKE)
    stakes["cause"] = size
    stakes["slack"] = FAR
    return stakes


@routine
def renew_stakes(
    plant: Plant, graph: Graph, nodes: Records, stakes: Records, per_late: float, per_step: float, makespan: int
) -> None:
    """From the last operation back. `per_step` is the makespan's price, which one path carries."""
    size = len(graph.order)
    for op in range(size):
        stakes[op].rate = 0.0
    uncarried = per_step
    for rank in range(size - 1, -1, -1):
        op = graph.order[index(rank)]
        node = nodes[index(op)]
        stake = stakes[index(op)]
        operation = plant.operations[index(op)]
        _inherit_slack(plant, graph, nodes, stakes, op)
        if per_step:
            _lower_slack(stake, makespan - node.end - node.tail, per_step)
        if operation.weight:
            _lower_slack(stake, max(0, operation.due - node.end), per_late * operation.weight)
        stake.rate += per_late * (stake.pull + (operation.weight if node.end > operation.due else 0.0))
        if node.end + node.tail == makespan:
            stake.rate += uncarried
            uncarried = 0.0
        stake.cause = _cause(plant, graph, nodes, op)
        if stake.cause != size:
            stakes[index(stake.cause)].rate += stake.rate


@inline
def _lower_slack(stake: Record, slack: int, beyond: float) -> None:
    if slack < stake.slack:
        stake.slack = slack
        stake.beyond = beyond


@inline
def _inherit_slack(plant: Plant, graph: Graph, nodes: Records, stakes: Records, op: int) -> None:
    """The gap up to each operation that follows, and that one's slack."""
    node = nodes[index(op)]
    stake = stakes[index(op)]
    operation = plant.operations[index(op)]
    stake.slack = FAR
    stake.beyond = 0.0
    after = graph.after[QUEUED, index(op)]
    if after != len(graph.order):
        gap = _setup_start(plant, nodes[index(after)]) - node.open_end
        _lower_slack(stake, gap + stakes[index(after)].slack, stakes[index(after)].beyond)
    if plant.workers and graph.after[STAFFED, index(op)] != len(graph.order):
        task = index(graph.after[STAFFED, index(op)])
        _lower_slack(stake, nodes[task].start - node.end + stakes[task].slack, stakes[task].beyond)
    for arc in range(operation.first_successor, operation.stop_successor):
        successor = index(plant.successors[index(arc)])
        gap = nodes[successor].start - node.end - lag(plant, node, nodes[successor])
        _lower_slack(stake, gap + stakes[successor].slack, stakes[successor].beyond)


@inline
def _setup_start(plant: Plant, node: Record) -> int:
    return open_start_of(plant, node) - node.setup


@inline
def _cause(plant: Plant, graph: Graph, nodes: Records, op: int) -> int:
    none = len(graph.order)
    node = nodes[index(op)]
    before = graph.before[QUEUED, index(op)]
    if before != none and _setup_start(plant, node) == nodes[index(before)].open_end:
        return before
    arrives, predecessor = arrival(plant, nodes, op, node)
    if plant.workers and held_up_by_worker(plant, graph, nodes, op, max(arrives, node.not_before)):
        return graph.before[STAFFED, index(op)]
    if plant.workers and before != none and nodes[index(before)].end > max(arrives, node.not_before):
        return before  # and then it waits for its worker's hours
    return predecessor if predecessor != NONE and arrives >= node.not_before else none


@inline
def own_change(stakes: Records, op: int) -> float:
    """What the operation adds to the cost of the late ends that it holds up, beyond what its cause did."""
    stake = stakes[index(op)]
    return stake.rate * (stake.growth - stakes[index(stake.cause)].growth)


@inline
def overrun(stake: Record, growth: int) -> float:
    """The least that it costs to end so much later. Negative within the slack."""
    return stake.beyond * (growth - stake.slack)


@inline
def foreseen_change(plant: Plant, graph: Graph, nodes: Records, stakes: Records, step: Record) -> float:
    """Before a step is made: the cost of the slack that it overruns, less the most that it can gain where it leaves."""
    none = len(graph.order)
    node = nodes[index(step.op)]
    choice = plant.options[index(step.option)]
    room = node.duration + node.setup
    stays = choice.machine == node.machine
    goes_later = stays and step.behind != none and graph.rank[index(step.behind)] > graph.rank[index(step.op)]
    free = machine_free(plant, nodes, choice.machine, step.behind) - (room if goes_later else 0)
    ready = open_time(plant, choice.machine, arrival(plant, nodes, step.op, choice)[0])
    open_start = max(ready, free + setup_after(plant, nodes, step.behind, step.option))
    end = end_from(plant, choice.machine, open_start, choice.duration)
    loss = 0.0
    ahead = next_after(graph, QUEUED, plant.resources[QUEUED, index(step.option)], step.behind)
    if ahead != none:
        pushed = open_start + choice.duration - (nodes[index(ahead)].open_end - nodes[index(ahead)].duration)
        loss = overrun(stakes[index(ahead)], pushed - (room if stays and not goes_later else 0))
    operation = plant.operations[index(step.op)]
    for arc in range(operation.first_successor, operation.stop_successor):
        successor = index(plant.successors[index(arc)])
        after = nodes[successor]
        pushed = open_time(plant, after.machine, end + operation.wait) - (after.open_end - after.duration)
        loss = max(loss, overrun(stakes[successor], pushed))
    return max(loss, 0.0) - stakes[index(step.op)].rate * max(room, node.end - end)
