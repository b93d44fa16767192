"""PyJobShop on CP-SAT, as a rival in the benchmarks. It solves first plans for makespan alone."""

from dataclasses import dataclass, field
from importlib.metadata import PackageNotFoundError, version
from itertools import pairwise
from time import perf_counter

import numpy as np

from fjsp.model.errors import InputError, NoScheduleError
from fjsp.model.problem import Problem, Timetable
from fjsp.model.result import Budget, Result


def _installed() -> str:
    try:
        return version("pyjobshop")
    except PackageNotFoundError:
        raise InputError("the benchmarks need PyJobShop: in the clone, run pip install '.[benchmarks]'") from None


@dataclass(frozen=True)
class PyJobShop:
    """At its default settings. Its time limit starts after it has built its model."""

    version: str = field(default_factory=_installed)

    def __call__(self, problem: Problem, budget: Budget, seed: int) -> Result:
        from pyjobshop import Model

        if problem.backlog.old_plan or problem.objective.energy or not budget.seconds:
            raise InputError("PyJobShop is run on first plans, for makespan alone, with a time limit")
        tasks, model, started = problem.tasks, Model(), perf_counter()
        machines = [model.add_machine() for _ in tasks.machine_ready]
        jobs = [model.add_job() for _ in tasks.job_ready]
        operations = [model.add_task(jobs[job]) for job in tasks.job]
        for op, (first, stop) in enumerate(pairwise(tasks.first_option)):
            for option in range(first, stop):  # so a mode's number is its option's
                model.add_mode(operations[op], machines[tasks.machine[option]], int(tasks.duration[option]))
            if op and tasks.job[op - 1] == tasks.job[op]:
                model.add_end_before_start(operations[op - 1], operations[op])
        found = model.solve(time_limit=budget.seconds, display=False, num_workers=budget.workers, random_seed=seed)
        if not np.isfinite(found.objective):
            raise NoScheduleError("PyJobShop found no schedule")
        timetable = Timetable(*np.array([(task.mode, task.start) for task in found.best.tasks], np.int64).T)
        search = {"optimal": found.status.value == "Optimal", "search_seconds": perf_counter() - started}
        return Result.of(problem, problem.schedule(timetable), **search)
