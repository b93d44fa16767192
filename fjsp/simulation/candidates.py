"""The search for plans that may do better under failures than the ordinary one."""

import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from threading import Event

import numpy as np

from fjsp.model.attempts import RESUME, keeps_pieces
from fjsp.model.errors import InputWarning
from fjsp.model.jobs import Job, Operation
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Solver
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import on_grid
from fjsp.simulation.draws import SEARCHING
from fjsp.simulation.floor import Floor
from fjsp.solvers.hedging.search import Hedging
from fjsp.solvers.memetic.search import POLL_SECONDS
from fjsp.solvers.memetic.solver import DEFAULT_SECONDS
from fjsp.solvers.planning import solve
from fjsp.solvers.preparation import make_problem

PADDED = 0.3  # of the second search's budget, for a plan of the shop with its mean times under failures
MOST_STRETCH = 20  # of an operation's time, in that shop
SEARCH_RUNS = 256
_SAMPLE_CELLS = 5_000_000  # failures. Where they are frequent, the search has fewer runs


def candidates(
    problem: Problem, floor: Floor, algorithm: str | Solver, budget: Budget, horizon: float
) -> tuple[list[Schedule], int, bool]:
    """The padded plan, and what annealing makes of it and of the ordinary one. Also the effort, and any Ctrl-C."""
    budget, draws = budget.or_default(seconds=DEFAULT_SECONDS), replace(floor, sample=SEARCHING).draws
    padded = solve(_padded_problem(problem, floor), algorithm, _part(budget, PADDED), floor.seed)
    depth = floor.depth_until(horizon)
    runs = int(np.clip(_SAMPLE_CELLS // (depth * len(floor.shop.calendars)), 1, SEARCH_RUNS))
    search = Hedging(problem, draws.by_machine(range(runs), depth), floor.policy)
    starts, stop = [search.solution(floor.plan), search.solution(padded.schedule, waits=False)], Event()
    share = _part(budget, (1 - PADDED) / 2)
    if budget.workers > 1 and share.seconds:
        share = replace(share, seconds=2 * share.seconds)
    with ThreadPoolExecutor(min(2, budget.workers)) as threads:
        rngs = np.random.default_rng(floor.seed).spawn(0 if padded.interrupted else 2)
        jobs = [threads.submit(search.improved, s, share, rng, stop) for s, rng in zip(starts, rngs, strict=False)]
        try:
            while wait(jobs, POLL_SECONDS).not_done:
                pass
        except KeyboardInterrupt:
            stop.set()
    found = [job.result() for job in jobs]
    plans = [search.plan(solution) for solution in (starts[1], *(solution for solution, _ in found))]
    return plans, (padded.evaluations or 0) + sum(made for _, made in found), padded.interrupted or stop.is_set()


def _part(budget: Budget, share: float) -> Budget:
    evaluations = budget.evaluations and max(1, int(share * budget.evaluations))
    return Budget(evaluations, budget.seconds and share * budget.seconds, budget.workers)


def _padded_problem(problem: Problem, floor: Floor) -> Problem:
    now = problem.backlog.now if problem.backlog.news else None
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # of reports, against times that are made up
        return make_problem(_padded(floor), weights=problem.objective.weights, policy=floor.policy, now=now)


def _padded(floor: Floor) -> Shop:
    def time(machine: str, worker: str, length: float, pieces: float) -> float:
        fails, is_absent = floor.failures.get(machine), floor.failures.get(worker)
        mean = fails.mean_time(length, floor.policy, pieces) if fails else length
        mean = is_absent.mean_time(mean, RESUME) if is_absent else mean
        return on_grid(min(mean, MOST_STRETCH * length)) if fails or is_absent else length

    def padded(name: str, job: Job) -> Iterator[Operation]:
        for number, operation in enumerate(job, 1):
            pieces = job.quantity if keeps_pieces(floor.shop, (name, number), floor.policy) else 1
            times = {machine: time(machine, "", length, pieces) for machine, length in operation.items()}
            crews = {machine: floor.shop.crew((name, number), machine).operators for machine in operation}
            workers = {
                machine: {worker: time(machine, worker, operation.time_on(machine, worker), pieces) for worker in crew}
                for machine, crew in crews.items()
                if crew
            }
            yield operation.replace(times, workers=workers)

    jobs = {name: job.with_operations(padded(name, job)) for name, job in floor.shop.routes.items()}
    return replace(floor.shop, jobs=jobs, speeds={})  # the routes have the speeds in them
