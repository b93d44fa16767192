"""The makespans of `memetic` on instances with assemblies or workers, and their gaps to the folder's bounds.csv.

python -m benchmarks.listed FOLDER [--seconds 10] [--seed 0] [--pyjobshop] [--keep DIR]

The first half is every second instance, from the first on. Only those may be used to tune the search.
"""

import argparse
import csv
import math
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

import fjsp
from fjsp.model.errors import NoScheduleError
from fjsp.solvers.exact.pyjobshop import PyJobShop

WORKERS = 2


class Row(NamedTuple):
    is_proven: bool
    gaps: list[float]  # by solver


def measure(
    folder: Path, listed: dict[str, str], solvers: dict[str, Any], seconds: float, seed: int, keep: Path | None
) -> Row:
    """The solvers run in turns, so that a change in the machine's speed meets all. No schedule is an endless gap."""
    problem, upper = fjsp.make_problem(fjsp.read_shop(folder / listed["file"])), float(listed["upper"])
    name, proven, makespans = Path(listed["file"]).stem, listed.get("proven", "no"), []
    for solver in solvers.values():
        try:
            result = fjsp.solve(problem, solver, fjsp.Budget(seconds=seconds, workers=WORKERS), seed)
        except NoScheduleError:
            makespans.append(math.inf)
            continue
        makespans.append(result.makespan)
        if keep and solver == "memetic" and result.makespan < upper:
            fjsp.write_schedule(keep / f"{name}.csv", problem.backlog.shop, result.schedule)
    row = Row(proven == "yes", [makespan / upper - 1 for makespan in makespans])
    cells = (f"{makespan:10g} {gap:7.2%}" for makespan, gap in zip(makespans, row.gaps, strict=True))
    print(f"{name:28} {upper:6g} {proven:>6}", *cells, flush=True)
    return row


def summarise(title: str, rows: list[Row], names: list[str]) -> None:
    for kind, is_proven in (("proven", True), ("unproven", False)):
        chosen = [row.gaps for row in rows if row.is_proven == is_proven]
        for name, gaps in zip(names, zip(*chosen, strict=True), strict=False):
            above = sum(gap > 0 for gap in gaps)
            print(f"{title}, {len(gaps)} {kind}: {name} has a mean gap of {mean(gaps):.2%}, and is above on {above}")


def main(folder: Path, seconds: float, seed: int, pyjobshop: bool, keep: Path | None) -> None:
    solvers: dict[str, Any] = {"memetic": "memetic"} | ({"PyJobShop": PyJobShop()} if pyjobshop else {})
    instances = csv.DictReader((folder / "bounds.csv").read_text("utf-8").splitlines())
    print(f"{'instance':28} {'listed':>6} {'proven':>6}", *(f"{name:>10} {'gap':>7}" for name in solvers))
    rows = [measure(folder, listed, solvers, seconds, seed, keep) for listed in instances]
    for title, part in (("first half", rows[::2]), ("second half", rows[1::2]), ("all", rows)):
        summarise(title, part, list(solvers))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=10.0)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--pyjobshop", action="store_true", help="also run PyJobShop, at the same budget")
    parser.add_argument("--keep", type=Path, help="a folder for the schedules that beat their listed value")
    main(**vars(parser.parse_args()))
