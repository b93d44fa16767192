"""A plan and its events, read under the same tables and options as their shop."""

import warnings
from contextlib import suppress
from functools import partial
from pathlib import Path

from fjsp.io.earlier import way_back
from fjsp.io.event_files import events_in
from fjsp.io.schedule_files import parse_schedule
from fjsp.io.shop_files import Reading
from fjsp.io.tables.source import open_source, split_sheet
from fjsp.model.errors import InputError
from fjsp.model.events import Event, Order
from fjsp.model.live.situation import Situation, situation
from fjsp.model.record import with_orders_as_stated
from fjsp.model.schedule import ORDERED, Schedule


def read_situation(
    reading: Reading,
    plan: str | Path,
    events: str | Path | None,
    encoding: str | None,
    now: float | None = None,
    events_follow: bool = False,
) -> Situation:
    old = read_plan(reading, plan, encoding)
    happened = read_happened(reading, old, events, encoding, now, events_follow)
    read_earlier = partial(read_plan, reading, encoding=None)
    return situation(reading.shop, old, happened, now, partial(way_back, split_sheet(plan)[0], read_earlier))


def read_happened(
    reading: Reading,
    plan: Schedule | None,
    events: str | Path | None,
    encoding: str | None,
    now: float | None = None,
    events_follow: bool = False,
) -> list[Event]:
    happened: list[Event] = []
    if events is not None:
        source = open_source(events, encoding, reading.legend)
        happened = events_in(source, reading.shop, plan, reading.options, encoding, reading.jobs, now)
    ordered = [job for event in happened if isinstance(event, Order) for job in event.jobs]
    reading.report_unknown_jobs([*ordered, *(plan.ordered_jobs if plan else ())], events_follow)
    return happened


def read_plan(reading: Reading, path: str | Path, encoding: str | None) -> Schedule:
    """It may have been made for other tables, and is not checked yet."""
    dates = reading.options.timing.dates
    return with_stated_terms(
        reading, parse_schedule(path, reading.shop, encoding, dates, reading.legend, outdated=True)
    )


def refuse_other_edits(reading: Reading, plan: str | Path, encoding: str | None) -> None:
    """A run writes its plan as CSV and as a workbook. If the workbook was edited since, either could be meant."""
    table = Path(plan)
    book, page = table.with_suffix(".xlsx"), table.with_name("report.html")
    if table.name != "schedule.csv" or not (book.is_file() and page.is_file()):
        return
    if book.stat().st_mtime <= max(table.stat().st_mtime, page.stat().st_mtime):
        return
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        plans = read_plan(reading, book, None), read_plan(reading, table, encoding)
        edited, written = ({(*row[:6], row.worker) for row in each.entries} for each in plans)
        if edited == written:
            return
    raise InputError(
        f"{book}: it was edited after the run, and differs from {table.name}. Give it as --plan, or delete it"
    )


def with_stated_terms(reading: Reading, plan: Schedule) -> Schedule:
    """The `jobs` table also holds for the jobs that the plan has been ordered."""
    if reading.jobs is None:
        return plan
    jobs = reading.jobs.applied_to(plan.ordered_jobs, quiet=True)
    arrivals = {row.job: row.since for row in plan.having(ORDERED)}
    orders = [Order(0, {name: job}).changed(time=arrivals[name]) for name, job in jobs.items()]
    return with_orders_as_stated(reading.shop, plan, orders)
