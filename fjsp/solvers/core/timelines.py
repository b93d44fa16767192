"""Building a schedule: each operation takes the earliest gap that fits it and the set-ups on both sides."""

import numpy as np

from fjsp.model.arrays import FAR, NONE, Floats, Ints, Timetable, empty_records
from fjsp.model.plant import QUEUED, STAFFED, Plant
from fjsp.solvers.compiled import index, inline, leaf, routine
from fjsp.solvers.core.graph import room_on_resources
from fjsp.solvers.core.open_time import end_from, moment, open_time, start_at
from fjsp.solvers.core.rules import (
    arrival,
    assign,
    calendar_of,
    empty_nodes,
    is_setup,
    setter_time,
    setters_of,
    setup_between,
)
from fjsp.solvers.core.slots import SLOT, TIMELINE, Gap, Timelines, first_slot_from, insert
from fjsp.solvers.core.staffed_gaps import (
    book_run,
    book_setup,
    fill_staffed,
    find_staffed_gap,
    make_unneeded,
    put_setups_off,
)
from fjsp.solvers.core.timing import timetable_of

_MISSED_PIN = float(FAR)  # its price, in steps


def empty_timelines(plant: Plant, option: Ints | int = NONE, not_before: Ints | int = 0) -> Timelines:
    """An operation whose option is NONE is free to choose one."""
    room, setters = room_on_resources(plant) + 1, np.zeros(len(plant.operations), np.int64) + option
    stops = room.cumsum()
    lines, slots = empty_records(len(room), TIMELINE), empty_records(stops[-1], SLOT)
    timelines = Timelines(lines, slots, empty_nodes(plant), setters)
    timelines.lines["first"] = stops - room + 1
    timelines.nodes["option"][:-1] = option
    timelines.nodes["not_before"][:-1] = not_before
    return timelines


@routine
def clear(plant: Plant, timelines: Timelines) -> None:
    """Leave only the commitments."""
    for machine in range(len(plant.machines)):
        line = timelines.lines[machine]
        line.stop = line.first
        line.low = line.first
        timelines.slots[line.first - 1].option = NONE
        timelines.slots[line.first - 1].end = plant.machines[machine].open_ready
    for op in range(len(plant.operations)):
        timelines.nodes[op].end = NONE
    if plant.workers:
        _clear_staffed(plant, timelines)
        return
    for row in range(len(plant.commitments)):
        kept = plant.commitments[row]
        machine = plant.options[kept.option].machine
        line = timelines.lines[machine]
        fill(plant, timelines, kept.op, kept.option, Gap(line.stop, open_time(plant, machine, kept.start)))
        if plant.operations[kept.op].frozen:
            line.low = line.stop


@routine
def _clear_staffed(plant: Plant, timelines: Timelines) -> None:
    """A set-up counts as placed. It is booked with its work, if it is needed."""
    for worker in range(len(plant.machines), len(timelines.lines)):
        timelines.lines[worker].stop = timelines.lines[worker].first
        timelines.lines[worker].low = 0
    for op in range(len(plant.operations)):
        if is_setup(plant, op):
            make_unneeded(plant, timelines, op)
    for row in range(len(plant.commitments)):
        kept = plant.commitments[row]
        line = timelines.lines[plant.options[kept.option].machine]
        length = setter_time(plant, timelines.slots[line.stop - 1].option, kept.option)
        first, stop = setters_of(plant, kept.op, kept.option) if length else (0, 0)
        if first <= kept.setter < stop:
            book_setup(plant, timelines, kept.op - 1, kept.setter, kept.setup_start, length)
        gap = Gap(line.stop, open_time(plant, calendar_of(plant, kept.option), kept.start))
        book_run(plant, timelines, kept.op, kept.option, gap)
        if plant.operations[kept.op].frozen:
            _close_behind(plant, timelines, kept.op, gap)


@inline
def _close_behind(plant: Plant, timelines: Timelines, op: int, gap: Gap) -> None:
    """No later work goes ahead of this operation, on its machine or with its worker. A set-up still may."""
    node = timelines.nodes[index(op)]
    line = timelines.lines[index(node.machine)]
    line.low = min(gap.slot + 1, line.stop)
    if plant.workers and plant.resources[STAFFED, index(node.option)] != NONE:
        timelines.lines[index(plant.resources[STAFFED, index(node.option)])].low = node.end


