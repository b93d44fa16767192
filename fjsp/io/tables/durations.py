"""A table's cells read as durations, in whatever unit they state. Every time in every table passes through here."""

import math
from collections.abc import Mapping, Sequence

from fjsp.io.tables.column_units import ColumnUnits, UnitError
from fjsp.io.tables.columns import Table
from fjsp.io.tables.sheet import NumberCell, Row
from fjsp.io.tables.units import SECONDS, Unit, clock_parts, clock_seconds, is_for_the_lot, parse_unit, split_cell
from fjsp.io.tables.words import is_number
from fjsp.model.errors import InputError, warn
from fjsp.model.time import RESOLUTION, is_rounded, on_grid, text


class Stated(float):
    """A time as it is written, which is what a placeholder such as 9999 is recognised by, with what it stands for."""

    exact: float  # in the table's unit, and not yet rounded
    per_piece: bool


class Durations:
    def __init__(self, table: Table) -> None:
        self.table, self.units = table, ColumnUnits(table)
        self.unit = table.timing.clock.unit  # of plain numbers. Times that state another are converted to it
        self.is_the_shop = False  # whose times may set that unit, where the user has given none
        self.has_stated = False  # whether `work` has returned a `Stated`
        self._amounts: dict[tuple[str, int, Unit], tuple[float, float, Unit]] = {}
        self._times: dict[tuple[str, int], float] = {}  # by cell and column
        self._work: dict[tuple[str, int], float] = {}
        self._has_plain = False  # whether a number was read with no unit known
        self._unit_is_a_cells = False  # whether only a cell has said the unit, which then says nothing of the others
        self._warned: set[str] = set()
        self._rounded: list[str] = []
        self._rounded_count = 0

    def use(
        self, rows: Sequence[Row], used: Sequence[int], kinds: Mapping[int, str], roles: Mapping[int, str] | None = None
    ) -> None:
        """As `Table.check_use`, with any columns of units for the times in `kinds`."""
        beside = self.units.bind(rows, kinds, self.table.spare(used))
        self.table.check_use(rows, [*used, *beside], roles={**(roles or {}), **beside})

    def adopt_unit(self, rows: Sequence[Row], columns: Sequence[int]) -> None:
        """Where the user has given no unit, the one that the shop's times state is the shop's."""
        self.is_the_shop, units = True, self.units
        stated = {units.of_column(column).time for column in columns}
        for beside in {units.beside[column] for column in columns if column in units.beside}:
            stated |= {parse_unit(cell).time for cell in {row.cell(beside) for row in rows}}
        if self.unit is None and (times := sorted(filter(None, stated), key=SECONDS.__getitem__)):
            self._adopt(times[0], self.table.place(self.table.header, columns[0]))

    def _adopt(self, unit: str, place: str) -> None:
        self.unit, legend = "s" if unit == "ms" else unit, self.table.sheet.legend
        legend.assumed = legend.assumed or (self.unit, place)

    def time(self, row: Row, column: int, signed: bool = False) -> float:
        """A duration, or a number of time units since the start."""
        cell = row.cell(column)
        if (known := self._times.get((cell, column))) is not None:
            return known
        if signed and cell.startswith("-") and cell[1:2].isdigit():
            return -self.time(row.with_cell(column, type(cell)(cell[1:])), column)
        _, exact, unit = self._amount(row, column)
        if unit.pieces:
            raise UnitError(f"{self.table.place(row, column)}: only an operation's own time can be in {unit}")
        return self._remembered(self._times, exact, row, column)

    def work(self, row: Row, column: int) -> float:
        """An operation's time. One that is to be converted or multiplied is `Stated`, and is rounded afterwards."""
        if (known := self._work.get((row.cell(column), column))) is not None:
            return known
        written, exact, unit = self._amount(row, column)
        if written == exact and not unit.pieces:
            return self._remembered(self._work, exact, row, column)
        with self.table.at(row, column):
            on_grid(written)
        stated, self.has_stated = Stated(written), True
        stated.exact, stated.per_piece = exact, bool(unit.pieces)
        return stated

    def _remembered(self, known: dict[tuple[str, int], float], exact: float, row: Row, column: int) -> float:
        """Unless other cells of its row have a say, or it must be counted among the rounded."""
        time = self._on_grid(exact, row, column)
        if time == exact and column not in self.units.beside and self.units.base is None:
            known[row.cell(column), column] = time
        return time

    def _on_grid(self, exact: float, row: Row, column: int) -> float:
        try:
            time = on_grid(exact)
        except InputError as error:
            raise InputError(f"{self.table.place(row, column)}: {error}") from None
        if time != exact and is_rounded(exact, time) and ":" not in row.cell(column):
            self._rounded_count += 1
            self._rounded = self._rounded or [self.table.place(row, column), row.cell(column), text(time)]
        return time

    def report_rounding(self) -> None:
        if self._rounded:
            place, cell, time = self._rounded
            more = f", and {self._rounded_count - 1} more likewise" if self._rounded_count > 1 else ""
            warn(f"{place}: {cell} is finer than the resolution of {RESOLUTION}, and is rounded to {time}{more}")

    def _amount(self, row: Row, column: int) -> tuple[float, float, Unit]:
        """The number as it is written, the time in the table's unit, and the cell's unit."""
        key = row.cell(column), column, self.units.of_cell(row, column)
        if key not in self._amounts:
            self._amounts[key] = _, _, unit = self._parse(row, column, key[2])
            self.table.note_unit(column, str(unit if unit.has_scale else unit._replace(time=self.unit)))
        return self._amounts[key]

    def _parse(self, row: Row, column: int, unit: Unit) -> tuple[float, float, Unit]:
        table, cell = self.table, row.cell(column)
        if parts := clock_parts(cell):
            unit = self._clock_unit(parts, row, column, unit)
            exact = clock_seconds(parts, unit.before_colon or "h") / SECONDS[self.unit or "min"]
            return exact, exact / (unit.pieces or 1), unit
        if not (isinstance(cell, NumberCell) or is_number(cell)) and (split := split_cell(cell)):
            row, unit = row.with_cell(column, split[0]), self._cell_unit(split[1], unit, row, column)
        number = table.number(row, column)
        if unit.before_colon and number:
            self.units.ask(
                column, f"{cell} in row {row.number} is a plain number, and not {unit._replace(pieces=None)}"
            )
        size = self._size(unit, row, column)
        if unit.is_rate:
            return number, size / number if number else math.inf, unit
        return number, number * size / (unit.pieces or 1), unit

    def _clock_unit(self, parts: list[float], row: Row, column: int, unit: Unit) -> Unit:
        """Whether 1:30 is h:mm or mm:ss. Under a title in minutes it is mm:ss, so that 60:00 is an hour."""
        place, cell = self.table.place(row, column), row.cell(column)
        if unit.is_rate or (unit.time in ("s", "ms") and len(parts) == 2):
            raise UnitError(f"{place}: {cell} is no number of {unit}. Give a plain number, or h:mm:ss")
        if unit.before_colon == "min" and len(parts) == 3 and parts[0] and not parts[2]:
            raise UnitError(
                f"{place}: {cell} is hours under a title of mm:ss. A spreadsheet takes 1:30 so: type 0:01:30"
            )
        in_minutes = len(parts) == 2 and (unit.before_colon or unit.time) == "min"
        if in_minutes and not unit.before_colon:
            self._warn_once("mm:ss", f"{place}: under a title in minutes, {cell} is read as minutes and seconds")
        if self.unit is None:
            self._warn_once("minutes", f"{place}: {cell} is read in minutes. For another unit, pass --unit")
        return Unit(pieces=unit.pieces, before_colon="min" if in_minutes else "h")

    def _cell_unit(self, unit: Unit, of_column: Unit, row: Row, column: int) -> Unit:
        place, cell = self.table.place(row, column), row.cell(column)
        if not unit.time:
            raise InputError(f"{place}: {cell[:100]!r} is not a number, nor a time with a unit such as 90 min or 1.5 h")
        if of_column.is_rate and not unit.is_rate:
            raise UnitError(f"{place}: {cell} is a time, among rates in {of_column}. Write it as a rate")
        if self.unit is None:
            if self._has_plain or not self.is_the_shop:
                self._ask_for_unit(place, f"{cell} has a unit, and other times have none")
            self._adopt("min", place)
            self._unit_is_a_cells = True
        return unit if is_for_the_lot(cell) else unit.over(of_column)

    def _size(self, unit: Unit, row: Row, column: int) -> float:
        """Of the cell's unit, in the table's."""
        place = self.table.place(row, column)
        if unit.unknown and (self.unit or not unit.unknown.replace(".", "").isalpha()):
            self.units.ask(column, f"the unit {unit.unknown!r} is not understood")
        if self.unit and unit.time:
            return SECONDS[unit.time] / SECONDS[self.unit]
        if stated := unit.time or unit.unknown:
            self._assume(stated, place)
        elif self.unit is None:
            self._has_plain = True
        elif self._unit_is_a_cells and self.table.number(row, column):
            self._ask_for_unit(place, f"{row.cell(column)} has no unit, and other cells have one")
        return 1

    def _assume(self, unit: str, place: str) -> None:
        """With no unit for the shop, all times are taken to be in the one that some table states."""
        legend = self.table.sheet.legend
        if legend.assumed is None:
            legend.assumed = unit, place
            if unit in SECONDS:
                warn(f"{place}: this is in {unit}, so all times with no unit are taken to be. If not, pass --unit")
        elif legend.assumed[0] != unit:
            self._ask_for_unit(place, f"this is in {unit}, but {legend.assumed[1]} is in {legend.assumed[0]}")

    def _ask_for_unit(self, place: str, cause: str) -> None:
        raise UnitError(f"{place}: {cause}. Give the unit of plain times with --unit")

    def _warn_once(self, kind: str, message: str) -> None:
        if kind not in self._warned:
            self._warned.add(kind)
            warn(message)
