"""A `finish` event, held against the plan: which operation it changes, and what cannot have begun after that."""

from collections.abc import Sequence
from typing import NamedTuple

from fjsp.model.attempts import latest_report
from fjsp.model.clock import Clock
from fjsp.model.errors import InputError, located
from fjsp.model.events import Finish
from fjsp.model.past import open_ticks, station_of
from fjsp.model.prose import first_few
from fjsp.model.schedule import DOWN, FINISHED, INTERRUPTED, KEPT, SETUP, WORK, Entry, Key, Schedule, Tally
from fjsp.model.shop import Shop
from fjsp.model.time import from_ticks

# A report that names no operation is questioned if it comes before this share of the work is done by the plan,
# and leaves it less than this share of its time.
_EARLY, _SHORT = 0.5, 0.75


class Report(NamedTuple):
    event: Finish
    planned: Entry  # the row that it changes, as the plan had it
    undone: tuple[Entry, ...]  # rows that had begun by the plan, but wait for that one

    @property
    def not_begun(self) -> list[Key]:
        return sorted({row[:2] for row in self.undone if row.status in WORK})

    def describe(self, clock: Clock) -> str:
        event, row = self.event, self.planned
        named = event.changed(operation=row.operation, machine=row.machine)
        words = f"{named.describe(clock)} (planned end: {clock.text(row.end)})"
        waiting = [f"{job} operation {number}" for job, number in self.not_begun]
        return words + f", so {first_few(waiting, 5)} {'has' if len(waiting) == 1 else 'have'} not begun" * bool(
            waiting
        )

    def summary(self) -> dict[str, object]:
        row, waiting = self.planned, [{"job": job, "operation": number} for job, number in self.not_begun]
        changed = {"job": row.job, "operation": row.operation, "machine": row.machine}
        return changed | {"planned_end": row.end, "end": self.event.until, "not_begun": waiting}

    def mark(self, shop: Shop) -> Entry:
        """Its row in the schedule. The open time that is left lets the work follow a later change of hours."""
        event, row = self.event, self.planned
        left = from_ticks(open_ticks(shop, row._replace(start=event.time, end=event.until)))
        times = {row.machine: left} if event.until > event.time else None
        return Entry(row.job, row.operation, "", event.time, event.until, FINISHED, times)


def reports_of(shop: Shop, plan: Schedule, events: Sequence[Finish]) -> tuple[Report, ...]:
    """Of the events of one moment."""
    reports: list[Report] = []
    for event in events:
        undone = {row[:6] for report in reports for row in report.undone}
        rows = [row for row in plan.entries if row[:6] not in undone]
        with located(event.place):
            reports.append(_report(shop, Schedule((*rows, *(report.mark(shop) for report in reports))), event))
    return tuple(reports)


def as_reported(plan: Schedule, reports: Sequence[Report]) -> Schedule:
    """With the real ends, and without the set-ups, cut-off attempts and pieces that never were."""
    if not reports:
        return plan
    ends = {report.planned[:6]: report.event.until for report in reports}
    gone = {row[:6] for report in reports for row in report.undone if row.status in (SETUP, INTERRUPTED)}
    gone |= {Tally(*row[:2], row[4]).row[:6] for row in gone if row[5] == INTERRUPTED}
    return Schedule(tuple(row._replace(end=ends.get(row[:6], row.end)) for row in plan.entries if row[:6] not in gone))


def _report(shop: Shop, plan: Schedule, event: Finish) -> Report:
    begun = [row for row in plan.having(*WORK) if row.job == event.job and row.start < event.time]
    meant = list(filter(event.may_mean, begun))
    running = max(meant, key=lambda row: (row.operation, row.start), default=None)
    if running and (
        beside := {row.operation for row in meant} - shop.routes[event.job].with_all_before([running.operation])
    ):
        raise InputError(
            f"{running.name} and operation {max(beside)} do not wait for each other, and both have begun. "
            "Give the event a column 'operation' with the one that is meant"
        )
    if running is None or running.status == INTERRUPTED:
        raise InputError(_not_running(shop, event, begun))
    if event.operation is None:
        _question_cut(shop, plan, event, running, meant)
    _refuse_breakdown_since(shop, plan, event, running)
    undone = _waiting_for(shop, plan, event, running)
    if undone and event.operation is None and event.machine is None:
        raise InputError(
            f"by the plan, {running.name} ended at {shop.clock.text(running.end)}, and {_name(undone[0])} has begun on "
            f"{undone[0].machine} since. If that is still waiting, {_how_to_name(running)}"
        )
    _refuse_other_reports(shop, plan, running, undone)
    return Report(event, running, undone)


