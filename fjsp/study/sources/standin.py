"""The generator of the synthetic stand-in shop. `python -m fjsp.study.sources.standin FOLDER` writes its two files."""

import sys
from itertools import count
from pathlib import Path

import numpy as np

from fjsp.io.bundled import STANDIN_POWER, STANDIN_SHOP
from fjsp.io.staging import staged
from fjsp.io.tables.writing import write_csv
from fjsp.io.template import power_rows, shop_rows
from fjsp.model.result import Budget
from fjsp.model.shop import Shop
from fjsp.solvers.exact.solver import Exact
from fjsp.solvers.preparation import make_problem
from fjsp.study.paper.scenarios import PAPER_MAKESPAN, hits, paper_scenarios
from fjsp.study.sources.generate import random_shop, with_synthetic_power

PAPER_ENERGY = 624.3


def candidate(seed: int) -> Shop:
    rng = np.random.default_rng(seed)
    return with_synthetic_power(random_shop(8, 8, (3, 4), (3, 6), (3, 12), rng), rng)


def qualifies(shop: Shop) -> bool:
    """Whether the proven least-cost plan has the paper's scale, and work in each of its down intervals."""
    problem = make_problem(shop)
    if problem.objective.makespan.low > PAPER_MAKESPAN:
        return False
    best = Exact()(problem, Budget(evaluations=10**9), 0)
    if not (best.optimal and best.makespan == PAPER_MAKESPAN and abs((best.energy or 0) / PAPER_ENERGY - 1) <= 0.1):
        return False
    return all(hits(event, best.schedule) for event in paper_scenarios())


def first_seed() -> int:
    return next(seed for seed in count() if qualifies(candidate(seed)))


def main(folder: Path) -> None:
    shop = candidate(seed := first_seed())
    with staged(folder) as stage:
        write_csv(stage / STANDIN_SHOP.name, shop_rows(shop))
        write_csv(stage / STANDIN_POWER.name, power_rows(shop))
    print(f"Seed {seed} is the first that qualifies.")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "."))
