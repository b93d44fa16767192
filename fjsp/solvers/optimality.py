"""What a claim of optimality rests on, in whole numbers. The kernels' floats are too coarse for it."""

import numpy as np

from fjsp.model.arrays import Floats, Ints, Prices, Timetable
from fjsp.model.bounds import soonest_ends
from fjsp.model.plant import Plant
from fjsp.model.problem import Problem, energy_prices
from fjsp.model.tasks import owners
from fjsp.model.time import ticks
from fjsp.solvers.core.price import ends_of, figures_of, nodes_of

_SAME_ENERGY = 1 + 1e-15  # as 0.1 × 3 and 0.3 × 1 are


def standing(problem: Problem, table: Timetable) -> tuple[float, float]:
    """How far a tardiness that comes first is above its bound, and the cost. Lower is better."""
    return figures_of(problem.plant, problem.prices, nodes_of(problem.plant, table)).standing(problem.lateness)


def attainable_dues(problem: Problem) -> Ints:
    """By operation: when it is due or, if that is later, when it could end as the last of a job alone in the shop."""
    now, ends, operations = ticks(problem.backlog.now), soonest_ends(problem.backlog), problem.plant.operations
    soonest = np.array([ends.get(op.job, now) - now for op in problem.backlog.joined.pending]) // problem.tasks.step
    return np.maximum(operations["due"], problem.plant.for_each_operation(soonest) - operations["wait"])


def lateness_after(plant: Plant, dues: Ints, ends: Ints) -> int:
    """Σ weight × steps late. It may pass 64 bits."""
    late, weight = np.maximum(0, ends - dues), plant.operations["weight"]
    return sum(int(weight[op]) * int(late[op]) for op in np.flatnonzero(weight))


def avoidable_lateness(problem: Problem, table: Timetable) -> int:
    """How far the tardiness is above its lower bound, in weights × steps. 0 where it does not count."""
    if not problem.lateness.price:
        return 0
    return lateness_after(problem.plant, attainable_dues(problem), ends_of(problem.plant, table))


def meets_bounds(problem: Problem, table: Timetable) -> bool:
    """Whether each part of the cost is at its lower bound, however small its weight."""
    plant, prices = problem.plant, problem.prices
    counts = Prices(0.0, 0.0, _is_wasteful(problem), np.sign(prices.idle), float(prices.shift > 0))
    waste, makespan, _ = figures_of(plant, counts, nodes_of(plant, table))
    ends_late = prices.makespan > 0 and makespan > problem.bound
    return not (waste or ends_late or avoidable_lateness(problem, table))


def _is_wasteful(problem: Problem) -> Floats:
    """For each option, above 0 if it takes more energy than it must, or is a move that has a price."""
    tasks, objective = problem.tasks, problem.objective
    energy = energy_prices(problem.backlog, tasks).option
    least = np.minimum.reduceat(energy, tasks.first_option[:-1])[owners(tasks)]
    is_dear = (energy > least * _SAME_ENERGY) & (objective.weights.energy > 0)
    return is_dear + problem.is_move * (objective.per_move > 0)
