"""A shop as tables to write, and the filled-in example workbook."""

from collections.abc import Sequence
from pathlib import Path

from fjsp.io.bundled import DATA, STANDIN_POWER, STANDIN_SHOP
from fjsp.io.event_files import read_events
from fjsp.io.shop_files import read_shop
from fjsp.io.staging import replacing
from fjsp.io.tables.kinds import COLUMNS
from fjsp.io.tables.source import open_source
from fjsp.io.tables.writing import write_xlsx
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


def _dashed(shop: Shop) -> list[Sequence[object]]:
    return [["-" if cell is None else cell for cell in row] for row in shop_rows(shop)]
