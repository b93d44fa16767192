"""The bookkeeping of one memetic search: its budget, and the best solution so far."""

from time import perf_counter

import numpy as np
from numpy.random import Generator

from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Improvement, Result
from fjsp.solvers.memetic.breeder import Breeder
from fjsp.solvers.memetic.members import Member, best_of
from fjsp.solvers.optimality import meets_bounds
from fjsp.solvers.rules.right_shift import shifted

SETTLING = 0.08  # of a repair's budget, spent on getting nearer the old plan at no cost
POLL_SECONDS = 0.2  # Windows delivers Ctrl-C only between waits


class Search:
    def __init__(self, problem: Problem, budget: Budget, seed: int) -> None:
        self.started = perf_counter()
        self.problem, self.budget, self.rng = problem, budget, Generator(np.random.SFC64(seed))
        self.breeder = Breeder(problem)
        self.best = self.old = self.breeder.judge.as_it_is(shifted(problem))  # so it is never worse than right-shift
        self.history = [Improvement(0, self.seconds, self.best.cost)]
        self.moves, self.interrupted = 0, False

    @property
    def seconds(self) -> float:
        return perf_counter() - self.started

    @property
    def progress(self) -> float:
        budget = self.budget
        return max(self.moves / (budget.evaluations or np.inf), self.seconds / (budget.seconds or np.inf))

    @property
    def at_bound(self) -> bool:
        """The floats are quick to ask, but a small weight or a large sum can hide a step from them."""
        return self.best.late <= 0 and self.best.cost <= 1e-11 and meets_bounds(self.problem, self.best.timetable)

    @property
    def is_good_enough(self) -> bool:
        return self.problem.until_on_time and self.best.late <= 0

    @property
    def _may_settle(self) -> bool:
        return bool(self.best.moved or self.best.shift or not (self.breeder.suits_tabu or self.at_bound))

    def _note(self, member: Member) -> None:
        is_better = member.rank[:2] < self.best.rank[:2]
        if is_better and (member.late < self.best.late or member.cost < self.history[-1].cost):
            self.history.append(Improvement(self.moves, self.seconds, member.cost))
        self.best = best_of(self.best, member)

    def result(self) -> Result:
        search = {"evaluations": self.moves, "search_seconds": self.seconds, "history": tuple(self.history)}
        schedule = self.problem.schedule(self.best.timetable)
        return Result.of(self.problem, schedule, optimal=self.at_bound, interrupted=self.interrupted, **search)
