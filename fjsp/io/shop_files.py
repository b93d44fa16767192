"""Read a shop from any of its formats, with the tables of its plant."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache, partial
from pathlib import Path

from fjsp.io.layouts.cannot_run import CannotRun, CannotRunValues
from fjsp.io.layouts.choice import parse_source, stated_unit
from fjsp.io.layouts.options import Columns, ReadOptions
from fjsp.io.order_sheets import jobs_beyond, report_unplanned
from fjsp.io.plant.changeover_files import with_changeovers
from fjsp.io.plant.details import merged, report_possible_terms
from fjsp.io.plant.hours_files import with_closed, with_shifts
from fjsp.io.plant.job_files import JobTable
from fjsp.io.plant.machine_files import with_machines
from fjsp.io.plant.overtime import report_overtime
from fjsp.io.plant.progress_files import with_progress
from fjsp.io.plant.settings import Settings
from fjsp.io.plant.staff_files import with_staff
from fjsp.io.plant.terms import spelled_alike
from fjsp.io.plant.travel_files import with_travel
from fjsp.io.power_files import with_power
from fjsp.io.tables.dates import Timing
from fjsp.io.tables.kinds import find_sheet, has_rows, is_order, kind_of, plant_sheet, require_sheet
from fjsp.io.tables.legend import OTHERS, Legend, Named
from fjsp.io.tables.plant_words import named_kind
from fjsp.io.tables.sheet import Sheet
from fjsp.io.tables.source import Source, open_source
from fjsp.io.tables.words import Names, fold
from fjsp.io.understood import progress_read, workers_read
from fjsp.model.errors import InputError, located
from fjsp.model.jobs import Job, Operation, families_in
from fjsp.model.prose import first_few, joined
from fjsp.model.shop import Shop

_NAMED_MACHINES = 12
_TABLES = ("jobs", "machines", "changeovers", "shifts", "closed", "travel", "progress", "staff")
File = str | Path | None


@dataclass(frozen=True)
class PlantOptions:
    """Files in place of the workbook's sheets of these names, and values in place of its settings."""

    jobs: File = None
    changeovers: File = None
    shifts: File = None
    closed: File = None
    machines: File = None
    start: datetime | str | None = None
    unit: str | None = None
    dates: str | None = None
    travel: File = None
    progress: File = None
    now: datetime | None = None  # the start, where nothing else gives one
    staff: File = None


@dataclass(frozen=True)
class Reading:
    shop: Shop
    line: str  # on what was understood
    source: Source
    options: ReadOptions
    settings: Settings
    jobs: JobTable | None

    @property
    def legend(self) -> Legend:
        return self.source.sheets[0].legend

    def report_unknown_jobs(self, ordered: Iterable[str] = (), events_follow: bool = False) -> None:
        """Of jobs that the `jobs` table or a sheet of orders names, and that are neither the shop's nor `ordered`.

        The table may name those that are ordered later. With `events_follow`, so may a sheet that an event names.
        """
        ordered = list(ordered)
        report_unplanned(self.source, [*self.shop.jobs, *ordered], self.options, events_follow)
        if self.jobs:
            orders = [sheet for sheet in self.source.sheets if sheet.name and is_order(self.source, sheet)]
            named = {cell for sheet in orders for row in sheet.rows() for cell in row.cells if cell}
            self.jobs.report_unknown([*self.shop.jobs, *ordered, *sorted(named)])


def read_shop(
    path: str | Path,
    power: File = None,
    *,
    cannot_run: CannotRunValues = None,
    encoding: str | None = None,
    layout: str | None = None,
    column: Columns = None,
    jobs: File = None,
    changeovers: File = None,
    shifts: File = None,
    closed: File = None,
    machines: File = None,
    travel: File = None,
    progress: File = None,
    staff: File = None,
    start: datetime | str | None = None,
    unit: str | None = None,
    dates: str | None = None,
) -> Shop:
    """Read a table (CSV, xlsx or JSON) or a benchmark's text. A workbook's own sheets and settings are the defaults.

    `cannot_run` gives values that mean "this machine cannot run it", or "none" if all numbers are real times.
    `layout` and `column`, such as {"job": "Order no"}, settle a file that can be read in more than one way.
    """
    plant = PlantOptions(jobs, changeovers, shifts, closed, machines, start, unit, dates, travel, progress, staff=staff)
    reading = read_in_full(path, power, ReadOptions.of(cannot_run, layout, column), encoding, plant)
    reading.report_unknown_jobs(events_follow=True)
    return reading.shop


