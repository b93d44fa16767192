"""Gaps in a shop with workers: the machine, the operator, and a setter for the set-ups on both sides must be free."""

from typing import NamedTuple

from fjsp.model.arrays import FAR, NONE, Record
from fjsp.model.plant import PREPARED, QUEUED, STAFFED, Plant
from fjsp.solvers.compiled import index, inline, routine
from fjsp.solvers.core.open_time import end_from, moment, open_start_of, open_time, start_at
from fjsp.solvers.core.rules import arrival, assign, setter_time, setters_of, setup_between
from fjsp.solvers.core.setups import put_off
from fjsp.solvers.core.slots import Gap, Timelines, first_slot_from, insert


class Booking(NamedTuple):
    """On the clock. Its end is FAR if there is no room."""

    option: int
    start: int
    end: int


@routine
def find_staffed_gap(plant: Plant, timelines: Timelines, op: int, option: int) -> Gap:
    """The earliest that fits. The set-up of the work that then follows is booked anew."""
    choice = plant.options[index(option)]
    worker = plant.resources[STAFFED, index(option)]
    ready = max(timelines.nodes[index(op)].not_before, arrival(plant, timelines.nodes, op, choice)[0])
    if worker != NONE:
        ready = max(ready, timelines.lines[index(worker)].low)
    line = timelines.lines[index(choice.machine)]
    free = _earliest(plant, timelines, option, choice.duration, ready, FAR, NONE)  # for the operator alone
    slot = first_slot_from(timelines.slots, line.low, line.stop, open_time(plant, choice.machine, free.end))
    while True:
        before = timelines.slots[index(slot - 1)]
        if slot == line.stop:
            run = _run_after(plant, timelines, op, option, before, ready, FAR, NONE)
            break
        after = timelines.slots[index(slot)]
        until = timelines.nodes[index(after.op)].start
        fits = after.start - before.end >= choice.duration + min(choice.setup, choice.first_setup)
        if fits and free.end <= until and slot > line.first and free.start < timelines.nodes[index(before.op)].end:
            free = _earliest(
                plant, timelines, option, choice.duration, timelines.nodes[index(before.op)].end, FAR, NONE
            )
        if fits and free.end <= until:
            run = _run_after(plant, timelines, op, option, before, ready, until, _setup_of(plant, after.op))
            if run.end <= until and _leaves_room(plant, timelines, run, after):
                break
        slot += 1
    return Gap(slot, open_time(plant, plant.staffing[index(option)].calendar, run.start))


@routine
def fill_staffed(plant: Plant, timelines: Timelines, op: int, option: int, gap: Gap) -> None:
    line = timelines.lines[index(plant.options[index(option)].machine)]
    before = timelines.slots[index(gap.slot - 1)]
    follower = timelines.slots[index(gap.slot)].op if gap.slot < line.stop else NONE
    if follower != NONE and _setup_of(plant, follower) != NONE:
        _cancel(plant, timelines, follower - 1)
    _set_up(plant, timelines, op, option, before, True)
    book_run(plant, timelines, op, option, gap)
    if follower != NONE:
        following = timelines.nodes[index(follower)].option
        _set_up(plant, timelines, follower, following, timelines.slots[index(gap.slot)], False)


@routine
def book_run(plant: Plant, timelines: Timelines, op: int, option: int, gap: Gap) -> None:
    node = timelines.nodes[index(op)]
    assign(plant, timelines.nodes, op, option)
    start_at(plant, node, gap.open_start)
    if plant.resources[QUEUED, index(option)] != NONE:
        line = timelines.lines[index(node.machine)]
        insert(timelines.slots, line, gap.slot, op, option, open_start_of(plant, node), node.open_end)
    _book_worker(plant, timelines, op)


@routine
def book_setup(plant: Plant, timelines: Timelines, setup: int, option: int, start: int, length: int) -> None:
    node = timelines.nodes[index(setup)]
    assign(plant, timelines.nodes, setup, option)
    node.duration = length
    start_at(plant, node, open_time(plant, node.calendar, start))
    _book_worker(plant, timelines, setup)


@inline
def make_unneeded(plant: Plant, timelines: Timelines, setup: int) -> None:
    assign(plant, timelines.nodes, setup, plant.operations[index(setup)].first_option)
    start_at(plant, timelines.nodes[index(setup)], 0)


@routine
def put_setups_off(plant: Plant, timelines: Timelines) -> None:
    """Once all is placed."""
    for worker in range(len(plant.machines), len(timelines.lines)):
        until = FAR
        for slot in range(timelines.lines[worker].stop - 1, timelines.lines[worker].first - 1, -1):
            put_off(plant, timelines.nodes, timelines.slots[slot].op, until)
            until = timelines.nodes[timelines.slots[slot].op].start


@inline
def _setup_of(plant: Plant, op: int) -> int:
    return op - 1 if plant.operations[index(op)].role == PREPARED else NONE


