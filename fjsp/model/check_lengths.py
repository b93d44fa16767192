"""The part of the check for how long an operation's attempts take."""

from collections.abc import Iterator, Mapping, Sequence

from fjsp.model.check_hours import OpenTime
from fjsp.model.check_plant import Breach
from fjsp.model.jobs import Times
from fjsp.model.schedule import INTERRUPTED, Entry
from fjsp.model.time import from_ticks, text, ticks


def length_breaches(
    attempts: Sequence[Entry], times: Times, reports: Sequence[Entry], hours: Mapping[str, OpenTime]
) -> Iterator[Breach]:
    """Of one operation's attempts, in order of time. `reports` are its job's `finished` rows."""
    for attempt in attempts:
        machine = attempt.machine
        length, full = hours[machine].between(attempt.start, attempt.end), ticks(times[machine])
        if attempt.status == INTERRUPTED:
            if length >= full and not any(is_report_of(mark, each) for mark in reports for each in attempts):
                yield attempt, f"{attempt.name} is marked interrupted but ran in full"
        elif attempt is attempts[-1] and (reports or length != full):
            allowed = allowed_lengths(attempts, times, reports, hours[machine])
            if length not in allowed:
                takes = text(from_ticks(allowed[0])) + " of open time" * hours[machine].has_hours
                yield attempt, f"{attempt.name} takes {takes} on {machine}, not {text(from_ticks(length))}"


def allowed_lengths(attempts: Sequence[Entry], times: Times, reports: Sequence[Entry], hours: OpenTime) -> list[int]:
    """In open ticks: the last attempt takes the full time, or what the attempts just before it on that machine left.

    Where an attempt's real end was reported, the latest report sets the time.
    """
    *earlier, last = attempts
    if reported := _reported_lengths(last, reports, hours):
        return reported[-1:]
    full, done = ticks(times[last.machine]), 0
    allowed = [full]
    for attempt in reversed(earlier):
        if attempt.machine != last.machine:
            break
        done += hours.between(attempt.start, attempt.end)
        allowed += [total - done for total in (full, *_reported_lengths(attempt, reports, hours))]
    return allowed


def is_report_of(mark: Entry, attempt: Entry) -> bool:
    """An older `finished` row names no operation."""
    return attempt.start < mark.start <= attempt.end and mark.operation in (0, attempt.operation)


def _reported_lengths(attempt: Entry, reports: Sequence[Entry], hours: OpenTime) -> list[int]:
    """A report that holds the open time which was left outlasts a change of the machine's hours."""
    own = sorted((mark for mark in reports if is_report_of(mark, attempt)), key=lambda mark: mark.start)
    return [
        hours.between(attempt.start, mark.start) + ticks(sum(mark.times.values()))
        if mark.times
        else hours.between(attempt.start, mark.end)
        for mark in own
    ]
