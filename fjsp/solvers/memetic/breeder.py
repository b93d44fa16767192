"""One worker's job: make a solution, improve it, and time it.

Where no single value of a setting measured best across shops, each job draws its own from a range.
"""

from copy import copy
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fjsp.model.plant import no_rules
from fjsp.model.problem import Prices, Problem, Timetable, is_move
from fjsp.model.tasks import NONE, Floats, Ints, Tasks, owners, work_left
from fjsp.solvers.memetic.anneal import anneal
from fjsp.solvers.memetic.balance import balanced, machine_prices
from fjsp.solvers.memetic.construct import construct
from fjsp.solvers.memetic.graph import Graph, empty_graph, load, successors
from fjsp.solvers.memetic.pool import Member
from fjsp.solvers.memetic.tabu import tabu_search
from fjsp.solvers.memetic.timing import best_starts, waiting_starts
from fjsp.solvers.paper.decoder import decode, price
from fjsp.solvers.paper.population import GENE
from fjsp.solvers.rules.dispatch import dispatch_by

# How strongly a shorter option is preferred, in steps of path length for each step saved.
CONSTRUCTION_BIAS, TABU_BIAS = (1.0, 6.0), (0.0, 0.8)
# A shop of FEW operations or more is crowded if its machines' loads nearly reach the makespan's bound, and the worth
# of their time is even. Where it was uneven, a stronger bias measured no better.
FEW, LOADED, EVEN, CROWDED_BIAS = 100, 0.93, 0.2, (1.5, 4.0)
WIDTHS, BALANCE_HEAT, BALANCE_STEPS = (10.0, 1.0), (0.1, 0.005), 1_000  # two ranges in a typical time, and a count
DISPATCHED = 0.5  # the share of a crowded shop's first members that start from balanced loads
PARENT_SHARE = (0.3, 0.5)  # how far a child lies towards its second parent
TABU_SHARE = (0.15, 0.75)  # of a job's moves, where the cost is more than the makespan. The rest anneal
HEAT, COLD = (0.06, 0.35), 0.025  # temperatures, in the cost of a typical operation
TIE_BREAK = 1e-6  # the price of moving every operation, while settling
RELUCTANCE = (0.01, 0.5)  # the bias against a change of machine, as a share of the makespan
SETTLING_HEAT = (0.01, 0.5)  # in the price of one move


class Outcome(NamedTuple):
    member: Member
    moves: int


class Pace(NamedTuple):
    """How a budget is cut into children."""

    child_moves: int  # for each operation
    most_children: int  # past these, a long budget makes children longer
    generations: int
    operation_moves_a_second: float  # a first guess at a worker's speed, until it has been measured


