"""The imperialist competitive algorithm, plain and with the paper's roulette step."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Result, check_count
from fjsp.model.tasks import Floats, Ints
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
COLONY_WEIGHT = 0.1  # α, in an empire's total cost
_TINY = 1e-12  # guards a cost of 0


@dataclass
class World:
    """The countries. `ruler[i]` is the imperialist of country i's empire, and an imperialist rules itself."""

    countries: Population
    costs: Floats
    ruler: Ints

    @property
    def colonies(self) -> Ints:
        return np.flatnonzero(self.ruler != np.arange(len(self.ruler)))

    @property
    def imperialists(self) -> Ints:
        return np.flatnonzero(self.ruler == np.arange(len(self.ruler)))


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
        countries = search.draw(self.population, self.start)
        costs = search.evaluate(countries)
        if search.done:
            return search.result()
        world = World(countries, costs, found_empires(costs, self.empires, search.rng))
        while not search.done:
            search.observe(world.countries)
            self._iterate(world, search)
        return search.result()

    def _iterate(self, world: World, search: Search) -> None:
        before, colonies = World(world.countries[:], world.costs.copy(), world.ruler), world.colonies
        moved = world.countries[colonies]
        self._assimilate(moved, world.countries[world.ruler[colonies]], search)
        self._revolt(moved, search)
        world.countries[colonies], world.costs[colonies] = moved, search.evaluate(moved)
        if search.done:
            return
        if self.roulette:
            select(world, before, self.roulette_reading == "elitist", search.rng)
        crown_cheapest(world)
        if search.rng.random() < self.competition:
            compete(world, search.rng)

    def _assimilate(self, colonies: Population, imperialists: Population, search: Search) -> None:
        if self.assimilation_reading == "share":
            shares = np.full(len(colonies), float(self.assimilation))
        else:
            shares = 0.5 * (search.rng.random(len(colonies)) < self.assimilation)
        cross(search.problem.tasks, colonies, imperialists, shares, search.rng)

    def _revolt(self, colonies: Population, search: Search) -> None:
        if self.revolution_reading == "gene":
            mutate_genes(search.problem.tasks, colonies, float(self.revolution), search.rng)
        else:
            rebels = search.rng.random(len(colonies)) < self.revolution
            mutate_members(search.problem.tasks, colonies, rebels, rebels, search.rng)


def found_empires(costs: Floats, empires: int, rng: Generator) -> Ints:
    """The cheapest countries rule. Each gets one colony, and the rest go by power = 1.3·max cost − cost."""
    ranked = np.argsort(costs, kind="stable")
    imperialists, colonies = ranked[:empires], rng.permutation(ranked[empires:])
    power = 1.3 * costs[imperialists].max() - costs[imperialists] + _TINY
    # Rounding the running total, not each share, loses no country.
    dealt = np.round(np.cumsum(power) / power.sum() * (len(colonies) - empires)).astype(np.int64)
    ruler = np.arange(len(costs))
    ruler[colonies] = np.repeat(imperialists, 1 + np.diff(dealt, prepend=0))
    return ruler


def select(world: World, before: World, elitist: bool, rng: Generator) -> None:
    """The paper's improvement: refill each empire from its members before and after, with weight 1 / cost."""
    pool, costs = before.countries + world.countries, np.concatenate([before.costs, world.costs])
    rulers = np.tile(world.ruler, 2)
    order = np.lexsort((costs, rulers))  # empire by empire, cheapest first
    rulers, weights = rulers[order], 1 / np.maximum(costs[order], _TINY)
    weights /= np.bincount(rulers, weights)[rulers]
    wheel = np.cumsum(weights)  # the k-th empire's part of the wheel runs from k to k + 1
    first, end = np.searchsorted(rulers, world.ruler), np.searchsorted(rulers, world.ruler, "right")
    spins = np.searchsorted(world.imperialists, world.ruler) + rng.random(len(world.ruler))
    drawn = np.clip(np.searchsorted(wheel, spins), first, end - 1)
    if elitist:
        drawn[world.imperialists] = first[world.imperialists]
    world.countries, world.costs = pool[order[drawn]], costs[order[drawn]]


def crown_cheapest(world: World) -> None:
    """The cheapest member of each empire becomes its imperialist. On a tie, the imperialist stays."""
    is_colony = world.ruler != np.arange(len(world.ruler))
    order = np.lexsort((is_colony, world.costs, world.ruler))
    world.ruler = order[np.searchsorted(world.ruler[order], world.ruler)]


def compete(world: World, rng: Generator) -> None:
    """The weakest empire loses its weakest colony, and falls if that was its last."""
    imperialists, colonies = world.imperialists, world.colonies
    if len(imperialists) == 1:
        return
    rulers, size = world.ruler[colonies], len(world.ruler)
    counts = np.bincount(rulers, minlength=size)[imperialists]
    sums = np.bincount(rulers, world.costs[colonies], minlength=size)[imperialists]
    totals = world.costs[imperialists] + COLONY_WEIGHT * sums / counts
    weakest = totals.argmax()
    weights = totals[weakest] - totals + _TINY
    weights[weakest] = 0
    wheel = np.cumsum(weights)
    winner = imperialists[np.searchsorted(wheel, rng.random() * wheel[-1], "right")]
    subjects = colonies[rulers == imperialists[weakest]]
    world.ruler[subjects[world.costs[subjects].argmax()]] = winner
    if len(subjects) == 1:
        world.ruler[imperialists[weakest]] = winner
