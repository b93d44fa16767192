"""The command line: arguments in, files and messages out. Commands import their work late, to start fast."""

import atexit
import gc
from typing import Annotated

import typer

from fjsp.cli import check, front, plan, simulate, study, take
from fjsp.cli.messages import reported

app = typer.Typer(
    help="Plan and replan a flexible job shop, and reproduce the study.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
app.command(cls=study.PairedCommand)(reported(study.reproduce))
_PLANNING = plan.template, plan.solve, plan.reschedule, front.front, take.take
for command in (*_PLANNING, simulate.simulate, check.check, plan.convert):
    app.command()(reported(command))


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"fjsp {version('fjsp')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def main() -> None:
    # Numba, Matplotlib and a large plan make over a million lasting objects, and a scan of them frees nothing.
    gc.set_threshold(2_000_000)
    atexit.register(gc.freeze)
    app(prog_name="fjsp")
