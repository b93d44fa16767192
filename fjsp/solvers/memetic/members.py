"""From a solution to a member of the population: its best starts, and its figures."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import NONE, Floats, Ints, Prices, Records, Timetable, copy_of
from fjsp.model.plant import QUEUED, Plant
from fjsp.model.problem import Problem
from fjsp.solvers.compiled import kernel, leaf
from fjsp.solvers.core.delays import delayed
from fjsp.solvers.core.graph import Graph
from fjsp.solvers.core.orders import as_timed
from fjsp.solvers.core.price import USE, Figures, price, shift_at
from fjsp.solvers.core.setups import set_up_late
from fjsp.solvers.core.timing import Solution, timetable_of, with_waits
from fjsp.solvers.memetic.switching_on import switched_on_late


@dataclass(frozen=True, eq=False)
class Member:
    timetable: Timetable
    successors: Ints  # by operation: the next on its machine
    makespan: int
    late: float  # where tardiness comes first: how far it is above its bound
    cost: float
    moved: int
    shift: float
    load: float  # breaks ties in the pool: less work leaves more room to improve

    @property
    def rank(self) -> tuple[float, float, int, float]:
        return self.late, self.cost, self.moved, self.shift

    def distance(self, other: "Member") -> int:
        """Operations on another option, plus those with another successor on their machine."""
        return _unlike(self.timetable.option, other.timetable.option) + _unlike(self.successors, other.successors)


@leaf
def _unlike(first: Ints, second: Ints) -> int:
    count = 0
    for at in range(len(first)):
        count += first[at] != second[at]
    return count


def best_of(*members: Member) -> Member:
    return min(members, key=lambda member: member.rank)


class Judge:
    """Makes members, under the problem's own cost."""

    def __init__(self, problem: Problem) -> None:
        self.plant, self.prices, self.lateness = problem.plant, problem.prices, problem.lateness
        self._is_move = problem.is_move
        self._old_start = problem.tasks.old_start
        self._has_only_lags = problem.backlog.has_only_lags
        self._has_setters = problem.plant.has_setters
        self._gains_by_delays = self.prices.idling_counts or bool((problem.tasks.old_machine != NONE).any())

    def as_it_is(self, timetable: Timetable) -> Member:
        graph, timing = as_timed(self.plant, timetable)
        return self._best(graph, [timing.nodes])

    def with_best_starts(self, solution: Solution, loose: Ints | int = 0, most_late: float = np.inf) -> Member:
        """One that is later than `most_late` is not worth the search for them."""
        plant, prices, graph = self.plant, self.prices, solution.graph
        timings = [solution.timing.nodes]
        if not self._gains_by_delays or (self.lateness.comes_first and self._measured(timings[0]).late > most_late):
            return self._best(graph, timings)
        if self._has_only_lags and prices.shift:
            timings.append(with_waits(plant, solution, self._old_start).timing.nodes)
        if self._has_only_lags and prices.idling_counts:
            if prices.shift:  # switching on later may shift more than it saves
                timings.append(delayed(plant, prices, solution).nodes)
            solution = switched_on_late(plant, prices, solution)
        return self._best(graph, [*timings, delayed(plant, prices, solution, loose).nodes])

    def _measured(self, nodes: Records) -> "_Measured":
        figures, shift, moved, load = _totals(self.plant, self.prices, nodes, self._is_move)
        late, cost = figures.standing(self.lateness)
        return _Measured(late, round(cost, 11), float(shift), figures.makespan, int(moved), load)

    def _best(self, graph: Graph, timings: list[Records]) -> Member:
        if self._has_setters:
            timings = [copy_of(nodes) for nodes in timings]
            for nodes in timings:
                set_up_late(self.plant, graph, nodes)
        measured = [self._measured(nodes) for nodes in timings]
        best = min(measured)
        timetable = timetable_of(timings[measured.index(best)])
        successors = graph.after[QUEUED, :-1].copy()
        return Member(timetable, successors, best.makespan, best.late, best.cost, best.moved, best.shift, best.load)


class _Measured(NamedTuple):
    """One timing of a solution. The least is the best."""

    late: float
    cost: float
    shift: float
    makespan: int
    moved: int
    load: int


@kernel
def _totals(plant: Plant, prices: Prices, nodes: Records, is_move: Floats) -> tuple[Figures, int, float, int]:
    """Also the shift of starts, the operations that are moved, and the work."""
    shift = load = 0
    moved = 0.0
    for op, operation in enumerate(plant.operations):
        shift += shift_at(operation, nodes[op].start)
        moved += is_move[nodes[op].option]
        load += nodes[op].duration
    return price(plant, prices, nodes, np.zeros(len(plant.machines), USE)), shift, moved, load
