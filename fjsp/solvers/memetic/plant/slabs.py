"""A large plant: one annealing of one solution, carried on in a round of slabs at a time."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fjsp.model.problem import Lateness, Prices, Timetable
from fjsp.model.tasks import NONE, Floats, Ints
from fjsp.solvers.memetic.anneal import PROPOSALS_PER_MOVE
from fjsp.solvers.memetic.breeder import with_ties
from fjsp.solvers.memetic.graph import Graph, empty_graph, load
from fjsp.solvers.memetic.plant.anneal import Course, anneal, empty_notes
from fjsp.solvers.memetic.plant.breeder import PlantBreeder
from fjsp.solvers.memetic.plant.cut import Flows, cut_plant, spread_back
from fjsp.solvers.memetic.plant.times import Times, empty_times, time_all
from fjsp.solvers.memetic.pool import Member
from fjsp.solvers.memetic.slabs.search import SIZES, SPREAD, Job, Piece, places
from fjsp.solvers.plant.lanes import time_order
from fjsp.solvers.plant.pricing import standing

DEPTH, EFFORT = 26, 9  # a slab's operations for each machine, and its proposals for each operation
WAIT_BLUR, END_BLUR = 1.5, 4.0  # in a typical operation's time
ON_PATH = 0.6
LATE_HEAT, LATE_GUIDE, LATE_HOPE = (1.2, 0.05), 2.2, 0.25  # in the units of the breeder's
COST_HEAT, COST_GUIDE = (0.3, 0.01), 1.0  # in a typical operation's cost, and in the gates' mean pull


class Aim(NamedTuple):
    """What one stage lowers. `unit` is the cost that its temperatures count in."""

    prices: Prices
    per_late: float
    unit: float
    heat: tuple[float, float]
    per_time: float  # a price on machine time, which only guides the search
    hope: float


class State(NamedTuple):
    graph: Graph
    times: Times
    late: float
    cost: float


class PlantSlabs:
    """For tardiness alone while `for_tardiness`, and else for the cost. It cools over `span` of the budget."""

    def __init__(self, breeder: PlantBreeder, start: Member, for_tardiness: bool, span: tuple[float, float]) -> None:
        self.breeder, self.tasks, self.plant = breeder, breeder.tasks, breeder.plant
        self.for_tardiness, self.span, self.aim = for_tardiness, span, _aim(breeder, start, for_tardiness)
        wait = self.plant.pin if for_tardiness else breeder.waits(start.timetable)
        self._order = time_order(self.tasks, start.timetable)
        self.now = self.best = self._timed(start.timetable.option, self._order, wait)

    @property
    def cost(self) -> float:
        return self.best.cost

    @property
    def is_done(self) -> bool:
        return self.best.late <= 0 and (self.for_tardiness or self.best.cost <= 1e-11)

    def _timed(self, option: Ints, order: Ints, wait: Ints) -> State:
        g, t = empty_graph(self.tasks), empty_times(self.tasks)
        t.wait[:-1] = wait
        load(self.tasks, g, option, order)
        time_all(self.tasks, self.plant, g, t)
        return State(g, t, *standing(self.breeder.problem, Timetable(g.option[:-1], t.start[:-1]), g.end[:-1]))

    def _flows(self) -> Flows:
        (g, t, *_), aim, blur = self.now, self.aim, END_BLUR * self.breeder.time
        flows, ends = Flows(*np.zeros((2, len(g.end)))), g.end[:-1]
        if self.for_tardiness or not self.breeder.lateness.comes_first:
            flows.rate[:-1] = aim.per_late * self.plant.weight * (1 + np.tanh((ends - self.plant.due) / (2 * blur))) / 2
        lasts = g.queue[g.stop - 1]
        shares = np.exp((g.end[lasts] - ends.max()) / blur)
        flows.rate[lasts] += aim.prices.makespan * shares / shares.sum() + aim.prices.idle
        spread_back(self.tasks, self.plant, g, t, flows, WAIT_BLUR * self.breeder.time)
        return flows

    def round(self, most: int, progress: float, total: float, left: float, rng: Generator) -> list[Job]:
        (g, t, *_), count, (hot, cold) = self.now, len(self.tasks.job), self.aim.heat
        size = int(np.clip(DEPTH * len(g.first) * SPREAD ** rng.uniform(-1, 1), *SIZES))
        size = max(1, min(size, count // min(most, 2)))
        slabs = max(1, min(most, count // size, int(left)))
        self._order = g.order[np.argsort(t.start[g.order], kind="stable")]
        cooled = np.clip((progress - self.span[0]) / max(1e-9, self.span[1] - self.span[0]), 0, 1)
        proposals = max(1, int(min(EFFORT * size, PROPOSALS_PER_MOVE * left / slabs)))
        search = partial(self._search, self.now, self._flows(), self._order, size, proposals)
        return [partial(search, hot * (cold / hot) ** cooled, low) for low in places(count, size, slabs, rng)]

    def _search(
        self, now: State, flows: Flows, order: Ints, size: int, proposals: int, heat: float, low: int, rng: Generator
    ) -> Piece:
        aim, breeder, high = self.aim, self.breeder, low + size
        priced, floor = self.plant._replace(weight=aim.per_late * self.plant.weight), aim.unit / breeder.time
        if (self.plant.pin[order[high:]] != NONE).any():
            floor *= 100
        if breeder.lateness.comes_first and not self.for_tardiness:
            floor = aim.per_late
        slab = cut_plant(self.tasks, priced, now.graph, now.times, flows, order, low, high, floor)
        tasks, plant = slab.tasks, slab.plant
        g, t, notes = empty_graph(tasks), empty_times(tasks), empty_notes(tasks, plant)
        t.wait[:size], notes.stakes.pull[size:-1] = now.times.wait[slab.ops[:size]], slab.pull
        load(tasks, g, slab.option, slab.order)
        time_all(tasks, plant, g, t)
        per_time = aim.per_time or COST_GUIDE * float(slab.pull.sum()) / len(g.first)
        idle = aim.prices.idle.copy()
        idle[g.machine[size:-1]] = 0  # a machine with a gate stays on, so its work replaces idling
        each = per_time - (aim.prices.idle - idle)[tasks.machine]
        prices = aim.prices._replace(option=aim.prices.option[slab.options] + each * tasks.duration, idle=idle)
        course = Course(proposals, heat * aim.unit, heat * aim.unit, per_time, aim.hope, ON_PATH, False, False)
        made = anneal(tasks, plant, prices, Lateness(1.0, -1.0, False), g, t, notes, course, breeder.stop, rng)
        own = g.order[g.order < size]
        return Piece(low, slab.ops[own], slab.options[g.option[own]], made // PROPOSALS_PER_MOVE, t.wait[own])

    def take(self, piece: Piece) -> None:
        """Unless it misses a pin, or pays for its cost with tardiness that comes first."""
        order, option, wait = self._order.copy(), self.now.graph.option.copy(), self.now.times.wait[:-1].copy()
        order[piece.low : piece.low + len(piece.order)] = piece.order
        option[piece.order], wait[piece.order] = piece.option, piece.wait
        new, pin = self._timed(option, order, wait), self.plant.pin
        if (self.for_tardiness or new.late <= self.now.late) and (new.times.start[:-1] == pin)[pin != NONE].all():
            self.now, self._order = new, order
            self.best = min(new, self.best, key=lambda state: (state.late, round(state.cost, 11)))

    def member(self) -> Member:
        return self.breeder.timed(self.best.graph, self.best.times, empty_notes(self.tasks, self.plant), np.inf)


def _aim(breeder: PlantBreeder, start: Member, for_tardiness: bool) -> Aim:
    prices, time, weight = breeder.prices, breeder.time, breeder.weight
    if for_tardiness:
        guide = LATE_GUIDE * weight
        reluctance: Floats = guide * breeder.reluctance
        prices = Prices(0.0, 0.0, reluctance, 0 * prices.idle, 0.0)
        return Aim(prices, 1.0, time * weight, LATE_HEAT, guide, LATE_HOPE * time * weight)
    if breeder.problem.objective.movable:
        prices = with_ties(breeder.tasks, prices, int(start.timetable.start.max()))[0]
    return Aim(prices, breeder.lateness.price, breeder.scales[0], COST_HEAT, 0.0, breeder.hope(prices))
