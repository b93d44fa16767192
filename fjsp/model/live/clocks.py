"""A plan on another clock, and open hours that reach back before the start."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from fjsp.model.calendar import Calendar, in_common
from fjsp.model.clock import UNITS, WEEK, Clock
from fjsp.model.errors import InputError
from fjsp.model.hours import Closed, Hours
from fjsp.model.jobs import Ordered
from fjsp.model.live.basis import Opening
from fjsp.model.schedule import ORDERED, Entry, Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, NEVER_TICKS, from_ticks, ticks

# The terms of a row that hold durations, and those that hold moments.
_DURATIONS = (
    "operation_setup",
    "operation_wait",
    "operation_workers",
    "left",
    "lot",
    "times",
    "wait",
    "waits",
    "workers",
)
_MOMENTS = ("release", "due", "since", "began")


def on_clock(plan: Schedule, old: Clock, new: Clock) -> Schedule:
    """Every moment stays as it was on the wall clock, so what lies before the new start has a negative time."""
    if (old.start is None) != (new.start is None):
        if old.start is None:  # the shop has gained a clock, whose start is the plan's time 0
            return plan
        raise InputError("the plan was made on a clock, and there is none now. Give --start and --unit")
    change = _Change(old, new)
    return Schedule(tuple(map(change.row, plan.entries))) if change.factor != 1 or change.offset else plan


class _Change:
    def __init__(self, old: Clock, new: Clock) -> None:
        self.new = new
        self.factor = UNITS[old.unit] / UNITS[new.unit] if old.unit and new.unit else 1.0
        self.offset = new.ticks((old.start - new.start).total_seconds()) if old.start and new.start else 0

    def duration(self, value: Any) -> Any:
        """Also of each in a list or a mapping."""
        if isinstance(value, Mapping):
            return {name: self.duration(each) for name, each in value.items()}
        if isinstance(value, list):
            return list(map(self.duration, value))
        return from_ticks(round(ticks(value) * self.factor))

    def moment(self, time: float) -> float:
        return time if time == NEVER else from_ticks(round(ticks(time) * self.factor) + self.offset)

    def row(self, row: Entry) -> Entry:
        times = None if row.times is None else Ordered(self.duration(row.times), self._terms(row))
        return row._replace(start=self.moment(row.start), end=self.moment(row.end), times=times)

    def _terms(self, row: Entry) -> dict[str, Any]:
        terms = dict(row.terms)
        terms |= {name: self.duration(terms[name]) for name in _DURATIONS if name in terms}
        terms |= {name: self.moment(terms[name]) for name in _MOMENTS if name in terms}
        if row.status == ORDERED and "release" in terms:
            terms["release"] = max(0.0, terms["release"])
        if "closed" in terms:
            terms["closed"] = [[self.moment(start), self.moment(end), own] for start, end, own in terms["closed"]]
        if "unit" in terms:
            terms |= {"unit": self.new.unit} | ({"start": self.new.start.isoformat(" ")} if self.new.start else {})
        return terms


class PastHours:
    """The hours under which the old plan ran, in ticks that may be negative.

    `then` gives them by machine or worker, where they are known. Any other had today's.
    """

    def __init__(self, shop: Shop, earliest: float, then: Mapping[str, Opening]) -> None:
        clock, week = shop.clock, shop.clock.ticks(WEEK)
        weeks = -(min(0, ticks(earliest)) // week)
        self._shop, self._then, self._offset = shop, then, weeks * week
        try:
            self._clock = Clock(clock.start and clock.start - timedelta(weeks=weeks), clock.unit)
        except OverflowError:
            raise InputError(f"a time of {earliest} lies before any calendar") from None
        self._calendars: dict[str, Calendar] = {}
        self._shared: dict[Hours, Calendar] = {}
        self._in_common: dict[tuple[Calendar, Calendar], Calendar] = {}

    def between(self, machine: str, start: int, end: int, worker: str = "") -> int:
        return self._with_worker(machine, worker).between(start + self._offset, min(NEVER_TICKS, end + self._offset))

    def end(self, machine: str, start: int, length: int, worker: str = "") -> int:
        return self._with_worker(machine, worker).end(start + self._offset, length) - self._offset

    def opens(self, machine: str, time: int, worker: str = "") -> int:
        return self.end(machine, time, 0, worker)

    def before(self, machine: str, end: int, length: int, worker: str = "") -> int:
        """When work began that had this much open time by `end`."""
        calendar = self._with_worker(machine, worker)
        return calendar.moment(max(0, calendar.worked(end + self._offset) - length)) - self._offset

    def _with_worker(self, machine: str, worker: str) -> Calendar:
        if not worker:
            return self._calendar(machine)
        pair = self._calendar(machine), self._calendar(worker)
        if pair not in self._in_common:
            both = in_common(*pair)  # if they never meet, these are not the hours that the work had
            self._in_common[pair] = both if both.weekly_work else pair[0]
        return self._in_common[pair]

    def _calendar(self, machine: str) -> Calendar:
        if machine not in self._calendars:
            shifts, spans = self._then.get(machine) or Opening.of(self._shop.hours.get(machine, Hours()))
            moved = ((max(0, ticks(a) + self._offset), ticks(b) + self._offset, "own" * own) for a, b, own in spans)
            hours = Hours(shifts, tuple(Closed(from_ticks(a), from_ticks(b), own) for a, b, own in moved if b > 0))
            if hours not in self._shared:
                self._shared[hours] = Calendar(hours, self._clock)
            self._calendars[machine] = self._shared[hours]
        return self._calendars[machine]
