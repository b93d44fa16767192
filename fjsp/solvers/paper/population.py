"""Solutions in the paper's encoding, and the two ways to draw a first population."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

from fjsp.model.arrays import Ints, Tasks
from fjsp.solvers.compiled import index, inline, kernel
from fjsp.solvers.core.chance import below, shuffle

STARTS = ("random", "heuristic")
GENE = np.uint16  # holds any job's number, and keeps a population small enough for the processor's cache
Strings = NDArray[np.uint16]


@dataclass(slots=True)
class Population:
    """A row for each member.

    `genes` gives each operation an index into its eligible machines, counted from 0. In `sequences`, the k-th
    time that a job appears stands for its k-th operation.
    """

    genes: Strings
    sequences: Strings

    def __len__(self) -> int:
        return len(self.genes)

    def __getitem__(self, members: ArrayLike | slice) -> "Population":
        return self.take(np.atleast_1d(np.arange(len(self))[members]))  # type: ignore[index]

    def take(self, rows: Ints | list[int]) -> "Population":
        """Copies of these members."""
        return Population(self.genes.take(rows, 0), self.sequences.take(rows, 0))

    def copy(self) -> "Population":
        return Population(self.genes.copy(), self.sequences.copy())

    def __setitem__(self, members: ArrayLike | slice, other: "Population") -> None:
        self.genes[members], self.sequences[members] = other.genes, other.sequences  # type: ignore[index]

    def __add__(self, other: "Population") -> "Population":
        return Population(np.concatenate((self.genes, other.genes)), np.concatenate((self.sequences, other.sequences)))


def chosen_from(first: Population, second: Population, rows: Ints) -> Population:
    """As `(first + second).take(rows)`, with no copy of the others."""
    return Population(*_chosen(first.genes, first.sequences, second.genes, second.sequences, rows))


@kernel
def _chosen(
    genes: Strings, sequences: Strings, more_genes: Strings, more_sequences: Strings, rows: Ints
) -> tuple[Strings, Strings]:
    return rows_of(genes, more_genes, rows), rows_of(sequences, more_sequences, rows)


@kernel
def rows_of(strings: Strings, more: Strings, rows: Ints) -> Strings:
    """The rows of `more` are numbered after those of `strings`."""
    taken = np.empty((len(rows), strings.shape[1]), GENE)
    _copy_rows(strings, more, rows, taken)
    return taken


@inline
def _copy_rows(strings: Strings, more: Strings, rows: Ints, taken: Strings) -> None:
    for at, row in enumerate(rows):
        source = strings[index(row)] if row < len(strings) else more[index(row - len(strings))]
        for position in range(len(source)):
            taken[at, position] = source[position]


def draw(tasks: Tasks, count: int, rng: Generator, start: str = "random") -> Population:
    """Random sequences. Heuristic machine genes go 60% by global least load, 30% by load within the job."""
    population = Population(*_random(tasks, count, rng))
    if start == "heuristic":
        _least_load(tasks, population.genes, round(0.6 * count), round(0.9 * count), rng)
    return population


@kernel
def _random(tasks: Tasks, count: int, rng: Generator) -> tuple[Strings, Strings]:
    size = len(tasks.job)
    genes, sequences = np.empty((count, size), GENE), np.empty((count, size), GENE)
    for member in range(count):
        for op in range(size):
            genes[member, op] = below(rng, tasks.first_option[op + 1] - tasks.first_option[op])
            sequences[member, op] = tasks.job[op]
        shuffle(rng, sequences[member])
    return genes, sequences


@kernel
def _least_load(tasks: Tasks, genes: Strings, global_members: int, members: int, rng: Generator) -> None:
    jobs, load = np.arange(len(tasks.job_ready)), np.empty(len(tasks.machine_ready), np.int64)
    for member in range(members):
        shuffle(rng, jobs)
        for position, job in enumerate(jobs):
            if position == 0 or member >= global_members:
                for machine in range(len(load)):
                    load[machine] = tasks.machine_ready[machine]
            for op in range(tasks.first_op[job], tasks.first_op[job + 1]):
                best, least = 0, np.inf
                for option in range(tasks.first_option[op], tasks.first_option[op + 1]):
                    total = load[tasks.machine[option]] + tasks.duration[option] + 0.5 * rng.random()
                    if total < least:  # the fraction only breaks ties
                        best, least = option, total
                genes[member, op] = best - tasks.first_option[op]
                load[tasks.machine[best]] += tasks.duration[best]


@kernel
def diversity(tasks: Tasks, genes: Strings, sequences: Strings) -> float:
    """The share of positions, over both strings, at which two different members differ on average."""
    count, size = genes.shape
    if count < 2:
        return 0.0
    options, jobs, alike = np.zeros(len(tasks.machine), np.int64), np.zeros(len(tasks.job_ready), np.int64), 0
    for position in range(size):
        for member in range(count):
            option, job = (index(tasks.first_option[position] + genes[member, position]), sequences[member, position])
            alike += options[option] + jobs[job]
            options[option] += 1
            jobs[job] += 1
        for member in range(count):
            jobs[sequences[member, position]] = 0
    return 1 - alike / (size * count * (count - 1))
