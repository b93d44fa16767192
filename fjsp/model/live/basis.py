"""What the tables said when a plan was carried over. Its `tables` rows hold that, so that the next run sees changes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from zlib import crc32

from fjsp.model.clock import Clock
from fjsp.model.errors import InputError
from fjsp.model.hours import Hours, Shift
from fjsp.model.jobs import Operation, Ordered
from fjsp.model.progress import Progress
from fjsp.model.schedule import TABLES, Entry, Schedule
from fjsp.model.shop import Shop


class Routing(NamedTuple):
    """Of one job. The lists have an item for each operation."""

    quantity: float
    operations: list[str]  # the routing's own numbers
    times: list[float]  # the shortest
    families: list[str] | None = None  # only where changeovers depend on them
    waits: list[float] | None = None
    workers: list[dict[str, float]] | None = None  # the shortest time of each worker who has their own
    progress: int = 0  # a checksum of its reports


class Opening(NamedTuple):
    """A machine's or a worker's hours. Unlike in `Hours`, a closed time may lie before the start."""

    shifts: tuple[Shift, ...]
    closed: tuple[tuple[float, float, bool], ...]  # each with whether it is the machine's own, and not for all

    @classmethod
    def of(cls, hours: Hours, now: float = 0.0) -> "Opening":
        """From `now` on, and whichever machine or group the rows were given for."""
        shifts = sorted({(each.days, each.start, each.end) for each in hours.shifts})
        closed = sorted({(each.start, each.end, bool(each.machine)) for each in hours.closed if each.end > now})
        return cls(tuple(Shift(*row) for row in shifts), tuple(closed))

    def with_past(self, hours: Hours, until: float) -> "Opening":
        """With those of today's closed times that were over by then."""
        return self._replace(closed=(*self.closed, *(span for span in Opening.of(hours).closed if span[1] <= until)))


@dataclass(frozen=True)
class Basis:
    clock: Clock
    hours: Mapping[str, Opening]  # by machine or worker, from that moment on
    routings: Mapping[str, Routing]  # by job
    gone: list[str] = field(default_factory=list)  # jobs, machines and workers that have left, but are still named
    progress: int = 0  # a checksum of the reports
    staff: Mapping[str, int] = field(default_factory=dict)  # for each worker, a checksum of their duties

    def rows(self, now: float) -> list[Entry]:
        machines: dict[Opening, list[str]] = {}
        for machine, hours in self.hours.items():
            machines.setdefault(hours, []).append(machine)
        start = self.clock.start and self.clock.start.isoformat(" ")
        general = {"start": start, "unit": self.clock.unit, "gone": self.gone, "progress": self.progress}
        terms = [
            ("", {**general, "staff": dict(self.staff)}),
            *(("", _hours_terms(hours, names)) for hours, names in machines.items()),
        ]
        terms += [(job, routing._asdict()) for job, routing in self.routings.items()]
        given = ((job, {name: value for name, value in own.items() if value}) for job, own in terms)
        return [Entry(job, 0, "", now, now, TABLES, Ordered({}, own)) for job, own in given]


def basis_of(plan: Schedule) -> Basis | None:
    """None for a plan that was never carried over."""
    rows, general, routings = plan.having(TABLES), {}, {}
    hours: dict[str, Opening] = {}
    try:
        for row in rows:
            if row.job:
                routings[row.job] = _checked(Routing(**row.terms))
            elif "machines" in row.terms:
                hours |= dict.fromkeys(row.terms["machines"], _hours(row.terms))
            else:
                general = dict(row.terms)
        clock = Clock(general.pop("start", None), general.pop("unit", None))
        staff = dict(general.pop("staff", {}))
        return Basis(clock, hours, routings, **general, staff=staff) if rows else None
    except (TypeError, ValueError):
        raise InputError("a `tables` row of the plan has been changed. Take the plan as it was written") from None


def basis_now(shop: Shop, now: float, gone: Iterable[str]) -> Basis:
    hours = {machine: Opening.of(hours, now) for machine, hours in shop.hours.items()}
    reported = checksums_by_job(shop)
    routings = {job: routing_of(shop, job)._replace(progress=reported.get(job, 0)) for job in shop.jobs}
    return Basis(shop.clock, hours, routings, sorted(gone), checksum(shop), duties_in(shop))


def duties_in(shop: Shop) -> dict[str, int]:
    """Only `staff` counts, as the machines on which a worker has times come and go with the orders."""
    duties: dict[str, list[tuple[str, int]]] = {worker: [] for worker in shop.workers}
    for machine, crew in sorted(shop.crews.items()):
        for duty, workers in enumerate(crew):
            for worker in workers:
                duties[worker].append((machine, duty))
    return {worker: crc32(repr(own).encode()) for worker, own in duties.items()}


def routing_of(shop: Shop, name: str) -> Routing:
    job = shop.routes[name]
    numbers = range(1, len(job) + 1)
    families = [shop.family(name, number) for number in numbers] if shop.changeovers else None
    waits = [op.wait for op in job] if any(op.wait for op in job) else None
    workers = list(map(_shortest_by_worker, job)) if any(op.workers for op in job) else None
    times = [min(op.values()) for op in job]
    return Routing(job.quantity, list(map(job.label, numbers)), times, families, waits, workers)


def _shortest_by_worker(operation: Operation) -> dict[str, float]:
    pairs = (pair for times in operation.workers.values() for pair in times.items())
    return dict(sorted(pairs, key=lambda pair: -pair[1]))


def checksum(shop: Shop) -> int:
    return _checksum(shop.progress)


def checksums_by_job(shop: Shop) -> dict[str, int]:
    """Of the shop's jobs that have reports."""
    reports: dict[str, list[Progress]] = {}
    for report in shop.progress:
        reports.setdefault(report.job.casefold(), []).append(report)
    return {job: _checksum(reports[job.casefold()]) for job in shop.jobs if job.casefold() in reports}


def _checksum(reports: Iterable[Progress]) -> int:
    """Moments are left out, as they change with the start."""
    said = sorted(
        repr((each.job, each.operation, each.status, each.done, each.remaining)) + (each.worker or "")
        for each in reports
    )
    return crc32("".join(said).encode())


def _hours_terms(hours: Opening, machines: list[str]) -> dict[str, Any]:
    shifts = [[each.days, each.start, each.end] for each in hours.shifts]
    return {"machines": machines, "shifts": shifts, "closed": list(map(list, hours.closed))}


def _hours(terms: Mapping[str, Any]) -> Opening:
    shifts = tuple(Shift(*row) for row in terms.get("shifts", ()))
    return Opening(shifts, tuple((float(start), float(end), bool(own)) for start, end, own in terms.get("closed", ())))


def _checked(routing: Routing) -> Routing:
    count = len(routing.operations)
    lists = (
        [*map(float, routing.times)],
        [*map(float, routing.waits or routing.times)],
        routing.families or routing.times,
        [[*map(float, dict(own).values())] for own in routing.workers] if routing.workers else routing.times,
    )
    if any(len(each) != count for each in lists):
        raise ValueError
    return routing._replace(quantity=float(routing.quantity), operations=list(map(str, routing.operations)))
