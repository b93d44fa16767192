"""Pinned and frozen work: a first schedule that keeps it, and the commitments that let any solver do the same."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import NONE, Ints, Tasks, Timetable
from fjsp.model.backlog import Backlog
from fjsp.model.plant import COMMITMENT, FRONT, QUEUED, Plant
from fjsp.solvers.core.flatten import flatten
from fjsp.solvers.core.orders import in_order, time_order, with_predecessors
from fjsp.solvers.core.right_shift import old_places, old_starts, shift_right
from fjsp.solvers.core.timelines import build

_FIRST, _FROZEN, _URGENT, _OTHERS = range(4)  # turns. Urgent work is pinned, or comes before a pin in its job


class Committed(NamedTuple):
    backlog: Backlog  # without the pins that cannot be kept
    tasks: Tasks
    plant: Plant
    old_timetable: Timetable  # the old plan, delayed as little as the other pins allow


def committed(backlog: Backlog) -> Committed:
    while True:
        tasks, plant = flatten(backlog)
        table, missed = _without_missed_pins(plant)
        if not missed:
            break
        backlog = backlog.without_pins((backlog.joined.pending[op][:2] for op in missed), "it cannot start then")
    kept = _with_commitments(plant, table)
    gave_way = np.flatnonzero(plant.operations["frozen"] > kept.operations["frozen"])
    if len(gave_way):
        backlog = replace(backlog, gave_way=tuple(backlog.joined.pending[op][:2] for op in gave_way))
    return Committed(backlog, tasks, kept, table)


def _without_missed_pins(plant: Plant) -> tuple[Timetable, list[int]]:
    """A timetable, and the operations whose pins had to go for it."""
    missed: list[int] = []
    while True:
        table = _best_attempt(plant)
        late = _missed(plant, table)
        if not len(late):
            return table, missed
        pin = plant.operations["pin"].copy()
        earliest = late[np.argsort(pin[late], kind="stable")][: 1 + len(late) // 10]  # others may fit once these go
        pin[earliest] = NONE
        plant = plant.with_operations(pin=pin)
        missed += earliest.tolist()


def _missed(plant: Plant, table: Timetable) -> Ints:
    pin = plant.operations["pin"]
    return np.flatnonzero((pin != NONE) & (table.start != pin))


def _best_attempt(plant: Plant) -> Timetable:
    tried = []
    for table in _attempts(plant):
        if not len(_missed(plant, table)):
            return table
        tried.append(table)
    return min(tried, key=lambda table: len(_missed(plant, table)))


def _attempts(plant: Plant) -> Iterator[Timetable]:
    """Feasible but for the pins, and each further from the old plan than the one before."""
    yield shift_right(plant)
    old, places = Timetable(plant.old_options, old_starts(plant)), old_places(plant)
    is_pinned = plant.operations["pin"] != NONE

    def timed(draft: Timetable) -> Timetable:
        return build(plant, time_order(plant, draft), *draft, in_turn=True)

    around_pins = _around(plant.with_operations(frozen=0), old, is_pinned)
    yield timed(build(around_pins, in_order(plant, places), *old, in_turn=True))
    is_urgent = with_predecessors(plant, is_pinned)
    hurried = Timetable(old.option, np.where(is_urgent, 0, old.start))
    on_any_machine = hurried._replace(option=np.where(is_urgent, NONE, old.option))
    turns = np.select([plant.operations["frozen"] > 0, is_urgent], [_FROZEN, _URGENT], _OTHERS)
    yield timed(_by_turns(plant, turns, places, hurried))
    yield timed(_by_turns(plant, turns, places, on_any_machine))
    yield timed(_by_turns(plant, np.where(is_urgent, _FIRST, turns), places, on_any_machine))


def _by_turns(plant: Plant, turns: Ints, places: Ints, wish: Timetable) -> Timetable:
    """Each turn's work fills the gaps around the pins and the turns before. Only a pin's own job passes frozen work."""
    pin, order = plant.operations["pin"], in_order(plant, turns, places)
    is_placed = pin != NONE
    table = Timetable(np.where(is_placed, plant.old_options, wish.option), np.where(is_placed, pin, wish.start))
    for turn in np.unique(turns):
        around = _around(plant if turn == _OTHERS else plant.with_operations(frozen=0), table, is_placed)
        table = build(around, order[turns[order] == turn], *table, in_turn=bool(turn == _FROZEN))
        is_placed = is_placed | (turns == turn)
    return table


def _around(plant: Plant, table: Timetable, chosen: np.ndarray) -> Plant:
    """The plant, with the chosen operations committed as in the timetable."""
    order = np.lexsort((plant.options["duration"][table.option] > 0, table.start))
    ops = order[chosen[order]]
    commitments = np.zeros(len(ops), COMMITMENT)
    commitments["op"] = ops
    commitments["option"] = table.option[ops]
    commitments["start"] = table.start[ops]
    return plant._replace(commitments=commitments)


def _with_commitments(plant: Plant, table: Timetable) -> Plant:
    """Frozen work that had to give way to a pin keeps only its machine."""
    order, machine = time_order(plant, table), plant.options["machine"][table.option]
    place = order.argsort()
    was_frozen = plant.operations["frozen"] > 0
    first_free = np.full(len(plant.machines), len(order))
    np.minimum.at(first_free, machine[~was_frozen], place[~was_frozen])
    is_queued = plant.resources[QUEUED, table.option] != NONE
    is_frozen = np.where(is_queued, place < first_free[machine], was_frozen)
    chosen = is_frozen | (plant.operations["pin"] != NONE)
    while True:
        chosen = with_predecessors(plant, chosen)
        alone = build(plant, order[chosen[order]], *table, in_turn=True)
        # A changeover may be shorter by way of a third family. Then the work in between is needed too.
        late = np.flatnonzero(chosen & (alone.start > table.start))
        if not len(late):
            return _around(plant.with_operations(frozen=FRONT * is_frozen), table, chosen)
        last_late = np.full(len(first_free), NONE)
        np.maximum.at(last_late, machine[late], place[late])
        chosen |= place < last_late[machine]
