"""What one of `memetic`'s threads does for a front: it draws a bound, and improves a point near it."""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fjsp.model.arrays import Timetable
from fjsp.model.problem import Problem
from fjsp.solvers.core.chance import between, log_uniform
from fjsp.solvers.core.orders import soonest_of
from fjsp.solvers.core.timing import Solution, solution_of
from fjsp.solvers.fronts.archive import Archive, Point
from fjsp.solvers.fronts.trades import ChangesAndGain, TimeAndEnergy
from fjsp.solvers.memetic.annealing.anneal import PROPOSALS_PER_MOVE, anneal, empty_desk
from fjsp.solvers.memetic.annealing.cooling import Alarm, cool
from fjsp.solvers.memetic.annealing.reordering import Calm
from fjsp.solvers.memetic.annealing.trial import DELAYED
from fjsp.solvers.memetic.breeder import COST_COLD, Breeder
from fjsp.solvers.memetic.members import Judge, Member

PENALTY = (1.2, 8.0)  # for a step past the bound, in what a step saves there
FROM_BEYOND, BLENDED, FRESH = 0.4, 0.4, 0.05  # the shares of other starts than the best point within the bound
MATES, SWAPPED = 3, 0.3  # how many are drawn, and the share of errands that start from the mate
WITH_TABU = 0.5  # of the errands in a shop that suits it
THOROUGH = 0.7  # of the others in a small shop. They let machines stop later, which pays within a loose bound
HEAT, CALM_HEAT = (0.04, 0.5), (0.02, 0.6)  # in the unit of the aim
PER_CHANGE = (0.03, 1.5)  # in what a change saves near the bound
HOME = (0.1, 0.5)  # the share of moves that go back to the old plan
LATER_ENDS = 2  # at which an errand's work lists are tried too, as waiting may save idle energy
_JUDGES = 64
_STRETCHES = 4  # of an errand, each of which offers its best


class Found(NamedTuple):
    points: list[Point]
    moves: int


Errand = Callable[[int, Generator], Found]


