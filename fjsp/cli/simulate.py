"""The command that carries out a plan many times, while machines fail at random."""

from dataclasses import replace
from typing import Annotated

import typer
from typer import Option

from fjsp.cli.groups import with_groups
from fjsp.cli.live_options import DropMissing, Now, read_present
from fjsp.cli.messages import announce_compiling
from fjsp.cli.paths import Out, PlanFile, ShopFile, check_output, events_file, or_workbook
from fjsp.cli.search_options import CostOptions, Freeze, Policy, SearchOptions, Stability
from fjsp.cli.shop_options import ShopOptions
from fjsp.model.errors import InputError

_TRIGGER = "When the algorithm replans. Default: event, which is at each failure."


@with_groups
def simulate(
    search: SearchOptions,
    cost: CostOptions,
    given: ShopOptions,
    shop: ShopFile,
    plan: PlanFile,
    out: Out,
    failures: Annotated[str | None, Option(metavar="FILE", help="machine,mtbf,mttr. Default: the workbook's.")] = None,
    runs: Annotated[int | None, Option(help="Default: 1000 of right-shift, and 100 of any other.")] = None,
    trigger: Annotated[str | None, Option(metavar="event|periodic|both", help=_TRIGGER)] = None,
    period: Annotated[str | None, Option(metavar="DURATION", help="Default: a quarter of the plan.")] = None,
    policy: Policy = None,
    stability: Stability = None,
    freeze: Freeze = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Send the runs to this Dask cluster.")] = None,
    now: Now = None,
    drop_missing: DropMissing = False,
) -> None:
    """See how a plan holds when machines fail at random.

    The algorithm is right-shift unless you name another, and each of its searches has 5100 evaluations by default.
    """
    import fjsp
    from fjsp.handout import FILES, SIMULATION_FILES
    from fjsp.handout.outlook import Outlook
    from fjsp.io.situation import read_situation
    from fjsp.model.live.carry import RepairOptions
    from fjsp.simulation.floor import EVENT, checked_trigger
    from fjsp.solvers.planning import as_it_stands

    reading, time = read_present(given, now, shop, plan, failures)
    failures = or_workbook(failures, shop, "failures")
    settings, clock = reading.settings, reading.shop.clock
    (algorithm, seed), budget = search.solver(settings, "right-shift"), search.budget(settings)
    trigger = settings.get("trigger", trigger, checked_trigger) or EVENT
    events = None if now is None else events_file(None, shop, reading)
    found = read_situation(reading, plan, events, given.encoding, time, events_follow=True)
    the_plan, news = as_it_stands(found, RepairOptions(settings.policy(policy), drop_missing=drop_missing), plan)
    for line in [*news.named, *news.notes] if news else ():
        typer.echo(line, err=True)
    rates = given.read_failures(failures, reading)
    check_output(out, SIMULATION_FILES, [shop, plan, failures, *given.files])
    if (out / FILES[0]).exists():
        raise InputError(f"{out}: holds a plan, whose report and summary would be replaced. Choose another --out")
    announce_compiling()
    simulation = fjsp.simulate(
        replace(reading.shop, progress=()) if reading.shop.progress else reading.shop,
        the_plan,
        rates,
        algorithm,
        replace(budget, workers=1),
        seed,
        runs=runs,
        trigger=trigger,
        period=None if trigger == EVENT and period is None else settings.period(period, clock),
        weights=cost.weighting(reading, stability),
        policy=settings.policy(policy),
        freeze=settings.freeze(freeze, clock),
        workers=budget.workers,
        scheduler=scheduler,
        store=out / ".runs",
    )
    typer.echo(Outlook(simulation, algorithm).write(out))
