"""Values that say "this machine cannot run it"."""

import re
from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import dataclass

from fjsp.io.tables.columns import Table
from fjsp.io.tables.durations import Durations
from fjsp.io.tables.sheet import Row
from fjsp.io.tables.units import has_unit
from fjsp.io.tables.words import fold, is_blank
from fjsp.model.errors import InputError
from fjsp.model.time import text

CannotRunValues = Sequence[float | str] | float | str | None
REAL = "none"  # as a value of `cannot_run`: every number is a real time
_PLACEHOLDER = re.compile(r"99+|1000+")
_PLACEHOLDER_RATIO = 5  # how far above all other times such a number must be to look like a placeholder


@dataclass(frozen=True)
class CannotRun:
    """What else, beside a blank or a dash, says that a machine cannot run an operation."""

    values: frozenset[float | str] = frozenset()

    @classmethod
    def of(cls, given: CannotRunValues) -> "CannotRun":
        values: set[float | str] = set()
        for value in [given] if isinstance(given, str | int | float) else given or ():
            try:
                values.add(float(value))
            except ValueError:
                values.add(fold(str(value)))
        return cls(frozenset(values))

    @property
    def has_numbers(self) -> bool:
        return any(isinstance(value, float) for value in self.values)

    def time(self, durations: Durations, row: Row, column: int) -> float | None:
        cell = row.cell(column)
        if not cell or is_blank(cell) or fold(cell) in self.values:
            return None
        is_plain = self.values and ":" not in cell and not has_unit(cell)
        return None if is_plain and durations.table.number(row, column) in self.values else durations.work(row, column)


class Placeholders:
    """Watches a table's times for a 0, or for a number like 9999 that dwarfs the others."""

    def __init__(self, table: Table, cannot_run: CannotRun) -> None:
        self.table, self.cannot_run = table, cannot_run
        self.counts: Counter[float] = Counter()
        self.first_seen: dict[float, tuple[Row, int]] = {}

    def refuse(self, real: Container[float] = ()) -> None:
        """`real` are times that cannot be placeholders, as some operation has no other."""
        round_ones = [time for time in self.counts if _PLACEHOLDER.fullmatch(text(time))]
        most = max((time for time in self.counts if time not in round_ones), default=None)
        suspects = [0.0] * (0 in self.counts) + [
            time for time in round_ones if most and time >= _PLACEHOLDER_RATIO * most
        ]
        for suspect in suspects if REAL not in self.cannot_run.values else ():
            if suspect not in real:
                raise InputError(
                    f"{self.table.place(*self.first_seen[suspect])}: {text(suspect)} stands in {self.counts[suspect]} "
                    "cell(s) and looks like a placeholder for 'this machine cannot run it'. If it is, pass "
                    f"--cannot-run {text(suspect)}. If the numbers are real times, pass --cannot-run {REAL}"
                )
