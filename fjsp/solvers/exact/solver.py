"""CP-SAT on the very same cost as the other solvers, energy and breakdowns included."""

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from fjsp.model.arrays import Timetable
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Result
from fjsp.model.time import from_ticks, ticks
from fjsp.solvers.core.delays import set_up_late_in
from fjsp.solvers.exact.formulation import Formulation
from fjsp.solvers.exact.grid import in_ticks, needs_ticks
from fjsp.solvers.exact.plant_formulation import PlantFormulation
from fjsp.solvers.exact.precision import measuring_error, summing_error, tolerance
from fjsp.solvers.exact.search import Outcome, Search
from fjsp.solvers.exact.staffed_formulation import StaffedFormulation
from fjsp.solvers.optimality import avoidable_lateness, standing
from fjsp.solvers.rules.dispatch import by_due_date
from fjsp.solvers.rules.right_shift import shifted

DEFAULT_SECONDS = 60.0
TIE_EFFORT = 1.0
TARDINESS_SHARE = 0.8  # of the budget, at most, where tardiness comes first


class Finding(NamedTuple):
    """A timetable, and what is proven of its problem."""

    problem: Problem
    timetable: Timetable
    optimal: bool = False
    cost_bound: float = 0.0
    makespan_bound: int = 0  # in steps


@dataclass(frozen=True)
class Exact:
    """With `nearest`, a proven optimum is traded for one of equal cost that is nearer the old plan.

    Under an evaluation budget CP-SAT runs on one worker by its own deterministic clock, so it repeats exactly.
    """

    nearest: bool = True

    def __call__(self, problem: Problem, budget: Budget, seed: int) -> Result:
        hint = shifted(problem)  # also the answer, if CP-SAT finds none in time
        if problem.lateness.price and problem.most_changes is None:
            hint = _better(problem, hint, by_due_date(problem))
        search = Search(budget.or_default(seconds=DEFAULT_SECONDS), seed, standing(problem, hint)[1])
        finding = self._best(problem, hint, search)
        if needs_ticks(problem) and not problem.on_steps:
            finding = self._between_steps(finding, search)
        return _result(finding, search)

    def _best(self, problem: Problem, hint: Timetable, search: Search) -> Finding:
        """Among the timetables on the problem's own steps."""
        least_late = True
        if problem.lateness.comes_first:
            hint, least_late = _least_late(problem, hint, search)
        form = _formulation(problem, hint)
        outcome = search.run(form, logged=True)
        if not outcome.found:
            return Finding(problem, hint)
        proves, bounds = least_late and form.proves, _bounds(problem, form, outcome)
        outcome = _beyond_rounding(problem, form, outcome, search)
        if not (proves and outcome.optimal):
            best = _better(problem, hint, form.timetable(outcome.solver))
            return Finding(problem, best, False, *bounds) if proves else Finding(problem, best)
        if self.nearest and problem.objective.movable and not search.interrupted:
            outcome = _nearest(problem, form, outcome, search)
        return Finding(problem, form.timetable(outcome.solver), True, *bounds)

    def _between_steps(self, coarse: Finding, search: Search) -> Finding:
        """Nothing is proven until the search has gone on in ticks. The timetable stays, unless that improves it."""
        if not coarse.optimal:
            return Finding(coarse.problem, coarse.timetable)
        problem, hint = in_ticks(coarse.problem, coarse.timetable)
        fine = self._best(problem, hint, search)
        (old_late, old_cost), (late, cost) = _rank(problem, hint), _rank(problem, fine.timetable)
        saving = old_cost - cost + 2 * summing_error(problem, old_cost)
        return fine if late < old_late or saving > tolerance(problem) else fine._replace(timetable=hint)


def _rank(problem: Problem, table: Timetable) -> tuple[int, float]:
    return avoidable_lateness(problem, table) * problem.lateness.comes_first, standing(problem, table)[1]


def _better(problem: Problem, old: Timetable, new: Timetable) -> Timetable:
    return min(old, new, key=partial(_rank, problem))


def _formulation(problem: Problem, hint: Timetable) -> Formulation:
    cost = standing(problem, hint)[1]
    if problem.backlog.is_plain:
        return Formulation(problem, hint, cost)
    return _of_plant(problem)(problem, hint, cost, for_tardiness=False)


def _of_plant(problem: Problem) -> type[PlantFormulation]:
    return StaffedFormulation if problem.plant.workers else PlantFormulation


def _least_late(problem: Problem, hint: Timetable, search: Search) -> tuple[Timetable, bool]:
    """The least tardy timetable that is found, and whether none is less so."""
    if not avoidable_lateness(problem, hint):
        return hint, True
    form = _of_plant(problem)(problem, hint, 0.0, for_tardiness=True)
    outcome = search.run(form, share=TARDINESS_SHARE)
    best = _better(problem, hint, form.timetable(outcome.solver)) if outcome.found else hint
    left = avoidable_lateness(problem, best)
    if outcome.optimal and form.rounds_tardiness and 2 * left < avoidable_lateness(problem, hint):
        return _least_late(problem, best, search)  # a better hint leaves smaller numbers, which may fit
    return best, (outcome.optimal and form.proves) or not left


def _beyond_rounding(problem: Problem, form: Formulation, outcome: Outcome, search: Search) -> Outcome:
    """An optimum of the rounded prices stays one only if neither rounding nor floats can hide a cheaper solution."""
    if not outcome.optimal:
        return outcome
    cost, equal = form.objective, tolerance(problem)
    doubt = cost.hidden(outcome.solver)
    if doubt > equal / 2:
        model = form.copy_from(outcome.solver)
        doubt = cost.magnified(model, outcome.solver).rounding
        closer = search.run(form, model)
        is_cheaper = closer.found and cost.saving(outcome.solver, closer.solver) > equal / 2
        outcome = closer if is_cheaper else outcome._replace(optimal=closer.optimal)
    return outcome._replace(optimal=outcome.optimal and doubt + cost.noise(outcome.solver) <= equal)


def _nearest(problem: Problem, form: Formulation, optimum: Outcome, search: Search) -> Outcome:
    form.prefer_old_plan(optimum.solver)
    nearer = search.run(form, most_effort=TIE_EFFORT)
    is_as_cheap = nearer.found and form.objective.saving(nearer.solver, optimum.solver) <= tolerance(problem)
    return nearer if is_as_cheap else optimum


def _bounds(problem: Problem, form: Formulation, outcome: Outcome) -> tuple[float, int]:
    """On the cost, less what rounding may hide. Where the cost is the makespan alone, also on that."""
    least = outcome.solver.best_objective_bound
    cost = form.cost(least)
    doubt = form.objective.overstatement + measuring_error(problem, abs(cost))
    is_makespan = problem.prices.is_makespan_alone and not problem.lateness.price  # then its whole price is 1
    return max(0.0, cost - doubt if doubt > tolerance(problem) else cost), round(least) if is_makespan else 0


def _result(finding: Finding, search: Search) -> Result:
    problem, history = finding.problem, tuple(search.history)
    course = {"search_seconds": search.seconds, "history": history, "interrupted": search.interrupted}
    result = Result.of(
        problem, problem.schedule(set_up_late_in(problem.plant, finding.timetable)), optimal=finding.optimal, **course
    )
    cost_bound = result.cost if finding.optimal else min(finding.cost_bound, result.cost)
    soonest = from_ticks(ticks(problem.backlog.now) + finding.makespan_bound * problem.tasks.step)
    makespan_bound = max(result.makespan_bound, min(soonest, result.makespan))
    return replace(result, cost_bound=cost_bound, makespan_bound=makespan_bound)
