"""What a claim of optimality rests on, in whole numbers. The kernels' floats are too coarse for it."""

import numpy as np

from fjsp.model.bounds import job_ends
from fjsp.model.plant import Plant
from fjsp.model.problem import Prices, Problem, Timetable, energy_prices, is_move
from fjsp.model.tasks import Floats, Ints, owners
from fjsp.model.time import ticks
from fjsp.solvers.paper.decoder import price
from fjsp.solvers.plant.pricing import ends_of, plant_price

_SAME_ENERGY = 1 + 1e-15  # as 0.1 × 3 and 0.3 × 1 are


def attainable_dues(problem: Problem, plant: Plant) -> Ints:
    """By operation: the due date or, if that is later, when the job could end with no other in the shop."""
    now, ends = ticks(problem.backlog.now), job_ends(problem.backlog)
    soonest = np.array([ends[op.job] - now for op in problem.backlog.pending]) // problem.tasks.step
    return np.maximum(plant.due, soonest)


def lateness_after(plant: Plant, dues: Ints, ends: Ints) -> int:
    """Σ weight × steps late. It may pass 64 bits."""
    late = np.maximum(0, ends - dues)
    return sum(int(plant.weight[op]) * int(late[op]) for op in np.flatnonzero(plant.weight))


def avoidable_lateness(problem: Problem, table: Timetable) -> int:
    """How far the tardiness is above its lower bound, in weights × steps. 0 where it does not count."""
    if not (problem.plant and problem.lateness.price):
        return 0
    ends = ends_of(problem.tasks, problem.plant, table)
    return lateness_after(problem.plant, attainable_dues(problem, problem.plant), ends)


def meets_bounds(problem: Problem, table: Timetable) -> bool:
    """Whether each part of the cost is at its lower bound, however small its weight."""
    tasks, prices = problem.tasks, problem.prices
    counts = Prices(0.0, 0.0, _is_wasteful(problem), np.sign(prices.idle), float(prices.shift > 0))
    waste, makespan, *_ = (
        plant_price(tasks, problem.plant, counts, table) if problem.plant else price(tasks, counts, table)
    )
    ends_late = prices.makespan > 0 and makespan > problem.bound
    return not (waste or ends_late or avoidable_lateness(problem, table))


def _is_wasteful(problem: Problem) -> Floats:
    """For each option, above 0 if it takes more energy than it must, or is a move that has a price."""
    tasks, objective = problem.tasks, problem.objective
    energy = energy_prices(problem.backlog, tasks).option
    least = np.minimum.reduceat(energy, tasks.first_option[:-1])[owners(tasks)]
    is_dear = (energy > least * _SAME_ENERGY) & (objective.weights.energy > 0)
    return is_dear + is_move(tasks) * (objective.per_move > 0)
