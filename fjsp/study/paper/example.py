"""The paper's steps, one at a time, on a shop small enough to follow by hand. Each calls the solver's own code."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from fjsp.io.tables.words import Names
from fjsp.model.errors import InputError, located, warn
from fjsp.model.events import Breakdown
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Result
from fjsp.model.schedule import Entry
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER
from fjsp.solvers.paper import empires
from fjsp.solvers.paper.decoder import decode
from fjsp.solvers.paper.ica import ICA
from fjsp.solvers.paper.population import GENE, Population
from fjsp.solvers.paper.search import Search
from fjsp.solvers.planning import Repair, reschedule, solve
from fjsp.solvers.preparation import make_problem
from fjsp.study.paper.setting import Study
from fjsp.study.parameters import Parameters
from fjsp.study.sources.generate import breakdown_in, with_synthetic_power

MOST_OPERATIONS = 24  # more would not be legible
ITERATIONS = 50


class Example:
    """The strings count from 1 here, as the paper prints them."""

    def __init__(self, study: Study) -> None:
        self.p = p = study.p
        with located("parameter 'example_jobs'"):
            self.shop = with_synthetic_power(Shop(p.example_jobs), np.random.default_rng(0))
            if self.shop.operation_count > MOST_OPERATIONS:
                raise InputError(f"the figures can show {MOST_OPERATIONS} operations, not {self.shop.operation_count}")
        with located("parameters 'example_population' and 'example_empires'"):
            self.ica = replace(p.ica, population=p.example_population, empires=p.example_empires)
        self.problem = make_problem(self.shop, weights=p.weighting)
        self._jobs = list(self.shop.jobs)
        self._operations = [(job, n) for job, ops in self.shop.jobs.items() for n in range(1, len(ops) + 1)]

    def _search(self, problem: Problem | None = None) -> Search:
        """Each step has a search of its own, so a cell shows the same whenever it is run."""
        return Search(problem or self.problem, Budget(10**9), self.p.seed)

    @cached_property
    def member(self) -> Population:
        """The given strings. The paper's example belongs to the default jobs, so other jobs get random ones."""
        member, tasks, p = self._search().draw(1), self.problem.tasks, self.p
        eligible, jobs = np.diff(tasks.first_option), (tasks.job + 1).tolist()
        genes, sequence = p.example_machines, p.example_sequence
        needs = f"{len(jobs)} numbers from 1, at most {' '.join(map(str, eligible))} in turn"
        if self._takes("example_machines", bool(genes and len(genes) == len(jobs) and all(genes <= eligible)), needs):
            member.genes[0] = np.array(genes, GENE) - 1
        if self._takes("example_sequence", sorted(sequence or ()) == jobs, f"some order of {' '.join(map(str, jobs))}"):
            member.sequences[0] = np.array(sequence, GENE) - 1
        return member

    def _takes(self, name: str, fits: bool, needs: str) -> bool:
        given = getattr(self.p, name)
        if given and not fits:
            if given != getattr(Parameters(), name):
                raise InputError(f"parameter {name!r} is {given}, but these jobs need {needs}")
            warn(f"the default {name} does not fit these jobs, so it is drawn at random")
        return fits

    def name(self, job: str, operation: int) -> str:
        number = self._jobs.index(job) + 1
        return f"O{number}{operation}" if max(number, operation) < 10 else f"O{number},{operation}"

    def strings(self, members: Population, titles: Sequence[str]) -> pd.DataFrame:
        """A row for each position of each member's two strings, with what its number stands for."""
        rows = []
        for title, genes, sequence in zip(titles, members.genes, members.sequences, strict=True):
            for at, ((job, number), gene) in enumerate(zip(self._operations, genes, strict=True)):
                machine = list(self.shop.jobs[job][number - 1])[gene]
                rows.append((title, "machines", at, gene + 1, f"{self.name(job, number)}\n{machine}"))
            rows += [
                (title, "sequence", at, sequence[at] + 1, self.name(*op)) for at, op in enumerate(self._order(sequence))
            ]
        return pd.DataFrame(rows, columns=["member", "string", "position", "number", "meaning"])

    def _order(self, sequence: np.ndarray) -> list[tuple[str, int]]:
        return [(self._jobs[job], int((sequence[: at + 1] == job).sum())) for at, job in enumerate(sequence)]

    @cached_property
    def decoded(self) -> Result:
        timetable = decode(self.problem.tasks, self.member.genes[0], self.member.sequences[0])
        return Result.of(self.problem, self.problem.schedule(timetable))

    def placements(self) -> dict[str, Entry]:
        """The operations in the order in which the decoder places them, each under a few words on where it went."""
        placed: dict[str, Entry] = {}
        for key in self._order(self.member.sequences[0]):
            entry = self.decoded.schedule.operations[key]
            gap = any(other.machine == entry.machine and other.start > entry.start for other in placed.values())
            placed[f"{len(placed) + 1}. {self.name(*key)} on {entry.machine}" + ", into a gap" * gap] = entry
        return placed

    def assimilation(self) -> pd.DataFrame:
        """The cheapest of the first countries, the one least like it, and what that one becomes as its colony."""
        search = self._search()
        countries = search.draw(self.ica.population)
        best, strings = search.score(countries).argmin(), np.hstack([countries.genes, countries.sequences])
        pair = countries[[best, (strings != strings[best]).sum(axis=1).argmax()]]
        self.ica.assimilate(colony := pair[1], pair, np.array([0]), search)
        titles = ("Imperialist", "Colony before", "Colony after")
        return self.strings(pair + colony, _priced(titles, search.score(pair + colony)))

    def revolution(self) -> pd.DataFrame:
        """The example's own strings, in a revolution as the paper writes it."""
        search, rebel = self._search(), self.member.copy()
        replace(self.ica, revolution=1, revolution_reading="colony").revolt(rebel, search)
        return self.strings(self.member + rebel, _priced(("Before", "After"), search.score(self.member + rebel)))

    def roulette(self) -> pd.DataFrame:
        """The largest empire's pool in the first iteration, and a pure roulette's draws from it."""
        search, ica = self._search(), self.ica
        countries = search.draw(ica.population)
        ruler = empires.found_empires(costs := search.score(countries), ica.empires, search.rng)
        moved, rulers, after = empires.colonies_of(countries, ruler)
        ica.assimilate(moved, countries, rulers, search)
        ica.revolt(moved, search)
        costs = np.concatenate([costs, search.score(moved)])
        drawn = empires.roulette(ruler, after, costs, search.rng.random(len(ruler)), False)
        members = np.flatnonzero(ruler == (imperialist := np.bincount(ruler).argmax()))
        members = members[np.argsort(members != imperialist, kind="stable")]
        names = ["imperialist", *(f"colony {number}" for number in range(1, len(members)))]
        solutions = np.concatenate([members, after[members]])
        pool = pd.DataFrame({"member": names * 2, "when": np.repeat(["before", "after"], len(members))})
        weights = 1 / np.maximum(costs[solutions], empires.TINY)
        # The imperialist does not move, so it is in the pool twice. Its draws are counted on its first row.
        counts = np.bincount(drawn[members], minlength=len(costs))[solutions] * ~pd.Series(solutions).duplicated()
        return pool.assign(cost=costs[solutions], chance=weights / weights.sum(), drawn=counts)

    def empire_sizes(self) -> pd.DataFrame:
        """A row for each iteration, and a column for each empire. An empire keeps its name when its ruler changes."""
        empire, rows = None, []
        for ruler, _ in zip(self.ica.steps(self._search()), range(1 + ITERATIONS), strict=False):
            empire = np.unique(ruler, return_inverse=True)[1] if empire is None else empire[ruler]
            rows.append(np.bincount(empire, minlength=self.ica.empires))
            if np.count_nonzero(rows[max(0, len(rows) - 3)]) == 1:  # nothing more can change
                break
        return pd.DataFrame(rows, columns=[f"Empire {number + 1}" for number in range(self.ica.empires)])

    def repair(self) -> Repair:
        """The improved ICA, at the paper's size, plans the shop and then repairs the plan."""
        p, ica = self.p, replace(self.ica, population=ICA.population, empires=ICA.empires)
        plan = solve(self.problem, ica, seed=p.seed).schedule
        with located("parameter 'example_breakdown'"):
            if p.example_breakdown:
                machine, time, until = p.example_breakdown
                event = Breakdown(
                    time, Names("machine", self.shop.machines).find(machine), NEVER if until is None else until
                )
            else:
                event = breakdown_in(plan, 0.3, 1.0, np.random.default_rng(p.seed))
            return reschedule(self.shop, plan, [event], ica, seed=p.seed, weights=p.weighting, policy=p.policy)[0]


def _priced(titles: Sequence[str], costs: np.ndarray) -> list[str]:
    return [f"{title}\ncost {cost:.3f}" for title, cost in zip(titles, costs, strict=True)]
