"""Strategies for small plants with every feature. The unit is an hour, so that work meets nights and weekends.

Hypothesis takes longer to validate a strategy than to draw from it. So each is built once, and none inside a draw.
"""

from dataclasses import replace
from functools import cache, partial
from itertools import product

from hypothesis import assume
from hypothesis import strategies as st

from fjsp import (
    Breakdown,
    Cancel,
    Changeover,
    Clock,
    Closed,
    Finish,
    Hold,
    InputError,
    Job,
    Operation,
    Order,
    Replan,
    Schedule,
    Shift,
    Shop,
    Staff,
    Travel,
)
from fjsp.model.backlog import pending_after
from tests.support import pick, powers

FRIDAY = Clock("2027-01-08 14:00", "h")
hours = st.one_of(st.integers(0, 7), st.integers(1, 9).map(lambda halves: halves / 2))
FAMILIES = ["A", "B", "C"]
families = st.sampled_from(FAMILIES)
speeds = st.sampled_from([0.5, 0.8, 2])
PATTERNS = [
    [("Mon-Fri", "06:00", "14:00"), ("Mon-Fri", "14:00", "22:00")],
    [("Mon-Sun", "22:00", "06:00")],
    [("Fri, Sun", "08:00", "12:00"), ("Mon-Sat", "12:30", "18:00")],
]
WORKERS_PATTERNS = [[("Mon-Sun", "04:00", "16:00")], [("Mon-Sat", "13:00", "01:00"), ("Sun", "09:00", "11:30")]]
weekly_hours, workers_hours = st.sampled_from(PATTERNS), st.sampled_from(WORKERS_PATTERNS)
# One is past, one is under way at the start, one overlaps the weekly hours, and one crosses midnight.
OVERTIME = [
    ("2027-01-02", "06:00", "12:00"),
    ("2027-01-08", "12:00", "16:30"),
    ("2027-01-09", "06:00", "13:00"),
    ("2027-01-09", "21:00", "03:00"),
    ("2027-01-17", "08:00", "12:00"),
]


def now_and_then(draw):
    return pick(draw, [False, False, True])


NO_TIME, ANY_OR_NO_TIME, SOME_TIME = st.just(0), st.just(0) | hours, hours.filter(bool)
FAMILY_OR_NONE, DUE = st.none() | families, st.none() | st.integers(-2, 90)


@cache
def lists_of(options, least, most, unique=False):
    return st.lists(st.sampled_from(options), min_size=least, max_size=most, unique=unique)


@cache
def values_by(keys, values, least=0, most=None):
    return st.dictionaries(st.sampled_from(keys), values, min_size=least, max_size=most)


@cache
def routings_on(names):
    return st.lists(values_by(names, hours, 1), min_size=1, max_size=3)


@cache
def closures_of(names, most):
    """Each has a start, a length and a name."""
    return st.lists(st.tuples(st.integers(0, 30), st.integers(1, 30), st.sampled_from(names)), max_size=most)


def draw_job(draw, names, waits=ANY_OR_NO_TIME, parts=()):
    """It may need some of the `parts`."""
    steps = [
        Operation(times, draw(ANY_OR_NO_TIME), draw(FAMILY_OR_NONE), draw(waits))
        for times in draw(routings_on(tuple(names)))
    ]
    for at in range(1, len(steps)) if now_and_then(draw) else ():
        steps[at] = steps[at].replace(after=set(draw(lists_of(tuple(range(1, at + 1)), 0, at, unique=True))))
    if parts and now_and_then(draw):
        at = pick(draw, range(len(steps)))
        steps[at] = steps[at].replace(needs=draw(lists_of(tuple(parts), 1, 2)))
    due, weight, quantity = draw(DUE), pick(draw, [1, 1, 3, 0.5, 0]), pick(draw, [1, 2])
    release, family = draw(ANY_OR_NO_TIME), draw(FAMILY_OR_NONE)
    return Job(steps, release, due, weight, quantity, family, per_piece=pick(draw, [False, True]))


