"""The columns that give a job's terms, in the shop, in an order, or in the `jobs` table."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from fjsp.io.tables.columns import Table
from fjsp.io.tables.dates import Timing
from fjsp.io.tables.moments import Moments
from fjsp.io.tables.plant_words import DUE, FAMILY, RELEASE, SETUP, WORDS, jobs_header
from fjsp.io.tables.sheet import FaultyCell, Row, Sheet
from fjsp.io.tables.words import Names, fold, is_blank
from fjsp.model import limits
from fjsp.model.errors import InputError, suggestion, warn
from fjsp.model.jobs import Job, Jobs, Operation, Terms
from fjsp.model.names import check_name
from fjsp.model.prose import first_few


def column_values(table: Table, field: str, column: int, rows: Sequence[Row], strict: bool) -> dict[int, Any]:
    """By row number, where the cell is filled. Unless `strict`, a column that cannot be read is left out.

    Such a column may mean something else, and a file that holds one must go on working.
    """
    moments, values = Moments(table), {}
    try:
        for row in rows:
            cell = row.cell(column)
            if cell not in ("", "-") and (field == FAMILY or not is_blank(cell)):
                values[row.number] = _value(moments, field, row, column)
    except InputError as error:
        return left_out(error, strict)
    return values


def left_out(error: InputError, strict: bool) -> dict[Any, Any]:
    if strict:
        raise error
    warn(f"{error}. The column is not used")
    return {}


def _value(moments: Moments, field: str, row: Row, column: int) -> Any:
    table, cell = moments.table, row.cell(column)
    if field in (RELEASE, DUE):
        time = moments.time(row, column, end_of_day=field == DUE)
        return time if field == DUE else max(0.0, time)
    if field == SETUP:
        return table.time(row, column)
    value: Any = str(cell) if field == FAMILY else table.number(row, column)
    with table.at(row, column):
        if isinstance(cell, FaultyCell):
            raise InputError(f"it holds {cell}")
        check_name(value, field) if field == FAMILY else Job((), **{field: value})
    return value


class JobTable:
    """The `jobs` table. It overrules the shop's own columns, and may name jobs that are ordered later."""

    def __init__(self, sheet: Sheet, timing: Timing) -> None:
        header = jobs_header(sheet)
        if header is None:
            raise InputError(f"{sheet.place()}: the header needs the column job, and one of {', '.join(Terms._fields)}")
        self.table = table = Table(sheet, header, timing, WORDS["jobs"])
        self.column = _job_column(table)
        fields = {name: table.column(name) for name in Terms._fields if name in table.meanings}
        table.labels = [self.column]
        rows = table.rows([self.column, *fields.values()], limits.JOBS, "jobs")
        strict = sheet.name is None or timing.clock.start is not None
        values = {
            name: column_values(table, name, c, rows, strict and not _lacks_clock(table, rows, c))
            for name, c in fields.items()
        }
        self.rows: dict[str, Row] = {}
        for row in rows:
            with table.at(row, self.column):
                check_name(name := row.cell(self.column), "job")
                if self.rows.setdefault(fold(name), row) is not row:
                    raise InputError(f"{name} has its terms already, in row {self.rows[fold(name)].number}")
        self.terms = {job: {n: v[r.number] for n, v in values.items() if r.number in v} for job, r in self.rows.items()}
        table.report_rounding()

    @property
    def quantities(self) -> dict[str, float]:
        return {job: terms["quantity"] for job, terms in self.terms.items() if "quantity" in terms}

    def applied_to(self, jobs: Mapping[str, Job], quiet: bool = False) -> dict[str, Job]:
        given = {name: self.terms.get(fold(name), {}) for name in jobs}
        differ = [n for n, job in jobs.items() if any(given[n].get(k, v) != v for k, v in job.terms.given.items())]
        if differ and not quiet:
            warn(f"{self.table.sheet.place()}: overrules the terms that stand beside {first_few(differ, 5)}")
        return {name: Job(job, **job.terms._asdict() | given[name]) for name, job in jobs.items()}

    def report_unknown(self, known: Iterable[str]) -> None:
        """A sheet may list more than the shop's jobs. A file that was named for them may not."""
        names = Names("job", known := list(known))
        unknown = [row for row in self.rows.values() if not names.get(row.cell(self.column))]
        if unknown:
            name, more = unknown[0].cell(self.column), f", and {len(unknown) - 1} more" * (len(unknown) > 1)
            words = f"{self.table.place(unknown[0], self.column)}: unknown job {name[:60]!r}{more}"
            if self.table.sheet.name is None:
                raise InputError(f"{words}. {suggestion(name, known)}")
            warn(f"{words}, whose terms are not used. {suggestion(name, known)}")


def _job_column(table: Table) -> int:
    """Beside an order's number, a part is not the job."""
    titles = [fold(cell) for cell, name in zip(table.header.cells, table.meanings, strict=True) if name == "job"]
    if "order" in table.meanings and set(titles) <= {"part", "workpiece"}:
        return table.column("order")
    named = [column for column, cell in enumerate(table.header.cells) if fold(cell) == "job"]
    return named[0] if named else table.meanings.index("job")


def _lacks_clock(table: Table, rows: Sequence[Row], column: int) -> bool:
    """Dates with no start are left out with a warning, wherever they stand."""
    if table.timing.clock.start or table.meanings[column] not in (RELEASE, DUE):
        return False
    try:
        moments = Moments(table)
        return any(moments.written(row, column) for row in rows)
    except InputError:
        return True


def spelled_alike(jobs: Jobs, families: Names) -> dict[str, Job]:
    """Each family in its first spelling."""

    def spelled(family: str | None) -> str | None:
        return family and families.add(family)

    return {
        name: Job(
            (Operation(op, op.setup, spelled(op.family)) if op.family else op for op in job),
            **job.terms._replace(family=spelled(job.family))._asdict(),
        )
        for name, job in zip(jobs, map(Job.of, jobs.values()), strict=True)
    }
