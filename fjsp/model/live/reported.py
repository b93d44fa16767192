"""How far the jobs with a report are. The plan fills in what the reports leave open."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from fjsp.model.attempts import Attempts, keeps_pieces, left_ticks, lot_ticks, pieces_done, tally_of
from fjsp.model.errors import warn
from fjsp.model.live.account import Assumed
from fjsp.model.live.clocks import PastHours
from fjsp.model.live.reports import name_of, operations_over
from fjsp.model.live.standing import Begun, Block, Finished, Standing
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
    downtime: Mapping[str, Sequence[Block]]  # by machine
    ends: Mapping[Key, float]  # as `finish` events report them
    assumed: Assumed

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
        """The room that this job's work is known to have taken."""
        for number, each in standing.finished.items():
            if (report := reports.get(number)) and (report.start, report.end) != (None, None) and each.start < each.end:
                yield each.machine, Block(ticks(each.start), ticks(each.end))
        for begun in standing.begun.values():
            if begun.start is not None:
                end = NEVER_TICKS if begun.stopped is None else ticks(begun.stopped)
                yield begun.tally.machine, Block(ticks(begun.start), end)

    def _finished(self, key: Key, report: Progress, goes_on: Sequence[Begun]) -> Finished:
        """With no end reported, it has the plan's. If that lies ahead, it ended as late as it can have."""
        route, row = self.shop.routes[key[0]], self.told.finishing(key)
        times, numbers = route[key[1] - 1], self.told.done_numbers.get(key[0], ())
        later = [self.told.done[key[0], n].start for n in numbers if key[1] in route.with_all_before([n])]
        only_machine = next(iter(times)) if len(times) == 1 else ""
        machine = report.machine or (row.machine if row else only_machine)
        length, latest = lot_ticks(self.shop, key, machine), self.now
        if goes_on:
            latest = difference(min(self.now if each.start is None else each.start for each in goes_on), times.wait)
        start, end = report.start, report.end
        if end is None and start is not None:
            end = max(start, min(latest, from_ticks(self.hours.end(machine, ticks(start), length))))
        elif end is None and row and row.end <= latest:
            start, end = row.start, row.end
        elif end is None:
            start = end = min(later) if later and not row else latest
        if start is None and row and (row.machine, row.end) == (machine, end):
            start = row.start
        elif start is None:
            start = self._start_of(machine, end, length)
        return Finished(machine, start, end)

    def _start_of(self, machine: str, time: float, had: int) -> float:
        """Of work that has had this many open ticks by that time."""
        return min(time, from_ticks(self.hours.before(machine, ticks(time), had))) if had > 0 else time

    def _begun(self, key: Key, report: Progress) -> Begun | None:
        old, times = self.told.tallies.get(key), self.shop.routes[key[0]][key[1] - 1]
        known = old.done if old and (old.is_reported or not self._counts_pieces) else 0.0
        if old and report.start is not None and report.start < old.time and report.start != old.since:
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
        is_whole = any(lot_ticks(self.shop, key, machine) == ticks(report.remaining) for machine in times)
        if is_whole and not (report.machine or done or old):
            return None  # an export gives open work its full time, on whichever machine it takes for the usual one
        row, quickest = self.told.operations.get(key), min(times, key=times.__getitem__)
        earlier = (each.machine for each in (old, row) if each and each.machine in times)
        machine = report.machine or next(earlier, quickest)
        tally = self._paused(key, machine, done, ticks(report.remaining), keeps_time=True)
        return Begun(tally) if tally.done or tally.left is not None else None

    def _running(self, key: Key, report: Progress, done: float) -> Begun:
        machine, name = str(report.machine), name_of(self.shop, *key)
        row = self.told.operations.get(key)
        row = row if row and (row.start < self.now or row.status == KEPT) else None
        is_counted = report.done is not None or report.remaining is not None
        left = self._left(key, report, done, row)
        if report.start is not None:
            start = report.start
        elif row and (row.machine == machine or not is_counted):
            start = row.start
        else:
            start = self._start_of(machine, self.now, lot_ticks(self.shop, key, machine) - left)
        if (stop := self._down_since(machine)) is not None:
            warn(
                f"{name} is reported running, but {machine} is down, so its rest is planned anew. "
                f"If {machine} works again, add an 'up' event"
            )
            keeps_time = report.remaining is not None or self.attempts.goes_on(Entry(*key, machine, stop, stop))
            return Begun(self._paused(key, machine, done, left, keeps_time), min(start, stop), stop)
        if left <= 0:
            warn(
                f"{name} is reported running on {machine}, but should have ended. "
                "It is taken to end now. Report what remains"
            )
        tally = tally_of(self.shop, key, self.now, done, machine, max(0, left))
        since = None if is_counted else report.start
        return Begun(tally._replace(is_running=True, is_reported=True, since=since), start)

    def _down_since(self, machine: str) -> float | None:
        blocks = (block for block in self.downtime.get(machine, ()) if block.start <= ticks(self.now) < block.end)
        return next((from_ticks(block.start) for block in blocks), None)

    def _left(self, key: Key, report: Progress, done: float, row: Entry | None) -> int:
        now, machine = ticks(self.now), str(report.machine)
        lot, until = lot_ticks(self.shop, key, machine, done), report.end or self.ends.get(key, 0.0)
        if report.remaining is not None:
            return ticks(report.remaining)
        if until > self.now:
            return self.shop.calendars[machine].between(now, ticks(until))
        if report.done is not None:
            return lot
        if report.start is not None:
            old = self.told.tallies.get(key)
            if old and old.is_running and (old.machine, old.since) == (machine, report.start):
                # The hours and the downtime before the last run are in what that run worked out.
                return left_ticks(self.shop, old) - self._uptime(machine, ticks(old.time))
            return lot - self._uptime(machine, ticks(report.start))
        (self.assumed.by_the_plan if row else self.assumed.in_full).append(name_of(self.shop, *key))
        if row is None:
            return lot
        return (self.attempts.needed(row) if row.machine == machine else lot) - self._uptime(machine, ticks(row.start))

    def _uptime(self, machine: str, start: int) -> int:
        now = ticks(self.now)
        spans = ((max(start, block.start), min(now, block.end)) for block in self.downtime.get(machine, ()))
        lost = sum(self.hours.between(machine, a, b) for a, b in spans if a < b)
        return self.hours.between(machine, start, now) - lost

    def _paused(self, key: Key, machine: str, done: float, left: int, keeps_time: bool) -> Tally:
        """Its finished pieces follow from the time that is left, where the policy keeps them."""
        left, lot = max(0, left), lot_ticks(self.shop, key, machine, done)
        if keeps_pieces(self.shop, key, self.attempts.policy):
            done = pieces_done(self.shop.routes[key[0]].quantity, done, max(lot, left), left)
        tally = tally_of(self.shop, key, self.now, done, machine, left if keeps_time else None)
        return tally._replace(is_reported=True)
