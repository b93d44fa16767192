"""The imperialist competitive algorithm, plain and with the paper's roulette step."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from fjsp.model.arrays import Floats, Ints
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Result, check_count
from fjsp.solvers.paper.empires import colonies_of, compete, crown_cheapest, found_empires, roulette
from fjsp.solvers.paper.operators import cross, cross_some, mutate_genes, mutate_members
from fjsp.solvers.paper.population import STARTS, Population, chosen_from
from fjsp.solvers.paper.scaling import SCALINGS
from fjsp.solvers.paper.search import Search
from fjsp.solvers.paper.validation import check_chances, check_choice

# Where the paper's text can be read two ways. The generous reading comes first, and is the default.
READINGS = {
    "assimilation_reading": ("share", "chance"),
    "revolution_reading": ("gene", "colony"),
    "roulette_reading": ("elitist", "pure"),
    "scaling_reading": tuple(SCALINGS),
}
# The conventional reading, as ICA is usually coded. Its scaling is the one that was kinder to the paper in the pilot.
AS_WRITTEN = {
    "assimilation_reading": "share",
    "revolution_reading": "colony",
    "roulette_reading": "pure",
    "scaling_reading": "running",
}


@dataclass(frozen=True)
class ICA:
    """The improved ICA at the paper's settings, under the generous reading. With `roulette=False` it is plain ICA.

    With `iterations`, it stops after that many even if the budget is not spent.
    """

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
    scaling_reading: str = "fixed"
    iterations: int | None = None

    def __post_init__(self) -> None:
        check_count(self.population, "population", 2, 100_000)
        check_count(self.empires, "empires", 1, self.population // 2)
        check_count(self.iterations or 0, "iterations", 0, 10**15)
        check_chances(self, "assimilation", "revolution", "competition")
        for name, choices in {**READINGS, "start": STARTS}.items():
            check_choice(self, name, choices)

    def __call__(self, problem: Problem, budget: Budget, seed: int) -> Result:
        search = Search(problem, budget, seed)
        for _ in islice(self.steps(search), None if self.iterations is None else 1 + self.iterations):
            pass
        return search.result()

    def steps(self, search: Search) -> Iterator[Ints]:
        """The paper's steps. Yields each country's imperialist, after the founding and after each iteration."""
        rng, scaling = search.rng, SCALINGS[self.scaling_reading](search.problem)
        countries = self._first_members(search)
        scores = search.measure(countries)
        if search.done:
            return
        ruler = found_empires(scaling.costs(scores), self.empires, rng)
        while True:
            yield ruler
            search.observe(countries)
            moved, rulers, chosen = colonies_of(countries, ruler)
            self.assimilate(moved, countries, rulers, search)
            self.revolt(moved, search)
            scores = np.concatenate((scores, search.measure(moved)), 1)
            if search.done:
                return
            costs = scaling.costs(scores)
            if self.roulette:
                chosen = roulette(ruler, chosen, costs, rng.random(len(ruler)), self.roulette_reading == "elitist")
            countries, scores, costs = chosen_from(countries, moved, chosen), scores.take(chosen, 1), costs[chosen]
            if self._refine(countries, scores, search):
                costs = scaling.costs(scores)
            crown_cheapest(ruler, costs)
            if rng.random() < self.competition:
                compete(ruler, costs, rng.random())

    def assimilate(self, colonies: Population, countries: Population, rulers: Ints, search: Search) -> None:
        """Each colony takes machine genes and jobs from its imperialist."""
        takes = cross if self.assimilation_reading == "share" else cross_some
        takes(search.kit, colonies, countries, rulers, self.assimilation)

    def revolt(self, colonies: Population, search: Search) -> None:
        """Machine genes change, and positions in the sequence swap."""
        mutate = mutate_genes if self.revolution_reading == "gene" else mutate_members
        mutate(search.kit, colonies, self.revolution)

    def _first_members(self, search: Search) -> Population:
        return search.draw(self.population, self.start)

    def _refine(self, countries: Population, scores: Floats, search: Search) -> bool:
        """Whether a country changed. The paper has no such step, and the hybrid has its local search here."""
        return False
