"""Slabs in a shop that suits the tabu search. The work after a slab gives it tails, so its makespan is the whole's.

A slab's result stays only if the whole is no worse for it.
"""

from functools import partial

import numpy as np
from numpy.random import Generator

from fjsp.model.arrays import NONE, Ints, Prices
from fjsp.model.plant import Plant
from fjsp.solvers.core.chance import between, log_uniform
from fjsp.solvers.core.delays import delayed
from fjsp.solvers.core.orders import in_order
from fjsp.solvers.core.price import figures_of
from fjsp.solvers.core.timing import Sequencing, solution_of
from fjsp.solvers.memetic.annealing.anneal import PROPOSALS_PER_MOVE, anneal, empty_desk
from fjsp.solvers.memetic.breeder import COST_COLD, HEAT_AFTER_TABU
from fjsp.solvers.memetic.slabs.cut import Slab
from fjsp.solvers.memetic.slabs.slabs import Allowance, Errand, Piece, Slabs, State, places, varied
from fjsp.solvers.memetic.slabs.tails import slab_bound, tails_of, with_tails
from fjsp.solvers.memetic.tabu.search import Tenure, tabu_search

# Each pair is for the start of the budget and for its end.
DEPTH = (12.0, 18.0)  # a slab's operations for each machine
EFFORT = (0.35, 1.0)  # a slab's moves for each operation, in the square root of all that the budget has for each
TENURE = Tenure(10.0, 0.2)  # a slab's critical path is short, so its length says less
# Where change has a price, slabs are thin and brief, and many lie where the plan was hit.
CAREFUL_DEPTH, CAREFUL_EFFORT, NEAR_SHARE = (2.0, 20.0), (0.01, 0.3), 0.3
CAREFUL_HEAT = (0.02, 0.5)
REJOIN = 0.5  # the share of them that go back to the old order, and search from there until the makespan is matched
NEAR_FIRST = 0.1  # of any repair's budget, in which ever fewer slabs lie there


class ByTails(Slabs):
    def _state(self, option: Ints, order: Ints, not_before: Ints | int) -> State:
        """Work that waits for its old start is left to wait, and other work makes room for a slab."""
        prices, solution = self.aim.prices, solution_of(self.plant, option, order)
        early = solution.timing.nodes
        nodes = early if prices.is_makespan_alone else delayed(self.plant, prices, solution).nodes
        return State(solution, nodes if prices.shift else early, 0.0, figures_of(self.plant, prices, nodes).cost)

    def _accepts(self, new: State) -> bool:
        return new.cost <= self.now.cost + 1e-15

    def round(self, allowance: Allowance, rng: Generator) -> list[Errand]:
        count, is_careful = len(self.order), self.aim.prices.shift > 0
        depth, effort = varied(between(DEPTH, allowance.progress), rng), between(EFFORT, allowance.progress)
        if is_careful:
            depth, effort = log_uniform(CAREFUL_DEPTH, rng), log_uniform(CAREFUL_EFFORT, rng)
        operations = self.plant.operations
        strands = np.count_nonzero(operations["first_predecessor"] == operations["stop_predecessor"])
        queues = max(1.0, 0.8 * int(strands) / len(self.plant.machines))  # where long, work must travel far
        size, slabs = self._shape(depth * queues, allowance)
        near = max(NEAR_SHARE if is_careful else 0.0, 1 - allowance.progress / NEAR_FIRST)
        is_near = self.breeder.problem.objective.movable and rng.random() < near
        lows = places(min(count, int(size * slabs * rng.uniform(1, 2))) if is_near else count, size, slabs, rng)
        tails, makespan = tails_of(self.plant, self.now)
        lateness = rng.random()
        keys = (1 - lateness) * self.now.nodes["start"][:-1] - lateness * tails[:-1]  # between start and latest start
        self.order = _zoned(self.now.solution.graph.order, keys, lows, size)
        moves = max(1, int(min(size * effort / queues * (allowance.total / count) ** 0.5, allowance.left / slabs)))
        return [partial(self._search, self.now, self.order, tails, makespan, low, size, moves) for low in lows]

    def _search(
        self, now: State, order: Ints, tails: Ints, makespan: int, low: int, size: int, moves: int, rng: Generator
    ) -> Piece:
        breeder, aim = self.breeder, self.aim
        slab = with_tails(self.plant, now, order, tails, low, low + size)
        plant, stays_on = slab.plant, slab.plant.machines["tail"] > 0
        prices = slab.prices(aim.prices, stays_on)
        prices = prices._replace(makespan=prices.makespan + float(aim.prices.idle @ stays_on))  # all that idles longer
        bias = breeder.work_bias(rng)[slab.options] + prices.option / (prices.makespan or 1e-12)
        skips_tabu = aim.is_settling or (prices.shift and rng.random() < 0.5)
        share = 0.0 if skips_tabu else breeder.tabu_share(rng)
        best, bound = Sequencing(slab.option, slab.order), max(slab_bound(plant), breeder.problem.bound)
        if prices.shift and rng.random() < REJOIN:
            best, share, bound = _old_sequencing(slab, rng), 0.5, max(bound, makespan)
        best, made = tabu_search(plant, prices, best, bias, int(share * moves), bound, breeder.alarm.stop, rng, TENURE)
        if not aim.prices.is_makespan_alone:
            best, more = self._annealed(plant, prices, best, moves - made, rng)
            made += more
        return Piece(low, slab.ops[best.order], slab.options[best.option[best.order]], made)

    def _annealed(
        self, plant: Plant, prices: Prices, start: Sequencing, moves: int, rng: Generator
    ) -> tuple[Sequencing, int]:
        aim, desk = self.aim, empty_desk(plant)
        hot = log_uniform(CAREFUL_HEAT if prices.shift else HEAT_AFTER_TABU, rng) * aim.unit
        course = self.breeder.courses.for_cost(
            aim._replace(prices=prices), moves, hot, min(hot, COST_COLD * aim.unit), rng
        )
        stop = self.breeder.alarm.stop
        made = anneal(plant, prices, aim.lateness, *solution_of(plant, *start), desk, course, stop, rng)
        return Sequencing(desk.best.option, desk.best.order), made // PROPOSALS_PER_MOVE


def _old_sequencing(slab: Slab, rng: Generator) -> Sequencing:
    """The old order. None or all of the operations go back to their old machines."""
    old = slab.plant.old_options
    option = np.where(old != NONE, old, slab.option) if rng.random() < 0.5 else slab.option
    return Sequencing(option, in_order(slab.plant, slab.plant.operations["old_start"]))


def _zoned(order: Ints, keys: np.ndarray, lows: list[int], size: int) -> Ints:
    """The order, with the operations that have those ranks by key brought together. It stays topological."""
    edges = sorted({edge for low in lows for edge in (low, low + size) if edge < len(order)})
    zones = np.searchsorted(np.partition(keys, edges)[edges], keys[order], side="right").astype(np.uint16)
    return order[np.argsort(zones, kind="stable")]
