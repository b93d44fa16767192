"""A plant's rules as flat arrays beside `Tasks`, for the compiled kernels. The paper's shop needs none of them."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fjsp.model.backlog import Backlog
from fjsp.model.calendar import Calendar
from fjsp.model.changeovers import Pairs
from fjsp.model.past import Tooling, setup_ticks, toolings
from fjsp.model.tasks import NONE, Floats, Ints, Tasks, ints, refuse_late_end, to_tasks
from fjsp.model.time import NEVER_TICKS, TICKS, ticks

# The columns of `Plant.hours`. From the time SETTLED on, the spans repeat each WEEK.
FIRST_SPAN, STOP_SPAN, SETTLED, WEEK, SETTLED_WORK, WEEKLY_WORK = range(6)
OPENS, CLOSES, WORKED = range(3)  # the columns of `Plant.spans`. WORKED is the open time before the span


class Plant(NamedTuple):
    """Times count steps from the backlog's `now`, as in `Tasks`."""

    setup: Ints  # by option: its own, whatever ran before
    first_setup: Ints  # by option: all that it needs as the machine's next work
    row: Ints  # by option: from option a to b, the changeover is changeover[row[a] + column[b]]
    column: Ints
    changeover: Ints  # a single 0 in a shop with no set-ups
    hours: Ints  # by machine
    spans: Ints
    due: Ints  # by operation. Only a job's last has a weight
    weight: Floats  # whole numbers, in units of `weight_unit`
    weight_unit: int  # in ticks
    pin: Ints  # by operation: its start, or NONE
    frozen: Ints  # by operation: 1 if it keeps its place at the head of its machine's queue
    # Pinned and frozen operations and all that they wait for, by time, as rows of operation, option and start.
    # A schedule that is built around these keeps every pin.
    skeleton: Ints


def is_plant(backlog: Backlog) -> bool:
    """Releases alone do not count, as `Tasks` holds them."""
    shop = backlog.shop
    return bool(shop.has_due_dates or shop.has_setups or shop.shifts or shop.closed or backlog.pins or backlog.frozen)