def _bound(archive: Archive, least: int, rng: Generator) -> int:
    """At a point, just short of one, or anywhere up to a little past the last."""
    points, chance = archive.points, rng.random()
    if chance < 0.6:
        return max(least, points[rng.integers(len(points))].bounded - int(chance < 0.35))
    low, high = points[0].bounded, points[-1].bounded
    return max(least, int(rng.integers(low - 1, high + 3 + (high - low) // 5)))


def _start(archive: Archive, bound: int, rng: Generator) -> Timetable:
    place = archive.place_of(bound) + int(rng.random() < FROM_BEYOND) * int(rng.geometric(0.6))
    return archive.points[min(place, len(archive.points) - 1)].timetable


def _mate(archive: Archive, bound: int, rng: Generator) -> Timetable:
    """Of a few recent points, the nearest to the bound."""
    drawn = (archive.recent[at] for at in rng.integers(len(archive.recent), size=MATES))
    return min(drawn, key=lambda point: abs(point.bounded - bound)).timetable


class EnergyErrands:
    def __init__(self, trade: TimeAndEnergy, alarm: Alarm) -> None:
        self.trade, self.alarm = trade, alarm
        self._unbounded = Breeder(trade.within(trade.least, per_step=1e-9))
        self._judge = lru_cache(_JUDGES)(lambda bound: Judge(trade.within(bound)))
        self._idles = bool(self._unbounded.prices.idle.any())
        energies = self._unbounded.prices.option * trade.energy_range
        self._typical = float(energies.mean()) / self._unbounded.aims.time or 1.0  # the energy of a step of work

    def next(self, archive: Archive, rng: Generator) -> Errand:
        bound = _bound(archive, self.trade.least, rng)
        per_step = max(archive.slope(bound), archive.lure(bound), 0.3 * self._typical) * log_uniform(PENALTY, rng)
        starts = _start(archive, bound, rng), _mate(archive, bound, rng)
        return partial(self._search, self.trade.within(bound, per_step), *starts)

    def _search(self, problem: Problem, start: Timetable, other: Timetable, moves: int, rng: Generator) -> Found:
        breeder, chance = Breeder(problem, self._unbounded.starts, self.alarm), rng.random()
        if rng.random() < SWAPPED:
            start, other = other, start
        if chance < FRESH:
            member, made = breeder.fresh(moves, rng)
        else:
            start = breeder.starts.between(start, other, rng) if chance < FRESH + BLENDED else start
            by_annealing = breeder.suits_tabu and rng.random() >= WITH_TABU
            improve = partial(self._annealed, breeder) if by_annealing else breeder.improve
            member, made = improve(start, moves, rng)
        solution = soonest_of(problem.plant, member.timetable)
        points = [self._ending_by(self.trade.least, solution)]
        for wait in rng.geometric(0.35, LATER_ENDS * self._idles).tolist():
            points.append(self._ending_by(points[-1].bounded + wait, solution))
        return Found([self.trade.point(member.timetable), *points], made)

    def _annealed(self, breeder: Breeder, start: Timetable, moves: int, rng: Generator) -> tuple[Member, int]:
        aim, solution = breeder.aims.cost(), soonest_of(breeder.plant, start)
        course = breeder.courses.for_cost(aim, moves, log_uniform(HEAT, rng) * aim.unit, COST_COLD * aim.unit, rng)
        if breeder.courses.is_small and aim.prices.idle.any() and rng.random() < THOROUGH:
            course = course._replace(pricing=DELAYED, is_thorough=True)
        return cool(breeder.judge, solution, aim, course, self.alarm, rng)

    def _ending_by(self, bound: int, solution: Solution) -> Point:
        """The same work lists, with the best starts within the bound, or else with no delay to their end."""
        return self.trade.point(self._judge(bound).with_best_starts(solution).timetable)


class CalmErrands:
    def __init__(self, trade: ChangesAndGain, alarm: Alarm) -> None:
        self.trade, self.breeder = trade, Breeder(trade.problem, alarm=alarm)
        aims = self.breeder.aims
        aim = aims.tardiness(guide=0.0, luck=0.5) if trade.is_dated else aims.cost()
        self._aim = aim._replace(lateness=aim.lateness._replace(comes_first=False), unit=aim.unit or 1.0)

    def next(self, archive: Archive, rng: Generator) -> Errand:
        bound = _bound(archive, self.trade.least, rng)
        slope = max(archive.slope(bound), 0.05 * self._aim.unit)
        each = slope * log_uniform(PER_CHANGE, rng)
        beyond = max(slope, archive.lure(bound)) * log_uniform(PENALTY, rng)
        return partial(self._search, _start(archive, bound, rng), Calm(each, bound, beyond))

    def _search(self, start: Timetable, calm: Calm, moves: int, rng: Generator) -> Found:
        breeder, aim, plant = self.breeder, self._aim, self.breeder.plant
        hot = log_uniform(CALM_HEAT, rng) * math.sqrt(aim.unit * max(aim.unit, calm.each))
        course = breeder.courses.for_cost(aim, moves, hot, min(hot, COST_COLD * aim.unit), rng)
        mix = course.mix._replace(home=rng.uniform(*HOME), drag=0.3 * rng.random())
        course = course._replace(calm=calm, hope=course.hope + calm.each + calm.beyond, mix=mix)
        solution, desk = soonest_of(plant, start), empty_desk(plant)
        points, made = [], 0
        for share in range(_STRETCHES):
            heats = between((course.hot, course.cold), np.array([share, share + 1]) / _STRETCHES).tolist()
            part = course._replace(proposals=course.proposals // _STRETCHES + 1, hot=heats[0], cold=heats[1])
            made += anneal(plant, aim.prices, aim.lateness, *solution, desk, part, breeder.alarm.stop, rng)
            best = solution_of(plant, desk.best.option, desk.best.order, desk.best.not_before)
            points.append(self.trade.point(breeder.judge.with_best_starts(best, desk.best.loose).timetable))
        return Found(points, min(moves, made // PROPOSALS_PER_MOVE))
