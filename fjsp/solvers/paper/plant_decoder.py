"""The paper's decoder in a plant, on the core's timelines. Committed work stands already, so its genes say nothing.

With workers, a gene picks a pair of machine and operator. A set-up goes to the setter who is done with it soonest.
"""

import numpy as np

from fjsp.model.arrays import Floats, Ints, Lateness, Prices, Record, Records, Tasks, Timetable, ints, record_type
from fjsp.model.plant import Plant
from fjsp.solvers.compiled import index, inline, leaf, prefetch
from fjsp.solvers.core.graph import copy
from fjsp.solvers.core.price import empty_uses, price
from fjsp.solvers.core.slots import Timelines
from fjsp.solvers.core.staffed_gaps import put_setups_off
from fjsp.solvers.core.timelines import clear, empty_timelines, fill, find_gap, is_placed
from fjsp.solvers.core.timing import timetable_of
from fjsp.solvers.paper.decoder import COST, MAKESPAN
from fjsp.solvers.paper.population import Strings

LATE = 2  # a third row that scores may have: Σ weight × steps late
_TURN = record_type("op", "option")
_AHEAD = 6  # turns


class PlantDecoder:
    """The cost in its scores holds the tardiness, also where that comes first."""

    def __init__(self, tasks: Tasks, plant: Plant, prices: Prices, lateness: Lateness) -> None:
        self._timelines = empty_timelines(plant)
        scratch = self._timelines, empty_uses(plant), np.empty_like(tasks.first_op), np.empty(len(tasks.job), _TURN)
        self._arguments = plant, tasks, prices, lateness, *scratch, *_room_for_parts(tasks, plant)

    def evaluate_rows(self, genes: Strings, sequences: Strings, first: int, stop: int, scores: Floats) -> int:
        """Fill in the scores of these members. Returns the first of the cheapest."""
        _evaluate(*self._arguments, genes, sequences, first, stop, scores)
        return first + int(scores[COST, first:stop].argmin())

    def decode(self, genes: Strings, sequence: Strings) -> Timetable:
        self.evaluate_rows(genes[None], sequence[None], 0, 1, np.empty((2, 1)))
        return timetable_of(self._timelines.nodes)


def _room_for_parts(tasks: Tasks, plant: Plant) -> tuple[Ints, Ints]:
    """Scratch for `_parts_first`. It is empty unless a job waits for another."""
    sources, targets = plant.arcs
    if np.array_equal(tasks.job[sources], tasks.job[targets]):
        return ints([]), ints([])
    return np.empty(len(tasks.job) + len(sources), np.int64), np.empty_like(tasks.job)


@leaf
def _evaluate(
    plant: Plant, tasks: Tasks, prices: Prices, lateness: Lateness, timelines: Timelines, uses: Records,
    next_op: Ints, turns: Records, stack: Ints, has_turn: Ints,
    genes: Strings, sequences: Strings, first: int, stop: int, scores: Floats,
) -> None:  # fmt: skip
    for member in range(first, stop):
        _read(tasks, genes[member], sequences[member], next_op, turns)
        if len(stack):
            _parts_first(plant, genes[member], turns, stack, has_turn)
        clear(plant, timelines)
        for at in range(len(turns)):
            _fetch(plant, timelines, turns[min(at + _AHEAD, len(turns) - 1)])
            op, option = turns[at].op, turns[at].option
            if not is_placed(timelines, op):
                fill(plant, timelines, op, option, find_gap(plant, timelines, op, option))
        if plant.workers:
            put_setups_off(plant, timelines)
        cost, makespan, late = price(plant, prices, timelines.nodes, uses)
        scores[COST, member] = np.rint(cost * 1e12) / 1e12 + lateness.price * (late - lateness.least)
        scores[MAKESPAN, member] = makespan
        if len(scores) > LATE:
            scores[LATE, member] = late


@inline
def _read(tasks: Tasks, genes: Strings, sequence: Strings, next_op: Ints, turns: Records) -> None:
    """The operation and the option that each place of the sequence stands for."""
    copy(tasks.first_op, next_op)
    for at in range(len(sequence)):
        op = next_op[sequence[at]]
        next_op[sequence[at]] += 1
        turns[at].op = op
        turns[at].option = tasks.first_option[index(op)] + genes[index(op)]


@inline
def _parts_first(plant: Plant, genes: Strings, turns: Records, stack: Ints, has_turn: Ints) -> None:
    """Where the sequence names an operation too soon, all that it still waits for moves up to just before it."""
    height = len(turns)
    for at in range(height):
        stack[height - 1 - at] = turns[at].op
        has_turn[at] = 0
    at = 0
    while height:
        op = stack[height - 1]
        operation = plant.operations[op]
        top = height
        for arc in range(operation.stop_predecessor - 1, operation.first_predecessor - 1, -1):
            if not has_turn[plant.predecessors[arc]]:
                stack[height] = plant.predecessors[arc]
                height += 1
        if height == top:
            height -= 1
            if not has_turn[op]:
                has_turn[op] = 1
                turns[at].op = op
                turns[at].option = operation.first_option + genes[op]
                at += 1


@inline
def _fetch(plant: Plant, timelines: Timelines, turn: Record) -> None:
    """A large plant's records do not fit the cache, and waiting for them would take a third of the time."""
    prefetch(timelines.nodes, turn.op - 1)
    prefetch(timelines.nodes, turn.op)
    prefetch(plant.operations, turn.op)
    prefetch(plant.options, turn.option)
    prefetch(plant.resources, turn.option)
