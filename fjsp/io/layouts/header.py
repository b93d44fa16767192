"""Where a shop's table begins and ends: its header, a row of units below that, and rows of totals."""

import math
import re
from itertools import takewhile

from fjsp.io.layouts.options import ReadOptions
from fjsp.io.tables.columns import Table
from fjsp.io.tables.sheet import Row, Sheet, column_letter
from fjsp.io.tables.titles import JOB, MACHINE, OPERATION, TIME, title_of
from fjsp.io.tables.units import UNIT_WORDS, parse_unit
from fjsp.io.tables.vocabulary import find_header
from fjsp.io.tables.words import fold, is_blank, is_number
from fjsp.model.errors import InputError, suggestion, warn

_OTHER_UNITS = {"pc", "pcs", "pieces", "ea", "#", "no", "id", "unit", "units", "date", "text", "%", "kg", "件"}
_TOTAL = re.compile(r"(.*\s)?((grand |sub-?)?totals?|sum|合计|总计|小计)\b.*")


def key_roles(row: Row) -> set[str]:
    titles = filter(None, map(title_of, row.cells[:200]))
    return {title.role for title in titles} & {JOB, OPERATION, MACHINE, TIME}


def titled_header(sheet: Sheet) -> Row | None:
    """The row whose titles show it to be a shop's header."""
    likeliest = max(sheet.head, key=lambda row: (len(key_roles(row)), len(row.cells)), default=None)
    return find_header(sheet, (JOB, OPERATION)) or (likeliest if likeliest and len(key_roles(likeliest)) > 1 else None)


def shop_table(sheet: Sheet, options: ReadOptions) -> Table:
    if not sheet.head:
        raise InputError(f"{sheet.place()}: the table is empty")
    named = {fold(title) for _, title in options.columns}
    nearest = max(sheet.head, key=lambda row: (len(named & set(map(fold, row.cells))), _width(row)))
    titles = [title for _, title in options.columns if not re.fullmatch("[A-Z]{1,2}", title)]
    header = nearest if titles else titled_header(sheet) or _above_the_numbers(sheet)
    times = [title for role, title in options.columns if role == TIME]
    if (
        not titles
        and times
        and any(is_number(header.cell(c)) for c in range(_width(header)) if column_letter(c) in times)
    ):
        header = Row(0, [f"column {column_letter(column)}" for column in range(_width(header))])  # it has none
    table = Table(sheet, header, options.timing)
    _join_second_row(table, {fold(title) for role, title in options.columns if role in (JOB, OPERATION)})
    return table


def column_named(table: Table, role: str, title: str) -> int:
    """By its title, or else by its letter."""
    cells = table.header.cells
    found = [column for column, cell in enumerate(cells) if fold(cell) == fold(title)]
    found = found or [column for column in range(len(cells)) if column_letter(column) == title]
    if len(found) == 1:
        return found[0]
    place = table.place(table.header)
    if found:
        letters = " and ".join(map(column_letter, found))
        raise InputError(
            f"{place}: columns {letters} are titled {title!r}. Give a letter: --column {role}={letters[0]}"
        )
    raise InputError(f"{place}: no column is titled {title!r}. {suggestion(title, filter(None, cells))}")


def _above_the_numbers(sheet: Sheet) -> Row:
    """The last full row of words before the data, or else the first full row."""
    width = max(map(_width, sheet.head))
    words = takewhile(lambda row: not any(map(is_number, row.cells)), sheet.head)
    full = [row for row in words if _width(row) >= max(2, width - 1) and not _is_units(row)]
    has_data = any(is_number(cell) for row in sheet.head for cell in row.cells)
    return full[-1] if full and has_data else max(sheet.head, key=_width)


def _width(row: Row) -> int:
    return max(column for column, cell in enumerate(row.cells) if cell) + 1


