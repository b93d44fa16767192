"""The best move in a shop with workers: a critical operation takes a machine, a worker, and a place with each."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fjsp.model.arrays import NONE, Floats, Ints
from fjsp.model.plant import QUEUED, STAFFED, Plant
from fjsp.solvers.compiled import index, inline, routine
from fjsp.solvers.core.graph import Graph, copy, relocate
from fjsp.solvers.memetic.tabu.lifted import Lifted, lift, put_back
from fjsp.solvers.memetic.tabu.moves import Choice, with_lags
from fjsp.solvers.memetic.tabu.paths import Paths, assign, update_staffed
from fjsp.solvers.memetic.tabu.places import cannot_reach, may_follow, may_precede, window


class Best(NamedTuple):
    choice: Choice
    task: int  # that it follows with its worker


class Stretch(NamedTuple):
    """The slots low..high of a queue, in which an operation leaves the critical path as it is."""

    resource: int
    low: int
    high: int


class Critical(NamedTuple):
    op: int
    cap: float  # on the longest path that its move makes
    longest: int  # now
    left_behind: int  # the longest path that closes behind it
    on_machine: Stretch
    with_worker: Stretch


class Place(NamedTuple):
    """On a machine: between two operations, with the longest paths into and out of it."""

    behind: int
    ahead: int
    ready: int
    rest: int
    keeps_path: bool


@routine
def best_staffed_move(
    plant: Plant, graph: Graph, paths: Paths, lifted: Lifted, bias: Floats, path: Ints, tabu: Ints, now: int,
    goal: int, longest: int, rng: Generator,
) -> Best:  # fmt: skip
    """An operation that is tabu may move only for a path shorter than `goal`. `path` is written from its end."""
    copy(paths.end, lifted.end)
    copy(paths.tail, lifted.tail)
    best = Best(Choice(np.inf, 0, NONE, 0, 0), 0)
    for at in range(len(path)):
        op = path[at]
        cap = float(goal) if tabu[index(op)] > now else np.inf
        left_behind = 0
        for kind in (QUEUED, STAFFED):
            closing = paths.end[index(graph.before[kind, index(op)])] + paths.tail[index(graph.after[kind, index(op)])]
            left_behind = max(left_behind, closing)
        if left_behind >= cap:
            continue
        stretches = _stretch(graph, path, at, QUEUED), _stretch(graph, path, at, STAFFED)
        changed = lift(graph, paths, lifted, op)
        best = _of_one(
            plant, graph, paths, lifted, bias, Critical(op, cap, longest, left_behind, *stretches), best, rng
        )
        put_back(paths, lifted, changed)
    return best


@inline
def _stretch(graph: Graph, path: Ints, at: int, kind: int) -> Stretch:
    """Only a move that changes an end of its block can shorten the path."""
    op = path[at]
    front = back = at
    while front + 1 < len(path) and path[front + 1] == graph.before[kind, index(path[front])]:
        front += 1
    while back > 0 and path[back - 1] == graph.after[kind, index(path[back])]:
        back -= 1
    low = graph.slot[kind, index(path[front])] + 1 if front > at else 0
    high = graph.slot[kind, index(path[back])] if back < at else len(graph.queue)
    if front == at and back < at:
        high = graph.slot[kind, index(op)]
    if back == at and front > at:
        low = graph.slot[kind, index(op)]
    return Stretch(NONE if front == back else graph.resource[kind, index(op)], low, high)


@inline
def _keeps_path(stretch: Stretch, resource: int, slot: int) -> bool:
    return stretch.resource == NONE or (resource == stretch.resource and stretch.low <= slot <= stretch.high)


@inline
def _of_one(
    plant: Plant,
    graph: Graph,
    paths: Paths,
    lifted: Lifted,
    bias: Floats,
    critical: Critical,
    best: Best,
    rng: Generator,
) -> Best:
    op = critical.op
    operation = plant.operations[index(op)]
    stop = operation.first_option
    while stop < operation.stop_option:
        first, stop = stop, operation.first_option + plant.staffing[index(stop)].stop_peer
        quickest = plant.options[index(first)]
        ready = paths.end[index(paths.job_before[index(op)])]
        rest = paths.tail[index(paths.job_after[index(op)])]
        if paths.has_lags:
            ready, rest = with_lags(paths, op, quickest.site)
        ready = max(ready, plant.machines[index(quickest.machine)].ready)
        if not _may_win(paths, bias, critical, first, ready + quickest.duration + rest, best):
            continue
        low, high = window(graph, lifted.end, lifted.tail, quickest.machine, ready, rest)
        for slot in range(low, high + 1):
            behind, ahead = _beside(graph, QUEUED, op, slot)
            if behind == op:
                continue
            is_own = quickest.machine == paths.machine[index(op)]
            keeps_path = is_own and _keeps_path(critical.on_machine, quickest.machine, slot)
            begins, follows = max(ready, lifted.end[index(behind)]), max(rest, lifted.tail[index(ahead)])
            if not _may_win(paths, bias, critical, first, begins + quickest.duration + follows, best):
                continue
            if may_follow(graph, paths, op, behind) and may_precede(graph, paths, op, ahead):
                place = Place(behind, ahead, begins, follows, keeps_path)
                best = _with_workers(plant, graph, paths, lifted, bias, critical, place, first, stop, best, rng)
    return best


@inline
def _with_workers(
    plant: Plant, graph: Graph, paths: Paths, lifted: Lifted, bias: Floats, critical: Critical, place: Place,
    first: int, stop: int, best: Best, rng: Generator,
) -> Best:  # fmt: skip
    """The options go from the quickest on, so the first that cannot win ends the search."""
    op = critical.op
    none = len(graph.order)
    for option in range(first, stop):
        other = plant.options[index(option)]
        if not _may_win(paths, bias, critical, option, place.ready + other.duration + place.rest, best):
            break
        worker = plant.resources[STAFFED, index(option)]
        ready, rest = max(place.ready, other.ready), max(place.rest, other.tail)
        low, high = (0, 0) if worker == NONE else window(graph, lifted.end, lifted.tail, worker, ready, rest)
        for slot in range(low, high + 1):
            behind, ahead = (none, none) if worker == NONE else _beside(graph, STAFFED, op, slot)
            through = max(ready, lifted.end[index(behind)]) + other.duration + max(rest, lifted.tail[index(ahead)])
            if behind == op or not _may_win(paths, bias, critical, option, through, best):
                continue
            keeps_path = place.keeps_path and _keeps_path(critical.with_worker, worker, slot)
            is_there = option == paths.option[index(op)] and place.behind == graph.before[QUEUED, index(op)]
            if (keeps_path and through >= critical.longest) or (
                is_there and behind == graph.before[STAFFED, index(op)]
            ):
                continue
            if _makes_no_cycle(graph, paths, op, place, behind, ahead):
                score = max(through, critical.left_behind) + bias[index(option)] - bias[index(paths.option[index(op)])]
                best = _better(best, Best(Choice(score, 1, op, option, place.behind), behind), rng)
    return best


@inline
def _beside(graph: Graph, kind: int, op: int, slot: int) -> tuple[int, int]:
    """The operations on both sides of the place before a slot. If the first is `op`, the place has come up already."""
    ahead = graph.queue[index(slot)]
    return graph.queue[index(slot - 1)], graph.after[kind, index(op)] if ahead == op else ahead


@inline
def _may_win(paths: Paths, bias: Floats, critical: Critical, option: int, through: int, best: Best) -> bool:
    longest = max(through, critical.left_behind)
    extra = bias[index(option)] - bias[index(paths.option[index(critical.op)])]
    return longest < critical.cap and longest + extra <= best.choice.score


@inline
def _makes_no_cycle(graph: Graph, paths: Paths, op: int, place: Place, behind: int, ahead: int) -> bool:
    if not (may_follow(graph, paths, op, behind) and may_precede(graph, paths, op, ahead)):
        return False
    return cannot_reach(graph, paths, place.ahead, behind) and cannot_reach(graph, paths, ahead, place.behind)


@inline
def _better(best: Best, new: Best, rng: Generator) -> Best:
    """Equal moves have equal chances."""
    if new.choice.score != best.choice.score:
        return new if new.choice.score < best.choice.score else best
    ties = best.choice.ties + 1
    kept, task = new if rng.random() * ties < 1 else best
    return Best(Choice(kept.score, ties, kept.op, kept.option, kept.behind), task)


@routine
def make_staffed(plant: Plant, graph: Graph, paths: Paths, choice: Choice, task: int) -> None:
    """It leaves its worker first, as its old place there and its new one on the machine may make a cycle."""
    none = len(graph.order)
    op = choice.op
    were_before = graph.before[QUEUED, op], graph.before[STAFFED, op]
    were_after = graph.after[QUEUED, op], graph.after[STAFFED, op]
    relocate(plant, graph, STAFFED, op, NONE, none)
    for kind, behind in ((QUEUED, choice.behind), (STAFFED, task)):
        relocate(plant, graph, kind, op, plant.resources[kind, choice.option], behind)
    assign(plant, paths, op, choice.option)
    low = high = graph.rank[op]
    for kind in (QUEUED, STAFFED):
        low = min(low, graph.rank[were_after[kind]]) if were_after[kind] != none else low
        high = max(high, graph.rank[were_before[kind]]) if were_before[kind] != none else high
    update_staffed(graph, paths, low, high)
