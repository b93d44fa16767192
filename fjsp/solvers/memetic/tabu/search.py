"""The search itself. An operation that has moved is tabu for a while, unless moving it again promises a new best."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fjsp.model.arrays import NONE, Floats, Ints, Prices
from fjsp.model.plant import QUEUED, STAFFED, Plant
from fjsp.solvers.compiled import index, inline, leaf
from fjsp.solvers.core.chance import below
from fjsp.solvers.core.graph import Graph, copy, empty_graph, load, relocate
from fjsp.solvers.core.timing import Sequencing
from fjsp.solvers.memetic.tabu.arcs import arcs_into
from fjsp.solvers.memetic.tabu.lifted import Lifted, empty_lifted
from fjsp.solvers.memetic.tabu.moves import Choice, best_move
from fjsp.solvers.memetic.tabu.paths import (
    Paths,
    assign,
    empty_paths,
    lag_from,
    longest_path,
    measure,
    path_end,
    told,
    update,
)
from fjsp.solvers.memetic.tabu.staffed_moves import best_staffed_move, make_staffed


class Tenure(NamedTuple):
    """The least number of moves for which an operation stays tabu. The most is twice that."""

    base: float = 2.0
    per_link: float = 0.3  # for each operation of the critical path


class Desk(NamedTuple):
    best: Sequencing
    tabu: Ints  # by operation: the move until which it is
    path: Ints
    lifted: Lifted


def tabu_search(
    plant: Plant, prices: Prices, start: Sequencing, bias: Floats, moves: int, bound: int, stop: Ints, rng: Generator,
    tenure: Tenure = Tenure(),  # noqa: B008
) -> tuple[Sequencing, int]:  # fmt: skip
    """The best solution met, and the moves made. It ends at a makespan of `bound`, or once `stop[0]` is set."""
    graph, paths = empty_graph(plant), empty_paths(plant, start.option)
    load(plant, graph, *start)
    option, order, tabu, path = np.zeros((4, len(start.order)), np.int64)
    best = Sequencing(option, order)
    search = _search_staffed if plant.workers else _search
    return best, search(
        plant, prices, graph, paths, bias, Desk(best, tabu, path, empty_lifted(paths)), moves, bound, tenure, stop, rng
    )


@leaf
def _search(
    plant: Plant, prices: Prices, graph: Graph, paths: Paths, bias: Floats, desk: Desk,
    moves: int, bound: int, tenure: Tenure, stop: Ints, rng: Generator,
) -> int:  # fmt: skip
    """It is compiled once for each case, so that a shop of chains pays nothing for branches or workers."""
    measure(plant, graph, paths)
    if paths.has_branches:
        return _walk(plant, prices, graph, told(paths, True), bias, desk, moves, bound, tenure, stop, rng, False)
    return _walk(plant, prices, graph, told(paths, False), bias, desk, moves, bound, tenure, stop, rng, False)


@leaf
def _search_staffed(
    plant: Plant, prices: Prices, graph: Graph, paths: Paths, bias: Floats, desk: Desk,
    moves: int, bound: int, tenure: Tenure, stop: Ints, rng: Generator,
) -> int:  # fmt: skip
    measure(plant, graph, paths)
    return _walk(plant, prices, graph, paths, bias, desk, moves, bound, tenure, stop, rng, True)


@inline
def _walk(
    plant: Plant, prices: Prices, graph: Graph, paths: Paths, bias: Floats, desk: Desk,
    moves: int, bound: int, tenure: Tenure, stop: Ints, rng: Generator, staffed: bool,
) -> int:  # fmt: skip
    best, tabu, path, lifted = desk
    spent = biased = 0.0  # the options' prices and their bias, against the first solution's
    best_cost = best_biased = np.inf
    goal = longest_path(graph, paths)
    now = 0
    while True:
        longest = longest_path(graph, paths)
        cost = prices.makespan * max(longest, plant.fixed_end) + spent
        if cost < best_cost - 1e-12 or (cost < best_cost + 1e-12 and biased < best_biased + 1e-9):
            best_cost = cost
            best_biased = biased
            copy(paths.option, best.option)
            copy(graph.order, best.order)
        if now >= moves or stop[0] or longest <= bound:
            return now
        now += 1
        goal = min(goal, longest)
        length = _critical_path(graph, paths, path, longest, rng, staffed)
        if staffed:
            choice, task = best_staffed_move(
                plant, graph, paths, lifted, bias, path[:length], tabu, now, goal, longest, rng
            )
        else:
            choice, task = best_move(plant, graph, paths, bias, path[:length], tabu, now, goal, rng), NONE
        if choice.op == NONE:  # everything is tabu, or nothing on this path can move
            tabu[path[below(rng, length)]] = 0
            continue
        tabu[choice.op] = now + int((tenure.base + tenure.per_link * length) * (1 + rng.random()))
        old = paths.option[choice.op]
        spent += prices.option[choice.option] - prices.option[old]
        biased += bias[choice.option] - bias[old]
        if staffed:
            make_staffed(plant, graph, paths, choice, task)
        else:
            _make(plant, graph, paths, choice)


@inline
def _critical_path(graph: Graph, paths: Paths, path: Ints, longest: int, rng: Generator, staffed: bool) -> int:
    """One longest path, drawn at random and written from its end. Returns its length."""
    none = len(graph.order)
    op = ties = 0
    for at in range(len(graph.first) + len(graph.exits)):
        last = path_end(graph, at)
        if last != none and paths.end[last] + paths.rest[last] == longest:
            ties += 1
            if ties == 1 or below(rng, ties) == 0:
                op = last
    length = 0
    while True:
        path[index(length)] = op
        length += 1
        start = paths.end[index(op)] - paths.time[index(op)]
        in_job = _last_to_come(paths, op, rng)
        queued = graph.before[QUEUED, index(op)]
        by_job = in_job != none and paths.end[index(paths.job_before[index(op)])] + paths.lag[index(op)] == start
        by_queue = queued != none and paths.end[index(queued)] == start
        if staffed:
            task = graph.before[STAFFED, index(op)]
            if task != none and paths.end[index(task)] == start and (not by_queue or rng.random() < 0.5):
                queued, by_queue = task, True
        if not (by_job or by_queue):
            return length
        op = in_job if by_job and (not by_queue or rng.random() < 0.5) else queued


@inline
def _last_to_come(paths: Paths, op: int, rng: Generator) -> int:
    """The predecessor whose part comes last. Of several, any may be drawn."""
    last = paths.job_before[index(op)]
    if not (paths.has_branches and paths.arcs.joins[index(op)]):
        return last
    latest = paths.end[index(last)] + paths.lag[index(op)]
    ties = 0
    for arc in arcs_into(paths.arcs, op):
        before = paths.arcs.predecessors[index(arc)]
        if paths.end[index(before)] + lag_from(paths, before, paths.site[index(op)]) == latest:
            ties += 1
            if ties == 1 or below(rng, ties) == 0:
                last = before
    return last


@inline
def _make(plant: Plant, graph: Graph, paths: Paths, choice: Choice) -> None:
    none = len(graph.order)
    op = choice.op
    was_before = graph.before[QUEUED, op]
    was_after = graph.after[QUEUED, op]
    relocate(plant, graph, QUEUED, op, plant.options[choice.option].machine, choice.behind)
    assign(plant, paths, op, choice.option)
    low = high = graph.rank[op]
    if was_after != none:
        low = min(low, graph.rank[was_after])
    if was_before != none:
        high = max(high, graph.rank[was_before])
    update(graph, paths, low, high)
