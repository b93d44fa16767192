"""A bound on the changes to the work lists, as `measures.reordered` counts them."""

from itertools import combinations

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from fjsp.model.arrays import NONE, Timetable
from fjsp.model.measures import longest_rising
from fjsp.model.plant import PREPARED, QUEUED, STAFFED, Plant
from fjsp.model.problem import Problem


def limit_changes(
    model: CpModel, problem: Problem, hint: Timetable, starts: list[IntVar], ends: list[IntVar], chosen: list[IntVar]
) -> None:
    """Operations that keep their place keep their machine, their workers and their order among each other."""
    plant, operations = problem.plant, problem.plant.operations
    old = np.flatnonzero(operations["old_machine"] != NONE)
    old = old[np.lexsort((operations["old_end"][old], operations["old_start"][old]))].tolist()
    keeps = {op: model.new_bool_var("") for op in old}
    queues: dict[int, list[int]] = {}
    hinted = {op for op in old if _stays(problem, hint, op)}
    for op in old:
        options = range(*problem.tasks.first_option[op : op + 2])
        staying = [option for option in options if not problem.is_move[option]]
        model.add_bool_or([chosen[option] for option in staying]).only_enforce_if(keeps[op])
        for option in _other_setters(plant, op):
            model.add_implication(keeps[op], ~chosen[option])
        if staying and plant.resources[QUEUED, staying[0]] != NONE:
            queues.setdefault(int(operations["old_machine"][op]), []).append(op)
    takes_time = plant.takes_time(hint.option)
    for queue in queues.values():
        hinted -= _out_of_order(hint, takes_time, [op for op in queue if op in hinted])
        for first, second in combinations(queue, 2):
            model.add(ends[first] <= starts[second]).only_enforce_if(keeps[first], keeps[second])
    model.add(LinearExpr.sum(list(keeps.values())) >= len(old) - (problem.most_changes or 0))
    for op in old:
        model.add_hint(keeps[op], op in hinted)


def _stays(problem: Problem, table: Timetable, op: int) -> bool:
    return not problem.is_move[table.option[op]] and table.option[op - 1] not in _other_setters(problem.plant, op)


def _out_of_order(table: Timetable, takes_time: np.ndarray, queue: list[int]) -> set[int]:
    """The fewest that must leave an old queue, for the timetable to have the others in its order."""
    places = np.lexsort((takes_time[queue], table.start[queue])).tolist()
    return set(queue) - {queue[place] for place in longest_rising(places)}


def _other_setters(plant: Plant, op: int) -> list[int]:
    setup = plant.operations[op - 1]
    if plant.operations["role"][op] != PREPARED or setup["old_worker"] == NONE:
        return []
    options = range(setup["first_option"] + 1, setup["stop_option"])
    return [option for option in options if plant.resources[STAFFED, option] != setup["old_worker"]]
