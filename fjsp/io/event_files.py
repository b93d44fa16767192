"""The events table."""

from dataclasses import replace
from pathlib import Path

from fjsp.io.layouts.choice import parse_source
from fjsp.io.layouts.marks import Marks
from fjsp.io.layouts.options import Columns, ReadOptions
from fjsp.io.tables.columns import Table, find_header
from fjsp.io.tables.kinds import COLUMNS, require_sheet
from fjsp.io.tables.sheet import Row, Sheet
from fjsp.io.tables.source import Source, open_source, sheet_named
from fjsp.io.tables.words import EVENTS, Names, fold, is_blank, is_number, meaning
from fjsp.model import limits
from fjsp.model.errors import InputError, located, suggestion
from fjsp.model.events import Breakdown, Cancel, Event, Hold, Order
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Jobs, Shop
from fjsp.model.time import NEVER


def read_events(
    path: str | Path,
    shop: Shop,
    plan: Schedule | None = None,
    *,
    cannot_run: Marks = None,
    encoding: str | None = None,
    layout: str | None = None,
    column: Columns = None,
) -> list[Event]:
    """The events in order of time. `plan` makes the jobs of earlier orders known.

    An order's target is a sheet of the same workbook, or a file named relative to the events file. `layout` and
    `column` are the shop's, and apply to an order that is laid out like it.
    """
    reader = _Reader(open_source(path, encoding), shop, ReadOptions.of(cannot_run, layout, column), encoding)
    for job in plan.ordered_jobs if plan else ():
        reader.jobs.add(job)
    table = reader.table
    rows = list(table.rows(list(reader.columns.values()), limits.EVENTS, "events"))
    with located(table.sheet.place()):
        limits.within(len(rows), limits.EVENTS, "events")
    if "until" not in reader.columns:
        _refuse_lost_until(reader, rows)
    # Orders are read first, since other events may name their jobs.
    events = {row.number: reader.event(row) for row in sorted(rows, key=lambda row: reader.kind(row) != "order")}
    table.report_rounding()
    return sorted((events[row.number] for row in rows), key=lambda event: event.time)


def _events_table(sheet: Sheet) -> tuple[Table, dict[str, int]]:
    """A log of machines going down and up has no `until`, and may call its target the machine."""
    targets = [name for name in ("target", "machine") if find_header(sheet, ("time", "event", name))]
    table = Table(sheet, ("time", "event", targets[0]) if targets else COLUMNS["events"])
    names = {"time": "time", "event": "event", "target": targets[0], "until": "until"}
    return table, {name: table.column(title) for name, title in names.items() if title in table.meanings}


def _refuse_lost_until(reader: "_Reader", rows: list[Row]) -> None:
    """Without `until`, a breakdown lasts until its "up". That must be what the table means."""
    table, event = reader.table, reader.columns["event"]
    words = {reader.kind(row): fold(row.cell(event)) for row in rows}
    if "breakdown" not in words or "up" in words:
        return
    numbers = any(
        is_number(cell) for row in rows for c, cell in enumerate(row.cells) if c not in reader.columns.values()
    )
    if numbers or not words["breakdown"].endswith("down") or words["breakdown"].endswith("breakdown"):
        raise InputError(
            f"{table.place(table.header)}: the header has no column until, and no 'up' row ends a breakdown. "
            "Add the column, and leave it blank for a machine that is never repaired"
        )


def _order_in(source: Source, options: ReadOptions) -> Shop:
    """The shop's columns count if the order has their titles, and its layout if the order needs one."""
    titles = {fold(cell) for sheet in source.sheets for row in sheet.head for cell in row.cells}
    alike = replace(options, columns=options.columns if all(fold(t) in titles for _, t in options.columns) else ())
    try:
        return parse_source(source, replace(alike, layout=alike.layout if alike.columns else None))[0]
    except InputError:
        if alike.columns or not alike.layout:
            raise
        return parse_source(source, alike)[0]


class _Reader:
    def __init__(self, source: Source, shop: Shop, options: ReadOptions, encoding: str | None) -> None:
        self.source, self.options, self.encoding = source, options, encoding
        self.table, self.columns = _events_table(require_sheet(source, "events"))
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
        until = NEVER if is_blank(row.cell(columns.get("until"))) else table.time(row, columns["until"])
        with table.at(row, columns["target"]):
            jobs = self._ordered(target) if kind == "order" else {}
            name = "" if jobs else (self.machines if kind in ("breakdown", "up") else self.jobs).find(target)
        with table.at(row, columns.get("until")):
            if kind in ("breakdown", "hold"):
                return (Breakdown if kind == "breakdown" else Hold)(time, name, until, place=place)
            if until != NEVER:
                remedy = "Its time is the repair's" if kind == "up" else "To delay a job, add a 'hold'"
                raise InputError(f"'{kind}' takes no 'until'. {remedy}")
        if kind == "up":
            return Breakdown(time, name, time, place=place)
        return Order(time, jobs, place=place) if jobs else Cancel(time, name, place=place)

    def _ordered(self, target: str) -> Jobs:
        if not target:
            raise InputError("an order's target is the sheet or file that holds its jobs")
        sheet = sheet_named(self.source.sheets, target)
        source = (
            self.source._replace(sheets=[sheet], chosen=sheet)
            if sheet
            else open_source(self.source.path.parent / target, self.encoding)
        )
        order = _order_in(source, self.options)
        self._operations += order.operation_count
        limits.within(self._operations, limits.OPERATIONS, "operations")
        return {
            self.jobs.add(job): [{self.machines.find(m): time for m, time in op.items()} for op in operations]
            for job, operations in order.jobs.items()
        }
