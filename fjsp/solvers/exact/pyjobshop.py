"""PyJobShop on CP-SAT, as a rival in the benchmarks. It solves first plans, for tardiness or else for makespan."""

from dataclasses import dataclass, field
from importlib.metadata import PackageNotFoundError, version
from itertools import pairwise
from time import perf_counter
from typing import Any

import numpy as np

from fjsp.model.arrays import NONE, Timetable
from fjsp.model.errors import InputError, NoScheduleError
from fjsp.model.plant import QUEUED
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Result
from fjsp.model.tasks import owners
from fjsp.model.time import ticks
from fjsp.solvers.core.orders import time_order
from fjsp.solvers.core.price import ends_of
from fjsp.solvers.core.rules import setup_matrix
from fjsp.solvers.core.timelines import build
from fjsp.solvers.rules.dispatch import by_due_date


def _installed() -> str:
    try:
        return version("pyjobshop")
    except PackageNotFoundError:
        raise InputError("the benchmarks need PyJobShop: in the clone, run pip install '.[benchmarks]'") from None


@dataclass(frozen=True)
class PyJobShop:
    """At its default settings. Its time limit starts after it has built its model.

    Its set-ups run on through closed hours, and it has none before a machine's first work. So in a plant, its
    machines and orders are kept, and each operation starts as soon as the plant's rules allow.
    """

    version: str = field(default_factory=_installed)

    def __call__(self, problem: Problem, budget: Budget, seed: int) -> Result:
        dated = problem.objective.tardiness_first
        if problem.backlog.old_plan or (problem.objective.energy and not dated) or not budget.seconds:
            raise InputError("PyJobShop is run on first plans, for tardiness or makespan alone, with a time limit")
        shop, plant, started = problem.backlog.shop, problem.plant, perf_counter()
        if shop.has_lags or shop.suppliers or plant.has_setters:
            raise InputError("PyJobShop is run on shops without waits, travel, suppliers or setters")
        found = model_of(problem).solve(
            time_limit=budget.seconds, display=False, num_workers=budget.workers, random_seed=seed
        )
        if not np.isfinite(found.objective):
            raise NoScheduleError("PyJobShop found no schedule")
        timetable = Timetable(*np.array([(task.mode, task.start) for task in found.best.tasks], np.int64).T)
        search: dict[str, Any] = {
            "optimal": found.status.value == "Optimal",
            "search_seconds": perf_counter() - started,
        }
        if not problem.backlog.has_only_lags or problem.backlog.fixed.done:
            timetable = build(plant, time_order(plant, timetable), timetable.option, in_turn=True)
            search["optimal"] = None
        return Result.of(problem, problem.schedule(timetable), **search)


def model_of(problem: Problem) -> Any:
    from pyjobshop import Model

    tasks, plant, model = problem.tasks, problem.plant, Model()
    breaks = _breaks(problem)
    machines, jobs = [model.add_machine(each) for each in breaks], []
    for last, release in zip(tasks.first_op[1:] - 1, tasks.job_ready.tolist(), strict=True):
        operation = plant.operations[last]
        weight, due = (int(operation["weight"]), int(operation["due"])) if problem.lateness.price else (1, None)
        jobs.append(model.add_job(weight, release, due_date=due))
    operations = [model.add_task(jobs[job], allow_breaks=any(breaks)) for job in tasks.job]
    for op, (first, stop) in enumerate(pairwise(tasks.first_option)):
        for option in range(first, stop):  # so a mode's number is its option's
            held = [tasks.machine[option], *plant.resources[QUEUED + 1 :, option]]
            model.add_mode(operations[op], [machines[at] for at in held if at != NONE], int(tasks.duration[option]))
    for source, target in zip(*plant.arcs, strict=True):
        model.add_end_before_start(operations[source], operations[target])
    for number, machine in enumerate(machines) if problem.backlog.shop.has_setups else ():
        options = np.flatnonzero((tasks.machine == number) & problem.is_real)
        setups, ops = setup_matrix(plant, options), owners(tasks)[options]
        for a, b in zip(*setups.nonzero(), strict=True):
            if a != b:
                model.add_setup_time(machine, operations[ops[a]], operations[ops[b]], int(setups[a, b]))
    if problem.lateness.price:
        model.set_objective(weight_total_tardiness=1)
    return model


def _breaks(problem: Problem) -> list[list[tuple[int, int]]]:
    """Each machine's and worker's closed hours, until half as long again as a plan by due date takes."""
    plant, backlog = problem.plant, problem.backlog.joined
    if not len(plant.spans):
        return [[] for _ in range(len(plant.machines) + plant.workers)]
    step, now = problem.tasks.step, ticks(problem.backlog.now)
    horizon = now + int(1.5 * ends_of(problem.plant, by_due_date(problem)).max()) * step
    calendars = [
        *backlog.calendars[: len(plant.machines)],
        *map(backlog.shop.calendars.__getitem__, backlog.shop.workers),
    ]
    edges = ([now, *(edge for span in calendar.spans(now, horizon) for edge in span)] for calendar in calendars)
    return [
        [((a - now) // step, (b - now) // step) for a, b in zip(e[::2], e[1::2], strict=False) if a < b] for e in edges
    ]
