"""The search by slabs: go through its stages, hand each round to the threads, and watch the budget."""

from concurrent.futures import Executor, Future, wait

import numpy as np

from fjsp.model.result import Improvement
from fjsp.solvers.memetic.aims import Aim
from fjsp.solvers.memetic.members import Member
from fjsp.solvers.memetic.search import POLL_SECONDS, SETTLING, Search
from fjsp.solvers.memetic.slabs.by_prices import ByPrices
from fjsp.solvers.memetic.slabs.by_tails import ByTails
from fjsp.solvers.memetic.slabs.slabs import Allowance, Piece

FIRST_TRIES, SLABS_AT_ONCE = 4, 2  # the second holds under an evaluation budget, whatever the workers
VARIED_TRIES = 12  # in a plant with assemblies or workers, whose starts differ more
BOLD = 0.3  # of a careful repair's budget, in which starts shift for free. The rest brings them back
GUIDE, LUCK = 2.2, 1.0  # while tardiness is annealed. With less luck, moves that would win a night are dropped unmade
SLAB_MOVES_A_SECOND = 1e5  # a first guess
_QUICK_DISPATCH = 5e6  # operations × jobs


class Sweep(Search):
    def run(self, threads: Executor) -> None:
        tasks = self.problem.tasks
        is_slow = self.breeder.suits_tabu and len(tasks.job) * len(tasks.job_ready) >= _QUICK_DISPATCH
        shop = self.problem.backlog.shop
        is_varied = (shop.has_assemblies or shop.workers) and not self.breeder.suits_tabu
        tries = VARIED_TRIES if is_varied else FIRST_TRIES
        for member in threads.map(self.breeder.quick_start, self.rng.spawn(2 if is_slow else tries)):
            self._note(member)
        if self.breeder.suits_tabu:
            self._by_tails(threads)
        else:
            self._by_prices(threads)

    def _by_tails(self, threads: Executor) -> None:
        aims, prices, start = self.breeder.aims, self.problem.prices, self.best
        settles = self.problem.objective.movable and not prices.shift
        if prices.shift:
            start = self._stage(threads, aims.cost(prices._replace(shift=0.0)), start, BOLD, is_logged=False)
        self._stage(threads, aims.cost(), start, 1 - SETTLING if settles else 1.0)
        if settles and self._may_settle:
            self._stage(threads, aims.ties_alone(aims.ties(self.best.makespan)), self.best, 1.0, is_logged=False)

    def _by_prices(self, threads: Executor) -> None:
        aims = self.breeder.aims
        if self.best.late > 0:
            self._stage(threads, aims.tardiness(GUIDE, LUCK), self.best, 1 - SETTLING)
        if not self.is_good_enough:
            self._stage(threads, aims.cost_and_ties(aims.ties(self.best.makespan)), self.best, 1.0)

    def _stage(self, threads: Executor, aim: Aim, start: Member, until: float, is_logged: bool = True) -> Member:
        """Improve a solution by rounds until that share of the budget is spent, and return it."""
        slabs = (ByTails if self.breeder.suits_tabu else ByPrices)(self.breeder, aim, start)
        begun = self.seconds, self.moves, self.progress
        try:
            while self.progress < until and not slabs.is_done:
                errands = slabs.round(self._allowance(*begun, until), self.rng)
                pieces = self._by_deadline([threads.submit(each, self.rng.spawn(1)[0]) for each in errands])
                slabs.take(pieces)
                self.moves += sum(max(1, piece.moves) for piece in pieces)
                if is_logged and slabs.best.cost < self.history[-1].cost - 1e-11:
                    self.history.append(Improvement(self.moves, self.seconds, round(slabs.best.cost, 11)))
        finally:
            self._note(member := slabs.member())
        return member

    def _allowance(self, seconds: float, moves: int, progress: float, until: float) -> Allowance:
        """Given where the stage began."""
        budget, cooled = self.budget, min(1.0, (self.progress - progress) / max(1e-9, until - progress))
        if total := budget.evaluations:
            return Allowance(SLABS_AT_ONCE, self.moves / total, cooled, total, until * total - self.moves)
        speed = (self.moves - moves) / max(1e-9, self.seconds - seconds) or SLAB_MOVES_A_SECOND * budget.workers
        expected = speed * (budget.seconds or 0)
        return Allowance(budget.workers, self.progress, cooled, expected, (until - self.progress) * expected)

    def _by_deadline(self, futures: list[Future[Piece]]) -> list[Piece]:
        while wait(futures, POLL_SECONDS).not_done:
            self.breeder.alarm.stop[0] = self.seconds > (self.budget.seconds or np.inf)
        return [future.result() for future in futures]
