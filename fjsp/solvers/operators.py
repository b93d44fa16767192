"""Crossover and mutation, shared by ICA and its rivals. Each changes a whole population in place."""

import numpy as np
from numpy.random import Generator

from fjsp.model.tasks import Floats, Ints, Tasks
from fjsp.solvers.compiled import index, inline, kernel, leaf
from fjsp.solvers.population import GENE, Population, Strings, below

_COIN = 2**16  # sides of the coins that decide what is taken: four come from each random word


def cross(tasks: Tasks, members: Population, parents: Population, donors: Ints, shares: Floats, rng: Generator) -> None:
    """Member i takes its share of the machine genes of parent donors[i], and of its jobs by POX."""
    width = len(tasks.job) + len(tasks.job_ready)
    coins = rng.bit_generator.random_raw((len(members), -(-width // 4))).view(np.uint16)
    _cross(members.genes, members.sequences, parents.genes, parents.sequences, donors, shares, coins)


def mutate_genes(tasks: Tasks, members: Population, chance: float, rng: Generator) -> None:
    """With this chance each machine gene changes, and each sequence position swaps with another."""
    _mutate_genes(tasks, members.genes, members.sequences, chance, rng)


def mutate_members(tasks: Tasks, members: Population, change: np.ndarray, swap: np.ndarray, rng: Generator) -> None:
    """One machine gene changes in the members marked by `change`, and two positions swap in those by `swap`."""
    _mutate_members(tasks, members.genes, members.sequences, change, swap, rng)


@leaf
def pox(sequence: Strings, donor: Strings, chosen: Strings, rest: Strings) -> None:
    """The chosen jobs take the donor's positions, and the others fill the rest in their own order."""
    count = 0
    for position in range(len(sequence)):
        job = sequence[position]
        rest[index(count)] = job
        count += 1 - chosen[index(job)]
    count = 0
    for position in range(len(donor)):  # arithmetic in place of a branch, which would often be mispredicted
        job, other = donor[position], rest[index(count)]
        taken = chosen[index(job)]
        sequence[position] = other + taken * (job - other)
        count += 1 - taken


@kernel
def _cross(
    genes: Strings, sequences: Strings, their_genes: Strings, their_sequences: Strings, donors: Ints,
    shares: Floats, coins: np.ndarray,
) -> None:  # fmt: skip
    count, size = genes.shape
    chosen, rest = np.empty(coins.shape[1] - size, GENE), np.zeros(size + 1, GENE)
    for member in range(count):
        own, theirs, tossed = genes[member], their_genes[donors[member]], coins[member]
        if shares[member] * _COIN >= 1:
            highest = np.uint16(shares[member] * _COIN - 1)
            for op in range(size):
                mine, other = own[op], theirs[op]
                own[op] = other if tossed[op] <= highest else mine
            for job in range(len(chosen)):
                chosen[job] = tossed[size + job] <= highest
            pox(sequences[member], their_sequences[donors[member]], chosen, rest)


@inline
def _change(tasks: Tasks, genes: Strings, op: int, rng: Generator) -> None:
    eligible = tasks.first_option[op + 1] - tasks.first_option[op]
    if eligible > 1:
        other = below(rng, eligible - 1)
        genes[op] = other + (other >= genes[op])


@inline
def _swap(sequence: Strings, position: int, rng: Generator) -> None:
    other = below(rng, len(sequence) - 1)
    other = min(other + (other >= position), len(sequence) - 1)
    sequence[position], sequence[other] = sequence[other], sequence[position]


@leaf
def _mutate_genes(tasks: Tasks, genes: Strings, sequences: Strings, chance: float, rng: Generator) -> None:
    count, size = genes.shape
    # The distance between mutations is geometric, so they are drawn without a visit to each position.
    stride = -1 / np.log1p(-max(chance, 1e-15))
    for member in range(count if chance else 0):
        at = int(stride * rng.standard_exponential())
        while at < size:
            _change(tasks, genes[member], at, rng)
            at += 1 + int(stride * rng.standard_exponential())
        while at < 2 * size:
            _swap(sequences[member], at - size, rng)
            at += 1 + int(stride * rng.standard_exponential())


@leaf
def _mutate_members(
    tasks: Tasks, genes: Strings, sequences: Strings, change: np.ndarray, swap: np.ndarray, rng: Generator
) -> None:
    count, size = genes.shape
    for member in range(count):
        if change[member]:
            _change(tasks, genes[member], below(rng, size), rng)
        if swap[member]:
            _swap(sequences[member], below(rng, size), rng)
