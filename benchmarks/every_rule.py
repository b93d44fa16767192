"""Generated plants with more rules: assemblies, workers, and waits, travel and a supplier."""

from dataclasses import replace
from itertools import permutations

import numpy as np
from numpy.random import Generator

from fjsp import Closed, Operation, Shift, Shop, Staff, Travel

OPERATORS, SETTERS = 0.8, 0.25  # for each machine
_PART_TIME = (("Mon-Fri", "06:00", "14:00"), ("Mon-Fri", "10:00", "18:00"), ("Mon-Fri", "14:00", "22:00"))


def with_assemblies(shop: Shop, seed: int | Generator = 0) -> Shop:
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


def with_workers(shop: Shop, rng: Generator, minutes: int = 1) -> Shop:
    """Of a `random_plant`. Each worker serves two work centres, and one operator in four works one shift only.

    One operation in five has times by operator, in whole `minutes`. One worker is away for half a day.
    """
    centres, staff = list(shop.groups), []
    for title, share, duty in (("Operator", OPERATORS, "run"), ("Setter", SETTERS, "setup")):
        count = max(-(-len(centres) // 2), round(share * len(shop.machines)))
        for number in range(count):
            first = number * len(centres) // count
            staff += [Staff(f"{title} {number + 1}", centres[at % len(centres)], duty) for at in (first, first + 1)]
    staffed = replace(shop, staff=staff)
    part_time = [worker for worker in staffed.workers if worker.startswith("Operator")][1::4]
    shifts = [Shift(*_PART_TIME[rng.integers(len(_PART_TIME))], worker) for worker in part_time]

    def by_operator(operation: Operation) -> Operation:
        if rng.random() >= 0.2:
            return operation
        times = {
            machine: {worker: minutes * round(time * rng.uniform(1, 1.4) / minutes) for worker in crew.operators}
            for machine, time in operation.items()
            if (crew := staffed.crews.get(machine))
        }
        return operation.replace(workers=times)

    jobs = {name: job.with_operations(map(by_operator, job)) for name, job in shop.nominal_routes.items()}
    away = Closed(start := 60 * int(rng.integers(0, 8)), start + 240, rng.choice(staffed.workers).item())
    return replace(staffed, jobs=jobs, shifts=[*shop.shifts, *shifts], closed=[*shop.closed, away])


def with_few_operators(shop: Shop, seed: int) -> Shop:
    """Of four, two can run each operation on each machine, in times of their own."""
    rng = np.random.default_rng(seed)

    def by_operator(operation: Operation) -> Operation:
        times = {
            m: {f"W{w}": time + int(rng.integers(3)) for w in rng.permutation(4)[:2]} for m, time in operation.items()
        }
        return operation.replace(workers=times)

    return replace(shop, jobs={name: job.with_operations(map(by_operator, job)) for name, job in shop.routes.items()})


def with_lags(shop: Shop, rng: Generator, minutes: int = 1) -> Shop:
    """Travel between work centres, some waits, and a supplier who can do one operation in five, in twice the time."""

    def changed(operation: Operation) -> Operation:
        outside = {"Supplier": 2 * min(operation.values())} if rng.random() < 0.2 else {}
        wait = minutes * int(rng.integers(1, 12)) * (rng.random() < 0.3)
        return operation.replace({**operation, **outside}, workers=operation.workers, wait=wait)

    return replace(
        shop,
        jobs={name: job.with_operations(map(changed, job)) for name, job in shop.nominal_routes.items()},
        machines=[*shop.machines, "Supplier"],
        suppliers=["Supplier"],
        power={**shop.power, "Supplier": shop.power[shop.machines[0]]} if shop.power else None,
        travel=[Travel(*way, minutes * int(rng.integers(1, 5))) for way in permutations(shop.groups, 2)],
    )
