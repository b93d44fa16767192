"""A slab of a solution as a small plant. The work before it says when its parts and machines are ready."""

from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import FAR, NONE, Ints, Prices, Records, copy_of
from fjsp.model.plant import ALONE, BACK, FRONT, PREPARED, SETTING_UP, STAFFED, Plant
from fjsp.solvers.compiled import leaf
from fjsp.solvers.core.graph import Graph
from fjsp.solvers.core.rules import arrival, setups_between


class Border(NamedTuple):
    """By resource: its last operation before a slab, and its first one after. "No operation" where it has none."""

    last_before: Ints
    first_after: Ints


class Slab(NamedTuple):
    plant: Plant
    ops: Ints  # each one's number in the whole plant
    options: Ints
    option: Ints  # of the present solution
    order: Ints
    past: Records  # the whole plant's nodes, in which only the work before the slab ever ends

    def prices(self, whole: Prices, stays_on: np.ndarray) -> Prices:
        """A machine that stays on for work after the slab idles whenever it does not work."""
        saved = whole.idle * stays_on
        option = whole.option[self.options] - saved[self.plant.options["machine"]] * self.plant.options["duration"]
        return whole._replace(option=option, idle=whole.idle - saved)


def border_of(graph: Graph, order: Ints, low: int, high: int) -> Border:
    """Of the slab order[low:high], in a topological order."""
    border = Border(*np.full((2, len(graph.first) + 1), len(order)))  # with a place for work that holds none
    before, after = order[:low], order[high:][::-1]
    for resource in graph.resource:
        border.last_before[resource[before]] = before  # of equal places, the last one written stays
        border.first_after[resource[after]] = after
    return Border(border.last_before[:-1], border.first_after[:-1])


def cut(plant: Plant, nodes: Records, order: Ints, low: int, high: int, border: Border, guests: Ints) -> Slab:
    """The operations order[low:high]. The `guests` from after it come last, and wait for no predecessor."""
    inside = np.sort(order[low:high])
    ops = np.append(inside, guests)
    small, options = _part_of(plant, ops, len(inside))
    past = copy_of(nodes)
    past["end"][order[low:]] = -FAR
    _add_arrivals(plant, past, inside, small.options)
    _add_last_work(plant, nodes, border.last_before[: len(plant.machines)], small, options)
    if plant.workers:
        free = np.append(nodes["end"][border.last_before], 0)[small.resources[STAFFED]]
        small.options["ready"] = np.maximum(small.options["ready"], free)
    if plant.has_setters:
        _part_setups(plant, past, ops, len(inside), small)
    option = nodes["option"][ops] - plant.operations["first_option"][ops] + small.operations["first_option"]
    places = np.append(np.searchsorted(inside, order[low:high]), np.arange(len(inside), len(ops)))
    return Slab(small, ops, options, option, places, past)


def _part_of(plant: Plant, ops: Ints, linked: int) -> tuple[Plant, Ints]:
    """These operations with all their fields, and their options' old numbers. The first `linked` keep their arcs."""
    operations = plant.operations.take(ops)
    counts = operations["stop_option"] - operations["first_option"]
    stops = np.cumsum(counts)
    options = np.arange(stops[-1]) + np.repeat(operations["stop_option"] - stops, counts)
    operations["first_option"] = stops - counts
    operations["stop_option"] = stops
    number = np.full(len(plant.operations), NONE)
    number[ops[:linked]] = np.arange(linked)
    sources, targets = (number[ends] for ends in plant.arcs)
    stays = (sources != NONE) & (targets != NONE)
    small = plant._replace(
        operations=operations,
        options=plant.options.take(options),
        staffing=plant.staffing.take(options) if plant.workers else plant.staffing,
        machines=plant.machines.copy(),
        resources=np.ascontiguousarray(plant.resources[:, options]),
        commitments=plant.commitments[:0],
    )
    return small.with_arcs(sources[stays], targets[stays]), options


@leaf
def _add_arrivals(plant: Plant, past: Records, ops: Ints, options: Records) -> None:
    at = 0
    for op in ops:
        for option in range(plant.operations[op].first_option, plant.operations[op].stop_option):
            options[at].ready = arrival(plant, past, op, plant.options[option])[0]
            at += 1


def _add_last_work(plant: Plant, nodes: Records, last_before: Ints, small: Plant, options: Ints) -> None:
    """A machine that has worked before the slab is on, busy until then, and set up for that work."""
    has_worked = last_before != len(plant.operations)
    last = nodes[last_before]
    small.machines["ready"][has_worked] = last["end"][has_worked]
    small.machines["open_ready"][has_worked] = last["open_end"][has_worked]
    small.machines["idled"][has_worked] = 0
    if len(plant.changeover) > 1:
        before = np.where(has_worked, last["option"], NONE)[small.options["machine"]]
        small.options["first_setup"] = setups_between(plant, before, options)


def _part_setups(plant: Plant, past: Records, ops: Ints, linked: int, small: Plant) -> None:
    """A set-up and its work on two sides of a border both stay in place, and the set-up keeps its length."""
    operations, owner = small.operations, small.owners
    is_setup, is_prepared = (operations["role"] == role for role in (SETTING_UP, PREPARED))
    is_inside = np.zeros(len(plant.operations) + 1, np.bool_)
    is_inside[ops[:linked]] = True
    is_guest = np.arange(len(ops)) >= linked
    lone_setups = is_setup & (is_guest | ~is_inside[ops + 1])
    lone_work = is_prepared & (is_guest | ~is_inside[ops - 1])
    is_past, is_needed = past["end"][ops - 1] >= 0, past["duration"][ops - 1] > 0
    operations["role"][lone_setups | lone_work] = ALONE
    operations["frozen"][lone_setups] |= BACK
    operations["frozen"][lone_work & is_past] |= FRONT
    small.options["duration"] += (past["duration"][ops] * lone_setups)[owner]
    small.staffing["stop_setter"][lone_work[owner]] = 0
    is_set_up = lone_work & is_needed & (is_past | is_inside[ops - 1])
    for name in ("setup", "first_setup", "column"):
        small.options[name][is_set_up[owner]] = 0
