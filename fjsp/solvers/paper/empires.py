"""ICA's steps on empires. `ruler[i]` is the imperialist of country i's empire, and an imperialist rules itself."""

import numpy as np
from numpy.random import Generator

from fjsp.model.arrays import Floats, Ints
from fjsp.solvers.compiled import kernel, leaf
from fjsp.solvers.paper.population import Population, Strings, rows_of

COLONY_WEIGHT = 0.1  # α, in an empire's total cost
TINY = 1e-12  # guards a cost of 0


def found_empires(costs: Floats, empires: int, rng: Generator) -> Ints:
    """The cheapest countries rule. Each gets one colony, and the rest go by power = 1.3·max cost − cost."""
    ranked = np.argsort(costs, kind="stable")
    imperialists, colonies = ranked[:empires], rng.permutation(ranked[empires:])
    power = 1.3 * costs[imperialists].max() - costs[imperialists] + TINY
    # Rounding the running total, not each share, loses no country.
    dealt = np.round(np.cumsum(power) / power.sum() * (len(colonies) - empires)).astype(np.int64)
    ruler = np.arange(len(costs))
    ruler[colonies] = np.repeat(imperialists, 1 + np.diff(dealt, prepend=0))
    return ruler


def colonies_of(countries: Population, ruler: Ints) -> tuple[Population, Ints, Ints]:
    """Copies of the colonies, which move to new solutions, numbered after the countries' own. Also their rulers.

    Last comes the number of each country's solution once it has moved. An imperialist stays as it is.
    """
    genes, sequences, rulers, after = _colonies(countries.genes, countries.sequences, ruler)
    return Population(genes, sequences), rulers, after


@kernel
def _colonies(genes: Strings, sequences: Strings, ruler: Ints) -> tuple[Strings, Strings, Ints, Ints]:
    colonies, rulers, after = np.empty_like(ruler), np.empty_like(ruler), np.empty_like(ruler)
    count = 0
    for country, imperialist in enumerate(ruler):
        moves = country != imperialist
        colonies[count], rulers[count] = country, imperialist
        after[country] = len(ruler) + count if moves else country
        count += moves
    colonies = colonies[:count]
    return rows_of(genes, genes, colonies), rows_of(sequences, sequences, colonies), rulers[:count], after


@kernel
def roulette(ruler: Ints, after: Ints, costs: Floats, spins: Floats, elitist: bool) -> Ints:
    """The paper's improvement: refill each empire from its members before and after, with weight 1 / cost.

    Country i was solution i before, and is solution after[i] now. Returns the solution drawn for each country.
    """
    size = len(ruler)
    drawn, pool, wheel = (np.empty(size, np.int64), np.empty(2 * size, np.int64), np.empty(2 * size, np.float64))
    members = np.empty(size, np.int64)
    for imperialist in range(size):
        if ruler[imperialist] != imperialist:
            continue
        count, total, best = 0, 0.0, imperialist
        for country in range(size):
            members[count] = country
            count += ruler[country] == imperialist
        for at in range(2 * count):
            pool[at] = solution = after[members[at // 2]] if at % 2 else members[at // 2]
            wheel[at] = total = total + 1 / max(costs[solution], TINY)
            best = solution if costs[solution] < costs[best] else best
        for country in members[:count]:
            drawn[country] = pool[_stop_of(wheel[: 2 * count], spins[country])]
        if elitist:
            drawn[imperialist] = best
    return drawn


@leaf
def _stop_of(wheel: Floats, spin: float) -> int:
    """Where a wheel of running totals stops, for a spin between 0 and 1."""
    low, left, mark = 0, len(wheel), spin * wheel[-1]
    while left > 1:  # a search by halves, with no branch to mispredict
        half = left >> 1
        low, left = low + half * (wheel[low + half - 1] <= mark), left - half
    return low


@kernel
def crown_cheapest(ruler: Ints, costs: Floats) -> None:
    """The cheapest member of each empire becomes its imperialist. On a tie, the imperialist stays."""
    heir = ruler.copy()
    for country, imperialist in enumerate(ruler):
        if costs[country] < costs[heir[imperialist]]:
            heir[imperialist] = country
    for country, imperialist in enumerate(ruler):
        ruler[country] = heir[imperialist]


@kernel
def compete(ruler: Ints, costs: Floats, spin: float) -> None:
    """The weakest empire loses its weakest colony to another, and falls if that was its last."""
    size = len(ruler)
    counts, totals, worst = np.zeros(size, np.int64), np.zeros(size, np.float64), np.full(size, -1, np.int64)
    for country, imperialist in enumerate(ruler):
        if country != imperialist:
            counts[imperialist] += 1
            totals[imperialist] += costs[country]
            if worst[imperialist] < 0 or costs[country] > costs[worst[imperialist]]:
                worst[imperialist] = country
    weakest = -1
    for empire in range(size):
        if counts[empire]:
            totals[empire] = costs[empire] + COLONY_WEIGHT * totals[empire] / counts[empire]
            weakest = empire if weakest < 0 or totals[empire] > totals[weakest] else weakest
    wheel, total = np.empty(size, np.float64), 0.0
    for empire in range(size):
        if counts[empire] and empire != weakest:
            total += totals[weakest] - totals[empire] + TINY
        wheel[empire] = total
    if total > 0:  # else one empire is left
        ruler[worst[weakest]] = winner = _stop_of(wheel, spin)
        if counts[weakest] == 1:
            ruler[weakest] = winner
