"""Selection, crossover and mutation, shared by ICA and its rivals. Each works on a whole population."""

import numpy as np
from numpy.random import Generator

from fjsp.model.arrays import Floats, Ints, Tasks
from fjsp.solvers.compiled import index, inline, kernel, leaf
from fjsp.solvers.core.chance import below
from fjsp.solvers.paper.empires import TINY
from fjsp.solvers.paper.kit import Kit
from fjsp.solvers.paper.population import GENE, Population, Strings

_COIN = 2**16  # sides of the coins that decide what is taken: four come from each random word


def cross(tasks: Tasks, members: Population, parents: Population, donors: Ints, shares: Floats, rng: Generator) -> None:
    """Member i takes its share of the machine genes of parent donors[i], and of its jobs by POX."""
    width = len(tasks.job) + len(tasks.job_ready)
    coins = rng.bit_generator.random_raw((len(donors), -(-width // 4))).view(np.uint16)
    _cross(members.genes, members.sequences, parents.genes, parents.sequences, donors, shares, coins)


def mutate_genes(kit: Kit, members: Population, chance: float) -> None:
    """With this chance each machine gene changes, and each sequence position swaps with another."""
    _mutate_genes(kit, members.genes, members.sequences, chance)


def mutate_members(kit: Kit, members: Population, change: np.ndarray, swap: np.ndarray) -> None:
    """One machine gene changes in the members marked by `change`, and two positions swap in those by `swap`."""
    _mutate_members(kit, members.genes, members.sequences, change, swap)


def neighbours_of(kit: Kit, members: Population, rng: Generator) -> Population:
    """A copy of each member, in which either one machine gene changes or two positions swap."""
    neighbours, change = members.copy(), rng.random(len(members)) < 0.5
    mutate_members(kit, neighbours, change, ~change)
    return neighbours


def spin_roulette(costs: Floats, spins: Floats) -> Ints:
    """A member for each spin between 0 and 1, drawn with weight 1 / cost."""
    wheel = np.cumsum(1 / np.maximum(costs, TINY))
    return np.searchsorted(wheel[:-1], spins * wheel[-1], "right")


@kernel
def hold_tournaments(entrants: Ints, costs: Floats) -> Ints:
    """The cheapest entrant of each row. Of equals, the first."""
    winners = np.empty(len(entrants), np.int64)
    for row in range(len(entrants)):
        winner = entrants[row, 0]
        for rival in entrants[row]:
            winner += (rival - winner) * (costs[rival] < costs[winner])
        winners[row] = winner
    return winners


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


@kernel
def _mutate_genes(kit: Kit, genes: Strings, sequences: Strings, chance: float) -> None:
    (count, size), tasks, rng = genes.shape, kit.tasks, kit.rng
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


@kernel
def _mutate_members(kit: Kit, genes: Strings, sequences: Strings, change: np.ndarray, swap: np.ndarray) -> None:
    (count, size), tasks, rng = genes.shape, kit.tasks, kit.rng
    for member in range(count):
        if change[member]:
            _change(tasks, genes[member], below(rng, size), rng)
        if swap[member]:
            _swap(sequences[member], below(rng, size), rng)
