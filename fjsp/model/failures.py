"""How often a machine fails at random, and how long its repairs take."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real

from fjsp.model import limits
from fjsp.model.errors import InputError, suggestion
from fjsp.model.groups import spread
from fjsp.model.shop import Shop
from fjsp.model.time import RESOLUTION

MOST_VARIATION = 10


@dataclass(frozen=True)
class Failures:
    """The mean time from a repair to the next failure, and the mean time to repair. Both run on the clock.

    For a worker they are the times between absences and of one.
    Each has a gamma distribution with that coefficient of variation: 1 is exponential, and 0 is a fixed time.
    An infinite `mtbf` is a machine that never fails.
    """

    mtbf: float
    mttr: float
    mtbf_cv: float = 1.0
    mttr_cv: float = 1.0

    def __post_init__(self) -> None:
        ranges = {"mtbf": (RESOLUTION, limits.TIME), "mttr": (0, limits.TIME)}
        for name, value in vars(self).items():
            least, most = ranges.get(name, (0, MOST_VARIATION))
            is_number = isinstance(value, Real) and not isinstance(value, bool)
            if not (is_number and (least <= value <= most or (name, value) == ("mtbf", math.inf))):
                raise InputError(f"{name} must be between {least:g} and {most:,.0f}, not {value!r}")

    @property
    def availability(self) -> float:
        return 1 / (1 + self.mttr / self.mtbf)

    def mean_time(self, length: float, policy: str, pieces: float = 1) -> float:
        """That work of this length takes under exponential failures.

        With `resume` it is length·(1 + MTTR/MTBF), and with `restart` (MTBF + MTTR)·(e^(length/MTBF) − 1).
        With `pieces`, each of the work's pieces takes what it would with `restart`.
        """
        if policy == "resume" or self.mtbf == math.inf:
            return length / self.availability
        parts = pieces if policy == "pieces" else 1
        return parts * (self.mtbf + self.mttr) * math.expm1(min(length / parts / self.mtbf, 700))


def by_failing_machine(shop: Shop, failures: Mapping[str, Failures]) -> dict[str, Failures]:
    """In the shop's order. A machine's own entry goes before its group's, and that before the one named "".

    That one is for the shop's own machines, and for no supplier or worker. Workers come after the machines.
    """
    known, kind = (*shop.machines, *shop.groups, *shop.workers), "machine or worker" if shop.workers else "machine"
    for name, each in failures.items():
        if name not in (*known, ""):
            raise InputError(f"failures are given for unknown {kind} {name!r}. {suggestion(str(name), known)}")
        if not isinstance(each, Failures):
            raise InputError(f"the failures of {name or 'all machines'} must be Failures(mtbf, mttr), not {each!r}")
    given = spread(failures, shop.groups)
    of_all = {machine: given.get("") for machine in shop.machines if machine not in shop.suppliers}
    found = {machine: given.get(machine, of_all.get(machine)) for machine in (*shop.machines, *shop.workers)}
    return {machine: each for machine, each in found.items() if each and each.mtbf < math.inf}
