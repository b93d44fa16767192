"""What is left to schedule after events, and what is fixed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from fjsp.model.arrivals import Parts
from fjsp.model.attempts import PIECES, POLICIES, fresh_times
from fjsp.model.calendar import Calendar
from fjsp.model.crewing import Crewing
from fjsp.model.dependents import warn_of_held_up
from fjsp.model.errors import InputError, located, suggestion, warn
from fjsp.model.events import Event, Finish
from fjsp.model.finishes import Report, as_reported, reports_of
from fjsp.model.hours import Hours
from fjsp.model.jobs import JOIN, Operation, Times
from fjsp.model.news import News
from fjsp.model.past import split
from fjsp.model.record import check_events
from fjsp.model.schedule import CANCELLED, DOWN, HELD, PINNED, PROGRESS, SETUP, WORK, Entry, Key, Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, checked_time, ticks


class Pending(NamedTuple):
    """An operation to schedule, with its time on each machine that can still run it.

    In a shop with workers, `times` is an `Operation`, with a time for each who could run it.
    """

    job: str
    operation: int
    times: Times


@dataclass(frozen=True)
class Backlog:
    shop: Shop  # with the jobs ordered so far
    now: float
    fixed: Schedule
    free: tuple[Pending, ...]  # job by job, in order
    old_plan: Schedule | None
    pins: Mapping[Key, float] = field(default_factory=dict)  # operations that keep their machine, and their starts
    frozen: tuple[Key, ...] = ()  # operations that keep their machine and their order, and go before all others
    gave_way: tuple[Key, ...] = ()  # those of them that a pin displaced, which keep only their machine
    reports: tuple[Report, ...] = ()  # what this moment's `finish` events changed
    news: News | None = None  # where the plan was carried over: what changed, and what was assumed
    pending: tuple[Pending, ...] = field(init=False, repr=False)  # `free`, with one machine if pinned or frozen

    def __post_init__(self) -> None:
        pending, old = self.free, self.old_plan.operations if self.old_plan else {}
        if machines := {key: old[key].machine for key in (*self.pins, *self.frozen)}:
            pending = tuple(self._only_on(op, m) if (m := machines.get(op[:2])) else op for op in pending)
        object.__setattr__(self, "pending", pending)

    def _only_on(self, op: Pending, machine: str) -> Pending:
        workers = getattr(op.times, "workers", {}).get(machine)
        if worker := self.promised_workers.get(op[:2]):
            workers = {worker: (workers or {})[worker]}
        return op._replace(times=Operation({machine: workers or op.times[machine]}))

    @cached_property
    def promised_workers(self) -> Mapping[Key, str]:
        """Frozen work keeps its worker. So does a pin, unless that worker cannot do it at that time."""
        if not (self.shop.workers and self.old_plan and (self.pins or self.frozen)):
            return {}
        free, old, kept = free_from(self)[1], self.old_plan.operations, {*self.pins, *self.frozen}
        rows = (old[op[:2]] for op in self.free if op[:2] in kept and _may_run(op, old[op[:2]]))
        return {
            row[:2]: row.worker
            for row in rows
            if row[:2] not in self.pins or _is_there(self.shop, row, free[row.worker])
        }

    @cached_property
    def crewing(self) -> Crewing:
        return _crewing(self.shop, self.fixed)

    @cached_property
    def calendars(self) -> list[Calendar]:
        """As the solvers number them: each machine's own, and then those that a machine shares with a worker.

        With workers, one that never closes stands in between, for the set-ups that are not needed.
        """
        shop = self.shop
        own = [shop.calendars[machine] for machine in shop.machines]
        if not shop.workers:
            return own
        pairs = self.crewing.pairs(self.pending) if shop.shifts or shop.closed else ()
        return [*own, Calendar(Hours(), shop.clock), *dict.fromkeys(shop.calendar(*pair) for pair in pairs)]

    @cached_property
    def is_plain(self) -> bool:
        """Whether this is the paper's shop, which `Tasks` holds whole. Releases and speeds are part of that."""
        has_lags = self.shop.has_lags or any(row.terms for row in self.fixed.done.values())
        return self.has_only_lags and not (has_lags or self.shop.has_assemblies or self.shop.workers)

    @cached_property
    def has_only_lags(self) -> bool:
        """Whether it has no rule but waits, travel, assemblies and workers. Then a path has one length at any time."""
        shop = self.shop
        of_the_shop = shop.has_due_dates or shop.has_setups or shop.shifts or shop.closed or shop.suppliers
        return not (of_the_shop or self.pins or self.frozen)

    @cached_property
    def joined(self) -> "Backlog":
        """As the solvers' arrays hold it, where tardiness is that of one operation.

        A job with a due date and several last operations ends in one more, which takes no time and no real machine.
        """
        shop = self.shop
        if not shop.has_assemblies:
            return self
        ending = ((name, job) for name, job in shop.nominal_routes.items() if name in self.ending)
        forked = {name: job for name, job in ending if job.due is not None and job.lasts[1:] and JOIN not in job[-1]}
        if not forked:
            return self
        jobs = {
            name: job.with_operations([*job, Operation({JOIN: 0}, after=job.lasts)]) for name, job in forked.items()
        }
        shop = replace(
            shop, jobs={**shop.jobs, **jobs}, machines=(*shop.machines, JOIN), suppliers=(*shop.suppliers, JOIN)
        )
        order = {name: at for at, name in enumerate(shop.jobs)}
        free = [*self.free, *(Pending(name, len(job), job[-1]) for name, job in jobs.items())]
        return replace(self, shop=shop, free=tuple(sorted(free, key=lambda op: (order[op.job], op.operation))))

    @cached_property
    def ending(self) -> set[str]:
        """The jobs that have work left and will end. One will not if some of it waits for a cancelled job."""
        jobs = {op.job for op in self.free}
        if not self.shop.has_assemblies:
            return jobs
        settled = {op[:2] for op in self.free} | self.fixed.operations.keys() | self.fixed.done.keys()
        return {job for job in jobs if all((job, number) in settled for number in self.shop.routes[job].lasts)}

    def without_pins(self, keys: Iterable[Key], cause: str) -> "Backlog":
        pins = dict(self.pins)
        for key in keys:
            warn(_released(self.shop, key, pins.pop(key), cause))
        return replace(self, pins=pins)


