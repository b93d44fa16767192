"""The options of a search. Where one is not given, the workbook's settings may give it."""

import os
from typing import TYPE_CHECKING, Annotated

from typer import Option

from fjsp.model.errors import InputError

if TYPE_CHECKING:
    from fjsp.io.plant.settings import Settings
    from fjsp.model.objective import Weights
    from fjsp.model.result import Budget

_ALGORITHMS = "memetic (the default), exact, improved-ica, ica, improved-ga, gasa, right-shift or edd."
Algorithm = Annotated[str | None, Option(metavar="NAME", help=_ALGORITHMS)]
Seed = Annotated[int | None, Option(help="The random seed. Default: 0.")]
Evaluations = Annotated[int | None, Option(help="A budget that repeats exactly. The paper's algorithms: 5100.")]
TimeLimit = Annotated[float | None, Option(metavar="SECONDS", help="For each search. memetic: 10. exact: 60.")]
Workers = Annotated[int | None, Option(help="Threads for memetic and exact. Default: all cores.")]
WeightList = Annotated[
    str | None, Option("--weights", metavar="C,E,D", help="Of makespan, energy and delay. Default: 0.3,0.3,0.4.")
]
Tardiness = Annotated[
    float | None, Option(metavar="WEIGHT", help="Make tardiness one more term of the cost. Default: it comes first.")
]
Stability = Annotated[float | None, Option(metavar="WEIGHT", help="Of staying near the old plan. Default: 0.")]
Policy = Annotated[str | None, Option(metavar="restart|resume", help="For an interrupted operation. Default: restart.")]
Freeze = Annotated[
    str | None, Option(metavar="DURATION", help="Keep the machine and order of all that starts within this time.")
]


def solver_of(settings: "Settings", algorithm: str | None, seed: int | None) -> tuple[str, int]:
    from fjsp.io.plant.settings import whole_number
    from fjsp.solvers.registry import DEFAULT, find_solver

    def known(name: str) -> str:
        find_solver(name)
        return name

    return settings.get("algorithm", algorithm, known) or DEFAULT, settings.get("seed", seed, whole_number) or 0


def budget_of(settings: "Settings", evaluations: int | None, seconds: float | None, workers: int | None) -> "Budget":
    """A limit on the command line replaces both of the workbook's."""
    from fjsp.io.plant.settings import number, whole_number
    from fjsp.model.result import Budget

    if evaluations is None and seconds is None:
        evaluations = settings.get("evaluations", None, lambda cell: Budget(whole_number(cell)).evaluations)
        seconds = settings.get("time-limit", None, lambda cell: Budget(seconds=number(cell)).seconds)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = settings.get("workers", workers, lambda cell: Budget(workers=whole_number(cell)).workers)
    return Budget(evaluations, seconds, workers or cores)


def weights_of(
    settings: "Settings", weights: str | None, stability: float | None, tardiness: float | None
) -> "Weights":
    from fjsp.io.plant.settings import number
    from fjsp.model.objective import Weights

    def three(given: str) -> Weights:
        try:
            makespan, energy, delay = map(float, given.split(","))
        except ValueError:
            raise InputError(f"--weights takes three numbers, like 0.3,0.3,0.4, not {given!r}") from None
        return Weights(makespan, energy, delay)

    paper = three(weights) if weights is not None else settings.get("weights", None, three) or Weights()
    stability = settings.get("stability", stability, lambda cell: Weights(stability=number(cell)).stability)
    tardiness = settings.get("tardiness", tardiness, lambda cell: Weights(tardiness=number(cell)).tardiness)
    return Weights(paper.makespan, paper.energy, paper.delay, stability or 0.0, tardiness)
