"""What one of `memetic`'s threads does for a front: it draws a bound, and improves a point near it."""

import math
from collections.abc import Callable
from copy import copy
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fjsp.model.arrays import Timetable
from fjsp.solvers.core.chance import between, log_uniform
from fjsp.solvers.core.orders import soonest_of
from fjsp.solvers.core.timing import solution_of
from fjsp.solvers.fronts.archive import Archive, Point
from fjsp.solvers.fronts.trades import ChangesAndGain, TimeAndEnergy
from fjsp.solvers.memetic.annealing.anneal import PROPOSALS_PER_MOVE, anneal, empty_desk
from fjsp.solvers.memetic.annealing.cooling import Alarm, cool
from fjsp.solvers.memetic.annealing.reordering import Calm
from fjsp.solvers.memetic.annealing.trial import DELAYED
from fjsp.solvers.memetic.breeder import COST_COLD, Breeder
from fjsp.solvers.memetic.members import Judge, Member

TIGHTNESS = 1.3  # above 1, tight bounds are drawn more often. Their points are the hardest to find
PENALTY, CALM_PENALTY = (0.8, 4.0), (1.2, 8.0)  # for a step past the bound, in what a step saves there
FROM_BEYOND, BLENDED, FRESH = 0.4, 0.4, 0.05  # the shares of other starts than the best point within the bound
MATES, SWAPPED = 3, 0.3  # how many are drawn, and the share of errands that start from the mate
SETTLED = 0.8  # of the errands in a larger plant. The others there lower the tardiness first, and seldom get further
WITH_TABU = 0.3  # of the errands in a shop that suits it
THOROUGH = 0.9  # of the others in a small shop. They let machines stop later, which pays within a loose bound
HEAT, CALM_HEAT = (0.04, 0.5), (0.02, 0.6)  # in the unit of the aim
PER_CHANGE = (0.03, 1.5)  # in what a change saves near the bound
FEW = 0.5  # the share of errands whose bound on changes is drawn in proportion, so that 3 is as likely as 30
HOME = (0.1, 0.5)  # the share of moves that go back to the old plan
MOVES_FOR_A_CHANGE, LEAST_CHANGES = 40, 25  # in a large shop, a few changes need no long search
LATER_ENDS = 2  # at which an errand's work lists are tried too
_KEPT = 128  # breeders and judges, each for one bound. Making them would take a tenth of a short errand
_STRETCHES = 4  # of an errand, each of which offers its best


class Found(NamedTuple):
    points: list[Point]
    moves: int


Errand = Callable[[int, Generator], Found]
_Search = Callable[[int, Generator], tuple[Member, int]]


