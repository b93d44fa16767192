"""A run of breakdowns and absences in a shop with workers.

A machine and its worker keep different hours, so times are on the clock. Here a setter keeps the order of the
day, and starts no set-up before its planned time, where right-shift would fill a gap or put it off.
"""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import FAR, NONE, Ints, Prices, Record, Records
from fjsp.model.plant import QUEUED, STAFFED, Plant
from fjsp.solvers.compiled import index, inline, routine
from fjsp.solvers.core.graph import Graph
from fjsp.solvers.core.open_time import end_from, moment, next_open, open_time
from fjsp.solvers.core.price import clear_uses, price_with
from fjsp.solvers.core.rules import arrival, is_setup
from fjsp.solvers.hedging.scenarios import SETUP, Attempts, Play, Scenarios, in_open_time, whole_lot
from fjsp.solvers.rules.lots import count_pieces, time_left


class Post(NamedTuple):
    """Where, by whom and in which hours something is done."""

    machine: int
    worker: int  # as a resource, or NONE
    calendar: int


def on_the_clock(plant: Plant, downs: Ints) -> Records:
    """As `in_open_time`, with a row for each worker after the machines. Only `lost` stays in open time."""
    machines = in_open_time(plant, downs[:, : len(plant.machines)])
    failures = np.zeros((*downs.shape[:2], downs.shape[2] + 1), machines.dtype)
    failures[:, : len(plant.machines)] = machines
    for side, name in enumerate(("fails", "works")):
        failures[name][:, :, :-1] = downs[..., side]
        failures[name][:, :, -1] = FAR
    return failures


@routine
def carry_out_staffed(plant: Plant, prices: Prices, scenarios: Scenarios, run: int, graph: Graph, play: Play) -> float:
    """As `carry_out`."""
    clear_uses(play.uses)
    for resource in range(len(play.machines)):
        _restart(plant, play, resource)
    cost = 0.0
    for rank in range(len(graph.order)):
        op = graph.order[rank]
        node = play.nodes[index(op)]
        post = Post(node.machine, graph.resource[STAFFED, index(op)], node.calendar)
        if is_setup(plant, op) and post.worker == NONE:
            continue
        if graph.resource[QUEUED, index(op)] == NONE:
            _restart(plant, play, node.machine)
        ready = max(node.not_before, arrival(plant, play.nodes, op, node)[0])
        ready = max(ready, play.nodes[index(graph.before[STAFFED, index(op)])].end)
        if node.setup:
            begins = max(0, open_time(plant, node.machine, next_open(plant, node.calendar, ready)) - node.setup)
            alone = Post(node.machine, NONE, node.machine)
            _work(plant, scenarios, run, play, alone, moment(plant, node.machine, begins).time, node.setup, SETUP)
        pieces = SETUP if is_setup(plant, op) else scenarios.pieces[index(op)]
        attempts = _work(plant, scenarios, run, play, post, ready, node.duration, pieces)
        node.start = attempts.begins
        node.end = attempts.ends
        if pieces != SETUP:
            play.uses[index(node.machine)].busy += node.duration + attempts.wasted
            cost += prices.option[index(node.option)] * attempts.wasted / max(node.duration, 1)
    figures = price_with(plant, prices, play.nodes, play.uses)
    return cost + figures.cost + scenarios.per_late * figures.late


@inline
def _restart(plant: Plant, play: Play, resource: int) -> None:
    progress = play.machines[index(resource)]
    progress.free = plant.machines[index(resource)].ready if resource < len(plant.machines) else 0
    progress.failure = 0


@routine
def _work(
    plant: Plant, scenarios: Scenarios, run: int, play: Play, post: Post, ready: int, length: int, pieces: float
) -> Attempts:
    """Through as many attempts as it takes. An absence only pauses it."""
    progress = play.machines[index(post.machine)]
    use = play.uses[index(post.machine)]
    time = max(ready, progress.free)
    begins = FAR
    wasted = 0
    lot = whole_lot(play, length, pieces)
    while True:
        time = next_open(plant, post.calendar, time)
        down = _next_breakdown(scenarios, run, play, post.machine, time)
        leaves, returns = _next_absence(scenarios, run, play, post.worker, time)
        stops = min(down.fails, leaves)
        if stops <= time:
            time = down.works if down.fails <= time else returns
            continue
        worked = open_time(plant, post.calendar, time)
        end = end_from(plant, post.calendar, worked, length)
        goes_on = leaves < down.fails or (pieces != SETUP and (scenarios.resumes or down.is_closed != 0))
        if end > stops and scenarios.foresees and not goes_on:
            time = stops
            continue
        if begins == FAR:
            begins = time
            use.on = min(use.on, open_time(plant, post.machine, time) - down.lost)
        if end <= stops:
            progress.free = end
            use.off = open_time(plant, post.machine, end) - down.lost
            return Attempts(begins, end, wasted)
        left = worked + length - open_time(plant, post.calendar, stops)
        count_pieces(lot, time_left(lot), left)
        length = left if goes_on else time_left(lot)
        wasted += length - left
        time = stops


@inline
def _next_breakdown(scenarios: Scenarios, run: int, play: Play, machine: int, time: int) -> Record:
    """The first that is not over by then. One that comes and goes in closed hours loses no time, and hits nothing."""
    progress = play.machines[index(machine)]
    while True:
        down = scenarios.failures[index(run), index(machine), index(progress.failure)]
        if down.fails >= FAR:
            return down
        following = scenarios.failures[index(run), index(machine), index(progress.failure + 1)]
        if down.works > time and following.lost > down.lost:
            return down
        progress.failure += 1


@inline
def _next_absence(scenarios: Scenarios, run: int, play: Play, worker: int, time: int) -> tuple[int, int]:
    if worker == NONE:
        return FAR, FAR
    progress = play.machines[index(worker)]
    while True:
        away = scenarios.failures[index(run), index(worker), index(progress.failure)]
        if away.works > time or away.fails >= FAR:
            return away.fails, away.works
        progress.failure += 1
