"""An account of what was understood of a shop's tables, for the planner to check."""

from collections import Counter
from collections.abc import Collection
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from fjsp.io.tables.legend import Column, Legend
from fjsp.io.tables.plant_words import PRODUCT
from fjsp.io.tables.titles import JOB, MACHINE, TIME
from fjsp.model.hours import Hours
from fjsp.model.progress import STATES
from fjsp.model.prose import first_few, joined
from fjsp.model.shop import Shop
from fjsp.model.staff import RUNNING, SETTING_UP, Crew

_MOST_NAMES = 12
_MOST_CREWS = 30
_RUNS = {
    MACHINE: "the time on that machine",
    "changeover to": "the changeover to that family",
    "travel to": "the travel to that machine",
}


class Understood(NamedTuple):
    line: str
    columns: dict[str, list[tuple[str, str, str]]]  # by table: the titles, their role, and their unit
    hours: list[tuple[str, str]]  # machines, and when they are open
    due_dates: str
    warnings: list[str]
    rules: list[str]  # a sentence each on assemblies, waits, travel, suppliers, speeds, workers and progress

    def text(self) -> str:
        """For the terminal, which has shown the line and the warnings already."""
        lines = []
        for table, rows in self.columns.items():
            lines += [f"{table}:", *(f"  {titles}: {role}{f', in {unit}' * bool(unit)}" for titles, role, unit in rows)]
        lines += ["Open hours:", *(f"  {machines}: {hours}" for machines, hours in self.hours), self.due_dates]
        return "\n".join([*lines, *self.rules])


def understood(shop: Shop, line: str, legend: Legend, warnings: list[str]) -> Understood:
    tables = {place: list(read.values()) for place, read in legend.read.items()}
    by_product = any(column.role == PRODUCT for read in tables.values() for column in read)
    columns = {
        _without_folder(place): _rows(read, by_product) for place, read in tables.items() if not _is_settings(read)
    }
    by_hours: dict[str, list[str]] = {}
    for machine, hours in shop.hours.items():
        by_hours.setdefault(_weekly(hours), []).append(machine)
    open_hours = [(first_few(machines, _MOST_NAMES), words) for words, machines in by_hours.items()]
    return Understood(line, columns, open_hours, _due_dates(shop), warnings, _rules(shop))


def _without_folder(place: str) -> str:
    file, comma, sheet = place.partition(", sheet ")
    return Path(file).name + comma + sheet


def _is_settings(columns: list[Column]) -> bool:
    return any(column.role == "setting" for column in columns)


def _rows(columns: list[Column], by_product: bool) -> list[tuple[str, str, str]]:
    """A run of columns that are each a machine, or each a family, is one row."""
    rows, roles = [], {column.role for column in columns}
    renamed = {JOB: PRODUCT} if by_product and TIME in roles and not roles & {PRODUCT, "event"} else {}
    for role, run in groupby(columns, lambda column: column.role):
        alike = list(run)
        is_run = role in _RUNS and (role != MACHINE or any(column.units for column in alike))
        for part in [alike] if is_run else [[column] for column in alike]:
            units = dict.fromkeys(unit for column in part for unit in column.units)
            words = _RUNS[role] if is_run else renamed.get(role, role).replace("_", " ")
            rows.append((first_few([column.title for column in part], _MOST_NAMES), words, " or ".join(units)))
    return rows


def _weekly(hours: Hours) -> str:
    seconds = sum(end - start for shift in hours.shifts for start, end in shift.spans)
    shifts = first_few([str(shift) for shift in hours.weekly], _MOST_NAMES)
    words = f"{seconds / 3600:.4g} h a week ({shifts})" if hours.weekly else "always open"
    words += f", with overtime on {first_few(list(map(str, hours.overtime)), _MOST_NAMES)}" * bool(hours.overtime)
    closed = len(hours.closed)
    return words + f", but for {closed} closed time{'s' * (closed > 1)}" * bool(closed)


