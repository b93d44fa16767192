"""The `jobs` table: the terms of the shop's jobs, or orders that each name a product's routing."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from fjsp.io.layouts.options import Lot
from fjsp.io.plant.details import CARRIED, PART, Details, carried_columns, details_of, note_dates
from fjsp.io.plant.needs import Needs, OtherJobs, check_link_count
from fjsp.io.plant.terms import column_values
from fjsp.io.tables.columns import ERROR_VALUES, Table
from fjsp.io.tables.dates import Timing
from fjsp.io.tables.moments import Moments
from fjsp.io.tables.plant_words import PRODUCT, WORDS, jobs_header
from fjsp.io.tables.sheet import Row, Sheet
from fjsp.io.tables.titles import DUE, IGNORE, JOB, NEEDS, QUANTITY, RELEASE, Title, is_product, title_of
from fjsp.io.tables.words import Names, fold
from fjsp.model import limits
from fjsp.model.assemblies import parts_first
from fjsp.model.errors import InputError, located, suggestion, warn
from fjsp.model.jobs import Job, Terms
from fjsp.model.names import check_name
from fjsp.model.prose import first_few


class JobTable:
    """It overrules the shop's own columns, and may name jobs that are ordered later.

    Only the shop's names show which column is the job, and only its times may give the unit. So the table is read in
    two steps, `lots` and then `read_terms`.
    """

    def __init__(self, sheet: Sheet, timing: Timing, other_jobs: OtherJobs = tuple) -> None:
        header = jobs_header(sheet)
        if header is None:
            raise InputError(
                f"{sheet.place()}: the header needs the column job, and one of {', '.join((*Terms._fields, NEEDS))}. "
                "To name a column, pass --column jobs.job=TITLE"
            )
        self.table = table = Table(sheet, header, timing, WORDS["jobs"])
        self._all = list(table.data(limits.JOBS, "jobs"))
        self._fields = {name: table.column(name) for name in Terms._fields if name in table.meanings}
        self.column = table.column(JOB)
        self.product: int | None = None  # the column that names each order's routing, where they share routings
        self.rows: dict[str, Row] = {}  # by the job's folded name
        self.terms: dict[str, dict[str, Any]] = {}
        self._routings = Names("product")
        self._carried: dict[int, str] = {}
        self._other_jobs = other_jobs
        self.needs: Needs | None = None

    def lots(self, names: Sequence[str], title: str) -> list[Lot]:
        """The jobs to make from the shop's routings. `title` stands above their `names` in the shop."""
        self._routings = Names("product", names)
        self._find_columns(title)
        self._read_rows()
        if self.product is None:
            return self.own_lots(names)
        pairs = ((row.cell(self.column), self._routings.get(row.cell(self.product))) for row in self._all)
        lots = [Lot(str(job), routing, self.quantity(job)) for job, routing in pairs if routing]
        self._report_unordered(names, dict.fromkeys(lot.routing for lot in lots))
        return lots

    def _report_unordered(self, names: Sequence[str], ordered: Collection[str]) -> None:
        """A slip in one row's product would make a product of its own, and take that operation from every order."""
        place, alike = self.table.sheet.place(), {_letters(name): name for name in ordered}
        if not self._all:
            raise InputError(f"{place}: it has no orders, so there is nothing to plan")
        unused = [name for name in names if name not in ordered]
        for name in (name for name in unused if _letters(name) in alike):
            raise InputError(
                f"{place}: orders are for {alike[_letters(name)]!r}, and the shop also has {name!r}. "
                "If they are one product, spell it one way. If not, give them names that differ more"
            )
        if unused:
            products, routings = ("products", "their routings are") if unused[1:] else ("product", "its routing is")
            warn(f"{place}: no order names the {products} {first_few(unused, 8)}, so {routings} not used")

    def own_lots(self, names: Sequence[str], title: str = "") -> list[Lot]:
        """For jobs that bring their own routings, as those of an `order` event do."""
        return [Lot(name, name, self.quantity(name)) for name in names]

    @property
    def names(self) -> list[str]:
        return [str(row.cell(self.column)) for row in self._all]

    def quantity(self, job: str) -> float | None:
        return self.terms.get(fold(job), {}).get(QUANTITY)

    def _find_columns(self, shop_title: str) -> None:
        """The column that holds the shop's names is the job, unless it names a product beside a column of orders."""
        table, cells = self.table, self.table.header.cells
        titles = {column: title for column, title in enumerate(map(title_of, cells)) if title and title.role == JOB}
        named = {fold(each.title) for each in table.sheet.legend.named if each.role == JOB}
        is_named = fold(cells[self.column]) in named or self.column not in titles

        def sureness(column: int) -> tuple[bool, bool, Title]:
            return (
                not (is_named and column == self.column),
                is_product(cells[column]),
                titles.get(column, Title(JOB, 0)),
            )

        columns = sorted({self.column, *(c for c in titles if table.meanings[c] in (JOB, None))}, key=sureness)
        hits = {c: sum(bool(self._routings.get(row.cell(c))) for row in self._all) for c in columns}
        if PRODUCT in table.meanings:
            self.product = table.column(PRODUCT)
            self.column = next((column for column in columns if column != self.product), self.column)
            return
        by_product = is_product(shop_title)
        key = max(columns, key=lambda c: (hits[c] > 0, by_product and is_product(cells[c]), hits[c]))
        repeats = len({fold(row.cell(key)) for row in self._all}) < len(self._all)
        orders = [column for column in columns if column != key and not is_product(cells[column])]
        orders = orders or [column for column in columns if column != key and repeats]
        if (hits[key] or (by_product and not self._all)) and orders and (is_product(cells[key]) or repeats):
            self.column, self.product = orders[0], key
        else:
            self.column = key if hits[key] else columns[0]

    def _read_rows(self) -> None:
        table, keys = self.table, {self.column: JOB} | ({} if self.product is None else {self.product: PRODUCT})
        table.labels = list(keys)
        self.needs = self._read_needs() if NEEDS in table.meanings else None
        used = [*keys, *self._fields.values(), *([self.needs.column] if self.needs else [])]
        spare = (column for column, role in enumerate(table.meanings) if column not in used and role != IGNORE)
        self._carried = carried_columns(table, self._all, spare)
        if self.product is not None:  # which is the part
            self._carried = {column: str(table.header.cell(column)) for column in self._carried}
        table.check_use(self._all, used, self._carried, keys | dict.fromkeys(self._carried, CARRIED))
        note_dates(table, self._all, self._carried)
        for row in self._all:
            with table.at(row, self.column):
                check_name(name := row.cell(self.column), "job")
                if name in ERROR_VALUES:
                    raise InputError(f"it holds the error {name}")
                if self.rows.setdefault(fold(name), row) is not row:
                    raise InputError(f"{name} has its terms already, in row {self.rows[fold(name)].number}")
        self._read([name for name in self._fields if name == QUANTITY])

    def _read_needs(self) -> Needs | None:
        """None for a column that holds other things. That is carried along like any other."""
        table, column = self.table, self.table.column(NEEDS)
        rows = [(str(row.cell(self.column)), row) for row in self._all]
        jobs = self.names if self.product is not None else self._routings
        needs = Needs(table, column, rows, jobs, lambda: [*self._other_jobs(), *self.names])
        is_named = any(each.role == NEEDS for each in table.sheet.legend.named)
        if is_named or needs.fits():
            return needs
        products = Needs(table, column, rows, self._routings, tuple)
        if self.product is not None and all(
            name in self._routings for names in products.by_row.values() for name in names
        ):
            raise needs.fault("it names products. Name the orders that make them")
        return None

    def read_terms(self, timing: Timing) -> None:
        self.table.timing = timing
        self._read([name for name in self._fields if name != QUANTITY])

    def _read(self, fields: Sequence[str]) -> None:
        table, moments = self.table, Moments(self.table)
        named = {fold(each.title) for each in table.sheet.legend.named}
        for field, column in ((name, self._fields[name]) for name in fields):
            strict = table.sheet.name is None or table.timing.clock.start is not None
            strict = strict and not _lacks_clock(moments, self._all, column)
            values = column_values(moments, field, column, self._all, strict, fold(table.header.cell(column)) in named)
            for job, row in self.rows.items():
                if row.number in values:
                    self.terms.setdefault(job, {})[field] = values[row.number]
        moments.durations.report_rounding()

    def details(self, jobs: Iterable[str]) -> Details:
        """Under the names of these `jobs`, or as written for one that comes later."""
        names, found = Names("job", jobs), {}
        for row in self.rows.values():
            product = row.cell(self.product)
            part = {PART: self._routings.get(product) or str(product)} if product else {}
            if own := details_of(row, self._carried) | part:
                found[names.get(row.cell(self.column)) or str(row.cell(self.column))] = own
        return found

    def applied_to(self, jobs: Mapping[str, Job], quiet: bool = False) -> dict[str, Job]:
        given = {name: self.terms.get(fold(name), {}) for name in jobs}
        differ = [name for name, job in jobs.items() if self._differs(job, given[name])]
        if differ and not quiet:
            warn(f"{self.table.sheet.place()}: overrules the terms that stand beside {first_few(differ, 5)}")
        stated = {name: Job(job, **job.terms._asdict() | given[name]) for name, job in jobs.items()}
        return self._with_needs(stated, self.needs) if self.needs else stated

    def _with_needs(self, jobs: Mapping[str, Job], needs: Needs) -> dict[str, Job]:
        """They add to those in the shop."""
        found, count = dict(jobs), 0
        with located(self.table.place(self.table.header, needs.column)):
            for name, job in jobs.items():
                if (row := self.rows.get(fold(name))) and (parts := needs.by_row.get(row.number)):
                    firsts = {n for n in range(1, len(job) + 1) if not job.before(n)}
                    limits.within(count := count + len(firsts) * len(parts), limits.LINKS, "links")
                    found[name] = job.with_operations(
                        op.replace(needs=dict.fromkeys([*op.needs, *parts])) if n in firsts else op
                        for n, op in enumerate(job, 1)
                    )
            check_link_count(found)
            return parts_first(found)

    def _differs(self, job: Job, given: Mapping[str, Any]) -> bool:
        """An order's product is its family only for want of another."""
        own = (
            job.terms._replace(family=None) if self.product is not None and job.family in self._routings else job.terms
        )
        return any(given.get(name, value) != value for name, value in own.given.items())

    def report_unknown(self, known: Iterable[str]) -> None:
        """A sheet may list more than the shop's jobs. A file that was named for them may not, nor a list of orders."""
        names = Names("job", known := list(known))
        unknown = [row for row in self.rows.values() if not names.get(row.cell(self.column))]
        if unknown and self.product is not None:
            with self.table.at(unknown[0], self.product):
                self._routings.find(unknown[0].cell(self.product))
        if unknown:
            name, more = unknown[0].cell(self.column), f", and {len(unknown) - 1} more" * (len(unknown) > 1)
            words = f"{self.table.place(unknown[0], self.column)}: unknown job {name[:60]!r}{more}"
            if self.table.sheet.name is None:
                raise InputError(f"{words}. {suggestion(name, known)}")
            warn(f"{words}, whose terms are not used. {suggestion(name, known)}")


def _letters(name: str) -> str:
    """Without any signs at its ends."""
    return fold(name).strip(" .,;:*'\"")


def _lacks_clock(moments: Moments, rows: Sequence[Row], column: int) -> bool:
    """Dates with no start are left out with a warning, wherever they stand."""
    if moments.clock.start or moments.table.meanings[column] not in (RELEASE, DUE):
        return False
    try:
        return any(moments.written(row, column) for row in rows)
    except InputError:
        return True
