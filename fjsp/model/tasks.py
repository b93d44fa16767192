"""A backlog as flat integer arrays, without a plant's rules."""

import numpy as np

from fjsp.model import limits
from fjsp.model.arrays import NONE, Ints, Tasks, ints
from fjsp.model.backlog import Backlog, free_from
from fjsp.model.errors import InputError
from fjsp.model.measures import makespan, uptime
from fjsp.model.plant import Plant
from fjsp.model.schedule import DOWN, SETUP, WORK, WORKED, by_machine
from fjsp.model.time import TICKS, ticks


def to_tasks(backlog: Backlog, grid: int = 0) -> Tasks:
    """The step also divides `grid`, in ticks."""
    pending, now = backlog.pending, ticks(backlog.now)
    machines = {name: index for index, name in enumerate(backlog.shop.machines)}
    jobs = {name: index for index, name in enumerate(dict.fromkeys(op.job for op in pending))}
    job = ints([jobs[op.job] for op in pending])
    old = backlog.old_plan.operations if backlog.old_plan else {}
    was = [old.get((op.job, op.operation)) for op in pending]
    job_ready, machine_ready, idled = _availability(backlog, jobs, machines)
    duration = ints([ticks(time) for op in pending for time in op.times.values()])
    old_start = ints([ticks(entry.start) - now if entry else 0 for entry in was])
    fixed_end = max(0, _fixed_end(backlog) - now)
    times = np.concatenate([duration, job_ready, machine_ready, idled[idled > 0], old_start, [fixed_end, grid]])
    step = int(np.gcd.reduce(times)) or TICKS
    latest = now + max(int(job_ready.max(initial=0)), int(machine_ready.max()))
    refuse_late_end(latest + sum(ticks(max(op.times.values())) for op in pending))
    return Tasks(
        first_op=np.searchsorted(job, np.arange(len(jobs) + 1)).astype(np.int64),
        job=job,
        first_option=np.cumsum(ints([0] + [len(op.times) for op in pending])),
        machine=ints([machines[machine] for op in pending for machine in op.times]),
        duration=duration // step,
        job_ready=job_ready // step,
        machine_ready=machine_ready // step,
        idled=np.where(idled == NONE, NONE, idled // step),
        old_machine=ints([machines[entry.machine] if entry else NONE for entry in was]),
        old_start=old_start // step,
        fixed_end=fixed_end // step,
        step=step,
    )


def _fixed_end(backlog: Backlog) -> int:
    """In ticks. The wait after a job's fixed last operation counts, though another such is still to come."""
    shop, fixed = backlog.shop, backlog.fixed
    forked = (job for job in backlog.ending if not shop.routes[job].is_chain)
    lasts = ((job, number) for job in forked for number in shop.routes[job].lasts)
    rows = filter(None, map(fixed.finishing, lasts))
    ends = (ticks(row.end) + ticks(shop.routes[row.job][row.operation - 1].wait) for row in rows)
    return max([ticks(makespan(shop, fixed)), *ends])


def refuse_late_end(end: float) -> None:
    if end > ticks(limits.TIME):
        raise InputError(f"the plan could end after the limit of {limits.TIME:,.0f} time units")


def owners(tasks: Tasks) -> Ints:
    """The operation of each option."""
    return np.repeat(np.arange(len(tasks.job)), np.diff(tasks.first_option))


def work_left(tasks: Tasks, plant: Plant | None = None) -> Ints:
    """For each operation: its shortest time, and those of the longest path of work that waits for it.

    With no `plant`, each job is a chain with no waits.
    """
    shortest = np.minimum.reduceat(tasks.duration, tasks.first_option[:-1])
    if plant is not None:
        shortest += plant.operations["wait"]
        sources, targets = plant.arcs
        if not np.array_equal(sources + 1, targets) or not np.array_equal(
            sources, np.flatnonzero(np.diff(tasks.job) == 0)
        ):
            own, left = shortest.tolist(), shortest.tolist()
            for source, target in zip(sources[::-1].tolist(), targets[::-1].tolist(), strict=True):
                left[source] = max(left[source], own[source] + left[target])
            return ints(left)
    total = np.cumsum(shortest)
    return total[tasks.first_op[1:] - 1][tasks.job] - total + shortest


def _availability(backlog: Backlog, jobs: dict[str, int], machines: dict[str, int]) -> tuple[Ints, Ints, Ints]:
    now, fixed, (job_free, machine_free) = ticks(backlog.now), backlog.fixed, free_from(backlog)
    idled, downs = ints([NONE] * len(machines)), by_machine(fixed.having(DOWN))
    for machine, work in by_machine(fixed.having(*WORK, SETUP, WORKED)).items():
        if machine in backlog.shop.suppliers:
            continue
        stopped, ready = ticks(work[-1].end), ticks(machine_free[machine])
        idled[machines[machine]] = uptime(backlog.shop.calendars[machine], downs.get(machine, []), stopped, ready)
    job_ready = ints([ticks(job_free[job]) - now for job in jobs])
    return job_ready, ints([ticks(machine_free[name]) - now for name in machines]), idled
