"""A workbook's `settings` sheet: defaults for the command's options."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any, TypeVar

from fjsp.io.tables.columns import Table
from fjsp.io.tables.dates import Timing, parse_moment
from fjsp.io.tables.plant_words import NEEDED, WORDS
from fjsp.io.tables.sheet import Row, Sheet
from fjsp.io.tables.units import SECONDS, UNIT_WORDS, clock_parts, clock_seconds, split_cell
from fjsp.io.tables.words import bare, fold, is_number
from fjsp.model.attempts import PIECES
from fjsp.model.backlog import checked_policy
from fjsp.model.clock import Clock
from fjsp.model.errors import InputError, located, suggestion, warn
from fjsp.model.time import from_ticks, on_grid

OF_READING = ("start", "unit", "dates", "layout", "cannot-run")
OF_THE_SEARCH = (
    *("algorithm", "seed", "evaluations", "time-limit", "workers"),
    *("weights", "stability", "tardiness", "policy", "freeze", "margin", "trigger", "period"),
)
NAMES = (*OF_READING, *OF_THE_SEARCH)
Value = TypeVar("Value")


class Settings:
    def __init__(self, sheet: Sheet | None = None) -> None:
        self._cells: dict[str, tuple[str, str]] = {}  # each value, and its place
        if sheet:
            table = Table(sheet, NEEDED["settings"], words=WORDS["settings"])
            columns = [table.column(name) for name in NEEDED["settings"]]
            for row in table.rows(columns, 1_000, "settings"):
                self._add(table, row, *columns)

    def _add(self, table: Table, row: Row, setting: int, value: int) -> None:
        name = next((name for name in NAMES if bare(name) == bare(row.cell(setting))), None)
        if name is None:
            given = row.cell(setting)[:40]
            warn(f"{table.place(row, setting)}: unknown setting {given!r} is not used. {suggestion(given, NAMES)}")
        elif name in self._cells:
            raise InputError(f"{table.place(row, setting)}: {name} is set twice")
        elif row.cell(value):
            self._cells[name] = row.cell(value), table.place(row, value)

    def get(self, name: str, given: Any, parse: Callable[[Any], Value]) -> Value | None:
        """What was given, or else the sheet's value."""
        value, place = (given, f"--{name}") if given is not None else self._cells.get(name, (None, ""))
        with located(place):
            return None if value is None else parse(value)

    @property
    def for_the_search(self) -> list[str]:
        return [name for name in OF_THE_SEARCH if name in self._cells]

    def policy(self, given: str | None) -> str:
        return self.get("policy", given, checked_policy) or PIECES

    def period(self, given: str | None, clock: Clock) -> float | None:
        return self.get("period", given, lambda value: _duration(value, clock))

    def freeze(self, given: str | float | None, clock: Clock) -> float:
        return self.get("freeze", given, lambda value: _duration(value, clock)) or 0.0

    def margin(self, given: str | float | None, clock: Clock) -> float:
        return self.get("margin", given, lambda value: _duration(value, clock)) or 0.0

    def now(self, given: str, timing: Timing) -> float:
        """The time of a plain number, a moment, or the word "now"."""
        clock, moment = timing.clock, moment_now(given, timing.dates)
        time = clock.time(moment) if moment else on_grid(number(given))
        if time < 0:
            warn(f"now is {clock.text(time)}, before the start. The plan is made for the start, {clock.text(0)}")
        return on_grid(max(0.0, time))

    def timing(
        self,
        start: datetime | str | None,
        unit: str | None,
        dates: str | None,
        now: datetime | None = None,
        stated_unit: Callable[[], str | None] = lambda: None,
    ) -> Timing:
        """With no start, the clock starts `now`, and then the unit may be the one that the shop states."""
        dates = self.get("dates", dates, lambda order: Timing(dates=fold(order)).dates)
        moment = self.get(
            "start", start, lambda cell: cell if isinstance(cell, datetime) else _moment(str(cell), dates)
        )
        unit = self.get("unit", unit, lambda word: Clock(unit=UNIT_WORDS.get(fold(word), word)).unit)
        if now and not moment:
            moment, unit = now.replace(microsecond=0), unit or stated_unit()
        if moment and not unit and stated_unit() != "min":
            warn("no unit is given beside the start, so plain times are taken as minutes. Say which with --unit")
        return Timing(Clock(moment, unit), dates)


def moment_now(given: str, dates: str | None) -> datetime | None:
    """None for a plain number. The computer's clock is read to the minute."""
    if fold(given) == "now":
        return datetime.now().replace(second=0, microsecond=0)
    is_a_date = len(given) == 8 and given.startswith("20")
    return None if is_number(given) and not is_a_date else _moment(given, dates)


def _moment(cell: str, dates: str | None) -> datetime:
    written = parse_moment(cell, Timing(dates=dates).order)
    if written is None or written.day is None:
        raise InputError(f"{cell[:60]!r} is no date and time such as '2027-01-08 14:00'")
    return written.day + timedelta(seconds=round(written.seconds or 0))


def number(value: str | float) -> float:
    if isinstance(value, str) and not is_number(value):
        raise InputError(f"{value[:40]!r} is not a number")
    return float(str(value).replace(",", "."))


def whole_number(value: str | int) -> int:
    if not str(value).removeprefix("-").isdecimal():
        raise InputError(f"{str(value)[:40]!r} is not a whole number")
    return int(value)


def _duration(value: str | float, clock: Clock) -> float:
    """A plain number, h:mm, or a number with its unit, such as 2h."""
    text = fold(str(value))
    seconds = None
    if parts := clock_parts(text):
        seconds = clock_seconds(parts)
    elif (split := split_cell(text)) and split[1].time and not split[1].pieces:
        seconds = number(split[0]) * SECONDS[split[1].time]
    if seconds is not None and clock.unit is None:
        raise InputError(f"{value} needs the unit of the shop's times. Give --unit, or a plain number")
    return on_grid(number(text) if seconds is None else from_ticks(clock.ticks(seconds)))
