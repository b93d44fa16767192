"""What a solution costs when it is carried out through one run of breakdowns, in a single pass.

The pass is exact but for set-ups, which it starts as late as the real start allows, and not the planned one.
"""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import FAR, NONE, Ints, Prices, Record, Records, record_type
from fjsp.model.plant import QUEUED, Plant
from fjsp.solvers.compiled import index, inline, leaf
from fjsp.solvers.core.graph import Graph
from fjsp.solvers.core.open_time import moment, open_time
from fjsp.solvers.core.price import clear_uses, empty_uses, price_with
from fjsp.solvers.core.rules import arrival, empty_nodes

FAILURE = record_type("fails", "works", "lost")  # in the machine's open time. `lost` is the downtime before it
PROGRESS = record_type("free", "failure")  # of a machine: when it is free, in open time, and its next failure


class Scenarios(NamedTuple):
    failures: Records  # by run, machine and turn. The last of each never comes
    resumes: bool
    foresees: bool  # whether work that would be cut off and lost waits for the repair instead
    per_late: float


class Play(NamedTuple):
    """How a solution played out in one run."""

    nodes: Records  # with each operation's first start, and its end
    machines: Records
    uses: Records  # with the downtime taken out of the clock


class Attempts(NamedTuple):
    begins: int
    ends: int
    wasted: int  # the work that was lost


def empty_play(plant: Plant) -> Play:
    return Play(empty_nodes(plant), np.zeros(len(plant.machines), PROGRESS), empty_uses(plant))


def in_open_time(plant: Plant, downs: Ints) -> Records:
    """`downs` holds when each failure begins and ends on the clock, by run, machine and turn."""
    failures = np.zeros((*downs.shape[:2], downs.shape[2] + 1), FAILURE)
    times = np.array(downs, np.int64, order="C")
    _to_open_time(plant, times)
    failures["fails"] = failures["works"] = FAR
    failures["fails"][:, :, :-1] = times[..., 0]
    failures["works"][:, :, :-1] = times[..., 1]
    failures["lost"][:, :, 1:] = np.cumsum(times[..., 1] - times[..., 0], axis=2)
    return failures


@leaf
def _to_open_time(plant: Plant, times: Ints) -> None:
    for run in range(times.shape[0]):
        for machine in range(times.shape[1]):
            for turn in range(times.shape[2]):
                for side in range(2):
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
            _work(scenarios, run, play, node.machine, ready - node.setup, node.setup, False)
        attempts = _work(scenarios, run, play, node.machine, ready, node.duration, scenarios.resumes)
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
def _work(scenarios: Scenarios, run: int, play: Play, machine: int, ready: int, length: int, resumes: bool) -> Attempts:
    """Do this much work on the machine, once both are ready, through as many attempts as it takes."""
    progress = play.machines[index(machine)]
    use = play.uses[index(machine)]
    time = max(ready, progress.free)
    begins = FAR
    wasted = 0
    while True:
        failure = scenarios.failures[index(run), index(machine), index(progress.failure)]
        fits = time + length <= failure.fails
        if fits or (time < failure.fails and not scenarios.foresees):
            begins = min(begins, time)
            use.on = min(use.on, time - failure.lost)
            if fits:
                progress.free = time + length
                use.off = progress.free - failure.lost
                return Attempts(begins, progress.free, wasted)
            if resumes:
                length -= failure.fails - time
            else:
                wasted += failure.fails - time
        time = max(time, failure.works)
        progress.failure += 1
