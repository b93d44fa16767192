"""Small pieces of the sentences that reports and messages compute."""

from collections.abc import Iterable, Sequence

_NUMBERS = ("none", "one", "two", "three", "four", "five", "six")


class Percent(float):
    """A number in a table or a file, and a percentage in a sentence."""

    def __format__(self, spec: str) -> str:
        return super().__format__(spec or "z.2%")


def joined(parts: Iterable[str]) -> str:
    """As in a sentence: a, b and c."""
    *others, last = list(parts) or ["none"]
    return f"{', '.join(others)} and {last}" if others else last


def first_few(parts: Sequence[str], most: int) -> str:
    """a, b, c, …"""
    return ", ".join(parts[:most]) + ", …" * (len(parts) > most)


def counted(count: int, one: str, many: str) -> str:
    return f"{_NUMBERS[count] if count < len(_NUMBERS) else count} {many if count > 1 else one}"


def upper_first(text: str) -> str:
    return text[:1].upper() + text[1:]


def rounded(value: float) -> float:
    """A mean to the digits that a sample can support: two decimals, or three figures if it is small."""
    return round(value, 2) + 0.0 if abs(value) >= 1 else float(f"{value:.3g}") + 0.0


def points(difference: float, signed: bool = False) -> str:
    """A difference of two shares, in percentage points and without the word."""
    return f"{100 * difference:{'+' * signed}z.1f}".replace("-", "−")
