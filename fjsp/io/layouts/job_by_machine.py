"""A row for each job, and a column for each machine. Nothing in such a table says which of two shops it is."""

from dataclasses import replace

from fjsp.io.layouts.grid import Grid
from fjsp.io.layouts.options import Layout
from fjsp.io.layouts.wide import parse as parse_parallel
from fjsp.io.tables.titles import MACHINE
from fjsp.model import limits
from fjsp.model.errors import located, warn
from fjsp.model.jobs import Job, Operation
from fjsp.model.shop import Shop


def recognises(grid: Grid) -> bool:
    return MACHINE not in grid.keys and grid.one_row_a_job


def parse_flow(grid: Grid) -> Shop:
    """Each job visits the machines from left to right, and skips those with no time."""
    shop = parse_parallel(grid)
    if shop.has_waits:
        warn(f"{grid.table.sheet.place()}: a job's wait follows each of its operations, as its one row stands for all")
    with located(grid.table.sheet.place()):
        limits.within(sum(len(times) for job in shop.jobs.values() for times in job), limits.OPERATIONS, "operations")
        return replace(
            shop, jobs={name: job.with_operations(_in_turn(job)) for name, job in shop.nominal_routes.items()}
        )


def _in_turn(job: Job) -> list[Operation]:
    first, *rest = [op.replace({m: time}, setup=op.setup_on(m), label=None) for op in job for m, time in op.items()]
    return [first, *(op.replace(needs=()) for op in rest)]


FLOW = Layout("flow", "a flow shop, in which each job visits the machines in turn", recognises, parse_flow)
PARALLEL = Layout("parallel", "jobs of one operation, each with a choice of machine", recognises, parse_parallel)
