"""The disjunctive graph of a solution, with heads and tails kept up to date across moves."""

from typing import NamedTuple

import numpy as np

from fjsp.model.tasks import Ints, Tasks
from fjsp.solvers.compiled import index, inline, kernel, leaf


class Graph(NamedTuple):
    """Arrays by operation have one more slot, for "no operation", whose time, end and tail are 0."""

    option: Ints
    machine: Ints
    time: Ints
    release: Ints  # when both the job and the machine are first free
    rest: Ints  # in a slab of a larger shop: the longest path that follows it outside, by its job or its machine
    job_before: Ints
    job_after: Ints
    before: Ints  # on the machine
    after: Ints
    end: Ints  # the earliest end
    tail: Ints  # the longest path from the operation's start to the end of all work
    order: Ints  # the operations in a topological order
    rank: Ints  # the inverse of `order`
    queue: Ints  # machine m runs queue[first[m]:stop[m]], and has "no operation" on both sides
    first: Ints
    stop: Ints
    slot: Ints  # where each operation stands in `queue`
    marks: Ints  # scratch, all 0 between calls
    spare: Ints  # scratch
    job_tail: Ints  # the two parts of `rest`: by operation, and by machine
    machine_tail: Ints
    exits: Ints  # the operations whose job goes on outside


def empty_graph(tasks: Tasks, job_tail: Ints | None = None, machine_tail: Ints | None = None) -> Graph:
    size = len(tasks.job)
    room = np.bincount(tasks.machine, minlength=len(tasks.machine_ready)) + 1
    arrays = {name: np.zeros(size + 1, np.int64) for name in Graph._fields}
    arrays["job_before"], arrays["job_after"] = np.arange(-1, size), np.arange(1, size + 2)
    arrays["job_before"][tasks.first_op] = arrays["job_after"][tasks.first_op - 1] = size
    arrays["order"], arrays["queue"] = np.zeros(size, np.int64), np.full(room.sum() + 1, size)
    arrays["first"], arrays["stop"] = np.cumsum(room) - room + 1, np.zeros(len(room), np.int64)
    arrays["job_tail"][tasks.first_op[1:] - 1] = 0 if job_tail is None else job_tail
    arrays["machine_tail"] = np.zeros_like(room) if machine_tail is None else machine_tail
    return Graph(**arrays)._replace(exits=np.flatnonzero(arrays["job_tail"]))


@inline
def _assign(tasks: Tasks, g: Graph, op: int, option: int) -> None:
    machine = tasks.machine[option]
    g.option[op], g.machine[op], g.time[op] = option, machine, tasks.duration[option]
    g.release[op] = max(tasks.job_ready[tasks.job[op]], tasks.machine_ready[machine])
    g.rest[op] = max(g.job_tail[op], g.machine_tail[machine])


@leaf
def load(tasks: Tasks, g: Graph, option: Ints, order: Ints) -> None:
    """Each machine runs its operations as they come in `order`."""
    none = len(order)
    for machine in range(len(g.first)):
        g.stop[machine] = g.first[machine]
    for rank, op in enumerate(order):
        _assign(tasks, g, op, option[op])
        slot = g.stop[g.machine[op]]
        g.order[rank], g.rank[op], g.queue[slot], g.slot[op] = op, rank, op, slot
        g.before[op], g.after[op] = g.queue[slot - 1], none
        g.after[g.before[op]] = op
        g.stop[g.machine[op]] = slot + 1
    for machine in range(len(g.first)):
        g.queue[g.stop[machine]] = none
    update_ends(g, 0)
    update_tails(g, none - 1)


@inline
def update_ends(g: Graph, low: int) -> None:
    end = g.end
    for rank in range(index(low), index(len(g.order))):
        op = index(g.order[rank])
        end[op] = max(g.release[op], end[index(g.job_before[op])], end[index(g.before[op])]) + g.time[op]


@inline
def update_tails(g: Graph, high: int) -> None:
    tail = g.tail
    for rank in range(high, -1, -1):
        op = index(g.order[index(rank)])
        tail[op] = max(g.rest[op], tail[index(g.job_after[op])], tail[index(g.after[op])]) + g.time[op]


@inline
def last_end(g: Graph) -> int:
    latest = 0
    for machine in range(len(g.stop)):
        last = index(g.queue[index(g.stop[machine] - 1)])
        latest = max(latest, g.end[last] + g.rest[last])
    for op in g.exits:
        latest = max(latest, g.end[index(op)] + g.rest[index(op)])
    return latest


