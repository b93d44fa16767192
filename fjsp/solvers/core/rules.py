"""What must pass between two operations: a lag along their job, and a set-up on their machine."""

import numpy as np

from fjsp.model.arrays import NONE, Ints, Record, Records, empty_records, record_type
from fjsp.model.plant import SETTING_UP, Plant
from fjsp.solvers.compiled import index, inline, kernel

# An operation in a solution. An array of them has one more at its end, for "no operation", which is all 0.
NODE = record_type(
    "start",
    "end",
    "open_end",  # in its machine's open time
    "not_before",  # its pin, or a time that the search chose
    "setup",  # before it, after the operation that it follows now
    "option",  # the next seven are the option's and the operation's, kept here to be near at hand
    "machine",
    "calendar",
    "site",
    "duration",
    "ready",
    "tail",
    "wait",
    "opens",  # the open span in which it last started, or two zeros
    "closes",
    "offset",  # inside that span, the clock less the open time
)


def empty_nodes(plant: Plant) -> Records:
    return empty_records(len(plant.operations) + 1, NODE)


@inline
def calendar_of(plant: Plant, option: int) -> int:
    return plant.staffing[index(option)].calendar if plant.workers else plant.options[index(option)].machine


@inline
def assign(plant: Plant, nodes: Records, op: int, option: int) -> None:
    node = nodes[index(op)]
    choice = plant.options[index(option)]
    calendar = calendar_of(plant, option)
    if calendar != node.calendar or choice.machine != node.machine:
        node.closes = 0
    node.option = option
    node.machine = choice.machine
    node.calendar = calendar
    node.site = choice.site
    node.duration = choice.duration
    node.ready = choice.ready
    node.tail = choice.tail
    node.wait = plant.operations[index(op)].wait


@inline
def lag(plant: Plant, before: Record, after: Record) -> int:
    """The clock time from the end of a node to the start of a node or option that waits for it: wait and travel."""
    return before.wait + plant.travel[index(before.site), index(after.site)]


@inline
def arrival(plant: Plant, nodes: Records, op: int, choice: Record) -> tuple[int, int]:
    """When the parts can be at the machine of this option or node, and the predecessor that comes last, or NONE."""
    operation = plant.operations[index(op)]
    time = choice.ready
    last = NONE
    for arc in range(operation.first_predecessor, operation.stop_predecessor):
        predecessor = plant.predecessors[index(arc)]
        before = nodes[index(predecessor)]
        arrives = before.end + lag(plant, before, choice)
        last = predecessor if arrives >= time else last
        time = max(time, arrives)
    return time, last


@inline
def has_setups(plant: Plant) -> bool:
    return len(plant.changeover) > 1


@inline
def setup_between(plant: Plant, before: int, option: int) -> int:
    """The open time needed between two options on a machine. `before` is NONE for its next work."""
    setup = _setup_time(plant, before, option)
    if before == NONE:
        return setup
    work = plant.options[index(before)].duration + plant.options[index(option)].duration
    # A schedule lists operations of no time at one moment in the order of the jobs, so the other order waits a step.
    if setup + work == 0 and option < before and has_setups(plant):
        return 1
    return setup


@inline
def _setup_time(plant: Plant, before: int, option: int) -> int:
    second = plant.options[index(option)]
    if before == NONE:
        return second.first_setup
    return second.setup + plant.changeover[index(plant.options[index(before)].row + second.column)]


@inline
def setter_time(plant: Plant, before: int, option: int) -> int:
    """How much of that a setter is needed for: all of it, or none."""
    staffing = plant.staffing[index(option)]
    return _setup_time(plant, before, option) if staffing.first_setter < staffing.stop_setter else 0


@inline
def setters_of(plant: Plant, op: int, option: int) -> tuple[int, int]:
    """The range of options that the set-up of an operation has, if that takes this option."""
    first = plant.operations[index(op - 1)].first_option
    return first + plant.staffing[index(option)].first_setter, first + plant.staffing[index(option)].stop_setter


@inline
def peers_of(plant: Plant, op: int, option: int) -> tuple[int, int]:
    """The range of the operation's options on the same machine."""
    first = plant.operations[index(op)].first_option
    return first + plant.staffing[index(option)].first_peer, first + plant.staffing[index(option)].stop_peer


@inline
def is_setup(plant: Plant, op: int) -> bool:
    """False for "no operation"."""
    return op < len(plant.operations) and plant.operations[index(op)].role == SETTING_UP


@kernel
def setups_between(plant: Plant, before: Ints, after: Ints) -> Ints:
    """For each pair of options."""
    setups = np.empty(len(before), np.int64)
    for pair in range(len(before)):
        setups[pair] = setup_between(plant, before[pair], after[pair])
    return setups


def setup_matrix(plant: Plant, options: Ints) -> Ints:
    """From each of a machine's options to each."""
    count = len(options)
    return setups_between(plant, np.repeat(options, count), np.tile(options, count)).reshape(count, count)
