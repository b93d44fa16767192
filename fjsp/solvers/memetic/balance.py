"""Machines for all operations, chosen for even and small loads. Where jobs are many, that is most of the problem."""

import numpy as np
from numpy.random import Generator

from fjsp.model.tasks import Floats, Ints, Tasks, owners
from fjsp.solvers.compiled import kernel
from fjsp.solvers.paper.population import below

ROUNDS, _MOST_WORK = 200, 2_000_000


@kernel
def balanced(tasks: Tasks, steps: int, widths: tuple[float, float], heats: tuple[float, float], rng: Generator) -> Ints:
    """Anneal Σ exp(load / width) over changes of machine, alone or in pairs. Widths and heats are ranges of time."""
    size, option, load = len(tasks.job), tasks.first_option[:-1].copy(), tasks.machine_ready.copy()
    for op in range(size):
        for other in range(tasks.first_option[op], tasks.first_option[op + 1]):
            option[op] = other if tasks.duration[other] < tasks.duration[option[op]] else option[op]
        load[tasks.machine[option[op]]] += tasks.duration[option[op]]
    top, heat, scale = 0.0, 0.0, 1.0
    for step in range(steps):
        if step % 512 == 0:
            scale, top, total = widths[0] * (widths[1] / widths[0]) ** (step / steps), 0.0, 0.0
            for each in load:
                top = max(top, each)
            for each in load:
                total += np.exp((each - top) / scale)
            heat = total / len(load) / scale * heats[0] * (heats[1] / heats[0]) ** (step / steps)
        op, partner = below(rng, size), -1
        new = tasks.first_option[op] + below(rng, tasks.first_option[op + 1] - tasks.first_option[op])
        source, target, back = tasks.machine[option[op]], tasks.machine[new], 0
        if source == target:
            continue
        lost, gained = tasks.duration[option[op]], tasks.duration[new]
        for _ in range(2 * len(load) if step & 1 else 0):
            other = below(rng, size)
            if tasks.machine[option[other]] == target:
                for each in range(tasks.first_option[other], tasks.first_option[other + 1]):
                    partner, back = (other, each) if tasks.machine[each] == source else (partner, back)
                break
        if partner >= 0:
            lost, gained = lost - tasks.duration[back], gained - tasks.duration[option[partner]]
        change = np.exp((load[source] - top) / scale) * np.expm1(-lost / scale)
        change += np.exp((load[target] - top) / scale) * np.expm1(gained / scale)
        if change < heat * rng.standard_exponential():
            option[op], load[source], load[target] = new, load[source] - lost, load[target] + gained
            if partner >= 0:
                option[partner] = back
    return option


def machine_prices(tasks: Tasks) -> tuple[Floats, float]:
    """What a step of each machine's time is worth, at a mean of 1, and the bound on the highest load that they prove.

    They are the duals of the assignment's linear relaxation, found by multiplicative weights.
    """
    firsts, owner, used = (
        tasks.first_option[:-1],
        owners(tasks),
        np.bincount(tasks.machine, minlength=len(tasks.machine_ready)) > 0,
    )
    prices, best, bound = used / used.sum(), used / used.sum(), 0.0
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
