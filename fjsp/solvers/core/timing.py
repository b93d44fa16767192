"""Starts and ends on the graph: each operation as early as its parts, its resources and the opening hours allow.

After a change, only the operations that it moves need to be timed anew. They are marked stale, and taken by rank.
"""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import NONE, Ints, Records, Timetable, copy_of, empty_records, record_type
from fjsp.model.plant import QUEUED, STAFFED, Plant
from fjsp.solvers.compiled import index, inline, leaf, lowest_bit, prefetch
from fjsp.solvers.core.graph import Graph, empty_graph, last_on, load
from fjsp.solvers.core.open_time import moment, open_time, start_at
from fjsp.solvers.core.rules import arrival, assign, empty_nodes, has_setups, is_setup, setup_between
from fjsp.solvers.core.setups import with_setups_in_place

CHANGE = record_type("op", "start", "end", "open_end")  # an operation, and the times that it had
AHEAD, _CACHED = 8, 2_000  # how far a pass looks ahead, and the operations that fit the cache anyway


class Timing(NamedTuple):
    nodes: Records
    stale: Ints  # a bit for each rank
    log: Records  # of changes, so that a move can be priced and taken back


class Sequencing(NamedTuple):
    """A solution without its times. Each resource serves its operations as they come in `order`."""

    option: Ints
    order: Ints


class Solution(NamedTuple):
    graph: Graph
    timing: Timing

    @property
    def timetable(self) -> Timetable:
        return timetable_of(self.timing.nodes)


def timetable_of(nodes: Records) -> Timetable:
    return Timetable(nodes["option"][:-1].copy(), nodes["start"][:-1].copy())


