"""One worker's job in a plant. Where tardiness comes first, it anneals for that alone, and then for the cost."""

from time import perf_counter
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fjsp.model.plant import Plant
from fjsp.model.problem import Lateness, Prices, Problem, Timetable, is_move
from fjsp.model.tasks import NONE, Ints
from fjsp.solvers.memetic.anneal import PROPOSALS_PER_MOVE
from fjsp.solvers.memetic.breeder import Outcome, Pace, blend, log_uniform, with_ties
from fjsp.solvers.memetic.graph import Graph, empty_graph, load, successors
from fjsp.solvers.memetic.plant.anneal import Course, Notes, anneal, empty_notes
from fjsp.solvers.memetic.plant.delays import START, delay
from fjsp.solvers.memetic.plant.times import Times, empty_times, time_all
from fjsp.solvers.memetic.pool import Member
from fjsp.solvers.plant.lanes import build, in_order, time_order
from fjsp.solvers.plant.pricing import standing
from fjsp.solvers.rules.dispatch import due_dates

SMALL = 40  # operations up to which each move is priced with its best delays
# Temperatures for tardiness, in that of a typical order that ends one typical operation later.
FRESH_HEAT, CHILD_HEAT, COLD = (1.5, 5.0), (0.6, 1.5), 0.3
COLDER_FROM = 300  # operations. In a larger plant, some part is always out of place at that heat
GUIDE = 1.2  # the price of a machine's time while tardiness is annealed, in that of a typical late order's
ON_PATH = (0.3, 0.8)  # the share of moves that start on a critical path
STRETCH = 30  # proposals for each operation, between two sortings of the graph
HOPE = 0.3  # in the same unit as those temperatures


class Stage(NamedTuple):
    prices: Prices
    lateness: Lateness
    course: Course


