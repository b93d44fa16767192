"""Evaluations a second of the whole improved ICA on one core, against the plain decoder alone.

python -m benchmarks.speed PATH/mk10.txt
"""

import sys
from statistics import median
from time import perf_counter

import numpy as np

import fjsp
from benchmarks.plain_decoder import plain_decode
from fjsp.solvers.paper.population import draw

ROUNDS = 15


def main(path: str) -> None:
    shop = fjsp.read_shop(path)
    problem, jobs = fjsp.make_problem(shop), [[list(op.items()) for op in job] for job in shop.jobs.values()]
    sample = draw(problem.tasks, 200, np.random.default_rng(0))
    strings = list(zip(sample.genes.tolist(), sample.sequences.tolist(), strict=True))
    fjsp.solve(problem, "improved-ica")  # loads the compiled code
    plain, whole = [], []
    for seed in range(ROUNDS):  # in turns, so that a change in the machine's speed meets both
        started = perf_counter()
        for genes, sequence in strings:
            max(end for _, _, end in plain_decode(jobs, genes, sequence).values())
        plain.append(len(strings) / (perf_counter() - started))
        started = perf_counter()
        evaluations = fjsp.solve(problem, "improved-ica", seed=seed).evaluations or 0
        whole.append(evaluations / (perf_counter() - started))
    ratios = sorted(fast / slow for fast, slow in zip(whole, plain, strict=True))
    print(f"plain decoder: {median(plain):,.0f} a second; improved ICA: {median(whole):,.0f} a second")
    print(f"ratio: {median(ratios):.0f} (from {ratios[0]:.0f} to {ratios[-1]:.0f} over {ROUNDS} rounds)")


if __name__ == "__main__":
    main(sys.argv[1])
