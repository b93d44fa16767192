"""How to anneal for an aim in a given shop. Temperatures count in the unit of the aim.

Where no single value of a setting measured best across shops, each course draws its own from a range.
"""

from typing import NamedTuple

from numpy.random import Generator

from fjsp.model.arrays import Prices
from fjsp.model.problem import Problem
from fjsp.solvers.core.chance import log_uniform
from fjsp.solvers.core.moves import Mix
from fjsp.solvers.memetic.aims import Aim, Aims
from fjsp.solvers.memetic.annealing.anneal import PROPOSALS_PER_MOVE, Course
from fjsp.solvers.memetic.annealing.trial import AS_TIMED, DELAYED, SWITCHED_ON_LATE

Range = tuple[float, float]
SMALL = 40  # operations up to which a plant's cost is annealed thoroughly
COLDER_FROM = 300  # operations. In a larger plant, some part is always out of place at the usual last heat
HOME = 0.3  # the share of moves that go back to the old plan, where a shift has a price
MIX = Mix(elsewhere=0.35, trade=0.4)


class ForTardiness(NamedTuple):
    fresh_heat: Range
    child_heat: Range
    cold: float
    guide: float  # the price of a machine's time, in that of a typical late order's
    luck: float  # what a move may gain unforeseen
    on_path: Range
    mix: Mix
    ramp: float  # in a typical operation's time


ALWAYS_OPEN = ForTardiness((1.5, 5.0), (0.6, 1.5), cold=0.3, guide=1.2, luck=0.3, on_path=(0.3, 0.8), mix=MIX, ramp=0.0)
WITH_HOURS = ForTardiness(
    (2.0, 5.0), (1.0, 2.2), cold=0.4, guide=0.6, luck=0.5, on_path=(0.6, 0.95), mix=Mix(0.35, 0.6, drag=0.8), ramp=4.0
)


class ForCost(NamedTuple):
    on_path: Range
    mix: Mix
    hope: float  # a share of the aim's


ON_ITS_OWN = ForCost(on_path=(0.2, 0.6), mix=MIX, hope=1.0)
AFTER_TABU = ForCost(on_path=(0.0, 0.2), mix=Mix(elsewhere=0.65, trade=0.1), hope=0.4)  # the paths are short already
ON_PATH_ALONE = 0.8  # where nothing off a critical path has a price


def with_homing(mix: Mix, prices: Prices) -> Mix:
    return mix._replace(home=HOME) if prices.shift else mix


class Courses:
    def __init__(self, problem: Problem, aims: Aims, prunes: bool = False) -> None:
        self._aims, self._size = aims, problem.size
        self._follows_tabu = problem.backlog.has_only_lags
        self._late = WITH_HOURS if len(problem.plant.spans) else ALWAYS_OPEN
        self._prunes = prunes
        self.is_small = self._size <= SMALL

    def for_tardiness(self, moves: int, is_fresh: bool, rng: Generator) -> tuple[Aim, Course]:
        style = self._late
        aim = self._aims.tardiness(style.guide, style.luck)
        course = Course(
            proposals=PROPOSALS_PER_MOVE * moves,
            hot=log_uniform(style.fresh_heat if is_fresh else style.child_heat, rng) * aim.unit,
            cold=style.cold * min(max(COLDER_FROM / self._size, 0.2), 1.0) * aim.unit,
            hope=aim.hope,
            on_path=rng.uniform(*style.on_path),
            mix=style.mix,
            per_setup=aim.per_time,
            ramp=style.ramp * self._aims.time,
            until_on_time=True,
        )
        return aim, course

    def for_cost(self, aim: Aim, moves: int, hot: float, cold: float, rng: Generator) -> Course:
        style, prices = AFTER_TABU if self._follows_tabu else ON_ITS_OWN, aim.prices
        pricing = self._pricing(prices)
        return Course(
            proposals=PROPOSALS_PER_MOVE * moves,
            hot=max(hot, cold),
            cold=cold,
            hope=style.hope * aim.hope,
            on_path=rng.uniform(*style.on_path) if prices.options_count or prices.shift else ON_PATH_ALONE,
            mix=with_homing(style.mix, prices),
            pricing=pricing,
            is_thorough=pricing != AS_TIMED and not self._follows_tabu,
            prunes=self._prunes,
        )

    def _pricing(self, prices: Prices) -> int:
        """Delays take a pass over all operations. Opening hours make that slow, so a large plant goes without."""
        if not (prices.idling_counts or prices.shift) or not (self._follows_tabu or self.is_small):
            return AS_TIMED
        return SWITCHED_ON_LATE if self._follows_tabu and not prices.shift else DELAYED
