"""The benchmarks of large shops: first plans against the best known, and repairs that should change little."""

from pathlib import Path

import pandas as pd

from fjsp.io.shop_files import read_shop
from fjsp.model.measures import reordered
from fjsp.model.objective import Weights
from fjsp.model.problem import Problem
from fjsp.model.result import Budget
from fjsp.solvers.memetic.solver import memetic
from fjsp.solvers.preparation import make_problem
from fjsp.solvers.rules.right_shift import right_shift
from fjsp.study.benchmarks.timed import Timed
from fjsp.study.sources.generate import breakdown_in, random_shop, stream

LARGE, LARGE_LONG, NADERI, STOPS = "large", "large-long", "naderi", "short-stops"
# The half of each set on which settings were chosen. It only labels the results.
TUNED_ON = (
    *(f"sfjs_{name}data" for name in ("50_50_1_e", "90_90_1_e", "100_25_1_e", "150_150_1_e")),
    *(f"sfjs_{name}data" for name in ("50_50_1_r", "70_70_1_r", "150_150_1_r")),
    *map(str, range(194, 283, 16)),
)
STOPPED_SHOPS = ((50, 12, 10), (60, 20, 20), (120, 30, 20), (200, 50, 25))  # jobs, machines, and a job's operations
STABILITY, STOP_AT, STOP_LENGTH = 0.1, (0.2, 0.5), 0.01
_PLAN_MOVES = 1_500_000


class LargeBenchmarks(Timed):
    def makespans(self, name: str, seconds: float) -> pd.DataFrame | None:
        if not (found := self.listed(name)):
            return None
        folder, bounds = found
        problems = {Path(file).stem: make_problem(read_shop(folder / file)) for file in bounds.index}
        runs = self.serial.run(self.timed(problems, "memetic", memetic, seconds, self.study.seeds()), name)
        listed = bounds.rename(index=lambda file: Path(file).stem).rename(columns={"upper": "best_known"})
        runs = runs.join(listed.filter(["best_known", "optalcp"]), on="case")
        return runs.assign(set=name, half=runs["case"].isin(TUNED_ON).map({True: "tuned on", False: "held out"}))

    def stops(self) -> pd.DataFrame:
        """A working machine stops for 1% of the plan's length."""
        p, free, careful = self.p, dict[str, Problem](), dict[str, Problem]()
        for jobs, machines, steps in STOPPED_SHOPS:
            rng = stream(p.seed, f"stop {jobs}")
            shop = random_shop(jobs, machines, (steps, steps), (1, 3), (1, 99), rng)
            plan = memetic(make_problem(shop), Budget(_PLAN_MOVES, workers=p.threads), 0).schedule
            for when in STOP_AT:
                case, stop = (
                    f"{shop.operation_count} operations, at {when:.0%}",
                    breakdown_in(plan, when, STOP_LENGTH, rng),
                )
                free[case] = make_problem(shop, plan, [stop])
                careful[case] = make_problem(shop, plan, [stop], weights=Weights(stability=STABILITY))
        runs = [*self.timed(free, "right-shift", right_shift, p.seconds, [p.seed])]
        for name, problems in (("memetic, stability 0", free), ("memetic", careful)):
            runs += self.timed(problems, name, memetic, p.seconds, self.study.seeds())
        table = self.serial.run(runs, "Short stops")
        pairs = zip(table["case"], table["schedule"], strict=True)
        return table.assign(
            reordered=[after and reordered(free[case].backlog.old_plan or after, after) for case, after in pairs]
        )
