"""From a solution to a member of the population: its best starts, and its figures."""

from dataclasses import dataclass

import numpy as np

from fjsp.model.arrays import NONE, Ints, Records, Timetable, copy_of
from fjsp.model.plant import QUEUED
from fjsp.model.problem import Problem
from fjsp.solvers.core.delays import delayed
from fjsp.solvers.core.graph import Graph
from fjsp.solvers.core.orders import as_timed
from fjsp.solvers.core.price import figures_of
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
        moved = np.count_nonzero(self.timetable.option != other.timetable.option)
        return int(moved + np.count_nonzero(self.successors != other.successors))


def best_of(*members: Member) -> Member:
    return min(members, key=lambda member: member.rank)


class Judge:
    """Makes members, under the problem's own cost."""

    def __init__(self, problem: Problem) -> None:
        self.plant, self.prices, self.lateness = problem.plant, problem.prices, problem.lateness
        self._is_move = problem.is_move
        self._old_start = problem.tasks.old_start
        self._had_a_place = (problem.tasks.old_machine != NONE).astype(np.float64)
        self._has_only_lags = problem.backlog.has_only_lags
        self._has_setters = problem.plant.has_setters
        self._gains_by_delays = bool(self.prices.idle.any() or self._had_a_place.any())

    def as_it_is(self, timetable: Timetable) -> Member:
        graph, timing = as_timed(self.plant, timetable)
        return self._best(graph, [timing.nodes])

    def with_best_starts(self, solution: Solution, loose: Ints | int = 0, most_late: float = np.inf) -> Member:
        """One that is later than `most_late` is not worth the search for them."""
        plant, prices, graph = self.plant, self.prices, solution.graph
        timings = [solution.timing.nodes]
        if not self._gains_by_delays or (self.lateness.comes_first and self._rank(timings[0])[0] > most_late):
            return self._best(graph, timings)
        if self._has_only_lags and prices.shift:
            timings.append(with_waits(plant, solution, self._old_start).timing.nodes)
        if self._has_only_lags and prices.idle.any():
            if prices.shift:  # switching on later may shift more than it saves
                timings.append(delayed(plant, prices, solution).nodes)
            solution = switched_on_late(plant, prices, solution)
        return self._best(graph, [*timings, delayed(plant, prices, solution, loose).nodes])

    def _rank(self, nodes: Records) -> tuple[float, float, float, int]:
        """The tardiness, the cost and the shift of starts. Then the makespan, which decides nothing."""
        figures = figures_of(self.plant, self.prices, nodes)
        late, cost = figures.standing(self.lateness)
        shift = np.abs(nodes["start"][:-1] - self._old_start) @ self._had_a_place
        return late, round(cost, 11), float(shift), figures.makespan

    def _best(self, graph: Graph, timings: list[Records]) -> Member:
        if self._has_setters:
            timings = [copy_of(nodes) for nodes in timings]
            for nodes in timings:
                set_up_late(self.plant, graph, nodes)
        ranks = [self._rank(nodes) for nodes in timings]
        late, cost, shift, makespan = min(ranks)
        nodes = timings[ranks.index(min(ranks))]
        timetable = timetable_of(nodes)
        moved = int(self._is_move[timetable.option].sum())
        successors = graph.after[QUEUED, :-1].copy()
        return Member(timetable, successors, makespan, late, cost, moved, shift, int(nodes["duration"].sum()))
