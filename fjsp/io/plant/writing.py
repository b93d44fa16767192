"""A plant's tables as rows to write."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from fjsp.io.plant.machine_traits import MOST_FACTOR, UNLIMITED
from fjsp.io.tables.words import fold
from fjsp.model.clock import Clock
from fjsp.model.jobs import Job, Terms
from fjsp.model.shop import Shop

Rows = list[Sequence[object]]


def plant_sheets(shop: Shop) -> dict[str, Rows]:
    """Those that hold anything."""
    clock = shop.clock
    settings = {"start": clock.start, "unit": clock.unit}
    everywhere = "*" if "all" in map(fold, (*shop.machines, *shop.groups)) else "all"
    sheets: dict[str, Rows] = {
        "jobs": _job_rows(shop),
        "machines": _machine_rows(shop),
        "staff": [("worker", "machine", "for"), *((s.worker, s.machine or everywhere, s.only) for s in shop.staff)],
        "changeovers": [("machine", "from", "to", "time")],
        "travel": [("from", "to", "time"), *shop.travel],
        "shifts": [("machine", "days", "from", "until"), *((s.machine, s.days, s.start, s.end) for s in shop.shifts)],
        "closed": [("machine", "from", "until")],
        "progress": _progress_rows(shop),
        "settings": [("setting", "value"), *((name, value) for name, value in settings.items() if value)],
    }
    sheets["changeovers"] += [(row.machine, row.before, row.after, row.time) for row in shop.changeovers]
    sheets["closed"] += [(each.machine, _moment(clock, each.start), _moment(clock, each.end)) for each in shop.closed]
    return {name: rows for name, rows in sheets.items() if rows[1:]}


def stated_terms(job: Job) -> dict[str, Any]:
    """Times per piece need their quantity, also where it is 1."""
    return job.terms.given | ({"quantity": job.quantity} if any(op.per_piece for op in job) else {})


def _job_rows(shop: Shop) -> Rows:
    terms = {
        name: given for name, job in shop.nominal_routes.items() if (given := stated_terms(job)) or name in shop.details
    }
    fields = [field for field in Terms._fields if any(field in each for each in terms.values())]
    fields, titles = fields or ["weight"], detail_titles(shop)  # the reader knows the table by a term
    rows: Rows = [("job", *fields, *titles)]
    for name, each in terms.items():
        details = shop.details.get(name, {})
        rows.append((name, *(_term(shop.clock, each, field) for field in fields), *map(details.get, titles)))
    return rows


def detail_titles(shop: Shop) -> list[str]:
    return list(dict.fromkeys(title for job in shop.jobs for title in shop.details.get(job, ())))


def _progress_rows(shop: Shop) -> Rows:
    where = ("machine", "worker") if any(each.worker for each in shop.progress) else ("machine",)
    rows: Rows = [("job", "operation", "status", *where, "start", "end", "done", "remaining")]
    for each in shop.progress:
        moments = (None if time is None else _moment(shop.clock, time) for time in (each.start, each.end))
        names = (getattr(each, name) for name in where)
        rows.append((each.job, each.operation, each.status, *names, *moments, each.done, each.remaining))
    return rows


def _machine_rows(shop: Shop) -> Rows:
    """Every machine has a row or none has, as the reader warns of one that is missing."""
    grouped = [(machine, group) for group, members in shop.groups.items() for machine in members]
    alone = set(shop.machines).difference(*shop.groups.values())
    pairs = [*grouped, *((machine, None) for machine in shop.machines if machine in alone)]
    traits: dict[str, Mapping[str, object]] = {
        "capacity": dict.fromkeys(shop.suppliers, UNLIMITED),
        "speed": {machine: _speed(speed) for machine, speed in shop.speeds.items()},
    }
    traits = {title: values for title, values in traits.items() if values}
    rows = [(machine, group, *(values.get(machine) for values in traits.values())) for machine, group in pairs]
    return [("machine", "group", *traits), *rows] if grouped or traits else []


def _speed(speed: float) -> float | str:
    return speed if speed <= MOST_FACTOR else f"{speed:.15g}x"


def _term(clock: Clock, terms: Mapping[str, Any], field: str) -> object:
    value = terms.get(field)
    if field not in ("release", "due") or value is None:
        return value
    moment = _moment(clock, value)
    if field == "due" and isinstance(moment, datetime) and moment.time() == datetime.min.time():
        return moment.date() - timedelta(1)  # a due day is its end
    return moment


def _moment(clock: Clock, time: float) -> datetime | float:
    """A date, where that says the very same."""
    moment = clock.moment(time)
    return moment if moment and clock.time(moment) == time else time
