"""The part of the check for each row alone: its status, its times, and the names in it."""

from collections.abc import Container

from fjsp.model import limits
from fjsp.model.schedule import (
    DONE,
    DOWN,
    INTERRUPTED,
    KEPT,
    ON_MACHINE,
    PROGRESS,
    REPLANNED,
    SETUP,
    STATUSES,
    TABLES,
    WORK,
    WORKED,
    Entry,
    Schedule,
    Tally,
)
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, text


def row_fault(shop: Shop, machines: Container[str], schedule: Schedule, entry: Entry) -> str | None:
    job, number, machine, start, end, status, _ = entry
    if status not in STATUSES:
        return f"unknown status {status!r}"
    if not (-limits.TIME if status == DONE else 0) <= start <= end:
        return f"{_name(entry)} runs from {text(start)} to {text(end)}"
    if end > limits.TIME and (status, end) != (DOWN, NEVER):
        return f"{_name(entry)} ends after the limit of {limits.TIME:,.0f}"
    is_absence = status == DOWN and machine in shop.workers
    if machine not in machines and not is_absence and (status in ON_MACHINE or status == WORKED):
        return f"{_name(entry)}: the shop has no machine {machine!r}"
    if status in (DOWN, REPLANNED, WORKED, TABLES):
        return None
    if (operations := shop.routes.get(job)) is None:
        return f"the shop has no job {job!r}"
    if status == DONE and (schedule.carried_at is None or end > schedule.carried_at):
        return f"{entry.name} is marked done in the schedule. Report finished work in a table of progress"
    if status in WORK or status in (SETUP, DONE, PROGRESS):
        if not (status != DONE) <= number <= len(operations):
            return f"{job} has no operation {number}"
        if status in ON_MACHINE and machine not in operations[number - 1] and not _was_there(schedule, entry):
            return f"{_name(entry)} cannot run on {machine}"
    return None


def _was_there(schedule: Schedule, entry: Entry) -> bool:
    """Whether the work has really been on this machine, which is outside its routing."""
    has_begun = entry.status in (KEPT, INTERRUPTED, SETUP)
    if has_begun and (at := schedule.carried_at) is not None and (entry.start < at or entry.end == at):
        return True
    return any(row[:2] == entry[:2] and Tally.of(row).machine == entry.machine for row in schedule.having(PROGRESS))


def _name(entry: Entry) -> str:
    return entry.name if entry.status in WORK else f"the {entry.status} row of {entry.job or entry.machine}"
