"""One solution, improved a round of slabs at a time. Subclasses differ in how a slab accounts for the work after it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fjsp.model.arrays import Ints, Records
from fjsp.solvers.core.orders import time_order
from fjsp.solvers.core.timing import Solution
from fjsp.solvers.memetic.aims import Aim
from fjsp.solvers.memetic.breeder import Breeder
from fjsp.solvers.memetic.members import Member

SIZES = (100, 3_000)  # operations
SPREAD = 1.5  # the factor by which a slab's size varies


class Allowance(NamedTuple):
    """What the budget gives one round."""

    slabs: int  # at most
    progress: float  # the share of the whole budget that is spent
    cooled: float  # the same, of this stage's part
    total: float  # moves
    left: float  # moves, for this stage


class State(NamedTuple):
    solution: Solution
    nodes: Records  # those that a slab waits for
    late: float
    cost: float


class Piece(NamedTuple):
    """What a slab's search found."""

    low: int  # where it stands in the round's order
    order: Ints
    option: Ints  # in that order
    moves: int
    not_before: Ints | int = 0


Errand = Callable[[Generator], Piece]


class Slabs(ABC):
    def __init__(self, breeder: Breeder, aim: Aim, start: Member, not_before: Ints | int = 0) -> None:
        self.breeder, self.plant, self.aim = breeder, breeder.plant, aim
        self.order = time_order(self.plant, start.timetable)
        self.now = self.best = self._state(start.timetable.option, self.order, not_before)

    @property
    def is_done(self) -> bool:
        return self.best.late <= 0 and (self.aim.is_tardiness or self.best.cost <= 1e-11)

    @abstractmethod
    def round(self, allowance: Allowance, rng: Generator) -> list[Errand]:
        """Sets `order`, and gives an errand for each of some slabs of it that share no operation."""

    @abstractmethod
    def _state(self, option: Ints, order: Ints, not_before: Ints | int) -> State: ...

    @abstractmethod
    def _accepts(self, new: State) -> bool: ...

    def take(self, pieces: Sequence[Piece]) -> None:
        """As a rule they fit together, which spares a timing of the whole for each."""
        if not self._takes(pieces) and len(pieces) > 1:
            for piece in pieces:
                self._takes([piece])

    def _takes(self, pieces: Sequence[Piece]) -> bool:
        nodes, order = self.now.solution.timing.nodes, self.order.copy()
        option, not_before = nodes["option"][:-1].copy(), nodes["not_before"][:-1].copy()
        for piece in pieces:
            order[piece.low : piece.low + len(piece.order)] = piece.order
            option[piece.order] = piece.option
            not_before[piece.order] = piece.not_before
        new = self._state(option, order, not_before)
        if not self._accepts(new):
            return False
        self.now, self.order = new, order
        self.best = min(new, self.best, key=lambda state: (state.late, round(state.cost, 13)))
        return True

    def member(self) -> Member:
        return self.breeder.judge.with_best_starts(self.best.solution)

    def _shape(self, depth: float, allowance: Allowance) -> tuple[int, int]:
        """The size and number of slabs that have about `depth` operations for each machine."""
        count = len(self.order)
        size = int(np.clip(depth * len(self.plant.machines) * (count / self.breeder.problem.size), *SIZES))
        size = max(1, min(size, count // min(allowance.slabs, 2)))
        return size, max(1, min(allowance.slabs, count // size, int(allowance.left)))


def varied(depth: float, rng: Generator) -> float:
    return depth * SPREAD ** rng.uniform(-1, 1)


def places(count: int, size: int, slabs: int, rng: Generator) -> list[int]:
    """Where the slabs begin, evenly apart. One that would stick out is moved in, so the ends get their full share."""
    turns = np.arange(slabs)
    stride = (count + 0.5 * size) / slabs
    lows = (rng.random() + turns) * stride - 0.75 * size
    return (np.clip(lows - turns * size, 0, count - slabs * size).astype(int) + turns * size).tolist()