def checked_policy(policy: str) -> str:
    if policy not in POLICIES:
        raise InputError(f"unknown policy {policy!r}. {suggestion(policy, POLICIES)}")
    return policy


def first_backlog(shop: Shop) -> Backlog:
    refuse_unknown_parts(shop)
    pending = pending_after(shop, Schedule(()), {}) if shop.workers else tuple(_all_operations(shop))
    return Backlog(shop, 0.0, Schedule(()), pending, None)


def _may_run(op: Pending, row: Entry) -> bool:
    """Whether the row's worker still can, on its machine."""
    return row.worker in getattr(op.times, "workers", {}).get(row.machine, ())


def _is_there(shop: Shop, row: Entry, free: float) -> bool:
    start = ticks(row.start)
    return free <= row.start and shop.calendars[row.worker].between(start, start + 1) > 0


def _crewing(shop: Shop, fixed: Schedule) -> Crewing:
    return Crewing(shop, {entry.machine for entry in fixed.having(DOWN) if entry.end == NEVER})


def _all_operations(shop: Shop) -> Iterator[Pending]:
    return (Pending(job, n, times) for job, ops in shop.routes.items() for n, times in enumerate(ops, 1))


def refuse_unknown_parts(shop: Shop) -> None:
    for name, job in shop.nominal_routes.items() if shop.has_assemblies else ():
        for part in (part for part in job.needs if part not in shop.jobs):
            raise InputError(f"{name} needs the unknown job {part!r}. {suggestion(part, shop.jobs)}")


def backlog_after(
    shop: Shop, plan: Schedule, events: Sequence[Event], policy: str = PIECES, freeze: float = 0.0
) -> Backlog:
    """The state of the shop just after `events`, which all happen at one time."""
    checked_policy(policy)
    if len({event.time for event in events}) != 1:
        raise InputError("a problem takes the events of one moment; use `reschedule` for a sequence")
    now, (shop, marks) = events[0].time, check_events(shop, plan, events)
    reports = reports_of(shop, plan, [event for event in events if isinstance(event, Finish)])
    marks += [report.mark(shop) for report in reports]
    not_begun = {key for report in reports for key in report.not_begun}
    reported = as_reported(plan, reports)
    if reports:
        marks = [mark for mark in marks if mark.status != PROGRESS] + reported.having(PROGRESS)
    work, tallies, remainders = split(shop, reported, marks, now, policy, not_begun)
    fixed = Schedule((*work, *marks, *tallies))
    with located(events[-1].place):
        if plan.carried_at is None:
            refuse_unknown_parts(shop)
        backlog = Backlog(shop, now, fixed, pending_after(shop, fixed, remainders), plan, reports=reports)
    warn_of_held_up(shop, fixed, events)
    return with_promises(backlog, plan, freeze)


def with_promises(backlog: Backlog, plan: Schedule, freeze: float) -> Backlog:
    """With the plan's pins, and the work that a freeze keeps."""
    return _with_frozen(_with_pins(backlog, plan), plan, checked_time(freeze, "freeze"))


