"""The failures of each run. They depend on the seed and the run alone, so every policy meets the same ones."""

from collections.abc import Iterator, Mapping
from itertools import count, groupby

import numpy as np

from fjsp.model import limits
from fjsp.model.arrays import Ints, ints
from fjsp.model.errors import InputError
from fjsp.model.events import Breakdown
from fjsp.model.failures import Failures
from fjsp.model.schedule import DOWN, Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER_TICKS, TICKS, from_ticks, text, ticks

JUDGING, SEARCHING, CHOOSING = range(3)  # samples that share no failure. `simulate` draws the first
_LEAST_VARIATION = 1e-6  # a time that varies less is fixed


class Draws:
    """Each machine works and is repaired in turns, from the plan's last event or the end of its present repair.

    A worker is there and absent in the same way. Workers are numbered after the machines.
    """

    def __init__(self, shop: Shop, plan: Schedule, failures: Mapping[str, Failures], seed: int, sample: int) -> None:
        self.shop, self.failures, self._entropy, now = shop, failures, (seed, sample), plan.now
        ready = dict.fromkeys(failures, now)
        for down in plan.having(DOWN):
            if down.machine in ready:
                ready[down.machine] = max(ready[down.machine], down.end)
        self._names = (*shop.machines, *shop.workers)
        self._machines = ints([self._names.index(name) for name in failures])
        self._origins = np.array([ticks(time) for time in ready.values()], float)
        self._means = np.array([(each.mtbf, each.mttr) for each in failures.values()]).reshape(-1, 2) * TICKS
        variations = np.array([(each.mtbf_cv, each.mttr_cv) for each in failures.values()]).reshape(-1, 2)
        self._shapes, self._varies = np.maximum(variations, _LEAST_VARIATION) ** -2, variations > _LEAST_VARIATION
        shapes = set(self._shapes.flat)
        self._common_shape = shapes.pop() if len(shapes) == 1 else self._shapes  # NumPy draws sooner for a number
        each = max(0.0, plan.makespan - now) * TICKS / self._means.sum(axis=1)
        self.expected = float(each.sum())  # over the length of the plan
        if self.expected > limits.EVENTS:
            raise self.endless(f"about {self.expected:,.0f} would fall within the plan")
        self.usual_depth = 6 + int(2 * each.max(initial=0))

    def downs(self, run: int, depth: int) -> Ints:
        """In ticks: when the first `depth` failures of each failing machine begin and end. More depth only adds."""
        size = (depth, *self._shapes.shape)
        drawn = np.random.default_rng([*self._entropy, run]).standard_gamma(self._common_shape, size)
        lengths = np.maximum(np.rint(self._means * np.where(self._varies, drawn / self._shapes, 1)), 1)
        times = lengths.transpose(1, 0, 2).reshape(len(self._machines), 2 * depth).cumsum(axis=1)
        return np.minimum(times + self._origins[:, None], NEVER_TICKS).astype(np.int64).reshape(-1, depth, 2)

    def by_machine(self, runs: range, depth: int) -> Ints:
        """`downs` of several runs, for all of the shop's machines and workers."""
        downs = np.full((len(runs), len(self._names), depth, 2), NEVER_TICKS)
        downs[:, self._machines] = [self.downs(run, depth) for run in runs]
        return downs

    def ever_longer(self, run: int) -> Iterator[tuple[Ints, int]]:
        """Rows of time, machine and repair in order of time, and the time up to which none is missing."""
        for doublings in count():
            downs = self.downs(run, depth := self.usual_depth << doublings)
            times, known = downs[:, :, 0].ravel(), int(downs[:, -1, 0].min(initial=NEVER_TICKS))
            order = times.argsort(kind="stable")[: np.count_nonzero(times < known)]
            rows = np.empty((len(order), 3), np.int64)
            rows[:, ::2] = downs.reshape(-1, 2).take(order, 0)
            rows[:, 1] = self._machines[order // depth]
            yield rows, known

    def moments(self, run: int) -> Iterator[list[Breakdown]]:
        """The failures of each moment, for as long as there are any."""
        given, names = 0, self._names
        for rows, known in self.ever_longer(run):
            for time, group in groupby(rows[given:].tolist(), key=lambda row: row[0]):
                if time >= ticks(limits.TIME):
                    return
                yield [Breakdown(from_ticks(time), names[m], min(from_ticks(end), limits.TIME)) for _, m, end in group]
            if known == NEVER_TICKS:
                return
            given = len(rows)

    def endless(self, cause: str) -> InputError:
        machine = min(self.failures, key=lambda name: self.failures[name].mtbf + self.failures[name].mttr)
        fails = "is absent" if machine in self.shop.workers else "fails"
        return InputError(
            f"failures are too frequent for the work to end within the limit of {limits.EVENTS:,} in a run: {cause}. "
            f"{machine} {fails} most often, with an mtbf of {text(self.failures[machine].mtbf)}. "
            "Is that in the unit of the shop's times?"
        )
