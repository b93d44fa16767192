"""How far the jobs without a report are: they have followed the plan, as far as there was room for that."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from fjsp.model.attempts import Attempts, keeps_pieces, pieces_done, tally_of
from fjsp.model.live.clocks import PastHours
from fjsp.model.live.hours_then import left_by_the_rows
from fjsp.model.live.standing import Begun, Block, Finished, Standing
from fjsp.model.past import Station, station_of
from fjsp.model.schedule import CANCELLED, HELD, INTERRUPTED, KEPT, SETUP, Entry, Key, Schedule, Tally
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER_TICKS, from_ticks, ticks


@dataclass
class Following:
    """Each operation keeps its machine and its place in the plan, and waits for downtime and for reported work."""

    shop: Shop
    told: Schedule
    now: float
    hours: PastHours
    attempts: Attempts
    marks: Sequence[Entry]  # the holds and cancellations, with the new ones
    blocks: Mapping[str, Sequence[Block]]  # by machine, in order of time
    ends: Mapping[Key, float]  # as `finish` events report them
    other_hours: Collection[str] = ()  # machines whose hours have changed, from what is not known
    delayed: list[str] = field(default_factory=list)  # the jobs that are behind the plan

    def __post_init__(self) -> None:
        self._setups = {row[:3]: row for row in sorted(self.told.having(SETUP), key=lambda row: row.start)}
        self._stops: dict[str, list[Entry]] = {}
        for mark in sorted(self.marks, key=lambda mark: mark.start):
            if mark.status in (HELD, CANCELLED):
                self._stops.setdefault(mark.job, []).append(mark)
        self._late: dict[Station, int] = {}  # when each is free, where that is later than planned
        self._behind: dict[Key, tuple[str, int]] = {}  # the operations that are late, with their machine and real end

    def standings(self, jobs: Sequence[str], reported: Mapping[str, Standing]) -> dict[str, Standing]:
        found, order = {job: Standing(self.shop.routes[job]) for job in jobs}, {job: at for at, job in enumerate(jobs)}
        for (job, number), row in self.told.done.items():
            if job in found:
                found[job].finished[number] = Finished(row.machine, row.start, row.end)
        for job, standing in reported.items() if self.shop.has_assemblies else ():
            for number in standing.route.lasts:
                last = standing.finished.get(number)
                self._behind[job, number] = (last.machine, ticks(last.end)) if last else ("", NEVER_TICKS)
        rows = [row for row in self.told.operations.values() if row.job in found]
        for row in sorted(rows, key=lambda row: (row.start, row.end, order[row.job], row.operation)):
            if row.start < self.now or row.status == KEPT:
                self._follow(row, found[row.job])
        for row in self.told.having(INTERRUPTED):
            if row.job in found and found[row.job].may_begin(row.operation):
                found[row.job].attempts.append(row)
        for key in dict.fromkeys([*self.told.tallies, *(row[:2] for row in self.told.having(INTERRUPTED))]):
            if key[0] in found:
                self._add_paused(key, found[key[0]])
        return found

    def _follow(self, row: Entry, standing: Standing) -> None:
        now, start = ticks(self.now), self._start(row)
        if any(m.status == CANCELLED and ticks(m.start) <= start for m in self._stops_of(row)):
            self._behind[row[:2]] = row.machine, NEVER_TICKS
            return
        state, end = self._run(row, start) if start < now or start == ticks(row.start) else (None, NEVER_TICKS)
        if isinstance(state, Finished):
            standing.finished[row.operation] = state
        elif state:
            standing.begun[row.operation] = state
        self._late.pop(station_of(self.shop, row), None)
        if end > ticks(row.end):
            self._behind[row[:2]], self._late[station_of(self.shop, row)] = (row.machine, end), end
            self.delayed.append(row.job)

    def _stops_of(self, row: Entry) -> Sequence[Entry]:
        """What had begun by the last plan is not undone by a hold or a cancellation that is entered late."""
        return () if row.status == KEPT else self._stops.get(row.job, ())

    def _start(self, row: Entry) -> int:
        """When it could start, with its set-up made again if a block met that. Never, if that is not before now."""
        start, machine, tally = ticks(row.start), row.machine, self.told.tallies.get(row[:2])
        if (tally and tally.is_reported and tally.covers(row)) or (row.status == KEPT and row.start == row.end):
            return max(start, self._arrival(row))
        setup = self._setups.get(row[:3])
        length = self.attempts.worked(setup, setup.end) if setup and setup.end <= row.start else 0
        setup_start, setup_end = map(ticks, setup[3:5]) if setup and length else (start, start)
        ready = [start, self._arrival(row)]
        if (free := self._late.get(station_of(self.shop, row))) is not None:
            ready.append(self._after(machine, free, length))
        while (start := max(ready)) < ticks(self.now) or start == ticks(row.start):
            for block in self.blocks.get(machine, ()):
                if block.start <= start < block.end or (block.start < setup_end and setup_start < block.end):
                    is_set_up = block.is_downtime and block.start >= setup_end
                    ready.append(self._after(machine, block.end, 0 if is_set_up else length))
            holds = (mark for mark in self._stops_of(row) if ticks(mark.start) <= start < ticks(mark.end))
            ready += [self._after(machine, ticks(mark.end), 0) for mark in holds]
            if max(ready) == start:
                break
        return start

    def _after(self, machine: str, time: int, setup: int) -> int:
        if time >= ticks(self.now):
            return NEVER_TICKS
        return self.hours.opens(machine, self.hours.end(machine, time, setup))

    def _arrival(self, row: Entry) -> int:
        arrivals = [ticks(row.start)]
        for job, number in filter(self._behind.__contains__, self._awaited(row[:2])):
            machine, end = self._behind[job, number]
            wait, travel = self.shop.routes[job][number - 1].wait, self.shop.travel_times.get((machine, row.machine), 0)
            if (arrives := end + ticks(wait) + ticks(travel)) > ticks(row.start):
                arrivals.append(self._after(row.machine, arrives, 0))
        return max(arrivals)

    def _awaited(self, key: Key) -> Iterator[Key]:
        """The plan's operations that it waits for, also by way of one that the routing has gained since."""
        for each in self.shop.predecessors(key) if self._behind else ():
            is_known = each in self.told.operations or each in self.told.done or each in self._behind
            yield from [each] if is_known or each[0] != key[0] else self._awaited(each)

    def _run(self, row: Entry, start: int) -> tuple[Finished | Begun, int]:
        """Also when it ends, or never if that is after now. It loses the time for which it was stopped."""
        now, machine, attempt = ticks(self.now), row.machine, row._replace(start=from_ticks(start))
        if machine not in self.shop.hours and row.end > self.now:
            return self._without_its_machine(attempt, row), NEVER_TICKS
        if (until := self.ends.get(row[:2])) is not None and machine in self.shop.hours:
            left = self.shop.calendars[machine].between(now, ticks(until)) if until > self.now else 0
            return self._as_finish_says(attempt, until, left, is_in_place=start == ticks(row.start))
        needed = self.attempts.worked(row, row.end) if row.end <= self.now else self._needed(row)
        left, time = needed, start
        for block in self._blocks_of(row, start):
            had = self.hours.between(machine, time, max(time, block.start))
            if block.start > now or had >= left:
                break
            left -= had
            if block.end > now:
                return self._stopped(row, attempt, block, needed, left), NEVER_TICKS
            time = max(time, block.end)
        is_as_told = time == ticks(row.start)
        end = ticks(row.end) if is_as_told and row.end <= self.now else self.hours.end(machine, time, left)
        if end <= now and (row.end <= self.now or not is_as_told):
            return Finished(machine, attempt.start, from_ticks(end), is_as_told), end
        left -= self.hours.between(machine, time, now)
        return self._running(attempt, max(0, left)), ticks(row.end) if is_as_told else NEVER_TICKS

    def _without_its_machine(self, attempt: Entry, row: Entry) -> Begun:
        """That has left the tables. Of the work on it, only whole pieces count."""
        done, needed = self.attempts.done(row[:2]), self.attempts.worked(row, row.end)
        if keeps_pieces(self.shop, row[:2], self.attempts.policy):
            left = needed - self.attempts.worked(attempt, self.now)
            done = pieces_done(self.shop.routes[row.job].quantity, done, needed, left)
        return Begun(Tally(*row[:2], self.now, done), attempt.start)

    def _needed(self, row: Entry) -> int:
        if row.machine in self.other_hours:
            left = left_by_the_rows(self.shop, self.told, self.attempts, row, self.now)
            if left is not None:
                return self.attempts.worked(row, self.now) + left
        return self.attempts.needed(row)

    def _blocks_of(self, row: Entry, start: int) -> list[Block]:
        """What stopped it before it was last reported is in that report."""
        tally = self.told.tallies.get(row[:2])
        since = max(start, ticks(tally.time)) if tally and tally.is_reported and tally.covers(row) else start
        return [b._replace(start=max(since, b.start)) for b in self.blocks.get(row.machine, ()) if b.end > since]

    def _as_finish_says(self, row: Entry, until: float, left: int, is_in_place: bool) -> tuple[Finished | Begun, int]:
        end, now = ticks(until), ticks(self.now)
        if until <= self.now:
            return Finished(row.machine, min(row.start, until), until, is_in_place and until == row.end), end
        for block in (block for block in self.blocks.get(row.machine, ()) if block.start <= now < block.end):
            stop = max(block.start, ticks(row.start))
            left += self.hours.between(row.machine, stop, now)
            needed = self.hours.between(row.machine, ticks(row.start), stop) + left
            return self._stopped(row, row, block._replace(start=stop), needed, left), NEVER_TICKS
        return self._running(row._replace(end=until), left, is_reported=True), NEVER_TICKS

    def _running(self, row: Entry, left: int, is_reported: bool = False) -> Begun:
        tally = tally_of(self.shop, row[:2], self.now, self.attempts.done(row[:2]), row.machine, left)
        return Begun(tally._replace(is_running=True, is_reported=is_reported), row.start, end=row.end)

    def _stopped(self, row: Entry, attempt: Entry, block: Block, needed: int, left: int) -> Begun:
        at = from_ticks(block.start)
        pieces, credit = self.attempts.cut_off(row, at, needed, left)
        done = pieces.done if pieces else self.attempts.done(row[:2])
        tally = tally_of(self.shop, row[:2], self.now, done, row.machine, credit)
        return Begun(tally, attempt.start, at if block.is_downtime else None)

    def _add_paused(self, key: Key, standing: Standing) -> None:
        """An operation that was cut off, or has pieces done, and has not gone on since."""
        if key[1] in standing.over or key[1] in standing.begun:
            return
        old, row = self.told.tallies.get(key), self.told.operations.get(key)
        cut = [each for each in standing.attempts if each[:2] == key]
        if not cut and not (old and (old.is_reported or standing.may_begin(key[1]))):
            return
        last = max(cut, key=lambda each: each.end, default=None)
        machine, done = last.machine if last else old.machine if old else "", self.attempts.done(key)
        time = max(0.0, *(each.end for each in cut), old.time if old else 0.0)
        left = self.attempts.needed(row) if row and row.machine == machine else None
        tally = tally_of(self.shop, key, time, done, machine, left)
        standing.begun[key[1]] = Begun(tally._replace(is_reported=bool(old and old.is_reported)))
