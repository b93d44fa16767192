"""Ends and tails as they would be with one operation lifted out of its queues. Only those near it are worked out."""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import Ints
from fjsp.model.plant import QUEUED, STAFFED
from fjsp.solvers.compiled import index, inline
from fjsp.solvers.core.graph import Graph
from fjsp.solvers.memetic.tabu.paths import Paths

REACH = 12  # operations along each queue, each way


class Lifted(NamedTuple):
    end: Ints
    tail: Ints
    changed: Ints  # the operations in which those differ from the paths'


def empty_lifted(paths: Paths) -> Lifted:
    size = len(paths.end)
    return Lifted(np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(4 * REACH, np.int64))


@inline
def lift(graph: Graph, paths: Paths, lifted: Lifted, op: int) -> int:
    """Returns how many are changed."""
    count = 0
    for kind in (QUEUED, STAFFED):
        other = op
        for _ in range(REACH):
            other = graph.after[kind, index(other)]
            if other == len(graph.order):
                break
            by_job = lifted.end[index(paths.job_before[index(other)])] + paths.lag[index(other)]
            start = max(paths.release[index(other)], by_job, _longest_beside(graph.before, lifted.end, op, other))
            if start + paths.time[index(other)] >= paths.end[index(other)]:
                break
            lifted.end[index(other)] = start + paths.time[index(other)]
            lifted.changed[index(count)] = other
            count += 1
        other = op
        for _ in range(REACH):
            other = graph.before[kind, index(other)]
            if other == len(graph.order):
                break
            by_job = lifted.tail[index(paths.job_after[index(other)])] + paths.lag_after[index(other)]
            rest = max(paths.rest[index(other)], by_job, _longest_beside(graph.after, lifted.tail, op, other))
            if rest + paths.time[index(other)] >= paths.tail[index(other)]:
                break
            lifted.tail[index(other)] = rest + paths.time[index(other)]
            lifted.changed[index(count)] = other
            count += 1
    return count


@inline
def put_back(paths: Paths, lifted: Lifted, count: int) -> None:
    for at in range(count):
        op = index(lifted.changed[at])
        lifted.end[op] = paths.end[op]
        lifted.tail[op] = paths.tail[op]


@inline
def neighbour(neighbours: Ints, kind: int, op: int, other: int) -> int:
    """Of the other, if `op` were not there."""
    next_to_it = neighbours[kind, index(other)]
    return neighbours[kind, index(op)] if next_to_it == op else next_to_it


@inline
def _longest_beside(neighbours: Ints, lengths: Ints, op: int, other: int) -> int:
    on_machine = neighbour(neighbours, QUEUED, op, other)
    with_worker = neighbour(neighbours, STAFFED, op, other)
    return max(lengths[index(on_machine)], lengths[index(with_worker)])
