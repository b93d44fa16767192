"""The search by slabs: hand each round to the threads, and watch the budget."""

from concurrent.futures import Executor, Future, wait

import numpy as np

from fjsp.model.result import Improvement
from fjsp.solvers.memetic.breeder import Breeder
from fjsp.solvers.memetic.plant.breeder import PlantBreeder
from fjsp.solvers.memetic.plant.slabs import PlantSlabs
from fjsp.solvers.memetic.pool import Member
from fjsp.solvers.memetic.run import POLL_SECONDS, SETTLING, Run
from fjsp.solvers.memetic.slabs.search import Piece, Slabs

FIRST_TRIES, SLABS_AT_ONCE = 4, 2  # the second holds under an evaluation budget, whatever the workers
BOLD = 0.3  # of a careful repair's budget, in which starts shift for free. The rest brings them back
SLAB_MOVES_A_SECOND = 1e5  # a first guess
_QUICK_DISPATCH = 5e6  # operations × jobs


class Rounds(Run):
    def sweep(self, threads: Executor, slabs: Slabs | PlantSlabs, until: float) -> Member:
        """Improve the slabs' solution by rounds, and return it."""
        budget, begun, made = self.budget, self.seconds, self.moves
        most = SLABS_AT_ONCE if budget.evaluations else budget.workers
        try:
            while self.progress < until and not slabs.is_done:
                speed = (self.moves - made) / max(1e-9, self.seconds - begun) or SLAB_MOVES_A_SECOND * most
                total = budget.evaluations or speed * (budget.seconds or 0)
                left = until * total - self.moves if budget.evaluations else (until - self.progress) * total
                jobs = slabs.round(
                    most, self.moves / total if budget.evaluations else self.progress, total, left, self.rng
                )
                for piece in self._by_deadline([threads.submit(job, self.rng.spawn(1)[0]) for job in jobs]):
                    slabs.take(piece)
                    self.moves += max(1, piece.moves)
                if slabs.breeder is self.breeder and slabs.cost < self.history[-1].cost - 1e-11:
                    self.history.append(Improvement(self.moves, self.seconds, round(slabs.cost, 11)))
        finally:
            self._note(member := self.breeder.member(slabs.member().timetable))
        return member

    def _by_deadline(self, futures: list[Future[Piece]]) -> list[Piece]:
        while wait(futures, POLL_SECONDS).not_done:
            self.breeder.stop[0] = self.seconds > (self.budget.seconds or np.inf)
        return [future.result() for future in futures]


class Sweep(Rounds):
    breeder: Breeder

    def search(self, threads: Executor) -> None:
        breeder, problem = self.breeder, self.problem
        tries = FIRST_TRIES if len(problem.tasks.job) * len(problem.tasks.job_ready) < _QUICK_DISPATCH else 2
        for outcome in threads.map(breeder.dispatched, [0] * tries, self.rng.spawn(tries)):
            self._note(outcome.member)
        settles = bool(problem.objective.movable) and not problem.prices.shift
        start = self.best
        if problem.prices.shift:
            start = self.sweep(threads, Slabs(breeder.without_shift(), start), BOLD)
        self.sweep(threads, Slabs(breeder, start), 1 - SETTLING * settles)
        if settles and self._may_settle:
            self.sweep(threads, Slabs(breeder.for_settling(self.best), self.best), 1.0)


class PlantSweep(Rounds):
    breeder: PlantBreeder

    def search(self, threads: Executor) -> None:
        for outcome in threads.map(self.breeder.fresh, [0] * FIRST_TRIES, self.rng.spawn(FIRST_TRIES)):
            self._note(outcome.member)
        if self.best.late > 0:
            self.sweep(threads, PlantSlabs(self.breeder, self.best, True, (self.progress, 1 - SETTLING)), 1 - SETTLING)
        self.sweep(threads, PlantSlabs(self.breeder, self.best, False, (self.progress, 1.0)), 1.0)
