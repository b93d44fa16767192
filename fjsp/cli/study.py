"""The command that runs the study."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option
from typer.core import TyperCommand

from fjsp.model.errors import InputError


class PairedCommand(TyperCommand):
    """Typer has no option that both repeats and takes two values, so `-p NAME VALUE` becomes `-p NAME=VALUE`."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        joined: list[str] = []
        for argument in args:
            if len(joined) >= 2 and joined[-2] in ("-p", "--parameter") and "=" not in joined[-1]:
                joined[-1] += f"={argument}"
            else:
                joined.append(argument)
        return super().parse_args(ctx, joined)


def reproduce(
    notebooks: Annotated[
        list[str] | None,
        Argument(metavar="[NOTEBOOK]...", help="Such as 02_baseline or 02. Default: all but 06_benchmarks."),
    ] = None,
    params: Annotated[Path | None, Option(metavar="FILE.yaml", help="Notebook parameters.")] = None,
    parameter: Annotated[
        list[str] | None, Option("-p", "--parameter", metavar="NAME VALUE", help="One parameter. May repeat.")
    ] = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="The folder for reports. Default: reports.")] = None,
    workers: Annotated[int | None, Option(help="Processes for repeated runs. Default: all cores.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Send the runs to this Dask cluster.")] = None,
    check: Annotated[bool, Option("--check", help="Recompute the tables in DIR, and fail if one differs.")] = False,
) -> None:
    """Run the study's notebooks, and write HTML reports and tables."""
    # jsonschema, which papermill imports, spends seconds on this grammar of web addresses if it is installed.
    # Notebooks are valid without it, and None makes its import fail at once.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    from fjsp.reports.arguments import from_file, from_text
    from fjsp.reports.recheck import recheck
    from fjsp.reports.reproduce import reproduce as run

    given = from_file(params) if params else {}
    given |= dict(map(from_text, parameter or ()))
    given |= {name: value for name, value in {"workers": workers, "scheduler": scheduler}.items() if value is not None}
    named = given.pop("out", None) or "reports"
    if not isinstance(named, str):
        raise InputError(f"parameter 'out' must be a folder's name, not {named!r}")
    folder = out or Path(named)
    if check:
        typer.echo(f"All {recheck(notebooks or [], given, folder)} tables match those in {folder}.")
    else:
        run(notebooks or [], given, folder)
        typer.echo(f"Open {folder / 'index.html'}")
