"""Cells that may hold a list, such as `Saw1,Saw2` and `[1 3]`, and how sure that is."""

import re
from functools import lru_cache

from fjsp.io.layouts.grid import Grid
from fjsp.io.layouts.options import MACHINE, TIME
from fjsp.io.tables.words import fold

NONE, MAYBE, SURE = range(3)
_BRACKETED = re.compile(r"[\[({（【](.*)[\])}）】]")
_MARKS = r"[,;|、，；]"
_JOINTS = r"/|\+|&|\sor\s"
_CODE = re.compile(r"([^\W\d_]*)[ _-]?[0-9]+")


def is_bracketed(cell: str) -> bool:
    return _BRACKETED.fullmatch(cell) is not None


@lru_cache(maxsize=4_096)
def split_list(cell: str) -> list[str]:
    """A space parts names only inside brackets, or between codes, as "Saw 1" is one name."""
    inner = found[1].strip() if (found := _BRACKETED.fullmatch(cell)) else cell
    for separator in (_MARKS, _JOINTS):
        if len(parts := re.split(separator, inner)) > 1:
            return [part.strip(" '\"") for part in parts if part.strip()]
    words = [word.strip("'\"") for word in inner.split()]
    codes = [_CODE.fullmatch(word) for word in words]
    apart = all(codes) and len({code[1] for code in codes if code}) == 1
    return words if apart or (found and not _CODE.fullmatch(inner)) else [inner.strip("'\"")]


def split_times(cell: str) -> list[str]:
    """Beside a surer separator, a comma is a decimal one."""
    inner = found[1].strip() if (found := _BRACKETED.fullmatch(cell)) else cell
    separator = next((s for s in (r"[;|、，；/]", r",\s", r"\s", ",") if re.search(s, inner)), ",")
    return [part.strip() for part in re.split(separator, inner) if part.strip()]


def list_evidence(grid: Grid) -> int:
    pairs = set(zip(grid.cells(grid.keys[MACHINE]), grid.cells(grid.keys[TIME]), strict=True))
    lists = {cell: parts for cell in {machine for machine, _ in pairs} if len(parts := split_list(cell)) > 1}
    if any(
        is_bracketed(time) or (len(split_times(time)) == len(lists.get(cell, ())) > 1 and not _is_decimal(time))
        for cell, time in pairs
    ):
        return SURE
    alone = {fold(machine) for machine, _ in pairs if machine not in lists}
    return max((_evidence(cell, parts, alone) for cell, parts in lists.items()), default=NONE)


def _is_decimal(cell: str) -> bool:
    return re.fullmatch(r"[0-9]+[, ][0-9]+", cell) is not None


def _evidence(cell: str, parts: list[str], alone: set[str]) -> int:
    """ "Lathe, large" and "Mill/Turn" may be names."""
    codes = [_CODE.fullmatch(fold(part)) for part in parts]
    alike, known = all(codes) and len({code[1] for code in codes if code}) == 1, {fold(p) in alone for p in parts}
    if is_bracketed(cell) or re.search(rf"\S{_MARKS}\S", cell) or (alike and not parts[0].isdigit()):
        return SURE
    if re.search(_MARKS, cell):
        return SURE if alike or known == {True} else MAYBE
    return MAYBE if alike or True in known else NONE
