"""The longest paths into and out of each operation, kept up to date across moves."""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import Ints
from fjsp.model.plant import QUEUED, STAFFED, Plant
from fjsp.solvers.compiled import index, inline, kernel, routine
from fjsp.solvers.core.graph import Graph, last_on
from fjsp.solvers.memetic.tabu.arcs import Arcs, arcs_into, arcs_of, arcs_out_of


class Paths(NamedTuple):
    """Arrays by operation, with one more place for "no operation", whose times are 0."""

    job_before: Ints  # of several predecessors, the one whose part comes last
    job_after: Ints  # of several successors, the one with the longest path
    option: Ints
    machine: Ints
    site: Ints
    time: Ints
    wait: Ints
    lag: Ints  # from the end of `job_before`
    lag_after: Ints  # to the start of `job_after`
    release: Ints  # when both the part and the machine are first free
    rest: Ints  # the option's tail
    end: Ints  # the earliest end
    tail: Ints  # the longest path from the operation's start to the end of all work
    arcs: Arcs
    has_lags: bool
    has_branches: bool  # whether any operation has several predecessors or successors


@kernel
def empty_paths(plant: Plant, option: Ints) -> Paths:
    size, arcs = len(plant.operations), arcs_of(plant)
    job_before, job_after = np.full(size + 1, size, np.int64), np.full(size + 1, size, np.int64)
    options, machine, site, time, wait, lag, lag_after, release, rest, end, tail = np.zeros((11, size + 1), np.int64)
    has_lags = has_branches = False
    for op in range(size):
        for arc in arcs_into(arcs, op):
            job_before[op] = arcs.predecessors[arc]
            job_after[arcs.predecessors[arc]] = op
        options[op] = option[op]
        wait[op] = plant.operations[op].wait
        has_lags |= wait[op] != 0
        has_branches |= arcs.joins[op] or arcs.forks[op]
    for way in plant.travel.flat:
        has_lags |= way != 0
    return Paths(
        job_before, job_after, options, machine, site, time, wait, lag, lag_after, release, rest, end, tail,
        arcs, has_lags, has_branches,
    )  # fmt: skip


@inline
def told(paths: Paths, branches: bool) -> Paths:
    """The same paths. Given a constant for `has_branches`, the compiler drops the code for the other case."""
    return Paths(*(paths[:-1] + (branches,)))  # noqa: RUF005


@inline
def assign(plant: Plant, paths: Paths, op: int, option: int) -> None:
    choice = plant.options[option]
    paths.option[op] = option
    paths.machine[op] = choice.machine
    paths.site[op] = choice.site
    paths.time[op] = choice.duration
    paths.release[op] = max(choice.ready, plant.machines[choice.machine].ready)
    paths.rest[op] = choice.tail
    if not paths.has_lags:
        return
    for arc in arcs_into(paths.arcs, op):
        before = paths.arcs.predecessors[index(arc)]
        paths.lag[op] = paths.lag_after[before] = lag_from(paths, before, choice.site)
    for arc in arcs_out_of(paths.arcs, op):
        after = paths.arcs.successors[index(arc)]
        paths.lag[after] = paths.lag_after[op] = lag_to(paths, op, choice.site, after)


@inline
def lag_from(paths: Paths, before: int, site: int) -> int:
    """To an operation at that site."""
    return paths.wait[index(before)] + paths.arcs.travel[index(paths.site[index(before)]), index(site)]


@inline
def lag_to(paths: Paths, op: int, site: int, after: int) -> int:
    """If the operation ran at that site."""
    return paths.wait[index(op)] + paths.arcs.travel[index(site), index(paths.site[index(after)])]


@inline
def last_part(paths: Paths, op: int, site: int) -> tuple[int, int]:
    """If an operation that has predecessors ran at that site: when all its parts are there, and which comes last."""
    latest = last = -1
    for arc in arcs_into(paths.arcs, op):
        before = paths.arcs.predecessors[index(arc)]
        arrives = paths.end[index(before)] + (lag_from(paths, before, site) if paths.has_lags else 0)
        last = before if arrives > latest else last
        latest = max(latest, arrives)
    return latest, last


