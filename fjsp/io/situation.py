"""A plan and its events, read under the same tables and options as their shop."""

from pathlib import Path

from fjsp.io.event_files import events_in
from fjsp.io.schedule_files import checked_schedule, parse_schedule
from fjsp.io.shop_files import Reading
from fjsp.io.tables.source import open_source
from fjsp.model.check import check_repairable
from fjsp.model.events import Event, Order
from fjsp.model.record import with_orders_as_stated
from fjsp.model.schedule import ORDERED, Schedule
from fjsp.model.shop import Shop


def read_situation(
    reading: Reading, plan: str | Path | None, events: str | Path, encoding: str | None
) -> tuple[Schedule | None, list[Event]]:
    shop, old = reading.shop, read_plan(reading, plan, encoding) if plan else None
    happened = events_in(
        open_source(events, encoding, reading.legend), shop, old, reading.options, encoding, reading.jobs
    )
    ordered = [job for event in happened if isinstance(event, Order) for job in event.jobs]
    reading.report_unknown_jobs([*ordered, *(old.ordered_jobs if old else ())])
    return old, happened


def restated(shop: Shop, plan: Schedule, events: list[Event]) -> Schedule:
    """A plan from `read_plan`, with its orders as the events state them, and checked as it then stands."""
    plan = with_orders_as_stated(shop, plan, events)
    if plan.having(ORDERED):  # no other row can have changed since the plan was read and checked
        check_repairable(shop, plan)
    return plan


def read_plan(reading: Reading, path: str | Path, encoding: str | None) -> Schedule:
    plan = parse_schedule(path, reading.shop, encoding, reading.options.timing.dates, reading.legend)
    return with_stated_terms(reading, checked_schedule(plan, reading.shop, path))


def with_stated_terms(reading: Reading, plan: Schedule) -> Schedule:
    """The `jobs` table also holds for the jobs that the plan has been ordered."""
    if reading.jobs is None:
        return plan
    jobs, arrivals = (
        reading.jobs.applied_to(plan.ordered_jobs, quiet=True),
        {e.job: e.start for e in plan.having(ORDERED)},
    )
    return with_orders_as_stated(reading.shop, plan, [Order(arrivals[name], {name: job}) for name, job in jobs.items()])
