"""The improved GA: a reconstruction of the first rival, from the paper's one-line description."""

from dataclasses import dataclass

import numpy as np

from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Result, check_count
from fjsp.model.tasks import Floats
from fjsp.solvers.paper.operators import cross, hold_tournaments, mutate_members
from fjsp.solvers.paper.population import STARTS, Population
from fjsp.solvers.paper.search import Search
from fjsp.solvers.paper.validation import check_chances, check_choice


@dataclass(frozen=True)
class GA:
    """A heuristic start, tournament selection, uniform crossover and POX, mutation, and elitism."""

    population: int = 100
    crossover: float = 0.8
    mutation: float = 0.1
    tournament: int = 3
    start: str = "heuristic"

    def __post_init__(self) -> None:
        check_count(self.population, "population", 2, 100_000)
        check_count(self.tournament, "tournament", 1, 1_000)
        check_chances(self, "crossover", "mutation")
        check_choice(self, "start", STARTS)

    def __call__(self, problem: Problem, budget: Budget, seed: int) -> Result:
        search = Search(problem, budget, seed)
        members = search.draw(self.population, self.start)
        costs = search.score(members)
        spread = float(costs[np.isfinite(costs)].std())
        while not search.done:
            search.observe(members)
            members = self._breed(members, costs, search)
            costs = search.score(members)
            self._refine(members, costs, spread, search)
            if search.best is not None and search.best_cost < costs[costs.argmin()]:
                worst = costs.argmax()
                members[worst], costs[worst] = search.best, search.best_cost
        return search.result()

    def _breed(self, members: Population, costs: Floats, search: Search) -> Population:
        rng, tasks, count = search.rng, search.problem.tasks, len(members)
        entrants = rng.integers(count, size=(2 * count, self.tournament))
        winners = hold_tournaments(entrants, costs)
        children = members.take(winners[:count])
        cross(tasks, children, members, winners[count:], 0.5 * (rng.random(count) < self.crossover), rng)
        mutants = rng.random(count) < self.mutation
        mutate_members(search.kit, children, mutants, mutants)
        return children

    def _refine(self, children: Population, costs: Floats, spread: float, search: Search) -> None:
        """The GA leaves its offspring as they are. GASA anneals them."""
