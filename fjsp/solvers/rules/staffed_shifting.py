"""The compiled right-shift in a shop with workers.

A set-up takes the first gap in its setter's day, so no fixed graph says who waits for whom. At each failure, the work
that is left is placed anew, by the very code that a single repair uses.
"""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import FAR, NONE, Floats, Ints, Record, Records, copy_of, ints, record_type
from fjsp.model.plant import PREPARED, QUEUED, STAFFED, Plant
from fjsp.solvers.compiled import inline, leaf, routine
from fjsp.solvers.core.graph import Graph
from fjsp.solvers.core.open_time import open_time
from fjsp.solvers.core.slots import Timelines
from fjsp.solvers.core.staffed_gaps import put_setups_off
from fjsp.solvers.core.timelines import empty_timelines, place
from fjsp.solvers.core.timing import makespan_of
from fjsp.solvers.rules.shifting import Ending, Underway, add_uptime, cut_off, is_closed, place_setup, smallest_case

RESOURCE = record_type(
    "back",  # from its last failure in the run. The plan's rows wait for any before that
    "stopped",  # the last moment at which a failure stopped its work
    "free",  # of failures, and of all that is under way
)


class Roster(NamedTuple):
    """What a shop with workers needs beside `Underway`."""

    resources: Records
    left: Ints  # the work, by its start. What is finished drops out, and leaves the end unused
    whole_setups: Ints  # by operation: what it needs once its set-up is cut off
    timelines: Timelines
    no_bias: Floats


def roster_of(plant: Plant, nodes: Records, whole_setups: Ints) -> Roster:
    resources, work = np.zeros(len(plant.machines) + plant.workers, RESOURCE), np.flatnonzero(plant.is_work)
    left = work[np.lexsort((nodes["end"][work], nodes["start"][work]))]
    timelines = empty_timelines(plant, nodes["option"][:-1])
    return Roster(resources, left, whole_setups, timelines, np.zeros(len(plant.options)))


def shift_staffed(
    plant: Plant, graph: Graph, underway: Underway, roster: Roster, failures: Ints, resumes: bool, last_end: int
) -> Ending:
    """As `shift_through`. In `failures`, workers are numbered on from the shop's machines.

    They have a fourth column: 1 unless the failure comes and goes while its machine or worker is closed.
    """
    timelines = roster.timelines._replace(
        lines=copy_of(roster.timelines.lines), slots=np.empty_like(roster.timelines.slots), nodes=underway.timing.nodes
    )
    roster = roster._replace(resources=copy_of(roster.resources), left=roster.left.copy(), timelines=timelines)
    return _shift(plant._replace(options=copy_of(plant.options)), graph, underway, roster, failures, resumes, last_end)


@leaf
def _shift(
    plant: Plant, graph: Graph, underway: Underway, roster: Roster, failures: Ints, resumes: bool, last_end: int
) -> Ending:
    """It keeps each operation's time and first set-up up to date in the plant's options."""
    nodes = underway.timing.nodes
    count = 0
    victim = NONE
    left = roster.left
    while count < len(failures) and failures[count, 0] < last_end:
        now = failures[count, 0]
        while count < len(failures) and failures[count, 0] == now:
            _fail(plant, underway, roster, failures[count])
            count += 1
        for resource in range(len(roster.resources)):
            roster.resources[resource].free = max(now, roster.resources[resource].back)
        left = left[: _unfinished(nodes, left, now)]
        for op in left:
            if nodes[op].start < now and roster.resources[nodes[op].machine].stopped == now:
                victim = op
            _take_stock(plant, underway, roster, op, now, resumes)
        last_end = _place_anew(plant, underway, roster, left, now)
    add_uptime(plant, graph, underway, failures[:count])
    return Ending(makespan_of(plant, graph, nodes), last_end, count, victim)


@inline
def _fail(plant: Plant, underway: Underway, roster: Roster, failure: Ints) -> None:
    now, who, repair, stops_work = failure[0], failure[1], failure[2], failure[3]
    is_worker = who >= len(underway.machines)
    resource = roster.resources[who + (len(plant.machines) - len(underway.machines) if is_worker else 0)]
    resource.back = repair
    if stops_work:
        resource.stopped = now


@inline
def _unfinished(nodes: Records, left: Ints, now: int) -> int:
    """Bring them to the front, in right-shift's order, and count them. Few have changed places since the last time."""
    count = 0
    for op in left:
        if nodes[op].end <= now:
            continue
        at = count
        while at and _key(nodes, left[at - 1]) > _key(nodes, op):
            left[at] = left[at - 1]
            at -= 1
        left[at] = op
        count += 1
    return count


@inline
def _key(nodes: Records, op: int) -> tuple[int, int, int]:
    return nodes[op].start, nodes[op].end, op


