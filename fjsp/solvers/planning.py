"""Plan a shop, and repair its plan through a sequence of events."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property, partial
from itertools import groupby

from fjsp.model.backlog import Backlog, backlog_after
from fjsp.model.check import check_repairable
from fjsp.model.clock import Clock
from fjsp.model.errors import InputError, faults_in, warn
from fjsp.model.events import Event, Finish
from fjsp.model.finishes import Report
from fjsp.model.live.carry import RepairOptions
from fjsp.model.live.situation import Situation, situation
from fjsp.model.news import News
from fjsp.model.objective import Weights
from fjsp.model.problem import Problem
from fjsp.model.record import check_events
from fjsp.model.result import Budget, Result, Solver, check_count
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.solvers.margin import heeds_margin, with_margin
from fjsp.solvers.preparation import make_problem, scaled, unscaled
from fjsp.solvers.registry import DEFAULT, find_solver, is_ours
from fjsp.solvers.rules.right_shift import obstacle, right_shift, shifted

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


@dataclass(frozen=True)
class Occasion:
    """What a repair has to answer, whoever makes it."""

    problem: Problem
    events: tuple[Event, ...]
    before: Schedule  # what the floor was told
    news: News | None

    @cached_property
    def rival(self) -> Result | None:
        return None if obstacle(self.problem) else right_shift(self.problem, Budget(), 0)

    def answered(self, result: Result) -> Repair:
        return Repair(self.events, self.before, result, self.rival, self.problem.backlog.reports, self.news)


def solve(
    problem: Shop | Problem, algorithm: str | Solver = DEFAULT, budget: Budget | None = None, seed: int = 0
) -> Result:
    """Run an algorithm, by name or your own. The result's schedule has passed the check."""
    solver = find_solver(algorithm)
    check_count(seed, "the seed", 0, MOST_SEED)
    problem = make_problem(problem) if isinstance(problem, Shop) else problem
    if not problem.backlog.pending:
        return Result.of(problem, problem.backlog.fixed, optimal=True, evaluations=0)
    checked, budget = partial(_checked_answer, solver), budget or Budget()
    if heeds_margin(problem, solver):
        return with_margin(problem, solver, checked, budget, seed)
    return checked(problem, budget, seed)


def _checked_answer(solver: Solver, problem: Problem, budget: Budget, seed: int) -> Result:
    result = solver(problem, budget, seed)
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
    now: float | None = None,
    drop_missing: bool = False,
) -> list[Repair]:
    """Repair the plan at each moment with events, knowing only the past. Each repair gets the whole budget.

    Events that the plan has handled already are skipped with a warning. After Ctrl-C, no more time is spent.
    With `now`, progress, late events or other orders than the plan's, it is carried over, and repaired once.
    """
    options = RepairOptions(policy, freeze, drop_missing)
    return repairs_of(situation(shop, plan, events, now), algorithm, budget, seed, weights, options)


def repairs_of(
    found: Situation,
    algorithm: str | Solver,
    budget: Budget | None,
    seed: int,
    weights: Weights | None,
    options: RepairOptions,
    place: str | None = None,
) -> list[Repair]:
    """With the `place` of the plan, it warns of what a repair mends. Each result is checked in turn."""

    def repaired(backlog: Backlog, events: tuple[Event, ...], before: Schedule, news: News | None) -> Repair:
        problem = scaled(unscaled(backlog, weights))
        return Occasion(problem, events, before, news).answered(solve(problem, algorithm, budget, seed))

    if found.must_be_carried:
        with faults_in(place):
            backlog, events, before = found.carried(options)
        has_news = events or found.asked is not None or found.shop.progress or (backlog.news and backlog.news.changes)
        return [repaired(backlog, events, before, backlog.news)] if has_news or found.plan.carried_at is None else []
    shop, plan, repairs = found.shop, found.plan, list[Repair]()
    with faults_in(place):
        check_repairable(shop, plan, place)
    for time, group in groupby(_new_events(found), key=lambda event: event.time):
        moment, news = tuple(group), None if repairs else found.news(time)
        repairs.append(repaired(backlog_after(shop, plan, moment, options.policy, options.freeze), moment, plan, news))
        plan = repairs[-1].result.schedule
        if repairs[-1].result.interrupted:
            budget = Budget(evaluations=1)
    return repairs


def only_repair(found: Situation, weights: Weights, options: RepairOptions, place: str | None = None) -> Occasion:
    """What `reschedule` would answer, where that is one problem."""
    with faults_in(place):
        if found.must_be_carried:
            backlog, events, before = found.carried(options)
            return Occasion(scaled(unscaled(backlog, weights)), events, before, backlog.news)
        check_repairable(found.shop, found.plan, place)
    new = _new_events(found)
    if (moments := len({event.time for event in new})) != 1:
        raise InputError(
            f"a repair's cost is for the events of one moment, but the plan is new to {moments} such moments. "
            "Check each repair against the plan just before it"
        )
    backlog = backlog_after(found.shop, found.plan, new, options.policy, options.freeze)
    return Occasion(scaled(unscaled(backlog, weights)), tuple(new), found.plan, found.news(backlog.now))


def last_repair(found: Situation, weights: Weights, options: RepairOptions, place: str | None = None) -> Occasion:
    """One problem for all that is new. Events of several moments are taken together at the last, as in a live plan."""
    moments = {event.time for event in found.new_events}
    if not (moments or found.must_be_carried):
        raise InputError("there is no new event, so the plan stands. To plan anew, give --now, or add a 'replan'")
    return only_repair(replace(found, asked=found.now) if len(moments) > 1 else found, weights, options, place)


def as_it_stands(found: Situation, options: RepairOptions, place: str | None = None) -> tuple[Schedule, News | None]:
    """The plan as it is or, for a later moment or new reports, carried over with its open work only delayed."""
    with faults_in(place):
        if found.asked is None and not found.has_new_reports:
            check_repairable(found.shop, found.plan, place)
            return found.plan, None
        problem = unscaled(found.carried(options).backlog)
    backlog = problem.backlog
    return problem.schedule(shifted(problem)) if backlog.pending else backlog.fixed, backlog.news


def _new_events(found: Situation) -> list[Event]:
    new = found.new_events
    if len(new) < len(found.events):
        warn(f"{len(found.events) - len(new)} event(s) are in the plan already, and are not applied again")
    check_events(found.shop, found.plan, new)  # so that a late row's fault does not wait for the earlier searches
    return new
