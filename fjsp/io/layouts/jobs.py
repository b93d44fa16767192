"""Gathers a table's rows into jobs and operations."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from fjsp.io.layouts.fields import full_jobs
from fjsp.io.layouts.grid import Grid
from fjsp.io.layouts.labels import is_label, is_regular, job_part, own_numbers, parse_label, told_apart
from fjsp.io.layouts.links import with_links
from fjsp.io.layouts.progress import progress_in
from fjsp.io.layouts.side_by_side import SideBySide
from fjsp.io.layouts.steps import Option, Step
from fjsp.io.plant.details import details_of
from fjsp.io.tables.sheet import Row
from fjsp.io.tables.titles import AFTER, IGNORE, JOB, OPERATION
from fjsp.io.tables.words import Names, fold
from fjsp.model import limits
from fjsp.model.clock import UNITS, Clock
from fjsp.model.errors import InputError, located, warn
from fjsp.model.names import check_name
from fjsp.model.shop import Shop


class JobRows:
    """A row without a job's name belongs to the job above. Operations go by their numbers, or else by row order."""

    def __init__(self, grid: Grid, repeats: bool) -> None:
        """With `repeats`, several rows may give one operation's times."""
        self.grid, self.repeats, self.table = grid, repeats, grid.table
        self.job_column, self.label_column = grid.keys.get(JOB), grid.keys.get(OPERATION)
        labels = set() if self.label_column is None else set(grid.cells(self.label_column)) - {""}
        self.numbered = bool(grid.labels) or 2 * sum(map(is_label, labels)) > len(labels)
        self.operations: dict[str, dict[str, Step]] = {}
        self._beside = SideBySide(grid, self.numbered)
        self._names, self._job, self._label, self._count = Names("job"), "", "", 0

    def each(self) -> Iterable[tuple[Row, dict[Option, float]]]:
        """Each row, with the times of its operation to fill in."""
        last, first = None, Step(Row(0, []), {}, [])
        for at, row in enumerate(self.grid.rows):
            cells = (
                self.grid.labels[at] if self.grid.labels else (row.cell(self.job_column), row.cell(self.label_column))
            )
            if not (self.repeats and self.label_column is not None and last and cells in (last, ("", ""))):
                last, first = cells, self._add(row, *cells)
            step = self._beside.step_of(row, first) if self._beside.columns else first
            count = len(step.times)
            yield row, step.times
            if self.grid.has_further_columns:
                step.rows.append((row, list(step.times)[count:]))

    def _add(self, row: Row, name: str, label: str) -> Step:
        above = self._job
        if not above or name not in ("", above):
            with self.table.at(row, self.job_column):
                if not name:
                    raise InputError("the job's name is missing")
                self._job = self._names.add(name)
                check_name(self._job, "job")
        with self.table.at(row, self.label_column):
            operations = self.operations.setdefault(self._job, {})
            if self.label_column is not None and not label:
                raise InputError("the operation is missing")
            label = parse_label(label) if self.numbered else fold(label) if self.repeats and label else str(row.number)
            follows = self._job == above and label == self._label
            if label in operations and not (self.repeats and (follows or (name and self.numbered))):
                hint = "" if self.numbered else f". If each row is an operation of its own, pass {self._row_order}"
                raise InputError(f"{self._job} has this operation already, in row {operations[label].row.number}{hint}")
            self._count += label not in operations
            limits.within(self._count, limits.OPERATIONS, "operations")
        self._label = label
        return operations.setdefault(label, Step(row, {}, []))

    @property
    def _row_order(self) -> str:
        return self.grid.flag(IGNORE, self.label_column or 0)

    def shop(self, machines: Sequence[str]) -> Shop:
        jobs, gaps = {}, []
        for job, operations in self.operations.items():
            labels = self._by_number(job, operations) if self.numbered else self._by_row(job, operations)
            gaps += [job] * (self.numbered and not is_regular(job, labels) and not self._is_whole(labels))
            jobs[job] = self._beside.spread(self._labelled(job, {label: operations[label] for label in labels}))
            for step in (step for step in jobs[job] if not step.times):
                raise InputError(f"{self.table.place(step.row)}: no machine can run this operation of {job}")
        if gaps:
            numbers = sorted(int(label.lstrip("o")) for label in self.operations[gaps[0]])
            warn(
                f"{self.table.sheet.place()}: the operations' numbers have gaps in {len(gaps)} job(s), such as "
                f"{gaps[0]} with {', '.join(map(str, numbers[:8]))}. They run in rising order. Is a row missing?"
            )
        if not self.numbered and self._count > len(jobs):
            warn(
                f"{self.table.sheet.place()}: operations have no numbers, so each job's run in the order of their rows"
            )
        return finished(self.grid, jobs, machines)

    def _is_whole(self, labels: Sequence[str]) -> bool:
        """Numbers may stand between the tens, as 15 does. A running shop may list open work alone, as 30 and 40."""
        numbers = [int(label.lstrip("o")) for label in labels]
        is_running, steps = bool(self.grid.progress) or self.grid.options.is_live, {b - a for a, b in pairwise(numbers)}
        if AFTER in self.grid.links and steps <= {1}:  # the numbers may run on from job to job
            return True
        tens = {number // 10 for number in numbers if number % 10 == 0}
        first = -(-numbers[0] // 10) if is_running else 1
        has_all_tens = numbers[0] >= 5 and tens == set(range(first, min(numbers[-1] // 10, first + len(tens)) + 1))
        return (has_all_tens and (is_running or bool(tens))) or (is_running and steps <= {1})

    def _labelled(self, job: str, steps: dict[str, Step]) -> list[Step]:
        """Operations that only count 1, 2, 3 need no labels."""
        if self.label_column is None:
            return list(steps.values())
        cells = [step.row.cell(self.label_column) for step in steps.values()]
        labels = own_numbers(job, list(steps)) if self.numbered else told_apart(cells)
        if labels == [str(place) for place in range(1, len(steps) + 1)]:
            return list(steps.values())
        return [step._replace(label=label) for step, label in zip(steps.values(), labels, strict=True)]

    def _by_number(self, job: str, operations: dict[str, Step]) -> list[str]:
        labels = sorted(operations, key=lambda label: int(label.lstrip("o")))
        rows = [step.row for step in operations.values()]
        parts = Counter(job_part(row.cell(self.label_column)) for row in rows)
        if is_regular(job, labels) or self.grid.labels:
            return labels
        for row in rows if len(parts) > 1 else ():
            if job_part(cell := row.cell(self.label_column)) not in (None, *list(parts)[:1]) or (
                None in parts and job_part(cell)
            ):
                raise InputError(
                    f"{self.table.place(row, self.label_column)}: {cell!r} is no whole number within {job}"
                )
        for before, (label, step) in zip(operations, list(operations.items())[1:], strict=False):
            restarts = int(label.lstrip("o")) < int(before.lstrip("o")) or (
                re.fullmatch("o[0-9]+1", label) and label[:-1] != before[:-1]
            )
            if restarts and not step.row.cell(self.job_column):
                place = self.table.place(step.row, self.label_column)
                raise InputError(f"{place}: the numbers start again within {job}. Is a job's name missing?")
        return labels

    def _by_row(self, job: str, operations: dict[str, Step]) -> list[str]:
        """Names such as T1 and T2 that stand out of order may be numbers, or codes."""
        found = [re.fullmatch(r"(.*?)([0-9]{1,12})", step.row.cell(self.label_column)) for step in operations.values()]
        numbers = [int(each[2]) for each in found if each]
        if all(found) and len({each[1] for each in found if each}) == 1 and numbers != sorted(numbers):
            place = self.table.place(next(iter(operations.values())).row, self.label_column)
            raise InputError(
                f"{place}: the names of {job}'s operations count in another order than their rows. "
                f"Sort the rows, or pass {self._row_order} if their order is right"
            )
        return list(operations)


def finished(grid: Grid, steps: dict[str, list[Step]], machines: Sequence[str]) -> Shop:
    """Its clock has the unit that the table's times are in, where that is known."""
    jobs, lots = full_jobs(grid, steps)
    jobs = with_links(grid, steps, jobs, lots)
    firsts = {lot.job: min(step.row for step in steps[lot.routing]) for lot in lots if grid.details}
    details = {job: own for job, row in firsts.items() if (own := details_of(row, grid.details))}
    progress, unit = progress_in(grid, steps, lots), grid.durations.unit
    with located(grid.table.sheet.place()):
        shop = Shop(
            jobs,
            machines,
            clock=Clock(grid.table.timing.clock.start, unit if unit in UNITS else None),
            progress=progress,
            details=details,
        )
    grid.durations.report_rounding()
    return shop
