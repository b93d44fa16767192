"""`memetic` in generated plants with workers and assemblies: small ones against `exact`, and a large one against `edd`.

python -m benchmarks.workers small [--count 40] [--seconds 2]
python -m benchmarks.workers large [--operations 5000] [--seconds 10]

The first half of the small plants is every second pair, from the first on. Only those may be used to tune the search.
"""

import argparse
import resource

import fjsp
from benchmarks.every_rule import with_assemblies, with_lags, with_workers
from fjsp.model.problem import Problem
from fjsp.solvers.exact.solver import Exact
from fjsp.study.benchmarks.plant import disturbed
from fjsp.study.sources.generate import stream
from fjsp.study.sources.plants import random_plant

WORKERS, PROOF_SECONDS = 2, 60


def small_problem(number: int) -> Problem:
    """Of 8 to 12 operations, with every rule. Every second one is a repair, after a breakdown or an absence."""
    rng = stream(1, f"small staffed plant {number}")
    shop = random_plant(int(rng.integers(8, 13)), int(rng.integers(3, 5)), rng, minutes=5)
    shop = with_lags(with_workers(with_assemblies(shop, rng), rng, minutes=5), rng, minutes=5)
    return fjsp.make_problem(shop) if number % 2 == 0 else disturbed(shop, rng)


def small(count: int, seconds: float) -> None:
    met, proven = [], 0
    for number in range(count):
        problem = small_problem(number)
        exact = fjsp.solve(problem, Exact(nearest=False), fjsp.Budget(seconds=PROOF_SECONDS, workers=WORKERS))
        found = fjsp.solve(problem, budget=fjsp.Budget(seconds=seconds, workers=WORKERS))
        met.append((found.tardiness or 0, found.cost) <= (exact.tardiness or 0, exact.cost + 1e-9))
        proven += bool(exact.optimal)
        cells = (f"{each.tardiness or 0:8g} {each.cost:9.6f}" for each in (exact, found))
        print(f"{number:3}", *cells, "" if exact.optimal else "not proven", "" if met[-1] else "missed", flush=True)
    for half, title in enumerate(("first", "second")):
        own = [each for number, each in enumerate(met) if number // 2 % 2 == half]
        print(f"{title} half: memetic is no worse than exact on {sum(own)} of {len(own)}")
    print(f"exact proved {proven} of {count}")


def large(operations: int, seconds: float) -> None:
    rng = stream(1, f"large staffed plant {operations}")
    shop = with_workers(with_assemblies(random_plant(operations, operations // 125, rng), rng), rng)
    problem = fjsp.make_problem(shop)
    print(f"{operations:,} operations, {len(shop.machines)} machines and {len(shop.workers)} workers")
    for algorithm in ("edd", "memetic"):
        result = fjsp.solve(problem, algorithm, fjsp.Budget(seconds=seconds, workers=WORKERS))
        print(f"{algorithm}: a tardiness of {result.tardiness:,.0f}, and {result.late_jobs} of {len(shop.jobs)} late")
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size", choices=["small", "large"])
    parser.add_argument("--count", type=int, default=40)
    parser.add_argument("--operations", type=int, default=5_000)
    parser.add_argument("--seconds", type=float)
    given = parser.parse_args()
    if given.size == "small":
        small(given.count, given.seconds or 2)
    else:
        large(given.operations, given.seconds or 10)
