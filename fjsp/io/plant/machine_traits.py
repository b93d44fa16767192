"""The columns `capacity` and `speed` of the machines table. Exports have both titles for other things too."""

import re
from collections.abc import Callable, Sequence
from typing import TypeVar

from fjsp.io.tables.columns import Table
from fjsp.io.tables.plant_words import CAPACITY, SPEED
from fjsp.io.tables.sheet import Row
from fjsp.io.tables.units import split_title
from fjsp.io.tables.words import fold, is_blank, is_infinite, is_number
from fjsp.model import limits
from fjsp.model.errors import InputError, warn

UNLIMITED = "unlimited"
_UNLIMITED = {UNLIMITED, "infinite", "infinity", "inf", "∞", "no limit", "unbounded", "无限", "無限", "不限", "无限制"}
_ORDINARY = {"finite", "limited", "有限"}
MOST_FACTOR = 10  # a greater number may be a percentage, or a spindle's speed
_MOST_SHARE = 2  # under a title in %, one up to this is a share, as a spreadsheet stores 80%
_PERCENT = re.compile(r"(.*?) ?(?:%|percent|pct)")
_FACTOR = re.compile(r"(.*?) ?[x×]")
_WITHOUT = {CAPACITY: "every machine runs one operation at a time", SPEED: "every machine takes the times as given"}
Value = TypeVar("Value")


class _OtherMeaning(InputError):
    """A cell that is no slip, but shows that its column is about something else."""


def read_suppliers(
    table: Table, rows: Sequence[tuple[str, Row]], strict: bool, on_clock: bool
) -> dict[str, bool] | None:
    """Whether each machine or group is a supplier."""
    return _by_name(table, CAPACITY, _is_unlimited, rows, strict, on_clock)


def read_speeds(table: Table, rows: Sequence[tuple[str, Row]], strict: bool, on_clock: bool) -> dict[str, float] | None:
    return _by_name(table, SPEED, _speed, rows, strict, on_clock)


def _by_name(
    table: Table,
    role: str,
    read: Callable[[Table, Row, int], Value],
    rows: Sequence[tuple[str, Row]],
    strict: bool,
    on_clock: bool,
) -> dict[str, Value] | None:
    """None where there is no such column, or where it is left out because its cells do not fit.

    That is an error if `strict`, if the user has named the column, or on a clock for a slip among cells that fit.
    """
    if role not in table.meanings:
        return None
    column, *rivals = table.columns(role)
    values: dict[str, Value] = {}
    faults = [_OtherMeaning(f"{table.place(table.header, rival)}: a second {role} column") for rival in rivals]
    slips: list[InputError] = []
    filled = [(name, row) for name, row in rows if is_infinite(row.cell(column)) or not is_blank(row.cell(column))]
    for name, row in filled:
        try:
            value = read(table, row, column)
            if values.setdefault(name, value) != value:
                raise InputError(f"{table.place(row, column)}: {name} has another {role} in a row above")
        except _OtherMeaning as error:
            faults.append(error)
        except InputError as error:
            slips.append(error)
    if not (faults or slips):
        return values
    is_named = any(each.role == role for each in table.sheet.legend.named)
    if strict or is_named or (on_clock and not faults and 2 * len(slips) < len(filled)):
        raise InputError(str([*faults, *slips][0]))
    warn(f"{[*faults, *slips][0]}. The column is not used, so {_WITHOUT[role]}")
    for each in (column, *rivals):
        table.note_unused(each)
    return None


def _is_unlimited(table: Table, row: Row, column: int) -> bool:
    word, place = fold(row.cell(column)), table.place(row, column)
    if word in _UNLIMITED:
        return True
    if word in _ORDINARY or (is_number(word) and float(word.replace(",", ".")) == 1):
        return False
    if word[0].isdigit():
        raise _OtherMeaning(
            f"{place}: a capacity of {word[:40]} is not supported, but only 1 or {UNLIMITED}. "
            "For several machines of a kind, give each a row in one group"
        )
    raise InputError(f"{place}: {row.cell(column)[:40]!r} is no capacity. Write 1 or {UNLIMITED}")


def _speed(table: Table, row: Row, column: int) -> float:
    """As a factor."""
    title, cell, place = fold(table.header.cell(column)), row.cell(column), table.place(row, column)
    in_percent = "%" in title or "percent" in title
    unit = split_title(title)[1]
    if unit and not in_percent and unit.unknown not in ("factor", "relative", "x", "×"):
        raise _OtherMeaning(f"{table.place(table.header, column)}: a speed in {unit} is no share of the usual speed")
    percent = _PERCENT.fullmatch(fold(cell[:100]))
    marked = percent or _FACTOR.fullmatch(fold(cell[:100]))
    number = table.number(row.with_cell(column, marked[1]) if marked else row, column)
    if marked:
        return _within_limits(number / 100 if percent else number, place)
    if in_percent and number >= MOST_FACTOR:
        return _within_limits(number / 100, place)
    if number > (_MOST_SHARE if in_percent else MOST_FACTOR):
        raise InputError(f"{place}: {cell} could be a percentage or a factor. Write {cell}% or {cell}x")
    return _within_limits(number, place)


def _within_limits(speed: float, place: str) -> float:
    least, most = limits.SPEEDS
    if not least <= speed <= most:
        raise InputError(f"{place}: a speed must be between {least:.1%} and {most:,} times the usual")
    return round(speed, 14)  # 80.1% is the same as 0.801
