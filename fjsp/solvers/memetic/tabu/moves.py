"""The best move of an operation on a critical path. Moves are valued from heads and tails, without being made."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fjsp.model.arrays import NONE, Floats, Ints
from fjsp.model.plant import QUEUED, Plant
from fjsp.solvers.compiled import index, inline
from fjsp.solvers.core.graph import Graph
from fjsp.solvers.memetic.tabu.paths import Paths, job_ready, job_rest, lag_from, lag_to, last_part, longest_branch
from fjsp.solvers.memetic.tabu.places import may_follow, may_precede, window


class Choice(NamedTuple):
    """The best move so far. Its score is the longest path that it makes, plus its change of bias."""

    score: float
    ties: int
    op: int
    option: int
    behind: int


class Block(NamedTuple):
    """A stretch of the critical path on one machine, by its first and last slots."""

    front: int
    back: int
    opens: bool  # whether the path starts here, as early as the machine allows. Then no other front shortens it
    closes: bool  # whether the path ends here, in the machine's own tail. Then no other back shortens it


@inline
def best_move(
    plant: Plant, graph: Graph, paths: Paths, bias: Floats, path: Ints, tabu: Ints, now: int, goal: int, rng: Generator
) -> Choice:
    """An operation that is tabu may move only for a path shorter than `goal`. `path` is written from its end."""
    choice = Choice(np.inf, 0, NONE, 0, 0)
    at = 0
    while at < len(path):
        block = _block_at(plant, graph, paths, path, at)
        at += block.back - block.front + 1
        for slot in range(block.front, block.back + 1):
            op = graph.queue[index(slot)]
            cap = float(goal) if tabu[index(op)] > now else np.inf
            nearest = _nearest_later(block, slot)
            if nearest != NONE:
                choice = _later(graph, paths, op, nearest, block.back, cap, choice, rng)
            nearest = _nearest_sooner(block, slot)
            if nearest != NONE:
                choice = _sooner(graph, paths, op, nearest, block.front, cap, choice, rng)
            operation = plant.operations[index(op)]
            if operation.stop_option - operation.first_option > 1:
                choice = _elsewhere(plant, graph, paths, bias, op, cap, choice, rng)
    return choice


@inline
def _block_at(plant: Plant, graph: Graph, paths: Paths, path: Ints, at: int) -> Block:
    last = path[at]
    machine = plant.machines[paths.machine[last]]
    closes = at == 0 and paths.rest[last] == machine.tail
    while at + 1 < len(path) and path[at + 1] == graph.before[QUEUED, index(path[at])]:
        at += 1
    first = path[at]
    opens = at + 1 == len(path) and paths.end[first] - paths.time[first] == machine.ready
    return Block(graph.slot[QUEUED, first], graph.slot[QUEUED, last], opens, closes)


@inline
def _nearest_later(block: Block, slot: int) -> int:
    """The front may go to any place, and the others to the back. A move must change an end of the block that counts."""
    if slot == block.front and slot < block.back and not block.opens:
        return slot + 1
    return block.back if slot < block.back and not block.closes else NONE


@inline
def _nearest_sooner(block: Block, slot: int) -> int:
    """The mirror image."""
    if slot == block.back and slot > block.front and not block.closes:
        return slot - 1
    return block.front if slot > block.front and not block.opens else NONE


@inline
def _better(choice: Choice, score: float, op: int, option: int, behind: int, rng: Generator) -> Choice:
    """Equal moves have equal chances."""
    if score < choice.score:
        return Choice(score, 1, op, option, behind)
    if score > choice.score:
        return choice
    if rng.random() * (choice.ties + 1) < 1:
        return Choice(score, choice.ties + 1, op, option, behind)
    return Choice(score, choice.ties + 1, choice.op, choice.option, choice.behind)


@inline
def _later(
    graph: Graph, paths: Paths, op: int, nearest: int, furthest: int, cap: float, choice: Choice, rng: Generator
) -> Choice:
    """Moves of `op` behind each slot from `nearest` to `furthest`, valued as by Balas and Vazacopoulos."""
    ready = job_ready(paths, op)
    rest = job_rest(paths, op)
    time = paths.time[index(op)]
    end = paths.end[index(graph.before[QUEUED, index(op)])]  # of the operations that it has passed
    passed = 0  # the longest path that leaves the machine from one of them
    for slot in range(graph.slot[QUEUED, index(op)] + 1, furthest + 1):
        other = graph.queue[index(slot)]
        end = max(end, job_ready(paths, other)) + paths.time[index(other)]
        passed = max(passed, end + job_rest(paths, other))
        least = max(passed, end + time + rest)
        if least >= cap or least > choice.score or not may_follow(graph, paths, op, other):
            break
        if slot >= nearest:
            tail = paths.tail[index(graph.queue[index(slot + 1)])]
            longest = max(passed, max(end, ready) + time + max(rest, tail))
            if longest < cap:
                choice = _better(choice, float(longest), op, paths.option[index(op)], other, rng)
    return choice


@inline
def _sooner(
    graph: Graph, paths: Paths, op: int, nearest: int, furthest: int, cap: float, choice: Choice, rng: Generator
) -> Choice:
    """The mirror image: moves of `op` ahead of each slot from `nearest` down to `furthest`."""
    ready = job_ready(paths, op)
    rest = job_rest(paths, op)
    time = paths.time[index(op)]
    tail = paths.tail[index(graph.after[QUEUED, index(op)])]
    passed = 0
    for slot in range(graph.slot[QUEUED, index(op)] - 1, furthest - 1, -1):
        other = graph.queue[index(slot)]
        tail = max(tail, job_rest(paths, other)) + paths.time[index(other)]
        passed = max(passed, job_ready(paths, other) + tail)
        least = max(passed, ready + time + tail)
        if least >= cap or least > choice.score or not may_precede(graph, paths, op, other):
            break
        if slot <= nearest:
            behind = graph.queue[index(slot - 1)]
            longest = max(passed, max(ready, paths.end[index(behind)]) + time + max(tail, rest))
            if longest < cap:
                choice = _better(choice, float(longest), op, paths.option[index(op)], behind, rng)
    return choice


@inline
def _elsewhere(
    plant: Plant, graph: Graph, paths: Paths, bias: Floats, op: int, cap: float, choice: Choice, rng: Generator
) -> Choice:
    """Insertions of `op` on its other machines, whose longest path stays below `cap`."""
    job_before = paths.job_before[index(op)]
    job_after = paths.job_after[index(op)]
    own = paths.option[index(op)]
    left_behind = paths.end[index(graph.before[QUEUED, index(op)])] + paths.tail[index(graph.after[QUEUED, index(op)])]
    if left_behind >= cap:
        return choice
    operation = plant.operations[index(op)]
    for option in range(operation.first_option, operation.stop_option):
        other = plant.options[index(option)]
        arrives = paths.end[index(job_before)]
        rest = paths.tail[index(job_after)]
        if paths.has_lags:
            arrives, rest = with_lags(paths, op, other.site)
        arrives = max(arrives, other.ready)
        rest = max(rest, other.tail)
        ready = max(arrives, plant.machines[index(other.machine)].ready)
        extra = bias[index(option)] - bias[index(own)]
        least = max(ready + other.duration + rest, left_behind)
        if option == own or least >= cap or least + extra > choice.score:
            continue
        low, high = window(graph, paths.end, paths.tail, other.machine, arrives, rest)
        for slot in range(low, high + 1):
            behind = graph.queue[index(slot - 1)]
            ahead = graph.queue[index(slot)]
            through = max(ready, paths.end[index(behind)]) + other.duration + max(rest, paths.tail[index(ahead)])
            longest = max(left_behind, through)
            if longest >= cap or longest + extra > choice.score:
                continue
            if may_follow(graph, paths, op, behind) and may_precede(graph, paths, op, ahead):
                choice = _better(choice, longest + extra, op, option, behind, rng)
    return choice


@inline
def with_lags(paths: Paths, op: int, site: int) -> tuple[int, int]:
    """If the operation ran at that site: when its parts are there, and the longest path through its successors."""
    before = paths.job_before[index(op)]
    after = paths.job_after[index(op)]
    arrives = paths.end[index(before)] + lag_from(paths, before, site)
    rest = paths.tail[index(after)] + lag_to(paths, op, site, after)
    if paths.has_branches and paths.arcs.joins[index(op)]:
        arrives = last_part(paths, op, site)[0]
    if paths.has_branches and paths.arcs.forks[index(op)]:
        rest = longest_branch(paths, op, site)[0]
    return arrives, rest
