"""An operation while its table is being read."""

from collections.abc import Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

from fjsp.io.tables.sheet import FaultyCell, Row
from fjsp.io.tables.words import fold, is_blank


class Step(NamedTuple):
    """An operation as the table gives it."""

    row: Row  # its first
    times: dict[str, float]
    rows: list[tuple[Row, list[str]]]  # all of them, each with its machines. Only in a table with further columns
    label: str | None = None
    after: tuple[int, ...] | None = None  # the places of the number before, in a job with rows side by side


Steps = Mapping[str, Sequence[Step]]  # by routing


def name_of(step: Step, column: int | None) -> str | None:
    """Of "Turn on L1" and "Turn on L2", the words that they share."""
    if column is None:
        return None
    cells = dict.fromkeys([row.cell(column) for row, _ in step.rows])
    names = [cell.split() for cell in cells if not (is_blank(cell) or isinstance(cell, FaultyCell))]
    if len(names) == 1:
        return " ".join(names[0])
    shared = takewhile(lambda words: len(set(map(fold, words))) == 1, zip(*names, strict=False))
    return " ".join(words[0] for words in shared) or None
