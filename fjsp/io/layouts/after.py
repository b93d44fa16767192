"""The column `after`: the operations of its job that each one waits for, in the routing's own numbers or names."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from fjsp.io.layouts.grid import Grid
from fjsp.io.layouts.labels import is_label, job_part, parse_label, shared_number
from fjsp.io.layouts.steps import Step, name_of
from fjsp.io.plant.needs import listed, mostly
from fjsp.io.plant.terms import left_out
from fjsp.io.tables.columns import refuse_faulty
from fjsp.io.tables.sheet import Row
from fjsp.io.tables.titles import AFTER, OPERATION
from fjsp.io.tables.words import fold, is_blank
from fjsp.model import limits
from fjsp.model.errors import InputError, warn
from fjsp.model.prose import first_few
from fjsp.model.schedule import Key

NONE = "none"
_NONE = {"-", "--", "—", "–", "−", "―", "‐", "'-", "[]", NONE, "无"}
_DECIMAL = re.compile(r"([0-9]{1,12})[.,]([0-9]{1,12})")
_DATE = re.compile(r"[0-9]{4}-([0-9]{2})-([0-9]{2})( .*)?")


class Routing:
    """Finds a job's operations by any of the ways to write them."""

    def __init__(self, grid: Grid, steps: Sequence[Step]) -> None:
        self.labels = [step.label or str(place) for place, step in enumerate(steps, 1)]
        self.numbers = [int(number) for number in map(shared_number, self.labels) if number.isdecimal()]
        self._places: dict[str, list[int]] = {}
        cells = [step.row.cell(grid.keys.get(OPERATION)) for step in steps]
        names = [name_of(step, grid.name_column) or "" for step in steps]
        counted = [] if self.numbers else list(map(str, range(1, len(steps) + 1)))
        for words in (counted, names, cells, list(map(shared_number, self.labels)), self.labels):  # the surest last
            found: dict[str, list[int]] = {}
            for place, word in enumerate(words, 1):
                found.setdefault(fold(word), []).append(place)
            self._places |= found
        self._places.pop("", None)

    def find(self, word: str) -> list[int]:
        return self._places.get(fold(word)) or self._places.get(_number(word), [])

    def is_garbled(self, cell: str) -> bool:
        """Whether a spreadsheet has made a number or a date of two operations: 10.2 of "10,20"."""
        if self.find(cell):
            return False
        if date := _DATE.fullmatch(cell):
            return bool(self.find(date[1]) and self.find(date[2]))
        if decimal := _DECIMAL.fullmatch(cell):
            first, ends = self.find(decimal[1]), [self.find(decimal[2] + zeros) for zeros in ("", "0", "00")]
            is_a_list = "," in cell and ends[0] not in ([], first)
            return bool(first and not is_a_list and any(end not in ([], first) for end in ends))
        return cell.isdecimal() and len(cell) > 3 and bool(self.find(cell[:-3]) and self.find(cell[-3:]))


def _number(word: str) -> str:
    """Of "0020" or "Op 20", but not of "10.2"."""
    return str(int(parse_label(word).lstrip("o"))) if is_label(word) and not job_part(word) else ""


class _Cell(NamedTuple):
    key: Key
    row: Row
    text: str
    words: list[str]


def read_after(grid: Grid, steps: Mapping[str, Sequence[Step]]) -> dict[Key, tuple[int, ...]]:
    """Places, by routing and place, where a cell is filled. A column that mostly holds other things is left out."""
    reader, column = _Reader(grid, steps), grid.links[AFTER]
    if column not in grid.given and not reader.fits():
        return left_out(grid.table, column, reader.misfit(), strict=False)
    refuse_faulty(grid.table.sheet, grid.rows, [column], grid.table.header)
    return reader.places()


