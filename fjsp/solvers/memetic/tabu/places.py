"""Where an operation may go without making a cycle, and which of those places are worth valuing."""

from fjsp.model.arrays import Ints
from fjsp.solvers.compiled import index, inline
from fjsp.solvers.core.graph import Graph
from fjsp.solvers.memetic.tabu.arcs import arcs_into, arcs_out_of
from fjsp.solvers.memetic.tabu.paths import Paths


@inline
def may_follow(graph: Graph, paths: Paths, op: int, other: int) -> bool:
    """True only if no successor of `op` leads to the other."""
    if not (paths.has_branches and paths.arcs.forks[index(op)]):
        return cannot_reach(graph, paths, paths.job_after[index(op)], other)
    is_safe = True
    for arc in arcs_out_of(paths.arcs, op):
        after = paths.arcs.successors[index(arc)]
        is_safe &= cannot_reach(graph, paths, after, other)
    return is_safe


@inline
def may_precede(graph: Graph, paths: Paths, op: int, other: int) -> bool:
    """True only if the other leads to no predecessor of `op`."""
    if not (paths.has_branches and paths.arcs.joins[index(op)]):
        return cannot_reach(graph, paths, other, paths.job_before[index(op)])
    is_safe = True
    for arc in arcs_into(paths.arcs, op):
        before = paths.arcs.predecessors[index(arc)]
        is_safe &= cannot_reach(graph, paths, other, before)
    return is_safe


@inline
def cannot_reach(graph: Graph, paths: Paths, source: int, target: int) -> bool:
    """True only if no path leads from `source` to `target`. A move that needs none makes no cycle."""
    none = len(graph.order)
    if source == none or target == none:
        return True
    first, second = index(source), index(target)
    return source != target and (
        graph.rank[second] < graph.rank[first]
        or paths.end[second] - paths.time[second] < paths.end[first]
        or paths.tail[second] > paths.tail[first] - paths.time[first]
    )


@inline
def window(graph: Graph, end: Ints, tail: Ints, resource: int, ready: int, rest: int) -> tuple[int, int]:
    """The slots that hold the best insertion (Mastrolilli and Gambardella's k-insertion).

    One bound is the first operation to end after `ready`, and the other the first whose tail is within `rest`.
    """
    first = graph.first[index(resource)]
    low = first
    high = graph.stop[index(resource)]
    while low < high:
        middle = (low + high) >> 1
        if end[index(graph.queue[index(middle)])] <= ready:
            low = middle + 1
        else:
            high = middle
    other = low
    while tail[index(graph.queue[index(other)])] > rest:
        other += 1
    while other > first and tail[index(graph.queue[index(other - 1)])] <= rest:
        other -= 1
    return min(low, other), max(low, other)
