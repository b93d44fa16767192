"""What a solution costs when it is carried out through one run of breakdowns, in a single pass.

The pass is exact but for set-ups, which it starts as late as the real start allows, and not the planned one.
"""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import FAR, NONE, Floats, Ints, Prices, Record, Records, record_type
from fjsp.model.plant import QUEUED, Plant
from fjsp.solvers.compiled import index, inline, leaf
from fjsp.solvers.core.graph import Graph
from fjsp.solvers.core.open_time import moment, open_time
from fjsp.solvers.core.price import clear_uses, empty_uses, price_with
from fjsp.solvers.core.rules import arrival, empty_nodes
from fjsp.solvers.rules.lots import LOT, count_pieces, time_left

FAILURE = record_type(
    "fails",  # in the machine's open time
    "works",
    "lost",  # the downtime before it
    "is_closed",  # 1 if it begins while the machine is closed
)
PROGRESS = record_type("free", "failure")  # of a machine: when it is free, in open time, and its next failure
SETUP = -1.0  # in place of a lot's pieces. A set-up that is cut off always starts again


class Scenarios(NamedTuple):
    failures: Records  # by run, machine and turn. The last of each never comes
    resumes: bool
    pieces: Floats  # by operation: those of its lot, if finished ones stay finished, or else 0
    foresees: bool  # whether work that would be cut off and lost waits for the repair instead
    per_late: float


class Play(NamedTuple):
    """How a solution played out in one run."""

    nodes: Records  # with each operation's first start, and its end
    machines: Records  # and then the workers
    uses: Records  # with the downtime taken out of the clock
    lots: Records  # one, for the work in hand


class Attempts(NamedTuple):
    begins: int
    ends: int
    wasted: int  # the work that was lost


def empty_play(plant: Plant) -> Play:
    progress = np.zeros(len(plant.machines) + plant.workers, PROGRESS)
    return Play(empty_nodes(plant), progress, empty_uses(plant), np.zeros(1, LOT))


def in_open_time(plant: Plant, downs: Ints) -> Records:
    """`downs` holds when each failure begins and ends on the clock, by run, machine and turn."""
    failures = np.zeros((*downs.shape[:2], downs.shape[2] + 1), FAILURE)
    times = np.ascontiguousarray(np.concatenate([downs, downs[..., :1] + 1], axis=3), np.int64)
    _to_open_time(plant, times)
    failures["fails"] = failures["works"] = FAR
    failures["fails"][:, :, :-1] = times[..., 0]
    failures["works"][:, :, :-1] = times[..., 1]
    failures["is_closed"][:, :, :-1] = times[..., 2] == times[..., 0]
    failures["lost"][:, :, 1:] = np.cumsum(times[..., 1] - times[..., 0], axis=2)
    return failures


@leaf
def _to_open_time(plant: Plant, times: Ints) -> None:
    for run in range(times.shape[0]):
        for machine in range(times.shape[1]):
            for turn in range(times.shape[2]):
                for side in range(times.shape[3]):
                    time = times[run, machine, turn, side]
                    times[run, machine, turn, side] = FAR if time >= FAR else open_time(plant, machine, time)


@inline
def carry_out(plant: Plant, prices: Prices, scenarios: Scenarios, run: int, graph: Graph, play: Play) -> float:
    """The cost. `play.nodes` comes with the solution's options, set-ups and times to wait for."""
    clear_uses(play.uses)
    for machine in range(len(play.machines)):
        _restart(play.machines[machine])
    cost = 0.0
    for rank in range(len(graph.order)):
        op = graph.order[rank]
        node = play.nodes[index(op)]
        if graph.resource[QUEUED, index(op)] == NONE:
            _restart(play.machines[index(node.machine)])
        ready = open_time(plant, node.machine, max(node.not_before, arrival(plant, play.nodes, op, node)[0]))
        if node.setup:
            _work(scenarios, run, play, node.machine, ready - node.setup, node.setup, SETUP)
        attempts = _work(scenarios, run, play, node.machine, ready, node.duration, scenarios.pieces[index(op)])
        play.uses[index(node.machine)].busy += node.duration + attempts.wasted
        last_step = 1 if node.duration else 0
        node.start = moment(plant, node.machine, attempts.begins).time
        node.end = moment(plant, node.machine, attempts.ends - last_step).time + last_step
        if attempts.wasted:
            cost += prices.option[index(node.option)] * attempts.wasted / node.duration
    figures = price_with(plant, prices, play.nodes, play.uses)
    return cost + figures.cost + scenarios.per_late * figures.late


@inline
def _restart(progress: Record) -> None:
    progress.free = 0
    progress.failure = 0


@inline
def whole_lot(play: Play, length: int, pieces: float) -> Record:
    lot = play.lots[0]
    lot.whole = length
    lot.quantity = pieces
    lot.done = 0.0
    lot.keeps = pieces > 0
    return lot


@inline
def _work(scenarios: Scenarios, run: int, play: Play, machine: int, ready: int, length: int, pieces: float) -> Attempts:
    """Do this much work on the machine, once both are ready, through as many attempts as it takes."""
    progress = play.machines[index(machine)]
    use = play.uses[index(machine)]
    time = max(ready, progress.free)
    begins = FAR
    wasted = 0
    lot = whole_lot(play, length, pieces)
    while True:
        failure = scenarios.failures[index(run), index(machine), index(progress.failure)]
        fits = time + length <= failure.fails
        goes_on = pieces != SETUP and (scenarios.resumes or failure.is_closed != 0)
        is_hit = time < failure.fails < failure.works  # one that comes and goes in closed hours hits nothing
        if fits or (is_hit and (goes_on or not scenarios.foresees)):
            begins = min(begins, time)
            use.on = min(use.on, time - failure.lost)
            if fits:
                progress.free = time + length
                use.off = progress.free - failure.lost
                return Attempts(begins, progress.free, wasted)
            left = time + length - failure.fails
            count_pieces(lot, time_left(lot), left)
            length = left if goes_on else time_left(lot)
            wasted += length - left
        if failure.works > failure.fails:
            time = max(time, failure.works)
        progress.failure += 1
