"""Analytic lower bounds on the makespan, and on when each job can end."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from functools import partial

import numpy as np

from fjsp.model import limits
from fjsp.model.arrays import NONE, Ints, Tasks
from fjsp.model.arrivals import Whereabouts, whereabouts
from fjsp.model.backlog import Backlog, free_from
from fjsp.model.calendar import Calendar
from fjsp.model.plant import QUEUED, Plant
from fjsp.model.tasks import owners, work_left
from fjsp.model.time import ticks

_MOST_WAYS = 400  # between the machines of two operations. With more, travel is left out of the bound
_MOST_SETS = 200  # beyond single machines; keeps the bound's time linear in the size of the shop


def makespan_bound(tasks: Tasks, plant: Plant) -> int:
    """The largest of the fixed work's end, the longest job, and the load of each set of machines, in steps."""
    if len(tasks.job) == 0:
        return tasks.fixed_end
    firsts = tasks.first_option[:-1]
    shortest = np.minimum.reduceat(tasks.duration, firsts)
    waits = plant.operations["wait"]
    heads, ends = _earliest(tasks, waits)
    tails = work_left(tasks, waits) - shortest
    bound = max(tasks.fixed_end, int(ends.max()))
    for inside, confined in _confined(tasks, plant):
        ready = tasks.machine_ready[inside]
        bound = max(bound, _load_bound(ready, heads[confined], shortest[confined], tails[confined]))
    return bound


def soonest_ends(backlog: Backlog) -> dict[str, int]:
    """In ticks: when each job with work left could end, in open hours, with no other job in the shop."""
    shop, (jobs, machines) = backlog.shop, free_from(backlog)
    free = {machine: ticks(time) for machine, time in machines.items()}
    ways = {job: [part] for job, part in whereabouts(shop, backlog.fixed).items()}  # one for each machine it may be on
    for job, number, times in backlog.pending:
        ready = ticks(max(jobs[job], backlog.pins.get((job, number), 0)))
        wait = ticks(shop.routes[job][number - 1].wait)
        before, ways[job] = ways[job], []
        soonest = min(part.leaves for part in before)
        travels = shop.travel_times and len(before) * len(times) <= _MOST_WAYS
        for machine, time in times.items():
            arrival = min(part.arrival(shop, machine) for part in before) if travels else soonest
            end = shop.calendars[machine].end(max(ready, arrival, free[machine]), ticks(time))
            ways[job].append(Whereabouts(machine, end + wait))
    return {job: min(part.leaves for part in ways[job]) for job in dict.fromkeys(op.job for op in backlog.pending)}


def open_hours_bound(backlog: Backlog, tasks: Tasks, plant: Plant) -> int:
    """In steps: when each set of machines has been open long enough for its work and the work's own set-ups."""
    now, calendars = ticks(backlog.now), list(backlog.shop.calendars.values())
    setups = np.minimum(plant.options["setup"], plant.options["first_setup"])
    least = np.minimum.reduceat(tasks.duration + setups, tasks.first_option[:-1])
    bound, most = 0, ticks(limits.TIME) // tasks.step
    for inside, confined in _confined(tasks, plant):
        starts = [(calendars[m], now + int(tasks.machine_ready[m]) * tasks.step) for m in np.flatnonzero(inside)]
        work, kinds = int(least[confined].sum()) * tasks.step, Counter(starts)
        capacity = partial(_capacity, kinds, now, tasks.step)
        bound = bound if capacity(bound) >= work else bisect_left(range(most), work, bound, key=capacity)
    return bound


def _capacity(machines: Counter[tuple[Calendar, int]], now: int, step: int, steps: int) -> int:
    until = now + steps * step
    return sum(count * max(0, calendar.between(ready, until)) for (calendar, ready), count in machines.items())


def _confined(tasks: Tasks, plant: Plant) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Sets of machines, each with the operations that can run nowhere else. No set has a supplier."""
    owner, suppliers = owners(tasks), np.unique(tasks.machine[plant.resources[QUEUED] == NONE])
    for machines in _machine_sets(tasks):
        inside = np.zeros(len(tasks.machine_ready), dtype=bool)
        inside[list(machines)] = True
        inside[suppliers] = False
        confined = np.bincount(owner[~inside[tasks.machine]], minlength=len(tasks.job)) == 0
        if confined.any():
            yield inside, confined


def _earliest(tasks: Tasks, waits: Ints) -> tuple[Ints, Ints]:
    """When each operation's job could be ready for it, and for the next, with no other job in the shop."""
    ready = tasks.machine_ready[tasks.machine].tolist()
    duration, first = tasks.duration.tolist(), tasks.first_option.tolist()
    heads, ends = [], []
    for job, time in enumerate(tasks.job_ready.tolist()):
        for op in range(tasks.first_op[job], tasks.first_op[job + 1]):
            heads.append(time)
            time = min(max(time, ready[o]) + duration[o] for o in range(first[op], first[op + 1])) + int(waits[op])
            ends.append(time)
    return np.array(heads), np.array(ends)


def _machine_sets(tasks: Tasks) -> list[tuple[int, ...]]:
    machine, first = tasks.machine.tolist(), tasks.first_option.tolist()
    sets = Counter(tuple(machine[a:b]) for a, b in zip(first, first[1:], strict=False))
    shared = [machines for machines, _ in sets.most_common() if len(machines) > 1]
    return [tuple(set(machine)), *(machines for machines in sets if len(machines) == 1), *shared[:_MOST_SETS]]


def _load_bound(ready: Ints, heads: Ints, times: Ints, tails: Ints) -> int:
    """If k machines share the work, each has a wait before its first operation and a tail after its last."""
    most = min(len(ready), len(times))
    waits = np.maximum(np.sort(ready)[:most], np.sort(heads)[:most])
    totals = times.sum() + np.cumsum(waits + np.sort(tails)[:most])
    return int((-(-totals // np.arange(1, most + 1))).min())
