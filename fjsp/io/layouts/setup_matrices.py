"""The set-up times that may follow a classic file's jobs: for each machine, a matrix from operation to operation.

Each operation becomes a family of its own. The diagonal means nothing, and a machine's first work needs no set-up.
"""

from dataclasses import replace

from fjsp.io.layouts.lines import Line, Lines, time_of
from fjsp.model import limits
from fjsp.model.changeovers import Changeover
from fjsp.model.errors import InputError, located
from fjsp.model.jobs import Operation
from fjsp.model.shop import Shop


def with_setup_matrices(shop: Shop, lines: Lines, rest: list[Line]) -> Shop:
    steps = [(f"{job}.{number}", times) for job, ops in shop.jobs.items() for number, times in enumerate(ops, 1)]
    size, changeovers = len(steps), []
    if len(rest) != size * len(shop.machines):
        raise InputError(
            f"{lines.place(rest[0])}: data after the last of the {len(shop.jobs)} jobs. Set-up times would take "
            f"{size * len(shop.machines)} lines, {size} for each machine, but there are {len(rest)}"
        )
    for at, line in enumerate(rest):
        machine, (before, runs_on), tokens = shop.machines[at // size], steps[at % size], line.text.split()
        if len(tokens) != size:
            raise InputError(f"{lines.place(line)}: {len(tokens)} set-up times for {size} operations")
        for (after, times), token in zip(steps, tokens, strict=True) if machine in runs_on else ():
            if machine in times and after != before and (time := time_of(token, lines.place(line))):
                changeovers.append(Changeover(before, after, time, machine))
        with located(lines.place(line)):
            limits.within(len(changeovers), limits.CHANGEOVERS, "changeovers")
    jobs = {job: [Operation(op, family=f"{job}.{n}") for n, op in enumerate(ops, 1)] for job, ops in shop.jobs.items()}
    with located(lines.file):
        return replace(shop, jobs=jobs, changeovers=changeovers)
