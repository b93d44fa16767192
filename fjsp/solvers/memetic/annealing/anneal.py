"""The loop of annealing: propose a move, drop it as soon as it is seen to fail, and else keep it."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fjsp.model.arrays import NONE, Ints, Lateness, Prices, Records
from fjsp.model.plant import Plant
from fjsp.solvers.compiled import index, inline, leaf, routine
from fjsp.solvers.core.chance import below
from fjsp.solvers.core.delays import Delays, empty_delays
from fjsp.solvers.core.graph import Graph, copy
from fjsp.solvers.core.moves import LATER, SOONER, Mix, propose
from fjsp.solvers.core.price import shift_at
from fjsp.solvers.core.seats import take_steps_back
from fjsp.solvers.core.staffed_moves import make_staffed_move
from fjsp.solvers.core.steps import empty_steps, make, renew_setups, undo
from fjsp.solvers.core.timing import Timing, makespan_of, take_back
from fjsp.solvers.memetic.annealing.focus import Focus, empty_focus, pick, renew_path
from fjsp.solvers.memetic.annealing.reordering import Calm, Places, count_changes, dearer_by_changes, empty_places
from fjsp.solvers.memetic.annealing.stakes import empty_stakes, foreseen_change, renew_stakes
from fjsp.solvers.memetic.annealing.trial import (
    AS_TIMED,
    Growth,
    busy_saving,
    clear_growth,
    cost_of_being_on,
    cost_with_delays,
    felt_lateness,
    follow,
    growth_of,
)

PROPOSALS_PER_MOVE = 8  # most proposals fail early, so this many take about one tabu move's time
_LOOSEN = 0.05  # of the proposals of a thorough course
_FIRST = 1e30  # the price of a tardiness that comes first, in the choice of the best solution


class Course(NamedTuple):
    """One stretch of annealing."""

    proposals: int
    hot: float
    cold: float
    hope: float  # the most that a move is expected to save in idling and shifts, or by a night's luck
    on_path: float  # the share of moves that start on a critical path
    mix: Mix
    per_setup: float = 0.0  # a price for each step of set-up, which only guides the search
    ramp: float = 0.0  # the open time over which a late job comes to feel the closed hours. It only guides, too
    pricing: int = AS_TIMED
    is_thorough: bool = False  # whether it times every move in full, and also lets machines stop later
    until_on_time: bool = False  # whether to stop at the least possible tardiness
    calm: Calm = Calm()
    # Whether to drop a move unmade if its options alone cost too much. That pays where little else is left to save.
    prunes: bool = False


class Kept(NamedTuple):
    """The best solution met."""

    option: Ints
    order: Ints
    not_before: Ints
    loose: Ints


class Desk(NamedTuple):
    """All that the annealer works with, beside the solution."""

    best: Kept
    steps: Records
    stakes: Records
    focus: Focus
    delays: Delays
    places: Places


class Totals(NamedTuple):
    late: float  # above its bound
    shift: int
    spent: float  # on options and the guide, since the start
    cost: float  # without the tardiness, and up to a constant
    least: float  # the same, if these options needed no idling, no shift, and no more makespan than the fixed work


def empty_desk(plant: Plant) -> Desk:
    delays = empty_delays(plant)
    option, order, not_before = np.zeros((3, len(plant.operations)), np.int64)
    best = Kept(option, order, not_before, delays.loose.copy())
    return Desk(best, empty_steps(plant), empty_stakes(plant), empty_focus(plant), delays, empty_places(plant))


@leaf
def anneal(
    plant: Plant, prices: Prices, lateness: Lateness, graph: Graph, timing: Timing, desk: Desk, course: Course,
    stop: Ints, rng: Generator,
) -> int:  # fmt: skip
    """Leave the last solution in the graph and the best on the desk. Returns the proposals made."""
    size = len(graph.order)
    nodes = timing.nodes
    now = _first_totals(plant, prices, lateness, graph, nodes, desk.delays, course)
    best = now
    _keep(graph, nodes, desk)
    if course.calm.each:
        count_changes(plant, graph, nodes, desk.places)
    temperature = course.hot
    cooling = (course.cold / course.hot) ** (1 / max(course.proposals, 1))
    made = kept_at = path_length = path_uses = 0
    retimed = size  # since the stakes were renewed
    while made < course.proposals and not stop[0] and not (course.until_on_time and now.late <= 0):
        made += 1
        temperature *= cooling
        if retimed >= size // 2 and not course.is_thorough:
            makespan = makespan_of(plant, graph, nodes)
            renew_stakes(plant, graph, nodes, desk.stakes, lateness.price, prices.makespan, makespan)
            retimed = 0
        op = below(rng, size)
        way = SOONER if rng.random() < 0.5 else LATER
        if rng.random() < course.on_path:
            if path_uses == 0:
                for_makespan = prices.makespan > 0 and (now.late <= 0 or rng.random() < 0.5)
                path_length = renew_path(plant, graph, nodes, desk.stakes, desk.focus, for_makespan, rng)
                path_uses = 1 + path_length // 4
            path_uses -= 1
            op = pick(desk.focus, path_length, way, rng) if path_length else op
        allowance = temperature * rng.standard_exponential()
        now, changes = _try_a_move(plant, prices, lateness, graph, timing, desk, course, now, op, way, allowance, rng)
        retimed += changes
        # Keeping a solution takes a pass over all operations, so in a large shop not every best one is kept.
        if _is_better(lateness, now, best) and made - kept_at > size // 100:
            best = now
            kept_at = made
            _keep(graph, nodes, desk)
    if _is_better(lateness, now, best):
        _keep(graph, nodes, desk)
    return made


@inline
def _try_a_move(
    plant: Plant, prices: Prices, lateness: Lateness, graph: Graph, timing: Timing, desk: Desk, course: Course,
    now: Totals, op: int, way: int, allowance: float, rng: Generator,
) -> tuple[Totals, int]:  # fmt: skip
    """It stays if it costs at most `allowance` more. Returns the totals after it, and how many times it changed."""
    nodes = timing.nodes
    hope = np.inf if course.is_thorough else course.hope
    count = 0
    loosened = NONE
    if course.is_thorough and rng.random() < _LOOSEN:
        loosened = below(rng, len(desk.delays.loose))
        desk.delays.loose[loosened] ^= 1
    elif plant.workers:
        count = make_staffed_move(plant, graph, nodes, desk.steps, op, way, course.mix, rng)
        if count == 0:
            return now, 0
    else:
        count = propose(plant, graph, nodes, desk.steps, op, way, course.mix, rng)
        if course.prunes and _least_rise(prices, lateness, nodes, desk.steps, count, now) > allowance:
            return now, 0
        if _foreseen_cost(plant, prices, graph, nodes, desk, course, count) > allowance + hope:
            return now, 0
        count = make(plant, graph, nodes, desk.steps, count)
        if count == 0:
            return now, 0
    if prices.shift > 0 and course.pricing == AS_TIMED:
        _toss_for_old_starts(plant, nodes, desk.steps, count, rng)
    dearer, saved = _change_of_options(plant, prices, desk.steps, count)
    least = now.least + dearer
    dearer += course.per_setup * renew_setups(plant, graph, nodes, desk.steps, count)
    if course.calm.each:
        dearer += dearer_by_changes(plant, graph, nodes, desk.places, course.calm, desk.steps, count)
    rows, is_whole = follow(plant, graph, timing, desk.stakes, desk.steps, count, allowance + hope - dearer)
    growth = growth_of(plant, timing, desk.stakes, rows, course.ramp) if is_whole else Growth(np.inf, 0)
    clear_growth(timing, desk.stakes, rows)
    if growth.late < np.inf:
        most = now.cost + allowance - lateness.price * growth.late
        shift = now.shift + growth.shift
        spent = now.spent + dearer - saved
        cost = spent + _cost_of_times(plant, prices, graph, nodes, desk.delays, course, shift, most - spent)
        if cost <= most:
            if course.calm.each:
                copy(desk.places.tried, desk.places.lost)
            return Totals(now.late + growth.late, shift, spent, cost, least), rows
    take_back(timing, rows)
    if plant.workers:
        take_steps_back(plant, graph, nodes, desk.steps, count, 0)
    else:
        undo(plant, graph, nodes, desk.steps, count)
    renew_setups(plant, graph, nodes, desk.steps, count)
    if loosened != NONE:
        desk.delays.loose[loosened] ^= 1
    return now, 0


@inline
def _least_rise(prices: Prices, lateness: Lateness, nodes: Records, steps: Records, count: int, now: Totals) -> float:
    """Of the cost, by a move that is not made yet."""
    least = now.least
    for row in range(count):
        least += prices.option[index(steps[row].option)] - prices.option[index(nodes[index(steps[row].op)].option)]
    return least - now.cost - lateness.price * now.late


@inline
def _foreseen_cost(
    plant: Plant, prices: Prices, graph: Graph, nodes: Records, desk: Desk, course: Course, count: int
) -> float:
    """Of a move that is not made yet. Of several steps, each changes the others' places, so nothing is foreseen."""
    if count > 1:
        return -np.inf
    step = desk.steps[0]
    node = nodes[index(step.op)]
    dearer = prices.option[index(step.option)] - prices.option[index(node.option)] - course.per_setup * node.setup
    return dearer + foreseen_change(plant, graph, nodes, desk.stakes, step)


