"""The commands for your own shop."""

from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from fjsp.cli import search_options as search
from fjsp.cli.messages import announce_search
from fjsp.cli.shop_options import ShopOptions, with_shop_options
from fjsp.model.errors import InputError, ScheduleError, warn

ShopFile = Annotated[
    str, Argument(metavar="SHOP", help="CSV, xlsx, JSON or a benchmark's text. BOOK.xlsx#SHEET picks a sheet.")
]
Out = Annotated[Path, Option(metavar="DIR", help="The folder for the schedule, chart and report.")]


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
    _refuse_existing(path)
    (write_week if plant else write_template)(path)
    typer.echo(f"Wrote {path}. Next: fjsp solve {path} --out plan")


@with_shop_options
def solve(
    given: ShopOptions,
    shop: ShopFile,
    out: Out,
    algorithm: search.Algorithm = None,
    seed: search.Seed = None,
    evaluations: search.Evaluations = None,
    time_limit: search.TimeLimit = None,
    workers: search.Workers = None,
    weights: search.WeightList = None,
    tardiness: search.Tardiness = None,
) -> None:
    """Make a first plan."""
    import fjsp

    reading = given.read(shop)
    reading.report_unknown_jobs()
    algorithm, seed = search.solver_of(reading.settings, algorithm, seed)
    budget = search.budget_of(reading.settings, evaluations, time_limit, workers)
    weighting = search.weights_of(reading.settings, weights, 0.0, tardiness)
    _check_output(out, [shop, *given.files])
    announce_search(algorithm)
    problem = fjsp.make_problem(reading.shop, weights=weighting)
    with ThreadPoolExecutor(1) as thread:  # Matplotlib loads while the search runs outside the interpreter
        bundle = thread.submit(import_module, "fjsp.handout.bundle")
        result = fjsp.solve(problem, algorithm, budget, seed)
    typer.echo(bundle.result().Handout(reading.shop, algorithm, seed, result).write(out))


@with_shop_options
def reschedule(
    given: ShopOptions,
    shop: ShopFile,
    plan: Annotated[str, Option(metavar="FILE", help="The schedule.csv or .xlsx of the last solve or reschedule.")],
    out: Out,
    events: Annotated[str | None, Option(metavar="FILE", help="What happened. Default: the workbook's.")] = None,
    algorithm: search.Algorithm = None,
    policy: search.Policy = None,
    seed: search.Seed = None,
    evaluations: search.Evaluations = None,
    time_limit: search.TimeLimit = None,
    workers: search.Workers = None,
    weights: search.WeightList = None,
    tardiness: search.Tardiness = None,
    stability: search.Stability = None,
    freeze: search.Freeze = None,
) -> None:
    """Repair a plan after breakdowns, orders, holds, cancellations and late or early work."""
    import fjsp
    from fjsp.handout.bundle import Handout
    from fjsp.io.situation import read_situation
    from fjsp.io.tables.source import split_sheet

    book = split_sheet(shop)[0]
    if events is None and book.suffix.lower() not in (".xlsx", ".xlsm"):
        raise InputError("give the events with --events FILE, or as a sheet of the shop's workbook")
    reading = given.read(shop)
    the_shop, settings = reading.shop, reading.settings
    algorithm, seed = search.solver_of(settings, algorithm, seed)
    budget = search.budget_of(settings, evaluations, time_limit, workers)
    weighting = search.weights_of(settings, weights, stability, tardiness)
    policy, frozen = settings.policy(policy), settings.freeze(freeze, the_shop.clock)
    old, happened = read_situation(reading, plan, events or book, given.encoding)
    assert old
    _check_output(out, [shop, events, *given.files])
    announce_search(algorithm, len(happened))
    repairs = fjsp.reschedule(
        the_shop, old, happened, algorithm, budget, seed, weights=weighting, policy=policy, freeze=frozen
    )
    if not repairs:
        raise InputError(f"{events or book}: there is no new event, so the plan stands. To plan anew, add a 'replan'")
    typer.echo(Handout(the_shop, algorithm, seed, repairs[-1].result, repairs).write(out))


@with_shop_options
def check(
    given: ShopOptions,
    shop: ShopFile,
    schedule: Annotated[str, Argument(metavar="SCHEDULE", help="A schedule.csv or schedule.xlsx.")],
) -> None:
    """Check that a schedule is feasible. Exits with 2 and lists the faults if it is not."""
    from fjsp.io.schedule_files import parse_schedule
    from fjsp.io.situation import with_stated_terms
    from fjsp.model.check import PAST, faults
    from fjsp.model.measures import deliveries, energy, tardiness
    from fjsp.model.time import text

    reading = given.read(shop)
    plan = with_stated_terms(
        reading, parse_schedule(schedule, reading.shop, given.encoding, reading.options.timing.dates)
    )
    reading.report_unknown_jobs(plan.ordered_jobs)
    found = faults(reading.shop, plan)
    if any(fault.kind != PAST for fault in found):
        raise InputError(f"{schedule}: {ScheduleError([fault.text for fault in found]).listed(len(found))}")
    for fault in found:
        warn(f"{schedule}: in its past, which stands, {fault.text}")
    used, delivered = energy(reading.shop, plan), deliveries(reading.shop, plan)
    figures = [f"makespan {text(plan.makespan)}", *[f"energy {text(used or 0)}"] * (used is not None)]
    figures += [
        f"tardiness {text(tardiness(delivered))}",
        f"late jobs {sum(d.lateness > 0 for d in delivered)}",
    ] * bool(delivered)
    typer.echo(f"Feasible: {', '.join(figures)}")


@with_shop_options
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
    _refuse_existing(out)
    reading = given.read(shop)
    reading.report_unknown_jobs()
    write_shop(out, reading.shop)
    for sheet in reading.source.sheets if reading.source.is_workbook else ():
        if kind_of(sheet) in ("events", "schedule"):
            warn(f"{sheet.place()}: not written to {out}, which holds the shop alone")
    if left := reading.settings.for_the_search:
        warn(f"{out}: holds the shop alone, and not the settings {', '.join(left)}")
    typer.echo(f"Wrote {out}.")


def _refuse_existing(path: Path) -> None:
    if path.exists():
        raise InputError(f"{path}: exists already. Give another name, so that nothing is lost")


def _check_output(out: Path, inputs: list[str | None]) -> None:
    """Refuse now what would otherwise fail after the search."""
    from fjsp.handout import FILES
    from fjsp.io.staging import check_folder
    from fjsp.io.tables.source import split_sheet

    check_folder(out)
    outputs = {(out / name).resolve() for name in FILES}
    for path in (split_sheet(name)[0] for name in inputs if name):
        if path.resolve() in outputs:
            raise InputError(f"{path}: the output would replace this input. Choose another --out")