def read_in_full(
    path: str | Path,
    power: File,
    options: ReadOptions,
    encoding: str | None,
    plant: PlantOptions | None = None,
    later: Sequence[File] = (),
) -> Reading:
    """`later` are files that will be read under the same options, such as events, and may have the columns named."""
    legend, plant = Legend(options.named), plant or PlantOptions()
    source, files = open_source(path, encoding, legend), {kind: getattr(plant, kind) for kind in _TABLES}
    given = {kind: open_source(file, encoding, legend) for kind, file in (files | {"power": power}).items() if file}
    if options.columns:
        others = [*given.values(), *(open_source(file, encoding) for file in later if file and file != path)]
        options = replace(options, named=_placed(options.named, source, [s for each in others for s in each.sheets]))
        legend.named = options.named
    settings = Settings(plant_sheet(source, "settings"))
    options = replace(options, layout=options.layout or settings.get("layout", None, str))
    timing = settings.timing(plant.start, plant.unit, plant.dates, plant.now, partial(stated_unit, source, options))
    sheets = {
        kind: require_sheet(given[kind], kind) if kind in given else plant_sheet(source, kind) for kind in _TABLES
    }
    other_jobs = cache(partial(jobs_beyond, source, later, options, encoding))
    jobs = JobTable(sheets["jobs"], timing, other_jobs) if sheets["jobs"] else None
    options = replace(
        options,
        cannot_run=options.cannot_run
        if options.cannot_run.values
        else CannotRun.of(settings.get("cannot-run", None, str)),
        timing=timing,
        is_live=plant.now is not None,
        is_running=bool(sheets["progress"] and sheets["progress"].size > 1),
        other_jobs=lambda: [*other_jobs(), *(jobs.names if jobs else ())],
        orders=jobs.lots if jobs else None,
    )
    shop, layout = parse_source(source, replace(options, is_the_shop=True))
    is_a_plant = shop.has_due_dates or shop.has_setups or shop.has_waits or shop.progress
    if timing.clock.unit is None and (any(sheets.values()) or is_a_plant):
        timing = replace(timing, clock=shop.clock)  # the unit that the header of its times states, if any
    if jobs:
        jobs.read_terms(timing)
    if jobs and jobs.needs:
        jobs.needs.check(is_running=bool(options.is_live or options.is_running or shop.progress))
    if sheets["changeovers"] and shop.changeovers:
        raise InputError(f"{path}: has set-up matrices of its own, so it takes no table of changeovers")
    routes = shop.nominal_routes
    has_families = any(job.family or any(op.family for op in job) for job in routes.values())
    if any(sheets.values()) or has_families or shop.clock != timing.clock:
        routes = spelled_alike(jobs.applied_to(routes) if jobs else routes, Names("family"))
        shop = _with_tables(shop, routes, sheets, given, timing, plant.now)
    if "power" in given:
        shop = with_power(shop, require_sheet(given["power"], "power"))
    elif source.is_workbook and (sheet := find_sheet(source, "power")) and has_rows(sheet):
        shop = with_power(shop, sheet)
    if sheets["progress"] or shop.progress:
        quantities = jobs.quantity if jobs else lambda job: None
        shop = with_progress(shop, sheets["progress"], "progress" in given, timing, quantities)
    if jobs:
        shop = shop.with_reports(details=merged(shop.details, jobs.details(shop.jobs)))
    report_possible_terms(legend, shop.has_due_dates)
    return Reading(
        shop, _describe(Path(path).name, layout, shop), source, replace(options, timing=timing), settings, jobs
    )


