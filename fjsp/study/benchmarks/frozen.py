"""The benchmark of repairs in data/repairs.

`python -m fjsp.study.benchmarks.frozen FOLDER` makes such a set in five minutes.
The committed files are the benchmark. The searches here are timed, so another run may give other plans.
"""

import sys
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

from fjsp.io.layouts.classic import classic_text
from fjsp.io.schedule_files import write_checked
from fjsp.io.staging import staged
from fjsp.io.tables.kinds import COLUMNS
from fjsp.io.tables.writing import write_csv
from fjsp.io.template import power_rows
from fjsp.model.result import Budget
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER
from fjsp.solvers.planning import solve
from fjsp.solvers.preparation import make_problem
from fjsp.solvers.rules.right_shift import obstacle
from fjsp.study.protocol.strata import KINDS, breakdown
from fjsp.study.sources.generate import random_shop, stream, with_synthetic_power

SEED, WORKERS = 1, 2
# Jobs, machines, the operations of a job, their eligible machines, and their times.
SHAPES = (
    (8, 8, (3, 4), (3, 6), (3, 12)),
    (12, 8, (3, 4), (2, 3), (3, 12)),
    (15, 10, (3, 4), (4, 8), (3, 12)),
    (20, 10, (5, 7), (2, 4), (1, 30)),
    (40, 15, (8, 12), (2, 4), (1, 99)),
    (75, 25, (18, 22), (2, 3), (1, 99)),
)
PROVABLE = 150  # operations up to which CP-SAT tries
PROOF_SECONDS, MOST_SECONDS = 12, 8
HEADER = (
    *("case", "jobs", "machines", "operations", "to_schedule", "breakdown"),
    *("makespan_min", "makespan_max", "energy_min", "energy_max", "right_shift_cost", "best_cost", "proven"),
)


def shops() -> Iterator[tuple[str, Shop, str]]:
    for number, (shape, kind) in enumerate(product(SHAPES, KINDS), 1):
        rng = stream(SEED, name := f"r{number:02}")
        yield name, with_synthetic_power(random_shop(*shape, rng), rng), kind


def freeze(folder: Path, shop: Shop, kind: str) -> Sequence[object]:
    """Write one case's files, and return its row."""
    budget = Budget(seconds=min(MOST_SECONDS, shop.operation_count / 50), workers=WORKERS)
    plan = solve(shop, budget=budget).schedule
    event = breakdown(shop, plan, kind, stream(SEED, folder.name + kind))
    problem = make_problem(shop, plan, [event])
    results = [solve(problem, budget=budget)]
    if shop.operation_count <= PROVABLE:
        results.append(solve(problem, "exact", Budget(seconds=PROOF_SECONDS, workers=WORKERS)))
    best, objective = min(results, key=lambda result: result.rank), problem.objective
    folder.mkdir()
    (folder / "shop.fjs").write_text(classic_text(shop), encoding="utf-8", newline="\n")
    write_csv(folder / "power.csv", power_rows(shop))
    until = None if event.until == NEVER else event.until
    write_csv(folder / "events.csv", [COLUMNS["events"], (event.time, "breakdown", event.machine, until)])
    write_checked(folder / "plan.csv", shop, plan)
    write_checked(folder / "best.csv", shop, best.schedule)
    assert objective.energy
    sizes = len(shop.jobs), len(shop.machines), shop.operation_count, len(problem.backlog.pending)
    scaling = (round(float(bound), 6) for bound in (*objective.makespan, *objective.energy))
    shifted = None if obstacle(problem) else round(solve(problem, "right-shift").cost, 9)
    proven = "yes" if any(result.optimal for result in results) else "no"
    return folder.name, *sizes, kind, *scaling, shifted, round(best.cost, 9), proven


def main(folder: Path) -> None:
    with staged(folder) as stage:
        write_csv(stage / "cases.csv", [HEADER, *(freeze(stage / name, shop, kind) for name, shop, kind in shops())])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: python -m fjsp.study.benchmarks.frozen FOLDER")
    main(Path(sys.argv[1]))