@inline
def _take_stock(plant: Plant, underway: Underway, roster: Roster, op: int, now: int, resumes: bool) -> None:
    """Work that goes on holds its machine and worker. Any other gets an end of NONE, to be placed anew."""
    node = underway.timing.nodes[op]
    attempt = underway.attempts[op]
    state = underway.machines[node.machine]
    has_failed = roster.resources[node.machine].stopped == now
    if min(node.start, attempt.setup_start) < now:
        state.first_start = min(state.first_start, node.start, attempt.setup_start)
    node.not_before = max(now, node.start)
    if node.start < now:
        node.setup = 0
        if not (has_failed or _has_left(plant, roster, node.option, now)):
            _hold(plant, roster, node.option, node.end)
            return
        goes_on = resumes or not has_failed or is_closed(plant, node.machine, now)
        cut_off(underway, op, _open_time_left(plant, node.calendar, now, node.end), goes_on)
    elif attempt.setup_start < now:
        _take_stock_of_setup(plant, underway, roster, op, now, has_failed)
    node.end = NONE


@inline
def _take_stock_of_setup(plant: Plant, underway: Underway, roster: Roster, op: int, now: int, has_failed: bool) -> None:
    """Of one that has begun. It starts again after a breakdown, and goes on after an absence."""
    nodes = underway.timing.nodes
    node = nodes[op]
    attempt = underway.attempts[op]
    has_setter = _has_setter(plant, nodes, op)
    if attempt.setup_end > now and has_failed:
        node.setup = roster.whole_setups[op]
        attempt.setup_start = FAR
    elif attempt.setup_end > now and has_setter and _has_left(plant, roster, nodes[op - 1].option, now):
        node.setup = _open_time_left(plant, nodes[op - 1].calendar, now, attempt.setup_end)
        attempt.setup_start = FAR
    else:
        node.setup = 0
        node.not_before = max(node.not_before, attempt.setup_end)
        if has_setter:
            _hold(plant, roster, nodes[op - 1].option, attempt.setup_end)


@routine
def _place_anew(plant: Plant, underway: Underway, roster: Roster, left: Ints, now: int) -> int:
    """Returns the last end."""
    timelines = roster.timelines
    nodes = timelines.nodes
    for resource in range(len(timelines.lines)):
        line = timelines.lines[resource]
        line.stop = line.first
        line.low = roster.resources[resource].free
        if resource < len(plant.machines):
            line.low = line.first
            timelines.slots[line.first - 1].option = NONE
            timelines.slots[line.first - 1].end = open_time(plant, resource, roster.resources[resource].free)
    last_end = now
    for op in left:
        node = nodes[op]
        if node.end == NONE:
            plant.options[node.option].duration = node.duration
            plant.options[node.option].first_setup = node.setup
            if _has_setter(plant, nodes, op):
                setter = roster.resources[plant.resources[STAFFED, nodes[op - 1].option]]
                nodes[op - 1].not_before = max(nodes[op - 1].start, setter.free)
            place(plant, timelines, op, roster.no_bias, 0.0, True)
        last_end = max(last_end, node.end)
    put_setups_off(plant, timelines)
    for op in left:
        _note_setup(plant, nodes, underway.attempts[op], op, now)
    return last_end


@inline
def _note_setup(plant: Plant, nodes: Records, attempt: Record, op: int, now: int) -> None:
    if not _has_setter(plant, nodes, op):
        place_setup(plant, nodes[op], attempt, now)
    elif nodes[op].setup:
        attempt.setup_start = nodes[op - 1].start
        attempt.setup_end = nodes[op - 1].end


@inline
def _has_setter(plant: Plant, nodes: Records, op: int) -> bool:
    return plant.operations[op].role == PREPARED and plant.resources[STAFFED, nodes[op - 1].option] != NONE


@inline
def _has_left(plant: Plant, roster: Roster, option: int, now: int) -> bool:
    """Whether its worker's absence begins now."""
    worker = plant.resources[STAFFED, option]
    return worker != NONE and roster.resources[worker].stopped == now


@inline
def _hold(plant: Plant, roster: Roster, option: int, until: int) -> None:
    for kind in (QUEUED, STAFFED):
        held = plant.resources[kind, option]
        if held != NONE:
            roster.resources[held].free = max(roster.resources[held].free, until)


@inline
def _open_time_left(plant: Plant, calendar: int, now: int, end: int) -> int:
    return open_time(plant, calendar, end) - open_time(plant, calendar, now)


def compile_kernels() -> None:
    plant, graph, underway = smallest_case()
    roster = roster_of(plant, underway.timing.nodes, ints([0]))
    shift_staffed(plant, graph, underway, roster, np.zeros((0, 4), np.int64), False, 0)
