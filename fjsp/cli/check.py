"""The command that checks a schedule, and scores a repair."""

from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from fjsp.cli.groups import with_groups
from fjsp.cli.live_options import DropMissing, Now, read_present
from fjsp.cli.messages import announce_compiling
from fjsp.cli.paths import EventsFile, ShopFile, events_file, require_events
from fjsp.cli.search_options import CostOptions, Freeze, Policy, Stability
from fjsp.cli.shop_options import ShopOptions
from fjsp.model.errors import InputError, ScheduleError, warn

if TYPE_CHECKING:
    from fjsp.model.problem import Problem
    from fjsp.model.schedule import Schedule
    from fjsp.model.shop import Shop


@with_groups
def check(
    cost: CostOptions,
    given: ShopOptions,
    shop: ShopFile,
    schedule: Annotated[str, Argument(metavar="SCHEDULE", help="A schedule.csv or schedule.xlsx.")],
    plan: Annotated[str | None, Option(metavar="FILE", help="The old plan, which SCHEDULE repairs.")] = None,
    events: EventsFile = None,
    policy: Policy = None,
    stability: Stability = None,
    freeze: Freeze = None,
    now: Now = None,
    drop_missing: DropMissing = False,
) -> None:
    """Check that a schedule is feasible. Exits with 2 and lists the faults if it is not.

    It must agree with any progress, as of --now or else its own moment. With the old plan and the events,
    also check the past, the pins and a freeze, and print the repair's cost.
    """
    from fjsp.io.schedule_files import parse_schedule
    from fjsp.io.situation import read_situation, with_stated_terms

    for_a_repair = events, policy, stability, freeze, cost.weights, cost.tardiness, cost.margin
    if plan is None and any(value is not None for value in for_a_repair):
        raise InputError("to score a repair, give the old plan too, with --plan FILE")
    reading, time = read_present(given, now, shop, schedule, plan, events, keeps_clock=True)
    settings, dates = reading.settings, reading.options.timing.dates
    if plan is None:
        new = with_stated_terms(reading, parse_schedule(schedule, reading.shop, given.encoding, dates, reading.legend))
        reading.report_unknown_jobs(new.ordered_jobs, events_follow=True)
        typer.echo(_feasible(reading.shop, new, schedule, time))
        return
    from fjsp.model.live.carry import RepairOptions
    from fjsp.solvers.planning import only_repair

    events = events_file(events, shop, reading)
    found = read_situation(reading, plan, events, given.encoding, time)
    require_events(events, found)
    options = RepairOptions(settings.policy(policy), settings.freeze(freeze, reading.shop.clock), drop_missing)
    announce_compiling()
    problem = only_repair(found, cost.weighting(reading, stability), options, plan).problem
    new = parse_schedule(schedule, problem.backlog.shop, given.encoding, dates, reading.legend)
    typer.echo(_scored(problem, new, schedule))


def _feasible(shop: "Shop", schedule: "Schedule", file: str, now: float | None = None) -> str:
    from fjsp.handout.words import schedule_words
    from fjsp.model.check import PAST, faults_at
    from fjsp.model.measures import deliveries, energy, makespan, tardiness
    from fjsp.model.time import text

    found = faults_at(shop, schedule, now)
    if any(fault.kind != PAST for fault in found):
        raise InputError(f"{file}: {ScheduleError([fault.text for fault in found]).listed(len(found))}")
    for fault in found:
        warn(f"{file}: in its past, which stands, {fault.text}")
    used, delivered = energy(shop, schedule), deliveries(shop, schedule)
    figures = [f"makespan {text(makespan(shop, schedule))}", *[f"energy {text(used or 0)}"] * (used is not None)]
    late = [f"tardiness {text(tardiness(delivered))}", f"late jobs {sum(each.lateness > 0 for each in delivered)}"]
    if words := schedule_words(shop, schedule):
        typer.echo(words, err=True)  # programs read standard output
    return f"Feasible: {', '.join(figures + late * bool(delivered))}"


def _scored(problem: "Problem", schedule: "Schedule", file: str) -> str:
    from fjsp.model.submission import scored
    from fjsp.model.time import text

    try:
        result = scored(problem, schedule)
    except ScheduleError as error:
        raise InputError(f"{file}: {error.listed(len(error.faults))}") from None
    changes = ", ".join(f"{name} {text(getattr(result, name))}" for name in ("delay", "moved", "reordered", "shift"))
    first = " (at this tardiness, which comes first)" * result.tardiness_first
    lines = _feasible(problem.backlog.shop, result.schedule, file), f"The past is kept: {changes}"
    return "\n".join([*lines, f"cost {result.cost:.9f}{first}"])
