"""What a planner must pass on after a repair: each operation with another machine, worker or start."""

from typing import NamedTuple

from fjsp.model.measures import changes, is_moved, other_setters
from fjsp.model.schedule import Schedule
from fjsp.model.shop import Shop
from fjsp.model.time import difference


class Change(NamedTuple):
    """A worker is "" where there is none."""

    job: str
    operation: str  # the routing's own number
    old_machine: str
    new_machine: str
    old_worker: str
    new_worker: str
    old_setter: str  # both setters are "" unless the set-up goes from one to another
    new_setter: str
    old_start: float
    new_start: float
    shift: float


def plan_changes(shop: Shop, before: Schedule, after: Schedule) -> list[Change]:
    """Changes of machine or worker first, and then by the size of the shift. The shop must have the ordered jobs."""
    setters = other_setters(before, after)
    pairs = {new[:2]: (old, new) for old, new in changes(before, after)}
    pairs |= {key: (before.operations[key], after.operations[key]) for key in setters}
    found = sorted(
        pairs.values(), key=lambda p: (not (is_moved(*p) or p[1][:2] in setters), -abs(p[1].start - p[0].start))
    )
    return [
        Change(
            new.job,
            shop.nominal_routes[new.job].label(new.operation),
            old.machine,
            new.machine,
            old.worker,
            new.worker,
            *setters.get(new[:2], ("", "")),
            old.start,
            new.start,
            difference(new.start, old.start),
        )
        for old, new in found
    ]


def named_in(found: list[Change]) -> list[str]:
    """Which of "machine", "worker" and "setter" need an old and a new column."""
    workers = any(each.old_worker or each.new_worker for each in found)
    return ["machine", *["worker"] * workers, *["setter"] * any(each.new_setter for each in found)]
