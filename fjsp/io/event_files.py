"""The events table."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from fjsp.io.event_orders import OrderReader
from fjsp.io.layouts.cannot_run import CannotRunValues
from fjsp.io.layouts.labels import parse_label
from fjsp.io.layouts.options import Columns, ReadOptions
from fjsp.io.order_sheets import jobs_beyond
from fjsp.io.plant.job_files import JobTable
from fjsp.io.plant.settings import Settings
from fjsp.io.plant.worker_cells import names_nobody
from fjsp.io.schedule_tables import plan_workers
from fjsp.io.tables.columns import Table
from fjsp.io.tables.dates import Timing
from fjsp.io.tables.kinds import COLUMNS, TITLES, plant_sheet, require_sheet
from fjsp.io.tables.legend import Legend
from fjsp.io.tables.moments import Moments
from fjsp.io.tables.sheet import Row, Sheet
from fjsp.io.tables.source import Source, open_source
from fjsp.io.tables.vocabulary import find_header
from fjsp.io.tables.words import EVENTS, WORKER_EVENTS, Names, fold, is_blank, is_number, meaning
from fjsp.io.tables.worker_words import surest
from fjsp.model import limits
from fjsp.model.clock import DAY
from fjsp.model.errors import InputError, located, nearest, suggestion, warn
from fjsp.model.events import Breakdown, Cancel, Event, Finish, Hold, Order, Replan
from fjsp.model.jobs import WORKER, Job, Jobs
from fjsp.model.live.basis import basis_of
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, difference, from_ticks


def read_events(
    path: str | Path,
    shop: Shop,
    plan: Schedule | None = None,
    *,
    cannot_run: CannotRunValues = None,
    encoding: str | None = None,
    layout: str | None = None,
    column: Columns = None,
    jobs: str | Path | None = None,
    dates: str | None = None,
) -> list[Event]:
    """The events in order of time, on the shop's clock. `plan` makes the jobs of earlier orders known.

    An order's target is a sheet of the same workbook, or a file named relative to the events file. `layout` and
    `column` are the shop's, and apply to an order that is laid out like it. So does the table `jobs`.
    """
    options = ReadOptions.of(cannot_run, layout, column)
    source = open_source(path, encoding, legend := Legend(options.named))
    settings = Settings(plant_sheet(source, "settings"))
    timing, terms = Timing(shop.clock, settings.get("dates", dates, fold)), None
    other_jobs = cache(partial(jobs_beyond, source, (), options, encoding))
    if sheet := require_sheet(open_source(jobs, encoding, legend), "jobs") if jobs else plant_sheet(source, "jobs"):
        terms = JobTable(sheet, timing, lambda: [*shop.jobs, *other_jobs()])
        terms.lots(list(shop.jobs), "")
        terms.read_terms(timing)
    return events_in(source, shop, plan, replace(options, timing=timing, other_jobs=other_jobs), encoding, terms)


def events_in(
    source: Source,
    shop: Shop,
    plan: Schedule | None,
    options: ReadOptions,
    encoding: str | None,
    terms: JobTable | None,
    now: float | None = None,
) -> list[Event]:
    """The log of a live plan may reach back before the start, and name jobs and machines that have left."""
    reader = _Reader(source, shop, options, encoding, terms)
    if plan:
        reader.learn_names(plan)
        if now is not None or plan.carried_at is not None or plan.last < 0:
            reader.live_since = plan.last if plan.entries else now or 0.0
            reader.options = replace(reader.options, is_running=True)
    table = reader.table
    rows = list(table.rows(list(reader.columns.values()), limits.EVENTS, "events"))
    with located(table.sheet.place()):
        limits.within(len(rows), limits.EVENTS, "events")
    if "until" not in reader.columns:
        _refuse_lost_until(reader, rows)
    spans = dict(zip((row.number for row in rows), reader.spans(rows), strict=True))
    # Orders are read first, since other events may name their jobs.
    in_turn = sorted(rows, key=lambda row: reader.kind(row) != "order")
    events = {row.number: reader.events(row, *spans[row.number]) for row in in_turn}
    reader.moments.durations.report_rounding()
    return sorted((event for row in rows for event in events[row.number]), key=lambda event: event.time)


def _events_table(sheet: Sheet, timing: Timing, has_workers: bool) -> tuple[Table, dict[str, int]]:
    """A log of machines going down and up has no `until`. Its target may have a machine's title, a job's or a
    worker's, or a column of each.
    """
    words = TITLES["events"]
    targets = [
        name for name in ("target", "machine", "job", WORKER) if find_header(sheet, ("time", "event", name), words)
    ]
    table = Table(sheet, ("time", "event", targets[0]) if targets else COLUMNS["events"], timing, words)
    names = {"time": "time", "event": "event", "target": targets[0], "until": "until"}
    if targets[0] == "machine":
        names["job"] = "job"
    if any(meaning(row.cell(table.column("event")), EVENTS) == "finish" for row in sheet.rows()):
        names |= {"operation": "operation", "machine": "machine"}
    columns = {name: table.column(title) for name, title in names.items() if title in table.meanings}
    worker = surest(table.header.cells, table.columns(WORKER))
    return table, columns | ({WORKER: worker} if has_workers and worker is not None else {})


def _refuse_lost_until(reader: "_Reader", rows: list[Row]) -> None:
    """Without `until`, a breakdown lasts until its "up". That must be what the table means."""
    table, event = reader.table, reader.columns["event"]
    words = {reader.kind(row): fold(row.cell(event)) for row in rows}
    if "breakdown" not in words or "up" in words:
        return
    numbers = any(
        is_number(cell) for row in rows for c, cell in enumerate(row.cells) if c not in reader.columns.values()
    )
    if numbers or not words["breakdown"].endswith("down") or words["breakdown"].endswith("breakdown"):
        raise InputError(
            f"{table.place(table.header)}: the header has no column until, and no 'up' row ends a breakdown. "
            "Add the column, and leave it blank for a machine that is never repaired"
        )


class _Reader:
    def __init__(
        self, source: Source, shop: Shop, options: ReadOptions, encoding: str | None, terms: JobTable | None
    ) -> None:
        self.shop = shop
        self.options = replace(
            options,
            orders=terms.own_lots if terms else None,
            is_running=bool(shop.progress),
            other_jobs=lambda: [*self.jobs, *options.other_jobs()],
        )
        self.table, self.columns = _events_table(require_sheet(source, "events"), options.timing, bool(shop.workers))
        self.moments = Moments(self.table)
        self.machines, self.jobs = Names("machine", (*shop.machines, *shop.groups)), Names("job", shop.jobs)
        self.workers = Names(WORKER, shop.workers)
        self._orders = OrderReader(source, self.table.sheet.legend, shop, encoding, terms, self.machines, self.workers)
        self.live_since = -NEVER  # the moment of a live plan, whose log may reach back before the start
        self._routes = dict(shop.nominal_routes)

    def learn_names(self, plan: Schedule) -> None:
        basis = basis_of(plan)
        gone = basis.gone if basis else []
        self._routes |= plan.ordered_jobs
        for job in dict.fromkeys([*(row.job for row in plan.entries), *gone]):
            if job and not self.jobs.get(job):
                self.jobs.add(job)
        for worker in (*plan_workers(plan), *(basis.staff if basis else ())):
            self.workers.add(worker)
        for machine in dict.fromkeys([*(row.machine for row in plan.entries), *gone]):
            if machine and not (self.machines.get(machine) or self.workers.get(machine)):
                self.machines.add(machine)

    def kind(self, row: Row) -> str:
        word = row.cell(self.columns["event"])
        if kind := meaning(word, EVENTS):
            return kind
        known = suggestion(word, dict.fromkeys([*EVENTS.values(), *["absent"] * bool(self.workers)]))
        raise InputError(f"{self.table.place(row, self.columns['event'])}: unknown event {word[:60]!r}. {known}")

    def spans(self, rows: list[Row]) -> Iterator[tuple[float, float]]:
        """Each row's time and `until`. A bare time of day is on the day of the row above, or else of the start."""
        moments, clock, above = self.moments, self.shop.clock, 0.0
        at, end, day = self.columns["time"], self.columns.get("until"), from_ticks(clock.ticks(DAY))
        self.table.labels = [self.columns["target"]]
        for row in rows:
            time = moments.time(row, at, day_of=above)
            if (written := moments.written(row, at)) and written.day is None:
                time += day * (time < 0 and self.live_since == -NEVER)
                moments.warn_once("day", row, at, f"it has no date, and is taken as {clock.text(time)}")
            if time < 0 and self.live_since == -NEVER:
                raise InputError(f"{self.table.place(row, at)}: it is before the plan's start, at {clock.text(0)}")
            until = NEVER if end is None or is_blank(row.cell(end)) else moments.time(row, end, day_of=time)
            if end is not None and until < time and (written := moments.written(row, end)):
                if written.day:
                    raise InputError(f"{self.table.place(row, end)}: it is before the event, at {clock.text(time)}")
                until += day
                moments.warn_once("day", row, end, f"it has no date, and is taken as {clock.text(until)}")
            yield (above := time), until

    def events(self, row: Row, time: float, until: float) -> list[Event]:
        """A group's breakdown is one for each of its machines."""
        if time < self.live_since and self._is_of_a_stranger(row):
            return []
        if time >= 0:
            return self._events(row, time, until)
        events = self._events(row, 0.0, until if until == NEVER else difference(until, time))
        ends = {"until": time if self.kind(row) == "up" else until}
        return [event.changed(time=time, **(ends if hasattr(event, "until") else {})) for event in events]

    def _is_of_a_stranger(self, row: Row) -> bool:
        """An old row may name a job that has left the tables and the plan. It could also be a slip, so that is said."""
        at = self._target_column(row)
        if self.kind(row) not in ("hold", "cancel", "finish") or self.jobs.get(name := row.cell(at)):
            return False
        cause = f"neither the tables nor the plan have the job {name[:60]!r}, so this old event is not used"
        warn(f"{self.table.place(row, at)}: {cause}.{nearest(name, self.shop.jobs)}".removesuffix("."))
        return True

    def _events(self, row: Row, time: float, until: float) -> list[Event]:
        table, columns, kind = self.table, self.columns, self.kind(row)
        target_at = self._target_column(row)
        target, place = row.cell(target_at), table.place(row)
        with table.at(row, target_at):
            if kind == "replan" and not is_blank(target):
                raise InputError("'replan' takes no target")
            if kind == "finish" and self.machines.get(target) and not self.jobs.get(target):
                raise InputError(f"the target of a 'finish' is a job. Put {target} in a column 'machine'")
            jobs = self._ordered(target) if kind == "order" else {}
            names = self._stoppable(row, target) if kind in ("breakdown", "up") else self.jobs
            name = "" if kind in ("order", "replan") else names.find(target)
        operation, machine = self._named_work(row, name) if kind == "finish" else (None, None)
        with table.at(row, columns.get("until")):
            if kind == "hold":
                return [Hold(time, name, until, place=place)]
            if kind == "finish":
                return [Finish(time, name, until, operation, machine, place=place)]
            if until != NEVER and kind != "breakdown":
                remedy = "Its time is the repair's" if kind == "up" else "To delay a job, add a 'hold'"
                raise InputError(f"'{kind}' takes no 'until'. {remedy}")
            if kind in ("breakdown", "up"):
                return [
                    Breakdown(time, m, time if kind == "up" else until, place=place) for m in self.shop.members(name)
                ]
        if kind == "replan":
            return [Replan(time, place=place)]
        return [Order(time, jobs, place=place) if jobs else Cancel(time, name, place=place)]

    def _stoppable(self, row: Row, target: str) -> Names:
        """The names among which to find the target of a breakdown or an absence."""
        if self.machines.get(target) or self.workers.get(target):
            return self.machines if self.machines.get(target) else self.workers
        if self.workers:
            return Names("machine or worker", (*self.machines, *self.workers))
        if self._is_of_a_worker(row):
            raise InputError(f"the shop has no workers, so it does not know {target[:60]!r}. Add a table 'staff'")
        return self.machines

    def _is_of_a_worker(self, row: Row) -> bool:
        return bool(meaning(row.cell(self.columns["event"]), WORKER_EVENTS))

    def _target_column(self, row: Row) -> int:
        """Where jobs, machines and workers have a column each, the one that the event is about."""
        at, job, worker = self.columns["target"], self.columns.get("job"), self.columns.get(WORKER)
        has_worker = not names_nobody(row.cell(worker)) and self.kind(row) in ("breakdown", "up")
        if worker is not None and has_worker and (self._is_of_a_worker(row) or is_blank(row.cell(at))):
            return worker  # beside a machine that breaks down, a worker is only a note
        if job is None or self.kind(row) in ("breakdown", "up"):
            return at
        return at if is_blank(row.cell(job)) and not is_blank(row.cell(at)) else job

    def _named_work(self, row: Row, job: str) -> tuple[int | None, str | None]:
        """The operation and the machine that a `finish` may name. A number past the last is the routing's own."""
        at, on = self.columns.get("operation"), self.columns.get("machine")
        if on == self._target_column(row):
            on = None
        with self.table.at(row, at):
            label = None if is_blank(row.cell(at)) else parse_label(row.cell(at))
            if label and not (label.isdigit() and int(label)):
                raise InputError("give the operation's place in its job, counted from 1 as in the schedule")
        with self.table.at(row, on):
            machine = None if is_blank(row.cell(on)) else self.machines.find(row.cell(on))
        route = self._routes.get(job, Job(()))
        places = {route.label(n): n for n in range(1, len(route) + 1) if label and int(label) > len(route)}
        return places.get(label, int(label)) if label else None, machine

    def _ordered(self, target: str) -> Jobs:
        jobs = self._orders.jobs(target, self.options)
        self._routes |= jobs
        return {self.jobs.add(name): job for name, job in jobs.items()}
