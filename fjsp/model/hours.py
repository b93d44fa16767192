"""Opening hours as they are given: weekly shifts, overtime by date, and the times when machines are closed."""

import re
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from fjsp.model.clock import DAY, DAYS, WEEK, Clock
from fjsp.model.errors import InputError
from fjsp.model.groups import Groups, groups_by_machine
from fjsp.model.time import checked_time, text

_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAY_WORDS = {name[:size]: day for day, name in enumerate(_NAMES) for size in range(2, len(name) + 1)}
_DAY_WORDS |= {stem + sign: min(day, 6) for day, sign in enumerate("一二三四五六日天") for stem in ("周", "週", "星期")}
_DAY_WORDS |= {str(day + 1): day for day in range(7)}  # as ISO 8601 counts them
_SETS = {"daily": "mon-sun", "all": "mon-sun", "every day": "mon-sun", "每天": "mon-sun", "工作日": "mon-fri"}
_SETS |= {"weekdays": "mon-fri", "weekend": "sat-sun", "weekends": "sat-sun"}


@dataclass(frozen=True)
class Shift:
    """Weekly opening hours, such as `Shift("Mon-Fri", "22:00", "06:00")`. The days are those on which it starts.

    Its `machine` may be a worker. With none, it holds for all that have no shifts of their own.
    With a date for its `days`, such as "2027-03-20", it is overtime: one opening that adds to the weekly hours.
    """

    days: str
    start: str
    end: str
    machine: str = ""

    def __post_init__(self) -> None:
        if isinstance(self.days, date):
            object.__setattr__(self, "days", f"{self.days:%Y-%m-%d}")
        if self.day:
            object.__setattr__(self, "days", self.day.date().isoformat())
        _ = self.spans

    def __str__(self) -> str:
        return f"{self.days} {self.start}–{self.end}"

    @cached_property
    def day(self) -> datetime | None:
        """Of overtime."""
        if not (found := re.fullmatch(r"([0-9]{4})-([0-9]{1,2})-([0-9]{1,2})", str(self.days).strip())):
            return None
        try:
            return datetime(int(found[1]), int(found[2]), int(found[3]))
        except ValueError:
            raise InputError(f"{self.days!r} is no date") from None

    @property
    def seconds(self) -> tuple[int, int]:
        """Its start and end, from the midnight before it."""
        start, end = _seconds(self.start), _seconds(self.end)
        if start in (end, DAY):
            raise InputError(f"the shift {self} has no open time. For the whole day, give 00:00 and 24:00")
        return start, end + DAY * (end < start)

    def opening(self, clock: Clock) -> tuple[int, int]:
        """Of overtime, in ticks. It is negative before the start."""
        midnight = (self.day - clock.start).total_seconds() if self.day and clock.start else 0
        return clock.ticks(midnight + self.seconds[0]), clock.ticks(midnight + self.seconds[1])

    @cached_property
    def spans(self) -> list[tuple[int, int]]:
        """In seconds from Monday 00:00. What runs past Sunday's midnight is split, and stands at the week's start.

        Overtime has none.
        """
        start, end = self.seconds
        whole = [] if self.day else [(day * DAY + start, day * DAY + end) for day in weekdays(self.days)]
        return [(a, min(b, WEEK)) for a, b in whole] + [(0, b - WEEK) for _, b in whole if b > WEEK]


@dataclass(frozen=True)
class Closed:
    """A holiday or planned maintenance, known from the start, or a worker's leave. With no `machine`, it is for all."""

    start: float
    end: float
    machine: str = ""

    def __post_init__(self) -> None:
        for name in ("start", "end"):
            object.__setattr__(self, name, checked_time(getattr(self, name), f"the {name} of a closed time"))
        if self.end <= self.start:
            raise InputError(f"a closed time must end after it starts, not run {text(self.start)}–{text(self.end)}")


class Hours(NamedTuple):
    """Of a machine or worker. Overtime goes before a closed time for all, but not before the machine's own."""

    shifts: tuple[Shift, ...] = ()
    closed: tuple[Closed, ...] = ()

    @property
    def weekly(self) -> list[Shift]:
        """With none, the machine is always open."""
        return [shift for shift in self.shifts if not shift.day]

    @property
    def overtime(self) -> list[Shift]:
        return [shift for shift in self.shifts if shift.day]


def hours_of(
    names: Iterable[str], shifts: Sequence[Shift], closed: Sequence[Closed], groups: Groups, suppliers: Container[str]
) -> dict[str, Hours]:
    """A machine or worker has its own shifts, or else its groups', or else those for all. Other rows add up.

    The rows for all are the shop's own hours, so they do not bind a supplier.
    """
    weekly: dict[str, list[Shift]] = {}
    overtime: dict[str, list[Shift]] = {}
    closures: dict[str, list[Closed]] = {}
    for shift in shifts:
        (overtime if shift.day else weekly).setdefault(shift.machine, []).append(shift)
    for each in closed:
        closures.setdefault(each.machine, []).append(each)
    member_of, hours = groups_by_machine(groups), {}
    for name in names:
        own_groups = member_of.get(name, [])
        everyone = () if name in suppliers else ("",)
        of_groups = {str(shift): shift for group in own_groups for shift in weekly.get(group, [])}
        of_all = [shift for each in everyone for shift in weekly.get(each, [])]
        own_shifts = weekly.get(name) or of_groups.values() or of_all
        binding = (*everyone, *own_groups, name)
        own_overtime = [shift for each in binding for shift in overtime.get(each, [])]
        own_closed = [closure for each in binding for closure in closures.get(each, [])]
        hours[name] = Hours((*own_shifts, *own_overtime), tuple(own_closed))
    return hours


def weekdays(days: str) -> list[int]:
    """Of "Mon-Fri", "Sat, Sun" or "Fri-Mon", with Monday as 0."""
    words = " ".join(str(days).lower().replace(".", "").split())
    words = re.sub(r"\s*(?:[-–—~至到]|\bto\b)\s*", "-", _SETS.get(words, words))
    found: list[int] = []
    for part in filter(None, re.split(r"[\s,;/+&、，]+", words)):
        ends = [_DAY_WORDS.get(word, -1) for word in part.split("-")]
        if len(ends) > 2 or -1 in ends:
            raise InputError(
                f"{part[:40]!r} is no day of the week. Give days such as Mon-Fri, or Sat, Sun, or one date"
            )
        found += [(ends[0] + day) % 7 for day in range((ends[-1] - ends[0]) % 7 + 1)]
    if not found:
        raise InputError("the shift has no days, and so no open time. Give days such as Mon-Fri")
    return sorted(set(found))


def refuse_overlap(shifts: tuple[Shift, ...]) -> None:
    spans = sorted((*span, number) for number, shift in enumerate(shifts) for span in shift.spans)
    for (_, end, first), (start, _, second) in pairwise(spans):
        if start < end:
            of = f" of {shifts[second].machine}" * bool(shifts[second].machine)
            raise InputError(
                f"the shifts {shifts[first]} and {shifts[second]}{of} overlap on {DAYS[start // DAY]}. "
                "End one where the other starts"
            )


def _seconds(time: str) -> int:
    found = re.fullmatch(r"([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9]))?", str(time).strip())
    seconds = found and 3600 * int(found[1]) + 60 * int(found[2]) + int(found[3] or 0)
    if seconds is None or seconds > DAY:
        raise InputError(f"{str(time)[:40]!r} is no time of day such as 06:00")
    return seconds
