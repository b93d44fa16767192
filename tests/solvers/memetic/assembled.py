"""Shops with assemblies, made from shops of chains."""

from dataclasses import replace

import numpy as np


def with_assemblies(shop, seed=0):
    """Jobs fork and join, and half of them need one or two of the five jobs before them."""
    rng, jobs = np.random.default_rng(seed), {}

    def some(choices, chances):
        return sorted(rng.permutation(choices)[: rng.choice(len(chances), p=chances)].tolist())

    for name, job in shop.routes.items():
        steps = [op.replace(after=some(range(max(1, n - 3), n), [0.15, 0.5, 0.35])) for n, op in enumerate(job, 1)]
        at = rng.integers(len(steps))
        steps[at] = steps[at].replace(needs=some(list(jobs)[-5:], [0.5, 0.35, 0.15]))
        jobs[name] = job.with_operations(steps)
    return replace(shop, jobs=jobs)
