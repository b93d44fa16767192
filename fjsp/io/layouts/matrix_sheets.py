"""The two matrices of a plain job shop as two sheets, perhaps with a header and with the jobs' names."""

from collections.abc import Sequence
from itertools import dropwhile

from fjsp.io.layouts.header import titled_header
from fjsp.io.layouts.lines import is_route, time_of
from fjsp.io.layouts.matrices import MACHINES_WORD, TIMES_WORD, MatrixRow, by_contents, shop_of
from fjsp.io.tables.columns import refuse_faulty
from fjsp.io.tables.sheet import Row, Sheet
from fjsp.io.tables.words import Names, fold, is_number
from fjsp.model import limits
from fjsp.model.errors import InputError, located
from fjsp.model.shop import Shop


def recognises(sheets: Sequence[Sheet]) -> bool:
    """Two sheets whose names say which is which, or of one width, of which one has each machine once in each row."""
    if len(sheets) != 2 or any(map(titled_header, sheets)):
        return False
    lasts = [list(filter(None, sheet.head[-1].cells)) for sheet in sheets]
    return bool(_by_name(sheets)) or (
        len(lasts[0]) == len(lasts[1]) and any(is_route(c) or is_route(c[1:]) for c in lasts)
    )


def _by_name(sheets: Sequence[Sheet]) -> list[Sheet]:
    times = [sheet for sheet in sheets if TIMES_WORD.search(sheet.name or "")]
    machines = [sheet for sheet in sheets if MACHINES_WORD.search(sheet.name or "") and sheet not in times]
    return times + machines if len(times) == len(machines) == 1 else []


def parse(sheets: Sequence[Sheet], chosen: bool) -> Shop:
    file, named = sheets[0].file, _by_name(sheets)
    if len(sheets) != 2:
        raise InputError(
            f"{file}: two matrices need two sheets, one of times and one of machines, but it has {len(sheets)}"
        )
    sheets = named or sheets
    with located(file):
        limits.within((sheets[0].size - 1) * (len(sheets[0].head[-1].cells) - 1), limits.OPERATIONS, "operations")
    for sheet in sheets:
        sheet.warn_of_hidden()
        refuse_faulty(sheet, sheet.rows(), None)
    tables = list(map(_matrix, sheets))
    with located(file):
        top, left = _margins(*tables)
    jobs = [[row.cell(0) for row in rows[top:]] for rows in tables]
    if left and list(map(fold, jobs[0])) != list(map(fold, jobs[1])):
        raise InputError(f"{file}: the two sheets must list the same jobs in the same order")
    first, second = (
        [MatrixRow(sheet.place(row.number), _trimmed(row.cells[left:])) for row in rows[top:]]
        for sheet, rows in zip(sheets, tables, strict=True)
    )
    times, machines = (first, second) if named else by_contents(first, second, file, chosen)
    shop = (
        shop_of(times, machines, file)
        if any(is_number(c) for row in machines for c in row.tokens)
        else _named(times, machines)
    )
    if left and len(set(jobs[0])) < len(jobs[0]):
        raise InputError(f"{file}: a job has two rows")
    with located(file):
        names = [name if not name.isdigit() else f"J{name}" for name in jobs[0]] if left else list(shop.jobs)
        return Shop(dict(zip(names, shop.jobs.values(), strict=True)), shop.machines)


def _matrix(sheet: Sheet) -> list[Row]:
    """Without a title above it, or empty columns before it."""
    rows = list(
        dropwhile(lambda row: sum(map(bool, row.cells)) == 1 and not is_number("".join(row.cells)), sheet.rows())
    )
    if not rows:
        raise InputError(f"{sheet.place()}: holds no matrix")
    left = min(next(column for column, cell in enumerate(row.cells) if cell) for row in rows)
    return [
        Row(row.number, [cell if not cell.isdecimal() else fold(cell) for cell in row.cells[left:]]) for row in rows
    ]


def _margins(first: list[Row], second: list[Row]) -> tuple[int, int]:
    """A header and a column of names hold text, or count up alike in both sheets."""

    def counts(cells: list[str], others: list[str]) -> bool:
        return (
            cells == others and len(cells) > 1 and cells in ([str(n) for n in range(s, s + len(cells))] for s in (0, 1))
        )

    heads = [rows[0].cells[1:] for rows in (first, second)]
    top = int(not any(all(map(is_number, filter(None, head))) for head in heads) or counts(*heads))
    names = [[row.cell(0) for row in rows[top:]] for rows in (first, second)]
    if not all(names):
        raise InputError("the sheets hold no matrix")
    return top, int(not any(all(map(is_number, column)) for column in names) or counts(*names))


def _trimmed(cells: list[str]) -> list[str]:
    return list(dropwhile(lambda cell: not cell, reversed(cells)))[::-1] or [""]


def _named(times: list[MatrixRow], machines: list[MatrixRow]) -> Shop:
    """Machines by name, such as M1 or Saw."""
    names, jobs = Names("machine"), {}
    if len(times) != len(machines):
        raise InputError(f"{times[-1].place}: {len(times)} rows of times, but {len(machines)} rows of machines")
    for number, ((time_place, durations), (place, route)) in enumerate(zip(times, machines, strict=True), 1):
        if len(durations) != len(route) or not all(route):
            raise InputError(f"{place}: {sum(map(bool, route))} machines for {len(durations)} times")
        jobs[f"J{number}"] = [
            {names.add(m): time_of(time, time_place)} for m, time in zip(route, durations, strict=True)
        ]
    return Shop(jobs, names.in_natural_order())