class PlantBreeder:
    """Holds nothing that changes but `stop` and `deadline`, so all threads share one."""

    pace = Pace(child_moves=100, most_children=300, generations=25, operation_moves_a_second=3e7)

    def __init__(self, problem: Problem, plant: Plant) -> None:
        self.tasks, self.plant, self.prices, self.lateness = problem.tasks, plant, problem.prices, problem.lateness
        self.problem, self.stop, self.deadline = problem, np.zeros(1, np.int64), np.inf
        tasks, prices, firsts = self.tasks, self.prices, self.tasks.first_option[:-1]
        self._is_move, self._small = is_move(tasks), len(firsts) <= SMALL
        self._shortest = np.minimum.reduceat(tasks.duration + plant.setup, firsts)
        self.time = time = max(1.0, float(self._shortest.mean()))
        self.reluctance = 0.2 * time * self._is_move * (prices.shift > 0)  # to change machines, in machine time
        self.weight = float(plant.weight.sum() / max(1, int(np.count_nonzero(plant.weight))))
        # What it costs if one typical operation is put in a worse place: off the critical path, and on it.
        off = (
            float(np.minimum.reduceat(prices.option, firsts).mean()) + (prices.shift + float(prices.idle.mean())) * time
        )
        on = time * (prices.makespan + self.lateness.price * self.weight * (not self.lateness.comes_first))
        self.scales = sorted([off or on / 2 or 1.0, on or off or 1.0])

    def fresh(self, moves: int, rng: Generator) -> Outcome:
        """Jobs go by a random mix of due date and work for each unit of weight, and overlap by a random share."""
        tasks, plant = self.tasks, self.plant
        work, weight = np.add.reduceat(self._shortest, tasks.first_op[:-1]), plant.weight[tasks.first_op[1:] - 1]
        load = max(1.0, float(work.sum()) / len(tasks.machine_ready))
        ratio = work / np.maximum(weight, 1e-3) * rng.lognormal(0, 0.1 if weight.any() else 1.0, len(work))
        by_ratio = ratio.argsort().argsort() / len(work) * load
        due = np.maximum(due_dates(tasks, plant), tasks.job_ready)
        overdue = float(np.clip(1 - (due.max() - due.min()) / load, 0, 1))  # where all are late, due dates say little
        share = rng.uniform(0.5, 1) * overdue if overdue > 0.5 else 0.1 * rng.random()
        before = np.cumsum(self._shortest) - self._shortest
        keys = (share * by_ratio + (1 - share) * due - work / 2)[tasks.job]
        keys += rng.random() * (before - before[tasks.first_op[:-1]][tasks.job])
        start = build(tasks, plant, in_order(tasks, keys), bias=tasks.duration * rng.random(), greed=rng.random())
        return self._improve(start, moves, FRESH_HEAT, rng)

    def child(self, first: Member, second: Member, moves: int, rng: Generator) -> Outcome:
        option, starts = blend(self.tasks, first.timetable, second.timetable, rng)
        return self.improve(build(self.tasks, self.plant, in_order(self.tasks, starts), option), moves, rng)

    def improve(self, timetable: Timetable, moves: int, rng: Generator) -> Outcome:
        return self._improve(timetable, moves, CHILD_HEAT, rng)

    def _improve(self, timetable: Timetable, moves: int, heat: tuple[float, float], rng: Generator) -> Outcome:
        member, made = self.member(timetable), 0
        if member.late > 0:
            member, made = self._anneal(
                member, self._for_tardiness(log_uniform(heat, rng), rng), moves // (1 + self._small), rng
            )
        if self._small or member.late <= 0:
            low, high = self.scales
            hot = log_uniform((0.1 * low, 0.4 * high), rng)
            member, more = self._anneal(member, self._for_cost(self.prices, hot, 0.02 * low, rng), moves - made, rng)
            made += more
        return Outcome(member, made)

    def settle(self, member: Member, moves: int, rng: Generator) -> Outcome:
        """Lower the cost at a low heat, with prices for change so small that they only break ties."""
        low = self.scales[0]
        prices, per_move, per_step = with_ties(self.tasks, self.prices, int(member.timetable.start.max()))
        ties_alone = per_step and rng.random() < 0.3
        hot, cold = (0.1 * per_move, per_step) if ties_alone else (log_uniform((0.02, 0.1), rng) * low, 0.005 * low)
        return Outcome(*self._anneal(member, self._for_cost(prices, hot, cold, rng), moves, rng))

    def _for_tardiness(self, heat: float, rng: Generator) -> Stage:
        unit, guide = self.time * self.weight, GUIDE * self.weight
        option = guide * (self.tasks.duration + self.reluctance)
        cold = COLD * float(np.clip(COLDER_FROM / len(self.tasks.job), 0.2, 1))
        prices = Prices(0.0, 0.0, option, 0 * self.prices.idle, 0.0)
        course = Course(0, heat * unit, cold * unit, guide, HOPE * unit, rng.uniform(*ON_PATH), False, True)
        return Stage(prices, self.lateness._replace(price=1.0), course)

    def _for_cost(self, prices: Prices, hot: float, cold: float, rng: Generator) -> Stage:
        hope = self.hope(prices)
        on_path = rng.uniform(0.2, 0.6) if prices.option.any() or prices.shift else ON_PATH[1]
        course = Course(0, max(hot, cold), cold, 0.0, hope, on_path, self._small and bool(hope), False)
        return Stage(prices, self.lateness, course)

    def hope(self, prices: Prices) -> float:
        return self.time * (2 * float(prices.idle.max()) + 4 * prices.shift)

    def _anneal(self, best: Member, stage: Stage, moves: int, rng: Generator) -> tuple[Member, int]:
        """Cool over the moves, or over the time left if that runs out first."""
        tasks, plant, size, (prices, lateness, course) = self.tasks, self.plant, len(self.tasks.job), stage
        g, t, notes = empty_graph(tasks), empty_times(tasks), empty_notes(tasks, plant)
        total, started, made, share = moves * PROPOSALS_PER_MOVE, perf_counter(), 0, 0.0
        now = best.timetable
        t.wait[:-1] = plant.pin if course.delays or course.until_on_time else self.waits(now)
        while share < 1 and made < total and not self.stop[0] and not (course.until_on_time and best.late <= 0):
            self._load(g, t, now.option, time_order(tasks, now))
            count = min(total - made, int(np.clip(STRETCH * size, 10_000, 40_000)))
            hot, cold = (course.hot * (course.cold / course.hot) ** min(1, s) for s in (share, share + count / total))
            stretch = course._replace(proposals=count, hot=hot, cold=cold)
            made += max(1, anneal(tasks, plant, prices, lateness, g, t, notes, stretch, self.stop, rng))
            now, waits = Timetable(g.option[:-1].copy(), t.start[:-1].copy()), t.wait.copy()
            t.wait[:-1] = notes.wait
            self._load(g, t, notes.option, notes.order)
            best = min(best, self.timed(g, t, notes, best.late), key=lambda member: member.rank)
            t.wait[:] = waits
            share = max(made / total, (perf_counter() - started) / max(1e-9, self.deadline - started))
        return best, -(-made // PROPOSALS_PER_MOVE)

    def waits(self, timetable: Timetable) -> np.ndarray:
        """Work that waits for its old start goes on waiting."""
        old = np.minimum(self.tasks.old_start, timetable.start) * (self.tasks.old_machine != NONE)
        return np.maximum(self.plant.pin, old)

    def _load(self, g: Graph, t: Times, option: np.ndarray, order: np.ndarray) -> None:
        load(self.tasks, g, option, order)
        time_all(self.tasks, self.plant, g, t)

    def timed(self, g: Graph, t: Times, notes: Notes, most_late: float) -> Member:
        plain = self.member(Timetable(g.option[:-1].copy(), t.start[:-1].copy()), g.end[:-1])
        if plain.late > most_late:
            return plain
        delay(self.tasks, self.plant, self.prices, g, t, notes.loose[1], notes.delays)
        delayed = self.member(Timetable(plain.timetable.option, notes.delays[START, :-1].copy()))
        return min(plain, delayed, key=lambda member: member.rank)

    def member(self, timetable: Timetable, ends: Ints | None = None) -> Member:
        tasks, option, (late, cost) = self.tasks, timetable.option, standing(self.problem, timetable, ends)
        shift = np.abs(timetable.start - tasks.old_start)[tasks.old_machine != NONE].sum(dtype=float)
        following = successors(tasks, option, np.argsort(timetable.start, kind="stable"))
        work = int(tasks.duration[option].sum())
        return Member(timetable, following, late, round(cost, 11), int(self._is_move[option].sum()), float(shift), work)
