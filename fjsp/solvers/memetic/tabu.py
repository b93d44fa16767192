"""Tabu search over the operations of a critical path, with moves valued from heads and tails.

An operation that has moved is tabu for a while, unless moving it again promises a new best makespan.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fjsp.model.problem import Prices
from fjsp.model.tasks import Floats, Ints, Tasks
from fjsp.solvers.compiled import index, inline, leaf
from fjsp.solvers.memetic.graph import (
    Graph,
    cannot_reach,
    copy,
    job_rest,
    last_end,
    load,
    move,
    update_ends,
    update_tails,
    window,
)
from fjsp.solvers.paper.population import below

TENURE = (2.0, 0.3)  # moves: a base, and a share of the critical path's operations


class Choice(NamedTuple):
    """The best move so far. Its score is the longest path that it makes, plus its change of bias."""

    score: float
    ties: int
    op: int
    option: int
    behind: int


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
def _critical_path(g: Graph, path: Ints, makespan: int, rng: Generator) -> int:
    """One longest path, drawn at random and written from its end. Returns its length."""
    none, op, ties = len(g.order), 0, 0
    for at in range(len(g.stop) + len(g.exits)):
        last = g.queue[g.stop[at] - 1] if at < len(g.stop) else g.exits[at - len(g.stop)]
        if last != none and g.end[last] + g.rest[last] == makespan:
            ties += 1
            if ties == 1 or below(rng, ties) == 0:
                op = last
    length = 0
    while True:
        path[length] = op
        length += 1
        start, in_job, on_machine = g.end[op] - g.time[op], g.job_before[op], g.before[op]
        by_job = in_job != none and g.end[in_job] == start
        by_machine = on_machine != none and g.end[on_machine] == start
        if not (by_job or by_machine):
            return length
        op = in_job if by_job and (not by_machine or rng.random() < 0.5) else on_machine


@inline
def _elsewhere(tasks: Tasks, g: Graph, bias: Floats, op: int, cap: float, choice: Choice, rng: Generator) -> Choice:
    """Insertions of `op` on its other machines, whose longest path stays below `cap`."""
    in_job, next_in_job, own = g.job_before[op], g.job_after[op], g.option[op]
    job_ready, by_job = max(g.end[in_job], tasks.job_ready[tasks.job[op]]), max(g.tail[next_in_job], g.job_tail[op])
    left_behind = g.end[g.before[op]] + g.tail[g.after[op]]
    if left_behind >= cap:
        return choice
    for option in range(tasks.first_option[op], tasks.first_option[op + 1]):
        machine, time, extra = tasks.machine[option], tasks.duration[option], bias[option] - bias[own]
        ready, rest = max(job_ready, tasks.machine_ready[machine]), max(by_job, g.machine_tail[machine])
        least = max(ready + time + rest, left_behind)
        if option == own or least >= cap or least + extra > choice.score:
            continue
        low, high = window(g, machine, job_ready, rest)
        for slot in range(low, high + 1):
            behind, ahead = index(g.queue[index(slot - 1)]), index(g.queue[index(slot)])
            longest = max(left_behind, max(ready, g.end[behind]) + time + max(rest, g.tail[ahead]))
            if longest >= cap or longest + extra > choice.score:
                continue
            if cannot_reach(g, next_in_job, g.queue[slot - 1]) and cannot_reach(g, g.queue[slot], in_job):
                choice = _better(choice, longest + extra, op, option, g.queue[slot - 1], rng)
    return choice


@inline
def _later(g: Graph, op: int, nearest: int, furthest: int, cap: float, choice: Choice, rng: Generator) -> Choice:
    """Moves of `op` behind each slot from `nearest` to `furthest`, valued as by Balas and Vazacopoulos."""
    next_in_job, ready = g.job_after[op], max(g.release[op], g.end[g.job_before[op]])
    end, passed, rest = g.end[g.before[op]], 0, job_rest(g, op)
    for slot in range(g.slot[op] + 1, furthest + 1):
        other = g.queue[slot]
        end = max(end, g.release[other], g.end[g.job_before[other]]) + g.time[other]
        passed = max(passed, end + job_rest(g, other))
        least = max(passed, end + g.time[op] + rest)
        if least >= cap or least > choice.score or not cannot_reach(g, next_in_job, other):
            break
        if slot >= nearest:
            longest = max(passed, max(end, ready) + g.time[op] + max(rest, g.tail[g.after[other]]))
            if longest < cap:
                choice = _better(choice, float(longest), op, g.option[op], other, rng)
    return choice


@inline
def _sooner(g: Graph, op: int, nearest: int, furthest: int, cap: float, choice: Choice, rng: Generator) -> Choice:
    """The mirror image: moves of `op` ahead of each slot from `nearest` down to `furthest`."""
    in_job, rest = g.job_before[op], job_rest(g, op)
    tail, passed, ready = g.tail[g.after[op]], 0, max(g.release[op], g.end[in_job])
    for slot in range(g.slot[op] - 1, furthest - 1, -1):
        other = g.queue[slot]
        tail = max(tail, job_rest(g, other)) + g.time[other]
        passed = max(passed, max(g.release[other], g.end[g.job_before[other]]) + tail)
        least = max(passed, ready + g.time[op] + tail)
        if least >= cap or least > choice.score or not cannot_reach(g, other, in_job):
            break
        if slot <= nearest:
            longest = max(passed, max(ready, g.end[g.before[other]]) + g.time[op] + max(tail, rest))
            if longest < cap:
                choice = _better(choice, float(longest), op, g.option[op], g.before[other], rng)
    return choice


@inline
def _best_move(
    tasks: Tasks, g: Graph, bias: Floats, path: Ints, tabu: Ints, now: int, goal: int, rng: Generator
) -> Choice:
    """In each block of the path an inner operation may go to either end, and an end operation to any place.

    Reordering the start of the first block, or the end of the last, cannot shorten the path.
    """
    choice, at = Choice(np.inf, 0, -1, 0, 0), 0
    while at < len(path):
        back, machine = g.slot[path[at]], g.machine[path[at]]
        closes = at == 0 and g.rest[path[at]] == g.machine_tail[machine]
        while at + 1 < len(path) and path[at + 1] == g.before[path[at]]:
            at += 1
        front, at = g.slot[path[at]], at + 1
        free = tasks.machine_ready[machine] if len(g.exits) else 0
        opens = at == len(path) and g.end[g.queue[front]] - g.time[g.queue[front]] == free
        for slot in range(front, back + 1):
            op = g.queue[slot]
            cap = float(goal) if tabu[op] > now else np.inf
            if slot < back and not (opens if slot == front else closes):
                choice = _later(g, op, slot + 1 if slot == front else back, back, cap, choice, rng)
            elif slot < back and slot == front and not closes:
                choice = _later(g, op, back, back, cap, choice, rng)
            if slot > front and not (closes if slot == back else opens):
                choice = _sooner(g, op, slot - 1 if slot == back else front, front, cap, choice, rng)
            elif slot > front and slot == back and not opens:
                choice = _sooner(g, op, front, front, cap, choice, rng)
            if tasks.first_option[op + 1] - tasks.first_option[op] > 1:
                choice = _elsewhere(tasks, g, bias, op, cap, choice, rng)
    return choice


@leaf
def _search(
    tasks: Tasks,
    prices: Prices,
    g: Graph,
    bias: Floats,
    notes: Ints,
    moves: int,
    bound: int,
    tenure: tuple[float, float],
    stop: Ints,
    rng: Generator,
) -> int:
    tabu, path, best_option, best_order = notes[0], notes[1], notes[2], notes[3]
    spent, biased = 0.0, 0.0  # both relative to the first solution
    best, best_biased, goal, now = np.inf, np.inf, last_end(g), 0
    while True:
        end = last_end(g)
        cost = prices.makespan * max(end, tasks.floor) + spent
        if cost < best - 1e-12 or (cost < best + 1e-12 and biased < best_biased + 1e-9):
            best, best_biased = cost, biased
            copy(g.option, best_option)
            copy(g.order, best_order)
        if now >= moves or stop[0] or end <= bound:
            break
        now, goal = now + 1, min(goal, end)
        length = _critical_path(g, path, end, rng)
        choice = _best_move(tasks, g, bias, path[:length], tabu, now, goal, rng)
        if choice.op < 0:  # everything is tabu, or nothing on this path can move
            tabu[path[below(rng, length)]] = 0
            continue
        tabu[choice.op] = now + int((tenure[0] + tenure[1] * length) * (1 + rng.random()))
        spent += prices.option[choice.option] - prices.option[g.option[choice.op]]
        biased += bias[choice.option] - bias[g.option[choice.op]]
        low, high = move(tasks, g, choice.op, choice.option, choice.behind)
        update_ends(g, low)
        update_tails(g, high)
    load(tasks, g, best_option, best_order)
    return now


def tabu_search(
    tasks: Tasks,
    prices: Prices,
    g: Graph,
    bias: Floats,
    moves: int,
    bound: int,
    stop: Ints,
    rng: Generator,
    tenure: tuple[float, float] = TENURE,
) -> int:
    """Leave the best solution met in `g`, and return the moves made. Another thread may set `stop[0]`."""
    return _search(tasks, prices, g, bias, np.zeros((4, len(g.order)), np.int64), moves, bound, tenure, stop, rng)
