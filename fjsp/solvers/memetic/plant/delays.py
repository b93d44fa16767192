"""Delays that cost nothing and save something: a machine switches on later, and work waits for its old start."""

from fjsp.model.plant import Plant
from fjsp.model.problem import Prices
from fjsp.model.tasks import NONE, Ints, Tasks
from fjsp.solvers.compiled import inline, leaf
from fjsp.solvers.memetic.graph import Graph, last_end
from fjsp.solvers.memetic.plant.times import Times, earliest
from fjsp.solvers.plant.open_time import start_and_end, work_before
from fjsp.solvers.plant.pricing import switched_on

LATEST, START, END, WORK = range(4)  # the rows of the scratch array


@inline
def _latest_starts(
    tasks: Tasks, plant: Plant, prices: Prices, g: Graph, t: Times, loose: Ints, limit: int, latest: Ints
) -> None:
    """Nothing ends after `limit`, no job becomes later, and no machine that pays for idling stops later."""
    none = len(g.order)
    latest[none] = limit
    for rank in range(none - 1, -1, -1):
        op = g.order[rank]
        machine, after, due = g.machine[op], g.after[op], latest[g.job_after[op]]
        if plant.weight[op]:
            due = min(due, max(plant.due[op], g.end[op]))
        if after == none and prices.idle[machine] > 0 and not loose[machine]:
            due = min(due, g.end[op])
        work = work_before(plant, machine, due + (g.time[op] == 0)) - max(1, g.time[op])
        if after != none:
            work = min(work, work_before(plant, machine, latest[after]) - t.setup[after] - g.time[op])
        latest[op] = start_and_end(plant, machine, work, 0)[0] if plant.pin[op] == NONE else plant.pin[op]


@inline
def _settle(tasks: Tasks, plant: Plant, prices: Prices, g: Graph, t: Times, notes: Ints) -> None:
    none, latest, starts, ends, works = len(g.order), notes[LATEST], notes[START], notes[END], notes[WORK]
    ends[none] = 0
    for op in g.order:
        machine, wish = g.machine[op], 0
        if tasks.old_machine[op] != NONE:
            wish = _nearest_open(plant, machine, max(0, min(tasks.old_start[op], latest[op])))
        if g.before[op] == none and tasks.idled[machine] == NONE and prices.idle[machine] > prices.shift * (wish > 0):
            wish = latest[op]
        ready = max(g.release[op], plant.pin[op], wish, ends[g.job_before[op]])
        starts[op], ends[op], works[op] = earliest(tasks, plant, g, t, op, ready, works[g.before[op]])


@inline
def _nearest_open(plant: Plant, machine: int, time: int) -> int:
    work = work_before(plant, machine, time)
    after = start_and_end(plant, machine, work, 0)[0]
    before = start_and_end(plant, machine, work - 1, 0)[0] if after > time and work else after
    return before if time - before < after - time else after


@leaf
def delay(tasks: Tasks, plant: Plant, prices: Prices, g: Graph, t: Times, loose: Ints, notes: Ints) -> float:
    """Choose starts, into `notes`. Returns the cost of idling, of shifted starts, and of any later makespan.

    A machine that is `loose` may stop later, where that lets others start later. The last flag is the makespan's.
    """
    none, makespan = len(g.order), max(last_end(g), tasks.floor)
    limit = makespan
    for op in range(none if loose[-1] else 0):
        if tasks.old_machine[op] != NONE:
            work = work_before(plant, g.machine[op], max(0, tasks.old_start[op]))
            limit = max(limit, start_and_end(plant, g.machine[op], work, g.time[op])[1])
    _latest_starts(tasks, plant, prices, g, t, loose, limit, notes[LATEST])
    _settle(tasks, plant, prices, g, t, notes)
    cost, starts, ends, last = 0.0, notes[START], notes[END], makespan
    for op in range(none):
        cost += prices.shift * abs(starts[op] - tasks.old_start[op]) * (tasks.old_machine[op] != NONE)
        machine, last = g.machine[op], max(last, ends[op])
        if prices.idle[machine]:
            idle = notes[WORK, op] if g.after[op] == none else 0
            idle -= switched_on(tasks, plant, g.option[op], starts[op]) if g.before[op] == none else 0
            cost += prices.idle[machine] * (idle - g.time[op])
    return cost + prices.makespan * (last - makespan)
