"""An operation while its table is being read."""

from collections.abc import Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

from fjsp.io.tables.sheet import FaultyCell, Row
from fjsp.io.tables.words import fold, is_blank

Option = str | tuple[str, str]  # a machine, or a machine and a worker


class Step(NamedTuple):
    """An operation as the table gives it."""

    row: Row  # its first
    times: dict[Option, float]
    rows: list[tuple[Row, list[Option]]]  # all of them, each with its options. Only in a table with further columns
    label: str | None = None
    after: tuple[int, ...] | None = None  # the places of the number before, in a job with rows side by side


Steps = Mapping[str, Sequence[Step]]  # by routing


def machine_of(option: Option) -> str:
    return option if isinstance(option, str) else option[0]


def by_machine(times: Mapping[Option, float]) -> dict[str, float | dict[str, float]]:
    """As an `Operation` takes them."""
    plain, workers = dict[str, float](), dict[str, dict[str, float]]()
    for option, time in times.items():
        if isinstance(option, str):
            plain[option] = time
        else:
            workers.setdefault(option[0], {})[option[1]] = time
    return {**plain, **workers}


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
