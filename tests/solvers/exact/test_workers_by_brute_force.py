"""`exact` on tiny shops with workers, against every order of runs and set-ups and every choice of machine and worker.

Each task starts as soon as it can. With no idle power and no price for change, that holds an optimum.
"""

from itertools import product

import numpy as np
import pytest

from fjsp import Breakdown, Budget, Changeover, Closed, Job, Operation, Shop, Staff, make_problem, solve

HORIZON = 200


def tiny_shop(seed):
    rng = np.random.default_rng(seed)

    def one_of(*choices):
        return choices[rng.integers(len(choices))]

    def time():
        return int(rng.integers(1, 7))

    def operation():
        times = {m: one_of(time(), time(), {"A": time(), "B": time()}) for m in one_of("M", "N", "MN")}
        return Operation(times, one_of(0, time()), one_of("F", "G"))

    jobs = {
        f"J{number}": Job([operation() for _ in range(size)], due=time() + 3, weight=one_of(1, 2))
        for number, size in enumerate(one_of((1, 1, 1), (2, 1), (2, 2), (2, 1, 1)))
    }
    staff = [Staff(worker, one_of("", "", "M", "N"), one_of(None, "setup", "run")) for worker in "AB"]
    closed = [Closed(start := time(), start + time(), who) for who in "MAB" if rng.random() < 0.4]
    changeovers = [Changeover(*pair, time()) for pair in (("", "F"), ("F", "G")) if rng.random() < 0.6]
    return Shop(jobs, ["M", "N"], staff=staff, closed=closed, changeovers=changeovers)


def able(shop, operation, machine, duty):
    """Read from the tables themselves. Nobody is ""."""
    rows = [row for row in shop.staff if row.machine in ("", machine)]
    named = list(operation.workers.get(machine, ()))
    if not rows or (duty == "run" and named):
        return named or [""]
    return [row.worker for row in rows if row.only in (None, duty)] or [""]


def best_of_all(shop, free):
    """The least weighted tardiness, and then makespan. `free` is when a machine or worker first is."""
    steps = {(name, at): op for name, job in shop.routes.items() for at, op in enumerate(job)}
    changeovers = {(row.before, row.after): row.time for row in shop.changeovers}
    closed = {(row.machine, time) for row in shop.closed for time in range(int(row.start), int(row.end))}

    def end_of(holders, start, length):
        moments = (time for time in range(int(start), HORIZON) if not any((who, time) in closed for who in holders))
        return next(time + 1 for done, time in enumerate(moments, 1) if done == length)

    def after(ends, free, family, set_up):
        """`set_up` holds the operation that a machine is set up for, and waits for."""
        if len(ends) == len(steps):
            lasts = ((job, ends[name, len(job) - 1]) for name, job in shop.routes.items())
            yield sum(job.weight * max(0, end - job.due) for job, end in lasts), max(ends.values())
        for (key, op), machine in product(steps.items(), "MN"):
            is_elsewhere = key in set_up.values() and set_up.get(machine) != key
            if key in ends or machine not in op or is_elsewhere or set_up.get(machine, key) != key:
                continue
            setup = op.setup + changeovers.get((family.get(machine, ""), op.family), 0)
            is_setup = machine not in set_up and setup > 0
            if not is_setup and key[1] and (key[0], key[1] - 1) not in ends:
                continue
            for worker in able(shop, op, machine, "setup" if is_setup else "run"):
                holders = [machine, *filter(None, [worker])]
                part = 0 if is_setup else ends.get((key[0], key[1] - 1), 0)
                start = max(part, *(free.get(who, 0) for who in holders))
                end = end_of(holders, start, setup if is_setup else op.time_on(machine, worker))
                later = free | dict.fromkeys(holders, end)
                if is_setup:
                    yield from once(ends, later, family, set_up | {machine: key})
                else:
                    others = {other: each for other, each in set_up.items() if other != machine}
                    yield from once(ends | {key: end}, later, family | {machine: op.family}, others)

    def once(*state):
        if (key := tuple(frozenset(each.items()) for each in state)) not in seen:
            seen.add(key)
            yield from after(*state)

    seen = set()
    return min(after({}, free, {}, {}))


@pytest.mark.parametrize("seed", range(60))
def test_exact_proves_the_optimum_of_brute_force(seed):
    shop, free = tiny_shop(seed), {}
    problem = make_problem(shop)
    if seed % 3 == 0:
        problem, free = make_problem(shop, solve(shop, "edd").schedule, [Breakdown(0, "A", 5)]), {"A": 5}
    result = solve(problem, "exact", Budget(10**6))
    assert (result.tardiness, result.makespan, result.optimal) == (*best_of_all(shop, free), True)
