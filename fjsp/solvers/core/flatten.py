"""From a backlog and its shop's tables to the arrays of a `Plant`."""

from collections.abc import Iterator

import numpy as np

from fjsp.model import changeovers
from fjsp.model.arrays import FAR, NONE, Ints, Records, Tasks, empty_records, ints
from fjsp.model.arrivals import Parts
from fjsp.model.backlog import Backlog
from fjsp.model.past import Station, Tooling, setup_ticks, toolings
from fjsp.model.plant import COMMITMENT, FRONT, MACHINE, OPERATION, OPTION, STAFFING, Plant
from fjsp.model.schedule import SETUP
from fjsp.model.shop import Shop
from fjsp.model.tasks import owners, refuse_late_end, to_tasks
from fjsp.model.time import ticks
from fjsp.solvers.core.hours import open_hours, times_in
from fjsp.solvers.core.pairs import Pairs
from fjsp.solvers.core.staffing import with_staff

# The fields that hold times. They are filled in ticks, and then divided by the step.
_OPERATION_TIMES = ("wait", "due", "pin", "old_end")
_OPTION_TIMES = ("ready", "tail", "setup", "first_setup")


def flatten(backlog: Backlog, grid: int = 0) -> tuple[Tasks, Plant]:
    """With no commitments yet. The step also divides `grid`, in ticks. Work is that of `backlog.joined`."""
    backlog = backlog.joined
    pairs = Pairs(backlog) if backlog.shop.workers else None
    tasks, plant = _on_machines(backlog, grid, pairs)
    if pairs:
        tasks, plant = with_staff(tasks, plant, pairs)
    if not backlog.is_plain:
        _refuse_endless(backlog, tasks, plant)
    return tasks, plant


