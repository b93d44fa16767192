"""pymoo's NSGA-II on the paper's encoding, with the package's own compiled decoder, crossover and mutation."""

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.indicators.hv import HV
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination

import fjsp
from fjsp.model.problem import energy_prices
from fjsp.model.time import TICKS
from fjsp.solvers.paper.decoder import COST, MAKESPAN, evaluate_rows
from fjsp.solvers.paper.kit import pack
from fjsp.solvers.paper.operators import cross, mutate_genes
from fjsp.solvers.paper.population import GENE, Population, draw
from fjsp.solvers.paper.search import compile_kernels

POPULATION = 100  # pymoo's default, and the paper's
Points = list[tuple[float, float]]


def _members(strings: np.ndarray) -> Population:
    """A row holds the genes, and then the sequence."""
    return Population(*(np.array(half, GENE, order="C") for half in np.hsplit(strings, 2)))


def _strings(members: Population) -> np.ndarray:
    return np.hstack([members.genes, members.sequences])


class _Shop(Problem):
    def __init__(self, shop: fjsp.Shop, seed: int) -> None:
        problem = fjsp.make_problem(shop)
        self.tasks, self.rng = problem.tasks, np.random.default_rng(seed)
        self.kit = pack(self.tasks, energy_prices(problem.backlog, self.tasks), self.rng)
        super().__init__(n_var=2 * len(self.tasks.job), n_obj=2)

    def _evaluate(self, strings, out, *_, **__):
        members, scores = _members(strings), np.zeros((2, len(strings)))
        evaluate_rows(self.kit, members.genes, members.sequences, 0, len(strings), scores)
        out["F"] = np.column_stack([scores[MAKESPAN] * self.tasks.step / TICKS, scores[COST]])


class _Pox(Crossover):
    def __init__(self) -> None:
        super().__init__(2, 2)

    def _do(self, shop, pairs, **_):
        parents, count = _members(np.vstack(pairs)), pairs.shape[1]
        children, donors = parents.copy(), np.roll(np.arange(2 * count), count)
        cross(shop.kit, children, parents, donors, 0.5)
        return _strings(children).reshape(pairs.shape)


class _OneGene(Mutation):
    """On average, one gene changes and one pair of positions swaps."""

    def _do(self, shop, strings, **_):
        mutate_genes(shop.kit, members := _members(strings), 1 / len(shop.tasks.job))
        return _strings(members)


def nsga2(shop: fjsp.Shop, seconds: float, seed: int) -> Points:
    """From the paper's heuristic start."""
    compile_kernels()
    problem = _Shop(shop, seed)
    start = _strings(draw(problem.tasks, POPULATION, problem.rng, "heuristic"))
    algorithm = NSGA2(POPULATION, start, crossover=_Pox(), mutation=_OneGene())
    return list(map(tuple, minimize(problem, algorithm, TimeBasedTermination(seconds), seed=seed).F.tolist()))


def hypervolumes(*fronts: Points) -> list[float]:
    """Each figure is scaled from 0 to 1 over all the fronts, and the reference point is 1.1 in both."""
    every = np.vstack(fronts)
    low, width = every.min(axis=0), np.maximum(np.ptp(every, axis=0), 1)
    return [HV(ref_point=np.full(2, 1.1))((np.array(front) - low) / width) for front in fronts]