def to_plant(backlog: Backlog, grid: int = 0) -> tuple[Tasks, Plant]:
    """With no skeleton yet. The step also divides `grid`, in ticks."""
    shop, now, pending = backlog.shop, ticks(backlog.now), backlog.pending
    setup, first_setup = _setups(backlog)
    row, column, changeover = _changeovers(backlog)
    hours, spans = open_hours(shop.calendars, now)
    jobs = [shop.routes[op.job] for op in pending]
    dated = [job.due is not None and op.operation == len(job) for op, job in zip(pending, jobs, strict=True)]
    due = ints([ticks(job.due) - now if counts else 0 for job, counts in zip(jobs, dated, strict=True)])
    weight = ints([ticks(job.weight) * counts for job, counts in zip(jobs, dated, strict=True)])
    pin = ints([ticks(backlog.pins[op[:2]]) - now if op[:2] in backlog.pins else NONE for op in pending])
    times = np.concatenate([setup, first_setup, changeover, hours[:, SETTLED:], spans, due, pin[pin > 0]], axis=None)
    tasks = to_tasks(backlog, int(np.gcd.reduce(times[times < NEVER_TICKS // 2], initial=grid)))
    _refuse_endless(backlog, tasks, np.maximum(setup + changeover.max(), first_setup))
    step, unit, frozen = tasks.step, int(np.gcd.reduce(weight)) or 1, set(backlog.frozen)
    hours[:, SETTLED:] = np.where(hours[:, SETTLED:] < NEVER_TICKS // 2, hours[:, SETTLED:] // step, NEVER_TICKS)
    return tasks, Plant(
        setup=setup // step,
        first_setup=first_setup // step,
        row=row,
        column=column,
        changeover=changeover // step,
        hours=hours,
        spans=np.where(spans < NEVER_TICKS // 2, spans // step, NEVER_TICKS),
        due=due // step,
        weight=(weight // unit).astype(np.float64),
        weight_unit=unit,
        pin=np.where(pin == NONE, NONE, pin // step),
        frozen=ints([op[:2] in frozen for op in pending]),
        skeleton=np.zeros((0, 3), np.int64),
    )


def no_rules(tasks: Tasks) -> Plant:
    """The paper's shop, for a kernel that takes a plant."""
    by_option, by_op = np.zeros_like(tasks.machine), np.zeros_like(tasks.job)
    hours = np.tile(ints([0, 1, 0, NEVER_TICKS, 0, NEVER_TICKS]), (len(tasks.machine_ready), 1))
    setups = by_option, by_option, by_option, by_option, ints([0])
    dues = by_op, by_op.astype(np.float64), 1
    return Plant(*setups, hours, ints([(0, NEVER_TICKS, 0)]), *dues, by_op + NONE, by_op, np.zeros((0, 3), np.int64))


def _refuse_endless(backlog: Backlog, tasks: Tasks, setups: Ints) -> None:
    """All work in a row, on the machine that is open least, must end within the limit."""
    longest = np.maximum.reduceat(tasks.duration * tasks.step + setups, tasks.first_option[:-1])
    for calendar in set(backlog.shop.calendars.values()):
        refuse_late_end(calendar.end(ticks(backlog.now), sum(map(int, longest))))


def _setups(backlog: Backlog) -> tuple[Ints, Ints]:
    shop, options = backlog.shop, [(op[:2], machine) for op in backlog.pending for machine in op.times]
    if not shop.has_setups:
        return np.zeros(len(options), np.int64), np.zeros(len(options), np.int64)
    states, new = toolings(shop, backlog.fixed), Tooling()
    own = [ticks(shop.routes[job][number - 1].setup_on(machine)) for (job, number), machine in options]
    return ints(own), ints([setup_ticks(shop, machine, states.get(machine, new), key) for key, machine in options])


def _changeovers(backlog: Backlog) -> tuple[Ints, Ints, Ints]:
    """A matrix for each distinct table. Its row and column 0 are for families that no changeover names."""
    shop, pending = backlog.shop, backlog.pending
    families = [shop.family(*op[:2]) for op in pending]
    tables: dict[int, Pairs] = {id(pairs): pairs for pairs in shop.changeover_times.values()}
    named = {family for pairs in tables.values() for pair in pairs for family in pair}
    numbers = {family: number for number, family in enumerate(sorted(named.intersection(families)), 1)}
    size = len(numbers) + 1
    matrices, places = np.zeros((len(tables), size, size), np.int64), {key: at for at, key in enumerate(tables)}
    for matrix, pairs in zip(matrices, tables.values(), strict=True):
        for (before, after), time in pairs.items():
            if before in numbers and after in numbers:
                matrix[numbers[before], numbers[after]] = ticks(time)
    column = np.repeat(ints([numbers.get(family, 0) for family in families]), [len(op.times) for op in pending])
    matrix_of = ints([places[id(shop.changeover_times[machine])] for op in pending for machine in op.times])
    if not shop.has_setups:
        return 0 * column, 0 * column, ints([0])
    return (matrix_of * size + column) * size, column, np.append(matrices, 0)


def open_hours(calendars: Mapping[str, Calendar], now: int) -> tuple[Ints, Ints]:
    """`Plant.hours` and `Plant.spans`, in ticks from `now`."""
    rows: dict[Calendar, tuple[int, ...]] = {}
    spans: list[tuple[int, int, int]] = []
    for calendar in dict.fromkeys(calendars.values()):
        settled, first = max(now, calendar.settled), len(spans)
        for opens, closes in calendar.spans(now, min(settled + calendar.week, NEVER_TICKS)):
            spans.append((opens - now, closes - now, calendar.between(now, opens)))
        repeat = settled - now, calendar.week, calendar.between(now, settled), calendar.weekly_work
        rows[calendar] = first, len(spans), *repeat
    return ints([rows[calendar] for calendar in calendars.values()]), ints(spans)


def tardiness_unit(tasks: Tasks, plant: Plant) -> float:
    """The tardiness of one unit of weight for one step."""
    return tasks.step * plant.weight_unit / TICKS**2
