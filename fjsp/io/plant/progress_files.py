"""The `progress` table, and all reports of progress in the shop's own names."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from fjsp.io.layouts.header import without_totals
from fjsp.io.layouts.labels import is_label, own_numbers, parse_label, shared_number
from fjsp.io.plant.machine_files import RowMachines
from fjsp.io.plant.progress_columns import Reports, progress_of, report_begun
from fjsp.io.tables.columns import Table, refuse_faulty
from fjsp.io.tables.dates import Timing
from fjsp.io.tables.moments import Moments
from fjsp.io.tables.plant_words import NEEDED, WORDS
from fjsp.io.tables.progress_words import (
    ACTUAL_END,
    ACTUAL_MACHINE,
    ACTUAL_START,
    ACTUAL_WORKER,
    DONE,
    END,
    LEFT,
    REMAINING,
    START,
    STATUS,
)
from fjsp.io.tables.sheet import Row, Sheet
from fjsp.io.tables.titles import JOB, MACHINE, OPERATION
from fjsp.io.tables.vocabulary import find_header
from fjsp.io.tables.words import Names, fold, is_blank
from fjsp.io.tables.worker_words import surest
from fjsp.model import limits
from fjsp.model.errors import InputError, located, nearest, warn
from fjsp.model.jobs import WORKER, Job
from fjsp.model.progress import IS_DONE, IS_OPEN, IS_RUNNING, Progress
from fjsp.model.prose import first_few
from fjsp.model.shop import Shop

Quantities = Callable[[str], float | None]  # of a job that the shop does not know


def with_progress(shop: Shop, sheet: Sheet | None, is_given: bool, timing: Timing, quantities: Quantities) -> Shop:
    """The table goes before the shop's own columns, for the jobs that it names."""
    machines = Names("machine", (*shop.machines, *shop.groups))
    own = [_on_a_machine(shop, report, machines) if report.machine else report for report in shop.progress]
    table = _read_table(shop, sheet, is_given, timing, quantities) if sheet else []
    own, table = _by_our_workers(shop, own), _by_our_workers(shop, table)
    ours, theirs = _by_job(own), _by_job(table)
    differ = [job for job in theirs if job in ours and _differ(shop.nominal_routes[job], ours[job], theirs[job])]
    if sheet and differ:
        warn(f"{sheet.place()}: overrules the progress that stands beside {first_few(differ, 5)} in the shop")
    return shop.with_reports(progress=[*(report for report in own if report.job not in theirs), *table])


def _on_a_machine(shop: Shop, report: Progress, machines: Names) -> Progress:
    with located(report.place):
        machine = machines.find(report.machine or "")
    return replace(report, machine=None if machine in shop.groups else machine)


def _by_our_workers(shop: Shop, reports: list[Progress]) -> list[Progress]:
    """The floor names people, where the staff may be places on a rota. So an unknown name is no error."""
    workers = Names(WORKER, shop.workers)
    if unknown := {each.worker: each for each in reports if each.worker and not workers.get(each.worker)}:
        name, first = next(iter(unknown.items()))
        cause = f"the shop has no worker {first_few(list(unknown), 5)}" if workers else "the shop has no workers"
        warn(
            f"{first.place}: {cause}, so that work is read without its worker.{nearest(name, workers)}".removesuffix(
                "."
            )
        )
    return [replace(each, worker=workers.get(each.worker)) if each.worker else each for each in reports]


def _by_job(reports: Sequence[Progress]) -> dict[str, dict[str, Progress]]:
    found: dict[str, dict[str, Progress]] = {}
    for report in reports:
        found.setdefault(report.job, {})[str(report.operation)] = report
    return found


def _differ(job: Job, ours: Mapping[str, Progress], theirs: Mapping[str, Progress]) -> bool:
    """A table need not repeat what is done before the work that it reports."""
    places = range(1, len(job) + 1)
    begun = [n for n in places if (other := theirs.get(job.label(n))) and other.status != IS_OPEN]
    passed = job.with_all_before(begun)
    for number in places:
        one, other, is_passed = ours.get(job.label(number)), theirs.get(job.label(number)), number in passed
        if one and other:
            pairs = (
                (getattr(one, name), getattr(other, name))
                for name in (STATUS, MACHINE, WORKER, START, END, DONE, REMAINING)
            )
            if any(None not in pair and pair[0] != pair[1] for pair in pairs):
                return True
        elif one and (one.status == IS_RUNNING or ((one.status == IS_DONE or one.done) and not is_passed)):
            return True
    return False


