"""Building a schedule: each operation takes the earliest gap that fits it and the set-ups on both sides."""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import NONE, Floats, Ints, Records, Timetable, record_type
from fjsp.model.plant import QUEUED, Plant
from fjsp.solvers.compiled import index, inline, leaf, routine
from fjsp.solvers.core.open_time import end_from, open_time, start_at
from fjsp.solvers.core.rules import arrival, assign, empty_nodes, setup_between
from fjsp.solvers.core.timing import timetable_of

TIMELINE = record_type("first", "stop", "low")  # it holds the slots first:stop, and new work goes no further than low
SLOT = record_type("option", "start", "end")  # in open time. The slot before a machine's first says when it is free


class Timelines(NamedTuple):
    machines: Records
    slots: Records
    nodes: Records  # an operation's end is NONE until it is placed


class Gap(NamedTuple):
    slot: int
    open_start: int


def empty_timelines(plant: Plant, option: Ints | int = NONE, not_before: Ints | int = 0) -> Timelines:
    """An operation whose option is NONE is free to choose one."""
    room = np.bincount(plant.options["machine"], minlength=len(plant.machines)) + 1
    timelines = Timelines(np.zeros(len(room), TIMELINE), np.zeros(room.sum(), SLOT), empty_nodes(plant))
    timelines.machines["first"] = np.cumsum(room) - room + 1
    timelines.nodes["option"][:-1] = option
    timelines.nodes["not_before"][:-1] = not_before
    return timelines


@routine
def clear(plant: Plant, timelines: Timelines) -> None:
    """Leave only the commitments."""
    for machine in range(len(timelines.machines)):
        line = timelines.machines[machine]
        line.stop = line.first
        line.low = line.first
        timelines.slots[line.first - 1].option = NONE
        timelines.slots[line.first - 1].end = plant.machines[machine].open_ready
    for op in range(len(plant.operations)):
        timelines.nodes[op].end = NONE
    for row in range(len(plant.commitments)):
        kept = plant.commitments[row]
        machine = plant.options[kept.option].machine
        line = timelines.machines[machine]
        fill(plant, timelines, kept.op, kept.option, Gap(line.stop, open_time(plant, machine, kept.start)))
        if plant.operations[kept.op].frozen:
            line.low = line.stop


@inline
def is_placed(timelines: Timelines, op: int) -> bool:
    return timelines.nodes[index(op)].end != NONE


@inline
def find_gap(plant: Plant, timelines: Timelines, op: int, option: int) -> Gap:
    """The earliest that fits."""
    choice = plant.options[index(option)]
    ready = max(timelines.nodes[index(op)].not_before, arrival(plant, timelines.nodes, op, choice)[0])
    earliest = open_time(plant, choice.machine, ready)
    line = timelines.machines[index(choice.machine)]
    slot = _first_slot_from(timelines.slots, line.low, line.stop, earliest + choice.duration)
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
def _first_slot_from(slots: Records, low: int, high: int, time: int) -> int:
    """The first that starts then or later. Most are among the last few, so it looks there first."""
    reach = 1
    while high - reach >= low and slots[index(high - reach)].start >= time:
        high -= reach
        reach *= 2
    low = max(low, high - reach + 1)
    while low < high:
        middle = (low + high) >> 1
        if slots[index(middle)].start < time:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def fill(plant: Plant, timelines: Timelines, op: int, option: int, gap: Gap) -> None:
    """A supplier's timeline stays empty, so that each operation there finds it free."""
    node = timelines.nodes[index(op)]
    assign(plant, timelines.nodes, op, option)
    start_at(plant, node, gap.open_start)
    if plant.resources[QUEUED, index(option)] == NONE:
        return
    line = timelines.machines[index(node.machine)]
    for slot in range(line.stop, gap.slot, -1):
        timelines.slots[index(slot)] = timelines.slots[index(slot - 1)]
    line.stop += 1
    booked = timelines.slots[index(gap.slot)]
    booked.option = option
    booked.start = gap.open_start
    booked.end = node.open_end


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
        gap = find_gap(plant, timelines, op, option)
        end = end_from(plant, choice.machine, gap.open_start, choice.duration)
        setup = setup_between(plant, timelines.slots[index(gap.slot - 1)].option, option)
        score = end + bias[option] + greed * setup
        if score < least:
            least = score
            best = option
            best_gap = gap
    fill(plant, timelines, op, best, best_gap)
    if in_turn:
        line = timelines.machines[plant.options[best].machine]
        line.low = min(best_gap.slot + 1, line.stop)


@leaf
def _build(plant: Plant, timelines: Timelines, order: Ints, bias: Floats, greed: float, in_turn: bool) -> None:
    clear(plant, timelines)
    for op in order:
        if not is_placed(timelines, op):
            place(plant, timelines, op, bias, greed, in_turn)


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
