"""Says what has changed since the plan and what was assumed, and asks where the tables look like the wrong ones."""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from fjsp.model.errors import InputError, nearest, warn
from fjsp.model.events import Cancel, Event
from fjsp.model.live.reports import name_of
from fjsp.model.live.standing import Standing
from fjsp.model.live.told import Told
from fjsp.model.news import News
from fjsp.model.progress import IS_DONE, Progress
from fjsp.model.prose import first_few
from fjsp.model.schedule import CANCELLED, KEPT, Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import ticks

_MOST_NAMES = 8
_SENTENCES = {
    "followed": "No progress is reported, so taken to have followed the plan",
    "delayed": "Behind the plan, through a breakdown, a hold or reported work",
    "again": "Finished by the plan, but not reported as done, and so planned again",
    "machines": "Running with no machine reported, and taken to be",
    "workers": "Running with no worker reported, and taken to be run",
    "unattended": "Running on a machine that needs no operator, so the worker who is reported stays free",
    "paused": "Under way by the plan, but without a worker now, so paused until one is free",
    "by_the_plan": "Running with no start, pieces or time left reported, so as far as by the plan",
    "in_full": "Running with no start, pieces or time left reported, so all of it is left",
    "prorated": "Its time is not per piece, and is cut by the share of pieces done",
    "waiting": "Done with no end reported, so the wait after it counts from now",
    "parts": "Complete, since work that needs it has begun",
    "short": "Done with fewer pieces than the quantity, which later operations still take",
    "counted": "No pieces are reported, so those count that the plan knew of",
    "set_up": "Taken to be set up as planned",
    "families": "The machine's last order is gone, so its family is taken from the set-up that was planned next",
}


@dataclass
class Assumed:
    """The jobs, operations or machines of which each thing in `_SENTENCES` was assumed."""

    followed: list[str] = field(default_factory=list)
    delayed: list[str] = field(default_factory=list)
    again: list[str] = field(default_factory=list)
    machines: list[str] = field(default_factory=list)
    workers: list[str] = field(default_factory=list)
    unattended: list[str] = field(default_factory=list)
    paused: list[str] = field(default_factory=list)
    by_the_plan: list[str] = field(default_factory=list)
    in_full: list[str] = field(default_factory=list)
    prorated: list[str] = field(default_factory=list)
    waiting: list[str] = field(default_factory=list)
    parts: list[str] = field(default_factory=list)
    short: list[str] = field(default_factory=list)
    counted: list[str] = field(default_factory=list)
    set_up: list[str] = field(default_factory=list)
    families: list[str] = field(default_factory=list)

    def notes(self, shop: Shop, told: Told, standings: Mapping[str, Standing]) -> tuple[str, ...]:
        if passed := list(_passed(shop, told, standings)):
            warn(f"new in the routing, but not planned, since later work has begun: {_listed(passed)}")
        if short := list(_short(shop, told, standings)):
            warn(
                "the quantity has risen, but finished operations are not planned again for the further pieces: "
                f"{_listed(short)}"
            )
        found = {sentence: getattr(self, kind) for kind, sentence in _SENTENCES.items()}
        found["Rerouted, and matched with the old plan by machines and times"] = told.guessed
        return tuple(f"{sentence}: {_listed(names)}." for sentence, names in found.items() if names)


def _passed(shop: Shop, told: Told, standings: Mapping[str, Standing]) -> Iterator[str]:
    for job, numbers in told.rerouted.items():
        yield from (name_of(shop, job, number) for number in numbers if number in standings[job].over)


def _short(shop: Shop, told: Told, standings: Mapping[str, Standing]) -> Iterator[str]:
    """The jobs whose quantity has risen since some of their operations were finished, unless a report counts them."""
    counted = {report.job for report in shop.progress if report.status == IS_DONE and report.done is not None}
    for job in (job for job, standing in standings.items() if standing.over and job not in counted):
        if told.basis:
            then = told.basis.routings.get(job)
            yield from [job] if then and then.quantity < shop.routes[job].quantity else []
        elif first := told.plan.operations.get((job, 1)):
            times, had = shop.routes[job][0], told.hours.between(first.machine, ticks(first.start), ticks(first.end))
            is_whole = first.status != KEPT and had == ticks(first.end) - ticks(first.start)
            yield from [job] if is_whole and times.per_piece and had < ticks(times.get(first.machine, 0)) else []


def _listed(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMES
    return ", ".join(names[:_MOST_NAMES]) + f" and {more} more" * (more > 0)


def open_jobs(plan: Schedule, now: float) -> set[str]:
    return {row.job for row in plan.operations.values() if row.end > now}


def account_of(told: Told, strays: Sequence[Progress], events: Sequence[Event]) -> News:
    """Of the jobs. `strays` are the reports on what has left the tables."""
    reported_done = {report.job for report in strays} - {report.job for report in strays if report.status != IS_DONE}
    cancelled = {row.job for row in told.old.having(CANCELLED)} | {e.job for e in events if isinstance(e, Cancel)}
    unfinished = open_jobs(told.old, told.now) - reported_done - cancelled
    ends = _planned_ends(told)
    return News(
        told.now,
        new=tuple(told.new),
        finished=tuple(job for job in told.gone if job not in unfinished and job not in cancelled),
        cancelled=tuple(job for job in told.gone if job in cancelled),
        dropped=tuple(job for job in told.gone if job in unfinished),
        rerouted=tuple(told.rerouted),
        planned_end=max([told.old.makespan, *ends.values()]),
        planned_ends=ends,
    )


def _planned_ends(told: Told) -> dict[str, float]:
    """A job with several last operations ends with the latest of them, each with its own wait."""
    routes, ends = told.shop.routes, dict[str, float]()
    for row in sorted(told.old.operations.values(), key=lambda row: row.end):
        if route := routes.get(row.job):
            ends[row.job] = row.end + (0 if route.lasts[1:] else route[-1].wait)
    for (job, number), row in told.plan.operations.items():
        if number in routes[job].lasts:
            ends[job] = max(ends[job], row.end + routes[job][number - 1].wait)
    return ends


def question_wrong_file(plan: Schedule, news: News, now: float, drop_missing: bool) -> None:
    gone, count = news.dropped, len(open_jobs(plan, now))
    has_nothing_in_common = {*gone, *news.finished, *news.cancelled} >= {row.job for row in plan.operations.values()}
    if gone and not drop_missing and 2 * len(gone) > count and (len(gone) > 1 or has_nothing_in_common):
        raise InputError(
            f"{len(gone)} of the plan's {count} open orders are not in the tables: {first_few(gone, _MOST_NAMES)}. "
            "Are these the right files? If those orders are finished or cancelled, pass --drop-missing"
        )
    if gone:
        warn(f"not finished by the plan, but gone from the tables, and so no longer planned: {', '.join(gone)}")


def absent_parts(shop: Shop, gone: Container[str]) -> set[str]:
    """The jobs that are needed, and that the tables do not have. They count as complete."""
    parts = (
        {part for job in shop.routes.values() for part in job.needs if part not in shop.jobs}
        if shop.has_assemblies
        else set()
    )
    for part in sorted(part for part in parts if part not in gone):
        warn(
            f"the job {part!r} is needed, but is not in the tables, so it counts as complete."
            f"{nearest(part, shop.jobs)}".removesuffix(".")
        )
    return parts
