"""A problem counts in steps, the greatest common divisor of its times. In two cases an optimum lies between them."""

from dataclasses import replace

import numpy as np

from fjsp.model.arrays import Timetable
from fjsp.model.problem import Problem
from fjsp.solvers.core.commitments import on_finer_steps
from fjsp.solvers.core.flatten import flatten


def needs_ticks(problem: Problem) -> bool:
    return problem.tasks.step > 1 and (_orders_instants(problem) or _waits_for_closing(problem))


def _orders_instants(problem: Problem) -> bool:
    """Operations of no time at one moment count in the order of the jobs. One tick apart, they need other set-ups."""
    instants = np.bincount(problem.tasks.machine[_is_instant(problem)])
    return problem.backlog.shop.has_setups and bool((instants > 1).any())


def _is_instant(problem: Problem) -> np.ndarray:
    return (problem.tasks.duration == 0) & problem.is_real


def _waits_for_closing(problem: Problem) -> bool:
    """Where it pays to wait, the best start may be the last tick before a machine closes."""
    prices, calendars = problem.prices, problem.backlog.shop.calendars.values()
    pays = prices.shift > 0 or (prices.idle.any() and _is_instant(problem).any())
    return bool(pays) and not all(calendar.is_always_open for calendar in calendars)


def in_ticks(problem: Problem, table: Timetable) -> tuple[Problem, Timetable]:
    """The same problem and timetable, with a step of one tick."""
    tasks, plant = flatten(problem.backlog, 1)
    step = problem.tasks.step
    plant = on_finer_steps(problem.plant, plant, step)
    return replace(problem, tasks=tasks, plant=plant, old_timetable=None), Timetable(table.option, table.start * step)
