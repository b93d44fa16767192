"""The longest paths into and out of each operation, kept up to date across moves."""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import Ints
from fjsp.model.plant import QUEUED, Plant
from fjsp.solvers.compiled import index, inline, routine
from fjsp.solvers.core.graph import Graph, last_on


class Paths(NamedTuple):
    """Arrays by operation, with one more place for "no operation", whose times are 0. A job is a chain."""

    job_before: Ints
    job_after: Ints
    option: Ints
    machine: Ints
    site: Ints
    time: Ints
    wait: Ints
    lag: Ints  # from the end of the operation before it in its job
    release: Ints  # when both the part and the machine are first free
    rest: Ints  # the option's tail
    end: Ints  # the earliest end
    tail: Ints  # the longest path from the operation's start to the end of all work
    has_lags: bool


def empty_paths(plant: Plant, option: Ints) -> Paths:
    size, (sources, targets) = len(plant.operations), plant.arcs
    arrays = dict(zip(Paths._fields, np.zeros((len(Paths._fields) - 1, size + 1), np.int64), strict=False))
    paths = Paths(**arrays, has_lags=plant.has_lags)
    paths.job_before[:] = paths.job_after[:] = size
    paths.job_before[targets] = sources
    paths.job_after[sources] = targets
    paths.wait[:size] = plant.operations["wait"]
    paths.option[:size] = option
    return paths


@inline
def assign(plant: Plant, paths: Paths, op: int, option: int) -> None:
    choice = plant.options[option]
    paths.option[op] = option
    paths.machine[op] = choice.machine
    paths.site[op] = choice.site
    paths.time[op] = choice.duration
    paths.release[op] = max(choice.ready, plant.machines[choice.machine].ready)
    paths.rest[op] = choice.tail
    paths.lag[op] = lag_into(plant, paths, op, choice.site)
    if paths.job_after[op] != len(plant.operations):
        paths.lag[paths.job_after[op]] = lag_out_of(plant, paths, op, choice.site)


@inline
def lag_into(plant: Plant, paths: Paths, op: int, site: int) -> int:
    """If the operation ran at that site."""
    before = index(paths.job_before[index(op)])
    return paths.wait[before] + plant.travel[index(paths.site[before]), index(site)]


@inline
def lag_out_of(plant: Plant, paths: Paths, op: int, site: int) -> int:
    after = index(paths.job_after[index(op)])
    return paths.wait[index(op)] + plant.travel[index(site), index(paths.site[after])]


@routine
def measure(plant: Plant, graph: Graph, paths: Paths) -> None:
    """From the options and the graph alone."""
    for op in range(len(graph.order)):
        assign(plant, paths, op, paths.option[op])
    update(graph, paths, 0, len(graph.order) - 1)


@inline
def update(graph: Graph, paths: Paths, low: int, high: int) -> None:
    """The ends from rank `low` on, and the tails from rank `high` back."""
    if paths.has_lags:  # each branch is compiled for its own case
        _update(graph, paths, low, high, True)
    else:
        _update(graph, paths, low, high, False)


@inline
def _update(graph: Graph, paths: Paths, low: int, high: int, has_lags: bool) -> None:
    end = paths.end
    tail = paths.tail
    for rank in range(index(low), index(len(graph.order))):
        op = index(graph.order[rank])
        by_job = end[index(paths.job_before[op])] + (paths.lag[op] if has_lags else 0)
        end[op] = max(paths.release[op], by_job, end[index(graph.before[QUEUED, op])]) + paths.time[op]
    for rank in range(high, -1, -1):
        op = index(graph.order[index(rank)])
        after = index(paths.job_after[op])
        by_job = tail[after] + (paths.lag[after] if has_lags else 0)
        tail[op] = max(paths.rest[op], by_job, tail[index(graph.after[QUEUED, op])]) + paths.time[op]


@inline
def longest_path(graph: Graph, paths: Paths) -> int:
    longest = 0
    for at in range(len(graph.first) + len(graph.exits)):
        op = index(path_end(graph, at))
        longest = max(longest, paths.end[op] + paths.rest[op])
    return longest


@inline
def path_end(graph: Graph, at: int) -> int:
    """The operations in which a longest path may end: the last on each machine, and then the exits."""
    return last_on(graph, at) if at < len(graph.first) else graph.exits[index(at - len(graph.first))]


@inline
def job_ready(paths: Paths, op: int) -> int:
    """When the operation could start, but for the one before it on its machine."""
    at = index(op)
    return max(paths.release[at], paths.end[index(paths.job_before[at])] + paths.lag[at])


@inline
def job_rest(paths: Paths, op: int) -> int:
    """The longest path after the operation, other than through the next on its machine."""
    after = index(paths.job_after[index(op)])
    return max(paths.rest[index(op)], paths.lag[after] + paths.tail[after])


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
def window(graph: Graph, paths: Paths, machine: int, ready: int, rest: int) -> tuple[int, int]:
    """The slots that hold the best insertion (Mastrolilli and Gambardella's k-insertion).

    One bound is the first operation to end after `ready`, and the other the first whose tail is within `rest`.
    """
    first = graph.first[index(machine)]
    low = first
    high = graph.stop[index(machine)]
    while low < high:
        middle = (low + high) >> 1
        if paths.end[index(graph.queue[index(middle)])] <= ready:
            low = middle + 1
        else:
            high = middle
    other = low
    while paths.tail[index(graph.queue[index(other)])] > rest:
        other += 1
    while other > first and paths.tail[index(graph.queue[index(other - 1)])] <= rest:
        other -= 1
    return min(low, other), max(low, other)
