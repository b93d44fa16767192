"""Whole searches for single points of a front. They share a budget, and each goes on from a point that is known."""

from dataclasses import replace

from fjsp.model.problem import Problem
from fjsp.solvers.core.orders import soonest_of
from fjsp.solvers.fronts.archive import Archive, Point
from fjsp.solvers.fronts.trades import ChangesAndGain, TimeAndEnergy
from fjsp.solvers.memetic.members import Judge
from fjsp.solvers.purse import Purse
from fjsp.solvers.rules.right_shift import shifted


class Ends:
    def __init__(self, trade: TimeAndEnergy | ChangesAndGain, purse: Purse) -> None:
        self.trade, self.purse = trade, purse
        self.archive = Archive(trade.point(old := shifted(trade.problem)))
        closed_up = Judge(trade.problem).with_best_starts(soonest_of(trade.problem.plant, old))
        self.archive.add(trade.point(closed_up.timetable))

    def search(self, problem: Problem, start: Point | None, share: float) -> bool:
        """With that share of what is left of the budget. Returns whether its result is proven."""
        problem = replace(problem, old_timetable=start.timetable) if start else problem
        result = self.purse.spend(share, replace(problem, on_steps=True))
        self.archive.add(self.trade.point(problem.timetable(result.schedule)))
        return bool(result.optimal)
