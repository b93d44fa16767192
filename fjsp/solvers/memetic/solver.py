"""`memetic` itself: a population as a rule, and slabs of one solution in a large shop."""

from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import cache
from typing import Any

import numpy as np

from fjsp.model.jobs import Job, Operation
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Result
from fjsp.model.shop import Power, Shop
from fjsp.model.staff import Staff
from fjsp.solvers.memetic.breeder import Breeder
from fjsp.solvers.memetic.evolution import Evolution
from fjsp.solvers.memetic.job_order import flows_one_way
from fjsp.solvers.memetic.slabs.by_prices import ByPrices
from fjsp.solvers.memetic.slabs.by_tails import ByTails
from fjsp.solvers.memetic.slabs.slabs import Allowance, Slabs
from fjsp.solvers.memetic.slabs.sweep import Sweep
from fjsp.solvers.preparation import make_problem

DEFAULT_SECONDS = 10.0
# Operations from which slabs are searched: with the tabu search, the same where change has a price, and without it.
LARGE, LARGE_IF_CAREFUL, LARGE_PLANT = 900, 300, 1_500
WITH_WORKERS = 3  # how many times sooner a plant counts as large, as a move there reaches further
BRIEF = 10_000_000  # moves × operations: a few tenths of a second


def memetic(problem: Problem, budget: Budget, seed: int) -> Result:
    """Search until the budget ends, the lower bound is met, or Ctrl-C. An evaluation is one local move."""
    if not problem.backlog.pending:
        return Result.of(problem, problem.backlog.fixed, optimal=True, evaluations=0)
    if problem.backlog.has_only_lags:
        compile_tabu_search()
    if not (problem.backlog.has_only_lags and problem.prices.is_makespan_alone and not problem.objective.movable):
        compile_annealing()
    if problem.plant.workers:
        compile_for_workers()
    kind = Sweep if needs_slabs(problem) else Evolution
    search = kind(problem, budget.or_default(seconds=DEFAULT_SECONDS), seed)
    with _executor(problem, budget) as threads:
        try:
            search.run(threads)
        except KeyboardInterrupt:
            search.interrupted = True
        finally:
            search.breeder.alarm.stop[0] = 1
    return search.result()


def needs_slabs(problem: Problem) -> bool:
    if not problem.backlog.has_only_lags:
        return problem.size >= (LARGE_PLANT // WITH_WORKERS if problem.plant.workers else LARGE_PLANT)
    flows = not problem.backlog.shop.has_assemblies and flows_one_way(problem.tasks)
    return problem.size >= (LARGE_IF_CAREFUL if problem.prices.shift else LARGE_PLANT if flows else LARGE)


def _executor(problem: Problem, budget: Budget) -> Executor:
    """Threads let the clock and Ctrl-C stop an errand. A brief search needs neither, and they cost it a quarter."""
    is_brief = not budget.seconds and 0 < (budget.evaluations or 0) * len(problem.tasks.job) <= BRIEF
    return _InTurn() if is_brief and budget.workers == 1 else ThreadPoolExecutor(budget.workers)


class _InTurn(Executor):
    """Does each errand as it is handed out."""

    def submit(self, errand: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(errand(*arguments, **options))
        return future


@cache
def compile_tabu_search() -> None:
    """Compile or load the kernels, so that no clock counts it."""
    breeder, rng = Breeder(make_problem(Shop({"J": [{"M": 1}]}))), np.random.default_rng(0)
    breeder.starts.by_job_order(1, rng)
    breeder.starts.worth = np.ones(1)
    _one_round(ByTails(breeder, breeder.aims.cost(), breeder.quick_start(rng)), rng)
    member = Breeder(make_problem(Shop({"J": [{"M": 1}]}, power={"M": Power(1, 1)}))).quick_start(rng)
    member.distance(member)


@cache
def compile_for_workers() -> None:
    rng, staff = np.random.default_rng(0), [Staff("W")]
    Breeder(make_problem(Shop({"J": [{"M": 1}]}, staff=staff))).fresh(1, rng)
    Breeder(make_problem(Shop({"J": [Operation({"M": 1}, setup=1)]}, staff=staff))).quick_start(rng)


@cache
def compile_annealing() -> None:
    shop = Shop({"J": Job([Operation({"M": 1}, setup=1)], due=0)}, power={"M": Power(1, 1)})
    breeder, rng = Breeder(make_problem(shop)), np.random.default_rng(0)
    member = breeder.fresh(1, rng).member
    member.distance(member)
    _one_round(ByPrices(breeder, breeder.aims.cost(), member), rng)


def _one_round(slabs: Slabs, rng: np.random.Generator) -> None:
    [errand] = slabs.round(Allowance(1, 0.0, 0.0, 1.0, 1.0), rng)
    errand(rng)
