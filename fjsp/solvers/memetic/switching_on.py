"""When to switch each machine on, for the least cost of idling and makespan. It is exact where machines never close.

The linear programme is the dual of a transport problem: from the first operations of machines that are not yet on, over
the longest paths, to the machines' last ends and the makespan.
"""

import numpy as np

from fjsp.model.arrays import FAR, NONE, Ints, Prices, Records, copy_of
from fjsp.model.plant import Plant
from fjsp.solvers.compiled import kernel, routine
from fjsp.solvers.core.graph import Graph, first_on, last_on
from fjsp.solvers.core.timing import Solution, makespan_of, time_all, with_waits
from fjsp.solvers.memetic.transport import best_starts

_MOST_WORK = 2_000_000  # beyond this, no machine is switched on later here
_LONG_AFTER = FAR // 2


def switched_on_late(plant: Plant, prices: Prices, solution: Solution) -> Solution:
    """A copy in which the machines' first operations wait."""
    not_before = _switch_on_times(plant, prices, solution.graph, copy_of(solution.timing.nodes))
    return with_waits(plant, solution, not_before) if len(not_before) else solution


@kernel
def _switch_on_times(plant: Plant, prices: Prices, graph: Graph, nodes: Records) -> Ints:
    """By operation, or empty if no machine is switched on later. `nodes` is scratch."""
    machines = len(plant.machines)
    firsts, supply, demand = np.zeros(machines, np.int64), np.zeros(machines), np.zeros(machines + 1)
    count = 0
    for machine in range(machines):
        demand[machine] = prices.idle[machine] if graph.stop[machine] > graph.first[machine] else 0.0
        firsts[count] = first_on(graph, machine)
        supply[count] = demand[machine]
        count += demand[machine] > 0 and plant.machines[machine].idled == NONE
    demand[machines] = prices.makespan
    if not 0 < count * (len(graph.order) + count * machines) <= _MOST_WORK:
        return firsts[:0]
    lengths, ends = np.zeros((count, machines + 1), np.int64), np.zeros(machines + 1, np.int64)
    for source in range(count):
        _ends_if_held(plant, graph, nodes, firsts[source], ends)
        for sink, end in enumerate(ends):
            lengths[source, sink] = end - _LONG_AFTER if end >= _LONG_AFTER else -FAR
    _ends_if_held(plant, graph, nodes, NONE, ends)
    not_before = np.zeros(len(graph.order), np.int64)
    for source, start in enumerate(best_starts(lengths, supply[:count], demand, ends)):
        not_before[firsts[source]] = start
    return not_before


@routine
def _ends_if_held(plant: Plant, graph: Graph, nodes: Records, held: int, ends: Ints) -> None:
    """Each machine's last end and the makespan, if one operation, or NONE, starts long after all others."""
    for op in range(len(graph.order)):
        nodes[op].not_before = _LONG_AFTER if op == held else 0
    time_all(plant, graph, nodes)
    for machine in range(len(plant.machines)):
        ends[machine] = nodes[last_on(graph, machine)].end
    ends[-1] = makespan_of(plant, graph, nodes)
