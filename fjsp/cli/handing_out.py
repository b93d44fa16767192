"""Writes a plan's files in place of those of the plan before."""

from pathlib import Path
from typing import TYPE_CHECKING

import typer

from fjsp.handout import FILES, FRONT_FILES
from fjsp.model.errors import warn

if TYPE_CHECKING:
    from fjsp.handout.bundle import Handout


def hand_out(handout: "Handout", out: Path, workers: int, plan: str | None = None) -> None:
    """The schedule that it replaces is kept, and so is its workbook if that was the plan, with any edits."""
    from fjsp.io.earlier import EARLIER, keeping
    from fjsp.io.tables.source import split_sheet

    table, workbook = (out / name for name in FILES[:2])
    is_edited = plan is not None and split_sheet(plan)[0].resolve() == workbook.resolve()
    with keeping(out, [table, workbook] if is_edited else [table]) as copies:
        lines = handout.write(out, workers)
    if copies:
        typer.echo(f"The plan before is kept as {copies[-1]}", err=True)
    if copies and plan and Path(plan).parent.name == EARLIER:
        typer.echo(f"Changes are marked against {plan}. If the floor has later lists, replace them all.", err=True)
    typer.echo(lines)


def warn_of_a_choice_as_plan(plan: str, out: Path) -> None:
    """A front's plan as --plan counts as what the floor was told, which it was not while `out` holds another."""
    from filecmp import cmp

    from fjsp.handout.choices import plan_files

    chosen, live = Path(plan), out / FILES[0]
    is_of_a_front = chosen.with_name(FRONT_FILES[0]).is_file() and chosen in plan_files(chosen.parent)
    if is_of_a_front and live.is_file() and not cmp(chosen, live, shallow=False):
        warn(
            f"changes are marked against {plan}, and not against {live}, which it replaces. "
            f"To hand out a front's plan with what is new to the floor, use `fjsp take`, as the front's page says"
        )
