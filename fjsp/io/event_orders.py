"""The jobs that an `order` event brings, from the sheet or file that it names."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace

from fjsp.io.layouts.choice import parse_source
from fjsp.io.layouts.options import ReadOptions
from fjsp.io.plant.changeover_files import families_of, report_unnamed_families
from fjsp.io.plant.job_files import JobTable
from fjsp.io.plant.terms import spelled_alike
from fjsp.io.tables.legend import Legend
from fjsp.io.tables.plant_words import orders_products
from fjsp.io.tables.sheet import Sheet
from fjsp.io.tables.source import Source, open_source, sheet_named
from fjsp.io.tables.words import Names, fold
from fjsp.model import limits
from fjsp.model.errors import InputError, nearest, warn
from fjsp.model.jobs import Job, Operation
from fjsp.model.prose import first_few
from fjsp.model.shop import Shop

_BY_PRODUCT = (
    "An 'order' event needs its jobs' whole routings. "
    "For an order of a product that the shop has, add a row to the table 'jobs' instead, and delete this event"
)


@dataclass
class OrderReader:
    """`source` holds the events. `workers` gains those whom an order brings."""

    source: Source
    legend: Legend
    shop: Shop
    encoding: str | None
    terms: JobTable | None
    machines: Names
    workers: Names

    def __post_init__(self) -> None:
        self._operations, self._families = self.shop.operation_count, families_of(self.shop)

    def jobs(self, target: str, options: ReadOptions) -> dict[str, Job]:
        source = self._source_of(target)
        try:
            return self._jobs_in(source, target, options)
        except InputError:
            self._refuse_products(source.chosen or source.sheets[0])
            raise

    def _refuse_products(self, sheet: Sheet) -> None:
        """A list of orders has no routings, and would be refused for its layout or its machines."""
        names_a_machine = any(self.machines.get(cell) for row in sheet.head for cell in row.cells)
        if orders_products(sheet) and not names_a_machine:
            raise InputError(f"{sheet.place()}: it names products, but has no operations. {_BY_PRODUCT}")

    def _jobs_in(self, source: Source, target: str, options: ReadOptions) -> dict[str, Job]:
        order = _order_in(source, options)
        self._operations += order.operation_count
        limits.within(self._operations, limits.OPERATIONS, "operations")
        routes = order.nominal_routes
        jobs = spelled_alike(self.terms.applied_to(routes) if self.terms else routes, self._families)
        report_unnamed_families(self.shop, jobs, target)
        if new := [worker for worker in order.workers if not self.workers.get(worker)]:
            cause = f"the shop has no worker {first_few(new, 5)}, so the order brings a new one"
            warn(f"{target}: {cause}.{nearest(new[0], self.workers)}".removesuffix("."))
        return {name: job.with_operations(map(self._in_our_names, job)) for name, job in jobs.items()}

    def _source_of(self, target: str) -> Source:
        if not target:
            raise InputError("an order's target is the sheet or file that holds its jobs")
        if sheet := sheet_named(self.source.sheets, target):
            return self.source._replace(sheets=[sheet], chosen=sheet)
        path = self.source.path.parent / target
        if not (path.suffix or os.path.exists(path)):  # noqa: PTH110 - Path.exists raises for a name that is too long
            near = nearest(target, filter(None, (sheet.name for sheet in self.source.sheets)))
            raise InputError(f"no sheet or file is named {target[:60]!r}.{near or f' {_BY_PRODUCT}'}")
        return open_source(path, self.encoding, self.legend)

    def _in_our_names(self, operation: Operation) -> Operation:
        def renamed(values: Mapping[str, float]) -> dict[str, float]:
            return {self.machines.find(machine): value for machine, value in values.items()}

        setup = renamed(operation.setup) if isinstance(operation.setup, Mapping) else operation.setup
        workers = {
            self.machines.find(machine): {self.workers.add(worker): time for worker, time in times.items()}
            for machine, times in operation.workers.items()
        }
        return operation.replace(renamed(operation), setup=setup, workers=workers)


def _order_in(source: Source, options: ReadOptions) -> Shop:
    """The shop's columns count if the order has their titles, and its layout if the order needs one."""
    titles = {fold(cell) for sheet in source.sheets for row in sheet.head for cell in row.cells}
    alike = options if all(fold(title) in titles for _, title in options.columns) else replace(options, named=())
    try:
        return parse_source(source, replace(alike, layout=alike.layout if alike.columns else None))[0]
    except InputError:
        if alike.columns or not alike.layout:
            raise
        return parse_source(source, alike)[0]
