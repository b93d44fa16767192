"""A repair that was made elsewhere, held against its problem and put in the form that the cost is measured on."""

from collections.abc import Iterator

from fjsp.model.errors import ScheduleError
from fjsp.model.jobs import Operation
from fjsp.model.plant_rows import staffed_setups
from fjsp.model.problem import Problem
from fjsp.model.result import Result
from fjsp.model.schedule import COMPLETE, FINISHED, PLANNED, SETUP, Entry, Schedule
from fjsp.model.time import from_ticks, text, ticks


def scored(problem: Problem, schedule: Schedule) -> Result:
    """It needs a row for every operation. Rows for events, cut-off work and unstaffed set-ups may be left out."""
    backlog, rows = problem.backlog, schedule.operations
    if found := [*_past_faults(problem, schedule), *_future_faults(problem, schedule)]:
        raise ScheduleError(found)
    planned = list(staffed_setups(schedule, backlog.now).values())
    for job, number, times in backlog.pending:
        row = rows[job, number]
        time = Operation.of(times).time_on(row.machine, row.worker)
        planned.append(row._replace(end=from_ticks(ticks(row.start) + ticks(time)), status=PLANNED))
    return Result.of(problem, problem.with_work(planned))


def taken_up(problem: Problem, schedule: Schedule) -> Result:
    """As `scored`, for what is still to come. How it pictured the past changes nothing for the floor."""
    backlog, now = problem.backlog, problem.backlog.now
    pending, fixed = {op[:2] for op in backlog.pending}, backlog.fixed.operations
    rows = [row for row in schedule.having(SETUP) if row.start >= now]
    for row in schedule.having(*COMPLETE):
        if row.end > now or row[:2] in pending:
            rows.append(row._replace(start=fixed.get(row[:2], row).start))
    to_come = {row[:2] for row in rows if row.status != SETUP}
    past = (row for key, row in fixed.items() if row.end <= now and key not in to_come)
    return scored(problem, Schedule((*past, *rows)))


def _past_faults(problem: Problem, schedule: Schedule) -> Iterator[str]:
    backlog, when = problem.backlog, problem.backlog.shop.clock.span
    for key, old in backlog.fixed.operations.items():
        if (new := schedule.operations.get(key)) is None or (new[:5], new.worker) != (old[:5], old.worker):
            runs = "ran" if old.end <= backlog.now or not new or new[:4] != old[:4] else "is under way, and runs"
            yield f"the past is not kept: {old.name} {runs} on {old.machine}, {when(old.start, old.end)}"
    known = {entry[:6] for entry in backlog.fixed.entries}
    known |= {mark._replace(operation=0)[:6] for mark in backlog.fixed.having(FINISHED)}  # it need not name one
    for entry in schedule.entries:
        to_come = entry.status == SETUP and entry.start >= backlog.now
        if not (entry.status in COMPLETE or to_come or entry[:6] in known):
            yield (
                f"the {entry.status} row of {entry.job or entry.machine}, {when(entry.start, entry.end)}, "
                "comes from neither the plan nor the events"
            )
    wanted = backlog.fixed.operations.keys() | {op[:2] for op in backlog.pending}
    for entry in schedule.having(*COMPLETE):
        if entry[:2] not in wanted:
            yield f"{entry.name} is no part of this repair"
        elif entry is not schedule.operations[entry[:2]]:
            yield f"{entry.name} is scheduled more than once"


def _future_faults(problem: Problem, schedule: Schedule) -> Iterator[str]:
    backlog, when = problem.backlog, problem.backlog.shop.clock.text
    for job, number, times in backlog.pending:
        row: Entry | None = schedule.operations.get((job, number))
        if row is None:
            yield f"{job} operation {number} is missing"
        elif row.start < backlog.now:
            yield f"the past is not kept: {row.name} starts at {when(row.start)}, before the event"
        elif row.machine not in times:
            why = ", as it is frozen" * ((job, number) in backlog.frozen)
            yield f"{row.name} cannot run on {row.machine} now, but only on {', '.join(times)}{why}"
        else:
            time = Operation.of(times).time_on(row.machine, row.worker)
            if ticks(row.end) != backlog.shop.calendar(row.machine, row.worker).end(ticks(row.start), ticks(time)):
                yield f"{row.name} takes {text(time)} on {row.machine}, so it does not end at {when(row.end)}"
