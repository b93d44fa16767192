"""One solution, improved a round of slabs at a time. A slab's result stays only if the whole is no worse for it."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fjsp.model.problem import Timetable
from fjsp.model.tasks import NONE, Ints, Tasks, old_options
from fjsp.solvers.memetic.anneal import anneal
from fjsp.solvers.memetic.breeder import COLD, HEAT, Breeder, log_uniform
from fjsp.solvers.memetic.graph import Graph, empty_graph, load
from fjsp.solvers.memetic.pool import Member
from fjsp.solvers.memetic.slabs.cut import cut, slab_prices
from fjsp.solvers.memetic.tabu import tabu_search
from fjsp.solvers.memetic.timing import near_starts
from fjsp.solvers.paper.decoder import price
from fjsp.solvers.plant.lanes import in_order

# Each pair is for the start of the budget and for its end.
DEPTH = (12.0, 18.0)  # a slab's operations for each machine
EFFORT = (0.35, 1.0)  # a slab's moves for each operation, in the square root of all that the budget has for each
SIZES = (100, 3_000)
SPREAD = 1.5  # the factor by which a slab's size varies
TENURE = (10.0, 0.2)  # a slab's critical path is short, so its length says less
# Where change has a price, slabs are thin and brief, and many lie where the plan was hit.
CAREFUL_DEPTH, CAREFUL_EFFORT, NEAR_SHARE = (2.0, 20.0), (0.01, 0.3), 0.3
CAREFUL_HEAT = (0.02, 0.5)
REJOIN = 0.5  # the share of them that go back to the old order, and search from there until the makespan is matched
NEAR_FIRST = 0.1  # of any repair's budget, in which ever fewer slabs lie there


class Piece(NamedTuple):
    """What a slab's search found."""

    low: int  # where it stands in the round's order
    order: Ints
    option: Ints  # in that order
    moves: int
    wait: Ints | int = 0  # in a plant: the time that each operation waits for


Job = Callable[[Generator], Piece]


class Slabs:
    def __init__(self, breeder: Breeder, start: Member) -> None:
        self.breeder, self.tasks, self.prices = breeder, breeder.tasks, breeder.prices
        self.graph, self._spare = breeder.graph(start.timetable), empty_graph(breeder.tasks)
        self.cost, self._ends = self._measure(self.graph)
        self._order, self._is_repair = self.graph.order.copy(), bool((self.tasks.old_machine != NONE).any())

    @property
    def is_done(self) -> bool:
        return self.cost <= 1e-11

    def _measure(self, g: Graph) -> tuple[float, Ints]:
        """The cost, and the ends that a slab must wait for. Work that waits for its old start is left to wait."""
        tasks, prices = self.tasks, self.prices
        if prices.is_makespan_alone:
            return prices.constant + prices.makespan * max(tasks.floor, int(g.end.max())), g.end
        starts = near_starts(tasks, prices, g)
        cost, _ = price(tasks, prices, Timetable(g.option[:-1], starts))
        return cost, starts + g.time[:-1] if prices.shift else g.end

    def round(self, most: int, progress: float, total: float, left: float, rng: Generator) -> list[Job]:
        """Up to `most` slabs that share no operation. The budget has `total` moves, of which `left` are unspent."""
        g, count = self.graph, len(self.tasks.job)
        depth, effort = (low * (high / low) ** progress for low, high in (DEPTH, EFFORT))
        depth, reach = depth * SPREAD ** rng.uniform(-1, 1), count
        if self.prices.shift:
            depth, effort = log_uniform(CAREFUL_DEPTH, rng), log_uniform(CAREFUL_EFFORT, rng)
        queues = max(1.0, 0.8 * len(self.tasks.job_ready) / len(g.first))  # where they are long, work must travel far
        depth, effort = depth * queues, effort / queues
        size = max(1, min(int(np.clip(depth * len(g.first), *SIZES)), count // min(most, 2)))
        slabs = max(1, min(most, count // size, int(left)))
        if self._is_repair and rng.random() < max(NEAR_SHARE * bool(self.prices.shift), 1 - progress / NEAR_FIRST):
            reach = min(count, int(size * slabs * rng.uniform(1, 2)))
        lows, lateness = places(reach, size, slabs, rng), rng.random()
        starts = (self._ends[:count] - g.time[:count])[g.order]
        keys = (1 - lateness) * starts - lateness * g.tail[g.order]  # between each start and the latest possible
        self._order = _zoned(g.order, keys, lows, size)
        moves = max(1, int(min(size * effort * (total / count) ** 0.5, left / slabs)))
        return [partial(self._search, self._order, low, size, moves) for low in lows]

    def _search(self, order: Ints, low: int, size: int, moves: int, rng: Generator) -> Piece:
        breeder, slab = self.breeder, cut(self.tasks, self.graph, self._ends, order, low, low + size)
        tasks, g, prices = slab.tasks, slab.graph, slab_prices(self.prices, slab)
        bias = breeder.work[slab.options] * rng.uniform(*breeder.tabu_bias) + prices.option / (prices.makespan or 1e-12)
        share = breeder.tabu_share(rng) * (not prices.shift or rng.random() < 0.5) * (not breeder.is_settling)
        bound = max(slab.bound, breeder.bound)
        if prices.shift and rng.random() < REJOIN:
            share, bound = 0.5, max(bound, int((g.end + g.rest).max()))
            load(tasks, g, _some_back(tasks, g.option[:-1], rng), in_order(tasks, tasks.old_start))
        made = tabu_search(tasks, prices, g, bias, int(share * moves), bound, breeder.stop, rng, TENURE)
        if not self.prices.is_makespan_alone:
            hot = log_uniform(CAREFUL_HEAT if prices.shift else HEAT, rng) * breeder.typical_cost
            made += anneal(
                tasks, prices, g, moves - made, hot, min(hot, COLD * breeder.typical_cost), breeder.stop, rng
            )
        return Piece(low, slab.ops[g.order], slab.options[g.option[g.order]], made)

    def take(self, piece: Piece) -> None:
        order, option = self._order.copy(), self.graph.option.copy()
        order[piece.low : piece.low + len(piece.order)], option[piece.order] = piece.order, piece.option
        load(self.tasks, self._spare, option, order)
        cost, ends = self._measure(self._spare)
        if cost <= self.cost + 1e-15:
            self.graph, self._spare, self._order, self.cost, self._ends = self._spare, self.graph, order, cost, ends

    def member(self) -> Member:
        return self.breeder.timed(self.graph)


def _some_back(tasks: Tasks, option: Ints, rng: Generator) -> Ints:
    """None or all of the operations go back to their old machines."""
    old = old_options(tasks)
    return np.where((old != NONE) & (rng.random() < 0.5), old, option)


def places(count: int, size: int, slabs: int, rng: Generator) -> list[int]:
    """Where the slabs begin, evenly apart. One that would stick out is moved in, so the ends get their full share."""
    stride, turns = (count + 0.5 * size) / slabs, np.arange(slabs)
    lows = (rng.random() + turns) * stride - 0.75 * size
    return (np.clip(lows - turns * size, 0, count - slabs * size).astype(int) + turns * size).tolist()


def _zoned(order: Ints, keys: np.ndarray, lows: list[int], size: int) -> Ints:
    """The order, with the operations that have those ranks by key brought together. It stays topological."""
    edges = sorted({edge for low in lows for edge in (low, low + size) if edge < len(order)})
    zones = np.searchsorted(np.partition(keys, edges)[edges], keys, side="right").astype(np.uint16)
    return order[np.argsort(zones, kind="stable")]