@routine
def _run_after(
    plant: Plant, timelines: Timelines, op: int, option: int, before: Record, ready: int, until: int, ignored: int
) -> Booking:
    """The earliest after that slot of its machine, and after its set-up."""
    choice = plant.options[index(option)]
    length = setter_time(plant, before.option, option)
    if length:
        set_up = _earliest_setup(plant, timelines, op, option, length, before.end, until, ignored, True).end
    else:
        set_up = moment(plant, choice.machine, before.end + setup_between(plant, before.option, option)).time
    return _earliest(plant, timelines, option, choice.duration, max(ready, set_up), until, ignored)


@inline
def _leaves_room(plant: Plant, timelines: Timelines, run: Booking, after: Record) -> bool:
    """For the set-up of the work in that slot."""
    free = open_time(plant, plant.options[index(run.option)].machine, run.end)
    if free + setup_between(plant, run.option, after.option) > after.start:
        return False
    length = setter_time(plant, run.option, after.option)
    if not length:
        return True
    until = timelines.nodes[index(after.op)].start
    setup = _earliest_setup(plant, timelines, after.op, after.option, length, free, until, after.op - 1, False)
    return setup.end <= until


@routine
def _set_up(plant: Plant, timelines: Timelines, op: int, option: int, before: Record, as_given: bool) -> None:
    length = setter_time(plant, before.option, option)
    if length:
        setup = _earliest_setup(plant, timelines, op, option, length, before.end, FAR, NONE, as_given)
        book_setup(plant, timelines, op - 1, setup.option, setup.start, length)


@routine
def _earliest_setup(
    plant: Plant, timelines: Timelines, op: int, option: int, length: int, free: int, until: int, ignored: int,
    as_given: bool,
) -> Booking:  # fmt: skip
    """By the setter who is done soonest, once the machine is `free` in its open time."""
    first, stop = setters_of(plant, op, option)
    time = moment(plant, plant.options[index(option)].machine, free).time
    given = timelines.setters[index(op - 1)]
    if as_given and first <= given < stop:
        first, stop = given, given + 1
        time = max(time, timelines.nodes[index(op - 1)].not_before)
    best = Booking(first, FAR, FAR)
    for setter in range(first, stop):
        ready = max(time, plant.options[index(setter)].ready)
        found = _earliest(plant, timelines, setter, length, ready, min(until, best.end), ignored)
        best = found if found.end < best.end else best
    return best


@routine
def _earliest(
    plant: Plant, timelines: Timelines, option: int, length: int, time: int, until: int, ignored: int
) -> Booking:
    """The first stretch from then on for which the option's worker is free, if it ends by `until`."""
    calendar = plant.staffing[index(option)].calendar
    worker = plant.resources[STAFFED, index(option)]
    slot = stop = 0
    if worker != NONE:
        slot, stop = _first_to_end_after(timelines, worker, time), timelines.lines[index(worker)].stop
    while time + length <= until:
        if slot < stop and timelines.slots[index(slot)].start < time + length:  # no opening hours could make room
            time = time if timelines.slots[index(slot)].op == ignored else max(time, timelines.slots[index(slot)].end)
            slot += 1
            continue
        worked = open_time(plant, calendar, time)
        start = moment(plant, calendar, worked).time
        end = end_from(plant, calendar, worked, length)
        while slot < stop and (timelines.slots[index(slot)].end <= start or timelines.slots[index(slot)].op == ignored):
            slot += 1
        if slot == stop or timelines.slots[index(slot)].start >= end:
            return Booking(option, start, end)
        time = timelines.slots[index(slot)].end
    return Booking(option, FAR, FAR)


@inline
def _first_to_end_after(timelines: Timelines, worker: int, time: int) -> int:
    line = timelines.lines[index(worker)]
    slot = first_slot_from(timelines.slots, line.first, line.stop, time + 1)
    return slot - 1 if slot > line.first and timelines.slots[index(slot - 1)].end > time else slot


@inline
def _book_worker(plant: Plant, timelines: Timelines, op: int) -> None:
    node = timelines.nodes[index(op)]
    worker = plant.resources[STAFFED, index(node.option)]
    if worker != NONE:
        slot = _first_to_end_after(timelines, worker, node.start)
        insert(timelines.slots, timelines.lines[index(worker)], slot, op, node.option, node.start, node.end)


@inline
def _cancel(plant: Plant, timelines: Timelines, setup: int) -> None:
    node = timelines.nodes[index(setup)]
    worker = plant.resources[STAFFED, index(node.option)]
    if worker == NONE:
        return
    line = timelines.lines[index(worker)]
    slot = line.stop - 1
    while timelines.slots[index(slot)].op != setup:
        slot -= 1
    for at in range(slot, line.stop - 1):
        timelines.slots[index(at)] = timelines.slots[index(at + 1)]
    line.stop -= 1
    make_unneeded(plant, timelines, setup)
