"""Cells that may hold a list, such as `Saw1,Saw2` and `[1 3]`, and how sure that is."""

import re
from collections.abc import Iterable

from fjsp.io.tables.units import has_unit
from fjsp.io.tables.words import fold

NONE, MAYBE, SURE = range(3)
_BRACKETED = re.compile(r"[\[({（【](.*)[\])}）】]")
_SEPARATORS = r"[,;|、，；]"
_JOINTS = r"/|\+|&|\sor\s"
_CODE = re.compile(r"([^\W\d_]*)[ _-]?[0-9]+")
_ONE_NUMBER = re.compile(r"[0-9]+[, ][0-9]+")  # perhaps, with a decimal comma or a space after the thousands


class MachineCells:
    """The distinct cells of a table's machine column, each with its parts and the evidence that it is a list."""

    def __init__(self, pairs: Iterable[tuple[str, str]]) -> None:
        self.pairs = set(pairs)  # each row's machine and time
        cells = {cell for cell, _ in self.pairs}
        self._alone = {fold(cell) for cell in cells}
        self._parts = {cell: self._split(cell) for cell in cells}
        self._evidence = {cell: self._weigh(cell, parts) for cell, parts in self._parts.items()}
        for cell, time in self.pairs:
            matched = len(self._parts[cell]) > 1 and len(split_times(time)) == len(self._parts[cell])
            if is_bracketed(time) or (matched and not _ONE_NUMBER.fullmatch(time)):
                self._evidence[cell] = SURE
        self.evidence = max(self._evidence.values())
        self._has_separators = any(re.search(_SEPARATORS, cell) for cell in cells)

    def machines(self, cell: str) -> list[str]:
        """In a table of lists. Where those have commas or the like, a name such as Mill/Turn stays whole."""
        is_listed = re.search(_SEPARATORS, cell) or is_bracketed(cell)
        stays = self._has_separators and self._evidence[cell] != SURE and not is_listed
        return [cell] if stays else self._parts[cell]

    def _split(self, cell: str) -> list[str]:
        """A space parts only codes, known names, and what stands in brackets, as "Saw 1" is one name."""
        inner = _inner(cell)
        for separator in (_SEPARATORS, _JOINTS):
            if len(parts := re.split(separator, inner)) > 1:
                return [part.strip(" '\"") for part in parts if part.strip()]
        words = [word.strip("'\"") for word in inner.split()]
        bracketed = inner != cell and not _CODE.fullmatch(inner) and len(re.findall("['\"]", inner)) != 2
        apart = _are_alike(words) or bracketed or all(fold(word) in self._alone for word in words)
        return words if apart else [inner.strip("'\"")]

    def _weigh(self, cell: str, parts: list[str]) -> int:
        if len(parts) < 2:
            return NONE
        alike, known = _are_alike(parts), {fold(part) in self._alone for part in parts}
        if is_bracketed(cell) or re.search(rf"\S{_SEPARATORS}\S", cell) or (alike and not parts[0].isdigit()):
            return SURE
        if re.search(_SEPARATORS, cell):  # "Lathe, large" may be a name
            return SURE if alike or known == {True} else MAYBE
        return MAYBE if alike or True in known else NONE


def is_bracketed(cell: str) -> bool:
    return _BRACKETED.fullmatch(cell) is not None


def split_times(cell: str) -> list[str]:
    """Beside a surer separator, a comma is a decimal one."""
    inner = _inner(cell)
    if has_unit(inner):
        return [inner]
    separator = next((s for s in (r",\s", r"[;|、，；]", r"(?<=[0-9-])\s*/", r"\s") if re.search(s, inner)), ",")
    return [part.strip() for part in re.split(separator, inner) if part.strip()]


def _inner(cell: str) -> str:
    return found[1].strip() if (found := _BRACKETED.fullmatch(cell)) else cell


def _are_alike(parts: list[str]) -> bool:
    """Whether all are numbers behind one stem, as M1 and M3 are."""
    codes = [_CODE.fullmatch(fold(part)) for part in parts]
    return all(codes) and len({code[1] for code in codes if code}) == 1
