"""Right-shift: the old plan keeps its machines and their orders, and is only delayed."""

import numpy as np

from fjsp.model.arrays import NONE, Ints, Timetable
from fjsp.model.plant import Plant
from fjsp.solvers.core.orders import depths, in_order
from fjsp.solvers.core.timelines import build


def shift_right(plant: Plant) -> Timetable:
    """An operation with no place in the old plan joins the end of the queue where it ends soonest."""
    order = in_order(plant, old_places(plant))
    return build(plant, order, plant.old_options, old_starts(plant), in_turn=True)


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
