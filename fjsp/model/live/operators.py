"""Who runs each operation that is under way. A worker runs one at a time, so some may have to pause."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from fjsp.model.attempts import Attempts, left_ticks, tally_of
from fjsp.model.errors import InputError, located
from fjsp.model.live.account import Assumed
from fjsp.model.live.handover import paused
from fjsp.model.live.reports import Reports, name_of, where
from fjsp.model.live.seating import Seats
from fjsp.model.live.staffing import may_go_on
from fjsp.model.live.standing import Begun, Block, Standing, down_since
from fjsp.model.progress import IS_RUNNING, Progress
from fjsp.model.schedule import KEPT, Entry, Key, Schedule, by_worker
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, ticks


class Operator(NamedTuple):
    worker: str = ""
    joined: float = -NEVER  # before then, the worker is taken to have done other work
    is_missing: bool = False  # nobody is free to run it. Its `worker` is then the one who had it, if any


@dataclass
class Operators:
    shop: Shop
    told: Schedule
    now: float
    attempts: Attempts
    downtime: Mapping[str, Sequence[Block]]  # by machine or worker
    assumed: Assumed

    def __post_init__(self) -> None:
        self._taken: set[str] = set()
        self._busy_until: dict[str, float] = {}

    def of_reported(self, reports: Reports) -> dict[Key, Operator]:
        """The worker that the report names, else the plan's, else one who is able and free."""
        running = {
            (job, n): each for job, own in reports.items() for n, each in own.items() if each.status == IS_RUNNING
        }
        self._note_busy(reports)
        running = {key: report for key, report in running.items() if self._needs_one(key, report)}
        self._refuse_two_at_once(running)
        found = {key: Operator(each.worker or self._planned(key, each)) for key, each in running.items()}
        # Work on a machine that is down, or with a worker who is named and absent, is stopped and takes nobody.
        going = [key for key, each in running.items() if not any(map(self._is_down, (each.machine, each.worker)))]
        seats = Seats({key: self._choices(key, running[key], found[key].worker) for key in going})

        def claim(key: Key) -> tuple[bool, bool, bool]:
            return not running[key].worker, seats.choices[key][:1] != [found[key].worker], not self._begun_row(key)

        for key in sorted(going, key=claim):
            seats.seat(key, set())
        for key in going:
            found[key] = self._seated(key, running[key], found[key].worker, seats.places.get(key))
        self._taken = set(seats.taken)
        return found

    def add_to(self, standings: Mapping[str, Standing], ends: Mapping[Key, float]) -> None:
        """For the jobs that have followed the plan. `ends` are as `finish` events report them."""
        running = [each for standing in standings.values() for each in standing.begun.values() if each.tally.is_running]
        running.sort(key=lambda each: (not each.tally.worker, each.start))
        seats = Seats({each.tally[:2]: list(self._free_for(each)) for each in running})
        for begun in running:
            seats.seat(begun.tally[:2], set())
        for begun in running:
            job, number = key = begun.tally[:2]
            worker = seats.places.get(key) if self.shop.crew(key, begun.tally.machine).operators else ""
            if worker is None:
                standings[job].begun[number] = self._paused(begun)
            elif worker != begun.tally.worker:
                standings[job].begun[number] = self._handed_to(worker, begun, ends.get(key))

    def _note_busy(self, reports: Reports) -> None:
        for worker, rows in by_worker(self.told.entries).items():
            ends = [row.end for row in rows if row.start < self.now and row.job not in reports]
            self._busy_until[worker] = max(ends, default=-NEVER)

    def _needs_one(self, key: Key, report: Progress) -> bool:
        needs_one = bool(self.shop.crew(key, str(report.machine)).operators)
        self.assumed.unattended += [name_of(self.shop, *key)] * bool(report.worker and not needs_one)
        return needs_one

    def _refuse_two_at_once(self, running: Mapping[Key, Progress]) -> None:
        first: dict[str, Key] = {}
        for key, report in running.items():
            if report.worker and (other := first.setdefault(report.worker, key)) != key:
                with located(report.place):
                    raise InputError(
                        f"{name_of(self.shop, *key)} is running with {report.worker}, but {report.worker} has "
                        f"{name_of(self.shop, *other)}{where(running[other])}. A worker does one thing at a time. "
                        "Name another, or report one of them as open. Its pieces done still count"
                    )

    def _begun_row(self, key: Key) -> Entry | None:
        row = self.told.operations.get(key)
        return row if row and (row.start < self.now or row.status == KEPT) else None

    def _planned(self, key: Key, report: Progress) -> str:
        """The plan's worker. For work that it had elsewhere or later, only one who could do it here and now."""
        row, machine = self.told.operations.get(key), str(report.machine)
        if row is None or (row.machine == machine and self._begun_row(key)):
            return row.worker if row else ""
        is_able = row.worker in self._able(key, machine)
        return row.worker if is_able and not self._wait(machine, row.worker) else ""

    def _choices(self, key: Key, report: Progress, planned: str) -> list[str]:
        machine = str(report.machine)
        own = [planned] if may_go_on(self.shop, machine, planned) and not self._is_down(planned) else []
        return own if report.worker else list(dict.fromkeys([*own, *self._able(key, machine)]))

    def _seated(self, key: Key, report: Progress, planned: str, worker: str | None) -> Operator:
        if worker is None:
            return Operator(planned, self.now, is_missing=True)
        if worker != planned:
            self.assumed.workers.append(f"{name_of(self.shop, *key)} by {worker}")
            return Operator(worker, self._free_since(worker))
        row = self._begun_row(key)
        # An earlier run has settled since when the worker has had it.
        return Operator(
            worker, row.start if row and row.status == KEPT and row.start > 0 and row.worker == worker else -NEVER
        )

    def _free_for(self, begun: Begun) -> Iterator[str]:
        """Its own worker or, if the plan gave it none, those who could go on with it at once."""
        key, machine, own = begun.tally[:2], begun.tally.machine, begun.tally.worker
        if own:
            workers = [own] * (may_go_on(self.shop, machine, own) and bool(self.shop.crew(key, machine).operators))
        else:
            workers = [worker for worker in self._able(key, machine) if not self._wait(machine, worker)]
        return (worker for worker in workers if worker not in self._taken and not self._is_down(worker))

    def _paused(self, begun: Begun) -> Begun:
        self.assumed.paused.append(name_of(self.shop, *begun.tally[:2]))
        tally = paused(self.attempts, begun.tally, left_ticks(self.shop, begun.tally))
        return replace(begun, tally=tally._replace(stays=True, worker=begun.tally.worker), stopped=self.now, end=None)

    def _handed_to(self, worker: str, begun: Begun, until: float | None) -> Begun:
        old, left = begun.tally, left_ticks(self.shop, begun.tally, worker)
        if until is not None:
            left = self.shop.calendar(old.machine, worker).between(ticks(self.now), ticks(until))
        tally = tally_of(self.shop, old[:2], self.now, old.done, old.machine, left, worker)
        tally = tally._replace(is_running=True, is_reported=old.is_reported, worker=worker)
        self.assumed.workers += [f"{name_of(self.shop, *old[:2])} by {worker}"] * bool(worker)
        return replace(begun, tally=tally, joined=self._free_since(worker))

    def _able(self, key: Key, machine: str) -> list[str]:
        """Those who are not absent. First come those who are at work, and whom the plan has free."""
        operators = self.shop.crew(key, machine).operators
        able = (worker for worker in operators if may_go_on(self.shop, machine, worker) and not self._is_down(worker))
        return sorted(able, key=lambda each: (self._wait(machine, each), self._busy_until.get(each, -NEVER) > self.now))

    def _wait(self, machine: str, worker: str) -> int:
        """For how many of its open ticks the machine would stand until the worker is there."""
        now = ticks(self.now)
        return self.shop.calendars[machine].between(now, self.shop.calendar(machine, worker).end(now, 0))

    def _free_since(self, worker: str) -> float:
        return min(self.now, self._busy_until.get(worker, -NEVER))

    def _is_down(self, name: str | None) -> bool:
        return down_since(self.downtime.get(name or "", ()), self.now) is not None
