"""One budget, shared among several searches in turn."""

from math import inf
from time import perf_counter

from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Result, Solver


class Purse:
    """What one search leaves goes to the next. With no limit, each has the solver's own default."""

    def __init__(self, solver: Solver, budget: Budget, seed: int) -> None:
        self._solver, self._budget, self._seed = solver, budget, seed
        self.searches, self.evaluations, self.seconds, self.interrupted = 0, 0, 0.0, False
        self.counts = False  # whether the solver reports its evaluations. If not, all that it was given count as spent

    @property
    def is_empty(self) -> bool:
        budget = self._budget
        return (
            self.interrupted
            or self.evaluations >= (budget.evaluations or inf)
            or self.seconds >= (budget.seconds or inf)
        )

    def spend(self, share: float, problem: Problem) -> Result:
        """That share of what is left. Each search has a seed of its own, as two may be of the same problem."""
        whole, started = self._budget, perf_counter()
        evaluations = whole.evaluations and max(1, int(share * (whole.evaluations - self.evaluations)))
        seconds = whole.seconds and share * (whole.seconds - self.seconds)
        result = self._solver(problem, Budget(evaluations, seconds, whole.workers), self._seed ^ (self.searches << 24))
        self.counts, self.interrupted = result.evaluations is not None, result.interrupted
        self.searches += 1
        self.evaluations += (result.evaluations if self.counts else evaluations) or 0
        self.seconds += result.search_seconds or perf_counter() - started
        return result
