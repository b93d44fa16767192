"""Reports that are the same as at the last run. They are read as true now, so their orders have stood still."""

from fjsp.model.errors import warn
from fjsp.model.live.basis import checksum, checksums_by_job
from fjsp.model.live.reports import Reports
from fjsp.model.live.told import Told
from fjsp.model.news import Unmoved
from fjsp.model.progress import IS_RUNNING, Progress
from fjsp.model.schedule import Entry
from fjsp.model.time import ticks


def unmoved_since(then: float | None, told: Told, reports: Reports) -> Unmoved | None:
    """The orders with the same reports as `then`, though the plan has had work for them since.

    One such order may really have stood still. A whole table that is the same is more likely stale, so it is warned of.
    """
    shop, basis = told.shop, told.basis
    if then is None or basis is None or not shop.progress:
        return None
    is_all_the_same = basis.progress == checksum(shop)
    before = {job: routing.progress for job, routing in basis.routings.items()}
    same = {job for job, own in checksums_by_job(shop).items() if is_all_the_same or own == before.get(job)}
    rows = (row for row in told.plan.operations.values() if row.job in same)
    lost = {row.job for row in rows if _is_lost(row, reports.get(row.job, {}).get(row.operation), then, told)}
    if lost and is_all_the_same:
        warn(
            f"the progress is the same as at {shop.clock.text(then)}, so nothing counts as done since then. "
            "If work went on, take a fresh export"
        )
    return Unmoved(then, tuple(job for job in shop.jobs if job in lost)) if lost else None


def _is_lost(row: Entry, report: Progress | None, then: float, told: Told) -> bool:
    """Whether the plan had work in this row since then, which the report does not count."""
    if then < row.end <= told.now:
        return True
    if report and report.status == IS_RUNNING and report.done is None and report.remaining is None:
        return False  # it goes on by the clock
    start, end = ticks(max(row.start, then)), ticks(min(row.end, told.now))
    return start < end and row.machine in told.shop.hours and told.hours.between(row.machine, start, end) > 0