@inline
def is_placed(timelines: Timelines, op: int) -> bool:
    return timelines.nodes[index(op)].end != NONE


@inline
def find_gap(plant: Plant, timelines: Timelines, op: int, option: int) -> Gap:
    """The earliest that fits."""
    if plant.workers:
        return find_staffed_gap(plant, timelines, op, option)
    choice = plant.options[index(option)]
    ready = max(timelines.nodes[index(op)].not_before, arrival(plant, timelines.nodes, op, choice)[0])
    earliest = open_time(plant, choice.machine, ready)
    line = timelines.lines[index(choice.machine)]
    slot = first_slot_from(timelines.slots, line.low, line.stop, earliest + choice.duration)
    while True:
        before = timelines.slots[index(slot - 1)]
        if slot == line.stop:
            return Gap(slot, max(earliest, before.end + setup_between(plant, before.option, option)))
        after = timelines.slots[index(slot)]
        if after.start - before.end >= choice.duration + min(choice.setup, choice.first_setup):
            start = max(earliest, before.end + setup_between(plant, before.option, option))
            if start + choice.duration + setup_between(plant, option, after.option) <= after.start:
                return Gap(slot, start)
        slot += 1


@inline
def fill(plant: Plant, timelines: Timelines, op: int, option: int, gap: Gap) -> None:
    """A supplier's timeline stays empty, so that each operation there finds it free."""
    if plant.workers:
        fill_staffed(plant, timelines, op, option, gap)
        return
    node = timelines.nodes[index(op)]
    assign(plant, timelines.nodes, op, option)
    start_at(plant, node, gap.open_start)
    if plant.resources[QUEUED, index(option)] == NONE:
        return
    line = timelines.lines[index(node.machine)]
    insert(timelines.slots, line, gap.slot, op, option, gap.open_start, node.open_end)


@inline
def choices(plant: Plant, timelines: Timelines, op: int) -> tuple[int, int]:
    """The range of the options that an operation which is not yet placed may take."""
    given = timelines.nodes[index(op)].option
    if given != NONE:
        return given, given + 1
    return plant.operations[index(op)].first_option, plant.operations[index(op)].stop_option


@leaf
def place(plant: Plant, timelines: Timelines, op: int, bias: Floats, greed: float, in_turn: bool) -> None:
    """On the option with the least end + bias + greed × set-up. With `in_turn`, no later work goes ahead of it."""
    first, stop = choices(plant, timelines, op)
    least = np.inf
    best = first
    best_gap = Gap(0, 0)
    for option in range(first, stop):
        choice = plant.options[index(option)]
        if plant.workers and arrival(plant, timelines.nodes, op, choice)[0] + choice.duration + bias[option] >= least:
            continue
        gap = find_gap(plant, timelines, op, option)
        end = end_from(plant, calendar_of(plant, option), gap.open_start, choice.duration)
        setup = setup_between(plant, timelines.slots[index(gap.slot - 1)].option, option)
        score = end + bias[option] + greed * setup
        if plant.workers and plant.operations[op].pin != NONE:  # any worker who is in time beats a quicker one
            start = moment(plant, calendar_of(plant, option), gap.open_start).time
            score += _MISSED_PIN * (start > plant.operations[op].pin)
        if score < least:
            least = score
            best = option
            best_gap = gap
    fill(plant, timelines, op, best, best_gap)
    if in_turn:
        _close_behind(plant, timelines, op, best_gap)


@leaf
def _build(plant: Plant, timelines: Timelines, order: Ints, bias: Floats, greed: float, in_turn: bool) -> None:
    clear(plant, timelines)
    for op in order:
        if not is_placed(timelines, op):
            place(plant, timelines, op, bias, greed, in_turn)
    put_setups_off(plant, timelines)


def build(
    plant: Plant,
    order: Ints,
    option: Ints | int = NONE,
    not_before: Ints | int = 0,
    *,
    bias: Floats | None = None,
    greed: float = 0.0,
    in_turn: bool = False,
) -> Timetable:
    """Place these operations around the commitments. Any others keep the option and time that they are given."""
    timelines = empty_timelines(plant, option, not_before)
    timelines.nodes["start"][:-1] = not_before
    bias = np.zeros(len(plant.options)) if bias is None else bias
    _build(plant, timelines, order, bias, float(greed), in_turn)
    return timetable_of(timelines.nodes)
