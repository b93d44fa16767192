"""Where a table states the unit of a column: the user's word, a column or row of units, the title, or a caption."""

import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import takewhile
from typing import NoReturn

from fjsp.io.tables.columns import Table
from fjsp.io.tables.legend import flag
from fjsp.io.tables.progress_words import REMAINING
from fjsp.io.tables.sheet import Row, column_letter
from fjsp.io.tables.titles import BASE, SETUP, TIME, UNIT, WAIT, field_of, title_of, unit_title_stem
from fjsp.io.tables.units import (
    OTHER_TIMES,
    PIECES,
    SECONDS,
    Unit,
    is_for_the_lot,
    is_mass,
    parse_unit,
    split_title,
    units_in_caption,
)
from fjsp.io.tables.words import fold, is_blank, is_number
from fjsp.model.errors import InputError

# A caption that speaks of one kind of time says nothing of the other.
_KINDS = {
    SETUP: re.compile(r"set-?\s?up|changeover|准备|换型"),
    TIME: re.compile(r"process|\brun|cycle|加工"),
    WAIT: re.compile(r"\bwaits?\b|等待时间"),
}


class UnitError(InputError):
    """A unit in doubt. Unlike other faults in an optional column, it is never passed over with a warning."""


class ColumnUnits:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.titles: dict[int, str] = {}  # what stands for a title that is a name, such as a machine's
        self.beside: dict[int, int] = {}  # the column of units for a column of times
        self.base: int | None = None  # the column of the pieces that a row's time is for
        self._kinds: dict[int, str] = {}
        self.unsure: set[int] = set()  # columns of times that their column of units may or may not be meant for
        self._found: dict[int, Unit] = {}

    def bind(self, rows: Sequence[Row], kinds: Mapping[int, str], spare: Mapping[int, str | None]) -> dict[int, str]:
        """Find, among the `spare` columns and their roles, those that say what the times are in. Returns them."""
        self._kinds, cells, taken = dict(kinds), self.table.header.cells, {}
        titles = {column: title_of(cells[column]) for column in spare}
        units = [c for c, role in spare.items() if role == UNIT or ((t := titles[c]) and t.role == UNIT and not role)]
        for column in sorted(units, key=lambda column: not unit_title_stem(cells[column])):
            if owners := self._owners(rows, column, len(units), named=spare[column] == UNIT):
                self.beside |= dict.fromkeys(owners, column)
                taken[column] = UNIT
        for column in (c for c, title in titles.items() if title and title.role == BASE and TIME in kinds.values()):
            self.base, taken[column] = column, BASE
        return taken

    def _owners(self, rows: Sequence[Row], column: int, count: int, named: bool) -> list[int]:
        """The columns of times that a column of units belongs to. It has none if it gives the quantity's unit."""
        header, free = self.table.header, [each for each in self._kinds if each not in self.beside]
        if stem := unit_title_stem(header.cell(column)):
            title = title_of(stem)
            kind = title and (SETUP if _KINDS[SETUP].search(stem) else field_of(stem) or title.role)
            owners = [each for each in free if self._kinds[each] == kind or split_title(header.cell(each))[0] == stem]
            if stem != "time" or (owners and count > 1):
                return owners
        words = {fold(cell) for row in rows if not is_blank(cell := row.cell(column))}
        counts = all(word in PIECES or is_mass(word) or is_number(word) for word in words)
        if not (stem or named or any(parse_unit(word).time for word in words) or (column - 1 in free and not counts)):
            return []
        if count > 1 and column - 1 in free and len(set(self._kinds.values())) > 1:
            return [column - 1]
        owners = [each for each in free if not self._stated(each).has_scale] or free
        if len({self._kinds[each] for each in owners}) > 1:
            run = list(takewhile(owners.__contains__, range(column - 1, -1, -1)))  # the times just before it
            sure = [each for each in owners if split_title(header.cell(each))[0] == stem] or run or owners
            if all(self._kinds[each] in (WAIT, REMAINING) for each in sure):  # these take the unit from no other time
                sure = owners
            self.unsure |= {each for each in owners if self._kinds[each] not in map(self._kinds.get, sure)}
        return owners

    def of_cell(self, row: Row, column: int) -> Unit:
        unit = self.of_column(column)
        if column in self.beside:
            unit = self._with_row(unit, row, self.beside[column], column)
        if self.base is not None and self._kinds.get(column) == TIME and not unit.is_rate:
            if not (pieces := self.table.number(row, self.base)) > 0:
                raise InputError(f"{self.table.place(row, self.base)}: it must be above 0")
            unit = unit._replace(pieces=pieces)
        return unit

    def _with_row(self, unit: Unit, row: Row, beside: int, column: int) -> Unit:
        cell, place = row.cell(beside), self.table.place(row, beside)
        if is_blank(cell):
            if unit.has_scale or not row.cell(column).strip("0.,") or not is_number(row.cell(column)):
                return unit
            raise UnitError(f"{place}: the unit of {row.cell(column)} is missing")
        if (own := parse_unit(cell)).unknown or not (own or is_for_the_lot(cell)):
            raise UnitError(f"{place}: the unit {cell[:40]!r} is not understood. Write s, min or h, or one like min/pc")
        if column in self.unsure:
            if (
                is_number(row.cell(column))
                and row.cell(column).strip("0.,")
                and own.time != self.table.timing.clock.unit
            ):
                self.ask(column, f"it may or may not be in the unit of column {column_letter(beside)}")
            return unit
        if self._kinds[column] != TIME and not own.is_rate:  # min/pc says of a set-up only that it is in minutes
            own = own._replace(pieces=None)
        if (stated := self._stated(column).time) and own.time not in (None, stated):
            raise UnitError(f"{place}: it says {own.time}, but the title of the times says {stated}. Take one away")
        return own.over(unit)

    def of_column(self, column: int) -> Unit:
        if column not in self._found:
            unit = self._stated(column)
            self._found[column] = unit if unit.has_scale else unit.over(self._captioned(column))
        return self._found[column]

    def _stated(self, column: int) -> Unit:
        table = self.table
        title = table.header.cell(column)
        unit = split_title(self.titles.get(column, title))[1]
        if table.units and not is_blank(below := table.units.cell(column)):
            unit = parse_unit(below.strip("[]")).over(unit)
        for named in table.sheet.legend.named:
            if named.role in SECONDS and fold(named.title) == fold(title):
                unit = Unit(named.role, unit.pieces, unit.is_rate)
        return unit

    def _captioned(self, column: int) -> Unit:
        """A caption right above the column, or else one for the whole table."""
        if (above := split_title(self.table.spanning.get(column, ""))[1]) and above.unknown in ("", *OTHER_TIMES):
            return above
        kind = self._kinds.get(column)
        fitting = [(at, unit) for at, kinds, unit in self._captions if not kinds or kind in kinds]
        found = {unit for at, unit in fitting if at == column} or {unit for _, unit in fitting}
        if len(found) > 1:
            self.ask(column, f"the captions give both {' and '.join(sorted(map(str, found)))}")
        return next(iter(found), Unit())

    @cached_property
    def _captions(self) -> list[tuple[int | None, set[str], Unit]]:
        """Each unit above the header or in the sheet's name, with its column and the kinds of time that it is for."""
        sheet = self.table.sheet
        rows = [row for row in sheet.head if row.number < self.table.first_row]
        texts = [(None, sheet.name or ""), *((at, cell) for row in rows for at, cell in enumerate(row.cells))]
        pairs = (f"{a}: {b}" for row in rows for a, b in zip(row.cells, row.cells[1:], strict=False))
        texts += [(None, pair) for pair in pairs if re.match(r"(time )?units?:", fold(pair))]  # in two cells
        return [
            (at, {kind for kind, words in _KINDS.items() if words.search(fold(text))}, unit)
            for at, text in texts
            for unit in units_in_caption(text.replace("::", ":"))
        ]

    def ask(self, column: int, cause: str) -> NoReturn:
        table = self.table
        option = flag("min", table.header.cell(column))
        raise UnitError(
            f"{table.place(table.header, column)}: {cause}. Write the unit in the title as (s), (min) or (h), "
            f"or say it as in {option}"
        )
