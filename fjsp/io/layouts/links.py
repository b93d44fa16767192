"""What a shop's operations wait for: by `after`, by `needs`, and by rows that share a number."""

from collections.abc import Sequence

from fjsp.io.layouts.after import read_after
from fjsp.io.layouts.grid import Grid
from fjsp.io.layouts.options import Lot
from fjsp.io.layouts.steps import Step, Steps
from fjsp.io.plant.needs import Needs, check_link_count
from fjsp.io.plant.terms import left_out
from fjsp.io.tables.titles import AFTER, NEEDS
from fjsp.model.assemblies import in_turn
from fjsp.model.errors import located
from fjsp.model.jobs import Job, Operation


def with_links(grid: Grid, steps: Steps, jobs: dict[str, Job], lots: Sequence[Lot]) -> dict[str, Job]:
    """The `jobs` have their routings' steps, in order."""
    after = {
        (job, n): step.after for job, own in steps.items() for n, step in enumerate(own, 1) if step.after is not None
    }
    after |= read_after(grid, steps) if AFTER in grid.links else {}
    needs = _needs(grid, steps, lots) if NEEDS in grid.links else {}
    if not (after or needs):
        return jobs

    def linked(lot: Lot) -> Job:
        pairs = enumerate(zip(jobs[lot.job], steps[lot.routing], strict=True), 1)
        return jobs[lot.job].with_operations(
            op.replace(
                after=after.get((lot.routing, n)), needs=[p for row, _ in step.rows for p in needs.get(row.number, ())]
            )
            for n, (op, step) in pairs
        )

    found = {lot.job: linked(lot) for lot in lots}
    with located(grid.table.sheet.place()):
        check_link_count(found)
    return {lot.job: _sorted(grid, lot.routing, found[lot.job], steps[lot.routing]) for lot in lots}


def _needs(grid: Grid, steps: Steps, lots: Sequence[Lot]) -> dict[int, list[str]]:
    rows = [(job, row) for job, own in steps.items() for step in own for row, _ in step.rows]
    column, orders = grid.links[NEEDS], [lot.job for lot in lots if lot.job != lot.routing]
    needs = Needs(grid.table, column, rows, [*steps, *orders], grid.options.other_jobs)
    if column not in grid.given and not needs.fits():
        return left_out(grid.table, column, needs.fault("its cells name no other jobs"), strict=False)
    if orders and needs.by_row:
        raise needs.fault("orders share these routings, so say in the table 'jobs' which orders each one needs")
    needs.check(grid.is_running)
    return needs.by_row


def _sorted(grid: Grid, name: str, job: Job, steps: Sequence[Step]) -> Job:
    """No operation comes before one that it waits for. Each keeps its number as its label."""
    before = {number: job.before(number) for number in range(1, len(job) + 1)}
    ahead = next((number for number, places in before.items() if max(places, default=0) >= number), None)
    if ahead is None:
        return job
    numbers = {job.label(number): number for number in before}
    with grid.table.at(steps[ahead - 1].row, grid.links[AFTER]):
        labels = in_turn({job.label(n): map(job.label, before[n]) for n in before}, f"the operations of {name}")
    places = {numbers[label]: place for place, label in enumerate(labels, 1)}

    def moved(number: int) -> Operation:
        return job[number - 1].replace(after=[places[other] for other in before[number]], label=job.label(number))

    return job.with_operations(map(moved, places))
