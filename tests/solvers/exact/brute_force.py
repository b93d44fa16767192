"""Tiny shops with extreme values, and their optima by trying every order and machine, in exact fractions.

Each operation starts as soon as it can, to the tick. That holds an optimum unless waiting pays, as it may with idle
power or stability. Then the best that is found here is still a plan that no proof may exclude.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import permutations, product

import numpy as np

from fjsp import (
    Breakdown,
    Changeover,
    Closed,
    Entry,
    Job,
    Operation,
    Power,
    Result,
    Schedule,
    Shop,
    Travel,
    Weights,
    make_problem,
    solve,
)
from fjsp.model.check import faults
from fjsp.model.measures import deliveries, distance, machine_use, makespan
from fjsp.model.past import Station, Tooling, setup_ticks, toolings
from fjsp.model.schedule import DOWN, HELD, INTERRUPTED, ORDERED, SETUP, WORK
from fjsp.model.time import TICKS, from_ticks, ticks
from fjsp.solvers.exact.precision import tolerance


def extreme_problem(seed, with_travel=False, with_assemblies=False):
    """`with_travel` may add waits, travel, suppliers and speeds. Tests name seeds, so additions draw after the rest."""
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
    if with_travel:
        shop = _with_travel(shop, rng, lambda: min(time(), 1e9))  # so that all in a row stays within the limit
    if with_assemblies:
        shop = _with_assemblies(shop, rng)
    if not repairs:
        return make_problem(shop, weights=weights)
    plan = one_of(*every_schedule(make_problem(shop))) if with_travel else solve(shop, "fifo").schedule
    now = one_of(0, offset + time())
    return make_problem(shop, plan, [Breakdown(now, "M", now + longest)], weights=weights)


def _with_travel(shop, rng, time):
    waits, travels, supplied, has_speeds = rng.random(4) < (0.6, 0.6, 0.5, 0.3)

    def some(choices, share):
        return [choice for choice in choices if rng.random() < share]

    def with_wait(operation):
        return operation.replace(wait=time()) if waits and rng.random() < 0.6 else operation

    return replace(
        shop,
        jobs={name: job.with_operations(map(with_wait, job)) for name, job in shop.nominal_routes.items()},
        travel=[Travel(*way, time()) for way in some(product(("", "M", "N"), "MN"), 0.6 * travels)],
        suppliers=some("MN", 0.6 * supplied),
        speeds={machine: rng.choice([0.8, 2, 3]).item() for machine in some("MN", 0.7 * has_speeds)},
    )


def _with_assemblies(shop, rng):
    def linked(operation, parts):
        needs = [part for part in parts if rng.random() < 0.35]
        return operation.replace(after=() if rng.random() < 0.6 else None, needs=needs)

    routes = shop.nominal_routes.items()
    jobs = {
        name: job.with_operations(linked(op, [*shop.jobs][:at]) for op in job) for at, (name, job) in enumerate(routes)
    }
    return replace(shop, jobs=jobs)


def true_rank(problem, schedule):
    """The tardiness where it comes first, and the cost."""
    shop, objective, old = problem.backlog.shop, problem.objective, problem.backlog.old_plan
    weights = objective.weights

    def exact(time):
        return Fraction(ticks(time), TICKS)

    def part(weight, scale, value):
        return Fraction(weight) * (value - Fraction(scale.low)) / Fraction(scale.width)

    late = sum(exact(each.weight) * max(0, exact(each.lateness)) for each in deliveries(shop, schedule))
    cost = part(objective.makespan_weight, objective.makespan, exact(makespan(shop, schedule)))
    if objective.energy:
        uses = ((shop.power[machine], use) for machine, use in machine_use(shop, schedule).items())
        energy = sum(Fraction(p.processing) * exact(use.busy) + Fraction(p.idle) * exact(use.idle) for p, use in uses)
        cost += part(weights.energy, objective.energy, energy)
    if objective.tardiness and weights.tardiness:
        cost += part(weights.tardiness, objective.tardiness, late)
    if old:
        moved, shift = distance(old, schedule)
        cost += Fraction(objective.per_move) * (moved + exact(shift) / Fraction(objective.shift_unit))
    return late * objective.tardiness_first, cost


def every_schedule(problem):
    """Those that the check accepts."""
    distinct = {frozenset(schedule.entries): schedule for schedule in soonest_schedules(problem)}
    return (schedule for schedule in distinct.values() if not faults(problem.backlog.shop, schedule))


def soonest_schedules(problem):
    """For each order and choice of machines. An operation may also wait one tick, which orders work of no time."""
    shop, pending = problem.backlog.shop, problem.backlog.pending
    awaited = {op[:2]: _awaited(shop, *op[:2]) for op in pending}
    for order in permutations(pending):
        if any(b[:2] in awaited[a[:2]] for at, a in enumerate(order) for b in order[at:]):
            continue
        for machines in product(*(op.times for op in order)):
            yield Schedule((*problem.backlog.fixed.entries, *_soonest(problem.backlog, order, machines)))


def _own(route, number):
    """The places that it waits for in its job."""
    after = route[number - 1].after
    return range(max(1, number - 1), number) if after is None else after


def _awaited(shop, job, number):
    """Read from `after` and `needs` themselves, so that a fault in the model's own reading shows."""
    keys = [(job, place) for place in _own(shop.routes[job], number)]
    for part in shop.routes[job][number - 1].needs:
        places = range(1, len(shop.routes[part]) + 1)
        inner = {before for place in places for before in _own(shop.routes[part], place)}
        keys += [(part, place) for place in places if place not in inner]
    return keys


