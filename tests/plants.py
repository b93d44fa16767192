"""Strategies for small plants with every feature. The unit is an hour, so that work meets nights and weekends."""

from dataclasses import replace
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
    Power,
    Replan,
    Schedule,
    Shift,
    Shop,
    Staff,
    Travel,
)
from fjsp.model.backlog import pending_after

FRIDAY = Clock("2027-01-08 14:00", "h")
hours = st.one_of(st.integers(0, 7), st.integers(1, 9).map(lambda halves: halves / 2))
families = st.sampled_from(["A", "B", "C"])
speeds = st.sampled_from([0.5, 0.8, 2])
PATTERNS = [
    [("Mon-Fri", "06:00", "14:00"), ("Mon-Fri", "14:00", "22:00")],
    [("Mon-Sun", "22:00", "06:00")],
    [("Fri, Sun", "08:00", "12:00"), ("Mon-Sat", "12:30", "18:00")],
]
WORKERS_PATTERNS = [[("Mon-Sun", "04:00", "16:00")], [("Mon-Sat", "13:00", "01:00"), ("Sun", "09:00", "11:30")]]
# One is past, one is under way at the start, one overlaps the weekly hours, and one crosses midnight.
OVERTIME = [
    ("2027-01-02", "06:00", "12:00"),
    ("2027-01-08", "12:00", "16:30"),
    ("2027-01-09", "06:00", "13:00"),
    ("2027-01-09", "21:00", "03:00"),
    ("2027-01-17", "08:00", "12:00"),
]


def sometimes(strategy, otherwise):
    """So that plants without a feature stay common."""
    return st.sampled_from([st.just(otherwise), st.just(otherwise), strategy]).flatmap(lambda chosen: chosen)


@st.composite
def jobs_in(draw, names, waits=hours, parts=()):
    """It may need some of the `parts`."""
    steps = [
        Operation(times, draw(st.just(0) | hours), draw(st.none() | st.none() | families), draw(st.just(0) | waits))
        for times in draw(st.lists(st.dictionaries(st.sampled_from(names), hours, min_size=1), min_size=1, max_size=3))
    ]
    for at in draw(sometimes(st.just(range(1, len(steps))), ())):
        steps[at] = steps[at].replace(after=draw(st.sets(st.integers(1, at))))
    if parts and draw(sometimes(st.just(True), False)):
        at = draw(st.integers(0, len(steps) - 1))
        steps[at] = steps[at].replace(needs=draw(st.lists(st.sampled_from(parts), min_size=1, max_size=2)))
    due = draw(st.none() | st.integers(-2, 90))
    weight, quantity = draw(st.sampled_from([1, 1, 3, 0.5, 0])), draw(st.integers(1, 2))
    release = draw(st.just(0) | hours)
    return Job(steps, release, due, weight, quantity, draw(st.none() | families), per_piece=draw(st.booleans()))


@st.composite
def travel_between(draw, machines, groups):
    """Each way has its own time, so the way back may differ and a detour may be quicker. Some lead from the release."""
    ways = [*product(["", *machines, *groups], machines), *product(["", *groups], groups)]
    times = draw(st.dictionaries(st.sampled_from(ways), hours, min_size=1, max_size=8))
    return [Travel(*way, time) for way, time in times.items()]


@st.composite
def plants(draw, most_jobs=3):
    machines = [f"M{number}" for number in range(1, draw(st.integers(1, 3)) + 1)]
    groups = draw(st.sampled_from([{}, {"G": machines[:2]}]))
    names = [*machines, *groups]
    anywhere = st.sampled_from(["", *names])
    suppliers = draw(sometimes(st.lists(st.sampled_from(machines), min_size=1, max_size=2, unique=True), []))
    in_house = st.sampled_from([name for name in ("", *names) if {*groups.get(name, [name])} - {*suppliers}])
    waits = draw(st.sampled_from([st.just(0), hours]))
    count = draw(st.integers(1, most_jobs))
    jobs = [draw(jobs_in(names, waits, [f"J{number + 1}" for number in range(at)])) for at in range(count)]
    pairs = draw(st.dictionaries(st.tuples(st.just("") | families, families, in_house), hours, max_size=8))
    patterns = draw(st.dictionaries(anywhere, st.sampled_from(PATTERNS), max_size=2))
    patterns |= {supplier: draw(st.sampled_from([[], *PATTERNS])) for supplier in suppliers}
    closed = draw(st.lists(st.tuples(st.integers(0, 30), st.integers(1, 30), anywhere), max_size=2))
    overtime = draw(sometimes(st.lists(st.tuples(st.sampled_from(OVERTIME), anywhere), min_size=1, max_size=3), []))
    shop = Shop(
        {f"J{number}": job for number, job in enumerate(jobs, 1)},
        machines,
        changeovers=[Changeover(before, after, time, machine) for (before, after, machine), time in pairs.items()],
        shifts=[Shift(*row, machine) for machine, rows in patterns.items() for row in rows]
        + [Shift(*row, machine) for row, machine in overtime],
        closed=[Closed(start, start + length, machine) for start, length, machine in closed],
        groups=groups,
        clock=FRIDAY,
        travel=draw(st.just(()) | travel_between(machines, groups)),
        suppliers=suppliers,
        speeds=draw(sometimes(st.dictionaries(st.sampled_from(names), speeds, min_size=1), {})),
    )
    watts = st.integers(0, 50).map(lambda tenths: tenths / 10)
    return replace(
        shop, power=draw(st.none() | st.fixed_dictionaries({m: st.builds(Power, watts, watts) for m in machines}))
    )


