"""What the text formats of the public benchmarks share: lines of numbers, and shops with numbered machines."""

import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import dropwhile
from typing import NamedTuple

from fjsp.model import limits
from fjsp.model.errors import InputError, located
from fjsp.model.shop import Shop
from fjsp.model.time import checked_time

SAMPLE = 20  # lines that a layout is recognised by
_WHOLE = re.compile(r"[0-9]{1,12}(\.0*)?")
_TIME = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_NUMBERS = re.compile(r"[0-9]([0-9.,; \t]|[eE][-+]?[0-9])*")
NumberedJob = list[dict[int, float]]


class Line(NamedTuple):
    number: int
    text: str


@dataclass
class Lines:
    text: str
    file: str
    chosen: bool  # whether the user named the layout

    @cached_property
    def all(self) -> list[Line]:
        """Without comments, rules of plus signs and empty lines."""
        plain = unicodedata.normalize("NFKC", self.text).replace('"', "")
        texts = (line.partition("#")[0].strip() for line in io.StringIO(plain, newline=None))
        return [Line(number, text) for number, text in enumerate(texts, 1) if text.strip("+,; ")]

    @cached_property
    def body(self) -> list[Line]:
        """From the first line of numbers. What stands above it is a title."""
        return list(dropwhile(lambda line: not are_numbers(line), self.all)) or self.all

    def place(self, line: Line) -> str:
        return f"{self.file}, line {line.number}"

    def counted(self, count: int, what: str, skip: int = 1) -> list[Line]:
        """Exactly so many lines must follow the first `skip`."""
        lines = self.body[skip:]
        if len(lines) < count:
            raise InputError(f"{self.place(self.body[-1])}: the file ends after {len(lines)} of its {count} {what}")
        if len(lines) > count:
            numbers = len(lines) > count + 1 and all(map(are_numbers, lines[count:][:SAMPLE]))
            hint = ". Set-up times are read only from classic files" if numbers else ""
            raise InputError(f"{self.place(lines[count])}: data after the last of the {count} {what}{hint}")
        return lines


def are_numbers(line: Line) -> bool:
    return _NUMBERS.fullmatch(line.text[:10_000]) is not None


def is_whole(token: str) -> bool:
    return _WHOLE.fullmatch(token) is not None


def whole(token: str, what: str) -> int:
    if not is_whole(token):
        raise InputError(f"{what} must be a whole number, not {token[:30]!r}")
    return int(float(token))


def time_of(token: str, place: str) -> float:
    if len(token) > 100 or not _TIME.fullmatch(token):
        raise InputError(f"{place}: {token[:30]!r} is not a time")
    return checked_time(float(token), place)


def machine_times(pairs: Sequence[str], place: str) -> dict[int, float]:
    """An operation's machines, each followed by its time."""
    with located(place):
        machines = [whole(token, "a machine") for token in pairs[::2]]
        if len(set(machines)) < len(machines) or not machines:
            twice = next((machine for machine in machines if machines.count(machine) > 1), None)
            raise InputError(f"machine {twice} is listed twice" if machines else "no machine can run it")
    return {machine: time_of(time, place) for machine, time in zip(machines, pairs[1::2], strict=True)}


def sizes(jobs: str, machines: str) -> tuple[int, int]:
    counts = whole(jobs, "the number of jobs"), whole(machines, "the number of machines")
    if not all(counts):
        raise InputError("a shop needs at least one job and one machine")
    limits.within(counts[0], limits.JOBS, "jobs")
    limits.within(counts[1], limits.MACHINES, "machines")
    return counts


def is_route(tokens: Sequence[str]) -> bool:
    """Whether these numbers name each machine once, counted from 0 or from 1."""
    numbers = sorted(int(float(token)) for token in tokens if is_whole(token))
    return bool(numbers) and numbers[0] <= 1 and numbers == list(range(numbers[0], numbers[0] + len(tokens)))


def numbered_shop(jobs: Iterable[tuple[str, NumberedJob]], machine_count: int, file: str) -> Shop:
    """Each job comes with its place. No header says whether machines count from 0 or 1: from 0 where a 0 appears."""
    jobs = list(jobs)
    base = 0 if any(0 in times for _, job in jobs for times in job) else 1
    names = {number: f"M{number}" for number in range(base, base + machine_count)}
    for place, job in jobs:
        if (highest := max(map(max, job))) not in names:
            raise InputError(
                f"{place}: machine {highest} is outside the {machine_count} machines, which count from {base}"
            )
    named = ([{names[m]: time for m, time in times.items()} for times in job] for _, job in jobs)
    with located(file):
        return Shop({f"J{number}": job for number, job in enumerate(named, 1)}, tuple(names.values()))
