"""The jobs that need others, directly or not, and so are held up with them."""

from collections.abc import Iterable

from fjsp.model.errors import warn
from fjsp.model.events import Cancel, Event, Hold
from fjsp.model.prose import first_few
from fjsp.model.schedule import CANCELLED, Schedule
from fjsp.model.shop import Shop


def with_dependents(shop: Shop, jobs: Iterable[str]) -> set[str]:
    found = set(jobs)
    for name, job in shop.nominal_routes.items() if found and shop.has_assemblies else ():
        if not found.isdisjoint(job.needs):
            found.add(name)
    return found


def stopped_jobs(shop: Shop, plan: Schedule) -> set[str]:
    """Those that are cancelled, or need one that is. The plan may lack some of their operations."""
    return with_dependents(shop, (row.job for row in plan.having(CANCELLED)))


def warn_of_held_up(shop: Shop, fixed: Schedule, events: Iterable[Event]) -> None:
    """A job that is held or cancelled holds up others only if it has work left."""
    for event in events if shop.has_assemblies else ():
        if not isinstance(event, Hold | Cancel):
            continue
        lasts = ((event.job, number) for number in shop.routes[event.job].lasts)
        others = with_dependents(shop, [event.job]) - {event.job}
        if others and not all(map(fixed.finishing, lasts)):
            names = first_few([job for job in shop.jobs if job in others], 12)
            effect = ", whose work that needs it is not planned" * isinstance(event, Cancel)
            warn(f"'{event.describe_in(shop)}' holds up {names}{effect}")
