"""A plan on a floor with breakdowns and absences, and a policy that answers each failure knowing only the past."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import NamedTuple

from fjsp.campaign.records import digest, identity
from fjsp.model import limits
from fjsp.model.backlog import backlog_after
from fjsp.model.check import faults, refuse
from fjsp.model.errors import InputError, InputWarning, suggestion
from fjsp.model.events import Event, Replan
from fjsp.model.failures import Failures
from fjsp.model.measures import deliveries, distance, energy, makespan, reordered, tardiness
from fjsp.model.objective import Weights
from fjsp.model.result import Budget, Solver
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, RESOLUTION, difference, from_ticks, ticks
from fjsp.simulation.draws import JUDGING, Draws
from fjsp.simulation.outcome import Outcome
from fjsp.simulation.regularity import is_regular
from fjsp.simulation.shifter import Shifter
from fjsp.solvers.planning import solve
from fjsp.solvers.preparation import scaled, unscaled
from fjsp.solvers.rules.dispatch import Rule
from fjsp.solvers.rules.right_shift import right_shift, shifted

EVENT, PERIODIC, BOTH = TRIGGERS = ("event", "periodic", "both")
_IN_PYTHON = 300  # how much longer a right-shift takes that is not compiled
_WITH_WORKERS = 10  # and a compiled one that places all work anew at each failure


def checked_trigger(trigger: str) -> str:
    if trigger not in TRIGGERS:
        raise InputError(f"unknown trigger {trigger!r}. {suggestion(str(trigger), TRIGGERS)}")
    return trigger


@dataclass(frozen=True)
class Strategy:
    """An algorithm, and when it replans. Any other failure is answered by right-shift."""

    solver: Solver = right_shift
    trigger: str = EVENT
    period: float = NEVER
    budget: Budget = field(default_factory=Budget)
    weights: Weights = field(default_factory=Weights)
    freeze: float = 0.0

    @property
    def only_shifts(self) -> bool:
        return self.solver is right_shift

    @property
    def identity(self) -> str | None:
        """None where the solver's code cannot be known."""
        name = identity(self.solver)
        return name and repr((name, self.trigger, self.period, self.budget, self.weights, self.freeze))


class _Step(NamedTuple):
    """One repair, and how far it is from the plan before it."""

    plan: Schedule
    is_replan: bool
    moved: int
    shift: int  # in ticks
    reordered: int


# By the `id` of the plan before, the events, and whether the algorithm answers them.
_Steps = dict[tuple[int, tuple[Event, ...], bool], _Step]


