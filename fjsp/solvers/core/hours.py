"""Calendars as the arrays that the kernels search."""

from collections.abc import Iterable, Sequence

import numpy as np

from fjsp.model.arrays import FAR, Ints, Records, empty_records
from fjsp.model.calendar import Calendar
from fjsp.model.plant import HOURS, SPAN


def open_hours(calendars: Sequence[Calendar], now: int) -> tuple[Records, Records]:
    """The hours of each, and the spans, in ticks from `now`."""
    hours = empty_records(len(calendars), HOURS)
    spans: list[tuple[int, int, int]] = []
    sharing: dict[Calendar, list[int]] = {}
    for number, calendar in enumerate(calendars):
        if not calendar.is_always_open:
            sharing.setdefault(calendar, []).append(number)
    for calendar, numbers in sharing.items():
        settled = max(now, calendar.settled)
        hours["first_span"][numbers] = len(spans)
        for opens, closes in calendar.spans(now, min(settled + calendar.week, FAR)):
            spans.append((opens - now, closes - now, calendar.between(now, opens)))
        hours["stop_span"][numbers] = len(spans)
        hours["settled"][numbers] = settled - now
        hours["week"][numbers] = calendar.week
        hours["settled_work"][numbers] = calendar.between(now, settled)
        hours["weekly_work"][numbers] = calendar.weekly_work
    return hours, np.array(spans, SPAN)


def times_in(hours: Records, spans: Records) -> Iterable[Ints]:
    """Views of the fields that hold times."""
    yield from (hours[name] for name in ("settled", "week", "settled_work", "weekly_work"))
    yield from (spans[name] for name in ("opens", "closes", "worked"))