def _bound(archive: Archive, least: int, rng: Generator) -> int:
    """At a point, just short of one, or anywhere up to a little past the last."""
    points, chance, share = archive.points, rng.random(), rng.random() ** TIGHTNESS
    if chance < 0.6:
        return max(least, points[int(share * len(points))].bounded - int(chance < 0.35))
    low, high = points[0].bounded, points[-1].bounded
    return max(least, low - 1 + int(share * (4 + 1.2 * (high - low))))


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
        self._breeder = lru_cache(_KEPT)(self._new_breeder)
        self._judge = lru_cache(_KEPT)(lambda bound: Judge(trade.within(bound)))
        self._idles = bool(self._unbounded.prices.idle.any())
        energies = self._unbounded.prices.option * trade.energy_range
        self._typical = float(energies.mean()) / self._unbounded.aims.time or 1.0  # the energy of a step of work

    def next(self, archive: Archive, rng: Generator) -> Errand:
        bound = _bound(archive, self.trade.least, rng)
        per_step = max(archive.slope(bound), archive.lure(bound), 0.3 * self._typical) * log_uniform(PENALTY, rng)
        breeder = self._breeder(bound, 2.0 ** round(math.log2(per_step)))
        if not (breeder.suits_tabu or breeder.courses.is_small) and rng.random() < SETTLED:
            search = partial(self._settled, breeder, archive.within(bound).timetable)
        else:
            search = partial(self._bred, breeder, _start(archive, bound, rng), _mate(archive, bound, rng))
        return partial(self._errand, search, copy(archive))  # as it stands now, whenever the thread gets to it

    def _new_breeder(self, bound: int, per_step: float) -> Breeder:
        """Within the bound the makespan is free, so a move can save no more than the idling."""
        return Breeder(self.trade.within(bound, per_step), self._unbounded.starts, self.alarm, prunes=True)

    def _errand(self, search: _Search, known: Archive, moves: int, rng: Generator) -> Found:
        member, made = search(moves, rng)
        return Found([self.trade.point(member.timetable), *self._at_other_ends(member.timetable, known, rng)], made)

    def _settled(self, breeder: Breeder, start: Timetable, moves: int, rng: Generator) -> tuple[Member, int]:
        return breeder.settle(breeder.judge.as_it_is(start), moves, rng)

    def _bred(
        self, breeder: Breeder, start: Timetable, other: Timetable, moves: int, rng: Generator
    ) -> tuple[Member, int]:
        if (chance := rng.random()) < FRESH:
            return breeder.fresh(moves, rng)
        if rng.random() < SWAPPED:
            start, other = other, start
        if chance < FRESH + BLENDED:
            start = breeder.starts.between(start, other, rng)
        if breeder.suits_tabu and rng.random() >= WITH_TABU:
            return self._annealed(breeder, start, moves, rng)
        return breeder.improve(start, moves, rng)

    def _at_other_ends(self, table: Timetable, known: Archive, rng: Generator) -> list[Point]:
        """The same work lists at their soonest end, and at later ones, as waiting may save idle energy."""
        solution = soonest_of(self.trade.problem.plant, table)
        soonest, least = self.trade.point(solution.timetable), self.trade.without_idling(table)
        ends = soonest.bounded + np.cumsum([0, *rng.geometric(0.35, LATER_ENDS * self._idles)])
        hopeful = (end for end in ends.tolist() if known.lacks(soonest.late, end, least))
        return [self.trade.point(self._judge(end).with_best_starts(solution).timetable) for end in hopeful]

    def _annealed(self, breeder: Breeder, start: Timetable, moves: int, rng: Generator) -> tuple[Member, int]:
        aim, solution = breeder.aims.cost(), soonest_of(breeder.plant, start)
        course = breeder.courses.for_cost(aim, moves, log_uniform(HEAT, rng) * aim.unit, COST_COLD * aim.unit, rng)
        if breeder.courses.is_small and aim.prices.idle.any() and rng.random() < THOROUGH:
            course = course._replace(pricing=DELAYED, is_thorough=True)
        return cool(breeder.judge, solution, aim, course, self.alarm, rng)


class CalmErrands:
    def __init__(self, trade: ChangesAndGain, alarm: Alarm) -> None:
        self.trade, self.breeder = trade, Breeder(trade.problem, alarm=alarm)
        aims = self.breeder.aims
        aim = aims.tardiness(guide=0.0, luck=0.5) if trade.is_dated else aims.cost()
        self._aim = aim._replace(lateness=aim.lateness._replace(comes_first=False), unit=aim.unit or 1.0)

    def next(self, archive: Archive, rng: Generator) -> Errand:
        bound = _bound(archive, self.trade.least, rng)
        if rng.random() < FEW:
            bound = self.trade.least + round(log_uniform((1, 1 + bound - self.trade.least), rng))
        slope = max(archive.slope(bound), 0.05 * self._aim.unit)
        each = slope * log_uniform(PER_CHANGE, rng)
        beyond = max(slope, archive.lure(bound)) * log_uniform(CALM_PENALTY, rng)
        return partial(self._search, _start(archive, bound, rng), Calm(each, bound, beyond))

    def _search(self, start: Timetable, calm: Calm, moves: int, rng: Generator) -> Found:
        breeder, aim, plant = self.breeder, self._aim, self.breeder.plant
        moves = min(moves, MOVES_FOR_A_CHANGE * (LEAST_CHANGES + calm.allowed))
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
