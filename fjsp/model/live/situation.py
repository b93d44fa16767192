"""Whether a plan can be repaired event by event as it stands, or must be carried over, and to which moment."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from fjsp.model import limits
from fjsp.model.attempts import RESUME, Attempts
from fjsp.model.check import may_have_changed
from fjsp.model.dependents import stopped_jobs
from fjsp.model.errors import InputError, warn
from fjsp.model.events import Event
from fjsp.model.live.basis import basis_of, checksum
from fjsp.model.live.carry import Carried, RepairOptions, carried
from fjsp.model.live.clocks import on_clock
from fjsp.model.live.hours_then import by_the_rows, hours_news, left_by_the_rows
from fjsp.model.live.log import WayBack, any_earlier_plan, far_off, warn_of_lost_events, with_orders_parted
from fjsp.model.live.staffing import may_go_on, misstaffed, with_staff_news, workers_in
from fjsp.model.news import News
from fjsp.model.prose import first_few
from fjsp.model.record import is_recorded, with_orders_as_stated
from fjsp.model.schedule import ON_MACHINE, ORDERED, SETUP, WORK, Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import checked_time


@dataclass(frozen=True)
class Situation:
    shop: Shop
    plan: Schedule  # on the shop's clock, with its orders as the events state them
    events: list[Event]  # in order of time, and none after the moment that was asked for
    asked: float | None
    way_back: WayBack

    @cached_property
    def new_events(self) -> list[Event]:
        now = self.plan.now
        return [event for event in self.events if not (event.time <= now and is_recorded(event, self.plan))]

    @property
    def now(self) -> float:
        return max([self.plan.now, self.asked or 0.0, *(event.time for event in self.events)])

    @cached_property
    def must_be_carried(self) -> bool:
        """Once it was, the plan has no whole history, and is carried over at each repair."""
        if self.asked is not None or self.shop.progress or self.plan.carried_at is not None:
            return True
        is_late = any(event.time < self.plan.now for event in self.new_events)
        return is_late or not self._has_the_same_work() or self._lacks_workers() or self._runs_under_other_hours()

    @property
    def has_new_reports(self) -> bool:
        basis = basis_of(self.plan)
        return bool(self.shop.progress) and not (basis and basis.progress == checksum(self.shop))

    def carried(self, options: RepairOptions) -> Carried:
        found = carried(self.shop, self.plan, self.events, self.now, options)
        _warn_of_late_events(self.shop, self.plan, found.events, self.way_back)
        return found

    def _has_the_same_work(self) -> bool:
        """In the paper's shop, a row on another machine means a wrong plan, which the check refuses."""
        shop, plan = self.shop, self.plan
        ordered, stopped = {row.job for row in plan.having(ORDERED)}, stopped_jobs(shop, plan)
        if (
            ordered & shop.jobs.keys()
            or {row.job for row in plan.entries} - {""} | stopped != ordered | shop.jobs.keys()
        ):
            return False
        if any(row.start < 0 or (row.status in ON_MACHINE and row.machine not in shop.hours) for row in plan.entries):
            return False
        if any((job, len(route)) not in plan.operations for job, route in shop.jobs.items() if job not in stopped):
            return False
        for row in (row for row in plan.having(*WORK, SETUP) if row.job in shop.jobs):
            route = shop.routes[row.job]
            if row.operation > len(route) or (
                row.machine not in route[row.operation - 1] and may_have_changed(shop, row)
            ):
                return False
        return True

    def _lacks_workers(self) -> bool:
        """Work that has not begun only needs another. A row with none, or with one who is gone, shows other tables."""
        shop, plan, now = self._attempts.shop, self.plan, self.now
        if not set(workers_in(plan, None)) <= set(shop.workers):
            return True
        running = (row for row in plan.having(*WORK, SETUP) if row.worker and row.start < now and row.end > plan.now)
        if not all(may_go_on(shop, row.machine, row.worker) for row in running):
            return True
        return any(not row.worker or row.start < now for row in misstaffed(shop, plan, plan.now))

    @cached_property
    def _attempts(self) -> Attempts:
        return Attempts(self.shop.with_jobs(self.plan.ordered_jobs), self.plan, self.plan.entries, RESUME)

    @cached_property
    def _other_tables(self) -> tuple[list[str], list[str]]:
        """The machines and workers with other hours, and the jobs with other times."""
        now = min((event.time for event in self.new_events), default=self.plan.now)
        return by_the_rows(self._attempts.shop, self.plan, self._attempts, now)

    def _runs_under_other_hours(self) -> bool:
        """Whether a repair would go wrong in counting today's hours for the time that is past."""
        if not (self.shop.shifts and self.new_events and self._other_tables[0]):
            return False
        attempts, now = self._attempts, self.now
        running = (row for row in self.plan.operations.values() if row.start < now < row.end)
        for row in (row for row in running if not {row.machine, row.worker}.isdisjoint(self._other_tables[0])):
            left = left_by_the_rows(attempts.shop, self.plan, attempts, row, now)
            if left not in (None, attempts.needed(row) - attempts.worked(row, now)):
                return True
        return False

    def news(self, now: float) -> News | None:
        """Of a plan that is not carried over: what its rows show of other times, hours and duties."""
        shop, (names, jobs) = self._attempts.shop, self._other_tables
        news = with_staff_news(hours_news(shop, News(now, resized=tuple(jobs)), names), shop, self.plan, None)
        return news if news.changes else None


def situation(
    shop: Shop, plan: Schedule, events: Iterable[Event], now: float | None, way_back: WayBack = any_earlier_plan
) -> Situation:
    """Warns of all in the events that looks like a slip."""
    events, basis = sorted(events, key=lambda event: event.time), basis_of(plan)
    limits.within(len(events), limits.EVENTS, "events")
    plan = on_clock(plan, basis.clock, shop.clock) if basis else plan
    now = None if now is None else checked_time(now, "now")
    _refuse_going_back(shop, plan, now, way_back)
    warn_of_lost_events(shop, plan, events, way_back)
    events = with_orders_parted(plan, events, basis.gone if basis else ())
    found = Situation(shop, with_orders_as_stated(shop, plan, events), _until(shop, events, now), now, way_back)
    for warning in far_off(shop, plan, [event for event in found.events if event.time > plan.last], now):
        warn(warning)
    return found


def _refuse_going_back(shop: Shop, plan: Schedule, now: float | None, way_back: WayBack) -> None:
    if now is not None and now < plan.now:
        raise InputError(
            f"the plan was made for {shop.clock.text(plan.now)}, which is after {shop.clock.text(now)}. "
            f"If that moment was a slip, {way_back(lambda earlier: earlier.now <= now)}"
        )


def _until(shop: Shop, events: list[Event], now: float | None) -> list[Event]:
    later = [event for event in events if now is not None and event.time > now]
    if later:
        warn(
            f"{len(later)} event(s) lie after now, and wait for a later run, such as "
            f"'{later[0].describe_in(shop)}'. A stop that is known in advance belongs in the table 'closed'"
        )
    return events[: len(events) - len(later)]


def _warn_of_late_events(shop: Shop, plan: Schedule, new: Iterable[Event], way_back: WayBack) -> None:
    late = [event for event in new if event.time < plan.last]
    if late:
        names = first_few([event.describe_in(shop) for event in late], 3)
        remedy = way_back(lambda earlier: earlier.now <= max(0, late[0].time))
        warn(
            f"entered late, and applied for what is left of it: {names}. "
            f"The plan was at {shop.clock.text(plan.last)} already. If that moment was a slip, {remedy}"
        )
