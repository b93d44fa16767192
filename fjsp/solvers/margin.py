"""A margin before due dates, by searches with other dates. The aims are tardiness, then the margins, then the cost."""

from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

from fjsp.model.measures import Delivery, deliveries, tardiness
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Improvement, Result, Solver
from fjsp.model.schedule import Schedule
from fjsp.model.time import difference
from fjsp.solvers.purse import Purse
from fjsp.solvers.redating import Promise, Redating, promptly, starting_from
from fjsp.solvers.rules.right_shift import shifted

# A stage's share of the budget that is left. Tardiness comes first, so the search for it loses little to the others.
PROBE, FOR_TARDINESS, HALF = 0.05, 0.9, 0.5
LATE_WEIGHT = 10  # of a late order, beside one that is only inside its margin
_GO_ON = ("fjsp.solvers.memetic.solver", "fjsp.solvers.exact.solver")  # they start from `Problem.old_timetable`


def heeds_margin(problem: Problem, solver: Solver) -> bool:
    """Rules put off no work and weigh no cost, so a margin changes nothing for them."""
    weights, is_rule = problem.objective.weights, _home(solver).startswith("fjsp.solvers.rules.")
    has_orders = problem.objective.tardiness and problem.plant.operations["weight"].any()
    return bool(weights.margin and has_orders) and weights.tardiness != 0 and not is_rule


def with_margin(problem: Problem, solver: Solver, checked: Solver, budget: Budget, seed: int) -> Result:
    """`checked` calls the solver, and checks its answer."""
    stages = _Stages(problem, Purse(checked, _with_limit(budget, solver), seed), _home(solver) in _GO_ON)
    try:
        stages.go_through()
    except KeyboardInterrupt:
        if not stages.plans:
            raise
        stages.purse.interrupted = True
    return stages.result()


def margin_rank(problem: Problem, schedule: Schedule, cost: float) -> tuple[float, float]:
    """Σ weight × how long after the start of its margin an order ends, and the cost. Lower is better.

    Where tardiness has a weight, time inside a margin has the same, and is added to the cost.
    """
    objective, margin = problem.objective, problem.objective.weights.margin
    if not (margin and objective.tardiness):
        return 0.0, cost
    delivered = deliveries(problem.backlog.shop, schedule)
    past = tardiness(each._replace(due=difference(each.due, margin)) for each in delivered)
    if (weight := objective.weights.tardiness) is None:
        return past, cost
    return 0.0, cost + weight * (past - tardiness(delivered)) / objective.tardiness.width


def _with_limit(budget: Budget, solver: Solver) -> Budget:
    """Our solvers' own defaults, so that the stages share them. Another's default is not known."""
    if (home := _home(solver)) in _GO_ON:
        return budget.or_default(seconds=import_module(home).DEFAULT_SECONDS)
    if home.startswith("fjsp.solvers.paper."):
        return budget.or_default(evaluations=import_module("fjsp.solvers.paper.search").PAPER_EVALUATIONS)
    return budget


def _home(solver: Solver) -> str:
    """Solvers are told apart by their modules, since some are slow to import."""
    return str(getattr(solver, "__module__", ""))


class _Plan(NamedTuple):
    """Measured against the true problem."""

    result: Result
    late: float
    margins: tuple[float, float]  # its `margin_rank`
    orders: list[Delivery]  # that are open


