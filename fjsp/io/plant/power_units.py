"""The unit of a power table, as its titles, its cells or a column of units state it."""

import re
from collections.abc import Sequence

from fjsp.io.tables.columns import Table
from fjsp.io.tables.sheet import Row
from fjsp.io.tables.titles import unit_title_stem
from fjsp.io.tables.words import HEADERS, bare, fold, is_blank, meaning
from fjsp.model.errors import InputError

Cell = tuple[Row, int]
PROCESSING, IDLE = "processing_power", "idle_power"
_WATTS = {"W": 1, "kW": 1_000}
_UNIT = r"(k|kilo|千)? ?(?:w|watts?|瓦)"
_IN_A_TITLE, _IN_A_CELL = re.compile(rf"[(\[/ _]{_UNIT} ?[)\]]?$"), re.compile(rf"(.*[0-9]) ?{_UNIT}")


def _unit(prefix: str | None) -> str:
    return "kW" if prefix else "W"


def unit_columns(table: Table) -> list[int]:
    """Those titled as units that hold nothing but W and kW."""
    titled = [
        c for c, cell in enumerate(table.header.cells) if unit_title_stem(cell) == "" or bare(cell) == "powerunit"
    ]
    rows = [row for row in table.sheet.rows() if row.number > table.header.number] if titled else []
    cells = {column: {fold(row.cell(column)) for row in rows} - {""} for column in titled}
    return [column for column in titled if cells[column] and all(re.fullmatch(_UNIT, c) for c in cells[column])][:1]


class Powers:
    """All are converted to one `unit`: that of the processing power's title, or else the first that is stated."""

    def __init__(self, table: Table, cells: Sequence[Cell]) -> None:
        self.table, self._beside = table, next(iter(unit_columns(table)), None)
        titles = (cell for row in table.sheet.head for cell in row.cells)
        units = {meaning(t, HEADERS): _unit(found[1]) for t in titles if (found := _IN_A_TITLE.search(fold(t)))}
        self._titled = {PROCESSING: units.get(PROCESSING) or units.get(IDLE)}
        self._titled[IDLE] = units.get(IDLE) or units.get(PROCESSING)
        stated = (self._split(*cell)[1] for cell in cells if not is_blank(cell[0].cell(cell[1])))
        self.unit = self._titled[PROCESSING] or next(filter(None, stated), None)

    def _split(self, row: Row, column: int) -> tuple[Row, str | None]:
        """The row with the bare number, and the unit that stands beside that."""
        if found := _IN_A_CELL.fullmatch(fold(row.cell(column)[:100])):
            return row.with_cell(column, found[1]), _unit(found[2])
        beside = re.fullmatch(_UNIT, fold(row.cell(self._beside)))
        return row, _unit(beside[1]) if beside else None

    def value(self, kind: str, row: Row, column: int) -> float:
        bare_row, unit = self._split(row, column)
        number, unit = self.table.number(bare_row, column), unit or self._titled[kind]
        if unit == self.unit or not number:
            return number
        if unit is None or self.unit is None:
            cause = f"{row.cell(column)} has no unit, and other powers have one"
            raise InputError(f"{self.table.place(row, column)}: {cause}. Write (kW) or (W) in the title")
        return round(number * _WATTS[unit] / _WATTS[self.unit], 12)