def _on_machines(backlog: Backlog, grid: int, pairs: Pairs | None) -> tuple[Tasks, Plant]:
    """With one option for each machine, and no workers yet but their hours."""
    shop = backlog.shop
    operations = _operations(backlog)
    options = empty_records(sum(len(op.times) for op in backlog.pending), OPTION)
    machines = empty_records(len(shop.machines), MACHINE)
    hours, spans = open_hours(backlog.calendars, ticks(backlog.now))
    sites, travel = _travel(shop)
    changeover = _add_setups(backlog, options) if shop.has_setups else ints([0])
    if not backlog.is_plain:
        _add_lags(backlog, options)
    times = [changeover, travel.reshape(-1), *times_in(hours, spans), *(pairs.times if pairs else ())]
    for records, names in ((operations, _OPERATION_TIMES), (options, _OPTION_TIMES)):
        times += [records[name] for name in names]
    times = [each for each in times if np.count_nonzero(each)]  # in the paper's shop, that spares most
    every = np.concatenate([ints([]), *times])
    tasks = to_tasks(backlog, int(np.gcd.reduce(every[every < FAR // 2], initial=grid)))
    for each in times:
        each[:] = np.where(each < FAR // 2, each // tasks.step, FAR)
    _add_tasks(backlog, tasks, operations, options, machines)
    options["site"] = sites[tasks.machine]
    weight_unit = int(np.gcd.reduce(operations["weight"].astype(np.int64))) or 1
    operations["weight"] /= weight_unit
    is_supplier = np.array([machine in shop.suppliers for machine in shop.machines])
    plant = Plant(
        operations=operations,
        options=options,
        staffing=empty_records(0, STAFFING),
        machines=machines,
        hours=hours,
        spans=spans,
        predecessors=ints([]),
        successors=ints([]),
        resources=np.where(is_supplier[tasks.machine], NONE, tasks.machine)[None],
        changeover=changeover,
        travel=travel,
        commitments=empty_records(0, COMMITMENT),
        fixed_end=tasks.fixed_end,
        weight_unit=weight_unit,
    )
    plant = plant.with_arcs(*_arcs(backlog, tasks))
    if shop.has_assemblies:  # a wait counts for nothing if all that follows it is dropped
        operations = plant.operations
        has_no_tail = plant.options["tail"][operations["first_option"]] == 0
        operations["wait"][has_no_tail & (operations["first_successor"] == operations["stop_successor"])] = 0
    return tasks, plant


def _arcs(backlog: Backlog, tasks: Tasks) -> tuple[Ints, Ints]:
    if not backlog.shop.has_assemblies:
        in_one_job = np.flatnonzero(tasks.job[:-1] == tasks.job[1:])
        return in_one_job, in_one_job + 1
    numbers = {op[:2]: number for number, op in enumerate(backlog.pending)}
    pairs = [
        (numbers[each], op) for key, op in numbers.items() for each in backlog.shop.predecessors(key) if each in numbers
    ]
    return ints([source for source, _ in pairs]), ints([target for _, target in pairs])


def _operations(backlog: Backlog) -> Records:
    """What the jobs and the old plan say of each. An operation with no pin has FAR there, for now."""
    shop, pending, now = backlog.shop, backlog.pending, ticks(backlog.now)
    operations = empty_records(len(pending), OPERATION)
    operations["pin"] = FAR
    operations["old_worker"] = NONE
    if backlog.old_plan:
        rows = (backlog.old_plan.operations.get(op[:2]) for op in pending)
        operations["old_end"] = [ticks(row.end) - now if row else 0 for row in rows]
    if backlog.is_plain:
        return operations
    jobs, frozen = [shop.routes[op.job] for op in pending], set(backlog.frozen)
    operations["wait"] = [ticks(job[op.operation - 1].wait) for op, job in zip(pending, jobs, strict=True)]
    operations["pin"] = [ticks(backlog.pins[op[:2]]) - now if op[:2] in backlog.pins else FAR for op in pending]
    operations["frozen"] = [FRONT if op[:2] in frozen else 0 for op in pending]
    for number, (op, job) in enumerate(zip(pending, jobs, strict=True)):
        if op.operation == len(job) and job.due is not None and op.job in backlog.ending:
            operations["due"][number] = ticks(job.due) - ticks(job[-1].wait) - now
            operations["weight"][number] = ticks(job.weight)
    return operations


def _add_lags(backlog: Backlog, options: Records) -> None:
    """What the fixed work leaves to wait for, and the wait that ends a job."""
    shop, now, first = backlog.shop, ticks(backlog.now), 0
    parts, above = Parts(shop, backlog.fixed), None
    set_up = {(row.machine, row[:2]): row.end for row in backlog.fixed.having(SETUP) if row.machine in shop.suppliers}
    ready, tail = options["ready"], options["tail"]
    for job, number, times in backlog.pending:
        own = slice(first, first := first + len(times))
        if (job != above or shop.has_assemblies) and (found := parts.of((job, number))):
            ready[own] = [max(now, *(part.arrival(shop, machine) for part in found)) - now for machine in times]
        above = job
        if set_up:  # no queue at a supplier makes an operation wait for its set-up there
            ends = [ticks(set_up.get((machine, (job, number)), 0)) - now for machine in times]
            ready[own] = np.maximum(ready[own], ends)
        if number in shop.routes[job].lasts and job in backlog.ending:
            tail[own] = ticks(shop.routes[job][number - 1].wait)


def _add_tasks(backlog: Backlog, tasks: Tasks, operations: Records, options: Records, machines: Records) -> None:
    operations["first_option"] = tasks.first_option[:-1]
    operations["stop_option"] = tasks.first_option[1:]
    operations["old_machine"] = tasks.old_machine
    operations["old_start"] = tasks.old_start
    operations["pin"][operations["pin"] == FAR] = NONE
    options["machine"] = tasks.machine
    options["duration"] = tasks.duration
    options["ready"] = np.maximum(options["ready"], tasks.job_ready[tasks.job[owners(tasks)]])
    machines["ready"] = tasks.machine_ready
    machines["idled"] = tasks.idled
    now, calendars = ticks(backlog.now), [backlog.shop.calendars[machine] for machine in backlog.shop.machines]
    readies = zip(calendars, tasks.machine_ready.tolist(), strict=True)
    machines["open_ready"] = [hours.between(now, now + ready * tasks.step) // tasks.step for hours, ready in readies]


def _add_setups(backlog: Backlog, options: Records) -> Ints:
    """Returns the changeovers: a matrix for each distinct table. Row and column 0 are for families that none names."""
    shop, pending = backlog.shop, backlog.pending
    steps = [shop.routes[op.job][op.operation - 1] for op in pending]
    families = [shop.family(op.job, op.operation) for op in pending]
    options["setup"] = [
        ticks(step.setup_on(machine)) for op, step in zip(pending, steps, strict=True) for machine in op.times
    ]
    options["first_setup"] = list(_first_setups(backlog))
    tables: dict[int, changeovers.Pairs] = {id(pairs): pairs for pairs in shop.changeover_times.values()}
    named = {family for pairs in tables.values() for pair in pairs for family in pair}
    numbers = {family: number for number, family in enumerate(sorted(named.intersection(families)), 1)}
    size = len(numbers) + 1
    matrices = np.zeros((len(tables), size, size), np.int64)
    for matrix, pairs in zip(matrices, tables.values(), strict=True):
        for (before, after), time in pairs.items():
            if before in numbers and after in numbers:
                matrix[numbers[before], numbers[after]] = ticks(time)
    places = {key: place for place, key in enumerate(tables)}
    matrix_of = ints([places[id(shop.changeover_times[machine])] for op in pending for machine in op.times])
    counts = [len(op.times) for op in backlog.pending]
    options["column"] = np.repeat(ints([numbers.get(family, 0) for family in families]), counts)
    options["row"] = (matrix_of * size + options["column"]) * size
    return np.append(matrices, 0)


def _first_setups(backlog: Backlog) -> Iterator[int]:
    """For each option, in ticks: the set-up that it needs if it comes straight after the fixed work."""
    shop, states, bare = backlog.shop, toolings(backlog.shop, backlog.fixed), Tooling()
    for job, number, times in backlog.pending:
        key = job, number
        for machine in times:
            yield setup_ticks(shop, machine, states.get(Station.of(shop, machine, key), bare), key)


def _travel(shop: Shop) -> tuple[Ints, Ints]:
    """Each machine's site, and the times between sites. Site 0 is for the machines that no travel time names."""
    between_machines = {pair: time for pair, time in shop.travel_times.items() if pair[0]}
    named = {machine for pair in between_machines for machine in pair}
    sites = {machine: site for site, machine in enumerate(sorted(named), 1)}
    travel = np.zeros((len(sites) + 1, len(sites) + 1), np.int64)
    for (origin, destination), time in between_machines.items():
        travel[sites[origin], sites[destination]] = ticks(time)
    return ints([sites.get(machine, 0) for machine in shop.machines]), travel


def _refuse_endless(backlog: Backlog, tasks: Tasks, plant: Plant) -> None:
    """All work in a row, on the machine that is open least, must end within the limit."""
    options = plant.options
    setups = np.maximum(options["setup"] + plant.changeover.max(), options["first_setup"])
    longest = np.maximum.reduceat(tasks.duration + setups, tasks.first_option[:-1]) if len(options) else setups
    lags = plant.operations["wait"] + plant.travel.max()
    work = sum(map(int, (longest + lags)[plant.is_work])) * tasks.step
    for calendar in set(backlog.calendars):
        refuse_late_end(calendar.end(ticks(backlog.now), work) + int(options["ready"].max(initial=0)) * tasks.step)
