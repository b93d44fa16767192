"""A shop as tables to write, and the filled-in example workbook."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from pathlib import Path

from fjsp.io.bundled import DATA, STANDIN_POWER, STANDIN_SHOP
from fjsp.io.event_files import read_events
from fjsp.io.shop_files import read_shop
from fjsp.io.staging import replacing
from fjsp.io.tables.kinds import COLUMNS
from fjsp.io.tables.source import open_source
from fjsp.io.tables.words import is_number
from fjsp.io.tables.xlsx import write_xlsx
from fjsp.model.events import Order
from fjsp.model.shop import Shop
from fjsp.model.time import RESOLUTION

DAY = DATA / "example_day.csv"
_NOTES = (
    "How to fill in this workbook",
    "The example is a synthetic shop. Replace it with your own, and keep the headers.",
    "shop: a row for each operation, in order, and a column for each machine. Put - where a machine cannot run it.",
    f"Times are plain numbers in one unit, counted from the start of the plan, and exact to {RESOLUTION}.",
    "power: what each machine draws while working and while waiting. Delete the sheet to plan for makespan alone.",
    "events: a row for each disruption.",
    "    breakdown: the target machine is down until the time given, or for good if that is blank.",
    "    A second breakdown of a machine that is down revises its repair time.",
    "    order: the target is the name of a sheet of new jobs, laid out like the shop.",
    "    hold: the target job starts no operation before the time given.",
    "    cancel: the target job's operations that have not begun are dropped.",
)
WEEK = DATA / "week"
TUESDAY = WEEK / "progress_on_tuesday.csv"
_WEEK_SHEETS = (
    "shop",
    "jobs",
    "progress",
    "machines",
    "staff",
    "changeovers",
    "shifts",
    "closed",
    "power",
    "events",
    "rush order",
    "failures",
    "settings",
)
_WEEK_NOTES = (
    "How to fill in this workbook",
    "The example is a made-up week. Replace it with your own, and keep the headers. Only 'shop' is needed.",
    "Make the first plan with: fjsp solve week.xlsx --now now --out live",
    "Each morning, bring 'jobs' and 'progress' up to date, and run:",
    "    fjsp reschedule week.xlsx --plan live/schedule.csv --now now --out live",
    "shop: each product's routing. The machine may be a group. The time per piece is multiplied by the quantity.",
    "    wait: time that must pass after the operation, as for cooling. It holds no machine.",
    "    after: the operations that must end first, as 10;20. A blank is the one before, and - is none. See Gearbox.",
    "jobs: a row for each order. Add new ones, and delete finished ones. A due date with no time means that day's end.",
    "    needs: the orders that must be complete before this one starts, with semicolons between them.",
    "    Other columns, such as the customer, go through to the work lists.",
    "progress: how far the orders are now. One with no row has followed the plan. Only order and operation are needed.",
    "    status: done, running or open. What comes before a done or running operation is done, and the rest is open.",
    "    machine, start, end: where and when it really ran. done: the pieces finished. remaining: the time left.",
    "machines: the groups. An operation that names one can run on any machine in it.",
    "    capacity: 'unlimited' makes an outside supplier, which runs any number of operations at once.",
    "    speed: at 80%, a machine's times are divided by 0.8. A blank is 100%.",
    "staff: a machine or group that is named here needs one of its workers. A worker does one thing at a time.",
    "    for: setup, run, or blank for both. Here one setter serves both mills, and running them needs nobody.",
    "    A worker may stand in place of a machine in 'shifts', 'closed' and 'failures'.",
    "travel: add a sheet of this name with from, to and time, if parts take time between machines.",
    "changeovers: the time between two families. A blank machine means all, and a blank 'from' the first work.",
    "shifts: weekly opening hours. A blank machine means all that have no rows of their own.",
    "    For overtime, add a row with a date under 'days'.",
    "closed: holidays and planned maintenance. A blank machine means all.",
    "power: what each machine draws while working and while waiting.",
    "events: a row for each disruption.",
    *_NOTES[-5:],
    "    absent: the target worker is away until the time given.",
    "    finish: the target job's running operation really ends at the time given. A column 'operation' says which.",
    "    replan: plan anew from now, as after a changed due date. It needs no target.",
    "failures: each machine's mean time between failures and mean time to repair, for `fjsp simulate`.",
    "settings: the moment when the plan starts, the unit of plain times, and defaults for the commands' options.",
    "    margin: orders end this long before they are due, where that makes none later.",
)


def shop_rows(shop: Shop) -> list[Sequence[object]]:
    rows: list[Sequence[object]] = [(*COLUMNS["shop"], *shop.machines)]
    for job, operations in shop.jobs.items():
        rows += [(job, n, *(times.get(m) for m in shop.machines)) for n, times in enumerate(operations, 1)]
    return rows


def power_rows(shop: Shop) -> list[Sequence[object]]:
    return [COLUMNS["power"], *((m, power.processing, power.idle) for m, power in (shop.power or {}).items())]


def write_template(path: Path) -> None:
    """The stand-in shop, with a day that has every kind of event."""
    shop = read_shop(STANDIN_SHOP, STANDIN_POWER)
    order = next(event for event in read_events(DAY, shop) if isinstance(event, Order))
    events: list[Sequence[object]] = [COLUMNS["events"]]
    for _, (time, kind, target, until) in open_source(DAY).sheets[0].head[1:]:
        events.append((float(time), kind, "rush order" if kind == "order" else target, float(until) if until else None))
    sheets = {"shop": _dashed(shop), "power": power_rows(shop), "events": events}
    sheets |= {"rush order": _dashed(Shop(order.jobs, shop.machines)), "notes": [(line,) for line in _NOTES]}
    with replacing(path) as scratch:
        write_xlsx(scratch, sheets)


def write_week(path: Path) -> None:
    """A made-up week of a small machine shop, with every table of a plant."""
    sheets: dict[str, list[Sequence[object]]] = {}
    for name in _WEEK_SHEETS:
        rows = list(open_source(WEEK / f"{name.replace(' ', '_')}.csv").sheets[0].rows())
        sheets[name] = [[_typed(cell) for cell in row.cells] for row in rows]
    with replacing(path) as scratch:
        write_xlsx(scratch, sheets | {"notes": [(line,) for line in _WEEK_NOTES]})


def _typed(cell: str) -> object:
    if re.fullmatch(r"[0-9]{4}-[0-9-]{5}( [0-9:]{5})?", cell):
        return (datetime if " " in cell else date).fromisoformat(cell)
    return float(cell) if is_number(cell) else cell or None


def _dashed(shop: Shop) -> list[Sequence[object]]:
    return [["-" if cell is None else cell for cell in row] for row in shop_rows(shop)]
