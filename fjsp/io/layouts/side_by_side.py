"""Rows of one number are alternatives only if they are the same work. Otherwise they run side by side."""

from collections.abc import Sequence

from fjsp.io.layouts.grid import Grid
from fjsp.io.layouts.labels import told_apart
from fjsp.io.layouts.steps import Step, name_of
from fjsp.io.tables.sheet import Row
from fjsp.io.tables.titles import IGNORE, MACHINE, OPERATION, names_the_work
from fjsp.io.tables.words import fold
from fjsp.model import limits
from fjsp.model.errors import InputError, warn

Work = tuple[str, ...]


class SideBySide:
    def __init__(self, grid: Grid, is_numbered: bool) -> None:
        self.grid, self._is_numbered = grid, is_numbered
        spare = grid.spare if OPERATION in grid.keys and MACHINE in grid.keys else []
        self.columns = [column for column in spare if names_the_work(grid.table.header.cell(column))]
        self._column: int | None = None  # the first that tells two rows of one number apart
        self._steps: dict[int, list[tuple[Work, Step]]] = {}  # by the first row of their number
        self._last: dict[int, Step] = {}

    def step_of(self, row: Row, first: Step) -> Step:
        """Among those of the number that `first` has. A row that names no work goes on with the one above."""
        machine = fold(row.cell(self.grid.keys[MACHINE]))
        work = tuple(fold(row.cell(column)).replace(machine, "") for column in self.columns)  # "Turn on Lathe 2"
        known = self._steps.setdefault(first.row.number, [(work, first)])
        if not any(work):
            return self._last.get(first.row.number, first)
        at = next((at for at, (other, _) in enumerate(known) if self._difference(work, other) is None), len(known))
        if at == len(known):
            self._note(row, work, known)
            known.append((work, Step(row, {}, [])))
        other, step = known[at]
        known[at] = tuple(theirs or ours for theirs, ours in zip(other, work, strict=True)), step
        self._last[first.row.number] = step
        return step

    def _difference(self, one: Work, other: Work) -> int | None:
        pairs = zip(self.columns, one, other, strict=True)
        return next((column for column, ours, theirs in pairs if ours and theirs and ours != theirs), None)

    def _note(self, row: Row, work: Work, known: Sequence[tuple[Work, Step]]) -> None:
        """Codes that differ may only number the alternatives, and names give no sequence."""
        grid, first = self.grid, known[0][1].row
        with grid.table.at(row):
            limits.within(len(known) + 1, limits.SIDE_BY_SIDE, "operations of one number")
        column = self._difference(work, known[0][0]) or 0
        if column == self._column:
            return
        cause = (
            f"{grid.table.place(row, column)}: {row.cell(column)[:40]!r} has the number of "
            f"{first.cell(column)[:40]!r} in row {first.number}, but is other work"
        )
        remedy = f"If either machine will do for the one operation, pass {grid.flag(IGNORE, column)}"
        if not self._is_numbered or grid.is_numeric(column):
            raise InputError(f"{cause}. Give each a number of its own, and say in `after` what it waits for. {remedy}")
        if self._column is None:
            self._column = column
            warn(f"{cause}. Such rows run side by side, and the next number waits for all of them. {remedy}")

    def spread(self, steps: list[Step]) -> list[Step]:
        """A job's steps, each with those beside it. These are labelled as in "20 (Weld)"."""
        if self._column is None:
            return steps
        found: list[Step] = []
        before: tuple[int, ...] = ()
        groups = [[step for _, step in self._steps[first.row.number]] for first in steps]
        if len(groups) == sum(map(len, groups)):
            return steps
        for place, (first, group) in enumerate(zip(steps, groups, strict=True), 1):
            number = first.label or str(place)
            names = told_apart([name_of(step, self._column) or str(step.row.cell(self._column)) for step in group])
            labels = [f"{number} ({name})" for name in names] if group[1:] else [number]
            found += [step._replace(label=label, after=before) for step, label in zip(group, labels, strict=True)]
            before = tuple(range(len(found) - len(group) + 1, len(found) + 1))
        return found
