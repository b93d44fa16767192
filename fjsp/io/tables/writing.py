"""Cells to CSV and xlsx, so that users' text stays text."""

import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from pathlib import Path

_FORMULA = re.compile(r"'*[=+\-@]")
_MOST_BREAKS = 1_023  # that Excel takes


def guard(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def unguard(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def write_csv(path: Path, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([_plain(guard(cell)) for cell in row] for row in rows)


def _plain(cell: object) -> object:
    return f"{cell:.15g}" if isinstance(cell, float) else cell


def write_xlsx(path: Path, sheets: Mapping[str, Sequence[Sequence[object]]], paged: str = "") -> None:
    """Each sheet's first row is its header. The sheet `paged` prints a new page where its first column changes."""
    from openpyxl import Workbook  # slow to import
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.pagebreak import Break

    book, bold = Workbook(write_only=True), Font(bold=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        if name == paged:
            sheet.print_title_rows = "1:1"
            sheet.row_breaks.brk = [Break(n) for n in range(2, len(rows)) if rows[n][0] != rows[n - 1][0]][
                :_MOST_BREAKS
            ]
        for column in range(len(rows[0])):
            widest = max(len(str(row[column]).encode("gb18030")) for row in rows[:500] if column < len(row))
            sheet.column_dimensions[get_column_letter(column + 1)].width = min(120, max(8, widest + 2))
        for number, row in enumerate(rows):
            cells = list(row)
            for column, value in enumerate(row):
                if isinstance(value, str) and (number == 0 or value.startswith(("=", "#"))):
                    cells[column] = cell = WriteOnlyCell(sheet, value)
                    cell.data_type = "s"  # never a formula or an error code
                    if number == 0:
                        cell.font = bold
                elif isinstance(value, datetime):
                    cells[column] = cell = WriteOnlyCell(sheet, value)
                    cell.number_format = "yyyy-mm-dd hh:mm" + ":ss" * bool(value.second)
            sheet.append(cells)
    book.save(path)
