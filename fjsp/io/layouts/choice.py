"""Which layout a file has. Each layout says whether it recognises the file, and exactly one must."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from fjsp.io.layouts import (
    arcs,
    classic,
    crews,
    dense,
    job_by_machine,
    lists,
    long,
    matrices,
    matrix_sheets,
    pairs,
    wide,
)
from fjsp.io.layouts.header import key_roles, titled_header
from fjsp.io.layouts.keys import read_grid
from fjsp.io.layouts.lines import SAMPLE, Lines, are_numbers
from fjsp.io.layouts.machine_columns import machine_columns
from fjsp.io.layouts.options import Layout, ReadOptions
from fjsp.io.tables.kinds import find_sheet, possible_shops, report_unread, require_sheet
from fjsp.io.tables.legend import Legend
from fjsp.io.tables.sheet import Row, Sheet
from fjsp.io.tables.source import Source
from fjsp.io.tables.titles import JOB, MACHINE, TIME
from fjsp.model.clock import UNITS
from fjsp.model.errors import InputError, suggestion, warn
from fjsp.model.jobs import Job
from fjsp.model.shop import Shop

OF_TABLES = (wide.LAYOUT, long.LAYOUT, lists.LAYOUT, job_by_machine.FLOW, job_by_machine.PARALLEL)
OF_TEXT = (classic.LAYOUT, pairs.LAYOUT, matrices.LAYOUT, dense.LAYOUT, arcs.LAYOUT, crews.LAYOUT)
NAMES = tuple(layout.name for layout in (*OF_TABLES, *OF_TEXT))


def parse_source(source: Source, options: ReadOptions) -> tuple[Shop, str]:
    """The shop, and its layout in words."""
    if options.layout not in (None, *NAMES):
        raise InputError(f"unknown layout {options.layout!r}. {suggestion(str(options.layout), NAMES)}")
    of_text = [layout for layout in OF_TEXT if layout.name == options.layout]
    free = not (options.layout or options.columns)
    if source.text is not None and (of_text or free):
        lines = Lines(source.text, str(source.path), bool(of_text))
        if read := (of_text[0].parse(lines), of_text[0].title) if of_text and lines.all else _parse_text(source, lines):
            return _as_ordered(read[0], source, options), read[1]
    unknown = possible_shops(source)
    whole_book = source.is_workbook and not source.chosen
    if whole_book and (of_text == [matrices.LAYOUT] or (free and matrix_sheets.recognises(unknown))):
        shop = matrix_sheets.parse(unknown or source.sheets, bool(of_text))
        return _as_ordered(shop, source, options), matrices.LAYOUT.title
    if of_text:
        raise InputError(f"{source.path}: holds no lines of numbers, as the layout {options.layout!r} does")
    sheet = _shop_sheet(source, options)
    report_unread(source, sheet)
    return parse_sheet(sheet, options)


def stated_unit(source: Source, options: ReadOptions) -> str | None:
    """The unit of the shop's times, from a glance at its first rows. Any fault is left to the full reading."""
    with warnings.catch_warnings(action="ignore"), suppress(InputError):
        sheet = _shop_sheet(source, options)
        head = replace(sheet, rows=lambda: iter(sheet.head), size=len(sheet.head), legend=Legend(options.named))
        grid = read_grid(head, options)
        if TIME in grid.keys:
            grid.use([grid.keys[TIME]])
        else:
            wide.use_columns(grid, machine_columns(grid))
        return grid.durations.unit if grid.durations.unit in UNITS else None
    return None


def _shop_sheet(source: Source, options: ReadOptions) -> Sheet:
    return source.chosen or find_sheet(source, "shop") or _likeliest(source, possible_shops(source), options)


def _as_ordered(shop: Shop, source: Source, options: ReadOptions) -> Shop:
    """A benchmark's format has no times for one piece, but its jobs may be the routings of orders."""
    lots = options.orders(list(shop.jobs), "") if options.orders else []
    if any(lot.quantity for lot in lots):
        warn(f"{source.path}: its times are not multiplied by the quantities")
    if all(lot.job == lot.routing for lot in lots):
        return shop
    return replace(shop, jobs={lot.job: Job(shop.jobs[lot.routing], family=lot.routing) for lot in lots})


