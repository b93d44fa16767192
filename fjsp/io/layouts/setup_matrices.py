"""The set-up times that may follow a classic file's jobs: a matrix for each machine, between operations or jobs.

Each operation, or each job, becomes a family of its own. A machine's first work needs no set-up.
"""

from collections.abc import Container, Sequence
from dataclasses import replace

from fjsp.io.layouts.lines import Line, Lines, time_of
from fjsp.model import limits
from fjsp.model.changeovers import Changeover
from fjsp.model.errors import InputError, located
from fjsp.model.jobs import Jobs
from fjsp.model.shop import Shop


def with_setup_matrices(shop: Shop, lines: Lines, rest: list[Line]) -> Shop:
    steps = [(f"{job}.{number}", times) for job, ops in shop.jobs.items() for number, times in enumerate(ops, 1)]
    count, machines = len(shop.jobs), len(shop.machines)
    jobs: Jobs = shop.jobs
    if len(rest) == len(steps) * machines:
        changeovers = [row for row in _changeovers(shop, lines, rest, steps, "operations") if row.before != row.after]
        jobs = {
            name: job.with_operations(op.replace(family=f"{name}.{n}") for n, op in enumerate(job, 1))
            for name, job in shop.nominal_routes.items()
        }
    elif len(rest) == count * machines:  # the diagonal is between two operations of one job
        uses = [(job, {machine for times in ops for machine in times}) for job, ops in shop.jobs.items()]
        changeovers = _changeovers(shop, lines, rest, uses, "jobs")
    else:
        raise InputError(
            f"{lines.place(rest[0])}: data after the last of the {count} jobs. Set-up times would take "
            f"{len(steps) * machines} lines, {len(steps)} for each machine, or {count * machines} if they are from "
            f"job to job, but there are {len(rest)}"
        )
    with located(lines.file):
        return replace(shop, jobs=jobs, changeovers=changeovers)


def _changeovers(
    shop: Shop, lines: Lines, rest: list[Line], families: Sequence[tuple[str, Container[str]]], what: str
) -> list[Changeover]:
    """Each family comes with its machines. Pairs that cannot meet on a machine are not read."""
    size, changeovers = len(families), []
    for at, line in enumerate(rest):
        machine, (before, runs_on), tokens = shop.machines[at // size], families[at % size], line.text.split()
        if len(tokens) != size:
            raise InputError(f"{lines.place(line)}: {len(tokens)} set-up times for {size} {what}")
        for (after, machines), token in zip(families, tokens, strict=True) if machine in runs_on else ():
            if machine in machines and (time := time_of(token, lines.place(line))):
                changeovers.append(Changeover(before, after, time, machine))
        with located(lines.place(line)):
            limits.within(len(changeovers), limits.CHANGEOVERS, "changeovers")
    return changeovers
