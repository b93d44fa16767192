"""What slabs gain in a large plant: the same 10 s with them and with the whole-plant annealer, in turns.

python -m benchmarks.plant_slabs
"""

from unittest.mock import patch

import fjsp
from fjsp.solvers.memetic import solver
from fjsp.study.sources.generate import stream
from fjsp.study.sources.plants import random_plant

SHAPES = ((2_000, 24), (5_000, 40), (10_000, 60), (20_000, 80))  # operations and machines

if __name__ == "__main__":
    print("operations   tardiness above its bound: whole, slabs, ratio   moves a second: whole, slabs")
    for operations, machines in SHAPES:
        problem = fjsp.make_problem(random_plant(operations, machines, stream(1, f"large plant {operations}")))
        assert problem.objective.tardiness
        results = []
        for threshold in (10**9, solver.LARGE_PLANT):
            with patch.object(solver, "LARGE_PLANT", threshold):
                results.append(fjsp.solve(problem, budget=fjsp.Budget(seconds=10, workers=2)))
        whole, slabs = ((result.tardiness or 0) - problem.objective.tardiness.low for result in results)
        speeds = [f"{(result.evaluations or 0) / result.search_seconds:9,.0f}" for result in results]
        print(f"{operations:10,} {whole:22,.0f} {slabs:14,.0f} {slabs / max(whole, 1):8.2f} {'':12}", *speeds)
