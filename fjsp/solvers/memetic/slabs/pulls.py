"""The work after a slab as prices on its border, where opening hours or due dates leave a path no one length.

Each machine's and worker's first operation after the slab is copied in as a guest, which holds that one alone and stays
last. A guest that ends sooner earns its pull. Delay is dearer than that, as the pull knows nothing of the slack that
the delay would use up.
"""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import FAR, NONE, Floats, Ints, Records
from fjsp.model.plant import BACK, QUEUED, STAFFED, Plant
from fjsp.solvers.compiled import inline, leaf
from fjsp.solvers.core.graph import Graph
from fjsp.solvers.core.open_time import open_time
from fjsp.solvers.core.rules import arrival, is_setup, lag
from fjsp.solvers.core.timing import Solution, machine_free
from fjsp.solvers.memetic.slabs.cut import Slab, border_of, cut

EVENED = 0.7  # the share of a guest's pull that is the mean of all, since later work can change machines
GUEST_DELAY, JOB_DELAY = 3.0, 2.5  # the price of delaying a guest, and a job's next operation, in that mean
STAFFED_DELAY = 10.0  # how much dearer both are with workers, who pass a delay on to other machines


class Flows(NamedTuple):
    """By operation: what it costs if it starts a step later, and the parts that its machine and its worker cause."""

    rate: Floats
    queued: Floats
    staffed: Floats


@leaf
def spread_back(plant: Plant, graph: Graph, nodes: Records, flows: Flows, blur: float) -> None:
    """`flows.rate` comes with the price of each end. An operation shares its own among its worker, machine and job.

    The shares are smooth, since the critical paths of one solution are not those of its neighbours.
    """
    for rank in range(len(graph.order) - 1, -1, -1):
        op = graph.order[rank]
        node = nodes[op]
        before = graph.before[QUEUED, op]
        arrives, predecessor = arrival(plant, nodes, op, node)
        ready = open_time(plant, node.machine, max(arrives, node.not_before))
        queues_for = machine_free(plant, nodes, node.machine, before) + node.setup - ready
        if plant.workers and graph.resource[STAFFED, op] != NONE:
            task = graph.before[STAFFED, op]
            waits_for = open_time(plant, node.machine, nodes[task].end) - ready - max(0, queues_for)
            flows.staffed[op] = flows.rate[op] * _soft_step(waits_for / blur)
            flows.rate[task] += flows.staffed[op]
        rest = flows.rate[op] - flows.staffed[op]
        if graph.resource[QUEUED, op] != NONE:
            flows.queued[op] = rest * (1.0 if is_setup(plant, op) else _soft_step(queues_for / blur))
        flows.rate[before] += flows.queued[op]
        if predecessor != NONE and arrives >= node.not_before:
            flows.rate[predecessor] += rest - flows.queued[op]


@inline
def _soft_step(value: float) -> float:
    return 1 / (1 + np.exp(min(30.0, -value)))


def with_pulls(
    plant: Plant, solution: Solution, flows: Flows, order: Ints, low: int, high: int, per_late: float, least: float
) -> tuple[Slab, Floats]:
    """A slab whose weights are prices, and each guest's pull. No delay of later work costs less than `least`."""
    nodes, size = solution.timing.nodes, high - low
    border = border_of(solution.graph, order, low, high)
    of_machines, of_workers = (each[each != len(order)] for each in np.split(border.first_after, [len(plant.machines)]))
    guests = np.append(of_machines + ~plant.is_work[of_machines], of_workers)  # a set-up would not feel the changeover
    slab = cut(plant, nodes, order, low, high, border, guests)
    pulls = [flows.queued[of_machines], flows.staffed[of_workers]]
    means = [
        float(each.sum()) / max(1, count)
        for each, count in zip(pulls, (len(plant.machines), plant.workers), strict=True)
    ]
    mean = STAFFED_DELAY * max(means) if plant.workers else means[0]
    if plant.workers:
        _hold_one_each(slab.plant, size, size + len(of_machines))
    operations = slab.plant.operations
    operations["weight"] *= per_late
    is_outside = np.ones(len(order), np.bool_)
    is_outside[slab.ops[:size]] = False
    _add_dues(plant, nodes, flows, is_outside, slab.ops[:size], operations, max(JOB_DELAY * mean, least))
    operations["due"][size:] = nodes["end"][guests]
    operations["weight"][size:] = max(GUEST_DELAY * mean, least)
    operations["pin"][size:] = NONE
    operations["frozen"][size:] |= BACK  # a guest that is frozen also lets nothing go ahead of it
    fixed_end = max(plant.fixed_end, int((nodes["end"] + nodes["tail"])[:-1][is_outside].max(initial=0)))
    pull = np.concatenate([(1 - EVENED) * each + EVENED * even for each, even in zip(pulls, means, strict=True)])
    return slab._replace(plant=slab.plant._replace(fixed_end=fixed_end)), pull


def _hold_one_each(plant: Plant, first_guest: int, first_of_workers: int) -> None:
    edges = np.append(plant.operations["first_option"], len(plant.options))
    of_machines, of_workers = slice(edges[first_guest], edges[first_of_workers]), slice(edges[first_of_workers], None)
    plant.resources[STAFFED, of_machines] = NONE
    plant.resources[QUEUED, of_workers] = NONE
    plant.options["first_setup"][of_workers] = 0


@leaf
def _add_dues(
    plant: Plant, nodes: Records, flows: Flows, is_outside: np.ndarray, ops: Ints, operations: Records, least: float
) -> None:
    """An operation whose job goes on after the slab is due when that must start, or by its own date if sooner."""
    for at in range(len(ops)):
        operation = plant.operations[ops[at]]
        due = FAR
        weight = least
        for arc in range(operation.first_successor, operation.stop_successor):
            successor = plant.successors[arc]
            if is_outside[successor]:
                due = min(due, nodes[successor].start - lag(plant, nodes[ops[at]], nodes[successor]))
                weight += flows.rate[successor]
        if due != FAR:
            own = operations[at]
            own.due = min(due, own.due) if own.weight else due
            own.weight += weight
