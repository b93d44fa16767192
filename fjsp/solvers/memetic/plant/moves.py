"""The annealer's moves: an operation to another place, or two that trade machines."""

from numpy.random import Generator

from fjsp.model.plant import Plant
from fjsp.model.tasks import NONE, Ints, Tasks
from fjsp.solvers.compiled import index, inline
from fjsp.solvers.memetic.graph import Graph, move
from fjsp.solvers.memetic.plant.times import Times, mark, renew_setup
from fjsp.solvers.paper.population import below

MOST_STEPS = 2
# A move is a list of steps. Each has an operation, its new option and the operation to go behind. Making the step
# leaves the old two in their place, with the operation's old wait, and who followed it then and now.
OP, OPTION, BEHIND, WAIT, LEFT, AHEAD = range(6)
ELSEWHERE, TRADE, TO_FAMILY, HOME = 0.35, 0.4, 0.15, 0.3  # chances
HEAD, GATE = 1, 2  # bits of `Plant.frozen`: it stays at the head of its machine's queue and, in a slab, at the end


@inline
def _reaches(g: Graph, source: int, target: int) -> bool:
    """Whether a path leads from one to the other."""
    none = len(g.order)
    if source == none or target == none or g.rank[source] > g.rank[target]:
        return False
    g.marks[source], g.spare[0], count = 1, source, 1
    for rank in range(g.rank[source] + 1, g.rank[target] + 1):
        op = index(g.order[index(rank)])
        if g.marks[index(g.job_before[op])] | g.marks[index(g.before[op])]:
            g.marks[op], g.spare[count] = 1, op
            count += 1
    found = g.marks[target] > 0
    for at in range(count):
        g.marks[g.spare[at]] = 0
    return found


@inline
def make(tasks: Tasks, plant: Plant, g: Graph, t: Times, steps: Ints, count: int) -> int:
    """Make the steps, but none that makes a cycle or passes frozen work. Returns how many are left."""
    none, made = len(g.order), 0
    for row in range(count):
        op, option, behind = steps[row, OP], steps[row, OPTION], steps[row, BEHIND]
        machine = tasks.machine[option]
        ahead = g.queue[g.first[machine]] if behind == none else g.after[behind]
        if op in (behind, ahead) or plant.frozen[op] or (ahead != none and plant.frozen[ahead] & HEAD):
            continue
        if behind != none and plant.frozen[behind] & GATE:
            continue
        if _reaches(g, g.job_after[op], behind) or _reaches(g, ahead, g.job_before[op]):
            continue
        steps[made, OP], steps[made, OPTION], steps[made, BEHIND] = op, g.option[op], g.before[op]
        steps[made, WAIT], steps[made, LEFT], steps[made, AHEAD] = t.wait[op], g.after[op], ahead
        t.closes[op] *= option == g.option[op]
        move(tasks, g, op, option, behind)
        made += 1
    return made


