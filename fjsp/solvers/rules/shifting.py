"""Right-shift through a whole run of breakdowns, compiled. It ends where a repair at each breakdown would."""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import FAR, NONE, Ints, Record, Records, copy_of, ints, record_type
from fjsp.model.backlog import first_backlog
from fjsp.model.plant import QUEUED, Plant
from fjsp.model.shop import Shop
from fjsp.model.staff import Staff
from fjsp.solvers.compiled import inline, leaf
from fjsp.solvers.core.flatten import flatten
from fjsp.solvers.core.graph import Graph, first_on, last_on
from fjsp.solvers.core.open_time import end_of, moment, open_start_of, open_time
from fjsp.solvers.core.seats import work_from
from fjsp.solvers.core.timing import Timing, makespan_of, mark_stale, next_stale, retime, solution_of
from fjsp.solvers.rules.lots import LOT, count_pieces, time_left

ATTEMPT = record_type(
    "setup_start",  # FAR if it has no set-up, or if that was cut off
    "setup_end",
    "counted",  # the open time over which it makes the pieces that are not done
    "held",  # when its job's hold ends, which work under way must wait for once it is cut off
)
RUNNING = record_type(
    "head",  # a machine has the operations lineup[head:stop] left
    "stop",
    "first_start",  # of its past work, or FAR
    "busy",  # the open time that the breakdowns add to its work
    "uptime",  # the open time for which it is on and not down
)


class Underway(NamedTuple):
    """A plan as far as it is not finished, beside its plant and graph. Times count ticks from 0."""

    timing: Timing
    attempts: Records  # by operation
    lots: Records  # the same
    machines: Records
    lineup: Ints  # the operations by machine, and then by start

    def copy(self) -> "Underway":
        timing = self.timing._replace(nodes=copy_of(self.timing.nodes), stale=self.timing.stale.copy())
        return Underway(timing, copy_of(self.attempts), copy_of(self.lots), copy_of(self.machines), self.lineup)


class Ending(NamedTuple):
    makespan: int
    last_end: int  # of an operation
    failures: int  # that came before it
    victim: int  # the last operation to be cut off, or NONE


@leaf
def shift_through(
    plant: Plant, graph: Graph, underway: Underway, failures: Ints, resumes: bool, last_end: int
) -> Ending:
    """`failures` has rows of time, machine and repair, by time."""
    count = 0
    victim = NONE
    while count < len(failures) and failures[count, 0] < last_end:
        now = failures[count, 0]
        stopped = _fail(plant, graph, underway, failures[count, 1], now, failures[count, 2], resumes)
        victim = victim if stopped == NONE else stopped
        count += 1
        rank = next_stale(underway.timing, 0)
        while rank != NONE:
            op = graph.order[rank]
            node = underway.timing.nodes[op]
            retime(plant, graph, underway.timing, op, 0)
            node.not_before = node.start
            place_setup(plant, node, underway.attempts[op], now)
            last_end = max(last_end, node.end)
            rank = next_stale(underway.timing, rank)
    add_uptime(plant, graph, underway, failures[:count])
    return Ending(makespan_of(plant, graph, underway.timing.nodes), last_end, count, victim)


@inline
def _fail(plant: Plant, graph: Graph, underway: Underway, machine: int, now: int, repair: int, resumes: bool) -> int:
    """The machine's next operation waits for the repair, and at a supplier all do. Returns one that is cut off."""
    state = underway.machines[machine]
    nodes = underway.timing.nodes
    while state.head < state.stop and nodes[underway.lineup[state.head]].end <= now:
        state.head += 1
    victim = NONE
    if open_time(plant, machine, repair) == open_time(plant, machine, now):
        return victim  # it comes and goes while the machine is closed
    for at in range(state.head, state.stop):
        op = underway.lineup[at]
        if nodes[op].end <= now:
            continue
        victim = op if nodes[op].start < now else victim
        _stop(plant, underway, op, now, repair, resumes)
        mark_stale(graph, underway.timing, op)
        if graph.resource[QUEUED, op] != NONE:
            break
    return victim


