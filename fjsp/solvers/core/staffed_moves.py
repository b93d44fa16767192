"""The moves of annealing in a shop with workers.

One kind gives an operation or a set-up another worker, or another place in its worker's day. The other is a move among
the machines, after which the work and the set-ups that it changes go to workers who are free at about that time.
"""

from numpy.random import Generator

from fjsp.model.arrays import FAR, NONE, Record, Records
from fjsp.model.plant import PREPARED, QUEUED, STAFFED, Plant
from fjsp.solvers.compiled import index, inline, routine
from fjsp.solvers.core.chance import below
from fjsp.solvers.core.graph import Graph, next_after
from fjsp.solvers.core.moves import LATER, Mix, distance, option_on, propose, slot_at
from fjsp.solvers.core.open_time import end_from, next_open, open_time
from fjsp.solvers.core.rules import arrival, calendar_of, is_setup, peers_of, setter_time, setters_of
from fjsp.solvers.core.seats import passes_frozen_work, put, seat, take_steps_back, unseat, work_before, work_from
from fjsp.solvers.core.steps import MOST_STEPS

# The chance of moving among workers alone: where the worker is in the way, and where not.
IF_IN_THE_WAY, OTHERWISE = 0.5, 0.15
OTHER_WORKER, TRADE = 0.6, 0.4  # the chances of changing worker then, and of giving that one's task to this one
CANDIDATES = 4  # workers who are compared for a place
AS_PROPOSED = 0.15  # the chance of comparing none


@routine
def make_staffed_move(
    plant: Plant, graph: Graph, nodes: Records, steps: Records, op: int, way: int, mix: Mix, rng: Generator
) -> int:
    """Returns the number of steps made."""
    if is_setup(plant, op) and (graph.resource[STAFFED, index(op)] == NONE or rng.random() < 0.5):
        op += 1
    if plant.operations[index(op)].frozen:
        return 0
    if is_setup(plant, op) or rng.random() < _chance_among_workers(graph, nodes, op, way):
        return _among_workers(plant, graph, nodes, steps, op, way, mix, rng)
    wishes = steps[len(steps) - MOST_STEPS :]
    wished = propose(plant, graph, nodes, wishes, op, way, mix, rng)
    for row in range(wished):
        _name_work(plant, graph, nodes, wishes[row], way)
    count = 0
    for row in range(wished):
        count = _among_machines(plant, graph, nodes, steps, count, wishes[row], mix, rng)
    return count


@inline
def _chance_among_workers(graph: Graph, nodes: Records, op: int, way: int) -> float:
    if graph.resource[STAFFED, index(op)] == NONE:
        return 0.0
    node = nodes[index(op)]
    is_in_the_way = nodes[index(graph.before[STAFFED, index(op)])].end == node.start
    if way == LATER:
        is_in_the_way = nodes[index(graph.after[STAFFED, index(op)])].start == node.end
    return IF_IN_THE_WAY if is_in_the_way else OTHERWISE


