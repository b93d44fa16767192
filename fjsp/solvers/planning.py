"""Plan a shop, and repair its plan through a sequence of events."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from itertools import groupby

from fjsp.model import limits
from fjsp.model.backlog import backlog_after
from fjsp.model.check import check_repairable
from fjsp.model.clock import Clock
from fjsp.model.errors import InputError, warn
from fjsp.model.events import Event, Finish
from fjsp.model.finishes import Report
from fjsp.model.news import News
from fjsp.model.objective import Weights
from fjsp.model.problem import Problem
from fjsp.model.record import check_events, is_recorded, with_orders_as_stated
from fjsp.model.result import Budget, Result, Solver, check_count
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.solvers.preparation import make_problem, scaled, unscaled
from fjsp.solvers.registry import DEFAULT, find_solver, is_ours
from fjsp.solvers.rules.right_shift import obstacle, right_shift

MOST_SEED = 2**63 - 1
_MEASURED = ("schedule", "makespan", "energy", "delay", "cost", "moved", "shift", "tardiness", "late_jobs", "reordered")


@dataclass(frozen=True)
class Repair:
    """The answer to the events of one moment, beside right-shift's where that is possible."""

    events: tuple[Event, ...]
    before: Schedule
    result: Result
    right_shift: Result | None
    reports: tuple[Report, ...] = ()  # for each `Finish`, the operation that it changed
    news: News | None = None  # where the plan was carried over: what changed, and what was assumed

    @property
    def time(self) -> float:
        return self.news.time if self.news else self.events[0].time

    def describe(self, clock: Clock) -> list[str]:
        """Each event in words."""
        reported = {report.event: report for report in self.reports}
        return [(reported[e] if isinstance(e, Finish) and e in reported else e).describe(clock) for e in self.events]


def solve(
    problem: Shop | Problem, algorithm: str | Solver = DEFAULT, budget: Budget | None = None, seed: int = 0
) -> Result:
    """Run an algorithm, by name or your own. The result's schedule has passed the check."""
    solver = find_solver(algorithm)
    check_count(seed, "the seed", 0, MOST_SEED)
    problem = make_problem(problem) if isinstance(problem, Shop) else problem
    if not problem.backlog.pending:
        return Result.of(problem, problem.backlog.fixed, optimal=True, evaluations=0)
    result = solver(problem, budget or Budget(), seed)
    if not isinstance(result, Result):
        raise InputError(f"a solver must return a Result, not {type(result).__name__}")
    if is_ours(solver):
        return result
    # Another's solver may have made its Result by hand, so its schedule is checked and measured anew.
    search = {field.name: getattr(result, field.name) for field in fields(result) if field.name not in _MEASURED}
    return Result.of(problem, result.schedule, **search)


def reschedule(
    shop: Shop,
    plan: Schedule,
    events: Iterable[Event],
    algorithm: str | Solver = DEFAULT,
    budget: Budget | None = None,
    seed: int = 0,
    *,
    weights: Weights | None = None,
    policy: str = "pieces",
    freeze: float = 0.0,
) -> list[Repair]:
    """Repair the plan at each moment with events, knowing only the past. Each repair gets the whole budget.

    Events that the plan has handled already are skipped with a warning. After Ctrl-C, no more time is spent.
    """
    events = list(events)
    plan = with_orders_as_stated(shop, plan, events)
    check_repairable(shop, plan)
    return reschedule_checked(shop, plan, events, algorithm, budget, seed, weights, policy, freeze)


def reschedule_checked(
    shop: Shop,
    plan: Schedule,
    events: list[Event],
    algorithm: str | Solver,
    budget: Budget | None,
    seed: int,
    weights: Weights | None,
    policy: str,
    freeze: float,
) -> list[Repair]:
    """Of a plan that has passed the check, with its orders as the events state them. Each result is checked in turn."""
    repairs: list[Repair] = []
    for _, group in groupby(_new_events(shop, plan, events), key=lambda event: event.time):
        moment = tuple(group)
        problem = scaled(unscaled(backlog_after(shop, plan, moment, policy, freeze), weights))
        result = solve(problem, algorithm, budget, seed)
        shifted = None if obstacle(problem) else right_shift(problem, Budget(), seed)
        repairs.append(Repair(moment, plan, result, shifted, problem.backlog.reports))
        plan = result.schedule
        if result.interrupted:
            budget = Budget(evaluations=1)
    return repairs


def only_repair(
    shop: Shop, plan: Schedule, events: list[Event], weights: Weights, policy: str, freeze: float = 0.0
) -> Problem:
    """The problem that `reschedule` would solve, where the new events are those of one moment."""
    plan = with_orders_as_stated(shop, plan, events)
    new = _new_events(shop, plan, events)
    if (moments := len({event.time for event in new})) != 1:
        raise InputError(
            f"a repair's cost is for the events of one moment, but the plan is new to {moments} such moments. "
            "Check each repair against the plan just before it"
        )
    return make_problem(shop, plan, new, weights=weights, policy=policy, freeze=freeze)


def _new_events(shop: Shop, plan: Schedule, events: Iterable[Event]) -> list[Event]:
    ordered, now = sorted(events, key=lambda event: event.time), plan.now
    limits.within(len(ordered), limits.EVENTS, "events")
    new = [event for event in ordered if not (event.time <= now and is_recorded(event, plan))]
    if len(new) < len(ordered):
        warn(f"{len(ordered) - len(new)} event(s) are in the plan already, and are not applied again")
    check_events(shop, plan, new)  # so that a late row's fault does not wait for the earlier searches
    return new
