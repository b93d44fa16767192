"""The work after a slab as tails: the longest paths that lead from the slab to the end of all work."""

import numpy as np

from fjsp.model.arrays import Ints, Prices, Records
from fjsp.model.plant import STAFFED, Plant
from fjsp.solvers.compiled import leaf
from fjsp.solvers.core.delays import empty_delays, find_latest_starts
from fjsp.solvers.core.orders import heads
from fjsp.solvers.core.rules import arrival, assign, lag
from fjsp.solvers.memetic.slabs.cut import Border, Slab, border_of, cut
from fjsp.solvers.memetic.slabs.slabs import State

_OF_A_JOB = ("ready", "duration", "tail")


def tails_of(plant: Plant, state: State) -> tuple[Ints, int]:
    """The longest path from each operation's start to the end of all work, and the makespan."""
    (graph, timing), delays = state.solution, empty_delays(plant)
    free = Prices(0.0, 0.0, np.zeros(0), np.zeros(len(plant.machines)), 0.0)
    find_latest_starts(plant, free, graph, timing.nodes, delays)
    makespan = max(plant.fixed_end, int((timing.nodes["end"] + timing.nodes["tail"]).max()))
    return np.maximum(0, makespan - delays.latest["start"]), makespan


def with_tails(plant: Plant, state: State, order: Ints, tails: Ints, low: int, high: int) -> Slab:
    border = border_of(state.solution.graph, order, low, high)
    slab = cut(plant, state.nodes, order, low, high, border, np.zeros(0, np.int64))
    beyond, options = tails[border.first_after], slab.plant.options
    slab.plant.machines["tail"] = beyond[: len(plant.machines)]
    if plant.workers:
        options["tail"] = np.maximum(options["tail"], np.append(beyond, 0)[slab.plant.resources[STAFFED]])
    after = np.zeros_like(tails)
    after[order[high:]] = tails[order[high:]] + 1
    passing = _add_tails(plant, slab.past, after, slab.ops, options, slab.plant.machines)
    return slab._replace(plant=slab.plant._replace(fixed_end=max(passing, _passing_resources(slab, border, beyond))))


def _passing_resources(slab: Slab, border: Border, beyond: Ints) -> int:
    """The longest path along a machine or worker from the work before the slab to the work after it."""
    ready, has_more = slab.past["end"][border.last_before], border.first_after != len(slab.past) - 1
    ready[: len(slab.plant.machines)] = slab.plant.machines["ready"]
    return int((ready + beyond)[has_more].max(initial=0))


@leaf
def _add_tails(plant: Plant, past: Records, after: Ints, ops: Ints, options: Records, machines: Records) -> int:
    """`after` is 1 + the tail of each operation after the slab, and else 0. Returns the longest path that misses it."""
    at = 0
    for op in ops:
        operation = plant.operations[op]
        for option in range(operation.first_option, operation.stop_option):
            assign(plant, past, op, option)
            tail = max(options[at].tail, machines[options[at].machine].tail)
            for arc in range(operation.first_successor, operation.stop_successor):
                successor = plant.successors[arc]
                if after[successor]:
                    tail = max(tail, lag(plant, past[op], past[successor]) + after[successor] - 1)
            options[at].tail = tail
            at += 1
    passing = plant.fixed_end
    for op in range(len(plant.operations)):
        passing = max(passing, past[op].end + past[op].tail)
        if after[op]:
            passing = max(passing, arrival(plant, past, op, past[op])[0] + after[op] - 1)
    return passing


def slab_bound(plant: Plant) -> int:
    """No order of the slab gives a shorter makespan than its longest path of work."""
    operations, options = plant.operations, plant.options
    ready, time, tail = (np.minimum.reduceat(options[name], operations["first_option"]) for name in _OF_A_JOB)
    is_first = operations["first_predecessor"] == operations["stop_predecessor"]
    is_last = operations["first_successor"] == operations["stop_successor"]
    return max(plant.fixed_end, int((heads(plant, time, ready * is_first) + time + tail)[is_last].max()))
