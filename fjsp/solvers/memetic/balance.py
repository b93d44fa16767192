"""Machines for all operations, chosen for even and small loads. Where jobs are many, that is most of the problem."""

import numpy as np
from numpy.random import Generator

from fjsp.model.arrays import NONE, Floats, Ints, Tasks
from fjsp.model.tasks import owners
from fjsp.solvers.compiled import inline, leaf
from fjsp.solvers.core.chance import below, between

ROUNDS, _MOST_WORK = 200, 2_000_000
_STRETCH = 512  # steps at one width and heat


def balanced(tasks: Tasks, steps: int, widths: tuple[float, float], heats: tuple[float, float], rng: Generator) -> Ints:
    """Anneal Σ exp(load / width) over changes of machine, alone or in pairs. Widths and heats are ranges of time."""
    option = np.lexsort((tasks.duration, owners(tasks)))[tasks.first_option[:-1]]  # each operation's shortest
    load = tasks.machine_ready.copy()
    np.add.at(load, tasks.machine[option], tasks.duration[option])
    shares = np.arange(0, steps, _STRETCH) / steps
    _anneal(tasks, option, load, between(widths, shares), between(heats, shares), rng)
    return option


@leaf
def _anneal(tasks: Tasks, option: Ints, load: Ints, widths: Floats, heats: Floats, rng: Generator) -> None:
    for stretch in range(len(widths)):
        width = widths[stretch]
        top = 0
        for each in load:
            top = max(top, each)
        total = 0.0
        for each in load:
            total += np.exp((each - top) / width)
        temperature = total / len(load) / width * heats[stretch]
        for step in range(_STRETCH):
            _try_a_change(tasks, option, load, top, width, temperature, step % 2 == 1, rng)


@inline
def _try_a_change(
    tasks: Tasks, option: Ints, load: Ints, top: int, width: float, temperature: float, trades: bool, rng: Generator
) -> None:
    op = below(rng, len(option))
    new = tasks.first_option[op] + below(rng, tasks.first_option[op + 1] - tasks.first_option[op])
    source = tasks.machine[option[op]]
    target = tasks.machine[new]
    if source == target:
        return
    lost = tasks.duration[option[op]]
    gained = tasks.duration[new]
    partner, in_return = _partner(tasks, option, target, source, 2 * len(load) if trades else 0, rng)
    if partner != NONE:
        lost -= tasks.duration[in_return]
        gained -= tasks.duration[option[partner]]
    change = np.exp((load[source] - top) / width) * np.expm1(-lost / width)
    change += np.exp((load[target] - top) / width) * np.expm1(gained / width)
    if change < temperature * rng.standard_exponential():
        option[op] = new
        load[source] -= lost
        load[target] += gained
        if partner != NONE:
            option[partner] = in_return


@inline
def _partner(tasks: Tasks, option: Ints, source: int, target: int, tries: int, rng: Generator) -> tuple[int, int]:
    """A random operation on one machine and its option on the other, or NONE."""
    for _ in range(tries):
        op = below(rng, len(option))
        if tasks.machine[option[op]] == source:
            for other in range(tasks.first_option[op], tasks.first_option[op + 1]):
                if tasks.machine[other] == target:
                    return op, other
            break
    return NONE, NONE


def machine_prices(tasks: Tasks) -> tuple[Floats, float]:
    """What a step of each machine's time is worth, at a mean of 1, and the bound on the highest load that they prove.

    They are the duals of the assignment's linear relaxation, found by multiplicative weights.
    """
    firsts, owner = tasks.first_option[:-1], owners(tasks)
    used = np.bincount(tasks.machine, minlength=len(tasks.machine_ready)) > 0
    best = prices = used / used.sum()
    bound = 0.0
    for step in range(min(ROUNDS, 1 + _MOST_WORK // len(owner))):
        costs = prices[tasks.machine] * tasks.duration
        least = np.minimum.reduceat(costs, firsts)
        if (value := least.sum() + prices @ tasks.machine_ready) > bound:
            best, bound = prices, value
        cheapest = costs == least[owner]
        share = cheapest / np.add.reduceat(cheapest, firsts)[owner]
        load = np.bincount(tasks.machine, share * tasks.duration, len(prices)) + tasks.machine_ready
        prices = prices * np.exp(np.clip(load / max(1.0, bound) - 1, -1, 1) / (1 + step / 10))
        prices /= prices.sum()
    return best * used.sum(), bound
