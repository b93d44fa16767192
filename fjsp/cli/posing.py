"""The one problem that `front` searches, and that `take` holds the chosen plan against."""

from dataclasses import replace
from typing import TYPE_CHECKING

from fjsp.cli.paths import require_events

if TYPE_CHECKING:
    from fjsp.io.shop_files import Reading
    from fjsp.model.live.carry import RepairOptions
    from fjsp.model.objective import Weights
    from fjsp.model.problem import Problem
    from fjsp.solvers.planning import Occasion


def posed(
    reading: "Reading",
    plan: str | None,
    events: str | None,
    encoding: str | None,
    now: float | None,
    weights: "Weights",
    options: "RepairOptions",
    needs_news: bool = True,
) -> tuple["Problem", "Occasion | None"]:
    """A first plan's or, with a `plan`, a repair's. Unless it `needs_news`, a plan may be replaced for no event."""
    from fjsp.io.situation import read_happened, read_situation, refuse_other_edits
    from fjsp.model.events import Replan
    from fjsp.model.schedule import Schedule
    from fjsp.solvers.planning import last_repair
    from fjsp.solvers.preparation import make_problem

    if plan is None:
        happened = read_happened(reading, Schedule(()), None if now is None else events, encoding, now)
        return make_problem(reading.shop, None, happened, weights=weights, policy=options.policy, now=now), None
    found = read_situation(reading, plan, events, encoding, now)
    if needs_news:
        require_events(events, found)
    elif not (found.new_events or found.must_be_carried):
        found = replace(found, events=[Replan(found.now)])
    refuse_other_edits(reading, plan, encoding)
    occasion = last_repair(found, weights, options, plan)
    return occasion.problem, occasion
