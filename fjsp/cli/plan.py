"""The commands for your own shop."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from fjsp.cli.groups import with_groups
from fjsp.cli.handing_out import hand_out, warn_of_a_choice_as_plan
from fjsp.cli.live_options import DropMissing, Now, read_present
from fjsp.cli.messages import account, announce_search
from fjsp.cli.paths import (
    EventsFile,
    Out,
    PlanFile,
    ShopFile,
    check_output,
    events_file,
    refuse_existing,
    require_events,
)
from fjsp.cli.search_options import CostOptions, Freeze, Policy, SearchOptions, Stability
from fjsp.cli.shop_options import ShopOptions
from fjsp.handout import FILES
from fjsp.model.errors import InputError, warn

_FAILURES = "A table of machine,mtbf,mttr: look for the plan that does best when machines fail like that."


def template(
    path: Annotated[Path, Argument(help="Where to write it.")] = Path("shop.xlsx"),
    out: Annotated[Path | None, Option(metavar="FILE", help="The same as PATH.")] = None,
    plant: Annotated[bool, Option("--plant", help="A week with due dates, changeovers, shifts and a setter.")] = False,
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
    now: Now = None,
) -> None:
    """Make a first plan, also for a shop that is already running.

    The algorithm is memetic unless you name another. It searches for 10 seconds by default, and exact for 60.
    """
    import fjsp
    from fjsp.io.situation import read_happened

    if policy is not None and failures is None:
        raise InputError("a first plan interrupts no work, so --policy needs --failures FILE")
    reading, time = read_present(given, now, shop, None, failures)
    log = None if time is None else events_file(None, shop, reading)
    events = read_happened(reading, fjsp.Schedule(()), log, given.encoding, time)
    settings, rates = reading.settings, given.read_failures(failures, reading) if failures is not None else None
    (algorithm, seed), budget, weights = search.solver(settings), search.budget(settings), cost.weighting(reading, 0.0)
    check_output(out, FILES, [shop, failures, *given.files])
    announce_search(algorithm)
    policy, hedge = settings.policy(policy), None
    problem = fjsp.make_problem(reading.shop, None, events, weights=weights, policy=policy, now=time)
    with ThreadPoolExecutor(1) as thread:  # Matplotlib loads while the search runs outside the interpreter
        bundle = thread.submit(import_module, "fjsp.handout.bundle")
        if rates:
            from fjsp.simulation.hedge import hedge_of

            hedge = hedge_of(problem, rates, algorithm, budget, seed, policy)
        result = hedge.result if hedge else fjsp.solve(problem, algorithm, budget, seed)
    about = {"read": account(reading), "news": problem.backlog.news, "margin": weights.margin}
    handout = bundle.result().Handout(reading.shop, algorithm, seed, result, hedge=hedge and hedge.summary(), **about)
    hand_out(handout, out, budget.workers)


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
    now: Now = None,
    drop_missing: DropMissing = False,
) -> None:
    """Bring a plan up to date: with today's orders and progress, and after breakdowns and other events.

    The algorithm is memetic unless you name another. It searches for 10 seconds at each event by default.
    """
    from fjsp.handout.bundle import Handout
    from fjsp.io.situation import read_situation, refuse_other_edits
    from fjsp.model.live.carry import RepairOptions
    from fjsp.solvers.planning import repairs_of

    reading, time = read_present(given, now, shop, plan, events)
    the_shop, settings = reading.shop, reading.settings
    events = events_file(events, shop, reading)
    (algorithm, seed), budget = search.solver(settings), search.budget(settings)
    weights = cost.weighting(reading, stability)
    options = RepairOptions(settings.policy(policy), settings.freeze(freeze, the_shop.clock), drop_missing)
    found = read_situation(reading, plan, events, given.encoding, time)
    require_events(events, found)
    refuse_other_edits(reading, plan, given.encoding)
    check_output(out, FILES, [shop, events, *given.files])
    warn_of_a_choice_as_plan(plan, out)
    announce_search(algorithm, 0 if found.must_be_carried else len(found.events))
    repairs = repairs_of(found, algorithm, budget, seed, weights, options, plan)
    if not repairs:
        raise InputError(
            f"{events or shop}: there is no new event, so the plan stands. To plan anew, give --now, or add a 'replan'"
        )
    handout = Handout(the_shop, algorithm, seed, repairs[-1].result, repairs, read=account(reading))
    hand_out(replace(handout, news=repairs[0].news, margin=weights.margin), out, budget.workers, plan)


@with_groups
def convert(
    given: ShopOptions,
    shop: ShopFile,
    out: Annotated[Path, Argument(metavar="OUT", help="The new file: .xlsx, .csv, or .fjs for classic text.")],
) -> None:
    """Write a shop as it was understood, to look at and to carry on from."""
    from fjsp.io.convert import SUFFIXES, write_shop
    from fjsp.io.tables.kinds import has_rows, kind_of

    if out.suffix.lower() not in SUFFIXES:
        raise InputError(f"{out}: the name must end in one of {', '.join(SUFFIXES)}")
    refuse_existing(out)
    reading = given.read(shop)
    reading.report_unknown_jobs(events_follow=True)
    write_shop(out, reading.shop)
    for sheet in reading.source.sheets if reading.source.is_workbook else ():
        if kind_of(sheet) in ("events", "schedule", "failures") and has_rows(sheet):
            warn(f"{sheet.place()}: not written to {out}, which holds the shop alone")
    if left := reading.settings.for_the_search:
        warn(f"{out}: holds the shop alone, and not the settings {', '.join(left)}")
    typer.echo(f"{account(reading).text()}\nWrote {out}.")
