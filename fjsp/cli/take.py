"""The command that hands out a plan which was chosen from a front."""

import os
import shlex
from collections.abc import Mapping
from pathlib import Path
from subprocess import list2cmdline
from typing import Annotated

from typer import Argument, Option

from fjsp.cli.groups import with_groups
from fjsp.cli.handing_out import hand_out
from fjsp.cli.live_options import DropMissing, read_present
from fjsp.cli.messages import account, announce_compiling
from fjsp.cli.paths import EventsFile, Out, ShopFile, check_output, events_file
from fjsp.cli.posing import posed
from fjsp.cli.search_options import CostOptions, Freeze, Policy, RepairWeights
from fjsp.cli.shop_options import ShopOptions
from fjsp.handout import FILES
from fjsp.model.errors import InputError, ScheduleError, warn

_PLAN = "The plan that the floor has, against which the changes are marked."


@with_groups
def take(
    given: ShopOptions,
    shop: ShopFile,
    schedule: Annotated[str, Argument(metavar="SCHEDULE", help="The plan that you chose, such as plan-02.csv.")],
    out: Out,
    plan: Annotated[str | None, Option(metavar="FILE", help=_PLAN)] = None,
    events: EventsFile = None,
    weights: RepairWeights = None,
    policy: Policy = None,
    freeze: Freeze = None,
    drop_missing: DropMissing = False,
) -> None:
    """Hand out a plan of a front unchanged, with its changes marked against the plan that the floor has.

    Nothing is searched. The plan holds the moment that it was made for, and must still fit the tables.
    """
    from fjsp.handout.bundle import Handout
    from fjsp.io.situation import read_plan
    from fjsp.model.live.carry import RepairOptions
    from fjsp.model.submission import taken_up

    reading, _ = read_present(given, None, shop, schedule, plan, events)
    settings, log = reading.settings, events_file(events, shop, reading)
    weighting = CostOptions(weights).weighting(reading, 0.0)
    options = RepairOptions(settings.policy(policy), settings.freeze(freeze, reading.shop.clock), drop_missing)
    check_output(out, FILES, [shop, log, *given.files])
    chosen = read_plan(reading, schedule, given.encoding)
    announce_compiling()
    problem, occasion = posed(reading, plan, log, given.encoding, chosen.carried_at, weighting, options, False)
    try:
        result = taken_up(problem, chosen)
    except ScheduleError as error:
        advice = "Give --plan and the other options as for the front. If the tables have changed since, run it again"
        raise InputError(f"{schedule}: for these tables and this past, {error}\n{advice}") from None
    if plan is None and (out / FILES[0]).is_file():
        warn(f"no changes are marked. For those against the plan that it replaces, give --plan {out / FILES[0]}")
    repairs = [occasion.answered(result)] if occasion else []
    news = occasion.news if occasion else problem.backlog.news
    handout = Handout(
        reading.shop, None, None, result, repairs, read=account(reading), news=news, margin=weighting.margin
    )
    hand_out(handout, out, 1, plan)


def take_command(
    shop: str, chosen: Path, plan: str | None, options: Mapping[str, str | list[str] | bool | None]
) -> str:
    """As this computer's shell takes it. The plan goes where the one that it repairs was written."""
    from fjsp.io.earlier import EARLIER

    folder = Path(plan).parent if plan else Path()
    folder = folder.parent if folder.name == EARLIER else folder
    out = str(folder) if plan and (folder / FILES[0]).is_file() else "live"
    words = ["fjsp", "take", shop, str(chosen)]
    for name, value in {"plan": plan, **options, "out": out}.items():
        flag = f"--{name.replace('_', '-')}"
        for each in value if isinstance(value, list) else [value] if value else []:
            words += [flag] if each is True else [flag, each]
    return list2cmdline(words) if os.name == "nt" else shlex.join(words)
