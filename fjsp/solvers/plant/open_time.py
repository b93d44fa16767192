"""Compiled arithmetic on open time, and the set-up between two operations."""

import numpy as np

from fjsp.model.plant import (
    CLOSES,
    FIRST_SPAN,
    OPENS,
    SETTLED,
    SETTLED_WORK,
    STOP_SPAN,
    WEEK,
    WEEKLY_WORK,
    WORKED,
    Plant,
)
from fjsp.model.tasks import NONE, Ints, Tasks
from fjsp.solvers.compiled import index, inline, kernel, leaf


@inline
def _last_span(hours: Ints, spans: Ints, machine: int, column: int, value: int) -> int:
    """The machine's last span that has at most this value in the column, or else its first."""
    low, count = hours[machine, FIRST_SPAN], hours[machine, STOP_SPAN] - hours[machine, FIRST_SPAN]
    while count > 1:
        half = count >> 1
        low += half * (spans[index(low + half), column] <= value)
        count -= half
    return index(low)


@leaf
def worked(hours: Ints, spans: Ints, machine: int, time: int) -> int:
    """The open time before `time`."""
    weeks, since = 0, time - hours[machine, SETTLED]
    if since >= hours[machine, WEEK]:
        weeks = since // hours[machine, WEEK]
        time -= weeks * hours[machine, WEEK]
    at = _last_span(hours, spans, machine, OPENS, time)
    return (
        spans[at, WORKED]
        + max(0, min(time, spans[at, CLOSES]) - spans[at, OPENS])
        + weeks * hours[machine, WEEKLY_WORK]
    )


@inline
def _moment(hours: Ints, spans: Ints, machine: int, work: int) -> tuple[int, int, int]:
    """The open moment with this much open time before it, and when its span opens and closes."""
    shift, since = 0, work - hours[machine, SETTLED_WORK]
    if since >= hours[machine, WEEKLY_WORK]:
        weeks = since // hours[machine, WEEKLY_WORK]
        shift, work = weeks * hours[machine, WEEK], work - weeks * hours[machine, WEEKLY_WORK]
    at = _last_span(hours, spans, machine, WORKED, work)
    opens = spans[at, OPENS] + shift
    return opens + work - spans[at, WORKED], opens, spans[at, CLOSES] + shift


@leaf
def timed(hours: Ints, spans: Ints, machine: int, work: int, duration: int) -> tuple[int, int, int, int]:
    """The start and end of an operation that has `work` of open time before it, and the span in which it starts."""
    start, opens, closes = _moment(hours, spans, machine, work)
    end = start + duration if start + duration <= closes else _moment(hours, spans, machine, work + duration - 1)[0] + 1
    return start, end, opens, closes


@inline
def work_before(plant: Plant, machine: int, time: int) -> int:
    return worked(plant.hours, plant.spans, machine, time)


@inline
def start_and_end(plant: Plant, machine: int, work: int, duration: int) -> tuple[int, int]:
    return timed(plant.hours, plant.spans, machine, work, duration)[:2]


@inline
def setup_between(tasks: Tasks, plant: Plant, before: int, option: int) -> int:
    """The open time needed between two options on a machine. `before` is NONE for its next work.

    A schedule lists operations of no time at one moment in the order of the jobs, so the other order waits a step.
    """
    if before == NONE:
        return plant.first_setup[option]
    setup = plant.setup[option] + plant.changeover[plant.row[before] + plant.column[option]]
    if setup == 0 and tasks.duration[option] + tasks.duration[before] == 0:
        return int(option < before and len(plant.changeover) > 1)
    return setup


@kernel
def setups_between(tasks: Tasks, plant: Plant, options: Ints) -> Ints:
    """From each of a machine's options to each."""
    setups = np.empty((len(options), len(options)), np.int64)
    for row, before in enumerate(options):
        for column, option in enumerate(options):
            setups[row, column] = setup_between(tasks, plant, before, option)
    return setups
