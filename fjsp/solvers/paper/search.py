"""The bookkeeping that every population algorithm shares: the budget, and the best solution ever seen."""

from collections.abc import Callable
from functools import cache, partial
from time import perf_counter

import numpy as np

from fjsp.model.arrays import Floats, Timetable
from fjsp.model.errors import InputError
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Improvement, Result
from fjsp.model.shop import Shop
from fjsp.solvers.paper import decoder, empires, operators
from fjsp.solvers.paper.decoder import COST
from fjsp.solvers.paper.kit import pack
from fjsp.solvers.paper.plant_decoder import PlantDecoder
from fjsp.solvers.paper.population import GENE, Population, chosen_from, diversity, draw
from fjsp.solvers.paper.scaling import RunningScaling
from fjsp.solvers.preparation import make_problem

PAPER_EVALUATIONS = 5_100  # 100 countries, and 50 iterations of 100
_DIVERSITY_SAMPLE = 25  # members
_GENES_BETWEEN_CLOCK_CHECKS = 500_000


class Search:
    """One run of a solver that works in the paper's encoding."""

    def __init__(self, problem: Problem, budget: Budget, seed: int) -> None:
        compile_kernels()
        self.problem, self.budget = problem, budget.or_default(evaluations=PAPER_EVALUATIONS)
        self.rng = np.random.Generator(np.random.SFC64(seed))  # the fastest of NumPy's generators
        self.kit = pack(problem.tasks, problem.prices, self.rng)
        self._evaluate_rows: Callable[..., int] = partial(decoder.evaluate_rows, self.kit)
        self._decode: Callable[..., Timetable] = partial(decoder.decode, problem.tasks)
        if not problem.backlog.is_plain:
            in_plant = PlantDecoder(problem.tasks, problem.plant, problem.prices, problem.lateness)
            self._evaluate_rows, self._decode = in_plant.evaluate_rows, in_plant.decode
        self.evaluations = 0
        self.best: Population | None = None
        self.best_cost = np.inf
        self._history: list[Improvement] = []
        self._diversity: list[tuple[int, float]] = []
        self._batch = 1 + _GENES_BETWEEN_CLOCK_CHECKS // (1 + len(problem.tasks.job))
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
        copy = members.copy()
        operators.mutate_genes(self.kit, copy, chance)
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
        return self.measure(members)[COST]

    def measure(self, members: Population) -> Floats:
        """`score`, with a second row for the makespans."""
        size, scored = len(members.genes), 0
        count, scores = min(size, (self.budget.evaluations or 10**18) - self.evaluations), np.empty((2, size))
        while scored < count and not (self.budget.seconds and self.done):
            stop = min(count, scored + self._batch)
            best = self._evaluate_rows(members.genes, members.sequences, scored, stop, scores)
            self.evaluations, scored = self.evaluations + stop - scored, stop
            if scores[COST, best] < self.best_cost:
                self.best, self.best_cost = members.take([best]), float(scores[COST, best])
                self._history.append(Improvement(self.evaluations, perf_counter() - self._started, self.best_cost))
        if scored < size:
            scores[:, scored:] = np.inf
        return scores

    def observe(self, members: Population) -> None:
        """Record the population's diversity, at most once in each 25% more evaluations."""
        if not self._diversity or self.evaluations >= 1.25 * self._diversity[-1][0]:
            sample = members.take(np.arange(0, len(members), max(1, len(members) // _DIVERSITY_SAMPLE)))
            self._diversity.append((self.evaluations, diversity(self.problem.tasks, sample.genes, sample.sequences)))

    def result(self) -> Result:
        """The best solution ever evaluated, checked."""
        if self.best is None:
            raise InputError("the search has evaluated nothing")
        seconds = perf_counter() - self._started
        timetable = self._decode(self.best.genes[0], self.best.sequences[0])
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
    tasks, members = problem.tasks, draw(problem.tasks, 2, rng, "heuristic")
    operators.cross(kit := pack(tasks, problem.prices, rng), members[:], members, np.arange(2), 1.0)
    operators.mutate_genes(kit, members, 0.5)
    operators.mutate_members(kit, members, 1.0)
    chosen_from(members, members, np.arange(2))
    RunningScaling(problem).costs(decoder.evaluate(kit, members))
    diversity(tasks, members.genes, members.sequences)
    decoder.decode(tasks, members.genes[0], members.sequences[0])
    decoder.encodes(tasks, members.genes, members.sequences)
    ruler, costs = np.zeros(2, np.int64), np.ones(2)
    operators.hold_tournaments(np.zeros((1, 1), np.int64), costs)
    empires.colonies_of(members, ruler)
    empires.roulette(ruler, ruler, costs, costs, True)
    empires.crown_cheapest(ruler, costs)
    empires.compete(ruler, costs, 0.5)