@dataclass(frozen=True, eq=False)
class Floor:
    shop: Shop  # with the jobs that the plan has been ordered
    plan: Schedule
    failures: Mapping[str, Failures]  # by machine or worker
    policy: str
    seed: int
    sample: int = JUDGING

    @cached_property
    def identity(self) -> str:
        return digest(self.shop, self.plan, self.failures, self.policy, self.seed, self.sample)

    @cached_property
    def draws(self) -> Draws:
        return Draws(self.shop, self.plan, self.failures, self.seed, self.sample)

    @cached_property
    def shifter(self) -> Shifter:
        return Shifter(self.shop, self.plan, self.policy)

    @cached_property
    def is_compiled(self) -> bool:
        return is_regular(self.shop, self.plan)

    @property
    def effort(self) -> int:
        """Of one run under right-shift, in operations decoded."""
        each = int(self.shop.operation_count * (1 + self.draws.expected) / 4) + 300
        return each * ((_WITH_WORKERS if self.shop.workers else 1) if self.is_compiled else _IN_PYTHON)

    def depth_until(self, horizon: float) -> int:
        """Enough failures of each machine to last a run that ends then."""
        return int(self.draws.usual_depth * max(1.0, horizon / max(self.plan.makespan, RESOLUTION)))

    def outcome(self, run: int, strategy: Strategy | None = None) -> Outcome:
        return self.outcomes(run, [strategy or Strategy()])[0]

    def outcomes(self, run: int, strategies: Sequence[Strategy]) -> list[Outcome]:
        """Of strategies that differ only in when they replan. Until they part ways, each repair is made once.

        The compiled run always comes first, as it finds work that cannot end at once.
        """
        quick, known = self.shifter.outcome(self.draws, run), _Steps()
        return [
            quick if strategy.only_shifts and self.is_compiled else self.history(run, strategy, known)[0]
            for strategy in strategies
        ]

    def history(self, run: int, strategy: Strategy, known: _Steps | None = None) -> tuple[Outcome, Schedule]:
        """Repair by repair, as `reschedule` does. The schedule has passed the check."""
        plan, moved, places, shift, failures, replans = self.plan, 0, 0, 0, 0, 0
        known = {} if known is None else known
        with warnings.catch_warnings(action="ignore", category=InputWarning):  # of pins that failures release
            for events, is_due in self._moments(run, strategy):
                if events[0].time >= plan.makespan:
                    break
                if (failures := failures + sum(not isinstance(event, Replan) for event in events)) > limits.EVENTS:
                    raise self.draws.endless("the policy keeps choosing work that is cut off")
                if (key := (id(plan), tuple(events), is_due)) not in known:
                    known[key] = self._step(plan, events, strategy if is_due else Strategy())
                step = known[key]
                plan, replans = step.plan, replans + step.is_replan
                moved, shift, places = moved + step.moved, shift + step.shift, places + step.reordered
        refuse(faults(self.shop, plan))  # the shop's progress is of the plan's own moment, which is over
        # An order that had only its last wait left drops out of the plan once that is over.
        orders = {each.job: each for version in (self.plan, plan) for each in deliveries(self.shop, version)}
        delivered, dated = orders.values(), self.shop.has_due_dates
        late_by = {each.job: each.lateness for each in delivered if each.lateness > 0}
        lateness = tardiness(delivered) if dated else None, len(late_by) if dated else None
        end = makespan(self.shop, plan)
        ends = end, difference(end, makespan(self.shop, self.plan)), energy(self.shop, plan)
        return Outcome(*ends, *lateness, moved, places, from_ticks(shift), failures, replans, late_by), plan

    def _moments(self, run: int, strategy: Strategy) -> Iterator[tuple[list[Event], bool]]:
        """The events of each moment, and whether the algorithm answers them."""
        is_timed = strategy.trigger != EVENT and not strategy.only_shifts
        now, step = ticks(self.plan.now), ticks(strategy.period)
        clock = (from_ticks(now + turn * step) for turn in count(1)) if is_timed else iter(())
        due = next(clock, NEVER)
        for failures in self.draws.moments(run):
            while due < failures[0].time:
                yield [Replan(due)], True
                due = next(clock)
            yield list(failures), strategy.trigger != PERIODIC or due == failures[0].time
            due = next(clock) if due == failures[0].time else due
        while due <= limits.TIME:
            yield [Replan(due)], True
            due = next(clock)

    def _step(self, old: Schedule, events: list[Event], strategy: Strategy) -> _Step:
        plan, is_replan = self._repaired(old, events, strategy)
        moved, shift = distance(old, plan)
        return _Step(plan, is_replan, moved, ticks(shift), reordered(old, plan, self.shop.suppliers))

    def _repaired(self, plan: Schedule, events: list[Event], strategy: Strategy) -> tuple[Schedule, bool]:
        """Also whether that was a replan. Rules need no cost, so they are spared the scaling."""
        freeze = 0.0 if strategy.only_shifts else strategy.freeze
        problem = unscaled(backlog_after(self.shop, plan, events, self.policy, freeze), strategy.weights)
        if not problem.backlog.pending:
            return problem.backlog.fixed, False
        if strategy.only_shifts:
            return problem.schedule(shifted(problem)), False
        if isinstance(strategy.solver, Rule):
            return problem.schedule(strategy.solver.timetable(problem)), True
        result = solve(scaled(problem), strategy.solver, strategy.budget, self.seed)
        if result.interrupted:
            raise KeyboardInterrupt  # a run cut short must not be saved as finished
        return result.schedule, True
