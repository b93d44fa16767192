"""Gathers a table's rows into jobs and operations, for the wide and the long layout."""

from collections.abc import Sequence

from fjsp.io.layouts.labels import in_order, parse_label
from fjsp.io.tables.columns import Table
from fjsp.io.tables.sheet import Row
from fjsp.io.tables.words import Names
from fjsp.model import limits
from fjsp.model.errors import InputError, located
from fjsp.model.shop import Shop, check_name


class JobRows:
    """Collects operations. A row without a job's name belongs to the job above."""

    def __init__(self, table: Table) -> None:
        self.table, self.columns = table, (table.column("job"), table.column("operation"))
        self.operations: dict[str, dict[str, tuple[Row, dict[str, float]]]] = {}
        self._names, self._job, self._label, self._count = Names("job"), "", "", 0
        self._last: tuple[tuple[str, str], Row, dict[str, float]] | None = None

    def add(self, row: Row, repeats: bool) -> dict[str, float]:
        """The times of the row's operation. With `repeats`, several rows may give them."""
        job_column, label_column = self.columns
        name, label = cells = row.cell(job_column), row.cell(label_column)
        if repeats and self._last and cells in (self._last[0], ("", "")):
            return self._last[2]
        with self.table.at(row, job_column):
            self._job = self._names.add(name) if name else self._job
            if not self._job:
                raise InputError("the job's name is missing")
            check_name(self._job, "job")
        with self.table.at(row, label_column):
            operations, label = self.operations.setdefault(self._job, {}), parse_label(label)
            if label in operations and not (repeats and (name or label == self._label)):
                raise InputError(f"{self._job} has this operation already, in row {operations[label][0].number}")
            self._count += label not in operations
            limits.within(self._count, limits.OPERATIONS, "operations")
        self._label, self._last = label, (cells, *operations.setdefault(label, (Row(row.number, []), {})))
        return self._last[2]

    def shop(self, machines: Sequence[str]) -> Shop:
        table, jobs = self.table, {}
        for job, operations in self.operations.items():
            for row, times in operations.values():
                if not times:
                    raise InputError(f"{table.place(row)}: no machine can run this operation of {job}")
            places = {label: table.place(row, self.columns[1]) for label, (row, _) in operations.items()}
            jobs[job] = [operations[label][1] for label in in_order(job, places)]
        with located(table.sheet.place()):
            shop = Shop(jobs, machines)
        table.report_rounding()
        return shop
