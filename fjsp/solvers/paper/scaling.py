"""The two readings of the paper's "global" min and max, which scale the objectives inside ICA's search."""

import numpy as np

from fjsp.model.arrays import Floats
from fjsp.model.problem import Problem
from fjsp.solvers.compiled import kernel
from fjsp.solvers.paper.decoder import COST, MAKESPAN

_NOISE = 1e-10  # a range of cost below this is empty


class FixedScaling:
    """The problem's own cost, in which all results are compared."""

    def __init__(self, problem: Problem) -> None:
        pass

    def costs(self, scores: Floats) -> Floats:
        return scores[COST]


class RunningScaling:
    """Min and max are the least and most seen so far. The best members then cost almost 0, and weigh far more."""

    def __init__(self, problem: Problem) -> None:
        objective, self._per_step = problem.objective, problem.prices.makespan
        rest = objective.weights.energy * bool(objective.energy) + objective.per_move * objective.movable
        self._weights = np.array([objective.makespan_weight, rest], float)
        self._seen = np.array([[np.inf, -np.inf]] * 2)

    def costs(self, scores: Floats) -> Floats:
        """The costs of these members, who now count as seen."""
        return _rescale(scores, self._per_step, self._weights, self._seen)


@kernel
def _rescale(scores: Floats, per_step: float, weights: Floats, seen: Floats) -> Floats:
    """The fixed cost is a term for makespan and a rest for energy. Each is linear, so scaling it scales its figure."""
    costs = np.zeros(scores.shape[1], np.float64)
    values = np.empty(len(costs), np.float64)
    for term in range(2):
        for member in range(len(costs)):
            time = per_step * scores[MAKESPAN, member]
            values[member] = value = time if term == 0 else scores[COST, member] - time
            seen[term, 0], seen[term, 1] = min(seen[term, 0], value), max(seen[term, 1], value)
        low, width = seen[term, 0], seen[term, 1] - seen[term, 0]
        for member in range(len(costs) if width > _NOISE else 0):
            if values[member] - low > _NOISE:
                costs[member] += weights[term] * (values[member] - low) / width
    return costs


SCALINGS: dict[str, type[FixedScaling | RunningScaling]] = {"fixed": FixedScaling, "running": RunningScaling}