def free_from(backlog: Backlog) -> tuple[dict[str, float], dict[str, float]]:
    """When each job, and each machine or worker, is free of fixed work, holds and breakdowns. A job awaits its release.

    Work that is under way holds up only what waits for it, so it counts here only in a job that is a chain.
    """
    shop, now = backlog.shop, backlog.now
    jobs = {name: max(now, job.release) for name, job in shop.routes.items()}
    machines = dict.fromkeys((*shop.machines, *shop.workers), now)
    for entry in backlog.fixed.entries:
        if entry.status == HELD or (entry.status in WORK and shop.routes[entry.job].is_chain):
            jobs[entry.job] = max(jobs[entry.job], entry.end)
        takes_machine = entry.status == DOWN or (entry.machine and entry.machine not in shop.suppliers)
        if takes_machine and entry.end != NEVER:  # a lost machine is in no option
            machines[entry.machine] = max(machines[entry.machine], entry.end)
    for entry in backlog.fixed.having(*WORK, SETUP) if shop.workers else ():
        if entry.worker in machines:
            machines[entry.worker] = max(machines[entry.worker], entry.end)
    return jobs, machines


def _with_pins(backlog: Backlog, plan: Schedule) -> Backlog:
    """Whether a pin can be reached in time is found later, by building a schedule."""
    pinned = {entry[:2]: entry for entry in plan.having(PINNED) if entry[:2] not in backlog.fixed.operations}
    if not pinned:
        return backlog
    usable, pins, downs = {op[:2]: op.times for op in backlog.free}, {}, backlog.fixed.having(DOWN)
    for key, entry in pinned.items():
        if key not in usable:
            warn(_released(backlog.shop, key, entry.start, "its job is cancelled"))
        elif any(key in report.not_begun for report in backlog.reports):
            warn(_released(backlog.shop, key, entry.start, "it waits for work that runs late"))
        elif entry.start < backlog.now and backlog.news:
            warn(_released(backlog.shop, key, entry.start, "its time has passed"))
        elif entry.start < backlog.now or entry.machine not in usable[key]:
            has_failed = any(row.machine == entry.machine and row.end >= backlog.now for row in downs)
            cause = f"{entry.machine} has failed" if has_failed or not backlog.shop.workers else "its worker is absent"
            warn(_released(backlog.shop, key, entry.start, cause))
        else:
            pins[key] = entry.start
    return replace(backlog, pins=pins)


def _released(shop: Shop, key: Key, start: float, cause: str) -> str:
    name = f"{key[0]} operation {shop.routes[key[0]].label(key[1])}"
    return f"the pin of {name} at {shop.clock.text(start)} is released: {cause}"


def _with_frozen(backlog: Backlog, plan: Schedule, freeze: float) -> Backlog:
    """An operation thaws if its machine, worker or job is not free in time, and then all that waits for it does too."""
    if not freeze:
        return backlog
    end, (jobs, machines) = ticks(backlog.now) + ticks(freeze), free_from(backlog)
    shop, parts = backlog.shop, Parts(backlog.shop, backlog.fixed)
    frozen, thawed = [], set[Key]()
    for op in backlog.free:
        old = plan.operations.get(key := op[:2]) if thawed.isdisjoint(shop.predecessors(op[:2])) else None
        free = ticks(max(old.start, jobs[old.job], machines[old.machine])) if old else end
        if old and old.worker and old.machine in getattr(op.times, "workers", ()):
            free = max(free, ticks(machines[old.worker])) if _may_run(op, old) else end
        if old and old.machine in op.times and free < end and parts.arrival(key, old.machine) < end:
            frozen.append(key)
        else:
            thawed.add(op[:2])
    return replace(backlog, frozen=tuple(frozen))


def pending_after(shop: Shop, fixed: Schedule, remainders: Mapping[Key, Times]) -> tuple[Pending, ...]:
    crewing = _crewing(shop, fixed)
    cancelled = {entry.job for entry in fixed.having(CANCELLED)}
    done = {(job, number) for job in fixed.done_numbers for number in fixed.done_in(job, shop.routes[job])}
    pending, dropped = [], set[Key]()  # the work of cancelled jobs, and all that waits for it
    for job, number, times in _all_operations(shop):
        if (job, number) in fixed.operations or (job, number) in done:
            continue
        if job in cancelled or (dropped and not dropped.isdisjoint(shop.predecessors((job, number)))):
            dropped.add((job, number))
            continue
        if tally := fixed.tallies.get((job, number)):
            times = fresh_times(shop, (job, number), tally)
        remainder = remainders.get(key := (job, number))
        usable = (remainder and crewing.usable(key, remainder)) or crewing.usable(key, times)
        if not usable:
            raise InputError(
                f"{job} operation {number} can only run on {', '.join(times)}, {crewing.hindrance(key, list(times))}"
            )
        pending.append(Pending(job, number, usable))
    return tuple(pending)
