"""How far the jobs with a report are. The plan fills in what the reports leave open."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from fjsp.model.attempts import Attempts, left_ticks, lot_ticks, tally_of
from fjsp.model.errors import warn
from fjsp.model.live.account import Assumed
from fjsp.model.live.clocks import PastHours
from fjsp.model.live.handover import needed_by, paused, share_for
from fjsp.model.live.operators import Operator
from fjsp.model.live.reports import name_of, operations_over
from fjsp.model.live.standing import Begun, Block, Finished, Standing, down_since
from fjsp.model.progress import IS_DONE, IS_RUNNING, Progress
from fjsp.model.schedule import KEPT, Entry, Key, Schedule, Tally
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER_TICKS, difference, from_ticks, ticks


@dataclass
class Reported:
    shop: Shop
    told: Schedule
    now: float
    hours: PastHours
    attempts: Attempts
    downtime: Mapping[str, Sequence[Block]]  # by machine or worker
    ends: Mapping[Key, float]  # as `finish` events report them
    assumed: Assumed
    operators: Mapping[Key, Operator]  # of the running work that needs one

    def __post_init__(self) -> None:
        self._counts_pieces = any(report.done is not None for report in self.shop.progress)

    def standing(self, job: str, reports: Mapping[int, Progress]) -> Standing:
        route = self.shop.routes[job]
        over, begun, finished = operations_over(route, reports), {}, {}
        for number in (number for number in range(1, len(route) + 1) if number not in over):
            if state := self._begun((job, number), reports.get(number) or Progress(job, number)):
                begun[number] = state
            if number not in reports and self._was_finished((job, number)):
                self.assumed.again.append(name_of(self.shop, job, number))
        for number in sorted(over):
            report = reports.get(number) or Progress(job, number)
            goes_on = [state for later, state in begun.items() if number in route.with_all_before([later])]
            finished[number] = self._finished((job, number), report, goes_on)
            is_last = not any(number in route.before(later) for later in over)
            if is_last and report.end is None and finished[number].end == self.now and route[number - 1].wait:
                self.assumed.waiting.append(name_of(self.shop, job, number))
        short = (n for n, each in reports.items() if each.status == IS_DONE and 0 < (each.done or 0) < route.quantity)
        self.assumed.short += [name_of(self.shop, job, number) for number in short]
        return Standing(route, finished, begun)

    def _was_finished(self, key: Key) -> bool:
        row = self.told.operations.get(key)
        return row.end < self.now if row else key[1] in self.told.done_in(key[0], self.shop.routes[key[0]])

    def blocks(self, standing: Standing, reports: Mapping[int, Progress]) -> Iterator[tuple[str, Block]]:
        """The room that this job's work is known to have taken, by machine or worker."""
        for number, each in standing.finished.items():
            if (report := reports.get(number)) and (report.start, report.end) != (None, None) and each.start < each.end:
                yield each.machine, (block := Block(ticks(each.start), ticks(each.end)))
                if report.worker and self._needs_operator((report.job, number), each.machine):
                    yield report.worker, block
        for begun in standing.begun.values():
            if begun.start is not None:
                end = NEVER_TICKS if begun.stopped is None else ticks(begun.stopped)
                yield begun.tally.machine, Block(ticks(begun.start), end)
                if begun.tally.worker and (joined := ticks(max(begun.start, begun.joined))) < end:
                    yield begun.tally.worker, Block(joined, end)

    def _needs_operator(self, key: Key, machine: str) -> bool:
        return bool(self.shop.crew(key, machine).operators)

    def _finished(self, key: Key, report: Progress, goes_on: Sequence[Begun]) -> Finished:
        """With no end reported, it has the plan's. If that lies ahead, it ended as late as it can have."""
        route, row = self.shop.routes[key[0]], self.told.finishing(key)
        times, numbers = route[key[1] - 1], self.told.done_numbers.get(key[0], ())
        later = [self.told.done[key[0], n].start for n in numbers if key[1] in route.with_all_before([n])]
        only_machine = next(iter(times)) if len(times) == 1 else ""
        machine = report.machine or (row.machine if row else only_machine)
        worker = report.worker or (row.worker if row and row.machine == machine else "")
        worker = worker if worker and self._needs_operator(key, machine) else ""
        length, latest = lot_ticks(self.shop, key, machine, 0, worker), self.now
        if goes_on:
            latest = difference(min(self.now if each.start is None else each.start for each in goes_on), times.wait)
        start, end = report.start, report.end
        if end is None and start is not None:
            end = max(start, min(latest, from_ticks(self.hours.end(machine, ticks(start), length, worker))))
        elif end is None and row and row.end <= latest:
            start, end = row.start, row.end
        elif end is None:
            start = end = min(later) if later and not row else latest
        if start is None and row and (row.machine, row.end) == (machine, end):
            start = row.start
        elif start is None:
            start = self._start_of(machine, end, length, worker)
        return Finished(machine, start, end)

    def _start_of(self, machine: str, time: float, had: int, worker: str) -> float:
        """Of work that has had this many open ticks by that time."""
        return min(time, from_ticks(self.hours.before(machine, ticks(time), had, worker))) if had > 0 else time

    def _begun(self, key: Key, report: Progress) -> Begun | None:
        old, times = self.told.tallies.get(key), self.shop.routes[key[0]][key[1] - 1]
        known = old.done if old and (old.is_reported or not self._counts_pieces) else 0.0
        if old and report.start is not None and report.start < old.time and report.start != old.since and not old.stays:
            known = 0.0 if report.status == IS_RUNNING else known  # that start is of the whole lot
        if known and report.done is None:
            self.assumed.counted.append(name_of(self.shop, *key))
        done = known if report.done is None else report.done
        if report.done and report.remaining is None and not times.per_piece:
            self.assumed.prorated.append(name_of(self.shop, *key))
        if report.status == IS_RUNNING:
            return self._running(key, report, done)
        if report.remaining is None:
            machine = report.machine or (old.machine if old else "")
            is_as_before = old and not old.is_running and (old.done, old.machine) == (done, machine)
            since = max(0.0, old.time) if old and is_as_before else self.now
            return Begun(Tally(*key, since, done, machine, is_reported=True)) if done else None
        wholes = [*times.values(), *(time for own in times.workers.values() for time in own.values())]
        if ticks(report.remaining) in map(ticks, wholes) and not (report.machine or done or old):
            return None  # an export gives open work its full time, on whichever machine it takes for the usual one
        row, quickest = self.told.operations.get(key), min(times, key=times.__getitem__)
        earlier = (each.machine for each in (old, row) if each and each.machine in times)
        machine = report.machine or next(earlier, quickest)
        # An earlier run has settled whose time it is, whoever the plan has given the rest to since.
        had_it = next((each.worker for each in (old, row) if each and each.machine == machine), "")
        in_full = (each for each, time in times.workers.get(machine, {}).items() if time == report.remaining)
        worker = report.worker or (had_it if done or old else next(in_full, had_it))
        tally = self._paused(Tally(*key, self.now, done, machine, worker=worker), ticks(report.remaining))
        return Begun(tally) if tally.done or tally.left is not None else None

    def _running(self, key: Key, report: Progress, done: float) -> Begun:
        machine, name = str(report.machine), name_of(self.shop, *key)
        operator, row = self.operators.get(key, Operator()), self.told.operations.get(key)
        row = row if row and (row.start < self.now or row.status == KEPT) else None
        worker, is_counted = operator.worker, report.done is not None or report.remaining is not None
        left = self._left(key, report, done, row, worker)
        if report.start is not None:
            start = report.start
        elif row and (row.machine == machine or not is_counted):
            start = row.start
        else:
            start = self._start_of(machine, self.now, lot_ticks(self.shop, key, machine, 0, worker) - left, worker)
            start = max(start, pause.time) if (pause := self._pause_of(key, report)) else start
        since = None if is_counted else report.start
        tally = Tally(*key, self.now, done, machine, worker=worker)
        if (stop := down_since(self.downtime.get(machine, ()), self.now)) is not None:
            warn(
                f"{name} is reported running, but {machine} is down, so its rest is planned anew. "
                f"If {machine} works again, add an 'up' event"
            )
            keeps_time = report.remaining is not None or self.attempts.goes_on(Entry(*key, machine, stop, stop))
            return Begun(self._paused(tally, left, keeps_time), min(start, stop), stop, joined=self.now)
        if (stop := self._without_operator(name, report, operator)) is not None:
            tally = self._paused(tally, left)._replace(stays=True, since=since)
            return Begun(tally, min(start, stop), stop, joined=operator.joined)
        if left <= 0:
            warn(
                f"{name} is reported running on {machine}, but should have ended. "
                "It is taken to end now. Report what remains"
            )
        tally = tally_of(self.shop, key, self.now, done, machine, max(0, left), worker)
        tally = tally._replace(is_running=True, is_reported=True, since=since, worker=worker)
        return Begun(tally, start, joined=operator.joined)

    def _without_operator(self, name: str, report: Progress, operator: Operator) -> float | None:
        """Since when, if it has none."""
        worker, waits = operator.worker, f"so its rest waits for a worker on {report.machine}"
        if operator.is_missing and report.worker:
            warn(f"{name} is reported running, but {worker} has no weekly hours in common with its machine, {waits}")
        elif operator.is_missing:
            warn(
                f"{name} is reported running, but all who could run it are absent or run other work, {waits}. "
                "If someone does run it, name that worker in its report"
            )
        elif (stop := down_since(self.downtime.get(worker, ()), self.now)) is not None:
            warn(f"{name} is reported running, but {worker} is absent, {waits}. If {worker} is back, add an 'up' event")
            return stop
        return self.now if operator.is_missing else None

    def _pause_of(self, key: Key, report: Progress) -> Tally | None:
        """The plan's tally, if this attempt has paused for want of a worker. A start before that says nothing new."""
        old = self.told.tallies.get(key)
        is_same = old and old.stays and old.machine == report.machine
        return old if old and is_same and (report.start is None or report.start <= old.time) else None

    def _left(self, key: Key, report: Progress, done: float, row: Entry | None, worker: str) -> int:
        now, machine, attempts = ticks(self.now), str(report.machine), self.attempts
        lot, until = lot_ticks(self.shop, key, machine, done, worker), report.end or self.ends.get(key, 0.0)
        if report.remaining is not None:
            return ticks(report.remaining)
        if until > self.now:
            return self.shop.calendar(machine, worker).between(now, ticks(until))
        if report.done is not None:
            return lot
        if (pause := self._pause_of(key, report)) and row is None:
            return left_ticks(self.shop, pause, worker)
        if report.start is not None and not pause:
            old = self.told.tallies.get(key)
            if not (old and old.is_running and (old.machine, old.since) == (machine, report.start)):
                return lot - self._uptime(machine, ticks(report.start), worker)
            # The hours and the downtime before the last run are in what that run worked out.
            if not (row and row.worker and old.covers(row)):
                return left_ticks(self.shop, old, worker) - self._uptime(machine, ticks(old.time), worker)
        elif not pause:
            (self.assumed.by_the_plan if row else self.assumed.in_full).append(name_of(self.shop, *key))
        if row is None or row.machine != machine:
            return lot - self._uptime(machine, ticks(row.start), worker) if row else lot
        since = row.start
        if row.worker and (old := self.told.tallies.get(key)) and old.covers(row):
            since = old.time
        left = needed_by(attempts, row) - attempts.worked(row, since) - self._uptime(machine, ticks(since), row.worker)
        return share_for(attempts, row, left, worker)

    def _uptime(self, machine: str, start: int, worker: str) -> int:
        now, total = ticks(self.now), 0
        for block in sorted((*self.downtime.get(machine, ()), *self.downtime.get(worker, ()))):
            total += self.hours.between(machine, start, max(start, min(now, block.start)), worker)
            start = max(start, min(now, block.end))
        return total + self.hours.between(machine, start, now, worker)

    def _paused(self, tally: Tally, left: int, keeps_time: bool = True) -> Tally:
        return paused(self.attempts, tally, left, keeps_time)._replace(is_reported=True, worker=tally.worker)