def draw_travel(draw, machines, groups):
    """Each way has its own time, so the way back may differ and a detour may be quicker. Some lead from the release."""
    ways = (*product(["", *machines, *groups], machines), *product(["", *groups], groups))
    return [Travel(*way, time) for way, time in draw(values_by(ways, hours, 1, 8)).items()]


@st.composite
def plants(draw, most_jobs=3):
    machines = [f"M{number}" for number in range(1, pick(draw, [1, 2, 3]) + 1)]
    groups = pick(draw, [{}, {"G": machines[:2]}])
    names = (*machines, *groups)
    anywhere = ("", *names)
    suppliers = draw(lists_of(tuple(machines), 1, 2, unique=True)) if now_and_then(draw) else []
    in_house = [name for name in anywhere if {*groups.get(name, [name])} - {*suppliers}]
    waits = pick(draw, [NO_TIME, ANY_OR_NO_TIME])
    count = pick(draw, range(1, most_jobs + 1))
    jobs = [draw_job(draw, names, waits, [f"J{number + 1}" for number in range(at)]) for at in range(count)]
    pairs = draw(values_by(tuple(product(["", "", "", *FAMILIES], FAMILIES, in_house)), hours, 0, 8))
    patterns = draw(values_by(anywhere, weekly_hours, 0, 2))
    patterns |= {supplier: pick(draw, [[], *PATTERNS]) for supplier in suppliers}
    closed = draw(closures_of(anywhere, 2))
    overtime = draw(lists_of(tuple(product(OVERTIME, anywhere)), 1, 3)) if now_and_then(draw) else []
    return Shop(
        {f"J{number}": job for number, job in enumerate(jobs, 1)},
        machines,
        changeovers=[Changeover(before, after, time, machine) for (before, after, machine), time in pairs.items()],
        shifts=[Shift(*row, machine) for machine, rows in patterns.items() for row in rows]
        + [Shift(*row, machine) for row, machine in overtime],
        closed=[Closed(start, start + length, machine) for start, length, machine in closed],
        groups=groups,
        clock=FRIDAY,
        travel=draw_travel(draw, machines, groups) if pick(draw, [False, True]) else (),
        suppliers=suppliers,
        speeds=draw(values_by(names, speeds, 1)) if now_and_then(draw) else {},
        power=draw(powers(tuple(machines))),
    )


def staffed_plants(most_jobs=3):
    return st.composite(lambda draw, shops: draw_staff(draw, draw(shops)))(plants(most_jobs))


def any_plants(most_jobs=3):
    return plants(most_jobs) | staffed_plants(most_jobs)


@cache
def staff_tables(workers, names, in_house):
    rows = st.builds(
        Staff, st.sampled_from(workers), st.sampled_from(in_house), st.sampled_from([None, "setup", "run"])
    )
    rows |= st.builds(Staff, st.sampled_from(workers), st.sampled_from(names), st.just("run"))
    return st.lists(rows, min_size=1, max_size=4, unique=True)


def draw_staff(draw, shop):
    """Operators, setters and times by worker. Workers may keep hours of their own, which meet any machine's."""
    names = ("", *shop.machines, *shop.groups)
    in_house = tuple(name for name in names if not {*shop.groups.get(name, [name])} & {*shop.suppliers})
    staff = draw(staff_tables(("W1", "W2", "W3")[: pick(draw, [1, 2, 3])], names, in_house))
    workers, has_own_times = tuple(sorted({row.worker for row in staff})), pick(draw, [False, True])

    def by_worker(op):
        machines = [machine for machine in op if has_own_times and machine in in_house and now_and_then(draw)]
        return op.replace(workers={machine: draw(values_by(workers, hours, 1)) for machine in machines})

    patterns = draw(values_by(workers, workers_hours, 0, 2)) if now_and_then(draw) else {}
    closed = draw(closures_of(workers, 1))
    return _if_possible(
        shop,
        jobs={name: job.with_operations(map(by_worker, job)) for name, job in shop.nominal_routes.items()},
        staff=staff,
        shifts=[*shop.shifts, *(Shift(*row, worker) for worker, rows in patterns.items() for row in rows)],
        closed=[*shop.closed, *(Closed(start, start + length, worker) for start, length, worker in closed)],
    )


