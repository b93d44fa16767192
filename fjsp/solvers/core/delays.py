"""Delays that cost nothing and save something: a machine switches on later, and work waits for its old start."""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import FAR, NONE, Ints, Prices, Record, Records, Timetable, empty_records, record_type
from fjsp.model.plant import QUEUED, Plant
from fjsp.solvers.compiled import index, inline, leaf, routine
from fjsp.solvers.core.graph import Graph
from fjsp.solvers.core.open_time import end_from, moment, open_time
from fjsp.solvers.core.orders import as_timed
from fjsp.solvers.core.rules import empty_nodes, is_setup, lag
from fjsp.solvers.core.setups import set_up_late
from fjsp.solvers.core.timing import AHEAD, Solution, fetch, makespan_of, time_one

LATEST = record_type("start", "open_start")


class Delays(NamedTuple):
    # By machine: 1 if it may stop later, where that lets others start later. One more, at the end, for the makespan.
    loose: Ints
    latest: Records
    nodes: Records  # with the delays


def empty_delays(plant: Plant) -> Delays:
    nodes = empty_nodes(plant)
    return Delays(np.zeros(len(plant.machines) + 1, np.int64), empty_records(len(nodes), LATEST), nodes)


def delayed(plant: Plant, prices: Prices, solution: Solution, loose: Ints | int = 0) -> Delays:
    delays = empty_delays(plant)
    delays.loose[:] = loose
    find_latest_starts(plant, prices, solution.graph, solution.timing.nodes, delays)
    choose_starts(plant, prices, solution.graph, solution.timing.nodes, delays)
    return delays


def set_up_late_in(plant: Plant, table: Timetable) -> Timetable:
    """With the same starts of work, and each setter's set-ups as late as those allow."""
    if not plant.has_setters:
        return table
    solution = as_timed(plant, table)
    set_up_late(plant, solution.graph, solution.timing.nodes)
    return solution.timetable


@leaf
def find_latest_starts(plant: Plant, prices: Prices, graph: Graph, nodes: Records, delays: Delays) -> None:
    """The makespan stays, no job becomes later, and no machine that pays for idling stops later."""
    none = len(graph.order)
    latest = delays.latest
    latest[none].start = FAR
    limit = makespan_of(plant, graph, nodes)
    if delays.loose[-1]:
        limit = max(limit, _end_of_old_starts(plant, nodes))
    for rank in range(none - 1, -1, -1):
        fetch(plant, graph, nodes, rank - AHEAD)
        op = graph.order[index(rank)]
        node = nodes[index(op)]
        after = graph.after[QUEUED, index(op)]
        end = min(limit - node.tail, _latest_end(plant, graph, nodes, latest, op))
        if after == none and prices.idle[index(node.machine)] > 0 and not delays.loose[index(node.machine)]:
            end = min(end, node.end)
        # Work of no time needs an open moment, as if it took one step.
        extra = 1 if node.duration == 0 else 0
        open_end = open_time(plant, node.machine, end + extra) - extra
        if after != none:
            open_end = min(open_end, latest[index(after)].open_start - nodes[index(after)].setup)
        if plant.operations[index(op)].pin != NONE:
            open_end = node.open_end
        own = latest[index(op)]
        own.open_start = open_end - node.duration
        if node.calendar != node.machine:
            own.open_start = _latest_with_worker(plant, node, open_end)
        own.start = moment(plant, node.machine, own.open_start).time


@routine
def _latest_with_worker(plant: Plant, node: Record, open_end: int) -> int:
    """The latest start from which it ends by then. Both are in its machine's open time."""
    extra = 1 if node.duration == 0 else 0
    worked = open_time(plant, node.calendar, moment(plant, node.machine, open_end).time + extra) - extra
    return open_time(plant, node.machine, moment(plant, node.calendar, worked - node.duration).time)


@inline
def _latest_end(plant: Plant, graph: Graph, nodes: Records, latest: Records, op: int) -> int:
    """By its due date, its successors, and the next on each further resource."""
    node = nodes[index(op)]
    operation = plant.operations[index(op)]
    end = max(operation.due, node.end) if operation.weight else FAR
    for arc in range(operation.first_successor, operation.stop_successor):
        successor = index(plant.successors[index(arc)])
        end = min(end, latest[successor].start - lag(plant, node, nodes[successor]))
    for kind in range(QUEUED + 1, len(graph.after)):
        end = min(end, latest[index(graph.after[kind, index(op)])].start)
    return end


@inline
def _end_of_old_starts(plant: Plant, nodes: Records) -> int:
    """The makespan if all work started as in the old plan."""
    makespan = 0
    for op in range(len(plant.operations)):
        node = nodes[op]
        operation = plant.operations[op]
        if operation.old_machine != NONE:
            open_start = open_time(plant, node.calendar, max(0, operation.old_start))
            makespan = max(makespan, end_from(plant, node.calendar, open_start, node.duration) + node.tail)
    return makespan


@leaf
def choose_starts(plant: Plant, prices: Prices, graph: Graph, nodes: Records, delays: Delays) -> None:
    """Up to the latest starts: a machine switches on as late as it may, and other work starts near its old start."""
    none = len(graph.order)
    for rank in range(none):
        op = graph.order[rank]
        operation = plant.operations[index(op)]
        machine = nodes[index(op)].machine
        latest = delays.latest[index(op)].start
        wish = 0
        if operation.old_machine != NONE:
            wish = _nearest_open(plant, nodes[index(op)].calendar, max(0, min(operation.old_start, latest)))
        switches_on = graph.before[QUEUED, index(op)] == none and plant.machines[index(machine)].idled == NONE
        would_shift = wish or (plant.workers and is_setup(plant, op) and plant.operations[op + 1].old_start > 0)
        if switches_on and prices.idle[index(machine)] > (prices.shift if would_shift else 0.0):
            wish = latest
        delays.nodes[index(op)] = nodes[index(op)]
        delays.nodes[index(op)].not_before = max(wish, operation.pin)
        time_one(plant, graph, delays.nodes, op)
    if plant.workers:
        set_up_late(plant, graph, delays.nodes)


@inline
def _nearest_open(plant: Plant, calendar: int, time: int) -> int:
    worked = open_time(plant, calendar, time)
    after = moment(plant, calendar, worked).time
    if after == time or worked == 0:
        return after
    before = moment(plant, calendar, worked - 1).time
    return before if time - before < after - time else after
