"""Who takes part in each part of the trial, and on what budget."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product

from fjsp.model.result import Solver
from fjsp.solvers.paper.ga import GA
from fjsp.solvers.paper.gasa import GASA
from fjsp.solvers.paper.ica import ICA, READINGS
from fjsp.study.paper import taguchi
from fjsp.study.paper.setting import IMPROVED_ICA, adjusted
from fjsp.study.protocol.sample import Entrant
from fjsp.study.protocol.tuning import Tuning

BEST_CASE, AS_WRITTEN = "best case", "as written"  # as tables store the generous and the conventional reading
PLAIN_ICA, PAPERS_SETTING, CHALLENGER = "ica", "papers-setting", "challenger"
EQUAL_EVALUATIONS, EQUAL_ITERATIONS, EQUALLY_TUNED = "equal evaluations", "equal iterations", "equally tuned"
LONG = "10 × budget"
Readings = Mapping[str, ICA]


def under(name: str, reading: str) -> str:
    """An ICA's name under a reading. The generous one is the default, and needs no suffix."""
    return name if reading == BEST_CASE else f"{name}-{reading.replace(' ', '-')}"


def reading_of(ica: ICA) -> str:
    return ", ".join(getattr(ica, point) for point in READINGS)


def plain(ica: ICA) -> ICA:
    """With no roulette its reading does not matter, so equal searches get equal settings and are run once."""
    return replace(ica, roulette=False, roulette_reading=ICA.roulette_reading)


def named(solvers: Mapping[str, Solver], evaluations: int, **labels: object) -> list[Entrant]:
    return [Entrant({**labels, "algorithm": name}, solver, evaluations) for name, solver in solvers.items()]


def icas(readings: Readings) -> dict[str, Solver]:
    """Under each reading, ICA with the roulette step and without."""
    pairs = ({under(IMPROVED_ICA, r): ica, under(PLAIN_ICA, r): plain(ica)} for r, ica in readings.items())
    return {name: solver for pair in pairs for name, solver in pair.items()}


def settings(readings: Readings, tuning: Tuning) -> dict[str, Solver]:
    """Under each reading, the paper's setting and the best other one."""
    solvers: dict[str, Solver] = {}
    for reading, ica in readings.items():
        solvers[under(PAPERS_SETTING, reading)] = adjusted(ica, taguchi.PAPER_LEVELS)
        solvers[under(CHALLENGER, reading)] = adjusted(ica, tuning.challenger(under(IMPROVED_ICA, reading)))
    return solvers


def variants(ica: ICA) -> list[ICA]:
    """The improved ICA under each of the 16 readings."""
    return [adjusted(ica, dict(zip(READINGS, choices, strict=True))) for choices in product(*READINGS.values())]


def all_readings(ica: ICA, evaluations: int) -> Iterator[Entrant]:
    for variant in variants(ica):
        yield from named({IMPROVED_ICA: variant, PLAIN_ICA: plain(variant)}, evaluations, reading=reading_of(variant))


def conditions(tuning: Tuning, evaluations: int) -> Iterator[Entrant]:
    """The ways to make the comparison fair, at about the paper's budget."""
    solvers = tuning.solvers
    yield from named(solvers, evaluations, condition=EQUAL_EVALUATIONS)
    for name, solver in solvers.items():
        yield Entrant({"condition": EQUAL_ITERATIONS, "algorithm": name}, *_by_iterations(solver, evaluations))
    yield from named({name: tuning.tuned(name) for name in solvers}, evaluations, condition=EQUALLY_TUNED)
    for start in ("random", "heuristic"):
        started = {name: replace(solver, start=start) for name, solver in solvers.items()}
        yield from named(started, evaluations, condition=f"{start} start")


def _by_iterations(solver: ICA | GA, evaluations: int) -> tuple[Solver, int]:
    """As many iterations as the budget pays for at one evaluation a member. GASA's annealing then comes free."""
    iterations = max(0, evaluations // solver.population - 1)
    each = solver.population * (1 + solver.moves if isinstance(solver, GASA) else 1)
    limited = replace(solver, iterations=iterations) if isinstance(solver, ICA) else solver
    return limited, solver.population + iterations * each
