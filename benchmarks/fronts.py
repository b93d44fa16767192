"""`memetic`'s fronts of makespan against energy: beside proven ones, and beside published ones and NSGA-II.

python -m benchmarks.fronts small [--seconds 5]
python -m benchmarks.fronts brandimarte FOLDER [--seconds 30]

FOLDER holds fronts.csv, and mk01.txt to mk10.txt somewhere below it. There, energy is the total load.
The first half is every second shop, from the first on. Only those may be used to tune the search.
"""

import argparse
import csv
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np

import fjsp
from fjsp.io.bundled import STANDIN_POWER, STANDIN_SHOP
from fjsp.study.sources.generate import random_shop, stream, with_synthetic_power

WORKERS, SMALL_SHOPS, PROOF_SECONDS = 2, 20, 120
SEEDS = range(3)  # of the small shops, where one seed's share varies by a point or two
Points = list[tuple[float, float]]


def covered(points: Points, by: Points) -> int:
    """How many are matched or beaten."""
    return sum(any(x <= makespan and y <= energy * (1 + 1e-11) for x, y in by) for makespan, energy in points)


def small_shop(number: int) -> fjsp.Shop:
    """The stand-in is number 0. The others have 4 to 6 jobs of 3 or 4 operations."""
    if number == 0:
        return fjsp.read_shop(STANDIN_SHOP, STANDIN_POWER)
    rng = stream(1, f"small front {number}")
    return with_synthetic_power(
        random_shop(int(rng.integers(4, 7)), int(rng.integers(4, 7)), (3, 4), (2, 4), (3, 12), rng), rng
    )


def small(seconds: float) -> None:
    counts = []
    for number in range(SMALL_SHOPS + 1):
        shop = small_shop(number)
        exact = fjsp.front(shop, "exact", fjsp.Budget(seconds=PROOF_SECONDS, workers=WORKERS))
        budget = fjsp.Budget(seconds=seconds, workers=WORKERS)
        met = [covered(exact.points, fjsp.front(shop, budget=budget, seed=seed).points) for seed in SEEDS]
        counts.append((sum(met), len(SEEDS) * len(exact.points)))
        print(f"{number:3}: {met} of {len(exact.points):3}", "" if exact.proven else "not proven", flush=True)
    summarise(counts)


def summarise(counts: list[tuple[int, int]]) -> None:
    for title, part in (("first half", counts[::2]), ("second half", counts[1::2]), ("all", counts)):
        met, total = np.sum(part, axis=0)
        print(f"{title}: {met} of {total} points, or {met / total:.1%}")


def _against_proof(shop: fjsp.Shop, ours: Points) -> str:
    """No hypervolume can be greater than that of the whole front."""
    exact = fjsp.front(shop, "exact", fjsp.Budget(seconds=PROOF_SECONDS, workers=WORKERS))
    return f"  {covered(exact.points, ours)} of exact's {len(exact.points)}, {'' if exact.proven else 'not '}proven"


def brandimarte(folder: Path, seconds: float) -> None:
    from benchmarks.nsga2 import hypervolumes, nsga2

    published, counts = list(csv.DictReader((folder / "fronts.csv").read_text("utf-8").splitlines())), []
    print("shop  points  published  hypervolume: memetic  NSGA-II")
    for name in (f"mk{number:02}" for number in range(1, 11)):
        shop = fjsp.read_shop(next(folder.rglob(f"{name}.txt")))
        shop = replace(shop, power=dict.fromkeys(shop.machines, fjsp.Power(1, 0)))
        ours = fjsp.front(shop, budget=fjsp.Budget(seconds=seconds, workers=WORKERS)).points
        with ProcessPoolExecutor(WORKERS) as cores:  # it uses one core, so it gets a run on each, and their union
            theirs = sum(cores.map(nsga2, [shop] * WORKERS, [seconds] * WORKERS, range(WORKERS)), [])
        listed = [(float(row["makespan"]), float(row["total_load"])) for row in published if row["instance"] == name]
        counts.append((covered(listed, ours), len(listed)))
        own, rivals = hypervolumes(ours, theirs)
        volumes = f"{own:8.4f} {rivals:8.4f}" + (_against_proof(shop, ours) if own <= rivals + 1e-9 else "")
        print(f"{name} {len(ours):7} {counts[-1][0]:4} of {len(listed):2} {'':12}", volumes, flush=True)
    summarise(counts)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shops", choices=["small", "brandimarte"])
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--seconds", type=float)
    given = parser.parse_args()
    if given.shops == "small":
        small(given.seconds or 5)
    else:
        brandimarte(given.folder, given.seconds or 30)