class _Stages:
    def __init__(self, problem: Problem, purse: Purse, goes_on: bool) -> None:
        assert problem.objective.tardiness
        self.problem, self.purse, self.goes_on, self.dates = problem, purse, goes_on, Redating(problem)
        margin = problem.objective.weights.margin
        self.sooner = {each.job: Promise(difference(each.due, margin), each.weight) for each in self.dates.soonest}
        self.early = self.dates.variant(self.sooner)
        self.least = self.allowed = problem.objective.tardiness.low  # a proven tardiness, and one that is good enough
        self.plans: list[_Plan] = []
        self.history: list[Improvement] = []
        self.early_optimum: _Plan | None = None
        self.claim: bool | None = None  # the last search's `optimal`

    @property
    def best(self) -> _Plan:
        def rank(plan: _Plan) -> tuple[float, ...]:
            inside, cost = plan.margins
            return max(plan.late, self.allowed), inside, round(cost, 10), *plan.result.rank[-2:]

        return min(self.plans, key=rank)

    @property
    def is_settled(self) -> bool:
        """The optimum for the early dates is the true one, if no plan is less tardy."""
        return self.early_optimum is not None and self.early_optimum.late <= self.least

    def go_through(self) -> None:
        if self.goes_on and self.problem.objective.movable:
            self._add(Result.of(self.problem, self.problem.schedule(shifted(self.problem))))
        first = self._for_early_dates(PROBE if self.goes_on else HALF)
        # Where tardiness has a weight, the search may have found it worth its price, though some plan has none.
        if (first if first and not self.problem.objective.tardiness_first else self.best).late > self.least:
            self._for_true_dates(FOR_TARDINESS if self.goes_on else 1.0)
        if self.best.late <= self.least:
            self._for_early_dates(HALF if self.goes_on and not self._keeps_margins(self.best) else 1.0)
        if self.goes_on:
            self._search(HALF, self._with_late_orders_first)
            self._search(HALF, self._with_late_orders_first)
            self._search(1.0, self._with_ends_held)

    def _for_early_dates(self, share: float) -> _Plan | None:
        if (found := self._search(share, lambda: self.early)) and self.claim:
            self.early_optimum = found
        return found

    def _for_true_dates(self, share: float) -> None:
        objective = self.problem.objective
        plain = replace(objective, weights=replace(objective.weights, margin=0.0))
        found = self._search(share, lambda: replace(self.problem, objective=plain, until_on_time=plain.tardiness_first))
        if found and not objective.tardiness_first:
            self.allowed = found.late
        elif found and self.claim:
            self.least = found.late

    def _with_late_orders_first(self) -> Problem:
        """Those of the best plan, and those that another plan made late for the sake of the margins."""
        best = self.best
        plans = (plan for plan in self.plans if plan.margins <= best.margins)
        late = (each for plan in plans for each in plan.orders if each.lateness > 0)
        first = {each.job: Promise(each.due, LATE_WEIGHT * each.weight) for each in late}
        return self.dates.variant(self.sooner | first) if first else self.early

    def _with_ends_held(self) -> Problem:
        """What this saves of the cost adds nothing to the other two aims."""
        held = {each.job: Promise(max(each.end, self.sooner[each.job].due), each.weight) for each in self.best.orders}
        return self.dates.variant(held, is_strict=True)

    def _keeps_margins(self, plan: _Plan) -> bool:
        """As far as each order could if it were alone in the shop."""
        enough = {each.job: max(each.end, self.sooner[each.job].due) for each in self.dates.soonest}
        return all(each.end <= enough[each.job] for each in plan.orders if each.weight)

    def _search(self, share: float, variant: Callable[[], Problem]) -> _Plan | None:
        purse = self.purse
        if purse.is_empty or self.is_settled:
            return None
        problem, before = variant(), self.best if purse.searches else None
        found = purse.spend(
            share, starting_from(problem, before.result.schedule) if before and self.goes_on else problem
        )
        plan, self.claim = self._add(found, is_prompt=self.goes_on and problem is self.early), found.optimal
        if self.best is not before:
            self.history.append(Improvement(purse.evaluations * purse.counts, purse.seconds, self.best.result.cost))
        return plan

    def _add(self, result: Result, is_prompt: bool = False) -> _Plan:
        """Unless it `is_prompt`, also the same work lists without the delays that reach into a margin."""
        if known := next((plan for plan in self.plans if plan.result.schedule == result.schedule), None):
            return known
        result, delivered = self.dates.measured(result)
        margins = margin_rank(self.problem, result.schedule, result.cost)
        plan = _Plan(result, result.tardiness or 0.0, margins, [each for each in delivered if each.job in self.sooner])
        self.plans.append(plan)
        if not (is_prompt or self._keeps_margins(plan)):
            self._add(Result.of(self.problem, promptly(self.early, result.schedule)), is_prompt=True)
        return plan

    def result(self) -> Result:
        best, purse = self.best.result, self.purse
        optimal = self.is_settled and self.problem.objective.tardiness_first
        return replace(
            best,
            optimal=None if self.claim is None else optimal,
            makespan_bound=self.problem.objective.makespan.low,
            cost_bound=best.cost if optimal else 0.0,
            evaluations=purse.evaluations if purse.counts else None,
            search_seconds=purse.seconds,
            interrupted=purse.interrupted,
            history=tuple(self.history),
            diversity=(),
        )
