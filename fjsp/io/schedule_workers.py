"""The column of workers in a schedule's table."""

from collections.abc import Iterable, Sequence

from fjsp.io.plant.worker_cells import names_nobody
from fjsp.io.tables.columns import Table
from fjsp.io.tables.sheet import Row
from fjsp.io.tables.words import Names
from fjsp.io.tables.worker_words import surest
from fjsp.io.tables.writing import unguard
from fjsp.model.errors import nearest, warn
from fjsp.model.jobs import WORKER
from fjsp.model.names import check_name
from fjsp.model.prose import first_few


class PlanWorkers:
    """Where neither the shop nor an order has workers, such a column is a planner's own note."""

    def __init__(self, table: Table, workers: Iterable[str]) -> None:
        self.table, self.names = table, Names(WORKER, workers)
        self.column = surest(table.header.cells, table.columns(WORKER))

    def cell(self, row: Row) -> str:
        cell = row.cell(self.column)
        name = unguard(cell) if self.table.sheet.delimiter else cell
        return self.names.get(name) or ("" if names_nobody(name) else name)

    def of(self, row: Row) -> str:
        if not (self.names and (name := self.cell(row))):
            return ""
        with self.table.at(row, self.column):
            return self.names.find(name)

    def learn_gone(self, rows: Sequence[Row], open_rows: Sequence[Row]) -> None:
        """Those of an outdated plan who have left. In work that is to come, such a name may also be a slip."""
        if not self.names:
            return
        if gone := {name: row for row in open_rows if (name := self.cell(row)) and name not in self.names}:
            name, row = next(iter(gone.items()))
            cause = f"the shop has no worker {first_few(list(gone), 5)}, so others must take that work"
            warn(f"{self.table.place(row, self.column)}: {cause}.{nearest(name, self.names)}".removesuffix("."))
        for row in (row for row in rows if (name := self.cell(row)) and name not in self.names):
            with self.table.at(row, self.column):
                check_name(self.cell(row), WORKER)
            self.names.add(self.cell(row))
