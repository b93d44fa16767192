"""The command that shows a trade-off."""

from typing import Annotated

import typer
from typer import Option

from fjsp.cli.groups import with_groups
from fjsp.cli.live_options import DropMissing, Now, read_present
from fjsp.cli.messages import announce_search
from fjsp.cli.paths import EventsFile, Out, ShopFile, check_output, events_file, require_events
from fjsp.cli.search_options import CostOptions, Freeze, Policy, SearchOptions
from fjsp.cli.shop_options import ShopOptions
from fjsp.model.errors import InputError

_PLAN = "The plan to repair. The front is then of changes against tardiness, or against the cost."
_WEIGHTS = "With --plan and no due dates: those of the cost. Default: 0.3,0.3,0.4."


@with_groups
def front(
    search: SearchOptions,
    given: ShopOptions,
    shop: ShopFile,
    out: Out,
    plan: Annotated[str | None, Option(metavar="FILE", help=_PLAN)] = None,
    events: EventsFile = None,
    weights: Annotated[str | None, Option("--weights", metavar="C,E,D", help=_WEIGHTS)] = None,
    policy: Policy = None,
    freeze: Freeze = None,
    now: Now = None,
    drop_missing: DropMissing = False,
) -> None:
    """Find the plans that no other beats in both makespan and energy, or the repairs from the calmest to the best.

    The algorithm is memetic or exact. The limit is for the whole front: 10 seconds by default, and 60 for exact.
    """
    import fjsp
    from fjsp.handout import FILES, FRONT_FILES
    from fjsp.handout.choices import Choices, plan_files
    from fjsp.io.situation import read_happened, read_situation, refuse_other_edits
    from fjsp.model.events import Event
    from fjsp.model.live.carry import RepairOptions
    from fjsp.solvers.planning import last_repair

    for name, value in {"events": events, "policy": policy, "freeze": freeze, "weights": weights}.items():
        if value is not None and plan is None:
            raise InputError(f"--{name} is for a repair, so it needs --plan FILE")
    reading, time = read_present(given, now, shop, plan, events)
    settings, log = reading.settings, events_file(events, shop, reading)
    (algorithm, seed), budget = search.solver(settings), search.budget(settings)
    weighting = CostOptions(weights).weighting(reading, None)
    options = RepairOptions(settings.policy(policy), settings.freeze(freeze, reading.shop.clock), drop_missing)
    check_output(out, [*FRONT_FILES, *(path.name for path in plan_files(out))], [shop, plan, log, *given.files])
    if any((out / name).exists() for name in (FILES[0], FILES[2])):
        raise InputError(f"{out}: holds a plan or a simulation, whose report would be replaced. Choose another --out")
    new: tuple[Event, ...] = ()
    if plan is None:
        happened = read_happened(reading, fjsp.Schedule(()), None if time is None else log, given.encoding, time)
        problem = fjsp.make_problem(reading.shop, None, happened, weights=weighting, policy=options.policy, now=time)
    else:
        found = read_situation(reading, plan, log, given.encoding, time)
        require_events(log, found)
        refuse_other_edits(reading, plan, given.encoding)
        problem, new = last_repair(found, weighting, options, plan), tuple(found.new_events)
    announce_search(algorithm)
    plans = fjsp.front(problem, algorithm, budget, seed)
    typer.echo(Choices(reading.shop, problem, plans, algorithm, seed, new).write(out))
