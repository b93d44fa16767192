"""What a plan that is carried over records of events: those of the old plan that still matter, and the new ones."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from fjsp.model.errors import InputError, located, suggestion, warn
from fjsp.model.events import Breakdown, Cancel, Event, Finish, Hold, Order, Replan
from fjsp.model.finishes import Report, reports_of
from fjsp.model.jobs import Job
from fjsp.model.live.log import event_key, intervals, logged, mark_key, target_of
from fjsp.model.progress import IS_DONE
from fjsp.model.record import marks_of
from fjsp.model.schedule import CANCELLED, DOWN, FINISHED, HELD, ORDERED, REPLANNED, Entry, Key, Schedule
from fjsp.model.shop import Shop

_AT_A_MOMENT = (CANCELLED, FINISHED, REPLANNED)


@dataclass
class Log:
    """`events` are all that lie before the moment of the replan, whether or not the plan has handled them."""

    events: Sequence[Event]
    last: float  # the old plan's moment
    gone: set[str]  # jobs, machines and workers that the events may name, though the tables do not
    new: list[Event] = field(default_factory=list)
    marks: list[Entry] = field(default_factory=list)
    ends: dict[Key, float] = field(default_factory=dict)  # as `finish` events report them
    reports: tuple[Report, ...] = ()
    named: set[str] = field(default_factory=set)  # those of `gone` that they do name

    def with_orders(self, shop: Shop, plan: Schedule) -> Shop:
        """A job that came by an event stays, unless the tables have it by now."""
        planned, ordered = {row.job for row in plan.entries}, set(plan.ordered_jobs)
        left = {job for job, route in plan.ordered_jobs.items() if _has_left(plan, job, route, shop)}
        rows = [row for row in plan.having(ORDERED) if row.job not in shop.jobs and row.job not in left]
        for order in (event for event in self.events if isinstance(event, Order)):
            arriving = [
                job for job in order.jobs if job not in ordered and (job not in self.gone or order.time > self.last)
            ]
            for job in (job for job in arriving if job in shop.jobs and job in planned and order.time > self.last):
                with located(order.place):
                    raise InputError(f"the shop already has a job named {job}: give the new job another name")
            arriving = [job for job in arriving if job not in shop.jobs]
            ordered.update(arriving)
            self.named.update(job for job in order.jobs if job in shop.jobs or job in self.gone or job in left)
            self.new += [order] * bool(arriving)
            rows += [row for row in marks_of(order) if row.job in arriving]
        self.marks += rows
        return shop.with_jobs(Schedule(tuple(rows)).ordered_jobs)

    def record(self, shop: Shop, told: Schedule, reported: Collection[str]) -> None:
        events = [event for event in self.events if self._is_of_the_shop(shop, event)]
        old = [mark for mark in told.having(DOWN, HELD, *_AT_A_MOMENT) if mark.machine in ("", *shop.hours)]
        self.marks += intervals(shop, old, events, self.last)
        self.marks += [mark for mark in old if mark.status in _AT_A_MOMENT]
        known, merged = ({mark_key(mark): mark for mark in marks} for marks in (old, self.marks))
        cancelled = {mark.job for mark in old if mark.status == CANCELLED}
        for event in events:
            mark = known.get(event_key(event))
            if isinstance(event, Cancel) and event.job not in cancelled:
                cancelled.add(event.job)
                self.new.append(event)
                self.marks += marks_of(event)
            elif isinstance(event, Finish) and not (mark and mark.end == event.until):
                self._finish(shop, told, event, event.job in reported)
            elif isinstance(event, Breakdown | Hold):
                self._note_interval(shop, event, mark, merged[event_key(event)])
            elif isinstance(event, Replan) and mark is None and event.time >= self.last:
                self.new.append(event)
                self.marks += marks_of(event)
        self.new.sort(key=lambda event: event.time)

    def _is_of_the_shop(self, shop: Shop, event: Event) -> bool:
        name, names = target_of(event), shop.hours if isinstance(event, Breakdown) else shop.jobs
        if not name or name in names:
            return True
        if name not in self.gone:
            with located(event.place):
                kind = "machine" + " or worker" * bool(shop.workers) if isinstance(event, Breakdown) else "job"
                raise InputError(f"unknown {kind} {name!r}. {suggestion(name, names)}")
        self.named.add(name)
        return False

    def _note_interval(self, shop: Shop, event: Breakdown | Hold, mark: Entry | None, row: Entry) -> None:
        """`mark` is the old plan's, and `row` the new one. What was over before the start has none, though handled."""
        if mark is None and (row.end >= 0 or event.time > self.last):
            self.new.append(event)
        elif mark and mark.end != row.end == event.until:
            self.new.append(event)
            warn(f"'{event.describe_in(shop)}' has another end than the plan had handled. The plan takes the new one")

    def _finish(self, shop: Shop, told: Schedule, event: Finish, is_reported: bool) -> None:
        """Nothing is left of one whose operation has no row any more, or has been reported on since."""
        rows = [row for row in told.operations.values() if event.may_mean(row) and row.start < event.time]
        if not rows and (is_reported or event.time < self.last):
            return
        if is_reported:
            report = Report(event, max(rows, key=lambda row: row.operation), ())
        else:
            [report] = reports_of(shop, told, [event])
        tally = told.tallies.get(report.planned[:2])
        if not (tally and tally.is_reported and tally.time > event.time):
            self.ends[report.planned[:2]] = event.until
            self.reports += (report,)
            self.new.append(event)
        self.marks = [mark for mark in self.marks if mark_key(mark) != event_key(event)]
        self.marks.append(Entry(*report.planned[:2], "", event.time, event.until, FINISHED))

    def kept(self, now: float, history: Mapping[str, float]) -> list[Entry]:
        """The marks that are in force, that the log has, or that lie within the `history` of their target."""
        listed, rows = logged(self.events), []
        for mark in self.marks:
            if mark.status in (ORDERED, CANCELLED) or mark.end > now or (mark.end >= 0 and mark_key(mark) in listed):
                rows.append(mark)
            elif mark.end > history.get(mark.job or mark.machine, now):
                rows.append(mark.with_terms(unlisted=True))  # so that it is missed only once
        return [_from_the_start(row) for row in rows]


def _has_left(plan: Schedule, job: str, route: Job, shop: Shop) -> bool:
    """Whether a job that came by an event was history in the old plan already."""
    is_open = any(report.job == job and report.status not in (None, IS_DONE) for report in shop.progress)
    is_cancelled = any(row.job == job for row in plan.having(CANCELLED))
    ends = [row.end for row in plan.operations.values() if row.job == job]
    lasts = [plan.done.get((job, number)) for number in route.lasts]
    is_done = all(row and row.end + route[row.operation - 1].wait <= plan.last for row in lasts)
    is_over = is_done or (is_cancelled and max(ends, default=0) <= (plan.carried_at or -1))
    return is_over and not is_open


def _from_the_start(mark: Entry) -> Entry:
    if mark.start >= 0:
        return mark
    return mark.with_terms(since=mark.since)._replace(start=0.0, end=max(0.0, mark.end))
