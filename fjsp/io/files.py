"""Writing files so that a kill or a full disk leaves the earlier ones whole, and text stays text."""

import csv
import os
import re
import shutil
import tempfile
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from fjsp.model.errors import InputError

_STAGE = ".staging-"
_ABANDONED_SECONDS = 7 * 24 * 3600
_FORMULA = re.compile(r"'*[=+\-@]")


def check_folder(folder: Path) -> None:
    """Refuse, before any long work, a place that cannot take output."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"{folder}: cannot be the output folder, as {existing} is a file")
    if not os.access(existing, os.W_OK):
        raise InputError(f"{folder}: cannot be written to")


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """A scratch folder whose files replace those in `folder`, each atomically, once all are safely on disk."""
    check_folder(folder)
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.glob(f"{_STAGE}*"):  # left by a killed run
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(old)
    with tempfile.TemporaryDirectory(prefix=_STAGE, dir=folder) as name:
        yield (stage := Path(name))
        moves = {path: folder / path.relative_to(stage) for path in sorted(stage.rglob("*")) if path.is_file()}
        for path, target in moves.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            with path.open("r+b") as file:
                os.fsync(file.fileno())
        for path, target in moves.items():
            path.replace(target)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path that then replaces `path`."""
    with staged(path.parent) as stage:
        yield stage / path.name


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


def write_xlsx(path: Path, sheets: Mapping[str, Sequence[Sequence[object]]]) -> None:
    """Each sheet's first row is its header."""
    from openpyxl import Workbook  # slow to import
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, bold = Workbook(write_only=True), Font(bold=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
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
            sheet.append(cells)
    book.save(path)
