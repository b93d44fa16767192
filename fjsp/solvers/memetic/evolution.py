"""The search by a population: hand work to the threads, and gather it into the pool."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from functools import partial

import numpy as np
from numpy.random import Generator

from fjsp.model.problem import Problem
from fjsp.model.result import Budget
from fjsp.solvers.memetic.breeder import Breeder, Outcome
from fjsp.solvers.memetic.pool import Pool
from fjsp.solvers.memetic.run import POLL_SECONDS, SETTLING, Run

POOL_SIZES = (2, 50)
SPACING = 0.35  # the least distance between members at first, as a share of their mean distance. It falls to 0
SETTLING_MOVES = 100  # for each operation, in one attempt
SETTLING_PATIENCE = 24  # attempts that gain nothing
# Under an evaluation budget this many jobs are out at once and are gathered in order, whatever the workers.
JOBS_OUT = 4

_Job = Callable[[int, Generator], Outcome]


class Evolution(Run):
    def __init__(self, problem: Problem, budget: Budget, seed: int) -> None:
        super().__init__(problem, budget, seed)
        self.pool, self.settles = Pool(), bool(problem.objective.movable or problem.plant)
        self.out: dict[Future[Outcome], int] = {}  # each job's allowance of moves
        self.jobs = 0

    def search(self, threads: Executor) -> None:
        try:
            self.evolve(threads)
            if self.settles:
                self.settle(threads)
        except KeyboardInterrupt:
            self.recall(keep=True)
            raise

    def evolve(self, threads: Executor) -> None:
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

    def settle(self, threads: Executor) -> None:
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

    def _hand_out(self, threads: Executor, next_job: Callable[[], _Job], moves: int, until: float) -> None:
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
            if done := wait(awaited, min(left, POLL_SECONDS), FIRST_COMPLETED).done:
                return [self._take(future) for future in done]
        return []

    def _take(self, future: Future[Outcome]) -> Outcome:
        outcome = future.result()
        del self.out[future]
        self.moves += max(1, outcome.moves)
        self._note(outcome.member)
        return outcome

    def recall(self, keep: bool) -> None:
        """Stop the jobs that are out. How far they got depends on the clock, so an exact repeat drops them."""
        self.breeder.stop[0] = 1
        wait(self.out)
        for future in list(self.out) if keep or (self.budget.seconds and not self.at_bound) else ():
            self._take(future)
        self.out.clear()
