"""Dispatching rules: whenever a machine is free, it takes the waiting operation that the rule puts first."""

import heapq
from dataclasses import dataclass
from functools import cache
from time import perf_counter

import numpy as np

from fjsp.model.arrays import FAR, NONE, Floats, Ints, Tasks, Timetable
from fjsp.model.backlog import Backlog
from fjsp.model.plant import STAFFED, Plant
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Result
from fjsp.model.schedule import COMPLETE, HELD, ORDERED
from fjsp.model.shop import Shop
from fjsp.model.tasks import work_left
from fjsp.model.time import ticks
from fjsp.solvers.compiled import inline, kernel
from fjsp.solvers.core.open_time import moment, next_open, open_time
from fjsp.solvers.core.rules import arrival, calendar_of
from fjsp.solvers.core.slots import Timelines
from fjsp.solvers.core.staffed_gaps import put_setups_off
from fjsp.solvers.core.timelines import choices, clear, empty_timelines, is_placed, place
from fjsp.solvers.core.timing import timetable_of
from fjsp.solvers.preparation import make_problem


@dataclass(frozen=True)
class Rule:
    """The operation that is first by the rule goes to the machine on which it ends soonest. Ties go by job.

    `spt` is the shortest time, `mwkr` the most work left in the job, `fifo` the longest wait, and `edd` the earliest
    due date. `promised` holds pairs of job and time, which `edd` takes in a shop that has no due dates.
    A part is as urgent as the assembly that needs it, and the work left in it includes the assembly's.
    """

    name: str
    promised: tuple[tuple[str, float], ...] = ()

    def __call__(self, problem: Problem, budget: Budget, seed: int) -> Result:
        compile_kernels()
        started = perf_counter()
        timetable = self.timetable(problem)
        return Result.of(problem, problem.schedule(timetable), search_seconds=perf_counter() - started)

    def timetable(self, problem: Problem) -> Timetable:
        return dispatch_by(problem.plant, self._priority(problem), by_arrival=self.name == "fifo")

    def _priority(self, problem: Problem) -> np.ndarray:
        tasks, plant, backlog = problem.tasks, problem.plant, problem.backlog.joined
        if self.name == "spt":
            return np.minimum.reduceat(tasks.duration, tasks.first_option[:-1])
        if self.name == "mwkr":
            return -work_left(tasks, plant.with_operations(wait=0))
        if self.name == "fifo":
            return plant.for_each_operation(_arrivals(backlog, tasks))
        if (promised := dict(self.promised)) and not backlog.shop.has_due_dates:
            dates = np.array([promised.get(job, np.inf) for job in dict.fromkeys(op.job for op in backlog.pending)])
            return _passed_to_parts(tasks, plant, dates)[tasks.job]
        return due_dates(tasks, plant)[tasks.job]


spt, mwkr, fifo, edd = Rule("spt"), Rule("mwkr"), Rule("fifo"), Rule("edd")
by_due_date = edd.timetable


def _arrivals(backlog: Backlog, tasks: Tasks) -> Floats:
    """By operation, in steps: since when it has been waiting, or when it will be, as far as the fixed work says."""
    shop, fixed = backlog.shop, backlog.fixed
    since = {name: job.release for name, job in shop.routes.items()}
    for row in fixed.having(HELD, ORDERED):
        since[row.job] = max(since[row.job], row.end)
    leaves = {row[:2]: row.end + shop.routes[row.job][row.operation - 1].wait for row in fixed.having(*COMPLETE)}
    arrivals = (
        max([since[op.job], *(leaves.get(key, 0) for key in shop.predecessors(op[:2]))]) for op in backlog.pending
    )
    return np.array([ticks(time) - ticks(backlog.now) for time in arrivals]) / tasks.step


def dispatch_by(
    plant: Plant,
    priority: np.ndarray,
    option: Ints | int = NONE,
    bias: Floats | None = None,
    *,
    by_arrival: bool = False,
) -> Timetable:
    """The least priority goes first. Without an option, an operation takes the machine with the least end + bias.

    With `by_arrival`, an operation that waits for others takes the time when they are done as its priority.
    """
    timelines = empty_timelines(plant, option)
    bias = np.zeros(len(plant.options)) if bias is None else bias
    _dispatch(plant, timelines, priority.astype(np.float64), bias, by_arrival)
    return timetable_of(timelines.nodes)


def due_dates(tasks: Tasks, plant: Plant) -> Floats:
    """By job: its own, or that of a job which needs it, if that is sooner. One with none comes after all others."""
    lasts = plant.operations[tasks.first_op[1:] - 1]
    due = lasts["due"] + lasts["wait"]
    dates = np.where(lasts["weight"] > 0, due, max(0, due.max()) + 1)
    return _passed_to_parts(tasks, plant, dates)


def _passed_to_parts(tasks: Tasks, plant: Plant, dates: np.ndarray) -> Floats:
    """For each job, the soonest date among it and the jobs that need it, directly or not."""
    parts, wholes = (tasks.job[ops] for ops in plant.arcs)
    soonest = dates.astype(np.float64)
    for arc in np.flatnonzero(parts != wholes)[::-1]:
        soonest[parts[arc]] = min(soonest[parts[arc]], soonest[wholes[arc]])
    return soonest


@kernel
def _dispatch(plant: Plant, timelines: Timelines, priority: Floats, bias: Floats, by_arrival: bool) -> None:
    clear(plant, timelines)
    waiting = [(0, 0.0, 0)][:0]  # when each may have its chance, its priority, and the operation
    for op in range(len(plant.operations)):
        if _is_next(plant, timelines, op):
            heapq.heappush(waiting, (NONE, priority[op], op))
    while waiting:
        time, _, op = heapq.heappop(waiting)
        chance = _chance(plant, timelines, op)
        if chance > time:  # it has only just begun to wait, or its machines have been taken since
            heapq.heappush(waiting, (chance, priority[op], op))
            continue
        place(plant, timelines, op, bias, 0.0, True)
        operation = plant.operations[op]
        for arc in range(operation.first_successor, operation.stop_successor):
            successor = plant.successors[arc]
            if by_arrival:
                priority[successor] = max(priority[successor], timelines.nodes[op].end + operation.wait)
            if _is_next(plant, timelines, successor):
                heapq.heappush(waiting, (NONE, priority[successor], successor))
    put_setups_off(plant, timelines)


@inline
def _is_next(plant: Plant, timelines: Timelines, op: int) -> bool:
    """Whether all that it waits for is placed, and it is not."""
    operation = plant.operations[op]
    is_next = not is_placed(timelines, op)
    for arc in range(operation.first_predecessor, operation.stop_predecessor):
        is_next &= is_placed(timelines, plant.predecessors[arc])
    return is_next


@inline
def _chance(plant: Plant, timelines: Timelines, op: int) -> int:
    """When the part is at one of its machines, and that and an operator are open and have done all they were given."""
    first, stop = choices(plant, timelines, op)
    soonest = FAR
    for option in range(first, stop):
        choice = plant.options[option]
        ready = open_time(plant, choice.machine, arrival(plant, timelines.nodes, op, choice)[0])
        free = timelines.slots[timelines.lines[choice.machine].low - 1].end
        time = moment(plant, choice.machine, max(ready, free)).time
        if time < soonest and plant.workers and plant.resources[STAFFED, option] != NONE:
            time = max(time, timelines.lines[plant.resources[STAFFED, option]].low)
            time = next_open(plant, calendar_of(plant, option), time)
        soonest = min(soonest, time)
    return soonest


@cache
def compile_kernels() -> None:
    by_due_date(make_problem(Shop({"J": [{"M": 1}]})))
