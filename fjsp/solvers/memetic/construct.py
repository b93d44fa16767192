"""First solutions: balance the machines' loads, then dispatch the operations."""

import numpy as np
from numpy.random import Generator

from fjsp.model.problem import Timetable
from fjsp.model.tasks import Floats, Ints, Tasks, work_left
from fjsp.solvers.compiled import kernel
from fjsp.solvers.paper.gaps import clear_gaps, fill_gap, find_gap, make_gaps


def construct(tasks: Tasks, bias: Floats, rng: Generator) -> Timetable:
    """Jobs with more work left go first, with noise. Each operation takes the option with least end + bias."""
    left = work_left(tasks)
    stagger = rng.random() * left[tasks.first_op[:-1]].sum() / len(tasks.machine_ready) * rng.random()
    keys = stagger * rng.random(len(tasks.job_ready))[tasks.job] - left
    return dispatch(tasks, np.argsort(keys, kind="stable"), bias)


@kernel
def dispatch(tasks: Tasks, order: Ints, bias: Floats) -> Timetable:
    """Give each operation in turn the gap, on any eligible machine, with the least end + bias."""
    gaps, ready = make_gaps(tasks), tasks.job_ready.copy()
    clear_gaps(tasks, gaps)
    table = Timetable(np.empty(len(order), np.int64), np.empty(len(order), np.int64))
    for op in order:
        job, least, best, best_gap = tasks.job[op], np.inf, 0, 0
        for option in range(tasks.first_option[op], tasks.first_option[op + 1]):
            duration = tasks.duration[option]
            if ready[job] + duration + bias[option] < least:
                gap = find_gap(gaps, tasks.machine[option], ready[job], duration)
                score = max(ready[job], gaps.edges[gap]) + duration + bias[option]
                if score < least:
                    least, best, best_gap = score, option, gap
        start = max(ready[job], gaps.edges[best_gap])
        table.option[op], table.start[op], ready[job] = best, start, start + tasks.duration[best]
        fill_gap(gaps, tasks.machine[best], best_gap, start, ready[job])
    return table