def staffed_plants(most_jobs=3):
    return plants(most_jobs).flatmap(with_staff)


def any_plants(most_jobs=3):
    return plants(most_jobs) | staffed_plants(most_jobs)


@st.composite
def with_staff(draw, shop):
    """Operators, setters and times by worker. Workers may keep hours of their own, which meet any machine's."""
    workers = st.sampled_from(["W1", "W2", "W3"][: draw(st.integers(1, 3))])
    names = ["", *shop.machines, *shop.groups]
    in_house = [name for name in names if not {*shop.groups.get(name, [name])} & {*shop.suppliers}]
    duties = st.sampled_from([None, "setup", "run"])
    rows = st.builds(Staff, workers, st.sampled_from(in_house), duties)
    rows |= st.builds(Staff, workers, st.sampled_from(names), st.just("run"))
    staff = draw(st.lists(rows, min_size=1, max_size=4, unique=True))
    workers = st.sampled_from(sorted({row.worker for row in staff}))
    own_times = sometimes(st.dictionaries(workers, hours, min_size=1), None) if draw(st.booleans()) else st.none()

    def by_worker(op):
        return op.replace(
            workers={machine: times for machine in op if machine in in_house and (times := draw(own_times))}
        )

    patterns = draw(sometimes(st.dictionaries(workers, st.sampled_from(WORKERS_PATTERNS), max_size=2), {}))
    closed = draw(st.lists(st.tuples(st.integers(0, 30), st.integers(1, 30), workers), max_size=1))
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


@st.composite
def with_other_tables(draw, shop):
    """Other closed times and shifts, travel and speeds, and longer or shorter work and waits."""
    factor, start = draw(st.sampled_from([1, 1, 0.5, 2])), draw(st.integers(0, 12))
    jobs = {
        name: job.with_operations(
            op.replace({m: t * factor for m, t in op.items()}, wait=op.wait * factor) for op in job
        )
        for name, job in shop.nominal_routes.items()
    }
    closed = draw(st.sampled_from([(), (*shop.closed, Closed(start, start + 3))]))
    shifts = draw(st.sampled_from([shop.shifts, (), [Shift(*row) for row in PATTERNS[2]]]))
    travel = draw(sometimes(travel_between(shop.machines, shop.groups), shop.travel))
    other_speeds = draw(sometimes(st.dictionaries(st.sampled_from(shop.machines), speeds), shop.speeds))
    return _if_possible(shop, jobs=jobs, closed=closed, shifts=shifts, travel=travel, speeds=other_speeds)


@st.composite
def with_other_staff(draw, shop):
    """The same, or without one worker or all, or with a staff drawn anew. A shop that has none mostly stays so."""
    change = draw(st.sampled_from(["same", "same", "anew", *(["one", "one", "all"] if shop.workers else ["same"] * 3)]))
    if change == "same":
        return shop
    gone = {draw(st.sampled_from(shop.workers))} if change == "one" else set(shop.workers)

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
    return draw(with_staff(shop)) if change == "anew" else shop


@st.composite
def with_pins(draw, plan):
    keys = sorted(entry[:2] for entry in plan.having("planned"))
    pinned = draw(st.sets(st.sampled_from(keys), max_size=2)) if keys else ()
    return Schedule(
        e._replace(status="pinned") if e.status == "planned" and e[:2] in pinned else e for e in plan.entries
    )


@st.composite
def next_event(draw, shop, plan):
    """Of any kind. It mostly falls on or just after the edge of some row, where the rules are most delicate."""
    edges = sorted({plan.now, *(time for entry in plan.entries for time in entry[3:5] if plan.now <= time < 1e9)})
    time = draw(st.sampled_from(edges[:6])) + draw(st.sampled_from([0, 0.5, 1]))
    until, jobs = time + draw(hours.filter(bool)), [*shop.jobs, *plan.ordered_jobs]
    live = [job for job in jobs if job not in {entry.job for entry in plan.having("cancelled")}]
    begun = sorted(entry[:5] for entry in plan.operations.values() if entry.start < time)
    running = [row for row in begun if time <= row[4]]
    who = [*shop.machines, *shop.workers]
    kinds = [
        st.builds(Breakdown, st.just(time), st.sampled_from(who), st.sampled_from([until, until, None])),
        st.builds(
            Order,
            st.just(time),
            st.fixed_dictionaries({f"N{len(jobs)}": jobs_in([*shop.machines, *shop.groups], parts=list(shop.jobs))}),
        ),
        st.just(Replan(time)),
    ]
    if live:
        kinds += [st.builds(Hold, st.just(time), st.sampled_from(live), st.just(until))]
        kinds += [st.builds(Cancel, st.just(time), st.sampled_from(live))]
    for rows in filter(None, (running, begun)):
        ends = st.tuples(st.sampled_from(rows), st.sampled_from([time, until]))
        kinds += [ends.map(lambda pair: Finish(time, pair[0][0], pair[1], operation=pair[0][1]))]
    return draw(st.one_of(kinds))
