"""Birgin's assemblies: the numbers of operations, arcs and machines; a line an arc; then a line an operation.

All count from 0. Operations that arcs connect make one job.
"""

from bisect import insort
from itertools import takewhile

from fjsp.io.layouts.lines import Line, Lines, is_whole, numbered_times, whole
from fjsp.io.layouts.options import Layout
from fjsp.model import limits
from fjsp.model.assemblies import in_turn
from fjsp.model.errors import InputError, located
from fjsp.model.jobs import Operation
from fjsp.model.shop import Shop


def recognises(lines: Lines) -> bool:
    """Lines of two numbers follow the header, and then a count with that many pairs, unless the file is cut short."""
    header = lines.body[0].text.split(maxsplit=3)
    if len(header) != 3 or not all(map(is_whole, header)):
        return False
    arcs, stated = _arc_lines(lines), float(header[1])
    if len(lines.body) == 1 + len(arcs):
        return 0 < len(arcs) <= stated != 2  # two machines' matrices have such lines too
    count, *pairs = lines.body[1 + len(arcs)].text.split(maxsplit=2 * limits.MACHINES + 1)
    is_an_operation = is_whole(count) and 0 < 2 * float(count) == len(pairs)
    return len(arcs) == stated != 2 or (is_an_operation and bool(arcs or not stated))


def _arc_lines(lines: Lines) -> list[Line]:
    return list(takewhile(lambda line: len(line.text.split(maxsplit=2)) == 2, lines.body[1:]))


def parse(lines: Lines) -> Shop:
    with located(lines.place(lines.body[0])):
        count, arc_count, machine_count = _sizes(lines.body[0].text.split())
        if len(arcs := _arc_lines(lines)) != arc_count:
            raise InputError(f"the header gives {arc_count} arcs, but {len(arcs)} lines of two numbers follow")
    rows = lines.counted(count, "operations", skip=1 + arc_count)
    with located(lines.file):
        limits.within(sum(len(row.text.split()) // 2 for row in rows), limits.OPTIONS, "machine options")
    times = [_times(row, lines.place(row), machine_count) for row in rows]
    before: dict[int, list[int]] = {number: [] for number in range(count)}
    for line in arcs:
        with located(lines.place(line)):
            first, second = (_operation(token, count) for token in line.text.split())
        insort(before[second], first)
    with located(lines.file):
        parts = _connected(before, in_turn(before, "the operations"))
        jobs = {f"J{number}": _job(part, before, times) for number, part in enumerate(parts, 1)}
        return Shop(jobs, [f"M{number}" for number in range(machine_count)])


def _sizes(header: list[str]) -> tuple[int, int, int]:
    if len(header) != 3:
        raise InputError(f"the header must give the numbers of operations, arcs and machines, not {len(header)} values")
    limit_of = {"operations": limits.OPERATIONS, "links": limits.LINKS, "machines": limits.MACHINES}
    counts = [whole(token, f"the number of {what}") for token, what in zip(header, limit_of, strict=True)]
    for count, (what, limit) in zip(counts, limit_of.items(), strict=True):
        limits.within(count, limit, what)
    if not (counts[0] and counts[2]):
        raise InputError("a shop needs at least one operation and one machine")
    return counts[0], counts[1], counts[2]


def _operation(token: str, count: int) -> int:
    if (number := whole(token, "an operation")) >= count:
        raise InputError(f"operation {number} is outside the {count} operations, which count from 0")
    return number


def _times(row: Line, place: str, machine_count: int) -> dict[str, float]:
    count, *pairs = row.text.split()
    with located(place):
        if len(pairs) != 2 * whole(count, "the number of machines"):
            raise InputError(f"{len(pairs)} values do not make {count} pairs of a machine and a time")
    times = numbered_times(pairs, place)
    if max(times) >= machine_count:
        raise InputError(f"{place}: machine {max(times)} is outside the {machine_count} machines, which count from 0")
    return {f"M{machine}": time for machine, time in times.items()}


def _connected(before: dict[int, list[int]], order: list[int]) -> list[list[int]]:
    """The parts by their lowest numbers, and each in this `order`."""
    beside = {number: list(earlier) for number, earlier in before.items()}
    for number, earlier in before.items():
        for other in earlier:
            beside[other].append(number)
    lowest: dict[int, int] = {}
    for first in before:
        stack = [first]
        while stack:
            if (number := stack.pop()) not in lowest:
                lowest[number] = first
                stack += beside[number]
    parts: dict[int, list[int]] = {first: [] for first in lowest.values()}
    for number in order:
        parts[lowest[number]].append(number)
    return list(parts.values())


def _job(part: list[int], before: dict[int, list[int]], times: list[dict[str, float]]) -> list[Operation]:
    places = {number: place for place, number in enumerate(part, 1)}
    return [Operation(times[n], after=[places[other] for other in before[n]], label=n) for n in part]


LAYOUT = Layout("arcs", "operations with the arcs between them", recognises, parse)
