"""A plant's clock on a chart: where the ticks go, and when each machine or worker is closed."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from itertools import islice

from matplotlib.ticker import MaxNLocator

from fjsp.model.calendar import Calendar
from fjsp.model.clock import DAY, UNITS, WEEK, Clock
from fjsp.model.schedule import Entry
from fjsp.model.shop import Shop
from fjsp.model.time import from_ticks, text, ticks

# In seconds. Each divides a week or is a whole number of them, so ticks that count from a Monday fall on round times.
STEPS = (
    1,
    5,
    15,
    60,
    300,
    900,
    1800,
    *(3600 * hours for hours in (1, 2, 3, 6, 12)),
    DAY,
    *(WEEK * 2**n for n in range(16)),
)
_MONDAY = datetime.min
_MOST_SPANS = 500  # with more, closed hours are too fine to draw


def axis_ticks(clock: Clock, end: float, most: int, start: float = 0.0) -> list[tuple[float, str]]:
    """About `most` times from `start` to `end`, each with its label."""
    if clock.start is None or clock.moment(2 * end) is None:
        found = MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(start, end)
        return [(tick, text(tick)) for tick in found if start <= tick < end]
    origin, seconds = clock.moment(start) or clock.start, (end - start) * UNITS[clock.unit or "min"]
    step = next((step for step in STEPS if seconds / step <= most * (1.6 if step == DAY else 1)), STEPS[-1])
    first = -int((origin - _MONDAY).total_seconds()) % step
    moments = [origin + timedelta(seconds=after) for after in range(first, int(seconds), step)]
    labels = (
        clock.day(m) if (m.hour, m.minute, m.second) == (0, 0, 0) else f"{m:%H:%M:%S}".removesuffix(":00")
        for m in moments
    )
    return list(zip(map(clock.time, moments), labels, strict=True))


def closed_spans(shop: Shop, end: float, start: float = 0.0) -> dict[str, list[tuple[float, float]]]:
    shared = {calendar: _closed(calendar, ticks(start), ticks(end)) for calendar in set(shop.calendars.values())}
    return {name: shared[calendar] for name, calendar in shop.calendars.items()}


def pauses(shop: Shop, lane: str, rows: Iterable[Entry], end: float, start: float = 0.0) -> list[tuple[float, float]]:
    """When this machine or worker is open, and its work stands still as the other of the two is not."""
    own, found = shop.calendars[lane], []
    for row in (row for row in rows if row.worker):
        both, span = shop.calendar(row.machine, row.worker), (ticks(max(start, row.start)), ticks(min(end, row.end)))
        if both.between(*span) < own.between(*span):
            for each in islice(own.spans(*span), _MOST_SPANS):
                found += _closed(both, *each)
    return found


def _closed(calendar: Calendar, start: int, end: int) -> list[tuple[float, float]]:
    spans = list(islice(calendar.spans(start, end), _MOST_SPANS))
    edges = [start, *(edge for span in spans for edge in span), end] if len(spans) < _MOST_SPANS else []
    return [(from_ticks(a), from_ticks(b)) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]
