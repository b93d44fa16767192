"""An analytic lower bound on the makespan."""

from collections import Counter

import numpy as np

from fjsp.model.tasks import Ints, Tasks, owners

_MOST_SETS = 200  # beyond single machines; keeps the bound's time linear in the size of the shop


def makespan_bound(tasks: Tasks) -> int:
    """The largest of the fixed work's end, the longest job, and the load of each set of machines, in steps."""
    if len(tasks.job) == 0:
        return tasks.floor
    firsts = tasks.first_option[:-1]
    shortest = np.minimum.reduceat(tasks.duration, firsts)
    heads, ends = _earliest(tasks)
    total = np.cumsum(shortest)
    tails = total[tasks.first_op[1:] - 1][tasks.job] - total
    bound = max(tasks.floor, int(ends.max()))
    owner = owners(tasks)
    for machines in _machine_sets(tasks):
        inside = np.zeros(len(tasks.machine_ready), dtype=bool)
        inside[list(machines)] = True
        confined = np.bincount(owner[~inside[tasks.machine]], minlength=len(firsts)) == 0
        ready = tasks.machine_ready[inside]
        bound = max(bound, _load_bound(ready, heads[confined], shortest[confined], tails[confined]))
    return bound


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
