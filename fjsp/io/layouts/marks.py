"""Marks that say "this machine cannot run it"."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from fjsp.io.tables.columns import Table
from fjsp.io.tables.sheet import Row
from fjsp.io.tables.words import fold, is_blank
from fjsp.model.time import text

REAL = "none"  # as a value of `cannot_run`: every number is a real time
_PLACEHOLDER = re.compile(r"99+|1000+")
_PLACEHOLDER_RATIO = 5  # how far above all other times such a number must be to look like a placeholder


@dataclass(frozen=True)
class CannotRun:
    """What else, beside a blank or a dash, says that a machine cannot run an operation."""

    values: frozenset[float | str] = frozenset()

    @classmethod
    def of(cls, given: Sequence[float | str] | float | str | None) -> "CannotRun":
        values: set[float | str] = set()
        for value in [given] if isinstance(given, str | int | float) else given or ():
            try:
                values.add(float(value))
            except ValueError:
                values.add(fold(str(value)))
        return cls(frozenset(values))

    def time(self, table: Table, row: Row, column: int) -> float | None:
        cell = row.cell(column)
        if not cell or is_blank(cell) or fold(cell) in self.values:
            return None
        return None if self.values and table.number(row, column) in self.values else table.time(row, column)


def placeholder(counts: Counter[float]) -> float | None:
    """A 0, or a number like 9999 that dwarfs the other times."""
    if 0 in counts:
        return 0
    round_ones = [time for time in counts if _PLACEHOLDER.fullmatch(text(time))]
    others = max((time for time in counts if time not in round_ones), default=None)
    return next((time for time in round_ones if others and time >= _PLACEHOLDER_RATIO * others), None)
