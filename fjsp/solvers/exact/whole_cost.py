"""A linear cost with its prices scaled to whole numbers, as CP-SAT needs them, and what the rounding may hide."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar, LinearExpr

from fjsp.solvers.exact.precision import EPSILON

LARGEST_OBJECTIVE = 2**52  # a float holds it exactly
_NEGLIGIBLE = 1e-200  # no scale could lift a smaller price to 1


class Term(NamedTuple):
    price: float
    variable: IntVar
    most: int
    least: int = 0


class WholeCost:
    """`expression` is the cost × `scale`, but for rounding. With no scale given, it finds the best."""

    def __init__(self, terms: Iterable[Term], scale: float | None = None) -> None:
        self.terms = [term for term in terms if term.price]
        self.scale = scale or _whole_number_scale(self.terms)
        self.weights = [round(term.price * self.scale) for term in self.terms]
        self.expression = LinearExpr.weighted_sum([term.variable for term in self.terms], self.weights)

    @property
    def remainders(self) -> list[Term]:
        """What rounding left of each price."""
        pairs = zip(self.terms, self.weights, strict=True)
        return [term._replace(price=(term.price * self.scale - weight) / self.scale) for term, weight in pairs]

    @property
    def rounding(self) -> float:
        """The most by which a solution can be cheaper than another that is no dearer in whole numbers."""
        return math.fsum(abs(term.price) * (term.most - term.least) for term in self.remainders)

    def hidden(self, solver: CpSolver) -> float:
        """The same, for those cheaper than this solution. No variable of theirs alone costs more than all of it."""
        spent = self._spent(solver) * (1 + 1e-9)
        reaches = (min(term.most - term.least, spent / float(term.price)) // 1 for term in self.terms)
        return math.fsum(abs(term.price) * reach for term, reach in zip(self.remainders, reaches, strict=True))

    @property
    def overstatement(self) -> float:
        """The most by which whole numbers can make a solution look dearer than it is."""
        return -math.fsum(term.price * term.most for term in self.remainders if term.price < 0)

    def noise(self, solver: CpSolver) -> float:
        """What the last digits of the prices themselves may hide, among solutions no dearer than this one."""
        return 8 * EPSILON * self._spent(solver)

    def _spent(self, solver: CpSolver) -> float:
        return math.fsum(term.price * (solver.value(term.variable) - term.least) for term in self.terms)

    def saving(self, old: CpSolver, new: CpSolver) -> float:
        """By the prices before rounding."""
        return math.fsum(term.price * (old.value(term.variable) - new.value(term.variable)) for term in self.terms)

    def magnified(self, model: CpModel, optimum: CpSolver) -> "WholeCost":
        """Confine the model to what rounding may have hidden near its optimum, and minimise the cost there.

        That range is narrow, so the remainders can be scaled up much further.
        """
        width = min(math.ceil(self.hidden(optimum) * self.scale), LARGEST_OBJECTIVE)
        above = model.new_int_var(0, width, "")
        model.add_hint(above, 0)
        model.add(self.expression == optimum.value(self.expression) + above)
        terms = [Term(1 / self.scale, above, width), *self.remainders]
        closer = WholeCost(terms, _largest_scale(terms))
        model.minimize(closer.expression)
        return closer


def _largest_scale(terms: Sequence[Term]) -> float:
    total = sum(abs(term.price) * term.most for term in terms)
    return LARGEST_OBJECTIVE / max(total, *(abs(term.price) for term in terms), _NEGLIGIBLE)


def _whole_number_scale(terms: Sequence[Term]) -> float:
    """The least factor that makes all prices whole, so that equal costs stay equal. Else the largest that fits."""
    prices = np.unique([term.price for term in terms if term.price > _NEGLIGIBLE])
    if len(prices) == 0:
        return 1.0
    most, least, factor = _largest_scale(terms), float(prices[0]), 1
    for price in prices:
        ratio = Fraction(price / least * factor).limit_denominator(10**6)
        factor = factor * ratio.denominator
        if factor / least > most or abs(ratio * ratio.denominator - price / least * factor) > 1e-13 * ratio.numerator:
            return most
    return factor / least