@inline
def _toss_for_old_starts(plant: Plant, nodes: Records, steps: Records, count: int, rng: Generator) -> None:
    """Half of the time, an operation that has moved waits for its old start."""
    for row in range(count):
        operation = plant.operations[index(steps[row].op)]
        old_start = operation.old_start if rng.random() < 0.5 and operation.old_machine != NONE else 0
        nodes[index(steps[row].op)].not_before = max(operation.pin, old_start)


@inline
def _change_of_options(plant: Plant, prices: Prices, steps: Records, count: int) -> tuple[float, float]:
    """How much dearer they are, and how much more idling their work takes the place of."""
    dearer = saved = 0.0
    for row in range(count):
        step = steps[row]
        dearer += prices.option[index(step.option)] - prices.option[index(step.old_option)]
        saved += busy_saving(plant, prices, step.option) - busy_saving(plant, prices, step.old_option)
    return dearer, saved


@inline
def _cost_of_times(
    plant: Plant, prices: Prices, graph: Graph, nodes: Records, delays: Delays, course: Course, shift: int, most: float
) -> float:
    """Of the makespan, the machines' time on and the shift of starts. Infinite once it is seen to be above `most`."""
    cost = prices.makespan * makespan_of(plant, graph, nodes) if prices.makespan else 0.0
    if cost > most:
        return np.inf
    if course.pricing != AS_TIMED:
        return cost + cost_with_delays(plant, prices, graph, nodes, delays, course.pricing)
    return cost + prices.shift * shift + cost_of_being_on(plant, prices, graph, nodes, delays, False)


@inline
def _first_totals(
    plant: Plant, prices: Prices, lateness: Lateness, graph: Graph, nodes: Records, delays: Delays, course: Course
) -> Totals:
    late = 0.0 if course.ramp else -lateness.least
    shift = 0
    least = prices.makespan * plant.fixed_end
    for op in range(len(graph.order)):
        least += busy_saving(plant, prices, nodes[op].option)
        late += felt_lateness(plant, op, nodes[op].end, course.ramp)
        shift += shift_at(plant.operations[op], nodes[op].start)
    return Totals(late, shift, 0.0, _cost_of_times(plant, prices, graph, nodes, delays, course, shift, np.inf), least)


@inline
def _is_better(lateness: Lateness, now: Totals, best: Totals) -> bool:
    per_late = _FIRST if lateness.comes_first else lateness.price
    return per_late * (now.late - best.late) + now.cost < best.cost - 1e-14


@routine
def _keep(graph: Graph, nodes: Records, desk: Desk) -> None:
    for op in range(len(graph.order)):
        desk.best.option[op] = nodes[op].option
        desk.best.not_before[op] = nodes[op].not_before
    copy(graph.order, desk.best.order)
    copy(desk.delays.loose, desk.best.loose)
