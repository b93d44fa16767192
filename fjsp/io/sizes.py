"""Quick counts, so that a shop past the limits is refused before it is read in full."""

import csv
from collections import Counter
from contextlib import suppress
from itertools import chain

from fjsp.io.sheets import Sheet
from fjsp.model import limits
from fjsp.model.errors import located


def refuse_many_operations(sheet: Sheet, columns: tuple[int, int], header_row: int) -> None:
    """For a long table, whose job and operation stand in `columns`."""
    if limits.OPERATIONS < sheet.size <= limits.OPTIONS:
        with located(sheet.place()), suppress(csv.Error):
            job, operations = None, set()
            for name, label in sheet.pairs(*columns, header_row):
                job = name or job
                if label:
                    operations.add((job, label))
            limits.within(len(operations), limits.OPERATIONS, "operations")


def refuse_many_options(sheet: Sheet, columns: list[int]) -> None:
    """For a wide table, whose times stand in `columns`."""
    if sheet.size * len(columns) > limits.OPTIONS:
        with located(sheet.place()), suppress(csv.Error):
            cells = Counter(chain.from_iterable(row[columns[0] : columns[-1] + 1] for row in sheet.raw()))
            numbers = sum(count for cell, count in cells.items() if cell[:1].isdigit())
            limits.within(max(numbers, sheet.numbers - 2 * sheet.size), limits.OPTIONS, "machine options")
