"""Why each open order is late: it could not be on time even alone, or it waits."""

from collections.abc import Callable, Container, Mapping, Sequence
from typing import NamedTuple

from fjsp.model.attempts import PIECES, Attempts
from fjsp.model.backlog import Backlog, Pending
from fjsp.model.bounds import soonest_ends
from fjsp.model.crewing import Crewing
from fjsp.model.jobs import Operation, Times
from fjsp.model.measures import deliveries
from fjsp.model.open_work import finished_orders, once_for_a_plan, open_work, with_parts
from fjsp.model.past import open_ticks
from fjsp.model.schedule import DONE, DOWN, FINISHED, INTERRUPTED, KEPT, ORDERED, PROGRESS, Entry, Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, from_ticks
from fjsp.model.waiting import PART, Queues, Wait

ALONE, ROUTE = "alone", "route"


class Why(NamedTuple):
    """Both ends are lower bounds: from now, in open hours, with no other job but its parts, and no set-up, breakdown
    or hold.
    """

    due: float
    soonest: float
    on_its_route: float  # with the plan's machines and workers, unless `soonest` is too late already
    wait: Wait | None  # the longest

    @property
    def cause(self) -> str:
        if self.soonest > self.due:
            return ALONE
        return ROUTE if self.on_its_route > self.due or not self.wait else self.wait.kind

    def describe(self, shop: Shop) -> str:
        when, sentences = shop.clock.text, []
        if self.cause == ALONE:
            sentences.append(f"It could not be on time even alone: it cannot end before {when(self.soonest)}.")
        elif self.cause == ROUTE:
            given = "With the machines and workers" if shop.workers else "On the machines"
            sentences.append(f"{given} that it was given, it cannot end before {when(self.on_its_route)}.")
        return " ".join([*sentences, self.wait.describe(shop)] if self.wait else sentences)


@once_for_a_plan
def why_late(shop: Shop, schedule: Schedule) -> dict[str, Why]:
    """Of the late orders that are not finished. The shop must have the schedule's ordered jobs."""
    late = [each for each in deliveries(shop, schedule) if each.lateness > 0]
    finished = finished_orders(schedule, late) if late else set()
    late = [each for each in late if each.job not in finished]
    if not late:
        return {}
    needed = with_parts(shop, (each.job for each in late))
    routes: dict[str, list[Entry]] = {job: [] for job in shop.jobs if job in needed}
    for row in sorted(row for row in open_work(schedule) if row.job in routes):
        routes[row.job].append(row)
    alone, queues = _Alone(shop, schedule, routes), Queues(shop, schedule)
    anywhere = alone.ends(routes, alone.options)
    possible = {job for job, due, end, _ in late if anywhere.get(job, end) <= due}
    on_route = alone.ends(with_parts(shop, possible), lambda _: {})

    def why(job: str, due: float, end: float) -> Why:
        """The floor may have begun work without its part, and so be ahead of these bounds."""
        soonest = min(anywhere.get(job, end), end)
        wait = queues.longest_wait(job) if end > soonest or shop.routes[job].needs else None
        is_told = wait and (end > soonest or wait.kind == PART)  # no other wait costs anything then
        return Why(
            due, soonest, min(on_route.get(job, end), end) if job in possible else soonest, wait if is_told else None
        )

    return {job: why(job, due, end) for job, due, end, _ in late}


class _Alone:
    """Some jobs from now on, each as if it had the shop to itself."""

    def __init__(self, shop: Shop, schedule: Schedule, routes: Mapping[str, Sequence[Entry]]) -> None:
        self.shop, self.now = shop, schedule.now
        # Running work counts as cut off now and resumed, so that it holds up no other job.
        self.rows = [row for route in routes.values() for row in route if row.status != KEPT or self._left(row)]
        running = {row: row._replace(end=self.now, status=INTERRUPTED) for row in self.rows if row.status == KEPT}
        past = (row for row in schedule.having(KEPT, INTERRUPTED, ORDERED, DONE, PROGRESS) if row.job in routes)
        self.past = Schedule(tuple(running.get(row, row) if row.status == KEPT else row for row in past))
        self._crewing = Crewing(shop, {row.machine for row in schedule.having(DOWN) if row.end == NEVER})
        self._attempts = Attempts(shop, schedule, schedule.having(FINISHED), PIECES)
        self._begun = {row[:2] for row in schedule.having(INTERRUPTED, PROGRESS)}

    def ends(self, jobs: Container[str], others: Callable[[Entry], Times]) -> dict[str, float]:
        """Each operation takes the time that the plan has left for it, or runs on one of the `others`."""
        rows = (row for row in self.rows if row.job in jobs)
        pending = tuple(Pending(*row[:2], self._with_own(row, others(row))) for row in rows)
        ends = soonest_ends(Backlog(self.shop, self.now, self.past, pending, None))
        return {job: from_ticks(end) for job, end in ends.items()}

    def options(self, row: Entry) -> Times:
        """What is left of the operation, on each machine and for each worker that could still take it."""
        if row.status == KEPT:
            return {}
        usable = self._crewing.usable(row[:2], self.shop.routes[row.job][row.operation - 1])
        if row[:2] not in self._begun:
            return usable

        def needed(machine: str, worker: str = "") -> float:
            return from_ticks(self._attempts.needed(row._replace(machine=machine, end=row.start).with_worker(worker)))

        workers = Operation.of(usable).workers
        return Operation({m: {w: needed(m, w) for w in workers[m]} if m in workers else needed(m) for m in usable})

    def _with_own(self, row: Entry, others: Times) -> Times:
        """Another worker may be quicker on the row's own machine, or be there sooner."""
        workers, left = dict(getattr(others, "workers", {})), self._left(row)
        if row.worker:
            workers[row.machine] = {**workers.get(row.machine, {}), row.worker: left}
        return Operation({**others, row.machine: left}, workers=workers)

    def _left(self, row: Entry) -> float:
        return from_ticks(open_ticks(self.shop, row._replace(start=max(row.start, self.now))))
