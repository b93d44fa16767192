"""Cells to CSV, so that users' text stays text."""

import csv
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path

_FORMULA = re.compile(r"'*[=+\-@]")


def guard(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def unguard(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def write_csv(path: Path, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        plain = lru_cache(2**17, typed=True)(_plain)  # a large table has few distinct cells
        csv.writer(file, lineterminator="\n").writerows(map(plain, row) for row in rows)


def _plain(cell: object) -> object:
    return f"{cell:.15g}" if isinstance(cell, float) else guard(cell)
