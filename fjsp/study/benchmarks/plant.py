"""The benchmarks of a real plant: tardiness, set-ups, and generated plants with every feature."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace

import pandas as pd
from numpy.random import Generator

from fjsp.campaign.records import Run
from fjsp.io.shop_files import read_shop
from fjsp.model.errors import InputWarning
from fjsp.model.objective import Weights
from fjsp.model.problem import Problem
from fjsp.model.result import Budget
from fjsp.model.schedule import PINNED, Schedule
from fjsp.model.shop import Shop
from fjsp.solvers.exact.pyjobshop import PyJobShop
from fjsp.solvers.exact.solver import Exact
from fjsp.solvers.memetic.solver import memetic
from fjsp.solvers.preparation import make_problem
from fjsp.solvers.rules.dispatch import edd
from fjsp.study.benchmarks.timed import Timed
from fjsp.study.sources.generate import breakdown_in, stream
from fjsp.study.sources.plants import random_plant

TARDINESS, SETUPS, PLANTS, SMALL_PLANTS = "tardiness", "setups", "plants", "small-plants"
MEDIUM_PLANTS = "medium-plants"
SIZES = (200, 300, 400, 500, 600, 800, 1000, 1200, 1600, 2000)  # operations
# Five even steps up to the last multiple of ten at which PyJobShop's presolve still ends within half of 10 s.
# `python -m benchmarks.presolve` finds that size, and solves nothing.
MEDIUM_SIZES = (14, 28, 42, 56, 70)
SMALL_COUNT = 40


class PlantBenchmarks(Timed):
    def _beside_pyjobshop(self, problems: Mapping[str, Problem]) -> list[Run]:
        p, study = self.p, self.study
        runs = [*self.timed(problems, "memetic", memetic, p.seconds, study.seeds())]
        return runs + [*self.timed(problems, "pyjobshop", PyJobShop(), p.seconds, self.rival_seeds)]

    def tardiness(self) -> pd.DataFrame | None:
        if not (found := self.listed(TARDINESS)):
            return None
        folder, bounds = found
        shops = {
            file: read_shop(folder / file, jobs=folder / file.replace(".txt", "_jobs.csv")) for file in bounds.index
        }
        runs = self.serial.run(
            self._beside_pyjobshop({f: make_problem(shop) for f, shop in shops.items()}), "Tardiness"
        )
        return runs.assign(
            best_known=runs["case"].map(bounds["upper"]), published=runs["case"].map(bounds["published"])
        )

    def setups(self) -> pd.DataFrame | None:
        if not (found := self.listed(SETUPS)):
            return None
        problems = {path.stem: make_problem(read_shop(path)) for path in sorted(found[0].glob("*.fjs"))}
        proofs = self.timed(problems, "exact", Exact(), self.p.long_seconds, [self.p.seed])
        return self.serial.run([*self._beside_pyjobshop(problems), *proofs], "Set-ups")

    def plants(self) -> pd.DataFrame:
        return self._generated(SIZES, "Plants")

    def medium_plants(self) -> pd.DataFrame:
        return self._generated(MEDIUM_SIZES, "Medium plants")

    def _generated(self, sizes: Iterable[int], title: str) -> pd.DataFrame:
        p = self.p
        problems = {f"{size} operations": sized_problem(p.seed, size) for size in sizes}
        rule = self.timed(problems, "edd", edd, p.seconds, [p.seed])
        return self.serial.run([*self._beside_pyjobshop(problems), *rule], title)

    def small_plants(self) -> pd.DataFrame:
        p = self.p
        problems = {f"small {number}": small_problem(p.seed, number) for number in range(1, SMALL_COUNT + 1)}
        runs = [*self.timed(problems, "exact", Exact(nearest=False), p.long_seconds, [p.seed])]
        runs += self.timed(problems, "memetic", memetic, 2 * p.short_seconds, self.study.seeds())
        return self.serial.run(runs, "Small plants")


def sized_problem(seed: int, operations: int) -> Problem:
    return make_problem(random_plant(operations, 6 + operations // 80, stream(seed, f"plant {operations}")))


def small_problem(seed: int, number: int) -> Problem:
    """Of 8 to 14 operations. Every second one is a repair with a pin, an hour frozen, and stability 0.1."""
    rng = stream(seed, f"small plant {number}")
    shop = random_plant(int(rng.integers(8, 15)), int(rng.integers(3, 5)), rng, minutes=5)
    return make_problem(shop) if number % 2 else disturbed(shop, rng)


def disturbed(shop: Shop, rng: Generator) -> Problem:
    """With workers, one of them is absent in place of the machine half of the time."""
    plan = edd(make_problem(shop), Budget(), 0).schedule
    event = breakdown_in(plan, 0.05, 0.1, rng)
    if shop.workers and rng.random() < 0.5:
        event = replace(event, machine=rng.choice(shop.workers).item())
    later = [entry for entry in plan.operations.values() if entry.start > event.time]
    pin = later[rng.integers(len(later))] if later else None
    plan = Schedule(tuple(entry._replace(status=PINNED) if entry is pin else entry for entry in plan.entries))
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # the breakdown may release the pin
        return make_problem(shop, plan, [event], weights=Weights(stability=0.1), freeze=60)
