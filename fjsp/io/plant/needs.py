"""Cells that list what must come first, and the column `needs` in the shop, in an order or in the `jobs` table."""

import difflib
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import islice

from fjsp.io.tables.columns import Table, refuse_faulty
from fjsp.io.tables.sheet import Row
from fjsp.io.tables.words import Names, fold, is_blank
from fjsp.model import limits
from fjsp.model.errors import InputError, suggestion
from fjsp.model.jobs import Job
from fjsp.model.names import check_name

OtherJobs = Callable[[], Iterable[str]]  # those that events order, or that a plan has. Finding them opens files
_SAMPLE = 30  # names that a column is judged by
_SEPARATORS = ("[;；]", "[,，、|]")
_LOOSE = re.compile(r"\s+and\s+|\s*[+&/]\s*|\s+")  # these also stand within names


def listed(cell: str, is_known: Callable[[str], object], separators: Sequence[str] = _SEPARATORS) -> list[str]:
    """The names in a cell. A known name stays whole, whatever signs it has."""
    if is_known(cell):
        return [cell]
    if not separators:
        words = list(filter(None, _LOOSE.split(cell)))
        return words if words and all(map(is_known, words)) else [cell]
    if cell.startswith("[") and cell.endswith("]"):  # as JSON has it
        cell = cell[1:-1]
    parts = filter(None, map(str.strip, re.split(separators[0], cell)))
    return [name for part in parts for name in listed(part, is_known, separators[1:])]


def mostly(fits: Iterable[bool]) -> bool:
    """Whether a column means what its title says. If so, a cell that does not fit is a slip."""
    verdicts = list(fits)
    return 2 * sum(verdicts) >= len(verdicts)


class Needs:
    """The jobs that each row names, in their own spelling where they are known."""

    def __init__(
        self, table: Table, column: int, rows: Iterable[tuple[str, Row]], jobs: Iterable[str], others: OtherJobs
    ) -> None:
        """Each row comes with its own job."""
        self.table, self.column, self._jobs, self._others = table, column, Names("job", jobs), others
        self._rows = [(job, row) for job, row in rows if self._is_filled(row.cell(column))]
        self.by_row: dict[int, list[str]] = {}
        count = 0
        for _, row in self._rows:
            cell = row.cell(column)
            names = listed(cell, self._jobs.get)
            names = names if all(map(self._jobs.get, names)) else listed(cell, self._known)
            with table.at(row, column):
                limits.within(count := count + len(names), limits.LINKS, "links")
            self.by_row[row.number] = [self._known(name) or str(name) for name in names]

    def _is_filled(self, cell: str) -> bool:
        return bool(self._jobs.get(cell)) or not (is_blank(cell) or fold(cell) == "none")

    @cached_property
    def _all(self) -> Names:
        return Names("job", [*self._jobs, *self._others()])

    def _known(self, name: str) -> str | None:
        return self._jobs.get(name) or self._all.get(name)

    def fits(self) -> bool:
        """Whether the cells name other jobs, or look as if they did. Else they may be tools, skills or notes."""
        named = {name: fold(name) != fold(job) for job, row in self._rows for name in self.by_row[row.number]}
        sample = islice(named.items(), _SAMPLE)
        return mostly(is_other and bool(self._known(name) or self._resembles(name)) for name, is_other in sample)

    def _resembles(self, name: str) -> bool:
        folded = [fold(job) for job in self._all]
        shapes = {re.sub("[0-9]", "0", job) for job in folded}
        word = fold(name[: limits.NAME_LENGTH])
        return re.sub("[0-9]", "0", word) in shapes or bool(difflib.get_close_matches(word, folded, 1, cutoff=0.75))

    def fault(self, cause: str) -> InputError:
        return InputError(f"{self.table.place(self.table.header, self.column)}: {cause}")

    def check(self, is_running: bool) -> None:
        """In a running shop, a job that is needed may be finished and gone."""
        refuse_faulty(self.table.sheet, [row for _, row in self._rows], [self.column], self.table.header)
        for job, row in self._rows:
            with self.table.at(row, self.column):
                for name in self.by_row[row.number]:
                    check_name(name, "job")
                    if fold(name) == fold(job):
                        raise InputError(f"{job} cannot need itself")
                    if not (is_running or self._known(name)):
                        raise InputError(f"unknown job {name[:60]!r}. {suggestion(name, self._all)}")


def check_link_count(jobs: Mapping[str, Job]) -> None:
    """An operation waits for each last operation of a job that it needs."""
    within = sum(len(op.after or ()) for job in jobs.values() for op in job)
    parts = (part for job in jobs.values() for op in job for part in op.needs)
    limits.within(within + sum(len(jobs[part].lasts) if part in jobs else 1 for part in parts), limits.LINKS, "links")
