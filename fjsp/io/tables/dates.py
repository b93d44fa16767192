"""Dates and times of day, as people and spreadsheets write them."""

import re
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from fjsp.io.tables.words import fold
from fjsp.model.clock import DAY, Clock
from fjsp.model.errors import InputError

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = ORDERS = ("dmy", "mdy", "ymd")
FAR = "far"  # beside an order, or alone: dates that are years from the start are meant
_HALF = r" ?(?:[ap]\.? ?m\b\.?)"
_TIME = re.compile(
    rf"(?:^|,? (?:at |- |@ )?|(?<=[0-9])t|(?<=日))"
    rf"(?P<time>[0-9]{{1,2}}(?::[0-9]{{2}}(?::[0-9]{{2}}(?:[.,][0-9]+)?)?(?:{_HALF})?|{_HALF}))"
    r"(?P<zone> ?(?:z\b|utc|gmt|[ecmp][sd]t\b|ces?t\b|[bij]st\b|[-+][0-9][0-9:]*)[-+0-9:]*)?(?:$|,? (?:on )?)"
)
_YEAR_FIRST = re.compile(
    r"([0-9]{4})[-/.年] ?([0-9]{1,2})[-/.月] ?([0-9]{1,2})日?|(20[0-9]{2})(0[1-9]|1[0-2])([0-3][0-9])"
)
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})")
_WEEKDAY = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_MONTH = re.compile(r"jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec")


@dataclass(frozen=True)
class Timing:
    """How to read the times of a table."""

    clock: Clock = Clock()
    dates: str | None = None  # as --dates gives it: an order of day, month and year, "far", or both

    def __post_init__(self) -> None:
        if self._words not in ([], [FAR], *([order, *far] for order in ORDERS for far in ([], [FAR]))):
            raise InputError(f"--dates takes dmy, mdy or ymd, or far, or both as in dmy,far, not {self.dates!r}")

    @property
    def _words(self) -> list[str]:
        return sorted(re.findall(r"[^\s,]+", self.dates or ""), key=lambda word: word == FAR)

    @property
    def order(self) -> str | None:
        return next((word for word in self._words if word != FAR), None)

    @property
    def allows_far(self) -> bool:
        return FAR in self._words


class Written(NamedTuple):
    """A day, a time of day, or both."""

    day: datetime | None
    seconds: float | None


def order_shown(cell: str) -> str | None:
    """The order of day and month, if this cell leaves no doubt. Dates with dots have the day first."""
    found = _YEAR_LAST.fullmatch(_parts(cell)[0])
    if found and (int(found[1]) > 12 or found[2] == "."):
        return DAY_FIRST
    return MONTH_FIRST if found and int(found[3]) > 12 else None


def parse_moment(cell: str, order: str | None) -> Written | None:
    """None for a cell that looks like no date or time of day."""
    day, time, zone = _parts(cell)
    date = _date(day, order or order_shown(cell), cell) if day else None
    if not (date or (time and not day)):
        return None
    if zone:
        raise InputError(f"{cell!r} has a time zone. Give the plant's wall clock, with none")
    return Written(date, _time_of_day(time, cell) if time else None)


def _parts(cell: str) -> tuple[str, str | None, str | None]:
    """The day, the time of day and its zone. The time may stand before the day, after it, or before its year."""
    text = fold(cell[:100])
    text = text[weekday.end() :] if (weekday := _WEEKDAY.match(text)) and len(text) > 14 else text
    if not (found := _TIME.search(text)):
        return text, None, None
    day = f"{text[: found.start()]} {text[found.end() :]}".strip()
    return day, re.sub(r" ?([ap])\.? ?m\.?$", r"\1m", found["time"]), found["zone"]


def _date(text: str, order: str | None, cell: str) -> datetime | None:
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part) for part in found.groups() if part)
    elif (found := _YEAR_LAST.fullmatch(text)) and order == YEAR_FIRST and len(found[4]) == 2:
        year, month, day = 2000 + int(found[1]), int(found[3]), int(found[4])
    elif found:
        day, month, year = int(found[1]), int(found[3]), int(found[4]) + 2000 * (len(found[4]) == 2)
        if order not in (DAY_FIRST, MONTH_FIRST) and day != month:
            raise InputError(
                f"in {cell!r}, day and month could be swapped. Pass --dates dmy if the day comes first, "
                "or --dates mdy if the month does, or write dates like 2027-01-08"
            )
        day, month = (month, day) if order == MONTH_FIRST else (day, month)
    else:
        return _with_month_name(text, cell, order) if _MONTH.search(text) and re.search("[0-9]", text) else None
    try:
        return datetime(year, month, day)
    except ValueError:
        raise InputError(f"{cell!r} is no date{f' in the order {order}' * bool(order)}") from None


def _with_month_name(text: str, cell: str, order: str | None) -> datetime:
    """Read twice with different defaults, which shows what the text itself gives."""
    from dateutil import parser

    ways = {"dayfirst": order != YEAR_FIRST, "yearfirst": order == YEAR_FIRST, "ignoretz": True}
    try:
        first, second = (parser.parse(text, default=datetime(n, n, n, n, n), **ways) for n in (4, 8))
    except (ValueError, OverflowError):
        raise InputError(f"{cell!r} is no date") from None
    if first.date() != second.date():
        raise InputError(f"{cell!r} needs a day, a month and a year")
    if first.hour == second.hour or first.minute == second.minute:
        raise InputError(f"{cell!r} has a time of day in a form that is not known. Write it like 14:00")
    return first.replace(hour=0, minute=0)


def _time_of_day(text: str, cell: str) -> float:
    hours, minutes, seconds = (*map(float, text.rstrip("apm ").replace(",", ".").split(":")), 0.0, 0.0)[:3]
    halved = text.endswith("m")
    total = 3600 * (hours % 12 + 12 * text.endswith("pm") if halved else hours) + 60 * minutes + seconds
    if minutes >= 60 or seconds >= 60 or total > DAY or (halved and not 1 <= hours <= 12):
        raise InputError(f"{cell!r} has no valid time of day")
    return total
