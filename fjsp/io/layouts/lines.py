"""What the text formats of the public benchmarks share: lines of numbers, and shops with numbered machines."""

import io
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import dropwhile
from typing import NamedTuple

from fjsp.model import limits
from fjsp.model.errors import InputError, located
from fjsp.model.jobs import Operation, Times
from fjsp.model.shop import Shop
from fjsp.model.time import checked_time

SAMPLE = 20  # lines that a layout is recognised by
_WHOLE = re.compile(r"[0-9]{1,12}(\.0*)?")
_PLAIN = re.compile(r"[0-9]{1,9}( [0-9]{1,9})*+")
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


def numbered_times(pairs: Sequence[str], place: str, kind: str = "machine") -> dict[int, float]:
    """An operation's machines, or a machine's workers, each followed by its time."""
    if pairs and _PLAIN.fullmatch(" ".join(pairs)):  # nearly always, and several times as fast
        times = dict(zip(map(int, pairs[::2]), map(float, pairs[1::2]), strict=True))
        if 2 * len(times) == len(pairs):
            return times
    with located(place):
        numbers = [whole(token, f"a {kind}") for token in pairs[::2]]
        if len(set(numbers)) < len(numbers) or not numbers:
            twice = next((number for number, count in Counter(numbers).items() if count > 1), None)
            raise InputError(f"{kind} {twice} is listed twice" if numbers else f"no {kind} can run it")
    return {number: time_of(time, place) for number, time in zip(numbers, pairs[1::2], strict=True)}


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


def numbered(used: Sequence[tuple[str, Collection[int]]], count: int, kind: str) -> dict[int, str]:
    """Names such as M1, from the numbers at each place. No header says where they count from: from 0 if one is 0."""
    base = 0 if any(0 in numbers for _, numbers in used) else 1
    names = {number: f"{kind[0].upper()}{number}" for number in range(base, base + count)}
    for place, numbers in used:
        if (highest := max(numbers)) not in names:
            raise InputError(f"{place}: {kind} {highest} is outside the {count} {kind}s, which count from {base}")
    return names


def numbered_shop(
    jobs: Iterable[tuple[str, Sequence[Mapping[int, float | Times]]]], machine_count: int, file: str
) -> Shop:
    """Each job comes with its place. A machine has a time, or one for each worker."""
    jobs = list(jobs)
    names = numbered([(place, {m for times in job for m in times}) for place, job in jobs], machine_count, "machine")
    named = ([Operation({names[m]: time for m, time in times.items()}) for times in job] for _, job in jobs)
    with located(file):
        return Shop({f"J{number}": job for number, job in enumerate(named, 1)}, tuple(names.values()))