@inline
def longest_branch(paths: Paths, op: int, site: int) -> tuple[int, int]:
    """The mirror image: the longest path from its end through a successor, and that successor."""
    longest = first = -1
    for arc in arcs_out_of(paths.arcs, op):
        after = paths.arcs.successors[index(arc)]
        length = paths.tail[index(after)] + (lag_to(paths, op, site, after) if paths.has_lags else 0)
        first = after if length > longest else first
        longest = max(longest, length)
    return longest, first


@routine
def measure(plant: Plant, graph: Graph, paths: Paths) -> None:
    """From the options and the graph alone."""
    for op in range(len(graph.order)):
        assign(plant, paths, op, paths.option[op])
    if plant.workers:
        update_staffed(graph, paths, 0, len(graph.order) - 1)
    else:
        update(graph, paths, 0, len(graph.order) - 1)


@inline
def update(graph: Graph, paths: Paths, low: int, high: int) -> None:
    """The ends from rank `low` on, and the tails from rank `high` back."""
    if paths.has_branches:  # each case is compiled on its own
        _update(graph, paths, low, high, True, True, False)
    elif paths.has_lags:
        _update(graph, paths, low, high, True, False, False)
    else:
        _update(graph, paths, low, high, False, False, False)


@routine
def update_staffed(graph: Graph, paths: Paths, low: int, high: int) -> None:
    """The same, through the workers' queues too."""
    if paths.has_branches or paths.has_lags:
        _update(graph, paths, low, high, True, True, True)
    else:
        _update(graph, paths, low, high, False, False, True)


@inline
def _update(graph: Graph, paths: Paths, low: int, high: int, has_lags: bool, branches: bool, staffed: bool) -> None:
    end = paths.end
    tail = paths.tail
    for rank in range(index(low), index(len(graph.order))):
        op = index(graph.order[rank])
        if branches and paths.arcs.joins[op]:
            arrives, paths.job_before[op] = last_part(paths, graph.order[rank], paths.site[op])
            paths.lag[op] = arrives - end[index(paths.job_before[op])]
        by_job = end[index(paths.job_before[op])] + (paths.lag[op] if has_lags else 0)
        by_worker = end[index(graph.before[STAFFED, op])] if staffed else by_job
        end[op] = max(paths.release[op], by_job, by_worker, end[index(graph.before[QUEUED, op])]) + paths.time[op]
    for rank in range(high, -1, -1):
        op = index(graph.order[index(rank)])
        if branches and paths.arcs.forks[op]:
            length, paths.job_after[op] = longest_branch(paths, graph.order[index(rank)], paths.site[op])
            paths.lag_after[op] = length - tail[index(paths.job_after[op])]
        by_job = tail[index(paths.job_after[op])] + (paths.lag_after[op] if has_lags else 0)
        by_worker = tail[index(graph.after[STAFFED, op])] if staffed else by_job
        tail[op] = max(paths.rest[op], by_job, by_worker, tail[index(graph.after[QUEUED, op])]) + paths.time[op]


@inline
def longest_path(graph: Graph, paths: Paths) -> int:
    longest = 0
    for at in range(len(graph.first) + len(graph.exits)):
        op = index(path_end(graph, at))
        longest = max(longest, paths.end[op] + paths.rest[op])
    return longest


@inline
def path_end(graph: Graph, at: int) -> int:
    """The operations in which a longest path may end: the last on each resource, and then the exits."""
    return last_on(graph, at) if at < len(graph.first) else graph.exits[index(at - len(graph.first))]


@inline
def job_ready(paths: Paths, op: int) -> int:
    """When the operation could start, but for the one before it on its machine."""
    at = index(op)
    return max(paths.release[at], paths.end[index(paths.job_before[at])] + paths.lag[at])


@inline
def job_rest(paths: Paths, op: int) -> int:
    """The longest path after the operation, other than through the next on its machine."""
    at = index(op)
    return max(paths.rest[at], paths.lag_after[at] + paths.tail[index(paths.job_after[at])])