def _read_table(shop: Shop, sheet: Sheet, is_given: bool, timing: Timing, quantities: Quantities) -> list[Progress]:
    """Unless the table `is_given`, it is just a sheet of that name, which may be there for another purpose."""
    if not (is_given or find_header(sheet, NEEDED["progress"], WORDS["progress"])):
        if sheet.head:
            remedy = "Name them as in --column progress.operation=TITLE"
            warn(f"{sheet.place()}: not read, as its header lacks the job or the operation. {remedy}")
        return []
    table = Table(sheet, NEEDED["progress"], timing, WORDS["progress"])
    columns = {field: table.columns(field) for field in (STATUS, DONE, LEFT, REMAINING)}
    for field, actual in ((START, ACTUAL_START), (END, ACTUAL_END), (MACHINE, ACTUAL_MACHINE)):
        columns[field] = table.columns(actual) or table.columns(field)
    if not any(columns.values()):
        cause = f"{table.place(table.header)}: the header has none of status, machine, start, end, done and remaining"
        if is_given:
            raise InputError(f"{cause}. To name a column, pass --column progress.status=TITLE")
        warn(f"{cause}. The sheet is not used")
        return []
    worker = surest(table.header.cells, table.columns(ACTUAL_WORKER) or table.columns(WORKER))
    columns[WORKER] = [worker] if worker is not None and shop.workers else []
    reports = _reports(table, columns, shop, is_given)
    return list(_in_our_names(reports, shop, quantities))


def _reports(table: Table, columns: Mapping[str, list[int]], shop: Shop, is_given: bool) -> Reports:
    job, operation = table.column(JOB), table.column(OPERATION)
    table.labels, moments = [job, operation, *columns[MACHINE]], Moments(table, may_be_a_plan=False)
    rows = without_totals(table, list(table.data(limits.OPTIONS, "rows of progress")), [job], [operation])
    used = [column for each in columns.values() for column in each]
    beside = moments.durations.units.bind(rows, dict.fromkeys(columns[REMAINING], REMAINING), table.spare(used))
    table.check_use(rows, [job, operation, *beside], used, {c: str(table.meanings[c]) for c in used} | beside)
    named = {fold(each.title) for each in table.sheet.legend.named}
    reports = Reports(moments, rows, [c for c in used if is_given or fold(table.header.cell(c)) in named])
    for field in (STATUS, DONE, LEFT, REMAINING, START, END):
        reports.read(field, columns[field])
    if is_given or any(reports.said.values()):
        refuse_faulty(table.sheet, rows, columns[MACHINE], table.header)
        _add_machines(reports, shop, columns[MACHINE])
        for column in columns[WORKER]:
            reports.read_workers(column)
    elif rows:
        warn(f"{table.sheet.place()}: no row reports any progress")
    moments.durations.report_rounding()
    report_begun(reports)
    return reports


def _add_machines(reports: Reports, shop: Shop, columns: list[int]) -> None:
    machines = RowMachines(reports.table, shop)
    machines.columns = columns
    for row in reports.rows:
        is_named = any(machines.names.get(row.cell(c)) or not is_blank(row.cell(c)) for c in columns)
        if is_named and (machine := machines.of(row)) and machine not in shop.groups:
            reports.said[row.number][MACHINE] = machine


def _in_our_names(reports: Reports, shop: Shop, quantities: Quantities) -> Iterator[Progress]:
    """A job that the shop does not know may have come by an event, or have left."""
    table, names, name = reports.table, Names("job", shop.jobs), ""
    job_at, operation_at = table.labels[:2]
    for row in reports.rows:
        name = row.cell(job_at) or name
        if not (said := reports.said[row.number]):
            continue
        for column, kind, cell in ((job_at, JOB, name), (operation_at, OPERATION, row.cell(operation_at))):
            if not cell:
                raise InputError(f"{table.place(row, column)}: the {kind} is missing")
        known, cell = names.get(name), row.cell(operation_at)
        job = shop.nominal_routes[known] if known else None
        quantity = job.quantity if job else quantities(name)
        label = own_numbers(name, [parse_label(cell)])[0] if is_label(cell) else str(cell)
        report = progress_of(known or str(name), label, said, quantity, table.sheet.place(row.number))
        yield _with_our_label(report, job, table, row) if job else report


def _with_our_label(report: Progress, job: Job, table: Table, row: Row) -> Progress:
    """An export drops finished operations from its routings, so one that is done may be unknown."""
    cell, labels = row.cell(table.labels[1]), [job.label(number) for number in range(1, len(job) + 1)]
    written, place = str(report.operation), table.place(row, table.labels[1])
    found = [label for label in labels if fold(label) in (fold(cell), written)]
    found = found or [label for label in labels if shared_number(label) == written]
    names = ((op.name or "", re.sub(r" \([0-9]+\)$", "", op.label or "")) for op in job)
    found = found or [label for label, own in zip(labels, names, strict=True) if fold(cell) in map(fold, own)]
    is_a_place = written.isdecimal() and 1 <= int(written) <= len(job)
    if not found and is_a_place and not any(is_label(shared_number(label)) for label in labels):
        found = [labels[int(written) - 1]]
    if len(found) == 1:
        return report if found[0] == written else replace(report, operation=found[0])
    if found:
        raise InputError(f"{place}: {report.job} has {cell[:40]!r} more than once. Write one of {first_few(found, 8)}")
    cause = f"{place}: {report.job} has no operation {cell[:40]!r}, but {first_few(labels, 8)}"
    if not (report.status == IS_DONE or (report.status is None and report.end is not None)):
        raise InputError(cause)
    if is_a_place and labels[0].isdecimal() and int(labels[0]) > len(job) + 2:
        warn(f"{cause}. It is taken for finished work that has left the routing, and not for a place in the job")
    return report
