"""The memetic search: hand work to the threads, gather it into the pool, and watch the budget."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import cache, partial
from time import perf_counter

import numpy as np
from numpy.random import Generator

from fjsp.model.jobs import Job
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Improvement, Result
from fjsp.model.shop import Power, Shop
from fjsp.solvers.memetic.breeder import Breeder, Outcome
from fjsp.solvers.memetic.plant.breeder import PlantBreeder
from fjsp.solvers.memetic.pool import Member, Pool
from fjsp.solvers.memetic.slabs.search import Piece, Slabs
from fjsp.solvers.memetic.timing import waiting_starts
from fjsp.solvers.preparation import make_problem
from fjsp.solvers.rules.right_shift import shifted

DEFAULT_SECONDS = 10.0
POOL_SIZES = (2, 50)
SPACING = 0.35  # the least distance between members at first, as a share of their mean distance. It falls to 0
SETTLING = 0.08  # of a repair's budget, spent on getting nearer the old plan at no cost
SETTLING_MOVES = 100  # for each operation, in one attempt
SETTLING_PATIENCE = 24  # attempts that gain nothing
# Under an evaluation budget this many jobs are out at once and are gathered in order, whatever the workers.
JOBS_OUT = 4
LARGE, LARGE_IF_CAREFUL = 900, 300  # operations from which slabs are searched: as a rule, and where change has a price
FIRST_TRIES, SLABS_AT_ONCE = 4, 2  # the second holds under an evaluation budget, whatever the workers
SLAB_MOVES_A_SECOND = 1e5  # a first guess
_QUICK_DISPATCH = 5e6  # operations × jobs
_POLL_SECONDS = 0.2  # Windows delivers Ctrl-C only between waits

_Job = Callable[[int, Generator], Outcome]


def memetic(problem: Problem, budget: Budget, seed: int) -> Result:
    """Search until the budget ends, the lower bound is met, or Ctrl-C. An evaluation is one local move."""
    if not problem.backlog.pending:
        return Result.of(problem, problem.backlog.fixed, optimal=True, evaluations=0)
    (compile_plant_kernels if problem.plant else compile_kernels)()
    run = _Run(problem, budget.or_default(seconds=DEFAULT_SECONDS), seed)
    with ThreadPoolExecutor(budget.workers) as threads:
        try:
            run.search(threads)
        except KeyboardInterrupt:
            run.interrupted = True
            run.recall(keep=True)
        finally:
            run.breeder.stop[0] = 1
    return run.result()


class _Run:
    def __init__(self, problem: Problem, budget: Budget, seed: int) -> None:
        self.started = perf_counter()
        self.problem, self.budget, self.rng = problem, budget, Generator(np.random.SFC64(seed))
        self.breeder = PlantBreeder(problem, problem.plant) if problem.plant else Breeder(problem)
        self.pool, self.settles = Pool(), bool(problem.objective.movable or problem.plant)
        self.best = self.old = self.breeder.member(shifted(problem))  # so it is never worse than right-shift
        self.history = [Improvement(0, self.seconds, self.best.cost)]
        self.out: dict[Future[Outcome], int] = {}  # each job's allowance of moves
        self.jobs = self.moves = 0
        self.interrupted = False

    @property
    def seconds(self) -> float:
        return perf_counter() - self.started

    @property
    def progress(self) -> float:
        budget = self.budget
        return max(self.moves / (budget.evaluations or np.inf), self.seconds / (budget.seconds or np.inf))

    @property
    def at_bound(self) -> bool:
        return self.best.late <= 0 and self.best.cost <= 1e-11

    def search(self, threads: ThreadPoolExecutor) -> None:
        breeder, problem = self.breeder, self.problem
        if isinstance(breeder, PlantBreeder) or len(problem.tasks.job) < (
            LARGE_IF_CAREFUL if problem.prices.shift else LARGE
        ):
            self.evolve(threads)
            if self.settles:
                self.settle(threads)
            return
        tries = FIRST_TRIES if len(problem.tasks.job) * len(problem.tasks.job_ready) < _QUICK_DISPATCH else 2
        for outcome in threads.map(breeder.dispatched, [0] * tries, self.rng.spawn(tries)):
            self._note(outcome.member)
        settles = self.settles and not problem.prices.shift
        self.sweep(threads, breeder, 1 - SETTLING * settles)
        if settles and self._may_settle:
            self.sweep(threads, breeder.for_settling(self.best), 1.0)

    def sweep(self, threads: ThreadPoolExecutor, breeder: Breeder, until: float) -> None:
        """Improve the best solution by rounds of slabs."""
        budget, slabs, begun, made = self.budget, Slabs(breeder, self.best), self.seconds, self.moves
        most = SLABS_AT_ONCE if budget.evaluations else budget.workers
        try:
            while self.progress < until and slabs.cost > 1e-11:
                speed = (self.moves - made) / (self.seconds - begun) or SLAB_MOVES_A_SECOND * most
                total = budget.evaluations or speed * (budget.seconds or 0)
                left = until * total - self.moves if budget.evaluations else (until - self.progress) * total
                jobs = slabs.round(
                    most, self.moves / total if budget.evaluations else self.progress, total, left, self.rng
                )
                for piece in self._by_deadline([threads.submit(job, self.rng.spawn(1)[0]) for job in jobs]):
                    slabs.take(piece)
                    self.moves += max(1, piece.moves)
                if slabs.cost < self.history[-1].cost - 1e-11:
                    self.history.append(Improvement(self.moves, self.seconds, round(slabs.cost, 11)))
        finally:
            self._note(self.breeder.member(slabs.member().timetable))

    def _by_deadline(self, futures: list[Future[Piece]]) -> list[Piece]:
        while wait(futures, _POLL_SECONDS).not_done:
            self.breeder.stop[0] = self.seconds > (self.budget.seconds or np.inf)
        return [future.result() for future in futures]

    def evolve(self, threads: ThreadPoolExecutor) -> None:
        until = 1 - SETTLING if self.settles else 1.0
        self._set_deadline(until)
        while self.progress < until and not self.at_bound:
            length, size = self._plan()
            self._hand_out(threads, partial(self._next_job, size), length, until)
            if not self.out:
                break
            for outcome in self._gather(until):
                self.pool.add(outcome.member, size, SPACING * max(0.0, 1 - self.progress / until))
        self.recall(keep=not self.budget.evaluations)

    def settle(self, threads: ThreadPoolExecutor) -> None:
        self.breeder.stop[0], idle = 0, 0
        self._set_deadline(1.0)
        length = min(SETTLING_MOVES * len(self.problem.tasks.job), SETTLING * self._expected_moves() / 8)
        while self.progress < 1 and idle < SETTLING_PATIENCE and self._may_settle:
            before = self.best
            self._hand_out(threads, self._next_settling_job, max(1, int(length)), 1.0)
            if not self.out:
                break
            idle += len(self._gather(1.0))
            idle *= self.best is before
        self.recall(keep=not self.budget.evaluations)

    @property
    def _may_settle(self) -> bool:
        return bool(self.best.moved or self.best.shift or (self.problem.plant and not self.at_bound))

    def _set_deadline(self, until: float) -> None:
        if self.budget.seconds and not self.budget.evaluations:
            self.breeder.deadline = self.started + until * self.budget.seconds

    def _expected_moves(self) -> float:
        budget = self.budget
        if budget.evaluations:
            return budget.evaluations
        guess = budget.workers * self.breeder.pace.operation_moves_a_second / (len(self.problem.tasks.job) + 50)
        return (budget.seconds or 0) * (self.moves / self.seconds if self.moves else guess)

    def _plan(self) -> tuple[int, int]:
        """The moves for each child and the size of the pool, so that the budget covers enough generations."""
        total, pace = self._expected_moves(), self.breeder.pace
        fewest = 1 if self.problem.plant and not self.budget.evaluations else JOBS_OUT
        length = min(max(pace.child_moves * len(self.problem.tasks.job), total / pace.most_children), total / fewest)
        return max(1, int(length)), int(np.clip(total / length / pace.generations, *POOL_SIZES))

    def _next_job(self, size: int) -> _Job:
        if self.jobs == 0 and self.problem.objective.movable:
            return partial(self.breeder.improve, self.old.timetable)
        if len(self.pool.members) < size:
            return self.breeder.fresh
        return partial(self.breeder.child, *self.pool.parents(self.rng))

    def _next_settling_job(self) -> _Job:
        # Equal costs are common only where the cost is the makespan alone.
        retraces = self.problem.prices.is_makespan_alone and self.best.moved and self.jobs % 2
        if retraces and isinstance(self.breeder, Breeder):
            return partial(self.breeder.retrace, self.old, self.best)
        return partial(self.breeder.settle, self.best)

    def _hand_out(self, threads: ThreadPoolExecutor, next_job: Callable[[], _Job], moves: int, until: float) -> None:
        evaluations = self.budget.evaluations
        while len(self.out) < (JOBS_OUT if evaluations else self.budget.workers):
            if evaluations:
                moves = min(moves, int(until * evaluations) - self.moves - sum(self.out.values()))
            if moves <= 0:
                return
            self.out[threads.submit(next_job(), moves, self.rng.spawn(1)[0])] = moves
            self.jobs += 1

    def _gather(self, until: float) -> list[Outcome]:
        awaited = list(self.out)[: 1 if self.budget.evaluations else None]
        while (left := until * (self.budget.seconds or np.inf) - self.seconds) > 0:
            if done := wait(awaited, min(left, _POLL_SECONDS), FIRST_COMPLETED).done:
                return [self._take(future) for future in done]
        return []

    def _take(self, future: Future[Outcome]) -> Outcome:
        outcome = future.result()
        del self.out[future]
        self.moves += max(1, outcome.moves)
        self._note(outcome.member)
        return outcome

    def _note(self, member: Member) -> None:
        if member.rank[:2] < self.best.rank[:2] and (
            member.late < self.best.late or member.cost < self.history[-1].cost
        ):
            self.history.append(Improvement(self.moves, self.seconds, member.cost))
        self.best = min(self.best, member, key=lambda each: each.rank)

    def recall(self, keep: bool) -> None:
        """Stop the jobs that are out. How far they got depends on the clock, so an exact repeat drops them."""
        self.breeder.stop[0] = 1
        wait(self.out)
        for future in list(self.out) if keep or (self.budget.seconds and not self.at_bound) else ():
            self._take(future)
        self.out.clear()

    def result(self) -> Result:
        search = {"evaluations": self.moves, "search_seconds": self.seconds, "history": tuple(self.history)}
        schedule = self.problem.schedule(self.best.timetable)
        return Result.of(self.problem, schedule, optimal=self.at_bound, interrupted=self.interrupted, **search)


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
    breeder.settle(breeder.fresh(1, rng).member, 1, rng)
