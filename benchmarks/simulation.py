"""Runs a second under right-shift on one core: compiled, and repair by repair.

python -m benchmarks.simulation
"""

from dataclasses import replace
from time import perf_counter

import numpy as np

import fjsp
from fjsp.io.bundled import STANDIN_POWER, STANDIN_SHOP
from fjsp.study.sources.plants import random_plant

RATE, REPAIR = 1, 0.15  # a machine's failures over the length of the plan, and a repair as a share of it


def measure(name: str, shop: fjsp.Shop, runs: int) -> None:
    plan = fjsp.solve(shop, budget=fjsp.Budget(20_000)).schedule
    failures = dict.fromkeys(["", *shop.workers], fjsp.Failures(plan.makespan / RATE, REPAIR * plan.makespan))
    fjsp.simulate(shop, plan, failures, runs=1, workers=1)
    started = perf_counter()
    found = fjsp.simulate(shop, plan, failures, runs=runs, workers=1)
    quick, few, started = runs / (perf_counter() - started), 1 + runs // 200, perf_counter()
    assert [found.history(run).makespan for run in range(1, few + 1)] == list(found.runs["makespan"][:few])
    slow, failed = few / (perf_counter() - started), found.runs["failures"].mean()
    print(
        f"{name}, {failed:.0f} failures a run: {quick:,.0f} against {slow:.3g} runs a second, or {quick / slow:,.0f}×"
    )


def with_workers(shop: fjsp.Shop) -> fjsp.Shop:
    """Each group has one operator fewer than machines, and three setters serve them all."""
    staff = [fjsp.Staff(f"{group}-{n}", group, "run") for group, own in shop.groups.items() for n in range(1, len(own))]
    return replace(shop, staff=[*staff, *(fjsp.Staff(f"Setter {n}", only="setup") for n in (1, 2, 3))])


if __name__ == "__main__":
    measure("The stand-in", fjsp.read_shop(STANDIN_SHOP, STANDIN_POWER), 20_000)
    measure("A plant of 2,000 operations", random_plant(2_000, 30, np.random.default_rng(0)), 190)
    measure("A plant of 200 operations with workers", with_workers(random_plant(200, 9, np.random.default_rng(0))), 990)
