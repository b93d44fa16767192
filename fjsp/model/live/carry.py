"""Carries the old plan over to today's tables, events and reports. What is left to do is a backlog like any other."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from fjsp.model.attempts import PIECES, Attempts, left_ticks
from fjsp.model.backlog import Backlog, checked_policy, pending_after, with_promises
from fjsp.model.dependents import warn_of_held_up
from fjsp.model.errors import warn
from fjsp.model.events import Event
from fjsp.model.hours import Hours
from fjsp.model.jobs import Times
from fjsp.model.live.account import Assumed, absent_parts, account_of, question_wrong_file
from fjsp.model.live.basis import basis_now, basis_of
from fjsp.model.live.clocks import PastHours
from fjsp.model.live.following import Following
from fjsp.model.live.hours_then import by_the_rows, hours_news, rows_that_are_off, with_other_hours
from fjsp.model.live.marks import Log
from fjsp.model.live.operators import Operators
from fjsp.model.live.past_rows import Past
from fjsp.model.live.reported import Reported
from fjsp.model.live.reports import add_needed_parts, reports_in
from fjsp.model.live.seating import running_machines
from fjsp.model.live.soundness import check_in_itself
from fjsp.model.live.staffing import with_staff_news, without_gone_workers, workers_in
from fjsp.model.live.stale import unmoved_since
from fjsp.model.live.standing import Block, Finished, Standing
from fjsp.model.live.told import Told, resized
from fjsp.model.live.tooling import Machines
from fjsp.model.news import News
from fjsp.model.progress import Progress
from fjsp.model.schedule import (
    DOWN,
    MARKS,
    ORDERED,
    PINNED,
    PLANNED,
    SETUP,
    Entry,
    Key,
    Schedule,
    Tally,
)
from fjsp.model.shop import Shop
from fjsp.model.time import NEVER, difference, ticks
from fjsp.model.travel import RELEASE


class Carried(NamedTuple):
    backlog: Backlog
    events: tuple[Event, ...]  # those that were new to the plan
    before: Schedule  # what the floor was told, as far as today's tables can show it. Times may be negative


@dataclass(frozen=True)
class RepairOptions:
    policy: str = PIECES
    freeze: float = 0.0
    drop_missing: bool = False  # whether most of the open jobs may be gone


def carried(shop: Shop, plan: Schedule | None, events: Sequence[Event], now: float, options: RepairOptions) -> Carried:
    """`plan` is on the shop's clock, and none of the `events` is after `now`. With no plan, all comes from reports."""
    return _Carrying(shop, plan, events, now, options).carried()


