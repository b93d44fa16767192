"""The commands for your own shop."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from fjsp.cli.messages import announce_search
from fjsp.model.errors import InputError, warn

if TYPE_CHECKING:
    from fjsp.model.objective import Weights
    from fjsp.model.result import Budget
    from fjsp.model.shop import Shop

_ALGORITHMS = "memetic, exact, improved-ica, ica, improved-ga, gasa or right-shift."
ShopFile = Annotated[
    str, Argument(metavar="SHOP", help="CSV, xlsx, JSON or a benchmark's text. BOOK.xlsx#SHEET picks a sheet.")
]
Out = Annotated[Path, Option(metavar="DIR", help="The folder for the schedule, chart and report.")]
PowerFile = Annotated[str | None, Option(metavar="FILE", help="Machine powers. Default: the workbook's, if any.")]
Algorithm = Annotated[str, Option(metavar="NAME", help=_ALGORITHMS)]
Seed = Annotated[int, Option(help="The random seed.")]
Evaluations = Annotated[int | None, Option(help="A budget that repeats exactly. The paper's algorithms: 5100.")]
TimeLimit = Annotated[float | None, Option(metavar="SECONDS", help="For each search. memetic: 10. exact: 60.")]
Workers = Annotated[int | None, Option(help="Threads for memetic and exact. Default: all cores.")]
WeightList = Annotated[str, Option("--weights", metavar="C,E,D", help="Weights of makespan, energy and delay.")]
CannotRun = Annotated[
    list[str] | None,
    Option(metavar="VALUE", help="A value that means 'cannot run here', such as 9999. 'none': all numbers are real."),
]
Encoding = Annotated[str | None, Option(metavar="NAME", help="The code page of text files that are not Unicode.")]
_LAYOUTS = "wide, long, lists, flow, parallel, classic, pairs, matrices or dense. Default: recognise it."
LayoutName = Annotated[str | None, Option("--layout", metavar="NAME", help=_LAYOUTS)]
ColumnRoles = Annotated[
    list[str] | None,
    Option(
        "--column", metavar="ROLE=TITLE", help="The shop's column of job, operation, machine or time, or one to ignore."
    ),
]


def template(
    path: Annotated[Path, Argument(help="Where to write it.")] = Path("shop.xlsx"),
    out: Annotated[Path | None, Option(metavar="FILE", help="The same as PATH.")] = None,
) -> None:
    """Write a filled-in example workbook."""
    from fjsp.io.template import write_template

    path = out or path
    path = path / "shop.xlsx" if path.is_dir() or not path.suffix else path
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the template is a workbook, so its name must end in .xlsx")
    _refuse_existing(path)
    write_template(path)
    typer.echo(f"Wrote {path}. Next: fjsp solve {path} --out plan")


def solve(
    shop: ShopFile,
    out: Out,
    power: PowerFile = None,
    algorithm: Algorithm = "memetic",
    seed: Seed = 0,
    evaluations: Evaluations = None,
    time_limit: TimeLimit = None,
    workers: Workers = None,
    weights: WeightList = "0.3,0.3,0.4",
    cannot_run: CannotRun = None,
    encoding: Encoding = None,
    layout: LayoutName = None,
    column: ColumnRoles = None,
) -> None:
    """Make a first plan."""
    import fjsp
    from fjsp.handout.bundle import Handout

    budget, weighting = _budget(evaluations, time_limit, workers), _weights(weights)
    the_shop = _read(shop, power, cannot_run, encoding, layout, column)
    _check_run(algorithm, out, [shop, power])
    announce_search(algorithm)
    result = fjsp.solve(fjsp.make_problem(the_shop, weights=weighting), algorithm, budget, seed)
    typer.echo(Handout(the_shop, algorithm, seed, result).write(out))


def reschedule(
    shop: ShopFile,
    plan: Annotated[str, Option(metavar="FILE", help="The schedule.csv or .xlsx of the last solve or reschedule.")],
    out: Out,
    events: Annotated[str | None, Option(metavar="FILE", help="What happened. Default: the workbook's.")] = None,
    power: PowerFile = None,
    algorithm: Algorithm = "memetic",
    policy: Annotated[str, Option(metavar="restart|resume", help="For an interrupted operation.")] = "restart",
    seed: Seed = 0,
    evaluations: Evaluations = None,
    time_limit: TimeLimit = None,
    workers: Workers = None,
    weights: WeightList = "0.3,0.3,0.4",
    stability: Annotated[float, Option(metavar="WEIGHT", help="The weight of staying near the old plan.")] = 0.0,
    cannot_run: CannotRun = None,
    encoding: Encoding = None,
    layout: LayoutName = None,
    column: ColumnRoles = None,
) -> None:
    """Repair a plan after breakdowns, orders, holds and cancellations."""
    import fjsp
    from fjsp.handout.bundle import Handout
    from fjsp.io.tables.source import split_sheet

    budget, weighting = _budget(evaluations, time_limit, workers), _weights(weights, stability)
    book = split_sheet(shop)[0]
    if events is None and book.suffix.lower() not in (".xlsx", ".xlsm"):
        raise InputError("give the events with --events FILE, or as a sheet of the shop's workbook")
    the_shop = _read(shop, power, cannot_run, encoding, layout, column)
    old = fjsp.read_schedule(plan, the_shop, encoding=encoding)
    happened = fjsp.read_events(
        events or book, the_shop, old, cannot_run=cannot_run, encoding=encoding, layout=layout, column=column
    )
    _check_run(algorithm, out, [shop, power, events])
    announce_search(algorithm, len(happened))
    repairs = fjsp.reschedule(the_shop, old, happened, algorithm, budget, seed, weights=weighting, policy=policy)
    if not repairs:
        raise InputError(f"{events or book}: there is no new event, so the plan stands")
    typer.echo(Handout(the_shop, algorithm, seed, repairs[-1].result, repairs).write(out))


def check(
    shop: ShopFile,
    schedule: Annotated[str, Argument(metavar="SCHEDULE", help="A schedule.csv or schedule.xlsx.")],
    power: PowerFile = None,
    cannot_run: CannotRun = None,
    encoding: Encoding = None,
    layout: LayoutName = None,
    column: ColumnRoles = None,
) -> None:
    """Check that a schedule is feasible. Exits with 2 and lists the faults if it is not."""
    import fjsp
    from fjsp.model.measures import energy
    from fjsp.model.time import text

    the_shop = _read(shop, power, cannot_run, encoding, layout, column)
    plan = fjsp.read_schedule(schedule, the_shop, encoding=encoding)
    used = energy(the_shop, plan)
    typer.echo(f"Feasible: makespan {text(plan.makespan)}" + ("" if used is None else f", energy {text(used)}"))


def convert(
    shop: ShopFile,
    out: Annotated[Path, Argument(metavar="OUT", help="The new file: .xlsx, .csv, or .fjs for classic text.")],
    power: PowerFile = None,
    cannot_run: CannotRun = None,
    encoding: Encoding = None,
    layout: LayoutName = None,
    column: ColumnRoles = None,
) -> None:
    """Write a shop as it was understood, to look at and to carry on from."""
    from fjsp.io.convert import SUFFIXES, write_shop
    from fjsp.io.tables.kinds import kind_of
    from fjsp.io.tables.source import open_source

    if out.suffix.lower() not in SUFFIXES:
        raise InputError(f"{out}: the name must end in one of {', '.join(SUFFIXES)}")
    _refuse_existing(out)
    write_shop(out, _read(shop, power, cannot_run, encoding, layout, column))
    for sheet in open_source(shop, encoding).sheets if ".xls" in shop.lower() else ():
        if kind_of(sheet) in ("events", "schedule"):
            warn(f"{sheet.place()}: not written to {out}, which holds the shop alone")
    typer.echo(f"Wrote {out}.")


def _read(
    path: str,
    power: str | None,
    cannot_run: list[str] | None,
    encoding: str | None,
    layout: str | None,
    column: list[str] | None,
) -> "Shop":
    from fjsp.io.layouts.options import ReadOptions
    from fjsp.io.shop_files import read_and_describe

    shop, line = read_and_describe(path, power, ReadOptions.of(cannot_run, layout, column), encoding)
    typer.echo(line, err=True)  # beside the warnings, so that programs find only the result on standard output
    return shop


def _refuse_existing(path: Path) -> None:
    if path.exists():
        raise InputError(f"{path}: exists already. Give another name, so that nothing is lost")


def _budget(evaluations: int | None, seconds: float | None, workers: int | None) -> "Budget":
    from fjsp.model.result import Budget

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return Budget(evaluations, seconds, cores if workers is None else workers)


def _weights(given: str, stability: float = 0.0) -> "Weights":
    from fjsp.model.objective import Weights

    try:
        makespan, energy, delay = map(float, given.split(","))
    except ValueError:
        raise InputError(f"--weights takes three numbers, like 0.3,0.3,0.4, not {given!r}") from None
    return Weights(makespan, energy, delay, stability)


def _check_run(algorithm: str, out: Path, inputs: list[str | None]) -> None:
    """Refuse now what would otherwise fail after the search."""
    from fjsp.handout.bundle import FILES
    from fjsp.io.staging import check_folder
    from fjsp.io.tables.source import split_sheet
    from fjsp.solvers.registry import find_solver

    find_solver(algorithm)
    check_folder(out)
    outputs = {(out / name).resolve() for name in FILES}
    for path in (split_sheet(name)[0] for name in inputs if name):
        if path.resolve() in outputs:
            raise InputError(f"{path}: the output would replace this input. Choose another --out")
