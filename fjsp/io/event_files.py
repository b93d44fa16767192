"""The events table."""

from pathlib import Path

from fjsp.io.layouts.choice import parse_shop
from fjsp.io.layouts.marks import CannotRun
from fjsp.io.shop_files import Marks, jobs_in
from fjsp.io.tables.columns import Table
from fjsp.io.tables.kinds import COLUMNS, require_sheet
from fjsp.io.tables.sheet import Row
from fjsp.io.tables.source import Source, open_source, sheet_named
from fjsp.io.tables.words import EVENTS, Names, is_blank, meaning
from fjsp.model import limits
from fjsp.model.errors import InputError, located, suggestion
from fjsp.model.events import Breakdown, Cancel, Event, Hold, Order
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Jobs, Shop
from fjsp.model.time import NEVER


def read_events(
    path: str | Path, shop: Shop, plan: Schedule | None = None, *, cannot_run: Marks = None, encoding: str | None = None
) -> list[Event]:
    """The events in order of time. `plan` makes the jobs of earlier orders known.

    An order's target is a sheet of the same workbook, or a file named relative to the events file.
    """
    reader = _Reader(open_source(path, encoding), shop, CannotRun.of(cannot_run), encoding)
    for job in plan.ordered_jobs if plan else ():
        reader.jobs.add(job)
    table = reader.table
    rows = list(table.rows(list(reader.columns.values()), limits.EVENTS, "events"))
    with located(table.sheet.place()):
        limits.within(len(rows), limits.EVENTS, "events")
    # Orders are read first, since other events may name their jobs.
    events = {row.number: reader.event(row) for row in sorted(rows, key=lambda row: reader.kind(row) != "order")}
    table.report_rounding()
    return sorted((events[row.number] for row in rows), key=lambda event: event.time)


class _Reader:
    def __init__(self, source: Source, shop: Shop, cannot_run: CannotRun, encoding: str | None) -> None:
        self.source, self.cannot_run, self.encoding = source, cannot_run, encoding
        self.table = Table(require_sheet(source, "events"), COLUMNS["events"])
        self.columns = {name: self.table.column(name) for name in COLUMNS["events"]}
        self.machines, self.jobs = Names("machine", shop.machines), Names("job", shop.jobs)
        self._operations = shop.operation_count

    def kind(self, row: Row) -> str:
        word = row.cell(self.columns["event"])
        if kind := meaning(word, EVENTS):
            return kind
        known = suggestion(word, dict.fromkeys(EVENTS.values()))
        raise InputError(f"{self.table.place(row, self.columns['event'])}: unknown event {word[:60]!r}. {known}")

    def event(self, row: Row) -> Event:
        table, columns, kind = self.table, self.columns, self.kind(row)
        time, target, place = table.time(row, columns["time"]), row.cell(columns["target"]), table.place(row)
        until = NEVER if is_blank(row.cell(columns["until"])) else table.time(row, columns["until"])
        with table.at(row, columns["target"]):
            jobs = self._ordered(target) if kind == "order" else {}
            name = "" if jobs else (self.machines if kind == "breakdown" else self.jobs).find(target)
        with table.at(row, columns["until"]):
            if kind in ("breakdown", "hold"):
                return (Breakdown if kind == "breakdown" else Hold)(time, name, until, place=place)
            if until != NEVER:
                raise InputError(f"'{kind}' takes no 'until'. To delay a job, add a 'hold'")
        return Order(time, jobs, place=place) if jobs else Cancel(time, name, place=place)

    def _ordered(self, target: str) -> Jobs:
        if not target:
            raise InputError("an order's target is the sheet or file that holds its jobs")
        if sheet := sheet_named(self.source.sheets, target):
            order = parse_shop(sheet, self.cannot_run)
        else:
            order = jobs_in(open_source(self.source.path.parent / target, self.encoding), self.cannot_run)
        self._operations += order.operation_count
        limits.within(self._operations, limits.OPERATIONS, "operations")
        return {
            self.jobs.add(job): [{self.machines.find(m): time for m, time in op.items()} for op in operations]
            for job, operations in order.jobs.items()
        }
