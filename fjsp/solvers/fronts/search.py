"""`front`: from a problem to the checked plans of its front."""

from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np

from fjsp.model.errors import InputError, suggestion, warn
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Result, check_count
from fjsp.model.shop import Shop
from fjsp.solvers.fronts.archive import Point, is_below
from fjsp.solvers.fronts.ends import Ends
from fjsp.solvers.fronts.evolving import evolve
from fjsp.solvers.fronts.proving import prove
from fjsp.solvers.fronts.sweeping import sweep
from fjsp.solvers.fronts.trades import ChangesAndGain, TimeAndEnergy, plain
from fjsp.solvers.memetic.annealing.courses import SMALL
from fjsp.solvers.memetic.solver import compile_annealing, compile_tabu_search, memetic, needs_slabs
from fjsp.solvers.planning import MOST_SEED
from fjsp.solvers.preparation import make_problem
from fjsp.solvers.purse import Purse

DEFAULT_SECONDS = {"memetic": 10.0, "exact": 60.0}
TRADES: dict[str, type[TimeAndEnergy | ChangesAndGain]] = {"energy": TimeAndEnergy, "changes": ChangesAndGain}
# The shares of the budget for the ordinary search at one end. Less tardiness would empty the archive, so it gets more.
FOR_THE_END, FOR_TARDINESS, FOR_THE_OTHER_END = 0.2, 0.4, 0.05
IF_SMALL = 0.25  # of the shares for the ends, which are soon found in a small shop
MOST_ROWS, LEAST_PLANS = 200_000, 12  # of all plans together. A longer front is thinned, as each plan is checked


@dataclass(frozen=True)
class Front:
    """Plans that rise in the first of two `figures`, and fall in the second."""

    figures: tuple[str, str]  # fields of a `Result`
    results: tuple[Result, ...]
    proven: bool  # whether no plan on the problem's steps of time is missing, or beats one of these
    evaluations: int | None = None
    search_seconds: float = 0.0
    interrupted: bool = False

    @property
    def points(self) -> list[tuple[float, float]]:
        return [attrgetter(*self.figures)(result) for result in self.results]


def front(
    problem: Shop | Problem,
    algorithm: str = "memetic",
    budget: Budget | None = None,
    seed: int = 0,
    *,
    of: str | None = None,
) -> Front:
    """The plans that no other beats in both of two figures. A time limit is for all of them.

    A front `of="energy"` is of makespan against energy, at the least tardiness. That is the default for a first plan.
    One `of="changes"` is of changes to the work lists against tardiness, or against the cost if there are no due dates.
    """
    if algorithm not in DEFAULT_SECONDS:
        raise InputError(f"a front is searched by memetic or exact, not by {algorithm!r}")
    if of not in (None, *TRADES):
        raise InputError(f"there is no front of {of!r}. {suggestion(str(of), TRADES)}")
    check_count(seed, "the seed", 0, MOST_SEED)
    problem = make_problem(problem) if isinstance(problem, Shop) else problem
    if (objective := plain(problem.objective)) != problem.objective:
        warn("a front uses no margin, and no weight for stability or tardiness")
    problem = replace(problem, objective=objective)
    trade = TRADES[of or ("changes" if problem.backlog.old_plan else "energy")](problem)
    if not problem.backlog.pending:
        return Front(trade.figures, (Result.of(problem, problem.backlog.fixed),), True)
    budget = (budget or Budget()).or_default(seconds=DEFAULT_SECONDS[algorithm])
    ends, proven = _proven(trade, budget, seed) if algorithm == "exact" else (_evolved(trade, budget, seed), False)
    points, purse = _thinned(ends.archive.points, max(LEAST_PLANS, MOST_ROWS // problem.size)), ends.purse
    results = _unbeaten([Result.of(problem, problem.schedule(point.timetable)) for point in points], trade.figures)
    search = purse.evaluations or None, purse.seconds, purse.interrupted
    return Front(trade.figures, results, proven and len(points) == len(ends.archive.points), *search)


def _proven(trade: TimeAndEnergy | ChangesAndGain, budget: Budget, seed: int) -> tuple[Ends, bool]:
    from fjsp.solvers.exact.solver import Exact  # OR-Tools takes most of a second to import

    def exact(problem: Problem, share: Budget, seed: int) -> Result:
        """It cannot say how many evaluations it used, so each search may have all."""
        return replace(
            Exact(nearest=False)(problem, replace(share, evaluations=budget.evaluations), seed), evaluations=0
        )

    ends = Ends(trade, Purse(exact, budget, seed))
    return ends, prove(ends)


def _evolved(trade: TimeAndEnergy | ChangesAndGain, budget: Budget, seed: int) -> Ends:
    compile_tabu_search()
    compile_annealing()
    ends, is_dated = Ends(trade, Purse(memetic, budget, seed)), trade.problem.objective.tardiness is not None
    if isinstance(trade, ChangesAndGain):
        ends.search(replace(trade.problem, until_on_time=is_dated), None, FOR_THE_END)
    elif needs_slabs(trade.problem):
        sweep(trade, ends)
    else:
        brevity = IF_SMALL if trade.problem.size <= SMALL else 1.0
        ends.search(trade.quickest, None, FOR_TARDINESS if is_dated else brevity * FOR_THE_END)
        if not ends.purse.is_empty:
            ends.search(trade.thriftiest, ends.archive.points[-1], brevity * FOR_THE_OTHER_END)
    if not ends.purse.is_empty:
        evolve(ends, budget, seed)
    return ends


def _thinned(points: list[Point], most: int) -> list[Point]:
    return [points[at] for at in np.unique(np.linspace(0, len(points) - 1, most).round().astype(int))]


def _unbeaten(results: list[Result], figures: tuple[str, str]) -> tuple[Result, ...]:
    """By the figures as they are measured on the schedules."""
    kept: list[Result] = []
    for result in sorted(results, key=attrgetter(*figures)):
        if not kept or is_below(getattr(result, figures[1]), getattr(kept[-1], figures[1])):
            kept.append(result)
    return tuple(kept)
