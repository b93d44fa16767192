"""Crossover and mutation, shared by ICA and its rivals. Each changes a whole population in place."""

import numpy as np
from numpy.random import Generator

from fjsp.model.tasks import Floats, Ints, Tasks
from fjsp.solvers.compiled import inline, kernel, leaf
from fjsp.solvers.population import Population, below


def cross(tasks: Tasks, members: Population, donors: Population, shares: Floats, rng: Generator) -> None:
    """Each member takes its share of the donor's machine genes, and of the donor's jobs by POX."""
    _cross(tasks, members.genes, members.sequences, donors.genes, donors.sequences, shares, rng)


def mutate_genes(tasks: Tasks, members: Population, chance: float, rng: Generator) -> None:
    """With this chance each machine gene changes, and each sequence position swaps with another."""
    _mutate_genes(tasks, members.genes, members.sequences, chance, rng)


def mutate_members(tasks: Tasks, members: Population, change: np.ndarray, swap: np.ndarray, rng: Generator) -> None:
    """One machine gene changes in the members marked by `change`, and two positions swap in those by `swap`."""
    _mutate_members(tasks, members.genes, members.sequences, change, swap, rng)


@leaf
def pox(sequence: Ints, donor: Ints, chosen: Ints, rest: Ints) -> None:
    """The chosen jobs take the donor's positions, and the others fill the rest in their own order."""
    count = 0
    for job in sequence:
        rest[count] = job
        count += 1 - chosen[job]
    count = 0
    for position, job in enumerate(donor):
        sequence[position] = job if chosen[job] else rest[count]
        count += 1 - chosen[job]


@kernel
def _cross(
    tasks: Tasks, genes: Ints, sequences: Ints, donor_genes: Ints, donor_sequences: Ints, shares: Floats, rng: Generator
) -> None:
    count, size = genes.shape
    chosen, rest = np.empty(len(tasks.job_ready), np.int64), np.empty(size + 1, np.int64)
    for member in range(count):
        share = shares[member]
        if share > 0:
            for op in range(size):
                own, theirs = genes[member, op], donor_genes[member, op]
                if own != theirs:
                    genes[member, op] = theirs if rng.random() < share else own
            for job in range(len(chosen)):
                chosen[job] = rng.random() < share
            pox(sequences[member], donor_sequences[member], chosen, rest)


@inline
def _change(tasks: Tasks, genes: Ints, op: int, rng: Generator) -> None:
    eligible = tasks.first_option[op + 1] - tasks.first_option[op]
    if eligible > 1:
        genes[op] = (genes[op] + 1 + below(rng, eligible - 1)) % eligible


@inline
def _swap(sequence: Ints, position: int, rng: Generator) -> None:
    other = (position + 1 + below(rng, len(sequence) - 1)) % len(sequence)
    sequence[position], sequence[other] = sequence[other], sequence[position]


@leaf
def _mutate_genes(tasks: Tasks, genes: Ints, sequences: Ints, chance: float, rng: Generator) -> None:
    count, size = genes.shape
    for member in range(count):
        for position in range(size):
            if rng.random() < chance:
                _change(tasks, genes[member], position, rng)
            if rng.random() < chance:
                _swap(sequences[member], position, rng)


@leaf
def _mutate_members(
    tasks: Tasks, genes: Ints, sequences: Ints, change: np.ndarray, swap: np.ndarray, rng: Generator
) -> None:
    count, size = genes.shape
    for member in range(count):
        if change[member]:
            _change(tasks, genes[member], below(rng, size), rng)
        if swap[member]:
            _swap(sequences[member], below(rng, size), rng)
