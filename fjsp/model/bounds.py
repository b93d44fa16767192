"""Analytic lower bounds on the makespan, and on when each job can end."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from functools import partial

import numpy as np

from fjsp.model import limits
from fjsp.model.backlog import Backlog, free_from
from fjsp.model.calendar import Calendar
from fjsp.model.plant import Plant
from fjsp.model.tasks import Ints, Tasks, owners, work_left
from fjsp.model.time import ticks

_MOST_SETS = 200  # beyond single machines; keeps the bound's time linear in the size of the shop


def makespan_bound(tasks: Tasks) -> int:
    """The largest of the fixed work's end, the longest job, and the load of each set of machines, in steps."""
    if len(tasks.job) == 0:
        return tasks.floor
    firsts = tasks.first_option[:-1]
    shortest = np.minimum.reduceat(tasks.duration, firsts)
    heads, ends = _earliest(tasks)
    tails = work_left(tasks) - shortest
    bound = max(tasks.floor, int(ends.max()))
    for inside, confined in _confined(tasks):
        ready = tasks.machine_ready[inside]
        bound = max(bound, _load_bound(ready, heads[confined], shortest[confined], tails[confined]))
    return bound


def job_ends(backlog: Backlog) -> dict[str, int]:
    """In ticks: when each job with work left could end, in open hours, with no other job in the shop."""
    calendars, (jobs, machines) = backlog.shop.calendars, free_from(backlog)
    ends: dict[str, int] = {}
    free = {machine: ticks(time) for machine, time in machines.items()}
    for job, number, times in backlog.pending:
        ready = max(ends.get(job, 0), ticks(jobs[job]), ticks(backlog.pins.get((job, number), 0)))
        ends[job] = min(calendars[m].end(max(ready, free[m]), ticks(time)) for m, time in times.items())
    return ends


def open_hours_bound(backlog: Backlog, tasks: Tasks, plant: Plant) -> int:
    """In steps: when each set of machines has been open long enough for its work and the work's own set-ups."""
    now, calendars = ticks(backlog.now), list(backlog.shop.calendars.values())
    least = np.minimum.reduceat(tasks.duration + np.minimum(plant.setup, plant.first_setup), tasks.first_option[:-1])
    bound, most = 0, ticks(limits.TIME) // tasks.step
    for inside, confined in _confined(tasks):
        starts = [(calendars[m], now + int(tasks.machine_ready[m]) * tasks.step) for m in np.flatnonzero(inside)]
        work, kinds = int(least[confined].sum()) * tasks.step, Counter(starts)
        capacity = partial(_capacity, kinds, now, tasks.step)
        bound = bound if capacity(bound) >= work else bisect_left(range(most), work, bound, key=capacity)
    return bound


def _capacity(machines: Counter[tuple[Calendar, int]], now: int, step: int, steps: int) -> int:
    until = now + steps * step
    return sum(count * max(0, calendar.between(ready, until)) for (calendar, ready), count in machines.items())


def _confined(tasks: Tasks) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Sets of machines, each with the operations that can run nowhere else."""
    owner = owners(tasks)
    for machines in _machine_sets(tasks):
        inside = np.zeros(len(tasks.machine_ready), dtype=bool)
        inside[list(machines)] = True
        yield inside, np.bincount(owner[~inside[tasks.machine]], minlength=len(tasks.job)) == 0


def _earliest(tasks: Tasks) -> tuple[Ints, Ints]:
    """When each operation's job could be ready for it, and when it could end, with no other job in the shop."""
    ready = tasks.machine_ready[tasks.machine].tolist()
    duration, first = tasks.duration.tolist(), tasks.first_option.tolist()
    heads, ends = [], []
    for job, time in enumerate(tasks.job_ready.tolist()):
        for op in range(tasks.first_op[job], tasks.first_op[job + 1]):
            heads.append(time)
            time = min(max(time, ready[o]) + duration[o] for o in range(first[op], first[op + 1]))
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
