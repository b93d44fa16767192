"""One run of a campaign: what identifies it, and how a worker carries it out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from fjsp.campaign.identity import digest, identity
from fjsp.model.errors import NoScheduleError, RunError
from fjsp.model.problem import Problem
from fjsp.model.result import Budget, Solver
from fjsp.solvers.paper.ga import GA
from fjsp.solvers.paper.ica import ICA
from fjsp.solvers.planning import solve
from fjsp.solvers.registry import is_ours

FIGURES = (
    *("makespan", "energy", "delay", "cost", "moved", "shift"),
    *("optimal", "makespan_bound", "cost_bound", "evaluations", "search_seconds"),
)
DETAILS = ("history", "diversity", "schedule")
BATCH_EFFORT = 3_000_000  # operations decoded, up to which a run is short: under a tenth of a second
_THREAD_EVALUATIONS = {"fjsp.solvers.exact.solver": 5_000, "fjsp.solvers.memetic.solver": 200_000}
Record = dict[str, Any]


@dataclass(frozen=True)
class Run:
    problem: Problem
    solver: Solver
    budget: Budget
    seed: int
    labels: Mapping[str, object] = field(default_factory=dict)  # the first columns of its row
    detailed: bool = False  # whether its record keeps the schedule and the course of the search
    count = 1

    @property
    def key(self) -> str | None:
        """A digest of inputs, settings, seed and code. None where the solver's code cannot be known."""
        solver = identity(self.solver)
        return solver and digest(
            code_digest(), _problem_digest(self.problem), solver, self.budget, self.seed, self.detailed
        )

    @property
    def effort(self) -> int | None:
        return effort_of(self.solver, self.budget, len(self.problem.tasks.job))

    @property
    def suits_a_thread(self) -> bool:
        """A thread cannot be stopped, so the run must be brief."""
        limit = _THREAD_EVALUATIONS.get(self.solver.__module__, 0) if is_ours(self.solver) else 0
        return (self.budget.evaluations or limit + 1) <= limit and len(self.problem.tasks.job) <= 500

    def record(self) -> Record:
        try:
            result = solve(self.problem, self.solver, self.budget, self.seed)
        except NoScheduleError:
            return dict.fromkeys((*FIGURES, *DETAILS) if self.detailed else FIGURES)
        if result.interrupted:
            raise KeyboardInterrupt  # a run cut short must not be saved as finished
        record = {name: getattr(result, name) for name in FIGURES}
        if result.tardiness is not None:
            record |= {"tardiness": result.tardiness, "late_jobs": result.late_jobs}
        if self.detailed:
            rows = [(*entry, getattr(entry.times, "terms", None)) for entry in result.schedule.entries]
            record |= {"history": result.history, "diversity": result.diversity, "schedule": rows}
        return record


@dataclass(frozen=True)
class Call:
    """Any other work of the simulation: a function that gives a record."""

    function: Callable[..., Record]
    arguments: tuple[object, ...]
    identity: str | None  # of the arguments. With None, the record is not saved
    count: int = 1  # of the runs that it stands for
    effort: int | None = None
    suits_a_thread = False

    @property
    def key(self) -> str | None:
        return self.identity and digest(code_digest(), self.function.__qualname__, self.identity)

    def record(self) -> Record:
        return self.function(*self.arguments)


Runnable = Run | Call


def effort_of(solver: Solver, budget: Budget, operations: int) -> int | None:
    """Operations decoded, where a run is known to be short. Each evaluation also has a fixed cost of about 30."""
    effort = (budget.evaluations or 0) * (operations + 30)
    return effort if isinstance(solver, ICA | GA) and 0 < effort <= BATCH_EFFORT else None


@lru_cache(maxsize=512)
def _problem_digest(problem: Problem) -> str:
    return digest(problem.backlog, problem.objective)


@cache
def code_digest() -> str:
    """Covers all code that a result depends on."""
    package = Path(__file__).parent.parent
    parts = (sorted(package.glob(f"{part}/**/*.py")) for part in ("model", "solvers", "simulation"))
    sources = (source.read_bytes().replace(b"\r\n", b"\n") for part in (*parts, [Path(__file__)]) for source in part)
    return digest(*sources, *map(version, ("numpy", "numba", "ortools")))


def carry_out(batch: Sequence[tuple[int, Runnable]], code: str) -> list[tuple[int, Record]]:
    """On a worker. All that it needs comes in the arguments, so it shares no disk with the campaign."""
    if code != code_digest():
        raise RunError("a worker has another version of fjsp, NumPy, Numba or OR-Tools. Install the same on all")
    return [(index, runnable.record()) for index, runnable in batch]
