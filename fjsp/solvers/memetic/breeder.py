"""One worker's job: make a solution, improve it, and time it.

Where no single value of a setting measured best across shops, each job draws its own from a range.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fjsp.model.problem import Problem, Timetable, is_move
from fjsp.model.tasks import NONE, Ints
from fjsp.solvers.memetic.anneal import anneal
from fjsp.solvers.memetic.construct import construct
from fjsp.solvers.memetic.graph import Graph, empty_graph, load, successors
from fjsp.solvers.memetic.pool import Member
from fjsp.solvers.memetic.tabu import tabu_search
from fjsp.solvers.memetic.timing import best_starts, waiting_starts
from fjsp.solvers.paper.decoder import decode, price
from fjsp.solvers.paper.population import GENE

# How strongly a shorter option is preferred, in steps of path length for each step saved.
CONSTRUCTION_BIAS, TABU_BIAS = (1.0, 6.0), (0.0, 0.8)
PARENT_SHARE = (0.3, 0.5)  # how far a child lies towards its second parent
TABU_SHARE = (0.15, 0.75)  # of a job's moves, where the cost is more than the makespan. The rest anneal
HEAT, COLD = (0.06, 0.35), 0.025  # temperatures, in the cost of a typical operation
TIE_BREAK = 1e-6  # the price of moving every operation, while settling
RELUCTANCE = (0.01, 0.5)  # the bias against a change of machine, as a share of the makespan
SETTLING_HEAT = (0.01, 0.5)  # in the price of one move


class Outcome(NamedTuple):
    member: Member
    moves: int


class Breeder:
    """Holds nothing that changes but `stop`, so all threads share one."""

    def __init__(self, problem: Problem) -> None:
        self.tasks, self.prices, self.bound = problem.tasks, problem.prices, problem.bound
        self.stop = np.zeros(1, np.int64)
        tasks, prices, firsts = self.tasks, self.prices, self.tasks.first_option[:-1]
        self._is_move = is_move(tasks)
        self._option_bias = prices.option / (prices.makespan or 1e-12)  # in steps of makespan
        time = max(1.0, float(np.minimum.reduceat(tasks.duration, firsts).mean()))
        typical = float(np.minimum.reduceat(prices.option, firsts).mean()) + prices.shift * time
        self._typical_cost = typical or (prices.makespan / len(prices.idle) + float(prices.idle.mean())) * time or 1.0

    def fresh(self, moves: int, rng: Generator) -> Outcome:
        bias = self.tasks.duration * rng.uniform(*CONSTRUCTION_BIAS) + self._option_bias
        return self.improve(construct(self.tasks, bias, rng), moves, rng)

    def child(self, first: Member, second: Member, moves: int, rng: Generator) -> Outcome:
        """Start from a point between two solutions: with blended starts, or with whole jobs from each."""
        tasks, share, a, b = self.tasks, rng.uniform(*PARENT_SHARE), first.timetable, second.timetable
        if rng.random() < 0.6:
            taken, starts = rng.random(len(tasks.job)) < share, a.start + share * (b.start - a.start)
        else:
            taken = (rng.random(len(tasks.job_ready)) < share)[tasks.job]
            starts = np.where(taken, b.start, a.start)
        genes = (np.where(taken, b.option, a.option) - tasks.first_option[:-1]).astype(GENE)
        return self.improve(decode(tasks, genes, tasks.job[np.argsort(starts, kind="stable")].astype(GENE)), moves, rng)

    def improve(self, timetable: Timetable, moves: int, rng: Generator) -> Outcome:
        tasks, prices, graph = self.tasks, self.prices, self.graph(timetable)
        bias = tasks.duration * rng.uniform(*TABU_BIAS) + self._option_bias
        share = 1 if prices.is_makespan_alone else rng.uniform(*TABU_SHARE) * (prices.makespan > 0)
        made = tabu_search(tasks, prices, graph, bias, int(share * moves), self.bound, self.stop, rng)
        if not prices.is_makespan_alone:
            hot, cold = _log_uniform(HEAT, rng) * self._typical_cost, COLD * self._typical_cost
            made += anneal(tasks, prices, graph, moves - made, hot, cold, self.stop, rng)
        return Outcome(self._timed(graph), made)

    def settle(self, member: Member, moves: int, rng: Generator) -> Outcome:
        """Anneal towards the old plan, with prices for change so small that they only break ties."""
        tasks, prices, graph = self.tasks, self.prices, self.graph(member.timetable)
        per_move = TIE_BREAK / len(tasks.job)
        per_step = per_move / max(1.0, 4.0 * graph.end.max())
        prices = prices._replace(option=prices.option + per_move * self._is_move, shift=prices.shift + per_step)
        hot = _log_uniform(SETTLING_HEAT, rng) * per_move
        made = anneal(tasks, prices, graph, moves, hot, min(hot, 0.2 * per_step), self.stop, rng)
        return Outcome(self._timed(graph), made)

    def retrace(self, old: Member, best: Member, moves: int, rng: Generator) -> Outcome:
        """Search from the old plan again, reluctant to change machines, until the best makespan is matched."""
        tasks, graph = self.tasks, self.graph(old.timetable)
        target = int((best.timetable.start + tasks.duration[best.timetable.option]).max(initial=tasks.floor))
        bias = self._is_move * target * _log_uniform(RELUCTANCE, rng)
        made = tabu_search(tasks, self.prices, graph, bias, moves // 2, target, self.stop, rng)
        settled = self.settle(self._timed(graph), moves - made, rng)
        return Outcome(settled.member, made + settled.moves)

    def graph(self, timetable: Timetable) -> Graph:
        graph = empty_graph(self.tasks)
        load(self.tasks, graph, timetable.option, self._order(timetable))
        return graph

    def member(self, timetable: Timetable) -> Member:
        tasks, option = self.tasks, timetable.option
        cost, _ = price(tasks, self.prices, timetable)
        shift = np.abs(timetable.start - tasks.old_start)[tasks.old_machine != NONE].sum(dtype=float)
        rank = (round(cost, 11), float(self._is_move[option].sum()), float(shift))
        work = int(tasks.duration[option].sum())
        return Member(timetable, successors(tasks, option, self._order(timetable)), rank, work)

    def _order(self, timetable: Timetable) -> Ints:
        return np.lexsort((self.tasks.duration[timetable.option], timetable.start))

    def _timed(self, graph: Graph) -> Member:
        timings = [best_starts(self.tasks, self.prices, graph)]
        if self.prices.shift:
            timings.append(waiting_starts(self.tasks, graph))
        members = (self.member(Timetable(graph.option[:-1], starts)) for starts in timings)
        return min(members, key=lambda member: member.rank)


def _log_uniform(bounds: tuple[float, float], rng: Generator) -> float:
    return bounds[0] * (bounds[1] / bounds[0]) ** rng.random()
