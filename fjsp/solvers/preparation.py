"""Make a `Problem`, with the fixed scaling of its objectives."""

from collections.abc import Sequence

import numpy as np

from fjsp.model.backlog import Backlog, backlog_after, first_backlog
from fjsp.model.bounds import makespan_bound
from fjsp.model.check import check
from fjsp.model.errors import InputError
from fjsp.model.events import Event
from fjsp.model.objective import Objective, Scale, Weights
from fjsp.model.problem import Prices, Problem, energy_prices
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.model.tasks import NONE, Tasks, to_tasks
from fjsp.model.time import from_ticks, ticks
from fjsp.solvers.paper.decoder import COST, MAKESPAN, evaluate
from fjsp.solvers.paper.kit import pack
from fjsp.solvers.paper.population import draw

SAMPLES = 1_000
SAMPLE_SEED = 0
_BATCH = 50  # bounds the memory that a large shop takes


def make_problem(
    shop: Shop,
    plan: Schedule | None = None,
    events: Sequence[Event] = (),
    *,
    weights: Weights | None = None,
    policy: str = "restart",
) -> Problem:
    """The first plan's problem or, given a plan and the events of one moment, the problem of repairing it."""
    if (plan is None) != (not events):
        raise InputError("a repair needs both a plan and an event")
    if plan is None:
        backlog = first_backlog(shop)
    else:
        check(shop, plan)
        backlog = backlog_after(shop, plan, events, policy)
    tasks = to_tasks(backlog)
    makespan, energy = scales(backlog, tasks)
    movable = int((tasks.old_machine != NONE).sum())
    objective = Objective(weights or Weights(), makespan, energy if shop.power else None, movable)
    return Problem(backlog, tasks, objective)


def scales(backlog: Backlog, tasks: Tasks) -> tuple[Scale, Scale]:
    """For makespan and energy: from an analytic lower bound to the worst of 1,000 random schedules."""
    prices = energy_prices(backlog, tasks)
    if not backlog.pending:
        return Scale(backlog.fixed.makespan, backlog.fixed.makespan), Scale(prices.constant, prices.constant)
    least_energy = prices.constant + float(np.minimum.reduceat(prices.option, tasks.first_option[:-1]).sum())
    most_energy, most_steps = _worst_sample(tasks, prices)
    low, high = (from_ticks(ticks(backlog.now) + n * tasks.step) for n in (makespan_bound(tasks), most_steps))
    return Scale(low, high), Scale(least_energy, most_energy)


def _worst_sample(tasks: Tasks, prices: Prices) -> tuple[float, int]:
    rng, cost, makespan = np.random.default_rng(SAMPLE_SEED), 0.0, 0
    kit = pack(tasks, prices, rng)
    for _ in range(SAMPLES // _BATCH):
        worst = evaluate(kit, draw(tasks, _BATCH, rng)).max(axis=1)
        cost, makespan = max(cost, float(worst[COST])), max(makespan, int(worst[MAKESPAN]))
    return cost, makespan