class _Carrying:
    def __init__(
        self, shop: Shop, plan: Schedule | None, events: Sequence[Event], now: float, options: RepairOptions
    ) -> None:
        checked_policy(options.policy)
        self.is_first, self.now, self.options = plan is None, now, options
        self.plan = plan = plan or Schedule(())
        check_in_itself(plan, shop)
        self.basis = basis = basis_of(plan)
        self.log = log = Log(events, now if self.is_first else plan.last, set(basis.gone if basis else ()))
        # The tables overrule an order that came by an event.
        old = Schedule(tuple(row for row in plan.entries if row.status != ORDERED or row.job not in shop.jobs))
        self.shop = shop = log.with_orders(shop, plan)
        self.gone_workers = [worker for worker in workers_in(plan, basis) if worker not in shop.workers]
        log.gone |= {name for row in plan.entries for name in (row.job, row.machine)} - {*shop.jobs, *shop.hours}
        log.gone.update(self.gone_workers)
        self.reports, self.strays = reports_in(shop, now, log.gone)
        log.named.update(report.job for report in self.strays if report.job in log.gone)
        log.named |= absent_parts(shop, log.gone)
        times = [row.terms.get("began", row.since) for row in plan.entries] + [event.time for event in events]
        times += [time for report in shop.progress for time in (report.start, report.end) if time is not None]
        then = basis.hours if basis else {}
        today = dict.fromkeys(self.gone_workers, Hours()) | dict(shop.hours)
        then = {name: hours.with_past(today[name], plan.last) for name, hours in then.items() if name in today}
        self.hours = PastHours(shop, min(times, default=0.0), then)
        self.assumed = Assumed(parts=add_needed_parts(shop, self.reports))
        self.told = Told(shop, old, basis, self.hours, now, self.reports)
        self.attempts = Attempts(shop, self.told.plan, self.told.plan.entries, options.policy, self.hours.between)

    def carried(self) -> Carried:
        shop, told, now = self.shop, self.told, self.now
        other_hours, other_times = self._other_tables()
        news = account_of(told, self.strays, self.log.events) if not self.is_first else News(now)
        news = hours_news(shop, replace(news, resized=tuple(other_times)), other_hours)
        news = news if self.is_first else with_staff_news(news, shop, told.plan, self.basis)
        question_wrong_file(self.plan, news, now, self.options.drop_missing)
        news = replace(news, unmoved=unmoved_since(self.plan.carried_at, told, self.reports))
        self.log.record(shop, told.plan, self.reports)
        blocks = self._downtime()
        standings, setups = self._standings(blocks, () if self.basis else [*other_hours, *self.gone_workers])
        fixed = self._fixed(standings, setups, blocks)
        stopped = (tally for tally in fixed.tallies.values() if not tally.is_running and tally.machine in shop.hours)
        credits = (tally for tally in stopped if tally.left is not None or tally.stays)
        remainders = {
            t[:2]: self.attempts.with_credit(t[:2], t, t.machine, left_ticks(shop, t), worker=t.worker) for t in credits
        }
        pending = pending_after(shop, fixed, remainders)
        warn_of_held_up(shop, fixed, self.log.new)
        to_come = without_gone_workers(shop, self._to_come({op[:2]: op.times for op in pending}, fixed.tallies))
        old = None if self.is_first else Schedule((*fixed.entries, *to_come))
        news = replace(news, notes=self.assumed.notes(shop, told, standings))
        backlog = Backlog(shop, now, fixed, pending, old, reports=self.log.reports, news=news)
        backlog = with_promises(backlog, old, self.options.freeze) if old else backlog
        before = (row for row in told.plan.entries if row.machine in shop.hours or not row.machine)
        return Carried(backlog, tuple(self.log.new), Schedule(tuple(without_gone_workers(shop, before))))

    def _other_tables(self) -> tuple[list[str], list[str]]:
        """The machines and workers with other hours, and the jobs with other times."""
        shop, basis, rerouted = self.shop, self.basis, set(self.told.rerouted)
        if basis:
            off = rows_that_are_off(shop, self.told.plan, self.attempts, self.now)
            machines, jobs = with_other_hours(shop, basis, self.hours, self.now), resized(shop, basis)
            jobs += [row.job for row in off]
        else:
            machines, jobs = by_the_rows(shop, self.told.plan, self.attempts, self.now)
        return machines, [job for job in dict.fromkeys(jobs) if job not in rerouted]

    def _downtime(self) -> dict[str, list[Block]]:
        """By machine or worker. Without the failures and absences that came and went in closed hours."""
        blocks: dict[str, list[Block]] = {}
        now = ticks(self.now)
        for down in sorted((mark for mark in self.log.marks if mark.status == DOWN), key=lambda mark: mark.start):
            machine, start, end = down.machine, ticks(down.start), ticks(down.end)
            so_far = self.hours.between(machine, start, min(now + 1, end))
            # The check and the next run take today's hours for the past too, and must find no row across a stop.
            since = max(0, start) if end > now or machine in self.shop.workers else now
            if so_far or self.shop.calendars[machine].between(since, max(since, end)):
                blocks.setdefault(machine, []).append(Block(start, end, is_downtime=True))
        return blocks

    def _standings(
        self, blocks: dict[str, list[Block]], other_hours: Sequence[str]
    ) -> tuple[dict[str, Standing], list[Entry]]:
        """Also the plan's set-ups, as they were really made. Adds the reported work to the `blocks`."""
        shop, plan, now, assumed = self.shop, self.told.plan, self.now, self.assumed
        assumed.machines = running_machines(shop, self.reports, plan, blocks, now)
        downtime = dict(blocks)
        operators = Operators(shop, plan, now, self.attempts, downtime, assumed)
        running = operators.of_reported(self.reports)
        reported = Reported(shop, plan, now, self.hours, self.attempts, downtime, self.log.ends, assumed, running)
        found = {job: reported.standing(job, own) for job, own in self.reports.items()}
        taken = [pair for job, own in self.reports.items() for pair in reported.blocks(found[job], own)]
        for name, block in taken:
            if name and name not in shop.suppliers:  # "" is an unknown machine, but would pass for no worker
                blocks[name] = [*blocks.get(name, ()), block]
        for own in blocks.values():
            own.sort()
        others = [job for job in shop.jobs if job not in found]
        following = Following(
            shop, plan, now, self.hours, self.attempts, self.log.marks, blocks, self.log.ends, other_hours
        )
        followed = following.standings(others, found)
        operators.add_to(followed, self.log.ends)
        found |= followed
        assumed.delayed = list(dict.fromkeys(following.delayed))
        assumed.followed = [job for job in others if self._has_moved_on(job, found[job])]
        self._add_whereabouts(found)
        setups = [made for row in plan.having(SETUP) for made in following.made.get(row, [row])]
        return {job: found[job] for job in shop.jobs}, setups

    def _has_moved_on(self, job: str, standing: Standing) -> bool:
        is_running = any(each.start is not None for each in standing.begun.values())
        return self.now > self.log.last and (
            is_running or any(each.end > self.log.last for each in standing.finished.values())
        )

    def _add_whereabouts(self, standings: Mapping[str, Standing]) -> None:
        """For waits and travel: a new job arrives now, and one whose finished operations left comes from them."""
        new = set(() if self.is_first else self.told.new) - {
            mark.job for mark in self.log.marks if mark.status == ORDERED
        }
        strays = {(report.job, str(report.operation)): report for report in self.strays}
        for job, standing in standings.items():
            if standing.over:
                self._add_other_firsts(job, standing)
                continue
            standing.finished.clear()
            if row := self.told.left_behind.get(job):
                report = strays.get((job, row.terms.get("label", "")), Progress(job, 0))
                end = min(self.now, row.end if report.end is None else report.end)
                wait = 0 if standing.begun else row.terms.get("wait", 0)
                if self.shop.travel_times or end + wait > self.now:
                    standing.finished[0] = Finished(report.machine or row.machine, min(row.start, end), end, wait=wait)
            elif (left := self._left_before_the_start(job)) is not None:
                standing.finished[0] = Finished(RELEASE, left, left)
            elif job in new and self.shop.travel_times:
                standing.finished[0] = Finished(RELEASE, self.now, self.now)

    def _add_other_firsts(self, job: str, standing: Standing) -> None:
        """A job with several first operations may have finished one, while another is on its way from the release."""
        route, over, known = standing.route, standing.over, self.told.plan.done.get((job, 0))
        if route.is_chain:
            return
        if all(route.before(n) or n in over for n in range(1, len(route) + 1)):
            standing.finished.pop(0, None)
        elif known:
            standing.finished[0] = Finished(known.machine, known.start, known.end)
        elif (left := self._left_before_the_start(job)) is not None:
            standing.finished[0] = Finished(RELEASE, left, left)

    def _left_before_the_start(self, job: str) -> float | None:
        """A release cannot lie before the start, so the plan must show that the way to the first machine began then."""
        route, rows = self.shop.routes[job], self.told.plan.operations
        if route.release or not self.shop.travel_times or self.log.last >= 0:
            return None
        firsts = filter(None, (rows.get((job, n)) for n in range(1, len(route) + 1) if not route.before(n)))
        ways = ((row, self.shop.travel_times.get((RELEASE, row.machine), 0)) for row in firsts)
        left = min((difference(row.start, travel) for row, travel in ways if travel), default=0.0)
        return left if left < 0 else None

    def _fixed(
        self, standings: Mapping[str, Standing], setups: Sequence[Entry], blocks: Mapping[str, Sequence[Block]]
    ) -> Schedule:
        shop, now = self.shop, self.now
        history_from = -NEVER if self.plan.carried_at is None else self.plan.carried_at
        work, marks = Past(shop, self.told.plan, setups, standings, blocks, now, history_from).rows()
        past = [
            *work,
            *Machines(shop, self.told, setups, standings, blocks, now, self.assumed, self.reports).rows(work),
            *marks,
        ]
        history: dict[str, float] = {}
        for row in sorted((row for row in past if row.status not in MARKS), key=lambda row: -row.start):
            history[row.job] = history[row.machine] = history[row.worker or row.job] = row.start
        basis = basis_now(shop, now, self.log.named)
        return Schedule((*without_gone_workers(shop, past), *self.log.kept(now, history), *basis.rows(now)))

    def _to_come(self, pending: Mapping[Key, Times], tallies: Mapping[Key, Tally]) -> Iterator[Entry]:
        """The places that open work had in the plan, also where it should have begun by now."""
        shop = self.shop
        lost = [row for row in self.told.strays if row.status == PINNED and row.job in shop.jobs]
        for key, row in self.told.plan.operations.items():
            tally = tallies.get(key)
            if tally and tally.stays and row.machine != tally.machine and tally.machine in pending.get(key, ()):
                yield Entry(*key, tally.machine, self.now, self.now)  # it has paused elsewhere, and is next there
                lost += [row] * (row.status == PINNED)
            elif key in pending and row.machine in (*pending[key], *shop.routes[row.job][row.operation - 1]):
                yield row._replace(status=PINNED if row.status == PINNED else PLANNED)
            elif key in pending and row.status == PINNED:
                lost.append(row)
        # A setter keeps the set-ups of the plan, and their order.
        yield from (row for row in self.told.plan.having(SETUP) if row.worker and row[:2] in pending)
        for row in lost:
            has_begun = row[:2] in tallies and tallies[row[:2]].stays
            cause = "it has begun on another machine" if has_begun else "its routing has changed"
            warn(f"the pin of {row.name} at {shop.clock.text(row.start)} is released: {cause}")
