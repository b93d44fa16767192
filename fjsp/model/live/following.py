"""How far the jobs without a report are: they have followed the plan, as far as there was room for that."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from fjsp.model.attempts import Attempts, keeps_pieces, pieces_done, tally_of
from fjsp.model.live.clocks import PastHours
from fjsp.model.live.handover import needed_by, share_for
from fjsp.model.live.hours_then import left_by_the_rows
from fjsp.model.live.setters import Setting
from fjsp.model.live.standing import Begun, Block, Finished, Standing
from fjsp.model.past import Station, has_begun, set_up_for, station_of
from fjsp.model.schedule import CANCELLED, HELD, INTERRUPTED, KEPT, SETUP, WORKED, Entry, Key, Schedule, Tally
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER_TICKS, from_ticks, ticks


@dataclass
class Following:
    """Each operation keeps its machine, its worker and its place in the plan. It waits for stops and reported work."""

    shop: Shop
    told: Schedule
    now: float
    hours: PastHours
    attempts: Attempts
    marks: Sequence[Entry]  # the holds and cancellations, with the new ones
    blocks: Mapping[str, Sequence[Block]]  # by machine or worker, in order of time
    ends: Mapping[Key, float]  # as `finish` events report them
    other_hours: Collection[str] = ()  # machines and workers whose hours have changed, from what is not known
    delayed: list[str] = field(default_factory=list)  # the jobs that are behind the plan
    made: dict[Entry, list[Entry]] = field(default_factory=dict)  # the rows that a setter's set-up really took

    def __post_init__(self) -> None:
        self._setups = {row[:3]: row for row in sorted(self.told.having(SETUP), key=lambda row: row.start)}
        self._ready, self._marked = set_up_for(self.told), {row[:4] for row in self.told.having(WORKED)}
        self._stops: dict[str, list[Entry]] = {}
        for mark in sorted(self.marks, key=lambda mark: mark.start):
            if mark.status in (HELD, CANCELLED):
                self._stops.setdefault(mark.job, []).append(mark)
        self._late: dict[
            Station | str, int
        ] = {}  # when each station or worker is free, where that is later than planned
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
        rows += self._setters_rows(reported)
        for row in sorted(rows, key=lambda row: (row.start, row.end, order.get(row.job, -1), row.operation)):
            if row.status == SETUP:
                self._follow_setup(row)
            elif row.start < self.now or row.status == KEPT:
                self._follow(row, found[row.job])
        for row in self.told.having(INTERRUPTED):
            if row.job in found and found[row.job].may_begin(row.operation):
                found[row.job].attempts.append(row)
        for key in dict.fromkeys([*self.told.tallies, *(row[:2] for row in self.told.having(INTERRUPTED))]):
            if key[0] in found:
                self._add_paused(key, found[key[0]])
        return found

    def _setters_rows(self, reported: Mapping[str, Standing]) -> Iterator[Entry]:
        """Those that have begun by the plan. Reports say nothing of a set-up, unless its work has begun."""
        for row in (row for row in self.told.having(SETUP) if row.worker and has_begun(row, self.now, self._ready)):
            standing = reported.get(row.job)
            begun = standing.begun.get(row.operation) if standing else None
            if not (standing and row.operation in standing.over) and not (begun and begun.tally.is_running):
                yield row

    def _follow_setup(self, row: Entry) -> None:
        if row.start == row.end:
            return
        free = max(self._late.get(each, -NEVER_TICKS) for each in self._held_by(row))
        blocks = (self.blocks.get(name, ()) for name in (row.machine, row.worker))
        setting = Setting(row, self.hours, ticks(self.now), *blocks)
        self.made[row], end = setting.followed(free, has_begun=row[:4] in self._marked)
        self._note_end(row, end)

    def _held_by(self, row: Entry) -> list[Station | str]:
        return [station_of(self.shop, row), row.worker] if row.worker else [station_of(self.shop, row)]

    def _note_end(self, row: Entry, end: int) -> None:
        for each in self._held_by(row):
            self._late.pop(each, None)
            if end > ticks(row.end):
                self._late[each] = end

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
        self._note_end(row, end)
        if end > ticks(row.end):
            self._behind[row[:2]] = row.machine, end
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
        has_setter = bool(setup and setup.worker)  # then the set-up has been followed by itself
        if (free := self._late.get(station_of(self.shop, row))) is not None:
            ready.append(self._after(row, free, 0 if has_setter else length))
        if (free := self._late.get(row.worker)) is not None:
            ready.append(self._after(row, free, 0))
        # A set-up may end well before its work starts, and other work in between undoes it.
        idle_until = max(setup_end, start) if has_setter or row.worker else setup_end
        while (start := max(ready)) < ticks(self.now) or start == ticks(row.start):
            for block in self.blocks.get(machine, ()):
                is_in_the_way = block.start < (setup_end if block.is_downtime else idle_until)
                if block.start <= start < block.end or (is_in_the_way and setup_start < block.end):
                    is_set_up = block.is_downtime and (has_setter or block.start >= setup_end)
                    ready.append(self._after(row, block.end, 0 if is_set_up else length))
            away = (block for block in self.blocks.get(row.worker, ()) if block.start <= start < block.end)
            ready += [self._after(row, block.end, 0) for block in away]
            holds = (mark for mark in self._stops_of(row) if ticks(mark.start) <= start < ticks(mark.end))
            ready += [self._after(row, ticks(mark.end), 0) for mark in holds]
            if max(ready) == start:
                break
        return start

    def _after(self, row: Entry, time: int, setup: int) -> int:
        if time >= ticks(self.now):
            return NEVER_TICKS
        return self.hours.opens(row.machine, self.hours.end(row.machine, time, setup), row.worker)

    def _arrival(self, row: Entry) -> int:
        arrivals = [ticks(row.start)]
        for job, number in filter(self._behind.__contains__, self._awaited(row[:2])):
            machine, end = self._behind[job, number]
            wait, travel = self.shop.routes[job][number - 1].wait, self.shop.travel_times.get((machine, row.machine), 0)
            if (arrives := end + ticks(wait) + ticks(travel)) > ticks(row.start):
                arrivals.append(self._after(row, arrives, 0))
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
            left = self.shop.calendar(machine, row.worker).between(now, ticks(until)) if until > self.now else 0
            return self._as_finish_says(attempt, until, left, is_in_place=start == ticks(row.start))
        needed = self.attempts.worked(row, row.end) if row.end <= self.now else self._needed(row)
        left, time, back = needed, start, start
        for block, is_workers in self._blocks_of(row, start):
            had = self.hours.between(machine, time, max(time, block.start), row.worker)
            if had >= left and block.start <= now < min(block.end, ticks(row.end)):  # its row is longer than its work
                end = max(time, min(block.start, self.hours.end(machine, time, left, row.worker)))
                return Finished(machine, attempt.start, from_ticks(end)), end
            if block.start > now or had >= left:
                break
            left -= had
            if block.end > now:
                needed, left = (share_for(self.attempts, row, each, row.worker) for each in (needed, left))
                return self._stopped(row, attempt, block, needed, left, is_workers or block.start < back), NEVER_TICKS
            time, back = max(time, block.end), max(back, block.end) if is_workers else back
        is_as_told = time == ticks(row.start)
        end = ticks(row.end) if is_as_told and row.end <= self.now else self.hours.end(machine, time, left, row.worker)
        if end <= now and (row.end <= self.now or not is_as_told):
            # A stop that its report had counted would be charged again to a row that stands without that report.
            is_met = row.worker and any(b.start < end and start < b.end for b, _ in self._all_blocks(row))
            return Finished(machine, attempt.start, from_ticks(end), is_as_told and not is_met), end
        left = share_for(self.attempts, row, left - self.hours.between(machine, time, now, row.worker), row.worker)
        return self._running(attempt, max(0, left)), ticks(row.end) if is_as_told else NEVER_TICKS

    def _without_its_machine(self, attempt: Entry, row: Entry) -> Begun:
        """That has left the tables. Of the work on it, only whole pieces count."""
        done, needed = self.attempts.done(row[:2]), self.attempts.worked(row, row.end)
        if keeps_pieces(self.shop, row[:2], self.attempts.policy):
            left = needed - self.attempts.worked(attempt, self.now)
            done = pieces_done(self.shop.routes[row.job].quantity, done, needed, left)
        return Begun(Tally(*row[:2], self.now, done), attempt.start)

    def _needed(self, row: Entry) -> int:
        if row.machine in self.other_hours or row.worker in self.other_hours:
            left = left_by_the_rows(self.shop, self.told, self.attempts, row, self.now)
            if left is not None:
                return self.attempts.worked(row, self.now) + left
        return needed_by(self.attempts, row)

    def _blocks_of(self, row: Entry, start: int) -> list[tuple[Block, bool]]:
        """Each with whether it is the worker's. What stopped the work before it was last reported is in that report."""
        tally = self.told.tallies.get(row[:2])
        since = max(start, ticks(tally.time)) if tally and tally.is_reported and tally.covers(row) else start
        return [(b._replace(start=max(since, b.start)), own) for b, own in self._all_blocks(row) if b.end > since]

    def _all_blocks(self, row: Entry) -> list[tuple[Block, bool]]:
        blocks = (
            (block, name == row.worker) for name in (row.machine, row.worker) for block in self.blocks.get(name, ())
        )
        return sorted(blocks, key=lambda pair: (pair[0].start, pair[1]))

    def _as_finish_says(self, row: Entry, until: float, left: int, is_in_place: bool) -> tuple[Finished | Begun, int]:
        end, now = ticks(until), ticks(self.now)
        if until <= self.now:
            return Finished(row.machine, min(row.start, until), until, is_in_place and until == row.end), end
        for block, is_workers in (pair for pair in self._all_blocks(row) if pair[0].start <= now < pair[0].end):
            stop = max(block.start, ticks(row.start))
            left += self.hours.between(row.machine, stop, now, row.worker)
            needed = self.hours.between(row.machine, ticks(row.start), stop, row.worker) + left
            return self._stopped(row, row, block._replace(start=stop), needed, left, is_workers), NEVER_TICKS
        return self._running(row._replace(end=until), left, is_reported=True), NEVER_TICKS

    def _running(self, row: Entry, left: int, is_reported: bool = False) -> Begun:
        tally = tally_of(self.shop, row[:2], self.now, self.attempts.done(row[:2]), row.machine, left, row.worker)
        tally = tally._replace(is_running=True, is_reported=is_reported, worker=row.worker)
        return Begun(tally, row.start, end=row.end)

    def _stopped(self, row: Entry, attempt: Entry, block: Block, needed: int, left: int, by_worker: bool) -> Begun:
        """Work that only lacks its worker loses nothing."""
        at = from_ticks(block.start)
        pieces, credit = self.attempts.cut_off(row, at, needed, left, by_worker)
        done = pieces.done if pieces else self.attempts.done(row[:2])
        tally = tally_of(self.shop, row[:2], self.now, done, row.machine, credit, row.worker)
        tally = tally._replace(stays=by_worker, worker=row.worker)
        return Begun(tally, attempt.start, at if block.is_downtime or by_worker else None)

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
        tally = tally_of(self.shop, key, time, done, machine)
        if row and row.machine == machine:
            left = share_for(self.attempts, row, needed_by(self.attempts, row), row.worker)
            tally = tally_of(self.shop, key, time, done, machine, left, row.worker)
            tally = tally._replace(stays=bool(old and old.stays and max(0.0, old.time) == time))
        standing.begun[key[1]] = Begun(tally._replace(is_reported=bool(old and old.is_reported)))
