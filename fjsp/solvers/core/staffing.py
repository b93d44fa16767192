"""From a plant of machines alone to one with workers, whose form `model/plant.py` describes."""

import numpy as np

from fjsp.model.arrays import NONE, Ints, Records, Tasks, record_type
from fjsp.model.plant import MACHINE, OPERATION, OPTION, PREPARED, QUEUED, SETTING_UP, STAFFING, Plant
from fjsp.model.tasks import owners
from fjsp.solvers.core.pairs import Pairs

# An option of the new plant: its operation there, the option on machines alone that it comes from, and its own.
_ROW = record_type("op", "choice", "worker", "duration")


def with_staff(tasks: Tasks, plant: Plant, pairs: Pairs) -> tuple[Tasks, Plant]:
    """It has one more machine, for the set-ups that are not needed."""
    owner = owners(tasks)
    is_prepared = np.bincount(owner[pairs.setters["choice"]], minlength=len(tasks.job)) > 0
    number = np.arange(len(tasks.job)) + np.cumsum(is_prepared)
    rows = _rows(pairs, number[owner], number[is_prepared] - 1)
    machines = np.append(plant.machines, np.array([(0, 0, NONE, 0)], MACHINE))
    operations = _operations(plant, pairs, number, is_prepared, len(machines))
    counts = np.bincount(rows["op"], minlength=len(operations))
    operations["stop_option"] = np.cumsum(counts)
    operations["first_option"] = operations["stop_option"] - counts
    options = _options(plant, pairs, rows, operations["role"][rows["op"]] == SETTING_UP)
    machine = np.where(rows["choice"] == NONE, NONE, plant.resources[QUEUED, rows["choice"]])
    staffing = _staffing(operations, rows, len(plant.options))
    staffing["calendar"] = pairs.calendars(options["machine"], rows["worker"])
    staffed = plant._replace(
        operations=operations,
        options=options,
        staffing=staffing,
        machines=machines,
        resources=np.stack([machine, _as_resources(rows["worker"], len(machines))]),
        workers=len(pairs.ready),
    )
    return _tasks(tasks, staffed), staffed.with_arcs(*(number[ends] for ends in plant.arcs))


def _as_resources(workers: Ints, machines: int) -> Ints:
    return np.where(workers == NONE, NONE, workers + machines)


def _rows(pairs: Pairs, op_of: Ints, setups: Ints) -> Records:
    """Given each choice's new operation, and the set-ups' numbers."""
    unneeded, setters, operators = (np.zeros(len(each), _ROW) for each in (setups, pairs.setters, pairs.operators))
    unneeded["op"] = setups
    unneeded["choice"] = unneeded["worker"] = NONE
    for rows, given, back in ((setters, pairs.setters, 1), (operators, pairs.operators, 0)):
        rows["op"] = op_of[given["choice"]] - back
        for name in ("choice", "worker", "duration"):
            rows[name] = given[name]
    every = np.concatenate([unneeded, setters, operators])
    return every[np.argsort(every["op"], kind="stable")]


def _operations(plant: Plant, pairs: Pairs, number: Ints, is_prepared: np.ndarray, machines: int) -> Records:
    operations, setups = np.zeros(len(number) + is_prepared.sum(), OPERATION), number[is_prepared] - 1
    operations["pin"] = operations["old_machine"] = NONE
    operations[number] = plant.operations
    operations["old_worker"][number] = _as_resources(pairs.old_operator, machines)
    operations["old_worker"][setups] = _as_resources(pairs.old_setter[is_prepared], machines)
    operations["old_start"][setups] = pairs.old_setup_start[is_prepared]
    operations["role"][setups] = SETTING_UP
    operations["role"][setups + 1] = PREPARED
    return operations


def _options(plant: Plant, pairs: Pairs, rows: Records, is_setup: np.ndarray) -> Records:
    """A set-up waits for its setter alone, and not for the part."""
    options = plant.options.take(rows["choice"])
    machine = np.where(rows["choice"] == NONE, len(plant.machines), options["machine"])
    options[is_setup] = np.zeros(1, OPTION)
    options["machine"] = machine
    options["duration"] = rows["duration"]
    options["ready"] = np.maximum(options["ready"], np.append(pairs.ready, 0)[rows["worker"]])
    return options


def _staffing(operations: Records, rows: Records, choices: int) -> Records:
    """The rows are in the order of these keys, so those of one operation and machine are found by bisection."""
    staffing, keys = np.zeros(len(rows), STAFFING), rows["op"] * (choices + 1) + rows["choice"] + 1
    first, is_prepared = operations["first_option"], operations["role"][rows["op"]] == PREPARED
    for edge, side in (("first", "left"), ("stop", "right")):
        peers, setters = np.searchsorted(keys, [keys, keys - choices - 1], side)  # type: ignore[call-overload]
        staffing[f"{edge}_peer"] = peers - first[rows["op"]]
        staffing[f"{edge}_setter"] = (setters - first[rows["op"] - 1]) * is_prepared
    return staffing


def _tasks(tasks: Tasks, plant: Plant) -> Tasks:
    job, operations = plant.for_each_operation(tasks.job), plant.operations
    return tasks._replace(
        first_op=np.searchsorted(job, np.arange(len(tasks.first_op))).astype(np.int64),
        job=job,
        first_option=np.append(0, operations["stop_option"]),
        machine=plant.options["machine"].copy(),
        duration=plant.options["duration"].copy(),
        machine_ready=plant.machines["ready"].copy(),
        idled=plant.machines["idled"].copy(),
        old_machine=operations["old_machine"].copy(),
        old_start=operations["old_start"].copy(),
    )