def _if_possible(shop, **tables):
    try:
        shop = replace(shop, **tables)
        pending_after(shop, Schedule(()), {})
    except InputError as error:
        assume("in common" not in str(error))
        raise
    return shop


def draw_other_tables(draw, shop):
    """Other closed times and shifts, travel and speeds, and longer or shorter work and waits."""
    factor, start = pick(draw, [1, 1, 0.5, 2]), pick(draw, range(13))
    jobs = {
        name: job.with_operations(
            op.replace({m: t * factor for m, t in op.items()}, wait=op.wait * factor) for op in job
        )
        for name, job in shop.nominal_routes.items()
    }
    closed = pick(draw, [(), (*shop.closed, Closed(start, start + 3))])
    shifts = pick(draw, [shop.shifts, (), [Shift(*row) for row in PATTERNS[2]]])
    travel = draw_travel(draw, shop.machines, shop.groups) if now_and_then(draw) else shop.travel
    other_speeds = draw(values_by(tuple(shop.machines), speeds)) if now_and_then(draw) else shop.speeds
    return _if_possible(shop, jobs=jobs, closed=closed, shifts=shifts, travel=travel, speeds=other_speeds)


def draw_other_staff(draw, shop):
    """The same, or without one worker or all, or with a staff drawn anew. A shop that has none mostly stays so."""
    change = pick(draw, ["same", "same", "anew", *(["one", "one", "all"] if shop.workers else ["same"] * 3)])
    if change == "same":
        return shop
    gone = {pick(draw, shop.workers)} if change == "one" else set(shop.workers)

    def without(op):
        left = {
            m: {worker: time for worker, time in own.items() if worker not in gone} for m, own in op.workers.items()
        }
        return op.replace(workers={machine: own for machine, own in left.items() if own})

    shop = _if_possible(
        shop,
        jobs={name: job.with_operations(map(without, job)) for name, job in shop.nominal_routes.items()},
        staff=[row for row in shop.staff if row.worker not in gone],
        shifts=[row for row in shop.shifts if row.machine not in gone],
        closed=[row for row in shop.closed if row.machine not in gone],
    )
    return draw_staff(draw, shop) if change == "anew" else shop


def draw_pins(draw, plan):
    keys = sorted(entry[:2] for entry in plan.having("planned"))
    pinned = [keys[at] for at in draw(lists_of(range(len(keys)), 0, min(2, len(keys)), unique=True))] if keys else ()
    return Schedule(
        e._replace(status="pinned") if e.status == "planned" and e[:2] in pinned else e for e in plan.entries
    )


def draw_event(draw, shop, plan):
    """Of any kind. It mostly falls on or just after the edge of some row, where the rules are most delicate."""
    edges = sorted({plan.now, *(time for entry in plan.entries for time in entry[3:5] if plan.now <= time < 1e9)})
    time = pick(draw, edges[:6]) + pick(draw, [0, 0.5, 1])
    until, jobs = time + draw(SOME_TIME), [*shop.jobs, *plan.ordered_jobs]
    live = [job for job in jobs if job not in {entry.job for entry in plan.having("cancelled")}]
    begun = sorted(entry[:5] for entry in plan.operations.values() if entry.start < time)
    running = [row for row in begun if time <= row[4]]

    def finish(rows):
        job, operation, *_ = pick(draw, rows)
        return Finish(time, job, pick(draw, [time, until]), operation=operation)

    kinds = [
        lambda: Breakdown(time, pick(draw, [*shop.machines, *shop.workers]), pick(draw, [until, until, None])),
        lambda: Order(time, {f"N{len(jobs)}": draw_job(draw, [*shop.machines, *shop.groups], parts=shop.jobs)}),
        lambda: Replan(time),
    ]
    if live:
        kinds += [lambda: Hold(time, pick(draw, live), until), lambda: Cancel(time, pick(draw, live))]
    kinds += [partial(finish, rows) for rows in (running, begun) if rows]
    return pick(draw, kinds)()
