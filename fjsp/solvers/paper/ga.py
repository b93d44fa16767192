"""The improved GA: a reconstruction of the first rival, from the paper's one-line description."""

from dataclasses import dataclass, field

import numpy as np

from fjsp.model.arrays import Floats, Ints
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Result, check_count
from fjsp.solvers.paper.operators import cross_some, hold_tournaments, mutate_members, spin_roulette
from fjsp.solvers.paper.population import STARTS, Population
from fjsp.solvers.paper.search import Search
from fjsp.solvers.paper.validation import check_chances, check_choice

SELECTIONS = ("tournament", "roulette")


@dataclass(frozen=True)
class GA:
    """A heuristic start, selection, uniform crossover and POX, mutation, and elitism.

    Parents win a tournament or, with `selection="roulette"`, are drawn with weight 1 / cost, like ICA's members.
    """

    population: int = 100
    crossover: float = 0.8
    mutation: float = 0.1
    tournament: int = 3
    start: str = "heuristic"
    selection: str = field(default="tournament", kw_only=True)

    def __post_init__(self) -> None:
        check_count(self.population, "population", 2, 100_000)
        check_count(self.tournament, "tournament", 1, 1_000)
        check_chances(self, "crossover", "mutation")
        check_choice(self, "start", STARTS)
        check_choice(self, "selection", SELECTIONS)

    def __call__(self, problem: Problem, budget: Budget, seed: int) -> Result:
        search = Search(problem, budget, seed)
        members = self._first_members(search)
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

    def _first_members(self, search: Search) -> Population:
        return search.draw(self.population, self.start)

    def _breed(self, members: Population, costs: Floats, search: Search) -> Population:
        count = len(members)
        parents = self._select(2 * count, costs, search)
        children = members.take(parents[:count])
        cross_some(search.kit, children, members, parents[count:], self.crossover)
        self._mutate(children, search)
        return children

    def _select(self, count: int, costs: Floats, search: Search) -> Ints:
        if self.selection == "roulette":
            return spin_roulette(costs, search.rng.random(count))
        entrants = search.rng.integers(len(costs), size=count * self.tournament)
        return hold_tournaments(entrants.reshape(count, self.tournament), costs)

    def _mutate(self, children: Population, search: Search) -> None:
        mutate_members(search.kit, children, self.mutation)

    def _refine(self, children: Population, costs: Floats, spread: float, search: Search) -> None:
        """The GA leaves its offspring as they are. GASA anneals them."""
