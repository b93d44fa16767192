"""The paper's decoder in a plant. Operations of the skeleton stand already, so their genes say nothing."""

import numpy as np

from fjsp.model.plant import Plant
from fjsp.model.problem import Lateness, Prices, Timetable
from fjsp.model.tasks import NONE, Floats, Ints, Tasks
from fjsp.solvers.compiled import leaf
from fjsp.solvers.paper.decoder import COST, MAKESPAN
from fjsp.solvers.paper.population import Strings
from fjsp.solvers.plant.lanes import Lanes, clear, fill, find_slot, job_ready, make_lanes
from fjsp.solvers.plant.pricing import measure

LATE = 2  # a third row that scores may have: Σ weight × steps late


class PlantDecoder:
    """The cost in its scores holds the tardiness, also where that comes first."""

    def __init__(self, tasks: Tasks, plant: Plant, prices: Prices, lateness: Lateness) -> None:
        self._table = Timetable(np.zeros_like(tasks.job), np.zeros_like(tasks.job))
        spans, following = np.empty((len(tasks.machine_ready), 4), np.int64), np.empty_like(tasks.job_ready)
        self._arguments = tasks, plant, prices, lateness, make_lanes(tasks), self._table, spans, following

    def evaluate_rows(self, genes: Strings, sequences: Strings, first: int, stop: int, scores: Floats) -> int:
        """Fill in the scores of these members. Returns the first of the cheapest."""
        _evaluate(*self._arguments, genes, sequences, first, stop, scores)
        return first + int(scores[COST, first:stop].argmin())

    def decode(self, genes: Strings, sequence: Strings) -> Timetable:
        self.evaluate_rows(genes[None], sequence[None], 0, 1, np.empty((2, 1)))
        return Timetable(self._table.option.copy(), self._table.start.copy())


@leaf
def _evaluate(
    tasks: Tasks, plant: Plant, prices: Prices, lateness: Lateness, lanes: Lanes, table: Timetable, spans: Ints,
    following: Ints, genes: Strings, sequences: Strings, first: int, stop: int, scores: Floats,
) -> None:  # fmt: skip
    for member in range(first, stop):
        clear(tasks, plant, lanes, table)
        for job in range(len(following)):
            following[job] = tasks.first_op[job]
        for job in sequences[member]:
            op = following[job]
            following[job] += 1
            if lanes.done[op] == NONE:
                option = tasks.first_option[op] + genes[member, op]
                slot, start = find_slot(tasks, plant, lanes, option, job_ready(tasks, lanes, op))
                fill(tasks, plant, lanes, table, op, option, slot, start)
        cost, makespan, late = measure(tasks, plant, prices, table, lanes.done, spans)
        scores[COST, member] = np.rint(cost * 1e12) / 1e12 + lateness.price * (late - lateness.least)
        scores[MAKESPAN, member] = makespan
        if len(scores) > LATE:
            scores[LATE, member] = late
