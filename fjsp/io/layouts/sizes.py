"""Quick counts, so that a shop past the limits is refused before it is read in full."""

import csv
from contextlib import suppress

from fjsp.io.tables.sheet import Sheet
from fjsp.model import limits
from fjsp.model.errors import located


def refuse_many_operations(sheet: Sheet, columns: tuple[int, int], header_row: int) -> None:
    """For a long table, whose job and operation stand in `columns`."""
    if limits.OPERATIONS < sheet.size <= limits.OPTIONS:
        with located(sheet.place()), suppress(csv.Error):
            limits.within(sheet.count_operations(*columns, header_row), limits.OPERATIONS, "operations")


def refuse_many_options(sheet: Sheet, columns: list[int]) -> None:
    """For a wide table, whose times stand in `columns`."""
    if sheet.size * len(columns) > limits.OPTIONS:
        with located(sheet.place()), suppress(csv.Error):
            limits.within(sheet.count_options(columns[0], columns[-1]), limits.OPTIONS, "machine options")
