"""When to start each operation, once machines and orders are chosen.

Starting everything as early as possible gives the least makespan, but a machine that starts later idles less,
and an operation that waits for its old start disturbs less.
"""

import numpy as np

from fjsp.model.problem import Prices
from fjsp.model.tasks import NONE, Floats, Ints, Tasks
from fjsp.solvers.compiled import index, inline, kernel, leaf
from fjsp.solvers.memetic.graph import Graph, last_end
from fjsp.solvers.paper.gaps import FAR

_MOST_EXACT_WORK = 5_000_000  # beyond this, only delays that make nothing end later are taken


@inline
def latest_starts(prices: Prices, g: Graph, ends: Ints, makespan: int, latest: Ints) -> None:
    """The latest starts that keep the makespan, and the last end of each machine that pays for idling."""
    none = len(g.order)
    latest[none] = makespan
    for rank in range(none - 1, -1, -1):
        op = index(g.order[index(rank)])
        due = min(latest[index(g.job_after[op])], latest[index(g.after[op])], makespan - g.rest[op])
        if g.after[op] == none and prices.idle[g.machine[op]] > 0:
            due = min(due, ends[op])
        latest[op] = due - g.time[op]


@inline
def settle_starts(tasks: Tasks, prices: Prices, g: Graph, latest: Ints, ends: Ints) -> float:
    """Choose ends: a machine switches on as late as it may, and other work starts as near its old start.

    Returns the total shift of starts.
    """
    none, shift = len(g.order), 0.0
    ends[none] = 0
    for op in g.order:
        start = max(g.release[op], ends[g.job_before[op]], ends[g.before[op]])
        if g.before[op] == none and tasks.idled[g.machine[op]] == NONE and prices.idle[g.machine[op]] > 0:
            start = latest[op]
        if tasks.old_machine[op] != NONE:
            start = max(start, min(tasks.old_start[op], latest[op]))
            shift += abs(start - tasks.old_start[op])
        ends[op] = start + g.time[op]
    return shift


def near_starts(tasks: Tasks, prices: Prices, g: Graph) -> Ints:
    """Far quicker than `best_starts`: with only those delays that make nothing end later."""
    return _starts(tasks, prices, g, False)


def best_starts(tasks: Tasks, prices: Prices, g: Graph) -> Ints:
    """Starts with the least cost of makespan and idling, and among those near the old plan's."""
    return _starts(tasks, prices, g, True)


@kernel
def _starts(tasks: Tasks, prices: Prices, g: Graph, best: bool) -> Ints:
    none = len(g.order)
    switch_on, ends, latest = (np.zeros(none + 1, np.int64), np.zeros(none + 1, np.int64), np.zeros(none + 1, np.int64))
    if best:
        _delay_first_operations(tasks, prices, g, switch_on)
    makespan = tasks.floor
    for op in g.order:
        ends[op] = max(g.release[op], switch_on[op], ends[g.job_before[op]], ends[g.before[op]]) + g.time[op]
        makespan = max(makespan, ends[op])
    latest_starts(prices, g, ends, makespan, latest)
    settle_starts(tasks, prices, g, latest, ends)
    for op in range(none):
        ends[op] -= g.time[op]
    return ends[:none]


@kernel
def waiting_starts(tasks: Tasks, g: Graph) -> Ints:
    """Starts with nothing sooner than in the old plan, whatever that does to the makespan."""
    ends, starts = np.zeros(len(g.order) + 1, np.int64), np.empty(len(g.order), np.int64)
    for op in g.order:
        starts[op] = max(g.release[op], tasks.old_start[op], ends[g.job_before[op]], ends[g.before[op]])
        ends[op] = starts[op] + g.time[op]
    return starts


@kernel
def _delay_first_operations(tasks: Tasks, prices: Prices, g: Graph, switch_on: Ints) -> None:
    """Minimise Σ idle price × (last end − first start) + makespan price × makespan.

    This linear programme is the dual of a transport problem from the first operations of machines not yet on, to
    the machines' last ends and the makespan, over the longest paths between them.
    """
    none, machines = len(g.order), len(g.first)
    firsts, supply, count = np.empty(machines, np.int64), np.empty(machines, np.float64), 0
    ends, demand = np.empty(machines + 1, np.int64), np.empty(machines + 1, np.float64)
    for machine in range(machines):
        used = g.stop[machine] > g.first[machine]
        ends[machine], demand[machine] = g.end[g.queue[g.stop[machine] - 1]], prices.idle[machine] * used
        if used and prices.idle[machine] > 0 and tasks.idled[machine] == NONE:
            firsts[count], supply[count] = g.queue[g.first[machine]], prices.idle[machine]
            count += 1
    ends[machines], demand[machines] = max(last_end(g), tasks.floor), prices.makespan
    if count == 0 or count * (none + count * machines) > _MOST_EXACT_WORK:
        return
    paths, reach = np.empty((count, machines + 1), np.int64), np.empty(none + 1, np.int64)
    for source in range(count):
        _longest_paths(g, firsts[source], reach, paths[source])
    starts = _transport(paths, supply[:count], demand, ends)
    for source in range(count):
        switch_on[firsts[source]] = starts[source]


