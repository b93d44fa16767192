"""Analytic lower bounds on the makespan, and on when each job can end."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from fjsp.model import limits
from fjsp.model.arrays import NONE, Ints, Tasks, ints
from fjsp.model.arrivals import Parts, Whereabouts
from fjsp.model.backlog import Backlog, free_from
from fjsp.model.calendar import Calendar
from fjsp.model.jobs import Times
from fjsp.model.plant import QUEUED, STAFFED, Plant
from fjsp.model.schedule import Key
from fjsp.model.shop import Shop
from fjsp.model.tasks import owners, work_left
from fjsp.model.time import ticks

_MOST_WAYS = 400  # between the machines of two operations. With more, travel is left out of the bound
_MOST_SETS = 200  # beyond single machines; keeps the bound's time linear in the size of the shop
_MOST_WORK = 40_000_000  # sets × options, where workers make options many


def makespan_bound(tasks: Tasks, plant: Plant) -> int:
    """In steps: the largest of the fixed work's end, the longest job, and the loads of machines and workers."""
    if len(tasks.job) == 0:
        return tasks.fixed_end
    firsts = tasks.first_option[:-1]
    shortest = np.minimum.reduceat(tasks.duration, firsts)
    heads, ends = _earliest(tasks, plant)
    tails = work_left(tasks, plant) - shortest
    bound = max(tasks.fixed_end, int(ends.max()))
    for inside, confined in _confined(tasks, plant):
        if np.count_nonzero(confined) > 1:  # one operation alone says no more than its job does
            ready = tasks.machine_ready[inside]
            bound = max(bound, _load_bound(ready, heads[confined], shortest[confined], tails[confined]))
    for workers, confined in _needing_workers(tasks, plant):
        bound = max(
            bound, _load_bound(np.zeros(workers, np.int64), heads[confined], shortest[confined], tails[confined])
        )
    return bound


def _needing_workers(tasks: Tasks, plant: Plant) -> Iterator[tuple[int, np.ndarray]]:
    """Sets of workers by their number, each with the work that needs one of them."""
    if not plant.workers:
        return
    owner, worker = owners(tasks), plant.resources[STAFFED]
    for _, confined in _confined_to(tasks, plant, worker, len(plant.machines) + plant.workers + 1, ints([NONE])):
        yield len(np.unique(worker[confined[owner]])), confined


def soonest_ends(backlog: Backlog) -> dict[str, int]:
    """In ticks: when each job with work left could end, in open hours, with no other job in the shop but its parts."""
    shop, (jobs, machines), parts = backlog.shop, free_from(backlog), Parts(backlog.shop, backlog.fixed)
    free = {machine: ticks(time) for machine, time in machines.items()}
    ways: dict[Key, list[Whereabouts]] = {}  # one for each machine that an operation may be on
    for job, number, times in backlog.pending:
        key = job, number
        ready = ticks(max(jobs[job], backlog.pins.get(key, 0)))
        wait = ticks(shop.routes[job][number - 1].wait)
        before = [ways[each] for each in shop.predecessors(key) if each in ways]
        before += [[part] for part in parts.of(key)] if shop.has_assemblies or not before else []
        arrivals = _arrivals(shop, before, times)
        ends = (_soonest_end(shop, times, m, max(ready, arrivals[m], free[m]), free) for m in times)
        ways[key] = [Whereabouts(machine, end + wait) for machine, end in zip(times, ends, strict=True)]

    def end_of(job: str) -> int:
        lasts = [(job, number) for number in shop.routes[job].lasts]
        rows = filter(None, map(backlog.fixed.finishing, lasts))
        soonest = (min(way.leaves for way in ways[key]) for key in lasts if key in ways)
        return max([*soonest, *(parts.leaving(row).leaves for row in rows)])

    return {job: end_of(job) for job in dict.fromkeys(op.job for op in backlog.pending) if job in backlog.ending}