def _with_tables(
    shop: Shop,
    routes: Mapping[str, Job],
    sheets: Mapping[str, Sheet | None],
    given: Container[str],
    timing: Timing,
    now: datetime | None,
) -> Shop:
    """Each change to a shop checks all its jobs. So the tables go into a frame, which takes the `routes` last.

    The frame's one job has an operation of each family and worker, which is all that the tables ask of the jobs.
    """
    families = dict.fromkeys(families_in(routes))
    sample = [Operation({shop.machines[0]: 0}, family=family) for family in families]
    sample += [Operation({shop.machines[0]: {worker: 0}}, family=sample[0].family) for worker in shop.workers]
    frame = replace(shop, jobs={"frame": sample}, clock=timing.clock)
    if machines := sheets["machines"]:
        frame = with_machines(frame, machines, "machines" in given)
    if staff := sheets["staff"]:
        frame = with_staff(frame, staff, "staff" in given)
    for kind, add in (("changeovers", with_changeovers), ("shifts", with_shifts), ("closed", with_closed)):
        frame = add(frame, sheet, timing) if (sheet := sheets[kind]) else frame
    if sheet := sheets["shifts"]:
        report_overtime(frame, sheet.place(), now)
    if sheet := sheets["travel"]:
        frame = with_travel(frame, sheet, timing, routes, "travel" in given)
    try:
        return replace(frame, jobs=routes)
    except InputError:  # only groups, speeds and staff can put a job at fault
        with located(machines.place() if machines else ""):
            replace(frame, jobs=routes, staff=(), shifts=(), closed=())
        with located(staff.place() if staff else ""):
            raise


def _placed(named: Sequence[Named], source: Source, others: list[Sheet]) -> tuple[Named, ...]:
    """A title that another table has and the shop has not is that table's."""

    def titles(sheets: Iterable[Sheet]) -> set[str]:
        return {fold(cell) for sheet in sheets for row in sheet.head for cell in row.cells}

    shops = [source.chosen] if source.chosen else [s for s in source.sheets if kind_of(s) == "shop"]
    shops = shops or [s for s in source.sheets if not (kind_of(s) or named_kind(s))] or source.sheets
    elsewhere = titles([*others, *source.sheets]) - titles(shops)
    return tuple(
        each._replace(table=OTHERS) if not each.table and fold(each.title) in elsewhere else each for each in named
    )


def _describe(file: str, layout: str, shop: Shop) -> str:
    counts = {"job": len(shop.jobs), "operation": shop.operation_count, "machine": len(shop.machines)}
    size = ", ".join(f"{count:,} {name}{'s' * (count != 1)}" for name, count in counts.items())
    features = {
        "powers" + f" in {shop.power_unit}" * bool(shop.power_unit): shop.power,
        "releases": any(job.release for job in shop.nominal_routes.values()),
        "due dates": shop.has_due_dates,
        "set-ups": shop.has_setups,
        "waits": shop.has_waits,
        "assemblies": shop.has_assemblies,
        "travel": shop.travel_times,
        "shifts": any(not shift.day for shift in shop.shifts),
        "overtime": any(shift.day for shift in shop.shifts),
        "closed times": shop.closed,
        "groups": shop.groups,
        "suppliers": shop.suppliers,
        "speeds": shop.speeds,
    }
    has = [name for name, present in features.items() if present]
    clock = f" Time 0 is {shop.clock.text(0)}, and the unit is {shop.clock.unit}." * bool(shop.clock.start)
    progress = f" {progress_read(shop)}" if shop.progress else ""
    names, extras = first_few(shop.machines, _NAMED_MACHINES), f", with {joined(has)}" * bool(has)
    workers = f" {workers_read(shop)}" if shop.workers else ""
    return f"Read {file} as {layout}: {size} ({names}){extras}.{workers}{clock}{progress}"
