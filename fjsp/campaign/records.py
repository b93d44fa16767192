"""One run of a campaign: what identifies it, and how a worker carries it out."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, is_dataclass
from functools import cache, lru_cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from fjsp.model.errors import NoScheduleError, RunError
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Solver
from fjsp.solvers.planning import solve
from fjsp.solvers.registry import is_ours

FIGURES = (
    *("makespan", "energy", "delay", "cost", "moved", "shift"),
    *("optimal", "makespan_bound", "cost_bound", "evaluations", "search_seconds"),
)
DETAILS = ("history", "diversity", "schedule")
Record = dict[str, Any]


@dataclass(frozen=True)
class Run:
    problem: Problem
    solver: Solver
    budget: Budget
    seed: int
    labels: Mapping[str, object] = field(default_factory=dict)  # the first columns of its row
    detailed: bool = False  # whether its record keeps the schedule and the course of the search

    @property
    def key(self) -> str | None:
        """A digest of inputs, settings, seed and code. None where the solver's code cannot be known."""
        if (solver := _identity(self.solver)) is None:
            return None
        parts = (code_digest(), _problem_digest(self.problem), solver, self.budget, self.seed, self.detailed)
        return hashlib.sha256(repr(parts).encode()).hexdigest()


def _identity(solver: Solver) -> str | None:
    """Your own solver may depend on any code, so its runs are saved only if it has a `version` attribute."""
    name = repr(solver) if is_dataclass(solver) else getattr(solver, "__qualname__", type(solver).__qualname__)
    if is_ours(solver):
        return f"{solver.__module__}.{name}"
    return f"{solver.__module__}.{name} {solver.version!r}" if hasattr(solver, "version") else None


@lru_cache(maxsize=256)
def _problem_digest(problem: Problem) -> str:
    return hashlib.sha256(repr((problem.backlog, problem.objective)).encode()).hexdigest()


@cache
def code_digest() -> str:
    """Covers all code that a result depends on."""
    package = Path(__file__).parent.parent
    sources = [*sorted(package.glob("model/**/*.py")), *sorted(package.glob("solvers/**/*.py")), Path(__file__)]
    digest = hashlib.sha256(b"".join(source.read_bytes().replace(b"\r\n", b"\n") for source in sources))
    digest.update(" ".join(map(version, ("numpy", "numba", "ortools"))).encode())
    return digest.hexdigest()


def carry_out(batch: Sequence[tuple[int, Run]], digest: str) -> list[tuple[int, Record]]:
    """On a worker. All that it needs comes in the arguments, so it shares no disk with the campaign."""
    if digest != code_digest():
        raise RunError("a worker has another version of fjsp, NumPy, Numba or OR-Tools. Install the same on all")
    return [(index, _record(run)) for index, run in batch]


def _record(run: Run) -> Record:
    try:
        result = solve(run.problem, run.solver, run.budget, run.seed)
    except NoScheduleError:
        return dict.fromkeys((*FIGURES, *DETAILS) if run.detailed else FIGURES)
    if result.interrupted:
        raise KeyboardInterrupt  # a run cut short must not be saved as finished
    record = {name: getattr(result, name) for name in FIGURES}
    if result.tardiness is not None:
        record |= {"tardiness": result.tardiness, "late_jobs": result.late_jobs}
    if run.detailed:
        rows = [(*entry, getattr(entry.times, "terms", None)) for entry in result.schedule.entries]
        record |= {"history": result.history, "diversity": result.diversity, "schedule": rows}
    return record
