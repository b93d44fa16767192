"""How the machines stand in a plan that was carried over: their families, and the set-ups that have begun."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from fjsp.model.changeovers import FIRST
from fjsp.model.live.account import Assumed
from fjsp.model.live.reports import Reports, name_of
from fjsp.model.live.setters import paused_setup
from fjsp.model.live.staffing import able_to_do, may_go_on
from fjsp.model.live.standing import Block, Standing
from fjsp.model.live.told import Told
from fjsp.model.past import (
    Tooling,
    begun_setups,
    by_station,
    has_begun,
    is_paused,
    open_ticks,
    set_up_for,
    setup_ticks,
    station_of,
)
from fjsp.model.progress import IS_OPEN
from fjsp.model.schedule import DONE, SETUP, WORK, WORKED, Entry, Schedule, by_machine
from fjsp.model.shop import Shop
from fjsp.model.time import ticks


@dataclass
class Machines:
    shop: Shop
    told: Told
    setups: Sequence[Entry]  # the plan's, as they were really made
    standings: Mapping[str, Standing]
    blocks: Mapping[str, Sequence[Block]]
    now: float
    assumed: Assumed
    reports: Reports

    def __post_init__(self) -> None:
        self._with_setter = {row[:3] for row in self.setups if row.worker}

    def rows(self, work: list[Entry]) -> list[Entry]:
        """`work` are the rows of work and set-ups that stand."""
        finished = list(self._finished_rows())
        setups = list(self._with_setters(_in_turn(list(self._setups_ahead(work, finished))), work))
        worked = list(self._worked(work, finished, setups))
        reported = (row for row in {row[:3]: row for row in setups}.values() if row.job in self.reports)
        self.assumed.set_up = [f"{row.machine} for {name_of(self.shop, row.job, row.operation)}" for row in reported]
        # A paused one says what is left of it, so it needs no mark and no earlier rows.
        pauses = {row[:3]: row for row in sorted(filter(is_paused, setups), key=lambda row: row.end)}
        setups = [row for row in setups if not _is_before(row, pauses.get(row[:3]))]
        # One that began before the start has no whole row, so a mark says that the machine is set up for its work.
        early = (row for row in setups if (row.start < 0 and not is_paused(row)) or row.status == WORKED)
        ready = {station_of(self.shop, row): row for row in early}
        marks = [self._mark(row, worked) for row in ready.values()]
        worked = [*(row for row in worked if station_of(self.shop, row) not in ready), *marks]

        def stands(row: Entry) -> bool:
            return row.end > 0 or (is_paused(row) and ready.get(station_of(self.shop, row), row).start <= row.start)

        rows = (row for row in setups if row.status == SETUP and stands(row))
        ahead = Schedule((*(row._replace(start=max(0.0, row.start), end=max(0.0, row.end)) for row in rows), *worked))
        return [*begun_setups(self.shop, ahead, work, self.now, set()), *worked]

    def _with_setters(self, setups: Iterable[Entry], work: Sequence[Entry]) -> Iterator[Entry]:
        """One that is under way keeps its setter. If it has none who can go on, it pauses until one takes over."""
        shop, now = self.shop, self.now
        taken = {row.worker for row in work if row.end > now}
        for row in setups:
            if row.status != SETUP or row.end <= now:
                yield row
            elif not able_to_do(shop, row):
                yield row.with_worker("")
            elif row.worker not in taken and may_go_on(shop, row.machine, row.worker):
                taken.add(row.worker)
                yield row
            else:
                self.assumed.paused.append(f"the set-up for {name_of(shop, row.job, row.operation)}")
                yield paused_setup(
                    row, now, self.told.hours.between(row.machine, ticks(now), ticks(row.end), row.worker)
                )

    def _mark(self, setup: Entry, worked: Sequence[Entry]) -> Entry:
        """It keeps the family that the machine had `before`, in case a breakdown cuts the rest of the set-up short."""
        earlier = [row.terms.get("before", FIRST) for row in self.told.plan.having(WORKED) if row[:3] == setup[:3]]
        earlier += [row.terms["family"] for row in worked if row.machine == setup.machine]
        terms = {"family": self.shop.family(*setup[:2]), "before": next(iter(earlier), FIRST)}
        return Entry(*setup[:3], 0.0, 0.0, WORKED).with_terms(**terms)

    def _worked(self, work: Sequence[Entry], finished: Sequence[Entry], ahead: Sequence[Entry]) -> Iterator[Entry]:
        """For each machine whose last work has no row any more: when that ended, and its family."""
        last = {row.machine: row for row in self.told.plan.having(WORKED)}
        for row in (*filter(self._is_blocked, self.told.plan.having(SETUP)), *filter(is_paused, ahead)):
            if (mark := last.get(row.machine)) and mark[:4] == row[:4]:
                last[row.machine] = mark.with_terms(family=mark.terms.get("before", FIRST))
        for row in sorted(finished, key=lambda row: (row.end, row.start)):
            if row.machine not in last or row.end >= last[row.machine].end:
                last[row.machine] = row
        kept = by_machine(row for row in work if row.status in WORK)
        for machine, row in last.items():
            is_superseded = any(each.end >= row.end or each.end >= self.now for each in kept.get(machine, ())[-1:])
            if machine in self.shop.hours and machine not in self.shop.suppliers and not is_superseded:
                end = max(0.0, row.end)
                family = row.terms["family"] if "family" in row.terms else self._family_of_stray(row)
                yield Entry("", 0, machine, end, end, WORKED).with_terms(family=family)

    def _finished_rows(self) -> Iterator[Entry]:
        """Those of operations that are gone have no family yet."""
        for job, standing in self.standings.items():
            for number, each in standing.finished.items():
                if number:
                    yield self._with_family(Entry(job, number, each.machine, each.start, each.end, DONE))
            for number, begun in standing.begun.items():
                if begun.start is not None and begun.stopped is None and not begun.tally.is_running:
                    yield self._with_family(Entry(job, number, begun.tally.machine, begun.start, begun.start, DONE))
        for job, number, report in ((job, *pair) for job, own in self.reports.items() for pair in own.items()):
            is_paused = report.status in (None, IS_OPEN) and report.done and report.machine
            if is_paused and (time := report.start if report.end is None else report.end) is not None:
                yield self._with_family(Entry(job, number, str(report.machine), time, time, DONE))
        for row in self.told.strays:
            if row.status in WORK and row.start < self.now:
                yield row._replace(end=min(self.now, row.end))

    def _with_family(self, row: Entry) -> Entry:
        return row.with_terms(family=self.shop.family(row.job, row.operation))

    def _family_of_stray(self, row: Entry) -> str:
        """If the plan does not hold it, it is the dearest that fits the set-up which the plan had next."""
        routing = self.told.basis.routings.get(row.job) if self.told.basis else None
        if routing and routing.families and row.operation <= len(routing.families):
            return routing.families[row.operation - 1]
        pairs, plan = self.shop.changeover_times[row.machine], self.told.plan
        families = sorted({family for pair in pairs for family in pair if family})
        if not families or row.job in families:
            return row.job
        self.assumed.families.append(row.machine)
        later = (each for each in plan.operations.values() if each.machine == row.machine and each.start >= row.end)
        if following := min(later, key=lambda each: each.start, default=None):
            had = sum(open_ticks(self.shop, s) for s in plan.having(SETUP) if s[:3] == following[:3] and s.start >= 0)
            needs = {f: setup_ticks(self.shop, row.machine, Tooling(f), following[:2]) for f in families}
            families = [family for family in families if needs[family] == had] or families
        return max(families, key=lambda family: sum(time for pair, time in pairs.items() if pair[0] == family))

    def _setups_ahead(self, work: Sequence[Entry], finished: Sequence[Entry]) -> Iterator[Entry]:
        """Those that have begun for work that is to come or was cancelled, on a machine that has kept to the plan."""
        plan, shop, free = self.told.plan, self.shop, {}
        under_way = (row for row in work if row.end > 0 or row.status != SETUP)
        for row in sorted([*under_way, *finished], key=lambda row: row.end):
            free[station_of(shop, row)] = row.end
        ready = set_up_for(plan)
        behind = by_station(shop, filter(self._is_overdue, plan.operations.values()))
        rests = {row[:4]: row for row in plan.having(SETUP)}  # a mark's set-up goes on from the mark's time
        for row in (row for row in (*self.setups, *plan.having(WORKED)) if row.job):
            station = station_of(shop, row)
            if not (has_begun(row, self.now, ready) and row.job in self.standings and self._is_open(row)):
                continue
            if station in behind and not self._only_waits(row, behind[station][0]):
                continue
            if row.machine not in shop.routes[row.job][row.operation - 1] or row.start < free.get(station, row.start):
                continue
            if not (self._was_cut_short(row) or self._is_blocked(row) or self._is_blocked(rests.get(row[:4], row))):
                yield row

    def _only_waits(self, setup: Entry, overdue: Entry) -> bool:
        """Whether the first work that its machine is behind with is its own. A worker's delay undoes no set-up."""
        has_worker = bool(overdue.worker) or setup[:3] in self._with_setter
        return has_worker and overdue[:2] == setup[:2] and setup.job not in self.reports

    def _was_cut_short(self, setup: Entry) -> bool:
        """Of one that began before the start, whose length no row will show. The plan makes such a one again."""
        stops = (block.start for block in self.blocks.get(setup.machine, ()) if block.is_downtime)
        if setup.status != SETUP or setup.start >= 0 or ticks(setup.end) not in stops:
            return False
        return any(row[:2] == setup[:2] and row.start > setup.start for row in self.told.plan.having(SETUP))

    def _is_blocked(self, row: Entry) -> bool:
        """A mark outlasts downtime, as a machine keeps its set-up through a breakdown."""
        blocks = (each for each in self.blocks.get(row.machine, ()) if row.status == SETUP or not each.is_downtime)
        return any(block.start < ticks(row.end) and ticks(row.start) < block.end for block in blocks)

    def _is_open(self, row: Entry) -> bool:
        standing = self.standings[row.job]
        begun = standing.begun.get(row.operation)
        return row.operation not in standing.over and not (begun and begun.tally.is_running)

    def _is_overdue(self, row: Entry) -> bool:
        return row.start < self.now and self._is_open(row)


def _in_turn(setups: Sequence[Entry]) -> Iterator[Entry]:
    """One that needs nobody has not begun as planned, if a setter was late with the one before on its machine."""
    staffed = by_machine(row for row in setups if row.worker)
    for row in setups:
        others = () if row.worker or row.status != SETUP else staffed.get(row.machine, ())
        if not any(other.start < row.end and row.start < other.end for other in others):
            yield row


def _is_before(row: Entry, pause: Entry | None) -> bool:
    """Whether it is a mark, or lies before the start, and the same set-up has paused since."""
    return (
        pause is not None and row is not pause and row.start <= pause.start and (row.status == WORKED or row.end <= 0)
    )
