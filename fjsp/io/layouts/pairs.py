"""OR-Library's plain job shop: the numbers of jobs and machines, and then each job's pairs of a machine and a time."""

from fjsp.io.layouts.lines import SAMPLE, Lines, is_route, numbered_shop, sizes, time_of, whole
from fjsp.io.layouts.options import Layout
from fjsp.model import limits
from fjsp.model.errors import InputError, located
from fjsp.model.shop import Shop


def recognises(lines: Lines) -> bool:
    """Most jobs visit each machine once. Without that, a damaged classic file could pass for pairs."""
    header, *jobs = (line.text.split() for line in lines.body[: 1 + SAMPLE])
    routes = sum(len(job) % 2 == 0 and str(len(job) // 2) == header[-1] and is_route(job[::2]) for job in jobs)
    return len(header) == 2 and routes > 0 and 2 * routes >= len(jobs)


def parse(lines: Lines) -> Shop:
    with located(lines.place(lines.body[0])):
        job_count, machine_count = sizes(*[*lines.body[0].text.split(), ""][:2])
    rows = [
        (lines.place(line), line.text.split(maxsplit=2 * limits.OPERATIONS))
        for line in lines.counted(job_count, "jobs")
    ]
    with located(lines.file):
        limits.within(sum(len(tokens) for _, tokens in rows) / 2, limits.OPERATIONS, "operations")
    jobs = []
    for place, tokens in rows:
        with located(place):
            if len(tokens) % 2:
                raise InputError(f"{len(tokens)} values do not make pairs of a machine and a time")
            if len(tokens) != 2 * machine_count and not lines.chosen:
                cause = f"{len(tokens) // 2} operations, where other jobs have {machine_count}"
                raise InputError(f"{cause}. If that is right, pass --layout pairs")
            machines = [whole(token, "a machine") for token in tokens[::2]]
        jobs.append((place, [{m: time_of(time, place)} for m, time in zip(machines, tokens[1::2], strict=True)]))
    return numbered_shop(jobs, machine_count, lines.file)


LAYOUT = Layout("pairs", "a job shop of machine–time pairs", recognises, parse)
