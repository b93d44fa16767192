"""CP-SAT on the very same cost as the other solvers, energy and breakdowns included."""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from functools import partial
from time import perf_counter

from ortools.sat.python import cp_model

from fjsp.model.errors import RunError
from fjsp.model.problem import Problem, Timetable
from fjsp.model.result import Budget, Improvement, Result
from fjsp.model.time import from_ticks, ticks
from fjsp.solvers.exact.formulation import Formulation
from fjsp.solvers.exact.plant_formulation import PlantFormulation
from fjsp.solvers.plant.pricing import standing
from fjsp.solvers.rules.dispatch import by_due_date
from fjsp.solvers.rules.right_shift import shifted

DEFAULT_SECONDS = 60.0
EVALUATIONS_PER_EFFORT = 500  # evaluations that count as one unit of CP-SAT's deterministic time
TIE_EFFORT = 1.0
TARDINESS_SHARE = 0.8  # of the budget, at most, where tardiness comes first


@dataclass(frozen=True)
class Exact:
    """With `nearest`, a proven optimum is traded for one of equal cost that is nearer the old plan.

    Under an evaluation budget CP-SAT runs on one worker by its own deterministic clock, so it repeats exactly.
    """

    nearest: bool = True

    def __call__(self, problem: Problem, budget: Budget, seed: int) -> Result:
        budget = budget.or_default(seconds=DEFAULT_SECONDS)
        best = shifted(problem)  # the hint, and the answer if CP-SAT finds none in time
        if problem.lateness.price:
            best = min(best, by_due_date(problem), key=partial(standing, problem))
        log, least_late, stopped = _Log(standing(problem, best)[1]), True, False
        if problem.plant and standing(problem, best)[0] > 0:
            first = PlantFormulation(problem, problem.plant, best, 0.0, for_tardiness=True)
            solver = _solver(budget, seed, log.seconds(), TARDINESS_SHARE)
            status, stopped = _solve(solver, first)
            best = (
                best
                if status == cp_model.UNKNOWN
                else min(best, first.timetable(solver), key=partial(standing, problem))
            )
            least_late = (status == cp_model.OPTIMAL and first.proves) or standing(problem, best)[0] <= 0
        form = log.form = _formulation(problem, best)
        solver = _solver(budget, seed, log.seconds(), 0.0 if stopped else 1.0)
        status, stopped_now = _solve(solver, form, log)
        proves, stopped = least_late and form.proves, stopped or stopped_now
        optimal, bound = status == cp_model.OPTIMAL and proves, 0.0
        if status != cp_model.UNKNOWN:
            bound, found = max(0.0, form.cost(solver.best_objective_bound)) * proves, form.timetable(solver)
            best = found if optimal or standing(problem, found) < standing(problem, best) else best
        if optimal and self.nearest and problem.objective.movable and not stopped:
            form.prefer_old_plan(solver)
            solver = _solver(budget, seed, log.seconds())
            solver.parameters.max_deterministic_time = min(TIE_EFFORT, solver.parameters.max_deterministic_time)
            status, stopped = _solve(solver, form)
            best = best if status == cp_model.UNKNOWN else form.timetable(solver)
        search = {"search_seconds": log.seconds(), "history": tuple(log.history), "interrupted": stopped}
        result = Result.of(problem, problem.schedule(best), optimal=optimal, **search)
        return _with_bounds(result, problem, result.cost if optimal else min(bound, result.cost))


def _formulation(problem: Problem, hint: Timetable) -> Formulation:
    cost = standing(problem, hint)[1]
    if problem.plant:
        return PlantFormulation(problem, problem.plant, hint, cost, for_tardiness=False)
    return Formulation(problem, hint, cost)


class _Log(cp_model.CpSolverSolutionCallback):
    form: Formulation

    def __init__(self, first_cost: float) -> None:
        super().__init__()
        self.started = perf_counter()
        self.history = [Improvement(0, 0.0, first_cost)]

    def seconds(self) -> float:
        return perf_counter() - self.started

    def on_solution_callback(self) -> None:
        self.history.append(Improvement(0, self.seconds(), self.form.cost(self.objective_value)))


def _solver(budget: Budget, seed: int, spent: float, share: float = 1.0) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.catch_sigint_signal = False
    # On a fine grid of times the search would creep, one tick at a time. Halving the range of costs leaps instead.
    settings.binary_search_num_conflicts = 100
    settings.random_seed = seed % 2**31
    settings.num_workers = 1 if budget.evaluations else budget.workers
    if budget.evaluations:
        settings.max_deterministic_time = share * budget.evaluations / EVALUATIONS_PER_EFFORT
    if budget.seconds:
        settings.max_time_in_seconds = share * max(0.0, budget.seconds - spent)
    return solver


def _solve(solver: cp_model.CpSolver, form: Formulation, log: _Log | None = None) -> tuple[object, bool]:
    """The status, and whether Ctrl-C ended the search. CP-SAT runs in a thread so that Python sees the key."""
    stopped = False
    with ThreadPoolExecutor(1) as thread:
        search = thread.submit(solver.solve, form.model, log)
        while not search.done():
            try:
                if stopped:
                    solver.stop_search()
                wait([search], 0.1)
            except KeyboardInterrupt:
                stopped = True
    if search.result() in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise RunError(f"CP-SAT cannot take this problem ({solver.solution_info()[:200]}). Use memetic")
    return search.result(), stopped


def _with_bounds(result: Result, problem: Problem, cost_bound: float) -> Result:
    """Where the cost is the makespan alone, a bound on one is a bound on the other."""
    prices, bound = problem.prices, result.makespan_bound
    if problem.backlog.pending and prices.is_makespan_alone and prices.makespan and not problem.lateness.price:
        steps = math.ceil(cost_bound / prices.makespan - 1e-3)
        bound = min(result.makespan, from_ticks(ticks(bound) + steps * problem.tasks.step))
    return replace(result, cost_bound=cost_bound, makespan_bound=bound)