@inline
def _stop(plant: Plant, underway: Underway, op: int, now: int, repair: int, resumes: bool) -> None:
    """Whatever the machine was doing for this operation is cut off. While it is closed, it has no work in hand."""
    node = underway.timing.nodes[op]
    attempt = underway.attempts[op]
    state = underway.machines[node.machine]
    if min(node.start, attempt.setup_start) < now:
        state.first_start = min(state.first_start, node.start, attempt.setup_start)
    if node.start < now:
        left = node.open_end - open_time(plant, node.machine, now)
        cut_off(underway, op, left, resumes or is_closed(plant, node.machine, now))
    elif attempt.setup_end > now:
        attempt.setup_start = FAR
    setup = 0 if attempt.setup_start < now else node.setup
    works = open_time(plant, node.machine, repair)
    node.not_before = max(node.not_before, moment(plant, node.machine, works + setup).time)


@inline
def cut_off(underway: Underway, op: int, left: int, goes_on: bool) -> None:
    """An attempt ends with this much open time left. The next does that rest, or else all pieces that are not done."""
    node = underway.timing.nodes[op]
    attempt = underway.attempts[op]
    count_pieces(underway.lots[op], attempt.counted, left)
    anew = time_left(underway.lots[op])
    node.duration = left if goes_on else anew
    underway.machines[node.machine].busy += node.duration - left
    attempt.counted = max(node.duration, anew)
    node.not_before = max(node.not_before, attempt.held)


@inline
def is_closed(plant: Plant, machine: int, time: int) -> bool:
    return open_time(plant, machine, time + 1) == open_time(plant, machine, time)


@inline
def place_setup(plant: Plant, node: Record, attempt: Record, now: int) -> None:
    """One that has begun stays where it is, and any other comes as late as it can."""
    if node.setup and attempt.setup_start >= now:
        open_start = open_start_of(plant, node) - node.setup
        begins = moment(plant, node.machine, open_start)
        attempt.setup_start = begins.time
        attempt.setup_end = end_of(plant, node.machine, begins, open_start, node.setup)


@inline
def add_uptime(plant: Plant, graph: Graph, underway: Underway, failures: Ints) -> None:
    for machine in range(len(underway.machines)):
        on, off = _on_and_off(plant, graph, underway, machine)
        underway.machines[machine].uptime = off - on
    for row in range(len(failures)):
        machine = failures[row, 1]
        if machine >= len(underway.machines):  # a worker, for whom the machine idles
            continue
        on, off = _on_and_off(plant, graph, underway, machine)
        fails = max(on, open_time(plant, machine, failures[row, 0]))
        works = min(off, open_time(plant, machine, failures[row, 2]))
        underway.machines[machine].uptime -= max(0, works - fails)


@inline
def _on_and_off(plant: Plant, graph: Graph, underway: Underway, machine: int) -> tuple[int, int]:
    """In open time. Both are 0 for a machine with nothing in its queue."""
    nodes = underway.timing.nodes
    first = work_from(plant, graph, QUEUED, first_on(graph, machine))
    if first == len(graph.order):
        return 0, 0
    on = min(underway.machines[machine].first_start, nodes[first].start, underway.attempts[first].setup_start)
    return open_time(plant, machine, on), nodes[last_on(graph, machine)].open_end


def smallest_case() -> tuple[Plant, Graph, Underway]:
    plant = flatten(first_backlog(Shop({"J": [{"M": 1}]}, staff=[Staff("W")])))[1]
    graph, timing = solution_of(plant, ints([0]), ints([0]))
    return plant, graph, Underway(timing, np.zeros(1, ATTEMPT), np.zeros(1, LOT), np.zeros(1, RUNNING), ints([0]))


def compile_kernels() -> None:
    shift_through(*smallest_case(), np.zeros((0, 3), np.int64), False, 0)
