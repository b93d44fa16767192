"""The bookkeeping that every population algorithm shares: the budget, and the best solution ever seen."""

from functools import cache
from time import perf_counter

import numpy as np

from fjsp.model.errors import InputError
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Improvement, Result
from fjsp.model.shop import Shop
from fjsp.model.tasks import Floats
from fjsp.solvers import decoder, operators
from fjsp.solvers.population import Population, diversity, draw
from fjsp.solvers.problems import make_problem

PAPER_EVALUATIONS = 5_100  # 100 countries, and 50 iterations of 100
_GENES_BETWEEN_CLOCK_CHECKS = 500_000


class Search:
    """One run of a solver that works in the paper's encoding."""

    def __init__(self, problem: Problem, budget: Budget, seed: int) -> None:
        compile_kernels()
        self.problem, self.budget = problem, budget.or_default(evaluations=PAPER_EVALUATIONS)
        self.rng = np.random.default_rng(seed)
        self.evaluations = 0
        self.best: Population | None = None
        self.best_cost = np.inf
        self._history: list[Improvement] = []
        self._diversity: list[tuple[int, float]] = []
        self._started = perf_counter()

    @property
    def progress(self) -> float:
        """The share of the budget that is spent."""
        budget = self.budget
        spent = self.evaluations / budget.evaluations if budget.evaluations else 0.0
        return max(spent, (perf_counter() - self._started) / budget.seconds) if budget.seconds else spent

    @property
    def done(self) -> bool:
        return self.best is not None and self.progress >= 1

    def draw(self, count: int, start: str = "random") -> Population:
        """New members, at random or by the improved GA's heuristic."""
        return draw(self.problem.tasks, count, self.rng, start)

    def mutated(self, members: Population, chance: float) -> Population:
        """A copy in which each gene changes, and each position swaps, with this chance."""
        copy = members[:]
        operators.mutate_genes(self.problem.tasks, copy, float(chance), self.rng)
        return copy

    def evaluate(self, members: Population) -> Floats:
        """The members' costs. Those that the budget no longer covers cost infinity."""
        tasks = self.problem.tasks
        if not _is_valid(self.problem, members):
            raise InputError("the population does not encode this problem's operations")
        costs = np.full(len(members), np.inf)
        count = min(len(members), (self.budget.evaluations or 10**18) - self.evaluations)
        batch = max(1, _GENES_BETWEEN_CLOCK_CHECKS // max(1, len(tasks.job)))
        for first in range(0, count, batch):
            if self.done:
                break
            rows = slice(first, min(count, first + batch))
            found, _ = decoder.evaluate(tasks, self.problem.prices, members.genes[rows], members.sequences[rows])
            costs[rows] = found.round(12)  # so that float noise breaks no tie
            self.evaluations += len(found)
        if count and costs.min() < self.best_cost:
            self.best, self.best_cost = members[int(costs.argmin())], float(costs.min())
            self._history.append(Improvement(self.evaluations, perf_counter() - self._started, self.best_cost))
        return costs

    def observe(self, members: Population) -> None:
        """Record the population's diversity, at most once in each 2% of the evaluations so far."""
        if not self._diversity or self.evaluations >= 1.02 * self._diversity[-1][0]:
            self._diversity.append((self.evaluations, diversity(self.problem.tasks, members.genes, members.sequences)))

    def result(self) -> Result:
        """The best solution ever evaluated, checked."""
        if self.best is None:
            raise InputError("the search has evaluated nothing")
        seconds = perf_counter() - self._started
        timetable = decoder.decode(self.problem.tasks, self.best.genes[0], self.best.sequences[0])
        return Result.of(
            self.problem,
            self.problem.schedule(timetable),
            evaluations=self.evaluations,
            search_seconds=seconds,
            history=tuple(self._history),
            diversity=tuple(self._diversity),
        )


def _is_valid(problem: Problem, members: Population) -> bool:
    """The decoder checks no index, so a user's own solver could otherwise read outside its arrays."""
    shape = (len(members), len(problem.tasks.job))
    strings = (members.genes, members.sequences)
    if any(string.shape != shape or string.dtype != np.int64 for string in strings):
        return False
    return decoder.encodes(problem.tasks, *strings)


@cache
def compile_kernels() -> None:
    """Compile or load the kernels, so that no clock counts it."""
    problem, rng = make_problem(Shop({"J": [{"M": 1}]})), np.random.default_rng(0)
    tasks, members, marked = problem.tasks, draw(problem.tasks, 2, rng, "heuristic"), np.ones(2, dtype=bool)
    operators.cross(tasks, members, members[:], np.ones(2), rng)
    operators.mutate_genes(tasks, members, 0.5, rng)
    operators.mutate_members(tasks, members, marked, marked, rng)
    diversity(tasks, members.genes, members.sequences)
    decoder.decode(tasks, members.genes[0], members.sequences[0])
    _is_valid(problem, members)
