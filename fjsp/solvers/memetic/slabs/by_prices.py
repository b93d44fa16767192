"""Slabs in any other plant: one annealing of one solution, carried on in a round of slabs at a time."""

from functools import partial

import numpy as np
from numpy.random import Generator

from fjsp.model.arrays import NONE, Ints, Lateness
from fjsp.solvers.core.chance import between
from fjsp.solvers.core.price import figures_of
from fjsp.solvers.core.setups import with_setups_in_place
from fjsp.solvers.core.timing import solution_of
from fjsp.solvers.memetic.aims import Aim
from fjsp.solvers.memetic.annealing.anneal import PROPOSALS_PER_MOVE, Course, anneal, empty_desk
from fjsp.solvers.memetic.annealing.cooling import still_waiting
from fjsp.solvers.memetic.annealing.courses import MIX, with_homing
from fjsp.solvers.memetic.breeder import Breeder
from fjsp.solvers.memetic.members import Member
from fjsp.solvers.memetic.slabs.pulls import Flows, spread_back, with_pulls
from fjsp.solvers.memetic.slabs.slabs import Allowance, Errand, Piece, Slabs, State, places, varied

DEPTH, EFFORT = 26, 9  # a slab's operations for each machine, and its proposals for each operation
WAIT_BLUR, END_BLUR = 1.5, 4.0  # in a typical operation's time
ON_PATH = 0.6
LATE_HEAT, COST_HEAT = (1.2, 0.05), (0.3, 0.01)  # in the unit of the aim
COST_GUIDE = 1.0  # the price of a machine's time while the cost is annealed, in the guests' mean pull
BEFORE_A_PIN = 100  # how much dearer any delay is where a pin follows the slab
_AS_PRICES = Lateness(price=1.0, least=-1.0, comes_first=False)  # a slab's weights are prices, and it is never on time


class ByPrices(Slabs):
    def __init__(self, breeder: Breeder, aim: Aim, start: Member) -> None:
        pins = breeder.plant.operations["pin"]
        super().__init__(
            breeder, aim, start, pins if aim.is_tardiness else still_waiting(breeder.plant, start.timetable)
        )
        self._keeps_tardiness = aim.lateness.comes_first and not aim.is_tardiness

    def _state(self, option: Ints, order: Ints, not_before: Ints | int) -> State:
        problem, solution = self.breeder.problem, solution_of(self.plant, option, order, not_before)
        nodes = solution.timing.nodes
        return State(solution, nodes, *figures_of(self.plant, problem.prices, nodes).standing(problem.lateness))

    def _accepts(self, new: State) -> bool:
        """Unless it misses a pin, or pays for its cost with tardiness that comes first.

        With workers, no more tardiness is accepted at all. One who is held overnight delays more than a border shows.
        """
        pin = self.plant.operations["pin"]
        keeps_pins = (new.nodes["start"][:-1] == pin)[pin != NONE].all()
        may_be_later = self.aim.is_tardiness and not self.plant.workers
        return bool(keeps_pins) and (may_be_later or new.late <= self.now.late)

    def round(self, allowance: Allowance, rng: Generator) -> list[Errand]:
        size, slabs = self._shape(varied(DEPTH, rng), allowance)
        order = self.now.solution.graph.order
        self.order = order[np.argsort(self.now.nodes["start"][order], kind="stable")]
        self.order = with_setups_in_place(self.plant, self.now.nodes["option"][:-1], self.order)[1]
        heat = between(LATE_HEAT if self.aim.is_tardiness else COST_HEAT, allowance.cooled) * self.aim.unit
        proposals = max(1, int(min(EFFORT * size, PROPOSALS_PER_MOVE * allowance.left / slabs)))
        course = Course(proposals, heat, heat, self.aim.hope, ON_PATH, with_homing(MIX, self.aim.prices))
        search = partial(self._search, self.now, self._flows(), self.order, course, size)
        return [partial(search, low) for low in places(len(order), size, slabs, rng)]

    def _flows(self) -> Flows:
        (graph, timing), aim, time = self.now.solution, self.aim, self.breeder.aims.time
        operations, blur = self.plant.operations, END_BLUR * time
        flows, ends = Flows(*np.zeros((3, len(timing.nodes)))), timing.nodes["end"]
        if not self._keeps_tardiness:
            is_late = (1 + np.tanh((ends[:-1] - operations["due"]) / (2 * blur))) / 2
            flows.rate[:-1] = aim.lateness.price * operations["weight"] * is_late
        lasts = graph.queue[graph.stop[: len(self.plant.machines)] - 1]
        flows.rate[lasts] += aim.prices.idle
        finals = np.union1d(lasts, graph.exits)
        completions = ends[finals] + timing.nodes["tail"][finals]
        shares = np.exp((completions - completions.max()) / blur)
        flows.rate[finals] += aim.prices.makespan * shares / shares.sum()
        spread_back(self.plant, graph, timing.nodes, flows, WAIT_BLUR * time)
        return flows

    def _least_price(self, later: Ints) -> float:
        """Of any delay to this work, which follows a slab."""
        if self._keeps_tardiness:
            return self.aim.lateness.price
        has_pins = (self.plant.operations["pin"][later] != NONE).any()
        return self.aim.unit / self.breeder.aims.time * (BEFORE_A_PIN if has_pins else 1)

    def _search(
        self, now: State, flows: Flows, order: Ints, course: Course, size: int, low: int, rng: Generator
    ) -> Piece:
        aim, high = self.aim, low + size
        least = self._least_price(order[high:])
        slab, pull = with_pulls(self.plant, now.solution, flows, order, low, high, aim.lateness.price, least)
        plant, desk = slab.plant, empty_desk(slab.plant)
        desk.stakes["pull"][size:-1] = pull
        not_before = now.nodes["not_before"][slab.ops]
        not_before[size:] = 0
        graph, timing = solution_of(plant, slab.option, slab.order, not_before)
        has_guest = np.isin(np.arange(len(plant.machines)), timing.nodes["machine"][size:-1])
        prices, per_time = slab.prices(aim.prices, has_guest), aim.per_time
        if not per_time:
            per_time = COST_GUIDE * float(pull.sum()) / len(plant.machines)
            prices = prices._replace(option=prices.option + per_time * plant.options["duration"])
        course, stop = course._replace(per_setup=per_time), self.breeder.alarm.stop
        made = anneal(plant, prices, _AS_PRICES, graph, timing, desk, course, stop, rng)
        own = graph.order[graph.order < size]
        nodes = timing.nodes[own]
        return Piece(low, slab.ops[own], slab.options[nodes["option"]], made // PROPOSALS_PER_MOVE, nodes["not_before"])
