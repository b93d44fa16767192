"""The part of the check that holds a schedule against the floor's reports, at the moment that they are for."""

from collections.abc import Iterator

from fjsp.model.check_hours import OpenTimes
from fjsp.model.progress import IS_DONE, IS_RUNNING, Progress
from fjsp.model.schedule import CANCELLED, DOWN, FINISHED, Entry, Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import from_ticks, text, ticks


def progress_faults(shop: Shop, schedule: Schedule, now: float) -> Iterator[str]:
    """Finished work is not planned again, running work goes on where it is, and no open work counts as begun."""
    shop, by_job = shop.with_jobs(schedule.ordered_jobs), dict[str, list[Progress]]()
    for each in shop.progress:
        by_job.setdefault(each.job.casefold(), []).append(each)
    down = {row.machine for row in schedule.having(DOWN) if row.start <= now < row.end}
    timed = {row.job for row in schedule.having(FINISHED)}  # a reported end may overrule the pieces
    cancelled = {row.job for row in schedule.having(CANCELLED)}
    hours = OpenTimes(shop)
    for name, job in shop.routes.items():
        if name.casefold() not in by_job:
            continue
        places = {op.name.casefold(): number for number, op in enumerate(job, 1) if op.name}
        places |= {job.label(number).casefold(): number for number in range(1, len(job) + 1)}
        reports = {places.get(str(report.operation).casefold(), 0): report for report in by_job[name.casefold()]}
        states = {number: _state(report, job.quantity) for number, report in reports.items() if number}
        for number in [number for number in states if reports[number].done]:
            earlier = job.with_all_before(job.before(number))
            if all(states.get(place, IS_DONE) == IS_DONE for place in earlier):
                states |= dict.fromkeys(earlier, IS_DONE)
        begun = [number for number, state in states.items() if state]
        passed = job.with_all_before(place for number in begun for place in job.before(number))
        done = schedule.done_in(name, job)
        for number in range(1, len(job) + 1):
            report, row = reports.get(number), schedule.operations.get((name, number))
            state = IS_DONE if number in passed else states.get(number)
            tally = schedule.tallies.get((name, number))
            is_paused = bool(shop.workers and tally and tally.stays)  # for want of a worker
            if row is None:
                if state != IS_DONE and number in done and name not in cancelled:
                    yield f"{name} operation {number} is not finished, but the schedule has it done"
            elif fault := _state_fault(shop, row, state, report, now, bool(down) or is_paused):
                yield fault
            elif report and state != IS_DONE and name not in timed and not (down or is_paused):
                has = hours.of(row).between(max(now, row.start), row.end)
                yield from _length_faults(shop, row, report, state, has)


def _state(report: Progress, quantity: float) -> str | None:
    """None for open work."""
    if report.status in (IS_DONE, IS_RUNNING):
        return report.status
    if (report.done or 0) >= quantity:
        return IS_DONE
    if report.status is None and (report.end is not None or report.remaining == 0):
        return None if report.done or report.remaining else IS_DONE
    return IS_RUNNING if report.status is None and report.start is not None else None


def _state_fault(
    shop: Shop, row: Entry, state: str | None, report: Progress | None, now: float, may_be_stopped: bool
) -> str | None:
    runs = f"the schedule has it on {row.machine}, {shop.clock.span(row.start, row.end)}"
    if state == IS_DONE and row.end > now:
        return f"{row.name} is done, but {runs}"
    if state is None and row.start < now:
        return f"{row.name} is open at {shop.clock.text(now)}, but {runs}"
    if state != IS_RUNNING or report is None or (may_be_stopped and row.start >= now):
        return None
    if report.machine not in (None, row.machine) or not row.start <= now <= row.end:
        return f"{row.name} is running{f' on {report.machine}' * bool(report.machine)}, but {runs}"
    if report.worker and row.worker not in ("", report.worker):
        return f"{row.name} is running with {report.worker}, but the schedule has it with {row.worker}"
    return None


def _length_faults(shop: Shop, row: Entry, report: Progress, state: str | None, has: int) -> Iterator[str]:
    job = shop.routes[row.job]
    times = job[row.operation - 1]
    if report.remaining is not None and state == IS_RUNNING:
        left = ticks(report.remaining)
    elif report.done is not None and (report.remaining, report.end) == (None, None) and row.machine in times:
        whole = ticks(times.workers.get(row.machine, {}).get(row.worker, times[row.machine]))
        left = round(whole * max(0.0, job.quantity - report.done) / job.quantity)
    else:
        return
    if abs(has - left) > 1:
        yield f"{row.name} has {text(from_ticks(left))} left on {row.machine}, not {text(from_ticks(has))}"
