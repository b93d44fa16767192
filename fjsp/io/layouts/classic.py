"""The classic text format of the public benchmarks.

The header gives the numbers of jobs and machines. Each job's line gives its number of operations and, for each,
a count of machines followed by that many pairs of a machine number and a time.
"""

import io
import re
from itertools import islice

from fjsp.model import limits
from fjsp.model.errors import InputError, located
from fjsp.model.shop import Shop
from fjsp.model.time import checked_time

_WHOLE = re.compile(r"[0-9]{1,12}(\.0*)?")
_TIME = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_MOST_NUMBERS = 2 * (limits.OPERATIONS + limits.OPTIONS) + 3
_Job = list[dict[int, float]]


def looks_classic(text: str) -> bool:
    """Whether the first line holds numbers alone, as no table with a header does."""
    return re.match(r"[0-9][0-9., \t]*(\r|\n|$)", text[:10_000].lstrip()) is not None


def parse_classic(text: str, name: str) -> Shop:
    if len(text.split(maxsplit=_MOST_NUMBERS)) > _MOST_NUMBERS:
        raise InputError(f"{name}: too many machine options: the limit is {limits.OPTIONS:,}")
    numbered = enumerate(io.StringIO(text, newline=None), 1)
    filled = ((number, line.split()) for number, line in numbered if not line.isspace())
    last, header = next(filled, (1, []))
    with located(f"{name}, line {last}"):
        job_count, machine_count = _header(header)
    lines, operations, numbers = dict(islice(filled, job_count)), 0, 0
    for last, tokens in lines.items():
        with located(f"{name}, line {last}"):
            operations += _whole(tokens[0], "the number of operations")
            limits.within(operations, limits.OPERATIONS, "operations")
            numbers += len(tokens) - 1  # a count for each operation, and two numbers for each option
            limits.within((numbers - operations) / 2, limits.OPTIONS, "machine options")
    jobs = {number: _job(tokens, f"{name}, line {number}") for number, tokens in lines.items()}
    if len(jobs) < job_count:
        raise InputError(f"{name}, line {last}: the file ends after {len(jobs)} of its {job_count} jobs")
    for number, _ in filled:
        raise InputError(
            f"{name}, line {number}: data after the last of the {job_count} jobs. "
            "Set-up times and other extensions are not supported"
        )
    return _shop(jobs, machine_count, name)


def _whole(token: str, what: str) -> int:
    if not _WHOLE.fullmatch(token):
        raise InputError(f"{what} must be a whole number, not {token[:30]!r}")
    return int(float(token))


def _header(tokens: list[str]) -> tuple[int, int]:
    if len(tokens) not in (2, 3):
        raise InputError(
            f"the header must give the numbers of jobs and machines, but has {len(tokens)} value(s). "
            "A dense matrix of times is not this format: save it as a wide table, with a column for each machine"
        )
    jobs, machines = _whole(tokens[0], "the number of jobs"), _whole(tokens[1], "the number of machines")
    if not jobs or not machines:
        raise InputError("a shop needs at least one job and one machine")
    limits.within(jobs, limits.JOBS, "jobs")
    limits.within(machines, limits.MACHINES, "machines")
    return jobs, machines  # the third number, a mean count of machines, is often wrong


def _job(tokens: list[str], place: str) -> _Job:
    job, at, count = [], 1, int(float(tokens[0]))
    if count == 0:
        raise InputError(f"{place}: a job needs at least one operation")
    for number in range(1, count + 1):
        where = f"{place}, operation {number}"
        with located(where):
            machines = _whole(tokens[at], "the number of machines") if at < len(tokens) else 1
            pairs = tokens[at + 1 : at + 1 + 2 * machines]
            if len(pairs) < 2 * machines:
                raise InputError(f"the line ends here, but the job has {count} operations")
            times = _times(pairs)
        job.append({machine: checked_time(time, where) for machine, time in times.items()})
        at += 1 + len(pairs)
    if at < len(tokens):
        raise InputError(f"{place}: {len(tokens) - at} value(s) left over after the job's {count} operations")
    return job


def _times(pairs: list[str]) -> dict[int, float]:
    times = {}
    for token, time in zip(pairs[::2], pairs[1::2], strict=True):
        machine = _whole(token, "a machine")
        if machine in times:
            raise InputError(f"machine {machine} is listed twice")
        if len(time) > 100 or not _TIME.fullmatch(time):
            raise InputError(f"{time[:30]!r} is not a time")
        times[machine] = float(time)
    if not times:
        raise InputError("no machine can run it")
    return times


def _shop(jobs: dict[int, _Job], machine_count: int, name: str) -> Shop:
    """The header does not say whether machines count from 0 or 1. They count from 0 where a 0 appears."""
    base = 0 if any(0 in times for job in jobs.values() for times in job) else 1
    names = {number: f"M{number}" for number in range(base, base + machine_count)}
    for line, job in jobs.items():
        if (highest := max(map(max, job))) not in names:
            raise InputError(
                f"{name}, line {line}: machine {highest} is outside the header's {machine_count} machines, "
                f"which count from {base}"
            )
    named = ([{names[m]: time for m, time in times.items()} for times in job] for job in jobs.values())
    with located(name):
        return Shop({f"J{number}": job for number, job in enumerate(named, 1)}, tuple(names.values()))
