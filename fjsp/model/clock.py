"""The plant's wall clock: which moment is time 0, and how long one unit of time is."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from fjsp.model.errors import InputError
from fjsp.model.time import NEVER, TICKS, from_ticks, text

UNITS = {"s": 1, "min": 60, "h": 3600}  # in seconds
DAY, WEEK = 86_400, 604_800
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclass(frozen=True, init=False)
class Clock:
    """Such as `Clock("2027-01-08 14:00", "min")`. With no start, times are plain numbers. It knows no time zone."""

    start: datetime | None
    unit: str | None

    def __init__(self, start: datetime | date | str | None = None, unit: str | None = None) -> None:
        if unit not in (None, *UNITS):
            raise InputError(f"the unit must be s, min or h, not {unit!r}")
        object.__setattr__(self, "start", None if start is None else _as_datetime(start))
        object.__setattr__(self, "unit", unit or (None if start is None else "min"))

    def ticks(self, seconds: float) -> int:
        return round(seconds * TICKS / UNITS[self.unit or "min"])

    def time(self, moment: datetime | date | str) -> float:
        """The time of a moment. It is negative before the start."""
        if self.start is None:
            raise InputError("a date needs the moment of time 0: give --start and --unit")
        return from_ticks(self.ticks((_as_datetime(moment) - self.start).total_seconds()))

    def moment(self, time: float) -> datetime | None:
        """To the second. None with no start, or outside the years that a calendar can show."""
        with suppress(OverflowError):
            return self.start and self.start + timedelta(seconds=round(time * UNITS[self.unit or "min"]))
        return None

    def stamp(self, time: float) -> str:
        """For files: 2027-01-11 09:00. Seconds show only where they are the unit."""
        moment = self._shown(time)
        return moment.isoformat(" ", "seconds" if moment.second else "minutes") if moment else ""

    def text(self, time: float) -> str:
        """For people: Mon 11 Jan 09:00, or the plain number."""
        if not (moment := self._shown(time)):
            return "never" if time == NEVER else text(time)
        return f"{self.day(moment)} {moment:%H:%M}" + f":{moment:%S}" * bool(moment.second)

    def due_day(self, time: float) -> date | None:
        """Midnight ends the day before, which is the day that was promised. None for any other time."""
        shown, before = self._shown(time), self.moment(time - DAY / UNITS[self.unit or "min"] / 2)
        is_midnight = shown and (shown.hour, shown.minute, shown.second) == (0, 0, 0)
        return before.date() if before and is_midnight else None

    def deadline(self, time: float) -> str:
        """As `text`, but a due day ends at its 24:00."""
        return f"{self.day(day)} 24:00" if (day := self.due_day(time)) else self.text(time)

    def span(self, start: float, end: float) -> str:
        first, last = self.text(start), self.text(end)
        if self.start is None:
            return f"{first}–{last}"
        day = first.rpartition(" ")[0] + " "
        return f"{first}–{last.removeprefix(day)}" if last.startswith(day) else f"{first} – {last}"

    def length(self, duration: float) -> str:
        """For people: 26 h 5 min, or the plain number."""
        if self.start is None:
            return text(duration)
        seconds = round(abs(duration) * UNITS[self.unit or "min"])
        hours, minutes = divmod(round(seconds / 60), 60)
        parts = [f"{hours:,} h"] * bool(hours) + [f"{minutes} min"] * bool(minutes or not hours)
        return "-" * (duration < 0) + (f"{seconds} s" if duration and seconds < 60 else " ".join(parts))

    def day(self, moment: date) -> str:
        far = self.start is not None and abs(moment.toordinal() - self.start.toordinal()) > 300
        return f"{DAYS[moment.weekday()]} {moment.day} {_MONTHS[moment.month - 1]}" + f" {moment.year}" * far

    def _shown(self, time: float) -> datetime | None:
        if self.start is None or self.unit == "s":
            return self.moment(time)
        moment = self.moment(time + 30 / UNITS[self.unit or "min"])
        return moment and moment.replace(second=0, microsecond=0)


def _as_datetime(moment: datetime | date | str) -> datetime:
    try:
        found = moment if isinstance(moment, datetime) else datetime.fromisoformat(str(moment))
    except ValueError:
        raise InputError(f"{moment!r} is no date and time such as '2027-01-08 14:00'") from None
    if found.tzinfo:
        raise InputError(f"{found} has a time zone. Give the plant's wall clock, with none")
    return found
