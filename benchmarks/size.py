"""How each stage's time grows with the shop, at 200, 2,000 and 20,000 operations.

python -m benchmarks.size [FOLDER]  also leaves the largest shop's files in FOLDER
"""

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from timeit import repeat

import numpy as np

import fjsp
from fjsp.handout.bundle import Handout
from fjsp.handout.plan_page import plan_page
from fjsp.io.tables.writing import write_csv
from fjsp.io.tables.xlsx import write_xlsx
from fjsp.io.template import power_rows, shop_rows
from fjsp.plots.gantt import gantt_figure
from fjsp.plots.style import png
from fjsp.solvers.paper.decoder import evaluate
from fjsp.solvers.paper.kit import pack
from fjsp.solvers.paper.population import draw
from fjsp.study.sources.generate import random_shop, with_synthetic_power

SHAPES = ((10, 20), (100, 50), (1000, 100))  # jobs of 20 operations, and machines


def stages(jobs: int, machines: int, folder: Path) -> dict[str, Callable[[], object]]:
    rng = np.random.default_rng(0)
    shop = with_synthetic_power(random_shop(jobs, machines, (20, 20), (2, 6), (1, 99), rng), rng)
    write_csv(folder / "shop.csv", shop_rows(shop))
    write_csv(folder / "power.csv", power_rows(shop))
    write_xlsx(folder / "shop.xlsx", {"shop": shop_rows(shop)})
    problem = fjsp.make_problem(shop)
    members, result = draw(problem.tasks, 100, rng), fjsp.solve(problem, "improved-ga", fjsp.Budget(10))
    plan, summary = {"Plan": result.schedule}, Handout(shop, "improved-ga", 0, result).summary()
    return {
        "read wide CSV": lambda: fjsp.read_shop(folder / "shop.csv"),
        "read xlsx": lambda: fjsp.read_shop(folder / "shop.xlsx"),
        "scaling bounds": lambda: fjsp.make_problem(shop),
        "decode 100": lambda: evaluate(pack(problem.tasks, problem.prices, rng), members),
        "check": lambda: fjsp.check(shop, result.schedule),
        "plot": lambda: png(gantt_figure(shop, plan)),
        "report": lambda: plan_page(shop, plan, summary),
        "write xlsx": lambda: fjsp.write_schedule(folder / "schedule.xlsx", shop, result.schedule),
    }


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    seconds: dict[str, list[float]] = {}
    for shape in SHAPES:
        for name, stage in stages(*shape, folder).items():
            seconds.setdefault(name, []).append(min(repeat(stage, number=1, repeat=3)))
    print(f"{'stage':16}{'200':>9}{'2,000':>9}{'20,000':>9}   growth at each tenfold step")
    for name, (small, medium, large) in seconds.items():
        print(f"{name:16}{small:9.4f}{medium:9.4f}{large:9.4f}   {medium / small:4.1f}×  {large / medium:4.1f}×")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if len(sys.argv) > 1 else scratch))
