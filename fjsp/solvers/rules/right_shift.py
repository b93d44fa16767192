"""Right-shift: keep every machine and order, and only delay. It is what shops do without a solver."""

from time import perf_counter

import numpy as np

from fjsp.model.errors import InputError
from fjsp.model.problem import Problem, Timetable
from fjsp.model.result import Budget, Result
from fjsp.model.tasks import NONE, Tasks, old_options


def right_shift(problem: Problem, budget: Budget, seed: int) -> Result:
    if reason := obstacle(problem):
        raise InputError(f"right-shift is not possible: {reason}")
    started = perf_counter()
    timetable = shifted(problem)
    return Result.of(problem, problem.schedule(timetable), search_seconds=perf_counter() - started)


def obstacle(problem: Problem) -> str | None:
    """Why right-shift cannot repair this plan, if it cannot."""
    old = problem.backlog.old_plan
    if old is None:
        return "there is no earlier plan to shift"
    for op in problem.backlog.pending:
        entry = old.operations.get((op.job, op.operation))
        if entry and entry.machine not in op.times:
            return f"{entry.name} is planned on {entry.machine}, which is never repaired"
    return None


def shifted(problem: Problem) -> Timetable:
    """The old plan, delayed as little as it must be.

    An operation with no place in it, such as a new job's, joins the end of the queue where it ends soonest.
    """
    if problem.old_timetable:
        return problem.old_timetable
    tasks = problem.tasks
    option, start, first = old_options(tasks), np.zeros(len(tasks.job), np.int64), tasks.first_option.tolist()
    machine, duration = tasks.machine.tolist(), tasks.duration.tolist()
    job_free, machine_free = tasks.job_ready.tolist(), tasks.machine_ready.tolist()
    for op in _old_order(problem, tasks):
        job = tasks.job[op]
        ready = max(job_free[job], int(tasks.old_start[op]))
        choices = range(first[op], first[op + 1]) if option[op] == NONE else [option[op]]
        _, chosen = min((max(ready, machine_free[machine[o]]) + duration[o], o) for o in choices)
        begins = max(ready, machine_free[machine[chosen]])
        option[op], start[op] = chosen, begins
        job_free[job] = machine_free[machine[chosen]] = begins + duration[chosen]
    return Timetable(option, start)


def _old_order(problem: Problem, tasks: Tasks) -> list[int]:
    """By old start and end. New operations come last, each job's first before any job's second."""
    old = problem.backlog.old_plan.operations if problem.backlog.old_plan else {}
    entries = [old.get((op.job, op.operation)) for op in problem.backlog.pending]
    depth = np.arange(len(entries)) - tasks.first_op[tasks.job]
    keys = [(e.start, e.end) if e else (np.inf, d) for e, d in zip(entries, depth.tolist(), strict=True)]
    return sorted(range(len(keys)), key=keys.__getitem__)