def _soonest(backlog, order, machines):
    """The rows of the pending work. Each set-up comes as late as it can."""
    shop, states = backlog.shop, toolings(backlog.shop, backlog.fixed)
    done = sorted(backlog.fixed.having(*WORK), key=lambda row: (row.operation, row.start, row.end))
    last = {row[:2]: row for row in done}
    machine_free = {m: _after(backlog, (row for row in backlog.fixed.entries if row.machine == m)) for m in machines}
    instants = {}
    for op, machine in zip(order, machines, strict=True):
        key, calendar, length = op[:2], shop.calendars[machine], ticks(op.times[machine])
        station = Station.of(shop, machine, key)
        if machine in shop.suppliers:
            free, setup = _at_supplier(backlog, key, machine)
        else:
            free, setup = machine_free[machine], setup_ticks(shop, machine, states.get(station, Tooling()), key)
        held = _after(backlog, (row for row in backlog.fixed.having(HELD) if row.job == op.job))
        ready = max(held, _arrival(backlog, key, last, machine))
        work = max(calendar.worked(free) + setup, calendar.worked(ready))
        before_work, before = instants.get(machine, (None, None))
        has_order = shop.has_setups and machine not in shop.suppliers
        work += has_order and length == 0 and work == before_work and _place(shop, key) < _place(shop, before)
        start = calendar.moment(work)
        machine_free[machine] = end = calendar.end(start, length)
        states[station], instants[machine] = Tooling(shop.family(*key), key), (None if length else work, key)
        if setup:
            begins = calendar.moment(work - setup)
            yield Entry(*key, machine, from_ticks(begins), from_ticks(calendar.end(begins, setup)), SETUP)
        last[key] = Entry(*key, machine, from_ticks(start), from_ticks(end))
        yield last[key]


def _place(shop, key):
    return list(shop.jobs).index(key[0]), key[1]


def _after(backlog, rows):
    """The first tick from now on at which all these rows have ended."""
    return ticks(max([backlog.now, *(row.end for row in rows)]))


def _arrival(backlog, key, last, machine):
    """The tick at which all parts can be at the machine. `last` has each operation's last attempt."""
    shop, (job, number) = backlog.shop, key

    def way(origin):
        return ticks(shop.travel_times.get((origin, machine), 0))

    if (cut := last.get(key)) and cut.status == INTERRUPTED:
        return ticks(cut.end) + way(cut.machine) * (machine != cut.machine)
    rows = [last[each] for each in _awaited(shop, job, number)]
    times = [ticks(row.end) + ticks(shop.routes[row.job][row.operation - 1].wait) + way(row.machine) for row in rows]
    if not _own(shop.routes[job], number):
        ordered = [row.start for row in backlog.fixed.having(ORDERED) if row.job == job]
        times.append(max(map(ticks, [shop.routes[job].release, *ordered])) + way(""))
    return max(times)


def _at_supplier(backlog, key, machine):
    """The tick from which the supplier is free for this operation, and the set-up that it still needs."""
    shop, rows = backlog.shop, [row for row in backlog.fixed.entries if row.machine == machine]
    own, downs = [row for row in rows if row[:2] == key], [row for row in rows if row.status == DOWN]
    setup, calendar = ticks(shop.routes[key[0]][key[1] - 1].setup_on(machine)), shop.calendars[machine]
    is_set_up = any(row.status != SETUP or calendar.between(ticks(row.start), ticks(row.end)) >= setup for row in own)
    return _after(backlog, own + downs), 0 if is_set_up else setup


def false_claims(problem, result):
    """What the result says that some schedule refutes."""
    schedules = list(every_schedule(problem))
    best = min(schedules, key=lambda schedule: true_rank(problem, schedule))
    (late, cost), (least_late, least_cost) = true_rank(problem, result.schedule), true_rank(problem, best)
    claims = {
        "optimal": result.optimal and (least_late, least_cost + 2 * Fraction(tolerance(problem))) < (late, cost),
        "cost_bound": not result.optimal and result.cost_bound > Result.of(problem, best).cost * (1 + 1e-11) + 1e-11,
        "makespan_bound": result.makespan_bound > min(makespan(problem.backlog.shop, each) for each in schedules),
    }
    return [name for name, is_false in claims.items() if is_false]