def _rules(shop: Shop) -> list[str]:
    waits = [op.wait for job in shop.nominal_routes.values() for op in job if op.wait]
    between = [time for (origin, _), time in shop.travel_times.items() if origin]
    first = [time for (origin, _), time in shop.travel_times.items() if not origin]
    speeds = [f"{machine} {100 * speed:.6g}%" for machine, speed in shop.speeds.items()]
    branched = [name for name, job in shop.nominal_routes.items() if not job.is_chain]
    needs = [f"{name} ({first_few(parts, 4)})" for name, job in shop.nominal_routes.items() if (parts := job.needs)]
    found = {
        "Jobs with operations that may run side by side": first_few(branched, _MOST_NAMES),
        "Jobs that need others": first_few(needs, _MOST_NAMES),
        f"Waits, after {len(waits):,} of {shop.operation_count:,} operations": _range(shop, waits),
        f"Travel, on {len(between):,} way{'s' * (len(between) > 1)} between machines": _range(shop, between),
        "Travel to a job's first machine": _range(shop, first),
        "Suppliers, which run any number of operations at once": first_few(shop.suppliers, _MOST_NAMES),
        "Speeds, which divide the times": first_few(speeds, _MOST_NAMES),
    }
    rules = [f"{subject}: {values}." for subject, values in (found | _crews(shop)).items() if values]
    return rules + ([progress_read(shop)] if shop.progress else [])


def _crews(shop: Shop) -> dict[str, str]:
    """By machines that have the same staff."""
    if not shop.workers:
        return {}
    alike: dict[Crew, list[str]] = {}
    for machine in (machine for machine in shop.machines if machine in shop.crews):
        alike.setdefault(shop.crews[machine], []).append(machine)
    found = {
        f"Staff of {first_few(own, _MOST_NAMES)}": _duties(crew) for crew, own in list(alike.items())[:_MOST_CREWS]
    }
    found["Machines with other staff"] = first_few(
        [m for own in list(alike.values())[_MOST_CREWS:] for m in own], _MOST_NAMES
    )
    timed = [op for job in shop.nominal_routes.values() for op in job if op.workers]
    manned = {*shop.crews, *(machine for op in timed for machine in op.workers)}
    return found | {
        "Operations that name their own workers": f"{len(timed):,} of {shop.operation_count:,}" * bool(timed),
        "Machines that need no worker": first_few([m for m in shop.machines if m not in manned], _MOST_NAMES),
    }


def _duties(crew: Crew) -> str:
    setters, operators = (f"{'one of ' * (len(own) > 1)}{first_few(own, _MOST_NAMES)}" for own in crew)
    if set(crew.setters) == set(crew.operators):
        return f"set up and run by {setters}"
    set_up, run = f"set up by {setters}" if setters else "set up with no worker", f"run by {operators}"
    return f"{set_up}, and {run if operators else 'run with no worker'}"


def workers_read(shop: Shop) -> str:
    duties: dict[str, set[str | None]] = {}
    for row in shop.staff:
        duties.setdefault(row.worker, set()).add(row.only)
    timed = {
        worker for job in shop.nominal_routes.values() for op in job for own in op.workers.values() for worker in own
    }
    counts = {
        "for set-ups only": sum(own == {SETTING_UP} and worker not in timed for worker, own in duties.items()),
        "for runs only": sum(own == {RUNNING} for own in duties.values()),
        "with times of their own": len(timed),
    }
    count, kinds = len(shop.workers), joined(f"{count:,} {kind}" for kind, count in counts.items() if count)
    names = first_few(shop.workers, _MOST_NAMES)
    return f"It has {count:,} worker{'s' * (count > 1)} ({names}){f', {kinds}' * bool(kinds)}."


def progress_read(shop: Shop) -> str:
    counts, jobs = Counter(each.status for each in shop.progress), len({each.job for each in shop.progress})
    states = (f"{counts[state]:,} {state or 'with no status'}" for state in (*STATES, None) if counts[state])
    return f"Progress is reported for {jobs:,} job{'s' * (jobs > 1)}, with operations: {joined(states)}."


def _range(shop: Shop, times: Collection[float]) -> str:
    ends = (min(times), max(times)) if times else ()
    return " to ".join(dict.fromkeys(map(shop.clock.length, ends)))


def _due_dates(shop: Shop) -> str:
    dues = [job.due for job in shop.routes.values() if job.due is not None]
    if not dues:
        return "No job has a due date."
    first, last = (shop.clock.deadline(due) for due in (min(dues), max(dues)))
    return f"Due dates, for {len(dues)} of {len(shop.jobs)} jobs: {first}{f' to {last}' * (last != first)}."
