"""Make a `Problem`, with the fixed scaling of its objectives."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from fjsp.model.arrays import NONE, Floats, Lateness, Prices
from fjsp.model.backlog import Backlog, backlog_after, first_backlog
from fjsp.model.bounds import makespan_bound, open_hours_bound, soonest_ends
from fjsp.model.check import check_repairable
from fjsp.model.errors import InputError
from fjsp.model.events import Event
from fjsp.model.live.carry import RepairOptions, carried
from fjsp.model.live.situation import situation
from fjsp.model.measures import Delivery, deliveries, makespan, tardiness
from fjsp.model.objective import Objective, Scale, Weights
from fjsp.model.problem import Problem, energy_prices
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import TICKS, from_ticks, ticks
from fjsp.solvers.core.commitments import committed
from fjsp.solvers.core.flatten import flatten
from fjsp.solvers.paper.decoder import COST, MAKESPAN, evaluate_rows
from fjsp.solvers.paper.kit import pack
from fjsp.solvers.paper.plant_decoder import LATE, PlantDecoder
from fjsp.solvers.paper.population import Population, draw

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
    policy: str = "pieces",
    freeze: float = 0.0,
    now: float | None = None,
    drop_missing: bool = False,
) -> Problem:
    """The first plan's problem or, given a plan and `now` or the events of one moment, the problem of repairing it.

    A plan that was made for other tables is carried over, as by `reschedule`. A first plan for `now` takes the
    events that are still in force.
    """
    if events and plan is None and now is None:
        raise InputError("a repair needs both a plan and an event")
    options = RepairOptions(policy, freeze, drop_missing)
    if plan is None and now is None and not shop.progress:
        backlog = first_backlog(shop)
    elif plan is None:
        found = situation(shop, Schedule(()), events, now)
        backlog = carried(shop, None, found.events, found.now, options).backlog
    elif (found := situation(shop, plan, events, now)).must_be_carried:
        backlog = found.carried(options).backlog
    elif not events:
        raise InputError("a repair needs both a plan and an event")
    else:
        check_repairable(shop, plan)
        backlog = backlog_after(shop, plan, events, policy, freeze)
    return scaled(unscaled(backlog, weights))


def unscaled(backlog: Backlog, weights: Weights | None = None) -> Problem:
    """Enough for a rule, which never asks for the cost."""
    old_timetable = None
    if backlog.pins or backlog.frozen:
        backlog, tasks, plant, old_timetable = committed(backlog)
    else:
        tasks, plant = flatten(backlog)
    objective = Objective(weights or Weights(), Scale(0, 0), None, int((tasks.old_machine != NONE).sum()))
    return Problem(backlog, tasks, objective, plant, old_timetable)


def scaled(problem: Problem) -> Problem:
    shop, (length, energy, late) = problem.backlog.shop, scales(problem)
    objective = replace(
        problem.objective,
        makespan=length,
        energy=energy if shop.power else None,
        tardiness=late if shop.has_due_dates else None,
        typical_time=_typical_time(problem),
    )
    return replace(problem, objective=objective)


def _typical_time(problem: Problem) -> float:
    """The median of the operations' shortest times."""
    tasks, firsts = problem.tasks, problem.tasks.first_option[:-1]
    if len(tasks.job) == 0:
        return 0.0
    shortest = np.minimum.reduceat(tasks.duration, firsts)[problem.is_real[firsts]]
    return float(np.median(shortest)) * tasks.step / TICKS


def scales(problem: Problem) -> tuple[Scale, Scale, Scale]:
    """For makespan, energy and tardiness: from an analytic lower bound to the worst of some random schedules."""
    backlog, tasks, plant = problem.backlog, problem.tasks, problem.plant
    prices, now, jobs = energy_prices(backlog, tasks), ticks(backlog.now), backlog.shop.routes
    past = deliveries(backlog.shop, backlog.fixed)
    late = Scale(tardiness(past), tardiness(past))
    if not backlog.pending:
        end = makespan(backlog.shop, backlog.fixed)
        return Scale(end, end), Scale(prices.constant, prices.constant), late
    least_energy = prices.constant + float(np.minimum.reduceat(prices.option, tasks.first_option[:-1]).sum())
    worst, least_steps = _worst_sample(problem, prices), makespan_bound(tasks, plant)
    if not backlog.is_plain:
        ends = soonest_ends(backlog)
        longest_job = (max(ends.values(), default=now) - now) // tasks.step
        least_steps = max(least_steps, longest_job, open_hours_bound(backlog, tasks, plant))
        dated = ((name, jobs[name]) for name in ends if jobs[name].due is not None)
        soonest = [Delivery(name, job.due, from_ticks(ends[name]), job.weight) for name, job in dated]
        late = Scale(tardiness(past + soonest), late.high + worst[LATE] * problem.tardiness_unit)
    low, high = (from_ticks(now + steps * tasks.step) for steps in (least_steps, int(worst[MAKESPAN])))
    return Scale(low, high), Scale(least_energy, worst[COST]), late


def _samples(problem: Problem) -> int:
    """A gap that suits a machine, an operator and setters is slow to find, so a large shop with workers has fewer."""
    if not problem.plant.workers or len(problem.tasks.job) <= _SMALL:
        return SAMPLES
    return max(_BATCH, min(SAMPLES, SAMPLES * _SMALL // problem.size))


def _worst_sample(problem: Problem, prices: Prices) -> list[float]:
    """The highest of each score. A large shop's batches are decoded on two threads, while the next is drawn."""
    tasks = problem.tasks
    rng, batch = np.random.default_rng(SAMPLE_SEED), SAMPLES if len(tasks.job) <= _SMALL else _BATCH

    def worst(members: Population) -> Floats:
        scores, strings = np.zeros((3, batch)), (members.genes, members.sequences)
        if problem.backlog.is_plain:
            evaluate_rows(kit, *strings, 0, batch, scores)
        else:
            decoder = PlantDecoder(tasks, problem.plant, prices, Lateness(0.0, 0.0, False))
            decoder.evaluate_rows(*strings, 0, batch, scores)
        return scores.max(axis=1)

    kit, batches = pack(tasks, prices, rng), (draw(tasks, batch, rng) for _ in range(_samples(problem) // batch))
    with ThreadPoolExecutor(2) as threads:
        found = list((threads.map if len(tasks.job) > _LARGE else map)(worst, batches))
    return np.max([np.zeros(3), *found], axis=0).tolist()
