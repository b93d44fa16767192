"""Seeded synthetic shops, powers and breakdowns."""

from dataclasses import replace
from zlib import crc32

import numpy as np
from numpy.random import Generator

from fjsp.model.events import Breakdown
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Power, Shop

# When a machine fails and for how long, as shares of the plan's makespan.
BREAKDOWNS = {
    "early, long": (0.15, 0.5),
    "early, short": (0.15, 0.15),
    "late, long": (0.55, 0.5),
    "late, short": (0.55, 0.15),
}


def stream(seed: int, name: str) -> Generator:
    """Each shop has its own random numbers, so a larger sample holds the smaller one."""
    return np.random.default_rng([seed, crc32(name.encode())])


def random_shop(
    jobs: int,
    machines: int,
    operations: tuple[int, int],
    eligible: tuple[int, int],
    times: tuple[int, int],
    rng: Generator,
) -> Shop:
    """Operations in a job, eligible machines and whole times are uniform in their ranges, ends included."""
    names = [f"M{number}" for number in range(1, machines + 1)]

    def operation() -> dict[str, float]:
        chosen = rng.choice(machines, rng.integers(*eligible, endpoint=True), replace=False)
        drawn = rng.integers(*times, size=len(chosen), endpoint=True)
        return {names[machine]: time for machine, time in zip(chosen.tolist(), drawn.tolist(), strict=True)}

    lengths = rng.integers(*operations, size=jobs, endpoint=True)
    return Shop({f"J{job}": [operation() for _ in range(n)] for job, n in enumerate(lengths, 1)}, names)


def with_synthetic_power(shop: Shop, rng: Generator) -> Shop:
    """Processing power is uniform in 2.5–6.0 and idle power in 0.4–1.5, to one decimal."""
    draws = rng.integers((25, 4), (60, 15), (len(shop.machines), 2), endpoint=True) / 10
    return replace(shop, power={m: Power(*draw) for m, draw in zip(shop.machines, draws.tolist(), strict=True)})


def breakdown_in(plan: Schedule, when: float, length: float, rng: Generator) -> Breakdown:
    """Stop a machine that is at work. `when` and `length` are shares of the plan's makespan."""
    work = [entry for entry in plan.operations.values() if entry.end > entry.start]
    wanted = round(when * plan.makespan)
    distances = np.array([max(entry.start + 1 - wanted, wanted + 1 - entry.end, 0) for entry in work])
    distances += plan.makespan * np.array([entry.end - entry.start < 2 for entry in work])
    hit = work[rng.choice(np.flatnonzero(distances == distances.min()))]
    inside = hit.end - hit.start >= 2
    time = min(max(wanted, hit.start + 1), hit.end - 1) if inside else round((hit.start + hit.end) / 2, 4)
    return Breakdown(time, hit.machine, time + max(1, round(length * plan.makespan)))