class Breeder:
    """Holds nothing that changes but `stop` and `deadline`, so all threads share one."""

    pace = Pace(child_moves=15, most_children=500, generations=20, operation_moves_a_second=2.5e7)
    is_settling = False

    def __init__(self, problem: Problem) -> None:
        self.tasks, self.prices, self.bound = problem.tasks, problem.prices, problem.bound
        self.stop, self.deadline = np.zeros(1, np.int64), np.inf
        tasks, prices, firsts = self.tasks, self.prices, self.tasks.first_option[:-1]
        self._is_move = is_move(tasks)
        self._option_bias = prices.option / (prices.makespan or 1e-12)  # in steps of makespan
        self._shortest = np.minimum.reduceat(tasks.duration, firsts)
        self._time = time = max(1.0, float(self._shortest.mean()))
        typical = float(np.minimum.reduceat(prices.option, firsts).mean()) + prices.shift * time
        self.typical_cost = typical or (prices.makespan / len(prices.idle) + float(prices.idle.mean())) * time or 1.0
        worth = self._worth_if_crowded()
        self.is_crowded, self.tabu_bias = worth is not None, TABU_BIAS if worth is None else CROWDED_BIAS
        self.work = tasks.duration * (1.0 if worth is None else worth[tasks.machine])

    def _worth_if_crowded(self) -> Floats | None:
        """What each machine's time is worth, where the choice of machines sets the makespan."""
        tasks, count = self.tasks, len(self._shortest)
        slower = np.count_nonzero(tasks.duration > self._shortest[owners(tasks)])
        if count < FEW or 2 * slower < count:
            return None
        worth, load = machine_prices(tasks)
        return worth if load >= LOADED * self.bound and worth[worth > 0].std() <= EVEN else None

    def dispatched(self, moves: int, rng: Generator) -> Outcome:
        """No machine waits while there is work for it. Jobs with more work left go first, and so do short steps."""
        tasks, option = self.tasks, np.array(NONE)
        if self.is_crowded:
            widths, heats = ((first * self._time, last * self._time) for first, last in (WIDTHS, BALANCE_HEAT))
            option = balanced(tasks, min(BALANCE_STEPS * len(tasks.job), 3_000_000), widths, heats, rng)
        priority = rng.uniform(0, 8) * self._shortest - work_left(tasks)
        timetable = dispatch_by(tasks, no_rules(tasks), priority, option, self._option_bias)
        return self.improve(timetable, moves, rng) if moves else Outcome(self.timed(self.graph(timetable)), 0)

    def fresh(self, moves: int, rng: Generator) -> Outcome:
        if self.is_crowded and rng.random() < DISPATCHED:
            return self.dispatched(moves, rng)
        bias = self.tasks.duration * rng.uniform(*CONSTRUCTION_BIAS) + self._option_bias
        return self.improve(construct(self.tasks, bias, rng), moves, rng)

    def child(self, first: Member, second: Member, moves: int, rng: Generator) -> Outcome:
        tasks, (option, starts) = self.tasks, blend(self.tasks, first.timetable, second.timetable, rng)
        genes = (option - tasks.first_option[:-1]).astype(GENE)
        return self.improve(decode(tasks, genes, tasks.job[np.argsort(starts, kind="stable")].astype(GENE)), moves, rng)

    def improve(self, timetable: Timetable, moves: int, rng: Generator) -> Outcome:
        tasks, prices, graph = self.tasks, self.prices, self.graph(timetable)
        bias = self.work * rng.uniform(*self.tabu_bias) + self._option_bias
        made = tabu_search(tasks, prices, graph, bias, int(self.tabu_share(rng) * moves), self.bound, self.stop, rng)
        if not prices.is_makespan_alone:
            hot, cold = log_uniform(HEAT, rng) * self.typical_cost, COLD * self.typical_cost
            made += anneal(tasks, prices, graph, moves - made, hot, cold, self.stop, rng)
        return Outcome(self.timed(graph), made)

    def tabu_share(self, rng: Generator) -> float:
        return 1 if self.prices.is_makespan_alone else rng.uniform(*TABU_SHARE) * (self.prices.makespan > 0)

    def settle(self, member: Member, moves: int, rng: Generator) -> Outcome:
        """Anneal towards the old plan, at no cost."""
        tasks, graph = self.tasks, self.graph(member.timetable)
        prices, per_move, per_step = with_ties(tasks, self.prices, int(graph.end.max()))
        hot = log_uniform(SETTLING_HEAT, rng) * per_move
        made = anneal(tasks, prices, graph, moves, hot, min(hot, 0.2 * per_step), self.stop, rng)
        return Outcome(self.timed(graph), made)

    def for_settling(self, member: Member) -> "Breeder":
        """The same, for a search by slabs."""
        other = copy(self)
        other.prices, other.typical_cost, _ = with_ties(self.tasks, self.prices, int(member.timetable.start.max()))
        other.is_settling = True
        return other

    def without_shift(self) -> "Breeder":
        other = copy(self)
        other.prices = self.prices._replace(shift=0.0)
        return other

    def retrace(self, old: Member, best: Member, moves: int, rng: Generator) -> Outcome:
        """Search from the old plan again, reluctant to change machines, until the best makespan is matched."""
        tasks, graph = self.tasks, self.graph(old.timetable)
        target = int((best.timetable.start + tasks.duration[best.timetable.option]).max(initial=tasks.floor))
        bias = self._is_move * target * log_uniform(RELUCTANCE, rng)
        made = tabu_search(tasks, self.prices, graph, bias, moves // 2, target, self.stop, rng)
        settled = self.settle(self.timed(graph), moves - made, rng)
        return Outcome(settled.member, made + settled.moves)

    def graph(self, timetable: Timetable) -> Graph:
        graph = empty_graph(self.tasks)
        load(self.tasks, graph, timetable.option, self._order(timetable))
        return graph

    def member(self, timetable: Timetable) -> Member:
        tasks, option = self.tasks, timetable.option
        cost, _ = price(tasks, self.prices, timetable)
        shift = np.abs(timetable.start - tasks.old_start)[tasks.old_machine != NONE].sum(dtype=float)
        following, work = successors(tasks, option, self._order(timetable)), int(tasks.duration[option].sum())
        return Member(timetable, following, 0.0, round(cost, 11), int(self._is_move[option].sum()), float(shift), work)

    def _order(self, timetable: Timetable) -> Ints:
        return np.lexsort((self.tasks.duration[timetable.option], timetable.start))

    def timed(self, graph: Graph) -> Member:
        timings = [best_starts(self.tasks, self.prices, graph)]
        if self.prices.shift:
            timings.append(waiting_starts(self.tasks, graph))
        members = (self.member(Timetable(graph.option[:-1], starts)) for starts in timings)
        return min(members, key=lambda member: member.rank)


def with_ties(tasks: Tasks, prices: Prices, length: int) -> tuple[Prices, float, float]:
    """With prices for change so small that they only break ties. Also those two: for a move, and for a step."""
    per_move = TIE_BREAK / len(tasks.job)
    per_step = per_move / max(1.0, 4.0 * length) * (tasks.old_machine != NONE).any()
    return (
        prices._replace(option=prices.option + per_move * is_move(tasks), shift=prices.shift + per_step),
        per_move,
        per_step,
    )


def blend(tasks: Tasks, a: Timetable, b: Timetable, rng: Generator) -> tuple[Ints, np.ndarray]:
    """The options and starts of a point between two solutions: with blended starts, or with whole jobs from each."""
    share = rng.uniform(*PARENT_SHARE)
    if rng.random() < 0.6:
        taken, starts = rng.random(len(tasks.job)) < share, a.start + share * (b.start - a.start)
    else:
        taken = (rng.random(len(tasks.job_ready)) < share)[tasks.job]
        starts = np.where(taken, b.start, a.start)
    return np.where(taken, b.option, a.option), starts


def log_uniform(bounds: tuple[float, float], rng: Generator) -> float:
    return bounds[0] * (bounds[1] / bounds[0]) ** rng.random()
