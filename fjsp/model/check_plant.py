"""The part of the check for when work may start: releases, open hours and set-ups."""

from collections.abc import Callable, Iterator, Sequence

from fjsp.model.check_hours import OpenTimes
from fjsp.model.schedule import DOWN, SETUP, WORK, WORKED, Entry
from fjsp.model.shop import Shop
from fjsp.model.time import from_ticks, ticks

Breach = tuple[Entry, str]  # the row at fault, and why


def start_breaches(shop: Shop, rows: Sequence[Entry], hours: OpenTimes) -> Iterator[Breach]:
    when = shop.clock.text
    for row in rows:
        if row.status not in WORK:
            continue
        if row.start < (release := shop.routes[row.job].terms.release):
            yield row, f"{row.name} starts at {when(row.start)}, before its release at {when(release)}"
        if not hours[row.machine].is_open(row.start):
            yield row, f"{row.name} starts at {when(row.start)}, while {row.machine} is closed"
        elif row.worker and not hours.of(row).is_open(row.start):
            yield row, f"{row.name} starts at {when(row.start)}, outside the hours of {row.worker}"


def setup_breaches(
    shop: Shop, rows: Sequence[Entry], hours: OpenTimes, has_setter: Callable[[Entry], bool]
) -> Iterator[Breach]:
    """Of one machine's rows, in order of time.

    Enough open time before an operation will do for a `setup` row, unless a worker must make the set-up.
    """
    family, ready_for, free = "", None, 0.0
    paused: Entry | None = None  # the row before, if it is a set-up that an absence stopped
    for row in rows:
        if row.status == DOWN:
            free = row.end
            continue
        if row.status == WORKED:
            family, ready_for, free = row.terms["family"], row[:2], max(free, row.end)
            continue
        key = row.job, row.operation
        if key == ready_for:
            free = row.end
            continue
        after = shop.family(*key)
        needed = ticks(shop.changeover_times[row.machine].get((family, after), 0))
        needed += ticks(shop.routes[row.job][row.operation - 1].setup_on(row.machine))
        if paused and paused[:2] == key:
            needed = min(needed, ticks(paused.terms["left"]))
        paused = row if row.status == SETUP and row.terms.get("left") else None
        if row.status == SETUP:
            if paused and hours.had(row) + ticks(paused.terms["left"]) < needed:
                yield row, f"the set-up for {row.name} has more left than its row says"
            if paused or hours.had(row) < needed:
                ready_for = None  # it was cut short
                continue
        elif needed and has_setter(row):
            long = shop.clock.length(from_ticks(needed))
            yield row, f"{row.name} needs a set-up of {long} on {row.machine}, in a row that names its worker"
        elif needed and (had := hours[row.machine].between(min(free, row.start), row.start)) < needed:
            long, short = (shop.clock.length(from_ticks(count)) for count in (needed, had))
            yield row, f"{row.name} needs a set-up of {long} on {row.machine}, but has {short}"
        family, ready_for, free = after, key, row.end
