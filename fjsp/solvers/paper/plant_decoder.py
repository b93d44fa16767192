"""The paper's decoder in a plant, on the core's timelines. Committed work stands already, so its genes say nothing."""

import numpy as np

from fjsp.model.arrays import Floats, Ints, Lateness, Prices, Records, Tasks, Timetable
from fjsp.model.plant import Plant
from fjsp.solvers.compiled import index, inline, leaf
from fjsp.solvers.core.price import empty_uses, price
from fjsp.solvers.core.rules import assign
from fjsp.solvers.core.timelines import Timelines, clear, empty_timelines, fill, find_gap, is_placed
from fjsp.solvers.core.timing import timetable_of
from fjsp.solvers.paper.decoder import COST, MAKESPAN
from fjsp.solvers.paper.population import Strings

LATE = 2  # a third row that scores may have: Σ weight × steps late
_BATCH = 64  # operations


class PlantDecoder:
    """The cost in its scores holds the tardiness, also where that comes first."""

    def __init__(self, tasks: Tasks, plant: Plant, prices: Prices, lateness: Lateness) -> None:
        self._timelines = empty_timelines(plant)
        scratch = self._timelines, empty_uses(plant), np.empty_like(tasks.first_op), np.empty(_BATCH, np.int64)
        self._arguments = plant, tasks.first_op, prices, lateness, *scratch

    def evaluate_rows(self, genes: Strings, sequences: Strings, first: int, stop: int, scores: Floats) -> int:
        """Fill in the scores of these members. Returns the first of the cheapest."""
        _evaluate(*self._arguments, genes, sequences, first, stop, scores)
        return first + int(scores[COST, first:stop].argmin())

    def decode(self, genes: Strings, sequence: Strings) -> Timetable:
        self.evaluate_rows(genes[None], sequence[None], 0, 1, np.empty((2, 1)))
        return timetable_of(self._timelines.nodes)


@leaf
def _evaluate(
    plant: Plant, first_op: Ints, prices: Prices, lateness: Lateness, timelines: Timelines, uses: Records,
    next_op: Ints, batch: Ints, genes: Strings, sequences: Strings, first: int, stop: int, scores: Floats,
) -> None:  # fmt: skip
    for member in range(first, stop):
        clear(plant, timelines)
        for job in range(len(next_op)):
            next_op[job] = first_op[job]
        for low in range(0, sequences.shape[1], len(batch)):
            count = _look_up(plant, timelines, next_op, genes[member], sequences[member, low : low + len(batch)], batch)
            for op in batch[:count]:
                option = timelines.nodes[index(op)].option
                fill(plant, timelines, op, option, find_gap(plant, timelines, op, option))
        cost, makespan, late = price(plant, prices, timelines.nodes, uses)
        scores[COST, member] = np.rint(cost * 1e12) / 1e12 + lateness.price * (late - lateness.least)
        scores[MAKESPAN, member] = makespan
        if len(scores) > LATE:
            scores[LATE, member] = late


@inline
def _look_up(plant: Plant, timelines: Timelines, next_op: Ints, genes: Strings, jobs: Strings, batch: Ints) -> int:
    """Write the operations that these places of a sequence stand for, and give them their options.

    In a large plant they lie far apart in memory. Here the processor fetches many at once, which it cannot do while
    it places them.
    """
    count = 0
    for job in jobs:
        op = next_op[job]
        next_op[job] += 1
        if not is_placed(timelines, op):
            assign(plant, timelines.nodes, op, plant.operations[index(op)].first_option + genes[index(op)])
            batch[index(count)] = op
            count += 1
    return count