@leaf
def _longest_paths(g: Graph, source: int, reach: Ints, paths: Ints) -> None:
    """From the start of `source` to each machine's last end, and to the makespan. Negative where there is none."""
    for op in range(len(reach)):
        reach[op] = -FAR
    reach[source] = g.time[source]
    for op in g.order[g.rank[source] + 1 :]:
        reach[op] = max(reach[g.job_before[op]], reach[g.before[op]]) + g.time[op]
    paths[-1] = 0
    for machine in range(len(g.first)):
        paths[machine] = reach[g.queue[g.stop[machine] - 1]]
        paths[-1] = max(paths[-1], paths[machine])


@kernel
def _transport(paths: Ints, supply: Floats, demand: Floats, ends: Ints) -> Ints:
    """The primal-dual method. It keeps ends[j] − starts[i] ≥ paths[i, j], and ships only where they are equal."""
    sources, sinks = paths.shape
    starts, flow = np.full(sources, FAR, np.int64), np.zeros((sources, sinks), np.float64)
    tiny = 1e-12 * float(supply.sum())
    for source in range(sources):
        for sink in range(sinks):
            if paths[source, sink] >= 0:
                starts[source] = min(starts[source], ends[sink] - paths[source, sink])
    via_sink, via_source, queue = (np.empty(sources, np.int64), np.empty(sinks, np.int64), np.empty(sources, np.int64))
    for root in range(sources):
        while supply[root] > tiny:
            found, reached = _find_sink(paths, flow, starts, ends, demand, tiny, root, via_sink, via_source, queue)
            if found != NONE:
                _ship(flow, supply, demand, root, found, via_sink, via_source)
            elif not _delay(paths, starts, ends, queue[:reached], via_source):
                break
    return starts


@leaf
def _find_sink(
    paths: Ints, flow: Floats, starts: Ints, ends: Ints, demand: Floats, tiny: float, root: int,
    via_sink: Ints, via_source: Ints, queue: Ints,
) -> tuple[int, int]:  # fmt: skip
    """Search from `root`, forwards over tight paths and backwards over flows, for a sink with demand left."""
    for source in range(len(via_sink)):
        via_sink[source] = NONE
    for sink in range(len(via_source)):
        via_source[sink] = NONE
    queue[0], done, reached = root, 0, 1
    while done < reached:
        source, done = queue[done], done + 1
        for sink in range(len(ends)):
            if via_source[sink] == NONE and ends[sink] - starts[source] == paths[source, sink]:
                via_source[sink] = source
                if demand[sink] > tiny:
                    return sink, reached
                for other in range(len(starts)):
                    if other != root and via_sink[other] == NONE and flow[other, sink] > tiny:
                        via_sink[other], queue[reached] = sink, other
                        reached += 1
    return NONE, reached


@leaf
def _ship(flow: Floats, supply: Floats, demand: Floats, root: int, sink: int, via_sink: Ints, via_source: Ints) -> None:
    amount, source = min(supply[root], demand[sink]), via_source[sink]
    while source != root:
        amount, source = min(amount, flow[source, via_sink[source]]), via_source[via_sink[source]]
    supply[root] -= amount
    demand[sink] -= amount
    while True:
        source = via_source[sink]
        flow[source, sink] += amount
        if source == root:
            return
        sink = via_sink[source]
        flow[source, sink] -= amount


@leaf
def _delay(paths: Ints, starts: Ints, ends: Ints, reached: Ints, via_source: Ints) -> bool:
    """Delay all that the search reached until another path is tight. False if none ever would be."""
    delay = FAR
    for source in reached:
        for sink in range(len(ends)):
            if via_source[sink] == NONE and paths[source, sink] >= 0:
                delay = min(delay, ends[sink] - starts[source] - paths[source, sink])
    if delay == FAR:
        return False
    for source in reached:
        starts[source] += delay
    for sink in range(len(ends)):
        if via_source[sink] != NONE:
            ends[sink] += delay
    return True
