"""Each machine's free intervals, for gap insertion."""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import FAR, Ints, Tasks
from fjsp.solvers.compiled import index, inline, kernel, leaf

_FEW = 48  # edges. With more, a machine's gaps are searched by halves and its useless ones removed


class Gaps(NamedTuple):
    """A gap runs from edges[at] to edges[at + 1]. A machine's gaps are in order of time, and its last is endless."""

    first: Ints  # by machine
    last: Ints
    shortest: Ints  # by machine: a gap shorter than this fits nothing
    edges: Ints


@kernel
def make_gaps(tasks: Tasks) -> Gaps:
    machines = len(tasks.machine_ready)
    room, shortest = np.full(machines, 4, np.int64), np.full(machines, FAR, np.int64)
    for option, machine in enumerate(tasks.machine):
        room[machine] += 2
        shortest[machine] = min(shortest[machine], tasks.duration[option])
    first, size = np.empty(machines, np.int64), 0
    for machine in range(machines):
        first[machine] = size + 2  # the edge before stays at −1, which ends a search from the end
        size += room[machine]
    return Gaps(first, room, shortest, np.full(size, -1, np.int64))


@leaf
def clear_gaps(tasks: Tasks, gaps: Gaps) -> None:
    for machine, first in enumerate(gaps.first):
        gaps.last[machine], gaps.edges[first] = first, tasks.machine_ready[machine]


@inline
def find_gap(gaps: Gaps, machine: int, ready: int, duration: int) -> int:
    """The earliest gap on the machine that fits."""
    edges, first, last = gaps.edges, gaps.first[index(machine)], gaps.last[index(machine)]
    if last - first <= _FEW:  # most gaps close before the job is ready, so look from the end
        found, at = last, last - 2
        while edges[index(at + 1)] >= ready + duration:
            found = at if edges[index(at + 1)] - edges[index(at)] >= duration else found
            at -= 2
        return found
    high = last
    while first < high:
        middle = (first + high) >> 2 << 1
        first, high = (middle + 2, high) if edges[index(middle + 1)] < ready + duration else (first, middle)
    while first < last and edges[index(first + 1)] - edges[index(first)] < duration:
        first += 2
    return first


@inline
def fill_gap(gaps: Gaps, machine: int, at: int, start: int, end: int) -> None:
    edges, last, shortest = gaps.edges, gaps.last[index(machine)], gaps.shortest[index(machine)]
    opens = edges[index(at)]
    before = start - opens >= shortest
    if at == last:
        edges[index(at + 1)], edges[index(at + 2 * before)] = start, end
        gaps.last[index(machine)] = last + 2 * before
        return
    closes = edges[index(at + 1)]
    after = closes - end >= shortest
    if before & after:
        gaps.last[index(machine)] = last + 2
        while last > at:
            edges[index(last + 2)], edges[index(last + 3)] = edges[index(last)], edges[index(last + 1)]
            last -= 2
        edges[index(at + 1)], edges[index(at + 2)], edges[index(at + 3)] = start, end, closes
    elif last - gaps.first[index(machine)] > _FEW and not (before | after):
        gaps.last[index(machine)] = last - 2
        for edge in range(at, last):
            edges[index(edge)] = edges[index(edge + 2)]
    else:
        edges[index(at)], edges[index(at + 1)] = (opens, start) if before else (end, closes)
