"""The same problem with other due dates and weights. Its makespan and energy keep their scales, so costs compare."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from math import gcd
from typing import NamedTuple

from fjsp.model import limits
from fjsp.model.bounds import soonest_ends
from fjsp.model.jobs import Job
from fjsp.model.measures import Delivery, deliveries, tardiness
from fjsp.model.objective import Scale
from fjsp.model.plant_rows import staffed_setups
from fjsp.model.problem import Problem
from fjsp.model.result import Result
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import from_ticks, ticks
from fjsp.solvers.core.commitments import on_finer_steps
from fjsp.solvers.core.delays import delayed
from fjsp.solvers.core.flatten import flatten
from fjsp.solvers.core.orders import soonest_of
from fjsp.solvers.core.timing import timetable_of
from fjsp.solvers.rules.right_shift import shifted


class Promise(NamedTuple):
    due: float
    weight: float


class Redating:
    """Of a problem with due dates. Its variants have no margin."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        routes, ends = problem.backlog.shop.routes, soonest_ends(problem.backlog).items()
        dated = ((name, routes[name], from_ticks(end)) for name, end in ends if routes[name].due is not None)
        self.soonest = [Delivery(name, job.due, end, job.weight) for name, job, end in dated]  # of the open orders

    @cached_property
    def _past(self) -> list[Delivery]:
        return deliveries(self.problem.backlog.shop, self.problem.backlog.fixed)

    def variant(self, promises: Mapping[str, Promise], is_strict: bool = False) -> Problem:
        """There is a promise for each open order. If it `is_strict`, keeping them comes first, whatever the weights."""
        backlog, objective = self.problem.backlog, self.problem.objective
        assert objective.tardiness
        jobs = backlog.shop.nominal_routes
        redated = {name: _promised(jobs[name], promise) for name, promise in promises.items()}
        shop = replace(backlog.shop, jobs={**jobs, **redated})
        soonest = [each._replace(due=redated[each.job].due, weight=redated[each.job].weight) for each in self.soonest]
        least = tardiness(self._past + soonest)
        weights = replace(objective.weights, margin=0.0, tardiness=None if is_strict else objective.weights.tardiness)
        objective = replace(objective, weights=weights, tardiness=Scale(least, least + objective.tardiness.width))
        return _on_grid(replace(self.problem, backlog=replace(backlog, shop=shop), objective=objective), 0)

    def measured(self, result: Result) -> tuple[Result, list[Delivery]]:
        """A variant's result by the true dates. Dates do not bear on the check, which a large shop is so spared."""
        objective, delivered = self.problem.objective, deliveries(self.problem.backlog.shop, result.schedule)
        late, count = tardiness(delivered), sum(each.lateness > 0 for each in delivered)
        cost = objective.cost(result.makespan, result.energy, result.moved or 0, result.shift or 0.0, late)
        figures = replace(result, cost=cost, tardiness=late, late_jobs=count, tardiness_first=objective.tardiness_first)
        return figures, delivered


def starting_from(problem: Problem, schedule: Schedule) -> Problem:
    """Solvers that start from the right-shifted plan start from this schedule instead."""
    backlog = problem.backlog
    rows = [*(schedule.operations[op[:2]] for op in backlog.pending), *staffed_setups(schedule, backlog.now).values()]
    grid = gcd(*(ticks(row.start) - ticks(backlog.now) for row in rows))
    problem = _on_grid(problem, grid) if grid % problem.tasks.step else problem
    return replace(problem, old_timetable=problem.timetable(schedule))


def promptly(problem: Problem, schedule: Schedule) -> Schedule:
    """With the same machines and orders, and only those delays that make no job later for this problem's dates."""
    problem = starting_from(problem, schedule)
    plant = problem.plant
    soonest = soonest_of(plant, shifted(problem))
    return problem.schedule(timetable_of(delayed(plant, problem.prices, soonest).nodes))


def without_due_dates(shop: Shop) -> Shop:
    """From the nominal times, as the new shop divides them by its speeds again."""
    jobs = {name: Job(job, *job.terms._replace(due=None)) for name, job in shop.nominal_routes.items()}
    return replace(shop, jobs=jobs)


def _promised(job: Job, promise: Promise) -> Job:
    return Job(job, *job.terms._replace(due=max(promise.due, -limits.TIME), weight=min(promise.weight, limits.WEIGHT)))


def _on_grid(problem: Problem, grid: int) -> Problem:
    """With arrays made anew from its backlog. The step divides the old one, and `grid`."""
    tasks, plant = flatten(problem.backlog, gcd(problem.tasks.step, grid))
    finer, old = problem.tasks.step // tasks.step, problem.old_timetable
    plant = on_finer_steps(problem.plant, plant, finer)
    return replace(problem, tasks=tasks, plant=plant, old_timetable=old and old._replace(start=old.start * finer))
