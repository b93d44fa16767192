"""Read a shop from any of its formats."""

from collections.abc import Sequence
from pathlib import Path

from fjsp.io.layouts.choice import parse_shop
from fjsp.io.layouts.classic import looks_classic, parse_classic
from fjsp.io.layouts.marks import CannotRun
from fjsp.io.power_files import with_power
from fjsp.io.tables.columns import find_header
from fjsp.io.tables.kinds import COLUMNS, find_sheet, report_unread, require_sheet
from fjsp.io.tables.source import Source, open_source
from fjsp.model.shop import Shop

Marks = Sequence[float | str] | float | str | None


def read_shop(
    path: str | Path, power: str | Path | None = None, *, cannot_run: Marks = None, encoding: str | None = None
) -> Shop:
    """Read a wide or long table (CSV or xlsx) or classic text. A workbook's own power sheet is used by default.

    `cannot_run` gives values that mean "this machine cannot run it", or "none" if all numbers are real times.
    """
    source = open_source(path, encoding)
    shop = jobs_in(source, CannotRun.of(cannot_run))
    if power is not None:
        return with_power(shop, require_sheet(open_source(power, encoding), "power"))
    sheet = find_sheet(source, "power") if source.text is None else None
    return with_power(shop, sheet) if sheet else shop


def jobs_in(source: Source, cannot_run: CannotRun) -> Shop:
    if source.text is not None and _is_classic(source, source.text):
        return parse_classic(source.text, str(source.path))
    sheet = require_sheet(source, "shop")
    report_unread(source, sheet)
    return parse_shop(sheet, cannot_run)


def _is_classic(source: Source, text: str) -> bool:
    suffix = source.path.suffix.lower()
    return suffix == ".fjs" or (
        suffix != ".csv" and looks_classic(text) and not find_header(source.sheets[0], COLUMNS["shop"])
    )
