"""The test sets of reinforcement learning: `memetic` at the short limit, beside the results that were published."""

from pathlib import Path

import pandas as pd

from fjsp.io.shop_files import read_shop
from fjsp.solvers.memetic.solver import memetic
from fjsp.solvers.preparation import make_problem
from fjsp.study.benchmarks.timed import Timed

LEARNED = "learned"
PUBLISHED = {"ortools": "OR-Tools", "daniel": "DANIEL", "song": "Song et al."}  # by column of makespans
_LISTED = (*PUBLISHED, "daniel_seconds")


class LearnedBenchmarks(Timed):
    def makespans(self) -> pd.DataFrame | None:
        """The runs have no best known makespan: a rival's result is none, and beating it is no record."""
        if not (found := self.listed_with(LEARNED, *_LISTED)):
            return None
        folder, bounds = found
        shops = {Path(file).stem: read_shop(folder / file) for file in bounds.index}
        problems = {case: make_problem(shop) for case, shop in shops.items()}
        runs = self.timed(problems, "memetic", memetic, self.p.short_seconds, self.study.seeds())
        # A file's name starts with its generator, as in SD1_0928_20j_10m. A test set is one size of one generator.
        sets = {case: f"{case.split('_')[0]}, {len(shop.jobs)} × {len(shop.machines)}" for case, shop in shops.items()}
        listed = bounds[list(_LISTED)].rename(index=lambda file: Path(file).stem).assign(set=sets)
        return self.serial.run(runs, LEARNED).join(listed, on="case")
