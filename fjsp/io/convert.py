"""Write any shop as a clean workbook, CSV or classic file, and warn of what that cannot hold."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from fjsp.io.layouts.classic import classic_text
from fjsp.io.shop_files import read_shop
from fjsp.io.staging import replacing
from fjsp.io.tables.writing import guard, write_csv, write_xlsx
from fjsp.io.template import power_rows, shop_rows
from fjsp.model import limits
from fjsp.model.errors import InputError, warn
from fjsp.model.prose import first_few
from fjsp.model.shop import Shop

SUFFIXES = (".xlsx", ".csv", ".fjs", ".txt")
_WIDE_CELLS = limits.CELLS // 10  # with more, most of a wide table is empty, and it is slow to open


def write_shop(path: Path, shop: Shop) -> None:
    suffix = path.suffix.lower()
    if shop.power and suffix != ".xlsx":
        warn(f"{path}: cannot hold the machines' powers. A workbook can")
    with replacing(path) as scratch:
        if suffix in (".fjs", ".txt"):
            scratch.write_text(classic_text(shop), encoding="utf-8", newline="\n")
            _report_classic(path, shop, read_shop(scratch))
        else:
            _write_table(path, scratch, shop if suffix == ".xlsx" else replace(shop, power=None))


def _report_classic(path: Path, shop: Shop, written: Shop) -> None:
    for kind, names, numbers in (("jobs", shop.jobs, written.jobs), ("machines", shop.machines, written.machines)):
        if renamed := [f"{name} is {number}" for name, number in zip(names, numbers, strict=True) if name != number]:
            shown = first_few(renamed, 5)
            warn(f"{path}: cannot hold names, so the {kind} are numbered in order: {shown}")
    if any(time % 1 for job in shop.jobs.values() for times in job for time in times.values()):
        warn(f"{path}: has decimal times, which most other programs for this format do not read")


def _write_table(path: Path, scratch: Path, shop: Shop) -> None:
    """Wide, as the template is. Long where only that reads back the same with no option."""
    wide = shop.operation_count * len(shop.machines) <= _WIDE_CELLS
    layouts = {"wide": shop_rows, "long": _long_rows} if wide else {"long": _long_rows}
    for rows in layouts.values():
        _save(scratch, rows(shop), shop)
        if _reads_back(scratch, shop):
            return
    layout = next(iter(layouts))
    _save(scratch, layouts[layout](shop), shop)
    if scratch.suffix.lower() == ".csv" and (marked := [n for n in (*shop.jobs, *shop.machines) if guard(n) != n]):
        warn(f"{path}: names such as {marked[0]!r} get a leading apostrophe, so that no spreadsheet runs them")
    elif _reads_back(scratch, shop, layout):
        warn(f"{path}: to read it, pass --layout {layout} --cannot-run none")
    else:
        warn(f"{path}: does not read back the same, as it cannot hold unused machines or some of the names")


def _long_rows(shop: Shop) -> list[Sequence[object]]:
    rows = (
        (job, n, m, time) for job, ops in shop.jobs.items() for n, op in enumerate(ops, 1) for m, time in op.items()
    )
    return [("job", "operation", "machine", "time"), *rows]


def _save(path: Path, rows: list[Sequence[object]], shop: Shop) -> None:
    if path.suffix.lower() == ".csv":
        write_csv(path, rows)
    else:
        write_xlsx(path, {"shop": rows} | ({"power": power_rows(shop)} if shop.power else {}))


def _reads_back(path: Path, shop: Shop, layout: str | None = None) -> bool:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            read = read_shop(path, layout=layout, cannot_run="none" if layout else None)
        except InputError:
            return False
    return (read.jobs, set(read.machines), read.power) == (shop.jobs, set(shop.machines), shop.power)
