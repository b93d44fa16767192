"""Make a `Problem`, with the fixed scaling of its objectives."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from fjsp.model.backlog import Backlog, backlog_after, first_backlog
from fjsp.model.bounds import job_ends, makespan_bound, open_hours_bound
from fjsp.model.check import check_repairable
from fjsp.model.errors import InputError
from fjsp.model.events import Event
from fjsp.model.measures import Delivery, deliveries, tardiness
from fjsp.model.objective import Objective, Scale, Weights
from fjsp.model.plant import Plant, is_plant, tardiness_unit
from fjsp.model.problem import Lateness, Prices, Problem, energy_prices
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.model.tasks import NONE, Floats, Tasks, to_tasks
from fjsp.model.time import from_ticks, ticks
from fjsp.solvers.paper.decoder import COST, MAKESPAN, evaluate_rows
from fjsp.solvers.paper.kit import pack
from fjsp.solvers.paper.population import Population, draw
from fjsp.solvers.plant.anchors import anchored
from fjsp.solvers.plant.decoder import LATE, PlantDecoder

SAMPLES = 1_000
SAMPLE_SEED = 0
_BATCH = 50  # bounds the memory that a large shop takes
_SMALL, _LARGE = 200, 2_000  # operations


def make_problem(
    shop: Shop,
    plan: Schedule | None = None,
    events: Sequence[Event] = (),
    *,
    weights: Weights | None = None,
    policy: str = "restart",
    freeze: float = 0.0,
) -> Problem:
    """The first plan's problem or, given a plan and the events of one moment, the problem of repairing it."""
    if (plan is None) != (not events):
        raise InputError("a repair needs both a plan and an event")
    if plan is None:
        backlog = first_backlog(shop)
    else:
        check_repairable(shop, plan)
        backlog = backlog_after(shop, plan, events, policy, freeze)
    return scaled(unscaled(backlog, weights))


def unscaled(backlog: Backlog, weights: Weights | None = None) -> Problem:
    """Enough for a rule, which never asks for the cost."""
    plant = old_timetable = None
    if is_plant(backlog) and backlog.pending:
        backlog, tasks, plant, old_timetable = anchored(backlog)
    else:
        tasks = to_tasks(backlog)
    objective = Objective(weights or Weights(), Scale(0, 0), None, int((tasks.old_machine != NONE).sum()))
    return Problem(backlog, tasks, objective, plant, old_timetable)


def scaled(problem: Problem) -> Problem:
    shop, (makespan, energy, late) = problem.backlog.shop, scales(problem.backlog, problem.tasks, problem.plant)
    objective = replace(problem.objective, makespan=makespan, energy=energy if shop.power else None)
    return replace(problem, objective=replace(objective, tardiness=late if shop.has_due_dates else None))


def scales(backlog: Backlog, tasks: Tasks, plant: Plant | None = None) -> tuple[Scale, Scale, Scale]:
    """For makespan, energy and tardiness: from an analytic lower bound to the worst of 1,000 random schedules."""
    prices, now = energy_prices(backlog, tasks), ticks(backlog.now)
    past = deliveries(backlog.shop, backlog.fixed)
    late = Scale(tardiness(past), tardiness(past))
    if not backlog.pending:
        return Scale(backlog.fixed.makespan, backlog.fixed.makespan), Scale(prices.constant, prices.constant), late
    least_energy = prices.constant + float(np.minimum.reduceat(prices.option, tasks.first_option[:-1]).sum())
    worst, least_steps = _worst_sample(tasks, plant, prices), makespan_bound(tasks)
    if plant:
        ends, jobs = job_ends(backlog), backlog.shop.routes
        least_steps = max(
            least_steps, (max(ends.values()) - now) // tasks.step, open_hours_bound(backlog, tasks, plant)
        )
        soonest = [
            Delivery(j, jobs[j].due, from_ticks(end), jobs[j].weight)
            for j, end in ends.items()
            if jobs[j].due is not None
        ]
        late = Scale(tardiness(past + soonest), late.high + worst[LATE] * tardiness_unit(tasks, plant))
    low, high = (from_ticks(now + steps * tasks.step) for steps in (least_steps, int(worst[MAKESPAN])))
    return Scale(low, high), Scale(least_energy, worst[COST]), late


def _worst_sample(tasks: Tasks, plant: Plant | None, prices: Prices) -> list[float]:
    """The highest of each score. A large shop's batches are decoded on two threads, while the next is drawn."""
    rng, batch = np.random.default_rng(SAMPLE_SEED), SAMPLES if len(tasks.job) <= _SMALL else _BATCH

    def worst(members: Population) -> Floats:
        scores, strings = np.zeros((3, batch)), (members.genes, members.sequences)
        if plant:
            PlantDecoder(tasks, plant, prices, Lateness(0.0, 0.0, False)).evaluate_rows(*strings, 0, batch, scores)
        else:
            evaluate_rows(kit, *strings, 0, batch, scores)
        return scores.max(axis=1)

    kit, batches = pack(tasks, prices, rng), (draw(tasks, batch, rng) for _ in range(SAMPLES // batch))
    with ThreadPoolExecutor(2) as threads:
        found = list((threads.map if len(tasks.job) > _LARGE else map)(worst, batches))
    return np.max([np.zeros(3), *found], axis=0).tolist()
