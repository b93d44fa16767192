"""Read a shop from any of its formats."""

from pathlib import Path

from fjsp.io.layouts.choice import parse_source
from fjsp.io.layouts.marks import Marks
from fjsp.io.layouts.options import Columns, ReadOptions
from fjsp.io.power_files import with_power
from fjsp.io.tables.kinds import find_sheet, require_sheet
from fjsp.io.tables.source import open_source
from fjsp.model.prose import first_few
from fjsp.model.shop import Shop

_NAMED_MACHINES = 12


def read_shop(
    path: str | Path,
    power: str | Path | None = None,
    *,
    cannot_run: Marks = None,
    encoding: str | None = None,
    layout: str | None = None,
    column: Columns = None,
) -> Shop:
    """Read a table (CSV, xlsx or JSON) or a benchmark's text. A workbook's own power sheet is used by default.

    `cannot_run` gives values that mean "this machine cannot run it", or "none" if all numbers are real times.
    `layout` and `column`, such as {"job": "Order no"}, settle a file that can be read in more than one way.
    """
    return read_and_describe(path, power, ReadOptions.of(cannot_run, layout, column), encoding)[0]


def read_and_describe(
    path: str | Path, power: str | Path | None, options: ReadOptions, encoding: str | None
) -> tuple[Shop, str]:
    """The shop, and a line on what was understood."""
    source = open_source(path, encoding)
    shop, layout = parse_source(source, options)
    if power is not None:
        shop = with_power(shop, require_sheet(open_source(power, encoding), "power"))
    elif source.is_workbook and (sheet := find_sheet(source, "power")):
        shop = with_power(shop, sheet)
    names = first_few(shop.machines, _NAMED_MACHINES)
    counts = {"job": len(shop.jobs), "operation": shop.operation_count, "machine": len(shop.machines)}
    size = ", ".join(f"{count:,} {name}{'s' * (count != 1)}" for name, count in counts.items())
    return shop, f"Read {Path(path).name} as {layout}: {size} ({names}){', with powers' * bool(shop.power)}."