def _waiting_for(shop: Shop, plan: Schedule, event: Finish, running: Entry) -> tuple[Entry, ...]:
    """The rows that have begun by the plan and follow this one on its machine, with its worker or in its job."""
    order = {job: index for index, job in enumerate(shop.jobs)}
    begun = [row for row in plan.having(*WORK, SETUP) if row.start < event.time or row.status == KEPT]
    begun.sort(key=lambda row: (row.start, row.end, order[row.job], row.operation))
    stations, workers, keys, waiting = {station_of(shop, running)}, {running.worker}, {running[:2]}, []
    for row in begun[begun.index(running) + 1 :]:
        lacks_its_part = row.status in WORK and not keys.isdisjoint([row[:2], *shop.predecessors(row[:2])])
        if station_of(shop, row) in stations or row.worker in workers - {""} or lacks_its_part:
            waiting.append(row)
            workers.add(row.worker)
            stations.add(station_of(shop, row))
            if row.status in WORK:
                keys.add(row[:2])
    # Work of no time that was done at the very moment of the real end still fits, unless the part was not there yet.
    return tuple(waiting) if shop.has_lags or any(row.start < event.until for row in waiting) else ()


def _question_cut(shop: Shop, plan: Schedule, event: Finish, running: Entry, meant: Sequence[Entry]) -> None:
    """Such a report is more likely to be about the operation before, which ran late."""
    earlier = [row for row in meant if row.operation < running.operation and row.status != INTERRUPTED]
    if not earlier or latest_report(running, plan.having(FINISHED)):
        return
    planned = open_ticks(shop, running)
    done, real = (open_ticks(shop, running._replace(end=end)) for end in (event.time, event.until))
    if done < _EARLY * planned and real < _SHORT * planned:
        before, clock = max(earlier, key=lambda row: row.operation), shop.clock
        long, short = (clock.length(from_ticks(length)) for length in (planned, real))
        raise InputError(
            f"by the plan, {running.name} has begun on {running.machine} at {clock.text(running.start)}, and this "
            f"would cut it from {long} to {short}. Is {before.name} on {before.machine} meant, which was to end at "
            f"{clock.text(before.end)}? Then {_how_to_name(before)}. For the cut, give {running.operation}"
        )


def _refuse_breakdown_since(shop: Shop, plan: Schedule, event: Finish, running: Entry) -> None:
    for down in plan.having(DOWN):
        is_since = running.end <= down.start < event.time and down[3:5] != running[3:5]
        if down.machine in (running.machine, running.worker) and is_since:
            is_machine = down.machine == running.machine
            began = "a breakdown has begun on" if is_machine else "an absence has begun for"
            raise InputError(
                f"by the plan, {running.name} ended at {shop.clock.text(running.end)}, and {began} "
                f"{down.machine} since. If it ran until then, give this event the time {shop.clock.text(down.start)}, "
                f"and repair the plan from before that {'breakdown' if is_machine else 'absence'}"
            )


def _refuse_other_reports(shop: Shop, plan: Schedule, running: Entry, undone: Sequence[Entry]) -> None:
    marks = plan.having(FINISHED)
    for row in (row for row in undone if row.status in WORK):
        if mark := latest_report(row, marks):
            raise InputError(
                f"{row.name} waits for {running.name}, but has begun by the report at {shop.clock.text(mark.start)}. "
                "Correct one of the two reports, and repair the plan from before both"
            )


def _not_running(shop: Shop, event: Finish, begun: Sequence[Entry]) -> str:
    when, count = shop.clock.text(event.time), len(shop.jobs[event.job])
    if event.operation is None and event.machine is None:
        return f"by the plan, no operation of {event.job} is running at {when}. To delay a job, add a 'hold'"
    started = [f"{row.operation} on {row.machine}" for row in begun if row.status != INTERRUPTED]
    known = f"Its operations count from 1 to {count}, as in the schedule, and by then it has begun"
    return f"by the plan, {event.subject} is not running at {when}. {known} {first_few(started, 12) or 'none'}"


def _name(row: Entry) -> str:
    return f"the set-up for {row.name}" if row.status == SETUP else row.name


def _how_to_name(row: Entry) -> str:
    return f"give the event a column 'operation' with {row.operation}"
