"""The weighted cost of a schedule."""

from dataclasses import dataclass
from numbers import Real
from typing import NamedTuple

from fjsp.model.errors import InputError
from fjsp.model.time import checked_time


@dataclass(frozen=True)
class Weights:
    """The paper's three weights, one for staying near the old plan, and one for tardiness.

    With no weight for tardiness, least tardiness comes first, and the cost only breaks ties.
    `margin` is a time: orders should end that long before they are due, where that adds no tardiness.
    """

    makespan: float = 0.3
    energy: float = 0.3
    delay: float = 0.4
    stability: float = 0.0
    tardiness: float | None = None
    margin: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "margin", checked_time(self.margin, "the margin"))
        for name, value in vars(self).items():
            if name == "margin" or (value is None and name == "tardiness"):
                continue
            if not isinstance(value, Real) or not 0 <= float(value) <= 1e6:
                raise InputError(f"the {name} weight must be between 0 and 1,000,000, not {value!r}")
        if self.makespan + self.energy + self.delay == 0:
            raise InputError("the makespan, energy and delay weights cannot all be 0")


class Scale(NamedTuple):
    """x* = (x − low) / (high − low), unclipped. An empty range counts as 1."""

    low: float
    high: float

    @property
    def width(self) -> float:
        return self.high - self.low if self.high - self.low > 1e-12 * self.high else 1.0

    def __call__(self, value: float) -> float:
        return max(0.0, value - self.low) / self.width  # `low` is a bound, so only float noise is cut


@dataclass(frozen=True)
class Objective:
    """cost = (w_C + w_D)·C* + w_E·E* + w_S·S + w_T·T*, since delay is makespan minus a constant and so D* = C*.

    S = (operations moved + total shift / `shift_unit`) / operations that had a place in the old plan.
    Without power data, C* has weight 1.
    """

    weights: Weights
    makespan: Scale
    energy: Scale | None
    movable: int
    tardiness: Scale | None = None  # None where no job has a due date
    typical_time: float = 0.0  # of an operation

    @property
    def shift_unit(self) -> float:
        """The makespan's range. One long job or wait can leave that none, and then any shift would swamp the cost."""
        return max(self.makespan.width, self.typical_time)

    @property
    def tardiness_first(self) -> bool:
        return self.tardiness is not None and self.weights.tardiness is None

    @property
    def makespan_weight(self) -> float:
        return self.weights.makespan + self.weights.delay if self.energy else 1.0

    @property
    def per_move(self) -> float:
        return self.weights.stability / self.movable if self.movable else 0.0

    def cost(self, makespan: float, energy: float | None, moved: int = 0, shift: float = 0, late: float = 0) -> float:
        cost = self.makespan_weight * self.makespan(makespan)
        if self.energy and energy is not None:
            cost += self.weights.energy * self.energy(energy)
        if self.tardiness and self.weights.tardiness:
            cost += self.weights.tardiness * self.tardiness(late)
        return round(cost + self.per_move * (moved + shift / self.shift_unit), 12)