@inline
def job_rest(g: Graph, op: int) -> int:
    """The longest path after the operation, other than through the next on its machine."""
    return max(g.tail[index(g.job_after[index(op)])], g.rest[index(op)])


@inline
def cannot_reach(g: Graph, source: int, target: int) -> bool:
    """True only if no path leads from `source` to `target`. A move that needs none makes no cycle."""
    none = len(g.order)
    if source == none or target == none:
        return True
    return source != target and (
        g.rank[target] < g.rank[source]
        or g.end[target] - g.time[target] < g.end[source]
        or g.tail[target] > g.tail[source] - g.time[source]
    )


@inline
def window(g: Graph, machine: int, ready: int, rest: int) -> tuple[int, int]:
    """The slots that hold the best insertion (Mastrolilli and Gambardella's k-insertion).

    One bound is the first operation to end after `ready`, and the other the first whose tail is within `rest`.
    """
    low, high = g.first[machine], g.stop[machine]
    while low < high:
        middle = (low + high) >> 1
        if g.end[index(g.queue[index(middle)])] <= ready:
            low = middle + 1
        else:
            high = middle
    other = low
    while g.tail[index(g.queue[index(other)])] > rest:
        other += 1
    while other > g.first[machine] and g.tail[index(g.queue[index(other - 1)])] <= rest:
        other -= 1
    return min(low, other), max(low, other)


@inline
def move(tasks: Tasks, g: Graph, op: int, option: int, behind: int) -> tuple[int, int]:
    """Put `op` on the option's machine, just behind another operation or first. It must make no cycle.

    Returns the rank from which ends are stale, and the rank from which tails are.
    """
    none, was_before, was_after = len(g.order), g.before[op], g.after[op]
    g.after[was_before], g.before[was_after] = was_after, was_before
    machine, slot = tasks.machine[option], g.slot[op]
    place = g.first[machine] if behind == none else g.slot[behind] + 1
    if machine == g.machine[op]:
        place -= place > slot
        _slide(g, slot, place)
    else:
        _slide(g, slot, g.stop[g.machine[op]])
        g.stop[g.machine[op]] -= 1
        g.stop[machine] += 1
        _slide(g, g.stop[machine], place)
    _assign(tasks, g, op, option)
    ahead = g.queue[place + 1]
    g.queue[place], g.slot[op], g.before[op], g.after[op] = op, place, behind, ahead
    g.after[behind], g.before[ahead] = op, op
    if behind != none and g.rank[behind] > g.rank[op]:
        _reorder(g, behind, op)
    elif ahead != none and g.rank[ahead] < g.rank[op]:
        _reorder(g, op, ahead)
    low = high = g.rank[op]
    if was_after != none:
        low = min(low, g.rank[was_after])
    if was_before != none:
        high = max(high, g.rank[was_before])
    return low, high


@inline
def _slide(g: Graph, hole: int, place: int) -> None:
    """Shift the slots in between, so that the hole in a queue comes to stand at `place`."""
    way = 1 if place > hole else -1
    for slot in range(hole, place, way):
        g.queue[index(slot)] = op = g.queue[index(slot + way)]
        g.slot[index(op)] = slot


@inline
def _reorder(g: Graph, source: int, target: int) -> None:
    """Mend the order for a new arc that points backwards: what `target` leads to goes behind `source`."""
    place, count = g.rank[target], 0
    for rank in range(g.rank[target], g.rank[source] + 1):
        op = g.order[rank]
        if op == target or g.marks[g.job_before[op]] or g.marks[g.before[op]]:
            g.marks[op], g.spare[count] = 1, op
            count += 1
        else:
            g.order[place], g.rank[op] = op, place
            place += 1
    for at in range(count):
        op = g.spare[at]
        g.order[place + at], g.rank[op], g.marks[op] = op, place + at, 0


@inline
def copy(source: Ints, target: Ints) -> None:
    for at in range(min(len(source), len(target))):
        target[at] = source[at]


@kernel
def successors(tasks: Tasks, option: Ints, order: Ints) -> Ints:
    """For each operation, the next on its machine, or −1 − the machine. Equal solutions have equal arrays."""
    following, result = -1 - np.arange(len(tasks.machine_ready)), np.empty(len(order), np.int64)
    for op in order[::-1]:
        machine = tasks.machine[option[op]]
        result[op], following[machine] = following[machine], op
    return result
