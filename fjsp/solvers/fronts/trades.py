"""The two trade-offs: how each measures a timetable, and states a search under a bound as an ordinary problem."""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from fjsp.model.arrays import NONE, Timetable
from fjsp.model.errors import InputError
from fjsp.model.objective import Objective, Scale, Weights
from fjsp.model.problem import Problem, energy_prices
from fjsp.model.time import TICKS, from_ticks, ticks
from fjsp.solvers.core.orders import as_timed
from fjsp.solvers.core.price import figures_of, nodes_of
from fjsp.solvers.fronts.archive import Point
from fjsp.solvers.memetic.annealing.reordering import count_changes, empty_places

_MOST_WEIGHT = 1e6


class Trade(ABC):
    figures: tuple[str, str]  # as the fields of a `Result`

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @abstractmethod
    def point(self, table: Timetable) -> Point: ...

    @property
    @abstractmethod
    def least(self) -> int:
        """No timetable has less of the bounded figure."""

    def _weighted(self, weights: Weights) -> Problem:
        return replace(self.problem, objective=replace(self.problem.objective, weights=weights))


class TimeAndEnergy(Trade):
    figures = "makespan", "energy"

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        if not problem.objective.energy:
            raise InputError("a front of makespan against energy needs each machine's power")
        self._energy = energy_prices(problem.backlog, problem.tasks)
        self.energy_range = problem.objective.energy.width
        self.quickest, self.thriftiest = self._weighted(Weights(1, 0, 0)), self._weighted(Weights(0, 1, 0))

    @property
    def least(self) -> int:
        return self.problem.bound

    def point(self, table: Timetable) -> Point:
        plant = self.problem.plant
        energy, makespan, late = figures_of(plant, self._energy, nodes_of(plant, table))
        return Point(late, makespan, energy, (float(self.problem.is_move[table.option].sum()),), table)

    def without_idling(self, table: Timetable) -> float:
        """No timetable with the same options uses less energy."""
        return self._energy.constant + float(self._energy.option[table.option].sum())

    def within(self, bound: int, per_step: float | None = None) -> Problem:
        """The least energy, where any makespan up to the bound is free. Past it, a step costs so much energy.

        With no price given, one step costs more than any saving.
        """
        problem, step = self.problem, self.problem.tasks.step
        end, bound = from_ticks(ticks(problem.backlog.now) + bound * step), max(bound, problem.tasks.fixed_end)
        weight = 1_000.0 if per_step is None else min(_MOST_WEIGHT, per_step / self.energy_range)
        objective = replace(problem.objective, weights=Weights(weight, 1, 0), makespan=Scale(end, end + step / TICKS))
        tasks, plant = problem.tasks._replace(fixed_end=bound), problem.plant._replace(fixed_end=bound)
        return replace(problem, objective=objective, tasks=tasks, plant=plant)


class ChangesAndGain(Trade):
    """The gain is in tardiness, or in the cost where there are no due dates."""

    def __init__(self, problem: Problem) -> None:
        if not problem.backlog.old_plan:
            raise InputError("a front of changes needs a plan to change")
        super().__init__(problem)
        self.is_dated = problem.objective.tardiness is not None
        self.figures = "reordered", "tardiness" if self.is_dated else "cost"
        self._had_a_place = problem.tasks.old_machine != NONE

    @property
    def least(self) -> int:
        """Work whose machine or operator is gone must move."""
        return int(np.minimum.reduceat(self.problem.is_move, self.problem.tasks.first_option[:-1]).sum())

    def point(self, table: Timetable) -> Point:
        problem, plant = self.problem, self.problem.plant
        graph, timing = as_timed(plant, table)
        changes = count_changes(plant, graph, timing.nodes, empty_places(plant))
        cost, _, late = figures_of(plant, problem.prices, timing.nodes)
        shift = float(np.abs(table.start - problem.tasks.old_start) @ self._had_a_place)
        return Point(0.0, changes, late if self.is_dated else round(cost, 11), (round(cost, 11), shift), table)

    def within(self, bound: int) -> Problem:
        return replace(self.problem, most_changes=bound)


def plain(objective: Objective) -> Objective:
    """A front shows what stability and a weight for tardiness would choose between, so it has neither."""
    return replace(objective, weights=replace(objective.weights, stability=0.0, tardiness=None, margin=0.0))
