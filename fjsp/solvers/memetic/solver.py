"""`memetic` itself: a population as a rule, and slabs of one solution in a large shop."""

from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import cache
from typing import Any

import numpy as np

from fjsp.model.jobs import Job
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Result
from fjsp.model.shop import Power, Shop
from fjsp.solvers.memetic.breeder import Breeder
from fjsp.solvers.memetic.evolution import Evolution
from fjsp.solvers.memetic.plant.breeder import PlantBreeder
from fjsp.solvers.memetic.plant.slabs import PlantSlabs
from fjsp.solvers.memetic.slabs.search import Slabs
from fjsp.solvers.memetic.slabs.sweep import PlantSweep, Sweep
from fjsp.solvers.memetic.timing import waiting_starts
from fjsp.solvers.preparation import make_problem

DEFAULT_SECONDS = 10.0
LARGE, LARGE_IF_CAREFUL = 900, 300  # operations from which slabs are searched: as a rule, and where change has a price
LARGE_PLANT = 1_500
BRIEF = 10_000_000  # moves × operations: a few tenths of a second


def memetic(problem: Problem, budget: Budget, seed: int) -> Result:
    """Search until the budget ends, the lower bound is met, or Ctrl-C. An evaluation is one local move."""
    if not problem.backlog.pending:
        return Result.of(problem, problem.backlog.fixed, optimal=True, evaluations=0)
    (compile_plant_kernels if problem.plant else compile_kernels)()
    large = LARGE_PLANT if problem.plant else LARGE_IF_CAREFUL if problem.prices.shift else LARGE
    kind = Evolution if len(problem.tasks.job) < large else PlantSweep if problem.plant else Sweep
    run = kind(problem, budget.or_default(seconds=DEFAULT_SECONDS), seed)
    with _executor(problem, budget) as threads:
        try:
            run.search(threads)
        except KeyboardInterrupt:
            run.interrupted = True
        finally:
            run.breeder.stop[0] = 1
    return run.result()


def _executor(problem: Problem, budget: Budget) -> Executor:
    """Threads let the clock and Ctrl-C stop a job. A brief search needs neither, and would lose a quarter to them."""
    is_brief = not budget.seconds and 0 < (budget.evaluations or 0) * len(problem.tasks.job) <= BRIEF
    return _InTurn() if is_brief and budget.workers == 1 else ThreadPoolExecutor(budget.workers)


class _InTurn(Executor):
    """Does each job as it is handed out."""

    def submit(self, job: Callable[..., Any], /, *arguments: Any, **options: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(job(*arguments, **options))
        return future


@cache
def compile_kernels() -> None:
    """Compile or load the kernels, so that no clock counts it."""
    problem = make_problem(Shop({"J": [{"M": 1}]}, power={"M": Power(1, 1)}))
    breeder, rng = Breeder(problem), np.random.default_rng(0)
    member = breeder.fresh(1, rng).member
    breeder.child(member, member, 1, rng)
    waiting_starts(problem.tasks, breeder.graph(member.timetable))
    breeder.is_crowded = True
    [job] = Slabs(breeder, breeder.dispatched(0, rng).member).round(1, 0.0, 1, 1, rng)
    job(rng)


@cache
def compile_plant_kernels() -> None:
    problem = make_problem(Shop({"J": Job([{"M": 1}], due=0)}))
    assert problem.plant
    breeder, rng = PlantBreeder(problem, problem.plant), np.random.default_rng(0)
    member = breeder.settle(breeder.fresh(1, rng).member, 1, rng).member
    PlantSlabs(breeder, member, False, (0.0, 1.0)).round(1, 0.0, 1, 1, rng)
