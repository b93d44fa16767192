"""Naderi's rows: jobs; machines; each job's count of operations; then a row of times an operation, with 0 for none."""

from itertools import islice

from fjsp.io.layouts.lines import Line, Lines, is_whole, numbered_shop, sizes, time_of, whole
from fjsp.io.layouts.options import Layout
from fjsp.model import limits
from fjsp.model.errors import InputError, located
from fjsp.model.shop import Shop


def recognises(lines: Lines) -> bool:
    """The first two lines hold one number each, and the third one for each job."""
    first = [line.text for line in lines.body[:3]]
    return len(first) == 3 and all(map(is_whole, first[:2])) and len(first[2].split()) == float(first[0])


def parse(lines: Lines) -> Shop:
    if not recognises(lines):
        raise InputError(f"{lines.file}: must begin with lines for the jobs, the machines, and each job's operations")
    with located(lines.place(lines.body[0])):
        _, machine_count = sizes(lines.body[0].text, lines.body[1].text)
    with located(lines.place(lines.body[2])):
        counts = [whole(token, "a number of operations") for token in lines.body[2].text.split()]
        limits.within(sum(counts), limits.OPERATIONS, "operations")
        if not all(counts):
            raise InputError("a job needs at least one operation")
    rows = lines.counted(sum(counts), "operations", skip=3)
    with located(lines.file):
        limits.within(len(rows) * machine_count, limits.CELLS, "cells")
        filled = (sum(token.strip("0.") != "" for token in row.text.split()) for row in rows)
        limits.within(
            sum(filled) if len(rows) * machine_count > limits.OPTIONS else 0, limits.OPTIONS, "machine options"
        )
    operations = (_operation(lines, row, machine_count) for row in rows)
    return numbered_shop([(lines.file, list(islice(operations, count))) for count in counts], machine_count, lines.file)


def _operation(lines: Lines, row: Line, machine_count: int) -> dict[int, float]:
    place, tokens = lines.place(row), row.text.split(maxsplit=machine_count)
    if len(tokens) != machine_count:
        raise InputError(f"{place}: {len(row.text.split())} times for {machine_count} machines")
    times = {
        machine: time for machine, token in enumerate(tokens, 1) if token != "0" and (time := time_of(token, place))
    }
    if not times:
        raise InputError(f"{place}: no machine can run it")
    return times


LAYOUT = Layout("dense", "dense rows of times, with 0 for cannot run", recognises, parse)
