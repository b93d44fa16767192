"""Right-shift: the old plan keeps its machines, its workers and their orders, and is only delayed."""

import numpy as np

from fjsp.model.arrays import FAR, NONE, Floats, Ints, Timetable
from fjsp.model.plant import Plant
from fjsp.solvers.core.orders import depths, in_order
from fjsp.solvers.core.timelines import build

_ELSEWHERE = float(FAR)  # in steps


def shift_right(plant: Plant) -> Timetable:
    """An operation with no place in the old plan joins the end of the queue where it ends soonest."""
    order = in_order(plant, old_places(plant))
    return build(plant, order, kept_options(plant), old_starts(plant), bias=staying(plant), in_turn=True)


def kept_options(plant: Plant) -> Ints:
    """The old ones. A pin has several options only where its worker cannot be there, and then any other may do."""
    operations = plant.operations
    has_choice = (operations["pin"] != NONE) & (operations["stop_option"] - operations["first_option"] > 1)
    return np.where(has_choice, NONE, plant.old_options)


def staying(plant: Plant) -> Floats:
    """A bias by option, so that work which needs another worker keeps its machine if it can."""
    if not plant.workers:
        return np.zeros(len(plant.options))
    owner = plant.owners
    stays = plant.options["machine"] == plant.operations["old_machine"][owner]
    return _ELSEWHERE * (~stays & (np.bincount(owner, stays) > 0)[owner])


def old_starts(plant: Plant) -> Ints:
    """Or an operation's pin."""
    pin = plant.operations["pin"]
    return np.where(pin != NONE, pin, np.maximum(plant.operations["old_start"], 0))


def old_places(plant: Plant) -> Ints:
    """Each operation's place in the old order, with frozen work first and new work last.

    Of new work, each job's first operation comes before any job's second.
    """
    operations, option = plant.operations, plant.old_options
    is_new = operations["old_machine"] == NONE
    takes_time = np.where(
        option == NONE, operations["old_end"] > operations["old_start"], plant.options["duration"][option] > 0
    )
    ties = np.where(is_new, depths(plant), takes_time)
    keys = operations["frozen"] == 0, is_new, operations["old_start"], ties, operations["old_end"]
    return np.lexsort(keys[::-1]).argsort()
