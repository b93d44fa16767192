"""What is booked on each machine and worker while a schedule is built."""

from typing import NamedTuple

from fjsp.model.arrays import Ints, Record, Records, record_type
from fjsp.solvers.compiled import index, inline

# It holds the slots first:stop. New work goes no further than `low`: a machine's slot, or a worker's time.
TIMELINE = record_type("first", "stop", "low")
# In a machine's open time, and for a worker on the clock. The slot before a machine's first says when it is free.
SLOT = record_type("op", "option", "start", "end")


class Timelines(NamedTuple):
    lines: Records  # by resource. A machine's holds no set-ups, which lie in its gaps
    slots: Records
    nodes: Records  # an operation's end is NONE until it is placed
    setters: Ints  # by set-up: the option that it takes if it can, or NONE


class Gap(NamedTuple):
    slot: int
    open_start: int  # in the option's calendar


@inline
def insert(slots: Records, line: Record, at: int, op: int, option: int, start: int, end: int) -> None:
    for slot in range(line.stop, at, -1):
        slots[index(slot)] = slots[index(slot - 1)]
    line.stop += 1
    booked = slots[index(at)]
    booked.op = op
    booked.option = option
    booked.start = start
    booked.end = end


@inline
def first_slot_from(slots: Records, low: int, high: int, time: int) -> int:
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
