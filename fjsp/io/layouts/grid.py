"""A shop's table with its rows in hand, and its columns of job, operation, machine and time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NoReturn

from fjsp.io.layouts.list_cells import MachineCells
from fjsp.io.layouts.options import ReadOptions
from fjsp.io.plant.details import CARRIED, carried_columns, note_dates
from fjsp.io.tables.columns import ERROR_VALUES, Table
from fjsp.io.tables.durations import Durations
from fjsp.io.tables.legend import flag
from fjsp.io.tables.progress_words import (
    ACTUAL_END,
    ACTUAL_START,
    ACTUAL_WORKER,
    END,
    PROGRESS_ROLES,
    REMAINING,
    START,
    STATUS,
    progress_role,
)
from fjsp.io.tables.sheet import FaultyCell, Row, column_letter
from fjsp.io.tables.titles import (
    AFTER,
    FIELD_NAMES,
    JOB,
    MACHINE,
    NAME,
    NEEDS,
    OPERATION,
    SETUP,
    TIME,
    UNIT,
    WAIT,
    Title,
    describes_an_operation,
    field_of,
    link_of,
    may_describe_a_job,
    title_of,
)
from fjsp.io.tables.units import has_unit
from fjsp.io.tables.words import fold, is_blank
from fjsp.model.errors import InputError, warn
from fjsp.model.jobs import WORKER

_NUMERIC = re.compile(r"[-+.,]?\d[\d.,:'’ eE+-]*")


@dataclass
class Grid:
    table: Table
    options: ReadOptions
    rows: list[Row] = field(default_factory=list)
    keys: dict[str, int] = field(default_factory=dict)  # by role
    given: dict[int, str] = field(default_factory=dict)  # the roles that the user gave, by column
    labels: list[tuple[str, str]] | None = None  # each row's job and operation, where one cell holds both
    fields: dict[str, int] = field(default_factory=dict)  # the columns of terms, set-ups, families and waits, by name
    links: dict[str, int] = field(default_factory=dict)  # the columns `after` and `needs`
    time_columns: list[int] = field(default_factory=list)
    name_column: int | None = None  # of the operations' descriptions
    worker_column: int | None = None
    left_out: dict[int, str] = field(default_factory=dict)  # columns in doubt, each with the cause and the remedy
    progress: dict[str, list[int]] = field(default_factory=dict)  # the columns that report it, by role
    details: dict[int, str] = field(default_factory=dict)  # the orders' other columns, with their keys

    @cached_property
    def durations(self) -> Durations:
        return Durations(self.table)

    @cached_property
    def titles(self) -> list[Title | None]:
        return [title_of(cell) for cell in self.table.header.cells]

    def cells(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.rows]

    def filled_down(self, column: int) -> list[str]:
        """A name may stand on its first row only."""
        above = ""
        return [above := fold(cell) or above for cell in self.cells(column)]

    def is_numeric(self, column: int) -> bool:
        """Mostly, so that a slip is reported as one, and does not change the layout."""
        filled = [cell for cell in set(self.cells(column)) if not is_blank(cell)]
        return 2 * sum(map(_is_numeric, filled)) >= len(filled)

    def has_blanks(self, column: int) -> bool:
        return any(map(is_blank, set(self.cells(column))))

    @cached_property
    def jobs(self) -> list[str]:
        return [job for job, _ in self.labels] if self.labels else self.filled_down(self.keys[JOB])

    @cached_property
    def machine_cells(self) -> MachineCells:
        return MachineCells(zip(self.cells(self.keys[MACHINE]), self.cells(self.keys[TIME]), strict=True))

    @property
    def has_jobs(self) -> bool:
        return JOB in self.keys or bool(self.labels)

    @property
    def has_further_columns(self) -> bool:
        return bool(self.fields or self.links or self.progress) or self.name_column is not None

    @property
    def is_running(self) -> bool:
        """Then finished operations and jobs may have left the tables."""
        return bool(self.progress) or self.options.is_live or self.options.is_running

    @property
    def has_a_status(self) -> bool:
        return STATUS in (*self.given.values(), *map(progress_role, self.table.header.cells))

    @property
    def spare(self) -> list[int]:
        """The titled columns that have no role."""
        taken = {*self.keys.values(), *self.given, *self.left_out, self.worker_column}
        return [column for column, title in enumerate(self.table.header.cells) if title and column not in taken]

    @property
    def one_row_a_job(self) -> bool:
        return self.has_jobs and OPERATION not in self.keys and len(set(self.jobs)) == len(self.rows)

    def title(self, column: int) -> str:
        """As --column takes it."""
        title, titles = self.table.header.cell(column), list(map(fold, self.table.header.cells))
        return title if title and self.table.header.number and titles.count(fold(title)) == 1 else column_letter(column)

    def flag(self, role: str, column: int) -> str:
        return flag(role, self.title(column))

    def ask(self, column: int | None, question: str) -> NoReturn:
        raise InputError(f"{self.table.place(self.table.header, column)}: {question}")

    def use(self, times: Sequence[int]) -> None:
        """These columns of times, the keys and the fields are read. Warn of the others, and refuse faulty cells."""
        self.table.labels = [column for role, column in self.keys.items() if role != TIME]
        for column in (c for c, role in self.given.items() if role == WORKER and MACHINE not in self.keys):
            self.ask(column, "only a table with a column of machines can have one of workers. Or use a table 'staff'")
        workers = {} if self.worker_column is None else {self.worker_column: WORKER}
        self.table.labels += workers
        for column in self.table.labels if self.table.sheet.delimiter else ():
            if errors := set(self.cells(column)) & ERROR_VALUES:
                row = next(row for row in self.rows if row.cell(column) in errors)
                raise InputError(f"{self.table.place(row, column)}: it holds the error {row.cell(column)}")
        titled = [(field_of(self.table.header.cell(c)), c) for c in self.spare if c not in times]
        given = [(role, column) for column, role in self.given.items()]
        self.fields = {name: c for name, c in reversed([*given, *titled]) if name and name in (*FIELD_NAMES, WAIT)}
        self.links = self._links([c for c in self.spare if c not in times])
        kinds = dict.fromkeys(times, TIME) | {c: name for name, c in self.fields.items() if name in (SETUP, WAIT)}
        self.progress = self._progress([c for c in self.spare if c not in (*times, *self.fields.values())])
        reported = {column: role for role, columns in self.progress.items() for column in columns}
        kinds |= dict.fromkeys(self.progress.get(REMAINING, ()), REMAINING)
        taken = {*times, *self.fields.values(), *self.links.values(), *reported}
        spare: dict[int, str | None] = {column: None for column in self.spare if column not in taken}
        beside = self.durations.units.bind(self.rows, kinds, spare | {c: r for c, r in self.given.items() if r == UNIT})
        roles = dict.fromkeys(times, MACHINE) | {c: r for r, c in (*self.keys.items(), *self.fields.items())} | beside
        self.name_column = self._names([column for column in spare if column not in beside])
        roles |= {column: role for role, column in self.links.items()}
        roles |= workers | reported | ({} if self.name_column is None else {self.name_column: NAME})
        of_jobs = (c for c in spare if self.options.is_the_shop and c not in roles and self.is_of_the_job(c))
        self.details = carried_columns(self.table, self.rows, of_jobs)
        roles |= dict.fromkeys(self.details, CARRIED)
        read = [*self.keys.values(), *workers, *times, *beside]
        self.table.check_use(self.rows, read, quiet={*self.given, *roles, *self.left_out}, roles=roles)
        for column, cause in self.left_out.items():
            title = f"{column_letter(column)} ({self.table.header.cell(column)[:40]})"
            warn(f"{self.table.sheet.place()}: column {title} is not used, as {cause}")
        note_dates(self.table, self.rows, self.details)
        self.time_columns = list(times)
        self.durations.adopt_unit(self.rows, times)

    def _links(self, spare: Sequence[int]) -> dict[str, int]:
        found = {role: column for column, role in self.given.items() if role in (AFTER, NEEDS)}
        titled = [(role, c) for c in spare if (role := link_of(self.table.header.cell(c))) and role not in found]
        for role, column in titled:
            if found.setdefault(role, column) != column:
                flags = f"{self.flag(role, found[role])} or {self.flag(role, column)}"
                self.ask(column, f"more than one column could be `{role}`. Say which: {flags}")
        return found

    def _progress(self, spare: Sequence[int]) -> dict[str, list[int]]:
        """A start or an end that is not titled as actual counts only beside a status. A flow's row is a whole job."""
        found: dict[str, list[int]] = {}
        named = {column: role for column, role in self.given.items() if role in PROGRESS_ROLES}
        titled = {c: role for c in spare if (role := progress_role(self.table.header.cell(c))) not in named.values()}
        for column, role in (named | titled).items():
            if role and self.options.is_the_shop and self.options.layout != "flow":
                found.setdefault(role, []).append(column)
        for plain, actual in ((START, ACTUAL_START), (END, ACTUAL_END)):
            if actual in found or STATUS not in found:
                found.pop(plain, None)
        return {} if found.keys() == {ACTUAL_WORKER} and ACTUAL_WORKER not in named.values() else found

    def _names(self, spare: Sequence[int]) -> int | None:
        """The column that says what each operation does. A "Description" that is one to a job is the order's."""
        cells = self.table.header.cells
        columns = [c for c in spare if describes_an_operation(cells[c]) and not self.is_numeric(c)]
        columns = [c for c in columns if not (may_describe_a_job(cells[c]) and self.is_of_the_job(c))]
        named = [column for column, role in self.given.items() if role == NAME]
        return next(iter(named or sorted(columns, key=lambda column: may_describe_a_job(cells[column]))), None)

    def is_of_the_job(self, column: int) -> bool:
        """Whether each job's later rows only repeat its first, or are blank."""
        first: dict[str, str] = {}
        cells = zip(self.jobs, self.cells(column), strict=True)
        return all(fold(cell) in (first.setdefault(job, fold(cell)), "") for job, cell in cells)


def _is_numeric(cell: str) -> bool:
    return isinstance(cell, FaultyCell) or bool(_NUMERIC.fullmatch(cell[:100])) or has_unit(cell)


def determines(first: Sequence[object], second: Sequence[object]) -> bool:
    """Whether equal values of the first always stand beside equal values of the second."""
    return len(set(first)) == len(set(zip(first, second, strict=True)))
