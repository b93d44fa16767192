"""Dispatching rules: whenever a machine is free, it takes the waiting operation that the rule puts first."""

import heapq
from dataclasses import dataclass
from functools import cache
from time import perf_counter

import numpy as np

from fjsp.model.backlog import Backlog
from fjsp.model.plant import Plant, no_rules
from fjsp.model.problem import Problem, Timetable
from fjsp.model.result import Budget, Result
from fjsp.model.schedule import COMPLETE, HELD, ORDERED
from fjsp.model.shop import Shop
from fjsp.model.tasks import NONE, Floats, Ints, Tasks, work_left
from fjsp.model.time import ticks
from fjsp.solvers.compiled import inline, kernel
from fjsp.solvers.plant.lanes import Lanes, clear, job_ready, make_lanes, place
from fjsp.solvers.plant.open_time import start_and_end, work_before
from fjsp.solvers.preparation import make_problem


@dataclass(frozen=True)
class Rule:
    """The operation that is first by the rule goes to the machine on which it ends soonest. Ties go by job.

    `spt` is the shortest time, `mwkr` the most work left in the job, `fifo` the longest wait, and `edd` the earliest
    due date. `promised` holds pairs of job and time, which `edd` takes in a shop that has no due dates.
    """

    name: str
    promised: tuple[tuple[str, float], ...] = ()

    def __call__(self, problem: Problem, budget: Budget, seed: int) -> Result:
        compile_kernels()
        started = perf_counter()
        timetable = self.timetable(problem)
        return Result.of(problem, problem.schedule(timetable), search_seconds=perf_counter() - started)

    def timetable(self, problem: Problem) -> Timetable:
        tasks, plant = problem.tasks, problem.plant or no_rules(problem.tasks)
        priority = self._priority(problem, plant).astype(np.float64)
        return dispatch_by(tasks, plant, priority, by_arrival=self.name == "fifo")

    def _priority(self, problem: Problem, plant: Plant) -> np.ndarray:
        tasks, backlog = problem.tasks, problem.backlog
        if self.name == "spt":
            return np.minimum.reduceat(tasks.duration, tasks.first_option[:-1])
        if self.name == "mwkr":
            return -work_left(tasks)
        if self.name == "fifo":
            return _arrivals(backlog, tasks)[tasks.job]
        if (promised := dict(self.promised)) and not backlog.shop.has_due_dates:
            return np.array([promised.get(op.job, np.inf) for op in backlog.pending])
        return due_dates(tasks, plant)[tasks.job]


spt, mwkr, fifo, edd = Rule("spt"), Rule("mwkr"), Rule("fifo"), Rule("edd")
by_due_date = edd.timetable


def _arrivals(backlog: Backlog, tasks: Tasks) -> Floats:
    """By job, in steps: since when its next operation has been waiting, or when it will be."""
    since = {name: job.release for name, job in backlog.shop.routes.items()}
    for row in backlog.fixed.having(*COMPLETE, HELD, ORDERED):
        since[row.job] = max(since[row.job], row.end)
    waits = [ticks(since[backlog.pending[op].job]) - ticks(backlog.now) for op in tasks.first_op[:-1]]
    return np.array(waits) / tasks.step


def dispatch_by(
    tasks: Tasks,
    plant: Plant,
    priority: Floats,
    option: Ints | int = NONE,
    bias: Floats | None = None,
    *,
    by_arrival: bool = False,
) -> Timetable:
    """The least priority goes first. Without an option, an operation takes the machine with the least end + bias.

    With `by_arrival`, each operation but a job's first takes the end of the one before as its priority.
    """
    table = Timetable(np.zeros_like(tasks.job) + option, np.zeros_like(tasks.job))
    bias = np.zeros(len(tasks.machine)) if bias is None else bias
    _dispatch(tasks, plant, make_lanes(tasks), table, priority.copy(), bias, by_arrival)
    return table


def due_dates(tasks: Tasks, plant: Plant) -> Floats:
    """By job. One with none comes after all others."""
    last = tasks.first_op[1:] - 1
    dated = plant.weight[last] > 0
    return np.where(dated, plant.due[last], plant.due.max() + 1).astype(np.float64)


@inline
def _chance(tasks: Tasks, plant: Plant, lanes: Lanes, op: int, given: int) -> int:
    """When the job is ready, and one of the operation's machines is open and has done all that it was given."""
    ready, soonest = job_ready(tasks, lanes, op), 2**62
    for option in (
        range(tasks.first_option[op], tasks.first_option[op + 1]) if given == NONE else range(given, given + 1)
    ):
        machine = tasks.machine[option]
        free = max(work_before(plant, machine, ready), lanes.end[lanes.low[machine] - 1])
        soonest = min(soonest, start_and_end(plant, machine, free, 0)[0])
    return soonest


@kernel
def _dispatch(
    tasks: Tasks, plant: Plant, lanes: Lanes, table: Timetable, priority: Floats, bias: Floats, by_arrival: bool
) -> None:
    clear(tasks, plant, lanes, table)
    waiting = [(0, 0.0, 0)][:0]
    for op, job in enumerate(tasks.job):
        if lanes.done[op] == NONE and (op == tasks.first_op[job] or lanes.done[op - 1] != NONE):
            heapq.heappush(waiting, (NONE, priority[op], op))
    while waiting:
        time, _, op = heapq.heappop(waiting)
        chance = _chance(tasks, plant, lanes, op, table.option[op])
        if chance > time:  # it has only just begun to wait, or its machines have been taken since
            heapq.heappush(waiting, (chance, priority[op], op))
            continue
        slot = place(tasks, plant, lanes, table, op, bias, 0.0)
        lanes.low[tasks.machine[table.option[op]]] = slot + 1
        if op + 1 < tasks.first_op[tasks.job[op] + 1]:
            priority[op + 1] = lanes.done[op] if by_arrival else priority[op + 1]
            heapq.heappush(waiting, (NONE, priority[op + 1], op + 1))


@cache
def compile_kernels() -> None:
    by_due_date(make_problem(Shop({"J": [{"M": 1}]})))
