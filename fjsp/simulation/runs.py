"""Many runs of one policy, through a campaign, beside right-shift's on the same failures."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from fjsp.campaign.records import BATCH_EFFORT, Call, Record, effort_of
from fjsp.campaign.runner import Campaign
from fjsp.model import limits
from fjsp.model.backlog import checked_policy
from fjsp.model.check import check
from fjsp.model.errors import InputError, ScheduleError
from fjsp.model.failures import Failures, by_failing_machine
from fjsp.model.live.carry import RepairOptions
from fjsp.model.live.situation import situation
from fjsp.model.objective import Weights
from fjsp.model.result import Budget, Solver, check_count
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, RESOLUTION, checked_time, on_grid, text
from fjsp.simulation.floor import EVENT, Floor, Strategy, checked_trigger
from fjsp.simulation.outcome import Outcome
from fjsp.simulation.results import Simulation
from fjsp.solvers.paper.search import PAPER_EVALUATIONS
from fjsp.solvers.planning import MOST_SEED, as_it_stands
from fjsp.solvers.registry import find_solver
from fjsp.solvers.rules.dispatch import Rule

PERIODS = 4  # by default, in what is left of the plan
QUICK_RUNS, SLOW_RUNS, MOST_RUNS = 1_000, 100, 1_000_000
_MOST_IN_A_BLOCK = 250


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
    policy: str = "pieces",
    freeze: float = 0.0,
    workers: int | None = None,
    scheduler: str | None = None,
    store: str | Path | None = None,
    now: float | None = None,
) -> Simulation:
    """Carry out the plan many times while machines fail at random. Each replan gets the whole budget.

    With `now` or new progress, the plan is first carried over, with its open work only delayed.
    """
    if now is not None or shop.progress:
        plan = as_it_stands(situation(shop, plan, (), now), RepairOptions(policy))[0]
    floor, solver = floor_of(shop, plan, failures, policy, seed), find_solver(algorithm)
    budget, freeze = (budget or Budget()).or_default(evaluations=PAPER_EVALUATIONS), checked_time(freeze, "freeze")
    period = _period(plan, checked_trigger(trigger), period)
    strategy = Strategy(solver, trigger, period, budget, weights or Weights(), freeze)
    count = (QUICK_RUNS if strategy.only_shifts and floor.is_compiled else SLOW_RUNS) if runs is None else runs
    check_count(count, "runs", 1, MOST_RUNS)
    check_count(1 if workers is None else workers, "workers", 1, limits.WORKERS)
    floor.shifter.outcome(floor.draws, 0)  # so that work that cannot end is refused before any process starts
    campaign = Campaign(workers, scheduler, Path(store) if store else None)

    def played(strategy: Strategy, title: str) -> list[Outcome]:
        return outcomes_of(campaign.records(calls(floor, [strategy], count), title))

    shifts = played(Strategy(), "Right-shift" if floor.is_compiled else "Right-shift, repair by repair")
    return Simulation(floor, strategy, shifts if strategy.only_shifts else played(strategy, "Policy"), shifts)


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


def calls(floor: Floor, strategies: Sequence[Strategy], runs: int) -> Iterator[Call]:
    """The strategies differ only in when they replan. A record has their outcomes in turn, run by run.

    Quick runs travel in blocks, which are the same whatever the number of runs, but for the last.
    """
    efforts, names = [_effort(floor, each) for each in strategies], [each.identity for each in strategies]
    effort = sum(filter(None, efforts)) if all(efforts) else None
    size = max(1, min(_MOST_IN_A_BLOCK, BATCH_EFFORT // effort)) if effort and strategies[0].only_shifts else 1
    for first in range(0, runs, size):
        block = range(first, min(runs, first + size))
        name = f"{floor.identity} {names} {block}" if all(names) else None
        yield Call(
            _play, (floor, strategies, block), name, len(block) * len(strategies), effort and effort * len(block)
        )


def _effort(floor: Floor, strategy: Strategy) -> int | None:
    """Of one run, where that is known to be small."""
    if strategy.only_shifts:
        return floor.effort
    size = floor.shop.operation_count
    replans = floor.draws.expected + (floor.plan.makespan - floor.plan.now) / strategy.period
    each = 500 * (size + 30) if isinstance(strategy.solver, Rule) else effort_of(strategy.solver, strategy.budget, size)
    return each and int(each * (1 + replans))


def _play(floor: Floor, strategies: Sequence[Strategy], block: range) -> Record:
    return {"outcomes": [outcome for run in block for outcome in floor.outcomes(run, strategies)]}


def outcomes_of(records: Sequence[Record]) -> list[Outcome]:
    return [Outcome(*row) for record in records for row in record["outcomes"]]
