"""When to switch each machine on, for the least cost of idling and makespan. It is exact where machines never close.

The linear programme is the dual of a transport problem: from the first operations of machines that are not yet on, over
the longest paths, to the machines' last ends and the makespan.
"""

import numpy as np

from fjsp.model.arrays import FAR, NONE, Ints, Prices, Records, copy_of
from fjsp.model.plant import Plant
from fjsp.solvers.compiled import leaf
from fjsp.solvers.core.graph import Graph, last_on
from fjsp.solvers.core.timing import Solution, makespan_of, time_all, with_waits
from fjsp.solvers.memetic.transport import best_starts

_MOST_WORK = 2_000_000  # beyond this, no machine is switched on later here
_LONG_AFTER = FAR // 2


def switched_on_late(plant: Plant, prices: Prices, solution: Solution) -> Solution:
    """A copy in which the machines' first operations wait."""
    graph, size = solution.graph, len(plant.operations)
    pays = prices.idle * (graph.stop > graph.first)[: len(plant.machines)]
    machines = np.flatnonzero((pays > 0) & (plant.machines["idled"] == NONE))
    if not 0 < len(machines) * (size + len(machines) * len(pays)) <= _MOST_WORK:
        return solution
    firsts = graph.queue[graph.first[machines]]
    ends = np.empty((len(firsts) + 1, len(pays) + 1), np.int64)
    _ends_if_held(plant, graph, copy_of(solution.timing.nodes), np.append(firsts, NONE), ends)
    lengths = np.where(ends[:-1] >= _LONG_AFTER, ends[:-1] - _LONG_AFTER, -FAR)
    not_before = np.zeros(size, np.int64)
    not_before[firsts] = best_starts(lengths, pays[machines], np.append(pays, prices.makespan), ends[-1])
    return with_waits(plant, solution, not_before)


@leaf
def _ends_if_held(plant: Plant, graph: Graph, nodes: Records, held: Ints, ends: Ints) -> None:
    """Each machine's last end and the makespan, if one operation, or NONE, starts long after all others."""
    for row in range(len(held)):
        for op in range(len(graph.order)):
            nodes[op].not_before = _LONG_AFTER if op == held[row] else 0
        time_all(plant, graph, nodes)
        for machine in range(len(plant.machines)):
            ends[row, machine] = nodes[last_on(graph, machine)].end
        ends[row, -1] = makespan_of(plant, graph, nodes)
