"""The bookkeeping that every population algorithm shares: the budget, and the best solution ever seen."""

from functools import cache
from time import perf_counter

import numpy as np

from fjsp.model.errors import InputError
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Improvement, Result
from fjsp.model.shop import Shop
from fjsp.model.tasks import Floats
from fjsp.solvers import decoder, empires, operators
from fjsp.solvers.population import GENE, Population, diversity, draw
from fjsp.solvers.problems import make_problem

PAPER_EVALUATIONS = 5_100  # 100 countries, and 50 iterations of 100
_DIVERSITY_SAMPLE = 25  # members
_GENES_BETWEEN_CLOCK_CHECKS = 500_000


class Search:
    """One run of a solver that works in the paper's encoding."""

    def __init__(self, problem: Problem, budget: Budget, seed: int) -> None:
        compile_kernels()
        self.problem, self.budget = problem, budget.or_default(evaluations=PAPER_EVALUATIONS)
        self.rng = np.random.Generator(np.random.SFC64(seed))  # the fastest of NumPy's generators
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
        return self.evaluations > 0 and self.progress >= 1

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
        # The decoder checks no index, so a faulty solver could otherwise read outside its arrays.
        shape, strings = (len(members), len(self.problem.tasks.job)), (members.genes, members.sequences)
        if all(string.shape == shape and string.dtype.kind in "iu" for string in strings):
            narrow = [np.ascontiguousarray(string, GENE) for string in strings]
            if all(map(np.array_equal, narrow, strings)) and decoder.encodes(self.problem.tasks, *narrow):
                return self.score(Population(*narrow))
        raise InputError("the population does not encode this problem's operations")

    def score(self, members: Population) -> Floats:
        """`evaluate` for members that the package's own operators made, which need no check."""
        tasks, size = self.problem.tasks, len(members.genes)
        count = min(size, (self.budget.evaluations or 10**18) - self.evaluations)
        batch, costs = 1 + _GENES_BETWEEN_CLOCK_CHECKS // (1 + len(tasks.job)), np.empty(size)
        scored = 0
        while scored < count and not self.done:
            rows = slice(scored, min(count, scored + batch))
            costs[rows] = decoder.evaluate(tasks, self.problem.prices, members.genes[rows], members.sequences[rows])[0]
            self.evaluations, scored = self.evaluations + rows.stop - scored, rows.stop
        if scored < size:
            costs[scored:] = np.inf
        if scored and costs[best := costs.argmin()] < self.best_cost:
            self.best, self.best_cost = members[best], float(costs[best])
            self._history.append(Improvement(self.evaluations, perf_counter() - self._started, self.best_cost))
        return costs

    def observe(self, members: Population) -> None:
        """Record the population's diversity, at most once in each 25% more evaluations."""
        if not self._diversity or self.evaluations >= 1.25 * self._diversity[-1][0]:
            sample = members[:: max(1, len(members) // _DIVERSITY_SAMPLE)]
            self._diversity.append((self.evaluations, diversity(self.problem.tasks, sample.genes, sample.sequences)))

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


@cache
def compile_kernels() -> None:
    """Compile or load the kernels, so that no clock counts it."""
    problem, rng = make_problem(Shop({"J": [{"M": 1}]})), np.random.default_rng(0)
    tasks, members, marked = problem.tasks, draw(problem.tasks, 2, rng, "heuristic"), np.ones(2, dtype=bool)
    operators.cross(tasks, members[:], members, np.arange(2), np.ones(2), rng)
    operators.mutate_genes(tasks, members, 0.5, rng)
    operators.mutate_members(tasks, members, marked, marked, rng)
    diversity(tasks, members.genes, members.sequences)
    decoder.decode(tasks, members.genes[0], members.sequences[0])
    decoder.encodes(tasks, members.genes, members.sequences)
    ruler, costs = np.zeros(2, np.int64), np.ones(2)
    empires.roulette(ruler, ruler, costs, costs, True)
    empires.crown_cheapest(ruler, costs)
    empires.compete(ruler, costs, 0.5)
