"""The options of a search and of its cost. Where one is not given, the workbook's settings may give it."""

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from typer import Option

from fjsp.model.errors import InputError

if TYPE_CHECKING:
    from fjsp.io.plant.settings import Settings
    from fjsp.io.shop_files import Reading
    from fjsp.model.objective import Weights
    from fjsp.model.result import Budget

_ALGORITHMS = (
    "memetic, exact, improved-ica, ica, improved-ga, gasa, hybrid-ica, hybrid-ga, right-shift, spt, mwkr, fifo or edd."
)
_WEIGHTS = "Of makespan, energy and delay. Default: 0.3,0.3,0.4."
_TARDINESS = "Make tardiness one more term of the cost. Default: it comes first."
_MARGIN = "End orders this long before they are due, where that adds no tardiness. Default: 0."
Stability = Annotated[float | None, Option(metavar="WEIGHT", help="Of staying near the old plan. Default: 0.")]
_OF_A_REPAIR = "With --plan and no due dates: those of the cost. Default: 0.3,0.3,0.4."
RepairWeights = Annotated[str | None, Option("--weights", metavar="C,E,D", help=_OF_A_REPAIR)]
Policy = Annotated[
    str | None, Option(metavar="pieces|restart|resume", help="For work that is cut off. Default: pieces.")
]
Freeze = Annotated[
    str | None, Option(metavar="DURATION", help="Keep the machine and order of all that starts within this time.")
]


@dataclass(frozen=True)
class SearchOptions:
    algorithm: Annotated[str | None, Option(metavar="NAME", help=_ALGORITHMS)] = None
    seed: Annotated[int | None, Option(help="The random seed. Default: 0.")] = None
    evaluations: Annotated[int | None, Option(help="For each search: a budget that repeats exactly.")] = None
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="For each search.")] = None
    workers: Annotated[int | None, Option(help="The cores to use. Default: all.")] = None

    def solver(self, settings: "Settings", default: str | None = None) -> tuple[str, int]:
        """Its name, and the seed."""
        from fjsp.io.plant.settings import whole_number
        from fjsp.solvers.registry import DEFAULT, find_solver

        def known(name: str) -> str:
            find_solver(name)
            return name

        algorithm = settings.get("algorithm", self.algorithm, known) or default or DEFAULT
        return algorithm, settings.get("seed", self.seed, whole_number) or 0

    def budget(self, settings: "Settings") -> "Budget":
        """A limit on the command line replaces both of the workbook's."""
        from fjsp.io.plant.settings import number, whole_number
        from fjsp.model.result import Budget

        evaluations, seconds = self.evaluations, self.time_limit
        if evaluations is None and seconds is None:
            evaluations = settings.get("evaluations", None, lambda cell: Budget(whole_number(cell)).evaluations)
            seconds = settings.get("time-limit", None, lambda cell: Budget(seconds=number(cell)).seconds)
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        workers = settings.get("workers", self.workers, lambda cell: Budget(workers=whole_number(cell)).workers)
        return Budget(evaluations, seconds, workers or cores)


@dataclass(frozen=True)
class CostOptions:
    weights: Annotated[str | None, Option("--weights", metavar="C,E,D", help=_WEIGHTS)] = None
    tardiness: Annotated[float | None, Option(metavar="WEIGHT", help=_TARDINESS)] = None
    margin: Annotated[str | None, Option(metavar="DURATION", help=_MARGIN)] = None

    def weighting(self, reading: "Reading", stability: float | None) -> "Weights":
        from fjsp.io.plant.settings import number
        from fjsp.model.objective import Weights

        settings = reading.settings

        def three(given: str) -> Weights:
            try:
                makespan, energy, delay = map(float, given.split(","))
            except ValueError:
                raise InputError(f"--weights takes three numbers, like 0.3,0.3,0.4, not {given!r}") from None
            return Weights(makespan, energy, delay)

        paper = three(self.weights) if self.weights is not None else settings.get("weights", None, three) or Weights()
        stability = settings.get("stability", stability, lambda cell: Weights(stability=number(cell)).stability)
        tardiness = settings.get("tardiness", self.tardiness, lambda cell: Weights(tardiness=number(cell)).tardiness)
        margin = settings.margin(self.margin, reading.shop.clock)
        return Weights(paper.makespan, paper.energy, paper.delay, stability or 0.0, tardiness, margin)
