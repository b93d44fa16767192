"""What the two solvers that keep code of their own would lose on the core, in alternating rounds on one thread.

python -m benchmarks.core PATH/mk10.txt
"""

import sys
from collections.abc import Callable
from statistics import median
from time import process_time

import numba
import numpy as np

import fjsp
from fjsp.solvers.core.delays import empty_delays, find_latest_starts
from fjsp.solvers.core.orders import sequencing_of
from fjsp.solvers.core.timing import solution_of, time_one
from fjsp.solvers.memetic.tabu.paths import empty_paths, measure, update
from fjsp.solvers.paper.decoder import evaluate
from fjsp.solvers.paper.kit import pack
from fjsp.solvers.paper.plant_decoder import PlantDecoder
from fjsp.solvers.paper.population import draw
from fjsp.solvers.rules.dispatch import by_due_date

COUNT, ROUNDS = 5_000, 9


@numba.njit
def own_paths(plant, graph, paths):
    measure(plant, graph, paths)
    for _ in range(COUNT):
        update(graph, paths, 0, len(graph.order) - 1)


@numba.njit
def core_paths(plant, prices, graph, nodes, delays):
    for _ in range(COUNT):
        for op in graph.order:
            time_one(plant, graph, nodes, op)
        find_latest_starts(plant, prices, graph, nodes, delays)


def seconds(work: Callable[[], object]) -> float:
    started = process_time()
    work()
    return process_time() - started


def report(name: str, own: Callable[[], object], core: Callable[[], object]) -> None:
    ratios = [seconds(core) / seconds(own) for _ in range(1 + ROUNDS)][1:]  # the first round compiles
    print(f"{name}: the core takes {median(ratios):.1f} times as long")


if __name__ == "__main__":
    problem, rng = fjsp.make_problem(fjsp.read_shop(sys.argv[1])), np.random.default_rng(0)
    tasks, plant, prices = problem.tasks, problem.plant, problem.prices
    members, kit, scores = draw(tasks, COUNT, rng), pack(tasks, prices, rng), np.empty((2, COUNT))
    decoder = PlantDecoder(tasks, plant, prices, problem.lateness)
    report(
        "Decoding",
        lambda: evaluate(kit, members),
        lambda: decoder.evaluate_rows(members.genes, members.sequences, 0, COUNT, scores),
    )
    start = sequencing_of(plant, by_due_date(problem))
    graph, timing = solution_of(plant, *start)
    report(
        "Heads and tails",
        lambda: own_paths(plant, graph, empty_paths(plant, start.option)),
        lambda: core_paths(plant, prices, graph, timing.nodes, empty_delays(plant)),
    )
