"""The clock that a schedule was written on, as its times and the dates beside them show."""

from collections.abc import Sequence
from datetime import timedelta
from statistics import median_low

from fjsp.model.clock import UNITS, Clock

_NEAR = 45  # seconds. Dates are written to the minute


def clock_shown(today: Clock, pairs: Sequence[tuple[float, float]]) -> Clock:
    """`pairs` hold a time as it is written, and its date as a time on today's clock. Most of them must agree."""
    if today.start is None or not pairs:
        return today
    per_unit = UNITS[today.unit or "min"]
    for unit in sorted(UNITS, key=lambda unit: unit != today.unit):
        offsets = [date * per_unit - time * UNITS[unit] for time, date in pairs]
        offset = median_low(offsets)
        agreeing = {time for (time, _), each in zip(pairs, offsets, strict=True) if abs(each - offset) <= 60}
        if 2 * len(agreeing) > len({time for time, _ in pairs}):
            if abs(offset) < _NEAR:
                return Clock(today.start, unit)
            start = today.start + timedelta(seconds=round(offset))
            return Clock(start if unit == "s" else (start + timedelta(seconds=30)).replace(second=0), unit)
    return today
