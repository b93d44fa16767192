"""The time that a part needs from one machine to the next. It runs on the clock and holds no machine."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from fjsp.model import limits
from fjsp.model.errors import InputError
from fjsp.model.groups import Groups
from fjsp.model.time import checked_time

RELEASE = ""  # in place of the machine that a job comes from, on the way to its first
TravelTimes = Mapping[tuple[str, str], float]


class Travel(NamedTuple):
    """Between machines or groups. An empty `origin` is the way to a job's first machine, from its release."""

    origin: str
    destination: str
    time: float


def checked_travel(given: Iterable[Travel]) -> tuple[Travel, ...]:
    rows = list(given)
    limits.within(len(rows), limits.TRAVEL, "travel times")
    return tuple(map(_checked_row, rows))


def _checked_row(row: Travel) -> Travel:
    if not isinstance(row, tuple | list) or len(row) != len(Travel._fields):
        raise InputError(f"travel: a row must be Travel(origin, destination, time), not {row!r}")
    origin, destination, time = row
    if not destination:
        raise InputError("travel: a row has no machine to go to. For the time after a last operation, give a wait")
    return Travel(origin or RELEASE, destination, checked_time(time, "a travel time"))


def between_machines(rows: Sequence[Travel], groups: Groups) -> TravelTimes:
    """A row of two machines goes before one of a machine and a group, and that before one of two groups.

    A part that stays on its machine does not travel, unless a row names that very machine twice.
    """
    sizes = (len(groups.get(row.origin, "1")) * len(groups.get(row.destination, "1")) for row in rows)
    limits.within(sum(sizes), limits.TRAVEL, "travel times, with groups counted by their machines")
    found: dict[tuple[str, str], float] = {}
    for group_count in range(3):
        level = [row for row in rows if (row.origin in groups) + (row.destination in groups) == group_count]
        found |= _spelled_out(level, groups, found)
    return {pair: time for pair, time in found.items() if time}


def _spelled_out(rows: Sequence[Travel], groups: Groups, settled: TravelTimes) -> dict[tuple[str, str], float]:
    found: dict[tuple[str, str], float] = {}
    for row in rows:
        origins = groups.get(row.origin, (row.origin,))
        destinations = groups.get(row.destination, (row.destination,))
        for origin, destination in product(origins, destinations):
            stays = origin == destination and row[:2] != (origin, destination)
            if stays or (origin, destination) in settled:
                continue
            if found.setdefault((origin, destination), row.time) != row.time:
                way = f"from {origin or 'the release'} to {destination}"
                raise InputError(f"the travel {way} has two different times. Give that pair one row of its own")
    return found
