"""Selection, crossover and mutation, shared by ICA and its rivals. Each works on a whole population."""

import numpy as np
from numba.np.random.generator_core import next_uint64
from numpy.random import Generator

from fjsp.model.arrays import Floats, Ints, Tasks
from fjsp.solvers.compiled import index, inline, kernel, leaf
from fjsp.solvers.core.chance import below
from fjsp.solvers.paper.empires import TINY
from fjsp.solvers.paper.kit import Kit
from fjsp.solvers.paper.population import GENE, Population, Strings

_COIN = 2**16  # sides of the coins that decide what is taken: four come from each random word
_ALWAYS = np.inf  # a chance that takes no draw


def cross(kit: Kit, members: Population, parents: Population, donors: Ints, share: float) -> None:
    """Member i takes this share of the machine genes of parent donors[i], and of its jobs by POX."""
    _cross(kit, members.genes, members.sequences, parents.genes, parents.sequences, donors, float(share), _ALWAYS)


def cross_some(kit: Kit, members: Population, parents: Population, donors: Ints, chance: float) -> None:
    """With this chance a member takes half, and otherwise it stays as it is."""
    _cross(kit, members.genes, members.sequences, parents.genes, parents.sequences, donors, 0.5, float(chance))


def mutate_genes(kit: Kit, members: Population, chance: float) -> None:
    """With this chance each machine gene changes, and each sequence position swaps with another."""
    _mutate_genes(kit, members.genes, members.sequences, float(chance))


def mutate_members(kit: Kit, members: Population, chance: float) -> None:
    """With this chance, one of a member's machine genes changes and two of its positions swap."""
    _mutate_members(kit, members.genes, members.sequences, float(chance), False)


def neighbours_of(kit: Kit, members: Population) -> Population:
    """A copy of each member, in which either one machine gene changes or two positions swap."""
    neighbours = members.copy()
    _mutate_members(kit, neighbours.genes, neighbours.sequences, 0.5, True)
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
def _tossed(rng: Generator, count: int, chance: float) -> np.ndarray:
    """For each of so many members, whether it is chosen."""
    chosen = np.empty(count, np.bool_)
    for member in range(count):
        chosen[member] = chance == _ALWAYS or rng.random() < chance
    return chosen


@kernel
def _cross(
    kit: Kit, genes: Strings, sequences: Strings, their_genes: Strings, their_sequences: Strings, donors: Ints,
    share: float, chance: float,
) -> None:  # fmt: skip
    (count, size), jobs, rng = genes.shape, len(kit.tasks.job_ready), kit.rng
    crosses, bits = _tossed(rng, count, chance), rng.bit_generator
    words, chosen, rest = np.empty((size + jobs + 3) // 4, np.uint64), np.empty(jobs, GENE), np.zeros(size + 1, GENE)
    coins, highest = words.view(np.uint16), np.uint16(max(0.0, share * _COIN - 1))
    for member in range(count):
        for at in range(len(words)):
            words[at] = next_uint64(bits)
        if crosses[member] and share * _COIN >= 1:
            _take_genes(genes[member], their_genes[donors[member]], coins, highest)
            for job in range(jobs):
                chosen[job] = coins[index(size + job)] <= highest
            pox(sequences[member], their_sequences[donors[member]], chosen, rest)


@inline
def _take_genes(own: Strings, theirs: Strings, coins: np.ndarray, highest: np.uint16) -> None:
    for op in range(len(own)):
        mine, other = own[op], theirs[op]
        own[op] = other if coins[op] <= highest else mine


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
def _mutate_members(kit: Kit, genes: Strings, sequences: Strings, chance: float, else_swaps: bool) -> None:
    """A gene changes in those that are chosen. The swap is in the same members or, if `else_swaps`, in the others."""
    (count, size), tasks, rng = genes.shape, kit.tasks, kit.rng
    for member, is_chosen in enumerate(_tossed(rng, count, chance)):
        if is_chosen:
            _change(tasks, genes[member], below(rng, size), rng)
        if is_chosen != else_swaps:
            _swap(sequences[member], below(rng, size), rng)