def solution_of(plant: Plant, option: Ints, order: Ints, not_before: Ints | int = 0) -> Solution:
    size = len(order)
    timing = Timing(empty_nodes(plant), np.zeros(size // 64 + 1, np.int64), empty_records(size, CHANGE))
    return reload(plant, Solution(empty_graph(plant), timing), option, order, not_before)


def reload(plant: Plant, solution: Solution, option: Ints, order: Ints, not_before: Ints | int = 0) -> Solution:
    """The same, into the arrays of another solution."""
    graph, timing = solution
    option, order = with_setups_in_place(plant, option, order)
    timing.nodes["option"][:-1] = option
    timing.nodes["not_before"][:-1] = not_before
    load(plant, graph, option, order)
    time_all(plant, graph, timing.nodes)
    return solution


def with_waits(plant: Plant, solution: Solution, not_before: Ints | int) -> Solution:
    """A copy that is timed with other times to wait for. It shares the graph."""
    nodes = copy_of(solution.timing.nodes)
    nodes["not_before"][:-1] = not_before
    time_all(plant, solution.graph, nodes)
    return Solution(solution.graph, solution.timing._replace(nodes=nodes))


@leaf
def time_all(plant: Plant, graph: Graph, nodes: Records) -> None:
    for op in range(len(graph.order)):
        assign(plant, nodes, op, nodes[op].option)
    for rank in range(len(graph.order)):
        op = graph.order[rank]
        fetch(plant, graph, nodes, rank + AHEAD)
        if has_setups(plant):
            renew_setup(plant, graph, nodes, op)
        time_one(plant, graph, nodes, op)


@inline
def fetch(plant: Plant, graph: Graph, nodes: Records, rank: int) -> None:
    """In a large plant, a pass by rank would spend most of its time waiting for memory."""
    if len(graph.order) > _CACHED and 0 <= rank < len(graph.order):
        prefetch(nodes, graph.order[index(rank)])
        prefetch(plant.operations, graph.order[index(rank)])


@inline
def time_one(plant: Plant, graph: Graph, nodes: Records, op: int) -> None:
    """All that the operation waits for must be timed already."""
    node = nodes[index(op)]
    ready = max(node.not_before, arrival(plant, nodes, op, node)[0])
    for kind in range(QUEUED + 1, len(graph.before)):
        ready = max(ready, nodes[index(graph.before[kind, index(op)])].end)
    set_up = machine_free(plant, nodes, node.machine, graph.before[QUEUED, index(op)]) + node.setup
    # As a rule it lies in the same open span as last time, which spares a search of the opening hours.
    start = max(ready, set_up + node.offset)
    if node.opens <= start and start + node.duration < node.closes:
        node.start = start
        node.end = start + node.duration
        node.open_end = node.end - node.offset
        return
    open_start = max(set_up, open_time(plant, node.machine, ready))
    if node.calendar != node.machine:
        start_at(plant, node, open_time(plant, node.calendar, moment(plant, node.machine, open_start).time))
        return
    begins = start_at(plant, node, open_start)
    node.opens = begins.opens
    node.closes = begins.closes
    node.offset = begins.time - open_start


@inline
def machine_free(plant: Plant, nodes: Records, machine: int, before: int) -> int:
    """In open time: when the machine is free of this operation or, after "no operation", of the fixed work."""
    if before == len(nodes) - 1:
        return plant.machines[index(machine)].open_ready
    return nodes[index(before)].open_end


@inline
def setup_after(plant: Plant, nodes: Records, before: int, option: int) -> int:
    """The set-up that the option needs after this operation, or after "no operation"."""
    return setup_between(plant, NONE if before == len(nodes) - 1 else nodes[index(before)].option, option)


@inline
def renew_setup(plant: Plant, graph: Graph, nodes: Records, op: int) -> int:
    """After its place changed. Returns how much longer the set-up is."""
    node = nodes[index(op)]
    before = graph.before[QUEUED, index(op)]
    if plant.workers and is_setup(plant, op):
        return _renew_length(plant, graph, nodes, op)
    old = node.setup
    node.setup = 0 if plant.workers and is_setup(plant, before) else setup_after(plant, nodes, before, node.option)
    return node.setup - old


@inline
def _renew_length(plant: Plant, graph: Graph, nodes: Records, setup: int) -> int:
    node = nodes[index(setup)]
    old = node.duration
    node.duration = 0
    if graph.resource[QUEUED, index(setup)] != NONE:
        node.duration = setup_after(plant, nodes, graph.before[QUEUED, index(setup)], nodes[index(setup + 1)].option)
    return node.duration - old


@inline
def held_up_by_worker(plant: Plant, graph: Graph, nodes: Records, op: int, ready: int) -> bool:
    """Whether its worker is free last, and later than it is otherwise `ready`."""
    node = nodes[index(op)]
    before = graph.before[STAFFED, index(op)]
    free = nodes[index(before)].end
    if before == len(graph.order) or free <= ready or before == graph.before[QUEUED, index(op)]:
        return False
    set_up = machine_free(plant, nodes, node.machine, graph.before[QUEUED, index(op)]) + node.setup
    return open_time(plant, node.machine, free) > set_up


@inline
def makespan_of(plant: Plant, graph: Graph, nodes: Records) -> int:
    makespan = plant.fixed_end
    for machine in range(len(plant.machines)):
        node = nodes[index(last_on(graph, machine))]
        makespan = max(makespan, node.end + node.tail)
    for op in graph.exits:
        node = nodes[index(op)]
        makespan = max(makespan, node.end + node.tail)
    return makespan


@inline
def mark_stale(graph: Graph, timing: Timing, op: int) -> None:
    if op != len(graph.order):
        rank = graph.rank[index(op)]
        timing.stale[index(rank >> 6)] |= 1 << (rank & 63)


@inline
def mark_followers(plant: Plant, graph: Graph, timing: Timing, op: int) -> None:
    operation = plant.operations[index(op)]
    for arc in range(operation.first_successor, operation.stop_successor):
        mark_stale(graph, timing, plant.successors[index(arc)])
    for kind in range(len(graph.after)):
        mark_stale(graph, timing, graph.after[kind, index(op)])


@inline
def next_stale(timing: Timing, rank: int) -> int:
    """The lowest stale rank, which is no lower than this one, or NONE. It is stale no longer."""
    word = rank >> 6
    while word < len(timing.stale):
        bits = timing.stale[index(word)]
        if bits:
            timing.stale[index(word)] = bits & (bits - 1)
            return 64 * word + lowest_bit(bits)
        word += 1
    return NONE


@inline
def retime(plant: Plant, graph: Graph, timing: Timing, op: int, row: int) -> bool:
    """Time the operation anew, with its old times in this row of the log. Returns whether they changed."""
    node = timing.nodes[index(op)]
    change = timing.log[index(row)]
    change.op = op
    change.start = node.start
    change.end = node.end
    change.open_end = node.open_end
    time_one(plant, graph, timing.nodes, op)
    ends_otherwise = (node.end != change.end) | (node.open_end != change.open_end)
    if ends_otherwise:
        mark_followers(plant, graph, timing, op)
    return ends_otherwise | (node.start != change.start)


@inline
def take_back(timing: Timing, rows: int) -> None:
    """Restore the times in the log, and forget what is still stale."""
    for row in range(rows):
        change = timing.log[row]
        node = timing.nodes[index(change.op)]
        node.start = change.start
        node.end = change.end
        node.open_end = change.open_end
    for word in range(len(timing.stale)):
        timing.stale[word] = 0