def _join_second_row(table: Table, named: set[str]) -> None:
    """Papers print "Processing time" across the top, and the machines' names below. A row of units may follow.

    Such a row is empty under the job and the operation, be they `named` by the user or known by their titles.
    """
    titles = [title_of(cell) for cell in table.header.cells]
    keys = [column for column, title in enumerate(titles) if title and title.role in (JOB, OPERATION)][:2]
    keys += [c for c, cell in enumerate(table.header.cells) if named & {fold(cell), column_letter(c).lower()}]
    for below in [row for row in table.sheet.head if row.number > table.header.number][:2]:
        if _is_units(below):
            table.header, table.units = Row(below.number, table.header.cells), below
        elif (
            keys
            and all(below.cell(key) in ("", table.header.cell(key)) for key in keys)
            and below.cells != table.header.cells
        ):
            width = max(len(below.cells), len(table.header.cells))
            table.spanning = _spanning(table.header, below)
            table.header = Row(below.number, [below.cell(c) or table.header.cell(c) for c in range(width)])
        else:
            return


def _spanning(top: Row, below: Row) -> dict[int, str]:
    """The title above each title of the second row. One that spans several may stand above the first alone."""
    title, found = "", {}
    for column, cell in enumerate(below.cells):
        title = top.cell(column) or title
        if cell not in ("", title):
            found[column] = title
    return found


def _unit(cell: str) -> str:
    return fold(cell).strip("()[]").removeprefix("in ").split("/")[0].strip(" .")


def _is_units(row: Row) -> bool:
    """Capitals such as S and H are names."""
    cells = [cell for cell in row.cells if not is_blank(cell)]
    units = {_unit(cell) for cell in cells if not (len(cell) == 1 and cell.isupper())}
    if not cells:  # a rule of dashes
        return not any(cell.isalpha() for cell in row.cells)
    named = any(len(cell) == 1 and cell.isupper() for cell in cells)
    times = {_unit(cell) for cell in cells if (unit := parse_unit(cell.strip("[]"))).time or unit.before_colon}
    return not named and bool(times) and units <= times | _OTHER_UNITS


def refuse_mixed_units(table: Table, columns: list[int]) -> None:
    seen: dict[str, int] = {}
    for column in columns:
        bracket = re.search(r"[(\[]([^()\[\]]*)[)\]]$", table.header.cell(column))
        given = table.units.cell(column) if table.units else bracket[1] if bracket and bracket[1].islower() else ""
        if unit := UNIT_WORDS.get(_unit(given)):
            seen.setdefault(unit, column)
        if len(seen) > 1:
            first, second = seen
            raise InputError(
                f"{table.place(table.header, column)}: times in {second}, but column {column_letter(seen[first])} "
                f"has them in {first}. Convert them to one unit"
            )


def without_totals(table: Table, rows: list[Row], names: list[int], keys: list[int]) -> list[Row]:
    """A row that says "Total" in a column of `names` and has no other key, or a last row with no key that adds up."""

    def says_total(row: Row) -> bool:
        filled = [cell for column in {0, *names, *keys} if not is_blank(cell := row.cell(column))]
        others = [cell for cell in filled if not _TOTAL.fullmatch(fold(cell[:200]))]
        return len(others) < len(filled) and (not others or (row is rows[-1] and _adds_up(rows, names, keys)))

    suspects = [row for row in rows[:-1] if not all(map(row.cell, keys))] + rows[-1:] if len(rows) > 1 else []
    totals = {row.number for row in suspects if says_total(row)}
    keyless = len(rows) > 2 and not any(map(rows[-1].cell, (*names, *keys))) and any(map(is_number, rows[-1].cells))
    if keyless and _adds_up(rows, names, keys):
        totals.add(rows[-1].number)
    if totals:
        warn(f"{table.sheet.place(min(totals))}: taken for totals and left out, with {len(totals)} such row(s) in all")
    return [row for row in rows if row.number not in totals] if totals else rows


def _adds_up(rows: list[Row], names: list[int], keys: list[int]) -> bool:
    def value(cell: str) -> float:
        return float(cell.replace(",", ".")) if is_number(cell) else 0.0

    columns = [c for c, cell in enumerate(rows[-1].cells) if is_number(cell) and c not in (*names, *keys)]
    sums = (sum(value(row.cell(column)) for row in rows[:-1]) for column in columns)
    return all(math.isclose(total, value(rows[-1].cell(c))) for total, c in zip(sums, columns, strict=True))
