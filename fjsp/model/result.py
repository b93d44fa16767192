"""The call shape of every solver: problem, budget and seed in, result out."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, NamedTuple

from fjsp.model import limits
from fjsp.model.check import faults, faults_at, refuse
from fjsp.model.check_repair import check_past, check_promises, check_state, check_workers_kept
from fjsp.model.errors import InputError
from fjsp.model.measures import deliveries, distance, energy, makespan, reordered, tardiness
from fjsp.model.problem import Problem
from fjsp.model.schedule import Schedule
from fjsp.model.time import difference


@dataclass(frozen=True)
class Budget:
    """A search stops at the first limit that it meets. With no limit, each solver has its own default."""

    evaluations: int | None = None
    seconds: float | None = None
    workers: int = 1

    def __post_init__(self) -> None:
        if self.evaluations is not None:
            check_count(self.evaluations, "evaluations", 1, 10**15)
        if self.seconds is not None and not (isinstance(self.seconds, Real) and 0 < self.seconds <= 1e8):
            raise InputError(f"the time limit must be above 0 and at most 1e8 seconds, not {self.seconds!r}")
        check_count(self.workers, "workers", 1, limits.WORKERS)

    def or_default(self, evaluations: int | None = None, seconds: float | None = None) -> "Budget":
        return self if self.evaluations or self.seconds else Budget(evaluations, seconds, self.workers)


def check_count(value: int, name: str, least: int, most: int) -> None:
    if not isinstance(value, Integral) or not least <= value <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}")


class Improvement(NamedTuple):
    """The moment when a search found a better schedule."""

    evaluations: int
    seconds: float
    cost: float


@dataclass(frozen=True)
class Result:
    """A checked schedule and its figures. A figure that does not apply is None."""

    schedule: Schedule
    makespan: float
    energy: float | None
    delay: float | None
    cost: float
    moved: int | None
    shift: float | None
    makespan_bound: float  # no schedule ends sooner
    cost_bound: float = 0.0  # no schedule costs less
    optimal: bool | None = None  # True if proven, False if not, None from a solver that proves nothing
    evaluations: int | None = None
    search_seconds: float = 0.0
    interrupted: bool = False
    history: tuple[Improvement, ...] = ()
    diversity: tuple[tuple[int, float], ...] = ()  # evaluations so far, and the population's diversity
    tardiness: float | None = None
    late_jobs: int | None = None
    reordered: int | None = None  # operations that changed their place in a work list
    tardiness_first: bool = False  # whether the cost only breaks ties in tardiness

    @classmethod
    def of(cls, problem: Problem, schedule: Schedule, **search: Any) -> "Result":
        """Check the schedule and measure it. `search` fills the fields that describe the search."""
        backlog = problem.backlog
        shop, old = backlog.shop, backlog.old_plan
        refuse((faults_at if backlog.news else faults)(shop, schedule, backlog.now))
        end, used = makespan(shop, schedule), energy(shop, schedule)
        delay = moved = shift = None
        if backlog.news:
            check_state(backlog.fixed, schedule, backlog.now)
        elif old is not None:
            check_past(shop, old, schedule, backlog.now)
        if old is not None:
            check_promises(shop, old, schedule, backlog.now, backlog.pins, backlog.frozen, backlog.gave_way)
            check_workers_kept(backlog.promised_workers, schedule)
            old_end = backlog.news.planned_end if backlog.news else makespan(shop, old)
            delay, (moved, shift) = difference(end, old_end), distance(old, schedule)
            search["reordered"] = reordered(old, schedule, shop.suppliers)
        if shop.has_due_dates:
            delivered = deliveries(shop, schedule)
            search |= {"tardiness": tardiness(delivered), "late_jobs": sum(each.lateness > 0 for each in delivered)}
            search["tardiness_first"] = problem.objective.tardiness_first
        cost = problem.objective.cost(end, used, moved or 0, shift or 0.0, search.get("tardiness") or 0.0)
        search.setdefault("makespan_bound", problem.objective.makespan.low)
        return cls(schedule, end, used, delay, cost, moved, shift, **search)

    @property
    def rank(self) -> tuple[float, ...]:
        """Lower is better: the tardiness where it comes first, the cost, and then the nearness to the old plan."""
        return (
            *(self.tardiness or 0.0,) * self.tardiness_first,
            round(self.cost, 10),
            self.moved or 0,
            self.shift or 0.0,
        )


Solver = Callable[[Problem, Budget, int], Result]
