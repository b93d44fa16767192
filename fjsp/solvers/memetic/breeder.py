"""One worker's job: make a solution, improve it, and time it."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fjsp.model.problem import Problem, Timetable, is_move
from fjsp.model.tasks import NONE, Ints
from fjsp.solvers.decoder import decode, price
from fjsp.solvers.memetic.anneal import anneal
from fjsp.solvers.memetic.construct import construct
from fjsp.solvers.memetic.graph import Graph, empty_graph, load, successors
from fjsp.solvers.memetic.pool import Member
from fjsp.solvers.memetic.tabu import tabu_search
from fjsp.solvers.memetic.timing import best_starts, waiting_starts

T = dict(t0=2, t1=0.3, tie=1e-9, jit=1.0, b0=0.0, b1=0.8, cross=0, w0=0.3, w1=0.5, length=20, children=400, gens=20, spacing=0.4, loadtie=1,
         ts=0.3, hot=0.3, cold=0.03, eb=1.0, sh=2, shot=0.3)
TIE_BREAK = 1e-5


class Outcome(NamedTuple):
    member: Member
    moves: int


class Breeder:
    """Holds nothing that changes but `stop`, so all threads share one."""

    def __init__(self, problem: Problem) -> None:
        self.tasks, self.prices = tasks, prices = problem.tasks, problem.prices
        self.stop = np.zeros(1, np.int64)
        self.bound = problem.bound
        self.makespan_only = prices.is_makespan_alone
        self._is_move = is_move(tasks)
        firsts = tasks.first_option[:-1]
        mean_time = max(1.0, float(np.minimum.reduceat(tasks.duration, firsts).mean()))
        # The cost of one typical operation's worth of time or energy: the scale of the temperature.
        machines = len(np.unique(tasks.machine))
        self._unit = float(np.minimum.reduceat(prices.option, firsts).mean()) + prices.shift * mean_time
        self._unit = self._unit or prices.makespan * mean_time / machines or 1.0
        self.P = np.array([T["t0"], T["t1"], T["tie"], T["jit"]], float)

    def fresh(self, moves: int, rng: Generator) -> Outcome:
        bias = self.tasks.duration * rng.uniform(1, 6) + self._energy_bias()
        return self.improve(construct(self.tasks, bias, rng), moves, rng)

    def child(self, first: Member, second: Member, moves: int, rng: Generator) -> Outcome:
        """A point on the path between two solutions: machines from either, and starts in between."""
        tasks, share = self.tasks, rng.uniform(T["w0"], T["w1"])
        size, jobs = len(tasks.job), len(tasks.job_ready)
        a, b = first.timetable, second.timetable
        taken = rng.random(size) < share
        if T["cross"] == 0:
            keys = a.start + share * (b.start - a.start)
        elif T["cross"] == 1:
            taken = (rng.random(jobs) < share)[tasks.job]
            keys = np.where(taken, b.start, a.start)
        elif T["cross"] == 2:
            keys = np.where((rng.random(jobs) < share)[tasks.job], b.start, a.start)
        elif T["cross"] == 3:
            taken = a.start > np.quantile(a.start, rng.uniform(0.25, 0.75))
            keys = np.where(taken, b.start + a.start.max(), a.start)
        elif T["cross"] == 4:
            keys = np.where(taken, b.start, a.start)
        genes = np.where(taken, b.option, a.option) - tasks.first_option[:-1]
        return self.improve(decode(tasks, genes, tasks.job[np.argsort(keys, kind="stable")]), moves, rng)

    def _energy_bias(self):
        return self.prices.option / (self.prices.makespan or 1e-9)

    def improve(self, timetable: Timetable, moves: int, rng: Generator) -> Outcome:
        tasks, prices, graph = self.tasks, self.prices, self.graph(timetable)
        bias = tasks.duration * rng.uniform(T["b0"], T["b1"]) + T["eb"] * self._energy_bias()
        tabu_moves = moves if self.makespan_only else int(T["ts"] * moves)
        made = tabu_search(tasks, prices, graph, bias, tabu_moves, self.bound, self.stop, self.P, rng)
        if not self.makespan_only:
            made += anneal(tasks, prices, graph, moves - made, T["hot"] * self._unit, T["cold"] * self._unit, self.stop, rng)
        return Outcome(self._timed(graph), made)

    def settle(self, member: Member, moves: int, rng: Generator) -> Outcome:
        """Anneal towards the old plan, with prices for change so small that they only break ties."""
        tasks, prices, graph = self.tasks, self.prices, self.graph(member.timetable)
        per_move = TIE_BREAK / len(tasks.job)
        per_step = per_move / max(1.0, T["sh"] * float(graph.end.max()))
        prices = prices._replace(option=prices.option + per_move * self._is_move, shift=prices.shift + per_step)
        made = anneal(tasks, prices, graph, moves, T["shot"] * per_move, 0.2 * per_step, self.stop, rng)
        return Outcome(self._timed(graph), made)

    def graph(self, timetable: Timetable) -> Graph:
        graph = empty_graph(self.tasks)
        load(self.tasks, graph, timetable.option, self._order(timetable))
        return graph

    def _order(self, timetable: Timetable) -> Ints:
        return np.lexsort((self.tasks.duration[timetable.option], timetable.start))

    def _timed(self, graph: Graph) -> Member:
        timings = [best_starts(self.tasks, self.prices, graph)]
        if self.prices.shift:
            timings.append(waiting_starts(self.tasks, graph))
        members = (self.member(Timetable(graph.option[:-1], starts)) for starts in timings)
        return min(members, key=lambda member: member.rank)

    def member(self, timetable: Timetable) -> Member:
        tasks, order = self.tasks, self._order(timetable)
        cost, _ = price(tasks, self.prices, timetable)
        shift = np.abs(timetable.start - tasks.old_start)[tasks.old_machine != NONE].sum(dtype=float)
        rank = (round(cost, 11), float(self._is_move[timetable.option].sum()), float(shift))
        work = float(tasks.duration[timetable.option].sum()) * T["loadtie"]
        return Member(timetable, order, successors(tasks, timetable.option, order), rank, work)
