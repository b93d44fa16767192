"""Tiny shops with extreme values, and their optima by trying every order and machine, in exact fractions.

Each operation starts as soon as it can, to the tick. That holds an optimum unless waiting pays, as it may with idle
power or stability. Then the best that is found here is still a plan that no proof may exclude.
"""

from fractions import Fraction
from itertools import permutations, product

import numpy as np

from fjsp import Breakdown, Changeover, Closed, Entry, Job, Operation, Power, Result, Shop, Weights, make_problem, solve
from fjsp.model.backlog import free_from
from fjsp.model.check import faults
from fjsp.model.measures import deliveries, distance, machine_use
from fjsp.model.past import Tooling, setup_ticks, toolings
from fjsp.model.time import TICKS, from_ticks, ticks
from fjsp.solvers.exact.precision import tolerance


def extreme_problem(seed):
    rng = np.random.default_rng(seed)

    def one_of(*choices):
        return choices[rng.integers(len(choices))]

    longest, digits = one_of((9, 0), (9, 0), (500, 4), (1e6, 4), (1e9, 4), (5e9, 0))
    zeros, offset = one_of(0, 0, 0.3, 0.8), one_of(0, 0, 0, 1e10)
    dated, has_setups, closes, powered, repairs = rng.random(5) < (0.6, 0.35, 0.2, 0.5, 0.3)

    def time():
        return 0 if rng.random() < zeros else round(rng.uniform(0, longest), digits)

    def operation():
        times = {machine: time() for machine in one_of("M", "M", "N", "MN")}
        return Operation(times, one_of(0, 0, time()) * has_setups)

    def job(operations):
        due = one_of(0, offset + time(), offset + 2 * time()) if dated else None
        weight = one_of(0, 0.0001, 0.0003, 1, 3, 1000, 999_999.9999, 1e6)
        return Job([operation() for _ in range(operations)], offset, due, weight, family=one_of("F", "G"))

    def power():
        return one_of(0, 1e-9, 0.1, 1, 3.7, 1e6, 1e12 - 1, 1e12)

    sizes = one_of((1, 1), (1, 1, 1), (2, 1), (2, 2), (1, 1, 1, 1), (2, 1, 1))
    pairs = [pair for pair in (("", "F"), ("F", "G"), ("G", "F")) if has_setups and rng.random() < 0.7]
    closing = offset + time()
    shop = Shop(
        {f"J{number}": job(size) for number, size in enumerate(sizes)},
        ["M", "N"],
        {machine: Power(power(), one_of(0, power())) for machine in "MN"} if powered else None,
        changeovers=[Changeover(*pair, one_of(time(), longest)) for pair in pairs],
        closed=[Closed(closing, closing + longest, "M")] * int(closes),
    )
    weights = Weights(
        *one_of((0.3, 0.3, 0.4), (0.3, 0.3, 0.4), (1e-6, 1e6, 0), (1e6, 1e-6, 0), (0, 1, 0), (1e-13, 1e-13, 0)),
        stability=one_of(0, 0, 1e-9, 0.5, 1e6),
        tardiness=one_of(None, None, None, 0, 1e-9, 1, 1e6),
    )
    if not repairs:
        return make_problem(shop, weights=weights)
    plan, now = solve(shop, "fifo").schedule, one_of(0, offset + time())
    return make_problem(shop, plan, [Breakdown(now, "M", now + longest)], weights=weights)


def true_rank(problem, schedule):
    """The tardiness where it comes first, and the cost."""
    shop, objective, old = problem.backlog.shop, problem.objective, problem.backlog.old_plan
    weights = objective.weights

    def exact(time):
        return Fraction(ticks(time), TICKS)

    def part(weight, scale, value):
        return Fraction(weight) * (value - Fraction(scale.low)) / Fraction(scale.width)

    late = sum(exact(each.weight) * max(0, exact(each.lateness)) for each in deliveries(shop, schedule))
    cost = part(objective.makespan_weight, objective.makespan, exact(schedule.makespan))
    if objective.energy:
        uses = ((shop.power[machine], use) for machine, use in machine_use(shop, schedule).items())
        energy = sum(Fraction(p.processing) * exact(use.busy) + Fraction(p.idle) * exact(use.idle) for p, use in uses)
        cost += part(weights.energy, objective.energy, energy)
    if objective.tardiness and weights.tardiness:
        cost += part(weights.tardiness, objective.tardiness, late)
    if old:
        moved, shift = distance(old, schedule)
        cost += Fraction(objective.per_move) * (moved + exact(shift) / Fraction(objective.makespan.width))
    return late * objective.tardiness_first, cost


def every_schedule(problem):
    """Those that the check accepts. An operation may also wait one tick, which orders work of no time."""
    pending = problem.backlog.pending
    for order in permutations(pending):
        if any(a.job == b.job and a.operation > b.operation for at, a in enumerate(order) for b in order[at:]):
            continue
        for machines in product(*(op.times for op in order)):
            schedule = problem.with_work(_soonest(problem.backlog, order, machines))
            if not faults(problem.backlog.shop, schedule):
                yield schedule


def _soonest(backlog, order, machines):
    shop, states = backlog.shop, toolings(backlog.shop, backlog.fixed)
    job_free, machine_free = ({name: ticks(time) for name, time in each.items()} for each in free_from(backlog))
    rows, instants = {}, {}
    for op, machine in zip(order, machines, strict=True):
        key, calendar, length = op[:2], shop.calendars[machine], ticks(op.times[machine])
        setup = setup_ticks(shop, machine, states.get(machine, Tooling()), key)
        work = max(calendar.worked(machine_free[machine]) + setup, calendar.worked(job_free[op.job]))
        before_work, before = instants.get(machine, (None, None))
        work += shop.has_setups and length == 0 and work == before_work and key < before
        start = calendar.moment(work)
        job_free[op.job] = machine_free[machine] = calendar.end(start, length)
        states[machine], instants[machine] = Tooling(shop.family(*key), key), (None if length else work, key)
        rows[key] = Entry(*key, machine, from_ticks(start), from_ticks(start + length))
    return [rows[op[:2]] for op in backlog.pending]


def false_claims(problem, result):
    """What the result says that some schedule refutes."""
    schedules = list(every_schedule(problem))
    best = min(schedules, key=lambda schedule: true_rank(problem, schedule))
    (late, cost), (least_late, least_cost) = true_rank(problem, result.schedule), true_rank(problem, best)
    claims = {
        "optimal": result.optimal and (least_late, least_cost + 2 * Fraction(tolerance(problem))) < (late, cost),
        "cost_bound": not result.optimal and result.cost_bound > Result.of(problem, best).cost * (1 + 1e-11) + 1e-11,
        "makespan_bound": result.makespan_bound > min(schedule.makespan for schedule in schedules),
    }
    return [name for name, is_false in claims.items() if is_false]
