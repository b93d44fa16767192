"""How long CP-SAT's presolve takes on PyJobShop's model of a generated plant.

python -m benchmarks.presolve [OPERATIONS ...] [--log]

Without sizes, it goes up by tens until presolve takes over half of the benchmark's 10 s.
That fixes the set `medium-plants`.
"""

import argparse
from itertools import count
from time import process_time

from ortools.sat.python.cp_model import CpSolver
from pyjobshop.solvers.ortools.CPModel import CPModel

from fjsp.solvers.exact.pyjobshop import model_of
from fjsp.study.benchmarks.plant import sized_problem

SEED, WORKERS, SECONDS = 1, 2, 10


def presolve_seconds(operations: int) -> float:
    """By process time, which other work on the machine does not stretch."""
    model, solver = CPModel(model_of(sized_problem(SEED, operations)).data()).model, CpSolver()
    solver.parameters.num_workers, solver.parameters.random_seed = WORKERS, SEED
    solver.parameters.stop_after_presolve = True
    started = process_time()
    solver.solve(model)
    return process_time() - started


def main(operations: list[int], log: bool) -> None:
    for size in operations or count(10, 10):
        if log:
            model_of(sized_problem(SEED, size)).solve(
                time_limit=SECONDS, display=True, num_workers=WORKERS, random_seed=SEED
            )
        seconds = presolve_seconds(size)
        print(f"{size:5} operations: presolve needs {seconds:.1f} s", flush=True)
        if not operations and seconds > SECONDS / 2:
            break


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("operations", type=int, nargs="*")
    parser.add_argument("--log", action="store_true", help="first show CP-SAT's log of the benchmark's own run")
    main(**vars(parser.parse_args()))
