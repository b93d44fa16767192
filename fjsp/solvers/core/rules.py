"""What must pass between two operations: a lag along their job, and a set-up on their machine."""

import numpy as np

from fjsp.model.arrays import NONE, Ints, Record, Records, record_type
from fjsp.model.plant import Plant
from fjsp.solvers.compiled import index, inline, kernel

# An operation in a solution. An array of them has one more at its end, for "no operation", which is all 0.
NODE = record_type(
    "start",
    "end",
    "open_end",  # in its machine's open time
    "not_before",  # its pin, or a time that the search chose
    "setup",  # before it, after the operation that it follows now
    "option",  # the next six are the option's and the operation's, kept here to be near at hand
    "machine",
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
    return np.zeros(len(plant.operations) + 1, NODE)


@inline
def assign(plant: Plant, nodes: Records, op: int, option: int) -> None:
    node = nodes[index(op)]
    choice = plant.options[index(option)]
    if choice.machine != node.machine:
        node.closes = 0
    node.option = option
    node.machine = choice.machine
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
    second = plant.options[index(option)]
    if before == NONE:
        return second.first_setup
    first = plant.options[index(before)]
    setup = second.setup + plant.changeover[index(first.row + second.column)]
    # A schedule lists operations of no time at one moment in the order of the jobs, so the other order waits a step.
    if setup + first.duration + second.duration == 0 and option < before and has_setups(plant):
        return 1
    return setup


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
