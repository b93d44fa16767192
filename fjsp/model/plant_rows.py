"""From the starts that a solver chose to a plant's rows: work pauses in closed hours, and set-ups come before it."""

from collections.abc import Iterator, Mapping, Sequence

from fjsp.model.backlog import Backlog
from fjsp.model.past import Tooling, by_station, is_paused, setup_ticks, toolings
from fjsp.model.schedule import PINNED, SETUP, Entry, Key, Schedule
from fjsp.model.shop import Shop
from fjsp.model.tasks import refuse_late_end
from fjsp.model.time import from_ticks, ticks


def in_plant(backlog: Backlog, planned: Sequence[Entry]) -> list[Entry]:
    """Each row of `planned` ends as if nothing ever closed. A set-up has one only if a worker makes it."""
    staffed = {row[:2]: row for row in planned if row.status == SETUP}
    return list(_with_setups(backlog, [row for row in planned if row.status != SETUP], staffed))


def staffed_setups(schedule: Schedule, now: float) -> dict[Key, Entry]:
    """Those that a worker has still to begin."""
    return {row[:2]: row for row in schedule.having(SETUP) if row.worker and row.start >= now and not is_paused(row)}


def _with_setups(backlog: Backlog, work: Sequence[Entry], staffed: Mapping[Key, Entry]) -> Iterator[Entry]:
    shop, states = backlog.shop, toolings(backlog.shop, backlog.fixed)
    for station, rows in by_station(shop, work).items():
        tooling = states.get(station, Tooling())
        for row in rows:
            key, start = row[:2], ticks(row.start)
            if length := setup_ticks(shop, row.machine, tooling, key):
                if given := staffed.get(key):
                    yield _lasting(shop, given, ticks(given.start), length)
                else:
                    yield _ending_by(shop, Entry(*row[:5], SETUP), start, length)
            row = _lasting(shop, row, start, ticks(row.end) - start)
            yield row._replace(status=PINNED) if key in backlog.pins else row
            tooling = Tooling(shop.family(*key), key)


def _lasting(shop: Shop, row: Entry, start: int, length: int) -> Entry:
    refuse_late_end(end := shop.calendar(row.machine, row.worker).end(start, length))
    return row._replace(start=from_ticks(start), end=from_ticks(end))


def _ending_by(shop: Shop, row: Entry, end: int, length: int) -> Entry:
    calendar = shop.calendar(row.machine, row.worker)
    return _lasting(shop, row, calendar.moment(calendar.worked(end) - length), length)
