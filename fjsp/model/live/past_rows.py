"""The rows with which a plan that was carried over states its past: no more of them than its open work needs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from fjsp.model.attempts import left_ticks
from fjsp.model.live.standing import Begun, Block, Finished, Standing
from fjsp.model.schedule import DONE, INTERRUPTED, KEPT, SETUP, Entry, Key, Schedule, Tally
from fjsp.model.shop import Shop
from fjsp.model.time import from_ticks, ticks


@dataclass
class Past:
    shop: Shop
    told: Schedule
    setups: Sequence[Entry]  # the plan's, as they were really made
    standings: Mapping[str, Standing]
    blocks: Mapping[str, Sequence[Block]]
    now: float
    history_from: float  # a job that was finished by then keeps one row

    def __post_init__(self) -> None:
        self._setups: dict[Key, list[Entry]] = {}
        for row in self.setups:
            self._setups.setdefault(row[:2], []).append(row)

    def rows(self) -> tuple[list[Entry], list[Entry]]:
        """Those of work and set-ups, and the marks."""
        over = [row for job, standing in self.standings.items() for row in self._over(job, standing)]
        work = sorted((row for row in over if row.status != DONE), key=lambda row: row.end)
        machine_ends = {row.machine: row.end for row in work if row.machine not in self.shop.suppliers}
        worker_ends = {row.worker: row.end for row in work if row.worker}
        ends = {row[:2]: row.end for row in work if row.status != SETUP}
        begun = [each for standing in self.standings.values() for each in standing.begun.values()]
        for each in begun:
            key = each.tally[:2]
            job_free = max(ends.get(awaited, 0.0) for awaited in (key, *self.shop.predecessors(key)))
            others_free = max(job_free, worker_ends.get(each.tally.worker, 0.0))
            work += self._under_way(each, machine_ends.get(each.tally.machine, 0.0), others_free)
        work = list(dict.fromkeys(work))  # at a supplier, a cut-off attempt and the next one lead back to one set-up
        return work, [*(row for row in over if row.status == DONE), *(self._tally_of(each).row for each in begun)]

    def _over(self, job: str, standing: Standing) -> Iterator[Entry]:
        """The latest operations keep their rows, as far as they ran as planned. `done` rows stand for the others."""
        route, over = standing.route, standing.over
        lasts = [standing.finished.get(number) for number in route.lasts]
        is_history = all(last and last.end <= self.history_from for last in lasts)
        done = (
            over if is_history else route.with_all_before(n for n in over if not self._stands(standing.finished.get(n)))
        )
        awaited = {place for number in range(1, len(route) + 1) if number not in done for place in route.before(number)}
        numbers = sorted(done & {*awaited, *route.lasts})
        numbers += [0] * (0 in standing.finished and not (numbers and route.is_chain))
        for number in numbers:
            last = standing.finished.get(number) or self._passed(standing, number)
            mark = Entry(
                job, number, last.machine if last.machine in self.shop.hours else "", last.start, last.end, DONE
            )
            yield mark.with_terms(wait=last.wait) if last.wait and not number else mark
        rows = [row for row in standing.attempts if row.operation not in done]
        rows += [self.told.operations[job, number]._replace(status=KEPT) for number in sorted(over - done)]
        own = [setup for row in rows for setup in self._setups.get(row[:2], ()) if _leads_to(setup, row)]
        for row in dict.fromkeys([*own, *rows]):
            if (row.end > 0 or row.start >= 0) and row.machine in self.shop.hours:
                yield row._replace(start=max(0.0, row.start))

    def _stands(self, finished: Finished | None) -> bool:
        if finished is None or not finished.is_as_told:
            return False
        return (finished.end > 0 or finished.start >= 0) and finished.machine in self.shop.hours

    def _passed(self, standing: Standing, number: int) -> Finished:
        """An operation that was added to the routing before work that had begun."""
        states: dict[int, Finished | Begun] = {**standing.finished, **standing.begun}
        later = (each.start for place, each in states.items() if number in standing.route.with_all_before([place]))
        start = min((start for start in later if start is not None), default=self.now)
        return Finished("", start, start)

    def _under_way(self, begun: Begun, machine_free: float, others_free: float) -> Iterator[Entry]:
        """Its row starts after all that is known to have come before it, for its machine, job and worker."""
        tally = begun.tally
        if begun.start is None or not (tally.is_running or begun.stopped is not None):
            return
        key, machine, until = tally[:2], tally.machine, self.now if begun.stopped is None else max(0.0, begun.stopped)
        free = max([0.0, machine_free, *self._stops(machine, until)])
        start = min(until, max(begun.start, begun.joined, free, others_free, *self._stops(tally.worker, until)))
        row = Entry(*key, machine, start, until, INTERRUPTED).with_worker(tally.worker)
        if tally.is_running:
            row = row._replace(end=self._end_of(begun), status=KEPT)
        told = self.told.operations.get(key)
        if told and told[:4] == row[:4]:
            yield from (s for s in self._setups.get(key, ()) if _leads_to(s, row) and s.start >= free)
        yield row

    def _tally_of(self, begun: Begun) -> Tally:
        """A row cannot start before 0, so the tally holds when running work did, after its last stop."""
        tally = begun.tally
        if not tally.is_running or begun.start is None:
            return tally
        began = max(
            [begun.start, begun.joined, *self._stops(tally.machine, self.now), *self._stops(tally.worker, self.now)]
        )
        return tally._replace(began=began) if began < 0 else tally

    def _stops(self, name: str, until: float) -> list[float]:
        """When each block of a machine or worker ended that was over by then."""
        return [from_ticks(block.end) for block in self.blocks.get(name, ()) if block.end <= ticks(until)]

    def _end_of(self, running: Begun) -> float:
        """By today's hours."""
        calendar, now = self.shop.calendar(running.tally.machine, running.tally.worker), ticks(self.now)
        left = left_ticks(self.shop, running.tally)
        if running.end is not None and running.end > self.now and calendar.between(now, ticks(running.end)) == left:
            return running.end
        return from_ticks(calendar.end(now, left)) if left else self.now


def _leads_to(setup: Entry, row: Entry) -> bool:
    return setup.machine == row.machine and setup.end <= row.start
