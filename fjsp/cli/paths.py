"""The files that the commands take, and the guards that keep output from replacing them."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from fjsp.model.errors import InputError

if TYPE_CHECKING:
    from fjsp.io.shop_files import Reading
    from fjsp.model.live.situation import Situation

ShopFile = Annotated[
    str, Argument(metavar="SHOP", help="CSV, xlsx, JSON or a benchmark's text. BOOK.xlsx#SHEET picks a sheet.")
]
PlanFile = Annotated[str, Option(metavar="FILE", help="The schedule.csv or .xlsx of the last solve or reschedule.")]
EventsFile = Annotated[str | None, Option(metavar="FILE", help="What happened. Default: the workbook's.")]
Out = Annotated[Path, Option(metavar="DIR", help="The folder for the report and its tables.")]


def or_workbook(file: str | None, shop: str, table: str) -> str:
    """The file that holds a table which the shop's workbook may hold too."""
    from fjsp.io.tables.source import split_sheet

    book = split_sheet(shop)[0]
    if file is None and book.suffix.lower() not in (".xlsx", ".xlsm"):
        raise InputError(f"give the {table} with --{table} FILE, or as a sheet of the shop's workbook")
    return file or str(book)


def events_file(file: str | None, shop: str, reading: "Reading") -> str | None:
    """A live plan needs no events, and a sheet that was emptied, header and all, has none."""
    from fjsp.io.tables.kinds import find_sheet

    if file is not None:
        return file
    sheet = find_sheet(reading.source, "events") if reading.source.is_workbook else None
    return or_workbook(None, shop, "events") if sheet and sheet.head else None


def require_events(file: str | None, found: "Situation") -> None:
    if file is None and not found.must_be_carried:
        raise InputError("give the events with --events FILE, or as a sheet of the shop's workbook. Or give --now")


def refuse_existing(path: Path) -> None:
    if path.exists():
        raise InputError(f"{path}: exists already. Give another name, so that nothing is lost")


def check_output(out: Path, files: Iterable[str], inputs: Iterable[str | None]) -> None:
    """Refuse now what would otherwise fail after the search."""
    from fjsp.io.staging import check_folder
    from fjsp.io.tables.source import split_sheet

    check_folder(out)
    outputs = {(out / name).resolve() for name in files}
    for path in (split_sheet(name)[0] for name in inputs if name):
        if path.resolve() in outputs:
            raise InputError(f"{path}: the output would replace this input. Choose another --out")
