"""GASA: a reconstruction of the second rival, a GA joined with simulated annealing."""

from dataclasses import dataclass

from fjsp.model.arrays import Floats
from fjsp.model.result import check_count
from fjsp.solvers.paper.ga import GA
from fjsp.solvers.paper.operators import neighbours_of
from fjsp.solvers.paper.population import Population
from fjsp.solvers.paper.search import Search

FINAL_TEMPERATURE = 1e-3  # as a share of the first, which is the standard deviation of the first costs


@dataclass(frozen=True)
class GASA(GA):
    """The GA's operators from a random start, with neighbour moves on each child under the Metropolis rule."""

    start: str = "random"
    moves: int = 2

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count(self.moves, "moves", 0, 100_000)

    def _refine(self, children: Population, costs: Floats, spread: float, search: Search) -> None:
        rng, count = search.rng, len(children)
        for _ in range(self.moves):
            if search.done:
                return
            temperature = spread * FINAL_TEMPERATURE**search.progress
            neighbours = neighbours_of(search.kit, children)
            proposed = search.score(neighbours)
            # An exponential draw exceeds Δ/T with chance exp(−Δ/T), which is the Metropolis rule.
            accepted = (proposed - costs <= temperature * rng.standard_exponential(count)).nonzero()[0]
            children[accepted], costs[accepted] = neighbours.take(accepted), proposed[accepted]
