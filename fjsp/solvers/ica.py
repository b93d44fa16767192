"""The imperialist competitive algorithm, plain and with the paper's roulette step."""

from dataclasses import dataclass

import numpy as np

from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Result, check_count
from fjsp.model.tasks import Ints
from fjsp.solvers.empires import compete, crown_cheapest, found_empires, roulette
from fjsp.solvers.operators import cross, mutate_genes, mutate_members
from fjsp.solvers.population import STARTS, Population
from fjsp.solvers.search import Search
from fjsp.solvers.settings import check_chances, check_choice

# The default reading of each ambiguous point comes first.
READINGS = {
    "assimilation_reading": ("share", "chance"),
    "revolution_reading": ("gene", "colony"),
    "roulette_reading": ("elitist", "pure"),
}


@dataclass(frozen=True)
class ICA:
    """The improved ICA at the paper's settings. With `roulette=False` it is plain ICA."""

    population: int = 100
    empires: int = 10
    assimilation: float = 0.7
    revolution: float = 0.05
    competition: float = 1.0
    roulette: bool = True
    assimilation_reading: str = "share"
    revolution_reading: str = "gene"
    roulette_reading: str = "elitist"
    start: str = "random"

    def __post_init__(self) -> None:
        check_count(self.population, "population", 2, 100_000)
        check_count(self.empires, "empires", 1, self.population // 2)
        check_chances(self, "assimilation", "revolution", "competition")
        for name, choices in {**READINGS, "start": STARTS}.items():
            check_choice(self, name, choices)

    def __call__(self, problem: Problem, budget: Budget, seed: int) -> Result:
        search = Search(problem, budget, seed)
        rng, everyone = search.rng, np.arange(self.population)
        countries = search.draw(self.population, self.start)
        costs = search.score(countries)
        ruler = everyone if search.done else found_empires(costs, self.empires, rng)
        while not search.done:
            search.observe(countries)
            colonies = everyone[ruler != everyone]
            moved = countries[colonies]
            self._assimilate(moved, countries, ruler[colonies], search)
            self._revolt(moved, search)
            pool, costs = countries + moved, np.concatenate([costs, search.score(moved)])
            if search.done:
                break
            chosen = everyone.copy()
            chosen[colonies] = np.arange(len(countries), len(pool))
            if self.roulette:
                chosen = roulette(ruler, chosen, costs, rng.random(len(chosen)), self.roulette_reading == "elitist")
            countries, costs = pool[chosen], costs[chosen]
            crown_cheapest(ruler, costs)
            if rng.random() < self.competition:
                compete(ruler, costs, rng.random())
        return search.result()

    def _assimilate(self, colonies: Population, countries: Population, rulers: Ints, search: Search) -> None:
        if self.assimilation_reading == "share":
            shares = np.full(len(rulers), float(self.assimilation))
        else:
            shares = np.where(search.rng.random(len(rulers)) < self.assimilation, 0.5, 0.0)
        cross(search.problem.tasks, colonies, countries, rulers, shares, search.rng)

    def _revolt(self, colonies: Population, search: Search) -> None:
        if self.revolution_reading == "gene":
            mutate_genes(search.problem.tasks, colonies, float(self.revolution), search.rng)
        else:
            rebels = search.rng.random(len(colonies)) < self.revolution
            mutate_members(search.problem.tasks, colonies, rebels, rebels, search.rng)
