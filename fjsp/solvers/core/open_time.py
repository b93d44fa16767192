"""Opening hours: from the clock to a machine's open time, and back. Work pauses while its machine is closed.

A machine's calendar has the machine's number. Work with a worker who keeps other hours has a calendar of both.
"""

from typing import NamedTuple

from fjsp.model.arrays import FAR, Record, Records
from fjsp.model.plant import Plant
from fjsp.solvers.compiled import index, inline, routine


class Moment(NamedTuple):
    """A time on the clock, and the open span that holds it."""

    time: int
    opens: int
    closes: int


@inline
def open_time(plant: Plant, calendar: int, time: int) -> int:
    """How long it has been open by then."""
    hours = plant.hours[index(calendar)]
    if hours.first_span == hours.stop_span:
        return time
    return _open_time(hours, plant.spans, time)


@inline
def moment(plant: Plant, calendar: int, worked: int) -> Moment:
    """The open moment that has this much open time before it."""
    hours = plant.hours[index(calendar)]
    if hours.first_span == hours.stop_span:
        return Moment(worked, -FAR, FAR)
    return _moment(hours, plant.spans, worked)


@inline
def end_of(plant: Plant, calendar: int, start: Moment, open_start: int, duration: int) -> int:
    """When work ends that starts at this moment, which is `open_start` in open time."""
    if start.time + duration <= start.closes:
        return start.time + duration
    return moment(plant, calendar, open_start + duration - 1).time + 1


@inline
def end_from(plant: Plant, calendar: int, open_start: int, duration: int) -> int:
    """The same, where the start on the clock is of no interest."""
    return end_of(plant, calendar, moment(plant, calendar, open_start), open_start, duration)


@inline
def start_at(plant: Plant, node: Record, open_start: int) -> Moment:
    """Give a node the times that follow from this start in its calendar's open time. Returns that start."""
    begins = moment(plant, node.calendar, open_start)
    node.start = begins.time
    node.end = end_of(plant, node.calendar, begins, open_start, node.duration)
    node.open_end = open_start + node.duration
    if node.calendar != node.machine:
        node.open_end = open_time(plant, node.machine, node.end)
    return begins


@inline
def open_start_of(plant: Plant, node: Record) -> int:
    """In its machine's open time."""
    if node.calendar == node.machine:
        return node.open_end - node.duration
    return open_time(plant, node.machine, node.start)


@inline
def next_open(plant: Plant, calendar: int, time: int) -> int:
    return moment(plant, calendar, open_time(plant, calendar, time)).time


@routine
def _open_time(hours: Record, spans: Records, time: int) -> int:
    weeks = _whole_weeks(time - hours.settled, hours.week)
    time -= weeks * hours.week
    span = spans[_last_span(hours, spans, time, False)]
    inside = max(0, min(time, span.closes) - span.opens)
    return weeks * hours.weekly_work + span.worked + inside


@routine
def _moment(hours: Record, spans: Records, worked: int) -> Moment:
    weeks = _whole_weeks(worked - hours.settled_work, hours.weekly_work)
    worked -= weeks * hours.weekly_work
    span = spans[_last_span(hours, spans, worked, True)]
    opens = span.opens + weeks * hours.week
    return Moment(opens + worked - span.worked, opens, span.closes + weeks * hours.week)


@inline
def _whole_weeks(length: int, week: int) -> int:
    return length // week if length >= week else 0


@inline
def _last_span(hours: Record, spans: Records, time: int, is_open_time: bool) -> int:
    """The last span that opens by then, or else its first."""
    low = hours.first_span
    count = hours.stop_span - low
    while count > 1:
        half = count >> 1
        span = spans[index(low + half)]
        opens = span.worked if is_open_time else span.opens
        low += half if opens <= time else 0
        count -= half
    return index(low)
