"""Timing and pricing a move that has been made, from what it changes alone."""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import NONE, Prices, Records
from fjsp.model.plant import QUEUED, Plant
from fjsp.solvers.compiled import index, inline, routine
from fjsp.solvers.core.delays import Delays, choose_starts, find_latest_starts
from fjsp.solvers.core.graph import Graph, first_on, last_on
from fjsp.solvers.core.open_time import open_start_of, open_time
from fjsp.solvers.core.price import lateness_at, shift_at, switched_on
from fjsp.solvers.core.rules import calendar_of
from fjsp.solvers.core.steps import touched
from fjsp.solvers.core.timing import Timing, makespan_of, mark_followers, mark_stale, next_stale, retime
from fjsp.solvers.memetic.annealing.stakes import overrun, own_change

# How a solution is priced: at its earliest starts, with machines switched on late, or with all its best delays.
AS_TIMED, SWITCHED_ON_LATE, DELAYED = range(3)


class Growth(NamedTuple):
    late: float  # infinite if a pin is missed
    shift: int


@inline
def follow(
    plant: Plant, graph: Graph, timing: Timing, stakes: Records, steps: Records, count: int, most: float
) -> tuple[int, bool]:
    """Time all that the steps move. Returns the rows of the log, and whether it got to the end.

    A late job ends no sooner than its old critical path now takes. It gives up once those paths cost over `most`.
    """
    low, high = _mark_touched(plant, graph, timing, steps, count)
    rows = 0
    least = 0.0
    is_past_the_move = False
    rank = next_stale(timing, low)
    while rank != NONE:
        op = graph.order[index(rank)]
        if rank > high and not is_past_the_move:
            is_past_the_move = True
            for row in range(rows):
                least += own_change(stakes, timing.log[row].op)
        stake = stakes[index(op)]
        if retime(plant, graph, timing, op, rows):
            stake.growth = timing.nodes[index(op)].open_end - timing.log[index(rows)].open_end
            rows += 1
        if is_past_the_move:
            least += own_change(stakes, op)
            if max(least, min(least, 0.0) + overrun(stake, stake.growth)) > most:
                return rows, False
        rank = next_stale(timing, rank)
    return rows, True


@inline
def _mark_touched(plant: Plant, graph: Graph, timing: Timing, steps: Records, count: int) -> tuple[int, int]:
    """Returns the least and the most rank of the operations that follow another now."""
    low = len(graph.order)
    high = 0
    for at in range(3 * count):
        op = touched(steps, at)
        if op != len(graph.order):
            mark_stale(graph, timing, op)
            low = min(low, graph.rank[index(op)])
            high = max(high, graph.rank[index(op)])
    for row in range(count):  # from another machine the part has another way to go
        mark_followers(plant, graph, timing, steps[row].op)
    return low, high


@inline
def felt_lateness(plant: Plant, op: int, end: int, ramp: float) -> float:
    """A job that misses Friday by a minute is a weekend late. Such a cliff gives no hint of how near its edge is.

    So the closed hours after the due date count only by degrees, and in full once the job is `ramp` late in open time.
    """
    operation = plant.operations[index(op)]
    late = lateness_at(operation, end)
    if not (late and ramp):
        return late
    option = operation.first_option
    if operation.stop_predecessor - operation.first_predecessor > 1 and plant.resources[QUEUED, index(option)] == NONE:
        # The join of a job's last operations never closes, but they do.
        option = plant.operations[index(plant.predecessors[index(operation.first_predecessor)])].first_option
    calendar = calendar_of(plant, option)
    due = max(0, operation.due)
    in_open_time = open_time(plant, calendar, end) - open_time(plant, calendar, due)
    closed = end - due - in_open_time
    return late - operation.weight * closed * max(0.0, 1 - max(1, in_open_time) / ramp)


@inline
def growth_of(plant: Plant, timing: Timing, stakes: Records, rows: int, ramp: float) -> Growth:
    late = 0.0
    shift = 0
    for row in range(rows):
        old = timing.log[row]
        node = timing.nodes[index(old.op)]
        operation = plant.operations[index(old.op)]
        if operation.pin != NONE and node.start != operation.pin:
            return Growth(np.inf, 0)
        late += felt_lateness(plant, old.op, node.end, ramp) - felt_lateness(plant, old.op, old.end, ramp)
        late += stakes[index(old.op)].pull * stakes[index(old.op)].growth
        shift += shift_at(operation, node.start) - shift_at(operation, old.start)
    return Growth(late, shift)


@inline
def clear_growth(timing: Timing, stakes: Records, rows: int) -> None:
    for row in range(rows):
        stakes[index(timing.log[row].op)].growth = 0


@inline
def busy_saving(plant: Plant, prices: Prices, option: int) -> float:
    """The idling that an option's work takes the place of."""
    choice = plant.options[index(option)]
    return prices.idle[index(choice.machine)] * choice.duration


@inline
def cost_of_being_on(plant: Plant, prices: Prices, graph: Graph, nodes: Records, delays: Delays, late: bool) -> float:
    """As if the machines idled all the time that they are on. If `late`, each switches on at its latest start."""
    cost = 0.0
    for machine in range(len(plant.machines)):
        first = first_on(graph, machine)
        if prices.idle[machine] and first != len(graph.order):
            node = nodes[index(first)]
            open_start = delays.latest[index(first)].open_start if late else open_start_of(plant, node)
            off = nodes[index(last_on(graph, machine))].open_end
            cost += prices.idle[machine] * (off - switched_on(plant, node.option, open_start))
    return cost


@routine
def cost_with_delays(plant: Plant, prices: Prices, graph: Graph, nodes: Records, delays: Delays, way: int) -> float:
    """Of the machines' time on, of shifted starts, and of any later makespan."""
    find_latest_starts(plant, prices, graph, nodes, delays)
    if way == SWITCHED_ON_LATE:
        return cost_of_being_on(plant, prices, graph, nodes, delays, True)
    choose_starts(plant, prices, graph, nodes, delays)
    shift = 0
    for op in range(len(graph.order)):
        shift += shift_at(plant.operations[op], delays.nodes[op].start)
    later = makespan_of(plant, graph, delays.nodes) - makespan_of(plant, graph, nodes)
    cost = cost_of_being_on(plant, prices, graph, delays.nodes, delays, False)
    return cost + prices.shift * shift + prices.makespan * later
