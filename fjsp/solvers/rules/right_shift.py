"""Right-shift: keep every machine and order, and only delay. It is what shops do without a solver."""

from time import perf_counter

from fjsp.model.arrays import Timetable
from fjsp.model.errors import InputError
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Result
from fjsp.model.schedule import DOWN
from fjsp.model.time import NEVER
from fjsp.solvers.core.right_shift import shift_right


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
    has_workers = bool(problem.backlog.shop.workers)
    lost = {row.machine for row in problem.backlog.fixed.having(DOWN) if row.end == NEVER}
    for op in problem.backlog.pending:
        entry = old.operations.get((op.job, op.operation))
        if entry and entry.machine not in op.times:
            why = "has nobody left for it" if has_workers and entry.machine not in lost else "is never repaired"
            return f"{entry.name} is planned on {entry.machine}, which {why}"
    return None


def shifted(problem: Problem) -> Timetable:
    """The old plan, delayed as little as it must be."""
    return problem.old_timetable or shift_right(problem.plant)