class _Reader:
    def __init__(self, grid: Grid, steps: Mapping[str, Sequence[Step]]) -> None:
        self.table, self.column = grid.table, grid.links[AFTER]
        self.may_lack = grid.options.is_the_shop and grid.is_running  # an export drops finished operations
        self.routings = {job: Routing(grid, own) for job, own in steps.items()}
        self.spacing = math.gcd(*(n for routing in self.routings.values() for n in routing.numbers)) or 1
        self.cells = [cell for job, own in steps.items() for cell in self._cells(job, own)]

    def _cells(self, job: str, steps: Sequence[Step]) -> Iterator[_Cell]:
        routing = self.routings[job]
        for place, step in enumerate(steps, 1):
            for text, row in {row.cell(self.column): row for row, _ in step.rows}.items():
                if fold(text) in _NONE and not routing.find(text):
                    yield _Cell((job, place), row, text, [])
                elif routing.find(text) or not is_blank(text):
                    words = [text] if routing.is_garbled(text) else listed(text, routing.find)
                    yield _Cell((job, place), row, text, words)

    def fits(self) -> bool:
        return mostly(self._fits(cell.key, word) for cell in self.cells for word in cell.words)

    def _fits(self, key: Key, word: str) -> bool:
        routing = self.routings[key[0]]
        if places := routing.find(word):
            return key[1] not in places
        return routing.is_garbled(word) or self._is_an_earlier_number(key, word)

    def _is_an_earlier_number(self, key: Key, word: str) -> bool:
        numbers, number = self.routings[key[0]].numbers, int(_number(word) or 0)
        is_earlier = key[1] <= len(numbers) and 0 < number < numbers[key[1] - 1]
        return self.may_lack and is_earlier and number % self.spacing == 0

    def misfit(self) -> InputError:
        cell, word = next((cell, word) for cell in self.cells for word in cell.words if not self._fits(cell.key, word))
        return InputError(f"{self.table.place(cell.row, self.column)}: {self._unknown(cell.key[0], word)}")

    def _unknown(self, job: str, word: str) -> str:
        return f"{word[:40]!r} is no other operation of {job}, which has {first_few(self.routings[job].labels, 8)}"

    def places(self) -> dict[Key, tuple[int, ...]]:
        found: dict[Key, tuple[int, ...]] = {}
        rows: dict[Key, int] = {}
        count = 0
        for cell in self.cells:
            with self.table.at(cell.row, self.column):
                places = tuple(sorted({place for word in cell.words for place in self._named(cell.key, word)}))
                limits.within(count := count + len(places) * (cell.key not in found), limits.LINKS, "links")
                if found.setdefault(cell.key, places) != places:
                    raise InputError(f"this operation comes after others in row {rows[cell.key]}")
            rows.setdefault(cell.key, cell.row.number)
        self._report_dropped()
        return found

    def _named(self, key: Key, word: str) -> list[int]:
        job, routing = key[0], self.routings[key[0]]
        places = routing.find(word)
        labels = [routing.labels[place - 1] for place in places]
        if len(set(map(shared_number, labels))) > 1:
            raise InputError(f"{job} has {word[:40]!r} more than once. Write one of {first_few(labels, 8)}")
        if places:
            return places
        if routing.is_garbled(word) or _DATE.fullmatch(word) or _DECIMAL.fullmatch(word):
            raise InputError(f"a spreadsheet may have made {word[:40]!r} of a list. Write it with semicolons, as 10;20")
        if not (self.may_lack and (_number(word) or not word[0].isdigit() or shared_number(word) != word)):
            raise InputError(f"{self._unknown(job, word)}. Write several as 10;20, and - for none")
        return []

    def _report_dropped(self) -> None:
        """One from before a job's first is surely finished. Any other may be a slip."""
        doubts = [(cell, word) for cell in self.cells for word in cell.words if self._is_in_doubt(cell.key, word)]
        for cell, word in doubts[:1]:
            more = f", as are {len(doubts) - 1} more" * bool(doubts[1:])
            warn(
                f"{self.table.place(cell.row, self.column)}: {self._unknown(cell.key[0], word)}. "
                f"It is taken for finished work that has left the routing{more}"
            )

    def _is_in_doubt(self, key: Key, word: str) -> bool:
        return not (self.routings[key[0]].find(word) or self._is_an_earlier_number((key[0], 1), word))
