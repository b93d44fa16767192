"""The classic text format of the flexible job shop benchmarks.

The header gives the numbers of jobs and machines. Each job's line gives its number of operations and, for each,
a count of machines followed by that many pairs of a machine number and a time. Set-up matrices may follow.
"""

from collections.abc import Callable, Sequence

from fjsp.io.layouts.lines import (
    SAMPLE,
    Lines,
    NumberedJob,
    are_numbers,
    is_whole,
    numbered_shop,
    numbered_times,
    sizes,
    whole,
)
from fjsp.io.layouts.options import Layout
from fjsp.io.layouts.setup_matrices import with_setup_matrices
from fjsp.model import limits
from fjsp.model.errors import InputError, located
from fjsp.model.jobs import Operation
from fjsp.model.shop import Shop
from fjsp.model.time import text


def recognises(lines: Lines) -> bool:
    header, *jobs = (line.text.split() for line in lines.body[: 1 + SAMPLE])
    return (
        len(header) in (2, 3)
        and is_whole(header[0])
        and bool(jobs)
        and all(map(_adds_up, jobs[: whole(header[0], "")]))
    )


def _adds_up(tokens: list[str]) -> bool:
    """Whether the line's counts lead to its very end."""
    at, operations = 1, 0
    while at < len(tokens) and is_whole(tokens[at]) and float(tokens[at]):
        at, operations = at + 1 + 2 * whole(tokens[at], ""), operations + 1
    return at == len(tokens) and is_whole(tokens[0]) and operations == float(tokens[0])


def parse(lines: Lines) -> Shop:
    header = lines.body[0].text.split()
    with located(lines.place(lines.body[0])):
        if len(header) not in (2, 3):  # the third number, a mean count of machines, is often wrong
            raise InputError(f"the header must give the numbers of jobs and machines, but has {len(header)} value(s)")
        job_count, machine_count = sizes(*header[:2])
    split, operations, numbers = {}, 0, 0
    for line in lines.body[1 : 1 + job_count]:
        with located(lines.place(line)):
            split[lines.place(line)] = tokens = line.text.split(maxsplit=2 * (limits.OPERATIONS + limits.OPTIONS))
            operations += whole(tokens[0], "the number of operations")
            limits.within(operations, limits.OPERATIONS, "operations")
            numbers += len(tokens) - 1  # a count for each operation, and two numbers for each option
            limits.within((numbers - operations) / 2, limits.OPTIONS, "machine options")
    jobs = [(place, _job(tokens, place)) for place, tokens in split.items()]
    rest = lines.body[1 + job_count :]
    if len(rest) > 1 and all(map(are_numbers, rest[:SAMPLE])):
        return with_setup_matrices(numbered_shop(jobs, machine_count, lines.file), lines, rest)
    lines.counted(job_count, "jobs")
    return numbered_shop(jobs, machine_count, lines.file)


def _job(tokens: list[str], place: str) -> NumberedJob:
    job, at, count = [], 1, int(float(tokens[0]))
    if count == 0:
        raise InputError(f"{place}: a job needs at least one operation")
    for number in range(1, count + 1):
        where = f"{place}, operation {number}"
        with located(where):
            size = whole(tokens[at], "the number of machines") if at < len(tokens) else 1
            pairs = tokens[at + 1 : at + 1 + 2 * size]
            if len(pairs) < 2 * size:
                raise InputError(f"the line ends here, but the job has {count} operations")
        job.append(numbered_times(pairs, where))
        at += 1 + len(pairs)
    if at < len(tokens):
        raise InputError(f"{place}: {len(tokens) - at} value(s) left over after the job's {count} operations")
    return job


def classic_text(shop: Shop) -> str:
    options = sum(len(times) for job in shop.jobs.values() for times in job)
    return job_lines(shop, text(round(options / shop.operation_count, 2)), lambda op, machine: text(op[machine]))


def job_lines(shop: Shop, third: object, time: Callable[[Operation, str], str]) -> str:
    """With the header's `third` number, and this text for an operation's `time` on a machine."""
    numbers = numbers_of(shop.machines, "M")
    rows = [f"{len(shop.jobs)} {len(numbers)} {third}"]
    for job in shop.nominal_routes.values():
        steps = (f"{len(op)} " + " ".join(f"{numbers[m]} {time(op, m)}" for m in op) for op in job)
        rows.append(f"{len(job)} {' '.join(steps)}")
    return "\n".join(rows) + "\n"


def numbers_of(names: Sequence[str], letter: str) -> dict[str, int]:
    """From 1, in their order. Names such as M0, M1 and so on keep their numbers."""
    first = int(list(names) != [f"{letter}{number}" for number in range(len(names))])
    return {name: number for number, name in enumerate(names, first)}


LAYOUT = Layout("classic", "a classic flexible job shop file", recognises, parse)
