"""The rows with which a plan that was carried over states its past: no more of them than its open work needs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from fjsp.model.attempts import left_ticks
from fjsp.model.jobs import Ordered
from fjsp.model.live.basis import Basis
from fjsp.model.live.standing import Begun, Block, Finished, Standing
from fjsp.model.live.told import Told
from fjsp.model.past import Tooling, begun_setups, open_ticks, setup_ticks, station_of
from fjsp.model.schedule import DONE, INTERRUPTED, KEPT, SETUP, WORK, WORKED, Entry, Schedule, by_machine
from fjsp.model.shop import Shop
from fjsp.model.time import from_ticks, ticks


@dataclass
class Past:
    shop: Shop
    told: Told
    basis: Basis | None
    standings: Mapping[str, Standing]
    blocks: Mapping[str, Sequence[Block]]
    now: float
    history_from: float  # a job that was finished by then keeps one row
    guessed_families: list[str]  # machines

    def rows(self) -> list[Entry]:
        setups: dict[tuple[str, int], list[Entry]] = {}
        for row in self.told.plan.having(SETUP):
            setups.setdefault(row[:2], []).append(row)
        over = [row for job, standing in self.standings.items() for row in self._over(job, standing, setups)]
        work = [row for row in over if row.status != DONE]
        ends = {machine: max(row.end for row in rows) for machine, rows in by_machine(work).items()}
        begun = [(job, each) for job, standing in self.standings.items() for each in standing.begun.values()]
        ready = {row.job: row.end for row in sorted(work, key=lambda row: row.end) if row.status != SETUP}
        work += [row for job, each in begun for row in self._under_way(each, ends, ready.get(job, 0.0), setups)]
        worked = list(self._worked(work))
        coming = Schedule((*self._setups_ahead(work, worked), *worked))
        marks = [*(row for row in over if row.status == DONE), *(each.tally.row for _, each in begun), *worked]
        return [*work, *begun_setups(self.shop, coming, work, self.now, set()), *marks]

    def _over(self, job: str, standing: Standing, setups: Mapping[tuple[str, int], list[Entry]]) -> Iterator[Entry]:
        """The latest operations keep their rows, as far as they ran as planned. One row stands for all before them."""
        through = done = standing.through
        ended = standing.finished.get(len(self.shop.jobs[job]))
        while not (ended and ended.end <= self.history_from) and self._stands(standing.finished.get(done)):
            done -= 1
        if done or 0 in standing.finished:
            last = standing.finished.get(done) or self._passed(standing, done)
            yield Entry(job, done, last.machine if last.machine in self.shop.hours else "", last.start, last.end, DONE)
        rows = [row for row in standing.attempts if row.operation > done]
        for number in range(done + 1, through + 1):
            rows.append(self.told.plan.operations[job, number]._replace(status=KEPT))
        own = [setup for row in rows for setup in setups.get(row[:2], ()) if _leads_to(setup, row)]
        for row in dict.fromkeys([*own, *rows]):
            if (row.end > 0 or row.start >= 0) and row.machine in self.shop.hours:
                yield row._replace(start=max(0.0, row.start))

    def _stands(self, finished: Finished | None) -> bool:
        is_in_reach = finished is not None and (finished.end > 0 or finished.start >= 0)
        return is_in_reach and finished is not None and finished.is_as_told and finished.machine in self.shop.hours

    def _passed(self, standing: Standing, number: int) -> Finished:
        """An operation that was added to the routing before work that had begun."""
        later = standing.finished.get(number + 1) or standing.begun[number + 1]
        return Finished("", later.start or 0.0, later.start or 0.0)

    def _under_way(
        self, begun: Begun, ends: Mapping[str, float], ready: float, setups: Mapping[tuple[str, int], list[Entry]]
    ) -> Iterator[Entry]:
        """Its row starts after all that is known to have come before it, on its machine and in its job."""
        tally = begun.tally
        if begun.start is None or not (tally.is_running or begun.stopped is not None):
            return
        key, machine, until = tally[:2], tally.machine, self.now if begun.stopped is None else max(0.0, begun.stopped)
        stops = [from_ticks(block.end) for block in self.blocks.get(machine, ()) if block.end <= ticks(until)]
        free = max([0.0, *stops, *[ends.get(machine, 0.0)] * (machine not in self.shop.suppliers)])
        start = min(until, max(begun.start, free, ready))
        row = Entry(*key, machine, start, until, INTERRUPTED)
        if tally.is_running:
            row = row._replace(end=self._end_of(begun), status=KEPT)
        told = self.told.plan.operations.get(key)
        if told and told[:4] == row[:4]:
            yield from (s for s in setups.get(key, ()) if _leads_to(s, row) and s.start >= free)
        yield row

    def _end_of(self, running: Begun) -> float:
        """By today's hours."""
        calendar, now = self.shop.calendars[running.tally.machine], ticks(self.now)
        left = left_ticks(self.shop, running.tally)
        if running.end is not None and running.end > self.now and calendar.between(now, ticks(running.end)) == left:
            return running.end
        return from_ticks(calendar.end(now, left)) if left else self.now

    def _worked(self, work: Sequence[Entry]) -> Iterator[Entry]:
        """For each machine whose last work has no row any more: when that ended, and its family."""
        last = {row.machine: row for row in self.told.plan.having(WORKED)}
        for row in sorted(self._finished_rows(), key=lambda row: (row.end, row.start)):
            if row.machine not in last or row.end > last[row.machine].end:
                last[row.machine] = row
        kept = by_machine(row for row in work if row.status in WORK)
        for machine, row in last.items():
            is_superseded = any(each.end >= row.end or each.end >= self.now for each in kept.get(machine, ())[-1:])
            if machine in self.shop.hours and machine not in self.shop.suppliers and not is_superseded:
                end = max(0.0, row.end)
                family = row.terms["family"] if row.terms else self._family_of_stray(row)
                yield Entry("", 0, machine, end, end, WORKED, Ordered({}, {"family": family}))

    def _finished_rows(self) -> Iterator[Entry]:
        """Those of operations that are gone have no family yet."""
        for job, standing in self.standings.items():
            for number, each in standing.finished.items():
                if number:
                    terms = Ordered({}, {"family": self.shop.family(job, number)})
                    yield Entry(job, number, each.machine, each.start, each.end, DONE, terms)
            for number, begun in standing.begun.items():
                if begun.start is not None and begun.stopped is None and not begun.tally.is_running:
                    terms = Ordered({}, {"family": self.shop.family(job, number)})
                    yield Entry(job, number, begun.tally.machine, begun.start, begun.start, DONE, terms)
        for row in self.told.strays:
            if row.status in WORK and row.start < self.now:
                yield row._replace(end=min(self.now, row.end))

    def _family_of_stray(self, row: Entry) -> str:
        """If the plan does not hold it, it is the dearest that fits the set-up which the plan had next."""
        routing = self.basis.routings.get(row.job) if self.basis else None
        if routing and routing.families and row.operation <= len(routing.families):
            return routing.families[row.operation - 1]
        pairs, plan = self.shop.changeover_times[row.machine], self.told.plan
        families = sorted({family for pair in pairs for family in pair if family})
        if not families or row.job in families:
            return row.job
        self.guessed_families.append(row.machine)
        later = (each for each in plan.operations.values() if each.machine == row.machine and each.start >= row.end)
        if following := min(later, key=lambda each: each.start, default=None):
            had = sum(open_ticks(self.shop, s) for s in plan.having(SETUP) if s[:3] == following[:3] and s.start >= 0)
            needs = {f: setup_ticks(self.shop, row.machine, Tooling(f), following[:2]) for f in families}
            families = [family for family in families if needs[family] == had] or families
        return max(families, key=lambda family: sum(time for pair, time in pairs.items() if pair[0] == family))

    def _setups_ahead(self, work: Sequence[Entry], worked: Sequence[Entry]) -> Iterator[Entry]:
        """Those that have begun for work that is still to come, on a machine that has kept to the plan."""
        plan, shop, free = self.told.plan, self.shop, {}
        for row in sorted([*work, *worked], key=lambda row: row.end):
            free[station_of(shop, row)] = row.end
        behind = {station_of(shop, row) for row in plan.operations.values() if self._is_overdue(row)}
        for row in plan.having(SETUP):
            station, start, end = station_of(shop, row), ticks(row.start), ticks(row.end)
            coming = plan.operations.get(row[:2])
            if not (row.start < self.now and row.end > 0 and coming and self._is_open(coming)) or station in behind:
                continue
            if row.machine not in shop.routes[row.job][row.operation - 1] or row.start < free.get(station, row.start):
                continue
            if not any(b.start < end and start < b.end for b in self.blocks.get(row.machine, ())):
                yield row._replace(start=max(0.0, row.start))

    def _is_open(self, row: Entry) -> bool:
        standing = self.standings[row.job]
        begun = standing.begun.get(row.operation)
        return row.operation > standing.through and not (begun and begun.tally.is_running)

    def _is_overdue(self, row: Entry) -> bool:
        return row.start < self.now and self._is_open(row)


def _leads_to(setup: Entry, row: Entry) -> bool:
    return setup.machine == row.machine and setup.end <= row.start
