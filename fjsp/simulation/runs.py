"""Many runs of one policy, through a campaign, beside right-shift's on the same failures."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fjsp.campaign.estimates import estimate, share_interval
from fjsp.campaign.records import BATCH_EFFORT, Call, Record, effort_of
from fjsp.campaign.runner import Campaign
from fjsp.model import limits
from fjsp.model.backlog import checked_policy
from fjsp.model.check import check
from fjsp.model.errors import InputError, ScheduleError
from fjsp.model.failures import Failures, by_failing_machine
from fjsp.model.measures import deliveries
from fjsp.model.objective import Weights
from fjsp.model.result import Budget, Solver, check_count
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, RESOLUTION, checked_time, on_grid, text
from fjsp.simulation.floor import EVENT, Floor, Strategy, checked_trigger
from fjsp.simulation.outcome import FIGURES, Outcome
from fjsp.solvers.paper.search import PAPER_EVALUATIONS
from fjsp.solvers.planning import MOST_SEED
from fjsp.solvers.registry import find_solver
from fjsp.solvers.rules.dispatch import Rule

PERCENTILES = (5, 25, 50, 75, 90, 95)
PERIODS = 4  # by default, in what is left of the plan
QUICK_RUNS, SLOW_RUNS, MOST_RUNS = 1_000, 100, 1_000_000
_MOST_IN_A_BLOCK = 250


@dataclass(frozen=True, eq=False)
class Simulation:
    """`outcomes` are the policy's, and `shifts` are right-shift's on the same failures."""

    floor: Floor
    strategy: Strategy
    outcomes: Sequence[Outcome]
    shifts: Sequence[Outcome]

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each run."""
        return outcome_table(self.outcomes)

    @property
    def right_shift(self) -> pd.DataFrame:
        return outcome_table(self.shifts)

    @property
    def orders(self) -> pd.DataFrame:
        """Each dated job's chance of being on time, with Wilson's 95% interval. The worst come first."""
        late, shifted, count = _lateness(self.outcomes), _lateness(self.shifts), len(self.outcomes)
        rows = []
        for each in deliveries(self.floor.shop, self.floor.plan):
            lengths = late.get(each.job, [])
            on_time, tail = count - len(lengths), _nine_of_ten(lengths, count)
            chances = on_time / count, *share_interval(on_time, count), 1 - len(shifted.get(each.job, ())) / count
            rows.append((each.job, each.due, each.end, *chances, tail))
        columns = ["job", "due", "planned_end", "on_time", "low", "high", "on_time_under_right_shift", "late_by_p90"]
        return pd.DataFrame(rows, columns=columns).sort_values("on_time", kind="stable", ignore_index=True)

    def summary(self) -> dict[str, Any]:
        """Each figure's mean, the mean's 95% interval and the percentiles, and the paired gain over right-shift."""
        runs, shifts = self.runs, self.right_shift
        summary: dict[str, Any] = {"runs": len(runs)}
        for name in FIGURES:
            known = runs[name].notna().all()
            values = np.percentile(runs[name], PERCENTILES).round(6).tolist() if known else None
            summary |= mean_and_interval(name, runs[name])
            summary[f"{name}_percentiles"] = values and dict(zip(map(str, PERCENTILES), values, strict=True))
        gains = (mean_and_interval(name, shifts[name] - runs[name]) for name in ("makespan", "energy", "tardiness"))
        summary["gain"] = None if self.strategy.only_shifts else {k: v for gain in gains for k, v in gain.items()}
        return summary | {"orders": self.orders.to_dict("records") or None}

    def history(self, run: int) -> Schedule:
        """All that happened in a run, counted from 1. It is made anew, so under a time limit it may differ."""
        check_count(run, "the run", 1, len(self.outcomes))
        return self.floor.history(run - 1, self.strategy)[1]


