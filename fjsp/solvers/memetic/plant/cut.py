"""A slab of a plant's solution as a small plant, with prices on its far border for the work that follows.

Each machine's first operation after the slab is copied in as its *gate*, which stays last. A gate that ends sooner
earns its pull. Delay is dearer than that, as the pull knows nothing of the slack that the delay would use up.
"""

from typing import NamedTuple

import numpy as np

from fjsp.model.plant import Plant
from fjsp.model.tasks import NONE, Floats, Ints, Tasks
from fjsp.solvers.compiled import inline, leaf
from fjsp.solvers.memetic.graph import Graph
from fjsp.solvers.memetic.plant.moves import GATE
from fjsp.solvers.memetic.plant.times import Times
from fjsp.solvers.memetic.slabs.cut import part_of
from fjsp.solvers.plant.open_time import work_before

EVENED = 0.7  # the share of a gate's pull that is the mean of all, since later work can change machines
GATE_DELAY, JOB_DELAY = 3.0, 2.5  # the price of delaying a gate, and a job's next operation, in that mean


class Flows(NamedTuple):
    """By operation: what it costs if it starts a step later, and the part of that which its machine causes."""

    rate: Floats
    queued: Floats


class PlantSlab(NamedTuple):
    tasks: Tasks
    plant: Plant  # its weights are prices
    ops: Ints  # in the whole plant. The gates come last
    options: Ints
    option: Ints  # of the present solution
    order: Ints
    pull: Floats  # by gate


@inline
def _soft_step(value: float) -> float:
    return 1 / (1 + np.exp(min(30.0, -value)))


@leaf
def spread_back(tasks: Tasks, plant: Plant, g: Graph, t: Times, flows: Flows, blur: float) -> None:
    """`flows.rate` comes with the price of each end. An operation shares its own between the two that it waits for.

    The shares are smooth, since the critical paths of one solution are not those of its neighbours.
    """
    none, rate = len(g.order), flows.rate
    for rank in range(none - 1, -1, -1):
        op = g.order[rank]
        machine, in_job, before = g.machine[op], g.job_before[op], g.before[op]
        free = t.work[before] if before != none else work_before(plant, machine, tasks.machine_ready[machine])
        held = max(g.release[op], t.wait[op])
        waits = free + t.setup[op] - work_before(plant, machine, max(held, g.end[in_job]))
        flows.queued[op] = rate[op] * _soft_step(waits / blur)
        rate[before] += flows.queued[op]
        rate[in_job] += (rate[op] - flows.queued[op]) * (g.end[in_job] >= held)


def cut_plant(
    tasks: Tasks, plant: Plant, g: Graph, t: Times, flows: Flows, order: Ints, low: int, high: int, floor: float
) -> PlantSlab:
    """The operations order[low:high], of a topological order. No delay of later work costs less than `floor`."""
    none, machines = len(order), len(g.first)
    ranks = np.full((2, machines), NONE)
    np.maximum.at(ranks[0], g.machine[order[:low]], np.arange(low))
    np.maximum.at(ranks[1], g.machine[order[high:]], np.arange(none - high)[::-1])
    lasts, gates = np.where(ranks[0] == NONE, none, order[ranks[0]]), order[::-1][ranks[1][ranks[1] != NONE]]
    inside = np.sort(order[low:high])
    ops, count = np.append(inside, gates), len(inside)
    part = part_of(tasks, ops, np.append(tasks.job[inside], len(tasks.job_ready) + np.arange(len(gates))))
    firsts, options = ops[part.tasks.first_op[:-1]], part.options
    # A gate is a job of its own, which is ready when its machine is.
    ready = np.maximum(tasks.job_ready[tasks.job[firsts]], g.end[g.job_before[firsts]]) * np.isin(firsts, inside)
    small = part.tasks._replace(
        job_ready=ready,
        machine_ready=np.maximum(tasks.machine_ready, g.end[lasts]),
        idled=np.where(lasts == none, tasks.idled, 0),
        floor=max(tasks.floor, int(g.end[order[high:]].max(initial=0)), int(g.end[lasts].max())),
    )
    before = lasts[small.machine]
    changeover = plant.changeover[plant.row[g.option[before]] + plant.column[options]]
    mean = float(flows.queued[gates].sum()) / machines
    due, weight, frozen, pin = plant.due[ops], plant.weight[ops], plant.frozen[ops], plant.pin[ops]
    exits = small.first_op[1 : len(firsts) - len(gates) + 1] - 1
    exits = exits[g.job_after[ops[exits]] != none]
    following = g.job_after[ops[exits]]
    due[exits], weight[exits] = t.start[following], flows.rate[following] + max(JOB_DELAY * mean, floor)
    due[count:], weight[count:], pin[count:] = g.end[gates], max(GATE_DELAY * mean, floor), NONE
    frozen[count:] |= GATE  # a gate that is frozen also lets nothing go ahead of it
    rules = plant._replace(
        setup=plant.setup[options],
        first_setup=np.where(before == none, plant.first_setup[options], plant.setup[options] + changeover),
        row=plant.row[options],
        column=plant.column[options],
        due=due,
        weight=weight,
        pin=pin,
        frozen=frozen,
    )
    place = np.append(np.searchsorted(inside, order[low:high]), np.arange(count, len(ops)))
    pull = (1 - EVENED) * flows.queued[gates] + EVENED * mean
    return PlantSlab(small, rules, ops, options, g.option[ops] - part.shift, place, pull)