@inline
def mark_steps(tasks: Tasks, plant: Plant, g: Graph, t: Times, steps: Ints, count: int) -> tuple[int, int, int]:
    """Mark what the steps touched. Returns how much longer the set-ups are, and the least and most rank marked."""
    longer, low, high = 0, len(g.order), 0
    for at in range(3 * count):
        op = steps[at // 3, (OP, LEFT, AHEAD)[at % 3]]
        if op != len(g.order):
            longer += renew_setup(tasks, plant, g, t, op)
            low, high = min(low, g.rank[op]), max(high, g.rank[op])
            mark(g, t, op)
    return longer, low, high


@inline
def undo(tasks: Tasks, plant: Plant, g: Graph, t: Times, steps: Ints, count: int) -> None:
    for row in range(count - 1, -1, -1):
        op = steps[row, OP]
        t.closes[op] *= steps[row, OPTION] == g.option[op]
        t.wait[op] = steps[row, WAIT]
        move(tasks, g, op, steps[row, OPTION], steps[row, BEHIND])
    for at in range(3 * count):
        renew_setup(tasks, plant, g, t, steps[at // 3, (OP, LEFT, AHEAD)[at % 3]])


@inline
def _step(steps: Ints, row: int, op: int, option: int, behind: int) -> int:
    steps[row, OP], steps[row, OPTION], steps[row, BEHIND] = op, option, behind
    return row + 1


@inline
def _slot_at(g: Graph, t: Times, machine: int, time: int) -> int:
    """The first slot whose operation is not half done by then."""
    low, high = g.first[machine], g.stop[machine]
    while low < high:
        middle = (low + high) >> 1
        op = g.queue[middle]
        low, high = (middle + 1, high) if t.start[op] + g.end[op] < 2 * time else (low, middle)
    return low


@inline
def _distance(rng: Generator) -> int:
    """Mostly 1, and now and then far."""
    return int(0.4 + 0.6 / (0.02 + 0.98 * rng.random()) + 1e-9)


@inline
def _beside_family(plant: Plant, g: Graph, op: int, option: int, machine: int, slot: int, way: int) -> int:
    """The nearest slot, that way, beside an operation of the same family."""
    at = slot if way > 0 else slot - 1
    for _ in range(30):
        if not g.first[machine] <= at < g.stop[machine]:
            break
        if g.queue[at] != op and plant.column[g.option[g.queue[at]]] == plant.column[option]:
            return at if way > 0 else at + 1
        at += way
    return slot


@inline
def propose(
    tasks: Tasks, plant: Plant, g: Graph, t: Times, steps: Ints, op: int, way: int, homing: bool, rng: Generator
) -> int:
    """Move `op` sooner (−1) or later (1), or to another machine. Returns the number of steps."""
    chance, own, machine, own_slot = rng.random(), g.option[op], g.machine[op], g.slot[op]
    option, first, options = own, tasks.first_option[op], tasks.first_option[op + 1] - tasks.first_option[op]
    if homing and tasks.old_machine[op] != NONE and rng.random() < HOME:
        option = _option_on(tasks, op, tasks.old_machine[op], own)
        slot = _slot_at(g, t, tasks.machine[option], tasks.old_start[op] + g.time[op] // 2)
    elif options > 1 and chance < ELSEWHERE:
        option = first + (own - first + 1 + below(rng, options - 1)) % options
        ready = max(g.release[op], g.end[g.job_before[op]])
        time = g.end[op] - int(rng.random() ** 2 * (g.end[op] - ready))
        slot = _slot_at(g, t, tasks.machine[option], time) + (way * _distance(rng) if rng.random() < 0.3 else 0)
    else:
        slot = own_slot + (way > 0) + way * _distance(rng)
    target = tasks.machine[option]
    slot = min(max(slot, g.first[target]), g.stop[target])
    if plant.column[option] and rng.random() < TO_FAMILY:
        slot = _beside_family(plant, g, op, option, target, slot, way)
    other = g.queue[slot - (rng.random() < 0.5)] if target != machine and rng.random() < TRADE else len(g.order)
    count, back = _step(steps, 0, op, option, g.queue[slot - 1]), NONE
    if other != len(g.order):
        back = _option_on(tasks, other, machine, NONE)
    return count if back == NONE else _step(steps, count, other, back, g.before[op])


@inline
def _option_on(tasks: Tasks, op: int, machine: int, otherwise: int) -> int:
    for option in range(tasks.first_option[op], tasks.first_option[op + 1]):
        if tasks.machine[option] == machine:
            return option
    return otherwise


@inline
def critical_path(tasks: Tasks, g: Graph, t: Times, op: int, path: Ints, rng: Generator) -> int:
    """The operations that hold this one up, and have another machine, or wait for their own and are stored as ~op."""
    none, length = len(g.order), 0
    while op != none:
        on_machine, in_job = g.before[op], g.job_before[op]
        ready, free = max(g.release[op], t.wait[op], g.end[in_job]), g.end[on_machine] + t.setup[op]
        blocked = on_machine != none and (free > ready or (free == ready and rng.random() < 0.5))
        path[length] = ~op if blocked else op
        length += blocked or tasks.first_option[op + 1] - tasks.first_option[op] > 1
        op = on_machine if blocked else in_job if g.end[in_job] == ready else none
    return length
