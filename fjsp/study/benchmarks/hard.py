"""Two sets on which `memetic` runs alone: hard two-stage job shops, and shops with travel between machines."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from fjsp.io.shop_files import read_shop
from fjsp.model.shop import Shop
from fjsp.solvers.memetic.solver import memetic
from fjsp.solvers.preparation import make_problem
from fjsp.study.benchmarks.timed import Timed

TWO_STAGE, TRAVEL = "two-stage", "travel"


class HardBenchmarks(Timed):
    def two_stage(self) -> pd.DataFrame | None:
        if not (found := self.listed_with(TWO_STAGE, "upper")):
            return None
        folder, bounds = found
        shops = {file: read_shop(folder / file) for file in bounds.index}
        return self._makespans(TWO_STAGE, shops, bounds["upper"])

    def travel(self) -> pd.DataFrame | None:
        if not (found := self.listed_with(TRAVEL, "travel", "optimum")):
            return None
        folder, bounds = found
        shops = {file: read_shop(folder / file, travel=folder / table) for file, table in bounds["travel"].items()}
        return self._makespans(TRAVEL, shops, bounds["optimum"])

    def _makespans(self, name: str, shops: Mapping[str, Shop], references: pd.Series) -> pd.DataFrame:
        """Shops and references are by file."""
        problems = {Path(file).stem: make_problem(shop) for file, shop in shops.items()}
        by_case = references.rename(index=lambda file: Path(file).stem)
        runs = self.timed(problems, "memetic", memetic, self.p.seconds, self.study.seeds())
        table = self.serial.run(runs, name)
        return table.assign(set=name, best_known=table["case"].map(by_case))
