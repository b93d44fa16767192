"""Seeded synthetic plants, with every feature. Times are minutes, and time 0 is a Monday at 06:00."""

from itertools import permutations

import numpy as np
from numpy.random import Generator

from fjsp.model.changeovers import FIRST, Changeover
from fjsp.model.clock import Clock
from fjsp.model.hours import Closed, Shift
from fjsp.model.jobs import Job, Operation
from fjsp.model.shop import Shop
from fjsp.study.sources.generate import with_synthetic_power

CLOCK = Clock("2027-01-11 06:00", "min")
SHIFTS = (Shift("Mon-Fri", "06:00", "14:00"), Shift("Mon-Fri", "14:00", "22:00"))
_DAY, _OPEN_SHARE = 1440, 80 / 168


def random_plant(operations: int, machines: int, rng: Generator, minutes: int = 1) -> Shop:
    """Work centres of two to four machines on two shifts, of which one also works nights. Times are whole `minutes`.

    Due dates are spread over the time that the work needs, so some orders cannot be on time.
    """

    def time(low: float, high: float) -> int:
        return minutes * max(1, round(rng.uniform(low, high) / minutes))

    names = [f"M{number}" for number in range(1, machines + 1)]
    parts = np.array_split(names, max(2, round(machines / 3)))
    groups = {f"W{number}": part.tolist() for number, part in enumerate(parts, 1)}
    families = [f"F{number}" for number in range(1, int(np.clip(operations**0.5 / 2, 2, 20)) + 1)]
    span = operations * 140 / machines / _OPEN_SHARE if operations > 4 * machines else 1.2 * _DAY
    jobs: dict[str, Job] = {}
    left = operations
    while left:
        count = min(left, int(rng.integers(2, 9 if operations > 50 else 4)))
        quantity, steps, left = int(rng.integers(1, 11)), [], left - count
        for group in rng.choice(list(groups), count, replace=count > len(groups)).tolist():
            piece, slow = rng.uniform(4, 30), rng.choice(groups[group]).item()
            times = {
                group: time(piece * quantity, piece * quantity),
                slow: time(piece * quantity, 1.5 * piece * quantity),
            }
            steps.append(Operation(times, time(5, 25) if rng.random() < 0.5 else 0))
        release = time(0, 0.5 * span) if rng.random() < 0.5 else 0
        due = release + sum(min(step.values()) for step in steps) + time(0, span - release)
        terms = release, due if rng.random() < 0.9 else None, rng.choice([1, 1, 2, 4]).item(), quantity
        jobs[f"J{len(jobs) + 1}"] = Job(steps, *terms, rng.choice(families).item())
    pairs = [*permutations(families, 2), *((FIRST, family) for family in families)]
    changeovers = [Changeover(*pair, time(5, 40)) for pair in pairs]
    changeovers += [Changeover(*pair, time(20, 90), "W1") for pair in pairs]
    shifts = (*SHIFTS, Shift("Mon-Fri", "06:00", "22:00", "W2"), Shift("Mon-Thu", "22:00", "06:00", "W2"))
    closed = [Closed(3 * _DAY - 360, 4 * _DAY - 360)]  # a holiday on the first Thursday
    for machine in rng.choice(names, max(1, machines // 4), replace=False).tolist():
        closed.append(Closed(start := time(0, span / 2), start + time(60, 240), machine))
    shop = Shop(jobs, names, changeovers=changeovers, shifts=shifts, closed=closed, groups=groups, clock=CLOCK)
    return with_synthetic_power(shop, rng)
