"""The search by a population: hand work to the threads, and gather it into the pool."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fjsp.model.problem import Problem
from fjsp.model.result import Budget
from fjsp.solvers.memetic.breeder import Offspring
from fjsp.solvers.memetic.pool import Pool
from fjsp.solvers.memetic.search import POLL_SECONDS, SETTLING, Search

POOL_SIZES = (2, 50)
SPACING = 0.35  # the least distance between members at first, as a share of their mean distance. It falls to 0
SETTLING_MOVES = 100  # for each operation, in one attempt
SETTLING_PATIENCE = 24  # attempts that gain nothing
# Under an evaluation budget this many errands are out at once and are gathered in order, whatever the workers.
ERRANDS_OUT = 4

_Errand = Callable[[int, Generator], Offspring]


class Pace(NamedTuple):
    """How a budget is cut into children."""

    child_moves: int  # for each operation
    most_children: int  # past these, a long budget makes children longer
    generations: int
    operation_moves_a_second: float  # a first guess at a thread's speed, until it has been measured


WITH_TABU = Pace(child_moves=15, most_children=500, generations=20, operation_moves_a_second=2.5e7)
WHERE_WORK_FLOWS = WITH_TABU._replace(child_moves=120)
WITHOUT_TABU = Pace(child_moves=100, most_children=300, generations=25, operation_moves_a_second=3e7)


class Evolution(Search):
    def __init__(self, problem: Problem, budget: Budget, seed: int) -> None:
        super().__init__(problem, budget, seed)
        self.pool = Pool()
        self.pace = WITH_TABU if self.breeder.suits_tabu else WITHOUT_TABU
        if self.breeder.starts.flows:
            self.pace = WHERE_WORK_FLOWS
        self.settles = bool(problem.objective.movable) or not self.breeder.suits_tabu
        self.out: dict[Future[Offspring], int] = {}  # each errand's allowance of moves
        self.errands = 0

    def run(self, threads: Executor) -> None:
        try:
            self.evolve(threads)
            if self.settles and not self.is_good_enough:
                self.settle(threads)
        except KeyboardInterrupt:
            self.recall(keep=True)
            raise

    def evolve(self, threads: Executor) -> None:
        until = 1 - SETTLING if self.settles else 1.0
        self._set_deadline(until)
        while self.progress < until and not (self.at_bound or self.is_good_enough):
            length, size = self._plan()
            self._hand_out(threads, partial(self._next_errand, size), length, until)
            if not self.out:
                break
            for offspring in self._gather(until):
                self.pool.add(offspring.member, size, SPACING * max(0.0, 1 - self.progress / until))
        self.recall(keep=not self.budget.evaluations)

    def settle(self, threads: Executor) -> None:
        self.breeder.alarm.stop[0] = 0
        idle = 0
        self._set_deadline(1.0)
        length = min(SETTLING_MOVES * len(self.problem.tasks.job), SETTLING * self._expected_moves() / 8)
        while self.progress < 1 and idle < SETTLING_PATIENCE and self._may_settle:
            before = self.best
            self._hand_out(threads, self._next_settling_errand, max(1, int(length)), 1.0)
            if not self.out:
                break
            gathered = len(self._gather(1.0))
            idle = idle + gathered if self.best is before else 0
        self.recall(keep=not self.budget.evaluations)

    def _set_deadline(self, until: float) -> None:
        if self.budget.seconds and not self.budget.evaluations:
            self.breeder.alarm.deadline = self.started + until * self.budget.seconds

    def _expected_moves(self) -> float:
        budget = self.budget
        if budget.evaluations:
            return budget.evaluations
        guess = budget.workers * self.pace.operation_moves_a_second / (len(self.problem.tasks.job) + 50)
        return (budget.seconds or 0) * (self.moves / self.seconds if self.moves else guess)

    def _plan(self) -> tuple[int, int]:
        """The moves for each child and the size of the pool, so that the budget covers enough generations."""
        total, pace = self._expected_moves(), self.pace
        fewest = ERRANDS_OUT if self.breeder.suits_tabu or self.budget.evaluations else 1
        length = min(max(pace.child_moves * len(self.problem.tasks.job), total / pace.most_children), total / fewest)
        least, most = POOL_SIZES
        return max(1, int(length)), int(min(max(total / length / pace.generations, least), most))

    def _next_errand(self, size: int) -> _Errand:
        if self.errands == 0 and (self.problem.objective.movable or self.problem.old_timetable):
            return partial(self.breeder.improve, self.old.timetable)
        if len(self.pool.members) < size:
            return self.breeder.fresh
        return partial(self.breeder.child, *self.pool.parents(self.rng))

    def _next_settling_errand(self) -> _Errand:
        # Equal costs are common only where the cost is the makespan alone.
        retraces = self.problem.prices.is_makespan_alone and self.best.moved and self.errands % 2
        if retraces and self.breeder.suits_tabu:
            return partial(self.breeder.retrace, self.old, self.best)
        return partial(self.breeder.settle, self.best)

    def _hand_out(self, threads: Executor, next_errand: Callable[[], _Errand], moves: int, until: float) -> None:
        evaluations = self.budget.evaluations
        while len(self.out) < (ERRANDS_OUT if evaluations else self.budget.workers):
            if evaluations:
                moves = min(moves, int(until * evaluations) - self.moves - sum(self.out.values()))
            if moves <= 0:
                return
            self.out[threads.submit(next_errand(), moves, self.rng.spawn(1)[0])] = moves
            self.errands += 1

    def _gather(self, until: float) -> list[Offspring]:
        awaited = list(self.out)[: 1 if self.budget.evaluations else None]
        while (left := until * (self.budget.seconds or np.inf) - self.seconds) > 0:
            if done := [future for future in awaited if future.done()]:
                return [self._take(future) for future in done]
            wait(awaited, min(left, POLL_SECONDS), FIRST_COMPLETED)
        return []

    def _take(self, future: Future[Offspring]) -> Offspring:
        offspring = future.result()
        del self.out[future]
        self.moves += max(1, offspring.moves)
        self._note(offspring.member)
        return offspring

    def recall(self, keep: bool) -> None:
        """Stop the errands that are out. How far they got depends on the clock, so an exact repeat drops them."""
        self.breeder.alarm.stop[0] = 1
        wait(self.out)
        for future in list(self.out) if keep or (self.budget.seconds and not self.at_bound) else ():
            self._take(future)
        self.out.clear()
