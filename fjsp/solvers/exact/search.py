"""Running CP-SAT within a budget, with Ctrl-C and the course of the search."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from time import perf_counter
from typing import NamedTuple

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import CpModel, CpSolver

from fjsp.model.errors import RunError
from fjsp.model.result import Budget, Improvement
from fjsp.solvers.exact.formulation import Formulation

EVALUATIONS_PER_EFFORT = 500  # evaluations that count as one unit of CP-SAT's deterministic time
# Over more steps than this, CP-SAT may creep a step at a time, at a cost that its deterministic clock does not count.
FINE_HORIZON = 10_000
VAST_HORIZON = 2**31  # the product of two such numbers no longer fits
FEW_OPERATIONS, PATIENT_CONFLICTS = 12, 1_000  # a shop this small that needs more conflicts is creeping
GRACE_SECONDS, SECONDS_PER_EFFORT, SECONDS_PER_VARIABLE = 5.0, 40.0, 0.001  # many times what a sound search takes


class Outcome(NamedTuple):
    solver: CpSolver
    found: bool
    optimal: bool


class Search:
    def __init__(self, budget: Budget, seed: int, first_cost: float) -> None:
        self.budget, self.seed, self.started = budget, seed, perf_counter()
        self.history = [Improvement(0, 0.0, first_cost)]
        self.interrupted = False

    @property
    def seconds(self) -> float:
        return perf_counter() - self.started

    def run(
        self,
        form: Formulation,
        model: CpModel | None = None,
        *,
        share: float = 1.0,
        most_effort: float = math.inf,
        logged: bool = False,
    ) -> Outcome:
        """Solve the formulation's model, or a magnified copy. A search that creeps is followed by one that cannot."""
        model, log = model or form.model, _Log(self, form.cost) if logged else None
        effort = min(most_effort, share * (self.budget.evaluations or math.inf) / EVALUATIONS_PER_EFFORT)
        deadline = self.seconds + share * ((self.budget.seconds or math.inf) - self.seconds)
        solver = self._solver(form, model, effort, deadline)
        if form.horizon > FINE_HORIZON and len(form.starts) <= FEW_OPERATIONS:
            solver.parameters.max_number_of_conflicts = PATIENT_CONFLICTS
            solver.parameters.max_time_in_seconds = min(solver.parameters.max_time_in_seconds, GRACE_SECONDS)
        first = self._solve(solver, model, log)
        effort -= solver.deterministic_time
        if first.optimal or self.interrupted or form.horizon <= FINE_HORIZON or effort <= 0 or self.seconds >= deadline:
            return first
        second = self._solve(_by_order(self._solver(form, model, effort, deadline)), model, log)
        return min(first, second, key=_rank)

    def _solver(self, form: Formulation, model: CpModel, effort: float, deadline: float) -> CpSolver:
        solver = CpSolver()
        settings = solver.parameters
        settings.catch_sigint_signal = False
        # On a fine grid of times the search would creep, one tick at a time. Halving the range of costs leaps instead.
        settings.binary_search_num_conflicts = 100
        settings.random_seed = self.seed % 2**31
        settings.num_workers = 1 if self.budget.evaluations else self.budget.workers
        settings.max_deterministic_time = effort
        seconds = 0.0 if self.interrupted else max(0.0, deadline - self.seconds)
        settings.max_time_in_seconds = min(seconds, _patience(form, effort))
        if form.passes_floats or form.horizon > VAST_HORIZON or model is not form.model:
            settings.cp_model_presolve = False  # with such numbers it has been seen to discard feasible solutions
            settings.absolute_gap_limit = 0  # CP-SAT measures the gap in floats, and would take a small one for none
        return solver

    def _solve(self, solver: CpSolver, model: CpModel, log: "_Log | None") -> Outcome:
        """CP-SAT runs in a thread, so that Python sees Ctrl-C."""
        with ThreadPoolExecutor(1) as thread:
            search = thread.submit(solver.solve, model, log)
            while not search.done():
                try:
                    if self.interrupted:
                        solver.stop_search()
                    wait([search], 0.1)
                except KeyboardInterrupt:
                    self.interrupted = True
        status = search.result()
        if status == cp_model.MODEL_INVALID:
            raise RunError(f"CP-SAT cannot take this problem ({solver.solution_info()[:200]}). Use memetic")
        # The hint is feasible, so INFEASIBLE is a slip of CP-SAT's, and says no more than UNKNOWN.
        return Outcome(solver, status in (cp_model.OPTIMAL, cp_model.FEASIBLE), status == cp_model.OPTIMAL)


def _patience(form: Formulation, effort: float) -> float:
    """The seconds after which a search counts as creeping, though its deterministic clock has not run out."""
    if form.horizon <= FINE_HORIZON:
        return math.inf
    return GRACE_SECONDS + SECONDS_PER_EFFORT * effort + SECONDS_PER_VARIABLE * len(form.model.proto.variables)


def _by_order(solver: CpSolver) -> CpSolver:
    """It branches on which of two operations comes first, and not on times. As a rule that is the slower way."""
    solver.parameters.search_branching = cp_model.FIXED_SEARCH
    solver.parameters.use_dynamic_precedence_in_disjunctive = True
    return solver


def _rank(outcome: Outcome) -> tuple[bool, float]:
    return not outcome.optimal, outcome.solver.objective_value if outcome.found else math.inf


class _Log(cp_model.CpSolverSolutionCallback):
    def __init__(self, search: Search, cost: Callable[[float], float]) -> None:
        super().__init__()
        self._search, self._cost, self._least = search, cost, math.inf

    def on_solution_callback(self) -> None:
        if self.objective_value < self._least:  # a second search starts from the hint again
            self._least = self.objective_value
            self._search.history.append(Improvement(0, self._search.seconds, self._cost(self._least)))