def _soonest_end(shop: Shop, times: Times, machine: str, start: int, free: Mapping[str, int]) -> int:
    """With the best of its operators, if it needs one."""
    operators = getattr(times, "workers", {}).get(machine)
    soonest = shop.calendars[machine].end(start, ticks(times[machine]))
    if not operators:
        return soonest
    ends = []
    for worker in sorted(operators, key=operators.get):
        ends.append(shop.calendar(machine, worker).end(max(start, free[worker]), ticks(operators[worker])))
        if ends[-1] == soonest:
            break
    return min(ends)


def _arrivals(shop: Shop, before: Sequence[Sequence[Whereabouts]], machines: Collection[str]) -> dict[str, int]:
    """When all parts can be at each machine, where each comes by the best of its ways."""
    arrivals = dict.fromkeys(machines, 0)
    for ways in before:
        soonest = min(way.leaves for way in ways)
        travels = shop.travel_times and len(ways) * len(machines) <= _MOST_WAYS
        for machine in machines:
            arrival = min(way.arrival(shop, machine) for way in ways) if travels else soonest
            arrivals[machine] = max(arrivals[machine], arrival)
    return arrivals


def open_hours_bound(backlog: Backlog, tasks: Tasks, plant: Plant) -> int:
    """In steps: when each set of machines has been open long enough for its work and the work's own set-ups."""
    now, calendars = ticks(backlog.now), backlog.joined.calendars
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
    suppliers = np.unique(tasks.machine[plant.resources[QUEUED] == NONE])
    return _confined_to(tasks, plant, tasks.machine, len(tasks.machine_ready), suppliers)


def _confined_to(
    tasks: Tasks, plant: Plant, held: Ints, count: int, unlimited: Ints
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Sets of so many resources, each with the operations that need one of them, given what each option holds."""
    owner = owners(tasks)
    for resources in _common_sets(tasks, plant, held):
        inside = np.zeros(count, dtype=bool)
        inside[list(resources)] = True
        inside[unlimited] = False
        confined = np.bincount(owner[~inside[held]], minlength=len(tasks.job)) == 0
        if confined.any():
            yield inside, confined


def _earliest(tasks: Tasks, plant: Plant) -> tuple[Ints, Ints]:
    """When each operation's parts could be ready for it, and for the next, with no other job in the shop."""
    ready = tasks.machine_ready[tasks.machine].tolist()
    duration, first = tasks.duration.tolist(), tasks.first_option.tolist()
    predecessors, operations = plant.predecessors.tolist(), plant.operations
    arcs = zip(operations["first_predecessor"].tolist(), operations["stop_predecessor"].tolist(), strict=True)
    heads, ends = tasks.job_ready[tasks.job].tolist(), operations["wait"].tolist()
    for op, (first_arc, stop_arc) in enumerate(arcs):
        heads[op] = time = max([heads[op], *(ends[each] for each in predecessors[first_arc:stop_arc])])
        ends[op] += min(max(time, ready[o]) + duration[o] for o in range(first[op], first[op + 1]))
    return np.array(heads), np.array(ends)


def _common_sets(tasks: Tasks, plant: Plant, resources: Ints) -> list[tuple[int, ...]]:
    """Of the machines or workers that an operation can choose from, given each option's."""
    held, first = resources.tolist(), tasks.first_option.tolist()
    sets = Counter(tuple(dict.fromkeys(held[a:b])) for a, b in zip(first, first[1:], strict=False))
    shared = [each for each, _ in sets.most_common() if len(each) > 1]
    most = min(_MOST_SETS, _MOST_WORK // len(held)) if plant.workers else _MOST_SETS
    return [tuple(set(held)), *(each for each in sets if len(each) == 1), *shared[:most]]


def _load_bound(ready: Ints, heads: Ints, times: Ints, tails: Ints) -> int:
    """If k machines share the work, each has a wait before its first operation and a tail after its last."""
    most = min(len(ready), len(times))
    waits = np.maximum(np.sort(ready)[:most], np.sort(heads)[:most])
    totals = times.sum() + np.cumsum(waits + np.sort(tails)[:most])
    return int((-(-totals // np.arange(1, most + 1))).min())
