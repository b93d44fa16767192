"""Dates, times of day and durations, as people and spreadsheets write them."""

import re
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from fjsp.io.tables.words import fold
from fjsp.model.clock import Clock
from fjsp.model.errors import InputError

DAY_FIRST, MONTH_FIRST = ORDERS = ("dmy", "mdy")
SECONDS = {"s": 1, "min": 60, "h": 3_600, "d": 86_400}
UNIT_WORDS = {
    word: unit
    for unit, words in {
        "s": "s sec secs second seconds 秒",
        "min": "min mins minute minutes 分 分钟",
        "h": "h hr hrs hour hours 小时",
        "d": "d day days 天",
    }.items()
    for word in words.split()
}
_DURATION = re.compile(r"([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]{1,9})?))?")
_TIME = r"[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?(?: ?[ap]m)?|[0-9]{1,2} ?[ap]m"
_MOMENT = re.compile(
    rf"(?P<day>.*?)(?:(?:^|,? |(?<=[0-9])t|(?<=日))(?P<time>{_TIME})(?P<zone> ?(?:z|utc|gmt|[-+][0-9:]+))?)?"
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
    dates: str | None = None  # the order of day and month, where the user has said

    def __post_init__(self) -> None:
        if self.dates not in (None, *ORDERS):
            raise InputError(f"--dates takes dmy or mdy, not {self.dates!r}")


class Written(NamedTuple):
    """A day, a time of day, or both."""

    day: datetime | None
    seconds: float | None


def duration_seconds(cell: str) -> float | None:
    """Of h:mm or h:mm:ss."""
    found = _DURATION.fullmatch(fold(cell[:40])) if ":" in cell or "：" in cell else None
    return found and 3600 * int(found[1]) + 60 * int(found[2]) + float(found[3] or 0)


def unit_in(title: str) -> str | None:
    """As in "time (min/pc)", "setup_hours" or a row of units."""
    bracket = re.search(r"[(\[]([^()\[\]]*)[)\]]$", title)
    if bracket and len(bracket[1]) == 1 and bracket[1].isupper():  # Lathe (S) is a name
        return None
    words = re.split(r"[\s_/]+", fold(bracket[1] if bracket else title[:200]).replace(".", ""))
    words = words if bracket else [word for word in words if len(word) > 1 or not word.isascii() or words[1:]]
    return next((UNIT_WORDS[word] for word in words if word in UNIT_WORDS), None)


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
    text = fold(cell[:100])
    found = _MOMENT.fullmatch(text[weekday.end() :] if (weekday := _WEEKDAY.match(text)) and len(text) > 14 else text)
    return (found["day"].strip(), found["time"], found["zone"]) if found else ("", None, None)


def _date(text: str, order: str | None, cell: str) -> datetime | None:
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part) for part in found.groups() if part)
    elif found := _YEAR_LAST.fullmatch(text):
        day, month, year = int(found[1]), int(found[3]), int(found[4]) + 2000 * (len(found[4]) == 2)
        if order is None and day != month:
            raise InputError(
                f"in {cell!r}, day and month could be swapped. Pass --dates dmy if the day comes first, "
                "or --dates mdy if the month does, or write dates like 2027-01-08"
            )
        day, month = (month, day) if order == MONTH_FIRST else (day, month)
    else:
        return _with_month_name(text, cell) if _MONTH.search(text) and re.search("[0-9]", text) else None
    try:
        return datetime(year, month, day)
    except ValueError:
        raise InputError(f"{cell!r} is no date{f' in the order {order}' * bool(order)}") from None


def _with_month_name(text: str, cell: str) -> datetime:
    from dateutil import parser

    try:
        first, second = (parser.parse(text, default=datetime(n, n, n), dayfirst=True) for n in (4, 8))
    except (ValueError, OverflowError):
        raise InputError(f"{cell!r} is no date") from None
    if first != second:
        raise InputError(f"{cell!r} needs a day, a month and a year")
    return first


def _time_of_day(text: str, cell: str) -> float:
    hours, minutes, seconds = (*map(float, text.rstrip("apm ").replace(",", ".").split(":")), 0.0, 0.0)[:3]
    halved = text.endswith("m")
    total = 3600 * (hours % 12 + 12 * text.endswith("pm") if halved else hours) + 60 * minutes + seconds
    if minutes >= 60 or seconds >= 60 or total > SECONDS["d"] or (halved and not 1 <= hours <= 12):
        raise InputError(f"{cell!r} has no valid time of day")
    return total
