"""What one stage of the search lowers, and the typical figures that its temperatures count in."""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import NONE, Lateness, Prices
from fjsp.model.problem import Problem

TIE_BREAK = 1e-6  # the price of moving every operation, while settling
RELUCTANCE = 0.2  # to change machines while tardiness is annealed, where that has a price. In a typical time


class Aim(NamedTuple):
    prices: Prices
    lateness: Lateness
    unit: float  # what it costs to put one typical operation in a worse place
    hope: float  # the most that a move is expected to save beyond what its stakes foretell
    per_time: float = 0.0  # a price on machine time, set-ups included, which only guides the search
    is_tardiness: bool = False
    is_settling: bool = False


class Ties(NamedTuple):
    """Prices for change that are so small that they only break ties."""

    per_move: float
    per_step: float


class Aims:
    def __init__(self, problem: Problem) -> None:
        self._tasks, self.prices, self.lateness = problem.tasks, problem.prices, problem.lateness
        self._is_move = problem.is_move
        self._has_old_plan = bool((problem.tasks.old_machine != NONE).any())
        firsts, weights = problem.tasks.first_option[:-1], problem.plant.operations["weight"]
        is_work = problem.plant.is_work
        self.shortest = np.minimum.reduceat(problem.tasks.duration + problem.plant.options["setup"], firsts)
        self.time = max(1.0, float(self.shortest[is_work].mean()))
        self._weight = float(weights.sum() / max(1, int(np.count_nonzero(weights))))
        prices, per_late = self.prices, 0.0 if self.lateness.comes_first else self.lateness.price
        energy = float(np.minimum.reduceat(prices.option, firsts)[is_work].mean())
        off_path = energy + (prices.shift + float(prices.idle.mean())) * self.time
        on_path = (prices.makespan + per_late * self._weight) * self.time
        # What a typical operation in a worse place costs, off the critical path and on it. The lower comes first.
        self.low, self.high = sorted([off_path or on_path / 2 or 1.0, on_path or off_path or 1.0])

    def tardiness(self, guide: float, luck: float) -> Aim:
        """`guide` is the price of a machine's time, in that of a typical late order's. `luck` is the hope."""
        per_time, unit = guide * self._weight, self.time * self._weight
        reluctance = RELUCTANCE * self.time * self._is_move * (self.prices.shift > 0)
        prices = Prices(0.0, 0.0, per_time * (self._tasks.duration + reluctance), 0 * self.prices.idle, 0.0)
        return Aim(prices, self.lateness._replace(price=1.0), unit, luck * unit, per_time, is_tardiness=True)

    def cost(self, prices: Prices | None = None) -> Aim:
        prices = prices or self.prices
        return Aim(prices, self.lateness, self.low, self.time * (2 * max(prices.idle.tolist()) + 4 * prices.shift))

    def ties(self, length: int) -> Ties:
        per_move = TIE_BREAK / len(self._tasks.job)
        return Ties(per_move, per_move / max(1.0, 4.0 * length) if self._has_old_plan else 0.0)

    def cost_and_ties(self, ties: Ties) -> Aim:
        option = self.prices.option + ties.per_move * self._is_move
        return self.cost(self.prices._replace(option=option, shift=self.prices.shift + ties.per_step))

    def ties_alone(self, ties: Ties) -> Aim:
        """The same prices, at a heat that is too low to raise the cost."""
        return self.cost_and_ties(ties)._replace(unit=ties.per_move, is_settling=True)