def parse_sheet(sheet: Sheet, options: ReadOptions) -> tuple[Shop, str]:
    grid = read_grid(sheet, options)
    fitting = [each for each in OF_TABLES if (each.name == options.layout if options.layout else each.recognises(grid))]
    layout = _only(fitting, sheet.place())
    return layout.parse(grid), layout.title


def _only(layouts: Sequence[Layout[Any]], place: str) -> Layout[Any]:
    if len(layouts) > 1:
        ways = " ".join(f"For {layout.title}, pass --layout {layout.name}." for layout in layouts)
        raise InputError(f"{place}: it can be read in more than one way. {ways[:-1]}")
    return layouts[0]


def _parse_text(source: Source, lines: Lines) -> tuple[Shop, str] | None:
    """None for a table."""
    header, suffix = titled_header(source.sheets[0]), source.path.suffix.lower()
    in_comment = header and header.cells[0].startswith("#")
    if suffix != ".fjs" and header and not in_comment and not _is_taillards(header):
        return None
    if not any(map(are_numbers, lines.all[: 2 * SAMPLE])) and not (suffix == ".fjs" and lines.all):
        return None
    fitting = [layout for layout in OF_TEXT if layout.recognises(lines)]
    if crews.LAYOUT in fitting and len(fitting) > 1 and not _reads_as(crews.LAYOUT, lines):
        fitting.remove(crews.LAYOUT)
    if suffix == ".fjs" and classic.LAYOUT in fitting:
        fitting = [layout for layout in fitting if layout in (classic.LAYOUT, crews.LAYOUT)]
    if crews.LAYOUT in fitting:
        fitting = [layout for layout in fitting if layout is crews.LAYOUT or _reads_as(layout, lines)]
    if fitting and not (header and suffix == ".csv" and in_comment):
        layout = _only(fitting, lines.file)
        return layout.parse(lines), layout.title
    first = lines.all[0]
    if suffix != ".fjs" and (
        suffix == ".csv" or header or not are_numbers(first) or set(first.text) & set(",;") and " " not in first.text
    ):
        return None
    try:
        return classic.parse(lines), classic.LAYOUT.title
    except InputError as error:
        counts = [len(line.text.split()) for line in lines.body[: 1 + SAMPLE]]
        even = counts[0] == 2 and counts[1:] and not any(count % 2 for count in counts)
        hint = ". If the lines hold pairs of a machine and a time, pass --layout pairs" if even else ""
        raise InputError(f"{error}{hint}") from None


def _reads_as(layout: Layout[Lines], lines: Lines) -> bool:
    """Counts may add up by chance. Then only a full reading tells whether the numbers make sense."""
    with warnings.catch_warnings(action="ignore"), suppress(InputError):
        return bool(layout.parse(lines))
    return False


def _is_taillards(header: Row) -> bool:
    """ "Jobs, Machines" above the two numbers is no table's header."""
    return key_roles(header) == {JOB, MACHINE} and "jobs" in header.cells[0].lower()


def _likeliest(source: Source, unknown: list[Sheet], options: ReadOptions) -> Sheet:
    """Where no sheet is named shop or has job and operation in its header."""
    titles = {title.casefold() for _, title in options.columns}
    named = [s for s in unknown if any(titles & {cell.casefold() for cell in row.cells} for row in s.head)]
    sheets = named or [sheet for sheet in unknown if titled_header(sheet)] or unknown
    if len(sheets) > 1:
        raise InputError(
            f"{source.path}: sheets {', '.join(repr(sheet.name) for sheet in sheets)} could each be the shop. "
            f"Rename one to 'shop', or give it as {source.path.name}#{sheets[0].name}"
        )
    return sheets[0] if sheets else require_sheet(source, "shop")
