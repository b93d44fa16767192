"""Numbers with a decimal point or comma, and with separators between the thousands."""

import re
from collections.abc import Callable, Iterable

from fjsp.io.tables.sheet import FaultyCell, NumberCell
from fjsp.io.tables.words import fold
from fjsp.model.errors import InputError

_PLAIN = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)(e[-+]?[0-9]+)?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(?P<group>[., '’])[0-9]{3}((?P=group)[0-9]{3})*(?P<part>[.,][0-9]+)?")
_EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}(?P<separator>[.,])[0-9]{3}")  # 1,234: a thousand, or a little over one?


def parse_number(cell: str, delimiter: str | None, decimal_separators: Callable[[], set[str]]) -> float:
    """`decimal_separators` gives those that the table's other cells show. It is asked only where that matters."""
    if isinstance(cell, FaultyCell):
        raise InputError(f"it holds {cell}")
    if isinstance(cell, NumberCell):
        return float(cell)
    value = fold(cell[:101])
    if either := _EITHER.fullmatch(value):
        is_decimal = _is_decimal(either["separator"], cell, delimiter, decimal_separators())
        return float(value.replace(either["separator"], "." if is_decimal else ""))
    if len(value) <= 100 and _PLAIN.fullmatch(value):
        return float(value.replace(",", "."))
    grouped = _GROUPED.fullmatch(value)
    if len(value) <= 100 and grouped and not (grouped["part"] or "").startswith(grouped["group"]):
        return float(value.replace(grouped["group"], "").replace(",", "."))
    if not cell:
        raise InputError("a number is missing")
    clock = re.search(r"[0-9]:[0-9]{2}", value)
    hint = ". Give a duration as a plain number or as h:mm" if clock else ""
    raise InputError(f"{cell[:100]!r} is not a number{hint}")


def _is_decimal(separator: str, cell: str, delimiter: str | None, shown: set[str]) -> bool:
    usual = "," if delimiter == ";" else "."
    if separator == "." and delimiter == ",":
        return shown != {","}
    if len(shown) == 1:
        return separator in shown
    if separator == usual and not shown:
        return True
    raise InputError(
        f"{cell!r} could be a decimal or a thousand. Write {cell}0 for the one, or {cell.replace(separator, '')}"
    )


def decimal_separators(cells: Iterable[str]) -> set[str]:
    """The separators that these cells show to be decimal."""
    clear = [cell for cell in cells if len(cell) <= 100 and _PLAIN.fullmatch(cell) and not _EITHER.fullmatch(cell)]
    return {separator for separator in ".," if any(separator in cell for cell in clear)}
