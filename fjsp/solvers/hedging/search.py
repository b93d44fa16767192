"""A first plan, improved for given scenarios of breakdowns."""

from copy import deepcopy
from dataclasses import replace
from functools import cache
from threading import Event
from time import perf_counter

import numpy as np
from numpy.random import Generator

from fjsp.model.arrays import FAR, NONE, Floats, Ints, Timetable, ints
from fjsp.model.attempts import RESUME, keeps_pieces
from fjsp.model.backlog import Backlog
from fjsp.model.plant_rows import staffed_setups
from fjsp.model.problem import Problem
from fjsp.model.result import Budget
from fjsp.model.schedule import WORK, Schedule, by_machine
from fjsp.model.shop import Shop
from fjsp.model.time import ticks
from fjsp.solvers.core.chance import between
from fjsp.solvers.core.flatten import flatten
from fjsp.solvers.core.orders import time_order
from fjsp.solvers.core.setups import set_up_late
from fjsp.solvers.core.timing import Solution, solution_of
from fjsp.solvers.hedging.anneal import Desk, Hedged, anneal, empty_desk
from fjsp.solvers.hedging.scenarios import Scenarios, in_open_time
from fjsp.solvers.hedging.staffed_scenarios import on_the_clock
from fjsp.solvers.preparation import make_problem

HEAT = (0.04, 0.01)  # in what a typical operation costs on the critical path
COLDER_FROM = 30  # operations
QUENCH = 0.1  # of the budget, in which the best solution takes no move that costs
_STRETCHES, _STRETCH_WORK = 30, 4_000_000  # the fewest steps of cooling, and the most operations carried out in one


class Hedging:
    """`downs` holds when each failure begins and ends, in ticks, by run, machine or worker, and failure."""

    def __init__(self, problem: Problem, downs: Ints, policy: str, hindsight: bool = False) -> None:
        # Failures fall between the steps of a problem, so this one counts ticks.
        self.tasks, self.plant = flatten(problem.backlog, 1)
        self.problem = replace(problem, tasks=self.tasks, plant=self.plant)
        self.grid = problem.tasks.step
        self.prices = self.problem.prices._replace(constant=0.0)
        resumes, per_late = policy == RESUME, float(self.problem.lateness.price)
        real = len(problem.backlog.shop.machines)  # the others are for joins, and for set-ups that are not needed
        downs = _without_idle_absences(problem.backlog.shop, downs)
        downs = np.insert(downs, [real] * (len(self.plant.machines) - real), FAR, axis=1)
        downs = np.where(downs < FAR, downs - ticks(problem.backlog.now), FAR)
        failures = (on_the_clock if self.plant.workers else in_open_time)(self.plant, downs)
        pieces = self.plant.for_each_operation(_pieces_left(problem.backlog.joined, policy))
        self.scenarios = Scenarios(failures, resumes, pieces, hindsight and not resumes, per_late)

    def solution(self, schedule: Schedule, waits: bool = True) -> Hedged:
        """With its machines and their orders and, if it `waits`, the moments when they switch on."""
        backlog, table = self.problem.backlog.joined, self.problem.timetable(schedule)
        work = by_machine([*schedule.having(*WORK), *staffed_setups(schedule, backlog.now).values()] if waits else ())
        on = ints([ticks(work[machine][0].start) if machine in work else 0 for machine in backlog.shop.machines])
        on = np.pad(np.maximum(0, on - ticks(backlog.now)), (0, len(self.plant.machines) - len(on)))
        found = Hedged(table.option, time_order(self.plant, table), on, np.array([np.inf]))
        self._anneal(*self._load(found), found)
        return found

    def improved(self, start: Hedged, budget: Budget, rng: Generator, stop: Event | None = None) -> tuple[Hedged, int]:
        """Also returns the moves that it tried."""
        size, total = len(self.tasks.job), budget.evaluations or 10**18
        unit = self._unit(start) * min(1, COLDER_FROM / self.problem.size) ** 0.5
        most = _STRETCH_WORK // (size * min(len(self.scenarios.failures), 32))
        stretch = max(1, min(-(-total // _STRETCHES), most))
        best, state = deepcopy(start), self._load(start)
        started, made, is_hot = perf_counter(), 0, True
        while not (stop and stop.is_set()):
            share = max(made / total, (perf_counter() - started) / (budget.seconds or np.inf))
            if share >= 1:
                break
            if is_hot and share >= 1 - QUENCH:
                state, is_hot = self._load(best), False
            count = min(stretch, total - made)
            self._anneal(*state, best, count, between(HEAT, share) * unit if is_hot else 0.0, rng)
            made += count
        return best, made

    def plan(self, hedged: Hedged) -> Schedule:
        """With foresight, it starts each operation when the last run of the scenarios does."""
        solution, desk = self._load(hedged)
        self._anneal(solution, desk, hedged)
        if self.scenarios.foresees:
            solution = solution_of(self.plant, hedged.option, hedged.order, desk.play.nodes["start"][:-1])
        elif self.plant.has_setters:
            set_up_late(self.plant, solution.graph, solution.timing.nodes)
        return self.problem.schedule(solution.timetable)

    def _unit(self, start: Hedged) -> float:
        tasks, prices, firsts = self.tasks, self.prices, self.tasks.first_option[:-1]
        time = float(np.minimum.reduceat(tasks.duration, firsts)[self.plant.is_work].mean())
        energy = float(np.minimum.reduceat(prices.option, firsts)[self.plant.is_work].mean())
        heaviest = float(self.plant.operations["weight"].max())
        late = min(float(start.cost[0]) / self.problem.size, self.scenarios.per_late * time * heaviest)
        return time * prices.makespan + energy + late

    def _load(self, hedged: Hedged) -> tuple[Solution, Desk]:
        desk = empty_desk(self.plant, hedged.on, len(self.scenarios.failures))
        return solution_of(self.plant, hedged.option, hedged.order), desk

    def _anneal(
        self, solution: Solution, desk: Desk, best: Hedged, count: int = 0, heat: float = 0.0,
        rng: Generator | None = None,
    ) -> None:  # fmt: skip
        graph, nodes, rng = solution.graph, solution.timing.nodes, rng or np.random.default_rng(0)
        anneal(self.plant, self.prices, self.scenarios, graph, nodes, desk, best, count, heat, self.grid, rng)


def _without_idle_absences(shop: Shop, downs: Ints) -> Ints:
    """One outside its worker's hours pauses no work, and so shields none from a breakdown. It is put in the past."""
    downs = downs.copy()
    for number, worker in enumerate(shop.workers, len(shop.machines)):
        if not (hours := shop.calendars[worker]).is_always_open:
            for run in downs[:, number]:
                run[[start < FAR and not hours.between(start, end) for start, end in run.tolist()]] = NONE
    return downs


def _pieces_left(backlog: Backlog, policy: str) -> Floats:
    """By operation. 0 where a breakdown keeps none."""
    shop, done = backlog.shop, {key: tally.done for key, tally in backlog.fixed.tallies.items()}
    keys = (op[:2] for op in backlog.pending)
    return np.array(
        [(shop.routes[key[0]].quantity - done.get(key, 0)) * keeps_pieces(shop, key, policy) for key in keys]
    )


@cache
def compile_kernels() -> None:
    problem = make_problem(Shop({"J": [{"M": 1}]}))
    plan = problem.schedule(Timetable(ints([0]), ints([0])))
    Hedging(problem, np.zeros((1, 1, 0, 2), np.int64), "restart").solution(plan)
