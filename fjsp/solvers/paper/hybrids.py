"""ICA and the GA with two steps that the paper does not have: a start from the old plan, and a short local search."""

from dataclasses import dataclass

import numpy as np

from fjsp.model.arrays import Floats
from fjsp.solvers.paper.decoder import COST
from fjsp.solvers.paper.ga import GA
from fjsp.solvers.paper.ica import ICA
from fjsp.solvers.paper.operators import mutate_genes, neighbours_of
from fjsp.solvers.paper.population import GENE, Population
from fjsp.solvers.paper.search import Search
from fjsp.solvers.rules.right_shift import shifted

OLD_PLAN_SHARE = 0.1  # of the first members
CLIMBS, NEIGHBOURS = 2, 25  # the local search's steps in each iteration, and the neighbours that a step tries


@dataclass(frozen=True)
class HybridICA(ICA):
    """The improved ICA, with the GA's heuristic start as well."""

    start: str = "heuristic"
    old_plan: bool = True
    local_search: bool = True

    def _first_members(self, search: Search) -> Population:
        countries = super()._first_members(search)
        return with_old_plan(countries, search) if self.old_plan else countries

    def _refine(self, countries: Population, scores: Floats, search: Search) -> bool:
        return self.local_search and climb(countries, scores, search)


@dataclass(frozen=True)
class HybridGA(GA):
    """With `revolution`, each gene changes with that chance, as in ICA. That takes the place of the GA's mutation."""

    revolution: float | None = None
    old_plan: bool = True
    local_search: bool = True

    def _first_members(self, search: Search) -> Population:
        members = super()._first_members(search)
        return with_old_plan(members, search) if self.old_plan else members

    def _mutate(self, children: Population, search: Search) -> None:
        if self.revolution is None:
            super()._mutate(children, search)
        else:
            mutate_genes(search.kit, children, self.revolution)

    def _refine(self, children: Population, costs: Floats, spread: float, search: Search) -> None:
        if self.local_search:
            climb(children, costs[None], search)


def with_old_plan(members: Population, search: Search) -> Population:
    """In a repair, the first member becomes the old plan, right-shifted, and the last tenth become its neighbours."""
    problem = search.problem
    if not problem.objective.movable:
        return members
    tasks, timetable = problem.tasks, shifted(problem)
    genes = timetable.option - tasks.first_option[:-1]
    sequence = tasks.job[np.argsort(timetable.start, kind="stable")]
    members[[0]] = old = Population(genes[None].astype(GENE), sequence[None].astype(GENE))
    count = int(OLD_PLAN_SHARE * len(members))
    members[len(members) - count :] = neighbours_of(search.kit, old.take([0] * count))
    return members


def climb(members: Population, scores: Floats, search: Search) -> bool:
    """The cheapest member moves to its cheapest neighbour tried, if that is no dearer. Returns whether it moved.

    Every neighbour counts as an evaluation.
    """
    climber, moved = int(scores[COST].argmin()), False
    for _ in range(CLIMBS):
        if search.done:
            break
        neighbours = neighbours_of(search.kit, members.take([climber] * NEIGHBOURS))
        tried = search.measure(neighbours)
        best = int(tried[COST].argmin())
        if tried[COST, best] <= scores[COST, climber]:
            members[[climber]] = neighbours.take([best])
            scores[:, climber] = tried[: len(scores), best]
            moved = True
    return moved
