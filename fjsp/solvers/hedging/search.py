"""A first plan, improved for a given sample of breakdowns."""

from copy import deepcopy
from dataclasses import replace
from functools import cache
from threading import Event
from time import perf_counter

import numpy as np
from numpy.random import Generator

from fjsp.model.plant import no_rules, to_plant
from fjsp.model.problem import Problem, Timetable
from fjsp.model.result import Budget
from fjsp.model.schedule import WORK, Schedule, by_machine
from fjsp.model.shop import Shop
from fjsp.model.tasks import Ints, ints, to_tasks
from fjsp.model.time import ticks
from fjsp.solvers.hedging.anneal import Scratch, Solution, anneal, empty_scratch
from fjsp.solvers.hedging.sample import Sample, to_open_time
from fjsp.solvers.memetic.graph import Graph, empty_graph, load
from fjsp.solvers.memetic.plant.times import Times, empty_times, time_all
from fjsp.solvers.plant.lanes import in_order
from fjsp.solvers.preparation import make_problem

HEAT = (0.04, 0.01)  # in what a typical operation costs on the critical path
COLDER_FROM = 30  # operations
QUENCH = 0.1  # of the budget, in which the best solution takes no move that costs
_STRETCHES, _STRETCH_WORK = 30, 4_000_000  # the fewest steps of cooling, and the most operations carried out in one


class Hedging:
    """`downs` holds when each failure begins and ends, in ticks, by run, machine and failure."""

    def __init__(self, problem: Problem, downs: Ints, policy: str, hindsight: bool = False) -> None:
        backlog, shop = problem.backlog, problem.backlog.shop
        # Failures fall between the steps of a problem, so this one counts ticks.
        tasks, plant = to_plant(backlog, 1) if problem.plant else (to_tasks(backlog, 1), None)
        self.problem, self.grid = replace(problem, tasks=tasks, plant=plant), problem.tasks.step
        self.tasks, self.plant, self.prices = tasks, plant or no_rules(tasks), self.problem.prices
        rows = np.zeros((*downs.shape[:2], downs.shape[2] + 1, 3), np.int64)
        rows[:, :, :-1, :2] = downs
        to_open_time(self.plant, rows)
        resumes, has_hours = policy == "resume", bool(shop.shifts or shop.closed)
        self.sample = Sample(rows, resumes, hindsight and not resumes, has_hours, float(self.problem.lateness.price))

    def solution(self, schedule: Schedule, waits: bool = True) -> Solution:
        """With its machines and their orders and, if it `waits`, the moments when they switch on."""
        backlog, tasks = self.problem.backlog, self.tasks
        rows = [schedule.operations[op[:2]] for op in backlog.pending]
        genes = ints([list(op.times).index(row.machine) for op, row in zip(backlog.pending, rows, strict=True)])
        option, work = tasks.first_option[:-1] + genes, by_machine(schedule.having(*WORK) if waits else ())
        order = in_order(tasks, np.array([row.start for row in rows]), tasks.duration[option] > 0)
        on = ints([ticks(work[machine][0].start) if machine in work else 0 for machine in backlog.shop.machines])
        self._anneal(*self._load(found := Solution(option, order, on, np.array([np.inf]))), found)
        return found

    def improved(
        self, start: Solution, budget: Budget, rng: Generator, stop: Event | None = None
    ) -> tuple[Solution, int]:
        """Also returns the moves that it tried."""
        best, started, made, size = deepcopy(start), perf_counter(), 0, len(self.tasks.job)
        total, unit = budget.evaluations or 10**18, self._unit(start) * min(1, COLDER_FROM / size) ** 0.5
        stretch = max(1, min(-(-total // _STRETCHES), _STRETCH_WORK // (size * min(len(self.sample.downs), 32))))
        state, is_hot = self._load(start), True
        while not (stop and stop.is_set()):
            if (share := max(made / total, (perf_counter() - started) / (budget.seconds or np.inf))) >= 1:
                break
            if is_hot and share >= 1 - QUENCH:
                state, is_hot = self._load(best), False
            count, heat = min(stretch, total - made), HEAT[0] * (HEAT[1] / HEAT[0]) ** share * is_hot
            self._anneal(*state, best, count, heat * unit, rng)
            made += count
        return best, made

    def plan(self, solution: Solution) -> Schedule:
        """With foresight, it starts each operation when the first run of the sample does."""
        g, t, scratch = self._load(solution)
        self._anneal(g, t, scratch, solution)
        if self.sample.foresees:
            t.wait[:] = scratch.times[0]
            time_all(self.tasks, self.plant, g, t)
        return self.problem.schedule(Timetable(g.option[:-1], t.start[:-1]))

    def _unit(self, start: Solution) -> float:
        tasks, prices, firsts = self.tasks, self.prices, self.tasks.first_option[:-1]
        time = float(np.minimum.reduceat(tasks.duration, firsts).mean())
        energy = float(np.minimum.reduceat(prices.option, firsts).mean())
        late = min(float(start.cost[0]) / len(firsts), self.sample.per_late * time * float(self.plant.weight.max()))
        return time * prices.makespan + energy + late

    def _load(self, solution: Solution) -> tuple[Graph, Times, Scratch]:
        g = empty_graph(self.tasks)
        load(self.tasks, g, solution.option, solution.order)
        return g, empty_times(self.tasks), empty_scratch(self.tasks, solution.on, len(self.sample.downs))

    def _anneal(
        self, g: Graph, t: Times, scratch: Scratch, best: Solution, count: int = 0, heat: float = 0.0,
        rng: Generator | None = None,
    ) -> None:  # fmt: skip
        rng = rng or np.random.default_rng(0)
        anneal(self.tasks, self.plant, self.prices, self.sample, g, t, scratch, best, count, heat, self.grid, rng)


@cache
def compile_kernels() -> None:
    problem = make_problem(Shop({"J": [{"M": 1}]}))
    plan = problem.schedule(Timetable(ints([0]), ints([0])))
    Hedging(problem, np.zeros((1, 1, 0, 2), np.int64), "restart").solution(plan)
