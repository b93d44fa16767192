"""Right-shift through a whole run of breakdowns, compiled. It ends where a repair at each breakdown would."""

from typing import NamedTuple

import numpy as np

from fjsp.model.tasks import NONE, Ints
from fjsp.solvers.compiled import inline, kernel
from fjsp.solvers.paper.gaps import FAR
from fjsp.solvers.plant.open_time import timed, worked

# The columns of `Work.ops`. LENGTH is the open time still needed, and FULL that of a new start.
# HELD is when its job's hold ends, which work under way must wait for once it is cut off.
MACHINE, JOB_BEFORE, JOB_AFTER, BEFORE, AFTER, HELD, FULL, SETUP, LENGTH, START, END, SETUP_START, SETUP_END = range(13)
# The columns of `Work.machines`. BUSY and UPTIME are what the breakdowns add, in open time.
HEAD, FIRST, LAST, READY, BUSY, UPTIME = range(6)


class Work(NamedTuple):
    """What a plan has not finished, in ticks. Operations stand in order of start, above a row for "no operation"."""

    ops: Ints
    machines: Ints  # HEAD is its next operation, FIRST the start of its past work or FAR, and LAST its last operation
    hours: Ints
    spans: Ints
    makespan: int


@inline
def _retime(work: Work, ops: Ints, machines: Ints, op: int, now: int) -> bool:
    """Whether it ends later. A set-up that has begun stays where it is, and any other comes as late as it can."""
    row, machine = ops[op], ops[op, MACHINE]
    free, is_set = max(machines[machine, READY], ops[row[BEFORE], END]), row[SETUP_START] < now
    begins = worked(work.hours, work.spans, machine, max(free, row[SETUP_END] * is_set)) + row[SETUP] * (not is_set)
    begins = max(begins, worked(work.hours, work.spans, machine, max(row[START], ops[row[JOB_BEFORE], END])))
    old = row[END]
    row[START], row[END], _, _ = timed(work.hours, work.spans, machine, begins, row[LENGTH])
    if row[SETUP] and not is_set:
        row[SETUP_START], row[SETUP_END], _, _ = timed(work.hours, work.spans, machine, begins - row[SETUP], row[SETUP])
    return row[END] != old


@inline
def _cut(work: Work, row: Ints, state: Ints, now: int, resumes: bool) -> None:
    """The machine fails. Whatever it was doing for this operation is cut off."""
    if min(row[START], row[SETUP_START]) < now:
        state[FIRST] = min(state[FIRST], row[START], row[SETUP_START])
    if row[START] < now:
        machine = row[MACHINE]
        done = worked(work.hours, work.spans, machine, now) - worked(work.hours, work.spans, machine, row[START])
        left = row[LENGTH] - done if resumes else row[FULL]
        state[BUSY] += done + left - row[LENGTH]
        row[LENGTH], row[START] = left, max(row[START], row[HELD])
    elif row[SETUP_END] > now:
        row[SETUP_START] = FAR


@inline
def _span(work: Work, ops: Ints, state: Ints, head: int) -> tuple[int, int]:
    """In open time: from when a machine is on, and until when."""
    machine, last = ops[head, MACHINE], ops[state[LAST], END]
    first = min(state[FIRST], ops[head, START], ops[head, SETUP_START])
    return worked(work.hours, work.spans, machine, first), worked(work.hours, work.spans, machine, last)


@kernel
def shift_through(work: Work, failures: Ints, resumes: bool, ops: Ints, machines: Ints) -> tuple[int, int, int]:
    """`failures` has rows of time, machine and repair, by time. `ops` and `machines` come as copies of the work's.

    Returns the makespan, how many failures came before it, and the last operation to be cut off.
    """
    none, makespan, count, victim = len(ops) - 1, work.makespan, 0, NONE
    stale = np.zeros(none + 1, np.bool_)
    while count < len(failures) and failures[count, 0] < makespan:
        now, state = failures[count, 0], machines[failures[count, 1]]
        state[READY], count = failures[count, 2], count + 1
        while state[HEAD] != none and ops[state[HEAD], END] <= now:
            state[HEAD] = ops[state[HEAD], AFTER]
        if state[HEAD] == none:
            continue
        op, waiting = state[HEAD], 1
        victim, stale[op] = op if ops[op, START] < now else victim, True
        _cut(work, ops[op], state, now, resumes)
        while waiting:
            if stale[op] and _retime(work, ops, machines, op, now):
                makespan = max(makespan, ops[op, END])
                for other in (ops[op, JOB_AFTER], ops[op, AFTER]):
                    waiting, stale[other] = waiting + (other != none and not stale[other]), True
            waiting, stale[op], op = waiting - stale[op], False, op + 1
    _add_uptime(work, failures[:count], ops, machines)
    return makespan, count, victim


@kernel
def _add_uptime(work: Work, failures: Ints, ops: Ints, machines: Ints) -> None:
    spans = np.zeros((len(machines), 2), np.int64)
    for machine in range(len(machines)):
        head = work.machines[machine, HEAD]
        if head != len(ops) - 1:
            was_on, was_off = _span(work, work.ops, work.machines[machine], head)
            spans[machine, 0], spans[machine, 1] = _span(work, ops, machines[machine], head)
            machines[machine, UPTIME] = spans[machine, 1] - spans[machine, 0] - (was_off - was_on)
    for row in range(len(failures)):
        machine = failures[row, 1]
        fails = max(spans[machine, 0], worked(work.hours, work.spans, machine, failures[row, 0]))
        works = min(spans[machine, 1], worked(work.hours, work.spans, machine, failures[row, 2]))
        machines[machine, UPTIME] -= max(0, works - fails)


def compile_kernels() -> None:
    ops, machines = np.zeros((1, SETUP_END + 1), np.int64), np.zeros((0, UPTIME + 1), np.int64)
    shift_through(Work(ops, machines, ops, ops, 0), np.zeros((0, 3), np.int64), False, ops, machines)
