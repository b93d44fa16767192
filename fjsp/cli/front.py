"""The command that shows a trade-off."""

from dataclasses import asdict, dataclass
from typing import Annotated

import typer
from typer import Option

from fjsp.cli.groups import with_groups
from fjsp.cli.live_options import DropMissing, Now, read_present
from fjsp.cli.messages import account, announce_search
from fjsp.cli.paths import EventsFile, Out, ShopFile, check_output, events_file
from fjsp.cli.posing import posed
from fjsp.cli.search_options import CostOptions, Freeze, Policy, RepairWeights, SearchOptions
from fjsp.cli.shop_options import ShopOptions
from fjsp.cli.take import take_command
from fjsp.model.errors import InputError

_PLAN = "The plan to repair. The front is then of changes against tardiness, or against the cost."


@dataclass(frozen=True)
class FrontOptions(SearchOptions):
    algorithm: Annotated[str | None, Option(metavar="NAME", help="memetic, or exact to prove a small shop's.")] = None
    evaluations: Annotated[int | None, Option(help="A budget that repeats exactly.")] = None
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="Default: 10, and 60 for exact.")] = None


@with_groups
def front(
    search: FrontOptions,
    given: ShopOptions,
    shop: ShopFile,
    out: Out,
    plan: Annotated[str | None, Option(metavar="FILE", help=_PLAN)] = None,
    events: EventsFile = None,
    weights: RepairWeights = None,
    policy: Policy = None,
    freeze: Freeze = None,
    now: Now = None,
    drop_missing: DropMissing = False,
) -> None:
    """Find the plans that no other beats in both makespan and energy, or the repairs from the calmest to the best.

    The limit is for the whole front.
    """
    import fjsp
    from fjsp.handout import FILES, FRONT_FILES
    from fjsp.handout.choices import Choices, plan_file, plan_files
    from fjsp.model.live.carry import RepairOptions

    for name, value in {"events": events, "policy": policy, "freeze": freeze, "weights": weights}.items():
        if value is not None and plan is None:
            raise InputError(f"--{name} is for a repair, so it needs --plan FILE")
    reading, time = read_present(given, now, shop, plan, events)
    settings, log = reading.settings, events_file(events, shop, reading)
    (algorithm, seed), budget = search.solver(settings), search.budget(settings)
    weighting = CostOptions(weights).weighting(reading, None if plan else 0.0)
    options = RepairOptions(settings.policy(policy), settings.freeze(freeze, reading.shop.clock), drop_missing)
    check_output(out, [*FRONT_FILES, *(path.name for path in plan_files(out))], [shop, plan, log, *given.files])
    if any((out / name).exists() for name in (FILES[0], FILES[2])):
        raise InputError(f"{out}: holds a plan or a simulation, whose report would be replaced. Choose another --out")
    announce_search(algorithm)
    problem, occasion = posed(reading, plan, log, given.encoding, time, weighting, options)
    plans = fjsp.front(problem, algorithm, budget, seed)
    again = {"events": events, "weights": weights, "policy": policy, "freeze": freeze, "drop_missing": drop_missing}
    command = take_command(shop, out / plan_file(1), plan, asdict(given) | again)
    choices = Choices(reading.shop, problem, plans, algorithm, seed, command, occasion, account(reading))
    typer.echo(choices.write(out))