@routine
def _among_workers(
    plant: Plant, graph: Graph, nodes: Records, steps: Records, op: int, way: int, mix: Mix, rng: Generator
) -> int:
    node = nodes[index(op)]
    own = node.option
    worker = graph.resource[STAFFED, index(op)]
    first, stop = peers_of(plant, op, own)
    if stop - first == 1 or rng.random() >= OTHER_WORKER:
        slot = graph.slot[STAFFED, index(op)] + (1 if way == LATER else 0) + way * distance(rng)
        slot = min(max(slot, graph.first[index(worker)]), graph.stop[index(worker)])
        behind, ahead = graph.queue[index(slot - 1)], graph.queue[index(slot)]
        if behind == op or ahead == op or passes_frozen_work(plant, graph, STAFFED, op, behind, ahead):
            return 0
        return put(plant, graph, nodes, steps, 0, op, own, STAFFED, worker, behind)
    option = first + below(rng, stop - first - 1)
    option += 1 if option >= own else 0
    if mix.home and rng.random() < mix.home:
        option = _with_worker(plant, first, stop, plant.operations[index(op)].old_worker, option)
    if option == own:
        return 0
    other = plant.resources[STAFFED, index(option)]
    time = node.start - int(rng.random() ** 2 * max(0, node.start - _soonest(plant, graph, nodes, op)))
    count = unseat(plant, graph, nodes, steps, 0, op)
    if rng.random() < TRADE:
        partner = graph.queue[index(slot_at(graph, nodes, other, time + below(rng, node.duration + 1)) - below(rng, 2))]
        count = _hand_over(plant, graph, nodes, steps, count, partner, worker)
    slot = slot_at(graph, nodes, other, time + below(rng, node.duration // 2 + 1))
    made = seat(plant, graph, nodes, steps, count, op, option, slot)
    if made == count:
        return take_steps_back(plant, graph, nodes, steps, count, 0)
    return _with_follower(plant, graph, nodes, steps, made, op)


@inline
def _hand_over(plant: Plant, graph: Graph, nodes: Records, steps: Records, count: int, op: int, worker: int) -> int:
    """To that worker, at the same time, if that can be done."""
    if op == len(graph.order) or plant.operations[index(op)].frozen:
        return count
    node = nodes[index(op)]
    first, stop = peers_of(plant, op, node.option)
    option = _with_worker(plant, first, stop, worker, NONE)
    if option == NONE:
        return count
    left = unseat(plant, graph, nodes, steps, count, op)
    made = seat(
        plant, graph, nodes, steps, left, op, option, slot_at(graph, nodes, worker, (node.start + node.end) // 2)
    )
    if made == left:
        return take_steps_back(plant, graph, nodes, steps, left, count)
    return _with_follower(plant, graph, nodes, steps, made, op)


@inline
def _with_follower(plant: Plant, graph: Graph, nodes: Records, steps: Records, count: int, op: int) -> int:
    """A step that moves nothing. It renews the gap to the next on its machine, which differs after work of no time."""
    machine, before = graph.resource[QUEUED, index(op)], graph.before[QUEUED, index(op)]
    return put(plant, graph, nodes, steps, count, op, nodes[index(op)].option, QUEUED, machine, before)


@inline
def _name_work(plant: Plant, graph: Graph, nodes: Records, wish: Record, way: int) -> None:
    """Where a wish names a set-up, it means that one's work, or the work before it."""
    if is_setup(plant, wish.op):
        wish.op += 1
        wish.option = option_on(plant, wish.op, plant.options[index(wish.option)].machine, nodes[index(wish.op)].option)
    if not is_setup(plant, wish.behind):
        return
    prepared = wish.behind + 1
    wish.behind = graph.before[QUEUED, index(wish.behind)]
    if way == LATER and wish.behind == wish.op:
        wish.behind = prepared


@routine
def _among_machines(
    plant: Plant, graph: Graph, nodes: Records, steps: Records, begun: int, wish: Record, mix: Mix, rng: Generator
) -> int:
    """All of it is made, or nothing."""
    none = len(graph.order)
    op, behind = wish.op, wish.behind
    machine = plant.resources[QUEUED, index(wish.option)]
    ahead = work_from(plant, graph, QUEUED, next_after(graph, QUEUED, machine, behind))
    place_is_gone = behind != none and graph.resource[QUEUED, index(behind)] != machine
    if op in (behind, ahead) or place_is_gone or plant.operations[index(op)].frozen:
        return begun
    if passes_frozen_work(plant, graph, QUEUED, op, behind, ahead):
        return begun
    changed = op, ahead, work_from(plant, graph, QUEUED, graph.after[QUEUED, index(op)])  # these need other set-ups
    setters = _setter_of(plant, graph, op), _setter_of(plant, graph, ahead), _setter_of(plant, graph, changed[2])
    operator = graph.resource[STAFFED, index(op)]
    count = unseat(plant, graph, nodes, steps, begun, op)
    for at in range(3):
        if setters[at] != NONE:
            count = _drop_setup(plant, graph, nodes, steps, count, changed[at] - 1)
    made = put(plant, graph, nodes, steps, count, op, wish.option, QUEUED, machine, behind)
    set_up = nodes[index(behind)].end + _length_of_setup(plant, graph, nodes, op)
    time = max(set_up, arrival(plant, nodes, op, nodes[index(op)])[0])
    if made > count and plant.resources[STAFFED, index(wish.option)] != NONE:
        first, stop = peers_of(plant, op, wish.option)
        count, made = made, _seat_well(plant, graph, nodes, steps, made, op, first, stop, operator, 0, time, mix, rng)
    for at in range(3):
        length = _length_of_setup(plant, graph, nodes, changed[at])
        if made > count and length:
            begins = _soonest_setup(plant, graph, nodes, changed[at], length)
            begins = time + nodes[index(op)].duration if changed[at] == ahead else begins
            first, stop = setters_of(plant, changed[at], nodes[index(changed[at])].option)
            setup, setter = changed[at] - 1, setters[at]
            count = _put_before_its_work(plant, graph, nodes, steps, made, setup, first)
            made = _seat_well(plant, graph, nodes, steps, count, setup, first, stop, setter, length, begins, mix, rng)
    return made if made > count else take_steps_back(plant, graph, nodes, steps, count, begun)


@inline
def _put_before_its_work(
    plant: Plant, graph: Graph, nodes: Records, steps: Records, count: int, setup: int, option: int
) -> int:
    machine, before = graph.resource[QUEUED, index(setup + 1)], graph.before[QUEUED, index(setup + 1)]
    return put(plant, graph, nodes, steps, count, setup, option, QUEUED, machine, before)


@inline
def _setter_of(plant: Plant, graph: Graph, op: int) -> int:
    is_prepared = op != len(graph.order) and plant.operations[index(op)].role == PREPARED
    return graph.resource[STAFFED, index(op - 1)] if is_prepared else NONE


@inline
def _drop_setup(plant: Plant, graph: Graph, nodes: Records, steps: Records, count: int, setup: int) -> int:
    count = unseat(plant, graph, nodes, steps, count, setup)
    unneeded = plant.operations[index(setup)].first_option
    return put(plant, graph, nodes, steps, count, setup, unneeded, QUEUED, NONE, len(graph.order))


@inline
def _length_of_setup(plant: Plant, graph: Graph, nodes: Records, op: int) -> int:
    """For a setter, in its present place."""
    if op == len(graph.order) or plant.operations[index(op)].role != PREPARED:
        return 0
    before = work_before(plant, graph, op)
    return setter_time(
        plant, NONE if before == len(graph.order) else nodes[index(before)].option, nodes[index(op)].option
    )


@inline
def _soonest_setup(plant: Plant, graph: Graph, nodes: Records, op: int, length: int) -> int:
    """The soonest start of the set-up for this work that is of any use."""
    arrives = arrival(plant, nodes, op, nodes[index(op)])[0]
    return max(nodes[index(work_before(plant, graph, op))].end, arrives - length)


@inline
def _soonest(plant: Plant, graph: Graph, nodes: Records, op: int) -> int:
    """When it could start, but for its worker."""
    free = nodes[index(graph.before[QUEUED, index(op)])].end
    return max(free, arrival(plant, nodes, op, nodes[index(op)])[0])


@routine
def _seat_well(
    plant: Plant, graph: Graph, nodes: Records, steps: Records, count: int,
    op: int, first: int, stop: int, worker: int, length: int, time: int, mix: Mix, rng: Generator,
) -> int:  # fmt: skip
    """With that `worker`, or whichever of a few others among the options first:stop would lose the least time."""
    if mix.home and rng.random() < 0.5:
        worker = plant.operations[index(op)].old_worker
    offset = below(rng, stop - first)
    option = _with_worker(plant, first, stop, worker, first + offset)
    others = 0 if rng.random() < AS_PROPOSED + mix.home else min(stop - first, CANDIDATES)
    lead = rng.random() / 2
    best, best_slot, least = option, 0, FAR + FAR
    for turn in range(others + 1):
        duration = length + plant.options[index(option)].duration
        calendar = calendar_of(plant, option)
        begins = next_open(plant, calendar, max(time, plant.options[index(option)].ready))
        slot = slot_at(graph, nodes, plant.resources[STAFFED, index(option)], begins + int(lead * duration))
        begins = max(begins, nodes[index(graph.queue[index(slot - 1)])].end)
        end = end_from(plant, calendar, open_time(plant, calendar, begins), duration)
        ahead = graph.queue[index(slot)]
        loss = end + (max(0, end - nodes[index(ahead)].start) if ahead != len(graph.order) else 0)
        if loss < least:
            best, best_slot, least = option, slot, loss
        option = first + (offset + turn) % (stop - first)
    return seat(plant, graph, nodes, steps, count, op, best, best_slot)


@inline
def _with_worker(plant: Plant, first: int, stop: int, worker: int, otherwise: int) -> int:
    for option in range(first, stop):
        if plant.resources[STAFFED, index(option)] == worker:
            return option
    return otherwise
