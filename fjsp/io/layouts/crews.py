"""Hutter et al.'s shops with workers: as the classic format, with the number of workers third in the header.

In place of its time, each machine has a count of workers followed by that many pairs of a worker and a time.
"""

from fjsp.io.layouts.classic import job_lines, numbers_of
from fjsp.io.layouts.lines import SAMPLE, Lines, is_whole, numbered, numbered_shop, numbered_times, sizes, whole
from fjsp.io.layouts.options import Layout
from fjsp.model import limits
from fjsp.model.errors import InputError, located
from fjsp.model.jobs import Operation
from fjsp.model.shop import Shop
from fjsp.model.time import text

_Operation = dict[int, list[str]]  # by machine, its pairs of a worker and a time


def recognises(lines: Lines) -> bool:
    """Most lines add up, so that a damaged one is named as a fault in this layout."""
    header, *jobs = (line.text.split() for line in lines.body[: 1 + SAMPLE])
    fitting = sum(map(_adds_up, jobs)) if len(header) == 3 and all(map(is_whole, header)) else 0
    return fitting > 0 and 2 * fitting >= len(jobs)


def _adds_up(tokens: list[str]) -> bool:
    try:
        return bool(_job(tokens, ""))
    except InputError:
        return False


def parse(lines: Lines) -> Shop:
    header = lines.body[0].text.split()
    with located(lines.place(lines.body[0])):
        if len(header) != 3:
            raise InputError(
                f"the header must give the numbers of jobs, machines and workers, not {len(header)} values"
            )
        job_count, machine_count = sizes(*header[:2])
        limits.within(worker_count := whole(header[2], "the number of workers"), limits.CREW, "workers")
    jobs, operations, options = [], 0, 0
    for line in lines.counted(job_count, "jobs"):
        place = lines.place(line)
        job = _job(line.text.split(maxsplit=4 * limits.OPTIONS + limits.OPERATIONS), place)
        with located(place):
            limits.within(operations := operations + len(job), limits.OPERATIONS, "operations")
            options += sum(len(pairs) // 2 for op in job for pairs in op.values())
            limits.within(options, limits.OPTIONS, "options of machine and worker")
        jobs.append((place, [_times(op, f"{place}, operation {number}") for number, op in enumerate(job, 1)]))
    used = [(place, {worker for op in job for times in op.values() for worker in times}) for place, job in jobs]
    names = numbered(used, worker_count, "worker")
    named = (
        (place, [{m: {names[worker]: time for worker, time in times.items()} for m, times in op.items()} for op in job])
        for place, job in jobs
    )
    return numbered_shop(named, machine_count, lines.file)


def _job(tokens: list[str], place: str) -> list[_Operation]:
    at = 0

    def take(count: int) -> list[str]:
        nonlocal at
        if (at := at + count) > len(tokens):
            raise InputError(f"the line ends here, but the job has {tokens[0]} operations")
        return tokens[at - count : at]

    def take_count(what: str) -> int:
        if not (count := whole(take(1)[0], f"the number of {what}s")):
            raise InputError(f"it needs at least one {what}")
        return count

    job: list[_Operation] = []
    with located(place):
        count = take_count("operation")
    for number in range(1, count + 1):
        job.append(operation := {})
        with located(f"{place}, operation {number}"):
            for _ in range(take_count("machine")):
                if (machine := whole(take(1)[0], "a machine")) in operation:
                    raise InputError(f"machine {machine} is listed twice")
                operation[machine] = take(2 * take_count("worker"))
    if at < len(tokens):
        raise InputError(f"{place}: {len(tokens) - at} value(s) left over after the job's {count} operations")
    return job


def _times(operation: _Operation, place: str) -> dict[int, dict[int, float]]:
    return {m: numbered_times(pairs, f"{place}, machine {m}", "worker") for m, pairs in operation.items()}


def can_hold(shop: Shop) -> bool:
    return all(op.workers.keys() == op.keys() for job in shop.nominal_routes.values() for op in job)


def crews_text(shop: Shop) -> str:
    numbers = numbers_of(shop.workers, "W")

    def times(operation: Operation, machine: str) -> str:
        own = operation.workers[machine]
        return f"{len(own)} " + " ".join(f"{numbers[worker]} {text(time)}" for worker, time in own.items())

    return job_lines(shop, len(numbers), times)


LAYOUT = Layout("workers", "a flexible job shop file with workers", recognises, parse)
