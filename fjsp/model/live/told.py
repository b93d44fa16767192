"""The old plan in the terms of today's tables, and how those tables differ from the ones that it was made for."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field

from fjsp.model.dependents import stopped_jobs
from fjsp.model.errors import InputError
from fjsp.model.live.basis import Basis, Routing, routing_of
from fjsp.model.live.clocks import PastHours
from fjsp.model.live.matching import Places, Ran, by_machines, by_numbers
from fjsp.model.schedule import (
    DONE,
    KEPT,
    ORDERED,
    SETUP,
    TABLES,
    WORK,
    WORKED,
    Entry,
    Schedule,
)
from fjsp.model.shop import Shop
from fjsp.model.time import ticks


@dataclass
class Told:
    """`shop` has the jobs that came by events too. Those that are `reported` have a row of progress."""

    shop: Shop
    old: Schedule
    basis: Basis | None
    hours: PastHours
    now: float
    reported: Container[str]
    plan: Schedule = field(init=False)  # without the jobs and operations that are gone, and with today's numbers
    strays: list[Entry] = field(default_factory=list)  # the rows of work and set-ups that it has lost, as they were
    new: list[str] = field(default_factory=list)
    gone: list[str] = field(default_factory=list)
    rerouted: dict[str, list[int]] = field(default_factory=dict)  # each with the operations that the plan lacks
    guessed: list[str] = field(default_factory=list)  # rerouted jobs that have begun, and were matched by machines
    # By job: the last of the operations that have left the front of its routing, with its `label` and `wait` if known.
    left_behind: dict[str, Entry] = field(default_factory=dict)

    def __post_init__(self) -> None:
        by_job: dict[str, list[Entry]] = {}
        for row in self.old.entries:
            by_job.setdefault(row.job, []).append(row)
        rows = [row for row in by_job.pop("", []) if row.status != TABLES]
        self._stopped = stopped_jobs(self.shop, self.old)
        self.new = [job for job in self.shop.jobs if job not in by_job and job not in self._stopped]
        self.gone = [job for job in by_job if job not in self.shop.jobs]
        for job, own in by_job.items():
            places = self._places(job, Schedule(tuple(own))) if job in self.shop.jobs else {}
            rows += _renumbered(own, places, self.shop.routes[job].is_chain) if job in self.shop.jobs else ()
            rows += [
                row._replace(job="", operation=0) for row in own if row.status == WORKED and row.operation not in places
            ]
            self.strays += [row for row in own if row.status in (*WORK, SETUP, DONE) and row.operation not in places]
        self.plan = _with_real_starts(Schedule(tuple(rows)))

    def _places(self, job: str, own: Schedule) -> Places:
        route, routing = self.shop.routes[job], self.basis.routings.get(job) if self.basis else None
        by_routing = by_numbers(route, routing) if routing else None
        if job in self._stopped:  # it has no rows for the rest of its routing
            return by_routing or {number: number for number in range(1, len(route) + 1)}
        places = by_routing or self._by_machines(job, own)
        self._note_left_behind(job, own, routing, min(places, default=1) - 1)
        added = sorted(set(range(1, len(route) + 1)) - set(places.values()))
        if added or any(self._is_rerouted(row, own, places) for row in own.operations.values()):
            self.rerouted[job] = added
            has_begun = own.done or any(row.start < self.now for row in own.operations.values())
            self.guessed += [job] * bool(has_begun and not by_routing)
        return places

    def _note_left_behind(self, job: str, own: Schedule, routing: Routing | None, number: int) -> None:
        if row := own.finishing((job, number)):
            if number and routing:
                row = row.with_terms(
                    label=routing.operations[number - 1], wait=(routing.waits or [0] * number)[number - 1]
                )
            self.left_behind[job] = row

    def _by_machines(self, job: str, own: Schedule) -> Places:
        rows, between = own.operations.values(), self.hours.between
        lengths = ((row, between(row.machine, ticks(row.start), ticks(row.end), row.worker)) for row in rows)
        ran = {row.operation: Ran(row.machine, length, row.worker) for row, length in lengths}
        places, other = by_machines(self.shop.routes[job], ran, max(own.done_numbers.get(job, [0])))
        begun = (row.operation for row in rows if row.start < self.now)
        if job not in self.reported and any(places.get(number) != other.get(number) for number in begun):
            raise InputError(
                f"{job} has another routing than in the plan, and it is unclear which of its operations have begun. "
                "Give it a row in the table of progress"
            )
        return places

    def _is_rerouted(self, row: Entry, own: Schedule, places: Places) -> bool:
        """An export may leave out the operations that are finished, also where the floor is ahead of the plan."""
        if row.end <= self.now:
            return False
        if row.operation not in places:
            may_be_done = row.job in self.reported or row.start < self.now
            is_first = row.operation < min(places, default=0) or not self.shop.routes[row.job].is_chain
            return not (may_be_done and is_first)
        was_there = row[:2] in own.tallies and own.tallies[row[:2]].machine == row.machine
        return not was_there and row.machine not in self.shop.routes[row.job][places[row.operation] - 1]


def _with_real_starts(plan: Schedule) -> Schedule:
    """Of running work whose row was cut at the start of its clock."""
    starts = {key: tally.began for key, tally in plan.tallies.items() if tally.began is not None}
    cut = {row: starts[key] for key, row in plan.operations.items() if key in starts and plan.tallies[key].covers(row)}
    rows = (row._replace(start=cut[row]) if row.status == KEPT and row in cut else row for row in plan.entries)
    return Schedule(tuple(rows)) if cut else plan


def _renumbered(rows: list[Entry], places: Places, is_chain: bool) -> Iterator[Entry]:
    for row in rows:
        if row.status == DONE and is_chain:
            yield row._replace(operation=max((new for old, new in places.items() if old <= row.operation), default=0))
        elif row.status == ORDERED or (not row.operation and row.status != TABLES):
            yield row
        elif row.operation in places:
            yield row._replace(operation=places[row.operation])


def resized(shop: Shop, basis: Basis) -> list[str]:
    """The jobs with another quantity, or another time for an operation that they still have."""
    found = []
    for job in (job for job in shop.jobs if job in basis.routings):
        then, today = basis.routings[job], routing_of(shop, job)
        times, pairs = _times_in(then), _times_in(today).items()
        differ = (abs(ticks(times.get(label, time)) - ticks(time)) > shop.clock.ticks(1) for label, time in pairs)
        found += [job] * (then.quantity != today.quantity or any(differ))
    return found


def _times_in(routing: Routing) -> dict[tuple[str, str], float]:
    """By operation and worker, with "" for the shortest of all."""
    found = {(label, ""): time for label, time in zip(routing.operations, routing.times, strict=True)}
    own = zip(routing.operations, routing.workers or (), strict=False)
    return found | {(label, worker): time for label, times in own for worker, time in times.items()}
