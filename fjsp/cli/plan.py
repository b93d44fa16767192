"""The commands for your own shop."""

from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from fjsp.cli.groups import with_groups
from fjsp.cli.messages import account, announce_search
from fjsp.cli.paths import EventsFile, Out, PlanFile, ShopFile, check_output, or_workbook, refuse_existing
from fjsp.cli.search_options import CostOptions, Freeze, Policy, SearchOptions, Stability
from fjsp.cli.shop_options import ShopOptions
from fjsp.handout import FILES
from fjsp.model.errors import InputError, warn

_FAILURES = "A table of machine,mtbf,mttr: look for the plan that does best when machines fail like that."


def template(
    path: Annotated[Path, Argument(help="Where to write it.")] = Path("shop.xlsx"),
    out: Annotated[Path | None, Option(metavar="FILE", help="The same as PATH.")] = None,
    plant: Annotated[bool, Option("--plant", help="A week with due dates, changeovers and shifts.")] = False,
) -> None:
    """Write a filled-in example workbook."""
    from fjsp.io.template import write_template, write_week

    path = out or path
    path = path / "shop.xlsx" if path.is_dir() or not path.suffix else path
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the template is a workbook, so its name must end in .xlsx")
    refuse_existing(path)
    (write_week if plant else write_template)(path)
    typer.echo(f"Wrote {path}. Next: fjsp solve {path} --out plan")


@with_groups
def solve(
    search: SearchOptions,
    cost: CostOptions,
    given: ShopOptions,
    shop: ShopFile,
    out: Out,
    failures: Annotated[str | None, Option(metavar="FILE", help=_FAILURES)] = None,
    policy: Policy = None,
) -> None:
    """Make a first plan.

    The algorithm is memetic unless you name another. It searches for 10 seconds by default, and exact for 60.
    """
    import fjsp

    if policy is not None and failures is None:
        raise InputError("a first plan interrupts no work, so --policy needs --failures FILE")
    reading = given.read(shop, failures)
    reading.report_unknown_jobs()
    settings, rates = reading.settings, given.read_failures(failures, reading) if failures is not None else None
    (algorithm, seed), budget, weights = search.solver(settings), search.budget(settings), cost.weighting(settings, 0.0)
    check_output(out, FILES, [shop, failures, *given.files])
    announce_search(algorithm)
    if rates:
        from fjsp.handout.bundle import Handout

        found = fjsp.hedge(
            reading.shop, rates, algorithm, budget, seed, weights=weights, policy=settings.policy(policy)
        )
        handout = Handout(reading.shop, algorithm, seed, found.result, hedge=found.summary(), read=account(reading))
        typer.echo(handout.write(out, budget.workers))
        return
    problem = fjsp.make_problem(reading.shop, weights=weights)
    with ThreadPoolExecutor(1) as thread:  # Matplotlib loads while the search runs outside the interpreter
        bundle = thread.submit(import_module, "fjsp.handout.bundle")
        result = fjsp.solve(problem, algorithm, budget, seed)
    handout = bundle.result().Handout(reading.shop, algorithm, seed, result, read=account(reading))
    typer.echo(handout.write(out, budget.workers))


@with_groups
def reschedule(
    search: SearchOptions,
    cost: CostOptions,
    given: ShopOptions,
    shop: ShopFile,
    plan: PlanFile,
    out: Out,
    events: EventsFile = None,
    policy: Policy = None,
    stability: Stability = None,
    freeze: Freeze = None,
) -> None:
    """Repair a plan after breakdowns, orders, holds, cancellations and late or early work.

    The algorithm is memetic unless you name another. It searches for 10 seconds at each event by default.
    """
    from fjsp.handout.bundle import Handout
    from fjsp.io.situation import read_situation, restated
    from fjsp.solvers.planning import reschedule_checked

    events, reading = or_workbook(events, shop, "events"), given.read(shop, events, plan)
    the_shop, settings = reading.shop, reading.settings
    (algorithm, seed), budget = search.solver(settings), search.budget(settings)
    weights = cost.weighting(settings, stability)
    policy, frozen = settings.policy(policy), settings.freeze(freeze, the_shop.clock)
    old, happened = read_situation(reading, plan, events, given.encoding)
    assert old
    check_output(out, FILES, [shop, events, *given.files])
    announce_search(algorithm, len(happened))
    old = restated(the_shop, old, happened)
    repairs = reschedule_checked(the_shop, old, happened, algorithm, budget, seed, weights, policy, frozen)
    if not repairs:
        raise InputError(f"{events}: there is no new event, so the plan stands. To plan anew, add a 'replan'")
    handout = Handout(the_shop, algorithm, seed, repairs[-1].result, repairs, read=account(reading))
    typer.echo(handout.write(out, budget.workers))


@with_groups
def convert(
    given: ShopOptions,
    shop: ShopFile,
    out: Annotated[Path, Argument(metavar="OUT", help="The new file: .xlsx, .csv, or .fjs for classic text.")],
) -> None:
    """Write a shop as it was understood, to look at and to carry on from."""
    from fjsp.io.convert import SUFFIXES, write_shop
    from fjsp.io.tables.kinds import kind_of

    if out.suffix.lower() not in SUFFIXES:
        raise InputError(f"{out}: the name must end in one of {', '.join(SUFFIXES)}")
    refuse_existing(out)
    reading = given.read(shop)
    reading.report_unknown_jobs(events_follow=True)
    write_shop(out, reading.shop)
    for sheet in reading.source.sheets if reading.source.is_workbook else ():
        if kind_of(sheet) in ("events", "schedule", "failures"):
            warn(f"{sheet.place()}: not written to {out}, which holds the shop alone")
    if left := reading.settings.for_the_search:
        warn(f"{out}: holds the shop alone, and not the settings {', '.join(left)}")
    typer.echo(f"{account(reading).text()}\nWrote {out}.")