def simulate(
    shop: Shop,
    plan: Schedule,
    failures: Mapping[str, Failures],
    algorithm: str | Solver = "right-shift",
    budget: Budget | None = None,
    seed: int = 0,
    *,
    runs: int | None = None,
    trigger: str = EVENT,
    period: float | None = None,
    weights: Weights | None = None,
    policy: str = "restart",
    freeze: float = 0.0,
    workers: int | None = None,
    scheduler: str | None = None,
    store: str | Path | None = None,
) -> Simulation:
    """Carry out the plan many times while machines fail at random. Each replan gets the whole budget."""
    floor, solver = floor_of(shop, plan, failures, policy, seed), find_solver(algorithm)
    budget, freeze = (budget or Budget()).or_default(evaluations=PAPER_EVALUATIONS), checked_time(freeze, "freeze")
    strategy = Strategy(
        solver, checked_trigger(trigger), _period(plan, trigger, period), budget, weights or Weights(), freeze
    )
    runs = (QUICK_RUNS if strategy.only_shifts and floor.is_compiled else SLOW_RUNS) if runs is None else runs
    check_count(runs, "runs", 1, MOST_RUNS)
    campaign = Campaign(
        Budget(workers=workers).workers if workers is not None else None, scheduler, Path(store) if store else None
    )
    floor.shifter.outcome(floor.draws, 0)  # so that work that cannot end is refused before any process starts
    title = "Right-shift" if floor.is_compiled else "Right-shift, repair by repair"
    shifts = outcomes_of(campaign.records(list(calls(floor, Strategy(), runs)), title))
    if strategy.only_shifts:
        return Simulation(floor, strategy, shifts, shifts)
    return Simulation(
        floor, strategy, outcomes_of(campaign.records(list(calls(floor, strategy, runs)), "Policy")), shifts
    )


def floor_of(shop: Shop, plan: Schedule, failures: Mapping[str, Failures], policy: str, seed: int) -> Floor:
    check_count(seed, "the seed", 0, MOST_SEED)
    try:
        check(shop, plan)
    except ScheduleError as error:
        raise InputError(f"{error}\nOnly a feasible plan can be carried out. A 'replan' event may mend it") from None
    return Floor(
        shop.with_jobs(plan.ordered_jobs), plan, by_failing_machine(shop, failures), checked_policy(policy), seed
    )


def _period(plan: Schedule, trigger: str, period: float | None) -> float:
    length = max(0.0, plan.makespan - plan.now)
    if trigger == EVENT:
        if period is not None:
            raise InputError("a period needs the trigger 'periodic' or 'both'")
        return NEVER
    if period is None:
        return max(RESOLUTION, on_grid(length / PERIODS))
    if (period := checked_time(period, "the period")) * limits.EVENTS <= length:
        raise InputError(f"a period of {text(period)} would replan over {limits.EVENTS:,} times in a run")
    return period


def calls(floor: Floor, strategy: Strategy, runs: int) -> Iterator[Call]:
    """Quick runs travel in blocks, which are the same whatever the number of runs, but for the last."""
    effort = _effort(floor, strategy)
    size = max(1, min(_MOST_IN_A_BLOCK, BATCH_EFFORT // effort)) if effort and strategy.only_shifts else 1
    for first in range(0, runs, size):
        block = range(first, min(runs, first + size))
        name = strategy.identity and f"{floor.identity} {strategy.identity} {block}"
        yield Call(_play, (floor, strategy, block), name, len(block), effort and effort * len(block))


def _effort(floor: Floor, strategy: Strategy) -> int | None:
    """Of one run, where that is known to be small."""
    if strategy.only_shifts:
        return floor.effort
    size = floor.shop.operation_count
    replans = floor.draws.expected + (floor.plan.makespan - floor.plan.now) / strategy.period
    each = 500 * (size + 30) if isinstance(strategy.solver, Rule) else effort_of(strategy.solver, strategy.budget, size)
    return each and int(each * (1 + replans))


def _play(floor: Floor, strategy: Strategy, block: range) -> Record:
    return {"outcomes": [floor.outcome(run, strategy) for run in block]}


def outcomes_of(records: Sequence[Record]) -> list[Outcome]:
    return [Outcome(*row) for record in records for row in record["outcomes"]]


def outcome_table(outcomes: Sequence[Outcome]) -> pd.DataFrame:
    """Figures that do not apply are NaN."""
    table = pd.DataFrame([outcome[:-1] for outcome in outcomes], columns=list(FIGURES))
    table = table.astype({name: float for name in FIGURES if table[name].isna().any()})
    table.insert(0, "run", range(1, len(table) + 1))
    return table


def mean_and_interval(name: str, values: pd.Series) -> dict[str, Any]:
    """None where the figure does not apply. Under three runs give no interval."""
    found = estimate(values)
    interval = None if np.isnan(found.error) else [round(bound, 6) for bound in found.interval()]
    return {f"{name}_mean": None if np.isnan(found.mean) else round(found.mean, 6), f"{name}_interval": interval}


def _lateness(outcomes: Sequence[Outcome]) -> dict[str, list[float]]:
    found: dict[str, list[float]] = {}
    for outcome in outcomes:
        for job, length in outcome.late_by.items():
            found.setdefault(job, []).append(length)
    return found


def _nine_of_ten(lengths: list[float], count: int) -> float:
    """The lateness that at most a tenth of the runs exceed, given those of the runs that are late."""
    return sorted(lengths, reverse=True)[count // 10] if len(lengths) > count // 10 else 0.0
