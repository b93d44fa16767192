"""A slab of a solution as a small shop. What comes before it gives releases, and what comes after it gives tails."""

from typing import NamedTuple

import numpy as np

from fjsp.model.problem import Prices
from fjsp.model.tasks import NONE, Ints, Tasks
from fjsp.solvers.compiled import leaf
from fjsp.solvers.memetic.graph import Graph, empty_graph, load


class Slab(NamedTuple):
    tasks: Tasks
    graph: Graph
    ops: Ints  # in the whole shop
    options: Ints
    bound: int  # no order of the slab gives a shorter makespan


class Part(NamedTuple):
    tasks: Tasks  # its jobs and machines are not yet told when they are ready
    options: Ints  # in the whole shop
    shift: Ints  # by operation: from the number of an option here to that in the whole shop


def part_of(tasks: Tasks, ops: Ints, jobs: Ints) -> Part:
    """These operations as a shop of their own. `jobs` rises, and says which of them form one job."""
    _, first_op, job = np.unique(jobs, return_index=True, return_inverse=True)
    counts = tasks.first_option[ops + 1] - tasks.first_option[ops]
    first_option = np.append(0, np.cumsum(counts))
    shift = tasks.first_option[ops] - first_option[:-1]
    options = np.arange(first_option[-1]) + np.repeat(shift, counts)
    small = tasks._replace(
        first_op=np.append(first_op, len(ops)),
        job=job,
        first_option=first_option,
        machine=tasks.machine[options],
        duration=tasks.duration[options],
        old_machine=tasks.old_machine[ops],
        old_start=tasks.old_start[ops],
    )
    return Part(small, options, shift)


@leaf
def _borders(tasks: Tasks, g: Graph, ends: Ints, before: Ints, after: Ints, jobs: Ints, machines: Ints) -> None:
    """Row 0 is when each is free of the work before, and row 1 the longest path from its work after, or NONE."""
    for op in before:
        jobs[0, tasks.job[op]], machines[0, g.machine[op]] = ends[op], ends[op]
    for at in range(len(after) - 1, -1, -1):
        op = after[at]
        jobs[1, tasks.job[op]], machines[1, g.machine[op]] = g.tail[op], g.tail[op]


def cut(tasks: Tasks, g: Graph, ends: Ints, order: Ints, low: int, high: int) -> Slab:
    """The operations order[low:high], of a topological order. Those before them end at `ends`."""
    jobs, machines = (np.stack([ready, np.full_like(ready, NONE)]) for ready in (tasks.job_ready, tasks.machine_ready))
    _borders(tasks, g, ends, order[:low], order[high:], jobs, machines)
    ops = np.sort(order[low:high])
    part = part_of(tasks, ops, tasks.job[ops])
    own_jobs = tasks.job[ops[part.tasks.first_op[:-1]]]
    passing = max(int((each.sum(axis=0) * (each[1] != NONE)).max()) for each in (jobs, machines))
    has_worked = machines[0] > tasks.machine_ready
    small = part.tasks._replace(
        job_ready=jobs[0, own_jobs],
        machine_ready=machines[0],
        idled=np.where(has_worked, 0, tasks.idled),
        floor=max(tasks.floor, passing, int(machines[0].max() * has_worked.any())),
    )
    job_tail = np.maximum(jobs[1, own_jobs], 0)
    graph = empty_graph(small, job_tail, np.maximum(machines[1], 0))
    load(small, graph, g.option[ops] - part.shift, np.searchsorted(ops, order[low:high]))
    work = np.add.reduceat(np.minimum.reduceat(small.duration, small.first_option[:-1]), small.first_op[:-1])
    return Slab(small, graph, ops, part.options, max(small.floor, int((small.job_ready + work + job_tail).max())))


def slab_prices(prices: Prices, slab: Slab) -> Prices:
    """A machine with work after the slab stays on, so its work replaces idling, and the makespan adds to that."""
    stays_on = prices.idle * (slab.graph.machine_tail > 0)
    option = prices.option[slab.options] - stays_on[slab.tasks.machine] * slab.tasks.duration
    return prices._replace(makespan=prices.makespan + float(stays_on.sum()), option=option, idle=prices.idle - stays_on)
