"""Pinned and frozen work: a first schedule that keeps it, and the skeleton that lets any solver do the same."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fjsp.model.backlog import Backlog
from fjsp.model.plant import Plant, to_plant
from fjsp.model.problem import Timetable
from fjsp.model.tasks import NONE, Ints, Tasks, old_options
from fjsp.solvers.plant.lanes import build, in_order, time_order

_FIRST, _FROZEN, _URGENT, _OTHERS = range(4)  # turns. Urgent work is pinned, or comes before a pin in its job


def anchored(backlog: Backlog) -> tuple[Backlog, Tasks, Plant, Timetable]:
    """Without the pins that cannot be kept, and with the old plan delayed as little as the others allow."""
    while True:
        tasks, plant = to_plant(backlog)
        pin, missed = plant.pin.copy(), []
        while (late := _missed(pin, table := _best_attempt(tasks, plant._replace(pin=pin)))).size:
            some = late[np.argsort(pin[late], kind="stable")][: 1 + len(late) // 10]  # others may fit once these go
            pin[some] = NONE
            missed += some.tolist()
        if not missed:
            built = _with_skeleton(tasks, plant, table)
            gave_way = tuple(backlog.pending[op][:2] for op in np.flatnonzero(plant.frozen > built.frozen))
            return replace(backlog, gave_way=gave_way) if gave_way else backlog, tasks, built, table
        backlog = backlog.without_pins((backlog.pending[op][:2] for op in missed), "it cannot start then")


def _missed(pin: Ints, table: Timetable) -> Ints:
    return np.flatnonzero((pin != NONE) & (table.start != pin))


def _best_attempt(tasks: Tasks, plant: Plant) -> Timetable:
    tried = []
    for table in _attempts(tasks, plant):
        if not _missed(plant.pin, table).size:
            return table
        tried.append(table)
    return min(tried, key=lambda table: len(_missed(plant.pin, table)))


def _attempts(tasks: Tasks, plant: Plant) -> Iterator[Timetable]:
    """Feasible but for the pins, and each further from the old plan than the one before."""
    option, pinned, frozen = old_options(tasks), plant.pin != NONE, plant.frozen > 0
    earliest = np.where(pinned, plant.pin, np.maximum(tasks.old_start, 0))
    # A new operation joins the end of the queues, each job's first before any job's second.
    new, depth = tasks.old_machine == NONE, np.arange(len(option)) - tasks.first_op[tasks.job]
    old = np.lexsort((np.where(new, depth, tasks.duration[option] > 0), tasks.old_start, new, ~frozen)).argsort()
    yield build(tasks, plant, in_order(tasks, old), option, earliest, in_turn=True)
    pins = plant._replace(skeleton=_rows(tasks, Timetable(option, earliest), pinned), frozen=0 * plant.frozen)

    def timed(draft: Timetable) -> Timetable:
        return build(tasks, plant, time_order(tasks, draft), *draft, in_turn=True)

    yield timed(build(tasks, pins, in_order(tasks, old), option, earliest, in_turn=True))
    urgent = _with_earlier_steps(tasks, pinned)
    hurried, any_machine = np.where(urgent, 0, earliest), np.where(urgent, NONE, option)
    turn = np.where(frozen, _FROZEN, np.where(urgent, _URGENT, _OTHERS))
    for turns, options in ((turn, option), (turn, any_machine), (np.where(urgent, _FIRST, turn), any_machine)):
        yield timed(_by_turns(tasks, plant, turns, old, Timetable(options, hurried)))


def _by_turns(tasks: Tasks, plant: Plant, turns: Ints, old: Ints, wish: Timetable) -> Timetable:
    """Each turn's work fills the gaps around the pins and the turns before. Only a pin's own job passes frozen work."""
    placed, order = plant.pin != NONE, in_order(tasks, turns, old)
    table = Timetable(np.where(placed, old_options(tasks), wish.option), np.where(placed, plant.pin, wish.start))
    for turn in np.unique(turns):
        around = plant._replace(skeleton=_rows(tasks, table, placed), frozen=plant.frozen * int(turn == _OTHERS))
        table = build(tasks, around, order[turns[order] == turn], *table, in_turn=bool(turn == _FROZEN))
        placed = placed | (turns == turn)
    return table


def _with_earlier_steps(tasks: Tasks, chosen: np.ndarray) -> np.ndarray:
    ops = np.arange(len(chosen))
    return ops <= np.maximum.reduceat(np.where(chosen, ops, NONE), tasks.first_op[:-1])[tasks.job]


def _rows(tasks: Tasks, table: Timetable, chosen: np.ndarray) -> Ints:
    order = np.lexsort((tasks.duration[table.option] > 0, table.start))
    ops = order[chosen[order]]
    return np.column_stack([ops, table.option[ops], table.start[ops]])


def _with_skeleton(tasks: Tasks, plant: Plant, table: Timetable) -> Plant:
    """Frozen work that had to give way to a pin keeps only its machine."""
    if not (plant.frozen.any() or (plant.pin != NONE).any()):
        return plant
    order, machine = time_order(tasks, table), tasks.machine[table.option]
    place, first_free = order.argsort(), np.full(len(tasks.machine_ready), len(order))
    np.minimum.at(first_free, machine[plant.frozen == 0], place[plant.frozen == 0])
    frozen = place < first_free[machine]
    chosen = frozen | (plant.pin != NONE)
    while True:
        chosen = _with_earlier_steps(tasks, chosen)
        alone = build(tasks, plant, order[chosen[order]], *table, in_turn=True)
        # A changeover may be shorter by way of a third family. Then the work in between is needed too.
        late = np.flatnonzero(chosen & (alone.start > table.start))
        if not late.size:
            return plant._replace(frozen=frozen.astype(np.int64), skeleton=_rows(tasks, table, chosen))
        needed = np.full(len(first_free), NONE)
        np.maximum.at(needed, machine[late], place[late])
        chosen |= place < needed[machine]
