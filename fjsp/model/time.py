"""Exact time. Times are floats on a grid of 0.0001, and all arithmetic on them is done in integer ticks."""

import math
from numbers import Real

from fjsp.model import limits
from fjsp.model.errors import InputError, warn

TICKS = 10_000
RESOLUTION = 1 / TICKS
NEVER = math.inf
NEVER_TICKS = 2**61


def ticks(time: float) -> int:
    return NEVER_TICKS if time == NEVER else round(time * TICKS)


def from_ticks(count: int) -> float:
    return count / TICKS


def difference(later: float, earlier: float) -> float:
    return from_ticks(ticks(later) - ticks(earlier))


def text(time: float) -> str:
    """A time with no needless decimals: 3, 0.25."""
    return f"{time:.4f}".rstrip("0").rstrip(".")


def on_grid(time: float) -> float:
    """The nearest time on the grid. Refuses what cannot be a time."""
    if type(time) not in (float, int) and (isinstance(time, bool) or not isinstance(time, Real)):
        raise InputError(f"{time!r} is not a time")
    if not 0 <= time <= limits.TIME:
        raise InputError(f"a time must be between 0 and {limits.TIME:,.0f}, not {time}")
    return round(time * TICKS) / TICKS


def is_rounded(time: float, rounded: float) -> bool:
    """Whether rounding lost more than the noise of binary floats."""
    return abs(time - rounded) > max(1e-11, 4 * math.ulp(rounded))


def checked_time(time: float, place: str) -> float:
    """`on_grid`, with a warning where the time was finer than the grid."""
    try:
        rounded = on_grid(time)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    if rounded != time and is_rounded(time, rounded):
        warn(f"{place}: {time} is finer than the resolution of {RESOLUTION}; using {text(rounded)}")
    return rounded
