"""Taillard's plain job shop: a matrix of times and one of machines, with a row for each job."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from fjsp.io.layouts.lines import SAMPLE, Line, Lines, are_numbers, is_route, numbered_shop, time_of, whole
from fjsp.io.layouts.options import Layout
from fjsp.model import limits
from fjsp.model.errors import InputError, located
from fjsp.model.shop import Shop

TIMES_WORD = re.compile(r"time|duration|时间|時間|工时", re.IGNORECASE)
MACHINES_WORD = re.compile(r"machine|sequence|rout|机器|機器|设备", re.IGNORECASE)


class MatrixRow(NamedTuple):
    place: str
    tokens: list[str]


def recognises(lines: Lines) -> bool:
    """Two equal blocks, which have titles or of which one has each machine once in each row."""
    if _titled(lines):
        return True
    return any(all(is_route(_tokens(line)) for line in block[:SAMPLE]) for block in _halves(lines))


def parse(lines: Lines) -> Shop:
    titled = _titled(lines)
    blocks = titled or _halves(lines)
    if not blocks:
        raise InputError(f"{lines.file}: its lines do not make two matrices of one size")
    with located(lines.file):
        limits.within(max(map(len, blocks)) * len(_tokens(blocks[0][0])), limits.OPERATIONS, "operations")
    first, second = ([MatrixRow(lines.place(line), _tokens(line)) for line in block] for block in blocks)
    times, machines = (first, second) if titled else by_contents(first, second, lines.file, lines.chosen)
    return shop_of(times, machines, lines.file)


def _tokens(line: Line) -> list[str]:
    """A comma parts the cells of a CSV file. Beside semicolons or spaces it is a decimal one."""
    text = line.text.strip(",; ")
    apart = ";" in text or re.search(r"[0-9]\s+[0-9]", text)
    return re.split(r"[;\s]+", text.replace(",", ".")) if apart else re.split(r"\s*,\s*", text)


def _titled(lines: Lines) -> list[list[Line]]:
    """The times and the machines, where a line of words stands above each."""
    blocks: dict[bool, list[Line]] = {}
    titles = [at for at, line in enumerate(lines.all) if not line.text[0].isdigit()]
    for at, stop in zip(titles, [*titles[1:], len(lines.all)], strict=False):
        words = [bool(word.search(lines.all[at].text)) for word in (TIMES_WORD, MACHINES_WORD)]
        if sum(words) == 1 and stop > at + 1 and "job" not in lines.all[at].text.lower():
            if words[0] in blocks:
                raise InputError(f"{lines.place(lines.all[at])}: a second instance begins. Keep one in a file")
            blocks[words[0]] = lines.all[at + 1 : stop]
    return [blocks[True], blocks[False]] if len(blocks) == 2 else []


def _halves(lines: Lines) -> list[list[Line]]:
    body = lines.body
    header = _tokens(body[0])
    if len(body) % 2 and len(header) >= 2 and header[0] == str(len(body) // 2):
        body = body[1:]
    widths = {len(_tokens(line)) for line in (*body[:SAMPLE], *body[-SAMPLE:])}
    fits = body and len(body) % 2 == 0 and len(widths) == 1 and all(map(are_numbers, body[:SAMPLE]))
    return [body[: len(body) // 2], body[len(body) // 2 :]] if fits and (widths != {1} or lines.chosen) else []


def by_contents(
    first: list[MatrixRow], second: list[MatrixRow], file: str, chosen: bool
) -> tuple[list[MatrixRow], list[MatrixRow]]:
    """The times and the machines. Where the contents cannot tell, --layout matrices puts the times first."""
    routes = [all(is_route(row.tokens) for row in block) for block in (first, second)]
    if routes[0] == routes[1] and not chosen:
        raise InputError(
            f"{file}: either matrix could hold the machines. If the times come first, pass --layout matrices"
        )
    return (second, first) if routes == [True, False] else (first, second)


def shop_of(times: Sequence[MatrixRow], machines: Sequence[MatrixRow], file: str) -> Shop:
    if len(times) != len(machines):
        raise InputError(f"{file}: {len(times)} rows of times, but {len(machines)} rows of machines")
    jobs = []
    for (time_place, durations), (place, route) in zip(times, machines, strict=True):
        with located(place):
            if len(durations) != len(route):
                raise InputError(f"{len(route)} machines for {len(durations)} times")
            numbers = [whole(token, "a machine") for token in route]
        jobs.append((place, [{m: time_of(time, time_place)} for m, time in zip(numbers, durations, strict=True)]))
    used = {machine for _, job in jobs for times in job for machine in times}
    with located(file):
        limits.within(count := max(used) + (0 in used), limits.MACHINES, "machines")
    return numbered_shop(jobs, count, file)


LAYOUT = Layout("matrices", "a job shop of two matrices", recognises, parse)
