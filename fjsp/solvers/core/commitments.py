"""Pinned and frozen work: a first schedule that keeps it, and the commitments that let any solver do the same."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fjsp.model.arrays import NONE, Ints, Tasks, Timetable
from fjsp.model.backlog import Backlog
from fjsp.model.plant import COMMITMENT, FRONT, Plant
from fjsp.model.problem import keys_of
from fjsp.model.schedule import Key
from fjsp.solvers.core.flatten import flatten
from fjsp.solvers.core.orders import in_order, time_order, with_predecessors
from fjsp.solvers.core.right_shift import kept_options, old_places, old_starts, shift_right, staying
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
        backlog = backlog.without_pins(_keys(backlog, plant, missed), "it cannot start then")
    kept = _with_commitments(plant, table)
    gave_way = np.flatnonzero(plant.operations["frozen"] > kept.operations["frozen"])
    if len(gave_way):
        backlog = replace(backlog, gave_way=_keys(backlog, plant, gave_way.tolist()))
    return Committed(backlog, tasks, kept, table)


def on_finer_steps(plant: Plant, finer: Plant, factor: int) -> Plant:
    """The same plant with steps that are so many times shorter, given the first one's commitments."""
    commitments = plant.commitments.copy()
    commitments["start"] *= factor
    commitments["setup_start"] *= factor
    return finer.with_operations(frozen=plant.operations["frozen"])._replace(commitments=commitments)


def _keys(backlog: Backlog, plant: Plant, ops: list[int]) -> tuple[Key, ...]:
    keys = keys_of(backlog, plant)
    return tuple(keys[op] for op in ops)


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
    yield (shifted := shift_right(plant))
    is_pinned, places = plant.operations["pin"] != NONE, old_places(plant)
    old = Timetable(np.where(is_pinned, shifted.option, plant.old_options), old_starts(plant))
    any_worker = is_pinned & (kept_options(plant) == NONE)

    def timed(draft: Timetable) -> Timetable:
        option = np.where(any_worker, NONE, draft.option)
        return build(plant, time_order(plant, draft), option, draft.start, in_turn=True)

    around_pins = _around(plant.with_operations(frozen=0), old, is_pinned)
    yield timed(build(around_pins, in_order(plant, places), *old, bias=staying(plant), in_turn=True))
    is_urgent = with_predecessors(plant, is_pinned)
    is_hurried = np.where(plant.is_work, is_urgent, np.roll(is_urgent, -1))  # with their set-ups
    hurried = Timetable(old.option, np.where(is_hurried, 0, old.start))
    on_any_machine = hurried._replace(option=np.where(is_hurried & ~is_pinned, NONE, old.option))
    turns = np.select([plant.operations["frozen"] > 0, is_urgent], [_FROZEN, _URGENT], _OTHERS)
    yield timed(_by_turns(plant, turns, places, hurried))
    yield timed(_by_turns(plant, turns, places, on_any_machine))
    yield timed(_by_turns(plant, np.where(is_urgent, _FIRST, turns), places, on_any_machine))


def _by_turns(plant: Plant, turns: Ints, places: Ints, wish: Timetable) -> Timetable:
    """Each turn's work fills the gaps around the pins and the turns before. Only a pin's own job passes frozen work."""
    pin, order = plant.operations["pin"], in_order(plant, turns, places)
    is_placed = pin != NONE
    table = Timetable(wish.option, np.where(is_placed, pin, wish.start))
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
    commitments["setter"] = table.option[ops - 1]
    commitments["setup_start"] = table.start[ops - 1]
    return plant._replace(commitments=commitments)


def _with_commitments(plant: Plant, table: Timetable) -> Plant:
    """Frozen work that had to give way to a pin keeps only its machine and its worker."""
    order, held = time_order(plant, table), plant.resources[:, table.option]
    place, is_work = order.argsort(), plant.is_work
    is_frozen = _at_the_front(plant, held, place)
    chosen = is_frozen | (plant.operations["pin"] != NONE)
    while True:
        chosen = with_predecessors(plant, chosen)
        alone = build(plant, order[chosen[order]], *table, in_turn=True)
        # A changeover may be shorter by way of a third family. Then the work in between is needed too.
        late = np.flatnonzero(chosen & (alone.start > table.start))
        if not len(late):
            return _around(plant.with_operations(frozen=FRONT * is_frozen), alone, chosen)
        machine = plant.options["machine"][table.option]
        last_late = np.full(len(plant.machines), NONE)
        np.maximum.at(last_late, machine[late], place[late])
        more = is_work & ~chosen & (place < last_late[machine])
        # Failing that, such a changeover on another machine has taken its setter's time.
        chosen |= more if more.any() else is_work


def _at_the_front(plant: Plant, held: Ints, place: Ints) -> np.ndarray:
    """The frozen operations that have only others such before them, on their machine and with their worker."""
    is_frozen = plant.operations["frozen"] > 0
    while True:
        first_free = np.full(len(plant.machines) + plant.workers + 1, len(place))
        is_free = plant.is_work & ~is_frozen
        for resources in held:
            np.minimum.at(first_free, resources[is_free], place[is_free])
        stays = is_frozen & ((held == NONE) | (place < first_free[held])).all(axis=0)
        if np.array_equal(stays, is_frozen):
            return stays
        is_frozen = stays
