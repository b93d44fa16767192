"""The travel table: the time from one machine or group to the next."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from fjsp.io.plant.pair_tables import Cell, PairTable, is_forbidden, text_of
from fjsp.io.tables.dates import Timing
from fjsp.io.tables.sheet import Sheet
from fjsp.io.tables.units import is_duration
from fjsp.io.tables.words import Names, fold, is_blank
from fjsp.model.errors import InputError, located, warn
from fjsp.model.jobs import Job
from fjsp.model.shop import Shop
from fjsp.model.travel import RELEASE, Travel

_NO_MACHINE = ("", "-", "release", "start")
_DISTANCE = re.compile(r"distance|\bkm\b|\bmet(re|er)s\b|\bfeet\b|距离")


def with_travel(shop: Shop, sheet: Sheet, timing: Timing, jobs: Mapping[str, Job], is_given: bool) -> Shop:
    """`jobs` are those that will travel. Unless the table `is_given`, it is just a sheet of that name."""
    pairs, names = PairTable(sheet, "travel", timing), Names("machine", (*shop.machines, *shop.groups))
    if not is_given and (cause := _distances(pairs) or _other_contents(pairs, names)):
        warn(f"{sheet.place()}: not read as travel between machines, since {cause}")
        return shop
    if cause := _distances(pairs):
        raise InputError(f"{sheet.place()}: {cause}. Give the time that each way takes")
    pairs.use()
    _refuse_unknown_unit(pairs)
    for origin, destination, time in pairs.cells():
        way = _origin(pairs, names, origin), _destination(pairs, names, destination, time)
        if not is_forbidden(time):
            pairs.add(way, time)
        elif way[0] != way[1]:  # a matrix's diagonal is often crossed out
            raise InputError(
                f"{pairs.table.place(*time)}: {text_of(time)!r} says that no part goes from {way[0] or 'its release'} "
                f"to {way[1]}, and a way cannot be forbidden. Give the time that it would take"
            )
    rows = [Travel(origin, destination, time) for (origin, destination), time in pairs.times().items()]
    rows = [row for row in rows if row.destination]
    _report_unfilled_origins(pairs)
    _report_one_way(shop, pairs, rows, jobs)
    with located(sheet.place()):
        return replace(shop, travel=rows)


def _distances(pairs: PairTable) -> str | None:
    """A matrix has no title for its cells, so its corner or a caption must tell."""
    table = pairs.table
    if pairs.corner is None or pairs.durations.units.of_column(pairs.time_columns[0]).time:
        return None
    above = [cell for row in table.sheet.head if row.number < table.header.number for cell in row.cells]
    said = [text for text in (*above, table.header.cell(pairs.corner)) if _DISTANCE.search(fold(text))]
    return f"{said[0][:40]!r} says that it holds distances" if said else None


def _other_contents(pairs: PairTable, names: Names) -> str | None:
    cells = list(pairs.cells())
    if cells and not any(names.get(text_of(cell)) for row in cells for cell in row[:2]):
        return f"it names no machine of the shop, but {text_of(cells[0][1])[:40]!r} and the like"
    if cells and not any(is_duration(text_of(row[2])) for row in cells):
        return f"it holds no times, but {text_of(cells[0][2])[:40]!r} and the like"
    unknown = pairs.durations.units.of_column(pairs.time_columns[0]).unknown
    return f"{unknown!r} is no unit of time such as s, min or h" if unknown else None


def _refuse_unknown_unit(pairs: PairTable) -> None:
    """Also where the shop has no unit, since "m" may be metres."""
    units, column = pairs.durations.units, pairs.time_columns[0]
    if unknown := units.of_column(column).unknown:
        units.ask(column, f"the unit {unknown!r} is not understood")


def _origin(pairs: PairTable, names: Names, cell: Cell) -> str:
    name = text_of(cell)
    if known := names.get(name):
        return known
    if fold(name) in _NO_MACHINE:
        return RELEASE
    with pairs.table.at(*cell):
        return names.find(name)


def _destination(pairs: PairTable, names: Names, cell: Cell, time: Cell) -> str:
    """A square matrix also has a column for the release, which must hold no time."""
    name = text_of(cell)
    if known := names.get(name):
        return known
    if fold(name) not in _NO_MACHINE:
        with pairs.table.at(*cell):
            return names.find(name)
    if is_blank(text_of(time)) or not pairs.durations.time(*time):
        return RELEASE
    raise InputError(
        f"{pairs.table.place(*time)}: there is no machine to go to. "
        "For the time after a job's last operation, give that operation a wait"
    )


def _report_unfilled_origins(pairs: PairTable) -> None:
    """Elsewhere a name may stand on its first row only, but here a blank has a meaning of its own."""
    column = pairs.name_columns[0]
    origins = [row.cell(column) for row in pairs.rows]
    named = list(filter(None, origins))
    gaps = [row for above, row in zip(origins, pairs.rows[1:], strict=False) if above and not row.cell(column)]
    if len(gaps) > 1 and origins[0] and len(set(named)) == len(named):
        warn(
            f"{pairs.table.place(gaps[0], column)}: a blank is the way from a job's release to its first machine. "
            "If the machine above is meant, name it in each row"
        )


def _report_one_way(shop: Shop, pairs: PairTable, rows: Sequence[Travel], jobs: Mapping[str, Job]) -> None:
    """Where no way has its way back, and either a job may need one or the table is a whole triangle."""
    stated = [row for row in rows if row.time or pairs.corner is None]  # a matrix's empty half may hold zeros
    ways = dict.fromkeys((a, b) for a, b, _ in stated if a not in (RELEASE, b))
    if not ways or any((b, a) in ways for a, b in ways):
        return
    count = len({name for way in ways for name in way})
    is_triangle = count > 2 and len(ways) == count * (count - 1) // 2
    back = {(y, x) for a, b in ways for x in shop.members(a) for y in shop.members(b)}
    steps = {(tuple(first), tuple(second)) for job in jobs.values() for first, second in pairwise(job)}
    moves = ((a, b) for first, second in steps for a in first for b in second)
    if is_triangle or any((x, y) in back for a, b in moves for x in shop.members(a) for y in shop.members(b)):
        origin, destination = next(iter(ways))
        warn(
            f"{pairs.table.sheet.place()}: it gives each pair in one direction only. {origin} to {destination} is "
            f"listed, but {destination} to {origin} takes no time. If the way back takes as long, list it too"
        )
