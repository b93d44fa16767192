"""How finely a proof must tell costs apart, and how far floats blur them."""

import sys

import numpy as np

from fjsp.model.objective import Objective, Scale
from fjsp.model.problem import Problem

EPSILON = sys.float_info.epsilon
_EQUAL = 1e-11  # of the sum of the weights
_MEASURED = 1e-13  # a schedule's energy is reported to 13 digits


def tolerance(problem: Problem) -> float:
    """Costs this near count as equal. It is below the price of any one step or move, so a proof overlooks none."""
    objective, prices, lateness = problem.objective, problem.prices, problem.lateness
    per_late_step = 0.0 if lateness.comes_first else lateness.price
    every = np.concatenate(
        [prices.option, prices.idle, [prices.makespan, prices.shift, objective.per_move, per_late_step]]
    )
    weights = sum(weight for weight, _ in _parts(problem.objective)) + objective.per_move * objective.movable
    unreported = _MEASURED * objective.weights.energy * energy.low / energy.width if (energy := objective.energy) else 0
    return float(min(max(_EQUAL * weights, unreported), every[every > 0].min(initial=np.inf) / 4))


def summing_error(problem: Problem, cost: float) -> float:
    """At most this much is lost where a timetable's cost is added up in floats, from large terms that cancel."""
    lateness = problem.lateness
    largest = (
        abs(cost) + abs(problem.prices.constant) + (0.0 if lateness.comes_first else lateness.price * lateness.least)
    )
    return EPSILON * largest * (2 * len(problem.tasks.job) + len(problem.tasks.machine_ready) + 8)


def measuring_error(problem: Problem, cost: float) -> float:
    """How far the cost that is measured on a schedule may be from the one that the prices give."""
    offsets = sum(weight * scale.low / scale.width for weight, scale in _parts(problem.objective))
    return _MEASURED * (cost + offsets)


def _parts(objective: Objective) -> list[tuple[float, Scale]]:
    """Of makespan, energy and tardiness, those that have a weight."""
    weights = (objective.makespan_weight, objective.weights.energy, objective.weights.tardiness)
    scales = (objective.makespan, objective.energy, objective.tardiness)
    return [(weight, scale) for weight, scale in zip(weights, scales, strict=True) if weight and scale]
